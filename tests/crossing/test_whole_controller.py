"""The shipped Verilog, with its filters, flasher and watchdog, in Icarus Verilog and on a slow clock."""

import subprocess
from itertools import pairwise

import pytest

from crossing.samples import QUICK, crossing_file
from leverframe import api
from leverframe.crossing.workflow import CrossingWorkflow
from support import tool

# The clock is 2 kHz, and time is in tenths of a millisecond, so that inputs change between its edges.
BENCH = """
module bench;
  reg clk = 0, rca1 = 1, rct1 = 1, far = 0, near = 0, frozen = 0;
  wire ps1, ps2, zs, kuzp, alive, failure;
  wire [1:0] direction;
  wire [4:0] transit;
  crossing dut (
    .clk(clk), .rst(1'b0), .rca1(rca1), .rct1(rct1), .rct2(1'b1), .rct3(1'b1), .rct4(1'b1), .rca2(1'b1),
    .bas1_far(far), .bas1_near(near), .bas2_far(1'b0), .bas2_near(1'b0), .bksp(3'b0), .maintainer_reset(1'b0),
    .heartbeat(alive & !frozen), .alive(alive), .ps1(ps1), .ps2(ps2), .zs(zs), .kuzp(kuzp),
    .sdk_failure(failure), .direction(direction), .transit(transit));
  always @(posedge clk)
    if (^{dut.suspect, dut.failed, dut.psch, dut.psn, dut.sals, dut.sdk_fault} === 1'bx) $fatal;
  always begin #2 clk = 1; #3 clk = 0; end
  initial begin
    $monitor("%0d %b %b %b %b %b %0d %0d", $time, ps1, ps2, zs, kuzp, failure, direction, transit);
    #24001 rct1 = 0; #80 rct1 = 1;
    #2000 rca1 = 0;
    #2000 near = 1; #3 near = 0;
    #1916 far = 1; #25 far = 0;
    #5975 near = 1; #25 near = 0;
    #23975 frozen = 1;
    #7000 $finish;
  end
endmodule
"""


@pytest.fixture(scope="module")
def history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("icarus")
    workflow = CrossingWorkflow(api.load(crossing_file(folder, **QUICK, clock=0.002)))
    (folder / "crossing.v").write_text(workflow.verilog(workflow.amaranth()))
    (folder / "bench.v").write_text(BENCH)
    subprocess.run(
        [tool("iverilog"), "-g2012", "-o", "bench", "bench.v", "crossing.v"], cwd=folder, check=True
    )
    done = subprocess.run([tool("vvp"), "bench"], cwd=folder, capture_output=True, text=True, check=True)
    names = ("time", "ps1", "ps2", "zs", "kuzp", "failure", "direction", "transit")
    lines = [line.split() for line in done.stdout.splitlines() if line[0].isdigit()]
    return [dict(zip(names, map(int, line), strict=True)) for line in lines]


def changes(history, name):
    return [now["time"] / 10_000 for before, now in pairwise(history) if before[name] != now[name]]


def test_it_powers_up_closed_and_then_opens(history):
    assert (history[0]["kuzp"], history[0]["zs"], history[0]["ps1"]) == (1, 1, 1)
    assert changes(history, "kuzp")[0] == pytest.approx(1.1, abs=0.1)
    assert changes(history, "zs")[0] == pytest.approx(2.1, abs=0.1)


def test_glitches_are_filtered_out_and_a_wheel_between_two_scans_is_not(history):
    assert changes(history, "zs")[1] > 3.6
    assert (history[-1]["direction"], history[-1]["transit"]) == (1, 15)


def test_the_lamps_flash_in_turn_while_the_bell_rings(history):
    assert all(state["ps1"] + state["ps2"] == state["zs"] for state in history)
    bell = changes(history, "zs")
    swaps = [time for time in changes(history, "ps1") if time not in bell]
    flashes = [end - start for start, end in pairwise(swaps) if not any(start < time < end for time in bell)]
    assert len(flashes) >= 2
    assert flashes == pytest.approx([0.6] * len(flashes))


def test_a_heartbeat_that_stops_gives_system_failure(history):
    assert changes(history, "failure") == [pytest.approx(6.5, abs=0.11)]
