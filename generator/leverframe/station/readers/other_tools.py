"""Hands another tool's XML or JSON to its reader, and names what that reader left."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.files.yaml_values import Value
from leverframe.station.design.station import Station
from leverframe.station.readers.planpro.reader import read_planpro
from leverframe.station.readers.railjson.reader import read_railjson
from leverframe.station.readers.railml.version2 import read_railml2
from leverframe.station.readers.railml.version3 import read_railml3
from leverframe.station.readers.robustrails import read_robustrails
from leverframe.station.readers.ts2 import read_ts2
from leverframe.station.readers.unread.judgement import Known
from leverframe.station.readers.unread.known import PLANPRO, RAILJSON, RAILML2, RAILML3, ROBUSTRAILS, TS2
from leverframe.station.readers.unread.left_overs import Recorded

#: The tags or the key by which each format is told, its reader, and what is known of the rest of it.
_XML_FORMATS = (
    ({"PlanPro_Schnittstelle"}, read_planpro, PLANPRO),
    ({"netElement"}, read_railml3, RAILML3),
    ({"trackTopology"}, read_railml2, RAILML2),
    ({"network", "trackSection"}, read_robustrails, ROBUSTRAILS),
)
_JSON_FORMATS = {"trackItems": (read_ts2, TS2), "track_sections": (read_railjson, RAILJSON)}


def from_xml(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    names = {tag.name for tag in root.walk()}
    for marks, read, known in _XML_FORMATS:
        if marks <= names:
            return _with_unread(read(root, path, problems, ignore_table), known, root, ignore_table)
    raise problems.fatal(
        root.place,
        "unknown-format",
        f"This XML, with the root {shown(root.name)}, holds no layout in a format that Leverframe reads.",
        "Export the infrastructure as railML 2 or 3, as PlanPro, or as a RobustRailS network.",
    )


def from_json(mark: str, document: Value, path: Path, ignore_table: bool) -> Station:
    (read, known), top = _JSON_FORMATS[mark], Recorded.of(document)
    return _with_unread(read(top, path, ignore_table), known, top, ignore_table)


def _with_unread(station: Station, known: Known, tree: Tag | Recorded, ignore_table: bool) -> Station:
    return replace(station, findings=(*station.findings, *known.findings(tree, ignore_table=ignore_table)))
