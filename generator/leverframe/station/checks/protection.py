"""Checks what a route needs beside its own path: foul sections, level crossings and flank protection."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.checks.rows import finding
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route, RouteClass


def check_protection(station: Station, needs: Needs, route: Route, use: Use) -> Iterator[Finding]:
    if why := needs.obstruction(use, len(route.overlap.sections)):
        fix = "Remove the route, or add a signal or a joint to the layout."
        yield finding(route, "sections", "path-obstructed", f"cannot be made safe: {why}.", fix)
    last = use.path.sections[-1]
    if route.route_class is not RouteClass.MAIN and needs.leads_in(last):
        message = (
            f"may be cleared with a train in {last}, from where that train runs on towards it with no signal."
        )
        yield finding(
            route, "class", "on-sight-unprotected", message, "Make it a main route, or add a signal."
        )
    if route.route_class is not RouteClass.MAIN and needs.fouls_own_end(use):
        message = f"may be cleared with a train in {last}, which is foul of the way in or out."
        yield finding(
            route, "class", "on-sight-unprotected", message, "Make it a main route, or move the joint."
        )
    proved_clear = {*route.sections, *route.overlap.sections, *route.flank.sections}
    for code, sections, why in (
        ("foul-section-missing", needs.foul(use), "a vehicle there is foul of its path"),
        (
            "entrance-section-missing",
            needs.unsignalled(use),
            "a train there runs on into it without passing a signal",
        ),
    ):
        for section in sections:
            if section not in proved_clear:
                message = f"does not prove {section} clear, though {why}."
                yield finding(route, "flank sections", code, message, f"Add {section} to its flank sections.")
    for crossing in needs.level_crossings(use):
        if crossing not in route.level_crossings:
            message = f"runs over level crossing {crossing}, but does not have it closed."
            yield finding(
                route,
                "level crossings",
                "crossing-missing",
                message,
                f"Add {crossing} to its level crossings.",
            )

    severity = Severity.ERROR if station.flank_required else Severity.WARNING
    gaps = needs.flank_gaps(use, route)
    missing = [f"{point} {lie}" for point, lie in gaps.points.items()]
    missing += [f"{signal} at stop" for signal in gaps.signals]
    if missing:
        message = f"lacks flank protection by {listed(missing)}."
        yield finding(
            route, "flank points", "flank-gap", message, "Add this to its flank points and signals.", severity
        )
    if gaps.open_to_boundary:
        message = f"has a flank at {listed(gaps.open_to_boundary)} that is open to a boundary."
        yield finding(
            route,
            "flank points",
            "flank-open",
            message,
            "Add a signal, trap point or derailer there.",
            severity,
        )
