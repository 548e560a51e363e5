"""What the file's lengths, speeds and gradients demand of approaches, times and the spacing of signals.

`derive` meets these demands, and `check` looks for them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, partial
from itertools import takewhile
from math import inf, sqrt

from leverframe.station.derivation.ways_in import Block, WayIn, WaysIn
from leverframe.station.design.courses import overlap_of
from leverframe.station.design.layout import End, Signal
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Path
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.design.running import REACTION_S, Rest, Stop, Stretch, Train, length_m, stretches


class Demand(StrEnum):
    APPROACH_TIME = "approach-time"
    APPROACH_LENGTH = "approach-length"
    BRAKING_DISTANCE = "braking-distance"
    OVERLAP_TIME = "overlap-time"


@dataclass(frozen=True)
class Measure:
    """One figure of the table or the layout, against what one train on one way needs."""

    demand: Demand
    train: Train
    signal: Signal
    leg: Leg | None
    found: float
    needed: float
    speed_ms: float
    #: Whether the file has every figure that bears on it. If not, it proves and refutes nothing.
    exact: bool
    #: For an approach: the sections that would do, and whether the boundary must be among them.
    sections: tuple[SectionName, ...] = ()
    open_: bool = False

    @property
    def met(self) -> bool:
        return self.found >= self.needed - 1e-6


def has_speeds(plan: Plan) -> bool:
    station = plan.station
    return bool(station.trains.line_speed_kmh) or any(e.speed_kmh for e in station.layout.elements.values())


class Stopping:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._station = plan, plan.station
        self.measures: list[Measure] = []
        #: For each demand, the signals at which the file lacks the figures to judge it.
        self.unknown: dict[Demand, dict[SignalName, None]] = {demand: {} for demand in Demand}
        if not has_speeds(plan):
            return
        self._ways, trains = WaysIn(plan), Train.both(plan.station.trains)
        for signal in plan.station.layout.signals.values():
            ways, complete = self._ways.to(signal.name)
            if not complete:
                self._lacks(signal, Demand.APPROACH_TIME, Demand.APPROACH_LENGTH, Demand.BRAKING_DISTANCE)
            for train in trains:
                self.measures += _worst(self._at_signal(signal, ways, train))
        for leg, path in self._ways.paths.items():
            if not leg.on_sight and (leg.overlap_stage or leg in plan.awaited):
                self.measures += [measure for train in trains for measure in self._arrival(leg, path, train)]

    def _lacks(self, signal: Signal, *demands: Demand) -> None:
        for demand in demands:
            if demand is Demand.BRAKING_DISTANCE or self._plan.from_signal[signal.name]:
                self.unknown[demand][signal.name] = None

    def _seconds(self, leg: Leg, key: str) -> float:
        return self._plan.part_with(leg).station.seconds(leg.route, key)

    def _at_signal(self, signal: Signal, ways: list[WayIn], train: Train) -> Iterator[Measure]:
        legs = self._plan.from_signal[signal.name]
        if signal.joint.behind is End.BOUNDARY:
            yield from self._on_boundary(signal, train)
        for way in ways:
            if (stop := train.stop(way.way)) is None:
                self._lacks(signal, Demand.APPROACH_TIME, Demand.APPROACH_LENGTH, Demand.BRAKING_DISTANCE)
                continue
            yield from _braking_distance(way, train, stop)
            timed = cache(partial(self._approach_time, way, train, stop))
            for leg in legs:
                promised_m = 0 if leg.on_sight else way.promised_m(train, stop)
                exact = stop.exact and all(s.known for s in _within(way, promised_m))
                seconds = self._seconds(leg, "approach_release")
                needed = timed(promised_m, self._plan.passes_shunt_signal(leg))
                yield Measure(Demand.APPROACH_TIME, train, signal, leg, seconds, needed, stop.speed_ms, exact)
                yield _approach_length(way, leg, train, stop, promised_m, exact)

    def _approach_time(self, way: WayIn, train: Train, stop: Stop, promised_m: float, stands: bool) -> float:
        """From the signal going back, until a train that has just been promised it has come within sight and braked.

        With `stands` it is not enough that the train has passed: a shunt signal beyond is held by the same time.
        """
        seen_m, first = way.seen_m(train), way.blocks[-1].signal
        if promised_m <= seen_m:
            return stop.time_s
        run, behind = way.way, self._ways.behind(first.name) if first else {}
        if way.from_boundary:  # the line is taken to go on as it begins
            beyond = next(stretch for stretch in way.way if stretch.speed_ms)
            run = [beyond._replace(length_m=max(promised_m - length_m(run), 0)), *run]
        end_m, spacing_m = length_m(run), length_m(way.mains[0].way)
        at_speed = train.run_s(run, end_m - promised_m, end_m - seen_m, rest=None, stops=False) + stop.time_s
        if train.lenient:
            return at_speed

        def from_rest(start_m: float, warned_m: float, stands: bool) -> float:
            """The last to come is a train that goes just too fast to stop from where it is warned."""
            weakest = min(map(train.braking_on, _within(way, warned_m)), default=train.braking_on(run[0]))
            top_ms = sqrt((weakest * REACTION_S) ** 2 + 2 * weakest * warned_m) - weakest * REACTION_S
            rest = Rest(end_m - start_m, behind, top_ms)
            braking_s = stop.braking_s if stands else min(stop.braking_s, top_ms / weakest)
            return (
                train.run_s(run, rest.at_m, end_m - seen_m, rest=rest, stops=False) + REACTION_S + braking_s
            )

        if promised_m <= spacing_m or way.mains[0].signal is None:
            return max(at_speed, from_rest(promised_m, seen_m, stands))
        told_earlier = from_rest(promised_m, spacing_m + way.read_m(train, 1), stands=True)
        return max(at_speed, from_rest(spacing_m, seen_m, stands), told_earlier)

    def _on_boundary(self, signal: Signal, train: Train) -> Iterator[Measure]:
        """The track before it is the neighbour's, and is taken to be like that after it."""
        for leg in self._plan.from_signal[signal.name]:
            beyond = stretches(self._station, self._ways.paths[leg]) if leg in self._ways.paths else []
            before = [stretch._replace(length_m=0) for stretch in beyond if stretch.speed_ms][:1]
            if stop := train.stop(before):
                way = WayIn(signal, (Block(None, tuple(before)),))
                promised_m = 0 if leg.on_sight else way.promised_m(train, stop)
                needed = self._approach_time(
                    way, train, stop, promised_m, self._plan.passes_shunt_signal(leg)
                )
                seconds = self._seconds(leg, "approach_release")
                yield Measure(Demand.APPROACH_TIME, train, signal, leg, seconds, needed, stop.speed_ms, True)
            else:
                self._lacks(signal, Demand.APPROACH_TIME)

    def _arrival(self, leg: Leg, path: Path, train: Train) -> Iterator[Measure]:
        """From entering the last section to a stand. The usual train starts from rest, and uses the whole overlap."""
        station, signal = self._station, self._station.layout.signals[leg.entry]
        way, rest = stretches(station, path), Rest(0, self._ways.behind(leg.entry))
        last = [stretch for stretch in way if stretch.section == path.sections[-1]]
        from_m, to_m = length_m(way) - length_m(last), length_m(way)
        exact = all(stretch.known for stretch in last)
        overlap = overlap_of(self._plan.network, leg.route, path.exit) if leg.overlap_stage else None
        if overlap and not train.lenient and not isinstance(path.exit, End):
            way += (beyond := stretches(station, overlap))
            to_m += length_m(beyond)
        if speed_ms := max(stretch.speed_ms or 0 for stretch in last):
            needed = train.run_s(way, from_m, to_m, rest=None if train.lenient else rest, stops=True)
            seconds = self._seconds(leg, "overlap_release")
            yield Measure(Demand.OVERLAP_TIME, train, signal, leg, seconds, needed, speed_ms, exact)
        else:
            self._lacks(signal, Demand.OVERLAP_TIME)


def _within(way: WayIn, distance_m: float) -> Iterator[Stretch]:
    """The stretches that lie, at least in part, within a distance of the signal. The nearest comes first."""
    for stretch in reversed(way.way):
        if distance_m <= 1e-6:
            return
        yield stretch
        distance_m -= stretch.length_m or 0


def _braking_distance(way: WayIn, train: Train, stop: Stop) -> Iterator[Measure]:
    near = way.mains[0]
    if near.on_sight or way.is_passed or near.from_rest or (near.signal is None and not way.signal.distant_m):
        return
    caution_m, seen_m = way.warned_m(train, stop)
    if way.blocks[-1].from_rest and stop.exact and length_m(way.way) <= min(stop.braking_m, seen_m):
        return  # the train starts from rest, within sight of it
    by_caution = caution_m > 0 and (caution_m >= stop.braking_m or seen_m < stop.distance_m)
    found, needed = (caution_m, stop.braking_m) if by_caution else (seen_m, stop.distance_m)
    yield Measure(Demand.BRAKING_DISTANCE, train, way.signal, None, found, needed, stop.speed_ms, stop.exact)


def _approach_length(
    way: WayIn, leg: Leg, train: Train, stop: Stop, promised_m: float, exact: bool
) -> Measure:
    """A driver who has been promised nothing is ready to stop, until he sees the signal."""
    in_sight_m = min(stop.distance_m, way.sighting_m(train))
    unwarned = promised_m or (way.mains[0].signal is None and not leg.on_sight)
    needed_m, extent_m = max(promised_m, stop.distance_m) if unwarned else in_sight_m, length_m(way.way)
    beyond_m = needed_m if promised_m else in_sight_m
    open_ = way.from_boundary and exact and extent_m < beyond_m and not train.lenient
    needed_m = max(beyond_m, extent_m) if open_ else min(needed_m, extent_m)
    sections = tuple(dict.fromkeys(stretch.section for stretch in _within(way, needed_m)))
    sides = (
        link
        for name in leg.approach
        for element in leg.layout.sections[name]
        for link in element.links.values()
    )
    never_clear = leg.route.approach_open and not way.signal.approach_indication and End.BOUNDARY not in sides
    timer_only = never_clear or leg.layout.berth(leg.entry) is None
    listed = list(takewhile(lambda stretch: stretch.section in leg.approach, reversed(way.way)))
    ours = [stretch for stretch in way.way if stretch.section in leg.layout.sections]
    shown_all = len(listed) >= len(ours) and (leg.route.approach_open or way.signal.approach_indication)
    found_m = inf if timer_only or shown_all else length_m(listed)
    open_ |= not set(sections) <= leg.layout.sections.keys()
    return Measure(
        Demand.APPROACH_LENGTH,
        train,
        way.signal,
        leg,
        found_m,
        needed_m,
        stop.speed_ms,
        exact,
        sections,
        open_,
    )


def _worst(measures: Iterable[Measure]) -> Iterator[Measure]:
    """For each demand and leg, the tightest way with figures, and the tightest without."""
    groups: dict[tuple[Demand, Leg | None, bool], list[Measure]] = {}
    for measure in measures:
        groups.setdefault((measure.demand, measure.leg, measure.exact), []).append(measure)
    for group in groups.values():
        sections = tuple(dict.fromkeys(section for measure in group for section in measure.sections))
        tightest = min(group, key=lambda measure: (measure.found - measure.needed, -measure.needed))
        yield replace(tightest, sections=sections, open_=any(measure.open_ for measure in group))
