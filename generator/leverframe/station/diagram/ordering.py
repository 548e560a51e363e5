"""Orders the edges from top to bottom, so that tracks cross only where the layout says that they do.

A sweep meets the nodes from left to right. An edge that passes a node lies wholly above or wholly below
the node's edges; these ties settle most choices before the sweep makes them. Where no order will do, one
track passes over another.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from leverframe.station.diagram.graph import Edge, Graph, Leg, Node, Shape, directed
from leverframe.station.diagram.solving import Choices
from leverframe.station.diagram.survey import Survey
from leverframe.station.diagram.tracks import Track, Tracks

#: Bounds the search for a drawing without flyovers, in tracks swept.
_EFFORT = 5_000
_MOST_TRIES = 150


@dataclass(frozen=True)
class Stop:
    """A node, and the edges that pass above and below it, from the top down."""

    node: Node
    above: tuple[Edge, ...]
    below: tuple[Edge, ...]


def ordered(
    tracks: Tracks, survey: Survey, part: Sequence[Track], mirrored: bool = False
) -> tuple[Graph, list[Stop]]:
    """The best of several tries. The same layout always gets the same tries."""
    chance = random.Random(0)
    tries = []
    for n in range(max(1, min(_MOST_TRIES, _EFFORT // len(part)))):
        spread = (0.5, 1, 3)[n % 3] if n else 0
        graph = directed(tracks, survey, part, lambda spread=spread: 1 + spread * chance.random(), mirrored)  # type: ignore[misc]
        stops = list(_Sweep(graph, (40, 12, 4, 0)[n % 4]).stops())
        shapes = [stop.node.shape for stop in stops]
        tries.append((2 * shapes.count(Shape.FLYOVER) + shapes.count(Shape.TURN), n, graph, stops))
        if Shape.FLYOVER not in shapes:
            break
    *_, graph, stops = min(tries)
    return graph, _prolonged(_prolonged(stops, 1)[::-1], -1)[::-1]


class _Sweep:
    def __init__(self, graph: Graph, reach: int) -> None:
        self._graph = graph
        self._number = {edge: n for n, edge in enumerate(graph.all_edges())}
        self._above = Choices()
        self._live: list[Edge] = []
        self._nodes = list(_sequence(graph))
        self._avoid_crossings()
        self._leave_ends_open(reach)

    def stops(self) -> Iterator[Stop]:
        live = self._live
        for node in self._nodes:
            if node.left:
                yield from self._gather(node)
                at = live.index(node.left[0])
                del live[at : at + len(node.left)]
            else:
                at = min(range(len(live) + 1), key=lambda gap: self._objections(node, gap))
            if len(node.right) == 2 and not self._first_is_above(node, at):
                node.right.reverse()
            yield Stop(node, tuple(live[:at]), tuple(live[at:]))
            for edge in node.right:
                for n, other in enumerate(live):
                    self._settle(other, edge, n < at)
            live[at:at] = node.right

    def _pair(self, one: Edge, other: Edge) -> tuple[tuple[int, int], bool]:
        a, b = self._number[one], self._number[other]
        return ((a, b), False) if a < b else ((b, a), True)

    def _settle(self, one: Edge, other: Edge, above: bool) -> bool:
        pair, swapped = self._pair(one, other)
        return self._above.settle(pair, above != swapped) != swapped

    def _tie(self, one: tuple[Edge, Edge], other: tuple[Edge, Edge]) -> bool:
        (a, swapped_a), (b, swapped_b) = self._pair(*one), self._pair(*other)
        return self._above.tie(a, b, swapped_a != swapped_b)

    def _let_pass(self, edge: Edge, node: Node) -> bool:
        first, *others = node.left + node.right
        return sum(self._tie((first, edge), (other, edge)) for other in others) == len(others)

    def _avoid_crossings(self) -> None:
        live: list[Edge] = []
        hinted: list[tuple[Edge, Edge, bool]] = []
        for node in self._nodes:
            live = [edge for edge in live if edge.end is not node]
            for edge in live:
                self._let_pass(edge, node)
            if len(node.left) == len(node.right) == 2:
                node.left.sort(key=lambda edge: edge.ports[1])
                node.right.sort(key=lambda edge: edge.ports[0])
                self._tie((node.left[0], node.left[1]), (node.right[1], node.right[0]))
            live += node.right
            lines = [(edge, edge.line) for edge in live if edge.line is not None]
            hinted += [
                (a, b, y < z) for (a, y), (b, z) in combinations(lines, 2) if y != z and b.start is node
            ]
        for one, other, above in hinted:
            self._settle(one, other, above)
        for upper, lower in self._graph.sides:
            self._settle(upper, lower, True)

    def _leave_ends_open(self, reach: int) -> None:
        """Where there is a choice, no track curls round the end of another within so many nodes."""
        nodes = self._nodes
        ends = [(n, 1 if node.left else -1) for n, node in enumerate(nodes) if node.shape is Shape.END]
        for distance in range(1, reach):
            ends = [
                (n, way)
                for n, way in ends
                if 0 <= n + way * distance < len(nodes)
                and self._let_pass((nodes[n].left + nodes[n].right)[0], nodes[n + way * distance])
            ]

    def _gather(self, node: Node) -> Iterator[Stop]:
        """Brings a node's edges together, over whatever lies between them."""
        live = self._live
        while True:
            node.left.sort(key=live.index)
            top, bottom = live.index(node.left[0]), live.index(node.left[-1])
            if bottom - top < 2:
                return
            at = top if node.left[0].legs[1].value < node.left[-1].legs[1].value else bottom - 1
            flyover = Node(Shape.FLYOVER, left=live[at : at + 2], rank=node.rank)
            flyover.right = [self._split(edge, flyover, edge.end is node) for edge in reversed(flyover.left)]
            self._graph.nodes.append(flyover)
            live[at : at + 2] = flyover.right
            yield Stop(flyover, tuple(live[:at]), tuple(live[at + 2 :]))

    def _split(self, edge: Edge, flyover: Node, branches: bool) -> Edge:
        leg = Leg.BRANCH if branches else Leg.STEM
        rest = Edge(
            edge.track, flyover, edge.end, edge.forward, range(0), ("", edge.ports[1]), (leg, edge.legs[1])
        )
        rest.slant = branches and edge.legs[1] is Leg.BRANCH
        edge.slant = branches and edge.legs[0] is Leg.BRANCH and (edge.track.bare or not edge.joints)
        edge.end.left[edge.end.left.index(edge)] = rest
        edge.end, edge.legs, edge.ports = flyover, (edge.legs[0], leg), (edge.ports[0], "")
        edges = self._graph.edges[edge.track]
        edges.insert(edges.index(edge) + edge.forward, rest)
        self._number[rest] = self._number[edge]
        return rest

    def _objections(self, node: Node, gap: int) -> tuple[int, int, int]:
        """To starting a line in this gap. Other things being equal, it starts on the outside, and below."""
        broken = 0
        for n, other in enumerate(self._live):
            for edge in node.right:
                pair, swapped = self._pair(other, edge)
                broken += self._above.answer(pair) == ((n >= gap) != swapped)
        return broken, min(gap, len(self._live) - gap), -gap

    def _first_is_above(self, node: Node, at: int) -> bool:
        first, second = node.right
        if len(node.left) == 2:
            return first.ports[0][0] != node.left[0].ports[1][0]
        branch_up = at <= len(self._live) - at
        return self._settle(first, second, (first.legs[0] is Leg.BRANCH) == branch_up)


def _sequence(graph: Graph) -> Iterator[Node]:
    """From left to right, but with each end next to its junction, where it is in nothing's way."""
    inner = [node for node in graph.nodes if node.shape is not Shape.END]
    for node in sorted(inner or graph.nodes, key=lambda node: node.rank):
        yield from (edge.start for edge in list(node.left) if inner and edge.start.shape is Shape.END)
        yield node
        yield from (edge.end for edge in list(node.right) if inner and edge.end.shape is Shape.END)


def _prolonged(stops: list[Stop], direction: int) -> list[Stop]:
    """Lets each dead end run on beside its neighbours for its length, or until they close in front of it."""
    result: list[Stop] = []
    live: list[Edge] = []
    waiting: dict[Edge, Node] = {}

    def finish(edges: list[Edge]) -> None:
        for edge in edges:
            at = live.index(edge)
            del live[at]
            result.append(Stop(waiting.pop(edge), tuple(live[:at]), tuple(live[at:])))

    for stop in stops:
        node = stop.node
        ending, starting = (node.left, node.right)[::direction]
        if node.shape is Shape.END and ending:
            waiting[ending[0]] = node
            continue
        if node.shape is not Shape.END:
            finish([edge for edge, end in waiting.items() if (node.rank - end.rank) * direction > 0])
        if ending:
            finish(live[live.index(ending[0]) + 1 : live.index(ending[-1])])
            at = live.index(ending[0])
            del live[at : at + len(ending)]
        else:
            joins = starting[0].end.left if direction > 0 else starting[0].start.right
            if joins[-1] is starting[0]:
                at = live.index(stop.above[-1]) + 1 if stop.above else 0
            else:
                at = live.index(stop.below[0]) if stop.below else len(live)
        result.append(Stop(node, tuple(live[:at]), tuple(live[at:])))
        live[at:at] = starting
    finish(list(waiting))
    return result
