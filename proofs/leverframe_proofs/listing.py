"""Orders a system's definitions for printing, and prints expressions in any infix or prefix syntax."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from leverframe_proofs.expr import FALSE, TRUE, Expr, Op
from leverframe_proofs.system import System

#: An expression nested deeper than this gets a name, so that no reader or printer has to recurse far.
_MAX_NESTING = 8


@dataclass(frozen=True)
class Syntax:
    true: str
    false: str
    negate: Callable[[str], str]
    #: Each gives text that can stand as an operand, so with its brackets.
    conjoin: Callable[[Sequence[str]], str]
    disjoin: Callable[[Sequence[str]], str]

    def text(self, expr: Expr, name_of: Callable[[Expr], str | None]) -> str:
        """`name_of` names every variable, and may name other nodes, which are then not expanded."""
        return name_of(expr) or self.body(expr, name_of)

    def body(self, expr: Expr, name_of: Callable[[Expr], str | None]) -> str:
        """The text of a node that is not a variable, even if it has a name."""
        if expr is TRUE or expr is FALSE:
            return self.true if expr is TRUE else self.false
        if expr.op is Op.NOT:
            return self.negate(self.text(expr.args[0], name_of))
        operands, stack = [], list(reversed(expr.args))
        while stack:
            operand = stack.pop()
            if operand.op is expr.op and not name_of(operand):
                stack.extend(reversed(operand.args))
            else:
                operands.append(self.text(operand, name_of))
        return self.conjoin(operands) if expr.op is Op.AND else self.disjoin(operands)


class Listing:
    """The definitions that some roots need, each after those that it reads.

    They are the system's own, and those of unnamed nodes that are shared or deeply nested.
    """

    def __init__(self, system: System, roots: Iterable[Expr]) -> None:
        self._definitions = system.definitions
        roots = list(roots)
        ordered = self._ordered(roots)
        uses = Counter([*roots, *(arg for expr in ordered for arg in self._operands(expr))])
        self.names: dict[Expr, str] = {}
        self.defined: list[Expr] = []
        nesting: dict[Expr, int] = {}
        for expr in ordered:
            nesting[expr] = 1 + max((nesting[arg] for arg in expr.args), default=0)
            inverse_shared = uses[~expr] > 1 if expr.op is not Op.NOT else False
            if expr.op is Op.VAR:
                self.names[expr] = expr.name
            elif len(expr.args) > 1 and (uses[expr] > 1 or inverse_shared or nesting[expr] > _MAX_NESTING):
                self.names[expr] = f"_t{len(self.defined)}"
                nesting[expr] = 1
            if expr in self.names and (expr.args or expr in self._definitions):
                self.defined.append(expr)

    def needed_by(self, roots: Iterable[Expr]) -> list[Expr]:
        """The part of `defined` that some of the roots read."""
        read = set(self._ordered(roots))
        return [expr for expr in self.defined if expr in read]

    def definition(self, expr: Expr, syntax: Syntax, names: Mapping[Expr, str]) -> str:
        """The right-hand side for one of `defined`."""
        if expr.op is Op.VAR:
            return syntax.text(self._definitions[expr], names.get)
        return syntax.body(expr, names.get)

    def _operands(self, expr: Expr) -> tuple[Expr, ...]:
        return (self._definitions[expr],) if expr in self._definitions else expr.args

    def _ordered(self, roots: Iterable[Expr]) -> list[Expr]:
        ordered: list[Expr] = []
        seen: set[Expr] = set()
        stack = [(root, False) for root in roots][::-1]
        while stack:
            expr, finished = stack.pop()
            if finished:
                ordered.append(expr)
            elif expr not in seen:
                seen.add(expr)
                stack.append((expr, True))
                stack.extend((operand, False) for operand in reversed(self._operands(expr)))
        return ordered
