"""What varies along a track: its speed, its gradient, and its course in the source's drawing."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

#: x to the right and y upwards, in any one unit.
Point = tuple[float, float]


class Stake(NamedTuple):
    """Where a place along a track is drawn."""

    at_m: float
    point: Point


class Stretch(NamedTuple):
    from_m: float
    to_m: float
    value: float

    def share_m(self, from_m: float, to_m: float) -> float:
        return max(0, min(self.to_m, to_m) - max(self.from_m, from_m))


@dataclass(frozen=True)
class Profile:
    #: In order along the track.
    stakes: Sequence[Stake] = ()
    #: Where several hold, as for two directions or kinds of train, the highest counts.
    speeds_kmh: Sequence[Stretch] = ()
    #: Rising towards the track's end.
    gradients_permille: Sequence[Stretch] = ()

    def between(self, from_m: float, to_m: float) -> Profile:
        """A part of it, measured from `from_m`. If that is the greater, the part is turned round."""
        low_m, high_m = sorted((from_m, to_m))
        sign = 1 if from_m <= to_m else -1

        def cut(stretches: Sequence[Stretch], factor: int) -> list[Stretch]:
            found = []
            for each in stretches:
                if each.share_m(low_m, high_m):
                    ends = [abs(at_m - from_m) for at_m in (max(each.from_m, low_m), min(each.to_m, high_m))]
                    found.append(Stretch(min(ends), max(ends), each.value * factor))
            return found

        inside = [stake for stake in self.stakes if low_m < stake.at_m < high_m]
        ends = [Stake(at_m, point) for at_m in (low_m, high_m) if (point := self.point_at(at_m))]
        stakes = [Stake(abs(at_m - from_m), point) for at_m, point in (*ends[:1], *inside, *ends[1:])]
        return Profile(stakes[::sign], cut(self.speeds_kmh, 1), cut(self.gradients_permille, sign))

    def point_at(self, at_m: float) -> Point | None:
        if here := [stake.point for stake in self.stakes if stake.at_m == at_m]:
            return along(here[0], here[-1], 0.5)
        for one, other in pairwise(self.stakes):
            if one.at_m < at_m < other.at_m:
                return along(one.point, other.point, (at_m - one.at_m) / (other.at_m - one.at_m))
        return min(self.stakes, key=lambda stake: abs(stake.at_m - at_m)).point if self.stakes else None

    def by_speed(self, length_m: float) -> list[tuple[float, float, float | None]]:
        """From end to end, each part that has one speed, or none."""
        changes_m = {round(at_m, 3) for each in self.speeds_kmh for at_m in each[:2]}
        parts: list[tuple[float, float, float | None]] = []
        for from_m, to_m in pairwise([0, *sorted(m for m in changes_m if 1 <= m <= length_m - 1), length_m]):
            middle_m = (from_m + to_m) / 2
            speed = max((s.value for s in self.speeds_kmh if s.from_m <= middle_m <= s.to_m), default=None)
            parts.append((parts.pop()[0] if parts and parts[-1][2] == speed else from_m, to_m, speed))
        return parts

    def mean_gradient(self, length_m: float) -> float | None:
        rise = sum(each.value * each.share_m(0, length_m) for each in self.gradients_permille)
        return round(rise / length_m, 2) or None if length_m else None

    def bends(self) -> tuple[Point, ...]:
        """The stakes between the ends at which the drawing turns."""
        points = list(dict.fromkeys(rounded(stake.point) for stake in self.stakes))
        kept = points[:1]
        for point, following in pairwise(points[1:]):
            if math.dist(kept[-1], point) + math.dist(point, following) > 1.00001 * math.dist(
                kept[-1], following
            ):
                kept.append(point)
        return tuple(kept[1:])


def joined(parts: Iterable[tuple[float, Profile]]) -> Profile:
    """Profiles laid end to end, each with the place at which it starts."""
    stakes: list[Stake] = []
    speeds: list[Stretch] = []
    gradients: list[Stretch] = []
    for start_m, part in parts:
        stakes += [Stake(round(start_m + at_m, 6), point) for at_m, point in part.stakes]
        for whole, stretches in ((speeds, part.speeds_kmh), (gradients, part.gradients_permille)):
            whole += [Stretch(start_m + from_m, start_m + to_m, value) for from_m, to_m, value in stretches]
    return Profile(stakes, speeds, gradients)


def stepped(changes: Iterable[tuple[float, float | None]], end_m: float) -> list[Stretch]:
    """From the places at which a value changes, in the order in which they are passed on the way to `end_m`."""
    return [
        Stretch(min(from_m, to_m), max(from_m, to_m), value)
        for (from_m, value), (to_m, _) in pairwise([*changes, (end_m, None)])
        if value is not None
    ]


def lowest(stretches: Sequence[Stretch]) -> list[Stretch]:
    """Stretches that do not overlap, each with the lowest of the values that hold there."""
    ends_m = sorted({at_m for each in stretches for at_m in each[:2]})
    found = ((ends, [s.value for s in stretches if s.share_m(*ends)]) for ends in pairwise(ends_m))
    return [Stretch(*ends, min(values)) for ends, values in found if values]


def spread(points: Sequence[Point], length_m: float) -> list[Stake]:
    """A line that is drawn for a whole track, with the track's length spread evenly along it."""
    reached = [0.0]
    for one, other in pairwise(points):
        reached.append(reached[-1] + math.dist(one, other))
    if not points or not math.isfinite(reached[-1]):
        return []
    return [Stake(length_m * (at / (reached[-1] or 1)), p) for at, p in zip(reached, points, strict=True)]


def from_degrees(longitude: float, latitude: float) -> Point:
    """In about metres, on Mercator's projection, which keeps shapes."""
    metres = 6_378_137
    return metres * math.radians(longitude), metres * math.asinh(math.tan(math.radians(latitude)))


def along(one: Point, other: Point, share: float) -> Point:
    return one[0] * (1 - share) + other[0] * share, one[1] * (1 - share) + other[1] * share


def rounded(point: Point) -> Point:
    return round(point[0], 2) + 0.0, round(point[1], 2) + 0.0
