"""Seeded traffic for a co-simulation: trains that take every route, among faults and an erratic operator."""

from __future__ import annotations

import random
from collections import deque
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from leverframe.station.design.layout import End, Joint, Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName
from leverframe.station.design.paths import Network
from leverframe.station.design.plan import Plan
from leverframe.station.design.table import Route, RouteClass

#: Chances in each cycle.
_FAULT, _WHIM, _HESITATION = 0.05, 0.08, 0.15
_ROUTES_TRIED = 12
_PATIENCE = 10


@dataclass(eq=False)
class _Train:
    route: Route
    ahead: Joint
    sections: deque[SectionName]
    length: int
    #: Cycles that it will still wait at a red signal before it is taken away.
    patience: int
    #: Its route is to be cancelled in front of it, and the approach timer left to run.
    thwarted: bool = False
    passed: int = 0


@dataclass
class Traffic:
    """Answers the reference's outputs with the next cycle's inputs."""

    plan: Plan
    network: Network
    module: ModuleType
    seed: int = 0
    #: The routes that a train has run through.
    travelled: set[RouteName] = field(default_factory=set)

    def __post_init__(self) -> None:
        self._random = random.Random(self.seed)
        self._layout, self._station = self.network.layout, self.plan.station
        self._lies: dict[ElementName, Lie | None] = {
            p: self._random.choice(list(Lie)) for p in self._layout.points
        }
        self._closed = set(self._layout.level_crossings)
        self._trains: list[_Train] = []
        self._faults: dict[str, int] = {}
        self._queue = deque(self._station.routes.values())
        self._started = 0

    def inputs(self, interlocking: Any) -> Any:
        self._move_points(interlocking)
        self._trains = [train for train in self._trains if self._move(train, interlocking)]
        self._closed = {name for name in self._layout.level_crossings if not interlocking.may_open(name)}
        command = self._command(interlocking)
        self._faults = {name: left - 1 for name, left in self._faults.items() if left}
        if self._random.random() < _FAULT:
            names = [*self._layout.sections, *self._layout.points, *self._layout.level_crossings]
            self._faults[self._random.choice(names)] = self._random.randrange(4)
        return self.module.Inputs(
            clear=self._layout.sections.keys() - self._occupied() - self._faults.keys(),
            normal={p for p, lie in self._lies.items() if lie is Lie.NORMAL and p not in self._faults},
            reverse={p for p, lie in self._lies.items() if lie is Lie.REVERSE and p not in self._faults},
            closed=self._closed - self._faults.keys(),
            command=command,
            ticks=int(self._random.random() > _HESITATION),
        )

    def _occupied(self) -> set[SectionName]:
        return {section for train in self._trains for section in train.sections}

    def _move_points(self, interlocking: Any) -> None:
        for point, lie in self._lies.items():
            if (drive := interlocking.drive(point)) and lie != drive:
                self._lies[point] = Lie(drive) if lie is None else None

    def _move(self, train: _Train, interlocking: Any) -> bool:
        """Returns whether the train is still on the line."""
        if self._random.random() < _HESITATION:
            return True
        stop = self.network.stop_at(train.ahead)
        if train.passed and stop is not None and stop not in train.route.via:
            self.travelled.add(train.route.name)
            train.sections.popleft()
            return bool(train.sections)
        ways = [t for t in self.network.onward.get(train.ahead, ()) if t.lies.items() <= self._lies.items()]
        at_red = stop is not None and not isinstance(stop, End) and interlocking.aspect(stop) == "red"
        if at_red or train.thwarted or not ways:
            train.patience -= 1
            return train.patience > 0
        if len(train.sections) > train.length:
            train.sections.popleft()
        train.sections.append(ways[0].section)
        train.ahead, train.passed = ways[0].exit, train.passed + 1
        return True

    def _command(self, interlocking: Any) -> Any:
        command, action = self.module.Command, self.module.Action
        for train in self._trains:
            name = train.route.name
            if (
                train.thwarted
                and interlocking.is_set(name)
                and interlocking.aspect(train.route.entry) != "red"
            ):
                return command(action.CANCEL, name)
        if self._random.random() < _WHIM:
            choices: list[tuple[Any, str]] = [
                (a, name) for a in (action.SET, action.CANCEL) for name in self._station.routes
            ]
            choices += [(a, name) for a in (action.NORMAL, action.REVERSE) for name in self._lies]
            return command(*self._random.choice(choices)) if choices else None
        busy = {train.route.name for train in self._trains}
        for _ in range(min(_ROUTES_TRIED, len(self._queue))):
            self._queue.rotate(-1)
            route = self._queue[-1]
            automatic = self.plan.is_automatic(route)
            if route.name in busy or not interlocking.ready:
                continue
            if interlocking.is_set(route.name) and not automatic:
                return command(action.CANCEL, route.name)
            if (automatic or not interlocking.obstacles(route.name)) and self._dispatch(route, automatic):
                return None if automatic else command(action.SET, route.name)
        return None

    def _dispatch(self, route: Route, automatic: bool) -> bool:
        """Puts a train at the route's signal. Routes that have been travelled give way to those that have not."""
        berth = self._layout.default_approach(route.entry)
        wanted = route.name not in self.travelled or len(self.travelled) == len(self._queue)
        if not wanted or not self._occupied().isdisjoint([*berth, *route.sections]):
            return False
        timing = self._station.timing
        patience = _PATIENCE + 2 * round(timing.release_delay_s)
        thwarted = self._started % 64 == 1 and not automatic
        self._started += 1
        joint = self._layout.signals[route.entry].joint
        length = self._random.randint(1, 3)
        waits = patience + round(1.3 * timing.approach_release_s) if thwarted else patience
        self._trains.append(_Train(route, joint, deque(berth), length, waits, thwarted))
        if route.route_class is RouteClass.CALL_ON:
            self._faults[route.sections[-1]] = patience
        return True
