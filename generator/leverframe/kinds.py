"""The kinds of design that the shared commands accept, and the workflow for each."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TypeAlias

from leverframe.common.findings import InputError, Place
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.readers import read_crossing
from leverframe.pipeline.workflow import Workflow
from leverframe.station.design.station import Station
from leverframe.station.readers import file_kind, read_station
from leverframe.station.workflow import StationWorkflow

Design: TypeAlias = Station | Crossing


def read_design(path: Path) -> Design:
    kind = file_kind(path)
    if kind == "station":
        return read_station(path)
    if kind == "crossing":
        return read_crossing(path)
    message = f"This file is of kind {kind!r}, which this command does not take."
    raise InputError.at(Place(str(path)), "wrong-kind", message, "Give a station or a crossing file.")


def open_workflow(source: Design | str | os.PathLike[str], *, strict: bool = False) -> Workflow:
    design = read_design(Path(source)) if isinstance(source, str | os.PathLike) else source
    workflow: Workflow
    if isinstance(design, Station):
        workflow = StationWorkflow(design)
    else:
        from leverframe.crossing.workflow import CrossingWorkflow  # Amaranth and z3 are slow to import

        workflow = CrossingWorkflow(design)
    workflow.strict = strict
    return workflow
