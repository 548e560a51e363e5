"""Seeded traffic for a co-simulation: first jobs that work every rule, then faults and an erratic operator.

A job is a generator that yields once a cycle. Jobs on different ground run side by side.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.plan import Leg
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic.equations import Action, Bit, Indication, Timer
from leverframe.station.logic.logic import DETECTION, MOVE, Logic
from leverframe.station.printers.signal_tests.bench import Bench

Command = tuple[Action, str]
_Steps = Generator[None, None, bool]

#: A reset comes so many cycles before their end, with trains about.
_ERRATIC_CYCLES, _AFTER_RESET = 160, 20
#: Chances in each erratic cycle.
_FAULT, _WHIM, _NO_TICK = 0.3, 0.3, 0.2
#: Cycles that a job waits, beyond the longest timer.
_PATIENCE = 40


class Cycle(NamedTuple):
    #: What shows true.
    showing: dict[Indication, set[str]]
    command: Command | None
    tick: int
    reset: bool


@dataclass(eq=False)
class _Job:
    #: The sections that no other job may use.
    ground: set[SectionName]
    steps: Callable[[set[SectionName]], _Steps]


class Traffic:
    """`box` is the reference's `Interlocking`, which the caller scans with each cycle that `run` yields."""

    def __init__(self, logic: Logic, box: Any, seed: int = 0) -> None:
        #: The routes that a train has run through.
        self.travelled: set[RouteName] = set()
        self._logic, self._plan, self._layout, self._box = logic, logic.plan, logic.station.layout, box
        self._rivals = Bench(logic).rivals
        self._random = random.Random(seed)
        self._lies: dict[ElementName, Lie | None] = {p: self._random.choice(list(Lie)) for p in logic.points}
        self._trains: Counter[SectionName] = Counter()
        self._faults: dict[tuple[Indication, str], int] = {}
        self._command: Command | None = None
        self._healthy: dict[Indication, set[str]] = {kind: set() for kind in DETECTION.values()}
        for kind, name in logic.equations.indications:
            self._healthy.setdefault(kind, set()).add(name)
        steps = (step for block in logic.equations.blocks for step in block.steps)
        self._patience = _PATIENCE + max(step.ticks for step in steps if isinstance(step, Timer))

    def run(self) -> Iterator[Cycle]:
        drawn = dict(self._lies)
        for lie in Lie:  # at start-up, each lie rules out some routes
            self._lies = dict.fromkeys(drawn, lie)
            yield self._cycle(1)
        self._lies = drawn
        for _ in self._until(lambda: self._box.ready):
            yield self._cycle(1)
        for _ in self._work(list(self._jobs())):
            yield self._cycle(1)
        routes, chance = list(self._logic.station.routes.values()), self._random.random
        erratic = self._work([self._passage(route) for route in self._random.sample(routes, len(routes))])
        indications, commands = list(self._logic.equations.indications), list(self._logic.equations.commands)
        for left in range(_ERRATIC_CYCLES, 0, -1):
            next(erratic, None)
            if chance() < _FAULT:
                self._faults[self._random.choice(indications)] = self._random.randint(1, 4)
            if commands and not self._command and chance() < _WHIM:
                self._command = self._random.choice(commands)
            yield self._cycle(int(chance() > _NO_TICK), reset=left == _AFTER_RESET)

    def _cycle(self, tick: int, *, reset: bool = False) -> Cycle:
        for point, lie in self._lies.items():
            if (drive := self._box.drive(point)) and lie != drive:
                self._lies[point] = Lie(drive) if lie is None else None
        showing = {kind: set(names) for kind, names in self._healthy.items()}
        showing[Indication.CLEAR].difference_update(name for name, count in self._trains.items() if count)
        showing[Indication.CLOSED] = {n for n in self._layout.level_crossings if not self._box.may_open(n)}
        for lie, kind in DETECTION.items():
            showing[kind] = {point for point, lying in self._lies.items() if lying is lie}
        for kind, name in self._faults:
            showing[kind].discard(name)
        self._faults = {fault: left - 1 for fault, left in self._faults.items() if left > 1}
        command, self._command = self._command, None
        return Cycle(showing, command, tick, reset)

    def _work(self, waiting: list[_Job]) -> Iterator[None]:
        """Starts a job whenever there is one with free ground, and the operator has a hand free."""
        running: dict[_Job, _Steps] = {}
        in_vain = None  # the ground that was taken when no job was last found
        while waiting or running:
            running = {job: steps for job, steps in running.items() if next(steps, False) is None}
            if not self._command and waiting:
                taken = set[SectionName]().union(*(job.ground for job in running))
                free = () if taken == in_vain else (job for job in waiting if taken.isdisjoint(job.ground))
                if job := next(iter(free), None):
                    waiting.remove(job)
                    running[job] = job.steps(job.ground)
                    next(running[job], None)
                else:
                    in_vain = taken
            yield

    def _jobs(self) -> Iterator[_Job]:
        """The long ones come first."""
        for legs in self._plan.from_signal.values():
            if by_hand := [leg for leg in legs if not self._plan.is_automatic(leg.route)]:
                yield self._cancellation(min(by_hand, key=lambda leg: len(leg.route.sections)))
        for name, signal in self._layout.signals.items():
            if len(row := self._straight_on(name, signal.aspects - 1)) > 1:
                yield self._aspects(row)
        yield from map(self._passage, self._logic.station.routes.values())
        yield from map(self._throw, self._layout.points)
        yield from map(self._blocking, self._logic.blocked)

    def _passage(self, route: Route) -> _Job:
        def steps(ground: set[SectionName]) -> _Steps:
            joined = route.sections[-1:] if route.route_class is RouteClass.CALL_ON else ()
            train = list(self._layout.default_approach(route.entry))
            arrived = yield from self._set(route)
            if arrived and any(
                self._layout.elements[p].section in (*train, *joined) for p in self._lies_of(route)
            ):
                yield from (None, None, None)  # these points must move before a train stands on them
            self._trains.update([*train, *joined])
            for leg in self._plan.legs[route.name]:
                arrived = arrived and (yield from self._cleared(leg))
                for section in leg.sections if arrived else ():
                    self._trains[section] += 1
                    train.append(section)
                    if len(train) > 2:
                        self._trains[train[0]] -= 1
                        ground.discard(train.pop(0))
                    yield
            self._trains.subtract(train[:-1])
            if arrived:
                self.travelled.add(route.name)
                yield
                if stage := leg.overlap_stage:  # the train stands until the timer frees its overlap
                    ground &= {*route.sections[-1:], *route.overlap.sections}
                    yield from self._until(lambda: not self._is(self._logic.legs[leg].locks[stage]))
            self._trains.subtract([*train[-1:], *joined])
            yield from self._cancel(route)
            return True

        return _Job(self._ground([route]), steps)

    def _cancellation(self, leg: Leg) -> _Job:
        """In front of a train, which stands at the signal until the approach timer has run."""

        def steps(ground: set[SectionName]) -> _Steps:
            route, bits = leg.route, self._logic.legs[leg]
            joined = route.sections[-1:] if route.route_class is RouteClass.CALL_ON else ()
            berth = self._layout.default_approach(leg.entry)
            if (yield from self._set(route)):
                self._trains.update([*joined, *(berth if leg.first else ())])
                yield from self._cleared(leg)
                self._trains.update(() if leg.first else berth)
                if leg.entry in self._logic.unapproached:
                    self._faults[Indication.UNAPPROACHED, leg.entry] = self._patience
                if leg in self._logic.dropped:
                    self._faults[Indication.CLEAR, leg.sections[-1]] = 1
                    yield from (None, None)
                yield from self._give(Action.CANCEL, route.name)
                yield from self._until(lambda: not self._is(bits.approach_locked))
                if (releasing := self._logic.releasing.get(route.name)) and not joined:
                    self._trains.update(route.sections[-1:])  # a section fails before it is released
                    yield from self._give(Action.RELEASE, route.name)
                    yield from self._until(lambda: not self._is(releasing))
                    self._trains.subtract(route.sections[-1:])
                self._trains.subtract([*joined, *berth])
            yield from self._cancel(route)
            return True

        return _Job(self._ground([leg.route]), steps)

    def _aspects(self, row: list[Leg]) -> _Job:
        """Clears signals one beyond the other, so that the first steps up through its aspects."""
        routes = list({leg.route.name: leg.route for leg in row}.values())

        def steps(ground: set[SectionName]) -> _Steps:
            for route in routes:
                if (yield from self._set(route)):
                    yield from self._cleared(self._plan.legs[route.name][0])
            for route in reversed(routes):
                yield from self._cancel(route)
            return True

        return _Job(self._ground(routes), steps)

    def _throw(self, point: ElementName) -> _Job:
        def steps(ground: set[SectionName]) -> _Steps:
            first = self._lies[point] or Lie.NORMAL
            if failed := self._logic.points[point].failed:  # it jams
                self._faults[jam := (DETECTION[first.opposite], point)] = self._patience
                yield from self._give(MOVE[first.opposite], point)
                yield from self._until(lambda: self._is(failed))
                self._faults.pop(jam, None)
            for lie in (first.opposite, first):
                yield from self._give(MOVE[lie], point)
                yield from (None, None, None)
            return True

        return _Job({self._layout.elements[end].section for end in self._layout.ends_of(point)}, steps)

    def _blocking(self, name: RouteName) -> _Job:
        def steps(ground: set[SectionName]) -> _Steps:
            yield from self._give(Action.BLOCK, name)
            yield from self._give(Action.UNBLOCK, name)
            return True

        return _Job(set(self._logic.station.routes[name].sections[:1]), steps)

    def _lies_of(self, route: Route) -> list[ElementName]:
        return [lock.point for leg in self._plan.legs[route.name] for lock in leg.points]

    def _straight_on(self, signal: SignalName | End, count: int) -> list[Leg]:
        """Up to so many main legs, each from the exit of the one before, over as few reversed points as may be."""
        if isinstance(signal, End) or not count:
            return []
        legs = [leg for leg in self._plan.from_signal[signal] if not leg.on_sight]
        leg = min(legs, key=lambda leg: [*leg.route.points.values()].count(Lie.REVERSE), default=None)
        return [leg, *self._straight_on(leg.exit, count - 1)] if leg else []

    def _ground(self, routes: Iterable[Route]) -> set[SectionName]:
        ground: set[SectionName] = set()
        for route in (each for own in routes for each in (own, *self._rivals(own))):
            ground.update(route.sections, route.overlap.sections, route.flank.sections)
            for signal in (route.entry, *route.flank.signals):
                ground.update(self._layout.default_approach(signal))
            ground.update(self._layout.elements[point].section for point in self._lies_of(route))
        return ground

    def _set(self, route: Route) -> _Steps:
        box, name = self._box, route.name
        if not box.is_set(name):
            yield from self._displace(self._rivals(route), route)
        if self._plan.is_automatic(route):
            return (yield from self._until(lambda: box.is_set(name)))
        for _ in range(2 * self._patience):
            if box.is_set(name):
                return True
            if not self._command and not box.obstacles(name):
                self._command = (Action.SET, name)
            yield
        return False

    def _displace(self, rivals: list[Route], route: Route) -> _Steps:
        """Automatic routes that are in the way are blocked. Failing that, trains take them and leave together."""
        if self._logic.blocked or not rivals:
            for rival in rivals:
                yield from self._give(Action.BLOCK, rival.name)
            return True
        behind = [name for rival in rivals for name in rival.sections[:-1]]
        last = [name for rival in rivals for name in rival.sections[-1:]]
        self._trains.update([*behind, *last])
        yield from (None, None)
        self._trains.subtract(behind)
        yield from self._until(lambda: False)
        self._trains.subtract(last)
        for _ in range(0 if self._plan.is_automatic(route) else self._patience):
            if not self._box.is_set(route.name):
                self._command = (Action.SET, route.name)
                yield
        return True

    def _cancel(self, route: Route) -> _Steps:
        legs = self._plan.legs[route.name]
        if not self._plan.is_automatic(route) and any(self._is(self._logic.legs[leg].set) for leg in legs):
            yield from self._give(Action.CANCEL, route.name)
        for rival in self._rivals(route) if self._logic.blocked else ():
            yield from self._give(Action.UNBLOCK, rival.name)
        return True

    def _cleared(self, leg: Leg) -> _Steps:
        return self._until(lambda: self._is(self._logic.legs[leg].proceed))

    def _give(self, action: Action, target: str) -> Iterator[None]:
        while self._command:
            yield
        self._command = (action, target)
        yield

    def _until(self, condition: Callable[[], bool]) -> _Steps:
        """Returns whether it came about in time."""
        for _ in range(self._patience):
            if condition():
                return True
            yield
        return False

    def _is(self, bit: Bit) -> bool:
        return bool(getattr(self._box.state, bit.old.name))
