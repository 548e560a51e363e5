"""Sees that a block has the columns that a table needs, and that none of the others could change it."""

from __future__ import annotations

import re

from leverframe.common.files.headers import is_remark
from leverframe.common.files.leftovers import Kind, Leftovers
from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.files.rows import Row, letters
from leverframe.common.files.sheet_names import narrow
from leverframe.common.files.sheets import Sheet
from leverframe.common.wording import counted
from leverframe.station.design.layout import Layout
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.sheet.clues import Clues, undoes
from leverframe.station.readers.sheet.headings import (
    ALL_COLUMNS,
    BY_LIE,
    MIXED,
    OPPOSING_SIGNALS,
    column_of,
    is_about_lies,
    is_about_release,
    is_descriptive,
)
from leverframe.station.readers.sheet.matrix import Matrix
from leverframe.station.readers.sheet.notation import CLASS_WORDS, LIE_WORDS, PLACEHOLDERS, SEPARATOR
from leverframe.station.readers.sheet.options import scalar
from leverframe.station.readers.sheet.rows import Part, mentions
from leverframe.station.readers.table_draft import LIE_COLUMNS

_FIGURE = re.compile(r"[0-9][0-9.,]* ?[mм米]?|yes|no", re.IGNORECASE)
_NO = re.compile(r"no?|false|0|off|nein|non|нет|ні|否|いいえ", re.IGNORECASE)
#: The headings of columns in which a no, and a yes, change a route.
_IN_USE = re.compile(
    r"activ|enabl|valid|in (?:use|service)|used|enforc|proved|lock|aktiv|gültig|actif|действ|有效|有効",
    re.IGNORECASE,
)
_LOOSER = re.compile(
    r"permissive|call(?:ing)?.?on|shunt|\bauto|fleet|rangier|selbststell|маневр|调车", re.IGNORECASE
)


def settle_vague_columns(parts: list[Part], clues: Clues, mapped: set[str]) -> None:
    """Where a heading alone does not say enough, the cells below it do."""
    mentioned = mentions(group for part in parts for group in part.groups)
    for part in parts:
        header, columns, rows = part.block.header.row, part.block.columns, part.rows
        texts = {n: [row.text(n) for row in rows if row.text(n)] for n in header.filled}
        labels = [n for n in texts if column_of(header.text(n)) in ("~route number", "~number", "~name")]
        best = max([columns["route"], *labels], key=lambda n: len(mentioned.intersection(texts[n])))
        if (
            best != columns["route"] and "route" not in mapped and not part.is_sequel
        ):  # `conflicts` gives numbers, and not names
            part.block.unread.pop(best, None)
            part.block.unread[columns["route"]], columns["route"] = rows[0], best
        for column in columns.keys() & {"class", *MIXED} - mapped:
            said = [text for text in texts[columns[column]] if text.casefold() not in PLACEHOLDERS]
            if column == "class":
                is_other = column_of(header.text(columns[column])) != column and not _has_classes(said)
            else:
                is_other = all(_FIGURE.fullmatch(text) for text in said) and not clues.tally(*said).names
            if said and is_other:
                part.block.unread[columns.pop(column)] = rows[0]


def fed_by(part: Part, matrix: Matrix) -> set[str]:
    """The columns of the table for which a block has entries."""
    return {BY_LIE.get(column, (column,))[0] for column in part.block.columns} - {"route"} | matrix.feeds


def check_needed(
    part: Part, matrix: Matrix, given: set[str], layout: Layout, advice: str, problems: Problems
) -> None:
    """`given` holds the columns that other blocks add to this one."""
    header, columns = part.block.header.row, part.block.columns
    listing = {BY_LIE.get(column, (column,))[0] for column in columns}
    for column in sorted(listing & matrix.feeds):
        position = next(n for name, n in columns.items() if BY_LIE.get(name, (name,))[0] == column)
        first = next(n for n, each in matrix.columns.items() if each.subject[0].column == column)
        message = (
            f"Column {letters(position)} and the matrix from column {letters(first)} both hold `{column}`."
        )
        problems.error(header.place(position), "duplicate-column", message, "Remove one of them.")
    given = given | fed_by(part, matrix)
    given |= {"conflicts"} if OPPOSING_SIGNALS in given else set()
    needed = ("sections", *["points"] * bool(layout.points), "conflicts")
    if missing := [shown(column) for column in needed if column not in given and not part.is_sequel]:
        message = f"The header has no column {listed(missing, 'or')}."
        problems.error(header.place(), "missing-column", message, advice or "Add it, even if it stays blank.")


def check_unread(
    part: Part, matrix: Matrix, sheet: Sheet, clues: Clues, advice: str, problems: Problems
) -> None:
    """Those columns that stay in `block.unread` get the sheet's own warning."""
    block, header = part.block, part.block.header.row
    taken = {*block.columns.values(), *matrix.columns}
    for position in header.filled:
        heading = header.text(position)
        if not (
            position in taken
            or position in block.unread
            or block.header.names[position]
            or is_remark(heading)
        ):
            sheet.leftovers.add(
                Kind.TITLE, header.place(position), heading, grave=False
            )  # its column is blank
    for position in matrix.columns:
        block.unread.pop(position, None)
    for position in sorted(block.unread):
        heading = header.text(position)
        rows = [row for row in part.rows if row.text(position)]
        if heading and sheet.leftovers.is_ignored(heading):
            continue
        if rows and not is_remark(heading):
            fault = _fault(part, position, rows, sheet.delimiter, clues, advice)
            if not fault:
                block.unread[position] = rows[0]
                continue
            problems.error((header if heading else rows[0]).place(position), "unknown-column", *fault)
        elif rows:
            _name_remarks(rows, position, "class" in block.columns, sheet.leftovers, clues)
        del block.unread[position]


def _name_remarks(
    rows: list[Row], position: int, has_class: bool, leftovers: Leftovers, clues: Clues
) -> None:
    for row in rows:
        text = row.text(position)
        has_row = any(map(clues.is_row_in_one_cell, text.splitlines()[1:]))
        is_class = not has_class and _has_classes([text])
        if position not in row.continued:
            leftovers.add(
                Kind.REMARK, row.place(position), text, grave=has_row or is_class or clues.weakens(text)
            )


def _fault(
    part: Part, position: int, rows: list[Row], delimiter: str, clues: Clues, advice: str
) -> tuple[str, str] | None:
    """The message and the fix, for a column that could weaken or undo what was read."""
    header = part.block.header
    heading, texts = header.row.text(position), [row.text(position) for row in rows]
    if delimiter and position > header.row.filled[-1]:
        fix = f"Put quotation marks round a cell with {shown(delimiter)} in it, or add a heading."
        return "The row has more cells than the header.", fix
    guess = did_you_mean(heading, [column for column in ALL_COLUMNS if column not in part.block.columns])
    if guess and not is_descriptive(heading) and not column_of(heading):
        return f"No column is called {shown(heading)}.", guess
    said = [text for text in texts if text.casefold() not in PLACEHOLDERS]
    naming = [
        text
        for text in said
        if (tally := clues.tally(text)).is_all_names and not "".join(tally.names).isdigit()
    ]
    group = " ".join(header.stacks[position][:-1]) if position < len(header.stacks) else ""
    if undoing := next(filter(clues.weakens, said), None):
        why = f"it says {shown(undoing)}"
    elif switching := next((text for text in said if _switches(heading, text)), None):
        why = f"it says {shown(switching)} of a route"
    elif said and all(_is_lies(text) for text in said) and not is_descriptive(heading):
        why = "it gives lies of points"
    elif _has_classes(said) and "class" not in part.block.columns:
        why = "it gives classes of route"
    elif is_descriptive(heading) or column_of(heading) == "route" or not said:
        return None
    elif len(naming) * 2 >= len(said):
        why = f"it holds names, such as {shown(naming[0])}"
    elif heading in clues.names:
        why = f"it stands for a name, below {shown(group)}" if group else "it stands for a name"
    elif is_about_release(heading) or undoes(heading) or column_of(group) in ALL_COLUMNS[3:]:
        why = "its heading is about locking"
    else:
        return None
    name = shown(heading) if heading else letters(position)
    fix = "Give it a heading."
    if heading:
        fix = f"If it does not matter, say `sheet: {{ignore: [{scalar(heading)}]}}` in the station file. "
        fix += advice or "Otherwise give its meaning under `sheet: {columns: {...}}`."
    return f"Column {name} was not read, and could change the table: {why}.", fix


def _switches(heading: str, text: str) -> bool:
    """Whether a cell takes its route out of use, or lets it work with fewer checks."""
    is_no = bool(_NO.fullmatch(text))
    return bool(_IN_USE.search(heading) if is_no else _LOOSER.search(heading))


def _is_lies(text: str) -> bool:
    return all(word.casefold() in LIE_WORDS for word in _words(text))


def _words(text: str) -> list[str]:
    return SEPARATOR.sub(" ", narrow(text)).split()


def join_lies(part: Part, problems: Problems) -> None:
    """A column of points may have their lies in the next column, in the same order."""
    header, columns = part.block.header.row, part.block.columns
    for position in (columns[name] for name in LIE_COLUMNS if name in columns):
        if position + 1 not in part.block.unread or not is_about_lies(header.text(position + 1)):
            continue
        del part.block.unread[position + 1]
        for row in part.rows:
            if {row.text(n).casefold() for n in (position, position + 1)} <= {"", *PLACEHOLDERS}:
                continue
            lies = _words(row.text(position + 1))
            points = [name for name in SEPARATOR.split(narrow(row.text(position))) if name.strip()]
            points = points if len(points) == len(lies) else " ".join(points).split()
            if len(points) != len(lies):
                message = f"The row has {counted(len(points), 'point')}, and {counted(len(lies), 'lie')} beside them."
                problems.error(row.place(position + 1), "bad-value", message, "Give each point one lie.")
                continue
            row.cells[position] = ", ".join(f"{p.strip()}:{lie}" for p, lie in zip(points, lies, strict=True))
            row.typed = {column: value for column, value in row.typed.items() if column != position}


def _has_classes(texts: list[str]) -> bool:
    classes = [CLASS_WORDS.get(text.casefold()) for text in texts]
    is_spelt_out = any(
        each not in (None, RouteClass.MAIN) and len(text) > 1
        for text, each in zip(texts, classes, strict=True)
    )
    return is_spelt_out or (all(classes) and len(set(classes)) > 1)
