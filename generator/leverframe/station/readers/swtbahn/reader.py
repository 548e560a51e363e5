"""Reads a BahnDSL module together with the interlocking table beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.findings import InputError, Place
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import some
from leverframe.station.readers.swtbahn.config import Config, parse_config
from leverframe.station.readers.swtbahn.layout import PASSIVE, BahnLayout
from leverframe.station.readers.table_draft import LIES, RouteDraft, Vocabulary, routes_of

CONFIG_FILE = "config.bahn"
TABLE_FILE = "interlocking_table.yml"
TABLE_KEY = "interlocking-table"


def read_swtbahn(
    text: str, path: Path, problems: Problems, ignore_table: bool, table: Path | None = None
) -> Station:
    config = parse_config(text, str(path), problems)
    table = table or path.with_name(TABLE_FILE)
    rows, sources = [], []
    if not table.exists():
        message = f"There is no {TABLE_FILE} beside this file, so the routes were derived."
        problems.warning(
            Place(str(path)), "table-missing", message, "Put the table there to have it checked."
        )
    else:
        # Even a table that is to be ignored shows which way the blocks run, if it can be read.
        with suppress(*[InputError] * ignore_table):
            document, source = read_yaml(table, Problems() if ignore_table else problems)
            rows, sources = document.fields([TABLE_KEY])[TABLE_KEY].items(), [source]
    paths = ([*(name for name, _ in _ids(row["path"])), row["destination"].text()] for row in rows)
    bahn = BahnLayout(config, paths, problems)
    turned = (
        f"The order of the segments in {some(bahn.turned)} was reversed, to agree with the routes' paths."
    )
    derived = (turned,) if bahn.turned else ()
    station = Station(config.name, bahn.layout(), {}, derived=derived, sources=tuple(sources))
    if ignore_table or not rows:
        problems.stop_on_errors()
        return with_derived_table(station)
    vocabulary = Vocabulary(station.layout, [row["id"].text() for row in rows], problems)
    placed = _placed_names(config, station)
    drafts = [_route(row, config, placed, vocabulary) for row in rows]
    return replace(station, routes=routes_of(drafts, station.layout, problems))


def _ids(value: Value) -> list[tuple[str, Place]]:
    return [
        (item.fields(item.entries(), ["id"])["id"].text() if item.is_mapping else item.text(), item.place)
        for item in value.items()
    ]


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
    row.fields(row.entries(), required=("id", "source", "destination", "path"))
    entry, exit_ = (placed.get(row[key].text(), row[key].text()) for key in ("source", "destination"))
    vocabulary.has("entry", entry, row["source"].place)
    vocabulary.has("exit", exit_, row["destination"].place)
    draft = RouteDraft(row["id"].text(), row.place, entry, exit_)
    draft.places |= {"entry": row["source"].place, "exit": row["destination"].place}

    def add(column: str, key: str, names: list[tuple[str, Place]]) -> None:
        draft.add(
            column, [name for name, place in names if vocabulary.has(column, name, place)], row[key].place
        )

    path = _ids(row["path"])
    add("sections", "path", [step for step in path if step[0] not in config.signals])
    add("conflicts", "conflicts", _ids(row["conflicts"]))
    # Older tables name the signals that are passed only under `signals`.
    signals = [step for step in path if step[0] in config.signals] or _ids(row["signals"])
    stopping = {
        placed.get(n, n): at for n, at in signals if config.signals.get(n, (at, ""))[1] not in PASSIVE
    }
    add("via", "path", [step for step in stopping.items() if step[0] not in (entry, exit_)])
    draft.places["points"] = row["points"].place
    for item in row["points"].items():
        point = item.fields(("id", "position"), required=("id", "position"))["id"].text()
        if vocabulary.has("points", point, item.place) and (lie := item["position"].keyword(LIES, None)):
            draft.add_lie("points", point, lie, item.place, row.problems)
    return draft
