"""Progress on standard error: a bar on a terminal, and plain lines anywhere else.

It is drawn only when there is news, with no thread of its own, since a thread would stop workers being forked.
"""

from __future__ import annotations

import os
import sys

import click

from leverframe.common.progress import Advance
from leverframe.common.wording import one_line

_BAR_WIDTH = 20
#: A log gets this many lines, at most, from one long job.
_LOG_STEPS = 10


class Meter:
    def __init__(self) -> None:
        self._bar = ""
        self._logged: tuple[str, int] | None = None

    def show(self, message: object) -> None:
        if not isinstance(message, Advance):
            bar = self._bar
            self._draw("")
            click.echo(one_line(message), err=True)
            self._draw(bar)
        elif sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
            filled = _BAR_WIDTH * message.done // message.total
            self._draw(
                f"[{'#' * filled:-<{_BAR_WIDTH}}] {message.done / message.total:4.0%} {one_line(message)}"
            )
        elif (step := (str(message), _LOG_STEPS * message.done // message.total)) != self._logged:
            self._logged = step
            click.echo(f"{one_line(message)} ({message.done / message.total:.0%})", err=True)

    def finish(self) -> None:
        self._draw("")
        self._logged = None

    def _draw(self, bar: str) -> None:
        if bar or self._bar:
            # A line that wraps could not be drawn over.
            bar = bar[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            click.echo(f"\r{' ' * len(self._bar)}\r{bar}", err=True, nl=False)
            self._bar = bar
