"""What the commands share: output, and the turning of errors into exit statuses."""

from __future__ import annotations

import errno
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from typing import Any

import click

from leverframe.cli.meter import Meter
from leverframe.common.findings import Finding, InputError, Place, Severity, ToolError
from leverframe.common.remarks import by_cause, errors_of, lesser_groups
from leverframe.common.results import ExitStatus, Verdict
from leverframe.common.wording import counted, one_line

INTERRUPTED = 130
_MOST_ALIKE = 5
_METER = Meter()


def say(text: object = "") -> None:
    _METER.finish()
    click.echo(one_line(text))


def say_findings(findings: Sequence[Finding]) -> None:
    for line in finding_lines(findings):
        say(line)


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    """Errors come last, where the eye is, and all of them. Of anything else, a few of each code are enough."""
    findings = by_cause(findings)
    for severity, code, alike in reversed(lesser_groups(findings)):
        shown = alike if len(alike) <= _MOST_ALIKE + 1 else alike[:_MOST_ALIKE]
        yield from map(str, shown)
        if left := len(alike) - len(shown):
            yield f"... and {counted(left, f'more {severity}')} [{code}]. --json lists them all."
    yield from map(str, errors_of(findings))


def progress(text: object) -> None:
    """On standard error. An `Advance` is a bar on a terminal, and anything else is a line."""
    _METER.show(text)


def print_json(content: Mapping[str, Any]) -> None:
    _METER.finish()
    click.echo(json.dumps(content, indent=2))


def answering(command: Callable[..., ExitStatus]) -> Callable[..., None]:
    """As `guarded`, for a command that takes `--json`."""
    text = "Print one JSON object on standard output."
    return click.option("--json", "as_json", is_flag=True, help=text)(guarded(command))


def guarded(command: Callable[..., ExitStatus]) -> Callable[..., None]:
    """Exits with the status that the command returns, or with that of its error, and never with a traceback."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            status: int = command(**arguments)
        except click.ClickException:
            raise
        except KeyboardInterrupt as interrupt:
            progress("interrupted")
            status = INTERRUPTED
            if arguments.get("as_json"):
                print_json(failure_json(interrupt))
        except Exception as error:
            if os.environ.get("LEVERFRAME_TRACEBACK"):
                traceback.print_exc()
            status, findings = _explained(error)
            for line in finding_lines(findings):
                progress(line)
            if arguments.get("as_json"):
                with suppress(OSError):  # standard output may be what failed
                    print_json(failure_json(error))
        finally:
            _METER.finish()
        _drop_unwritable_output()
        sys.exit(int(status))

    return run


def _drop_unwritable_output() -> None:
    """Or Python would try it again on exit, and change the status."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def failure_json(error: BaseException) -> dict[str, Any]:
    return {"verdict": Verdict.UNKNOWN.value, "findings": [f.to_json() for f in _explained(error)[1]]}


def _explained(error: BaseException) -> tuple[ExitStatus, tuple[Finding, ...]]:
    if isinstance(error, KeyboardInterrupt):
        return ExitStatus.UNDECIDED, (Finding("interrupted", Severity.ERROR, "The run was interrupted."),)
    if isinstance(error, click.UsageError):
        fix = f"See `{error.ctx.command_path if error.ctx else 'leverframe'} --help`."
        message = " ".join(error.format_message().split())
        return ExitStatus.UNUSABLE, (Finding("bad-option", Severity.ERROR, message, fix),)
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
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        message = f"The output cannot be written: {error.strerror}."
        return ExitStatus.UNUSABLE, (Finding("cannot-write", Severity.ERROR, message, "Free some space."),)
    message = f"Internal error: {type(error).__name__}: {error}."
    fix = "Nothing is proved. Set LEVERFRAME_TRACEBACK=1 for the details to report."
    return ExitStatus.INTERNAL, (Finding("internal-error", Severity.ERROR, message, fix),)
