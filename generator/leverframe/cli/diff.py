"""`diff`."""

from __future__ import annotations

from pathlib import Path

import click

from leverframe.cli.arguments import PATH
from leverframe.cli.common import answering, print_json, say
from leverframe.common.results import ExitStatus
from leverframe.common.wording import counted


@click.command()
@click.argument("old", type=PATH)
@click.argument("new", type=PATH)
@click.option("--exit-code", is_flag=True, help="Exit with 1 if anything changed.")
@answering
def diff(old: Path, new: Path, exit_code: bool, as_json: bool) -> ExitStatus:
    """Show what changed between two revisions of a station."""
    from leverframe.station.checks.changes import difference
    from leverframe.station.readers import read_station

    found = difference(read_station(old), read_station(new))
    if as_json:
        print_json(found.to_json())
    else:
        for change in found.changes:
            say(f"{change.effect:9} {change.message}")
        for title, findings in (("New error", found.new_errors), ("Fixed error", found.fixed_errors)):
            for finding in findings:
                say(f"{title}: {finding}")
        summary = f"{counted(len(found.changes), 'change')}. Nothing has been proved: run `leverframe prove`."
        say(summary if found.changes else "No change.")
    return ExitStatus.FAULTY if exit_code and found.changes else ExitStatus.HOLDS
