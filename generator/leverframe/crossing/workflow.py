"""What a crossing gives to `check`, `prove`, `export` and `build`."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from leverframe.backends.verilog import load_source
from leverframe.crossing import checks, figures, sources
from leverframe.crossing.cosimulation import cosimulate
from leverframe.crossing.design import Crossing
from leverframe.crossing.timing import limits_of
from leverframe.pipeline.workflow import Proof, Ties, Workflow
from leverframe.results import CheckResult, Cosimulation
from leverframe_proofs.problem import Options, Problem

if TYPE_CHECKING:
    from leverframe.crossing.proof.problem import CrossingProblem


class CrossingWorkflow(Workflow):
    stem = "crossing"

    def __init__(self, crossing: Crossing) -> None:
        self.crossing, self.name, self.sources = crossing, crossing.name, crossing.sources

    def check(self) -> CheckResult:
        return checks.check(self.crossing)

    def problem(self) -> Problem:
        return self._subject.problem

    def prove(self, options: Options) -> Proof:
        from leverframe.crossing.proof.prove import prove

        return prove(self.crossing, self.check(), self._subject, options)

    def python(self) -> str:
        return sources.python_source(self.crossing)

    def amaranth(self) -> str:
        return sources.amaranth_source(self.crossing)

    def verilog(self, amaranth: str) -> str:
        hdl = load_source(amaranth)
        return sources.verilog_with_channels_apart(hdl.Controller(hdl.SETTINGS, hdl.CLOCK_HZ), self.stem)

    def cosimulate(self, python: str, amaranth: str) -> tuple[Cosimulation, str | None]:
        return cosimulate(self.crossing, load_source(python), load_source(amaranth))

    def ties(self) -> Ties:
        from leverframe.writers.crossing_file import crossing_text

        logic, design = self._subject.model.logic, self._subject.design
        ports = {name: design.bits(getattr(logic, name)) for name in logic.signature.members}
        named = {f"port.{name}.{n}": bit for name, bits in ports.items() for n, bit in enumerate(bits)}
        return Ties(crossing_text(self.crossing), {"kind": "crossing"}, named)

    def svg(self) -> str:
        return figures.timing_diagram(self.crossing)

    def figures(self) -> Mapping[str, tuple[str, str]]:
        return {
            "approach-length.svg": ("Approach length against speed", figures.approach_plot(self.crossing)),
            "timing-diagram.svg": ("A passage at the line speed, as the reference runs it", self.svg()),
        }

    @cached_property
    def _subject(self) -> CrossingProblem:
        """Made from the source that ships."""
        from leverframe.crossing.proof.problem import CrossingProblem

        hdl = load_source(self.amaranth())
        return CrossingProblem(hdl.Logic(hdl.SETTINGS), limits_of(self.crossing))
