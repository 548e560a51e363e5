"""A system flattened to numbered AND gates, which is the form that solvers and simulation work on.

A literal is a node's number, negative when inverted. Node 1 is true. Operands precede their gate.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from leverframe_proofs.expr import Expr, Op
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
        self._reads_input = [False, False]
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
        if self._reads_input[abs(literal)]:
            raise ValueError(f"{expr} reads an input, so it is not a statement about a state.")
        return literal

    def literal(self, root: Expr) -> int:
        known, definitions = self._literals, self._definitions
        if root in known:
            return known[root]
        stack, opened = [root], set()
        while stack:
            expr = stack[-1]
            if expr in known:
                stack.pop()
                continue
            op, args = expr.op, expr.args
            if op is Op.VAR:
                if expr not in definitions:
                    raise ValueError(f"{expr} is not declared.")
                args = (definitions[expr],)
            if missing := [arg for arg in args if arg not in known]:
                if expr in opened:
                    raise ValueError(f"{expr} is part of a cycle of definitions.")
                opened.add(expr)
                stack.extend(missing)
                continue
            stack.pop()
            if op is Op.NOT:
                known[expr] = -known[args[0]]
            elif op is Op.OR:
                known[expr] = -self._gate({-known[arg] for arg in args})
            elif op is Op.AND:
                known[expr] = self._gate({known[arg] for arg in args})
            else:
                known[expr] = known[args[0]]
        return known[root]

    def _leaf(self, var: Expr, *, is_input: bool) -> int:
        self._literals[var] = node = len(self.netlist.gates)
        self.netlist.gates.append(())
        self._reads_input.append(is_input)
        return node

    def _gate(self, operands: set[int]) -> int:
        if -ONE in operands:
            return -ONE
        operands.discard(ONE)
        if len(operands) < 2:
            return operands.pop() if operands else ONE
        key = tuple(sorted(operands))
        node = self._shared.get(key)
        if node is None:
            self._shared[key] = node = len(self.netlist.gates)
            self.netlist.gates.append(key)
            reads_input = self._reads_input
            reads_input.append(any(reads_input[abs(operand)] for operand in key))
        return node
