"""Property-directed reachability (IC3): the general search for what the given lemmas do not settle.

Nothing here is trusted. Its clauses are checked as lemmas are, and its traces are replayed.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from leverframe_proofs.frames import Frame
from leverframe_proofs.netlist import ONE, Netlist
from leverframe_proofs.problem import Trace
from leverframe_proofs.solvers import SatSolver

#: A set of states, as literals of latches.
Cube = tuple[int, ...]


@dataclass(frozen=True)
class Unreachable:
    """No state in these cubes can be reached, and every state that breaks a goal is in one."""

    cubes: list[Cube]


@dataclass(frozen=True)
class _Obligation:
    """From any state of the cube, these inputs lead into the successor's; the last one breaks a goal."""

    cube: Cube
    inputs: frozenset[int]
    successor: _Obligation | None


class _Step:
    """One transition in a solver of its own, under the known invariant."""

    def __init__(
        self, netlist: Netlist, solver: SatSolver, goals: Sequence[int], known: Sequence[int]
    ) -> None:
        self.solver = solver
        self.now = Frame(netlist, solver)
        self.then = self.now.following()
        self.safe = solver.conjunction([ONE, *map(self.now.literal, goals)])
        for literal in known:
            self.now.require(literal)

    def switched(self, clause: Iterable[int]) -> int:
        """Adds a clause that binds only while the returned literal is assumed."""
        switch = self.solver.variable()
        self.solver.require([-switch, *clause])
        return switch


def search(
    netlist: Netlist,
    goals: Sequence[int],
    known: Sequence[int],
    deadline: float | None,
    progress: Callable[[str], None],
) -> Trace | Unreachable:
    """`known` must be invariant, and the goals must hold initially."""
    with SatSolver(deadline) as solver, SatSolver(deadline) as lifter:
        return _Search(
            netlist, _Step(netlist, solver, goals, known), _Step(netlist, lifter, goals, known)
        ).run(progress)


class _Search:
    def __init__(self, netlist: Netlist, main: _Step, lift: _Step) -> None:
        self._netlist, self._main, self._lift = netlist, main, lift
        self._switches = [main.solver.variable()]
        self._blocked: list[list[Cube]] = [[]]
        self._model: Callable[[int], bool] = bool  # of the last step that `_core` found
        for latch in netlist.next:
            start = latch if latch in netlist.initially_true else -latch
            main.solver.require([-self._switches[0], main.now.literal(start)])

    def run(self, progress: Callable[[str], None]) -> Trace | Unreachable:
        solver = self._main.solver
        while True:
            self._switches.append(solver.variable())
            self._blocked.append([])
            top = len(self._switches) - 1
            while solver.satisfiable([self._switches[top], -self._main.safe]):
                progress(f"PDR is at depth {top}, with {sum(map(len, self._blocked)):,} clauses")
                if reached := self._block(self._generalised_state(None), top):
                    return self._trace(reached)
            for level in range(1, top):
                cubes, self._blocked[level] = self._blocked[level], []
                for cube in cubes:
                    if self._core(cube, level + 1) is None:
                        self._blocked[level].append(cube)
                    else:
                        self._exclude(cube, level + 1)
                if not self._blocked[level]:
                    return Unreachable([cube for cubes in self._blocked[level:] for cube in cubes])

    def _block(self, bad: _Obligation, top: int) -> _Obligation | None:
        """Shows that `bad` is out of reach within `top` steps, or returns the start of a way to it."""
        order = count(0, -1)
        queue = [(top, next(order), bad)]
        while queue:
            level, _, obligation = heapq.heappop(queue)
            if self._meets_start(obligation.cube):
                return obligation
            cube = self._core(obligation.cube, level)
            if cube is None:
                heapq.heappush(queue, (level - 1, next(order), self._generalised_state(obligation)))
                heapq.heappush(queue, (level, next(order), obligation))
                continue
            for literal in cube:
                smaller = tuple(other for other in cube if other != literal)
                if len(smaller) < len(cube) and not self._meets_start(smaller):
                    cube = self._core(smaller, level) or cube
            while level < top and self._core(cube, level + 1) is not None:
                level += 1
            self._exclude(cube, level)
            if level < top:
                heapq.heappush(queue, (level + 1, next(order), obligation))
        return None

    def _core(self, cube: Cube, level: int) -> Cube | None:
        """If no step from outside the cube, at the level below, enters it: the part of it that matters."""
        main = self._main
        entered = [main.then.literal(literal) for literal in cube]
        outside = main.switched(-main.now.literal(literal) for literal in cube)
        reachable = main.solver.satisfiable([outside, *self._switches[level - 1 :], *entered])
        if reachable:
            self._model = main.solver.model()
        core = set() if reachable else main.solver.core()
        main.solver.require([-outside])
        if reachable:
            return None
        kept = tuple(literal for literal, after in zip(cube, entered, strict=True) if after in core)
        if self._meets_start(kept):
            kept += (next(literal for literal in cube if not self._meets_start((literal,))),)
        return kept

    def _generalised_state(self, successor: _Obligation | None) -> _Obligation:
        """The state in the last model, without the latches that do not matter to where it leads."""
        main, lift = self._main, self._lift
        model = self._model if successor else main.solver.model()
        if successor:
            escapes = lift.switched([-lift.then.literal(literal) for literal in successor.cube])
        else:
            escapes = lift.switched([lift.safe])
        chosen = frozenset(node for node, variable in main.now.inputs.items() if model(variable))
        inputs = [variable if node in chosen else -variable for node, variable in lift.now.inputs.items()]
        state = [node if model(main.now.literal(node)) else -node for node in lift.now.latches]
        if lift.solver.satisfiable([escapes, *inputs, *map(lift.now.literal, state)]):
            raise RuntimeError("A state and its inputs did not determine the next state.")
        core = lift.solver.core()
        lift.solver.require([-escapes])
        return _Obligation(tuple(x for x in state if lift.now.literal(x) in core), chosen, successor)

    def _exclude(self, cube: Cube, level: int) -> None:
        self._blocked[level].append(cube)
        self._main.solver.require([-self._switches[level], *(-self._main.now.literal(x) for x in cube)])

    def _meets_start(self, cube: Cube) -> bool:
        return all((literal > 0) == (abs(literal) in self._netlist.initially_true) for literal in cube)

    def _trace(self, obligation: _Obligation) -> Trace:
        names = {node: name for name, node in self._netlist.inputs.items()}
        steps = []
        while obligation.successor is not None:
            steps.append(frozenset(names[node] for node in obligation.inputs))
            obligation = obligation.successor
        return tuple(steps)
