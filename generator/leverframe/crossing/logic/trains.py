"""Trains that move by the laws of motion, for the imitator."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, inf, sqrt

from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import LONGEST_AXLE_GAP_M
from leverframe.crossing.logic.wires import Direction

ROAD_WIDTH_M = 8.0
#: The ordinary trains, for which a crossing is checked and simulated.
SLOW_TRAIN_KMH, SHORTEST_TRAIN_M = 20, 20
_BOGIE_M, _COUPLING_M = 2.5, 3.0


@dataclass(frozen=True)
class Leg:
    """A time of steady acceleration, in which the train does not turn round."""

    start_s: float
    start_m: float
    speed_m_s: float
    acceleration_m_s2: float
    duration_s: float

    @cached_property
    def end_m(self) -> float:
        return (
            self.start_m + (self.speed_m_s + self.acceleration_m_s2 * self.duration_s / 2) * self.duration_s
        )

    def time_at(self, position_m: float) -> float:
        distance = position_m - self.start_m
        speed_there = sqrt(max(self.speed_m_s**2 + 2 * self.acceleration_m_s2 * distance, 0))
        return self.start_s + (2 * abs(distance) / (abs(self.speed_m_s) + speed_there) if distance else 0)


@dataclass(frozen=True)
class Train:
    """Positions are those of the head, in the train's own direction, from the edge of the road that it faces.

    Each method gives the train with one more leg to its journey.
    """

    direction: Direction
    length_m: float
    #: Where, when and how fast the journey so far ends.
    position_m: float
    time_s: float
    speed_m_s: float
    block_m: float
    legs: tuple[Leg, ...] = ()
    track: int = 0
    #: The times during which the rails hide it from every relay.
    hidden: tuple[tuple[float, float], ...] = ()

    @classmethod
    def entering(
        cls, crossing: Crossing, direction: Direction, length_m: float, speed_kmh: float, at_s: float
    ) -> Train:
        block_m = float(crossing.block_m)
        return cls(direction, length_m, -block_m - 1, at_s, speed_kmh / 3.6, block_m)

    @property
    def axles_m(self) -> list[float]:
        """Behind the head: two bogies to each vehicle. A train begins and ends with a wheel."""
        vehicles = ceil(self.length_m / (LONGEST_AXLE_GAP_M + 2 * _BOGIE_M))
        pitch_m = (self.length_m + _COUPLING_M) / vehicles
        ends = (0, _BOGIE_M, pitch_m - _COUPLING_M - _BOGIE_M, pitch_m - _COUPLING_M)
        return [n * pitch_m + offset for n in range(vehicles) for offset in ends]

    def run_to(self, position_m: float) -> Train:
        """At a steady speed. A place that is behind the train is not gone back to."""
        return self._then(0, max((position_m - self.position_m) / self.speed_m_s, 0), self.speed_m_s)

    def change_speed(self, speed_kmh: float, rate_m_s2: float) -> Train:
        """A speed below zero sets back, and must start from rest."""
        change = speed_kmh / 3.6 - self.speed_m_s
        return self._then(rate_m_s2 if change > 0 else -rate_m_s2, abs(change) / rate_m_s2, speed_kmh / 3.6)

    def stop_at(self, position_m: float, rate_m_s2: float) -> Train:
        """Brakes harder than the rate if it must."""
        braking = self.run_to(position_m - self.speed_m_s**2 / (2 * rate_m_s2))
        return braking.change_speed(0, self.speed_m_s**2 / (2 * (position_m - braking.position_m)))

    def wait(self, seconds: float) -> Train:
        return self._then(0, seconds, 0)

    def run_out(self) -> Train:
        beyond_m = ROAD_WIDTH_M + self.block_m + self.length_m + 1
        return self.run_to(beyond_m if self.speed_m_s > 0 else -self.block_m - 1)

    def later(self, seconds: float) -> Train:
        legs = tuple(replace(leg, start_s=leg.start_s + seconds) for leg in self.legs)
        hidden = tuple((start + seconds, end + seconds) for start, end in self.hidden)
        return replace(self, time_s=self.time_s + seconds, legs=legs, hidden=hidden)

    def hidden_for(self, from_s: float, seconds: float) -> Train:
        return replace(self, hidden=(*self.hidden, (from_s, from_s + seconds)))

    def spans(self, from_m: float, to_m: float) -> list[tuple[float, float]]:
        """The times during which the head is between two places, both beyond where it entered."""
        times = []
        for leg in self.legs:
            start, end = leg.start_m, leg.end_m
            times += [leg.time_at(mark) for mark in (from_m, to_m) if (start < mark) != (end < mark)]
        times.sort()
        return list(zip(times[::2], [*times[1::2], inf], strict=False))

    def over(self, from_m: float, to_m: float) -> list[tuple[float, float]]:
        """The times during which any of the train is on a stretch of track."""
        return self.spans(from_m, to_m + self.length_m)

    def _then(self, acceleration_m_s2: float, duration_s: float, speed_m_s: float) -> Train:
        leg = Leg(self.time_s, self.position_m, self.speed_m_s, acceleration_m_s2, duration_s)
        return replace(
            self,
            position_m=leg.end_m,
            time_s=self.time_s + duration_s,
            speed_m_s=speed_m_s,
            legs=(*self.legs, leg),
        )
