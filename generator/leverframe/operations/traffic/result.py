"""What the analysis of a scenario found, and its JSON."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from leverframe.common.findings import Finding, has_errors
from leverframe.common.results import ExitStatus, PropertyResult, Verdict


@dataclass(frozen=True)
class TrafficResult:
    name: str
    #: The number of trains in each class.
    trains: Mapping[str, int]
    rules: tuple[str, ...]
    findings: tuple[Finding, ...]
    properties: tuple[PropertyResult, ...]
    states: int
    arcs: int
    moves: int
    max_states: int
    #: Whether every reachable state was found. If not, the counts and `blocks` hold what was found so far.
    complete: bool
    dead_states: int
    #: These two are None unless the search is complete.
    dead_moves: tuple[str, ...] | None
    home_states: int | None
    #: For each section, the classes that can be in it.
    blocks: Mapping[str, tuple[str, ...]]
    #: Why a property that is not violated is unknown, rather than proved.
    reason: str = ""

    @property
    def verdict(self) -> Verdict:
        verdicts = {result.verdict for result in self.properties}
        return next(each for each in (Verdict.VIOLATED, Verdict.UNKNOWN, Verdict.PROVED) if each in verdicts)

    @property
    def exit_status(self) -> ExitStatus:
        if self.verdict is Verdict.VIOLATED or has_errors(self.findings):
            return ExitStatus.FAULTY
        return ExitStatus.HOLDS if self.verdict is Verdict.PROVED else ExitStatus.UNDECIDED

    @property
    def blocks_by_classes(self) -> dict[tuple[str, ...], list[str]]:
        groups: dict[tuple[str, ...], list[str]] = {}
        for section, classes in self.blocks.items():
            groups.setdefault(classes, []).append(section)
        return dict(sorted(groups.items(), key=lambda group: -len(group[0])))

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "reason": self.reason,
            "name": self.name,
            "trains": dict(self.trains),
            "rules": list(self.rules),
            "complete": self.complete,
            "max_states": self.max_states,
            "counts": {
                "states": self.states,
                "arcs": self.arcs,
                "moves": self.moves,
                "dead_states": self.dead_states,
                "home_states": self.home_states,
            },
            "dead_moves": None if self.dead_moves is None else list(self.dead_moves),
            "blocks": {section: list(classes) for section, classes in self.blocks.items()},
            "findings": [finding.to_json() for finding in self.findings],
            "properties": [result.to_json() for result in self.properties],
        }
