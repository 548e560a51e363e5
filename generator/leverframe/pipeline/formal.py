"""Prints a proof problem as a NuSMV model and as SMT-LIB proof obligations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from leverframe.common.templating import render
from leverframe_proofs.expr import Expr
from leverframe_proofs.listing import Listing, Syntax
from leverframe_proofs.ordering import close_order
from leverframe_proofs.problem import Claim, Problem

_SMV = Syntax(
    "TRUE", "FALSE", lambda x: f"!{x}", lambda xs: f"({' & '.join(xs)})", lambda xs: f"({' | '.join(xs)})"
)
_SMT = Syntax(
    "true",
    "false",
    lambda x: f"(not {x})",
    lambda xs: f"(and {' '.join(xs)})",
    lambda xs: f"(or {' '.join(xs)})",
)


def _listing(
    problem: Problem, claims: Sequence[Claim], others: Iterable[Expr] = ()
) -> tuple[Listing, dict[Expr, str]]:
    system = problem.system
    listing = Listing(system, [*system.next.values(), *(claim.holds for claim in claims), *others])
    return listing, {**{var: var.name for var in (*system.inputs, *system.initial)}, **listing.names}


def _with_goals(problem: Problem, invariant: Sequence[Claim] | None) -> list[Claim]:
    return list(dict.fromkeys([*(problem.claims if invariant is None else invariant), *problem.goals]))


def _goals_by_property(problem: Problem) -> dict[str, list[Claim]]:
    goals = problem.goals
    return {name: [goal for goal in goals if goal.property == name] for name in problem.properties}


def smv(title: str, problem: Problem, invariant: Sequence[Claim] | None = None) -> str:
    """Without a proved `invariant`, the file holds the candidate lemmas."""
    system, claims = problem.system, _with_goals(problem, invariant)
    listing, plain = _listing(problem, claims)
    # No NuSMV keyword holds an underscore or a dollar sign.
    names = {expr: name if "_" in name else f"{name}$" for expr, name in plain.items()}
    return render(
        "model.smv.j2",
        title=title,
        proved=invariant is not None,
        commands=[(names[var], var.doc) for var in system.exclusive],
        variables=[(names[var], var.doc, var in system.initial) for var in close_order(system)],
        latches=[
            (names[var], var.doc, initial, _SMV.text(system.next[var], names.get))
            for var, initial in system.initial.items()
        ],
        definitions=[
            (names[expr], expr.doc, listing.definition(expr, _SMV, names)) for expr in listing.defined
        ],
        claims=[(claim, _SMV.text(claim.holds, names.get)) for claim in claims],
        properties=_goals_by_property(problem),
    )


def smt2(
    title: str,
    problem: Problem,
    invariant: Sequence[Claim] | None = None,
    input_sha256: str = "",
    named: Mapping[str, Expr] | None = None,
) -> str:
    """Without a proved `invariant`, the obligations are those of the candidate lemmas.

    `recheck` reads this text, so its shape is part of the evidence's format.
    """
    system, named = problem.system, named or {}
    claims = sorted(_with_goals(problem, invariant), key=lambda claim: claim.group)  # near ones together
    listing, plain = _listing(problem, claims, named.values())
    now, then = ({expr: f"{name}@{frame}" for expr, name in plain.items()} for frame in (0, 1))
    exclusive, width = set(system.exclusive), len(system.exclusive).bit_length()

    def selected(number: int) -> str:
        bits = [f"command.{bit}" if number >> bit & 1 else f"(not command.{bit})" for bit in range(width)]
        return _SMT.conjoin(["true", *bits])

    return render(
        "obligations.smt2.j2",
        title=title,
        proved=invariant is not None,
        input_sha256=input_sha256,
        named=[(name, _SMT.text(expr, now.get)) for name, expr in named.items()],
        width=width,
        commands=[(now[var], var.doc, selected(n)) for n, var in enumerate(system.exclusive, 1)],
        inputs=[(now[var], var.doc) for var in system.inputs if var not in exclusive],
        latches=[
            (var.name, var.doc, initial, _SMT.text(system.next[var], now.get))
            for var, initial in system.initial.items()
        ],
        definitions=[(now[expr], expr.doc, listing.definition(expr, _SMT, now)) for expr in listing.defined],
        definitions_after=[
            (then[expr], listing.definition(expr, _SMT, then))
            for expr in listing.needed_by(claim.holds for claim in claims)
        ],
        claims=[
            (claim, _SMT.text(claim.holds, now.get), _SMT.text(claim.holds, then.get)) for claim in claims
        ],
        properties=_goals_by_property(problem),
    )
