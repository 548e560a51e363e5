"""Reads the model, the lemmas and the properties in `obligations.smt2`.

Only declarations of constants and Boolean definitions are accepted, and neither can assume anything. The
checks at the end of the file are compared with those that it should have, and are never run.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from leverframe.recheck.folder import OBLIGATIONS
from leverframe.recheck.gates import FALSE, TRUE, Gates
from leverframe.recheck.result import RejectedError, require_same

_SYMBOL = re.compile(r"[A-Za-z_][\w.@-]*", re.ASCII)
_SOURCE = re.compile(r'"sha256:([0-9a-f]{64})"')


class Model:
    """Names here are without their `@0` or `@1`, except in `values`."""

    def __init__(self, text: str, gates: Gates) -> None:
        self.gates = gates
        #: The hash of the input that the file says it was made from.
        self.source = ""
        #: Each symbol's definition; None for a constant.
        self._bodies: dict[str, Any] = {}
        self._checks = self._read(_commands(text))
        self._constants = {name: gates.variable() for name, body in self._bodies.items() if body is None}
        self.values = values = self.values_with({})
        declared = {name.removesuffix("@0"): bit for name, bit in self._constants.items()}
        self.state = {name: declared[name] for name in declared if self._bodies.get(f"{name}@1")}
        self.inputs = {name: bit for name, bit in declared.items() if name not in self.state}
        if len(declared) != len(self._constants):
            raise RejectedError(f"{OBLIGATIONS} declares a name both with and without @0.")
        self.next = {name: values[f"{name}@1"] for name in self.state}
        self.initial = self._initial()
        self.claims = {n[6:-2]: values[n] for n in values if n.startswith("claim.") and n.endswith("@0")}
        #: The names of each property's goals.
        self.goals = {n[9:]: self._claims_in(n) for n in values if n.startswith("property.")}
        self.properties = {name: values[f"property.{name}"] for name in self.goals}
        if not gates.support(self.claims.values()) <= set(self.state.values()):
            raise RejectedError("A lemma or goal reads an input, so it is no statement about a state.")
        step = {self.state[name]: bit for name, bit in self.next.items()}
        #: Each claim after a step. The file's own definitions of these are not relied on.
        self.claims_after = dict(
            zip(self.claims, gates.substituted([*self.claims.values()], step), strict=True)
        )

    def values_with(self, replaced: Mapping[str, int]) -> dict[str, int]:
        """Every symbol's value, with those in `replaced` cut loose from their definitions."""
        gates, values = self.gates, {"true": TRUE, "false": FALSE, **self._constants, **replaced}

        def value(term: Any) -> int:
            if isinstance(term, str):
                return values[term]
            operator, operands = term[0], [value(operand) for operand in term[1:]]
            if operator == "not" and len(operands) == 1:
                return -operands[0]
            if operator in ("and", "or") and operands:
                return gates.all(operands) if operator == "and" else gates.any(operands)
            raise RejectedError(
                f"{OBLIGATIONS} holds a term that is not `and`, `or` or `not`: {_shown(term)}"
            )

        for name, body in self._bodies.items():
            if name not in values:
                values[name] = value(body)
        return values

    def require_complete(self) -> None:
        """The stored checks are exactly those of an induction on all the claims, and assume nothing else."""
        require_same(self._claims_in("invariant"), self.claims, "The claims in the stored invariant")
        expected = [
            _refutation("invariant", "(assert initial) "),
            "(assert invariant)",
            *(_refutation(f"claim.{name}@1") for name in self.claims),
            *(_refutation(f"property.{name}") for name in self.properties),
        ]
        position = 0
        for check in expected:
            commands = _commands(check)
            if self._checks[position : position + len(commands)] != commands:
                raise RejectedError(
                    f"{OBLIGATIONS} lacks this check, or has something else in its place: {check}"
                )
            position += len(commands)
        if stray := self._checks[position:]:
            raise RejectedError(f"{OBLIGATIONS} holds a stray command: {_shown(stray[0])}")

    def _read(self, commands: list[Any]) -> list[Any]:
        for position, command in enumerate(commands):
            match command:
                case ["set-logic", "QF_UF"] if position == 0:
                    pass
                case ["set-info", ":source", str(text)] if position == 1 and (
                    found := _SOURCE.fullmatch(text)
                ):
                    self.source = found[1]
                case ["declare-const", str(name), "Bool"]:
                    self._add(name, None)
                case ["define-fun", str(name), [], "Bool", body]:
                    self._add(name, body)
                case ["push", "1"] | ["assert", "invariant"]:
                    return commands[position:]
                case _:
                    raise RejectedError(f"{OBLIGATIONS} holds a stray command: {_shown(command)}")
        return []

    def _add(self, name: str, body: Any) -> None:
        if name in self._bodies or name in ("true", "false") or not _SYMBOL.fullmatch(name):
            raise RejectedError(f"{OBLIGATIONS} defines {name} twice, or it is no plain name.")
        self._bodies[name] = body

    def _conjuncts(self, name: str) -> list[Any]:
        match self._bodies[name]:
            case ["and", *terms]:
                return [term for term in terms if term != "true"]
        raise RejectedError(f"In {OBLIGATIONS}, {name} is not a list under `and`.")

    def _claims_in(self, name: str) -> list[str]:
        terms = self._conjuncts(name)
        if not all(isinstance(term, str) and re.fullmatch(r"claim\..+@0", term) for term in terms):
            raise RejectedError(f"In {OBLIGATIONS}, {name} holds something that is not a claim.")
        return [term[6:-2] for term in terms]

    def _initial(self) -> dict[str, bool]:
        """One value for each state variable, so that there is exactly one initial state."""
        initial = {}
        for term in self._conjuncts("initial"):
            match term:
                case str(name) | ["not", str(name)] if name.endswith("@0") and name[:-2] not in initial:
                    initial[name[:-2]] = isinstance(term, str)
                case _:
                    raise RejectedError(
                        f"The initial state has a stray or repeated condition: {_shown(term)}"
                    )
        require_same(initial, self.state, "The variables of the initial state")
        return initial


def _refutation(name: str, given: str = "") -> str:
    return f"(push 1) {given}(assert (not {name})) (check-sat) (pop 1)"


def _commands(text: str) -> list[Any]:
    open_: list[list[Any]] = [[]]
    for token in re.sub(r";[^\r\n]*", "", text).replace("(", " ( ").replace(")", " ) ").split():
        if token == "(":
            open_.append([])
        elif token == ")" and len(open_) > 1:
            closed = open_.pop()
            open_[-1].append(closed)
        else:
            open_[-1].append(token)
    if len(open_) > 1:
        raise RejectedError(f"{OBLIGATIONS} ends in the middle of a command.")
    return open_[0]


def _shown(term: Any) -> str:
    return term if isinstance(term, str) else f"({' '.join(map(_shown, term[:6]))})"[:200]
