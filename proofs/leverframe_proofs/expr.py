"""Boolean expressions. Nodes are immutable, compared by identity, and shared by reference."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NoReturn


class Op(Enum):
    VAR = "var"
    NOT = "not"
    AND = "and"
    OR = "or"


#: Python looks up a member of an enum slowly, and a model has a million nodes.
VAR, NOT, AND, OR = Op


class Expr:
    """Combine with `~`, `&` and `|`. A variable has a `name`, which is an identifier, and a `doc`."""

    __slots__ = ("_inverse", "args", "doc", "name", "op")

    def __init__(self, op: Op, args: tuple[Expr, ...], name: str = "", doc: str = "") -> None:
        self.op = op
        self.args = args
        self.name = name
        self.doc = doc
        self._inverse: Expr | None = None

    def __invert__(self) -> Expr:
        if self._inverse is None:
            self._inverse = Expr(NOT, (self,))
            self._inverse._inverse = self
        return self._inverse

    def __and__(self, other: Expr) -> Expr:
        if self is FALSE or other is TRUE or other is self:
            return self
        return other if self is TRUE or other is FALSE else Expr(AND, (self, other))

    def __or__(self, other: Expr) -> Expr:
        if self is TRUE or other is FALSE or other is self:
            return self
        return other if self is FALSE or other is TRUE else Expr(OR, (self, other))

    def implies(self, other: Expr) -> Expr:
        return ~self | other

    def __bool__(self) -> NoReturn:
        raise TypeError("An expression has no truth value. Use ~, & and | in place of not, and and or.")

    def __repr__(self) -> str:
        return self.name or f"<{self.op.value} of {len(self.args)}>"


TRUE = Expr(Op.AND, ())
FALSE = Expr(Op.OR, ())
TRUE._inverse, FALSE._inverse = FALSE, TRUE


def variable(name: str, doc: str = "") -> Expr:
    if not (name.isascii() and name.isidentifier()):
        raise ValueError(f"A variable's name must be an ASCII identifier, and {name!r} is not.")
    return Expr(VAR, (), name, doc)


def _combine(op: Op, terms: Iterable[Expr], neutral: Expr, absorbing: Expr) -> Expr:
    unique = dict.fromkeys(terms)
    if absorbing in unique:
        return absorbing
    unique.pop(neutral, None)
    if len(unique) > 1:
        return Expr(op, tuple(unique))
    return next(iter(unique), neutral)


def all_of(terms: Iterable[Expr]) -> Expr:
    return _combine(AND, terms, TRUE, FALSE)


def any_of(terms: Iterable[Expr]) -> Expr:
    return _combine(OR, terms, FALSE, TRUE)


def none_of(terms: Iterable[Expr]) -> Expr:
    return ~any_of(terms)


def constant(value: bool) -> Expr:
    return TRUE if value else FALSE


def choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    return (condition & then) | (~condition & otherwise)


def same(one: Expr, other: Expr) -> Expr:
    return choose(one, other, ~other)


def two_of(terms: Sequence[Expr]) -> Expr:
    """True when at least two of the terms are. Linear in size."""
    earlier, clashes = FALSE, []
    for term in terms:
        clashes.append(earlier & term)
        earlier |= term
    return any_of(clashes)
