"""Derives a control table from the layout alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import ceil
from typing import Any

from leverframe.common.findings import InputError, Place
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.derivation.stopping import Demand, Stopping
from leverframe.station.design.courses import course_of, overlap_of, overrun_ways
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.paths import MAX_PATHS, Network
from leverframe.station.design.plan import Plan
from leverframe.station.design.station import MAX_TIME_S, Station
from leverframe.station.design.table import Conditional, Flank, Overlap, Route

MAX_CONFLICT_PAIRS = 20_000_000

DERIVED_TABLE = (
    "The control table was derived from the layout, so a proof checks that derivation and not a given table."
)


def with_derived_table(station: Station) -> Station:
    derived = tuple(dict.fromkeys([*station.derived, DERIVED_TABLE]))
    if station.parts:
        raise InputError.at(
            station.place, "not-applicable", "This file joins stations.", "Derive the table of each."
        )
    return with_approaches(replace(station, routes=derive_routes(station), derived=derived))


def with_approaches(station: Station) -> Station:
    """For a table that has no approaches of its own: each reaches as far back as the figures demand.

    A route also gets a longer time of its own where it needs one, but never in place of one that the file states.
    """
    routes = dict(station.routes)
    for measure in Stopping(Plan(station)).measures:
        # A train that brakes better looks less far back, so the figures may be whole for it alone.
        is_judged = not measure.train.lenient or (
            measure.demand is Demand.APPROACH_LENGTH and not measure.met
        )
        if measure.leg is None or not is_judged or not measure.exact:
            continue
        route, key = routes[measure.leg.route.name], measure.demand.replace("-time", "_release")
        if measure.demand is Demand.APPROACH_LENGTH:
            sections = [s for s in measure.sections if measure.leg.first or s not in route.sections]
            approach = tuple(dict.fromkeys([*route.approach, *sections]))
            route = replace(route, approach=approach, approach_open=route.approach_open or measure.open_)
        elif key not in station.timing.places and not getattr(measure.leg.route, f"{key}_s"):
            longer: dict[str, Any] = {f"{key}_s": min(5 * ceil(measure.needed / 5), MAX_TIME_S)}
            route = replace(route, **longer) if measure.needed > station.seconds(route, key) else route
        routes[route.name] = route
    return replace(station, routes=routes)


def possible_uses(network: Network, needs: Needs, signal: SignalName) -> Iterator[Use]:
    """Each path from a signal, with each way that its overlap can lie, unless it obstructs itself."""
    for path in () if network.layout.signals[signal].fixed else network.paths_from(signal):
        overlaps = [] if isinstance(path.exit, End) else overrun_ways(network, path.exit, 0)
        for use in [Use(path, overlap) for overlap in overlaps] or [Use(path, None)]:
            if needs.obstruction(use) is None:
                yield use


def derive_routes(station: Station) -> dict[RouteName, Route]:
    """One route for each path from a signal to the next, and for each way that its overlap can lie."""
    network = Network(station.layout)
    needs, entries, uses = Needs(network), [], []
    for signal in station.layout.signals:
        for use in possible_uses(network, needs, signal):
            entries.append(signal)
            uses.append(use)
        if len(uses) > MAX_PATHS:
            break
    _refuse_too_many(station, uses)
    names = _names(entries, uses)
    return {
        name: _route(network, needs, name, entry, use, tuple(names[other] for other in others))
        for name, entry, use, others in zip(names, entries, uses, needs.clashing(uses), strict=True)
    }


def with_conflicts(station: Station) -> dict[RouteName, Route]:
    """The station's routes, each listing all those that the layout says it conflicts with."""
    network = Network(station.layout)
    uses = {name: use for name, route in station.routes.items() if (use := use_of(network, route))}
    _refuse_too_many(station, list(uses.values()))
    names, routes = list(uses), dict(station.routes)
    for name, others in zip(names, Needs(network).clashing(list(uses.values())), strict=True):
        routes[name] = replace(routes[name], conflicts=tuple(names[other] for other in others))
    return routes


def use_of(network: Network, route: Route) -> Use | None:
    course = course_of(network, route)
    if course is None:
        return None
    return Use(course.whole, overlap_of(network, route, course.whole.exit))


def _route(
    network: Network,
    needs: Needs,
    name: RouteName,
    entry: SignalName,
    use: Use,
    conflicts: tuple[RouteName, ...],
) -> Route:
    layout = network.layout
    overlap = Overlap(use.overlap.sections, dict(use.overlap.lies)) if use.overlap else Overlap()
    flank = needs.flank(use, {**use.path.lies, **overlap.points})
    foul, conditional = needs.foul(use), dict[tuple[ElementName, Lie], list[SectionName]]()
    sections = dict.fromkeys(
        [*(name for name in foul if not foul[name]), *needs.unsignalled(use), *flank.sections]
    )
    for section, lies in foul.items():
        if section not in sections:
            conditional.setdefault(next(iter(lies.items())), []).append(section)
    return Route(
        name,
        entry,
        use.path.exit,
        use.path.sections,
        dict(use.path.lies),
        layout.default_approach(entry),
        conflicts,
        Flank(flank.points, tuple(flank.signals), tuple(sections)),
        overlap,
        level_crossings=tuple(needs.level_crossings(use)),
        place=layout.signals[entry].place,
        conditional=tuple(Conditional(dict([when]), tuple(names)) for when, names in conditional.items()),
    )


def _names(entries: list[SignalName], uses: list[Use]) -> list[RouteName]:
    """`A-C`; a route to an end of the line is named for its last section. Alternatives are `A-C/2`..."""
    plain = [
        f"{entry}-{use.path.sections[-1] if isinstance(use.path.exit, End) else use.path.exit}"
        for entry, use in zip(entries, uses, strict=True)
    ]
    reserved, seen, names = set(plain), Counter[str](), []
    for base in plain:
        seen[base] += 1
        while seen[base] > 1 and f"{base}/{seen[base]}" in reserved:
            seen[base] += 1
        names.append(RouteName(base if seen[base] == 1 else f"{base}/{seen[base]}"))
    return names


def _refuse_too_many(station: Station, uses: list[Use]) -> None:
    busiest = max(Counter(section for use in uses for section in use.sections).values(), default=0)
    if len(uses) > MAX_PATHS or busiest**2 > MAX_CONFLICT_PAIRS:
        raise InputError.at(
            Place(next(iter(station.layout.signals.values())).place.file),
            "too-many-routes",
            f"The layout has {len(uses):,} routes, {busiest:,} of them over one section. The limits are "
            f"{MAX_PATHS:,} routes and {MAX_CONFLICT_PAIRS:,} conflicts over one section.",
            "Add signals to shorten the routes, or give a table that lists only the routes in use.",
        )
