"""The arguments that commands share, and the refusal of an output that would cost a file."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from leverframe.common.findings import InputError, Place

#: The endings of what people write for Leverframe, and no page or export has.
_DESIGN_SUFFIXES = (".yaml", ".yml", ".csv", ".xlsx", ".xls", ".ods")


class _OutputFile(click.Path):
    """Refuses the two names that would make a file which nobody meant: `-` and `folder/`."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str) and (value == "-" or value.endswith(("/", os.sep))):
            self.fail(f"{value!r} is not the name of a file. Name the file to write.", param, ctx)
        return super().convert(value, param, ctx)


PATH = click.Path(path_type=Path, readable=False)
OUTPUT_FILE = _OutputFile(path_type=Path, readable=False)
file_argument = click.argument("file", type=PATH)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


jobs_option = click.option(
    "--jobs", "-j", type=int, default=cores, help="Processes to use.  [default: one to a core]"
)


def output_option(metavar: str, text: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    kind = PATH if metavar == "DIR" else OUTPUT_FILE
    return click.option("-o", "--output", type=kind, required=True, metavar=metavar, help=text)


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
