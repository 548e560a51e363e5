"""Reads the table: its blocks, then the routes' names, then their entries."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import chain
from pathlib import Path

from leverframe.common.files.headers import Form, Header, is_remark
from leverframe.common.files.problems import Problems, did_you_mean, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheets import open_sheet
from leverframe.common.files.yaml_values import Value
from leverframe.common.results import Source
from leverframe.station.design.layout import Layout
from leverframe.station.design.names import RouteName
from leverframe.station.design.paths import Network
from leverframe.station.design.table import Route
from leverframe.station.readers.layout_draft import end_named
from leverframe.station.readers.sheet.clues import Clues, undoes
from leverframe.station.readers.sheet.columns import (
    check_needed,
    check_unread,
    fed_by,
    join_lies,
    settle_vague_columns,
)
from leverframe.station.readers.sheet.drafting import Drafter
from leverframe.station.readers.sheet.headings import ALL_COLUMNS, FALLBACKS, column_of
from leverframe.station.readers.sheet.matrix import Matrix, in_running_order
from leverframe.station.readers.sheet.notation import unquoted
from leverframe.station.readers.sheet.options import Options, guess, key_of, read_options
from leverframe.station.readers.sheet.rows import KEY_COLUMNS, Part, name_routes, part_of
from leverframe.station.readers.table_draft import RouteDraft, Vocabulary, routes_of

_WAY_OUT = "What does not matter can be listed in the station file, under `sheet: {ignore: [...]}`."
#: A guess at the columns looks at this many rows.
_SAMPLE_ROWS = 200


def read_sheet_table(path: Path, layout: Layout, key: Value) -> tuple[dict[RouteName, Route], Source]:
    """`key` is the station file's `sheet`."""
    problems, options, clues = key.problems, read_options(key), Clues(layout)
    recognise = _recogniser(options, clues.of_layout)
    found: list[Part] = []
    has_started = False

    def is_sequel(header: Header) -> bool:
        cells = header.row.cells
        is_route = recognise(cells[header.names.index("route")]) in ("route", "~route number")
        return (
            has_started
            and is_route
            and len(header.row.filled) > 1
            and layout.signals.keys().isdisjoint(chain(*header.stacks))
        )

    def is_data(row: Row) -> bool:
        """With an entry and an exit, a row is a route's, even if names in it look like headings."""
        ends = [text for text in row.cells if (unquoted(text) or text) in layout.signals or end_named(text)]
        others = set(row.cells) - clues.of_layout
        is_matrix = len(set(ends)) > 4  # a row of headings, with a column to each signal
        return len(ends) > 1 and not is_matrix and sum(recognise(text) in ALL_COLUMNS for text in others) < 2

    form = Form(
        recognise,
        KEY_COLUMNS,
        clues.is_grave,
        {f"~{column}": column for column in options.columns} | FALLBACKS,
        has_matrices=True,
        is_sequel=is_sequel,
        is_data=is_data,
        is_keyed=True,
        advise=lambda rows, header: guess(rows, header, clues, options),
        doubts_title=undoes,
        sheets=options.sheets,
        ignored=options.ignore,
        way_out=_WAY_OUT,
    )
    with open_sheet(path, problems, form, known=clues.of_layout) as sheet:
        for block in sheet.blocks:
            has_started = True
            found.append(part_of(block, clues, sheet.leftovers, problems))
        parts = [part for part in found if part.groups]
        if all(part.is_sequel for part in parts):
            fix = "Add the rows, or remove `routes` from the station file to have them derived."
            problems.error(
                found[0].block.header.row.place(), "empty-table", "The table has headings but no routes.", fix
            )
        _check_mapping(options, parts)
        settle_vague_columns(parts, clues, set(options.columns))
        for part in parts:
            join_lies(part, problems)
        groups = [group for part in parts if not part.is_sequel for group in part.groups]
        name_routes([group for part in parts for group in part.groups], problems)
        vocabulary = Vocabulary(layout, [group.name for group in groups if group.name], problems)
        matrices = [
            Matrix(part.block.header, part.rows, recognise, vocabulary, options.ignore) for part in parts
        ]
        blocks = list(zip(parts, matrices, strict=True))
        added = {column for part, matrix in blocks if part.is_sequel for column in fed_by(part, matrix)}
        for part, matrix in blocks:
            header = part.block.header
            others = (n for n in header.row.filled if not header.names[n] and n not in matrix.columns)
            is_known = all(is_remark(header.row.text(n)) for n in others)
            advice = "" if is_known else guess(part.rows[:_SAMPLE_ROWS], header, clues, options)
            check_needed(part, matrix, added, layout, advice, problems)
            check_unread(part, matrix, sheet, clues, advice, problems)
        routes = routes_of(_drafts(blocks, Drafter(vocabulary, sheet.leftovers)), layout, problems)
    problems.stop_on_errors()
    _order_sections(routes, blocks, layout, problems)
    return routes, sheet.source


def _drafts(blocks: list[tuple[Part, Matrix]], drafter: Drafter) -> list[RouteDraft]:
    for part, matrix in sorted(blocks, key=lambda block: block[0].is_sequel):
        columns = fed_by(part, matrix)
        for group in part.groups:
            (drafter.extend if part.is_sequel else drafter.add)(group, matrix, columns)
    return drafter.finish()


def _recogniser(options: Options, names: set[str]) -> Callable[[str], str | None]:
    """The user's own headings come first, and make any other for the same column a vague one."""
    given: dict[str, str | None] = dict.fromkeys(map(key_of, options.ignore))
    given |= {key_of(heading.text()): column for column, some in options.columns.items() for heading in some}

    @lru_cache(maxsize=4096)
    def recognise(heading: str) -> str | None:
        if given and key_of(heading) in given:
            return given[key_of(heading)]
        column = column_of(heading, names)
        return f"~{column}" if column in options.columns else column

    return recognise


def _check_mapping(options: Options, parts: list[Part]) -> None:
    headings = [text for part in parts for text in part.block.header.row.cells if text]
    keys = set(map(key_of, headings))
    for heading in (heading for some in options.columns.values() for heading in some):
        if parts and key_of(heading.text()) not in keys:
            fix = did_you_mean(heading.text(), headings) or "Give the heading as the table has it."
            heading.reject(
                f"is {shown(heading.text())}, but the table has no such heading", fix, "missing-column"
            )


def _order_sections(
    routes: dict[RouteName, Route],
    blocks: list[tuple[Part, Matrix]],
    layout: Layout,
    problems: Problems,
) -> None:
    network = None
    for part, matrix in blocks:
        if columns := {
            each for each in matrix.feeds & {"sections", "overlap sections"} if not matrix.is_ordered(each)
        }:
            network = network or Network(layout)
            for name in routes.keys() & {RouteName(group.name) for group in part.groups}:
                routes[name] = in_running_order(routes[name], network, columns)
            message = "The matrix gives no running order, so each route's own sections were put in that of the layout."
            problems.note(part.block.header.row.place(), "order-derived", message)
