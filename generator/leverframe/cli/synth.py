"""`synth`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

from leverframe.cli.arguments import file_argument, output_option
from leverframe.cli.common import answering, print_json, progress, say, say_findings
from leverframe.cli.verify import proof_options
from leverframe.common.results import ExitStatus
from leverframe.pipeline.synth.boards import BOARDS


@click.command()
@file_argument
@click.option(
    "--board", type=click.Choice(list(BOARDS), case_sensitive=False), required=True, help="The board."
)
@output_option("DIR", "The folder for the bitstream, the pin table and the report. It may be a build's.")
@click.option("--two-channels", is_flag=True, help="Give a station two compared channels, as a crossing has.")
@proof_options
@answering
def synth(
    file: Path, board: str, output: Path, two_channels: bool, as_json: bool, **options: Any
) -> ExitStatus:
    """Prove, synthesise, prove the netlist, place and route, and write a bitstream."""
    from leverframe.kinds import open_workflow
    from leverframe.pipeline.options import checked_options
    from leverframe.pipeline.synth import flow, tools
    from leverframe.pipeline.synth.result import UNTRIED

    tools.require()
    checked = checked_options(progress=progress, **options)
    result = flow.synth(
        partial(open_workflow, file), BOARDS[board](), output, checked, two_channels=two_channels
    )
    if as_json:
        print_json(result.to_json())
        return result.exit_status
    say(f"{result.name} on the {result.board.title}")
    say_findings(result.findings)
    if result.cells:
        say(f"  netlist equals RTL: {result.equivalence}")
    for kind, (used, of) in result.usage.items():
        say(f"  {kind}: {used:,} of {of:,}")
    if result.fmax_mhz:
        say(f"  Fmax: {result.fmax_mhz:.2f} MHz, for a clock of {result.board.clock_hz / 1e6:g} MHz")
    say(
        f"{'Synthesised' if result.bitstream else 'NO BITSTREAM. Report'} in {output}: {', '.join(result.files)}"
    )
    if result.bitstream:
        say(UNTRIED)
    return result.exit_status
