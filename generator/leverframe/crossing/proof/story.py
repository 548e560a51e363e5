"""Tells a counterexample in railway words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from leverframe.common.results import Step
from leverframe.crossing.logic.reference import Aspect
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.problem import CrossingProblem, Replay
from leverframe.crossing.proof.railway import ELEMENTS, Front
from leverframe_hdl.apseg.settings import RELAYS
from leverframe_proofs.problem import Counterexample

#: What is said when a signal falls, and when it rises.
_SWITCHES = {
    "lights": ("the lights go out", "the lights start"),
    "kuzp": ("the barriers start to rise", "the barriers start to fall"),
    "sals": ("the brake command ends", "the brake is commanded"),
    "sdk_obstacle": ("the obstacle report ends", "an obstacle is reported"),
    "sdk_fault": ("the fault report ends", "a fault is reported"),
    "sdk_failure": ("the system failure ends", "system failure is reported"),
}
_CHOICES = {
    "obstacle": "an obstacle is in the danger zone",
    "reset": "the maintainer resets the controller",
    "stale": "the inputs are stale",
}

_State = Mapping[str, int]


def tell(subject: CrossingProblem, counterexample: Counterexample) -> tuple[Step, ...]:
    """Scans in which nothing is worth telling are told as such, so that the choices replay the whole."""
    replay = Replay(subject, _signals(subject.model))
    steps = []
    for number, choices in enumerate(counterexample.trace, 1):
        replay.simulator.apply(dict.fromkeys(choices, 1))
        before = replay.read()
        replay.simulator.advance()
        after = replay.read()
        events = [*_trains(before, after), *_causes(before, after), *_effects(before, after)]
        if number == len(counterexample.trace):
            events += [f"it is not so that {claim.doc}" for claim in counterexample.broken]
        state = {
            **{f"side{n + 1}": Front(after[f"front{n}"]).name.lower() for n in (0, 1)},
            **{name: bool(after[name]) for name in _SWITCHES},
        }
        steps.append(Step(number, tuple(events or ["a scan passes"]), tuple(sorted(choices)), state))
    return tuple(steps)


def _signals(model: Model) -> dict[str, Any]:
    signals = {name: getattr(model.logic, name) for name in (*_SWITCHES, "psch", "psn", "failed")}
    signals |= {name: getattr(model.railway, name) for name in (*_CHOICES, "fault", "started")}
    for n, side in enumerate(model.railway.sides):
        signals |= {f"front{n}": side.front, f"far{n}": side.far.stuck, f"near{n}": side.near.stuck}
        signals |= dict(zip(RELAYS[n], side.clear, strict=True))
        signals |= {f"{relay}_lies": lies for relay, lies in zip(RELAYS[n], side.lies, strict=True)}
    return signals


def _trains(before: _State, after: _State) -> Iterator[str]:
    for n, relays in enumerate(RELAYS):
        block, outer, inner = (relay.upper() for relay in relays)
        places = (
            "",
            block,
            f"the further sensor of BAS{n + 1}",
            f"the nearer sensor of BAS{n + 1}",
            outer,
            inner,
        )
        was, now = before[f"front{n}"], after[f"front{n}"]
        if was == now or (now == Front.ROAD and n == 1):
            continue
        if now == Front.ROAD:
            yield "a train is on the road"
        elif not before["started"]:
            yield f"at power-up, a train stands at {places[now]}"
        elif was == Front.ROAD:
            if now == Front.INNER:
                yield f"the train clears the road, into {inner}"
        else:
            yield (
                f"a train reaches {places[now]}" if now > was else f"the train draws away from {places[was]}"
            )


def _causes(before: _State, after: _State) -> Iterator[str]:
    yield from (text for name, text in _CHOICES.items() if before[name])
    wild = before["fault"] > len(ELEMENTS)
    for n, relays in enumerate(RELAYS):
        for relay in relays:
            if before[f"{relay}_lies"] and (wild or before["fault"] == ELEMENTS.index(relay.upper()) + 1):
                yield f"{relay.upper()} has failed, and shows {'clear' if before[relay] else 'occupied'}"
        for sensor, words in (("far", "further"), ("near", "nearer")):
            if after[f"{sensor}{n}"] > before[f"{sensor}{n}"]:
                yield f"the {words} sensor of BAS{n + 1} sticks"


def _effects(before: _State, after: _State) -> Iterator[str]:
    yield from (texts[after[name]] for name, texts in _SWITCHES.items() if before[name] != after[name])
    for name, signal in (("psch", "PSCh"), ("psn", "PSN")):
        if before[name] != after[name]:
            yield f"{signal} turns {Aspect(after[name]).name.lower()}"
    for bit, element in enumerate(ELEMENTS):
        if (before["failed"] ^ after["failed"]) >> bit & 1:
            yield f"{element} is {'masked' if after['failed'] >> bit & 1 else 'no longer masked'}"
