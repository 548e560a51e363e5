"""`derive`, `export` and `import`: commands that write one file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from leverframe.cli.arguments import (
    PATH,
    file_argument,
    output_option,
    refuse_overwriting,
    refuse_replacing_a_design,
)
from leverframe.cli.common import answering, print_json, progress, say
from leverframe.common.findings import has_errors
from leverframe.common.results import ExitStatus
from leverframe.common.wording import counted

if TYPE_CHECKING:
    from leverframe.station.design.station import Station

_KINDS = ("python", "smt2", "smv", "aiger", "amaranth", "verilog", "testbench", "testplan", "svg", "pnml")


@click.command()
@file_argument
@output_option("OUT", "A .yaml for the whole station; a .csv or .xlsx for the table alone.")
@answering
def derive(file: Path, output: Path, as_json: bool) -> ExitStatus:
    """Derive the control table from the layout, ignoring any table given."""
    from leverframe import api
    from leverframe.station.readers import table_file

    station = api.derive(file)
    if output.exists() and (table := table_file(file)):
        refuse_overwriting(
            output,
            [table],
            "This is the station's own table, and the derived one would replace it.",
            "Choose another name, or move the table away first.",
        )
    return _write(station, output, as_json)


@click.command("import")
@file_argument
@output_option("OUT.yaml", "The station file to write.")
@answering
def import_(file: Path, output: Path, as_json: bool) -> ExitStatus:
    """Convert another tool's file to a station file."""
    from leverframe.station.readers import read_station

    return _write(read_station(file), output, as_json)


def _write(station: Station, output: Path, as_json: bool) -> ExitStatus:
    from leverframe.station.writers import write_station

    refuse_overwriting(output, (source.path for source in station.sources))
    write_station(station, output)
    status = ExitStatus.FAULTY if has_errors(station.findings) else ExitStatus.HOLDS
    if as_json:
        findings = [finding.to_json() for finding in station.findings]
        written = {"file": str(output), "counts": station.counts, "derived": list(station.derived)}
        print_json({**written, "findings": findings})
        return status
    for line in (*station.findings, *(f"Derived: {sentence}" for sentence in station.derived)):
        say(line)
    say(f"Wrote {counted(len(station.routes), 'route')} to {output}")
    return status


@click.command()
@file_argument
@click.option(
    "--to", "kind", type=click.Choice(_KINDS, case_sensitive=False), required=True, help="What to write."
)
@output_option("OUT", "The file to write. AIGER is binary, unless the name ends in .aag.")
@click.option("--scenario", type=PATH, metavar="FILE", help="For a station's pnml: the traffic scenario.")
@answering
def export(file: Path, kind: str, output: Path, scenario: Path | None, as_json: bool) -> ExitStatus:
    """Write one artefact, without proving anything."""
    from leverframe.common.files.output import write_atomically
    from leverframe.kinds import open_workflow
    from leverframe.pipeline import export as pipeline
    from leverframe.station.readers import file_kind

    if scenario and kind != "pnml":
        raise click.UsageError("--scenario goes only with --to pnml.")
    caveat = "" if scenario else " Nothing has been proved: `leverframe build` does that."
    if scenario or (kind == "pnml" and file_kind(file) == "station"):
        content = _traffic_net(file, scenario, output)
    elif file_kind(file) == "track-circuit":
        from leverframe.diagnosis.net import export_net

        refuse_overwriting(output, [file])
        content, caveat = export_net(file, kind), ""
    else:
        workflow = open_workflow(file)
        refuse_overwriting(output, (source.path for source in workflow.sources))
        if kind == "verilog" and file_kind(file) == "crossing":
            progress("writing Verilog (Yosys takes some 15 s to compile on first use)")
        content = pipeline.export(workflow, kind, output.suffix)
    refuse_replacing_a_design(output)
    write_atomically(output, content)
    if as_json:
        print_json({"file": str(output), "kind": kind})
    else:
        say(f"Wrote {output}.{caveat}")
    return ExitStatus.HOLDS


def _traffic_net(file: Path, scenario: Path | None, output: Path) -> bytes:
    from leverframe.common.petri.pnml import to_pnml
    from leverframe.operations.traffic.study import model_of
    from leverframe.station.readers import read_station
    from leverframe.station.workflow import StationWorkflow

    workflow = StationWorkflow(read_station(file))
    refuse_overwriting(output, [scenario or file, *(source.path for source in workflow.sources)])
    return to_pnml(model_of(workflow.logic, workflow.network, scenario).net).encode()
