"""Proves an edited table from the record of its last whole proof, by modelling only the line round the edit.

A row bears on the claims of the groups that it names, and on other groups only by way of their neighbours. Round
the edited groups there are three rings:

1. The first is proved again, with the edited groups. What its claims say must not have changed.
2. The second must have the very formulas that were proved. It shows that the edit reaches no further.
3. The third takes up the cut ends of the track, and nothing is believed of it.

The same excerpt with the old rows must also give the recorded formulas, up to the third ring, which shows that it
lacks nothing that bears on them. Whatever does not hold leaves the verdict to a whole proof.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from leverframe.common.conditions import Condition, Status
from leverframe.common.findings import has_errors
from leverframe.common.results import Checked, CheckResult, ProofResult, PropertyResult, Verdict, Witness
from leverframe.common.wording import counted
from leverframe.station.checks.figures import status_of
from leverframe.station.derivation.stopping import Demand, Stopping
from leverframe.station.design.excerpts import excerpt, named_routes, named_sections
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.design.plan import Plan
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route
from leverframe.station.logic.scan import interlocking
from leverframe.station.proof.assumptions import conditions
from leverframe.station.proof.model import Model
from leverframe.station.proof.problem import StationProblem, groups_of
from leverframe.station.proof.properties import STATEMENTS
from leverframe.station.proof.record import Record, recall, row_from, row_text
from leverframe.station.proof.witnesses import STAGES, witnesses
from leverframe_proofs.engine import over_groups
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Fingerprint, Options, OutOfTimeError, WorkerError
from leverframe_proofs.processes import alongside
from leverframe_proofs.solvers import seconds_left

#: With more of the station than this in the excerpt, a whole proof is about as quick, and renews the record.
_LARGEST_SHARE = 0.4


def prove_edit(plan: Plan, check: CheckResult, stopping: Stopping, options: Options) -> ProofResult | None:
    """The result that a whole proof would give, if that can be shown to be proved. Otherwise None."""
    station = plan.station
    if options.cache is None or has_errors(check.findings):
        return None
    if (record := recall(options.cache, options.solver, station)) is None:
        return None
    rows = zip(station.routes.values(), record.rows, strict=True)
    old_rows = {route.name: row_from(text) for route, text in rows if row_text(route) != text}
    try:
        seconds_left(options.deadline)
        gained = _Edit(station, old_rows, record, options).prove() if old_rows else 0
    except (OutOfTimeError, WorkerError):
        return None
    owed = tuple(_by_todays_figures(condition, plan, stopping) for condition in record.conditions)
    if gained is None or any(condition.status is Status.REFUTED for condition in owed):
        return None
    if check.findings:
        options.progress(Checked(check))
    options.progress(f"proved from the cache, with {counted(len(old_rows), 'row')} edited since")
    return ProofResult(
        check,
        tuple(PropertyResult(id_, STATEMENTS[id_], Verdict.PROVED) for id_ in record.properties),
        tuple(map(str, owed)),
        tuple(Witness(name, STAGES) for name in station.routes),
        record.lemmas + gained,
        conditions=owed,
    )


def _by_todays_figures(condition: Condition, plan: Plan, stopping: Stopping) -> Condition:
    if not condition.id:
        return condition
    status, detail = status_of(plan, stopping, Demand(condition.id))
    return replace(condition, status=status, detail=detail)


class _Summary(NamedTuple):
    fingerprints: Mapping[int, Fingerprint]
    lemmas: int
    #: The properties and the conditions. If an edit changes none of the excerpt's, it changes none of the whole's.
    statements: list[object]


class _Excerpt:
    def __init__(
        self, station: Station, groups: Mapping[SectionName, int], believed: set[int], options: Options
    ) -> None:
        self._plan = plan = Plan(excerpt(station, groups.keys()))
        self.model = Model(interlocking(plan), plan.network)
        self._problem = StationProblem(self.model, groups=groups).problem
        self._believed, self.compiler = believed, Compiler(self.model.system)
        self.induction = over_groups(self._problem, believed, options, self.compiler)

    def summary(self) -> _Summary | None:
        """None if a claim is false at first."""
        claims = [claim for claim in self._problem.claims if claim.group in self._believed]
        if len(claims) != len(self.induction.standing):
            return None
        owed = conditions(self.model, Stopping(self._plan))
        return _Summary(
            self.induction.fingerprints(),
            sum(claim.property is None for claim in claims),
            [*self._problem.properties, *(each.text if each.id else each for each in owed)],
        )


class _Edit:
    def __init__(
        self, station: Station, old_rows: Mapping[RouteName, Route], record: Record, options: Options
    ) -> None:
        self._new, self._old = station, replace(station, routes={**station.routes, **old_rows})
        self._record, self._options, self._groups = record, options, groups_of(station.layout)
        self._rows = set(old_rows)
        for name, old in old_rows.items():  # a conflict that is new may be with a route anywhere
            self._rows |= set(named_routes(station.routes[name])).difference(named_routes(old))
        self._edited = self._groups_of([*old_rows.values(), *(station.routes[name] for name in self._rows)])
        self._again = self._with_neighbours(self._edited)
        self._believed = self._with_neighbours(self._again)

    def prove(self) -> int | None:
        """How many more lemmas the invariant has than it had. None if nothing has been shown."""
        kept = self._with_neighbours(self._believed)
        if len(kept) > _LARGEST_SHARE * len(self._record.neighbours):
            return None
        groups = {section: group for section, group in self._groups.items() if group in kept}
        options = self._options

        def before() -> _Summary | None:
            return _Excerpt(self._old, groups, self._believed, options).summary()

        with alongside(before, options.jobs > 1) as old_summary:
            part = _Excerpt(self._new, groups, self._believed, options)
            old, new = old_summary(), part.summary()
        if old is None or new is None or not self._is_confined(old, new):
            return None
        with alongside(lambda: self._usable(part), options.jobs > 1) as usable:
            return new.lemmas - old.lemmas if part.induction.survive(self._again) and usable() else None

    def _is_confined(self, old: _Summary, new: _Summary) -> bool:
        proved = {group: each for group, each in self._record.fingerprints.items() if group in self._believed}
        return (
            old.fingerprints == proved
            and old.statements == new.statements
            and new.fingerprints.keys() == proved.keys()
            and all(new.fingerprints[n].now == proved[n].now for n in proved.keys() - self._edited)
            and all(new.fingerprints[n] == proved[n] for n in proved.keys() - self._again)
        )

    def _usable(self, part: _Excerpt) -> bool:
        """Whether the excerpt has every route that names an edited group, and each one near them can be used."""
        runs = {run.subject: run for run in witnesses(part.model, part.compiler, self._options.deadline)}
        return all(
            route.name in runs and not runs[route.name].missed
            for route in self._new.routes.values()
            if not self._groups_of([route]).isdisjoint(self._again)
        )

    def _groups_of(self, routes: Iterable[Route]) -> set[int]:
        return {self._groups[name] for route in routes for name in named_sections(self._new.layout, route)}

    def _with_neighbours(self, groups: Collection[int]) -> set[int]:
        return {*groups, *(other for group in groups for other in self._record.neighbours[group])}
