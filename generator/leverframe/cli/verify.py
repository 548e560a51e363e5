"""`check`, `prove` and `build`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from leverframe.cli.ci_files import junit_option, publishing, sarif_option
from leverframe.cli.common import (
    PATH,
    file_argument,
    guarded,
    jobs_option,
    json_option,
    output_option,
    print_json,
    progress,
    say,
    say_findings,
)
from leverframe.findings import Severity
from leverframe.results import CheckResult, ExitStatus, ProofResult, Verdict
from leverframe.wording import counted, listed


def proof_options(command: Callable[..., Any]) -> Callable[..., Any]:
    options = (
        click.option(
            "--solver",
            type=click.Choice(["glucose", "cadical", "z3"], case_sensitive=False),
            default="glucose",
            show_default=True,
            help="The solver that checks the invariant.",
        ),
        click.option(
            "--timeout", type=float, metavar="SECONDS", help="Give up on the proof after this long."
        ),
        jobs_option,
        click.option(
            "--cache", type=PATH, metavar="DIR", envvar="LEVERFRAME_CACHE", help="Keep proved parts here."
        ),
    )
    for option in reversed(options):
        command = option(command)
    return command


@click.command()
@file_argument
@json_option
@junit_option
@sarif_option
@guarded
def check(file: Path, as_json: bool, junit: Path | None, sarif: Path | None) -> ExitStatus:
    """Check the table against the layout, without a solver."""
    from leverframe import api

    with publishing(file, junit, sarif) as publish:
        result = api.check(file)
        publish(result.to_json())
    if as_json:
        print_json(result.to_json())
    else:
        _show_check(result)
        tally = [counted(sum(f.severity is level for f in result.findings), level) for level in Severity]
        say(f"{result.verdict.upper()}: {', '.join(tally)}.")
    return result.exit_status


@click.command()
@file_argument
@proof_options
@json_option
@junit_option
@sarif_option
@guarded
def prove(file: Path, as_json: bool, junit: Path | None, sarif: Path | None, **options: Any) -> ExitStatus:
    """Prove the safety properties, or give a counterexample."""
    from leverframe import api

    with publishing(file, junit, sarif) as publish:
        result = api.prove(file, progress=progress, **options)
        publish(result.to_json())
    if as_json:
        print_json(result.to_json())
    else:
        show_proof(result)
    return result.exit_status


@click.command()
@file_argument
@output_option("DIR", "The folder for the logic, the models and the report.")
@proof_options
@json_option
@junit_option
@sarif_option
@guarded
def build(
    file: Path, output: Path, as_json: bool, junit: Path | None, sarif: Path | None, **options: Any
) -> ExitStatus:
    """Check, prove, generate, simulate the HDL against the reference, and report."""
    from leverframe import api

    with publishing(file, junit, sarif) as publish:
        result = api.build(file, output, progress=progress, **options)
        publish(result.to_json())
    if as_json:
        print_json(result.to_json())
        return result.exit_status
    show_proof(result.proof)
    if run := result.cosimulation:
        say(
            f"MISMATCH: {run.mismatch}"
            if run.mismatch
            else f"HDL and reference agree over {run.cycles:,} cycles."
        )
    say(f"{'Built' if result.built else 'NOT BUILT. Report'} in {output}: {', '.join(result.files)}")
    return result.exit_status


def _show_check(result: CheckResult) -> None:
    counts = (f"{n:,} {kind.removesuffix('s') if n == 1 else kind}" for kind, n in result.counts.items())
    say(f"{result.name}: {', '.join(counts)}")
    for sentence in result.derived:
        say(f"Derived: {sentence}")
    for name, value in result.figures.items():
        say(f"  {name} = {value:g}")
    say_findings(result.findings)


def show_proof(result: ProofResult) -> None:
    _show_check(result.check)
    for entry in result.properties:
        say(
            f"  {entry.verdict:9} {entry.id}" + (f"  (routes {listed(entry.routes)})" if entry.routes else "")
        )
        for step in entry.trace:
            say(f"      {step.step:2}. {'; '.join(step.events)}")
    if result.verdict is Verdict.PROVED:
        errors = " But the check found errors." if result.exit_status is ExitStatus.FAULTY else ""
        say(f"PROVED for all time, under {counted(len(result.assumptions), 'assumption')}.{errors}")
    else:
        say(f"{result.verdict.upper()}. {result.reason}".rstrip())
