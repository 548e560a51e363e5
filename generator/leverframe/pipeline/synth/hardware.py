"""Takes a controller to a bitstream for a board, and stops at the first thing that is wrong."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from amaranth.lib.wiring import In

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import Verdict
from leverframe.common.wording import listed
from leverframe.pipeline.synth import netlist, placement, tools
from leverframe.pipeline.synth.boards import BOARDS
from leverframe.pipeline.synth.placement import Wire
from leverframe.pipeline.synth.result import SynthResult
from leverframe.pipeline.verilog import verilog_with_channels_apart
from leverframe_hdl.board import BoardTop


class Hardware:
    """Records each stage in `result`, and keeps what it makes in `files`, with names that start with `stem`."""

    def __init__(self, result: SynthResult, stem: str, progress: Callable[[str], None]) -> None:
        self.files: dict[str, bytes] = {}
        self._result, self._board, self._stem, self._progress = result, result.board, stem, progress

    def wire_up(self, core: Any) -> str:
        """Gives out the pins, and returns the Verilog of the whole FPGA."""
        board = self._board
        top = BoardTop(core, board.clock_hz, len(board.pins))
        pins = zip(top.signature.members.items(), (board.clock, *board.pins), strict=False)
        self._result.wires = (
            *(Wire(name, member.flow is In, pin) for (name, member), pin in pins),
            *(Wire(name, True, None, position) for position, name in enumerate(top.sensed)),
            *(Wire(name, False, None, position) for position, name in enumerate(top.chained)),
        )
        return verilog_with_channels_apart(top, netlist.TOP)

    def make(self, verilog: str, *, two_channels: bool) -> None:
        self._result.tools = tools.versions(self._board.family.name)
        with tempfile.TemporaryDirectory(prefix="leverframe-") as folder:
            bench = tools.Workbench(Path(folder))
            bench.write(netlist.RTL, verilog)
            if self._synthesise(bench, two_channels) and self._compare(bench) and self._place(bench):
                family = self._board.family
                self._result.bitstream = f"{self._stem}.{family.bitstream}"
                self.files |= {
                    self._result.bitstream: placement.pack(bench, self._board),
                    f"{self._stem}.v": verilog.encode(),
                    f"{self._stem}.{family.constraints}": bench.read("pins"),
                }

    def _synthesise(self, bench: tools.Workbench, two_channels: bool) -> bool:
        self._progress("synthesising with Yosys")
        made = netlist.synthesise(bench, self._board.family)
        self._result.cells, self._result.channels = made.cells, made.channels
        if two_channels and len(made.channels) < 2:
            return self._fail(
                "channels-merged", "Synthesis has merged the two channels into one.", _REPORT_IT
            )
        return True

    def _compare(self, bench: tools.Workbench) -> bool:
        self._progress("proving that the netlist equals the RTL")
        self._result.equivalence = verdict = netlist.equivalence(bench, self._board.family)
        if verdict is Verdict.VIOLATED:
            return self._fail("netlist-differs", "The netlist does not behave as the RTL does.", _REPORT_IT)
        if verdict is Verdict.UNKNOWN:
            message = "ABC could neither prove nor refute that the netlist equals the RTL."
            self._result.findings.append(Finding("netlist-undecided", Severity.WARNING, message, _REPORT_IT))
        return verdict is Verdict.PROVED

    def _place(self, bench: tools.Workbench) -> bool:
        self._progress("placing and routing (nextpnr takes a while to compile on first use)")
        board, placed = self._board, placement.place_and_route(bench, self._board, self._result.wires)
        self._result.usage, self._result.fmax_mhz = placed.usage, placed.fmax_mhz
        self.files[f"{self._stem}.log"] = placed.log.encode()
        if placed.fmax_mhz is None:
            over = [f"{used:,} {kind} of {of:,}" for kind, (used, of) in placed.usage.items() if used > of]
            message = f"The design does not fit the {board.title}: it needs {listed(over)}."
            return self._fail("does-not-fit", message, self._larger_board())
        if placed.fmax_mhz * 1e6 < board.clock_hz:
            return self._fail(
                "misses-timing",
                f"The design runs at up to {placed.fmax_mhz:.2f} MHz, and the clock of the {board.title} "
                f"is {board.clock_hz / 1e6:g} MHz.",
                f"The slowest path is in {self._stem}.log. Choose another board, or split the design.",
            )
        return True

    def _larger_board(self) -> str:
        larger = [
            f"--board {name}" for name, board in BOARDS.items() if len(board().pins) > len(self._board.pins)
        ]
        own = "take the Verilog from `leverframe build` into a project for your own board"
        return f"Try {listed(larger, 'or')}, or {own}." if larger else f"Split the design, or {own}."

    def _fail(self, code: str, message: str, fix: str) -> bool:
        self._result.findings.append(Finding(code, Severity.ERROR, message, fix))
        return False


_REPORT_IT = "Try another version of pyosys, and report this."
