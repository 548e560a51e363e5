"""Leverframe's own station file, in YAML or JSON. docs/station-file.md describes it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from leverframe.common.files.problems import shown
from leverframe.common.files.yaml_values import Value
from leverframe.common.findings import Finding, Place, Severity
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName
from leverframe.station.design.station import MAX_TIME_S, Station, Timing, Trains, Working
from leverframe.station.design.table import Conditional
from leverframe.station.readers.layout_draft import end_named
from leverframe.station.readers.station_layout import GROUPS, read_layout
from leverframe.station.readers.table_draft import (
    CLASSES,
    COLUMNS,
    LIE_COLUMNS,
    LIES,
    LIST_COLUMNS,
    RouteDraft,
    Vocabulary,
    routes_of,
)

FORMAT = 1
KIND = "station"
#: Each key of `timing`, and whether it may be zero.
TIMES = {
    "point_throw": False,
    "approach_release": False,
    "overlap_release": False,
    "release_delay": True,
    "detection_loss": True,
    "emergency_release": False,
    "point_cutoff": False,
}
#: Each key of `trains`, its field, and the most that it can be.
TRAINS = {
    "line_speed": ("line_speed_kmh", 600),
    "braking": ("braking_ms2", 10),
    "sighting": ("sighting_m", 10_000),
    "acceleration": ("acceleration_ms2", 10),
}
WORKING = ("reclear", "blocking", "set_again")
ROUTE_TIMES = ("approach_release", "overlap_release")
IF_A_TABLE = (
    "If this is a control table, name it in the station file, as in `routes: table.csv`, and give that file."
)
#: The keys that lead from a route to each column's entry.
KEY_PATHS = {
    column: tuple(column.split()) if column.startswith(("flank", "overlap")) else (column.replace(" ", "_"),)
    for column in (*COLUMNS, "class")
}

_KEYS = (
    *("format", "kind", "name", "timing", "aspects", "overlap", "flank", "traffic"),
    *("trains", *WORKING, "lamp_proving", "links", "left_out", "sheet"),
    *(*GROUPS, "level_crossings", "signals", "routes"),
)
_ROUTE_KEYS = (*dict.fromkeys(keys[0] for keys in KEY_PATHS.values()), *ROUTE_TIMES, "conditional")


def read_station_file(top: Value, path: Path, ignore_table: bool) -> Station:
    _check_identity(top)
    top.fields(_KEYS)
    top["traffic"].entries()  # the traffic command reads what is in it
    flank = top["flank"].keyword({word: word for word in ("required", "main", "optional")}, "optional")
    trains = top["trains"].fields(TRAINS)
    station = Station(
        top["name"].text(legible(path.stem)),
        read_layout(top),
        {},
        _timing(top["timing"].fields(TIMES)),
        flank_required=flank != "optional",
        flank_main_only=flank == "main",
        findings=tuple(map(_left_out, top["left_out"].items())),
        trains=Trains(
            **{name: trains[key].number(above=0, at_most=most) for key, (name, most) in TRAINS.items()}
        ),
        working=Working(**{key: top[key].flag(getattr(Working, key)) for key in WORKING}),
    )
    table = top["routes"]
    if top["sheet"].given and (not table.given or table.is_mapping or table.is_list):
        message = "`sheet` was not used, since `routes` names no sheet."
        top.problems.warning(
            top["sheet"].place, "unread-key", message, "Remove it, or write `routes: table.xlsx`."
        )
    if ignore_table or not table.given:
        top.problems.stop_on_errors()
        return with_derived_table(station)
    if table.is_mapping or table.is_list:
        rows = table.entries()
        names = Vocabulary(station.layout, rows, top.problems)
        drafts = [_row(name, row, names) for name, row in rows.items()]
        return replace(station, routes=routes_of(drafts, station.layout, top.problems))
    from leverframe.station.readers.sheet.table import read_sheet_table  # slow to import

    routes, source = read_sheet_table(table.file_beside(path), station.layout, top["sheet"])
    return replace(station, routes=routes, sources=(source,))


def _check_identity(top: Value) -> None:
    """Ends the reading of a file that is no station file of this format, whose keys would all be wrong."""
    problems = top.problems
    if not top.is_mapping or not any(top[key].node for key in _KEYS):
        raise problems.fatal(
            top.place,
            "unknown-format",
            "This is not a station file." if top.given else "The file is empty.",
            f"A station file is YAML with `tracks`, `points` and `signals`. {IF_A_TABLE}",
        )
    top.refuse_later_format(FORMAT)
    if (kind := top["kind"].text(KIND)).strip().casefold() != KIND:
        raise problems.fatal(
            top["kind"].place,
            "wrong-kind",
            f"The file's kind is {shown(kind)}, but a station is needed here.",
            "Give a station file.",
        )


def _left_out(item: Value) -> Finding:
    """What an import could not carry over stays an error until someone has seen to it."""
    fix = "Write it into this file or decide that it does not matter, and then remove this line."
    return Finding("route-left-out", Severity.ERROR, item.text(), fix, item.place)


def _timing(timing: Value) -> Timing:
    seconds = {
        f"{key}_s": timing[key].number(above=None if zero else 0, at_least=0, at_most=MAX_TIME_S)
        for key, zero in TIMES.items()
    }
    given: dict[str, Any] = {name: value for name, value in seconds.items() if value is not None}
    return Timing(**given, places={key: timing[key].place for key in TIMES if timing[key].given})


def _row(name: str, row: Value, names: Vocabulary) -> RouteDraft:
    row.fields(_ROUTE_KEYS, required=("entry", "exit", "sections"))
    row["flank"].fields(("points", "signals", "sections"))
    row["overlap"].fields(("points", "sections"))
    draft = RouteDraft(name, row.place, row["entry"].text(), row["exit"].text())
    draft.exit = end_named(row["exit"].text()) or draft.exit
    draft.route_class = row["class"].keyword(CLASSES, draft.route_class)
    for column, keys in KEY_PATHS.items():
        value = row[keys[0]] if len(keys) == 1 else row[keys[0]][keys[1]]
        if value.node is not None:
            draft.places[column] = value.place
        if column in LIST_COLUMNS and value.given:
            draft.add(column, _names(value, column, names), value.place)
        elif column in LIE_COLUMNS:
            for point, lie, place in _lies(value, column, names):
                draft.add_lie(column, point, lie, place, row.problems)
    for key in ROUTE_TIMES:
        if (seconds := row[key].number(above=0, at_most=MAX_TIME_S)) is not None:
            draft.times[key.replace("_", " ")], draft.places[key.replace("_", " ")] = seconds, row[key].place
    for item in row["conditional"].items():
        draft.conditional.append(_conditional(item, names))
        draft.places["conditional"] = row["conditional"].place
    names.has("entry", draft.entry, row["entry"].place)
    if isinstance(draft.exit, str):
        names.has("exit", draft.exit, row["exit"].place)
    return draft


def _names(value: Value, column: str, names: Vocabulary) -> tuple[Any, ...]:
    return tuple(item.text() for item in value.items() if names.has(column, item.text(), item.place))


def _lies(value: Value, column: str, names: Vocabulary) -> Iterator[tuple[ElementName, Lie, Place]]:
    for point, word in value.entries().items():
        if not word.given:
            word.reject("has no lie", "Write `: normal` or `: reverse` after it, with the space.")
        elif (lie := word.keyword(LIES, None)) and names.has(column, point, word.place):
            yield ElementName(point), lie, word.place


def _conditional(item: Value, names: Vocabulary) -> Conditional:
    item.fields(("when", "sections", "points", "conflicts"), required=("when",))
    if item["when"].written and not item["when"].entries():
        item["when"].reject("names no point", "Write it like `when: {P3: reverse}`.")
    return Conditional(
        {point: lie for point, lie, _ in _lies(item["when"], "points", names)},
        _names(item["sections"], "sections", names),
        {point: lie for point, lie, _ in _lies(item["points"], "points", names)},
        _names(item["conflicts"], "conflicts", names),
    )
