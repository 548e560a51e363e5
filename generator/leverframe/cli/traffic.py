"""`traffic`."""

from __future__ import annotations

from pathlib import Path

import click

from leverframe.cli.arguments import (
    OUTPUT_FILE,
    PATH,
    file_argument,
    refuse_overwriting,
    refuse_replacing_a_design,
)
from leverframe.cli.common import answering, print_json, progress, say
from leverframe.common.results import ExitStatus
from leverframe.common.wording import counted


@click.command()
@file_argument
@click.argument("scenario", type=PATH, required=False)
@click.option(
    "--without", multiple=True, metavar="RULE", help="Leave a supervisory rule out. May be repeated."
)
@click.option(
    "--max-states",
    type=click.IntRange(1, 2**31 - 1),
    default=500_000,
    show_default=True,
    metavar="N",
    help="Stop searching here; what is not refuted by then is unknown.",
)
@click.option(
    "--html", type=OUTPUT_FILE, metavar="OUT", help="Write a page that plays each trace on the track diagram."
)
@answering
def traffic(
    file: Path,
    scenario: Path | None,
    without: tuple[str, ...],
    max_states: int,
    html: Path | None,
    as_json: bool,
) -> ExitStatus:
    """Find whether the trains can always finish, or keep circulating.

    The trains and the rules are those under `traffic` in FILE. What SCENARIO gives there replaces them.
    """
    from leverframe.common.files.output import write_atomically
    from leverframe.operations.traffic import summary
    from leverframe.operations.traffic.analysis import analyse
    from leverframe.operations.traffic.study import model_of
    from leverframe.station.readers import read_station
    from leverframe.station.workflow import StationWorkflow

    workflow = StationWorkflow(read_station(file))
    if html:
        refuse_overwriting(html, [*(source.path for source in workflow.sources), *filter(None, [scenario])])
        refuse_replacing_a_design(html)
    progress("asking the reference interlocking what each move needs")
    model = model_of(workflow.logic, workflow.network, scenario, without)
    progress(f"exploring {counted(len(model.moves), 'move')}")
    result = analyse(model, workflow.check().findings, max_states)
    if not as_json:
        for line in summary.lines(result):
            say(line)
    if html:
        from leverframe.operations.traffic.page import page

        write_atomically(html, page(result, workflow.station.layout).encode(errors="replace"))
        progress(f"Wrote {html}")
    if as_json:
        print_json(result.to_json())
    return result.exit_status
