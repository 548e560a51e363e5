"""The `leverframe` command. A command's module imports what it needs only when it runs."""

from __future__ import annotations

import gc
import io
import sys
from importlib import import_module

import click

from leverframe import __version__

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


class _Commands(click.Group):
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
@click.version_option(__version__, prog_name="leverframe")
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
