"""The public functions. Each takes a file's path, or what `load` made of it."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from leverframe.common.results import BuildResult, CheckResult, ProofResult
from leverframe.kinds import Design, open_workflow, read_design
from leverframe.pipeline.options import checked_options
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.station import Station
from leverframe.station.readers import read_station

if TYPE_CHECKING:
    from concurrent.futures import Executor

FilePath: TypeAlias = str | os.PathLike[str]


def load(path: FilePath) -> Design:
    """Reads a station or a crossing, in any format that Leverframe knows. Raises `InputError`."""
    return read_design(Path(path))


def check(source: Design | FilePath, *, strict: bool = False) -> CheckResult:
    """Checks the table against the layout, without a solver. With `strict`, a warning is a fault too."""
    return open_workflow(source, strict=strict).check()


def derive(source: Station | FilePath) -> Station:
    """The station with a table derived from its layout, in place of any that it has."""
    if isinstance(source, Station):
        return with_derived_table(source)
    return read_station(Path(source), ignore_table=True)


def prove(
    source: Design | FilePath,
    *,
    solver: str = "glucose",
    timeout: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    cache: FilePath | None = None,
    progress: Callable[[str], None] | None = None,
    strict: bool = False,
) -> ProofResult:
    """Checks, and then proves the safety properties or finds counterexamples.

    `timeout` is in seconds; when it passes, the verdict is unknown. The work is shared among `jobs`
    processes, or given to `executor`, which is then taken to have `jobs` workers. `cache` is a folder in
    which to remember the parts of the proof.
    """
    options = checked_options(solver, timeout, jobs, executor, cache, progress)
    return open_workflow(source, strict=strict).result(options)


def build(
    source: Design | FilePath,
    output: FilePath,
    *,
    solver: str = "glucose",
    timeout: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    cache: FilePath | None = None,
    progress: Callable[[str], None] | None = None,
    strict: bool = False,
) -> BuildResult:
    """Proves as `prove` does. Writes a report into `output`, and the logic and models if all holds."""
    from leverframe.pipeline.build import build_into  # slow to import

    options = checked_options(solver, timeout, jobs, executor, cache, progress)
    return build_into(lambda: open_workflow(source, strict=strict), Path(output), options)
