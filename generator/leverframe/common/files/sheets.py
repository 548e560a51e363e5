"""A table in a CSV file or a workbook: finds each block of rows under a header, on each sheet, and streams them.

Nothing that the file says is dropped. Every cell is a heading, is in a column that the reader takes, or is
reported as a left-over when the `with` ends.

    with open_sheet(path, problems, form) as sheet:
        for block in sheet.blocks:
            for row in block.rows:
                row.text(block.columns["time"]), row.place(block.columns["time"])
    problems.stop_on_errors()
"""

from __future__ import annotations

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from leverframe.common.files.csv_rows import csv_rows, possible_delimiters
from leverframe.common.files.headers import (
    MOST_HEADER_ROWS,
    Form,
    Header,
    header_at,
    is_filler,
    is_remark,
    stacked,
    with_headers,
)
from leverframe.common.files.leftovers import Kind, Leftover, Leftovers
from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.files.rows import Page, Row, letters
from leverframe.common.files.text import MAX_BYTES, ZIP_MARK, find_encoding, open_bytes
from leverframe.common.findings import InputError, Place
from leverframe.common.results import Source

#: A CSV file's delimiter is told from this many rows that are not blank.
_TOP_ROWS = 100
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


@dataclass
class Block:
    """A header, and the rows down to the next one."""

    header: Header
    #: The position of each recognised column.
    columns: dict[str, int]
    #: Without blank rows and titles. Read them once, and before the next block.
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    #: The other columns that hold something, each with the first such row. Remove any that you have dealt with.
    unread: dict[int, Row] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    source: Source
    #: There is at least one, or asking for it raises `InputError`.
    blocks: Iterator[Block]
    #: Empty for a workbook. A semicolon hints at decimal commas.
    delimiter: str
    leftovers: Leftovers


@contextmanager
def open_sheet(
    path: Path, problems: Problems, form: Form, *, known: Collection[str] = (), max_bytes: int = MAX_BYTES
) -> Iterator[Sheet]:
    """The format is told from the content. `known` names help to choose a code page."""
    form = replace(form, recognise=lru_cache(maxsize=4096)(form.recognise))
    leftovers = Leftovers(form.weigh, form.ignored, form.way_out)
    with open_bytes(path, problems, max_bytes) as (stream, source):
        mark = stream.read(4)
        stream.seek(0)
        if mark in (ZIP_MARK, _OLD_OFFICE_MARK):
            from leverframe.common.files import books

            pages, delimiter = books.pages(stream, str(path), problems, leftovers, max_bytes), ""
        else:
            pages, delimiter = _csv_pages(stream, path, problems, form, known)
        reader = _Reader(form, Place(str(path)), problems, leftovers)
        blocks = reader.blocks(pages)
        yield Sheet(source, blocks, delimiter, leftovers)
        for _ in blocks:  # rows that nobody asked for are left over too
            pass
        reader.report_columns()
        leftovers.report(problems)


def _csv_pages(
    stream: BinaryIO, path: Path, problems: Problems, form: Form, known: Collection[str]
) -> tuple[list[Page], str]:
    encoding = find_encoding(stream, path, problems, known, partial(_count_headings, form))
    text = io.TextIOWrapper(stream, encoding, newline="")
    read = partial(csv_rows, text, file=str(path), problems=problems)

    def fitness(delimiter: str) -> tuple[int, int]:
        top: list[Row] = []
        with suppress(InputError):  # under a wrong delimiter, quotes do not match
            top.extend(islice(read(delimiter), _TOP_ROWS))
        header = _likeliest_header(top, form)
        return len(header.found) if header else 0, len(top[0].cells) + sum(
            len(r.cells) > 2 for r in top
        ) if top else 0

    delimiter = max(possible_delimiters(text), key=fitness)
    return [Page(read(delimiter))], delimiter


def _count_headings(form: Form, text: str) -> int:
    cells = text[:2000].translate(str.maketrans(';\t|\r\n"', ",,,,,,")).split(",")
    return sum(bool(form.recognise(cell)) for cell in set(cells) if not cell.isascii())


def _likeliest_header(rows: list[Row], form: Form) -> Header | None:
    starts = [n for n, row in enumerate(rows) if any(form.recognise(cell) for cell in row.cells if cell)]
    headers = [header_at(rows[n : n + MOST_HEADER_ROWS], form) or stacked([rows[n]], form) for n in starts]
    return max(headers, key=lambda header: len(header.found), default=None)


class _Reader:
    def __init__(self, form: Form, file: Place, problems: Problems, leftovers: Leftovers) -> None:
        self._form, self._file, self._problems, self._leftovers = form, file, problems, leftovers
        self._blocks: list[Block] = []
        self._keys: set[str] = set()
        #: The header that ended the last block.
        self._next: Header | None = None
        #: What is to be said of a column only if it turns out to have been read.
        self._if_read: list[tuple[Block, int, Kind, Place, str]] = []

    def blocks(self, pages: list[Page]) -> Iterator[Block]:
        asked = self._asked_for(pages)
        tops: list[list[Row]] = []
        for page in asked or [page for page in pages if not page.hidden]:
            items = self._items(page)
            tops.append(self._skip_to_header(items))
            if self._next and not asked and self._form.doubts_title(page.title):
                message = f"The name of sheet {shown(page.title)} says that its rows may not mean what they seem to."
                fix = "Say which sheets hold the table, as in `sheet: {sheets: [...]}` in the station file."
                self._problems.error(self._next.row.place(), "unread-sheet", message, fix)
            while self._next:
                block = self._block(self._next)
                block.rows = self._body(block, items, page)
                yield block
                for row in block.rows:
                    self._leftovers.add_row(Kind.ROW, row, grave=True)
        for page in pages:
            if asked and page not in asked:
                self._leftovers.add(Kind.IGNORED, replace(self._file, sheet=page.title), page.title)
            elif page.hidden and not asked:
                self._name_hidden(page)
        if not self._blocks:
            raise self._no_header(tops, pages)

    def report_columns(self) -> None:
        for block, column, kind, place, text in self._if_read:
            if column not in block.unread:
                self._leftovers.add(kind, place, text, grave=True)
        unread: dict[str, Place] = {}
        for block in self._blocks:
            for column, row in sorted(block.unread.items()):
                heading = block.header.row.text(column)
                if heading and self._leftovers.is_ignored(heading):
                    self._leftovers.add(Kind.IGNORED, block.header.row.place(column), heading)
                elif is_remark(heading):
                    self._leftovers.add(Kind.REMARK, row.place(column), row.text(column))
                else:
                    place = (block.header.row if heading else row).place(column)
                    unread.setdefault(
                        shown(heading) if heading else f"{letters(column)} ({shown(row.text(column))})", place
                    )
        if unread:
            message = f"Columns {listed(unread)} were" if len(unread) > 1 else f"Column {listed(unread)} was"
            self._problems.warning(
                next(iter(unread.values())), "unknown-column", f"{message} not read.", self._form.way_out
            )

    def _asked_for(self, pages: list[Page]) -> list[Page]:
        titles = [page.title for page in pages if page.title]
        if titles and not all(
            self._problems.is_known(t, "sheet", titles, self._file) for t in self._form.sheets
        ):
            self._problems.stop_on_errors()
        if self._form.sheets and not titles:
            self._problems.warning(
                self._file,
                "unread-sheet",
                "A CSV file has no sheets, so all of it was read.",
                "Remove `sheets`.",
            )
        return [page for page in pages if page.title in self._form.sheets]

    def _items(self, page: Page) -> Iterator[Row | Header]:
        """The page's rows, without the titles that stand alone just above a header."""
        lone: list[Row] = []
        for item in with_headers(page.rows, self._form):
            if isinstance(item, Header):
                while lone:
                    self._leftovers.add_row(Kind.TITLE, lone.pop(0))
            elif item.cells[0] and not any(item.cells[1:]) and len(lone) < MOST_HEADER_ROWS:
                lone.append(item)
                continue
            while lone:
                yield lone.pop(0)
            yield item
        yield from lone

    def _skip_to_header(self, items: Iterator[Row | Header]) -> list[Row]:
        """Returns the first rows of a page that has no header."""
        top: list[Row] = []
        self._next = None
        for item in items:
            if isinstance(item, Header):
                self._next = item
                break
            if len(top) < _TOP_ROWS:
                top.append(item)
            else:
                self._leftovers.add_row(Kind.SHEET, item)
        for row in top:
            self._leftovers.add_row(Kind.TITLE if self._next else Kind.SHEET, row)
        return top

    def _block(self, header: Header) -> Block:
        block = Block(header, {})
        for position, name in enumerate(header.names):
            if name and (first := block.columns.setdefault(name, position)) != position:
                both = listed(
                    f"{letters(each)} ({shown(header.row.text(each))})" for each in (first, position)
                )
                fix = f"Remove or rename one of them. {self._form.way_out}".rstrip()
                self._problems.error(
                    header.row.place(position),
                    "duplicate-column",
                    f"Columns {both} both hold {shown(name)}.",
                    fix,
                )
        if header.idle:
            self._leftovers.add(Kind.TITLE, header.rows[0].place(), *header.idle)
        self._blocks.append(block)
        return block

    def _body(self, block: Block, items: Iterator[Row | Header], page: Page) -> Iterator[Row]:
        header, key = block.header.row, block.columns[self._form.required[0]]
        width, is_keyed = len(header.cells), self._form.is_keyed
        unseen = [column for column in range(width) if not block.header.names[column]]
        hidden = [column for column in range(width) if any(column in each for each in page.hidden_columns)]
        for column in hidden:
            if header.text(column):
                self._if_read.append(
                    (block, column, Kind.HIDDEN_COLUMN, header.place(column), header.text(column))
                )
        self._next, is_first = None, True
        for row in items:
            if isinstance(row, Header):
                self._next = row
                return
            if (is_first and is_filler(row)) or (row.spans and _is_banner(row)):
                self._leftovers.add_row(
                    Kind.TITLE, row, grave=False if row.text(row.filled[0]).strip("().") == "1" else None
                )
                continue
            is_first = False
            if unseen or len(row.cells) > width:
                for column in (*unseen, *range(width, len(row.cells))):
                    if row.text(column):
                        block.unread.setdefault(column, row)
                unseen = [column for column in unseen if column not in block.unread]
                if page.title:  # in CSV, each reader takes this for a stray delimiter
                    self._weigh_margin(row, header.filled[-1] + 1)
            if is_keyed:
                self._keys.add(row.text(key))
            if not page.title or self._is_usable(row, block):
                yield row

    def _weigh_margin(self, row: Row, start: int) -> None:
        """What stands to the right of the last heading may be a row of its own."""
        if len(texts := tuple(filter(None, row.cells[start:]))) > 2:
            stray = Leftover(Kind.ROW, row.place(row.cells.index(texts[0], start)), texts)
            if self._form.weigh(stray):
                self._leftovers.add(stray.kind, stray.place, *texts, grave=True)

    def _is_usable(self, row: Row, block: Block) -> bool:
        """Names what only a workbook's row can have."""
        if row.hidden:
            self._leftovers.add_row(Kind.HIDDEN_ROW, row)
        for column, why in row.doubts.items():
            self._if_read.append(
                (block, column, Kind.DOUBTFUL, row.place(column), f"{row.text(column)}: {why}")
            )
        for first, last in row.spans.items():
            if (
                row.text(first)
                and first not in row.continued
                and any(block.header.names[first + 1 : last + 1])
            ):
                self._leftovers.add(Kind.SPANNING, row.place(first), row.text(first))
        faults = [column for column in row.faults if column in block.columns.values()]
        for column in faults:
            self._problems.error(
                row.place(column),
                "bad-cell",
                f"The cell holds {row.faults[column]}.",
                "Type the value as text, or recalculate the workbook in a spreadsheet program and save it.",
            )
        return not faults

    def _name_hidden(self, page: Page) -> None:
        """An old copy of the table is harmless, but not a row that no visible sheet has."""
        key = None
        for item in self._items(page):
            if isinstance(item, Header):
                key = item.names.index(self._form.required[0])
            else:
                is_copy = (
                    self._form.is_keyed
                    and key is not None
                    and (not item.text(key) or item.text(key) in self._keys)
                )
                is_row = key is not None and len(item.filled) > 1
                self._leftovers.add_row(Kind.HIDDEN_SHEET, item, grave=not is_copy if is_row else None)

    def _no_header(self, tops: list[list[Row]], pages: list[Page]) -> InputError:
        form = self._form
        found = [(_likeliest_header(top, form), top) for top in tops]
        header, top = max(
            found, key=lambda each: (len(each[0].found) if each[0] else 0, len(each[1])), default=(None, [])
        )
        advice = form.advise(top, header)
        if hidden := [shown(page.title) for page in pages if page.hidden]:
            advice = f"Hidden sheets are not read: {listed(hidden)}. {advice}".rstrip()
        if header is None:
            fix = advice or f"Put a row with {listed(map(shown, form.required))} above the table."
            return self._problems.fatal(self._file, "no-header", "No row of headings was found.", fix)
        missing = [name for name in form.required if name not in header.found]
        others = [cell for cell, name in zip(header.row.cells, header.names, strict=True) if not name]
        near = next((cell for cell in others if did_you_mean(cell, missing)), None)
        fix = f"Check the spelling of {shown(near)}. {advice}".rstrip() if near else advice
        return self._problems.fatal(
            header.row.place(),
            "missing-column",
            f"The header has no column {listed(map(shown, missing), 'or')}."
            if missing
            else "The header has too few known columns.",
            fix or "Add it, or rename the column that holds it.",
        )


def _is_banner(row: Row) -> bool:
    """Whether its only text is in one cell that is merged across columns."""
    return len(row.filled) == 1 and row.filled[0] in row.spans
