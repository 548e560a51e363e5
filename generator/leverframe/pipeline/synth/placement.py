"""Pins, place and route, and the bitstream."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from leverframe.common.templating import render
from leverframe.pipeline.synth.boards import Board, Pin
from leverframe.pipeline.synth.netlist import NETLIST
from leverframe.pipeline.synth.tools import Workbench


@dataclass(frozen=True)
class Wire:
    """Where one bit of the design meets the world: at a pin, or at a shift register."""

    signal: str
    is_input: bool
    pin: Pin | None
    #: Its place in the chain, if it has no pin.
    position: int = 0

    @property
    def where(self) -> str:
        if self.pin:
            return self.pin.label
        if self.is_input:
            return f"74HC165 no. {self.position // 8 + 1}, {'HGFEDCBA'[self.position % 8]}"
        return f"74HC595 no. {self.position // 8 + 1}, Q{'ABCDEFGH'[self.position % 8]}"


@dataclass(frozen=True)
class Placement:
    #: For each kind of resource that is used, how many are and how many the part has.
    usage: Mapping[str, tuple[int, int]]
    #: None if the design does not fit.
    fmax_mhz: float | None
    log: str


def constraints(board: Board, wires: Sequence[Wire]) -> str:
    return render(f"synth/pins.{board.family.constraints}.j2", wires=[wire for wire in wires if wire.pin])


def place_and_route(bench: Workbench, board: Board, wires: Sequence[Wire]) -> Placement:
    family = board.family
    bench.write("pins", constraints(board, wires))
    arguments = [
        *board.device,
        *("--json", NETLIST, f"--{family.constraints}", "pins", f"--{family.routed}", "routed"),
        *(
            "--freq",
            str(board.clock_hz / 1e6),
            "--timing-allow-fail",
            "--seed",
            "1",
            "--report",
            "report.json",
        ),
    ]
    run = bench.yowasp(family.name, f"nextpnr-{family.name}", arguments)
    rows = re.findall(r"(?m)^Info:\s+(\w+):\s+(\d+)/\s*(\d+)\s+\d+%", run.log)
    usage = {kind: (int(used), int(available)) for kind, used, available in rows if int(used)}
    if run.status and any(used > available for used, available in usage.values()):
        return Placement(usage, None, run.log)
    run.checked()
    clocks = json.loads(bench.read("report.json"))["fmax"].values()
    return Placement(usage, min(clock["achieved"] for clock in clocks), run.log)


def pack(bench: Workbench, board: Board) -> bytes:
    bench.yowasp(board.family.name, board.family.packer, ["routed", "bitstream"]).checked()
    return bench.read("bitstream")
