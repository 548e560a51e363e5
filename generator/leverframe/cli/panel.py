"""`panel`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import click

from leverframe.cli.arguments import file_argument
from leverframe.cli.common import guarded, progress, say
from leverframe.common.results import ExitStatus


@click.command()
@file_argument
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="By default, any free one."
)
@click.option("--open", "opens", is_flag=True, help="Open the panel in the default browser.")
@guarded
def panel(file: Path, port: int, opens: bool) -> ExitStatus:
    """Work the station from a signaller's panel, in a browser on this machine."""
    from leverframe.operations.panel.server import PanelServer
    from leverframe.operations.panel.signal_box import SignalBox
    from leverframe.station.readers import read_station
    from leverframe.station.workflow import StationWorkflow

    box = SignalBox(StationWorkflow(read_station(file)))
    with PanelServer(box, port) as server, suppress(KeyboardInterrupt):
        say(f"The panel is at {server.url}")
        progress("Ctrl-C ends it.")
        if opens:
            click.launch(server.url)
        server.serve_forever()
    return ExitStatus.HOLDS
