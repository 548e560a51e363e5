"""A route's entries by column, for either kind of file."""

from __future__ import annotations

from collections.abc import Mapping

from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName
from leverframe.station.design.table import Route, RouteClass

Entry = str | tuple[str, ...] | Mapping[ElementName, Lie]

#: Written even when empty.
MAIN_COLUMNS = ("entry", "exit", "sections", "points", "approach", "conflicts")


def entries_of(route: Route) -> dict[str, Entry]:
    """An entry that says nothing is empty."""
    return {
        "entry": route.entry,
        "exit": str(route.exit),
        "class": "" if route.route_class is RouteClass.MAIN else route.route_class.value,
        "sections": route.sections,
        "points": route.points,
        "approach": (*route.approach, *[End.BOUNDARY.value] * route.approach_open),
        "conflicts": route.conflicts,
        "via": route.via,
        "flank points": route.flank.points,
        "flank signals": route.flank.signals,
        "flank sections": route.flank.sections,
        "overlap sections": route.overlap.sections,
        "overlap points": route.overlap.points,
        "level crossings": route.level_crossings,
    }
