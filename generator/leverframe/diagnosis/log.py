"""Streams the readings of a log in CSV or xlsx."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from itertools import chain as joined
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.rows import Row, clean
from leverframe.common.files.sheets import Recogniser, Sheet, headings, open_sheet
from leverframe.common.findings import InputError, Place
from leverframe.diagnosis.cells import BadCell, decimal_mark, measurement, ohm_spelt_out, plausible
from leverframe.diagnosis.chain import Chain, Gauge
from leverframe.diagnosis.chain_file import LABEL_COLUMNS
from leverframe.diagnosis.raw_rows import cleaned, raw_rows

#: The decimal mark is told from this many rows.
_SAMPLE_ROWS = 200
#: Some logs give the day a column of its own.
_DATE = "date"
_SUMMARIES = {"total", "totals", "sum", "average", "avg", "mean", "min", "max", "minimum", "maximum"}


class Reading(NamedTuple):
    circuit: str
    #: As typed.
    time: str
    row: int
    #: In the order of the chain's gauges, with NaN for one that is missing.
    values: list[float]


def _recogniser(chain: Chain) -> Recogniser:
    columns = {_DATE: (), **LABEL_COLUMNS, **dict.fromkeys(chain.position, ())}
    known = headings(columns)

    def recognise(heading: str) -> str | None:
        """`supply_v`, `Supply (V)` and `supply_v [V]` are one column."""
        heading = ohm_spelt_out(heading)
        name, _, unit = heading.replace("[", "(").rstrip(")]").rpartition("(")
        column = known(name)
        if column and column in chain.position and unit.casefold() == chain.gauge(column).unit.casefold():
            return column
        return column if column in LABEL_COLUMNS else known(heading)

    return recognise


def read_log(path: Path, chain: Chain, problems: Problems) -> Iterator[Reading]:
    """Raises `InputError` after the last row, with every bad cell."""
    found = False
    with open_sheet(path, problems, _recogniser(chain), LABEL_COLUMNS, max_bytes=sys.maxsize) as sheet:
        _check_columns(sheet, chain, problems)
        sample = list(islice(sheet.rows, _SAMPLE_ROWS))
        reader = _RowReader(sheet, chain, sample, problems)
        is_long_csv = sheet.delimiter and len(sample) == _SAMPLE_ROWS
        rest = raw_rows(sheet, sample[-1].number, problems) if is_long_csv else sheet.rows
        for reading in joined(
            map(reader.read, sample), map(reader.read_raw if is_long_csv else reader.read, rest)
        ):
            if reading is not None:
                found = True
                yield reading
    problems.stop_on_errors()
    if not found:
        raise problems.fatal(
            Place(str(path)), "empty-log", "The log holds no reading.", "Add a row for each."
        )


def is_log(path: Path, chain: Chain) -> bool:
    """Whether the file has a log's headings, whatever is under them."""
    try:
        with open_sheet(path, Problems(), _recogniser(chain), LABEL_COLUMNS, max_bytes=sys.maxsize):
            return True
    except InputError:
        return False


def _check_columns(sheet: Sheet, chain: Chain, problems: Problems) -> None:
    absent = [column for column in chain.position if column not in sheet.columns]
    if len(absent) == len(chain.gauges):
        raise problems.fatal(
            sheet.header.place(),
            "missing-column",
            f"The header has none of the measurements of a {chain.name}.",
            f"Name the columns {listed(map(shown, absent), most=5)}; or give another type with --chain.",
        )
    if absent:
        others = [cell for n, cell in enumerate(sheet.header.cells) if n not in sheet.columns.values()]
        unread = listed(shown(cell) for cell in others if cell)
        problems.warning(
            sheet.header.place(),
            "missing-column",
            f"The log has no column {listed(map(shown, absent), 'or')}, so some parts cannot be judged.",
            f"Check the spelling and unit of those that were not read: {unread}." if unread else "",
        )


class _RowReader:
    def __init__(self, sheet: Sheet, chain: Chain, sample: list[Row], problems: Problems) -> None:
        self._problems = problems
        self._gauges = chain.gauges
        self._header = sheet.header.cells
        self._width = len(self._header)
        self._is_csv = bool(sheet.delimiter)
        self._circuit, self._time = sheet.columns["circuit"], sheet.columns["time"]
        self._date = None if _DATE in chain.position else sheet.columns.get(_DATE)
        self._columns = [sheet.columns.get(gauge.column) for gauge in chain.gauges]
        present = [column for column in self._columns if column is not None]
        self._absent = [position for position, column in enumerate(self._columns) if column is None]
        self._pick = itemgetter(*present)
        self._plain_width = self._width if len(present) > 1 else None
        texts = (row.text(column) for row in sample for column in present if column not in row.typed)
        self._mark = decimal_mark(texts, "," if sheet.delimiter == ";" else ".")

    def read(self, row: Row) -> Reading | None:
        """None for a remark, or a row with an error."""
        if self._holds_units(row):
            return None
        return self._reading(row, row.text(self._circuit), row.text(self._time), self._careful(row))

    def read_raw(self, row: Row) -> Reading | None:
        if (values := self._plain(row)) and self._date is None:
            circuit, time = clean(row.cells[self._circuit]), clean(row.cells[self._time])
            if circuit and time:
                return Reading(circuit, time, row.number, values)
        row = cleaned(row)
        if row.cells == self._header:
            return None
        values = values or self._careful(row)
        return self._reading(row, row.text(self._circuit), row.text(self._time), values)

    def _reading(self, row: Row, circuit: str, time: str, values: list[float]) -> Reading | None:
        if not (circuit and time) and all(map(math.isnan, values)):
            return None
        if not time and circuit.casefold().rstrip(":") in _SUMMARIES:
            self._problems.note(
                row.place(), "summary-row", f"The row {shown(circuit)} is not read as a circuit."
            )
            return None
        if not circuit:
            self._problems.error(
                row.place(self._circuit),
                "bad-cell",
                f"Row {row.number} has readings, but column `circuit` is blank.",
                "Name the circuit in every row.",
            )
            return None
        if self._date is not None and (day := row.text(self._date).removesuffix(" 00:00:00")) not in time:
            time = f"{day} {time}".rstrip()
        return Reading(circuit, time, row.number, values)

    def _holds_units(self, row: Row) -> bool:
        """Any other unit than the chain's stays a bad cell, or its column would be misread."""
        units = (
            ohm_spelt_out(text).strip("()[]").casefold() == gauge.unit.casefold()
            for column, gauge in zip(self._columns, self._gauges, strict=True)
            if (text := row.text(column)) not in ("", "-")
        )
        return next(units, False) and all(units)

    def _plain(self, row: Row) -> list[float] | None:
        """The short way, for a CSV row of ordinary numbers and blanks."""
        if len(row.cells) != self._plain_width:
            return None
        cells = self._pick(row.cells)
        text = "\0".join(cells)
        if "_" in text or "n" in text or "N" in text:  # Python would read 1_0, inf and nan
            return None
        if self._mark == ",":
            cells = text.replace(",", ".").split("\0")
            if "." in text or len(cells) != len(self._gauges) - len(self._absent):
                return None
        try:
            values = list(map(float, cells)) if all(cells) else [float(cell or "nan") for cell in cells]
            for position in self._absent:
                values.insert(position, math.nan)
            if "-" in text or not sum(values) < math.inf:
                for value, gauge in zip(values, self._gauges, strict=True):
                    if value < 0 or value == math.inf:
                        plausible(value, gauge)
        except ValueError:
            return None
        return values

    def _careful(self, row: Row) -> list[float]:
        if self._is_csv and any(row.cells[self._width :]):
            self._problems.error(
                row.place(self._width),
                "too-many-cells",
                f"Row {row.number} has more cells than the header, so its readings may be displaced.",
                "Put quotes round a number with a decimal comma, or give the extra column a heading.",
            )
            return [math.nan] * len(self._gauges)
        return [self._cell(row, *pair) for pair in zip(self._columns, self._gauges, strict=True)]

    def _cell(self, row: Row, column: int | None, gauge: Gauge) -> float:
        if column is None:
            return math.nan
        try:
            if (typed := row.typed.get(column)) is None:
                return measurement(row.text(column), gauge, self._mark)
            if isinstance(typed, int | float) and not isinstance(typed, bool):
                return plausible(float(typed), gauge)
            raise BadCell("is not a number", "Format the cell as a number, and type the reading again.")
        except BadCell as bad:
            where = f"row {row.number}, column {shown(gauge.column)}"
            message = f"{shown(row.text(column))} in {where}, {bad.cause}."
            self._problems.error(row.place(column), "bad-cell", message, bad.fix)
            return math.nan
