"""Puts one step of a netlist into a solver, on demand, so that only what a query reads is encoded."""

from __future__ import annotations

from collections.abc import Container, Iterable

from leverframe_proofs.netlist import ONE, Netlist
from leverframe_proofs.solvers import Solver


class Frame:
    """A state and the inputs of the step out of it. The state is arbitrary unless `initial`.

    With `free` given, every other input is false. The literals of latches that are `fixed` are true.
    """

    def __init__(
        self,
        netlist: Netlist,
        solver: Solver,
        *,
        initial: bool = False,
        free: Container[int] | None = None,
        fixed: Iterable[int] = (),
    ) -> None:
        self._netlist = netlist
        self._solver = solver
        self._initial = initial
        self._free = free
        self._previous: Frame | None = None
        self._known: dict[int, int] = {ONE: ONE, -ONE: -ONE}
        for literal in fixed:
            self._known[literal], self._known[-literal] = ONE, -ONE
        self._any_exclusive = -ONE
        #: The solver's variable for each input, and each latch of an arbitrary state, encoded so far.
        self.inputs: dict[int, int] = {}
        self.latches: dict[int, int] = {}

    def following(self) -> Frame:
        frame = Frame(self._netlist, self._solver, free=self._free)
        frame._previous = self
        return frame

    def require(self, literal: int) -> None:
        for clause in self._netlist.clauses(literal):
            self._solver.require([self.literal(member) for member in clause])

    def literal(self, root: int) -> int:
        """The solver's literal for one of the netlist's."""
        if root in self._known:
            return self._known[root]
        gates, updates, conjunction = self._netlist.gates, self._netlist.next, self._solver.conjunction
        # Each entry is a node under way: its frame, its number, and its operands' literals so far.
        stack: list[tuple[Frame, int, list[int]]] = [(self, abs(root), [])]
        while stack:
            frame, node, found = stack[-1]
            known, value = frame._known, 0
            if operands := gates[node]:
                for operand in operands[len(found) :]:
                    literal = known.get(operand)
                    if literal is None:
                        stack.append((frame, abs(operand), []))
                        break
                    if literal == -ONE:
                        value = -ONE
                        break
                    found.append(literal)
                else:
                    if ONE in found:
                        found = [literal for literal in found if literal != ONE] or [ONE]
                    value = conjunction(found) if len(found) > 1 else found[0]
            elif node in updates and (previous := frame._previous) is not None:
                value = previous._known.get(updates[node], 0)
                if not value:
                    stack.append((previous, abs(updates[node]), []))
            else:
                value = frame._latch(node) if node in updates else frame._input(node)
            if value:
                known[node], known[-node] = value, -value
                stack.pop()
        return self._known[root]

    def _latch(self, node: int) -> int:
        if self._initial:
            return ONE if node in self._netlist.initially_true else -ONE
        self.latches[node] = self._solver.variable()
        return self.latches[node]

    def _input(self, node: int) -> int:
        if self._free is not None and node not in self._free:
            return -ONE
        solver = self._solver
        self.inputs[node] = variable = solver.variable()
        if node in self._netlist.exclusive:
            solver.require([-variable, -self._any_exclusive])
            self._any_exclusive = -solver.conjunction([-variable, -self._any_exclusive])
        return variable
