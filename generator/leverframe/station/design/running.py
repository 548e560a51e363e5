"""How a train runs and brakes over a stretch of track, by the file's figures. docs/conditions.md has the method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil, inf, sqrt
from typing import NamedTuple

from leverframe.station.design.layout import FOOT, Kind
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Path
from leverframe.station.design.station import Station, Trains

KMH_PER_MS = 3.6
REACTION_S = 2
ON_SIGHT_KMH = 25
#: What is taken of trains where the file does not say.
DEFAULTS = Trains(braking_ms2=0.7, sighting_m=300, acceleration_ms2=0.4)
#: No train does better, so a table that fails even with this is wrong whatever its trains.
BEST_BRAKING_MS2 = 1.5
#: A train keeps to a speed limit until its tail is clear of it.
TRAIN_LENGTH_M = 300

_GRAVITY_MS2 = 9.81
#: Stands for none at all, on a gradient that is steeper than the brakes are strong.
_LEAST_BRAKING_MS2 = 0.001
_STEP_M, _MOST_STEPS = 25, 60


class Stretch(NamedTuple):
    """One element, in the direction of travel. A figure that the file does not give is None."""

    section: SectionName
    length_m: float | None
    speed_ms: float | None
    climb_ms2: float

    @property
    def known(self) -> bool:
        return self.length_m == 0 or (self.length_m is not None and self.speed_ms is not None)


def stretches(station: Station, path: Path, on_sight: bool = False) -> list[Stretch]:
    """A point, diamond or derailer with no length is a spot, whose track is in the elements round it."""
    found = []
    for passage in (passage for transit in path.transits for passage in transit.passages):
        element = station.layout.elements[passage.element]
        speed_kmh = element.speed_kmh or station.trains.line_speed_kmh
        rise = (element.gradient_permille or 0) / 1000 * (1 if passage.enters in FOOT else -1)
        found.append(
            Stretch(
                element.section,
                element.length_m if element.kind is Kind.TRACK else element.length_m or 0,
                speed_kmh and min(speed_kmh, ON_SIGHT_KMH if on_sight else inf) / KMH_PER_MS,
                _GRAVITY_MS2 * rise,
            )
        )
    return found


def length_m(way: Sequence[Stretch]) -> float:
    return sum(stretch.length_m or 0 for stretch in way)


class Stop(NamedTuple):
    """From the highest speed at which a train can come, to a stand at the end of a way."""

    speed_ms: float
    braking_m: float
    braking_s: float
    #: Whether every element that it brakes on has its length and speed.
    exact: bool

    @property
    def distance_m(self) -> float:
        return self.braking_m + self.speed_ms * REACTION_S

    @property
    def time_s(self) -> float:
        return self.braking_s + REACTION_S


class Rest(NamedTuple):
    """Where on a way a train starts from rest."""

    at_m: float
    #: The speed limits that its tail may be under, each with how far before the way it ends.
    behind: Mapping[float, float]
    top_ms: float = inf


@dataclass(frozen=True)
class Train:
    braking_ms2: float
    sighting_m: float
    acceleration_ms2: float
    #: A lenient train gives errors: nobody could call it unlucky. The other gives warnings.
    lenient: bool = False

    @classmethod
    def both(cls, given: Trains) -> tuple[Train, Train]:
        """The lenient one, and the usual one."""
        usual = cls(**{key: getattr(given, key) or value for key, value in vars(DEFAULTS).items() if value})
        return replace(usual, braking_ms2=given.braking_ms2 or BEST_BRAKING_MS2, lenient=True), usual

    def braking_on(self, stretch: Stretch) -> float:
        return max(self.braking_ms2 + stretch.climb_ms2, _LEAST_BRAKING_MS2)

    def stop(self, way: Sequence[Stretch]) -> Stop | None:
        """Follows the braking curve back from the end until it meets the permitted speed.

        Before the start of the way, the track is taken to go on as it begins. None if no speed is known.
        """
        speed_ms = distance_m = time_s = 0.0
        exact, first = True, next((stretch for stretch in way if stretch.speed_ms), None)
        for stretch in [*reversed(way), first._replace(length_m=inf)] if first else ():
            braking, limit_ms = self.braking_on(stretch), stretch.speed_ms or inf
            exact &= stretch.known
            reached_ms = max(
                speed_ms, min(limit_ms, sqrt(speed_ms**2 + 2 * braking * (stretch.length_m or 0)))
            )
            distance_m += (reached_ms**2 - speed_ms**2) / (2 * braking)
            time_s, speed_ms = time_s + (reached_ms - speed_ms) / braking, reached_ms
            if speed_ms >= limit_ms:
                return Stop(speed_ms, distance_m, time_s, exact)
        return None

    def run_s(
        self, way: Sequence[Stretch], from_m: float, to_m: float, *, rest: Rest | None, stops: bool
    ) -> float:
        """The time between two places on a way, whose elements with no length or speed count as none.

        With `rest` the train starts from there and gains speed; else it is at the limit throughout.
        With `stops` it brakes to a stand at `to_m`.
        """
        from_rest = rest is not None
        steps: list[tuple[float, float, float, float]] = []  # start, length, limit and braking
        end_m, under = (
            0.0,
            [(TRAIN_LENGTH_M - back_m, limit) for limit, back_m in rest.behind.items()] if rest else [],
        )
        for stretch in way:
            start_m, end_m = max(end_m, rest.at_m if rest else from_m), end_m + (stretch.length_m or 0)
            if not stretch.speed_ms:
                continue
            span_m, braking = min(end_m, to_m) - start_m, self.braking_on(stretch)
            count = min(ceil(span_m / _STEP_M) + 1, _MOST_STEPS) if span_m > 1e-6 else 0
            for at_m in (start_m + span_m * number / count for number in range(count)):
                limit_ms = min([stretch.speed_ms, *(limit for until_m, limit in under if until_m > at_m)])
                steps.append((at_m, span_m / count, limit_ms, braking))
            if from_rest:
                under = [
                    *(each for each in under if each[0] > end_m),
                    (end_m + TRAIN_LENGTH_M, stretch.speed_ms),
                ]
        if not steps:
            return 0
        limits = [min(limit, rest.top_ms if rest else inf) for _, _, limit, _ in steps]
        speeds = [0 if from_rest else limits[0], *map(min, pairwise(limits)), 0 if stops else limits[-1]]
        for number, (_, step_m, _, _) in enumerate(steps) if from_rest else ():
            speeds[number + 1] = min(
                speeds[number + 1], sqrt(speeds[number] ** 2 + 2 * self.acceleration_ms2 * step_m)
            )
        for number, (_, step_m, _, braking) in reversed(list(enumerate(steps))):
            speeds[number] = min(speeds[number], sqrt(speeds[number + 1] ** 2 + 2 * braking * step_m))
        return sum(
            2 * step_m / (speeds[number] + speeds[number + 1])
            for number, (at_m, step_m, _, _) in enumerate(steps)
            if at_m + step_m > from_m + 1e-6
        )
