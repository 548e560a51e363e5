"""The rows of a CSV file, one at a time, under each delimiter that it might have."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import TextIO

from leverframe.common.files.problems import Problems
from leverframe.common.files.rows import Row, clean
from leverframe.common.files.text import PADDING
from leverframe.common.findings import Place

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t ]*[\r\n]*', re.IGNORECASE)


def possible_delimiters(text: TextIO) -> str:
    """The one that a first line of `sep=;` names, or else all the usual ones."""
    text.seek(0)
    declared = _DECLARATION.fullmatch(text.readline(100).lstrip(PADDING))
    return declared[1] if declared else _DELIMITERS


def csv_rows(text: TextIO, delimiter: str, file: str, problems: Problems) -> Iterator[Row]:
    """The rows that are not blank. A row's number is that of the line where it starts."""
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        text.seek(0)
        while line := text.readline():
            yield line.strip(PADDING)
        ended = True

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if ended:
                raise csv.Error("a quotation mark is never closed")
            whole = "".join(cells)
            is_plain = whole.isascii() and "'" not in whole and "=" not in whole  # as a long log's rows are
            cells = list(map(str.strip if is_plain else clean, cells))
            if any(cells) and not (number == 1 and _DECLARATION.fullmatch(delimiter.join(cells))):
                yield Row(file, number, cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise problems.fatal(
            Place(file, number),
            "csv-syntax",
            f"The row that starts here is not valid CSV: {error}.",
            "Close each quotation mark, and double any that is part of the text.",
        ) from None
