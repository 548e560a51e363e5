"""`traffic`."""

from __future__ import annotations

from pathlib import Path

import click

from leverframe.cli.common import (
    OUTPUT_FILE,
    PATH,
    file_argument,
    guarded,
    json_option,
    print_json,
    progress,
    refuse_overwriting,
    refuse_replacing_a_design,
    say,
)
from leverframe.results import ExitStatus
from leverframe.wording import counted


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
@json_option
@guarded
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
    from leverframe.files.output import write_atomically
    from leverframe.readers import read_station
    from leverframe.station_workflow import StationWorkflow
    from leverframe.traffic import summary
    from leverframe.traffic.analysis import analyse
    from leverframe.traffic.study import model_of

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
        from leverframe.traffic.page import page

        write_atomically(html, page(result, workflow.station.layout).encode(errors="replace"))
        progress(f"Wrote {html}")
    if as_json:
        print_json(result.to_json())
    return result.exit_status
