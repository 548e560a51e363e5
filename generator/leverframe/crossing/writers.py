"""A crossing as a tidy crossing file."""

from __future__ import annotations

from leverframe.common.files.yaml_writing import block
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.readers import CLOCK, FORMAT, GROUPS


def crossing_text(crossing: Crossing) -> str:
    groups = {
        group: {key: float(getattr(crossing, number.attribute)) for key, number in numbers.items()}
        for group, numbers in GROUPS.items()
    }
    clock = float(getattr(crossing, CLOCK.attribute))
    content = {"format": FORMAT, "kind": "crossing", "name": crossing.name, **groups, "clock": clock}
    return "\n".join(block(content, 2)) + "\n"
