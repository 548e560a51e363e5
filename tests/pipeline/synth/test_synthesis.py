import json
import re
from dataclasses import replace
from functools import partial

import pytest
from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from crossing.samples import QUICK, crossing_file
from leverframe.common.findings import InputError, ToolError
from leverframe.common.results import Verdict
from leverframe.kinds import open_workflow
from leverframe.pipeline.synth import flow, netlist, tools
from leverframe.pipeline.synth.boards import BOARDS, ECP5, ICE40
from leverframe.pipeline.synth.hardware import Hardware
from leverframe.pipeline.synth.result import SynthResult
from leverframe_proofs.problem import Options
from stations import example
from support import TABLES, run_cli

pytest.importorskip("pyosys", reason="the synth extra is not installed")
ICEBREAKER = BOARDS["icebreaker"]()


class Delay(wiring.Component):
    def __init__(self, inputs=1, stages=2):
        self._stages = stages
        super().__init__({"level": In(inputs), "late": Out(1)})

    def elaborate(self, platform):
        m, line = Module(), Signal(self._stages)
        m.d.sync += line.eq(line << 1 | self.level.xor())
        m.d.comb += self.late.eq(line[-1])
        return m


def made(core, board, *, two_channels=False):
    result = SynthResult("test", board)
    hardware = Hardware(result, "test", lambda message: None)
    hardware.make(hardware.wire_up(core), two_channels=two_channels)
    return result, hardware.files


def test_the_passing_loop_becomes_a_bitstream_that_meets_12_mhz(tmp_path):
    done = run_cli("synth", TABLES / "passing-loop.yaml", "--board", "icebreaker", "-o", tmp_path, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["proof"], result["equivalence"]) == (0, "proved", "proved")
    assert result["fmax_mhz"] >= result["clock_mhz"] == 12
    assert b"\x7e\xaa\x99\x7e" in (tmp_path / "interlocking-icebreaker.bin").read_bytes()[:32]
    places = {pin["signal"]: pin["where"] for pin in result["pins"]}
    assert {"section_T1_clear", "point_P2_drive_reverse", "signal_F_proceed", "command_2"} <= set(places)
    assert len(set(places.values())) == len(places)
    assert "Nothing here has run on a board." in (tmp_path / "synth-icebreaker.md").read_text()


def test_both_channels_of_a_crossing_survive_synthesis(tmp_path):
    core, _ = open_workflow(crossing_file(tmp_path, **QUICK)).controller(ICEBREAKER.clock_hz)
    verilog, bench = Hardware(SynthResult("", ICEBREAKER), "", print).wire_up(core), tools.Workbench(tmp_path)
    bench.write(netlist.RTL, verilog)
    bits = len(core.logic.channels[0].state)
    assert netlist.synthesise(bench, ICE40).channels == {"channel_a": bits, "channel_b": bits}


def test_a_design_whose_channels_are_gone_is_refused():
    result, files = made(Delay(), ICEBREAKER, two_channels=True)
    assert ([finding.code for finding in result.findings], files) == (["channels-merged"], {})


COUNTER = """
module top (input clk, input step, output reg wrapped = 0);
  reg [3:0] count = START;
  always @(EDGE clk) begin count <= count + step; wrapped <= count == LAST; end
endmodule
"""


@pytest.mark.parametrize("family", [ICE40, ECP5], ids=lambda family: family.name)
def test_a_netlist_that_differs_from_its_rtl_is_caught(tmp_path, family):
    def write(start=5, last=15, edge="posedge"):
        bench.write(
            netlist.RTL, COUNTER.replace("START", f"{start}").replace("LAST", f"{last}").replace("EDGE", edge)
        )

    bench = tools.Workbench(tmp_path)
    write()
    netlist.synthesise(bench, family)
    assert netlist.equivalence(bench, family) is Verdict.PROVED
    for change in ({"last": 14}, {"start": 4}):
        write(**change)
        assert netlist.equivalence(bench, family) is Verdict.VIOLATED
    write(edge="negedge")
    with pytest.raises(ToolError, match="Assertion failed"):
        netlist.equivalence(bench, family)


def test_the_ecp5_board_gets_a_bitstream():
    result, files = made(Delay(), BOARDS["ulx3s-85f"]())
    assert (result.exit_status, result.bitstream) == (0, "test.bit")
    assert b"LFE5U-85F" in files["test.bit"][:64]
    assert b'LOCATE COMP "clk" SITE "G2";' in files["test.lpf"]


def test_inputs_come_through_shift_registers_only_where_the_pins_do_not_suffice():
    def places(inputs):
        result = SynthResult("", ICEBREAKER)
        Hardware(result, "", print).wire_up(Delay(inputs))
        return {wire.signal: wire.where for wire in result.wires}

    assert "sense_data" not in places(23)
    chained = places(24)
    assert (chained["level_0"], chained["level_23"]) == ("74HC165 no. 1, H", "74HC165 no. 3, A")
    assert (chained["sense_data"], chained["inputs_sound"]) == ("PMOD1A pin 1", "74HC595 no. 1, QB")


def test_both_channels_of_a_station_survive_synthesis_and_equal_their_rtl(tmp_path):
    workflow = open_workflow(example("fork"))
    workflow.two_channels = True
    core, bench = workflow.controller(ICEBREAKER.clock_hz)[0], tools.Workbench(tmp_path)
    bench.write(netlist.RTL, Hardware(SynthResult("", ICEBREAKER), "", print).wire_up(core))
    channels = netlist.synthesise(bench, ICE40).channels
    assert channels["channel_a"] == channels["channel_b"] > 30
    assert netlist.equivalence(bench, ICE40) is Verdict.PROVED


def test_a_station_whose_amaranth_is_not_its_logic_gets_no_bitstream(tmp_path):
    workflow = open_workflow(example("fork"))
    wrong = workflow.amaranth().replace("Action.SET, 0", "Action.SET, 1")
    workflow.amaranth = lambda: wrong
    result = flow.synth(lambda: workflow, ICEBREAKER, tmp_path, Options())
    assert (result.exit_status, result.findings[-1].code, result.bitstream) == (1, "hdl-differs", "")


def test_a_design_that_does_not_fit_is_an_error():
    pins = [replace(ICEBREAKER.clock, number=number) for number in ("1", "2", "5")]
    tiny = replace(ICEBREAKER, device=("--lp384", "--package", "qn32"), clock=pins[0], pins=tuple(pins[1:]))
    result, _ = made(Delay(stages=400), tiny)
    assert (result.exit_status, result.bitstream) == (1, "")
    assert re.search(r"does not fit .* needs 4\d\d ICESTORM_LC of 384", result.findings[0].message)


def test_a_design_that_misses_timing_is_an_error():
    result, files = made(Delay(), replace(ICEBREAKER, clock_hz=400_000_000))
    assert ([finding.code for finding in result.findings], list(files)) == (["misses-timing"], ["test.log"])


def earlier_run(folder):
    flow.OutputFolder(folder, "manifest-icebreaker.json").replace({"crossing-icebreaker.bin": b"old"})
    (folder / "report.md").write_text("a build's")


@pytest.mark.parametrize(
    ("changes", "deadline", "status"),
    [({"barriers": {"delay": 9, "fall": 1, "rise": 1}}, None, 1), ({}, 0, 3)],
)
def test_a_design_that_is_not_proved_is_refused_and_its_old_bitstream_removed(
    tmp_path, changes, deadline, status
):
    earlier_run(folder := tmp_path / "out")
    result = flow.synth(
        partial(open_workflow, crossing_file(tmp_path, **QUICK | changes)),
        ICEBREAKER,
        folder,
        Options(deadline=deadline),
    )
    assert result.exit_status == status
    assert "not-proved" in [finding.code for finding in result.findings]
    assert not list(folder.glob("*.bin"))
    assert "NO BITSTREAM" in (folder / "synth-icebreaker.md").read_text()
    assert (folder / "report.md").read_text() == "a build's"


def test_an_unusable_file_leaves_no_old_bitstream(tmp_path):
    earlier_run(folder := tmp_path / "out")
    with pytest.raises(InputError):
        flow.synth(
            partial(open_workflow, crossing_file(tmp_path, clock="fast")), ICEBREAKER, folder, Options()
        )
    assert not list(folder.glob("*.bin"))


def test_missing_tools_are_named_with_the_command_that_installs_them(monkeypatch):
    monkeypatch.setattr(tools, "find_spec", lambda name: None if name == "pyosys" else name)
    with pytest.raises(ToolError, match=r"needs pyosys\. Run: pip install 'leverframe\[synth\]'"):
        tools.require()
