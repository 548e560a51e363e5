"""Feeds the same inputs to the reference and to the HDL, and compares every register after every cycle."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from leverframe.common.results import Cosimulation
from leverframe.station.cosimulation.traffic import Traffic
from leverframe.station.design.paths import Network
from leverframe.station.logic.equations import Action
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.logic import target_numbers

#: Cycles after start-up. The run ends between these, once every route has been travelled.
_FEWEST_CYCLES, _MOST_CYCLES = 500, 3_000
_PROBE_WIDTH = 64
_STATEMENTS_PER_PIECE = 4


@dataclass(frozen=True)
class Cycle:
    #: The HDL's input ports.
    inputs: dict[str, int]
    #: The reference's registers after the scan, in the order of `Equations.registers`.
    registers: list[bool]


def reference_run(logic: Logic, traffic: Traffic) -> Iterator[Cycle]:
    interlocking, numbers = traffic.module.Interlocking(), target_numbers(logic)
    names = [bit.old.name for bit in logic.equations.registers]
    for cycle in range(2 * logic.start_up_timer.ticks + _MOST_CYCLES):
        inputs = traffic.inputs(interlocking)
        interlocking.scan(inputs)
        ports = {"tick": inputs.ticks, "command": 0, "target": 0}
        if inputs.command:
            action = Action[inputs.command.action.name]
            # An automatic route has no commands, and the reference ignores them.
            if (action, inputs.command.target) in numbers:
                ports.update(command=action.value, target=numbers[action, inputs.command.target])
        for (indication, name), var in logic.equations.indications.items():
            ports[var.name] = int(name in getattr(inputs, indication.value))
        yield Cycle(ports, [getattr(interlocking.state, name) for name in names])
        if cycle >= logic.start_up_timer.ticks + _FEWEST_CYCLES and len(traffic.travelled) == len(
            logic.station.routes
        ):
            return


def cosimulate(
    logic: Logic, network: Network, reference: ModuleType, hdl: ModuleType
) -> tuple[Cosimulation, str | None]:
    traffic = Traffic(logic.plan, network, reference)
    registers = [bit.old for bit in logic.equations.registers]
    names = [var.name for var in registers]
    cycles = list(reference_run(logic, traffic))
    count, differing = _run_hdl(hdl.Interlocking(), names, cycles)
    if differing is None:
        raised = [any(values) for values in zip(*(cycle.registers for cycle in cycles), strict=True)]
        coverage = {
            "routes run through by a train": (len(traffic.travelled), len(logic.station.routes)),
            "registers seen both low and high": (sum(raised), len(names)),
        }
        return Cosimulation(count, coverage), None
    expected = cycles[count - 1].registers
    wrong = [var for var, one, other in zip(registers, expected, differing, strict=True) if one != other]
    value, name = expected[registers.index(wrong[0])], f"{wrong[0].name} ({wrong[0].doc})"
    mismatch = f"In cycle {count}, {name} is {value:d} in the reference and {not value:d} in the HDL."
    return Cosimulation(count, mismatch=mismatch), _waveform(names, cycles[:count], differing)


def _run_hdl(design: Any, names: Sequence[str], cycles: Sequence[Cycle]) -> tuple[int, list[bool] | None]:
    """How many cycles ran, and the HDL's registers after the last if they differed."""
    from amaranth.hdl import Cat, Module, Signal
    from amaranth.sim import Simulator

    top = Module()
    top.submodules.design = design
    probes = []
    for start in range(0, len(names), _PROBE_WIDTH):
        probes.append(Signal(_PROBE_WIDTH))
        top.d.comb += probes[-1].eq(
            Cat(getattr(design, name) for name in names[start : start + _PROBE_WIDTH])
        )
    outcome: list[tuple[int, list[bool] | None]] = []

    async def bench(context: Any) -> None:
        before: dict[str, int] = {}
        for count, cycle in enumerate(cycles, 1):
            # One assignment for all that changed, since the design settles after each.
            if changed := {
                port: value for port, value in cycle.inputs.items() if before.get(port, 0) != value
            }:
                ports, packed = [getattr(design, port) for port in changed], 0
                for port, value in zip(ports[::-1], list(changed.values())[::-1], strict=True):
                    packed = packed << len(port) | value
                context.set(Cat(ports), packed)
            before = cycle.inputs
            await context.tick()
            bits = "".join(f"{context.get(probe):0{_PROBE_WIDTH}b}"[::-1] for probe in probes)
            seen = [bit == "1" for bit in bits[: len(names)]]
            if seen != cycle.registers:
                outcome.append((count, seen))
                return
        outcome.append((len(cycles), None))

    simulator = Simulator(_in_pieces(top))
    simulator.add_clock(1e-6)
    simulator.add_testbench(bench)
    simulator.run()
    return outcome[0]


def _in_pieces(top: Any) -> Any:
    """The same assignments, in many small fragments.

    Amaranth's simulator runs all of a fragment's combinational logic whenever any of its inputs changes. In
    pieces, it runs only what a change reaches. Each signal has one assignment, so their order is immaterial.
    """
    from amaranth.hdl import Fragment

    whole = Fragment.get(top, None)
    fragments = [whole]
    for fragment in fragments:
        fragments += [child for child, *_ in fragment.subfragments]
        statements = fragment.statements.pop("comb", [])
        for start in range(0, len(statements), _STATEMENTS_PER_PIECE):
            piece = Fragment()
            piece.add_statements("comb", statements[start : start + _STATEMENTS_PER_PIECE])
            fragment.add_subfragment(piece)
    return whole


def _waveform(names: Sequence[str], cycles: Sequence[Cycle], last_hdl: Sequence[bool]) -> str:
    """The two sides agree up to the last cycle, so the reference's values stand for both until then."""
    from vcd import VCDWriter

    text = io.StringIO()
    with VCDWriter(text, timescale="1 us", date="") as writer:
        widths = {"command": 3, "target": 16}
        ports = {
            port: writer.register_var("inputs", port, "wire", widths.get(port, 1))
            for port in cycles[0].inputs
        }
        sides = [
            [writer.register_var(side, name, "wire", 1) for name in names] for side in ("reference", "hdl")
        ]
        for time, cycle in enumerate(cycles, 1):
            for port, value in cycle.inputs.items():
                writer.change(ports[port], time, value)
            hdl = last_hdl if time == len(cycles) else cycle.registers
            for variables, values in zip(sides, (cycle.registers, hdl), strict=True):
                for variable, bit in zip(variables, values, strict=True):
                    writer.change(variable, time, bit)
        writer.flush(len(cycles) + 1)
    return text.getvalue()
