"""The rows of a CSV file or a workbook."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

from leverframe.common.findings import Place

#: What a workbook can hold in place of text.
Typed = bool | int | float | datetime.datetime | datetime.date | datetime.time | datetime.timedelta

#: Starts like a formula, behind any number of the apostrophes that guard one.
FORMULA_LIKE = re.compile(r"'*\s*[-=+@]")
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff\x1a"


@dataclass(slots=True)
class Row:
    """Columns count from 0, and rows from 1."""

    file: str
    number: int
    #: The text of each cell, trimmed.
    cells: list[str]
    #: The cells of a workbook that hold a number, a date or a truth value.
    typed: Mapping[int, Typed] = field(default_factory=dict)
    #: The cells that are merged with the one above, whose value they repeat.
    continued: Collection[int] = ()
    #: For each cell of a workbook that has no usable value, the reason.
    faults: Mapping[int, str] = field(default_factory=dict)
    #: The last column of each cell that is merged across several.
    spans: Mapping[int, int] = field(default_factory=dict)
    #: The cells that have lost some or all of their text, since it is struck through.
    struck: Collection[int] = ()
    #: For each cell that may be shown as deleted, the reason.
    doubts: Mapping[int, str] = field(default_factory=dict)
    hidden: bool = False
    #: Only in a workbook with several sheets.
    sheet: str | None = None

    @property
    def filled(self) -> list[int]:
        return [column for column, text in enumerate(self.cells) if text]

    def text(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def place(self, column: int | None = None) -> Place:
        cell = None if column is None else f"{letters(column)}{self.number}"
        return Place(self.file, self.number, cell, self.sheet)

    def follows(self, other: Row) -> bool:
        """Whether no row, blank or deleted, stands between the two. In CSV a cell may take several lines."""
        return self.sheet == other.sheet and self.number - other.number in (
            1,
            1 + sum(text.count("\n") for text in other.cells),
        )


@dataclass(frozen=True)
class Page:
    """A CSV file, or one sheet of a workbook."""

    #: Those that are not blank. Read them once.
    rows: Iterator[Row]
    title: str = ""
    hidden: bool = False
    hidden_columns: Collection[range] = ()


def letters(column: int) -> str:
    """A column's name in a spreadsheet."""
    rest, last = divmod(column, 26)
    return (letters(rest - 1) if rest else "") + chr(ord("A") + last)


def clean(cell: str) -> str:
    """A cell without stray spaces, or the guards that keep text from being taken for a formula or number."""
    cell = cell.strip() if cell.isascii() else cell.strip().strip(_INVISIBLE).strip()
    if cell[:1] == "'" and FORMULA_LIKE.match(cell):
        return cell[1:]
    if cell[:2] == '="' and cell[-1] == '"' and '"' not in cell[2:-1]:
        return cell[2:-1]
    return cell
