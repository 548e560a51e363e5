"""`mutate`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from leverframe.cli.arguments import file_argument, jobs_option
from leverframe.cli.common import answering, print_json, progress, say
from leverframe.cli.verify import show_proof
from leverframe.common.results import ExitStatus, Verdict
from leverframe.common.wording import listed

if TYPE_CHECKING:
    from leverframe.station.mutation.result import EntryResult, Trial


@click.command()
@file_argument
@click.option("--route", "routes", multiple=True, metavar="NAME", help="Try only this row. May be repeated.")
@click.option(
    "--timeout",
    type=float,
    default=120,
    show_default=True,
    metavar="SECONDS",
    help="The limit for each proof.",
)
@jobs_option
@answering
def mutate(file: Path, routes: tuple[str, ...], timeout: float, jobs: int, as_json: bool) -> ExitStatus:
    """Find which entries of the table safety needs, by removing or flipping each in turn."""
    from leverframe.pipeline.options import checked_options
    from leverframe.station.mutation import run
    from leverframe.station.readers import read_station

    checked_options(timeout=timeout, jobs=jobs)
    result = run.mutate(read_station(file), routes, timeout, jobs, progress)
    if as_json:
        print_json(result.to_json())
        return result.exit_status
    show_proof(result.proof)
    if result.proof.verdict is not Verdict.PROVED:
        say("Only a table that is proved can be mutated.")
        return result.exit_status
    route = None
    for each in result.entries:
        if route != (route := each.entry.route):
            say(f"Route {route}")
        say(f"  {each.need:9} {each.entry!s:28} {_consequences(each)}".rstrip())
    say(", ".join(f"{number:,} {need}" for need, number in result.totals.items()) + ".")
    if result.totals["redundant"]:
        say("Each redundant entry was removed alone. Two of them may stand in for each other: prove again.")
    return result.exit_status


def _consequences(each: EntryResult) -> str:
    removed = each.caution if each.removed.verdict is Verdict.PROVED else f"Without it: {_told(each.removed)}"
    return f"{removed} Flipped: {_told(each.flipped)}".lstrip() if each.flipped else removed


def _told(trial: Trial) -> str:
    if trial.verdict is Verdict.VIOLATED:
        return f"{listed(trial.violated)} {'fails' if len(trial.violated) == 1 else 'fail'}."
    return "proved." if trial.verdict is Verdict.PROVED else f"unknown. {trial.reason}"
