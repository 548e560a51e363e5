"""Two small solvers: numbers that must keep their distance, and choices that must agree or differ."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import count


@dataclass(eq=False)
class _Arc:
    low: Hashable
    high: Hashable
    gap: int
    pull: int = 0
    flow: int = 0


class Spacing:
    """Whole numbers that keep their gaps, with the least sum of pull times distance.

    This linear programme is the dual of a minimum-cost flow, which is found by successive shortest paths.
    """

    def __init__(self) -> None:
        self._arcs: dict[tuple[Hashable, Hashable], _Arc] = {}

    def keep(self, low: Hashable, high: Hashable, gap: int, pull: int = 0) -> None:
        """`high` is at least `gap` above `low`. These demands must form no cycle."""
        arc = self._arcs.setdefault((low, high), _Arc(low, high, gap))
        arc.gap, arc.pull = max(arc.gap, gap), arc.pull + pull

    def attract(self, one: Hashable, other: Hashable, pull: int) -> None:
        """Draws two together, whichever is higher."""
        for end in (one, other):
            self.keep((one, other), end, 0, pull)

    def solve(self) -> dict[Hashable, int]:
        arcs: dict[Hashable, list[_Arc]] = defaultdict(list)
        sorter: TopologicalSorter[Hashable] = TopologicalSorter()
        for arc in self._arcs.values():
            arcs[arc.low].append(arc)
            arcs[arc.high].append(arc)
            sorter.add(arc.high, arc.low)
        value: dict[Hashable, int] = {}
        for key in sorter.static_order():
            value[key] = max((value[a.low] + a.gap for a in arcs[key] if a.high == key), default=0)
        supply = dict.fromkeys(value, 0)
        for arc in self._arcs.values():
            if value[arc.high] - value[arc.low] == arc.gap:
                arc.flow = arc.pull
            else:
                supply[arc.low] += arc.pull
                supply[arc.high] -= arc.pull
        for key in value:
            while supply[key] > 0:
                _augment(key, arcs, value, supply)
        return value


def _augment(
    source: Hashable,
    arcs: dict[Hashable, list[_Arc]],
    value: dict[Hashable, int],
    supply: dict[Hashable, int],
) -> None:
    turn = count()
    queue: list[tuple[int, int, Hashable, _Arc | None]] = [(0, next(turn), source, None)]
    reached: dict[Hashable, tuple[int, _Arc | None]] = {}
    while True:
        far, _, key, by = heapq.heappop(queue)
        if key in reached:
            continue
        reached[key] = far, by
        if supply[key] < 0:
            break
        for arc in arcs[key]:
            if arc.high not in reached:
                heapq.heappush(
                    queue, (far + value[arc.high] - value[key] - arc.gap, next(turn), arc.high, arc)
                )
            elif arc.flow and arc.low not in reached:
                heapq.heappush(queue, (far, next(turn), arc.low, arc))
    for each, (near, _) in reached.items():
        value[each] += far - near
    sink, path = key, []
    while by := reached[key][1]:
        path.append((by, 1 if by.high == key else -1))
        key = by.low if by.high == key else by.high
    amount = min(supply[source], -supply[sink], *(arc.flow for arc, sign in path if sign < 0))
    for arc, sign in path:
        arc.flow += sign * amount
    supply[source] -= amount
    supply[sink] += amount


class Choices:
    """Yes-or-no choices, tied to each other. A tie that contradicts earlier ones is dropped."""

    def __init__(self) -> None:
        self._leader: dict[Hashable, tuple[Hashable, bool]] = {}

    def tie(self, one: Hashable, other: Hashable, differ: bool) -> bool:
        """Returns whether the tie holds."""
        (a, odd_a), (b, odd_b) = self._find(one), self._find(other)
        if a != b:
            self._leader[a] = b, odd_a ^ odd_b ^ differ
        return a != b or odd_a ^ odd_b == differ

    def settle(self, key: Hashable, answer: bool) -> bool:
        """Gives a choice this answer unless it has one, and returns the answer that it has."""
        self.tie(key, None, answer)
        return bool(self.answer(key))

    def answer(self, key: Hashable) -> bool | None:
        (a, odd_a), (b, odd_b) = self._find(key), self._find(None)
        return odd_a ^ odd_b if a == b else None

    def _find(self, key: Hashable) -> tuple[Hashable, bool]:
        path = []
        while key in self._leader:
            path.append(key)
            key = self._leader[key][0]
        odd = False
        for each in reversed(path):
            odd ^= self._leader[each][1]
            self._leader[each] = key, odd
        return key, odd
