"""`check`, `prove` and `build`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from leverframe.cli.arguments import PATH, file_argument, jobs_option, output_option
from leverframe.cli.ci_files import junit_option, publishing, sarif_option
from leverframe.cli.common import answering, print_json, progress, say, say_findings
from leverframe.common.conditions import Condition, Status
from leverframe.common.findings import Severity, has_errors
from leverframe.common.results import BuildResult, Checked, CheckResult, ExitStatus, ProofResult, Verdict
from leverframe.common.wording import counted, listed

R = TypeVar("R", CheckResult, ProofResult, BuildResult)

_strict_option = click.option("--strict", is_flag=True, help="End with status 1 after a warning too.")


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
@_strict_option
@junit_option
@sarif_option
@answering
def check(file: Path, strict: bool, **reports: Any) -> ExitStatus:
    """Check the table against the layout, without a solver."""
    from leverframe import api

    return _reported(lambda: api.check(file, strict=strict), _show_tally, file, **reports)


@click.command()
@file_argument
@proof_options
@_strict_option
@junit_option
@sarif_option
@answering
def prove(file: Path, as_json: bool, junit: Path | None, sarif: Path | None, **options: Any) -> ExitStatus:
    """Prove the safety properties, or give a counterexample."""
    from leverframe import api

    telling = _Telling(as_json)
    run = partial(api.prove, file, progress=telling, **options)
    return _reported(run, lambda result: show_proof(result, telling.shown), file, as_json, junit, sarif)


@click.command()
@file_argument
@output_option("DIR", "The folder for the logic, the models and the report.")
@proof_options
@_strict_option
@junit_option
@sarif_option
@answering
def build(
    file: Path, output: Path, as_json: bool, junit: Path | None, sarif: Path | None, **options: Any
) -> ExitStatus:
    """Check, prove, generate, simulate the HDL against the reference, and report."""
    from leverframe import api

    telling = _Telling(as_json)
    run = partial(api.build, file, output, progress=telling, **options)
    return _reported(
        run, lambda result: _show_build(output, result, telling.shown), file, as_json, junit, sarif
    )


class _Telling:
    """Passes progress on, but prints the check's findings as soon as they are known, before a long proof."""

    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self.shown: CheckResult | None = None

    def __call__(self, message: str) -> None:
        if isinstance(message, Checked) and not self._as_json:
            self.shown = message.result
            _show_check(self.shown)
        else:
            progress(message)


def _reported(
    run: Callable[[], R],
    show: Callable[[R], None],
    file: Path,
    as_json: bool,
    junit: Path | None,
    sarif: Path | None,
) -> ExitStatus:
    with publishing(file, junit, sarif) as publish:
        result = run()
        publish(result.to_json())
    if as_json:
        print_json(result.to_json())
    else:
        show(result)
    return result.exit_status


def _show_tally(result: CheckResult) -> None:
    _show_check(result)
    tally = [counted(sum(f.severity is level for f in result.findings), level) for level in Severity]
    say(f"{result.verdict.upper()}: {', '.join(tally)}.")


def _show_build(output: Path, result: BuildResult, shown: CheckResult | None) -> None:
    show_proof(result.proof, shown)
    if run := result.cosimulation:
        say(
            f"MISMATCH: {run.mismatch}"
            if run.mismatch
            else f"HDL and reference agree over {run.cycles:,} cycles."
        )
        if run.equivalence:
            say(run.equivalence)
    say(f"{'Built' if result.built else 'NOT BUILT. Report'} in {output}: {', '.join(result.files)}")


def _show_check(result: CheckResult) -> None:
    counts = (f"{n:,} {kind.removesuffix('s') if n == 1 else kind}" for kind, n in result.counts.items())
    say(f"{result.name}: {', '.join(counts)}")
    for sentence in result.derived:
        say(f"Derived: {sentence}")
    for name, value in result.figures.items():
        say(f"  {name} = {value:g}")
    say_findings(result.findings)


def show_proof(result: ProofResult, shown: CheckResult | None = None) -> None:
    """Without the check that has been `shown` already."""
    if shown:
        told = set(shown.findings)
        say_findings([finding for finding in result.findings if finding not in told])
    else:
        _show_check(result.check)
    for entry in result.properties:
        say(
            f"  {entry.verdict:9} {entry.id}" + (f"  (routes {listed(entry.routes)})" if entry.routes else "")
        )
        for step in entry.trace:
            say(f"      {step.step:2}. {'; '.join(step.events)}")
    _show_conditions(result.conditions)
    if result.verdict is Verdict.PROVED:
        faults = "errors" if has_errors(result.findings) else "warnings, which --strict does not allow"
        errors = f" But the check found {faults}." if result.exit_status is ExitStatus.FAULTY else ""
        say(f"PROVED for all time, under {counted(len(result.assumptions), 'assumption')}.{errors}")
    else:
        say(f"{result.verdict.upper()}. {result.reason}".rstrip())


def _show_conditions(conditions: Sequence[Condition]) -> None:
    """What the figures decide, in full. The rest by number, since they are alike for every design."""
    rest: dict[str, list[int]] = {}
    for number, condition in enumerate(conditions, 1):
        if condition.status in (Status.CHECKED, Status.REFUTED):
            say(f"  {condition.status:9} condition {number}: {condition.text} {condition.detail}".rstrip())
        else:
            whose = f"for the {condition.party}" if condition.status is Status.OPEN else "by the logic"
            rest.setdefault(f"{condition.status:9} {whose}", []).append(number)
    for label, numbers in sorted(rest.items()):
        say(f"  {label}: condition{'s' * (len(numbers) > 1)} {listed(numbers)}")
