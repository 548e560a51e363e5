"""Finds known names in cells, even after a spreadsheet has made numbers or dates of them."""

from __future__ import annotations

import calendar
import datetime
import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from decimal import Decimal

from leverframe.common.files.rows import Typed

_YEAR = "january february march april may june july august september october november december"
_MONTHS = {name: n for n, full in enumerate(_YEAR.split(), 1) for name in (full, full[:3], full[:4])}
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}[.,]?[0-9]{0,30}|\.[0-9]{1,30})([eE][-+]?[0-9]{1,3})?")
#: A number as a spreadsheet saves it, without the zeros that a person might add.
_SAVED_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)([.,][0-9]*[1-9])?|[0-9]([.,][0-9]+)?E[-+][0-9]+")
_TIME = re.compile(r"([0-9]{1,4}):([0-9]{1,2})(?::([0-9]{1,2}))?( AM)?")
_WIDE = re.compile("[\u3000\uff00-\uffef]+")
_PART = r"([0-9]{1,4}|[A-Za-z]{3,9})"
_DATE = re.compile(
    rf"{_PART}(?:[-/. ]+|(?<=[A-Za-z])(?=[0-9])|(?<=[0-9])(?=[A-Za-z])){_PART}(?:[-/.]([0-9]{{1,4}}))?"
)


class KnownNames:
    def __init__(self, names: Iterable[str]) -> None:
        self.names = dict.fromkeys(names)
        self._alike: dict[str, list[str]] = {}
        self._converted: dict[Hashable, list[str]] = {}
        for name in self.names:
            self._alike.setdefault(_appearance(name), []).append(name)
            for value in set(_readings(name)):
                self._converted.setdefault(value, []).append(name)

    def spelled(self, text: str) -> list[str]:
        """The name with this text; failing that, those that differ only in ways that cannot be seen."""
        return [text] if text in self.names else self._alike.get(_appearance(text), [])

    def meant(self, text: str, typed: Typed | None = None) -> list[str]:
        """Every name that a cell may stand for: one, unless it is unknown or ambiguous.

        `typed` is what a workbook holds in place of text. A number there is ambiguous between `10` and
        `010`, but the text `10` is not.
        """
        spelled = self.spelled(text)
        if spelled and (typed is None or not _SAVED_NUMBER.fullmatch(text)):
            return spelled
        values = _saved(text) if typed is None else _held(typed)
        return list(dict.fromkeys([*spelled, *(n for v in values for n in self._converted.get(v, ()))]))


def narrow(text: str) -> str:
    """Full-width and half-width forms as the ordinary ones. Unlike NFKC, it keeps `T1²` apart from `T12`."""
    return text if text.isascii() else _WIDE.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)


def _appearance(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", narrow(name)).replace("\u200b", "").split())


def _readings(text: str) -> Iterator[Hashable]:
    """What a spreadsheet may make of this text, in one country or another."""
    if text.casefold() in ("true", "false"):
        yield text.casefold()
    if _NUMBER.fullmatch(text):
        yield Decimal(text.replace(",", "."))
    if time := _TIME.fullmatch(text):
        yield datetime.timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=int(time[3] or 0))
    if date := _DATE.fullmatch(text):
        parts = [int(part) if part.isdigit() else _MONTHS.get(part.casefold()) for part in date.groups("")]
        one, other, third = parts
        if one is not None and other is not None:
            yield from _days(*((other, third or 0) if one > 31 and third else (one, other)))


def _days(one: int, other: int) -> Iterator[Hashable]:
    """Month and day, or else month and year, in either order."""
    for month, rest in ((one, other), (other, one)):
        if 1 <= month <= 12:
            is_day = 1 <= rest <= calendar.monthrange(2000, month)[1]
            yield ("day", month, rest) if is_day else ("year", month, rest % 100)


def _saved(text: str) -> list[Hashable]:
    """The values that this text stands for, if it has the form in which a spreadsheet saves them to CSV."""
    date = _DATE.fullmatch(text)
    if date and not _NUMBER.fullmatch(text):
        is_saved = bool(date[3]) or (bool(re.search(r"[-. ]", text)) and any(map(str.isalpha, text)))
    else:
        is_saved = text in ("TRUE", "FALSE") or bool(_SAVED_NUMBER.fullmatch(text) or _TIME.fullmatch(text))
    return [v for v in _readings(text) if not (isinstance(v, tuple) and _NUMBER.fullmatch(text))] * is_saved


def _held(typed: Typed) -> list[Hashable]:
    if isinstance(typed, bool):
        return [str(typed).casefold()]
    if isinstance(typed, datetime.date):
        first = [("year", typed.month, typed.year % 100)] if typed.day == 1 else []
        return [("day", typed.month, typed.day), *first]
    if isinstance(typed, datetime.time):
        return [datetime.timedelta(hours=typed.hour, minutes=typed.minute, seconds=typed.second)]
    return [typed if isinstance(typed, datetime.timedelta) else Decimal(format(typed, ".15g"))]
