"""Whether a log's rows are in order of time. Times are always reported as typed."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache, partial

#: Seconds from some fixed moment. Raises ValueError for a time that is written another way.
Clock = Callable[[str], float]

_EPOCH = datetime(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WRITTEN = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-./ ](\d{1,2}|[a-z]{3,9}),?[-./ ](\d{1,4})"
    r"(?:[ ,t]+(\d{1,2})[:.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))? ?([ap]m)?)?"
)


def _counted(text: str) -> float:
    if not text[-1].isdigit():
        raise ValueError(text)
    return float(text.replace(",", "."))


@lru_cache(maxsize=4)  # many circuits are often read at one time
def _written(order: str, text: str) -> float:
    match = _WRITTEN.fullmatch(text.lower())
    if match is None:
        raise ValueError(text)
    year, month, day = (match[order.index(letter) + 1] for letter in "ymd")
    if len(year) != 4 and (len(year) != 2 or order == "ymd"):
        raise ValueError(text)
    hour, minute, second, half = match.groups("0")[3:]
    moment = datetime(
        int(year) + (2000 if len(year) == 2 else 0),
        int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
        int(day),
        int(hour) if half == "0" else int(hour) % 12 + (12 if half == "pm" else 0),
        int(minute),
    )
    return (moment - _EPOCH).total_seconds() + float(second.replace(",", "."))


_DAY_FIRST, _MONTH_FIRST = partial(_written, "dmy"), partial(_written, "mdy")


def _dated(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return _written("ymd", text)
    return moment.timestamp() if moment.tzinfo else (moment - _EPOCH).total_seconds()


class Chronology:
    """Follows every way of reading the times that has fitted so far. A blank time says nothing."""

    def __init__(self) -> None:
        self._clocks: list[Clock] = [_dated, _counted, _DAY_FIRST, _MONTH_FIRST]
        #: Each circuit's latest time, under each clock by which no circuit has yet gone backwards.
        self._latest: dict[Clock, dict[str, float]] = {clock: {} for clock in self._clocks}
        #: The first row whose time fits none of the clocks, with that time.
        self.unreadable: tuple[int, str] | None = None

    @property
    def in_order(self) -> bool:
        """True also if the times cannot be read."""
        return bool(self._latest) or not self._clocks

    @property
    def clock(self) -> Clock:
        return self._clocks[0]

    @property
    def day_or_month_first(self) -> bool:
        return self._clocks == [_DAY_FIRST, _MONTH_FIRST]

    def note(self, circuit: str, time: str, row: int) -> None:
        if not time:
            return
        for clock in self._clocks:
            try:
                seconds = clock(time)
            except ValueError:
                self._clocks = [other for other in self._clocks if other is not clock]
                self._latest.pop(clock, None)
                if not self._clocks:
                    self.unreadable = row, time
                continue
            if (latest := self._latest.get(clock)) is not None:
                if seconds < latest.get(circuit, seconds):
                    del self._latest[clock]
                latest[circuit] = seconds
