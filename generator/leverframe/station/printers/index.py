"""For `evidence.json`: the identifier that the model and the logic use for each thing in a station."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from leverframe.station.design.plan import Leg
from leverframe.station.logic.equations import Action, Bit
from leverframe.station.logic.logic import MOVE, LegBits
from leverframe.station.proof.model import Model
from leverframe.station.proof.state import Choice
from leverframe_proofs.expr import Expr


def station_index(model: Model) -> dict[str, Any]:
    logic, railway, commands = model.logic, model.railway, model.logic.equations.commands
    index = {
        "kind": "station",
        "ready": logic.ready,
        "reset": railway.choices[Choice.RESETS, logic.plan],
        "sections": {
            name: {
                "clear": clear,
                "locked": logic.section_locked[name],
                "occupied": railway.occupied[name],
                "was_clear": railway.showed_clear[name],
                "collision": railway.collision[name],
                "derailment": railway.derailment.get(name),
            }
            for name, clear in logic.shows_clear.items()
        },
        "points": {
            name: {
                "move": {lie: commands[action, name] for lie, action in MOVE.items()},
                "detected": bits.detected,
                "drive": bits.drive,
                "locked": bits.locked,
                "failed": bits.failed,
                "lies": railway.lies[name],
                "was_detected": railway.detected[name],
            }
            for name, bits in logic.points.items()
        },
        "signals": {
            name: {"proceed": bits.proceed, "aspects": bits.aspects, "approach_locked": bits.approach_locked}
            for name, bits in logic.signals.items()
        },
        "level_crossings": {
            name: {
                "shows_closed": shows,
                "may_open": logic.may_open[name],
                "closed": railway.road_closed[name],
            }
            for name, shows in logic.shows_closed.items()
        },
        "routes": {
            name: {
                **{
                    action.name.lower(): commands.get((action, name))
                    for action in Action
                    if action not in MOVE.values()
                },
                "blocked": logic.blocked.get(name),
                "releasing": logic.releasing.get(name),
                "reliances": [way.bit for ways in logic.reliances[name] for way in ways],
                "legs": [_leg(leg, logic.legs[leg]) for leg in legs],
            }
            for name, legs in logic.plan.legs.items()
        },
        "links": {name: {"consents": bit} for name, bit in logic.consents.items()},
        "lit": logic.lit,
        "unapproached": logic.unapproached,
        "consented": logic.consented,
        "timers": list(_timers(model)),
        "registers": logic.equations.registers,
        "outputs": [bit for bit in logic.equations.registers if bit.output],
    }
    return {key: _named(value) for key, value in index.items()}


def _leg(leg: Leg, bits: LegBits) -> dict[str, Any]:
    return {
        "set": bits.set,
        "proceed": bits.proceed,
        "approach_locked": bits.approach_locked,
        "locks": [lock for stage, lock in bits.locks.items() if stage != leg.overlap_stage],
        "flanks": bits.flanks,
        "overlap": bits.locks[leg.overlap_stage] if leg.overlap_stage else None,
    }


def _timers(model: Model) -> Iterator[dict[str, Any]]:
    """In the model, a running timer ends when `choice` is `ends_on`, unless one of `outlasts` is true."""
    delayed = {timer: section for section, timer in model.logic.delay_timers.items()}
    for timer, choice, ends_on, outlasts in model.timers:
        lost = model.railway.choices.get((Choice.SHOWS_CLEAR, delayed.get(timer)))
        yield {
            "counter": timer.counter,
            "expired": timer.expired,
            "time": timer.source[-1],
            "under": list(timer.source[:-1]),
            "choice": choice,
            "ends_on": ends_on,
            "outlasts": [f"{latch.name}@1" for latch in outlasts] if lost is None else [f"{lost.name}@0"],
        }


def _named(value: Any) -> Any:
    if isinstance(value, Bit | Expr):
        return (value.old if isinstance(value, Bit) else value).name
    if isinstance(value, Mapping):
        return {str(key): _named(item) for key, item in value.items()}
    return [_named(item) for item in value] if isinstance(value, list) else value
