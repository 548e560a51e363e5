"""`new`."""

from __future__ import annotations

import os
from pathlib import Path

import click

from leverframe.cli.arguments import PATH
from leverframe.cli.common import answering, print_json, say
from leverframe.common.files.output import write_atomically
from leverframe.common.findings import NOWHERE, InputError, Place
from leverframe.common.resources import EXAMPLES
from leverframe.common.results import ExitStatus
from leverframe.common.wording import listed


@click.command()
@click.argument("example", default="passing-loop")
@click.option("-o", "--output", type=PATH, default=".", metavar="DIR", help="The folder to copy it to.")
@click.option("--list", "list_only", is_flag=True, help="List the examples.")
@answering
def new(example: str, output: Path, list_only: bool, as_json: bool) -> ExitStatus:
    """Start from a bundled example; by default, passing-loop."""
    import yaml

    index = yaml.safe_load((EXAMPLES / "index.yaml").read_bytes())
    if list_only and as_json:
        print_json({"examples": {name: entry["about"] for name, entry in index.items()}})
        return ExitStatus.HOLDS
    if list_only:
        for name, entry in index.items():
            say(f"{name:20} {entry['about']}")
        return ExitStatus.HOLDS
    entry = index.get(example.casefold().removesuffix(".yaml"))
    if entry is None:
        raise InputError.at(
            NOWHERE, "no-such-example", f"There is no example {example!r}.", f"Use {listed(index, 'or')}."
        )
    copies = {output / name: (EXAMPLES / name).read_bytes() for name in entry["files"]}
    for path, content in copies.items():
        if os.path.lexists(path) and not (path.is_file() and path.read_bytes() == content):
            raise InputError.at(
                Place(str(path)),
                "output-in-the-way",
                "This file exists.",
                "Move it, or choose another folder.",
            )
    for path, content in copies.items():
        write_atomically(path, content)
    if as_json:
        print_json({"files": list(map(str, copies)), "next": f"leverframe {entry['try']}"})
        return ExitStatus.HOLDS
    for path in copies:
        say(f"Wrote {path}")
    say(f"Next, in that folder: leverframe {entry['try']}")
    return ExitStatus.HOLDS
