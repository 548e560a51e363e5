"""Tells a counterexample in railway words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from leverframe.common.results import Step
from leverframe.crossing.logic.wires import Aspect
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.problem import CrossingProblem, Replay
from leverframe.crossing.proof.railway import Railway
from leverframe.crossing.proof.side import INPUTS, Front
from leverframe_hdl.apseg.settings import RELAYS
from leverframe_proofs.problem import Counterexample

#: The inputs that can be blamed, from bit 0 of `suspect` and `failed`.
ELEMENTS = ("RCA1", "RCT1", "RCT2", "BAS1", "RCA2", "RCT4", "RCT3", "BAS2")
#: What is said when a signal falls, and when it rises.
_SWITCHES = {
    "lights": ("the lights go out", "the lights start"),
    "kuzp": ("the barriers start to rise", "the barriers start to fall"),
    "sdk_obstacle": ("the obstacle report ends", "an obstacle is reported"),
    "sdk_fault": ("the fault report ends", "a fault is reported"),
    "sdk_failure": ("the system failure ends", "system failure is reported"),
}
_OF_A_TRACK = {
    "sals": ("the brake command ends", "the brake is commanded"),
    "hidden": ("the rails show the train again", "the rails hide the train"),
}
_CHOICES = {
    "obstacle": "an obstacle is in the danger zone",
    "reset": "the maintainer resets the controller",
    "stale": "the inputs are stale",
}

_State = Mapping[str, int]


def tell(subject: CrossingProblem, counterexample: Counterexample) -> tuple[Step, ...]:
    """Scans in which nothing is worth telling are told as such, so that the choices replay the whole."""
    model = subject.model
    prefixes = model.logic.settings.prefixes
    signals = {name: model.shown[name] for name in _SWITCHES}
    signals |= {"obstacle": model.site["bksp"], "reset": model.logic.maintainer_reset, "stale": model.stale}
    for prefix, railway in zip(prefixes, model.railways, strict=True):
        signals |= {prefix + name: signal for name, signal in _signals(model, prefix, railway).items()}
    replay, steps = Replay(subject, signals), []
    for number, choices in enumerate(counterexample.trace, 1):
        replay.simulator.apply(dict.fromkeys(choices, 1))
        before = replay.read()
        replay.simulator.advance()
        after = replay.read()
        events = [text for name, text in _CHOICES.items() if before[name]]
        for prefix in prefixes:
            was, now = (
                {k.removeprefix(prefix): v for k, v in s.items() if k.startswith(prefix)}
                for s in (before, after)
            )
            told = (*_trains(was, now), *_faults(was), *_effects(was, now))
            events += [f"on the second track, {text}" if prefix else text for text in told]
        events += [texts[after[name]] for name, texts in _SWITCHES.items() if before[name] != after[name]]
        if number == len(counterexample.trace):
            events += [f"it is not so that {claim.doc}" for claim in counterexample.broken]
        state = {
            **{f"side{n + 1}": Front(after[f"front{n}"]).name.lower() for n in (0, 1)},
            **{name: bool(after[name]) for name in (*_SWITCHES, "sals")},
        }
        steps.append(Step(number, tuple(events or ["a scan passes"]), tuple(sorted(choices)), state))
    return tuple(steps)


def _signals(model: Model, prefix: str, railway: Railway) -> dict[str, Any]:
    signals = {name: model.shown[prefix + name] for name in ("sals", "psch", "psn", "failed")}
    signals |= {"started": railway.started, "fault": railway.fault, "hidden": railway.hiding.hidden}
    for n, side in enumerate(railway.sides):
        signals |= {f"front{n}": side.front, f"behind{n}": side.behind}
        for name, relay in zip(INPUTS, side.relays, strict=False):
            signals |= {f"{name}{n}": relay.shows, f"{name}{n}_lies": relay.lies}
        for name, sensor in (("far", side.far), ("near", side.near)):
            signals |= {f"{name}{n}": sensor.reads, f"{name}{n}_was": sensor.was}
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
        if Front.ROAD not in (was, now) and after[f"behind{n}"] > before[f"behind{n}"]:
            yield f"a second train reaches {places[after[f'behind{n}']]}"
        if was == now or (now == Front.ROAD and n == 1):
            continue
        if now == Front.ROAD:
            yield "a train is on the road"
        elif not before["started"]:
            yield f"at power-up, a train stands at {places[now]}"
        elif was == Front.ROAD:
            if now == Front.INNER and (n or after["front1"] != Front.INNER):
                yield f"the train clears the road, into {inner}"
        else:
            yield (
                f"a train reaches {places[now]}" if now > was else f"the train draws away from {places[was]}"
            )


def _faults(state: _State) -> Iterator[str]:
    for n, relays in enumerate(RELAYS):
        for place, name in enumerate(INPUTS):
            if state["fault"] != n * len(INPUTS) + place + 1 and state["fault"] <= 2 * len(INPUTS) + 1:
                continue
            if place < len(relays) and state[f"{name}{n}_lies"]:
                yield f"{relays[place].upper()} has failed, and shows {'occupied' if state[f'{name}{n}'] else 'clear'}"
            elif place >= len(relays) and state[f"{name}{n}"] > state[f"{name}{n}_was"]:
                yield f"the failed {'further' if name == 'far' else 'nearer'} sensor of BAS{n + 1} gives a pulse"


def _effects(before: _State, after: _State) -> Iterator[str]:
    yield from (texts[after[name]] for name, texts in _OF_A_TRACK.items() if before[name] != after[name])
    for name, signal in (("psch", "PSCh"), ("psn", "PSN")):
        if before[name] != after[name]:
            yield f"{signal} turns {Aspect(after[name]).name.lower()}"
    for bit, element in enumerate(ELEMENTS):
        if (before["failed"] ^ after["failed"]) >> bit & 1:
            yield f"{element} is {'masked' if after['failed'] >> bit & 1 else 'no longer masked'}"
