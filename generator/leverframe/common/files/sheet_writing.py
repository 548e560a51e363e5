"""Rows as CSV or xlsx. Text never becomes a formula, and the same rows always give the same bytes."""

from __future__ import annotations

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Iterable, Sequence

from leverframe.common.files.rows import FORMULA_LIKE, letters

#: The most that a workbook's cell can hold.
MAX_CELL_CHARACTERS = 32_767

Cell = str | float | None

#: What xlsx writes as `_xHHHH_`: the characters that XML loses, and the start of such an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_EPOCH = datetime.datetime(1980, 1, 1)


def csv_bytes(rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if any letter is not ASCII.

    Text that starts like a formula gets an apostrophe, which `open_sheet` takes off again.
    """
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [f"'{cell}" if isinstance(cell, str) and FORMULA_LIKE.match(cell) else cell for cell in row]
        for row in rows
    )
    text = buffer.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def xlsx_bytes(rows: Iterable[Sequence[Cell]], title: str) -> bytes:
    """One sheet, with the first row as its header. Text is formatted as text, so that editing keeps it so."""
    import openpyxl
    from openpyxl.styles import Alignment, Font
    from openpyxl.writer.excel import ExcelWriter

    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "A2"
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    widths: dict[int, int] = {}
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            cell = sheet.cell(number, column + 1, _xlsx_text(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.number_format, cell.alignment = "s", "@", wrapped
            if number == 1:
                cell.font = bold
            widths[column] = max(widths.get(column, 8), len(str(value)))
    for column, width in widths.items():
        sheet.column_dimensions[letters(column)].width = min(width + 2, 60)
    book.properties.creator = "Leverframe"
    book.properties.created = book.properties.modified = _EPOCH
    draft, final = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as dated, zipfile.ZipFile(final, "w") as undated:
        for name in dated.namelist():
            undated.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return final.getvalue()


def _xlsx_text(text: str) -> str | None:
    if text.startswith(("'", '="')) and FORMULA_LIKE.match(text):
        text = f"'{text}"  # or reading would take its first characters for a guard
    text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > MAX_CELL_CHARACTERS:
        raise OverflowError(f"a cell of {len(text):,} characters is more than a workbook can hold")
    return text or None
