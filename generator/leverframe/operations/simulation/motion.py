"""How a train moves: in phases of constant acceleration, as fast as the limits and its brakes allow."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf, sqrt
from typing import NamedTuple

from leverframe.operations.simulation.scenario import TrainClass
from leverframe.operations.simulation.track import Step, Track

#: A train stops this far short of the end of a section.
SHORT_M = 0.5
#: Distances that differ by less are the same.
NEAR_M = 1e-6
#: However steep the line, a train keeps this share of its acceleration and of its braking.
LEAST_EFFORT = 0.1


class Stretch(NamedTuple):
    """A step in a train's way. Distances are read from the train's own odometer, at its head."""

    start_m: float
    end_m: float
    step: Step
    #: What the last signal allows.
    speed_ms: float = inf
    on_sight: bool = False


class Phase(NamedTuple):
    """Lasts until the next one starts. The last phase of a run is standing."""

    time_s: float
    odometer_m: float
    speed_ms: float
    acceleration_ms2: float


def laid_out(steps: Sequence[Step], start_m: float) -> list[Stretch]:
    way = []
    for step in steps:
        way.append(Stretch(start_m, start_m + step.length_m, step))
        start_m += step.length_m
    return way


def turned(
    track: Track, body: Sequence[Stretch], head_m: float, length_m: float
) -> tuple[list[Stretch], float]:
    """The stretches under a train that has reversed, and its new head. The odometer jumps on."""
    end_m = body[-1].end_m
    return laid_out(
        [track.opposite(each.step) for each in reversed(body)], end_m
    ), 2 * end_m - head_m + length_m


def braking_ms2(train: TrainClass, climb_ms2: float) -> float:
    return max(train.braking_ms2 + climb_ms2, train.braking_ms2 * LEAST_EFFORT)


def state_at(phases: Sequence[Phase], time_s: float) -> tuple[float, float]:
    """The odometer and the speed."""
    start_s, odometer_m, speed, acceleration = next(
        (p for p in reversed(phases) if p[0] <= time_s), phases[0]
    )
    elapsed = time_s - start_s
    return odometer_m + (speed + acceleration * elapsed / 2) * elapsed, max(speed + acceleration * elapsed, 0)


def time_at(phases: Sequence[Phase], odometer_m: float) -> float:
    """When the head gets there. Infinite if it stops before."""
    if odometer_m > phases[-1].odometer_m:
        return inf
    for start_s, start_m, speed, acceleration in reversed(phases):
        if start_m < odometer_m:
            metres = odometer_m - start_m
            speeds = speed + sqrt(max(speed * speed + 2 * acceleration * metres, 0))
            return start_s + (2 * metres / speeds if speeds else 0)
    return phases[0].time_s


def run(train: TrainClass, way: Sequence[Stretch], start: Phase, stop_m: float, top_ms: float) -> list[Phase]:
    """The quickest run to a stand at `stop_m`, which the brakes must allow. `way` starts under the tail."""
    pieces = list(_pieces(way, start.odometer_m, stop_m, train.length_m, min(top_ms, train.speed_ms)))
    exits, allowed = [], 0.0
    for metres, limit, climb in reversed(pieces):
        exits.append(allowed := min(allowed, limit))
        allowed = min(limit, sqrt(allowed * allowed + 2 * braking_ms2(train, climb) * metres))
    time_s, odometer_m, speed, _ = start
    phases: list[Phase] = []
    for (metres, limit, climb), exit_ms in zip(pieces, reversed(exits), strict=True):
        power = max(train.acceleration_ms2 - climb, train.acceleration_ms2 * LEAST_EFFORT)
        for length, acceleration in _parts(metres, speed, limit, exit_ms, power, braking_ms2(train, climb)):
            if length > NEAR_M / 10:
                if not phases or phases[-1].acceleration_ms2 != acceleration:
                    phases.append(Phase(time_s, odometer_m, speed, acceleration))
                reached = sqrt(max(speed * speed + 2 * acceleration * length, 0))
                time_s += 2 * length / (speed + reached) if speed + reached else 0
                odometer_m, speed = odometer_m + length, reached
    phases.append(Phase(time_s, max(stop_m, start.odometer_m), 0, 0))
    return phases


def _parts(
    metres: float, speed: float, limit: float, exit_ms: float, power: float, brake: float
) -> tuple[tuple[float, float], ...]:
    """The length and acceleration of each part of one piece."""
    entry, exit_ = speed * speed, exit_ms * exit_ms
    if entry - 2 * brake * metres >= exit_:
        return ((metres, -brake),)
    if entry + 2 * power * metres <= exit_:
        return ((metres, power),)
    peak = min(limit * limit, (2 * power * brake * metres + brake * entry + power * exit_) / (power + brake))
    first = power if peak >= entry else -brake
    changing, slowing = (peak - entry) / (2 * first), (peak - exit_) / (2 * brake)
    return (changing, first), (metres - changing - slowing, 0), (slowing, -brake)


def _pieces(
    way: Sequence[Stretch], head_m: float, stop_m: float, length_m: float, top_ms: float
) -> Iterator[tuple[float, float, float]]:
    """Length, limit and climb. A limit of the line holds until the tail has left it; the climb is the head's."""
    slow: list[tuple[float, float]] = []
    for _, end_m, step, allowed_ms, _ in way:
        if step.speed_ms < top_ms:
            slow.append((end_m + length_m, step.speed_ms))
        end_m = min(end_m, stop_m)
        while head_m < end_m:
            until_m, limit = end_m, min(top_ms, allowed_ms)
            if slow and (slow := [each for each in slow if each[0] > head_m]):
                until_m, limit = min(end_m, slow[0][0]), min(limit, *(speed for _, speed in slow))
            yield until_m - head_m, limit, step.climb_ms2
            head_m = until_m
        if head_m >= stop_m:
            return
