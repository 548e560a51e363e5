"""Shows that the proof is not empty, by driving trains through the very system that was proved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from leverframe.common.results import Witness
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.problem import CrossingProblem, Replay
from leverframe.crossing.proof.railway import FAULTS
from leverframe.crossing.proof.side import INPUTS, Front
from leverframe_proofs.solvers import seconds_left

_Choices = list[tuple[Any, int]]
#: Yields each step's choices, or the name of a stage that it has reached.
_Script = Iterator[_Choices | str]
_Plan = tuple[str, tuple[str, ...], Callable[["_Lane"], _Script]]

_OPEN, _ON_ROAD, _REOPENS = "the road opens", "the train is on the road", "the road opens again"
_WAITS, _BRAKES, _SHUT = "the closure waits", "the brake is commanded", "system failure closes the road"
_REPORTED, _BOTH = "a fault is reported", "both are in one block section"
_OUTPUTS = ("lights", "kuzp", "sals", "sdk_fault", "sdk_failure")


@dataclass
class _Lane:
    model: Model
    state: Mapping[str, int] = field(default_factory=dict)

    def until(self, done: Callable[[], object], *choices: tuple[Any, int]) -> Iterator[_Choices]:
        while not done():
            yield list(choices)

    def power_up(self, fault: int = 0, track: int = 0) -> _Script:
        yield [(self.model.railways[track].pick, fault)]
        yield from self.until(lambda: not self.state["lights"])
        yield _OPEN

    def run_to(self, track: int, n: int, front: Front, *choices: tuple[Any, int]) -> _Script:
        """With a second wheel at the nearer sensor."""
        side, name = self.model.railways[track].sides[n], f"front{track}{n}"
        while (before := self.state[name]) < front:
            while self.state[name] == before:
                yield [(side.advance, 1), *choices]
            second = [(side.near.wheel, 1)] * (self.state[name] == Front.NEAR)
            yield from (list(choices), [*choices, *second], list(choices))

    def run_out(self, track: int, n: int) -> _Script:
        sides, name = self.model.railways[track].sides, f"front{track}{1 - n}"
        for front in (Front.INNER, Front.OUTER, Front.NEAR, Front.FAR, Front.BLOCK, Front.NONE):
            while self.state[name] != front:
                yield [(sides[1 - n].retreat, 1)]
            yield from [[]] * (self.model.limits.relay_delay + 3)
        yield from self.until(lambda: not self.state["lights"])
        yield _REOPENS

    def passage(self, track: int, n: int) -> _Script:
        yield from self.power_up()
        yield from self.run_to(track, n, Front.FAR)
        if not self.state["lights"]:
            yield _WAITS
        yield from self.run_to(track, n, Front.ROAD)
        yield _ON_ROAD
        yield from self.run_out(track, n)

    def over_fault(self, fault: int) -> _Script:
        n, position = divmod(fault - 1, len(INPUTS))
        side = self.model.railways[0].sides[n]
        wrong = [relay.lies for relay in side.relays] + [side.far.wheel, side.near.wheel]
        yield from self.power_up(fault)
        yield from self.run_to(0, n, Front.ROAD, (wrong[position], 1))
        yield _ON_ROAD

    def hidden(self) -> _Script:
        hides = (self.model.railways[0].hiding.hides, 1)
        yield from self.power_up(len(FAULTS))
        yield from self.run_to(0, 0, Front.OUTER)
        yield from self.until(lambda: self.state["sdk_fault"], hides)
        yield _REPORTED
        yield from self.run_to(0, 0, Front.ROAD, hides)
        yield _ON_ROAD

    def followed(self) -> _Script:
        side = self.model.railways[0].sides[0]
        yield from self.power_up()
        yield from self.run_to(0, 0, Front.ROAD, (side.follow, 1))
        yield _ON_ROAD
        if self.state["behind"] == Front.INNER:
            yield _BOTH

    def obstacle(self) -> _Script:
        yield from self.power_up()
        yield from self.run_to(0, 0, Front.INNER)
        yield from self.until(lambda: self.state["sals"], (self.model.site["bksp"], 1))
        yield _BRAKES

    def shutdown(self) -> _Script:
        yield from self.power_up()
        yield [(self.model.stale, 1)]
        yield from self.until(lambda: self.state["sdk_failure"] and self.state["kuzp"])
        yield _SHUT
        yield [(self.model.reset, 1)]
        yield from self.until(lambda: not self.state["lights"])
        yield _REOPENS


def _plans(model: Model) -> Iterator[_Plan]:
    for track in range(len(model.railways)):
        for n, word in enumerate(("even", "odd")):
            name = f"an {word} train" + " on the second track" * track
            waits = (_WAITS,) if model.logic.settings.block_delays[0] > len(Front) else ()
            yield name, (_OPEN, *waits, _ON_ROAD, _REOPENS), partial(_Lane.passage, track=track, n=n)
    for fault, what in enumerate(FAULTS[:-1], 1):
        yield f"a train while {what} has failed", (_OPEN, _ON_ROAD), partial(_Lane.over_fault, fault=fault)
    yield "a train that the rails hide", (_OPEN, _REPORTED, _ON_ROAD), _Lane.hidden
    yield "a train with another close behind", (_OPEN, _ON_ROAD, _BOTH), _Lane.followed
    yield "an obstacle", (_OPEN, _BRAKES), _Lane.obstacle
    yield "stale inputs, and a reset", (_OPEN, _SHUT, _REOPENS), _Lane.shutdown


def witnesses(subject: CrossingProblem, deadline: float | None) -> tuple[Witness, ...]:
    model, limits = subject.model, subject.model.limits
    fronts = {
        f"front{t}{n}": side.front for t, r in enumerate(model.railways) for n, side in enumerate(r.sides)
    }
    outputs = {name: model.shown[name] for name in _OUTPUTS}
    replay = Replay(subject, outputs | fronts | {"behind": model.railways[0].sides[0].behind})
    plans = list(_plans(model))
    lanes = [_Lane(model) for _ in plans]
    running = {n: script(lanes[n]) for n, (_, _, script) in enumerate(plans)}
    reached: list[list[str]] = [[] for _ in plans]
    longest = max(*limits.from_block, *limits.from_unit, limits.from_outer) + limits.run_in + limits.exchange
    for _ in range(2 * longest + 8 * (limits.confirm + limits.barrier_rise + len(Front))):
        seconds_left(deadline)
        choices: list[_Choices] = [[] for _ in plans]
        for n, script in list(running.items()):
            lanes[n].state = replay.read(n)
            while isinstance(step := next(script, None), str):
                reached[n].append(step)
            if step is None:
                del running[n]
            else:
                choices[n] = [*step, *_equipment(model, lanes[n].state)]
        if not running:
            break
        replay.choose(choices)
        replay.simulator.advance()
    return tuple(
        Witness(name, tuple(s for s in stages if s in seen), tuple(s for s in stages if s not in seen))
        for (name, stages, _), seen in zip(plans, reached, strict=True)
    )


def _equipment(model: Model, state: Mapping[str, int]) -> _Choices:
    """Barriers and lights that do as they are told."""
    read_back = {name: choice for name, choice in model.site.items() if name != "bksp"}
    return [
        (choice, state["kuzp" if name == "barriers_down" else "lights"]) for name, choice in read_back.items()
    ]
