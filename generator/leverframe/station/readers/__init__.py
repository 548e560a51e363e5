"""Reads a station from any supported format, which is recognised from the content."""

from leverframe.station.readers.formats import file_kind, read_station, table_file

__all__ = ["file_kind", "read_station", "table_file"]
