"""A system flattened to numbered AND gates, which is the form that solvers and simulation work on.

A literal is a node's number, negative when inverted. Node 1 is true. Operands precede their gate.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import neg

from leverframe_proofs.expr import NOT, OR, VAR, Expr
from leverframe_proofs.system import System

ONE = 1


@dataclass
class Netlist:
    #: Each node's operands; none for the constant, the inputs and the latches.
    gates: list[tuple[int, ...]] = field(default_factory=lambda: [(), ()])
    inputs: dict[str, int] = field(default_factory=dict)
    latches: dict[str, int] = field(default_factory=dict)
    exclusive: set[int] = field(default_factory=set)
    next: dict[int, int] = field(default_factory=dict)
    initially_true: set[int] = field(default_factory=set)

    def at_start(self) -> list[bool]:
        """Each literal's value in the initial state, with no input true. Negative ones index from the end."""
        values = [False] * len(self.gates) + [True] * (len(self.gates) - 1)
        value_of, high = values.__getitem__, {ONE, *self.initially_true}
        for node, operands in enumerate(self.gates):
            if all(map(value_of, operands)) if operands else node in high:
                values[node], values[-node] = True, False
        return values

    def clauses(self, literal: int) -> Iterator[list[int]]:
        """Clauses over literals whose conjunction is the given literal."""
        stack = [literal]
        while stack:
            literal = stack.pop()
            operands = self.gates[abs(literal)]
            if not operands:
                yield [literal]
            elif literal > 0:
                stack.extend(reversed(operands))
            else:
                yield [-operand for operand in operands]


class Compiler:
    """Flattens a system, and then any further expressions over it, into one `netlist`."""

    def __init__(self, system: System) -> None:
        self.netlist = netlist = Netlist()
        self._definitions = system.definitions
        self._literals: dict[Expr, int] = {}
        self._shared: dict[tuple[int, ...], int] = {}
        #: The literals, of either sign, that read an input.
        self._reading: set[int] = set()
        for var in system.inputs:
            netlist.inputs[var.name] = self._leaf(var, is_input=True)
        netlist.exclusive = {self._literals[var] for var in system.exclusive}
        for var, initial in system.initial.items():
            netlist.latches[var.name] = node = self._leaf(var, is_input=False)
            if initial:
                netlist.initially_true.add(node)
        for var in system.initial:
            if var not in system.next:
                raise ValueError(f"Latch {var} has no next value.")
            netlist.next[self._literals[var]] = self.literal(system.next[var])

    def state_literal(self, expr: Expr) -> int:
        literal = self.literal(expr)
        if literal in self._reading:
            raise ValueError(f"{expr} reads an input, so it is not a statement about a state.")
        return literal

    def literal(self, root: Expr) -> int:
        known = self._literals
        if root in known:
            return known[root]
        # The node under way, the operands that are left, and the literals of those before. Its readers wait.
        expr, left, found = root, iter(root.args or self._definition(root)), []
        waiting: dict[Expr, tuple[Iterator[Expr], list[int]]] = {}
        while True:
            for operand in left:
                if literal := known.get(operand):
                    found.append(literal)
                elif operand.op is NOT and (literal := known.get(operand.args[0])):
                    found.append(-literal)
                else:
                    waiting[expr] = (left, found)
                    if operand in waiting:
                        raise ValueError(f"{operand} is part of a cycle of definitions.")
                    expr, left, found = operand, iter(operand.args or self._definition(operand)), []
                    break
            else:
                if expr.op is OR:
                    literal = -self._gate(set(map(neg, found)))
                else:
                    literal = -found[0] if expr.op is NOT else self._gate(set(found))
                known[expr] = literal
                if not waiting:
                    return literal
                expr, (left, found) = waiting.popitem()
                found.append(literal)

    def _definition(self, expr: Expr) -> tuple[Expr, ...]:
        """The operands of a node that has no `args`: a constant, or a variable that is no leaf."""
        if expr.op is VAR and expr not in self._definitions:
            raise ValueError(f"{expr} is not declared.")
        return (self._definitions[expr],) if expr.op is VAR else ()

    def _leaf(self, var: Expr, *, is_input: bool) -> int:
        self._literals[var] = node = len(self.netlist.gates)
        self.netlist.gates.append(())
        if is_input:
            self._reading.update((node, -node))
        return node

    def _gate(self, operands: set[int]) -> int:
        if -ONE in operands:
            return -ONE
        operands.discard(ONE)
        if len(operands) < 2:
            return operands.pop() if operands else ONE
        key, gates = tuple(sorted(operands)), self.netlist.gates
        node = self._shared.setdefault(key, len(gates))
        if node == len(gates):
            gates.append(key)
            if not self._reading.isdisjoint(key):
                self._reading.update((node, -node))
        return node
