"""The entries of a control table, and the table without one of them or with one flipped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import RouteName
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route
from leverframe.station.readers.table_draft import COLUMNS, LIE_COLUMNS, LIST_COLUMNS
from leverframe.station.writers.entries import entries_of


@dataclass(frozen=True)
class TableEntry:
    """One name in one cell. A row's entry and exit say which route it is, so they are not among these."""

    route: RouteName
    column: str
    name: str
    #: Only for a point.
    lie: Lie | None = None
    #: Only in a conditional entry: which of the row's it is.
    index: int | None = None

    def __str__(self) -> str:
        return f"{self.column}: {self.name}" + (f" {self.lie}" if self.lie else "")


def entries_in(route: Route) -> Iterator[TableEntry]:
    cells = entries_of(route)
    for column in COLUMNS:
        if column in (*LIST_COLUMNS, *LIE_COLUMNS):
            cell: Any = cells[column]
            for name in dict.fromkeys(cell):
                yield TableEntry(route.name, column, name, cell[name] if column in LIE_COLUMNS else None)
    for index, each in enumerate(route.conditional):
        for key in ("sections", "points", "conflicts"):
            for name in dict.fromkeys(cell := getattr(each, key)):
                yield TableEntry(
                    route.name, f"conditional {key}", name, cell[name] if key == "points" else None, index
                )


def _cell(station: Station, entry: TableEntry) -> Any:
    route = station.routes[entry.route]
    if entry.index is None:
        return entries_of(route)[entry.column]
    return getattr(route.conditional[entry.index], entry.column.split()[1])


def without(station: Station, entry: TableEntry) -> Station:
    cell = _cell(station, entry)
    if isinstance(cell, Mapping):
        return _with_cell(station, entry, {name: lie for name, lie in cell.items() if name != entry.name})
    return _with_cell(station, entry, tuple(name for name in cell if name != entry.name))


def flipped(station: Station, entry: TableEntry) -> Station:
    """For a point."""
    cell = _cell(station, entry)
    return _with_cell(station, entry, {**cell, entry.name: cell[entry.name].opposite})


def _with_cell(station: Station, entry: TableEntry, cell: Any) -> Station:
    route = station.routes[entry.route]
    group, _, key = entry.column.partition(" ")
    change: dict[str, Any] = {entry.column.replace(" ", "_"): cell}
    if group in ("flank", "overlap"):
        change = {group: replace(getattr(route, group), **{key: cell})}
    elif entry.index is not None:
        entries = list(route.conditional)
        entries[entry.index] = replace(entries[entry.index], **{key: cell})
        change = {group: tuple(entries)}
    elif group == "approach":
        sections = tuple(name for name in cell if name in station.layout.sections)
        change = {group: sections, "approach_open": sections != cell}
    return replace(station, routes={**station.routes, route.name: replace(route, **change)})
