"""The routes and signals of a station that depend on each track circuit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from leverframe.common.wording import listed
from leverframe.station.design.names import SectionName
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route


class Use(StrEnum):
    """What a route's row relies on a section for."""

    PATH = "path"
    OVERLAP = "overlap"
    FLANK = "flank"
    FOULING = "fouling"
    POINT_LOCKING = "point locking"
    APPROACH = "approach locking"


@dataclass(frozen=True)
class Impact:
    section: SectionName
    #: Each route, with the first of the ways in which it uses the section.
    routes: dict[str, Use]
    signals: tuple[str, ...]

    def __str__(self) -> str:
        if not self.routes:
            return "No route uses it."
        groups = [(use, [route for route, its in self.routes.items() if its is use]) for use in Use]
        routes = "; ".join(f"{listed(names)} ({use})" for use, names in groups if names)
        return f"Routes: {routes}. Signals: {listed(self.signals)}."

    def to_json(self) -> dict[str, Any]:
        return {"section": self.section, "routes": list(self.routes), "signals": list(self.signals)}


def impacts(station: Station, circuits: Iterable[str]) -> dict[str, Impact]:
    """For each circuit that has a section's name; letter case matters only if two sections differ in it."""
    alike: dict[str, list[SectionName]] = {}
    for section in station.layout.sections:
        alike.setdefault(section.casefold(), []).append(section)
    users: dict[SectionName, dict[str, Use]] = {section: {} for section in station.layout.sections}
    signals: dict[SectionName, dict[str, None]] = {section: {} for section in station.layout.sections}
    for route in station.routes.values():
        for use, section in _uses(station, route):
            users[section].setdefault(route.name, use)
            signals[section].update(dict.fromkeys((route.entry, *route.via)))
    found = {}
    for circuit in circuits:
        named = [SectionName(circuit)] if circuit in users else alike.get(circuit.casefold(), [])
        if len(named) == 1:
            found[circuit] = Impact(named[0], users[named[0]], tuple(signals[named[0]]))
    return found


def _uses(station: Station, route: Route) -> Iterator[tuple[Use, SectionName]]:
    layout = station.layout
    called = (*route.points, *route.overlap.points, *route.flank.points)
    passed = [element for section in route.sections for element in layout.sections[section]]
    fouling = [
        foul.section
        for element in passed
        for foul in element.foul
        if foul.lie in (None, route.points.get(element.name))
    ]
    sections = {
        Use.PATH: route.sections,
        Use.OVERLAP: route.overlap.sections,
        Use.FLANK: route.flank.sections,
        Use.FOULING: tuple(fouling),
        Use.POINT_LOCKING: tuple(layout.elements[end].section for p in called for end in layout.ends_of(p)),
        Use.APPROACH: route.approach,
    }
    return ((use, section) for use, names in sections.items() for section in names)
