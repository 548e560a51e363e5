"""Proves the arithmetic, and then the logic that rests on it."""

from __future__ import annotations

from dataclasses import replace

from leverframe.common.conditions import Condition
from leverframe.common.results import OUT_OF_TIME, CheckResult, ProofResult, PropertyResult, Step, Verdict
from leverframe.common.wording import listed
from leverframe.crossing.checks import BEYOND_THE_MODEL
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.proof import arithmetic
from leverframe.crossing.proof.problem import CrossingProblem
from leverframe.crossing.proof.properties import STATEMENTS, WARNING_TIME
from leverframe.crossing.proof.story import tell
from leverframe.crossing.proof.witnesses import witnesses
from leverframe.pipeline.verdicts import reason_of, run_engine, verdict_of
from leverframe.pipeline.workflow import Proof
from leverframe_proofs.problem import Claim, Options, OutOfTimeError


def prove(
    crossing: Crossing,
    check: CheckResult,
    owed: tuple[Condition, ...],
    subject: CrossingProblem,
    options: Options,
) -> Proof:
    names = (WARNING_TIME, *subject.problem.properties)
    results = {name: PropertyResult(name, text) for name, text in STATEMENTS.items() if name in names}
    limits = subject.model.limits
    frame = ProofResult(check, (), tuple(map(str, owed)), conditions=owed)

    def finish(frame: ProofResult, invariant: tuple[Claim, ...] = ()) -> Proof:
        return Proof(replace(frame, properties=tuple(results.values())), subject.problem, invariant)

    try:
        options.progress("proving the warning time with z3")
        story = arithmetic.violation(crossing, limits, options.deadline)
        trace = tuple(Step(number, (event,)) for number, event in enumerate(story, 1))
        verdict = Verdict.VIOLATED if story else Verdict.PROVED
        results[WARNING_TIME] = replace(results[WARNING_TIME], verdict=verdict, trace=trace)
        if story:
            return finish(frame)
        if unmet := [finding.code for finding in check.findings if finding.code in BEYOND_THE_MODEL]:
            reason = f"The model does not fit a crossing with {listed(unmet)}."
            return finish(replace(frame, reason=reason))

        outcome = run_engine(subject.problem, options, subject.compiler)
        verdicts = {name: verdict_of(outcome, name) for name in subject.problem.properties}
        if set(verdicts.values()) == {Verdict.PROVED}:
            options.progress("driving trains through the proved model")
            frame = replace(frame, witnesses=witnesses(subject, options.deadline))
    except OutOfTimeError:
        return finish(replace(frame, reason=OUT_OF_TIME))

    if stuck := [witness.subject for witness in frame.witnesses if witness.missed]:
        return finish(
            replace(frame, reason=f"The proof may be empty: the model does not run {listed(stuck)}.")
        )
    for name, verdict in verdicts.items():
        trace = tell(subject, outcome.counterexamples[name]) if name in outcome.counterexamples else ()
        results[name] = replace(results[name], verdict=verdict, trace=trace)
    lemmas = sum(claim.property is None for claim in outcome.invariant)
    return finish(replace(frame, lemmas=lemmas, reason=reason_of(outcome)), outcome.invariant)
