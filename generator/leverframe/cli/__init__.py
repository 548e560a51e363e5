"""The `leverframe` command. A command's module imports what it needs only when it runs."""

from __future__ import annotations

import gc
import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from leverframe.common import VERSION

#: Each command's module in this package, and its name there.
_COMMANDS = {
    "new": ("new", "new"),
    "check": ("verify", "check"),
    "derive": ("convert", "derive"),
    "prove": ("verify", "prove"),
    "build": ("verify", "build"),
    "recheck": ("recheck", "recheck"),
    "mutate": ("mutate", "mutate"),
    "export": ("convert", "export"),
    "import": ("convert", "import_"),
    "diff": ("diff", "diff"),
    "traffic": ("traffic", "traffic"),
    "synth": ("synth", "synth"),
    "simulate": ("simulate", "simulate"),
    "panel": ("panel", "panel"),
    "diagnose": ("diagnose", "diagnose"),
    "schema": ("schema", "schema"),
}


@contextmanager
def _usage_as_json(arguments: Sequence[str]) -> Iterator[None]:
    """A call that asks for JSON gets its object, even if the rest of the call cannot be understood."""
    try:
        yield
    except click.UsageError as error:
        if "--json" in arguments:
            from leverframe.cli.common import failure_json, print_json

            print_json(failure_json(error))
        raise


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _usage_as_json(tuple(args)):
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _usage_as_json(tuple(ctx.args)):
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name = _COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(f"{__name__}.{module}"), name)
        return command


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(VERSION, prog_name="leverframe")
def leverframe() -> None:
    """From a railway station's layout and control table to a proved interlocking.

    Exit status: 0 all holds; 1 an error finding, a violated property or a mismatch; 2 unusable input;
    3 undecided; 4 an internal error or a missing tool.
    """


def main() -> None:
    gc.set_threshold(200_000, 50, 100)  # a model is a great many small objects that all stay alive
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    leverframe(prog_name="leverframe")
