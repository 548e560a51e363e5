"""Findings in groups of one kind, so that hundreds of warnings cannot bury an error."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed

_FEWEST_REPEATS = 4


class Group(NamedTuple):
    severity: Severity
    code: str
    findings: Sequence[Finding]


def errors_of(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


def by_cause(findings: Sequence[Finding]) -> list[Finding]:
    """Makes one finding of several that say the same of different routes, or of one route and different others."""
    paired = Counter((f.code, route) for f in findings if len(f.routes) == 2 for route in f.routes)
    alike: dict[tuple[Severity, str, str, object], list[Finding]] = {}
    for number, finding in enumerate(findings):
        common, cause = "", tuple[object, ...]([number])
        if len(finding.routes) == 2:
            common, cause = max(finding.routes, key=lambda route: paired[finding.code, route]), ()
        elif len(finding.routes) == 1:
            subject = re.compile(rf"(?<=[Rr]oute ){re.escape(finding.routes[0])}(?= )")
            cause = (subject.sub("", finding.message, count=1), finding.fix)
        alike.setdefault((finding.severity, finding.code, common, cause), []).append(finding)
    found = []
    for (_, _, common, _), (first, *others) in alike.items():
        if len(others) < _FEWEST_REPEATS:
            found += [first, *others]
            continue
        names = dict.fromkeys(route for other in others for route in other.routes if route != common)
        repeated = f"The same goes for {f'{common} with ' if common else ''}{listed(names)}."
        found.append(replace(first, message=f"{first.message} {repeated}", routes=(*first.routes, *names)))
    return found


def lesser_groups(findings: Iterable[Finding]) -> list[Group]:
    """Warnings before notes, and the rarer kinds first."""
    groups: dict[tuple[Severity, str], list[Finding]] = {}
    for finding in findings:
        if finding.severity is not Severity.ERROR:
            groups.setdefault((finding.severity, finding.code), []).append(finding)
    found = [Group(severity, code, members) for (severity, code), members in groups.items()]
    return sorted(found, key=lambda group: (list(Severity).index(group.severity), len(group.findings)))


def causes(findings: Iterable[Finding], routes: Sequence[str]) -> list[Finding]:
    """The errors that bear on a counterexample: those of its routes, or else those of no route."""
    errors = errors_of(findings)
    within = [error for error in errors if error.routes and set(routes).issuperset(error.routes)]
    touching = [error for error in errors if not set(routes).isdisjoint(error.routes)]
    return within or touching or [error for error in errors if not error.routes]
