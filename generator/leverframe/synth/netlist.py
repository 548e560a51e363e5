"""Synthesis, and the proof that its netlist behaves as the RTL does."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass

from leverframe.results import Verdict
from leverframe.synth.boards import Family
from leverframe.synth.tools import Workbench

TOP = "top"
RTL, NETLIST = "top.v", "netlist.json"
_CHANNELS = ("channel_a", "channel_b")
_FLATTEN = ("setattr -mod -unset keep_hierarchy", "flatten -wb")
_EQUIVALENCE_SECONDS = 900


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
        *_to_aiger("rtl.aig"),
        "design -reset",
        f"read_json {NETLIST}",
        "delete =A:blackbox =A:whitebox",
        *family.cell_models,
        *_to_aiger("netlist.aig"),
    )
    log = bench.abc(f"dsec -T {_EQUIVALENCE_SECONDS} rtl.aig netlist.aig").log
    if re.search("Networks are NOT EQUIVALENT", log):
        return Verdict.VIOLATED
    return Verdict.PROVED if re.search("(?m)^Networks are equivalent", log) else Verdict.UNKNOWN


def _to_aiger(name: str) -> tuple[str, ...]:
    return (
        f"hierarchy -check -top {TOP}",
        "proc -norom",
        *_FLATTEN,
        "opt_expr -keepdc",
        "techmap",
        "opt_expr -keepdc",
        "opt_clean -purge",
        "dffunmap",
        "aigmap",
        "opt_clean -purge",
        # AIGER has no clocks, so first see that every register takes the rising edge of the one.
        "select -assert-none t:$_DFF* t:$_DFF_P_ %d",
        "select -assert-none t:$_DFF_P_ w:clk %co1:+[C] %d",
        f"write_aiger -zinit -symbols {name}",
    )
