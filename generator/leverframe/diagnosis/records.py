"""A survey as JSON and as CSV, written piece by piece."""

from __future__ import annotations

import codecs
import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from json.encoder import encode_basestring_ascii as quoted
from pathlib import Path
from typing import Any, TextIO

from leverframe.common.files.output import write_atomically
from leverframe.common.files.sheet_writing import Cell, csv_bytes
from leverframe.diagnosis.episodes import Episode
from leverframe.diagnosis.judgement import Judgement
from leverframe.diagnosis.log import Reading
from leverframe.diagnosis.rules import State
from leverframe.diagnosis.survey import Survey

_CSV_COLUMNS = (
    *("circuit", "kind", "code", "part", "start", "end", "ongoing", "cleared", "start_row", "end_row"),
    *("readings", "column", "value", "unit", "limit", "inspect", "causes", "hides", "suspects"),
    *("routes", "signals"),
)
_ROWS_AT_ONCE = 1000


class JsonReport:
    """The readings wait on disk, so that a bad last row still gives one whole object: the error."""

    def __init__(self) -> None:
        self._readings = tempfile.TemporaryFile("w+", encoding="ascii")  # noqa: SIM115
        self._separator = "\n"
        self._members = lru_cache(maxsize=256)(_members)

    def add(self, reading: Reading, judgement: Judgement) -> None:
        sheet = f'"sheet": {quoted(reading.sheet)}, ' if reading.sheet else ""
        self._readings.write(
            f'{self._separator}    {{"circuit": {quoted(reading.circuit)}, "time": {quoted(reading.time)}, '
            f'"row": {reading.row}, {sheet}{self._members(judgement)}}}'
        )
        self._separator = ",\n"

    def write(self, survey: Survey, out: TextIO) -> None:
        states = survey.states
        head = {
            "verdict": survey.verdict.value,
            "chain": survey.chain.name,
            "counts": {"readings": survey.readings, "circuits": len(survey.circuits)},
            "states": {state.value: states[state] for state in State},
        }
        out.write("{\n" + "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in head.items()))
        _write_list(out, "findings", (finding.to_json() for finding in survey.findings))
        _write_list(out, "episodes", (_episode_json(survey, episode) for episode in survey.episodes))
        circuits = (history.to_json() | _affected(survey, name) for name, history in survey.circuits.items())
        _write_list(out, "circuits", circuits)
        out.write('  "readings": [')
        self._readings.seek(0)
        shutil.copyfileobj(self._readings, out)
        out.write("\n  ]\n}\n")

    def close(self) -> None:
        self._readings.close()


def write_episodes_csv(survey: Survey, path: Path) -> None:
    records = (_episode_json(survey, episode) for episode in survey.episodes)
    rows = ([_cell(record.get(column)) for column in _CSV_COLUMNS] for record in records)

    def chunks() -> Iterator[bytes]:
        # Excel needs the byte-order mark if any later row is not ASCII.
        yield codecs.BOM_UTF8 + csv_bytes([_CSV_COLUMNS])
        while chunk := csv_bytes(islice(rows, _ROWS_AT_ONCE)):
            yield chunk.removeprefix(codecs.BOM_UTF8)

    write_atomically(path, chunks())


def _members(judgement: Judgement) -> str:
    members = {
        "state": judgement.state,
        "faults": judgement.faults,
        "warnings": judgement.warnings,
        "unjudged": judgement.unjudged,
    }
    return json.dumps(members)[1:-1]


def _affected(survey: Survey, circuit: str) -> dict[str, Any]:
    return survey.impacts[circuit].to_json() if circuit in survey.impacts else {}


def _episode_json(survey: Survey, episode: Episode) -> dict[str, Any]:
    return episode.to_json() | _affected(survey, episode.circuit)


def _write_list(out: TextIO, key: str, items: Iterable[dict[str, Any]]) -> None:
    out.write(f'  "{key}": [')
    separator = "\n"
    for item in items:
        out.write(f"{separator}    {json.dumps(item)}")
        separator = ",\n"
    out.write("],\n" if separator == "\n" else "\n  ],\n")


def _cell(value: list[str] | bool | Cell) -> Cell:
    if isinstance(value, list):
        return ", ".join(value)
    return ("yes" if value else "no") if isinstance(value, bool) else value
