"""What the commands share: options, output, and the turning of errors into exit statuses."""

from __future__ import annotations

import errno
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any

import click

from leverframe.cli.meter import Meter
from leverframe.findings import Finding, InputError, Place, Severity, ToolError
from leverframe.report.remarks import errors_of, lesser_groups
from leverframe.results import ExitStatus, Verdict
from leverframe.wording import counted, one_line

_INTERRUPTED = 130
_MOST_ALIKE = 5
_METER = Meter()

#: The endings of what people write for Leverframe, and no page or export has.
_DESIGN_SUFFIXES = (".yaml", ".yml", ".csv", ".xlsx")


class _OutputFile(click.Path):
    """Refuses the two names that would make a file which nobody meant: `-` and `folder/`."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str) and (value == "-" or value.endswith(("/", os.sep))):
            self.fail(f"{value!r} is not the name of a file. Name the file to write.", param, ctx)
        return super().convert(value, param, ctx)


PATH = click.Path(path_type=Path, readable=False)
OUTPUT_FILE = _OutputFile(path_type=Path, readable=False)
file_argument = click.argument("file", type=PATH)
json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print one JSON object on standard output."
)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


jobs_option = click.option(
    "--jobs", "-j", type=int, default=cores, help="Processes to use.  [default: one to a core]"
)


def output_option(metavar: str, text: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    kind = PATH if metavar == "DIR" else OUTPUT_FILE
    return click.option("-o", "--output", type=kind, required=True, metavar=metavar, help=text)


def say(text: object = "") -> None:
    _METER.finish()
    click.echo(one_line(text))


def say_findings(findings: Sequence[Finding]) -> None:
    for line in finding_lines(findings):
        say(line)


def finding_lines(findings: Sequence[Finding]) -> Iterator[str]:
    """Errors come last, where the eye is, and all of them. Of anything else, a few of each code are enough."""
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


def refuse_overwriting(
    output: Path,
    inputs: Iterable[Path],
    message: str = "The output would replace an input.",
    fix: str = "Choose another name.",
) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError.at(Place(str(output)), "output-is-input", message, fix)


def refuse_replacing_a_design(output: Path) -> None:
    """For a page or an export. A slip such as `--html scenario.yaml` must not cost the scenario."""
    if output.suffix.casefold() in _DESIGN_SUFFIXES and output.is_file() and output.stat().st_size:
        message = f"The output would replace this {output.suffix} file with another kind of file."
        raise InputError.at(Place(str(output)), "output-in-the-way", message, "Choose another name.")


def guarded(command: Callable[..., ExitStatus]) -> Callable[..., None]:
    """Exits with the status that the command returns, or with that of its error, and never with a traceback."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            status: int = command(**arguments)
        except (click.ClickException, BrokenPipeError):
            raise
        except KeyboardInterrupt as interrupt:
            progress("interrupted")
            status = _INTERRUPTED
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
