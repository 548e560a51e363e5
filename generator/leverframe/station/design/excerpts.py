"""A part of a station as a station of its own."""

from __future__ import annotations

from collections.abc import Collection, Set
from dataclasses import replace

from leverframe.station.design.layout import Element, End, Layout, Port
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route


def named_sections(layout: Layout, route: Route) -> set[SectionName]:
    """Those that a row names, and those that its points, signals and level crossings are in or beside."""
    points = [*route.points, *route.flank.points, *route.overlap.points]
    points += [point for entry in route.conditional for point in (*entry.when, *entry.points)]
    signals = [route.entry, *route.via, *route.flank.signals]
    signals += [] if isinstance(route.exit, End) else [route.exit]
    beside = (layout.section_of(side) for name in signals for side in layout.signals[name].joint)
    return {
        *(*route.sections, *route.approach, *route.overlap.sections, *route.watched),
        *(layout.elements[end].section for point in points for end in layout.ends_of(point)),
        *(section for section in beside if section is not None),
        *(section for name in route.level_crossings for section in layout.level_crossings[name].sections),
    }


def named_routes(route: Route) -> list[RouteName]:
    return [*route.conflicts, *(other for entry in route.conditional for other in entry.conflicts)]


def excerpt(station: Station, sections: Set[SectionName]) -> Station:
    """The track ends at a buffer wherever it leaves the sections, and the rows that name anything beyond are gone."""
    layout = station.layout

    def within(side: Port | End) -> bool:
        return isinstance(side, End) or layout.elements[side.element].section in sections

    def cut(element: Element) -> Element:
        paired = tuple(end for end in element.paired if layout.elements[end].section in sections)
        return replace(
            element,
            links={port: link if within(link) else End.BUFFER for port, link in element.links.items()},
            paired=paired,
            opposed=tuple(end for end in element.opposed if end in paired),
            foul=tuple(foul for foul in element.foul if foul.section in sections),
        )

    signals = {name: signal for name, signal in layout.signals.items() if all(map(within, signal.joint))}
    rows = {
        name: route
        for name, route in station.routes.items()
        if route.entry in signals and named_sections(layout, route) <= sections
    }
    part = Layout(
        {name: cut(element) for name, element in layout.elements.items() if element.section in sections},
        signals,
        {name: road for name, road in layout.level_crossings.items() if set(road.sections) <= sections},
        {name: link for name, link in layout.links.items() if within(link.port)},
    )
    return replace(station, layout=part, routes={name: _among(route, rows) for name, route in rows.items()})


def _among(route: Route, rows: Collection[RouteName]) -> Route:
    def kept(names: tuple[RouteName, ...]) -> tuple[RouteName, ...]:
        return tuple(name for name in names if name in rows)

    conditional = tuple(replace(entry, conflicts=kept(entry.conflicts)) for entry in route.conditional)
    return replace(route, conflicts=kept(route.conflicts), conditional=conditional)
