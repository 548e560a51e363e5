"""Track as its source describes it: parts joined at their pins, with no sections yet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from leverframe.common.findings import Place
from leverframe.station.design.layout import PORTS, End, Kind, Lie, Signal
from leverframe.station.readers.foreign import Repeats
from leverframe.station.readers.track.profile import Point, Profile


@dataclass(frozen=True, eq=False)
class Part:
    """Has the pins 1 and 2, unless it is a `Node`."""

    id: str
    place: Place
    #: The name that people know it by, if the source has one.
    label: str = ""
    #: Another name, for when the labels do not tell the parts apart.
    code: str = field(default="", kw_only=True)


@dataclass(frozen=True, eq=False)
class Track(Part):
    length_m: float = 0
    #: False if the length is made up, only to keep things along the track in order.
    measured: bool = True
    profile: Profile = field(default_factory=Profile)
    #: Where it starts along the source's track, of which it may be a part.
    start_m: float = 0


@dataclass(frozen=True, eq=False)
class Node(Part):
    """Becomes an element, whose ports are its pins."""

    kind: Kind = Kind.POINT
    length_m: float | None = None
    speed_kmh: float | None = None
    #: Where its ports are drawn. Without this, they are where the tracks that lead to them end.
    drawn: Mapping[str, Point] = field(default_factory=dict)
    flank_waived: tuple[Lie, ...] = ()


@dataclass(frozen=True, eq=False)
class Terminus(Part):
    """Ends the track on both its sides. One that the source does not mention has no id."""

    end: End = End.BOUNDARY


class Role(Enum):
    SIGNAL = auto()
    DISTANT = auto()
    DETECTOR = auto()
    LEVEL_CROSSING = auto()
    #: A place that the source refers to, and that stops and detects nothing.
    PLACE = auto()


@dataclass(frozen=True, eq=False)
class Mark(Part):
    """Stands at one spot. A signal is for trains that go from pin 1 to pin 2."""

    role: Role = Role.DETECTOR
    aspects: int = Signal.aspects
    fixed: bool = False
    shunt: bool = False
    sighting_m: float | None = None


class Pin(NamedTuple):
    part: Part
    name: str

    @property
    def opposite(self) -> Pin:
        return Pin(self.part, "2" if self.name == "1" else "1")


class Spot(NamedTuple):
    """A part that lies along a track, with its pins towards the track's start and end."""

    at_m: float
    part: Part
    enters: str = "1"
    leaves: str = "2"


@dataclass(frozen=True)
class GivenSection:
    """A section that the source names, and describes by the ids of its limits, or of places within it."""

    id: str
    place: Place
    limits: frozenset[str]
    inside: frozenset[str] = frozenset()


def pins_of(part: Part) -> list[Pin]:
    return [Pin(part, name) for name in PORTS[part.kind if isinstance(part, Node) else Kind.TRACK]]


@dataclass
class TrackPlan:
    """A pin that is never joined is a boundary."""

    links: dict[Pin, Pin] = field(default_factory=dict)
    parts: dict[Part, None] = field(default_factory=dict)
    sections: list[GivenSection] = field(default_factory=list)
    #: The points that move together, and whether they lie opposite ways.
    pairs: list[tuple[Node, Node, bool]] = field(default_factory=list)
    repeats: Repeats = field(default_factory=Repeats)
    #: By a track's id, the middle of each platform along it, and its name.
    platforms: dict[str, list[tuple[float, str]]] = field(default_factory=dict)

    def join(self, one: Pin, other: Pin) -> None:
        self.links |= {one: other, other: one}
        self.parts |= {one.part: None, other.part: None}

    def lay(self, track: Track, spots: Iterable[Spot] = ()) -> tuple[Pin, Pin]:
        """Lays a track with these parts along it, and gives the pins at its start and its end."""

        def order(spot: Spot) -> tuple[float, int]:
            """At one spot, a signal stands before all else, and legs meet before they part."""
            at_m = min(max(spot.at_m, 0), track.length_m)
            if isinstance(spot.part, Terminus):
                return at_m, 0 if at_m < track.length_m / 2 else 6
            if isinstance(spot.part, Mark) and spot.part.role is Role.SIGNAL:
                return at_m, 1 if spot.enters == "1" else 5
            return at_m, 2 if isinstance(spot.part, Mark) else 3 + (spot.enters == "toe")

        def part(from_m: float, to_m: float) -> Spot:
            profile = track.profile.between(from_m, to_m)
            return Spot(from_m, replace(track, length_m=to_m - from_m, profile=profile, start_m=from_m))

        row: list[Spot] = []
        reached_m = 0.0
        for spot in sorted(spots, key=order):
            at_m = order(spot)[0]
            row += [part(reached_m, at_m), spot]
            reached_m = at_m
        row.append(part(reached_m, track.length_m))
        self.parts[row[0].part] = None
        for behind, beyond in pairwise(row):
            self.join(Pin(behind.part, behind.leaves), Pin(beyond.part, beyond.enters))
        return Pin(row[0].part, "1"), Pin(row[-1].part, "2")
