"""What the cache keeps of the last whole proof of a station, from which `edits` proves the next revision."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import leverframe_proofs
from leverframe.common.conditions import Condition, Party, Status
from leverframe.common.results import ProofResult
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.station import Station
from leverframe.station.design.table import Conditional, Flank, Overlap, Route, RouteClass
from leverframe.station.proof.problem import StationProblem
from leverframe_proofs.cache import read_entry, write_entry
from leverframe_proofs.problem import Fingerprint

#: A station with fewer groups has no part that is far from an edit.
_LEAST_GROUPS = 8


@dataclass(frozen=True)
class Record:
    """Of a proof in which every claim stood at the first try, and every route could be used."""

    #: As `row_text` gives them, in the table's order.
    rows: list[str]
    fingerprints: Mapping[int, Fingerprint]
    neighbours: Mapping[int, list[int]]
    properties: list[str]
    conditions: list[Condition]
    lemmas: int


def remember(
    folder: Path, solver: str, problem: StationProblem, prints: Mapping[int, Fingerprint], result: ProofResult
) -> None:
    station = problem.model.logic.station
    usable = not any(witness.missed for witness in result.witnesses)
    if usable and len(prints) >= _LEAST_GROUPS and (key := _key(station, solver)):
        entry = {
            "rows": list(map(row_text, station.routes.values())),
            "fingerprints": list(prints.items()),
            "neighbours": [(group, sorted(near)) for group, near in problem.problem.neighbours.items()],
            "properties": list(problem.problem.properties),
            "conditions": list(map(asdict, result.conditions)),
            "lemmas": result.lemmas,
        }
        write_entry(folder, key, entry)


def recall(folder: Path, solver: str, station: Station) -> Record | None:
    """That of a station which differs from this one only within its rows, proved by this very code."""
    key = _key(station, solver)
    if not key or (entry := read_entry(folder, key)) is None:
        return None
    conditions = [
        Condition(
            **{**each, "status": Status(each["status"]), "party": each["party"] and Party(each["party"])}
        )
        for each in entry["conditions"]
    ]
    prints = {group: Fingerprint(*hashes) for group, hashes in entry["fingerprints"]}
    return Record(
        entry["rows"], prints, dict(entry["neighbours"]), entry["properties"], conditions, entry["lemmas"]
    )


def row_text(route: Route) -> str:
    return _ENCODER.encode(route)


def row_from(text: str) -> Route:
    def values(entries: dict[str, Any]) -> dict[str, Any]:
        found: dict[str, Any] = {
            key: tuple(each) if isinstance(each, list) else each for key, each in entries.items()
        }
        for key in {"points", "when"} & found.keys():
            found[key] = {point: Lie(lie) for point, lie in found[key].items()}
        return found

    row = values(json.loads(text))
    row["exit"] = End(*row["exit"]) if isinstance(row["exit"], tuple) else row["exit"]
    row["flank"], row["overlap"] = Flank(**values(row["flank"])), Overlap(**values(row["overlap"]))
    row["conditional"] = tuple(Conditional(**values(entry)) for entry in row["conditional"])
    row["route_class"] = RouteClass(row["route_class"])
    return Route(**row)


def _key(station: Station, solver: str) -> str | None:
    if station.parts or not _code():
        return None
    text = _ENCODER.encode([_code(), solver, replace(station, routes={}), list(station.routes)])
    return sha256(text.encode()).hexdigest()


@cache
def _code() -> str:
    """A hash of all our source, since a record holds only for the model that it builds. Empty if none is found."""
    packages = (Path(__file__).parents[2], Path(leverframe_proofs.__file__).parent)
    sources = [[path.read_bytes() for path in sorted(package.rglob("*.py"))] for package in packages]
    return sha256(b"\0".join(text for each in sources for text in each)).hexdigest() if all(sources) else ""


def _plain(value: Any) -> Any:
    """Without the fields that take no part in a comparison, such as the line that a thing was read from."""
    if isinstance(value, End):
        return [value.value]
    return {name: getattr(value, name) for name in _compared(value.__class__)}


@cache
def _compared(kind: Any) -> list[str]:
    return [each.name for each in fields(kind) if each.compare]


_ENCODER = json.JSONEncoder(default=_plain)
