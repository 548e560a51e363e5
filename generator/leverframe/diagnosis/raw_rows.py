"""The rows of a long CSV log with their cells as they stand: cleaning each cell would double the time."""

from __future__ import annotations

import csv
import io
import sys
from collections.abc import Iterator

from leverframe.common.files.problems import Problems
from leverframe.common.files.rows import Row, clean
from leverframe.common.files.sheets import Sheet
from leverframe.common.files.text import PADDING, find_encoding, open_bytes


def raw_rows(sheet: Sheet, after_row: int, problems: Problems) -> Iterator[Row]:
    """From the first doubt about the syntax, the sheet's own rows take over."""
    path, number = sheet.source.path, 1
    with (
        open_bytes(path, problems, sys.maxsize) as (stream, _),
        io.TextIOWrapper(stream, find_encoding(stream, path, problems), newline="") as text,
    ):
        reader = csv.reader(text, delimiter=sheet.delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                if number > after_row:
                    yield Row(sheet.header.file, number, cells)
                number = reader.line_num + 1
        except csv.Error:
            yield from (row for row in sheet.rows if row.number >= number)


def cleaned(row: Row) -> Row:
    return Row(row.file, row.number, [clean(cell.strip(PADDING)) for cell in row.cells])
