"""Streams the readings of a log in CSV or a workbook."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain as joined
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from leverframe.common.files.headers import Form, Recogniser, headings
from leverframe.common.files.leftovers import Kind, Leftover
from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheets import Block, Sheet, open_sheet
from leverframe.common.findings import InputError, Place
from leverframe.diagnosis.cells import BadCell, decimal_mark, measurement, ohm_spelt_out, plausible
from leverframe.diagnosis.chain import Chain, Gauge
from leverframe.diagnosis.chain_file import LABEL_COLUMNS

#: The decimal mark is told from this many rows.
_SAMPLE_ROWS = 200
#: Some logs give the day a column of its own.
_DATE = "date"
_TWO_NUMBERS = re.compile(r"\0[0-9][^\0]*+(?:\0[^\0]*+)*?\0[0-9]")
_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]+)?([eE][-+]?[0-9]+)?")
_TIME = re.compile(r"[0-9]:[0-9]{2}|[0-9]+[-/.][0-9]+[-/.][0-9]")
_SUMMARIES = {"total", "totals", "sum", "average", "avg", "mean", "min", "max", "minimum", "maximum"}


class Reading(NamedTuple):
    circuit: str
    #: As typed.
    time: str
    row: int
    #: In the order of the chain's gauges, with NaN for one that is missing.
    values: list[float]
    #: Only in a workbook with several sheets.
    sheet: str | None = None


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


def _form(chain: Chain) -> Form:
    """A header has a measurement too, since a preamble may also say `Circuit` and `Time`."""
    columns = listed(map(shown, ("circuit", "time", *chain.position)), most=7)
    return Form(
        _recogniser(chain),
        tuple(LABEL_COLUMNS),
        _may_be_a_reading,
        least=len(LABEL_COLUMNS) + 1,
        is_data=_has_numbers,
        advise=lambda rows, header: f"Name the columns {columns}; or give another type with --chain.",
    )


def _has_numbers(row: Row) -> bool:
    """Two cells that start with a digit. A header has none."""
    return _TWO_NUMBERS.search("\0".join(row.cells)) is not None


def _may_be_a_reading(item: Leftover) -> bool:
    """A time with two numbers, or many numbers, in cells of their own or under another delimiter."""
    texts = re.split(r"[;,|\t]", item.texts[0]) if len(item.texts) == 1 else item.texts
    numbers = sum(bool(_NUMBER.fullmatch(text.strip())) for text in texts)
    return numbers > 4 or (numbers > 1 and any(map(_TIME.search, texts)))


def read_log(path: Path, chain: Chain, problems: Problems) -> Iterator[Reading]:
    """Raises `InputError` after the last row, with every bad cell."""
    found, checked = False, set[tuple[str, ...]]()
    with open_sheet(path, problems, _form(chain), max_bytes=sys.maxsize) as sheet:
        for block in sheet.blocks:
            if (cells := tuple(block.header.row.cells)) not in checked:
                checked.add(cells)
                _check_columns(block, chain, problems)
            sample = list(islice(block.rows, _SAMPLE_ROWS))
            for reading in map(
                _RowReader(sheet, block, chain, sample, problems).read, joined(sample, block.rows)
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
    found, form = False, replace(_form(chain), least=0)
    with suppress(InputError), open_sheet(path, Problems(), form, max_bytes=sys.maxsize) as sheet:
        found = any(sheet.blocks)
    return found


def _check_columns(block: Block, chain: Chain, problems: Problems) -> None:
    header = block.header.row
    absent = [column for column in chain.position if column not in block.columns]
    if len(absent) == len(chain.gauges):
        raise problems.fatal(
            header.place(),
            "missing-column",
            f"The header has none of the measurements of a {chain.name}.",
            f"Name the columns {listed(map(shown, absent), most=5)}; or give another type with --chain.",
        )
    if absent:
        others = [shown(header.text(n)) for n in header.filled if n not in block.columns.values()]
        problems.warning(
            header.place(),
            "missing-column",
            f"The log has no column {listed(map(shown, absent), 'or')}, so some parts cannot be judged.",
            f"Check the spelling and unit of those that were not read: {listed(others)}." if others else "",
        )


class _RowReader:
    def __init__(
        self, sheet: Sheet, block: Block, chain: Chain, sample: list[Row], problems: Problems
    ) -> None:
        self._problems, self._leftovers, self._unread = problems, sheet.leftovers, block.unread
        self._gauges = chain.gauges
        self._width = len(block.header.row.cells)
        self._is_csv = bool(sheet.delimiter)
        self._circuit, self._time = block.columns["circuit"], block.columns["time"]
        self._date = None if _DATE in chain.position else block.columns.get(_DATE)
        self._columns = [block.columns.get(gauge.column) for gauge in chain.gauges]
        present = [column for column in self._columns if column is not None]
        self._absent = [position for position, column in enumerate(self._columns) if column is None]
        self._pick = itemgetter(*present)
        self._plain_width = self._width if self._is_csv and len(present) > 1 else None
        texts = (row.text(column) for row in sample for column in present if column not in row.typed)
        self._mark = decimal_mark(texts, "," if sheet.delimiter == ";" else ".")

    def read(self, row: Row) -> Reading | None:
        """None for a remark, or a row with an error."""
        if (values := self._plain(row)) and self._date is None:
            circuit, time = row.cells[self._circuit], row.cells[self._time]
            if circuit and time:
                return Reading(circuit, time, row.number, values)
        if not values and self._holds_units(row):
            return None
        return self._reading(row, row.text(self._circuit), row.text(self._time), values or self._careful(row))

    def _reading(self, row: Row, circuit: str, time: str, values: list[float]) -> Reading | None:
        if not (circuit and time) and all(map(math.isnan, values)):
            self._leftovers.add_row(Kind.ROW, row)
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
        return Reading(circuit, time, row.number, values, row.sheet)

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
            for column in range(self._width, len(row.cells)):
                self._unread.pop(column, None)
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
