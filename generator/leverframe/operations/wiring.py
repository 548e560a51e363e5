"""What the simulator and the traffic analysis both need, to wire up a station's reference."""

from __future__ import annotations

from leverframe.station.design.layout import Layout, Lie, Link
from leverframe.station.design.names import ElementName, LinkName
from leverframe.station.design.station import Station


def starting_lies(layout: Layout) -> dict[ElementName, Lie]:
    """Normal; but of two ends that are paired opposite ways, the later lies reverse."""
    lies: dict[ElementName, Lie] = {}
    for point in layout.points:
        if point not in lies:
            lies |= layout.ends_lying(point, Lie.NORMAL)
    return lies


def links_of(station: Station) -> dict[LinkName, Link]:
    return {name: link for part in station.parts or [station] for name, link in part.layout.links.items()}


def partners_of(station: Station) -> dict[LinkName, LinkName | None]:
    """For each link between two stations that are joined: the other's link, if it has one."""
    return {
        one.name: other.name if other else None
        for join in station.joins
        for one, other in (join.links, join.links[::-1])
        if one
    }
