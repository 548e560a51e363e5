"""Writes a station file, or its control table alone, so that reading it gives the same station."""

from __future__ import annotations

from pathlib import Path

from leverframe.common.files.output import write_atomically
from leverframe.common.files.sheet_writing import csv_bytes, xlsx_bytes
from leverframe.common.findings import InputError, Place
from leverframe.station.design.station import Station
from leverframe.station.writers.sheet_table import table_rows
from leverframe.station.writers.station_file import station_text

__all__ = ["write_station"]


def write_station(station: Station, path: Path) -> None:
    """A whole station file for `.yaml` or `.yml`; the table for `.csv` or `.xlsx`. Raises `InputError`."""
    if station.parts:
        raise InputError.at(
            station.place, "not-applicable", "This file joins stations.", "Give each station's own file."
        )
    suffix, place = path.suffix.casefold(), Place(str(path))
    if suffix in (".yaml", ".yml"):
        content = station_text(station).encode()
    elif suffix == ".csv":
        content = csv_bytes(table_rows(station))
    elif suffix == ".xlsx":
        try:
            content = xlsx_bytes(table_rows(station), "Control table")
        except OverflowError as error:
            raise InputError.at(
                place, "cannot-write", f"The table does not fit: {error}.", "Use `.yaml`."
            ) from None
    else:
        raise InputError.at(
            place,
            "unknown-format",
            "The name's ending does not say what to write.",
            "End it with `.yaml` for a station file, or with `.csv` or `.xlsx` for the table alone.",
        )
    write_atomically(path, content)
