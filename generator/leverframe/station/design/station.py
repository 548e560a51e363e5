"""A whole station: layout, control table, timing, and where they came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from leverframe.common.findings import NOWHERE, Finding, Place
from leverframe.common.results import Source
from leverframe.station.design.layout import Kind, Layout, Link, Port
from leverframe.station.design.names import RouteName
from leverframe.station.design.table import Route

MAX_TIME_S = 86_400


@dataclass(frozen=True)
class Timing:
    point_throw_s: float = 14
    #: Above zero, as is `overlap_release_s`: the proof assumes that trains stop within these times.
    approach_release_s: float = 120
    overlap_release_s: float = 60
    #: A section counts as clear only when it has shown clear for this long.
    release_delay_s: float = 0
    #: The longest that an occupied section may wrongly show clear. The proof includes this fault.
    detection_loss_s: float = 0
    #: Without one of these two, there is no such function.
    emergency_release_s: float | None = None
    point_cutoff_s: float | None = None
    #: The place of each time that the file gives, by its key.
    places: Mapping[str, Place] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Trains:
    """What the file says of its trains. None is a figure that it does not give."""

    line_speed_kmh: float | None = None
    braking_ms2: float | None = None
    sighting_m: float | None = None
    acceleration_ms2: float | None = None


@dataclass(frozen=True)
class Working:
    """Choices in how the signaller works the station."""

    #: A signal that has dropped clears again by itself.
    reclear: bool = True
    blocking: bool = False
    #: A cancelled route can be set again while it is approach locked.
    set_again: bool = False


@dataclass(frozen=True)
class Join:
    """Where two stations meet: the port of each, and the link that each has there, if any."""

    ports: tuple[Port, Port]
    links: tuple[Link | None, Link | None]
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Station:
    name: str
    layout: Layout
    routes: Mapping[RouteName, Route]
    timing: Timing = field(default_factory=Timing)
    #: Whether a gap in flank protection is an error, and flank protection is derived and proved.
    flank_required: bool = False
    #: A sentence for each part that the source lacked and Leverframe derived.
    derived: tuple[str, ...] = field(default=(), compare=False)
    #: What the reader has to say about the files.
    findings: tuple[Finding, ...] = field(default=(), compare=False)
    #: The files that were read, the station file first.
    sources: tuple[Source, ...] = field(default=(), compare=False)
    trains: Trains = field(default_factory=Trains)
    working: Working = field(default_factory=Working)
    #: With `flank_required`: shunt and call-on routes are excused.
    flank_main_only: bool = False
    #: If this is several stations joined: each as its own interlocking knows it, and where they meet.
    parts: tuple[Station, ...] = ()
    joins: tuple[Join, ...] = ()

    @property
    def place(self) -> Place:
        """For what is wrong with no one line of the file."""
        elements = self.layout.elements.values()
        return Place(
            str(self.sources[0].path) if self.sources else next((e.place.file for e in elements), "")
        )

    def seconds(self, route: Route, key: str) -> float:
        """The route's own `approach_release` or `overlap_release`, or else the station's."""
        return float(getattr(route, f"{key}_s") or getattr(self.timing, f"{key}_s"))

    @property
    def counts(self) -> dict[str, int]:
        return {
            "sections": len(self.layout.sections),
            "points": sum(point.kind is not Kind.DERAILER for point in self.layout.points.values()),
            "signals": len(self.layout.signals),
            "routes": len(self.routes),
        }
