"""Reads a control table as locking: which lock of a route holds each point, and holds off each conflict.

A route is cut into legs at its `via` signals. A leg has a chain of locks, numbered by *stage*: stage 0 is
"set, or approach locked", and stage i is the lock on its i-th section. A lock drops only after the one
before it. The overlap has a stage of its own, one past the last section.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from leverframe.station.design.layout import End, Layout, Lie
from leverframe.station.design.names import CrossingName, ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.station import Station
from leverframe.station.design.table import Overlap, Route, RouteClass


class PointLock(NamedTuple):
    point: ElementName
    lie: Lie
    stage: int


@dataclass(frozen=True, eq=False)
class Leg:
    route: Route
    layout: Layout
    entry: SignalName
    exit: SignalName | End
    sections: tuple[SectionName, ...]
    approach: tuple[SectionName, ...]
    overlap: Overlap
    first: bool

    @property
    def title(self) -> str:
        return f"route {self.route.name}" + ("" if self.first else f" from {self.entry}")

    @property
    def on_sight(self) -> bool:
        return self.route.route_class is not RouteClass.MAIN

    @property
    def last_stage(self) -> int:
        return len(self.sections)

    @property
    def flank_stage(self) -> int:
        """Held until the train is wholly in the last section. Any longer would stop it from ever leaving."""
        return max(self.last_stage - 1, 0)

    @property
    def overlap_stage(self) -> int | None:
        return self.last_stage + 1 if self.overlap.sections or self.overlap.points else None

    @cached_property
    def stage_of(self) -> Mapping[SectionName, int]:
        return {section: stage for stage, section in enumerate(self.sections, 1)}

    @cached_property
    def points(self) -> tuple[PointLock, ...]:
        """Every end of every point that the leg calls. One that is in none of its sections is flank."""
        locks: list[PointLock] = []
        for point, lie in self.route.points.items():
            if self._is_mine(self.layout.elements[point].section):
                locks += self._ends(point, lie, None)
        for point, lie in self.route.flank.points.items():
            locks += self._ends(point, lie, self.flank_stage)
        for point, lie in self.overlap.points.items():
            locks += self._ends(point, lie, self.overlap_stage)
        return tuple(dict.fromkeys(locks))

    @cached_property
    def level_crossings(self) -> Mapping[CrossingName, tuple[int, ...]]:
        """The stages that hold each closed."""
        found = {}
        for name in self.route.level_crossings:
            sections = self.layout.level_crossings[name].sections
            stages = [self.stage_of[section] for section in sections if section in self.stage_of]
            if self.overlap_stage and not set(sections).isdisjoint(self.overlap.sections):
                stages.append(self.overlap_stage)
            if stages or all(map(self._is_mine, sections)):
                found[name] = tuple(stages) or (self.flank_stage,)
        return found

    def stages_against(self, other: Leg) -> list[int]:
        """The stages at which this leg locks a point that the other calls the opposite way."""
        against = other._refused
        return [stage for point, lie, stage in self.points if (point, lie) in against]

    def covers(self, stage: int, other: int) -> bool:
        """Whether the lock of `stage` is sure to be held for as long as that of `other`."""
        if self.overlap_stage in (stage, other):
            return stage == other or other <= self.flank_stage
        return stage >= other

    @cached_property
    def _refused(self) -> set[tuple[ElementName, Lie]]:
        return {(point, lie.opposite) for point, lie, _ in self.points}

    def _is_mine(self, section: SectionName) -> bool:
        return section in self.stage_of or section not in self.route.sections

    def _ends(self, point: ElementName, lie: Lie, stage: int | None) -> Iterator[PointLock]:
        for end, its in self.layout.ends_lying(point, lie).items():
            own = self.stage_of.get(self.layout.elements[end].section, self.flank_stage)
            yield PointLock(end, its, own if stage is None else stage)


class Hold(NamedTuple):
    """One lock of a leg."""

    leg: Leg
    stage: int


class Plan:
    def __init__(self, station: Station) -> None:
        self.station = station
        self.legs: dict[RouteName, tuple[Leg, ...]] = {
            name: tuple(_legs(route, station.layout)) for name, route in station.routes.items()
        }
        self.all_legs = [leg for legs in self.legs.values() for leg in legs]
        self.from_signal: dict[SignalName, list[Leg]] = {name: [] for name in station.layout.signals}
        for leg in self.all_legs:
            self.from_signal[leg.entry].append(leg)
        routes = station.routes.items()
        self._runs_over = {name: {*route.sections, *route.overlap.sections} for name, route in routes}
        self._needs = {name: {*self._runs_over[name], *route.flank.sections} for name, route in routes}
        self._holds: dict[tuple[RouteName, RouteName], list[Hold]] = {}

    def is_automatic(self, route: Route) -> bool:
        return self.station.layout.signals[route.entry].automatic

    def own_holds(self, route: Route) -> list[Hold]:
        """The locks that must have dropped before a route is set again."""
        holds = []
        for leg in self.legs[route.name]:
            holds.append(Hold(leg, self._sparing_berth(leg, leg.last_stage, route)))
            if leg.overlap_stage:
                holds.append(Hold(leg, leg.overlap_stage))
        return holds

    def conflict_holds(self, route: Route, other: RouteName) -> list[Hold]:
        """The locks of `other` that hold `route` off, if `route` lists it: up to the last shared section."""
        key = (route.name, other)
        if key not in self._holds:
            self._holds[key] = self._conflict_holds(route, other)
        return self._holds[key]

    def _conflict_holds(self, route: Route, other: RouteName) -> list[Hold]:
        needs, holds = self._needs[route.name], []
        for leg in self.legs[other]:
            fouled = not self._runs_over[route.name].isdisjoint(leg.route.flank.sections)
            stage = next((n for n in range(leg.last_stage, 0, -1) if leg.sections[n - 1] in needs), None)
            if stage is not None:
                stage = self._sparing_berth(leg, stage, route)
            if fouled:
                stage = max(stage or 0, leg.flank_stage)
            if stage is not None:
                holds.append(Hold(leg, stage))
            if leg.overlap_stage and (fouled or not needs.isdisjoint(leg.overlap.sections)):
                holds.append(Hold(leg, leg.overlap_stage))
        return holds or [Hold(leg, leg.flank_stage) for leg in self.legs[other]]

    @staticmethod
    def _sparing_berth(leg: Leg, stage: int, route: Route) -> int:
        """A train that has arrived in the last section of a shunt or call-on route does not hold it off."""
        arrived = stage == leg.last_stage and leg.sections[-1:] == route.sections[-1:]
        return leg.flank_stage if arrived and route.route_class is not RouteClass.MAIN else stage


def _legs(route: Route, layout: Layout) -> Iterator[Leg]:
    """A `via` signal that stands before none of the listed sections gets a leg that checks none."""
    entry, start, approach, first = route.entry, 0, route.approach, True
    for signal in route.via:
        beyond = layout.section_of(layout.signals[signal].joint.beyond)
        count = len(route.sections)
        cut = next((n for n in range(start + 1, count) if route.sections[n] == beyond), count)
        yield Leg(route, layout, entry, signal, route.sections[start:cut], approach, Overlap(), first)
        entry, start, approach, first = signal, cut, layout.default_approach(signal), False
    yield Leg(route, layout, entry, route.exit, route.sections[start:], approach, route.overlap, first)
