"""`diagnose`."""

from __future__ import annotations

import sys
from contextlib import ExitStack, closing
from pathlib import Path

import click

from leverframe.cli.arguments import OUTPUT_FILE, PATH, refuse_overwriting, refuse_replacing_a_design
from leverframe.cli.common import answering, progress, say
from leverframe.common.findings import InputError, Place
from leverframe.common.results import ExitStatus


@click.command()
@click.argument("log", type=PATH)
@click.option("--chain", "chain_file", type=PATH, metavar="FILE", help="Another type of circuit than TI21-M.")
@click.option("--station", type=PATH, metavar="FILE", help="Name the routes and signals that are affected.")
@click.option("--csv", type=OUTPUT_FILE, metavar="OUT", help="Write the episodes as CSV.")
@click.option(
    "--html", type=OUTPUT_FILE, metavar="OUT", help="Write a page with the failed parts and cable trends."
)
@answering
def diagnose(
    log: Path,
    chain_file: Path | None,
    station: Path | None,
    csv: Path | None,
    html: Path | None,
    as_json: bool,
) -> ExitStatus:
    """Name the failed parts of track circuits, from a log, in CSV or a workbook, of their measurements."""
    from leverframe.common.files.output import write_atomically
    from leverframe.diagnosis import records, summary
    from leverframe.diagnosis.chain_file import DEFAULT_CHAIN, read_chain
    from leverframe.diagnosis.log import is_log
    from leverframe.diagnosis.page import page
    from leverframe.diagnosis.survey import surveyed
    from leverframe.station.readers import read_station

    chain_file = chain_file or DEFAULT_CHAIN
    chain = read_chain(chain_file)
    railway = read_station(station) if station else None
    inputs = [log, chain_file, *(source.path for source in (railway.sources if railway else ()))]
    outputs = [path for path in (csv, html) if path]
    for output in outputs:
        refuse_overwriting(output, inputs)
    if csv and html and csv.resolve() == html.resolve():
        raise InputError.at(
            Place(str(csv)), "bad-option", "The CSV and the page would be one file.", "Give them two names."
        )
    if html:
        refuse_replacing_a_design(html)
    if csv and is_log(csv, chain):
        message = "This file is a log, and the episodes would replace it."
        raise InputError.at(Place(str(csv)), "output-in-the-way", message, "Give --csv another name.")

    with ExitStack() as stack:
        report = stack.enter_context(closing(records.JsonReport())) if as_json else None
        each = report.add if report else None
        survey = stack.enter_context(surveyed(log, chain, railway, with_trends=bool(html), each=each))
        try:
            if csv:
                records.write_episodes_csv(survey, csv)
            if html:
                write_atomically(html, page(survey).encode(errors="replace"))
        finally:  # a file that cannot be written must not silence the alarm
            if not report:
                for line in summary.lines(survey):
                    say(line)
            elif alarm := summary.alarm(survey):
                progress(f"DANGER, FALSE-FREE: {alarm}")
        for output in outputs:
            progress(f"Wrote {output}")
        if report:
            report.write(survey, sys.stdout)
            sys.stdout.flush()
        return survey.exit_status
