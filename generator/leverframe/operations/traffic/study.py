"""From a station and its scenario to the net."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from leverframe.operations.traffic.model import Model
from leverframe.operations.traffic.scenario_file import read_scenario
from leverframe.operations.traffic.ways import Ways
from leverframe.pipeline.verilog import load_source
from leverframe.station.design.paths import Network
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.logic import python_source


def model_of(
    logic: Logic, network: Network, scenario_file: Path | None = None, without: Collection[str] = ()
) -> Model:
    ways = Ways(logic.station, network)
    scenario = read_scenario(logic.station, ways, scenario_file, without)
    return Model(logic.plan, ways, load_source(python_source(logic)), scenario)
