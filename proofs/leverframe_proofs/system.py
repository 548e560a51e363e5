"""A transition system: free inputs, latches with constant initial values, and named definitions.

There is no way to state a constraint, so a system always has a next step, and no proof can be empty
because its assumptions contradict each other. Assumptions go into how the inputs are used.
"""

from __future__ import annotations

from leverframe_proofs.expr import Expr, Op


class System:
    def __init__(self) -> None:
        self.inputs: list[Expr] = []
        #: Inputs of which at most one is true in any step.
        self.exclusive: list[Expr] = []
        self.initial: dict[Expr, bool] = {}
        self.next: dict[Expr, Expr] = {}
        self.definitions: dict[Expr, Expr] = {}
        self._names: set[str] = set()

    def input(self, var: Expr, *, exclusive: bool = False) -> Expr:
        self.inputs.append(self._declare(var))
        if exclusive:
            self.exclusive.append(var)
        return var

    def latch(self, var: Expr, *, initial: bool = False) -> Expr:
        self.initial[self._declare(var)] = initial
        return var

    def update(self, latch: Expr, value: Expr) -> None:
        """Gives a latch its value in the next step."""
        if latch not in self.initial or latch in self.next:
            raise ValueError(f"{latch} is not a latch, or has been updated already.")
        self.next[latch] = value

    def define(self, var: Expr, value: Expr) -> Expr:
        """Names an expression. A variable may be used before it is defined, but not in a cycle."""
        self.definitions[self._declare(var)] = value
        return var

    def _declare(self, var: Expr) -> Expr:
        if var.op is not Op.VAR or var.name in self._names:
            raise ValueError(f"{var} is not a variable, or its name is taken.")
        self._names.add(var.name)
        return var
