"""An OpenDocument spreadsheet. odfpy is not used: it goes on with half a document if the XML is damaged."""

from __future__ import annotations

import datetime
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import coordinate_to_tuple

from leverframe.common.files.books import grid
from leverframe.common.files.books.grid import Area, Aside, Budget, Content, Grid, Line, Look
from leverframe.common.files.books.parts import attributes, tree
from leverframe.common.files.leftovers import Kind

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_ADDRESS = re.compile(r"\.\$?([A-Z]+)\$?([0-9]+)(?::(?:\$?'(?:[^']|'')*'|[^. ]*)\.\$?([A-Z]+)\$?([0-9]+))?")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}
_NUMBERS = ("float", "percentage", "currency")


def is_ods(archive: zipfile.ZipFile) -> bool:
    return "content.xml" in archive.namelist()


def ods_grids(archive: zipfile.ZipFile, budget: Budget) -> list[Grid]:
    roots = [tree(archive, name) for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    styles = _Styles(roots)
    return [_Table(table, styles, budget).grid for table in roots[-1].iterfind("body/spreadsheet/table")]


class _Styles:
    def __init__(self, roots: list[Element]) -> None:
        self._styles = {attributes(each).get("name"): each for root in roots for each in root.iter("style")}
        self._shown_as = {attributes(each).get("display-name"): name for name, each in self._styles.items()}
        self._known: dict[tuple[str | None, Look], Look] = {}

    def properties(self, name: str | None) -> dict[str, str]:
        """With those that it inherits."""
        found: dict[str, str] = {}
        seen = set()
        while name and name not in seen and (style := self._styles.get(name)) is not None:
            seen.add(name)
            found = {key: value for part in style for key, value in attributes(part).items()} | found
            name = attributes(style).get("parent-style-name")
        return found

    def strikes(self, name: str | None) -> bool:
        name = name if name in self._styles else name and self._shown_as.get(name)
        return _is_struck(self.properties(name), False)

    def look(self, name: str | None, around: Look) -> Look:
        if (name, around) not in self._known:
            found, doubt = self.properties(name), ""
            if any(found.get(side, "none") != "none" for side in ("diagonal-bl-tr", "diagonal-tl-br")):
                doubt = grid.CROSSED
            rules = self._styles.get(name, Element("none")).iterfind("map")
            if any(self.strikes(attributes(rule).get("apply-style-name")) for rule in rules):
                doubt = grid.CONDITIONAL
            raised = bool(re.match("super|[1-9]", found.get("text-position", "")))
            self._known[name, around] = Look(_is_struck(found, around.struck), raised, doubt)
        return self._known[name, around]


def _is_struck(properties: dict[str, str], otherwise: bool) -> bool:
    line = properties.get("text-line-through-style") or properties.get("text-line-through-type")
    return otherwise if line is None else line != "none"


class _Table:
    def __init__(self, table: Element, styles: _Styles, budget: Budget) -> None:
        self._styles, self._budget = styles, budget
        about = attributes(table)
        lines: list[Line] = []
        self.grid = Grid(
            about.get("name", ""), styles.properties(about.get("style-name")).get("display") == "false", lines
        )
        self._column_styles: list[tuple[range, str | None]] = []
        column, number = 0, 1
        for about in map(attributes, _members(table, "table-column")):
            columns = range(column, column := column + int(about.get("number-columns-repeated", 1)))
            self._column_styles.append((columns, about.get("default-cell-style-name")))
            if about.get("visibility", "visible") != "visible":
                self.grid.hidden_columns.append(columns)
        for row in _members(table, "table-row"):
            about = attributes(row)
            numbers = range(number, number := number + int(about.get("number-rows-repeated", 1)))
            if cells := self._cells(row, numbers.start, about.get("default-cell-style-name")):
                budget.spend(len(cells) * len(numbers))
                lines += [
                    Line(each, cells, about.get("visibility", "visible") != "visible") for each in numbers
                ]
        for shape in table.iterfind("shapes/*"):
            self._read_drawing(shape, None, 0)
        for rules in table.iter("conditional-format"):
            if any(styles.strikes(attributes(rule).get("apply-style-name")) for rule in rules):
                for left, top, right, bottom in _ADDRESS.findall(attributes(rules)["target-range-address"]):
                    area = _area(
                        *coordinate_to_tuple(left + top), *coordinate_to_tuple(right + bottom or left + top)
                    )
                    self.grid.doubts.append((area, grid.CONDITIONAL))

    def _cells(self, row: Element, number: int, row_style: str | None) -> dict[int, Content]:
        cells, column = {}, 0
        for cell in row:
            about = attributes(cell)
            columns = range(column, column := column + int(about.get("number-columns-repeated", 1)))
            down, across = (int(about.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
            if down * across > 1:
                self.grid.merges.append(
                    _area(number, columns.start + 1, number + down - 1, columns.start + across)
                )
            for part in cell:
                if part.tag != "p":
                    self._read_drawing(part, number, columns.start)
            if cell.find("p") is None and "value-type" not in about and "formula" not in about:
                continue
            self._budget.spend(len(columns))
            for each in columns:
                style = about.get("style-name") or row_style
                style = style or next((name for some, name in self._column_styles if each in some), None)
                content = self._content(cell, about, self._styles.look(style, Look()))
                if content.text or content.struck:
                    cells[each] = content
        return cells

    def _content(self, cell: Element, about: dict[str, str], look: Look) -> Content:
        runs = [run for line in cell.iterfind("p") for run in (*self._runs(line, look), ("\n", Look()))]
        text = grid.text_content(runs or [(about.get("string-value", ""), look)], look)
        kind = about.get("value-type")
        if kind == "error" or ("formula" in about and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", text.text)):
            return grid.error_content(text.text)
        if kind in _NUMBERS and "value" in about:
            number = grid.typed_content(float(about["value"]), look)
            return number._replace(text=text.text) if text.text else number
        if kind == "date":
            return grid.typed_content(datetime.datetime.fromisoformat(about["date-value"]), look)
        if kind == "time":
            return grid.typed_content(_time(about["time-value"]), look)
        if kind == "boolean":
            return grid.typed_content(about["boolean-value"] == "true", look)
        if "formula" in about and not runs and "string-value" not in about:
            return grid.uncalculated_content(about["formula"].partition("=")[2])
        return text

    def _runs(self, element: Element, look: Look) -> Iterator[tuple[str, Look]]:
        if element.text:
            yield element.text, look
        for part in element:
            if part.tag in _SPACES:
                yield _SPACES[part.tag] * min(int(attributes(part).get("c", 1)), 100), look
            elif part.tag != "ruby-text":
                yield from self._runs(part, self._styles.look(attributes(part).get("style-name"), look))
            if part.tail:
                yield part.tail, look

    def _read_drawing(self, part: Element, row: int | None, column: int) -> None:
        about = attributes(part)
        text = "\n".join("".join(line.itertext()) for line in part.iter("p")).strip()
        kind = Kind.COMMENT if text else Kind.PICTURE
        self.grid.asides.append(Aside(kind, text or about.get("name") or part.tag, row, column))
        if row and part.tag == "line":
            end = _ADDRESS.search(about.get("end-cell-address", ""))
            corner = coordinate_to_tuple(end[1] + end[2]) if end else (row, column + 1)
            self.grid.doubts.append((_area(row, column + 1, *corner), grid.DRAWN_OVER))


def _members(table: Element, tag: str) -> Iterator[Element]:
    """Its rows or its columns, which may stand in groups."""
    for part in table:
        if part.tag == tag:
            yield part
        elif part.tag.startswith("table-") and part.tag.endswith(("s", "-group")):
            yield from _members(part, tag)


def _area(top: int, left: int, bottom: int, right: int) -> Area:
    """All four count from 1."""
    return Area(range(top, bottom + 1), range(left - 1, right))


def _time(text: str) -> datetime.time | datetime.timedelta:
    if not (parts := _DURATION.fullmatch(text)):
        raise ValueError(f"{text} is no time")
    days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
    time = datetime.timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if parts[1] else 1)
    return (datetime.datetime.min + time).time() if time.days == 0 else time
