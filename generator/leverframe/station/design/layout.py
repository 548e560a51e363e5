"""The track layout: elements joined at their ports, the sections they lie in, and signals."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from functools import cached_property
from typing import NamedTuple

from leverframe.common.findings import NOWHERE, Place
from leverframe.station.design.names import CrossingName, ElementName, LinkName, SectionName, SignalName


class Lie(StrEnum):
    NORMAL = "normal"
    REVERSE = "reverse"

    @property
    def opposite(self) -> Lie:
        return Lie.REVERSE if self is Lie.NORMAL else Lie.NORMAL


class End(Enum):
    """Where the layout stops: the line goes on at a boundary, and ends at a buffer."""

    BOUNDARY = "boundary"
    BUFFER = "buffer"

    def __str__(self) -> str:
        return self.value


class Kind(StrEnum):
    TRACK = "track"
    POINT = "point"
    DIAMOND = "diamond"
    SINGLE_SLIP = "single slip"
    DOUBLE_SLIP = "double slip"
    DERAILER = "derailer"


class Way(NamedTuple):
    """Two ports that a train can pass between, in either direction, and the lie that this needs."""

    one: str
    other: str
    lie: Lie | None


_SLIP = (Way("a1", "a2", Lie.NORMAL), Way("b1", "b2", Lie.NORMAL), Way("a1", "b2", Lie.REVERSE))

#: On a diamond or slip, a1 and b1 are on one side, a2 and b2 on the other. A derailer lying normal is
#: on the rail.
WAYS: Mapping[Kind, tuple[Way, ...]] = {
    Kind.TRACK: (Way("1", "2", None),),
    Kind.POINT: (Way("toe", "normal", Lie.NORMAL), Way("toe", "reverse", Lie.REVERSE)),
    Kind.DIAMOND: (Way("a1", "a2", None), Way("b1", "b2", None)),
    Kind.SINGLE_SLIP: _SLIP,
    Kind.DOUBLE_SLIP: (*_SLIP, Way("b1", "a2", Lie.REVERSE)),
    Kind.DERAILER: (Way("1", "2", Lie.REVERSE),),
}

PORTS: Mapping[Kind, tuple[str, ...]] = {
    kind: tuple(dict.fromkeys(port for way in ways for port in (way.one, way.other)))
    for kind, ways in WAYS.items()
}

#: The ports on one side of each kind of element. A gradient rises from them.
FOOT = ("1", "toe", "a1", "b1")


class Port(NamedTuple):
    element: ElementName
    name: str


class Joint(NamedTuple):
    """A place between two elements, or at an end of the layout, passed in one direction."""

    behind: Port | End
    beyond: Port | End

    @property
    def reversed(self) -> Joint:
        return Joint(self.beyond, self.behind)


class Foul(NamedTuple):
    """A vehicle in `section` may be struck by a train on the element, in `lie` or (None) in any."""

    section: SectionName
    lie: Lie | None = None


@dataclass(frozen=True)
class Element:
    name: ElementName
    kind: Kind
    section: SectionName
    #: What each of the kind's `PORTS` is joined to.
    links: Mapping[str, Port | End]
    length_m: float | None = None
    #: The other ends that one control works with this one. Each lists the others.
    paired: tuple[ElementName, ...] = ()
    foul: tuple[Foul, ...] = ()
    speed_kmh: float | None = None
    #: Rising from port 1 to port 2.
    gradient_permille: float | None = None
    curve_radius_m: float | None = None
    #: A hint for the track diagram: column and line.
    position: tuple[float, float] | None = None
    place: Place = field(default=NOWHERE, compare=False)
    #: Those of `paired` that lie normal while this one lies reverse.
    opposed: tuple[ElementName, ...] = ()
    #: The lies in which a route over it is excused flank protection there.
    flank_waived: tuple[Lie, ...] = ()
    #: Where the source draws each port, with y upwards, and the points between, from port 1 to port 2.
    drawn: Mapping[str, tuple[float, float]] = field(default_factory=dict, compare=False)
    bends: tuple[tuple[float, float], ...] = field(default=(), compare=False)
    #: For the track diagram: the name of the platform beside it, which may be blank.
    platform: str | None = field(default=None, compare=False)

    @property
    def movable(self) -> bool:
        return self.kind not in (Kind.TRACK, Kind.DIAMOND)


@dataclass(frozen=True)
class Signal:
    name: SignalName
    joint: Joint
    aspects: int = 3
    #: The routes from an automatic signal set themselves.
    automatic: bool = False
    #: How far a train may overrun this signal.
    overlap_m: float | None = None
    place: Place = field(default=NOWHERE, compare=False)
    #: Always at stop: no route starts from it. On a boundary, it says that no train comes in there.
    fixed: bool = False
    #: An input says whether its red lamp is sound.
    lamp_proving: bool = False
    #: An input from the neighbour says whether a train is approaching beyond the boundary.
    approach_indication: bool = False
    #: How far before it a distant signal repeats it, and from how far a driver can read it.
    distant_m: float | None = None
    sighting_m: float | None = None
    #: It is there for shunting, and gives no warning to a main route that passes it.
    shunt: bool = False


@dataclass(frozen=True)
class LevelCrossing:
    name: CrossingName
    section: SectionName
    place: Place = field(default=NOWHERE, compare=False)
    #: The other sections that the same road crosses.
    further: tuple[SectionName, ...] = ()

    @property
    def sections(self) -> tuple[SectionName, ...]:
        return (self.section, *self.further)


@dataclass(frozen=True)
class Link:
    """A boundary over which this interlocking and its neighbour give each other their consent."""

    name: LinkName
    #: The port that is joined to the boundary.
    port: Port
    #: A consent that has been withdrawn is no longer seen after this long.
    delay_s: float = 2
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Layout:
    """A layout whose links are mutual, with at most one signal at each directed joint between sections."""

    elements: Mapping[ElementName, Element]
    signals: Mapping[SignalName, Signal]
    level_crossings: Mapping[CrossingName, LevelCrossing] = field(default_factory=dict)
    links: Mapping[LinkName, Link] = field(default_factory=dict)

    @cached_property
    def sections(self) -> Mapping[SectionName, tuple[Element, ...]]:
        sections: dict[SectionName, list[Element]] = {}
        for element in self.elements.values():
            sections.setdefault(element.section, []).append(element)
        return {name: tuple(elements) for name, elements in sections.items()}

    @cached_property
    def points(self) -> Mapping[ElementName, Element]:
        """Everything with a lie: points, slips and derailers."""
        return {name: element for name, element in self.elements.items() if element.movable}

    @cached_property
    def signal_at(self) -> Mapping[Joint, Signal]:
        return {signal.joint: signal for signal in self.signals.values()}

    def leaving(self, port: Port) -> Joint:
        return Joint(port, self.elements[port.element].links[port.name])

    def section_of(self, side: Port | End) -> SectionName | None:
        return None if isinstance(side, End) else self.elements[side.element].section

    def berth(self, signal: SignalName) -> SectionName | None:
        """The section behind a signal; None if the signal stands on a boundary."""
        return self.section_of(self.signals[signal].joint.behind)

    def default_approach(self, signal: SignalName) -> tuple[SectionName, ...]:
        berth = self.berth(signal)
        return () if berth is None else (berth,)

    def ends_of(self, point: ElementName) -> tuple[ElementName, ...]:
        """A point and the ends that are paired with it."""
        return (point, *self.elements[point].paired)

    def ends_lying(self, point: ElementName, lie: Lie) -> dict[ElementName, Lie]:
        """A point and its paired ends, each with the lie that it has when the point has this one."""
        element = self.elements[point]
        return {point: lie} | {end: lie.opposite if end in element.opposed else lie for end in element.paired}
