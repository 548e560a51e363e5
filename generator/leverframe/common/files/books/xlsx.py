"""An xlsx workbook, Strict or Transitional.

Its parts are read here, because openpyxl cannot stream a sheet together with its struck-through text, merges
and comments, finds no sheet in a Strict workbook, and fails on styles that say nothing about the table.
"""

from __future__ import annotations

import datetime
import posixpath
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel, from_ISO8601
from openpyxl.utils.escape import unescape

from leverframe.common.files.books import grid
from leverframe.common.files.books.grid import Area, Aside, Content, Grid, Line, Look
from leverframe.common.files.books.parts import attributes, elements, tree
from leverframe.common.files.leftovers import Kind

_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_TRUE = ("1", "true")
#: Each run of a text, with its font if that is not the cell's.
_Runs = list[tuple[str, Look | None]]


def xlsx_grids(archive: zipfile.ZipFile) -> list[Grid]:
    main = [path for kind, path in _related(archive, "").values() if kind == "officeDocument"]
    name = main[0] if main else "xl/workbook.xml"
    root, related = tree(archive, name), _related(archive, name)
    book = _Book(archive, root, dict(related.values()))
    grids = []
    for entry in map(attributes, root.iterfind("sheets/sheet")):
        grids.append(Grid(entry["name"], entry.get("state", "visible") != "visible"))
        book.read_sheet(related[entry["id"]][1], grids[-1])
    return grids


def _related(archive: zipfile.ZipFile, name: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that this one refers to, by its id."""
    folder, file = posixpath.split(name)
    try:
        links = tree(archive, posixpath.join(folder, "_rels", f"{file}.rels"))
    except KeyError:
        return {}
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, unquote(link.attrib["Target"]))).lstrip("/"),
        )
        for link in links
        if link.get("TargetMode") != "External"
    }


class _Book:
    def __init__(self, archive: zipfile.ZipFile, root: Element, parts: dict[str, str]) -> None:
        self._archive = archive
        from_1904 = attributes(root.find("workbookPr")).get("date1904") in _TRUE
        self._epoch = CALENDAR_MAC_1904 if from_1904 else CALENDAR_WINDOWS_1900
        styles = tree(archive, parts["styles"]) if "styles" in parts else Element("none")
        self._looks = dict(enumerate(_looks(styles)))
        self._dates = {
            look.number_format for look in self._looks.values() if is_date_format(look.number_format)
        }
        self._striking = {str(n) for n, dxf in enumerate(styles.iterfind("dxfs/dxf")) if _strikes(dxf)}
        self._strings: list[_Runs] = []
        for item in elements(archive, parts["sharedStrings"]) if "sharedStrings" in parts else ():
            if item.tag == "si":
                self._strings.append(_runs(item))
                item.clear()

    def read_sheet(self, name: str, sheet: Grid) -> None:
        """All but the cells, much of which comes after them. They are streamed later."""
        struck_columns = []
        for element in elements(self._archive, name):
            if element.tag == "row":
                element.clear()
            elif element.tag == "col" and "min" in element.attrib:
                columns = range(int(element.attrib["min"]) - 1, int(element.attrib["max"]))
                if element.get("hidden") in _TRUE or float(element.get("width", 1)) == 0:
                    sheet.hidden_columns.append(columns)
                if self._look(element.get("style")).struck:
                    struck_columns.append(columns)
            elif element.tag == "mergeCell":
                sheet.merges.append(_area(element.attrib["ref"]))
            elif element.tag == "conditionalFormatting":
                if any(rule.get("dxfId") in self._striking or _strikes(rule) for rule in element):
                    references = element.get("sqref") or element.findtext("sqref", "")
                    sheet.doubts += [(_area(each), grid.CONDITIONAL) for each in references.split()]
            elif element.tag in ("oleObject", "picture"):
                sheet.asides.append(Aside(Kind.PICTURE, element.get("progId", "background")))
        for kind, path in _related(self._archive, name).values():
            if kind == "comments":
                for comment in tree(self._archive, path).iterfind("commentList/comment"):
                    row, column = coordinate_to_tuple(comment.attrib["ref"])
                    text = "".join(text for text, _ in _runs(comment.find("text")))
                    sheet.asides.append(Aside(Kind.COMMENT, text, row, column - 1))
            elif kind == "drawing":
                for anchor in tree(self._archive, path):
                    _read_drawing(anchor, sheet)
        sheet.lines = self._lines(name, struck_columns)

    def _look(self, style: str | None) -> Look:
        return self._looks.get(int(style or 0), Look())

    def _lines(self, name: str, struck_columns: list[range]) -> Iterator[Line]:
        number = 0
        for row in elements(self._archive, name):
            if row.tag == "sheetData":
                return
            if row.tag != "row":
                continue
            before, number = number, int(float(row.get("r", number + 1)))
            if not before < number <= _LAST_ROW:
                raise ValueError(f"row {number} comes after row {before}")
            cells, column = {}, -1
            row_is_struck = "s" in row.attrib and self._look(row.get("s")).struck
            for cell in row.iterfind("c"):
                reference = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(reference) - 1 if reference else column + 1
                look = self._look(cell.get("s"))
                # Programs differ on whether a cell with no style takes that of its row or column.
                if not int(cell.get("s", 0)) and (row_is_struck or any(column in c for c in struck_columns)):
                    look = look._replace(doubt="its row or column is formatted as struck through")
                if len(cell) and ((content := self._content(cell, look)).text or content.struck):
                    if column in cells:
                        raise ValueError(f"cell {reference}{number} is given twice")
                    cells[column] = content
            if cells:
                yield Line(number, cells, row.get("hidden") in _TRUE or float(row.get("ht", 1)) == 0)
            row.clear()

    def _content(self, cell: Element, look: Look) -> Content:
        kind, value = cell.get("t", "n"), cell.findtext("v")
        runs: _Runs
        if kind == "inlineStr":
            runs = _runs(cell.find("is"))
        elif not value:
            formula = cell.findtext("f")
            is_blank = formula is None or (kind == "str" and value is not None)  # a result may be empty text
            return Content("") if is_blank else grid.uncalculated_content(formula or "")
        elif kind == "e":
            return grid.error_content(value)
        elif kind in ("s", "str"):
            runs = self._strings[int(value)] if kind == "s" else [(unescape(value), None)]
        elif kind == "b":
            return grid.typed_content(value in _TRUE, look)
        elif kind == "d":
            date = from_ISO8601(value)
            return grid.error_content(value) if date is None else grid.typed_content(date, look)
        elif look.number_format in self._dates:
            return dated_content(float(value), look, self._epoch)
        else:
            return grid.typed_content(int(value) if value.lstrip("-").isdigit() else float(value), look)
        return grid.text_content([(text, font or look) for text, font in runs], look)


def dated_content(days: float, look: Look, epoch: datetime.datetime) -> Content:
    """Of a number that Excel formats as a date, a time or a duration."""
    try:
        return grid.typed_content(from_excel(days, epoch, is_timedelta_format(look.number_format)), look)
    except (OverflowError, ValueError):
        return grid.error_content("#VALUE!")


def _looks(styles: Element) -> Iterator[Look]:
    fonts = dict(enumerate(map(_font, styles.iterfind("fonts//font"))))
    formats = {
        int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in styles.iterfind("numFmts/numFmt")
    }
    crossed = {
        number
        for number, border in enumerate(styles.iterfind("borders/border"))
        if attributes(border.find("diagonal")).get("style", "none") != "none"
        and (border.get("diagonalUp") in _TRUE or border.get("diagonalDown") in _TRUE)
    }
    for style in styles.iterfind("cellXfs//xf"):
        number = int(style.get("numFmtId", 0))
        yield fonts.get(int(style.get("fontId", 0)), Look())._replace(
            doubt=grid.CROSSED if int(style.get("borderId", 0)) in crossed else "",
            number_format=formats.get(number) or BUILTIN_FORMATS.get(number, "General"),
        )


def _font(font: Element) -> Look:
    return Look(_strikes(font), attributes(font.find("vertAlign")).get("val") == "superscript")


def _strikes(element: Element) -> bool:
    return any(strike.get("val", "1") not in ("0", "false") for strike in element.iter("strike"))


def _runs(text: Element | None) -> _Runs:
    """Without the phonetic guides that Japanese text has."""
    runs: _Runs = []
    for part in () if text is None else text:
        if part.tag == "t":
            runs.append((unescape(part.text or ""), None))
        elif part.tag == "r":
            font = part.find("rPr")
            runs.append((unescape(part.findtext("t", "")), None if font is None else _font(font)))
    return runs


def _area(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return Area(range(top or 1, (bottom or _LAST_ROW) + 1), range((left or 1) - 1, right or _LAST_COLUMN))


def _read_drawing(anchor: Element, sheet: Grid) -> None:
    top, left = int(anchor.findtext(".//from/row", "0")) + 1, int(anchor.findtext(".//from/col", "0"))
    bottom, right = int(anchor.findtext(".//to/row", top - 1)) + 1, int(anchor.findtext(".//to/col", left))
    text = "\n".join("".join(run.text or "" for run in line.iter("t")) for line in anchor.iter("p")).strip()
    name = attributes(anchor.find(".//cNvPr")).get("name") or "drawing"
    sheet.asides.append(Aside(Kind.COMMENT if text else Kind.PICTURE, text or name, top, left))
    shapes = {shape.get("prst") for shape in anchor.iter("prstGeom")}
    if shapes & {"line", "straightConnector1", "mathMultiply"} or anchor.find(".//contentPart") is not None:
        sheet.doubts.append((Area(range(top, bottom + 1), range(left, right + 1)), grid.DRAWN_OVER))
