import pytest

from crossing.samples import APS_EG
from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.printers import amaranth_source
from leverframe.pipeline.verilog import load_source
from support import tool


@pytest.fixture(scope="session")
def hdl():
    """The example's emitted Amaranth."""
    return load_source(amaranth_source(APS_EG))


@pytest.fixture(scope="session")
def compiled(hdl, tmp_path_factory):
    tool("verilator")
    return CompiledLogic.of(hdl.Logic(hdl.SETTINGS), tmp_path_factory.mktemp("verilator"))
