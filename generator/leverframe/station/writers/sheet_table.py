"""A control table as the rows of a sheet."""

from __future__ import annotations

from leverframe.station.design.layout import Layout
from leverframe.station.design.station import Station
from leverframe.station.readers.cells import NO_ENTRIES, PLACEHOLDERS, quoted
from leverframe.station.writers.entries import MAIN_COLUMNS, Entry, entries_of


def table_rows(station: Station) -> list[list[str]]:
    """The header first. An optional column that no route uses is left out."""
    rows = {name: entries_of(route) for name, route in station.routes.items()}
    columns = [
        column
        for column in next(iter(rows.values()), MAIN_COLUMNS)
        if column in MAIN_COLUMNS or any(row[column] for row in rows.values())
    ]
    body = [
        [quoted(name, in_list=False), *(_cell(column, row[column], station.layout) for column in columns)]
        for name, row in rows.items()
    ]
    return [["route", *columns], *body]


def _cell(column: str, entry: Entry, layout: Layout) -> str:
    if column == "class":
        return str(entry or "main")
    if column == "approach" and not entry:  # a blank would mean the default
        none = PLACEHOLDERS[0]
        return NO_ENTRIES if any(name.strip() == none for name in layout.sections) else none
    if isinstance(entry, str):
        return quoted(entry, in_list=False)
    if isinstance(entry, tuple):
        return ", ".join(quoted(name, in_list=True) for name in entry)
    return ", ".join(f"{quoted(point, in_list=True)}:{lie[0].upper()}" for point, lie in entry.items())
