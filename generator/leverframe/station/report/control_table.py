"""A station's part of the page: the diagram, the rows of the table, and what each row lights."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from leverframe.common.findings import Finding
from leverframe.common.remarks import errors_of
from leverframe.station.derivation.derive import DERIVED_TABLE
from leverframe.station.design.paths import Network
from leverframe.station.design.station import Station
from leverframe.station.design.table import Conditional, Route
from leverframe.station.diagram import draw_strips, outline_of
from leverframe.station.writers.entries import MAIN_COLUMNS, Entry, entries_of

_UPRIGHT_SECTIONS = 16
_UPRIGHT_COLUMNS = 8
#: For a row that is written on one line, where the place of an error does not tell its column.
_COLUMN_OF_CODE = {
    "approach-missing": "approach",
    "conflict-missing": "conflicts",
    "conflict-one-way": "conflicts",
    "path-missing": "exit",
    "point-missing": "points",
    "point-wrong": "points",
    "section-extra": "sections",
    "section-missing": "sections",
    "section-order": "sections",
}


@dataclass(frozen=True)
class Row:
    number: int
    name: str
    #: The entries of each column.
    cells: Mapping[str, Sequence[str]]
    errors: Sequence[Finding]
    faulty_columns: Sequence[str]
    #: The file, sheet and line that it was read from; empty if it was derived, or given as an object.
    source: str
    derived: bool
    #: Where in that file each column was read. An entry in any other column is a default, or derived.
    places: Mapping[str, str]

    def is_added(self, column: str) -> bool:
        return bool(self.source and self.cells[column]) and column not in (
            *self.places,
            "entry",
            "exit",
            "class",
        )


class ControlTable:
    def __init__(self, station: Station, network: Network, findings: Sequence[Finding]) -> None:
        self.unread = [finding for finding in findings if finding.names_unread_input]
        errors: dict[str, list[Finding]] = {}
        for error in errors_of(findings):
            for name in error.routes:
                errors.setdefault(name, []).append(error)
        self.strips = draw_strips(station.layout, f"Track diagram of {station.name}")
        self.rows = {
            str(name): _row(n, route, errors.get(name, []), DERIVED_TABLE in station.derived)
            for n, (name, route) in enumerate(station.routes.items())
        }
        rows = self.rows.values()
        self.columns = [
            column
            for column in next((row.cells for row in rows), MAIN_COLUMNS)
            if column in MAIN_COLUMNS
            or any(row.cells[column] or column in row.faulty_columns for row in rows)
        ]
        #: Whether the report is printed on its side.
        self.wide = len(station.layout.sections) > _UPRIGHT_SECTIONS or len(self.columns) > _UPRIGHT_COLUMNS
        #: For the page's script, in the order of the rows.
        self.outlines: list[dict[str, Any]] = [
            {
                "name": name,
                **outline_of(network, route),
                "conflicts": [self.rows[r].number for r in _rivals(route)],
            }
            for name, route in station.routes.items()
        ]

    def named(self, names: Iterable[str]) -> list[Row]:
        return [self.rows[name] for name in names]

    def rows_using(self, columns: Iterable[str]) -> list[Row]:
        return [row for row in self.rows.values() if any(row.cells[column] for column in columns)]


def _row(number: int, route: Route, errors: Sequence[Finding], table_derived: bool) -> Row:
    cells = {column: _entries(entry) for column, entry in entries_of(route).items()}
    cells["conditional"] = [*map(_conditional, route.conditional)]
    for column, seconds in (
        ("approach release", route.approach_release_s),
        ("overlap release", route.overlap_release_s),
    ):
        cells[column] = [] if seconds is None else [f"{seconds:g} s"]
    faulty = []
    for error in errors:
        at = [column for column, place in route.places.items() if place == error.place != route.place]
        faulty += [_COLUMN_OF_CODE[error.code]] if error.code in _COLUMN_OF_CODE else at * (len(at) == 1)
    derived = table_derived and not route.places
    source = "" if derived else str(replace(route.place, file=Path(route.place.file).name, cell=None))
    places = {column: place.within_file for column, place in route.places.items()}
    return Row(number, route.name, cells, errors, faulty, source, derived, places)


def _rivals(route: Route) -> list[str]:
    return [*route.conflicts, *(name for each in route.conditional for name in each.conflicts)]


def _conditional(entry: Conditional) -> str:
    needs = {"clear": entry.sections, "lock": _entries(entry.points), "conflicts": entry.conflicts}
    parts = [f"{what} {', '.join(names)}" for what, names in needs.items() if names]
    return f"if {' and '.join(_entries(entry.when))}: {'; '.join(parts)}"


def _entries(entry: Entry) -> Sequence[str]:
    if isinstance(entry, str):
        return [entry] if entry else []
    return (
        entry if isinstance(entry, tuple) else [f"{point}:{lie[0].upper()}" for point, lie in entry.items()]
    )
