"""How far a train may go: what its driver and its cab signalling can see from where it is."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum
from math import inf

from leverframe.operations.simulation.agenda import Topic
from leverframe.operations.simulation.motion import NEAR_M, SHORT_M, Stretch, braking_ms2
from leverframe.operations.simulation.scenario import Fault
from leverframe.operations.simulation.track import Step
from leverframe.operations.simulation.trackside import RED
from leverframe.operations.simulation.world import Runner, T, World
from leverframe.station.logic.logic import Aspect

#: On sight, a train stops this far from another.
_GAP_M = 5
#: How often it looks again at one that is moving.
_GLANCE_S = 2


class Limit(StrEnum):
    CALL = "a stop"
    SIGNAL = "a signal at red"
    NEIGHBOUR = "the neighbour's consent"
    BUFFER = "the buffer"
    SEPARATION = "clear blocks ahead"
    SIGHT = "what stands ahead of it"
    BREAKDOWN = "its breakdown to end"
    #: Nothing as far as it needs to look.
    HORIZON = "nothing"


class Outlook:
    """Asks the agenda to wake the train when anything that it has seen changes."""

    def __init__(self, train: Runner, world: World[T], head_m: float) -> None:
        self._train, self._head_m, self._world = train, head_m, world
        self._trackside, self._watch = world.trackside, world.agenda.watch
        #: From under the tail, as the points lie.
        self.way = list(train.body)
        self._head = len(self.way) - 1
        #: The calls that the train will have made at the limit, and the step that ends there.
        self.calls, self.step = train.calls, self.way[-1].step
        self.glance_s = inf
        self.limit, self.limit_m = self._authority()
        if clear_blocks := self._world.rules.clear_blocks:
            self._separation(clear_blocks)
        self._sight()
        if self._trackside.has(Fault.BREAKDOWN, train.name):
            self._shorten(Limit.BREAKDOWN, -inf)

    def stop_m(self, speed_ms: float) -> float:
        """The limit; or, if the brakes cannot stop the train by then, where they can."""
        energy, place_m = speed_ms * speed_ms / 2, self._head_m
        for stretch in self._ahead():
            braking = braking_ms2(self._train.stock, stretch.step.climb_ms2)
            if energy <= braking * (stretch.end_m - place_m) or not stretch.step.onward:
                place_m += energy / braking
                break
            energy, place_m = energy - braking * (stretch.end_m - place_m), stretch.end_m
        if place_m > self.way[-1].end_m:  # through the buffer
            self.way.append(Stretch(self.way[-1].end_m, inf, self._world.track.outside))
        return place_m if place_m > self.limit_m + NEAR_M else max(self.limit_m, self._head_m)

    def _ahead(self) -> Iterator[Stretch]:
        """From under the head, for as long as the caller reads."""
        way, number, within = self.way, self._head, 0
        while within <= len(self._world.track.steps):  # or the way circles inside one section
            yield way[number]
            within = 0 if way[number].step.ends_section else within + 1
            number += 1
            if number == len(way):
                if (onward := self._train.after(way[-1])) is None:
                    return
                if len(way[-1].step.onward) > 1 and onward.step.passage:
                    self._watch((Topic.POINT, onward.step.passage.element), self._train.look)
                way.append(onward)

    def _authority(self) -> tuple[Limit, float]:
        train, journey = self._train, self._train.journey
        served = train.has_called
        for _, end_m, step, _, _ in self._ahead():
            self.step = step
            if not step.ends_section:
                continue
            if not served and journey.is_call(step, self.calls):
                if journey.stops_at(self.calls):
                    return Limit.CALL, end_m - SHORT_M
                self.calls += 1
            served = False
            if step.signal is not None:
                self._watch((Topic.SIGNAL, step.signal), train.look)
                if self._trackside.aspects[step.signal] == RED:
                    return Limit.SIGNAL, end_m - SHORT_M
            elif step.gate and not self._world.admits(train, step.gate, claims=step.passage is not None):
                return Limit.NEIGHBOUR, end_m - SHORT_M
            if step.onward and end_m > self._head_m + 2 * train.horizon_m:
                return Limit.HORIZON, end_m - SHORT_M
        return Limit.HORIZON if self.step.passage is None else Limit.BUFFER, self.way[-1].end_m - SHORT_M

    def _separation(self, clear_blocks: int) -> None:
        """Stops so many blocks short of one that shows occupied, unless by a train that is not being followed."""
        trackside, train = self._trackside, self._train
        ends_m: list[float] = []
        for _, end_m, step, _, on_sight in self._ahead():
            if step.section is not None and ends_m and train.name not in trackside.trains[step.section]:
                self._watch((Topic.DETECTION, step.section), train.look)
                if step.section not in trackside.clear:
                    if not on_sight and not self._is_opposed(step):
                        within = len(ends_m) > clear_blocks
                        self._shorten(
                            Limit.SEPARATION, ends_m[-1 - clear_blocks] - SHORT_M if within else -inf
                        )
                    return
            if step.ends_section:
                ends_m.append(end_m)
                if len(ends_m) > clear_blocks and ends_m[-1 - clear_blocks] > self.limit_m:
                    return

    def _is_opposed(self, step: Step) -> bool:
        assert step.section is not None
        back = self._world.track.opposite(step)
        others = [self._world.trains[name] for name in self._trackside.trains[step.section]]
        for other in others:
            self._watch((Topic.TRAIN, other.name), self._train.look)  # it may reverse
        return any(stretch.step is back for other in others for stretch in other.body)

    def _sight(self) -> None:
        trackside, train = self._trackside, self._train
        for start_m, end_m, step, _, on_sight in self.way[self._head :]:
            if step.section is None or start_m > self.limit_m + _GAP_M:
                continue
            here = trackside.trains[step.section]
            if not on_sight and (train.name not in here or len(here) == 1):
                continue
            self._watch((Topic.DETECTION, step.section), train.look)
            if train.name not in here and trackside.has(Fault.OBSTRUCTION, step.section):
                self._shorten(Limit.SIGHT, start_m - SHORT_M)
            for other in (self._world.trains[name] for name in here if name != train.name):
                near_m, far_m = other.extent_on(step)
                if near_m < far_m and start_m + far_m > self._head_m:
                    self._shorten(Limit.SIGHT, min(start_m + near_m, end_m) - _GAP_M)
                    self._watch((Topic.TRAIN, other.name), train.look)
                    if other.is_moving:
                        self.glance_s = self._world.agenda.now_s + _GLANCE_S

    def _shorten(self, limit: Limit, limit_m: float) -> None:
        if limit_m < self.limit_m - NEAR_M:
            self.limit, self.limit_m = limit, limit_m


def allowed_by(aspect: str, caution_ms: float, on_sight_ms: float) -> tuple[float, bool]:
    """The speed beyond a signal, and whether the train runs on sight."""
    if aspect == Aspect.ON_SIGHT:
        return on_sight_ms, True
    return caution_ms if aspect == Aspect.YELLOW else inf, False
