"""Puts a controller's logic, the railway and the claims together as a problem for the proof engine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from amaranth import Value

from leverframe.crossing.design.timing import Limits
from leverframe.crossing.proof.lemmas.every import lemmas
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.properties import STATEMENTS, goals
from leverframe_proofs.elaborated import Elaborated
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Claim, Focus, Problem
from leverframe_proofs.simulate import Simulator

#: How many scans from power-up the search for a counterexample covers.
_SEARCH_DEPTH = 60


class CrossingProblem:
    """`logic` is an instance of the HDL's `Logic`, whose netlist goes into the problem as it is."""

    def __init__(self, logic: Any, limits: Limits) -> None:
        self.model = model = Model(logic, limits)
        sides = range(2 * logic.settings.tracks)
        statements = [*lemmas(model), *(replace(goal, side=sides[-1]) for goal in goals(model))]
        probes = [model.probe(f"claim_{statement.name}", statement.holds) for statement in statements]
        self.design = design = Elaborated(model, model.choices)
        claims = [
            Claim(statement.name, design.bits(probe)[0], statement.doc, statement.property, statement.side)
            for statement, probe in zip(statements, probes, strict=True)
        ]
        properties = [name for name in STATEMENTS if any(claim.property == name for claim in claims)]
        self.problem = Problem(design.system, properties, claims, dict.fromkeys(sides, sides), self._focus)
        self.compiler = Compiler(design.system)

    def _focus(self, failures: Sequence[Claim]) -> Iterator[Focus]:
        pause = self.design.bits(self.model.pause)
        inputs = [var for var in self.problem.system.inputs if var not in pause]
        yield Focus(inputs, self.problem.goals, _SEARCH_DEPTH)


class Replay:
    """Runs the problem's system, several lanes at once, and reads the named signals of the model."""

    def __init__(self, subject: CrossingProblem, signals: Mapping[str, Any]) -> None:
        # A netlist of its own, so that the claims are not simulated too.
        self._design, compiler = subject.design, Compiler(subject.design.system)
        self._literals = {
            name: [compiler.literal(bit) for bit in subject.design.bits(signal)]
            for name, signal in signals.items()
        }
        self.simulator = Simulator(compiler.netlist)

    def choose(self, lanes: Iterable[Iterable[tuple[Any, int]]]) -> None:
        """For each lane, the model's choices that are not 0, with their values."""
        inputs: dict[str, int] = {}
        for lane, choices in enumerate(lanes):
            for signal, value in choices:
                for position, bit in enumerate(self._design.bits(Value.cast(signal))):
                    inputs[bit.name] = inputs.get(bit.name, 0) | (value >> position & 1) << lane
        self.simulator.apply(inputs)

    def read(self, lane: int = 0) -> dict[str, int]:
        lanes = self.simulator.reader()
        return {
            name: sum((lanes(literal) >> lane & 1) << bit for bit, literal in enumerate(literals))
            for name, literals in self._literals.items()
        }
