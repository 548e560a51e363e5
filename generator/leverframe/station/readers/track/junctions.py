"""Points, diamonds and slips, from the ways that a source allows between the ends of tracks."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TypeVar

from leverframe.station.design.layout import Kind
from leverframe.station.readers.track.plan import Node, Pin, TrackPlan

T = TypeVar("T", str, tuple[str, int])


def fan(plan: TrackPlan, toe: Pin, legs: Sequence[Pin], like: Node) -> list[Node]:
    """A point for each leg but the first, which is reached with all of them normal. A three-way switch is two."""
    points = [replace(like) for _ in legs[1:]]
    for point, leg in zip(points, legs[1:], strict=True):
        plan.join(toe, Pin(point, "toe"))
        plan.join(leg, Pin(point, "reverse"))
        toe = Pin(point, "normal")
    plan.join(toe, legs[0])
    return points


def four_ways(
    ways: Sequence[frozenset[T]], straight: Collection[frozenset[T]]
) -> tuple[Kind, tuple[T, ...]] | None:
    """The diamond or slip that has just these ways, and its ends in the order a1, a2, b1, b2."""
    kind = {2: Kind.DIAMOND, 3: Kind.SINGLE_SLIP, 4: Kind.DOUBLE_SLIP}.get(len(ways))
    for a, b in combinations(sorted(ways, key=lambda way: way not in straight), 2) if kind else ():
        for a1, a2 in (sorted(a), sorted(a, reverse=True)):
            for b1, b2 in (sorted(b), sorted(b, reverse=True)):
                needed = [a, b, frozenset((a1, b2)), frozenset((b1, a2))][: len(ways)]
                if kind and a.isdisjoint(b) and set(needed) == set(ways):
                    return kind, (a1, a2, b1, b2)
    return None
