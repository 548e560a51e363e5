"""A crossing as a tidy crossing file."""

from __future__ import annotations

from leverframe.common.files.yaml_writing import block
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.readers import CLOCK, FLAGS, FORMAT, GROUPS


def crossing_text(crossing: Crossing) -> str:
    groups = {
        group: {
            key: float(value)
            for key, number in numbers.items()
            if (value := getattr(crossing, number.attribute)) is not None
        }
        for group, numbers in GROUPS.items()
    }
    clock = float(getattr(crossing, CLOCK.attribute))
    options: dict[str, object] = {"tracks": crossing.tracks} if crossing.tracks > 1 else {}
    options |= {"outputs": "fail-safe"} if crossing.fail_safe else {}
    options |= {flag: True for flag in FLAGS if getattr(crossing, flag)}
    content = {
        "format": FORMAT,
        "kind": "crossing",
        "name": crossing.name,
        **options,
        **groups,
        "clock": clock,
    }
    return "\n".join(block(content, 2)) + "\n"
