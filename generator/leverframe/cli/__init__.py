"""The `leverframe` command. A command's module imports what it needs only when it runs."""

from __future__ import annotations

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, TextIO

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
def _answered(arguments: Sequence[str]) -> Iterator[None]:
    """A call that ends before its command starts still gets its JSON, its JUnit and its SARIF."""
    try:
        yield
    except (click.UsageError, KeyboardInterrupt) as error:
        from leverframe.cli.ci_files import publish_failure
        from leverframe.cli.common import INTERRUPTED, failure_json, print_json

        publish_failure(arguments, error)
        if "--json" in arguments:
            print_json(failure_json(error))
        if isinstance(error, KeyboardInterrupt):
            sys.exit(INTERRUPTED)  # click would say 1, which means violated
        raise


def _withdraw_old_results(arguments: Sequence[str]) -> None:
    """Before anything else, so that not even a run that is killed leaves the last one's pass."""
    if any(each.startswith(("--junit", "--sarif")) for each in arguments) and not {"-h", "--help"} & {
        *arguments
    }:
        from leverframe.cli.ci_files import publish_failure
        from leverframe.common.findings import NOWHERE, InputError

        error = InputError.at(
            NOWHERE, "unfinished", "The run has not ended, or was killed.", "Nothing is proved."
        )
        publish_failure(arguments, error, only_over_old=True)


class _Commands(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _answered(tuple(args)):
            _withdraw_old_results(args)
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _answered(tuple(ctx.args)):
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


class _Pipe(io.FileIO):
    """Drops what nobody is left to read, as after `| head`, so that the run goes on to its own files and status."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is what Windows says
                raise
            return len(data)


def _forgiving(stream: TextIO | None) -> TextIO:
    if stream is None:  # it was closed before we started
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), "utf-8", "backslashreplace")
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")
    if stream.isatty() or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=stream.line_buffering)


def main() -> None:
    gc.set_threshold(200_000, 50, 100)  # a model is a great many small objects that all stay alive
    atexit.register(gc.freeze)  # nor is there any use in collecting them at the end
    sys.stdout, sys.stderr = _forgiving(sys.stdout), _forgiving(sys.stderr)
    leverframe(prog_name="leverframe")
