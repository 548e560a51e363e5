"""Asks cvc5 whether functions in a graph of gates are always true."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from leverframe.common.findings import ToolError
from leverframe.recheck.gates import TRUE, Gates
from leverframe.recheck.result import RejectedError, UndecidedError, some

#: Every question costs time in proportion to all that a solver holds, so they are put in batches, and
#: questions that share no hypotheses get a new solver now and then.
_BATCH = 25
_PER_SOLVER = 200
_OPTIONS = {"incremental": "true", "decision": "internal", "simplification": "none", "sat-solver": "minisat"}


class Prover:
    def __init__(self, gates: Gates, timeout_s: float | None) -> None:
        try:
            import cvc5
        except ImportError as error:
            raise ToolError(f"cvc5 cannot be loaded ({error}). Install it: pip install cvc5") from error
        self.gates = gates
        self.name = f"cvc5 {cvc5.__version__}"
        self._cvc5 = cvc5
        self._deadline = None if timeout_s is None else time.monotonic() + timeout_s
        self._manager = cvc5.TermManager()
        self._terms: dict[int, Any] = {TRUE: self._manager.mkTrue()}

    def require(self, theorems: Mapping[str, int], complaint: str) -> None:
        """Rejects the evidence unless each is true for all values. `complaint` has `{}` for their names."""
        names, failed = list(theorems), []
        for start in range(0, len(names), _PER_SOLVER):
            failed += self.unproved({name: theorems[name] for name in names[start : start + _PER_SOLVER]})
        if failed:
            raise RejectedError(complaint.format(some(failed)))

    def unproved(self, theorems: Mapping[str, int], hypotheses: Iterable[int] = ()) -> list[str]:
        """The names of those that do not follow from the hypotheses."""
        follows, names, failed = self._solver(list(hypotheses)), list(theorems), []
        for start in range(0, len(names), _BATCH):
            batch = names[start : start + _BATCH]
            if not follows([theorems[name] for name in batch]):
                failed += [name for name in batch if not follows([theorems[name]])]
        return failed

    def _solver(self, hypotheses: Sequence[int]) -> Callable[[Sequence[int]], bool]:
        solver = self._cvc5.Solver(self._manager)
        for option, value in _OPTIONS.items():
            solver.setOption(option, value)
        solver.setLogic("QF_SAT")
        solver.assertFormula(self._conjunction(hypotheses))

        def follows(bits: Sequence[int]) -> bool:
            if self._deadline is not None:
                if (left_s := self._deadline - time.monotonic()) <= 0:
                    raise UndecidedError("The time ran out.")
                solver.setOption("tlimit-per", str(int(min(left_s, 1e6) * 1000) + 1))
            theorem = self._conjunction(bits)
            answer = solver.checkSatAssuming(theorem.notTerm())
            if answer.isUnsat():
                solver.assertFormula(theorem)
                return True
            if answer.isSat():
                return False
            raise UndecidedError(f"cvc5 gave no answer: {answer}.")

        return follows

    def _conjunction(self, bits: Sequence[int]) -> Any:
        terms, make, conjunction = self._terms, self._manager.mkTerm, self._cvc5.Kind.AND

        def term(bit: int) -> Any:
            if bit not in terms:
                terms[bit] = terms[-bit].notTerm()
            return terms[bit]

        for node in self.gates.cone(bits, terms):
            if operands := self.gates.operands[node]:
                terms[node] = make(conjunction, *map(term, operands))
            else:
                terms[node] = self._manager.mkConst(self._manager.getBooleanSort())
        return make(conjunction, terms[TRUE], terms[TRUE], *map(term, bits))
