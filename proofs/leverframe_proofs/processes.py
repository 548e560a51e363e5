"""A pool of worker processes that never outlives its use, or its parent."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from concurrent.futures import Executor


@contextmanager
def own_processes(count: int) -> Iterator[Executor]:
    """A pool whose workers are gone when the block ends, however it ends."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    forkable = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if forkable else "spawn")
    with ProcessPoolExecutor(count, context, _follow_parent) as pool:
        try:
            yield pool
        except BaseException:
            for worker in list(pool._processes.values()):  # there is no public way before Python 3.14
                worker.kill()
            raise


def _follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends this worker if the parent is killed."""
    import multiprocessing

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
