"""Proves a problem's properties for all time, or finds traces that violate them.

A property is proved only as part of an invariant that the chosen solver has found inductive, and violated
only by a trace that has been replayed on the whole system. Everything else leaves it unknown.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain

from leverframe_proofs import bounded, pdr
from leverframe_proofs.expr import any_of
from leverframe_proofs.induction import Induction
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import (
    Claim,
    Counterexample,
    Focus,
    Options,
    Outcome,
    OutOfTimeError,
    Problem,
    Status,
    Trace,
)
from leverframe_proofs.pulse import Pulse
from leverframe_proofs.simulate import Simulator
from leverframe_proofs.solvers import seconds_left

_DEFAULT_DEPTH = 30
#: With more gates than this, a search in vain costs less than the induction that a successful one saves.
_LARGE_SYSTEM = 20_000


def prove(problem: Problem, options: Options, compiler: Compiler | None = None) -> Outcome:
    """Pass the system's `compiler` if there is one already."""
    run = _Run(problem, options, compiler or Compiler(problem.system))
    try:
        run.settle()
    except OutOfTimeError:
        run.outcome.timed_out = True
    return run.outcome


def over_groups(problem: Problem, groups: Collection[int], options: Options, compiler: Compiler) -> Induction:
    """An induction, not yet run, over those claims of these groups that are true at first."""
    literals = {
        claim: compiler.state_literal(claim.holds) for claim in problem.claims if claim.group in groups
    }
    values = compiler.netlist.at_start()
    mode = None if problem.mode is None else compiler.literal(problem.mode)
    candidates = {claim: literal for claim, literal in literals.items() if values[literal]}
    return Induction(compiler.netlist, candidates, problem.neighbours, options, Outcome({}), mode)


class _Run:
    def __init__(self, problem: Problem, options: Options, compiler: Compiler) -> None:
        self.outcome = Outcome(dict.fromkeys(problem.properties, Status.UNKNOWN))
        self._problem, self._options, self._compiler = problem, options, compiler
        self._netlist, self._pulse = compiler.netlist, Pulse(options.progress)
        self._literals = {claim: compiler.state_literal(claim.holds) for claim in problem.claims}

    def settle(self) -> None:
        seconds_left(self._options.deadline)
        candidates = self._true_initially(self._problem.claims)
        for name in {goal.property for goal in self._problem.goals if goal not in candidates}:
            self._record(str(name), ())
        if self.outcome.counterexamples:
            return
        problem = self._problem
        suspected = list(problem.suspected())
        if suspected and len(self._netlist.gates) > _LARGE_SYSTEM:
            self._options.progress("looking for a counterexample where one is suspected")
            if any(map(self._search, suspected)):
                return
            suspected = []
        self._options.progress(f"checking {len(candidates):,} lemmas and goals by induction")
        mode = None if problem.mode is None else self._compiler.literal(problem.mode)
        induction = Induction(
            self._netlist, candidates, problem.neighbours, self._options, self.outcome, mode
        )
        first_failures: list[Claim] = []
        searched = False
        for dropped in induction.rounds():
            first_failures = first_failures or dropped
            if not searched and any(claim.property for claim in dropped):
                searched = True
                self._options.progress("a goal is not inductive; looking for a counterexample")
                if any(map(self._search, chain(suspected, self._foci(first_failures)))):
                    return
        self._accept(list(induction.standing))
        if induction.flawless and len(candidates) == len(problem.claims):
            self.outcome.fingerprints = induction.fingerprints()
        if open_goals := [goal for goal in self._problem.goals if goal not in induction.standing]:
            self._options.progress(f"the lemmas leave {len(open_goals):,} goals open; running PDR")
            self._fall_back(open_goals)

    def _true_initially(self, claims: Iterable[Claim]) -> dict[Claim, int]:
        values = self._netlist.at_start()
        return {claim: self._literals[claim] for claim in claims if values[self._literals[claim]]}

    def _accept(self, invariant: list[Claim]) -> None:
        self.outcome.invariant = tuple(invariant)
        unproved = {goal.property for goal in set(self._problem.goals).difference(invariant)}
        for name in self._problem.properties:
            self.outcome.status[name] = Status.UNKNOWN if name in unproved else Status.PROVED

    def _foci(self, failures: Sequence[Claim]) -> Iterable[Focus]:
        problem = self._problem
        if problem.focus is None:
            return [Focus(problem.system.inputs, problem.goals, _DEFAULT_DEPTH)]
        return problem.focus(failures)

    def _search(self, focus: Focus) -> bool:
        goals = {
            name: [self._literals[goal] for goal in focus.goals if goal.property == name]
            for name in self._problem.properties
        }
        inputs = [self._netlist.inputs[var.name] for var in focus.inputs]
        final, deadline = self._problem.final, self._options.deadline
        for name, trace in bounded.search(
            self._netlist, inputs, goals, final, focus.depth, deadline, self._pulse
        ):
            self._record(name, trace)
            self._pulse(f"found a counterexample to {name}; looking for others")
        return bool(self.outcome.counterexamples)

    def _fall_back(self, goals: list[Claim]) -> None:
        known = self.outcome.invariant
        answer = pdr.search(
            self._netlist,
            [self._literals[goal] for goal in goals],
            [self._literals[claim] for claim in known],
            self._options.deadline,
            self._pulse,
        )
        if not isinstance(answer, pdr.Unreachable):
            used = frozenset[str]().union(*answer)
            inputs = [var for var in self._problem.system.inputs if var.name in used]
            if not self._search(Focus(inputs, self._problem.goals, len(answer))):  # for a leaner trace
                self._record_first_violation(answer)
            return
        found = [self._lemma(number, cube) for number, cube in enumerate(answer.cubes, 1)]
        candidates = self._true_initially([*known, *goals, *found])
        everywhere = {claim.group for claim in candidates} | {0}
        induction = Induction(
            self._netlist,
            candidates,
            dict.fromkeys(everywhere, everywhere),
            replace(self._options, cache=None),
            self.outcome,
        )
        for _ in induction.rounds():
            continue
        self._accept(list(induction.standing))

    def _lemma(self, number: int, cube: pdr.Cube) -> Claim:
        latches = {self._netlist.latches[var.name]: var for var in self._problem.system.initial}
        holds = any_of(latches[-literal] if literal < 0 else ~latches[literal] for literal in cube)
        lemma = Claim(f"found_by_pdr_{number}", holds, "a clause found by PDR")
        self._literals[lemma] = self._compiler.state_literal(holds)
        return lemma

    def _record_first_violation(self, trace: Trace) -> None:
        simulator = Simulator(self._netlist)
        for length, step in enumerate(trace, 1):
            simulator.step(step)
            lanes = simulator.reader()
            for goal in self._problem.goals:
                if not lanes(self._literals[goal]):
                    self._record(str(goal.property), trace[:length])
                    return
        raise RuntimeError("The trace from PDR breaks no goal when it is replayed.")

    def _record(self, name: str, trace: Trace) -> None:
        simulator = Simulator(self._netlist)
        for step in trace:
            simulator.step(step)
        lanes = simulator.reader()
        broken = tuple(g for g in self._problem.goals if g.property == name and not lanes(self._literals[g]))
        if not broken or self.outcome.status[name] is Status.PROVED:
            raise RuntimeError(f"The trace found for {name} does not replay, or contradicts its proof.")
        self.outcome.status[name] = Status.VIOLATED
        self.outcome.counterexamples[name] = Counterexample(trace, broken)
