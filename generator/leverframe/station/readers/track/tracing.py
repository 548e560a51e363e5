"""Finds the track that a route, given only in outline, leads over."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Collection
from itertools import count

from leverframe.station.design.layout import Joint, Lie
from leverframe.station.design.paths import Lies, Network, Transit


def trace(
    network: Network,
    start: Joint,
    arrives: Callable[[Transit], bool],
    lies: Lies,
    sections: Collection[str] = (),
) -> tuple[Transit, ...]:
    """The way to a transit that `arrives` which best fits these lies and sections; none if there is no way."""

    def misfit(transit: Transit) -> tuple[int, ...]:
        return (
            sum(lies.get(point, lie) is not lie for point, lie in transit.lies.items()),
            bool(sections) and transit.section not in sections,
            transit.entry in network.layout.signal_at,
            sum(lie is Lie.REVERSE and point not in lies for point, lie in transit.lies.items()),
        )

    order, seen = count(), set[Joint]()
    queue: list[tuple[tuple[int, ...], int, tuple[Transit, ...]]] = [((0, 0, 0, 0), next(order), ())]
    while queue:
        cost, _, path = heapq.heappop(queue)
        if path and arrives(path[-1]):
            return path
        if (joint := path[-1].exit if path else start) not in seen:
            seen.add(joint)
            for transit in network.onward.get(joint, ()):
                total = tuple(map(sum, zip(cost, misfit(transit), strict=True)))
                heapq.heappush(queue, (total, next(order), (*path, transit)))
    return ()
