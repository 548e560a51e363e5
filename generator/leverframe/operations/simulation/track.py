"""The layout as a train meets it: one directed step for each way through each element."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from leverframe.operations.simulation.scenario import KMH
from leverframe.operations.wiring import starting_lies
from leverframe.station.design.courses import course_of
from leverframe.station.design.layout import FOOT, Element, End, Joint, Kind, Lie, Port
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.neighbours import only_boundary_beyond
from leverframe.station.design.paths import Network, Passage, Transit
from leverframe.station.design.station import Station

TRACK_LENGTH_M = 300
OTHER_LENGTH_M = 30
#: Room for the shortest train to stop in.
_SHORTEST_M = 3
#: The line beyond a boundary.
_OUTSIDE_M = 1e6
_GRAVITY_MS2 = 9.81
#: The most sideways acceleration in a curve.
_LATERAL_MS2 = 1.0


@dataclass(eq=False, slots=True)
class Step:
    #: Both are None outside the layout.
    passage: Passage | None
    section: SectionName | None
    length_m: float
    speed_ms: float
    #: What the gradient takes from a train's acceleration, and adds to its braking.
    climb_ms2: float
    exit: Joint | None
    #: The signal at its end.
    signal: SignalName | None = None
    ends_section: bool = True
    #: Empty at a buffer. Of two, the lie decides.
    onward: tuple[Step, ...] = ()
    #: Where the neighbour lets a train off this step: the sections that must be empty and unlocked.
    gate: tuple[SectionName, ...] = ()

    @property
    def leaves_layout(self) -> bool:
        return self.exit is not None and self.exit.beyond is End.BOUNDARY

    def next(self, lies: Mapping[ElementName, Lie]) -> Step | None:
        if len(self.onward) > 1:
            for step in self.onward:
                if step.passage and step.passage.lie is lies[step.passage.element]:
                    return step
        return self.onward[0] if self.onward else None


class Track:
    def __init__(self, station: Station, network: Network, turnout_speed_ms: float) -> None:
        self.station, self.layout, self.network = station, station.layout, network
        self.starting_lies: Mapping[ElementName, Lie] = starting_lies(self.layout)
        self.outside = Step(None, None, _OUTSIDE_M, math.inf, 0, None)
        self.steps = {
            passage: self._step(element, passage, turnout_speed_ms)
            for element in self.layout.elements.values()
            for port in element.links
            for passage in network.passages(Port(element.name, port))
        }
        #: The line outside each boundary, inwards.
        self.entries = [
            Step(None, None, _OUTSIDE_M, math.inf, 0, joint)
            for joint in network.onward
            if joint.behind is End.BOUNDARY
        ]
        #: The routes that start at each signal.
        self.routes_from: dict[SignalName, list[RouteName]] = {name: [] for name in self.layout.signals}
        for route in station.routes.values():
            self.routes_from[route.entry].append(route.name)
        self._cleared = {name for route in station.routes.values() for name in (route.entry, *route.via)}
        #: The steps that end at each signal.
        self.before: dict[SignalName, list[Step]] = {name: [] for name in self.layout.signals}
        for step in (*self.steps.values(), *self.entries):
            self._join(step)

    @cached_property
    def courses(self) -> Mapping[RouteName, tuple[Step, ...]]:
        """Where each route really leads."""
        courses = {name: course_of(self.network, route) for name, route in self.station.routes.items()}
        return {name: self.along(course.whole.transits) for name, course in courses.items() if course}

    @cached_property
    def steepest_ms2(self) -> float:
        return max((step.climb_ms2 for step in self.steps.values()), default=0)

    def along(self, transits: Iterable[Transit]) -> tuple[Step, ...]:
        return tuple(self.steps[passage] for transit in transits for passage in transit.passages)

    def opposite(self, step: Step) -> Step:
        passage = step.passage
        assert passage is not None
        return self.steps[passage._replace(enters=passage.leaves, leaves=passage.enters)]

    def entered_section(self, entry: Step) -> SectionName | None:
        return entry.onward[0].section

    def berth(self, signal: SignalName, lies: Mapping[ElementName, Lie]) -> tuple[Step, ...]:
        """The way through the section behind a signal, as the points lie. Empty if they lie against it."""
        joint = self.layout.signals[signal].joint
        if joint.behind is End.BOUNDARY:
            return tuple(self.before[signal])
        ways = [t for t in self.network.arriving.get(joint, ()) if t.lies.items() <= lies.items()]
        return self.along(ways[:1])

    def to_next_signal(self, step: Step, lies: Mapping[ElementName, Lie]) -> Iterator[Step]:
        """The steps after this one, as the points lie, as far as a signal or an end of the layout."""
        seen = set()
        while (onward := step.next(lies)) and onward.passage and onward not in seen:
            yield (step := onward)
            seen.add(step)
            if step.signal is not None or step.gate:
                return

    def _step(self, element: Element, passage: Passage, turnout_speed_ms: float) -> Step:
        length_m = element.length_m
        if length_m is None:
            length_m = TRACK_LENGTH_M if element.kind is Kind.TRACK else OTHER_LENGTH_M
        turns = passage.lie is Lie.REVERSE and element.kind is not Kind.DERAILER
        speed_ms = min(
            (element.speed_kmh or math.inf) * KMH,
            math.sqrt(_LATERAL_MS2 * (element.curve_radius_m or math.inf)),
            turnout_speed_ms if turns else math.inf,
        )
        rise = (element.gradient_permille or 0) / 1000 * (1 if passage.enters in FOOT else -1)
        exit_ = self.layout.leaving(Port(element.name, passage.leaves))
        return Step(
            passage, element.section, max(length_m, _SHORTEST_M), speed_ms, _GRAVITY_MS2 * rise, exit_
        )

    def _join(self, step: Step) -> None:
        joint = step.exit
        assert joint is not None
        if isinstance(joint.beyond, Port):
            step.onward = tuple(self.steps[passage] for passage in self.network.passages(joint.beyond))
            step.ends_section = self.layout.section_of(joint.beyond) != step.section
        elif joint.beyond is End.BOUNDARY:
            step.onward = (self.outside,)
        if signal := self.layout.signal_at.get(joint):
            self.before[signal.name].append(step)
        if signal and (signal.name in self._cleared or not only_boundary_beyond(self.network, signal.name)):
            step.signal = signal.name
        elif signal or step.passage is None:
            step.gate = tuple(dict.fromkeys(transit.section for transit in self.network.reach([joint])))
