"""What the commands share: options, output, and the turning of errors into exit statuses."""

from __future__ import annotations

import json
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any

import click

from leverframe.findings import Finding, InputError, Place, Severity, ToolError
from leverframe.results import ExitStatus, Verdict
from leverframe.wording import one_line

_INTERRUPTED = 130

PATH = click.Path(path_type=Path, readable=False)
file_argument = click.argument("file", type=PATH)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object on standard output."
)


def output_option(metavar: str, text: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option("-o", "--output", type=PATH, required=True, metavar=metavar, help=text)


def say(text: object = "") -> None:
    click.echo(one_line(text))


def progress(text: object) -> None:
    click.echo(one_line(text), err=True)


def print_json(content: Mapping[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2))


def refuse_overwriting(output: Path, inputs: Iterable[Path]) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError.at(
            Place(str(output)),
            "output-is-input",
            "The output would replace an input.",
            "Choose another name.",
        )


def guarded(command: Callable[..., ExitStatus]) -> Callable[..., None]:
    """Exits with the status that the command returns, or with that of its error, and never with a traceback."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            status: int = command(**arguments)
        except (click.ClickException, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            progress("interrupted")
            status = _INTERRUPTED
        except Exception as error:
            if os.environ.get("LEVERFRAME_TRACEBACK"):
                traceback.print_exc()
            status, findings = _explained(error)
            for finding in findings:
                progress(finding)
            if arguments.get("as_json"):
                print_json({"verdict": Verdict.UNKNOWN.value, "findings": [f.to_json() for f in findings]})
        sys.exit(int(status))

    return run


def _explained(error: Exception) -> tuple[ExitStatus, tuple[Finding, ...]]:
    if isinstance(error, InputError):
        return ExitStatus.UNUSABLE, error.findings
    if isinstance(error, ToolError):
        return ExitStatus.INTERNAL, (Finding("tool-failed", Severity.ERROR, str(error)),)
    if isinstance(error, OSError) and error.filename:
        fix = "Check the path and its permissions."
        finding = Finding(
            "file-unusable", Severity.ERROR, f"{error.strerror}.", fix, Place(str(error.filename))
        )
        return ExitStatus.UNUSABLE, (finding,)
    message = f"Internal error: {type(error).__name__}: {error}."
    fix = "Nothing is proved. Set LEVERFRAME_TRACEBACK=1 for the details to report."
    return ExitStatus.INTERNAL, (Finding("internal-error", Severity.ERROR, message, fix),)
