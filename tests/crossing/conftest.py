from dataclasses import replace
from functools import cache

import pytest

from crossing.samples import APS_EG, run_reference
from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.cosimulation.history import first_difference
from leverframe.crossing.cosimulation.imitator import Scenario, imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import with_trains
from leverframe.crossing.printers import amaranth_source
from leverframe.pipeline.verilog import load_source
from support import tool


@pytest.fixture(scope="session")
def hdl():
    """The example's emitted Amaranth."""
    return load_source(amaranth_source(APS_EG))


@pytest.fixture(scope="session")
def verilog_of(tmp_path_factory):
    @cache
    def compiled(crossing):
        tool("verilator")
        module = load_source(amaranth_source(crossing))
        return CompiledLogic.of(module.Logic(module.SETTINGS), tmp_path_factory.mktemp("verilator"))

    return compiled


@pytest.fixture(scope="session")
def compiled(verilog_of):
    return verilog_of(APS_EG)


@pytest.fixture
def run(verilog_of):
    """Runs the reference and the Verilog, which must agree and be safe, and gives the outputs."""

    def run(trains=(), overrides=(), duration_s=None, crossing=APS_EG, lags_s=None):
        scenario = (
            with_trains(crossing, "", trains, overrides) if trains else Scenario("", 0, (), tuple(overrides))
        )
        scenario = replace(scenario, duration_s=duration_s or scenario.duration_s, lags_s=lags_s or {})
        stimulus = imitate(crossing, scenario)
        history = run_reference(stimulus, crossing)
        assert not first_difference(verilog_of(crossing).run([stimulus])[0], history)
        assert not judge(crossing, scenario, history).unsafe
        return history

    return run
