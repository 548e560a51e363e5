"""The sheets of a workbook in xlsx, xls or ods, as their author sees them."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO

from leverframe.common.files.books.grid import Budget, Grid, TooLarge, page_of
from leverframe.common.files.books.ods import is_ods, ods_grids
from leverframe.common.files.books.xls import xls_grids
from leverframe.common.files.books.xlsx import xlsx_grids
from leverframe.common.files.leftovers import Leftovers
from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.rows import Page, Row
from leverframe.common.findings import Place

#: A workbook may unpack to this many times the limit on its size.
UNPACKED_RATIO = 4
_BYTES_TO_A_CELL = 10


def pages(
    stream: IO[bytes], file: str, problems: Problems, leftovers: Leftovers, max_bytes: int
) -> list[Page]:
    """What a sheet holds beside its cells' text goes to `leftovers`, once its rows are asked for."""
    most = max_bytes * UNPACKED_RATIO

    @contextmanager
    def reading() -> Iterator[None]:
        try:
            yield
        except TooLarge:
            message = (
                f"The workbook unpacks to more than {most:,} bytes or {most // _BYTES_TO_A_CELL:,} cells."
            )
            fix = "Copy the table alone to a new workbook, or save it as CSV."
            raise problems.fatal(Place(file), "file-too-large", message, fix) from None
        except Exception as error:  # a damaged file can raise anything at all
            message = f"This is not a readable workbook: {shown(str(error))}."
            fix = "Open it in a spreadsheet program, and save it as xlsx or CSV, without a password."
            raise problems.fatal(Place(file), "bad-workbook", message, fix) from None

    def guarded(rows: Iterator[Row]) -> Iterator[Row]:
        with reading():
            yield from rows

    budget = Budget(most // _BYTES_TO_A_CELL)
    with reading():
        grids = _grids(stream, most, budget)
    found = [
        page_of(grid, Place(file, sheet=grid.title if grids[1:] else None), leftovers, budget)
        for grid in grids
    ]
    return [replace(page, rows=guarded(page.rows)) for page in found]


def _grids(stream: IO[bytes], most_bytes: int, budget: Budget) -> list[Grid]:
    if stream.read(2) != b"PK":
        stream.seek(0)
        return xls_grids(stream.read())
    archive = zipfile.ZipFile(stream)
    if sum(member.file_size for member in archive.infolist()) > most_bytes:  # it yields no more than that
        raise TooLarge
    return ods_grids(archive, budget) if is_ods(archive) else xlsx_grids(archive)
