"""`recheck`."""

from __future__ import annotations

from pathlib import Path

import click

from leverframe.cli.arguments import PATH
from leverframe.cli.ci_files import junit_option, publishing
from leverframe.cli.common import answering, print_json, progress, say
from leverframe.common.findings import NOWHERE, InputError
from leverframe.common.results import ExitStatus


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--timeout", type=float, metavar="SECONDS", help="Give up after this long.")
@junit_option
@answering
def recheck(folder: Path, timeout: float | None, as_json: bool, junit: Path | None) -> ExitStatus:
    """Check a build's evidence again, with another solver."""
    from leverframe.recheck import run

    with publishing(folder, junit) as publish:
        if timeout is not None and not timeout >= 0:
            message = f"The time-out is {timeout}."
            raise InputError.at(NOWHERE, "bad-option", message, "Give a number of seconds.")
        result = run.recheck(folder, timeout, progress)
        publish(result.to_json())
    if as_json:
        print_json(result.to_json())
        return result.exit_status
    for check in result.checks:
        say(f"  {check.verdict:9} {check.id:12} {check.detail}")
    if result.exit_status is ExitStatus.HOLDS:
        for limit in result.not_rechecked:
            say(f"Not rechecked: {limit}.")
        say(f"CONFIRMED with {result.solver}. The manifest's SHA-256 is {result.manifest_sha256}")
    else:
        say(f"{result.verdict.upper()}. Do not rely on this evidence.")
    return result.exit_status
