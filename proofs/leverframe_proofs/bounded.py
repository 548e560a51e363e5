"""Bounded search. It finds counterexamples; that it finds none proves nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from leverframe_proofs.frames import Frame
from leverframe_proofs.netlist import ONE, Netlist
from leverframe_proofs.problem import Trace
from leverframe_proofs.solvers import SatSolver

#: Conflicts to spend on one query: for a first counterexample, and for those of further properties.
_EFFORT, _FURTHER_EFFORT = 20_000, 2_000
#: How far beyond the first counterexample to look for those of other properties.
_FURTHER_STEPS = 14
#: And for how long, as `SatSolver.work` counts: a few seconds.
_FURTHER_WORK = 60_000_000


def search(
    netlist: Netlist,
    inputs: Sequence[int],
    goals: Mapping[str, Sequence[int]],
    final: Collection[str],
    depth: int,
    deadline: float | None,
    progress: Callable[[str], None],
) -> Iterator[tuple[str, Trace]]:
    """Yields a shortest trace for each property that these inputs can violate, with no input to spare."""
    with SatSolver(deadline) as solver:
        frames = [Frame(netlist, solver, initial=True, free=set(inputs))]
        wanted, effort, most_work = list(goals), _EFFORT, math.inf
        while wanted and len(frames) <= depth + 1:
            for name in list(wanted):
                if solver.work > most_work:
                    return
                progress(f"searching step {len(frames) - 1} of at most {depth}, for {name}")
                broken = -solver.conjunction([ONE, *(frames[-1].literal(goal) for goal in goals[name])])
                answer = solver.attempt([broken], effort)
                if answer is False:
                    solver.require([-broken])
                    continue
                wanted.remove(name)
                if answer:
                    yield name, _lean_trace(netlist, solver, frames[:-1], inputs, broken)
                    if effort == _EFFORT:
                        effort, depth = _FURTHER_EFFORT, len(frames) + _FURTHER_STEPS
                        most_work = solver.work + _FURTHER_WORK
            for name in final:
                for goal in goals.get(name, ()):
                    frames[-1].require(goal)
            frames.append(frames[-1].following())


def _lean_trace(
    netlist: Netlist, solver: SatSolver, frames: Sequence[Frame], inputs: Sequence[int], broken: int
) -> Trace:
    """Holds each input false for good wherever the violation can do without it, unwanted inputs first."""
    model, assumptions = solver.model(), [broken]
    uses = [[frame.inputs[node] for frame in reversed(frames) if node in frame.inputs] for node in inputs]
    # Most inputs are not needed, so many are tried at once, and halved if the violation needs one of them.
    batches = [uses]
    while batches:
        batch = batches.pop()
        variables = [variable for each in batch for variable in each]
        if any(map(model, variables)) and solver.attempt([*assumptions, *(-v for v in variables)], 500):
            model = solver.model()
        if not any(map(model, variables)):
            assumptions += [-variable for variable in variables]
        elif len(batch) > 1:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
        elif len(variables) > 1:
            batches += [[[variable]] for variable in reversed(variables)]
    names = {node: name for name, node in netlist.inputs.items()}
    return tuple(
        frozenset(names[node] for node, variable in frame.inputs.items() if model(variable))
        for frame in frames
    )
