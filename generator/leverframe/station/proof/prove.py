"""Proves a station, and puts the outcome into results."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from leverframe.common.conditions import Status
from leverframe.common.findings import Severity, has_errors
from leverframe.common.results import OUT_OF_TIME, CheckResult, ProofResult, PropertyResult, Verdict, Witness
from leverframe.common.wording import listed
from leverframe.pipeline.verdicts import reason_of, run_engine, verdict_of
from leverframe.pipeline.workflow import Proof
from leverframe.station.derivation.stopping import Stopping
from leverframe.station.design.names import RouteName
from leverframe.station.proof import story
from leverframe.station.proof.assumptions import conditions
from leverframe.station.proof.problem import StationProblem
from leverframe.station.proof.properties import STATEMENTS
from leverframe.station.proof.record import remember
from leverframe.station.proof.witnesses import unusable, witnesses
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Options, OutOfTimeError
from leverframe_proofs.processes import alongside

#: With more routes than this, the witnesses are worth a process of their own while the proof runs.
_WITNESS_ALONGSIDE_ROUTES = 100


def prove_station(problem: StationProblem, check: CheckResult, stopping: Stopping, options: Options) -> Proof:
    compiler = Compiler(problem.model.system)
    large = len(problem.model.logic.station.routes) > _WITNESS_ALONGSIDE_ROUTES
    early = large and options.jobs > 1 and not has_errors(check.findings)
    with alongside(partial(witnesses, problem.model, compiler, options.deadline), early) as witnessed:
        return _proof(problem, check, stopping, options, compiler, witnessed)


def _proof(
    problem: StationProblem,
    check: CheckResult,
    stopping: Stopping,
    options: Options,
    compiler: Compiler,
    witnessed: Callable[[], list[Witness]],
) -> Proof:
    model = problem.model
    outcome = run_engine(problem.problem, options, compiler)
    faulted = {
        name for finding in check.findings if finding.severity is Severity.ERROR for name in finding.routes
    }
    all_proved = all(verdict_of(outcome, id_) is Verdict.PROVED for id_ in problem.problem.properties)
    properties = []
    for id_ in problem.problem.properties:
        # The model stands for the railway only while every goal holds, so no property is proved alone.
        verdict = verdict_of(outcome, id_)
        entry = PropertyResult(
            id_, STATEMENTS[id_], verdict if all_proved or verdict is Verdict.VIOLATED else Verdict.UNKNOWN
        )
        if found := outcome.counterexamples.get(id_):
            steps, routes = story.tell(problem, compiler, found)
            entry = replace(
                entry, routes=tuple(sorted(routes, key=lambda name: name not in faulted)), trace=tuple(steps)
            )
        properties.append(entry)
    lemmas = sum(claim.property is None for claim in outcome.invariant)
    owed = conditions(model, stopping)
    result = ProofResult(
        check, tuple(properties), tuple(map(str, owed)), (), lemmas, reason_of(outcome), owed
    )
    refuted = [number for number, condition in enumerate(owed, 1) if condition.status is Status.REFUTED]
    if refuted and result.verdict is Verdict.PROVED:
        reason = (
            f"The proof rests on condition{'s' * (len(refuted) > 1)} {listed(refuted)}, "
            "which the file's figures refute."
        )
        return Proof(_unknown(result, reason), problem.problem, ())
    if result.verdict is Verdict.PROVED:
        options.progress("showing that every route can be used")
        try:
            runs = witnessed()
        except OutOfTimeError:
            return Proof(_unknown(result, OUT_OF_TIME), problem.problem, ())
        routes_by_name = model.logic.station.routes
        warnings = [unusable(routes_by_name[RouteName(run.subject)], run) for run in runs if run.missed]
        result = replace(
            result, check=replace(check, findings=(*check.findings, *warnings)), witnesses=tuple(runs)
        )
        if options.cache and outcome.fingerprints:
            remember(options.cache, options.solver, problem, outcome.fingerprints, result)
    return Proof(result, problem.problem, outcome.invariant)


def _unknown(result: ProofResult, reason: str) -> ProofResult:
    properties = tuple(replace(entry, verdict=Verdict.UNKNOWN) for entry in result.properties)
    return replace(result, properties=properties, reason=reason)
