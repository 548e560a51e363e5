"""A table in a CSV file or a workbook: finds its sheet, delimiter and header, then streams its rows.

with open_sheet(path, problems, headings({"time": ["timestamp"], "volts": []}), ["time"]) as sheet:
    for row in sheet.rows:
        row.text(sheet.columns["time"]), row.place(sheet.columns["time"])
problems.stop_on_errors()
"""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, pairwise, zip_longest
from pathlib import Path
from typing import BinaryIO

from leverframe.common.files.csv_rows import csv_rows, possible_delimiters
from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.files.rows import Row, letters
from leverframe.common.files.text import MAX_BYTES, ZIP_MARK, find_encoding, open_bytes
from leverframe.common.findings import InputError, Place
from leverframe.common.results import Source

#: The header is among this many first rows that are not blank.
HEADER_WITHIN_ROWS = 100
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

#: From a heading as typed to the caller's name for that column; None for a heading that it does not know.
Recogniser = Callable[[str], str | None]


@dataclass(frozen=True)
class Sheet:
    source: Source
    #: Two rows of headings, such as `Points` above `Normal` and `Reverse`, are joined into one.
    header: Row
    #: The position of each recognised column.
    columns: Mapping[str, int]
    #: Those below the header, without blank rows, banners and repeats of the header. Read them once.
    rows: Iterator[Row]
    #: Empty for a workbook. A semicolon hints at decimal commas.
    delimiter: str


@dataclass(frozen=True)
class _Header:
    row: Row
    columns: list[str | None]
    #: The one or two rows that it was made from.
    parts: tuple[Row, ...]

    @property
    def found(self) -> set[str]:
        return {column for column in self.columns if column}


def heading_key(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def headings(columns: Mapping[str, Iterable[str]]) -> Recogniser:
    """Knows each column by its name and its other headings, in any case and with any punctuation."""
    keys = {heading_key(word): name for name, others in columns.items() for word in (name, *others)}
    return lambda heading: keys.get(heading_key(heading))


def is_remark(heading: str) -> bool:
    """Whether a column is for people to read, and so is skipped without a warning."""
    return heading_key(heading).removesuffix("s") in ("note", "remark", "comment", "description")


@contextmanager
def open_sheet(
    path: Path,
    problems: Problems,
    recognise: Recogniser,
    required: Collection[str],
    *,
    known: Collection[str] = (),
    max_bytes: int = MAX_BYTES,
) -> Iterator[Sheet]:
    """The format is told from the content. `known` names help to choose a code page."""
    with open_bytes(path, problems, max_bytes) as (stream, source):
        mark = stream.read(4)
        stream.seek(0)
        if mark == _OLD_OFFICE_MARK:
            raise problems.fatal(
                Place(str(path)),
                "bad-workbook",
                "This is an old .xls workbook, or one that is protected by a password.",
                "Save it as xlsx or CSV, without a password.",
            )
        if mark == ZIP_MARK:
            delimiter = ""
            header, rows = _in_workbook(stream, path, problems, recognise, required, max_bytes)
        else:
            text = io.TextIOWrapper(stream, find_encoding(stream, path, problems, known), newline="")
            read = partial(csv_rows, text, file=str(path), problems=problems)
            headers = {each: _header(_top(read(each)), recognise) for each in possible_delimiters(text)}
            delimiter = max(headers, key=lambda each: _score(headers[each]))
            header, rows = headers[delimiter], read(delimiter)
        if header is None or not header.found >= set(required):
            list(islice(rows, HEADER_WITHIN_ROWS))  # a fault in the syntax is the better explanation
            raise _no_header(header, required, path, problems)
        columns = _columns(header, problems)
        yield Sheet(source, header.row, columns, _body(rows, header, columns, problems), delimiter)


def _top(rows: Iterator[Row]) -> list[Row]:
    """The first rows, as far as they can be read: under a wrong delimiter, quotes do not match."""
    top: list[Row] = []
    with suppress(InputError):
        for row in islice(rows, HEADER_WITHIN_ROWS):
            top.append(row)
    return top


def _in_workbook(
    stream: BinaryIO,
    path: Path,
    problems: Problems,
    recognise: Recogniser,
    required: Collection[str],
    max_bytes: int,
) -> tuple[_Header | None, Iterator[Row]]:
    from leverframe.common.files.workbook import Workbook

    book = Workbook(stream, str(path), problems, max_bytes)
    sheets: dict[str, tuple[_Header | None, Iterator[Row]]] = {}
    for title in book.titles:
        rows = book.rows(title)
        top = list(islice(rows, HEADER_WITHIN_ROWS))
        sheets[title] = _header(top, recognise), chain(top, rows)
    tables = [title for title, (header, _) in sheets.items() if header and header.found >= set(required)]
    if len(tables) > 1:
        raise problems.fatal(
            Place(str(path)),
            "several-tables",
            f"The sheets {listed(map(shown, tables))} each hold a table.",
            "Hide or remove all but the one to be read, or put all the rows on one sheet.",
        )
    if tables:
        return sheets[tables[0]]
    return max(sheets.values(), key=lambda sheet: _score(sheet[0]), default=(None, iter(())))


def _score(header: _Header | None) -> int:
    return len(header.found) if header else 0


def _header(top: list[Row], recognise: Recogniser) -> _Header | None:
    """The first row, or pair of rows, with the most headings that are known."""
    singles = [_Header(row, [recognise(c) if c else None for c in row.cells], (row,)) for row in top]
    pairs = [_stacked(upper, lower, recognise) for upper, lower in pairwise(top)]
    best = max(singles, key=_score, default=None)
    # A group heading alone, such as `Points`, may be known too: count only what joining adds.
    joined = [pair for pair in pairs if pair and _score(pair) > _score(best)]
    best = max(joined, key=_score, default=best)
    return best if _score(best) else None


def _stacked(upper: Row, lower: Row, recognise: Recogniser) -> _Header | None:
    """Two rows as one header, if some heading is known only as the two together."""
    cells, group, joins = [], "", False
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        group = above or group
        if below and group and below != group and recognise(f"{group} {below}"):
            cells.append(f"{group} {below}")
            joins |= recognise(cells[-1]) not in (recognise(group), recognise(below))
        else:
            cells.append(below or above)
    columns = [recognise(cell) if cell else None for cell in cells]
    return _Header(Row(lower.file, lower.number, cells), columns, (upper, lower)) if joins else None


def _no_header(
    header: _Header | None, required: Collection[str], path: Path, problems: Problems
) -> InputError:
    if header is None:
        return problems.fatal(
            Place(str(path)),
            "no-header",
            f"No row of headings was found among the first {HEADER_WITHIN_ROWS} rows.",
            f"Put a row with {listed(map(shown, required))} above the table.",
        )
    missing = [name for name in required if name not in header.found]
    others = [cell for cell, column in zip(header.row.cells, header.columns, strict=True) if not column]
    near = next((cell for cell in others if did_you_mean(cell, missing)), None)
    return problems.fatal(
        header.row.place(),
        "missing-column",
        f"The header has no column {listed(map(shown, missing), 'or')}.",
        f"Check the spelling of {shown(near)}." if near else "Add it, or rename the column that holds it.",
    )


def _columns(header: _Header, problems: Problems) -> dict[str, int]:
    columns: dict[str, int] = {}
    for position, name in enumerate(header.columns):
        if name and columns.setdefault(name, position) != position:
            problems.error(
                header.row.place(position),
                "duplicate-column",
                f"Columns {letters(columns[name])} and {letters(position)} both hold {shown(name)}.",
                "Remove or rename one of them.",
            )
    return columns


def _body(
    rows: Iterator[Row], header: _Header, columns: Mapping[str, int], problems: Problems
) -> Iterator[Row]:
    repeats = [part.cells for part in header.parts]
    for row in rows:
        if row.number <= header.row.number or row.banner or row.cells in repeats:
            continue
        faults = [column for column in row.faults if column in columns.values()]
        for column in faults:
            problems.error(
                row.place(column),
                "bad-cell",
                f"The cell holds {row.faults[column]}.",
                "Type the value as text, or recalculate the workbook in a spreadsheet program and save it.",
            )
        if not faults:
            yield row
