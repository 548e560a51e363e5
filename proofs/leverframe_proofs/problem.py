"""What to prove, how to go about it, and what came of it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from leverframe_proofs.expr import Expr
from leverframe_proofs.system import System

if TYPE_CHECKING:
    from concurrent.futures import Executor

#: For each step, the names of the inputs that are true.
Trace = tuple[frozenset[str], ...]


@dataclass(frozen=True, eq=False)
class Claim:
    """A statement about one state, which may not read inputs.

    With a `property` it is a goal. Without one it is a lemma: a candidate for the invariant, which is
    checked like a goal but dropped if it fails.
    """

    name: str
    holds: Expr
    doc: str = ""
    property: str | None = None
    #: Claims in one group are checked together, under those of the neighbouring groups.
    group: int = 0
    #: Expected to rest on other basic claims alone. This bears on the time taken, and on no verdict.
    basic: bool = False


@dataclass(frozen=True)
class Focus:
    """A part of the system in which to look for a counterexample."""

    #: The inputs that may be true, those least wanted in a trace first. All others stay false.
    inputs: Sequence[Expr]
    goals: Sequence[Claim]
    depth: int


@dataclass(frozen=True)
class Problem:
    system: System
    #: The ids of the properties. Each holds if all the claims that name it do.
    properties: Sequence[str]
    claims: Sequence[Claim]
    neighbours: Mapping[int, Collection[int]] = field(default_factory=dict)
    #: Given the claims that first failed, ever wider places to search. By default, the whole system.
    focus: Callable[[Sequence[Claim]], Iterable[Focus]] | None = None
    #: Properties after whose violation the system means nothing, so that no trace goes on from there.
    final: Collection[str] = ()
    #: A latch that is true in normal running. A dense group is checked once for each of its values.
    mode: Expr | None = None
    #: Where a violation is expected. In a large system these are searched before any induction.
    suspected: Callable[[], Iterable[Focus]] = tuple

    def __post_init__(self) -> None:
        if self.mode is not None and self.mode not in self.system.initial:
            raise ValueError(f"The mode {self.mode} is not a latch.")
        if unlisted := {goal.property for goal in self.goals} - set(self.properties):
            raise ValueError(f"Claims name properties that are not listed: {unlisted}.")

    @property
    def goals(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.property is not None]


class SolverName(StrEnum):
    GLUCOSE = "glucose"
    CADICAL = "cadical"
    Z3 = "z3"


def _silent(message: str) -> None:
    """The default for progress messages."""


@dataclass(frozen=True)
class Options:
    solver: SolverName = SolverName.GLUCOSE
    #: When to give up, as `time.time()` counts.
    deadline: float | None = None
    jobs: int = 1
    executor: Executor | None = None
    cache: Path | None = None
    progress: Callable[[str], None] = _silent


class Status(Enum):
    UNKNOWN = "unknown"
    PROVED = "proved"
    VIOLATED = "violated"


@dataclass(frozen=True)
class Counterexample:
    trace: Trace
    #: The property's goals that are false after the last step.
    broken: tuple[Claim, ...]


class Fingerprint(NamedTuple):
    """Hashes of a group's claims: as they read the state, and with the step put in for each latch."""

    now: str
    then: str


@dataclass
class Outcome:
    status: dict[str, Status]
    counterexamples: dict[str, Counterexample] = field(default_factory=dict)
    #: Claims that are together inductive, with every goal of each proved property.
    invariant: tuple[Claim, ...] = ()
    timed_out: bool = False
    #: How many windows of claims went to a solver, and how many the cache answered.
    windows_solved: int = 0
    windows_cached: int = 0
    #: For each group. Only with a cache, and if every claim stood under those of the nearest groups alone.
    fingerprints: dict[int, Fingerprint] = field(default_factory=dict)


class OutOfTimeError(Exception):
    """The deadline has passed."""


class WorkerError(Exception):
    """A solver or a worker process ended without an answer."""
