"""Reads a crossing file."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from leverframe.common.files.problems import Problems
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.wording import legible
from leverframe.crossing.design.crossing import Crossing
from leverframe_hdl.apseg.settings import STROBES_PER_SECOND, TRACKS

FORMAT = 1


@dataclass(frozen=True)
class _Number:
    attribute: str
    least: float
    most: float
    #: None if the file must give it. No figure that safety rests on has a default.
    default: float | None = None
    #: It may be left out, and then nothing is taken in its place.
    optional: bool = False

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional


# No train can pass a whole section, or both wheel sensors, between two scans.
GROUPS = {
    "trains": {
        "line_speed": _Number("line_speed_kmh", 5, 250),
        "acceleration": _Number("acceleration_m_s2", 0, 5),
        "turnaround": _Number("turnaround_s", 1, 3_600, optional=True),
    },
    "sections": {
        "block": _Number("block_m", 1, 20_000),
        "outer": _Number("outer_m", 5, 10_000),
        "inner": _Number("inner_m", 5, 10_000),
        "sensor_spacing": _Number("sensor_spacing_m", 5, 100),
    },
    "road": {
        "crossing_length": _Number("crossing_length_m", 1, 200),
        "vehicle_length": _Number("vehicle_length_m", 1, 100),
        "distance_to_barrier": _Number("distance_to_barrier_m", 0, 100),
        "vehicle_speed": _Number("vehicle_speed_kmh", 1, 100),
    },
    "timing": {
        "reaction": _Number("reaction_s", 0.2, 30),
        "guarantee": _Number("guarantee_s", 0, 120),
        "confirm_clear": _Number("confirm_clear_s", 1, 60, 5),
        "longest_closure": _Number("longest_closure_s", 30, 86_400, 600),
        "least_open": _Number("least_open_s", 1, 120, optional=True),
    },
    "barriers": {
        "delay": _Number("barrier_delay_s", 1, 120),
        "fall": _Number("barrier_fall_s", 1, 60),
        "rise": _Number("barrier_rise_s", 1, 60),
    },
}
CLOCK = _Number("clock_mhz", STROBES_PER_SECOND / 1e6, 500, 12)
OUTPUTS = {"plain": False, "fail-safe": True}
#: Each is a key at the top level, and an attribute of the crossing.
FLAGS = ("barrier_detection", "lamp_proving")
KEYS = ("format", "kind", "name", "tracks", "outputs", *FLAGS, *GROUPS, "clock")


def read_crossing(path: Path) -> Crossing:
    """Raises `InputError`."""
    problems = Problems()
    document, source = read_yaml(path, problems)
    top = document.fields(KEYS, required=GROUPS)
    if top["format"].integer(FORMAT) != FORMAT:
        top["format"].reject(f"must be {FORMAT} for this version", "Upgrade Leverframe, or correct it.")

    given = {CLOCK: top["clock"]}
    for name, numbers in GROUPS.items():
        if top[name].given:
            group = top[name].fields(numbers, [key for key, n in numbers.items() if n.required])
            given.update({number: group[key] for key, number in numbers.items()} if group.is_mapping else {})
        elif top[name].node is not None:
            top[name].reject(
                "is empty",
                f"Give its {', '.join(k for k, n in numbers.items() if n.required)}.",
                "missing-key",
            )
    values: dict[str, Any] = {number.attribute: _exact(value, number) for number, value in given.items()}
    values |= {flag: top[flag].flag() for flag in FLAGS}
    values["tracks"] = top["tracks"].integer(1, at_least=1, at_most=len(TRACKS))
    values["fail_safe"] = top["outputs"].keyword(OUTPUTS, False)
    if values[CLOCK.attribute] * 1_000_000 % STROBES_PER_SECOND:
        top["clock"].reject(
            f"must be a whole multiple of {CLOCK.least:g} MHz", "Round it, or use another clock."
        )
    name = top["name"].text(legible(path.stem))
    problems.stop_on_errors()
    places = {number.attribute: value.place for number, value in given.items()}
    places["tracks"] = top["tracks"].place
    return Crossing(name, **values, places=places, findings=problems.findings, sources=(source,))


def _exact(value: Value, number: _Number) -> Fraction | None:
    if number.optional and not value.given:
        return None
    if number.required and not value.given and value.node is not None and value.text():
        value.reject("must be a number", "Fill it in.")
    found = value.number(number.default, at_least=number.least, at_most=number.most)
    return Fraction(str(number.least if found is None else found))
