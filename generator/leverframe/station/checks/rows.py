"""Checks one row's path, sections, points and approach against the track that it really leads over."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.design.courses import Course, called_lies
from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Lies, Network, Path
from leverframe.station.design.table import Route, RouteClass


def finding(
    route: Route, column: str, code: str, message: str, fix: str, severity: Severity = Severity.ERROR
) -> Finding:
    return Finding(
        code, severity, f"Route {route.name} {message}", fix, route.place_of(column), (route.name,)
    )


def check_row(
    network: Network, route: Route, course: Course | None, overlap: Path | None
) -> Iterator[Finding]:
    yield from _contradictions(network, route)
    yield from _approach(network, route)
    if course is None or not _ends_at(network, course.whole, route.exit):
        yield _no_path(network, route, course)
        if course is None or not set(route.sections) <= set(course.whole.sections):
            return  # there is no telling which path was meant
    path = course.whole
    ahead = None if isinstance(path.exit, End) else network.layout.signals[path.exit]
    if ahead and ahead.lamp_proving and route.exit is path.transits[-1].exit.beyond:
        message = f"ends at {ahead.name} but does not name it, so nothing proves that signal's red lamp."
        yield finding(route, "exit", "exit-unnamed", message, f"Make {ahead.name} its exit.")
    if course.via != route.via:
        passed = f"passes {listed(course.via)}" if course.via else "passes no signal"
        message = f"{passed} on its way to {path.exit}, but its `via` lists {listed(route.via)}."
        yield finding(
            route,
            "via",
            "via-wrong",
            message,
            f"Write `via: [{', '.join(course.via)}]`, or end the route sooner.",
        )
    berth = network.layout.berth(route.entry)
    yield from _sections(route, "sections", route.sections, path.sections, berth)
    yield from _points(network, route, "points", route.points, path.lies)
    if route.route_class is RouteClass.MAIN:
        yield from _overlap(network, route, path, overlap)


def _ends_at(network: Network, path: Path, exit_: SignalName | End) -> bool:
    """A signal that stands on a buffer or a boundary may be named either way."""
    return exit_ in (path.exit, path.transits[-1].exit.beyond)


def _no_path(network: Network, route: Route, course: Course | None) -> Finding:
    entry, exit_ = route.entry, route.exit
    exits = dict.fromkeys(path.exit for path in network.paths_from(entry))
    fix = (
        f"From {entry} a train can reach {listed(exits, 'or')}."
        if exits
        else f"No track leads on from {entry}."
    )
    if course and set(route.sections) <= set(course.whole.sections):
        fix = f"Its sections lead to {course.whole.exit}: make that the exit."
    if not isinstance(exit_, End):
        start, goal = (network.layout.signals[name].joint for name in (entry, exit_))
        if _can_reach(network, start, goal, reversing=False):
            message = f"does not lead from {entry} to {exit_}: other signals stand between them."
            return finding(
                route, "exit", "path-missing", message, f"List those in `via`, with their sections. {fix}"
            )
        if _can_reach(network, start, goal, reversing=True):
            message = f"cannot lead from {entry} to {exit_}: the train would have to reverse on the way."
            return finding(route, "exit", "path-reverses", message, fix)
    return finding(route, "exit", "path-missing", f"has no path from {entry} to {exit_}.", fix)


def _can_reach(network: Network, start: Joint, goal: Joint, *, reversing: bool) -> bool:
    joints, seen = [start], {start}
    for joint in joints:
        for transit in network.onward.get(joint, ()):
            for further in (transit.exit, transit.entry.reversed) if reversing else (transit.exit,):
                if further == goal:
                    return True
                if further not in seen:
                    seen.add(further)
                    joints.append(further)
    return False


def _sections(
    route: Route,
    column: str,
    given: Sequence[SectionName],
    real: Sequence[SectionName],
    berth: SectionName | None,
) -> Iterator[Finding]:
    if tuple(given) == tuple(real):
        return
    prefix = "overlap-" if column.startswith("overlap") else ""
    fix = f"Write its {column} as {', '.join(real)}." if real else f"Leave its {column} empty."
    for section in dict.fromkeys(real):
        if section not in given:
            message = f"runs over {section}, which its {column} omit, so nothing proves it clear."
            yield finding(route, column, f"{prefix}section-missing", message, fix)
    for section in dict.fromkeys(given):
        if section not in real:
            why = "is its approach, where its own train stands" if section == berth else "is not on its path"
            message = f"lists {section} in its {column}, but {section} {why}."
            yield finding(route, column, f"{prefix}section-extra", message, fix)
    if [s for s in given if s in real] != [s for s in real if s in given]:
        message = (
            f"does not list its {column} once each in running order, so they would be released out of turn."
        )
        yield finding(route, column, f"{prefix}section-order", message, fix)


def _points(network: Network, route: Route, column: str, given: Lies, real: Lies) -> Iterator[Finding]:
    prefix = "overlap-" if column.startswith("overlap") else ""
    called = called_lies(network, given)
    for point, lie in real.items():
        if point not in called:
            message = f"runs over {point} {lie}, which its {column} omit, so nothing locks or detects it."
            yield finding(
                route, column, f"{prefix}point-missing", message, f"Add `{point}: {lie}` to its {column}."
            )
        elif called[point] is not lie:
            message = f"calls {point} {called[point]}, but its path needs it {lie}."
            yield finding(route, column, f"{prefix}point-wrong", message, f"Write `{point}: {lie}`.")
    for point in given:
        if real.keys().isdisjoint(network.layout.ends_of(point)):
            message = f"lists {point} in its {column}, but does not run over it. It is locked all the same."
            fix = "If it protects the route, move it to `flank points`; if not, remove it."
            yield finding(route, column, f"{prefix}point-extra", message, fix, Severity.WARNING)


def _overlap(network: Network, route: Route, path: Path, overlap: Path | None) -> Iterator[Finding]:
    given = route.overlap
    if overlap or given.sections or given.points:
        sections, lies = (overlap.sections, overlap.lies) if overlap else ((), {})
        if sections and not given.sections:
            message = f"has no overlap, but a train may overrun {path.exit} into {listed(sections)}."
            yield finding(
                route, "overlap sections", "overlap-missing", message, "Add these as its overlap sections."
            )
        else:
            yield from _sections(route, "overlap sections", given.sections, sections, None)
        yield from _points(network, route, "overlap points", given.points, lies)


def _contradictions(network: Network, route: Route) -> Iterator[Finding]:
    groups = {
        "points": route.points,
        "flank points": route.flank.points,
        "overlap points": route.overlap.points,
    }
    called: Lies = {}
    for column, lies in groups.items():
        for point, lie in lies.items():
            if not network.agree(called, {point: lie}):
                paired = "".join(f" or its paired end {end}" for end in network.layout.elements[point].paired)
                other = "the other way" if network.layout.elements[point].opposed else lie.opposite
                message = f"calls {point} {lie} in its {column}, but also calls it{paired} {other}."
                yield finding(
                    route, column, "point-contradiction", message, "It can never be set: keep one lie."
                )
            called = {point: lie, **called}
    for entry in route.conditional:
        for point, lie in entry.points.items():
            if not network.agree(called, {point: lie}):
                message = f"calls {point} {lie} on a condition, but also calls it the other way."
                yield finding(route, "conditional", "point-contradiction", message, "Keep one lie.")
    for signal in (route.entry, *route.via):
        if network.layout.signals[signal].fixed:
            message = f"clears {signal}, which the layout has fixed at stop."
            yield finding(
                route, "entry", "signal-fixed", message, "Remove the route, or the signal's `fixed`."
            )
    for signal in route.flank.signals:
        if signal in (route.entry, *route.via):
            message = f"holds its own signal {signal} at stop, so it can never clear."
            yield finding(
                route, "flank signals", "flank-contradiction", message, "Remove it from the flank signals."
            )


def _approach(network: Network, route: Route) -> Iterator[Finding]:
    berth = network.layout.berth(route.entry)
    if berth is not None and berth not in route.approach:
        message = (
            f"omits {berth}, the section behind {route.entry}, from its approach, so it could be cancelled and "
            "released in front of a moving train."
        )
        yield finding(route, "approach", "approach-missing", message, f"Add {berth} to its approach.")
