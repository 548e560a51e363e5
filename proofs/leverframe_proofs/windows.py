"""Checks that claims survive one step, a window at a time, here or on an executor."""

from __future__ import annotations

import pickle
from collections import Counter
from collections.abc import Container, Generator, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, islice
from typing import TYPE_CHECKING

from leverframe_proofs.frames import Frame
from leverframe_proofs.netlist import ONE, Netlist
from leverframe_proofs.problem import Options, OutOfTimeError, SolverName, WorkerError
from leverframe_proofs.processes import own_processes
from leverframe_proofs.solvers import Solver, open_solver, seconds_left

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: With fewer clauses to check, and fewer gates, starting processes costs more than it saves.
_WORTH_PROCESSES, _WORTH_PROCESSES_GATES = 4_000, 20_000
_BATCHES_PER_JOB = 6
_LEAST_FAMILY = 4
_is_negative = (0).__gt__
_Clause = tuple[int, ...]


@dataclass(frozen=True)
class Window:
    """Does every step from a state where all the hypotheses hold lead to one where each claim does?"""

    claims: tuple[int, ...]
    hypotheses: tuple[int, ...]
    #: Literals of latches. They are hypotheses too, but are folded into the step as constants.
    case: tuple[int, ...] = ()
    #: Hypotheses too, but seldom needed: they are encoded only once a claim fails without them.
    spare: tuple[int, ...] = ()
    #: Taken to hold after the step. Another window must check them, or this one's answer shows nothing.
    given: tuple[int, ...] = ()


def failures(netlist: Netlist, window: Window, name: SolverName, deadline: float | None) -> list[int]:
    """The positions of the window's claims for which the answer is no."""
    with open_solver(name, deadline) as solver:
        before = Frame(netlist, solver, fixed=window.case)
        after, spare = before.following(), list(window.spare)

        def require(frame: Frame, literals: Iterable[int]) -> None:
            for literal in literals:
                seconds_left(deadline)
                frame.require(literal)

        def keeps(clause: _Clause) -> bool:
            if (kept := step.keeps(clause)) or not spare:
                return kept
            require(before, spare)
            spare.clear()
            return step.keeps(clause)

        require(before, window.hypotheses)
        require(after, window.given)
        claims = [list(map(tuple, netlist.clauses(claim))) for claim in window.claims]
        step = _Step(solver, after, chain.from_iterable(claims), netlist.next)
        return [position for position, clauses in enumerate(claims) if not all(map(keeps, clauses))]


class _Step:
    """Asks whether clauses hold after the step. Each that does is then a fact that helps with the next.

    An easy query's time goes in propagating its assumptions, so pairs that share a latch are asked as one.
    Those that share a gate tend to be hard, and are then much slower together than apart.
    """

    def __init__(
        self, solver: Solver, after: Frame, clauses: Iterable[_Clause], latches: Container[int]
    ) -> None:
        self._solver, self._literal = solver, after.literal
        self._kept: set[_Clause] = set()
        pairs: list[_Clause] = [clause for clause in clauses if len(clause) == 2]
        uses = Counter(chain.from_iterable(pairs))
        self._shared = {pair: max(pair, key=uses.__getitem__) for pair in pairs}
        self._families: dict[int | None, list[_Clause]] = {}
        for pair, shared in self._shared.items():
            if abs(shared) in latches:
                self._families.setdefault(shared, []).append(pair)

    def keeps(self, clause: _Clause) -> bool:
        family = self._families.pop(self._shared.get(clause), ())
        if len(family) >= _LEAST_FAMILY:
            self._ask_together(self._shared[clause], family)
        if clause in self._kept:
            return True
        # In this order the solver propagates a third less before it meets its conflict.
        literals = sorted(map(self._literal, clause), key=_is_negative)
        if ONE not in literals:
            if self._solver.satisfiable([-literal for literal in literals]):
                return False
            self._solver.require(literals)
        return True

    def _ask_together(self, shared: int, pairs: Sequence[_Clause]) -> None:
        solver, first = self._solver, self._literal(shared)
        seconds = [self._literal(one if other == shared else other) for one, other in pairs]
        broken = solver.variable()
        solver.require([-broken, -first])
        solver.require([-broken, *(-second for second in seconds)])
        if not solver.satisfiable([broken]):
            self._kept.update(pairs)
            for second in seconds:
                solver.require([first, second])
        solver.require([-broken])


def check_windows(
    netlist: Netlist, windows: Sequence[Window], options: Options
) -> Generator[list[int], None, None]:
    """`failures` for each window, in order. Closing the generator ends the work on the rest."""
    if options.executor is not None:
        yield from _spread(pickle.dumps(netlist), windows, options, options.executor)
    elif options.jobs > 1 and len(windows) > 1 and _worth_processes(netlist, windows):
        with own_processes(min(options.jobs, len(windows)), partial(_hold, netlist)) as executor:
            yield from _spread(None, windows, options, executor)
    else:
        for window in windows:
            yield failures(netlist, window, options.solver, options.deadline)


def _worth_processes(netlist: Netlist, windows: Sequence[Window]) -> bool:
    clauses = (clause for window in windows for claim in window.claims for clause in netlist.clauses(claim))
    return len(netlist.gates) > _WORTH_PROCESSES_GATES or any(islice(clauses, _WORTH_PROCESSES, None))


def _spread(
    packed: bytes | None, windows: Sequence[Window], options: Options, executor: Executor
) -> Generator[list[int], None, None]:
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


#: In a worker of our own pool, the netlist that it serves. A forked one has it without a copy.
_held: list[Netlist] = []


def _hold(netlist: Netlist) -> None:
    _held[:] = [netlist]


@lru_cache(1)
def _unpacked(packed: bytes) -> Netlist:
    netlist: Netlist = pickle.loads(packed)
    return netlist


def _batch(
    packed: bytes | None, windows: Sequence[Window], name: SolverName, deadline: float | None
) -> list[list[int]]:
    netlist = _held[0] if packed is None else _unpacked(packed)
    return [failures(netlist, window, name, deadline) for window in windows]
