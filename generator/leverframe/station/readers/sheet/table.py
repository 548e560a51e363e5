"""Reads the table: its blocks, then the routes' names, then their entries."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from leverframe.common.files.headers import Form
from leverframe.common.files.problems import Problems, did_you_mean, shown
from leverframe.common.files.sheets import open_sheet
from leverframe.common.files.yaml_values import Value
from leverframe.common.results import Source
from leverframe.station.design.layout import Layout
from leverframe.station.design.names import RouteName
from leverframe.station.design.paths import Network
from leverframe.station.design.table import Route
from leverframe.station.readers.sheet.clues import Clues
from leverframe.station.readers.sheet.columns import check_needed, check_unread, settle_vague_columns
from leverframe.station.readers.sheet.drafting import Drafter
from leverframe.station.readers.sheet.headings import FALLBACKS, column_of
from leverframe.station.readers.sheet.matrix import Matrix, in_running_order
from leverframe.station.readers.sheet.options import Options, guess, key_of, read_options
from leverframe.station.readers.sheet.rows import KEY_COLUMNS, Part, name_routes, part_of
from leverframe.station.readers.table_draft import Vocabulary, routes_of

_WAY_OUT = "What does not matter can be listed in the station file, under `sheet: {ignore: [...]}`."
#: A guess at the columns looks at this many rows.
_SAMPLE_ROWS = 200


def read_sheet_table(path: Path, layout: Layout, key: Value) -> tuple[dict[RouteName, Route], Source]:
    """`key` is the station file's `sheet`."""
    problems, options, clues = key.problems, read_options(key), Clues(layout)
    recognise = _recogniser(options, set(clues.names))
    form = Form(
        recognise,
        KEY_COLUMNS,
        clues.is_grave,
        {f"~{column}": column for column in options.columns} | FALLBACKS,
        has_matrices=True,
        is_keyed=True,
        advise=lambda rows, header: guess(rows, header, clues, options),
        sheets=options.sheets,
        ignored=options.ignore,
        way_out=_WAY_OUT,
    )
    with open_sheet(path, problems, form, known=list(clues.names)) as sheet:
        found = [part_of(block, clues, sheet.leftovers, problems) for block in sheet.blocks]
        parts = [part for part in found if part.groups]
        if not parts:
            fix = "Add the rows, or remove `routes` from the station file to have them derived."
            problems.error(
                found[0].block.header.row.place(), "empty-table", "The table has headings but no routes.", fix
            )
        _check_mapping(options, parts)
        settle_vague_columns(parts, clues, set(options.columns))
        groups = [group for part in parts for group in part.groups]
        name_routes(groups, problems)
        vocabulary = Vocabulary(layout, [group.name for group in groups], problems)
        advice = [
            guess(part.rows[:_SAMPLE_ROWS], part.block.header, clues, options)
            if None in part.block.header.names
            else ""
            for part in parts
        ]
        clues.learn("route", (group.name for group in groups if group.name))
        matrices = [
            Matrix(part.block.header, part.rows, recognise, vocabulary, options.ignore) for part in parts
        ]
        for part, matrix, its_advice in zip(parts, matrices, advice, strict=True):
            for position in matrix.columns:
                part.block.unread.pop(position, None)
            check_needed(part, matrix, layout, its_advice, problems)
            check_unread(part, sheet, clues, its_advice, problems)
        drafter = Drafter(vocabulary, sheet.leftovers)
        for part, matrix in zip(parts, matrices, strict=True):
            for group in part.groups:
                drafter.add(group, matrix)
        routes = routes_of(drafter.finish(), layout, problems)
    problems.stop_on_errors()
    _order_sections(routes, parts, matrices, layout, problems)
    return routes, sheet.source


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
    parts: list[Part],
    matrices: list[Matrix],
    layout: Layout,
    problems: Problems,
) -> None:
    network = None
    for part, matrix in zip(parts, matrices, strict=True):
        if columns := {
            each for each in matrix.feeds & {"sections", "overlap sections"} if not matrix.is_ordered(each)
        }:
            network = network or Network(layout)
            for name in (RouteName(group.name) for group in part.groups):
                routes[name] = in_running_order(routes[name], network, columns)
            message = "The matrix gives no running order, so each route's own sections were put in that of the layout."
            problems.note(part.block.header.row.place(), "order-derived", message)
