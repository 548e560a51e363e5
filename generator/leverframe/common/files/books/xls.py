"""An xls workbook, of Excel 97 to 2003, through xlrd."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from leverframe.common.files.books import grid
from leverframe.common.files.books.grid import Area, Aside, Content, Grid, Line, Look
from leverframe.common.files.books.xlsx import dated_content
from leverframe.common.files.leftovers import Kind

#: The records that xlrd passes over, by their numbers in Microsoft's specification MS-XLS.
_EOF, _CONTINUE, _OBJ, _CONDFMT, _CF, _TXO, _BOF = 0x0A, 0x3C, 0x5D, 0x1B0, 0x1B1, 0x1B6, 0x809
#: The kinds of object that are a cell's comment, or a filter's button.
_OF_CELLS = (0x19, 0x14)
_STRIKE_BIT = 0x80


def xls_grids(content: bytes) -> list[Grid]:
    book: Any = xlrd.open_workbook(
        file_contents=content, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    fonts = [Look(bool(font.struck_out), font.escapement == 1) for font in book.font_list]
    looks = [
        fonts[style.font_index]._replace(
            doubt=grid.CROSSED
            if style.border.diag_line_style and (style.border.diag_up or style.border.diag_down)
            else "",
            number_format=book.format_map[style.format_key].format_str or "General",
        )
        for style in book.xf_list
    ]
    grids = []
    for number, sheet in enumerate(book.sheets()):
        found = Grid(sheet.name, bool(sheet.visibility), _lines(sheet, fonts, looks))
        found.hidden_columns = [
            range(n, n + 1) for n, c in sheet.colinfo_map.items() if c.hidden or not c.width
        ]
        found.merges = [Area(range(t + 1, b + 1), range(left, r)) for t, b, left, r in sheet.merged_cells]
        found.asides = [Aside(Kind.COMMENT, n.text, n.rowx + 1, n.colx) for n in sheet.cell_note_map.values()]
        if book.biff_version >= 80:
            _read_skipped(_records(book.mem, book._sh_abs_posn[number]), found)
        grids.append(found)
    return grids


def _lines(sheet: Any, fonts: list[Look], looks: list[Look]) -> Iterator[Line]:
    epoch = CALENDAR_MAC_1904 if sheet.book.datemode else CALENDAR_WINDOWS_1900

    def content(row: int, column: int, cell: Any) -> Content:
        look = looks[cell.xf_index]
        if cell.ctype == xlrd.XL_CELL_TEXT:
            changes = [(at, fonts[font]) for at, font in sheet.rich_text_runlist_map.get((row, column), ())]
            starts = pairwise([(0, look), *changes, (len(cell.value), look)])
            return grid.text_content([(cell.value[a:b], font) for (a, font), (b, _) in starts if a < b], look)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return grid.error_content(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return dated_content(cell.value, look, epoch)
        return grid.typed_content(
            bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, look
        )

    for row in range(sheet.nrows):
        cells = {n: content(row, n, cell) for n, cell in enumerate(sheet.row(row)) if cell.value != ""}
        about = sheet.rowinfo_map.get(row)
        if cells:
            yield Line(row + 1, cells, bool(about and (about.hidden or not about.height)))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, without those of the charts that lie within it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BOF) - (kind == _EOF)
        if not depth:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _read_skipped(records: Iterator[tuple[int, bytes]], sheet: Grid) -> None:
    """Conditional formats, text boxes and drawings."""
    areas: list[Area] = []
    is_drawing = False
    for (before, _), (kind, data) in pairwise(records):
        if kind == _CONDFMT:
            ranges = struct.iter_unpack("<4H", data[14:])
            areas = [
                Area(range(top + 1, bottom + 2), range(left, right + 1))
                for top, bottom, left, right in ranges
            ]
        elif kind == _CF and _strikes(data):
            sheet.doubts += [(area, grid.CONDITIONAL) for area in areas]
        elif kind == _OBJ:
            if is_drawing := data[4] not in _OF_CELLS:
                sheet.asides.append(Aside(Kind.PICTURE, "drawing"))
        elif kind == _CONTINUE and before == _TXO and is_drawing:
            sheet.asides[-1] = Aside(
                Kind.COMMENT, data[1:].decode("utf-16-le" if data[0] else "latin-1", "replace")
            )


def _strikes(rule: bytes) -> bool:
    parts, more = struct.unpack_from("<IH", rule, 6)
    has_number_format, has_font = parts >> 25 & 1, parts >> 26 & 1
    font = 12
    if has_number_format:
        font += struct.unpack_from("<H", rule, font)[0] if more & 1 else 2
    return bool(has_font and rule[font + 68] & _STRIKE_BIT and not rule[font + 88] & _STRIKE_BIT)
