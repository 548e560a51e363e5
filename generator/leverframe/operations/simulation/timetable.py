"""A timetable in CSV or xlsx: one row for each train and place, in running order."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Iterable
from itertools import zip_longest
from pathlib import Path

from leverframe.common.files.problems import did_you_mean, listed, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheet_names import KnownNames
from leverframe.common.files.sheets import Sheet, headings, is_remark, open_sheet
from leverframe.common.results import Source
from leverframe.operations.simulation.scenario import Call, Origin, Working
from leverframe.operations.simulation.times import DAY_S, LATEST_S, parse_clock
from leverframe.operations.simulation.workings import Context
from leverframe.station.design.names import SectionName

_HEADINGS: dict[str, Iterable[str]] = {
    "train": ["train name", "train id", "train number", "train no", "service"],
    "at": ["place", "section", "station", "stop", "platform", "location"],
    "arrive": ["arrival", "arr", "arrives", "arrival time"],
    "depart": ["departure", "dep", "departs", "departure time"],
    "dwell": ["dwell s", "dwell time"],
    "class": ["train class"],
    "reverse": ["reverses"],
}
#: A workbook holds 24:05 as five past midnight on the day after this.
_DAY_ZERO = datetime.date(1899, 12, 31)
_BLANKS = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}")
_FLAGS = {
    "yes": True,
    "y": True,
    "true": True,
    "x": True,
    "1": True,
    "no": False,
    "n": False,
    "false": False,
    "0": False,
}


def read_timetable(path: Path, context: Context) -> tuple[list[Working], Source]:
    layout, problems = context.station.layout, context.problems
    places = [*layout.sections, *layout.signals]
    with open_sheet(path, problems, headings(_HEADINGS), ("train", "at", "depart"), known=places) as sheet:
        rows = [row for row in sheet.rows if any(row.text(column) for column in sheet.columns.values())]
    reader = _Reader(sheet, rows, context, KnownNames(places))
    trains = reader.trains(rows)
    context.limit(len(trains), len(rows), sheet.header.place())
    if not trains:
        problems.error(sheet.header.place(), "empty-table", "The timetable has no trains.", "Add the rows.")
    return [reader.working(name, own) for name, own in trains.items()], sheet.source


class _Reader:
    def __init__(self, sheet: Sheet, rows: list[Row], context: Context, places: KnownNames) -> None:
        self._columns, self._places = sheet.columns, places
        self._context, self._problems = context, context.problems
        self._classes = KnownNames(context.classes)
        times = [row.typed.get(sheet.columns.get(key, -1)) for row in rows for key in ("arrive", "depart")]
        days = [each.date() for each in times if isinstance(each, datetime.datetime) and each.year > 1900]
        self._first_day = min(days, default=_DAY_ZERO)
        for position, heading in enumerate(sheet.header.cells):
            if heading and position not in sheet.columns.values() and not is_remark(heading):
                self._problems.warning(
                    sheet.header.place(position),
                    "unknown-column",
                    f"Column {shown(heading)} was not read.",
                    did_you_mean(heading, _HEADINGS) or f"The columns are {listed(map(shown, _HEADINGS))}.",
                )

    def trains(self, rows: list[Row]) -> dict[str, list[Row]]:
        """A blank name is that of the row above, which may hold nothing else."""
        trains: dict[str, list[Row]] = {}
        name = ""
        rows = [row for row in rows if any(self._text(row, column) for column in self._columns)]
        for row, below in zip_longest(rows, rows[1:]):
            own = self._text(row, "train")
            if any(self._text(row, column) for column in self._columns if column != "train"):
                if name := own or name:
                    trains.setdefault(name, []).append(row)
                else:
                    self._reject(row, "train", "The first row names no train.", "Fill it in.")
            elif below and not self._text(below, "train"):
                name = own
                message = f"The row holds only {shown(own)}, so that was read as the train of the rows below."
                self._problems.note(row.place(), "train-heading", message)
            else:
                message = f"The row holds only {shown(own)}, so it was read as a remark."
                self._problems.warning(row.place(), "row-skipped", message)
        return trains

    def working(self, name: str, rows: list[Row]) -> Working:
        context, (first, *rest) = self._context, rows
        sections = context.station.layout.sections
        start = self._name(first, "at", "section or signal", self._places, self._places.names)
        depart_s = self._time(first, "depart")
        if not self._text(first, "depart"):
            self._reject(
                first, "depart", f"The first row of train {shown(name)} has no departure.", "Fill it in."
            )
        if not rest:
            self._reject(
                first, "train", f"Train {shown(name)} has only one row.", "Add a row for where it ends."
            )
        calls = [self._call(row, self._name(row, "at", "section", self._places, sections)) for row in rest]
        classes = {
            self._name(row, "class", "class", self._classes, context.classes): row
            for row in rows
            if self._text(row, "class")
        }
        for row in list(classes.values())[1:]:
            self._reject(row, "class", f"Train {shown(name)} has two classes.", "Give it one.")
        return Working(
            name,
            Origin(start, is_signal=start not in sections),
            depart_s or 0,
            context.from_departure(name, depart_s or 0, calls),
            may_leave=True,
            train=context.classes.get(next(iter(classes), ""), context.default_class),
            place=first.place(),
        )

    def _call(self, row: Row, section: str) -> Call:
        flag = self._text(row, "reverse").casefold()
        if flag and flag not in _FLAGS:
            self._reject(
                row, "reverse", f"{shown(flag)} is neither yes nor no.", "Write `yes`, or leave it blank."
            )
        return Call(
            SectionName(section),
            reverses=_FLAGS.get(flag, False),
            dwell_s=self._dwell(row),
            arrive_s=self._time(row, "arrive"),
            depart_s=self._time(row, "depart"),
            place=row.place(self._columns["at"]),
        )

    def _text(self, row: Row, column: str) -> str:
        text = row.text(self._columns.get(column))
        return "" if text in _BLANKS else text

    def _name(self, row: Row, column: str, noun: str, known: KnownNames, allowed: Collection[str]) -> str:
        position = self._columns[column]
        meant = [name for name in known.meant(row.text(position), row.typed.get(position)) if name in allowed]
        if len(meant) > 1:
            message = f"{shown(row.text(position))} may stand for {listed(map(shown, meant), 'or')}."
            self._reject(row, column, message, "Format the column as text, and type the name again.")
        elif not meant and not row.text(position):
            self._reject(row, column, f"The row has no `{column}`.", f"Name the {noun}.")
        elif not meant:
            self._context.problems.is_known(row.text(position), noun, allowed, row.place(position))
        return meant[0] if meant else row.text(position)

    def _time(self, row: Row, column: str) -> float | None:
        if not (text := self._text(row, column)):
            return None
        typed, time_s = row.typed.get(self._columns[column]), parse_clock(text)
        if isinstance(typed, datetime.timedelta):
            time_s = round(typed.total_seconds(), 3)
        elif isinstance(typed, datetime.datetime | datetime.time):
            time_s = round(typed.hour * 3600 + typed.minute * 60 + typed.second + typed.microsecond / 1e6, 3)
        if isinstance(typed, datetime.datetime) and time_s is not None:
            first = _DAY_ZERO if typed.year <= 1900 else self._first_day
            time_s += DAY_S * max((typed.date() - first).days, 0)
        if time_s is None or not 0 <= time_s <= LATEST_S:
            self._reject(row, column, f"{shown(text)} is no time of day.", "Write it like 06:05 or 06:05:30.")
            return None
        return time_s

    def _dwell(self, row: Row) -> float:
        if not (text := self._text(row, "dwell")):
            return self._context.dwell_s
        try:
            if 0 <= (dwell_s := float(text.replace(",", "."))) <= DAY_S:
                return dwell_s
        except ValueError:
            pass
        self._reject(row, "dwell", f"{shown(text)} is no dwell.", "Write a number of seconds, like 30.")
        return 0

    def _reject(self, row: Row, column: str, message: str, fix: str) -> None:
        self._problems.error(row.place(self._columns.get(column)), "bad-value", message, fix)
