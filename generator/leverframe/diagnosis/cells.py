"""A measurement as people type it: with either decimal mark, a unit, or a word for no value."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from leverframe.diagnosis.chain import Gauge
from leverframe.diagnosis.looks import thresholds

#: Stands for a meter's "open line".
OPEN_OHM = 1e30

_LONGEST = 100
#: The minus sign, and the full-width forms of East Asian keyboards.
_AS_ASCII = {0x2212: ord("-"), **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}}
_NO_VALUE = {"", "-", "--", "\u2013", "\u2014", "?", "n/a", "#n/a", "na", "nan", "null", "none"}
_OPEN = {"ol", "o/l", "o.l", "open", "inf", "infinity", "\u221e"}
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>[\d.,'’\s]*\d[.,]?)(?P<power>[eE][-+]?\d+)?\s*(?P<unit>.*)"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<group>[.,'’\s])\d{3}(?:(?P=group)\d{3})*(?P<fraction>[.,]\d*)?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[-+]?\d*([.,])\d+")
_PREFIXES = {"": 0, "m": -3, "u": -6, "\u00b5": -6, "\u03bc": -6, "k": 3, "K": 3, "M": 6}


class BadCell(ValueError):
    """`cause` goes on from the cell's text: "is not a number"."""

    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(cause)
        self.cause, self.fix = cause, fix


def decimal_mark(cells: Iterable[str], default: str) -> str:
    """The one that most of the cells use, among those where it cannot be a thousands mark."""
    plain = (_DECIMAL.fullmatch(cell) for cell in cells if not _EITHER_WAY.fullmatch(cell))
    marks = Counter(match[1] for match in plain if match)
    return max(marks, key=marks.__getitem__, default=default)


def with_unit(value: float, unit: str) -> str:
    return "open" if value == OPEN_OHM else f"{value:.10g} {unit}"


def ohm_spelt_out(text: str) -> str:
    return re.sub("(?i)[\u03a9\u2126]|ohms", "ohm", text)


def measurement(text: str, gauge: Gauge, mark: str) -> float:
    """In the gauge's unit; NaN for no value. `mark` is the log's usual decimal mark."""
    if len(text) < _LONGEST and text.replace(mark, "", 1).isdecimal():
        return float(text.replace(",", "."))
    word = text.casefold()
    if word in _NO_VALUE:
        return math.nan
    if word in _OPEN and gauge.is_resistance:
        return OPEN_OHM
    match = _QUANTITY.fullmatch(text.translate(_AS_ASCII))
    if match is None or len(text) >= _LONGEST:
        raise _not_a_number()
    try:
        value = float(match["sign"] + _with_decimal_point(match["digits"], mark) + (match["power"] or ""))
    except BadCell:
        raise
    except ValueError:
        raise _not_a_number() from None
    if power := _prefix_power(match["unit"], gauge.unit):
        value = float(f"{value * 10.0**power:.12g}")  # so that 3 mohm is exactly 0.003
    return plausible(value, gauge)


def plausible(value: float, gauge: Gauge) -> float:
    """A meter may read a little below zero. Further below, it would pass an upper limit unnoticed."""
    if not math.isfinite(value):
        raise _not_a_number()
    if value < 0 and -value >= _least_threshold(gauge):
        raise BadCell(
            "is negative", "Give the size of the reading, or leave the cell blank if there is none."
        )
    return value


@cache
def _least_threshold(gauge: Gauge) -> float:
    return min(edge for edge in thresholds(gauge) if edge > 0)


def _with_decimal_point(digits: str, mark: str) -> str:
    if _EITHER_WAY.fullmatch(digits):
        if mark not in digits:
            raise BadCell(
                f"could be a thousand times larger or smaller, as this log's decimal mark is `{mark}`",
                "Write it like the others, with no thousands mark.",
            )
    elif (match := _GROUPED.fullmatch(digits)) and match["group"] not in (match["fraction"] or ""):
        digits = digits.replace(match["group"], "")
    return digits.replace(",", ".")


def _prefix_power(typed: str, unit: str) -> int:
    if not typed:
        return 0
    typed = ohm_spelt_out(typed)
    for prefix, power in _PREFIXES.items():
        if typed.startswith(prefix) and typed.removeprefix(prefix).casefold() == unit.casefold():
            return power
    raise BadCell(f"is not a number of {unit}", "Correct it, or leave the cell blank.")


def _not_a_number() -> BadCell:
    return BadCell("is not a number", "Correct it, or leave the cell blank.")
