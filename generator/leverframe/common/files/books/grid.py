"""A sheet as any kind of workbook stores it, and the one way in which that becomes rows."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from leverframe.common.files.leftovers import Kind, Leftovers
from leverframe.common.files.problems import shown
from leverframe.common.files.rows import Page, Row, Typed, clean, letters
from leverframe.common.findings import Place

#: The reasons for which a cell may be shown as deleted.
CONDITIONAL = "a conditional format strikes it through"
DRAWN_OVER = "a line is drawn over it"
CROSSED = "a diagonal border crosses it"

_RAISED = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
_LITERAL = r'(?:"[^"]*"|\\.|[-+()/: ])*'
_FORMAT = re.compile(
    rf"(?P<before>{_LITERAL})(?P<value>@|General|(?P<grouped>#,##)?(?P<whole>0{{1,30}})"
    rf"(?:\.(?P<fraction>0{{1,30}}))?)?(?P<after>{_LITERAL})",
    re.IGNORECASE,
)


class TooLarge(Exception):
    pass


@dataclass
class Budget:
    """The cells that may still be made. A few bytes can stand for millions."""

    left: int

    def spend(self, cells: int) -> None:
        self.left -= cells
        if self.left < 0:
            raise TooLarge


class Look(NamedTuple):
    """What a font or a cell's style does to the meaning of the text."""

    struck: bool = False
    raised: bool = False
    doubt: str = ""
    number_format: str = "General"


class Content(NamedTuple):
    text: str
    typed: Typed | None = None
    #: What is struck through, and so is not in `text`.
    struck: str = ""
    #: Why the cell has no usable value.
    fault: str = ""
    doubt: str = ""


class Line(NamedTuple):
    number: int
    #: Only the cells that hold something.
    cells: dict[int, Content]
    hidden: bool = False


class Area(NamedTuple):
    #: Counted from 1.
    rows: range
    #: Counted from 0.
    columns: range


class Aside(NamedTuple):
    """A comment, a text box or the like."""

    kind: Kind
    text: str
    row: int | None = None
    column: int = 0


@dataclass
class Grid:
    title: str
    hidden: bool
    lines: Iterable[Line] = ()
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[Area] = field(default_factory=list)
    doubts: list[tuple[Area, str]] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)


def text_content(runs: Iterable[tuple[str, Look]], look: Look) -> Content:
    """Raised text is a footnote's mark, which must not run into the name before it."""
    kept, struck = [], []
    for text, font in runs:
        if font.struck:
            struck.append(text)
            kept.append(" " if text != text.strip() else "")
        elif font.raised and kept and text.strip():
            kept.append(text.translate(_RAISED) if text.strip("0123456789() ") == "" else f"^{text}")
        else:
            kept.append(text)
    text = clean("".join(kept).encode(errors="replace").decode())
    content = Content(text, struck=" ".join(" ".join(struck).split()), doubt=look.doubt)
    return _formatted(content, look.number_format) if text else content


def typed_content(value: Typed, look: Look) -> Content:
    """A date is shown in ISO 8601."""
    if isinstance(value, bool):
        content = Content(str(value).upper(), value, doubt=look.doubt)
    elif isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        content = Content(str(value), value, doubt=look.doubt)
    else:
        content = _formatted(Content(format(value, ".15g"), value, doubt=look.doubt), look.number_format)
    return Content("", struck=content.text) if look.struck else content


def error_content(text: str) -> Content:
    return Content(text, fault=f"the error {shown(text)}")


def uncalculated_content(formula: str) -> Content:
    return Content(f"={formula}", fault="a formula that was never calculated")


def _formatted(content: Content, number_format: str) -> Content:
    """With the zeros, commas and brackets that the format shows, unless it would round the number."""
    if number_format in ("General", "@"):
        return content
    value, parts = content.typed, _format_parts(number_format)
    if isinstance(value, int | float):
        which = 1 if value < 0 and parts[1:] else 2 if value == 0 and parts[2:] else 0
    else:
        which = 3 if parts[3:] else len(parts) - 1
    part = parts[which]
    if part is None or (value is None and which != 3 and part["value"] != "@"):
        return content
    before, after = (re.sub(r'"|\\(.)', r"\1", part[side]) for side in ("before", "after"))
    if not part["value"]:
        return content._replace(doubt="its number format shows something else") if value != 0 else content
    text = content.text
    if isinstance(value, int | float):
        number, places = abs(value) if which == 1 else value, len(part["fraction"] or "")
        text = format(number, ".15g")
        if part["whole"] and round(number, places) == number:
            width = len(part["whole"]) + places + bool(places)
            text = format(number, f"0{width}{',' if part['grouped'] else ''}.{places}f")
    return content._replace(text=f"{before}{text}{after}".strip())


@lru_cache(maxsize=256)
def _format_parts(number_format: str) -> list[re.Match[str] | None]:
    """Those for positive numbers, negative ones, zero and text, without their colours and padding."""
    bare = re.sub(r'("[^"]*"|\\.)|\[[A-Za-z]+[0-9]*\]|[_*].', lambda match: match[1] or "", number_format)
    return [_FORMAT.fullmatch(part) for part in bare.split(";")]


def page_of(grid: Grid, place: Place, leftovers: Leftovers, budget: Budget) -> Page:
    return Page(_rows(grid, place, leftovers, budget), grid.title, grid.hidden, grid.hidden_columns)


def _rows(grid: Grid, place: Place, leftovers: Leftovers, budget: Budget) -> Iterator[Row]:
    """A cell that is merged downwards is repeated in each of its rows."""
    for kind, text, number, column in grid.asides:
        cell = f"{letters(column)}{number}" if number else None
        leftovers.add(kind, replace(place, line=number, cell=cell), text.strip())
    coming = sorted(grid.merges, key=lambda area: area.rows.start, reverse=True)
    doubts = sorted(grid.doubts, key=lambda doubt: doubt[0].rows.start, reverse=True)
    merged: list[tuple[Area, Content | None]] = []
    in_doubt: list[tuple[Area, str]] = []
    for number, cells, hidden in grid.lines:
        row = Row(place.file, number, [], hidden=hidden, sheet=place.sheet)
        while coming and coming[-1].rows.start <= number:
            area = coming.pop()
            merged.append((area, cells.get(area.columns.start) if area.rows.start == number else None))
        while doubts and doubts[-1][0].rows.start <= number:
            in_doubt.append(doubts.pop())
        merged = [each for each in merged if number in each[0].rows]
        in_doubt = [each for each in in_doubt if number in each[0].rows]
        own = _uncovered(row, cells, [area for area, _ in merged], leftovers)
        for column, content in own.items():
            if content.struck:
                leftovers.add(Kind.STRUCK, row.place(column), content.struck)
        above = {area.columns.start: top for area, top in merged if top and area.rows.start < number}
        if any(content.text for content in own.values()):
            row.continued = tuple(area.columns.start for area, _ in merged if area.rows.start < number)
            row.spans = {area.columns.start: area.columns[-1] for area, _ in merged if area.columns[1:]}
            _fill(row, own | above, in_doubt)
            budget.spend(len(row.cells))
            yield row


def _uncovered(
    row: Row, cells: dict[int, Content], merges: list[Area], leftovers: Leftovers
) -> dict[int, Content]:
    """Some programs keep what was in a cell before it was merged, although it cannot be seen."""
    if not merges:
        return cells
    own = {}
    for column, content in cells.items():
        if any(column in c and (row.number, column) != (r.start, c.start) for r, c in merges):
            leftovers.add(Kind.COVERED, row.place(column), content.text or content.struck)
        else:
            own[column] = content
    return own


def _fill(row: Row, cells: dict[int, Content], in_doubt: list[tuple[Area, str]]) -> None:
    row.cells = [""] * (max(cells) + 1)
    for column, content in cells.items():
        row.cells[column] = content.text
    row.typed = {column: content.typed for column, content in cells.items() if content.typed is not None}
    row.faults = {column: content.fault for column, content in cells.items() if content.fault}
    row.struck = tuple(column for column, content in cells.items() if content.struck)
    row.doubts = {
        column: content.doubt for column, content in cells.items() if content.doubt and content.text
    }
    for area, why in in_doubt:
        row.doubts |= {column: why for column in cells if column in area.columns and row.cells[column]}
