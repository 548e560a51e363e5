"""A timetable in CSV or a workbook: one row for each train and place, in running order."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from leverframe.common.files.headers import Form, headings
from leverframe.common.files.leftovers import Kind, Leftover, Leftovers
from leverframe.common.files.problems import listed, shown
from leverframe.common.files.rows import Row, Typed
from leverframe.common.files.sheet_names import KnownNames
from leverframe.common.files.sheets import open_sheet
from leverframe.common.findings import Place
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
    places = KnownNames([*layout.sections, *layout.signals])

    def may_be_a_call(item: Leftover) -> bool:
        texts = re.split(r"\s*[;,|\t]\s*", item.texts[0]) if len(item.texts) == 1 else item.texts
        return any(map(places.spelled, texts)) and any(re.search("[0-9]:[0-9]{2}", text) for text in texts)

    form = Form(headings(_HEADINGS), ("train", "at", "depart"), may_be_a_call, is_keyed=True)
    with open_sheet(path, problems, form, known=places.names) as sheet:
        rows = [_Line(row, block.columns) for block in sheet.blocks for row in block.rows]
        reader = _Reader(rows, context, places, sheet.leftovers)
        trains = reader.trains(rows)
    context.limit(len(trains), len(rows), Place(str(path)))
    if not trains:
        problems.error(Place(str(path)), "empty-table", "The timetable has no trains.", "Add the rows.")
    return [reader.working(name, own) for name, own in trains.items()], sheet.source


class _Line(NamedTuple):
    """A row, with the positions that its own header gives the columns."""

    row: Row
    columns: Mapping[str, int]

    def text(self, column: str) -> str:
        text = self.row.text(self.columns.get(column))
        return "" if text in _BLANKS else text

    def typed(self, column: str) -> Typed | None:
        return self.row.typed.get(self.columns.get(column, -1))

    def place(self, column: str = "") -> Place:
        return self.row.place(self.columns.get(column))


class _Reader:
    def __init__(self, rows: list[_Line], context: Context, places: KnownNames, leftovers: Leftovers) -> None:
        self._places, self._leftovers = places, leftovers
        self._context, self._problems = context, context.problems
        self._unused: dict[str, Place] = {}
        self._classes = KnownNames(context.classes)
        times = [row.typed(key) for row in rows for key in ("arrive", "depart")]
        days = [each.date() for each in times if isinstance(each, datetime.datetime) and each.year > 1900]
        self._first_day = min(days, default=_DAY_ZERO)

    def trains(self, rows: list[_Line]) -> dict[str, list[_Line]]:
        """A blank name is that of the row above, which may hold nothing else."""
        trains: dict[str, list[_Line]] = {}
        name = ""
        struck = {(item.place.sheet, item.place.line) for item in self._leftovers if item.kind is Kind.STRUCK}
        struck -= {(row.row.sheet, row.row.number) for row in rows}
        rows = [row for row in rows if any(map(row.text, row.columns))]
        for row, below in zip_longest(rows, rows[1:]):
            own = row.text("train")
            if row.columns["train"] in row.row.struck and not own:  # or its calls would go to the train above
                self._reject(
                    row, "train", "The train's name is struck through, but not its calls.", "Strike them too."
                )
            if any(row.text(column) for column in row.columns if column != "train"):
                if not own and (row.row.sheet, row.row.number - 1) in struck:
                    message = "The row names no train, and the row above it is struck through."
                    self._reject(row, "train", message, "Fill in the train's name.")
                if name := own or name:
                    trains.setdefault(name, []).append(row)
                else:
                    self._reject(row, "train", "The first row names no train.", "Fill it in.")
            elif below and not below.text("train"):
                name = own
                message = f"The row holds only {shown(own)}, so that was read as the train of the rows below."
                self._problems.note(row.place(), "train-heading", message)
            else:
                self._leftovers.add_row(Kind.ROW, row.row)
        return trains

    def working(self, name: str, rows: list[_Line]) -> Working:
        context, (first, *rest) = self._context, rows
        sections = context.station.layout.sections
        start = self._name(first, "at", "section or signal", self._places, self._places.names)
        depart_s = self._time(first, "depart")
        if not first.text("depart"):
            self._reject(
                first, "depart", f"The first row of train {shown(name)} has no departure.", "Fill it in."
            )
        for column in filter(first.text, ("arrive", "dwell", "reverse")):
            message = f"A train starts at its first row, so {shown(column)} was not used in such a row."
            self._unused.setdefault(column, first.place(column))
            self._problems.warning(self._unused[column], "unread-cell", message, "Leave it blank.")
        if not rest:
            self._reject(
                first, "train", f"Train {shown(name)} has only one row.", "Add a row for where it ends."
            )
        calls = [self._call(row, self._name(row, "at", "section", self._places, sections)) for row in rest]
        classes = {
            self._name(row, "class", "class", self._classes, context.classes): row
            for row in rows
            if row.text("class")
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

    def _call(self, row: _Line, section: str) -> Call:
        flag = row.text("reverse").casefold()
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
            place=row.place("at"),
        )

    def _name(self, row: _Line, column: str, noun: str, known: KnownNames, allowed: Collection[str]) -> str:
        text = row.row.text(row.columns.get(column))
        meant = [name for name in known.meant(text, row.typed(column)) if name in allowed]
        if len(meant) > 1:
            message = f"{shown(text)} may stand for {listed(map(shown, meant), 'or')}."
            self._reject(row, column, message, "Format the column as text, and type the name again.")
        elif not meant and not text:
            self._reject(row, column, f"The row has no `{column}`.", f"Name the {noun}.")
        elif not meant:
            self._context.problems.is_known(text, noun, allowed, row.place(column))
        return meant[0] if meant else text

    def _time(self, row: _Line, column: str) -> float | None:
        if not (text := row.text(column)):
            return None
        typed, time_s = row.typed(column), parse_clock(text)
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

    def _dwell(self, row: _Line) -> float:
        if not (text := row.text("dwell")):
            return self._context.dwell_s
        typed = row.typed("dwell")
        try:
            if (
                0
                <= (dwell_s := float(typed if isinstance(typed, int | float) else text.replace(",", ".")))
                <= DAY_S
            ):
                return dwell_s
        except ValueError:
            pass
        self._reject(row, "dwell", f"{shown(text)} is no dwell.", "Write a number of seconds, like 30.")
        return 0

    def _reject(self, row: _Line, column: str, message: str, fix: str) -> None:
        self._problems.error(row.place(column), "bad-value", message, fix)
