"""What a kind of design, such as a station or a crossing, gives to the commands that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from leverframe.findings import InputError, Place
from leverframe.results import CheckResult, Cosimulation, ProofResult, Source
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
    name: str
    sources: tuple[Source, ...]

    @abstractmethod
    def check(self) -> CheckResult: ...

    @abstractmethod
    def problem(self) -> Problem: ...

    @abstractmethod
    def prove(self, options: Options) -> Proof: ...

    @abstractmethod
    def python(self) -> str:
        """The source of the standalone reference."""

    @abstractmethod
    def amaranth(self) -> str:
        """The source of the standalone Amaranth module."""

    @abstractmethod
    def verilog(self, amaranth: str) -> str:
        """What that source elaborates to."""

    @abstractmethod
    def cosimulate(self, python: str, amaranth: str) -> tuple[Cosimulation, str | None]:
        """Runs the two sources against each other. On a mismatch, also gives the text of a VCD."""

    @abstractmethod
    def ties(self) -> Ties: ...

    def svg(self) -> str:
        raise self._does_not_apply("svg")

    def pnml(self) -> str:
        raise self._does_not_apply("pnml")

    def figures(self) -> Mapping[str, tuple[str, str]]:
        """Pictures for the report: for each file name, its caption and its SVG."""
        return {}

    def _does_not_apply(self, kind: str) -> InputError:
        place = Place(str(self.sources[0].path) if self.sources else "")
        return InputError.at(
            place, "not-applicable", f"This file has no {kind} export.", "Choose another kind."
        )
