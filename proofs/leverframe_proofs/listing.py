"""Orders a system's definitions for printing, and prints expressions in any infix or prefix syntax."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from leverframe_proofs.expr import AND, FALSE, NOT, TRUE, VAR, Expr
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
        if expr.op is NOT:
            return self.negate(self.text(expr.args[0], name_of))
        operands, stack = [], list(reversed(expr.args))
        while stack:
            if name := name_of(operand := stack.pop()):
                operands.append(name)
            elif operand.op is expr.op:
                stack.extend(reversed(operand.args))
            else:
                operands.append(self.body(operand, name_of))
        return self.conjoin(operands) if expr.op is AND else self.disjoin(operands)


class Listing:
    """The definitions that some roots need, each after those that it reads.

    They are the system's own, and those of unnamed nodes that are shared or deeply nested.
    """

    def __init__(self, system: System, roots: Iterable[Expr]) -> None:
        self._definitions = system.definitions
        roots = list(roots)
        ordered = self._ordered(roots)
        uses = Counter(chain(roots, self._definitions.values(), *(expr.args for expr in ordered)))
        shared = {expr.args[0] if expr.op is NOT else expr for expr, count in uses.items() if count > 1}
        self.names: dict[Expr, str] = {}
        self.defined: list[Expr] = []
        nesting: dict[Expr, int] = {}
        for expr in ordered:
            nesting[expr] = depth = 1 + max(map(nesting.__getitem__, expr.args)) if expr.args else 1
            if expr.op is VAR:
                self.names[expr] = expr.name
                if expr in self._definitions:
                    self.defined.append(expr)
            elif len(expr.args) > 1 and (expr in shared or depth > _MAX_NESTING):
                self.names[expr], nesting[expr] = f"_t{len(self.defined)}", 1
                self.defined.append(expr)

    def needed_by(self, roots: Iterable[Expr]) -> list[Expr]:
        """The part of `defined` that some of the roots read."""
        read = set(self._ordered(roots))
        return [expr for expr in self.defined if expr in read]

    def definition(self, expr: Expr, syntax: Syntax, names: Mapping[Expr, str]) -> str:
        """The right-hand side for one of `defined`."""
        if expr.op is VAR:
            return syntax.text(self._definitions[expr], names.get)
        return syntax.body(expr, names.get)

    def _ordered(self, roots: Iterable[Expr]) -> list[Expr]:
        ordered: list[Expr] = []
        seen: set[Expr] = set()
        definitions, stack = self._definitions, [(TRUE, iter(roots))]
        while stack:
            for expr in stack[-1][1]:
                if expr not in seen:
                    seen.add(expr)
                    stack.append((expr, iter((definitions[expr],) if expr in definitions else expr.args)))
                    break
            else:
                ordered.append(stack.pop()[0])
        return ordered[:-1]
