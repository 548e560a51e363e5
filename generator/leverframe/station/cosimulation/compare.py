"""Holds each emitted HDL against the emitted reference, by simulation, and against the logic, by proof."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType

from leverframe.common.results import Cosimulation
from leverframe.common.wording import counted
from leverframe.recheck.gates import Word
from leverframe.recheck.result import RejectedError
from leverframe.station.cosimulation.circuits import Circuits, Machine
from leverframe.station.cosimulation.coverage import coverage
from leverframe.station.cosimulation.recording import Lanes, Recording
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.ports import Ports
from leverframe_proofs.frames import Frame
from leverframe_proofs.netlist import Netlist
from leverframe_proofs.solvers import SatSolver

#: For each scope of a waveform, each signal's lanes.
_Waves = Mapping[str, Mapping[str, Lanes]]


def cosimulate(
    logic: Logic, reference: ModuleType, hdl: ModuleType, verilog: str
) -> tuple[Cosimulation, str | None]:
    """On a mismatch, also gives the text of a VCD."""
    ports = Ports(logic)
    circuits, run = Circuits(logic.equations, ports), Recording(logic, ports, reference)
    comparison = _Comparison(logic, circuits, run)
    readers: dict[str, Callable[[], Machine]] = {
        "Verilog": lambda: circuits.verilog(verilog),
        "Amaranth": lambda: circuits.amaranth(hdl.Interlocking()),
    }
    for name, read in readers.items():
        try:
            machine = read()
        except RejectedError as error:
            return Cosimulation(0, mismatch=f"The {name} is not the logic. {error}"), _vcd({}, 0)
        if failure := comparison.simulated(name, machine) or comparison.proved(name, machine):
            return failure
    parts = (
        f"{counted(len(logic.equations.registers), 'register')} and {counted(len(ports.counters), 'timer')}"
    )
    equivalence = (
        "The Verilog, and the Amaranth as it elaborates, are each proved equal to the proved logic, "
        f"for all inputs, from power-up and through any reset: {parts}."
    )
    return Cosimulation(run.cycles, coverage(logic, run), equivalence=equivalence), None


class _Comparison:
    def __init__(self, logic: Logic, circuits: Circuits, run: Recording) -> None:
        self._circuits, self._gates, self._run = circuits, circuits.gates, run
        self._logic = circuits.logic()
        self._docs = {bit.old.name: f" ({bit.old.doc})" for bit in logic.equations.registers}

    def simulated(self, hdl: str, machine: Machine) -> tuple[Cosimulation, str] | None:
        """All the cycles run side by side, each from the state that the reference had before it.

        Up to the first difference, that is the state that the HDL itself has come to from power-up.
        """
        run, circuits = self._run, self._circuits
        expected = {name: run.state[name] for name in circuits.state}
        start = self._evaluated(machine.initial, {}, 1)
        before = {
            name: [
                (lanes << 1 | first) % (1 << run.cycles)
                for lanes, first in zip(word, start[name], strict=True)
            ]
            for name, word in expected.items()
        }
        found = self._evaluated(machine.following, {**run.inputs, **before}, run.cycles)
        if found == expected:
            return None
        cycles = {name: _first_difference(word, found[name]) for name, word in expected.items()}
        wrong = min(filter(cycles.__getitem__, cycles), key=cycles.__getitem__)
        cycle = cycles[wrong]
        mismatch = (
            f"In cycle {cycle}, {wrong}{self._docs.get(wrong, '')} is {_at(expected[wrong], cycle - 1)} in the "
            f"reference and {_at(found[wrong], cycle - 1)} in the {hdl}."
        )
        waves = {"hdl": found, "inputs": run.inputs, "reference": expected}
        return Cosimulation(cycle, mismatch=mismatch), _vcd(waves, cycle)

    def proved(self, hdl: str, machine: Machine) -> tuple[Cosimulation, str] | None:
        """An induction: the registers start alike, and from like states every input leaves them alike."""
        circuits, logic = self._circuits, self._logic
        if wrong := [name for name, word in logic.initial.items() if machine.initial[name] != word]:
            mismatch = f"In the {hdl}, {wrong[0]} powers up with the wrong value."
            return Cosimulation(self._run.cycles, mismatch=mismatch), _vcd({}, 0)
        with SatSolver(None) as solver:
            frame = Frame(Netlist(self._gates.operands), solver)
            for name, word in logic.following.items():
                if machine.following[name] == word:  # the very same gates
                    continue
                if solver.satisfiable([-frame.literal(self._gates.equal(word, machine.following[name]))]):
                    model = solver.model()
                    case = {
                        each: [int(node in frame.inputs and model(frame.inputs[node])) for node in nodes]
                        for each, nodes in (circuits.inputs | circuits.state).items()
                    }
                    waves = {
                        "hdl": self._evaluated(machine.following, case, 1),
                        "inputs": case,
                        "logic": self._evaluated(logic.following, case, 1),
                    }
                    mismatch = (
                        f"For some inputs and state, {name}{self._docs.get(name, '')} becomes "
                        f"{_at(waves['logic'][name], 0)} in the proved logic and {_at(waves['hdl'][name], 0)} "
                        f"in the {hdl}."
                    )
                    return Cosimulation(self._run.cycles, mismatch=mismatch), _vcd(waves, 1)
        return None

    def _evaluated(
        self, words: Mapping[str, Word], given: Mapping[str, Lanes], cycles: int
    ) -> dict[str, Lanes]:
        variables = self._circuits.inputs | self._circuits.state
        values = {
            node: lanes for name in given for node, lanes in zip(variables[name], given[name], strict=True)
        }
        bits = iter(self._gates.simulated([bit for word in words.values() for bit in word], values, cycles))
        return {name: [next(bits) for _ in word] for name, word in words.items()}


def _first_difference(one: Lanes, other: Lanes) -> int:
    """The cycle, counted from 1; 0 if there is none."""
    differing = [x ^ y for x, y in zip(one, other, strict=True) if x != y]
    return min(((lanes & -lanes).bit_length() for lanes in differing), default=0)


def _at(word: Sequence[int], lane: int) -> int:
    return sum((lanes >> lane & 1) << position for position, lanes in enumerate(word))


def _vcd(waves: _Waves, cycles: int) -> str:
    from vcd import VCDWriter  # only a failure needs it

    text = io.StringIO()
    with VCDWriter(text, timescale="1 us", date="") as writer:
        changes = []
        for scope, words in waves.items():
            for name, word in words.items():
                variable, moves = writer.register_var(scope, name, "wire", len(word)), 1
                for lanes in word:
                    moves |= lanes ^ lanes << 1
                changes += [(n, variable, _at(word, n)) for n in range(cycles) if moves >> n & 1]
        for lane, variable, value in sorted(changes, key=lambda change: change[0]):
            writer.change(variable, lane + 1, value)
        writer.flush(cycles + 1)
    return text.getvalue()
