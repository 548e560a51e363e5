"""Takes a station through the shared commands. Each stage is made only when it is needed.

The large stages that only a build needs are imported late, which saves `prove` a fifth of its start-up.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import ModuleType
from typing import Any, ClassVar

from leverframe.common.findings import Finding, InputError, Severity
from leverframe.common.results import Checked, CheckResult, Cosimulation, ProofResult
from leverframe.pipeline.verilog import load_source
from leverframe.pipeline.workflow import Proof, Ties, Workflow
from leverframe.station.checks.check import check_table
from leverframe.station.checks.signalling import one_way_reading
from leverframe.station.derivation.stopping import Stopping
from leverframe.station.design.plan import Plan
from leverframe.station.design.station import Station
from leverframe.station.logic.logic import Logic
from leverframe.station.logic.scan import interlocking
from leverframe.station.printers.index import station_index
from leverframe.station.printers.logic import amaranth_source, python_source
from leverframe.station.printers.signal_tests.documents import testbench, testplan
from leverframe.station.printers.signal_tests.plan import SignalTests
from leverframe.station.printers.verilog import verilog_source
from leverframe.station.proof.edits import prove_edit
from leverframe.station.proof.model import Model
from leverframe.station.proof.problem import StationProblem
from leverframe.station.proof.prove import prove_station
from leverframe.station.writers.station_file import station_text
from leverframe_proofs.problem import Options, Problem


class StationWorkflow(Workflow):
    stem, page = "interlocking", "report/station.html.j2"
    test_files: ClassVar[Mapping[str, str]] = {"testbench": "testbench.v", "testplan": "testplan.xlsx"}

    def __init__(self, station: Station) -> None:
        super().__init__(station.name, station.sources)
        self.station = station
        self.plan = Plan(station)
        self.network = self.plan.network

    @cached_property
    def logic(self) -> Logic:
        return interlocking(self.plan)

    def require_logic(self) -> None:
        if self.station.parts:
            message = "This file joins stations, and each of those has an interlocking of its own."
            fix = "Use `check`, `prove` or `mutate` on this file, and this command on each station's."
            raise InputError.at(self.station.place, "not-applicable", message, fix)

    @property
    def _own_logic(self) -> Logic:
        self.require_logic()
        return self.logic

    @cached_property
    def _stopping(self) -> Stopping:
        return Stopping(self.plan)

    def _check(self) -> CheckResult:
        station = self.station
        findings = (*station.findings, *check_table(self.plan, self._stopping))
        derived = (*station.derived, *one_way_reading(self.network))
        return CheckResult(station.name, station.counts, findings, derived)

    @cached_property
    def _problem(self) -> StationProblem:
        errors = [finding for finding in self.check().findings if finding.severity is Severity.ERROR]
        suspects = list(dict.fromkeys(finding.routes for finding in errors if finding.routes))
        return StationProblem(Model(self.logic, self.network), suspects)

    def problem(self) -> Problem:
        return self._problem.problem

    def prove(self, options: Options) -> Proof:
        if self.check().findings:
            options.progress(Checked(self.check()))
        return prove_station(self._problem, self.check(), self._stopping, options)

    def result(self, options: Options) -> ProofResult:
        return prove_edit(self.plan, self.check(), self._stopping, options) or super().result(options)

    def python(self) -> str:
        return python_source(self._own_logic)

    def amaranth(self) -> str:
        return amaranth_source(self._own_logic)

    def verilog(self, amaranth: str = "") -> str:
        """Printed from the logic, and not made from the Amaranth."""
        return self._verilog

    @cached_property
    def _verilog(self) -> str:
        return verilog_source(self._own_logic)

    def tests(self, kind: str) -> bytes:
        return testbench(self._tests).encode() if kind == "testbench" else testplan(self._tests)

    @cached_property
    def _tests(self) -> SignalTests:
        return SignalTests(self._own_logic)

    def ties(self) -> Ties:
        return Ties(station_text(self.station), station_index(self._problem.model))

    def svg(self) -> str:
        from leverframe.station.diagram import draw

        return draw(self.station.layout, self.name)

    def page_values(self, findings: Sequence[Finding]) -> dict[str, Any]:
        from leverframe.station.report import control_table, hazards

        return {
            "hazards": hazards.HAZARDS,
            "not_proved": {
                **({} if self.station.flank_required else hazards.FLANKS_NOT_PROVED),
                **hazards.NOT_PROVED,
            },
            "table": control_table.ControlTable(self.station, self.network, findings),
        }

    def controller(self, clock_hz: int) -> tuple[Any, list[Finding]]:
        from leverframe_hdl.station import StationController, TwoChannels  # Amaranth is slow to import

        hdl = load_source(self.amaranth())
        logic = (
            TwoChannels(hdl.Interlocking(), hdl.Interlocking()) if self.two_channels else hdl.Interlocking()
        )
        mismatch = self._compare(load_source(self.python()), hdl)[0].mismatch
        faults = [Finding("hdl-differs", Severity.ERROR, mismatch, "Report this.")] if mismatch else []
        return StationController(logic, clock_hz), faults

    def _compare(self, reference: ModuleType, hdl: ModuleType) -> tuple[Cosimulation, str | None]:
        from leverframe.station.cosimulation.compare import cosimulate

        return cosimulate(self.logic, reference, hdl, self.verilog())
