"""Checks what a route needs beside its own path: foul sections, level crossings and flank protection."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice, product

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.checks.rows import finding
from leverframe.station.derivation.needs import FlankNeeds, Needs, Use
from leverframe.station.design.courses import called_lies
from leverframe.station.design.layout import End
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.design.plan import Plan
from leverframe.station.design.table import Route, RouteClass

_MOST_CHOICES = 64


def check_protection(plan: Plan, needs: Needs, route: Route, use: Use) -> Iterator[Finding]:
    station, network = plan.station, plan.network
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
    elif route.route_class is not RouteClass.MAIN and needs.is_entered_against(use):
        message = (
            "may be cleared while the neighbour's train is running towards it in "
            f"{last}, which the logic cannot know."
        )
        fix = (
            "Make it a main route, end it at a signal before there, or have the two "
            "signallers agree each such movement."
        )
        yield finding(route, "class", "on-sight-against-neighbour", message, fix, Severity.WARNING)
    if route.route_class is not RouteClass.MAIN and needs.fouls_own_end(use):
        message = f"may be cleared with a train in {last}, which is foul of the way in or out."
        yield finding(
            route, "class", "on-sight-unprotected", message, "Make it a main route, or move the joint."
        )
    proved_clear = {*route.sections, *route.overlap.sections, *route.flank.sections}
    foul = [
        section
        for section, lies in needs.foul(use).items()
        if not any(
            section in entry.sections and entry.when.items() <= called_lies(network, lies).items()
            for entry in route.conditional
        )
    ]
    for code, sections, why in (
        ("foul-section-missing", foul, "a vehicle there is foul of its path"),
        (
            "entrance-section-missing",
            needs.unsignalled(use),
            "a train there runs on into it without passing a signal",
        ),
    ):
        for section in sections:
            if section not in proved_clear:
                always = " whenever it must" * (section in route.watched)
                message = f"does not prove {section} clear{always}, though {why}."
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

    if route.level_crossings and plan.is_automatic(route):
        message = (
            f"sets itself whenever it can, so the road at {listed(route.level_crossings)} is closed for ever."
        )
        fix = f"Take `automatic` from signal {route.entry}, or give the road a controller of its own."
        yield finding(route, "level crossings", "road-never-opens", message, fix, Severity.WARNING)
    if route.route_class is RouteClass.MAIN or not station.flank_main_only:
        yield from _flanks(plan, needs, route, use)


def _as_locked(plan: Plan, route: Route) -> Iterator[Route]:
    """The row with each choice that its conditional points give it: to lock the point that waives them, or them."""
    choices = [
        [*({point: lie} for point, lie in plan.waivers(route, entry).items()), entry.points]
        for entry in route.conditional
        if entry.points
    ]
    for chosen in islice(product(*choices), _MOST_CHOICES):
        points = {point: lie for lies in (*chosen, route.flank.points) for point, lie in lies.items()}
        yield replace(route, flank=replace(route.flank, points=points)) if chosen else route


def _flanks(plan: Plan, needs: Needs, route: Route, use: Use) -> Iterator[Finding]:
    severity = Severity.ERROR if plan.station.flank_required else Severity.WARNING
    each = (needs.flank_gaps(use, row) for row in _as_locked(plan, route))
    gaps = next((gaps for gaps in each if gaps.points or gaps.signals or gaps.open_to_boundary), FlankNeeds())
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


def check_sidings(plan: Plan, needs: Needs, uses: Mapping[RouteName, Use]) -> Iterator[Finding]:
    """A siding is a dead end that some route leads into. The spur of a trap point is none."""
    station, told = plan.station, set[SectionName]()
    entered = {use.path.sections[-1] for use in uses.values() if use.path.exit is End.BUFFER}
    traps = (
        {
            point
            for route in station.routes.values()
            for point, lie in route.flank.points.items()
            if any(use.path.lies.get(point) is lie and use.path.exit is End.BUFFER for use in uses.values())
        }
        if station.flank_required
        else set()
    )
    for name, use in uses.items() if station.flank_required and entered else ():
        for element, siding in needs.sidings(use, entered - told):
            if element in traps:
                continue
            told.add(siding)
            yield Finding(
                "siding-unheld",
                Severity.WARNING,
                f"Nothing holds a vehicle in {siding}: no signal, trap point or derailer stands between there and "
                f"{element}, on route {name}.",
                f"Add one at the way out of {siding}.",
                station.layout.sections[siding][0].place,
                (name,),
            )
