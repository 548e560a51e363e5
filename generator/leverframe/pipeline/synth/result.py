"""What `synth` came to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from leverframe.common.findings import Finding, has_errors
from leverframe.common.results import ExitStatus, ProofResult, Verdict
from leverframe.pipeline.synth.boards import Board
from leverframe.pipeline.synth.placement import Wire

UNTRIED = "Nothing here has run on a board."


@dataclass
class SynthResult:
    """Filled in stage by stage. What a stage that was not reached would give is empty."""

    name: str
    board: Board
    findings: list[Finding] = field(default_factory=list)
    wires: tuple[Wire, ...] = ()
    proof: ProofResult | None = None
    cells: Mapping[str, int] = field(default_factory=dict)
    channels: Mapping[str, int] = field(default_factory=dict)
    equivalence: Verdict = Verdict.UNKNOWN
    usage: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    fmax_mhz: float | None = None
    tools: Mapping[str, str] = field(default_factory=dict)
    #: The name of its file, if one was made.
    bitstream: str = ""
    files: tuple[str, ...] = ()

    @property
    def exit_status(self) -> ExitStatus:
        if self.bitstream:
            return ExitStatus.HOLDS
        return ExitStatus.FAULTY if has_errors(self.findings) else ExitStatus.UNDECIDED

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": {ExitStatus.HOLDS: "ok", ExitStatus.FAULTY: "faulty"}.get(self.exit_status, "unknown"),
            "name": self.name,
            "board": self.board.name,
            "findings": [finding.to_json() for finding in self.findings],
            "proof": (self.proof.verdict if self.proof else Verdict.UNKNOWN).value,
            "equivalence": self.equivalence.value,
            "cells": dict(self.cells),
            "channel_flip_flops": dict(self.channels),
            "usage": {kind: {"used": used, "of": of} for kind, (used, of) in self.usage.items()},
            "clock_mhz": self.board.clock_hz / 1e6,
            "fmax_mhz": self.fmax_mhz and round(self.fmax_mhz, 2),
            "pins": [
                {
                    "signal": wire.signal,
                    "direction": "in" if wire.is_input else "out",
                    "pin": wire.pin and wire.pin.number,
                    "where": wire.where,
                }
                for wire in self.wires
            ],
            "tools": dict(self.tools),
            "bitstream": self.bitstream or None,
            "files": list(self.files),
            "run_on_a_board": False,
        }
