"""`schema`."""

from __future__ import annotations

import click

from leverframe.common.resources import TEMPLATES

_SCHEMAS = TEMPLATES.with_name("schemas")


@click.command()
@click.argument("name", type=click.Choice(["station", "crossing", "result", "recheck"], case_sensitive=False))
def schema(name: str) -> None:
    """Print the JSON Schema of the station file, the crossing file, or of a result."""
    click.echo((_SCHEMAS / f"{name}.schema.json").read_bytes(), nl=False)
