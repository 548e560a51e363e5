"""The typed results of `check`, `prove` and `build`, and their JSON, for stations and crossings alike."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import Any, Self

from leverframe.common.conditions import Condition
from leverframe.common.findings import Finding, Severity, has_errors
from leverframe.common.wording import counted, listed

OUT_OF_TIME = "The time ran out."


class ExitStatus(IntEnum):
    HOLDS = 0
    FAULTY = 1
    UNUSABLE = 2
    UNDECIDED = 3
    INTERNAL = 4


class Verdict(StrEnum):
    PROVED = "proved"
    VIOLATED = "violated"
    UNKNOWN = "unknown"


class CheckVerdict(StrEnum):
    OK = "ok"
    FAULTY = "faulty"


@dataclass(frozen=True)
class Source:
    """A file that was read, with the hash of the bytes that were read."""

    path: Path
    sha256: str


@dataclass(frozen=True)
class CheckResult:
    name: str
    counts: Mapping[str, int]
    findings: tuple[Finding, ...]
    #: A sentence for each part that the source lacked and Leverframe derived.
    derived: tuple[str, ...] = ()
    #: Computed quantities, each with its unit in its name.
    figures: Mapping[str, float] = field(default_factory=dict)
    #: Whether a warning fails as an error does.
    strict: bool = False

    @property
    def verdict(self) -> CheckVerdict:
        warned = self.strict and any(finding.severity is Severity.WARNING for finding in self.findings)
        return CheckVerdict.FAULTY if warned or has_errors(self.findings) else CheckVerdict.OK

    @property
    def exit_status(self) -> ExitStatus:
        return ExitStatus.HOLDS if self.verdict is CheckVerdict.OK else ExitStatus.FAULTY

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict.value,
            "name": self.name,
            "counts": {**dict.fromkeys(("sections", "points", "signals", "routes"), 0), **self.counts},
            "derived": list(self.derived),
            "figures": dict(self.figures),
            "strict": self.strict,
            "findings": [finding.to_json() for finding in self.findings],
        }


class Checked(str):
    """A progress message that carries the check's result, so that findings can be shown before a long proof."""

    result: CheckResult

    def __new__(cls, result: CheckResult) -> Self:
        tally = (counted(sum(f.severity is level for f in result.findings), level) for level in Severity)
        message = super().__new__(cls, f"the check found {listed(tally)}")
        message.result = result
        return message

    def __getnewargs__(self) -> tuple[CheckResult]:  # type: ignore[override]
        return (self.result,)


@dataclass(frozen=True)
class Step:
    """One cycle of a counterexample."""

    step: int
    events: tuple[str, ...]
    #: The model's inputs that are true in this cycle, named as in the exports. They replay the trace.
    choices: tuple[str, ...] = ()
    #: What stands where after this cycle, as JSON.
    state: Mapping[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return {
            "step": self.step,
            "events": list(self.events),
            "choices": list(self.choices),
            "state": dict(self.state),
        }


@dataclass(frozen=True)
class PropertyResult:
    id: str
    statement: str
    verdict: Verdict = Verdict.UNKNOWN
    routes: tuple[str, ...] = ()
    trace: tuple[Step, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "statement": self.statement,
            "verdict": self.verdict.value,
            "routes": list(self.routes),
            "trace": [step.to_json() for step in self.trace],
        }


@dataclass(frozen=True)
class Witness:
    """Evidence that a proof is not empty: the stages that a run of the model took a subject through."""

    subject: str
    reached: tuple[str, ...]
    missed: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {"subject": self.subject, "reached": list(self.reached), "missed": list(self.missed)}


@dataclass(frozen=True)
class ProofResult:
    check: CheckResult
    properties: tuple[PropertyResult, ...]
    #: Assumption n is `assumptions[n - 1]`.
    assumptions: tuple[str, ...] = ()
    witnesses: tuple[Witness, ...] = ()
    #: The number of lemmas in the invariant that was found inductive.
    lemmas: int = 0
    #: Why the proof stopped, if the verdict is unknown.
    reason: str = ""
    #: Who answers for each assumption, under the same numbers.
    conditions: tuple[Condition, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.check.findings

    @property
    def verdict(self) -> Verdict:
        verdicts = {result.verdict for result in self.properties}
        if Verdict.VIOLATED in verdicts:
            return Verdict.VIOLATED
        return Verdict.PROVED if verdicts == {Verdict.PROVED} else Verdict.UNKNOWN

    @property
    def exit_status(self) -> ExitStatus:
        if self.verdict is Verdict.VIOLATED:
            return ExitStatus.FAULTY
        if self.verdict is Verdict.UNKNOWN and (self.reason == OUT_OF_TIME or not self.check.exit_status):
            return ExitStatus.UNDECIDED
        return self.check.exit_status

    def to_json(self) -> dict[str, Any]:
        return {
            **self.check.to_json(),
            "verdict": self.verdict.value,
            "reason": self.reason,
            "properties": [result.to_json() for result in self.properties],
            "assumptions": [{"number": n, "text": text} for n, text in enumerate(self.assumptions, 1)],
            "conditions": [{"number": n, **each.to_json()} for n, each in enumerate(self.conditions, 1)],
            "witnesses": [witness.to_json() for witness in self.witnesses],
            "lemmas": self.lemmas,
        }


@dataclass(frozen=True)
class Cosimulation:
    """The emitted HDL, run against the emitted reference."""

    cycles: int
    #: For each kind of thing, how many the run exercised and how many there are.
    coverage: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    #: The first difference, in words; empty if there was none.
    mismatch: str = ""
    #: What was also proved of the HDL, in words; empty if it was only simulated.
    equivalence: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "cycles": self.cycles,
            "coverage": {kind: {"seen": seen, "of": of} for kind, (seen, of) in self.coverage.items()},
            "mismatch": self.mismatch,
            "equivalence": self.equivalence,
        }


@dataclass(frozen=True)
class BuildResult:
    proof: ProofResult
    #: None if the build stopped before it.
    cosimulation: Cosimulation | None = None
    #: What was written, relative to the output folder.
    files: tuple[str, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.proof.findings

    @property
    def properties(self) -> tuple[PropertyResult, ...]:
        return self.proof.properties

    @property
    def verdict(self) -> Verdict:
        return Verdict.VIOLATED if self._mismatched else self.proof.verdict

    @property
    def exit_status(self) -> ExitStatus:
        return ExitStatus.FAULTY if self._mismatched else self.proof.exit_status

    @property
    def built(self) -> bool:
        """Whether the folder holds verified logic."""
        return self.cosimulation is not None and self.exit_status is ExitStatus.HOLDS

    @property
    def _mismatched(self) -> bool:
        return self.cosimulation is not None and bool(self.cosimulation.mismatch)

    def to_json(self) -> dict[str, Any]:
        return {
            **self.proof.to_json(),
            "verdict": self.verdict.value,
            "built": self.built,
            "cosimulation": self.cosimulation and self.cosimulation.to_json(),
            "files": list(self.files),
        }
