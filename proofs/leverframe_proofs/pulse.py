"""Says now and then how far a long search has come."""

from __future__ import annotations

import time
from collections.abc import Callable

_EVERY_S = 5


class Pulse:
    """Passes a message on only if some seconds have gone by since the last, so that a short run says nothing."""

    def __init__(self, progress: Callable[[str], None]) -> None:
        self._progress, self._last = progress, time.monotonic()

    def __call__(self, message: str) -> None:
        if time.monotonic() - self._last >= _EVERY_S:
            self._progress(message)
            self._last = time.monotonic()
