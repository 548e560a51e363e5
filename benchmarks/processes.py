"""Runs a command, and measures it together with every process that it starts. Linux only."""

import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_SAMPLE_EVERY_S = 0.1


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    #: The peak of the sum over all processes.
    megabytes: float
    #: None after a time-out.
    output: str | None


def _megabytes(pid):
    """Proportional set size, so that pages shared with forked workers count once."""
    with suppress(OSError, StopIteration):
        own = next(
            line for line in Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines() if line[:4] == "Pss:"
        )
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return int(own.split()[1]) / 1024 + sum(map(_megabytes, children))
    return 0


def run(command, limit, cwd=None, env=None):
    samples, ended = [0.0], threading.Event()

    def watch():
        while not ended.wait(_SAMPLE_EVERY_S):
            samples.append(_megabytes(process.pid))
            if time.perf_counter() - start > limit:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, cwd=cwd, env=env, start_new_session=True
        )
        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            _, process.returncode, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        finally:
            ended.set()
            watcher.join()
            if process.returncode is None:  # Ctrl-C does not reach another session
                os.killpg(process.pid, signal.SIGKILL)
        output.seek(0)
        text = output.read() if seconds <= limit else None
        return Run(min(seconds, limit), usage.ru_utime + usage.ru_stime, max(samples), text)


def median(runs):
    """Of each figure by itself, with the output of the first run."""
    *figures, outputs = zip(*runs, strict=True)
    return Run(*map(statistics.median, figures), outputs[0])
