"""Checks that claims survive one step, a window at a time, here or on an executor."""

from __future__ import annotations

import pickle
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from functools import lru_cache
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
_BATCHES_PER_JOB = 6
_is_negative = (0).__gt__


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
                # In this order the solver propagates a third less before it meets its conflict.
                literals = sorted(map(after.literal, clause), key=_is_negative)
                if solver.satisfiable([-literal for literal in literals]):
                    failed.append(position)
                    break
                solver.require(literals)  # now known to follow from the hypotheses
        return failed


def check_windows(
    netlist: Netlist, windows: Sequence[Window], options: Options
) -> Generator[list[int], None, None]:
    """`failures` for each window, in order. Closing the generator ends the work on the rest."""
    clauses = (clause for window in windows for claim in window.claims for clause in netlist.clauses(claim))
    if options.executor is not None:
        yield from _spread(netlist, windows, options, options.executor)
    elif options.jobs > 1 and len(windows) > 1 and next(islice(clauses, _WORTH_PROCESSES, None), None):
        with own_processes(min(options.jobs, len(windows))) as executor:
            yield from _spread(netlist, windows, options, executor)
    else:
        for window in windows:
            yield failures(netlist, window, options.solver, options.deadline)


def _spread(
    netlist: Netlist, windows: Sequence[Window], options: Options, executor: Executor
) -> Generator[list[int], None, None]:
    packed = pickle.dumps(netlist)
    size = len(windows) // (_BATCHES_PER_JOB * options.jobs) + 1
    futures = []
    try:
        for n in range(0, len(windows), size):
            futures.append(
                executor.submit(_batch, packed, windows[n : n + size], options.solver, options.deadline)
            )
        for future in futures:
            yield from future.result(None if options.deadline is None else seconds_left(options.deadline))
    except (TimeoutError, OutOfTimeError):
        raise OutOfTimeError from None
    except Exception as error:  # an executor from elsewhere reports a lost worker in its own way
        raise WorkerError(f"A worker ended without an answer: {type(error).__name__}: {error}") from error
    finally:
        if options.executor is not None:  # our own pool is ended as a whole
            for future in futures:
                future.cancel()


@lru_cache(1)
def _unpacked(packed: bytes) -> Netlist:
    netlist: Netlist = pickle.loads(packed)
    return netlist


def _batch(
    packed: bytes, windows: Sequence[Window], name: SolverName, deadline: float | None
) -> list[list[int]]:
    return [failures(_unpacked(packed), window, name, deadline) for window in windows]
