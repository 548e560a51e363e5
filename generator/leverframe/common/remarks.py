"""Findings in groups of one kind, so that hundreds of warnings cannot bury an error."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from leverframe.common.findings import Finding, Severity


class Group(NamedTuple):
    severity: Severity
    code: str
    findings: Sequence[Finding]


def errors_of(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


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
