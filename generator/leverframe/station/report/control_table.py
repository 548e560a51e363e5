"""A station's part of the page: the diagram, the rows of the table, and what each row lights."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from leverframe.common.findings import Finding
from leverframe.common.remarks import errors_of
from leverframe.station.design.paths import Network
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route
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


class ControlTable:
    def __init__(self, station: Station, network: Network, findings: Iterable[Finding]) -> None:
        errors: dict[str, list[Finding]] = {}
        for error in errors_of(findings):
            for name in error.routes:
                errors.setdefault(name, []).append(error)
        self.strips = draw_strips(station.layout, f"Track diagram of {station.name}")
        self.rows = {
            str(name): _row(n, route, errors.get(name, []))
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
                "conflicts": [self.rows[r].number for r in route.conflicts],
            }
            for name, route in station.routes.items()
        ]

    def named(self, names: Iterable[str]) -> list[Row]:
        return [self.rows[name] for name in names]

    def rows_using(self, columns: Iterable[str]) -> list[Row]:
        return [row for row in self.rows.values() if any(row.cells[column] for column in columns)]


def _row(number: int, route: Route, errors: Sequence[Finding]) -> Row:
    cells = {column: _entries(entry) for column, entry in entries_of(route).items()}
    faulty = []
    for error in errors:
        at = [column for column, place in route.places.items() if place == error.place != route.place]
        faulty += [_COLUMN_OF_CODE[error.code]] if error.code in _COLUMN_OF_CODE else at * (len(at) == 1)
    return Row(number, route.name, cells, errors, faulty)


def _entries(entry: Entry) -> Sequence[str]:
    if isinstance(entry, str):
        return [entry] if entry else []
    return (
        entry if isinstance(entry, tuple) else [f"{point}:{lie[0].upper()}" for point, lie in entry.items()]
    )
