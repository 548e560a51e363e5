"""What a recheck finds."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from leverframe.common.results import ExitStatus
from leverframe.common.wording import listed

_MOST_NAMED = 5


class RejectedError(Exception):
    """The evidence does not show what it claims. The text says why."""


class UndecidedError(Exception):
    """The solver gave no answer."""


def some(names: Iterable[object]) -> str:
    """The first few, for a message."""
    names = list(names)
    return listed(
        names if len(names) <= _MOST_NAMED else [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    )


def require_same(found: Collection[str], expected: Collection[str], what: str) -> None:
    missing, extra = sorted(set(expected) - set(found)), sorted(set(found) - set(expected))
    faults = [f"lack {some(missing)}"] * bool(missing) + [f"should not include {some(extra)}"] * bool(extra)
    if faults:
        raise RejectedError(f"{what} {', and '.join(faults)}.")


class Finish(StrEnum):
    CONFIRMED = "confirmed"
    REJECTED = "rejected"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Check:
    id: str
    verdict: Finish
    #: What was shown, or what is wrong.
    detail: str


@dataclass(frozen=True)
class RecheckResult:
    checks: tuple[Check, ...]
    solver: str
    #: Whoever has this from a source that they trust knows that no file has changed since.
    manifest_sha256: str
    #: What the build claims and a recheck does not cover.
    not_rechecked: tuple[str, ...] = ()

    @property
    def verdict(self) -> Finish:
        verdicts = {check.verdict for check in self.checks}
        if Finish.REJECTED in verdicts:
            return Finish.REJECTED
        return Finish.CONFIRMED if verdicts == {Finish.CONFIRMED} else Finish.UNKNOWN

    @property
    def exit_status(self) -> ExitStatus:
        if self.verdict is Finish.UNKNOWN:
            return ExitStatus.UNDECIDED
        return ExitStatus.HOLDS if self.verdict is Finish.CONFIRMED else ExitStatus.FAULTY

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "solver": self.solver,
            "manifest_sha256": self.manifest_sha256,
            "checks": [{"id": c.id, "verdict": c.verdict.value, "detail": c.detail} for c in self.checks],
            "not_rechecked": list(self.not_rechecked),
        }
