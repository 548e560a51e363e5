"""What the readers of other tools' formats share."""

from __future__ import annotations

import math
from collections.abc import Iterable

from leverframe.common.files.problems import Problems, shown
from leverframe.common.findings import Place
from leverframe.common.wording import listed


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


def dangling(problems: Problems, place: Place, subject: str, reference: str, outcome: str) -> None:
    problems.warning(
        place,
        "dangling-reference",
        f"{subject} refers to {shown(reference)}, which is missing or unusable: {outcome}.",
        "Mend the reference in the source.",
    )


def some(names: Iterable[str]) -> str:
    """For a sentence about what was derived, which must name everything."""
    return listed(dict.fromkeys(names))
