"""Takes a station through the shared commands. Each stage is imported and made only when it is needed."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from leverframe.analysis.check import check_table
from leverframe.analysis.signalling import one_way_reading
from leverframe.findings import Severity
from leverframe.interlocking.plan import Plan
from leverframe.pipeline.workflow import Proof, Ties, Workflow
from leverframe.results import CheckResult, Cosimulation
from leverframe.station.paths import Network
from leverframe.station.station import Station
from leverframe_proofs.problem import Options, Problem

if TYPE_CHECKING:
    from leverframe.interlocking.logic import Logic
    from leverframe.railway.problem import StationProblem


class StationWorkflow(Workflow):
    stem = "interlocking"

    def __init__(self, station: Station) -> None:
        self.station = station
        self.name, self.sources = station.name, station.sources
        self.network = Network(station.layout)
        self.plan = Plan(station)

    @cached_property
    def logic(self) -> Logic:
        from leverframe.interlocking.scan import interlocking

        return interlocking(self.plan)

    @cached_property
    def _check(self) -> CheckResult:
        station = self.station
        findings = (*station.findings, *check_table(self.plan, self.network))
        return CheckResult(
            station.name, station.counts, findings, (*station.derived, *one_way_reading(self.network))
        )

    @cached_property
    def _problem(self) -> StationProblem:
        from leverframe.railway.model import Model
        from leverframe.railway.problem import StationProblem

        errors = [finding for finding in self._check.findings if finding.severity is Severity.ERROR]
        suspects = list(dict.fromkeys(finding.routes for finding in errors if finding.routes))
        return StationProblem(Model(self.logic, self.network), suspects)

    def check(self) -> CheckResult:
        return self._check

    def problem(self) -> Problem:
        return self._problem.problem

    def prove(self, options: Options) -> Proof:
        from leverframe.railway.proof import prove_station

        return prove_station(self._problem, self._check, options)

    def python(self) -> str:
        from leverframe.backends.station_logic import python_source

        return python_source(self.logic)

    def amaranth(self) -> str:
        from leverframe.backends.station_logic import amaranth_source

        return amaranth_source(self.logic)

    def verilog(self, amaranth: str) -> str:
        from leverframe.backends.station_logic import verilog_header
        from leverframe.backends.verilog import load_source, to_verilog

        return verilog_header(self.logic) + to_verilog(load_source(amaranth).Interlocking(), self.stem)

    def pnml(self, scenario: Path | None = None) -> str:
        """The net that `traffic` explores."""
        from leverframe.petri.pnml import to_pnml
        from leverframe.traffic.study import model_of

        return to_pnml(model_of(self.logic, self.network, scenario).net)

    def ties(self) -> Ties:
        from leverframe.backends.station_index import station_index
        from leverframe.writers.station_file import station_text

        return Ties(station_text(self.station), station_index(self._problem.model))

    def svg(self) -> str:
        from leverframe.diagram import draw

        return draw(self.station.layout, self.name)

    def cosimulate(self, python: str, amaranth: str) -> tuple[Cosimulation, str | None]:
        from leverframe.cosimulation.compare import cosimulate

        return cosimulate(self.logic, self.network, python, amaranth)
