"""What `mutate` finds."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from leverframe.common.findings import Place
from leverframe.common.results import ExitStatus, ProofResult, Verdict
from leverframe.station.mutation.entries import TableEntry


class Need(StrEnum):
    NEEDED = "needed"
    REDUNDANT = "redundant"
    UNKNOWN = "unknown"


_NEEDS = {Verdict.VIOLATED: Need.NEEDED, Verdict.PROVED: Need.REDUNDANT, Verdict.UNKNOWN: Need.UNKNOWN}


@dataclass(frozen=True)
class Trial:
    """The proof of one changed table."""

    verdict: Verdict
    violated: tuple[str, ...] = ()
    #: Why the verdict is unknown.
    reason: str = ""
    #: The codes of the errors and warnings that the change brings.
    findings: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "violated": list(self.violated),
            "reason": self.reason,
            "findings": list(self.findings),
        }


@dataclass(frozen=True)
class EntryResult:
    entry: TableEntry
    place: Place
    removed: Trial
    #: Only for a point.
    flipped: Trial | None
    #: Why a redundant entry may be worth keeping all the same.
    caution: str

    @property
    def need(self) -> Need:
        return _NEEDS[self.removed.verdict]

    @property
    def decided(self) -> bool:
        return all(trial.verdict is not Verdict.UNKNOWN for trial in (self.removed, self.flipped) if trial)

    def to_json(self) -> dict[str, Any]:
        return {
            "route": self.entry.route,
            "column": self.entry.column,
            "name": self.entry.name,
            "lie": self.entry.lie and self.entry.lie.value,
            "file": self.place.file,
            "line": self.place.line,
            "cell": self.place.cell,
            "verdict": self.need.value,
            "caution": self.caution,
            "removed": self.removed.to_json(),
            "flipped": self.flipped and self.flipped.to_json(),
        }


@dataclass(frozen=True)
class MutationResult:
    #: Of the table as it is. Unless that is proved, nothing is changed and there are no `entries`.
    proof: ProofResult
    entries: tuple[EntryResult, ...] = ()

    @property
    def totals(self) -> dict[str, int]:
        return {need.value: sum(entry.need is need for entry in self.entries) for need in Need}

    @property
    def exit_status(self) -> ExitStatus:
        decided = all(entry.decided for entry in self.entries)
        return self.proof.exit_status or (ExitStatus.HOLDS if decided else ExitStatus.UNDECIDED)

    def to_json(self) -> dict[str, Any]:
        return {**self.proof.to_json(), "totals": self.totals, "entries": [e.to_json() for e in self.entries]}
