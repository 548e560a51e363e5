"""Shows that the proof is not empty, by driving trains through the very system that was proved."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from leverframe.common.results import Witness
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.problem import CrossingProblem, Replay
from leverframe.crossing.proof.railway import ELEMENTS, Front
from leverframe_proofs.solvers import seconds_left

_Choices = list[tuple[Any, int]]
#: Yields each step's choices, or the name of a stage that it has reached.
_Script = Iterator[_Choices | str]

_OPEN, _ON_ROAD, _REOPENS = "the road opens", "the train is on the road", "the road opens again"
_WAITS, _BRAKES, _SHUT = "the closure waits", "the brake is commanded", "system failure closes the road"
_MASKED = "the relay is masked"
#: Enough scans for a wheel sensor to drop, and for a train to look plausible.
_DWELL = 3


@dataclass
class _Lane:
    model: Model
    state: Mapping[str, int] = field(default_factory=dict)

    def until(self, done: Callable[[], object], *choices: tuple[Any, int]) -> Generator[_Choices, None, None]:
        while not done():
            yield list(choices)

    def power_up(self, fault: int) -> _Script:
        yield [(self.model.railway.pick, fault)]
        yield from self.until(lambda: not self.state["lights"])
        yield _OPEN

    def passage(self, entry: int, fault: int = 0, *, obstacle: bool = False) -> _Script:
        railway = self.model.railway
        near, far = railway.sides[entry], railway.sides[1 - entry]
        faulty: _Choices = []
        if fault:
            side, element = divmod(fault - 1, 4)
            sensors = (railway.sides[side].far, railway.sides[side].near)
            faulty = [
                (c, 1)
                for c in (railway.sides[side].lies[element : element + 1] or [s.sticks for s in sensors])
            ]
        yield from self.power_up(fault)
        for _ in range(Front.INNER):
            yield [(near.advance, 1), *faulty]
            yield from [faulty] * _DWELL
            if self.state[f"front{entry}"] == Front.FAR and not self.state["lights"]:
                yield _WAITS
        if obstacle:
            yield from self.until(lambda: self.state["sals"], (railway.obstacle, 1))
            yield _BRAKES
        yield from self.until(lambda: self.state[f"front{entry}"] == Front.ROAD, (near.advance, 1), *faulty)
        yield _ON_ROAD
        yield from self.until(lambda: self.state[f"front{1 - entry}"] == Front.NONE, (far.retreat, 1))
        yield from self.until(lambda: not self.state["lights"])
        yield _REOPENS

    def stuck_relay(self) -> _Script:
        stuck = (self.model.railway.sides[1].lies[1], 1)
        yield from self.power_up(ELEMENTS.index("RCT4") + 1)
        yield from self.until(lambda: self.state["sdk_fault"], stuck)
        yield _MASKED
        yield from self.until(lambda: not self.state["lights"], stuck)
        yield _REOPENS

    def shutdown(self) -> _Script:
        yield from self.power_up(0)
        yield [(self.model.railway.stale, 1)]
        yield from self.until(lambda: self.state["sdk_failure"] and self.state["kuzp"])
        yield _SHUT
        yield [(self.model.railway.reset, 1)]
        yield from self.until(lambda: not self.state["lights"])
        yield _REOPENS


def _plans() -> Iterator[tuple[str, tuple[str, ...], Callable[[_Lane], _Script]]]:
    through = (_OPEN, _ON_ROAD, _REOPENS)
    for entry, word in enumerate(("even", "odd")):
        yield f"an {word} train", (_OPEN, _WAITS, *through[1:]), partial(_Lane.passage, entry=entry)
    for fault, element in enumerate(ELEMENTS, 1):
        entry = (fault - 1) // 4
        yield f"a train over a failed {element}", through, partial(_Lane.passage, entry=entry, fault=fault)
    yield "an obstacle", (_OPEN, _BRAKES, *through[1:]), partial(_Lane.passage, entry=0, obstacle=True)
    yield "RCT4 stuck at occupied", (_OPEN, _MASKED, _REOPENS), _Lane.stuck_relay
    yield "stale inputs, and a reset", (_OPEN, _SHUT, _REOPENS), _Lane.shutdown


def witnesses(subject: CrossingProblem, patience_scans: int, deadline: float | None) -> tuple[Witness, ...]:
    model = subject.model
    signals = {
        name: getattr(model.logic, name) for name in ("lights", "kuzp", "sals", "sdk_fault", "sdk_failure")
    }
    replay = Replay(
        subject, signals | {f"front{n}": side.front for n, side in enumerate(model.railway.sides)}
    )
    plans = list(_plans())
    lanes = [_Lane(model) for _ in plans]
    running = {n: script(lanes[n]) for n, (_, _, script) in enumerate(plans)}
    reached: list[list[str]] = [[] for _ in plans]
    for _ in range(patience_scans):
        seconds_left(deadline)
        choices: list[_Choices] = [[] for _ in plans]
        for n, script in list(running.items()):
            lanes[n].state = replay.read(n)
            while isinstance(step := next(script, None), str):
                reached[n].append(step)
            if step is None:
                del running[n]
            else:
                choices[n] = step
        if not running:
            break
        replay.choose(choices)
        replay.simulator.advance()
    return tuple(
        Witness(name, tuple(s for s in stages if s in seen), tuple(s for s in stages if s not in seen))
        for (name, stages, _), seen in zip(plans, reached, strict=True)
    )
