"""The lemmas on a joint between two linked stations: one side at a time has heard the other's consent."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.station.design.paths import Transit
from leverframe.station.design.plan import Plan
from leverframe.station.proof.claims import Claims
from leverframe.station.proof.links import Direction
from leverframe.station.proof.model import Model
from leverframe_proofs.expr import FALSE, Expr, any_of


def add_link_lemmas(model: Model, claims: Claims) -> None:
    for name, direction in model.links.items():
        section = model.layout.elements[direction.near.port.element].section
        for kind, doc, terms in (
            ("consenting", f"link {name} consents only while its line is empty and free", _consent),
            (
                "hearing",
                f"a signal clears towards link {name} only on a consent heard since its claim",
                _heard,
            ),
            (
                "sole_on",
                f"no train is on the line of link {name} once the far side has heard it consent",
                _sole,
            ),
        ):
            claims.lemma((kind, name), doc, section, terms(model, direction))


def _part(model: Model, direction: Direction) -> Plan:
    return model.logic.plan.part_of[model.layout.elements[direction.near.port.element].section]


def _line(model: Model, direction: Direction) -> list[Expr]:
    return [model.railway.occupied[name] for name in _part(model, direction).line_of(direction.near)]


def _consent(model: Model, direction: Direction) -> Iterator[Expr]:
    logic = model.logic
    locks = [lock for leg in direction.heard for lock in logic.legs[leg].old[-2:]]
    trains = [
        model.railway.occupied[name] for name in _part(model, direction).clear_to_consent(direction.near)
    ]
    yield logic.consents[direction.near.name].old.implies(~any_of([*locks, *trains]))


def _heard(model: Model, direction: Direction) -> Iterator[Expr]:
    logic, railway = model.logic, model.railway
    for leg, heard in direction.heard.items():
        claims, bits = logic.link_timers[direction.near.name, leg].running, logic.legs[leg]
        yield claims.implies(
            bits.set.old & ~any_of(railway.occupied[name] for name in leg.sections if not leg.on_sight)
        )
        yield bits.proceed.old.implies(heard & claims)


def _sole(model: Model, direction: Direction) -> Iterator[Expr]:
    """While the far side may act on what it has heard, nothing is on this side's line or is coming onto it."""
    logic, railway, other = model.logic, model.railway, model.links[direction.far.name]

    def live(side: Direction) -> Expr:
        return any_of(
            heard & logic.link_timers[side.near.name, leg].running for leg, heard in side.heard.items()
        )

    outward: list[Transit] = [
        t for leg in direction.heard if leg in model.track.paths for t in model.track.paths[leg].transits
    ]
    leaving = model.reached.get(direction.joint, FALSE) | any_of(
        railway.on[t] for t in model.track.arriving.get(direction.joint, ())
    )
    overrunning = [
        bit
        for run in model.overruns
        if run.leg in direction.heard
        for bit in (run.offered, *run.coming, run.sliding)
    ]
    onto_line = [
        model.authority[t] for t in outward if railway.occupied[t.section] in set(_line(model, direction))
    ]
    for thing in (live(direction), leaving, *_line(model, direction), *onto_line, *overrunning):
        yield ~(live(other) & thing)
