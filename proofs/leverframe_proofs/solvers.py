"""One small interface over the solvers: python-sat directly, and z3 through pysmt."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Self

from leverframe_proofs.netlist import ONE
from leverframe_proofs.problem import OutOfTimeError, SolverName, WorkerError

#: Conflicts between looks at the clock.
_SLICE = 5_000


def seconds_left(deadline: float | None) -> float:
    """Raises if there are none."""
    left = float("inf") if deadline is None else deadline - time.time()
    if left <= 0:
        raise OutOfTimeError
    return left


class Solver(ABC):
    """Literals are signed numbers, and 1 is true."""

    @abstractmethod
    def variable(self) -> int: ...

    @abstractmethod
    def conjunction(self, literals: Sequence[int]) -> int: ...

    @abstractmethod
    def require(self, clause: Sequence[int]) -> None: ...

    @abstractmethod
    def satisfiable(self, assumptions: Sequence[int]) -> bool:
        """Answers, or raises: there is no third value to be mistaken for an answer."""

    @abstractmethod
    def close(self) -> None: ...

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()


class SatSolver(Solver):
    def __init__(self, deadline: float | None, name: SolverName = SolverName.GLUCOSE) -> None:
        from pysat import solvers

        self._deadline = deadline
        self._solver = solvers.Cadical195() if name is SolverName.CADICAL else solvers.Glucose4()
        self._add = self._solver.add_clause
        self._last = ONE
        self._add([ONE])

    def variable(self) -> int:
        self._last += 1
        return self._last

    def conjunction(self, literals: Sequence[int]) -> int:
        self._last = gate = self._last + 1
        add, clause = self._add, [gate]
        for literal in literals:
            add((-gate, literal))
            clause.append(-literal)
        add(clause)
        return gate

    def require(self, clause: Sequence[int]) -> None:
        self._add(clause)

    def satisfiable(self, assumptions: Sequence[int]) -> bool:
        while (answer := self.attempt(assumptions, _SLICE)) is None:
            continue
        return answer

    def attempt(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """None if that many conflicts did not settle it. Effort, unlike time, is the same on every run."""
        for _ in range(0, conflicts, _SLICE):
            seconds_left(self._deadline)
            self._solver.conf_budget(min(conflicts, _SLICE))
            answer: bool | None = self._solver.solve_limited(assumptions)
            if answer is not None:
                return answer
        return None

    @property
    def work(self) -> int:
        """The effort so far, in propagations. To encode a variable takes about as long as 50 of them."""
        return int(self._solver.accum_stats()["propagations"]) + 50 * self._last

    def model(self) -> Callable[[int], bool]:
        """The last satisfying assignment. A variable that the solver never met is false."""
        values = self._solver.get_model()
        return lambda literal: (abs(literal) <= len(values) and values[abs(literal) - 1] > 0) == (literal > 0)

    def core(self) -> set[int]:
        """Assumptions that were enough for the last refutation."""
        return set(self._solver.get_core() or ())

    def close(self) -> None:
        self._solver.delete()


class SmtSolver(Solver):
    def __init__(self, deadline: float | None) -> None:
        from pysmt.environment import Environment
        from pysmt.logics import QF_BOOL
        from pysmt.solvers.z3 import Z3Solver

        environment = Environment()
        self._deadline = deadline
        self._make = environment.formula_manager
        self._solver = Z3Solver(environment, QF_BOOL, generate_models=False)
        self._terms: list[Any] = [None, self._make.TRUE()]

    def variable(self) -> int:
        self._terms.append(self._make.Symbol(f"v{len(self._terms)}"))
        return len(self._terms) - 1

    def conjunction(self, literals: Sequence[int]) -> int:
        self._terms.append(self._make.And(map(self._term, literals)))
        return len(self._terms) - 1

    def require(self, clause: Sequence[int]) -> None:
        self._solver.add_assertion(self._make.Or(map(self._term, clause)))

    def satisfiable(self, assumptions: Sequence[int]) -> bool:
        from pysmt.exceptions import SolverReturnedUnknownResultError

        if self._deadline is not None:
            self._solver.z3.set(timeout=int(min(seconds_left(self._deadline), 1e6) * 1000) + 10)
        switch = self.variable()
        self.require([-switch, self.conjunction(assumptions)])
        try:
            return bool(self._solver.solve([self._term(switch)]))
        except SolverReturnedUnknownResultError as error:
            seconds_left(self._deadline)
            raise WorkerError("z3 stopped without an answer.") from error

    def close(self) -> None:
        self._solver.exit()

    def _term(self, literal: int) -> Any:
        return self._terms[literal] if literal > 0 else self._make.Not(self._terms[-literal])


def open_solver(name: SolverName, deadline: float | None) -> Solver:
    return SmtSolver(deadline) if name is SolverName.Z3 else SatSolver(deadline, name)
