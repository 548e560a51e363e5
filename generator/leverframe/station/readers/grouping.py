"""Connected groups: of paired points, of track ends that meet, of track with no cut in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def groups(pairs: Iterable[tuple[T, T]], members: Iterable[T] = ()) -> list[list[T]]:
    """Everything in `members` or in a pair, grouped with all that pairs lead to, in order of appearance."""
    others: dict[T, list[T]] = {member: [] for member in members}
    for one, other in pairs:
        others.setdefault(one, []).append(other)
        others.setdefault(other, []).append(one)
    found = []
    for first in list(others):
        group, waiting = [], [first]
        while waiting:
            if (member := waiting.pop()) in others:
                group.append(member)
                waiting += others.pop(member)
        if group:
            found.append(group)
    return found


def pairing(pairs: Iterable[tuple[T, T, bool]]) -> dict[T, dict[T, bool]]:
    """For each end, all that are paired with it, directly or through a third, and whether they lie opposite."""
    alike = (
        ((one, way), (other, way != opposite)) for one, other, opposite in pairs for way in (False, True)
    )
    return {
        end: {other: its != way for other, its in group if other != end}
        for group in groups(alike)
        for end, way in group
    }
