"""Checks a control table against its layout, without a solver. All findings come in one run."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.findings import Finding, InputError, Severity
from leverframe.station.checks.conflicts import check_conflicts
from leverframe.station.checks.figures import check_figures
from leverframe.station.checks.protection import check_protection, check_sidings
from leverframe.station.checks.rows import check_row
from leverframe.station.checks.signalling import check_joins, check_signalling
from leverframe.station.derivation.derive import possible_uses
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.derivation.stopping import Stopping
from leverframe.station.design.courses import course_of, overlap_of
from leverframe.station.design.names import RouteName
from leverframe.station.design.neighbours import only_boundary_beyond
from leverframe.station.design.paths import Network, Transit
from leverframe.station.design.plan import Plan


def check_table(plan: Plan, stopping: Stopping | None = None) -> list[Finding]:
    """Errors come first, then warnings and notes, each in the table's order."""
    findings = [finding for part in plan.parts for finding in _one_table(part)]
    findings += [*check_joins(plan.station, plan.network), *check_figures(plan, stopping or Stopping(plan))]
    return sorted(findings, key=lambda finding: list(Severity).index(finding.severity))


def _one_table(plan: Plan) -> list[Finding]:
    station, network = plan.station, plan.network
    needs = Needs(network, station.routes.values())
    findings = list(check_signalling(station, network))
    uses: dict[RouteName, Use] = {}
    covered: set[tuple[Transit, ...]] = set()
    for name, route in station.routes.items():
        course = course_of(network, route)
        overlap = overlap_of(network, route, course.whole.exit) if course else None
        findings += check_row(network, route, course, overlap)
        if course:
            uses[name] = Use(course.whole, overlap)
            covered.update(path.transits for path in course.paths)
            findings += check_protection(plan, needs, route, uses[name])
    findings += check_conflicts(plan, needs, uses)
    findings += check_sidings(plan, needs, uses)
    return [*findings, *_routes_lacking(plan, network, needs, covered)]


def _routes_lacking(
    plan: Plan, network: Network, needs: Needs, covered: set[tuple[Transit, ...]]
) -> Iterator[Finding]:
    for name, signal in network.layout.signals.items():
        try:
            uses = possible_uses(network, needs, name)
            lacking = {use.path.transits: use.path for use in uses if use.path.transits not in covered}
        except InputError as error:  # a table may well use few of a layout's very many paths
            message = (
                f"{error.findings[0].message} Routes that the table lacks were not looked for from there on."
            )
            yield Finding("route-missing", Severity.NOTE, message, place=signal.place)
            return
        worked = not plan.from_signal[name] and only_boundary_beyond(network, name)
        for path in lacking.values():
            lies = ", ".join(f"{point} {lie}" for point, lie in path.lies.items())
            yield Finding(
                "route-missing",
                Severity.NOTE,
                f"The layout allows a route from {name} to {path.exit} over {', '.join(path.sections)}"
                f"{f' ({lies})' if lies else ''}, which the table lacks.",
                "The neighbour is taken to work this signal."
                if worked
                else "Add it, if trains are to run that way.",
                signal.place,
            )
