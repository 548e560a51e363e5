"""What the readers of other tools' formats share."""

from __future__ import annotations

import math
from collections.abc import Iterable

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.yaml_values import Value
from leverframe.common.findings import Finding, Place, Severity
from leverframe.common.wording import listed
from leverframe.station.readers.station_file import TRAINS

#: A station file has no time of zero, so this stands for one.
SHORTEST_S = 0.1
KMH_PER_MS = 3.6


def unsupported(problems: Problems, place: Place, subject: str, outcome: str) -> None:
    problems.warning(place, "unsupported", f"{subject} is not supported: {outcome}.")


def measure(text: str, place: Place, problems: Problems, *, signed: bool = False) -> float | None:
    """A length, position or speed; None if it is blank or wrong."""
    if not text.strip():
        return None
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isfinite(number) and (signed or number >= 0):
        return number
    kind = "a number" if signed else "a number of zero or more"
    problems.error(
        place, "bad-value", f"{shown(text)} is not {kind}.", "Write it with a decimal point and no unit."
    )
    return None


def sighting(distance_m: float | None) -> float | None:
    """As a station file can hold it."""
    return min(distance_m, TRAINS["sighting"][1]) if distance_m else None


def dangling(problems: Problems, place: Place, subject: str, reference: str, outcome: str) -> None:
    problems.warning(
        place,
        "dangling-reference",
        f"{subject} refers to {shown(reference)}, which is missing or unusable: {outcome}.",
        "Mend the reference in the source.",
    )


def left_out(route: str, place: Place, cause: str) -> Finding:
    message = f"Route {shown(route)} was left out, and nothing is checked or proved of it: {cause}."
    return Finding("route-left-out", Severity.ERROR, message, "Mend it in the source.", place)


class Repeats:
    """Things with one cause, which make one finding, at the first of their places."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, Severity, str, str], dict[str, Place]] = {}

    def add(
        self, code: str, cause: str, name: str, place: Place, fix: str = "", *, grave: bool = False
    ) -> None:
        """`cause` leads up to the list of names."""
        key = (code, Severity.ERROR if grave else Severity.WARNING, cause, fix)
        self._names.setdefault(key, {}).setdefault(name, place)

    @property
    def findings(self) -> list[Finding]:
        return [
            Finding(
                code,
                severity,
                f"{cause}: {listed(map(shown, names), most=16)}.",
                fix,
                next(iter(names.values())),
            )
            for (code, severity, cause, fix), names in self._names.items()
        ]


def require(value: Value, *keys: str) -> None:
    for key in keys:
        if not value[key].written:
            value.reject(f"has no {shown(key)}", "Add it.", "missing-key")


def some(names: Iterable[str]) -> str:
    """For a sentence about what was derived. The report's table and `import` show the rest."""
    return listed(dict.fromkeys(names), most=16)
