"""A control table as the rows of a sheet."""

from __future__ import annotations

from leverframe.station.design.layout import Layout
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route
from leverframe.station.readers.sheet.headings import TIME_COLUMNS
from leverframe.station.readers.sheet.notation import NO_ENTRIES, PLACEHOLDERS, quoted
from leverframe.station.writers.entries import MAIN_COLUMNS, Entry, entries_of

#: The column in which each kind of conditional entry is written.
_CONDITIONAL = {"flank sections": "sections", "flank points": "points", "conflicts": "conflicts"}


def table_rows(station: Station) -> list[list[str]]:
    """The header first. An optional column that no route uses is left out."""
    rows = [_cells(route, station.layout) for route in station.routes.values()]
    columns = [
        column
        for column in next(iter(rows), ("route", *MAIN_COLUMNS))
        if column in ("route", *MAIN_COLUMNS) or any(row[column] for row in rows)
    ]
    return [columns, *([row[column] or "main" * (column == "class") for column in columns] for row in rows)]


def _cells(route: Route, layout: Layout) -> dict[str, str]:
    cells = {"route": quoted(route.name, in_list=False)}
    for column, entry in entries_of(route).items():
        conditional = [
            f"{term} when {' and '.join(_terms(each.when, True))}"
            for each in route.conditional
            if column in _CONDITIONAL
            for term in _terms(getattr(each, _CONDITIONAL[column]), True)
        ]
        cells[column] = ", ".join([*_terms(entry, bool(conditional)), *conditional])
    if not cells["approach"]:  # a blank would mean the default
        none = PLACEHOLDERS[0]
        cells["approach"] = NO_ENTRIES if any(name.strip() == none for name in layout.sections) else none
    for column, seconds in zip(
        TIME_COLUMNS, (route.approach_release_s, route.overlap_release_s), strict=True
    ):
        cells[column] = "" if seconds is None else repr(seconds).removesuffix(".0")
    return cells


def _terms(entry: Entry, beside_condition: bool) -> list[str]:
    if isinstance(entry, str):
        return [quoted(entry, in_list=False)] if entry else []
    names = [quoted(name, in_list=True, beside_condition=beside_condition) for name in entry]
    if isinstance(entry, tuple):
        return names
    return [f"{name}:{lie[0].upper()}" for name, lie in zip(names, entry.values(), strict=True)]
