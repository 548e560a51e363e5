"""Connected groups: of paired points, of track ends that meet, of track with no cut in it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeVar

from leverframe.station.design.names import ElementName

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


def paired_ends(
    pairs: Iterable[tuple[ElementName, ElementName]],
) -> dict[ElementName, tuple[ElementName, ...]]:
    """For each end, all the others that are paired with it, directly or through a third."""
    return {name: tuple(sorted(set(group) - {name})) for group in groups(pairs) for name in group}
