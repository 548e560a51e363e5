"""From a station and its scenario to the net."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from leverframe.backends.station_logic import python_source
from leverframe.backends.verilog import load_source
from leverframe.interlocking.logic import Logic
from leverframe.station.paths import Network
from leverframe.traffic.model import Model
from leverframe.traffic.scenario_file import read_scenario
from leverframe.traffic.ways import Ways


def model_of(
    logic: Logic, network: Network, scenario_file: Path | None = None, without: Collection[str] = ()
) -> Model:
    ways = Ways(logic.station, network)
    scenario = read_scenario(logic.station, ways, scenario_file, without)
    return Model(logic.plan, ways, load_source(python_source(logic)), scenario)
