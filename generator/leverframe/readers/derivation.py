"""Fills in the table that a source lacks, and says so."""

from __future__ import annotations

from dataclasses import replace

from leverframe.station.station import Station


def with_derived_routes(station: Station, ignore_table: bool) -> Station:
    from leverframe.analysis.derive import derive_routes

    cause = "Any table in the source was ignored" if ignore_table else "The source has no routes"
    sentence = f"{cause}: the whole control table was derived from the layout."
    return replace(station, routes=derive_routes(station), derived=(*station.derived, sentence))
