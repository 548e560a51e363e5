"""Worker processes that never outlive their use, or their parent."""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, TypeVar, cast

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")


@contextmanager
def own_processes(count: int, prepare: Callable[[], object] = object) -> Iterator[Executor]:
    """A pool whose workers are gone when the block ends, however it ends. Each first calls `prepare`."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context = multiprocessing.get_context("fork" if _forkable() else "spawn")
    with ProcessPoolExecutor(count, context, _start_worker, (prepare,)) as pool:
        try:
            yield pool
        except BaseException:
            for worker in list(pool._processes.values()):  # there is no public way before Python 3.14
                worker.kill()
            raise


@contextmanager
def alongside(work: Callable[[], T], wanted: bool) -> Iterator[Callable[[], T]]:
    """Starts `work` in a copy of this process, and gives a function that waits for its result.

    Where there can be no copy, or the copy fails, that function does the work itself, and raises its errors.
    """
    if not (wanted and _forkable()):
        yield work
        return
    import multiprocessing

    if multiprocessing.current_process().daemon:
        yield work
        return
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def send() -> None:
        _follow_parent()
        with suppress(Exception):
            sender.send(work())

    def result() -> T:
        try:
            return cast(T, receiver.recv())
        except (EOFError, OSError):
            return work()

    copy = multiprocessing.get_context("fork").Process(target=send)
    with receiver:
        with sender:
            copy.start()
        try:
            yield result
        finally:
            copy.kill()
            copy.join()


def _forkable() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


def _start_worker(prepare: Callable[[], object]) -> None:
    _follow_parent()
    prepare()


def _follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends this worker if the parent is killed."""
    import multiprocessing

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    gc.freeze()  # a collection would copy every page that is shared with the parent
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
