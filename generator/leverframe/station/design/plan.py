"""Reads a control table as locking: which lock of a route holds each point, and holds off each conflict.

A route is cut into legs at its `via` signals. A leg has a chain of locks, numbered by *stage*: stage 0 is
"set, or approach locked", and stage i is the lock on its i-th section. A lock drops only after the one
before it. The overlap has a stage of its own, one past the last section.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from leverframe.station.design.courses import path_by_lies
from leverframe.station.design.layout import End, Layout, Lie, Link
from leverframe.station.design.names import CrossingName, ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.paths import Network, Path
from leverframe.station.design.station import Station
from leverframe.station.design.table import Conditional, Overlap, Route, RouteClass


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

    @cached_property
    def last_stage(self) -> int:
        return len(self.sections)

    @cached_property
    def flank_stage(self) -> int:
        """Held until the train is wholly in the last section. Any longer would stop it from ever leaving."""
        return max(self.last_stage - 1, 0)

    @cached_property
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
    def flank_points(self) -> frozenset[PointLock]:
        """Those of `points` that are held at the flank stage, but do not lie in its section."""
        elements, stage = self.layout.elements, self.flank_stage
        return frozenset(
            lock
            for lock in self.points
            if lock.stage == stage != self.stage_of.get(elements[lock.point].section)
        )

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

    @property
    def comes_from(self) -> SectionName | None:
        """The section from which its train runs into the last one."""
        return self.sections[-2] if len(self.sections) > 1 else self.layout.berth(self.entry)

    def path_in(self, network: Network) -> Path | None:
        """The path that the points which it calls make, if they leave no choice and block nothing."""
        return path_by_lies(network, self.entry, {point: lie for point, lie, _ in self.points})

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
        #: A plan for each interlocking: more than this one only if stations are joined.
        self.parts = [
            Plan(replace(part, routes={name: station.routes[name] for name in part.routes}))
            for part in station.parts
        ] or [self]
        self.legs: dict[RouteName, tuple[Leg, ...]] = {
            name: tuple(_legs(route, station.layout)) if part is self else part.legs[name]
            for part in self.parts
            for name, route in part.station.routes.items()
        }
        self.all_legs = [leg for legs in self.legs.values() for leg in legs]
        self.from_signal: dict[SignalName, list[Leg]] = {name: [] for name in station.layout.signals}
        for leg in self.all_legs:
            self.from_signal[leg.entry].append(leg)
        routes = station.routes.items()
        self._runs_over = {name: {*route.sections, *route.overlap.sections} for name, route in routes}
        self._needs = {name: {*self._runs_over[name], *route.watched} for name, route in routes}
        self._holds: dict[RouteName, dict[RouteName, tuple[Hold, ...]]] = {name: {} for name in self.legs}
        #: A dense throat has a great many conflicts, and few different answers.
        self._alike: dict[tuple[Hold, ...], tuple[Hold, ...]] = {}

    @cached_property
    def network(self) -> Network:
        return Network(self.station.layout)

    @cached_property
    def part_of(self) -> Mapping[SectionName, Plan]:
        return {section: part for part in self.parts for section in part.station.layout.sections}

    def part_with(self, leg: Leg) -> Plan:
        return next(part for part in self.parts if part.station.layout is leg.layout)

    def waivers(self, route: Route, entry: Conditional) -> dict[ElementName, Lie]:
        """The lies, any one of which makes a conditional entry needless, but for those that the route rules out."""
        called = {(point, lie) for leg in self.legs[route.name] for point, lie, _ in leg.points}
        return {point: lie.opposite for point, lie in entry.when.items() if (point, lie) not in called}

    def conflicts_of(self, route: Route) -> tuple[RouteName, ...]:
        """Those that it lists outright, or on a condition that its own points bring about."""
        certain = (entry for entry in route.conditional if not self.waivers(route, entry))
        return (*route.conflicts, *(name for entry in certain for name in entry.conflicts))

    def met_by(self, leg: Leg) -> list[Leg]:
        """The legs whose trains run into the last section of a shunt or call-on route from another side."""
        if not (leg.on_sight and leg.sections and leg.exit == leg.route.exit):
            return []
        return [other for other in self._ending[leg.sections[-1]] if other.comes_from != leg.comes_from]

    @cached_property
    def awaited(self) -> Collection[Leg]:
        """The legs whose trains some shunt or call-on route waits for."""
        return dict.fromkeys(other for leg in self.all_legs for other in self.met_by(leg))

    def passes_shunt_signal(self, leg: Leg) -> bool:
        return (
            leg.exit != leg.route.exit
            and not isinstance(leg.exit, End)
            and leg.layout.signals[leg.exit].shunt
        )

    def line_of(self, link: Link) -> tuple[SectionName, ...]:
        """Where the neighbour's trains run from a linked boundary before they meet a signal."""
        joint = self.station.layout.leaving(link.port).reversed
        transits = [] if joint in self.station.layout.signal_at else self.network.reach([joint])
        return tuple(dict.fromkeys(transit.section for transit in transits))

    def clear_to_consent(self, link: Link) -> tuple[SectionName, ...]:
        """The line; and the last section too, where an emergency release may leave an outgoing train there unlocked."""
        last = self.station.layout.elements[link.port.element].section
        return self.line_of(link) or ((last,) if self.station.timing.emergency_release_s else ())

    def legs_over(self, link: Link) -> list[Leg]:
        """Those that need the neighbour's consent: they lead over the boundary, or onto the track of its trains."""
        layout, line = self.station.layout, set(self.line_of(link))
        last, way_out = layout.elements[link.port.element].section, layout.leaving(link.port)

        def leads_out(leg: Leg) -> bool:
            path = leg.path_in(self.network)
            ends = path.transits[-1].exit == way_out if path else leg.sections[-1:] == (last,)
            return layout.signals[leg.entry].joint == way_out or (leg.exit is End.BOUNDARY and ends)

        return [
            leg
            for leg in self.all_legs
            if leads_out(leg) or not line.isdisjoint([*leg.sections, *leg.overlap.sections])
        ]

    @cached_property
    def _ending(self) -> Mapping[SectionName, list[Leg]]:
        ending: dict[SectionName, list[Leg]] = {}
        for leg in self.all_legs:
            if leg.sections:
                ending.setdefault(leg.sections[-1], []).append(leg)
        return ending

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

    def conflict_holds(self, route: Route, other: RouteName) -> tuple[Hold, ...]:
        """The locks of `other` that hold `route` off, if `route` lists it: up to the last shared section."""
        known = self._holds[route.name]
        if other not in known:
            holds = tuple(self._conflict_holds(route, other))
            known[other] = self._alike.setdefault(holds, holds)
        return known[other]

    def _conflict_holds(self, route: Route, other: RouteName) -> list[Hold]:
        needs, holds = self._needs[route.name], []
        for leg in self.legs[other]:
            fouled = not self._runs_over[route.name].isdisjoint(leg.route.watched)
            shared = max(map(leg.stage_of.__getitem__, needs.intersection(leg.sections)), default=0)
            stage = self._sparing_berth(leg, shared, route) if shared else None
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
        # The train that was promised this signal may be anywhere on the route before it.
        behind = [*layout.default_approach(signal), *route.sections[:cut][::-1], *route.approach]
        entry, start, approach, first = signal, cut, tuple(dict.fromkeys(behind)), False
    yield Leg(route, layout, entry, route.exit, route.sections[start:], approach, route.overlap, first)
