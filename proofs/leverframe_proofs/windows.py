"""Checks that claims survive one step, a window at a time, here or on an executor."""

from __future__ import annotations

import pickle
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from leverframe_proofs.frames import Frame
from leverframe_proofs.netlist import Netlist
from leverframe_proofs.problem import Options, OutOfTimeError, SolverName, WorkerError
from leverframe_proofs.processes import own_processes
from leverframe_proofs.solvers import open_solver, seconds_left

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: With fewer clauses to check than this, starting processes costs more than it saves.
_WORTH_PROCESSES = 4_000
_BATCHES_PER_JOB = 4


@dataclass(frozen=True)
class Window:
    """Does every step from a state where all the hypotheses hold lead to one where each claim does?"""

    claims: tuple[int, ...]
    hypotheses: tuple[int, ...]


def failures(netlist: Netlist, window: Window, name: SolverName, deadline: float | None) -> list[int]:
    """The positions of the window's claims for which the answer is no."""
    with open_solver(name, deadline) as solver:
        before = Frame(netlist, solver)
        after = before.following()
        for hypothesis in window.hypotheses:
            seconds_left(deadline)
            before.require(hypothesis)
        failed = []
        for position, claim in enumerate(window.claims):
            for clause in netlist.clauses(claim):
                literals = [after.literal(member) for member in clause]
                if solver.satisfiable([-literal for literal in literals]):
                    failed.append(position)
                    break
                solver.require(literals)  # now known to follow from the hypotheses
        return failed


def check_windows(netlist: Netlist, windows: Sequence[Window], options: Options) -> list[list[int]]:
    """`failures` for each window."""
    if options.executor is not None:
        return _spread(netlist, windows, options, options.executor)
    clauses = (clause for window in windows for claim in window.claims for clause in netlist.clauses(claim))
    if options.jobs > 1 and len(windows) > 1 and next(islice(clauses, _WORTH_PROCESSES, None), None):
        with own_processes(min(options.jobs, len(windows))) as executor:
            return _spread(netlist, windows, options, executor)
    return [failures(netlist, window, options.solver, options.deadline) for window in windows]


def _spread(
    netlist: Netlist, windows: Sequence[Window], options: Options, executor: Executor
) -> list[list[int]]:
    packed = pickle.dumps(netlist)
    count = min(len(windows), _BATCHES_PER_JOB * options.jobs)
    answers: list[list[int]] = [[] for _ in windows]
    futures = []
    try:
        for n in range(count):
            futures.append(
                executor.submit(_batch, packed, windows[n::count], options.solver, options.deadline)
            )
        for n, future in enumerate(futures):
            answers[n::count] = future.result(
                None if options.deadline is None else seconds_left(options.deadline)
            )
    except (TimeoutError, OutOfTimeError):
        raise OutOfTimeError from None
    except Exception as error:  # an executor from elsewhere reports a lost worker in its own way
        raise WorkerError(f"A worker ended without an answer: {type(error).__name__}: {error}") from error
    finally:
        if options.executor is not None:  # our own pool is ended as a whole
            for future in futures:
                future.cancel()
    return answers


def _batch(
    packed: bytes, windows: Sequence[Window], name: SolverName, deadline: float | None
) -> list[list[int]]:
    netlist = pickle.loads(packed)
    return [failures(netlist, window, name, deadline) for window in windows]
