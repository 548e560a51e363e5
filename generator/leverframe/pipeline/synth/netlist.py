"""Synthesis, and the proof that its netlist behaves as the RTL does."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass

from leverframe.common.results import Verdict
from leverframe.pipeline.synth.boards import Family
from leverframe.pipeline.synth.tools import Workbench

TOP = "top"
RTL, NETLIST = "top.v", "netlist.json"
_CHANNELS = ("channel_a", "channel_b")
_PDR_SECONDS = 300


@dataclass(frozen=True)
class Netlist:
    cells: dict[str, int]
    #: The flip-flops of each redundant channel that is still there.
    channels: dict[str, int]


def synthesise(bench: Workbench, family: Family) -> Netlist:
    """From `RTL` to `NETLIST`."""
    bench.yosys(
        f"read_verilog {RTL}",
        f"{family.synthesis} -top {TOP}",
        "setattr -mod -unset keep_hierarchy",
        "flatten -noscopeinfo",
        "delete t:$scopeinfo",
        f"hierarchy -top {TOP} -purge_lib",
        f"write_json {NETLIST}",
    )
    cells = json.loads(bench.read(NETLIST))["modules"][TOP]["cells"]
    registers = [name for name, cell in cells.items() if re.fullmatch("SB_DFF.*|TRELLIS_FF", cell["type"])]
    channels = Counter(channel for name in registers for channel in _CHANNELS if f".{channel}." in name)
    kinds = Counter(cell["type"] for cell in cells.values())
    return Netlist(dict(sorted(kinds.items())), dict(sorted(channels.items())))


def equivalence(bench: Workbench, family: Family) -> Verdict:
    """Do `RTL` and `NETLIST` give the same outputs in every cycle from power-up, whatever the inputs?"""
    bench.yosys(
        f"read_verilog {RTL}",
        *_to_gates("rtl"),
        f"read_json {NETLIST}",
        "delete =A:blackbox =A:whitebox",
        *family.cell_models,
        *_to_gates("netlist"),
        f"design -copy-from rtl -as rtl {TOP}",
        f"design -copy-from netlist -as netlist {TOP}",
        "miter -equiv -flatten rtl netlist miter",
        "hierarchy -top miter",
        "techmap",
        "setundef -undriven -anyseq",  # whatever is undefined may be anything
        "aigmap",
        "write_aiger -zinit miter.aig",
    )
    # Pairing the registers off, by induction, nearly always leaves nothing more to prove.
    log = bench.abc(f"read miter.aig; lcorr; dprove -T {_PDR_SECONDS}").log
    if re.search("(?im)^(Networks are not equivalent|SATISFIABLE)", log):
        return Verdict.VIOLATED
    return (
        Verdict.PROVED if re.search("(?m)^(Networks are equivalent|UNSATISFIABLE)", log) else Verdict.UNKNOWN
    )


def _to_gates(name: str) -> tuple[str, ...]:
    return (
        f"hierarchy -check -top {TOP}",
        "proc -norom",
        "setattr -mod -unset keep_hierarchy",
        "flatten -wb -noscopeinfo",
        "techmap",
        "opt_expr -keepdc",
        "dffunmap",
        "opt_clean -purge",
        # AIGER has no clocks, so first see that every register takes the rising edge of the one.
        "select -assert-none t:$_DFF* t:$_DFF_P_ %d",
        "select -assert-none t:$_DFF_P_ w:clk %co1:+[C] %d",
        f"design -stash {name}",
    )
