"""Tells a file's format from its content, and hands it to that format's reader."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from leverframe.files.problems import Problems, shown
from leverframe.files.text import read_text
from leverframe.files.xml_tree import Tag, parse_xml
from leverframe.files.yaml_values import Value, parse_value
from leverframe.readers.robustrails import read_robustrails
from leverframe.readers.station_file import KIND, read_station_file
from leverframe.station.station import Station


def file_kind(path: Path) -> str:
    """The `kind` of a YAML file, in lower case. Without one, and in any other format, it is `station`."""
    problems = Problems()
    text, _ = read_text(path, problems)
    if _is_xml(text):
        return KIND
    return parse_value(text, str(path), problems)["kind"].text(KIND).strip().casefold()


def read_station(path: Path, *, ignore_table: bool = False) -> Station:
    """With `ignore_table`, or if the file has no table, the routes are derived. Raises `InputError`."""
    problems = Problems()
    text, source = read_text(path, problems)
    if _is_xml(text):
        station = _from_xml(parse_xml(text, str(path), problems), path, problems, ignore_table)
    else:
        station = _from_yaml(parse_value(text, str(path), problems), path, ignore_table)
    problems.stop_on_errors()
    return replace(station, findings=problems.findings, sources=(source, *station.sources))


def _is_xml(text: str) -> bool:
    return text.lstrip().startswith("<") and not text.lstrip().startswith("<<")


def _from_xml(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    if next(root.walk("trackSection"), None) and next(root.walk("network"), None):
        return read_robustrails(root, path, problems, ignore_table)
    raise problems.fatal(
        root.place,
        "unknown-format",
        f"This XML, with the root {shown(root.name)}, holds no layout in a format that Leverframe reads.",
        "Export the infrastructure as railML 2 or 3, or as a RobustRailS network.",
    )


def _from_yaml(document: Value, path: Path, ignore_table: bool) -> Station:
    return read_station_file(document, path, ignore_table)
