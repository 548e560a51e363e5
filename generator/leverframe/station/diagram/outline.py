"""What the diagram lights for a route, as JSON."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from leverframe.station.design.courses import called_lies, course_of, overlap_of
from leverframe.station.design.layout import End
from leverframe.station.design.paths import Network, Transit
from leverframe.station.design.table import Route, RouteClass


def passages_of(transits: Iterable[Transit]) -> list[dict[str, str]]:
    return [{"element": p.element, "from": p.enters, "to": p.leaves} for t in transits for p in t.passages]


def outline_of(network: Network, route: Route) -> dict[str, Any]:
    """`path` is the track that the row describes; `sections` and `points` are what it really lists."""
    course = course_of(network, route)
    has_overlap = route.overlap.sections and route.route_class is RouteClass.MAIN
    overlap = overlap_of(network, route, course.whole.exit) if course and has_overlap else None
    return {
        "path": passages_of(course.whole.transits if course else ()),
        "overlap": passages_of(overlap.transits if overlap else ()),
        "sections": [*route.sections, *route.overlap.sections],
        "points": dict(called_lies(network, route.points, route.overlap.points, route.flank.points)),
        "clears": [route.entry, *route.via],
        "holds": [*([] if isinstance(route.exit, End) else [route.exit]), *route.flank.signals],
        "flank": [*route.flank.sections, *(name for each in route.conditional for name in each.sections)],
    }
