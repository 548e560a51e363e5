"""Checks the options of a proof, as a caller gives them."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from leverframe.common.findings import NOWHERE, InputError
from leverframe.common.wording import listed
from leverframe_proofs.problem import Options, SolverName

if TYPE_CHECKING:
    from concurrent.futures import Executor


def checked_options(
    solver: str = SolverName.GLUCOSE,
    timeout: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    cache: str | os.PathLike[str] | None = None,
    progress: Callable[[str], None] | None = None,
) -> Options:
    if solver not in set(SolverName):
        raise InputError.at(
            NOWHERE, "bad-option", f"There is no solver {solver!r}.", f"Use {listed(SolverName, 'or')}."
        )
    if jobs < 1:
        raise InputError.at(NOWHERE, "bad-option", f"The number of jobs is {jobs}.", "Give 1 or more.")
    if timeout is not None and not timeout >= 0:
        raise InputError.at(NOWHERE, "bad-option", f"The time-out is {timeout}.", "Give a number of seconds.")
    deadline = None if timeout is None else time.time() + min(timeout, 1e9)
    options = Options(SolverName(solver), deadline, jobs, executor, None if cache is None else Path(cache))
    options = replace(options, progress=progress) if progress else options
    if options.cache and not _can_hold_files(options.cache):
        options.progress(f"the cache {options.cache} cannot be written, so this proof will not be remembered")
    return options


def _can_hold_files(folder: Path) -> bool:
    nearest = next((each for each in (folder, *folder.absolute().parents) if os.path.lexists(each)), folder)
    return os.path.isdir(nearest) and os.access(nearest, os.W_OK)
