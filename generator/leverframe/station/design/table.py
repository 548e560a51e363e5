"""The control table: one row to a route, held exactly as its author gave it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from leverframe.common.findings import NOWHERE, Place
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import CrossingName, ElementName, RouteName, SectionName, SignalName


class RouteClass(StrEnum):
    MAIN = "main"
    #: Driven on sight; its last section may be occupied.
    SHUNT = "shunt"
    #: Driven on sight; its last section must be occupied.
    CALL_ON = "call-on"


@dataclass(frozen=True)
class Flank:
    points: Mapping[ElementName, Lie] = field(default_factory=dict)
    signals: tuple[SignalName, ...] = ()
    sections: tuple[SectionName, ...] = ()


@dataclass(frozen=True)
class Overlap:
    sections: tuple[SectionName, ...] = ()
    points: Mapping[ElementName, Lie] = field(default_factory=dict)


@dataclass(frozen=True)
class Conditional:
    """Entries that are needed only when each point of `when` lies as it says."""

    when: Mapping[ElementName, Lie]
    #: Proved clear, like flank sections.
    sections: tuple[SectionName, ...] = ()
    #: Called and locked, like flank points.
    points: Mapping[ElementName, Lie] = field(default_factory=dict)
    conflicts: tuple[RouteName, ...] = ()


@dataclass(frozen=True)
class Route:
    """One row. Every name in it exists in the station; whether the row is right is for `check` to say."""

    name: RouteName
    entry: SignalName
    exit: SignalName | End
    sections: tuple[SectionName, ...]
    points: Mapping[ElementName, Lie] = field(default_factory=dict)
    #: With the default filled in: `Layout.default_approach`.
    approach: tuple[SectionName, ...] = ()
    conflicts: tuple[RouteName, ...] = ()
    flank: Flank = field(default_factory=Flank)
    overlap: Overlap = field(default_factory=Overlap)
    via: tuple[SignalName, ...] = ()
    level_crossings: tuple[CrossingName, ...] = ()
    route_class: RouteClass = RouteClass.MAIN
    place: Place = field(default=NOWHERE, compare=False)
    #: The place of each entry, by its column's name: `sections`, `flank points`, `level crossings`...
    places: Mapping[str, Place] = field(default_factory=dict, compare=False)
    conditional: tuple[Conditional, ...] = ()
    #: The route's own times. None means the station's.
    approach_release_s: float | None = None
    overlap_release_s: float | None = None
    #: Its approach lists `boundary`: it goes on beyond the layout, where no section can show it clear.
    approach_open: bool = False

    def place_of(self, column: str) -> Place:
        return self.places.get(column, self.place)

    @property
    def watched(self) -> tuple[SectionName, ...]:
        """The sections beside its way that it proves clear, always or on a condition."""
        return (*self.flank.sections, *(name for entry in self.conditional for name in entry.sections))
