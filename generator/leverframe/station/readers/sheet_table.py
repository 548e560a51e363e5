"""A control table in CSV or xlsx, one row to a route."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from pathlib import Path

from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.files.rows import Row, letters
from leverframe.common.files.sheet_names import KnownNames
from leverframe.common.files.sheets import Sheet, headings, is_remark, open_sheet
from leverframe.common.results import Source
from leverframe.station.design.layout import Layout, Lie
from leverframe.station.design.names import RouteName
from leverframe.station.design.table import Route
from leverframe.station.readers.cells import PLACEHOLDERS, Cell, pieces, unquoted
from leverframe.station.readers.layout_draft import end_named
from leverframe.station.readers.table_draft import (
    CLASSES,
    COLUMNS,
    LIE_COLUMNS,
    LIST_COLUMNS,
    RouteDraft,
    Vocabulary,
    routes_of,
)

#: Each column of points may also come as two, one for each lie.
_BY_LIE = {f"{column} {lie}": (column, lie) for column in LIE_COLUMNS for lie in Lie}
_HEADINGS: dict[str, Iterable[str]] = {
    **{column: [column.removesuffix("s")] for column in (*COLUMNS, "class")},
    **{name: [f"{lie} {column}", f"{column} {lie[0]}"] for name, (column, lie) in _BY_LIE.items()},
    "route": ["route name", "route id"],
    "entry": ["entry signal"],
    "exit": ["exit signal"],
    "conflicts": ["conflict", "conflicting routes"],
}


def read_sheet_table(path: Path, layout: Layout, problems: Problems) -> tuple[dict[RouteName, Route], Source]:
    known = [*layout.sections, *layout.points, *layout.signals]
    with open_sheet(
        path, problems, headings(_HEADINGS), ("route", "entry", "exit", "sections"), known=known
    ) as sheet:
        rows = list(sheet.rows)
    _check_columns(sheet, rows, problems)
    groups = _rows_of_each_route(sheet, rows, problems)
    if not groups:
        problems.error(
            sheet.header.place(),
            "empty-table",
            "The table has headings but no routes.",
            "Add the rows, or remove `routes` from the station file to have them derived.",
        )
    names = _route_names(sheet, groups, problems)
    vocabulary = Vocabulary(layout, names, problems)
    drafts = [_draft(name, group, sheet, vocabulary) for name, group in zip(names, groups, strict=True)]
    return routes_of(drafts, layout, problems), sheet.source


def _check_columns(sheet: Sheet, rows: list[Row], problems: Problems) -> None:
    header, columns = sheet.header, sheet.columns
    for needed in ("points", "conflicts"):
        if not any(column.startswith(needed) for column in columns):
            message = f"The header has no column {shown(needed)}."
            problems.error(header.place(), "missing-column", message, "Add it, even if it stays blank.")
    first_use = {position: row for row in reversed(rows) for position, text in enumerate(row.cells) if text}
    last = max(position for position, heading in enumerate(header.cells) if heading)
    for position in sorted(first_use.keys() - set(columns.values())):
        heading = header.text(position)
        if guess := did_you_mean(heading, _HEADINGS.keys() - columns.keys()):
            problems.error(
                header.place(position), "unknown-column", f"No column is called {shown(heading)}.", guess
            )
        elif sheet.delimiter and position > last:
            problems.error(
                first_use[position].place(position),
                "unknown-column",
                "The row has more cells than the header.",
                f"Put quotation marks round a cell with {shown(sheet.delimiter)} in it, or add a heading.",
            )
        elif not is_remark(heading):
            problems.warning(
                header.place(position),
                "unknown-column",
                f"Column {shown(heading) if heading else letters(position)} was not read.",
                f"If it is not a remark, head it with one of {listed(map(shown, COLUMNS), 'or')}.",
            )


def _rows_of_each_route(sheet: Sheet, rows: list[Row], problems: Problems) -> list[list[Row]]:
    """A route goes on in the next row if its name's cell is merged with that row's."""
    groups: list[list[Row]] = []
    route = sheet.columns["route"]
    for row in rows:
        filled = [position for position in sheet.columns.values() if row.text(position)]
        if route in row.continued and groups:
            groups[-1].append(row)
        elif filled == [route]:
            message = f"The row holds only {shown(row.text(route))}, so it was read as a remark, not a route."
            problems.warning(row.place(route), "row-skipped", message, "If it is a route, fill it in.")
        elif filled:
            groups.append([row])
    return groups


def _route_names(sheet: Sheet, groups: list[list[Row]], problems: Problems) -> list[str]:
    """Where a spreadsheet made a number or date of a name, its spelling in `conflicts` is the clue."""
    route, conflicts = sheet.columns["route"], sheet.columns.get("conflicts")
    firsts = [group[0] for group in groups]
    texts = {row.text(route) for row in firsts}
    lists = [row.text(conflicts) for group in groups for row in group if conflicts not in row.typed]
    mentioned = {word for text in lists for piece in pieces(text) for word in (piece, *piece.split())}
    clues = KnownNames(sorted(mentioned - texts))
    names = []
    for row in firsts:
        text, typed = row.text(route), row.typed.get(route)
        is_date = isinstance(typed, datetime.date | datetime.time | datetime.timedelta)
        meant = clues.meant(text, typed) if not clues.spelled(text) else []
        if is_date and not meant:
            signals = "-".join(row.text(sheet.columns[column]) for column in ("entry", "exit"))
            meant = KnownNames([signals]).meant(text, typed)
        fix = "Format the column as text, and type the name again."
        if len(meant) == 1:
            message = f"{shown(text)} was read as {shown(meant[0])}, which a spreadsheet turns into that."
            problems.note(row.place(route), "name-recovered", message, fix)
        elif is_date:
            problems.error(
                row.place(route), "ambiguous-name", f"The route's name is a date or time, {text}.", fix
            )
        names.append(meant[0] if len(meant) == 1 else unquoted(text) or text)
    return names


def _draft(name: str, rows: list[Row], sheet: Sheet, vocabulary: Vocabulary) -> RouteDraft:
    problems = vocabulary.problems
    draft = RouteDraft(name, rows[0].place())
    for heading, position in sheet.columns.items():
        column, lie = _BY_LIE.get(heading, (heading, None))
        filled = [
            row for row in rows if row.text(position) and (row is rows[0] or position not in row.continued)
        ]
        cells = [
            Cell(r.text(position), r.typed.get(position), r.place(position), column, vocabulary)
            for r in filled
        ]
        if cells and column not in draft.lies:
            draft.places[column] = cells[0].place
        draft.places.setdefault(column, rows[0].place(position))
        for cell in cells:
            if column in LIST_COLUMNS:
                draft.add(column, cell.names(), cell.place)
            elif column in LIE_COLUMNS:
                for point, its_lie in [(point, lie) for point in cell.names()] if lie else cell.lies():
                    draft.add_lie(column, point, its_lie, cell.place, problems)
            elif cell.text != cells[0].text:
                message = f"Route {shown(name)} has a second `{column}`."
                problems.error(cell.place, "bad-value", message, "Give each route its own name.")
            else:
                _set_single(draft, cell)
        if column in ("entry", "exit") and not cells:
            message = f"The row has no `{column}`."
            problems.error(draft.places[column], "bad-value", message, "Fill it in, even if it is as above.")
    return draft


def _set_single(draft: RouteDraft, cell: Cell) -> None:
    word = cell.text.casefold()
    if cell.column == "entry":
        draft.entry = cell.name()
    elif cell.column == "exit":
        draft.exit = end_named(word) or cell.name()
    elif cell.column == "class" and word in CLASSES:
        draft.route_class = CLASSES[word]
    elif cell.column == "class" and word not in PLACEHOLDERS:
        message = f"{shown(cell.text)} is no class of route."
        cell.vocabulary.problems.error(
            cell.place, "bad-value", message, "Write `main`, `shunt` or `call-on`."
        )
