"""Checks that routes which must not run together are kept apart, by a listed conflict or by their points."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.design.names import RouteName
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.design.table import Route


def check_conflicts(plan: Plan, needs: Needs, uses: Mapping[RouteName, Use]) -> Iterator[Finding]:
    routes, names = plan.station.routes, list(uses)
    lists = {name: set(plan.conflicts_of(route)) for name, route in routes.items()}
    reported: set[tuple[RouteName, RouteName]] = set()
    for number, others in enumerate(needs.clashing(list(uses.values()))):
        one = routes[names[number]]
        for other in (routes[names[n]] for n in others if n > number):
            lacking = [
                (route, rival)
                for route, rival in ((one, other), (other, one))
                if rival.name not in lists[route.name]
                and not _listed_when_it_matters(plan, route, rival)
                and not _points_hold_off(plan, needs, uses, route, rival)
            ]
            if lacking:
                reported.update((route.name, rival.name) for route, rival in lacking)
                yield _unenforced(uses, lists, *lacking[0])
    for route in routes.values():
        for name in route.conflicts:
            conditional = any(route.name in entry.conflicts for entry in routes[name].conditional)
            if route.name not in lists[name] and (name, route.name) not in reported and not conditional:
                yield _harmlessly_one_way(plan, route, routes[name])


def _listed_when_it_matters(plan: Plan, route: Route, rival: Route) -> bool:
    """The conflict is conditional, and the rival's own points keep the condition true for as long as it is held off."""
    holds = plan.conflict_holds(route, rival.name) if route.conditional else []
    return any(
        rival.name in entry.conflicts
        and all(
            any(
                (point, lie) == (lock.point, lock.lie) and leg.covers(lock.stage, stage)
                for lock in leg.points
            )
            for leg, stage in holds
            for point, lie in entry.when.items()
        )
        for entry in route.conditional
    )


def _opposed(plan: Plan, one: Route, other: Route) -> bool:
    return any(leg.stages_against(own) for leg in plan.legs[other.name] for own in plan.legs[one.name])


def _harmlessly_one_way(plan: Plan, route: Route, silent: Route) -> Finding:
    name, other, opposed = route.name, silent.name, _opposed(plan, route, silent)
    return Finding(
        "conflict-one-way",
        Severity.NOTE if opposed else Severity.WARNING,
        f"{_named(route)} lists {other} as a conflict, but {other} does not list {name}. "
        + ("Their points keep them apart." if opposed else f"So {other} can be set while {name} is."),
        f"Add {name} to the conflicts of {other}, or remove {other} from those of {name}.",
        silent.place_of("conflicts"),
        (other, name),
    )


def _named(route: Route) -> str:
    return f"{route.name} ({route.place.within_file})" if route.place.within_file else route.name


def _unenforced(
    uses: Mapping[RouteName, Use], lists: Mapping[RouteName, set[RouteName]], route: Route, rival: Route
) -> Finding:
    theirs = uses[rival.name].sections
    shared = list(dict.fromkeys(t.section for t in uses[route.name].transits if t.section in theirs))
    cause = f"{_named(route)} and {_named(rival)} " + (
        f"both use {listed(shared)}" if shared else "are foul of each other"
    )
    if route.name in lists[rival.name]:
        code, fix = "conflict-one-way", f"Add {rival.name} to the conflicts of {route.name}."
        message = f"{cause}. {rival.name} lists {route.name}, but {route.name} does not list {rival.name}."
    else:
        code, fix = "conflict-missing", "Add each to the other's `conflicts`."
        message = f"{cause}, and neither lists the other."
    return Finding(code, Severity.ERROR, message, fix, route.place_of("conflicts"), (route.name, rival.name))


def _points_hold_off(
    plan: Plan, needs: Needs, uses: Mapping[RouteName, Use], route: Route, rival: Route
) -> bool:
    """Whether `route` cannot clear its signal while the train of `rival` can still get in its way."""
    use, theirs = uses[route.name], uses[rival.name]
    fouled = not needs.fouls(theirs).isdisjoint(use.sections)
    mine = use.sections | needs.fouls(use)
    for leg in plan.legs[rival.name]:
        stages = [stage for own in plan.legs[route.name] for stage in leg.stages_against(own)]
        exposed = [stage for stage, section in enumerate(leg.sections, 1) if section in mine]
        if fouled and not any(leg.covers(stage, leg.flank_stage) for stage in stages):
            return False
        if exposed and not (stages and _seen_after_release(leg, stages, exposed)):
            return False
        if (fouled or not mine.isdisjoint(leg.overlap.sections)) and leg.overlap_stage not in (None, *stages):
            return False
    return _opposed(plan, route, rival)


def _seen_after_release(leg: Leg, stages: list[int], exposed: list[int]) -> bool:
    """Once the last opposing point is released, the train is in the shared track, or past it for good."""
    released = max(leg.flank_stage if stage == leg.overlap_stage else stage for stage in stages)
    ahead = [stage for stage in exposed if stage > released]
    return ahead == list(range(released + 1, released + 1 + len(ahead)))
