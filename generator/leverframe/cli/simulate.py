"""`simulate`."""

from __future__ import annotations

import json
from dataclasses import replace
from pathlib import Path

import click

from leverframe.cli.arguments import PATH, file_argument, refuse_overwriting
from leverframe.cli.common import answering, print_json, progress, say
from leverframe.common.results import ExitStatus

_FILES = _PAGE, _EVENTS, _DELAYS, _SUMMARY = "simulation.html", "events.csv", "delays.csv", "simulation.json"


@click.command()
@file_argument
@click.argument("scenario_file", metavar="[SCENARIO]", type=PATH, required=False)
@click.option(
    "-o", "--output", type=PATH, metavar="DIR", help="Write the page, event log and delay table here."
)
@click.option("--seed", type=click.IntRange(min=0), metavar="N", help="In place of the scenario's seed.")
@answering
def simulate(
    file: Path, scenario_file: Path | None, output: Path | None, seed: int | None, as_json: bool
) -> ExitStatus:
    """Run trains under the station's interlocking.

    SCENARIO is a YAML scenario, or a timetable in CSV or xlsx. Without it, one train runs from each boundary.
    The exit status is 1 after a breach of safety or a jam.
    """
    from leverframe.common.files.sheet_writing import csv_bytes
    from leverframe.operations.simulation import outcome, records
    from leverframe.operations.simulation.scenario_file import read_scenario
    from leverframe.operations.simulation.trial import trial_scenario
    from leverframe.pipeline.folder import OutputFolder
    from leverframe.station.readers import read_station
    from leverframe.station.workflow import StationWorkflow

    station = read_station(file)
    workflow = StationWorkflow(station)
    scenario = read_scenario(scenario_file, station) if scenario_file else trial_scenario(workflow)
    folder = OutputFolder(output, "simulation-manifest.json") if output else None
    if folder:
        for name in _FILES:
            refuse_overwriting(
                folder.path / name, [each.path for each in (*station.sources, *scenario.sources)]
            )
        folder.reserve(_FILES)

    result = outcome.simulate(workflow, scenario if seed is None else replace(scenario, seed=seed))
    for line in records.summary(result):  # first, so that a file that cannot be written hides no breach
        (progress if as_json else say)(line)
    if folder:
        from leverframe.operations.simulation.page import page

        files = {
            _PAGE: page(result).encode(errors="replace"),
            _EVENTS: csv_bytes(records.event_rows(result)),
            _DELAYS: csv_bytes(records.delay_rows(result)),
            _SUMMARY: f"{json.dumps(result.to_json(), indent=2)}\n".encode(),
        }
        for name in folder.replace(files):
            progress(f"Kept your edited file as {folder.path / name}")
        progress(f"Wrote {folder.path / _PAGE}, with {_EVENTS}, {_DELAYS} and {_SUMMARY}")
    if as_json:
        print_json(result.to_json())
    return result.exit_status
