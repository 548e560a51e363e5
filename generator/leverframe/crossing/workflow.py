"""What a crossing gives to `check`, `prove`, `export` and `build`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import ModuleType
from typing import Any

from leverframe.common.findings import Finding
from leverframe.common.results import CheckResult, Cosimulation
from leverframe.crossing import checks, diagram, printers, report
from leverframe.crossing.conditions import conditions
from leverframe.crossing.cosimulation.compare import cosimulate
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import limits_of
from leverframe.crossing.proof.problem import CrossingProblem
from leverframe.crossing.proof.prove import prove
from leverframe.crossing.writers import crossing_text
from leverframe.pipeline.verilog import load_source, verilog_with_channels_apart
from leverframe.pipeline.workflow import Proof, Ties, Workflow
from leverframe_proofs.problem import Options, Problem


class CrossingWorkflow(Workflow):
    stem, page, two_channels = "crossing", "report/crossing.html.j2", True

    def __init__(self, crossing: Crossing) -> None:
        super().__init__(crossing.name, crossing.sources)
        self.crossing = crossing

    def _check(self) -> CheckResult:
        return checks.check(self.crossing)

    def problem(self) -> Problem:
        return self._subject.problem

    def prove(self, options: Options) -> Proof:
        owed = conditions(self.crossing, self.check().findings)
        return prove(self.crossing, self.check(), owed, self._subject, options)

    def python(self) -> str:
        return printers.python_source(self.crossing)

    def amaranth(self) -> str:
        return printers.amaranth_source(self.crossing)

    def verilog(self, amaranth: str) -> str:
        hdl = load_source(amaranth)
        return verilog_with_channels_apart(hdl.Controller(hdl.SETTINGS, hdl.CLOCK_HZ), self.stem)

    def _compare(self, reference: ModuleType, hdl: ModuleType) -> tuple[Cosimulation, str | None]:
        return cosimulate(self.crossing, reference, hdl)

    def controller(self, clock_hz: int) -> tuple[Any, list[Finding]]:
        hdl = load_source(self.amaranth())
        return hdl.Controller(hdl.SETTINGS, clock_hz), checks.clock_note(self.crossing, clock_hz)

    def page_values(self, findings: Sequence[Finding]) -> dict[str, Any]:
        return {
            "hazards": report.HAZARDS,
            "not_proved": report.NOT_PROVED,
            "faults": report.faults(self.crossing),
        }

    def ties(self) -> Ties:
        logic, design = self._subject.model.logic, self._subject.design
        ports = {name: design.bits(getattr(logic, name)) for name in logic.signature.members}
        named = {f"port.{name}.{n}": bit for name, bits in ports.items() for n, bit in enumerate(bits)}
        return Ties(crossing_text(self.crossing), {"kind": "crossing"}, named)

    def svg(self) -> str:
        return diagram.timing_diagram(self.crossing)

    def figures(self) -> Mapping[str, tuple[str, str]]:
        return {
            "approach-length.svg": ("Approach length against speed", diagram.approach_plot(self.crossing)),
            "timing-diagram.svg": ("A passage at the line speed, as the reference runs it", self.svg()),
        }

    @cached_property
    def _subject(self) -> CrossingProblem:
        """Made from the source that ships."""
        hdl = load_source(self.amaranth())
        return CrossingProblem(hdl.Logic(hdl.SETTINGS), limits_of(self.crossing))
