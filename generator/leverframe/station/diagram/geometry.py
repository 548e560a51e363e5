"""Points, boxes and polylines, in pixels, with y downwards."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

#: Lines lie on a grid of rows. A slant covers `SLANT_PX` across for each row that it climbs.
ROW_PX = 14
SLANT_PX = 17
ROWS_BETWEEN_LINES = 4
TEXT_PX = 11


class Point(NamedTuple):
    x: float
    y: float


Line = Sequence[Point]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Line, margin: float = 0) -> Box:
        xs, ys = [p.x for p in points], [p.y for p in points]
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def corners(self) -> Line:
        return Point(self.left, self.top), Point(self.right, self.bottom)

    def meets(self, other: Box) -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def distance(a: Point, b: Point) -> float:
    """Made only of operations that round alike on every machine."""
    return math.sqrt((b.x - a.x) * (b.x - a.x) + (b.y - a.y) * (b.y - a.y))


def length(line: Line) -> float:
    return math.fsum(distance(a, b) for a, b in pairwise(line))


def between(a: Point, b: Point, share: float) -> Point:
    return Point(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share)


def crossing(a: Point, b: Point, c: Point, d: Point) -> float | None:
    """The share of the way from a to b at which the stretch from c to d crosses it, if it does."""
    turn = (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x)
    if not turn:
        return None
    share, other = (
        ((c.x - a.x) * (v.y - u.y) - (c.y - a.y) * (v.x - u.x)) / turn for u, v in ((c, d), (a, b))
    )
    return share if 0 < share < 1 and 0 < other < 1 else None


def part(line: Line, start: float, end: float) -> list[Point]:
    """The stretch between two distances along a line. Empty if it has no length."""
    points: list[Point] = []
    passed = 0.0
    for a, b in pairwise(line):
        span = distance(a, b)
        low, high = max(start - passed, 0), min(end - passed, span)
        if high - low > 1e-6:
            points += [between(a, b, at / span) for at in ((high,) if points else (low, high))]
        passed += span
    return points


def heading(line: Line, at: float) -> tuple[Point, Point]:
    """The point at a distance along a line, and the unit step onward from it."""
    a, b = part(line, at, at + 1)[:2] or part(line, at - 1, at)[-2:]
    span = distance(a, b)
    return (part(line, 0, at) or line[:1])[-1], Point((b.x - a.x) / span, (b.y - a.y) / span)


def text_width(text: str) -> int:
    """A little more than Arial needs."""
    return math.ceil(sum(map(_hundredths_of_an_em, text)) * TEXT_PX / 100)


def _hundredths_of_an_em(character: str) -> int:
    if not character.isascii():
        return 130 if unicodedata.east_asian_width(character) in "WF" else 90
    if character in " !'(),-./:;I[]fijlrt":
        return 39
    if character in "%@MWmw":
        return 98
    return 78 if character.isupper() or character == "&" else 57 if character.isdigit() else 62
