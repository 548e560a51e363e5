"""The kinds of design that the shared commands accept, and the workflow for each."""

from __future__ import annotations

from pathlib import Path
from typing import TypeAlias

from leverframe.crossing.design import Crossing
from leverframe.findings import InputError, Place
from leverframe.pipeline.workflow import Workflow
from leverframe.readers import file_kind, read_station
from leverframe.station.station import Station

Design: TypeAlias = Station | Crossing


def read_design(path: Path) -> Design:
    kind = file_kind(path)
    if kind == "station":
        return read_station(path)
    if kind == "crossing":
        from leverframe.crossing.reader import read_crossing

        return read_crossing(path)
    raise InputError.at(
        Place(str(path)),
        "wrong-kind",
        f"This file is of kind {kind!r}, which this command does not take.",
        "Give a station or a crossing file.",
    )


def workflow_of(design: Design) -> Workflow:
    if isinstance(design, Crossing):
        from leverframe.crossing.workflow import CrossingWorkflow

        return CrossingWorkflow(design)
    from leverframe.station_workflow import StationWorkflow

    return StationWorkflow(design)
