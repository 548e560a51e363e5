"""What a kind of design, such as a station or a crossing, gives to the commands that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import ModuleType
from typing import Any, ClassVar

from leverframe.common.findings import Finding
from leverframe.common.results import CheckResult, Cosimulation, ProofResult, Source
from leverframe.pipeline.verilog import load_source
from leverframe_proofs.expr import Expr
from leverframe_proofs.problem import Claim, Options, Problem


@dataclass(frozen=True)
class Proof:
    result: ProofResult
    problem: Problem
    invariant: tuple[Claim, ...]


@dataclass(frozen=True)
class Ties:
    """What lets `recheck` tie the model to the input and to the logic."""

    #: The input in one file, from which a build gives the same logic and models.
    input: str
    #: The model's name for each thing that the input or the logic names.
    index: dict[str, Any]
    #: Expressions that have no name in the model, and get one in the obligations.
    named: dict[str, Expr] = field(default_factory=dict)


class Workflow(ABC):
    #: Names the generated files and the Verilog module: `interlocking.py`, `interlocking.v`.
    stem: str
    #: The template of the HTML report.
    page: str
    #: Whether the hardware has two compared channels, which synthesis must keep apart.
    two_channels = False
    #: For each kind of export that tests an implementation, the name of its file in a build.
    test_files: ClassVar[Mapping[str, str]] = {}

    def __init__(self, name: str, sources: tuple[Source, ...]) -> None:
        self.name, self.sources = name, sources
        #: Whether a warning fails as an error does.
        self.strict = False

    def check(self) -> CheckResult:
        return replace(self._checked, strict=self.strict)

    @cached_property
    def _checked(self) -> CheckResult:
        return self._check()

    @abstractmethod
    def _check(self) -> CheckResult: ...

    @abstractmethod
    def problem(self) -> Problem: ...

    @abstractmethod
    def prove(self, options: Options) -> Proof: ...

    def result(self, options: Options) -> ProofResult:
        """The result of `prove`, for a caller who needs no model or invariant."""
        return self.prove(options).result

    @abstractmethod
    def python(self) -> str:
        """The source of the standalone reference."""

    @abstractmethod
    def amaranth(self) -> str:
        """The source of the standalone Amaranth module."""

    @abstractmethod
    def verilog(self, amaranth: str) -> str:
        """The same logic as that source."""

    def cosimulate(self, python: str, amaranth: str) -> tuple[Cosimulation, str | None]:
        """Runs the two sources against each other. On a mismatch, also gives the text of a VCD."""
        return self._compare(load_source(python), load_source(amaranth))

    @abstractmethod
    def _compare(self, reference: ModuleType, hdl: ModuleType) -> tuple[Cosimulation, str | None]: ...

    @abstractmethod
    def controller(self, clock_hz: int) -> tuple[Any, list[Finding]]:
        """The Amaranth for a board with this clock, from the source that is proved, and any remarks on it."""

    @abstractmethod
    def ties(self) -> Ties: ...

    @abstractmethod
    def svg(self) -> str: ...

    @abstractmethod
    def page_values(self, findings: Sequence[Finding]) -> dict[str, Any]:
        """What `page` needs besides the result."""

    def tests(self, kind: str) -> bytes:
        """One of `test_files`."""
        raise KeyError(kind)

    def require_logic(self) -> None:  # noqa: B027
        """Raises `InputError` if the file can be proved, but has no logic of its own to build."""

    def figures(self) -> Mapping[str, tuple[str, str]]:
        """Pictures for the report: for each file name, its caption and its SVG."""
        return {}
