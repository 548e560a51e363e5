"""The simulation's clock: what is to happen at a time, and what is to happen when something changes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from enum import IntEnum
from heapq import heappop, heappush
from itertools import count

Task = Callable[[], None]


class Topic(IntEnum):
    """With a name, something that can be watched."""

    SIGNAL = 1
    DETECTION = 2
    LOCK = 3
    POINT = 4
    TRAIN = 5
    LINK = 6


class Agenda:
    """Tasks of one moment run in the order in which they were given, so that a run can be repeated."""

    def __init__(self, start_s: float) -> None:
        self.now_s = start_s
        #: To run before time moves on.
        self.woken: dict[Task, None] = {}
        self._timed: list[tuple[float, int, Task]] = []
        self._order = count()
        self._watchers: dict[Hashable, dict[Task, None]] = {}

    def at(self, time_s: float, task: Task) -> None:
        heappush(self._timed, (max(time_s, self.now_s), next(self._order), task))

    def next_until(self, end_s: float) -> Task | None:
        """Moves the clock on to the next task, if that is not after the end."""
        if not self._timed or self._timed[0][0] > end_s:
            return None
        self.now_s, _, task = heappop(self._timed)
        return task

    @property
    def idle(self) -> bool:
        return not self._timed

    def watch(self, subject: Hashable, task: Task) -> None:
        """Wakes the task once, at the subject's next change."""
        if subject in self._watchers:
            self._watchers[subject][task] = None
        else:
            self._watchers[subject] = {task: None}

    def ignore(self, subject: Hashable, task: Task) -> None:
        if subject in self._watchers:
            self._watchers[subject].pop(task, None)

    def changed(self, subject: Hashable) -> None:
        if subject in self._watchers:
            self.woken.update(self._watchers.pop(subject))
