"""Sorts the rows under a header into routes and asides, and finds each route's name."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from leverframe.common.files.leftovers import Kind, Leftovers
from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheet_names import KnownNames, narrow
from leverframe.common.files.sheets import Block
from leverframe.station.readers.sheet.clues import Clues
from leverframe.station.readers.sheet.notation import (
    DITTO,
    LIE_WORDS,
    MARK,
    SEPARATOR,
    ordinary,
    pieces,
    unquoted,
)

KEY_COLUMNS = ("route", "entry", "exit")


@dataclass
class Group:
    """The rows of one route."""

    block: Block
    rows: list[Row]
    name: str = ""
    #: The footnote's mark that its name has.
    mark: str = ""

    def text(self, column: str) -> str:
        return self.rows[0].text(self.block.columns.get(column))


@dataclass
class Part:
    """A block's routes."""

    block: Block
    groups: list[Group] = field(default_factory=list)

    @property
    def is_sequel(self) -> bool:
        """Whether it only adds columns to the routes of other blocks, as a matrix of conflicts does."""
        return not self.block.columns.keys() >= {*KEY_COLUMNS}

    @property
    def rows(self) -> list[Row]:
        return [row for group in self.groups for row in group.rows]


def part_of(block: Block, clues: Clues, leftovers: Leftovers, problems: Problems) -> Part:
    """A route goes on in the next row if its name is merged with that row's, or if the row starts blank."""
    part, keys = Part(block), [block.columns[column] for column in KEY_COLUMNS if column in block.columns]
    route, rows = keys[0], list(block.rows)
    if len(block.columns) == len(keys) and not any(clues.tally(*row.cells).names for row in rows):
        keys = []  # some other table, with a name, a from and a to
    first_blank = None
    for row in rows:
        last = part.groups[-1].rows[-1] if part.groups else None
        if not keys or (
            _is_aside(row, block, clues, is_apart=bool(last and not row.follows(last)))
            and not (part.is_sequel and row.text(route) in clues.names)
        ):
            leftovers.add_row(Kind.ROW, row)
            continue
        _resolve_dittos(row, last, block, clues, problems)
        is_merged = route in row.continued and row.text(route)
        if last and is_merged and row.text(route) == part.groups[-1].text("route"):
            part.groups[-1].rows.append(row)
        elif last and row.follows(last) and not any(row.text(n) or n in row.struck for n in keys):
            part.groups[-1].rows.append(row)
            message = "A row with no name, entry or exit, such as this, was read as more of the route above."
            first_blank = first_blank or row
            problems.note(first_blank.place(), "row-continued", message)
        else:
            part.groups.append(Group(block, [row]))
    if not part.is_sequel:
        clues.learn("route", (group.text("route") for group in part.groups))
    elif not any(group.text("route") in clues.names for group in part.groups) and len(block.columns) == 1:
        for row in part.rows:
            leftovers.add_row(Kind.ROW, row)
        part.groups.clear()
    if not part.groups:
        block.unread.clear()
    return part


def _is_aside(row: Row, block: Block, clues: Clues, *, is_apart: bool) -> bool:
    """A subtitle, a footnote or a signature. An entry is short, so a row with a misspelt one is no aside."""
    filled, route = row.filled, block.columns["route"]
    stacks, names = block.header.stacks, block.header.names
    read = [n for n in filled if n < len(names) and (names[n] or (stacks[n] and len(row.text(n)) < 3))]
    if route in row.continued:
        return False
    if read in ([], [route]):
        return True
    if len(filled) <= 2 and MARK.match(row.text(filled[0])):
        return not clues.tally(row.text(filled[-1])).is_all_names
    if any(clues.tally(text).is_all_names for text in row.cells) or clues.is_row(row.cells):
        return False
    lacks_key = not all(row.text(block.columns.get(column)) for column in KEY_COLUMNS)
    first = row.text(filled[0])
    is_prose = bool(re.fullmatch(r"[^\W\d]+(?: [^\W\d]+)+", first)) or narrow(first).casefold() in LIE_WORDS
    has_codes = all(re.fullmatch(r"\S*[0-9]\S*", row.text(block.columns.get(end))) for end in KEY_COLUMNS[1:])
    if is_apart and is_prose and not has_codes:  # a signature, or a key
        return True
    return any(text.endswith(":") or (lacks_key and " " in text) for text in row.cells)


def _resolve_dittos(row: Row, above: Row | None, block: Block, clues: Clues, problems: Problems) -> None:
    for position, text in enumerate(row.cells):
        if not text or not DITTO.fullmatch(text) or text in clues.names or position == block.columns["route"]:
            continue
        if (
            above
            and row.follows(above)
            and not above.hidden
            and position not in above.struck
            and above.text(position)
        ):
            row.cells[position] = above.text(position)
            if position in above.typed:
                row.typed = {**row.typed, position: above.typed[position]}
        elif position in block.columns.values():
            message = (
                f"{shown(text)} repeats the cell above, which is blank, hidden, struck through or no route's."
            )
            problems.error(row.place(position), "bad-value", message, "Write the entries out.")
            row.cells[position] = ""


def name_routes(groups: list[Group], problems: Problems) -> None:
    """Where a spreadsheet made a number or date of a name, its spelling in `conflicts` is the clue."""
    mentioned = mentions(groups)
    clues = KnownNames(sorted(mentioned - {group.text("route") for group in groups}))
    for group in groups:
        row, route = group.rows[0], group.block.columns["route"]
        text, typed = row.text(route), row.typed.get(route)
        is_date = isinstance(typed, datetime.date | datetime.time | datetime.timedelta)
        meant = clues.meant(text, typed) if not clues.spelled(text) else []
        if is_date and not meant:
            meant = KnownNames([f"{group.text('entry')}-{group.text('exit')}"]).meant(text, typed)
        fix = "Format the column as text, and type the name again."
        if len(meant) == 1:
            message = f"{shown(text)} was read as {shown(meant[0])}, which a spreadsheet turns into that."
            problems.note(row.place(route), "name-recovered", message, fix)
        elif is_date:
            problems.error(
                row.place(route), "ambiguous-name", f"The route's name is a date or time, {text}.", fix
            )
        group.name = meant[0] if len(meant) == 1 else unquoted(text) or text
        mark = MARK.search(text, 1)
        if mark and text not in mentioned and (bare := text.replace(mark[0], "").strip()) in clues.names:
            group.name, group.mark = bare, mark[0]


def mentions(groups: Iterable[Group]) -> set[str]:
    """The words of the column `conflicts`."""
    texts = set()
    for group in groups:
        conflicts = group.block.columns.get("conflicts")
        texts |= {row.text(conflicts) for row in group.rows if conflicts not in row.typed}
    parts = {part for text in texts for part in (*pieces(text), *SEPARATOR.split(ordinary(text)))}
    return {word for part in parts for word in (part.strip(), *part.split())} - {""}
