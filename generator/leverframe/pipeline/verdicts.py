"""Runs the proof engine, and puts its outcome into the words of the results."""

from __future__ import annotations

from leverframe.common.findings import ToolError
from leverframe.common.results import OUT_OF_TIME, Verdict
from leverframe_proofs import engine
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Options, Outcome, Problem, Status, WorkerError


def run_engine(problem: Problem, options: Options, compiler: Compiler | None = None) -> Outcome:
    try:
        outcome = engine.prove(problem, options, compiler)
    except WorkerError as error:
        raise ToolError(f"{error} Nothing is proved.") from error
    if options.cache:
        total = outcome.windows_cached + outcome.windows_solved
        options.progress(f"{outcome.windows_cached} of {total} windows came from the cache")
    return outcome


def verdict_of(outcome: Outcome, name: str) -> Verdict:
    return Verdict(outcome.status[name].value)


def reason_of(outcome: Outcome) -> str:
    """Why the whole is unknown; empty if it is not."""
    if outcome.counterexamples or Status.UNKNOWN not in outcome.status.values():
        return ""
    return OUT_OF_TIME if outcome.timed_out else "Neither an invariant nor a counterexample was found."
