"""Reads a BahnDSL module together with the interlocking table beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.findings import InputError, Place
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import left_out, require, some
from leverframe.station.readers.swtbahn.config import Config, parse_config
from leverframe.station.readers.swtbahn.layout import BahnLayout
from leverframe.station.readers.table_draft import COLUMNS, LIES, RouteDraft, Vocabulary, routes_of
from leverframe.station.readers.unread.known import SWTBAHN
from leverframe.station.readers.unread.left_overs import Recorded

CONFIG_FILE = "config.bahn"
TABLE_FILE = "interlocking_table.yml"
TABLE_KEY = "interlocking-table"


def read_swtbahn(
    text: str, path: Path, problems: Problems, ignore_table: bool, table: Path | None = None
) -> Station:
    config = parse_config(text, str(path), problems)
    table = table or path.with_name(TABLE_FILE)
    rows, sources, recorded = [], [], None
    if not table.exists():
        message = f"There is no {TABLE_FILE} beside this file, so the routes were derived."
        problems.warning(
            Place(str(path)), "table-missing", message, "Put the table there to have it checked."
        )
    else:
        # Even a table that is to be ignored shows which way the blocks run, if it can be read.
        with suppress(*[InputError] * ignore_table):
            document, source = read_yaml(table, Problems() if ignore_table else problems)
            recorded = Recorded.of(document)
            rows, sources = recorded[TABLE_KEY].items(), [source]
    paths = ([*(name for name, _ in _ids(row["path"])), row["destination"].text()] for row in rows)
    bahn = BahnLayout(config, paths, problems)
    turned = (
        f"The order of the segments in {some(bahn.turned)} was reversed, to agree with the routes' paths."
    )
    derived = (turned,) if bahn.turned else ()
    station = Station(config.name, bahn.layout(), {}, derived=derived, sources=tuple(sources))
    if recorded and not ignore_table:
        station = _with_rows(station, rows, config, problems)
        station = replace(station, findings=(*station.findings, *SWTBAHN.findings(recorded)))
    problems.stop_on_errors()
    return with_derived_table(station) if ignore_table or not rows else station


def _with_rows(station: Station, rows: list[Value], config: Config, problems: Problems) -> Station:
    vocabulary = Vocabulary(station.layout, [row["id"].text() for row in rows], problems)
    placed = _placed_names(config, station)
    drafts = [_route(row, config, placed, vocabulary) for row in rows]
    findings, gone = [], set()
    for draft in drafts:
        for signal in (draft.entry, draft.exit, *draft.lists["via"]):
            if signal not in station.layout.signals and draft.name not in gone:
                cause = f"the layout places no stop signal {shown(str(signal))}"
                findings.append(left_out(draft.name, draft.place, cause))
                gone.add(draft.name)
    drafts = [draft for draft in drafts if draft.name not in gone]
    for draft in drafts:
        draft.lists["conflicts"] = [other for other in draft.lists["conflicts"] if other not in gone]
    return replace(station, routes=routes_of(drafts, station.layout, problems), findings=tuple(findings))


def _ids(value: Value) -> list[tuple[str, Place]]:
    for item in value.items():
        require(item, *["id"] * item.is_mapping)
    return [(item["id"].text() if item.is_mapping else item.text(), item.place) for item in value.items()]


def _placed_names(config: Config, station: Station) -> dict[str, str]:
    """A composite signal and its members all stand for whichever of them is in the layout."""
    return {
        name: placed
        for composite, members in config.composites.items()
        for placed in (composite, *members)
        if placed in station.layout.signals
        for name in (composite, *members)
        if name not in station.layout.signals
    }


def _route(row: Value, config: Config, placed: Mapping[str, str], vocabulary: Vocabulary) -> RouteDraft:
    require(row, "id", "source", "destination", "path")

    def has(column: str, name: str, place: Place) -> bool:
        """A signal that is defined and not placed costs only this route."""
        is_signal = COLUMNS[column] == "signal" and name in config.signals
        return is_signal or vocabulary.has(column, name, place)

    entry, exit_ = (placed.get(row[key].text(), row[key].text()) for key in ("source", "destination"))
    has("entry", entry, row["source"].place)
    has("exit", exit_, row["destination"].place)
    draft = RouteDraft(row["id"].text(), row.place, entry, exit_)
    draft.places |= {"entry": row["source"].place, "exit": row["destination"].place}

    def add(column: str, key: str, names: list[tuple[str, Place]]) -> None:
        draft.add(column, [name for name, place in names if has(column, name, place)], row[key].place)

    path = _ids(row["path"])
    add("sections", "path", [step for step in path if step[0] not in config.signals])
    add("conflicts", "conflicts", _ids(row["conflicts"]))
    # Older tables name the signals that are passed only under `signals`.
    listed = _ids(row["signals"])
    signals = [step for step in path if step[0] in config.signals] or listed
    stopping = {placed.get(n, n): at for n, at in signals if n not in config.signals or config.stops(n)}
    add("via", "path", [step for step in stopping.items() if step[0] not in (entry, exit_)])
    draft.places["points"] = row["points"].place
    for item in row["points"].items():
        require(item, "id", "position")
        point, lie = item["id"].text(), item["position"].keyword(LIES, None)
        if vocabulary.has("points", point, item.place) and lie:
            draft.add_lie("points", point, lie, item.place, row.problems)
    return draft
