"""The rows of an xlsx workbook's sheets, one at a time."""

from __future__ import annotations

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any
from xml.parsers import expat

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries
from openpyxl.utils.escape import unescape

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.rows import Row, Typed, clean
from leverframe.common.findings import InputError, Place

#: A workbook may unpack to this many times the limit on its size.
UNPACKED_RATIO = 4
_LAST_ROW = 1_048_576
_FIXED_FORMAT = re.compile(r"(?P<grouped>#,##)?(?P<whole>0{1,30})(\.(?P<fraction>0{1,30}))?")


class Workbook:
    def __init__(self, stream: IO[bytes], file: str, problems: Problems, max_bytes: int) -> None:
        self._file, self._problems = file, problems
        self._most = max_bytes * UNPACKED_RATIO
        with self._reading():
            self._archive = zipfile.ZipFile(stream)
            # zipfile never yields more than a member declares.
            if sum(member.file_size for member in self._archive.infolist()) > self._most:
                raise self._too_large()
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            self._sheets: dict[str, Any] = {s.title: s for s in book.worksheets if s.sheet_state == "visible"}

    @property
    def titles(self) -> list[str]:
        """Of the sheets that are not hidden."""
        return list(self._sheets)

    def rows(self, title: str) -> Iterator[Row]:
        """The rows that are not blank."""
        sheet = self._sheets[title]
        sheet.reset_dimensions()  # some programs declare a wrong size
        with self._reading(), self._archive.open(sheet._worksheet_path) as xml:
            survey = _Survey.of(xml)
        source, seen = sheet.iter_rows(), 0
        merged: dict[int, tuple[int, str, Typed | None]] = {}
        for number in range(1, _LAST_ROW + 1):
            with self._reading():
                cells = next(source, None)
                if cells is None:
                    return
                row = self._row(number, cells, survey)
            seen += len(cells) + len(merged)
            if seen > self._most // 10:
                raise self._too_large()
            filled = [column for column, text in enumerate(row.cells) if text]
            merged = {column: above for column, above in merged.items() if above[0] >= number}
            _repeat_merged(row, merged)
            for column, last_column, last_row in survey.merges.get(number, ()):
                row.banner |= last_column > column and filled == [column]
                merged[column] = (last_row, row.text(column), row.typed.get(column))
            if filled or row.faults:
                yield row
        with self._reading():
            if next(source, None) is not None:
                raise self._too_large()

    def _row(self, number: int, cells: tuple[Any, ...], survey: _Survey) -> Row:
        texts, typed = [""] * len(cells), {}
        faults = dict.fromkeys(survey.uncalculated.get(number, ()), "a formula that was never calculated")
        for column, cell in enumerate(cells):
            if cell.value is None:
                continue
            if cell.data_type == "e":
                faults[column] = f"the error {shown(str(cell.value))}"
            elif isinstance(cell.value, str):
                texts[column] = clean(unescape(cell.value).encode(errors="replace").decode())
            else:
                texts[column], typed[column] = _as_shown(cell.value, cell.number_format), cell.value
        return Row(self._file, number, texts, typed, faults=faults)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """openpyxl warns of features that it skips, and raises anything at all on a damaged file."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:
            raise self._problems.fatal(
                Place(self._file),
                "bad-workbook",
                f"This is not a readable xlsx workbook: {shown(str(error))}.",
                "Open it in a spreadsheet program, and save it as xlsx or CSV.",
            ) from None

    def _too_large(self) -> InputError:
        return self._problems.fatal(
            Place(self._file),
            "file-too-large",
            f"The workbook unpacks to more than {self._most:,} bytes or {self._most // 10:,} cells, "
            f"or has more than {_LAST_ROW:,} rows.",
            "Copy the table alone to a new workbook, or save it as CSV.",
        )


def _repeat_merged(row: Row, merged: dict[int, tuple[int, str, Typed | None]]) -> None:
    row.continued = tuple(merged)
    for column, (_, text, value) in merged.items():
        row.cells += [""] * (column + 1 - len(row.cells))
        row.cells[column] = text
        if value is not None:
            row.typed = {**row.typed, column: value}


def _as_shown(value: Typed, number_format: str | None) -> str:
    """A date in ISO 8601. A number with the zeros and commas of its format, unless that would round it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value)
    if fixed := _FIXED_FORMAT.fullmatch(number_format or ""):
        places = len(fixed["fraction"] or "")
        width = len(fixed["whole"]) + places + bool(places)
        if round(value, places) == value:
            return format(value, f"0{width}{',' if fixed['grouped'] else ''}.{places}f")
    return format(value, ".15g")


@dataclass
class _Survey:
    """What openpyxl does not tell while it streams a sheet, by row."""

    #: First column, last column and last row of the merged ranges that start in each row.
    merges: dict[int, list[tuple[int, int, int]]] = field(default_factory=dict)
    #: The columns with a formula but no stored result.
    uncalculated: dict[int, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, xml: IO[bytes]) -> _Survey:
        survey, parser = cls(), expat.ParserCreate()
        cell: dict[str, str] = {}
        formula = False

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal cell, formula
            name = name.rpartition(":")[2]
            if name == "c":
                cell = attributes
            elif name == "f" and cell.get("t") != "str":  # a result that is text may be empty
                formula = bool(cell)
                parser.EndElementHandler = end
            elif name == "v" and formula:
                parser.CharacterDataHandler = result
            elif name == "mergeCell":
                left, top, right, bottom = (n or 1 for n in range_boundaries(attributes["ref"]))
                survey.merges.setdefault(top, []).append((left - 1, right - 1, bottom))
            elif name == "extLst":
                cell = {}

        def result(_text: str) -> None:
            nonlocal formula
            formula = False

        def end(name: str) -> None:
            nonlocal formula
            if name.rpartition(":")[2] == "c":
                if formula:
                    row, column = coordinate_to_tuple(cell["r"])
                    survey.uncalculated.setdefault(row, []).append(column - 1)
                formula = False
                parser.EndElementHandler = parser.CharacterDataHandler = None

        def doctype(*_: object) -> None:
            raise ValueError("a sheet has a DOCTYPE")

        parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, doctype
        parser.ParseFile(xml)
        return survey
