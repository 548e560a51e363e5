"""One distance along the line for every element, for the time-distance plot."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from leverframe.operations.simulation.track import Step, Track
from leverframe.station.design.layout import FOOT, Lie, Port
from leverframe.station.design.names import ElementName


class Chainage:
    """Measured along one train's way. The other tracks are laid beside it, straight ways first."""

    def __init__(self, track: Track, way: Iterable[Step]) -> None:
        #: Where each element's foot is, and whether the distance rises (1) or falls (-1) from there.
        self._feet: dict[ElementName, tuple[float, int]] = {}
        self._track = track
        self._queue: deque[tuple[Step, float, int]] = deque()
        place_m, last = 0.0, None
        for step in way:
            if last is not None and step not in last.onward:  # the train reversed
                break
            if self._lay(step, place_m, 1):
                place_m += step.length_m
            last = step
        self._spread()
        for step in track.steps.values():  # a part that is not joined to the rest
            self._lay(step, 0, 1)
            self._spread()

    def of(self, step: Step) -> tuple[float, int]:
        """Where a step starts, and its direction."""
        assert step.passage is not None
        foot_m, sign = self._feet[step.passage.element]
        return (foot_m, sign) if step.passage.enters in FOOT else (foot_m + sign * step.length_m, -sign)

    def _spread(self) -> None:
        while self._queue:
            self._lay(*self._queue.popleft())

    def _lay(self, step: Step, start_m: float, sign: int) -> bool:
        if step.passage is None or step.passage.element in self._feet:
            return False
        from_foot = step.passage.enters in FOOT
        self._feet[step.passage.element] = (
            (start_m, sign) if from_foot else (start_m + sign * step.length_m, -sign)
        )
        element = self._track.layout.elements[step.passage.element]
        for port in element.links:
            for passage in self._track.network.passages(Port(element.name, port)):
                own = self._track.steps[passage]
                own_m, direction = self.of(own)
                add = self._queue.append if passage.lie is Lie.REVERSE else self._queue.appendleft
                for onward in own.onward[:1]:
                    add((onward, own_m + direction * own.length_m, direction))
        return True
