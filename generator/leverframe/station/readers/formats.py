"""Tells a file's format from its content, and hands it to that format's reader."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from leverframe.common.files.problems import Problems
from leverframe.common.files.text import SHEET_SUFFIXES, read_text
from leverframe.common.files.xml_tree import parse_xml
from leverframe.common.files.yaml_tree import Scalar
from leverframe.common.files.yaml_values import Value, parse_value
from leverframe.common.findings import InputError, Place
from leverframe.station.design.station import Station
from leverframe.station.readers.archive import unpacked
from leverframe.station.readers.joined import JOIN, read_joined
from leverframe.station.readers.station_file import IF_A_TABLE, KIND, read_station_file
from leverframe.station.readers.swtbahn.config import is_bahn
from leverframe.station.readers.swtbahn.reader import CONFIG_FILE, TABLE_KEY, read_swtbahn

_XML = re.compile(r"\s*<(?!<)")
#: The keys by which another tool's JSON is told from a station file.
_JSON_MARKS = ("trackItems", "track_sections")


def file_kind(path: Path) -> str:
    """The `kind` of a YAML file, in lower case. Without one, and in any other format, it is `station`."""
    document = _yaml_in(path)
    return document["kind"].text(KIND).strip().casefold() if document else KIND


def table_file(path: Path) -> Path | None:
    """The sheet that a station file names as its table, whether or not that can be read."""
    document = _yaml_in(path)
    if document and document["routes"].given and isinstance(document["routes"].node, Scalar):
        return document["routes"].path_beside(path)
    return None


def _yaml_in(path: Path) -> Value | None:
    problems = Problems()
    with _not_a_sheet(path):
        text, _ = unpacked(path, problems) or read_text(path, problems)
        return None if _XML.match(text) or is_bahn(text) else parse_value(text, str(path), problems)


@contextmanager
def _not_a_sheet(path: Path) -> Iterator[None]:
    """Says so if a table is given in place of its station, whose faults as YAML would only mislead."""
    try:
        yield
    except InputError as error:
        unreadable = [f for f in error.findings if f.code in ("not-text", "yaml-syntax")]
        if path.suffix.casefold() in SHEET_SUFFIXES and any(f.place.file == str(path) for f in unreadable):
            message = "This is a sheet, not a station file."
            raise InputError.at(Place(str(path)), "unknown-format", message, IF_A_TABLE) from None
        raise


def read_station(path: Path, *, ignore_table: bool = False) -> Station:
    """With `ignore_table`, or if the file has no table, the routes are derived. Raises `InputError`."""
    problems = Problems()
    with _not_a_sheet(path):
        text, source = unpacked(path, problems) or read_text(path, problems)
        if _XML.match(text):
            from leverframe.station.readers.other_tools import from_xml  # slow to import

            station = from_xml(parse_xml(text, str(path), problems), path, problems, ignore_table)
        elif is_bahn(text):
            station = read_swtbahn(text, path, problems, ignore_table)
        else:
            station = _from_yaml(parse_value(text, str(path), problems), path, ignore_table)
    problems.stop_on_errors()
    sources = tuple(dict.fromkeys([source, *station.sources]))
    return replace(station, findings=(*problems.findings, *station.findings), sources=sources)


def _from_yaml(document: Value, path: Path, ignore_table: bool) -> Station:
    if mark := next((mark for mark in _JSON_MARKS if document[mark].node), None):
        from leverframe.station.readers.other_tools import from_json  # slow to import

        return from_json(mark, document, path, ignore_table)
    if document[TABLE_KEY].node:
        config = path.with_name(CONFIG_FILE)
        text, source = read_text(config, document.problems)
        station = read_swtbahn(text, config, document.problems, ignore_table, table=path)
        return replace(station, sources=(source, *station.sources))
    if document[JOIN].node:
        return read_joined(document, path, partial(_joined_part, path, ignore_table))
    return read_station_file(document, path, ignore_table)


def _joined_part(path: Path, ignore_table: bool, name: Value) -> Station:
    part = name.file_beside(path)
    if (document := _yaml_in(part)) and document[JOIN].node:
        message, fix = (
            "This names a file that joins stations itself.",
            "List all of the stations in one file.",
        )
        raise name.problems.fatal(name.place, "wrong-kind", message, fix)
    return read_station(part, ignore_table=ignore_table)
