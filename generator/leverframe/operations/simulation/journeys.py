"""Finds the routes that take a train to its calls, and how long each run between two stops takes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from leverframe.common.files.problems import shown
from leverframe.common.findings import InputError
from leverframe.operations.simulation.motion import SHORT_M, Phase, Stretch, laid_out, run, time_at, turned
from leverframe.operations.simulation.scenario import KMH, Call, TrainClass, Working
from leverframe.operations.simulation.track import Step, Track
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import RouteName, SectionName, SignalName
from leverframe.station.design.table import RouteClass

#: However much time a train has, it is not asked to run more slowly.
_CRAWL_MS = 5 * KMH
_HALVINGS = 18

#: Routes on sight, reversals, reversed points, millimetres, routes, and steps locked: each counts before the next.
_Cost = tuple[int, ...]


class _Place(NamedTuple):
    """At the end of a step, with so many calls made."""

    step: Step
    calls: int


class _Move(NamedTuple):
    start: _Place
    route: RouteName | None
    steps: tuple[Step, ...]
    end: _Place
    #: The train reverses after these steps.
    turns: bool = False


@dataclass(eq=False)
class Run:
    """From one stop to the next, or out of the layout, with nothing in the way."""

    train: TrainClass
    way: Sequence[Stretch]
    start_m: float
    end_m: float
    stop_m: float
    _speeds: dict[float, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.quickest_s = self._time_s(inf)

    def speed_for(self, time_s: float) -> float:
        """The top speed at which the run takes this long."""
        spare_s = round(time_s - self.quickest_s, 1)
        if spare_s <= 0:
            return inf
        if spare_s not in self._speeds:
            low, high = min(_CRAWL_MS, self.train.speed_ms), self.train.speed_ms
            for _ in range(_HALVINGS):
                middle = (low + high) / 2
                low, high = (
                    (middle, high) if self._time_s(middle) > self.quickest_s + spare_s else (low, middle)
                )
            self._speeds[spare_s] = high
        return self._speeds[spare_s]

    def _time_s(self, top_ms: float) -> float:
        return time_at(
            run(self.train, self.way, Phase(0, self.start_m, 0, 0), self.stop_m, top_ms), self.end_m
        )


class Journey:
    """What the trains with one origin, one list of calls and one class have in common."""

    def __init__(self, track: Track, working: Working, start: tuple[Step, ...]) -> None:
        self._track, self._train, self.calls = track, working.train, working.calls
        #: The steps under the train at first.
        self.start = start
        last = self.calls[-1] if self.calls else None
        self.leaves = working.may_leave and any(
            last and track.entered_section(entry) == last.section for entry in track.entries
        )
        self._routes: dict[_Place, RouteName | None] = {}
        self._turns: set[_Place] = set()
        #: The most calls that any search has made.
        self.reached = 0
        moves = self._search(_Place(start[-1], 0))
        self.possible = moves is not None
        #: The run to each call at which the train stops or leaves.
        self.runs = dict(self._runs(moves or []))

    @property
    def start_m(self) -> float:
        """The odometer at first, if the last step of `start` ends at zero."""
        return 0 if self.start[-1].passage is None and self.start[-1].signal is None else -SHORT_M

    def route_from(self, step: Step, calls: int) -> RouteName | None:
        """The route to ask for at the signal that ends a step, wherever the train has been sent before."""
        place = _Place(step, calls)
        if place not in self._routes:
            self._search(place)
        return self._routes.setdefault(place, None)

    def turns_after(self, step: Step, call: int) -> bool:
        return self.calls[call].reverses or _Place(step, call + 1) in self._turns

    def is_call(self, step: Step, call: int) -> bool:
        """Whether the end of this step is the place of that call."""
        if call >= len(self.calls) or not step.ends_section or step.section != self.calls[call].section:
            return False
        return step.leaves_layout or not self.is_exit(call)

    def is_exit(self, call: int) -> bool:
        return self.leaves and call == len(self.calls) - 1

    def stops_at(self, call: int) -> bool:
        return self.calls[call].stops and not self.is_exit(call)

    def _search(self, start: _Place) -> list[_Move] | None:
        order = count()
        queue: list[tuple[_Cost, int, _Place, _Move | None]] = [((0,) * 6, next(order), start, None)]
        came: dict[_Place, _Move | None] = {}
        while queue:
            cost, _, place, last = heappop(queue)
            if place in came:
                continue
            came[place] = last
            self.reached = max(self.reached, place.calls)
            if place.calls == len(self.calls):
                moves = []
                while move := came[place]:
                    moves.append(move)
                    self._routes[place := move.start] = move.route
                    if move.turns:
                        self._turns.add(_Place(move.steps[-1], move.end.calls))
                return moves[::-1]
            for move in self._moves(place):
                total = tuple(map(sum, zip(cost, self._cost(move), strict=True)))
                heappush(queue, (total, next(order), move.end, move))
        return None

    def _moves(self, place: _Place) -> Iterator[_Move]:
        track, signal = self._track, place.step.signal
        ways: list[tuple[RouteName | None, tuple[Step, ...]]]
        if signal is None:
            ways = [(None, tuple(track.to_next_signal(place.step, track.starting_lies)))]
        else:
            ways = [(name, track.courses.get(name, ())) for name in track.routes_from[signal]]
        for route, steps in ways:
            calls = place.calls
            for number, step in enumerate(steps, 1):
                if not self.is_call(step, calls):
                    continue
                call, calls = self.calls[calls], calls + 1
                if calls == len(self.calls):
                    yield _Move(place, route, steps[:number], _Place(step, calls))
                    break
                if call.stops and (back := self._turned(steps[:number])):
                    yield _Move(place, route, steps[:number], _Place(back, calls), turns=True)
                if call.reverses:
                    self.reached = max(self.reached, calls)
                    break
            else:
                if steps:
                    yield _Move(place, route, steps, _Place(steps[-1], calls))

    def _turned(self, steps: Sequence[Step]) -> Step | None:
        """A train may reverse if it is wholly in one section, and a signal guards the other end."""
        first = max((n for n, step in enumerate(steps[:-1], 1) if step.ends_section), default=0)
        back = self._track.opposite(steps[first])
        guarded = back.exit in self._track.layout.signal_at
        return back if guarded and fits(self._train, steps[first:]) else None

    def _cost(self, move: _Move) -> _Cost:
        route = self._track.station.routes[move.route] if move.route is not None else None
        return (
            route is not None and route.route_class is not RouteClass.MAIN,
            move.turns,
            sum(step.passage is not None and step.passage.lie is Lie.REVERSE for step in move.steps),
            sum(round(1000 * step.length_m) for step in move.steps),
            1,
            len(route.sections) if route else 0,
        )

    def _runs(self, moves: Sequence[_Move]) -> Iterator[tuple[int, Run]]:
        known: dict[tuple[object, ...], Run] = {}
        way = laid_out(self.start, -sum(step.length_m for step in self.start))
        head_m, call, length_m = self.start_m, 0, self._train.length_m
        for move in moves:
            for step in move.steps:
                way += laid_out([step], way[-1].end_m)
                if not self.is_call(step, call):
                    continue
                end_m = stop_m = way[-1].end_m - SHORT_M
                if self.is_exit(call):
                    way += laid_out([self._track.outside], end_m := way[-1].end_m)
                    stop_m = way[-1].end_m
                if self.calls[call].stops:
                    key = (round(end_m - head_m, 3), *(each.step for each in way))
                    if key not in known:
                        known[key] = Run(self._train, way, head_m, end_m, stop_m)
                    yield call, known[key]
                    head_m, way = end_m, [each for each in way if each.end_m > end_m - length_m]
                call += 1
            if move.turns:
                way, head_m = turned(self._track, way, head_m, length_m)
                while not way[-1].step.ends_section:
                    step = next(s for s in way[-1].step.onward if self._track.opposite(s) in move.steps)
                    way += laid_out([step], way[-1].end_m)


def fits(train: TrainClass, steps: Sequence[Step]) -> bool:
    return train.length_m + 2 * SHORT_M <= sum(step.length_m for step in steps)


class Journeys:
    """Plans each journey once."""

    def __init__(self, track: Track) -> None:
        self._track = track
        self._known: dict[tuple[object, ...], Journey] = {}

    def of(self, working: Working) -> Journey:
        places = tuple((call.section, call.stops, call.reverses) for call in working.calls)
        key = (working.origin, places, working.may_leave, working.train)
        if key not in self._known:
            self._known[key] = self._planned(working)
        return self._known[key]

    def _planned(self, working: Working) -> Journey:
        journeys = [Journey(self._track, working, start) for start in self._starts(working)]
        if possible := [journey for journey in journeys if journey.possible]:
            return min(possible, key=lambda journey: sum(run.quickest_s for run in journey.runs.values()))
        reached = max(journey.reached for journey in journeys)
        call: Call = working.calls[reached]
        before = working.calls[reached - 1].section if reached else working.origin.name
        raise InputError.at(
            call.place if call.place.file else working.place,
            "no-way",
            f"No routes of the table take train {shown(working.name)} from {shown(before)} "
            f"to {shown(call.section)}.",
            "Check the order of its calls. It can reverse only at a stop, in a section that is longer than "
            "the train and has a signal at the other end.",
        )

    def _starts(self, working: Working) -> list[tuple[Step, ...]]:
        track, origin = self._track, working.origin
        layout = track.layout
        if origin.is_signal:
            signals = [SignalName(origin.name)]
        elif entries := [e for e in track.entries if track.entered_section(e) == SectionName(origin.name)]:
            return [(entry,) for entry in entries]
        else:
            signals = [name for name in layout.signals if layout.berth(name) == origin.name]
        berths = [berth for signal in signals if (berth := track.berth(signal, track.starting_lies))]
        if starts := [berth for berth in berths if fits(working.train, berth)]:
            return starts
        cause = "no boundary leads into it, and no signal leads out of it while the points lie normal"
        fix = "Start it at a boundary, or at a signal."
        if berths:
            room_m = max(sum(step.length_m for step in berth) for berth in berths)
            cause = f"it is {working.train.length_m:g} m long, and the section there is {room_m:g} m"
            fix = "Start it elsewhere, or correct the `length` of its class or of the track."
        message = f"Train {shown(working.name)} cannot start at {shown(origin.name)}: {cause}."
        raise InputError.at(working.place, "no-start", message, fix)
