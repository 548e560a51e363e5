"""Turns every junction to face left or right, so that the tracks become edges that run from left to right.

A track that cannot, as in a ring or a reversing loop, is bent round one or two turns.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import accumulate, pairwise

from leverframe.station.design.layout import End, Kind, Port
from leverframe.station.design.names import CrossingName, ElementName
from leverframe.station.diagram.geometry import ROWS_BETWEEN_LINES, SLANT_PX
from leverframe.station.diagram.solving import Choices, Spacing
from leverframe.station.diagram.survey import Survey
from leverframe.station.diagram.tracks import LEG_PX, Piece, Track, Tracks

_FIRST_SIDE = ("1", "toe", "a1", "b1")


class Shape(Enum):
    JUNCTION = auto()
    END = auto()
    TURN = auto()
    #: One track passes over another.
    FLYOVER = auto()


class Leg(Enum):
    """How a track leaves a junction. The value is how strongly it is held level."""

    STEM = 20
    STRAIGHT = 12
    BRANCH = 2


@dataclass(eq=False)
class Node:
    shape: Shape
    element: ElementName | None = None
    #: From the top down, once the edges are ordered.
    left: list[Edge] = field(default_factory=list)
    right: list[Edge] = field(default_factory=list)
    #: Roughly how far right it belongs.
    rank: int = 0
    row: int = 0
    x: int = 0


@dataclass(eq=False)
class Edge:
    track: Track
    start: Node
    end: Node
    #: Whether the track runs from left to right here.
    forward: bool
    #: The track's joints that lie on this edge.
    joints: range
    #: The port at the start and at the end; empty away from a junction.
    ports: tuple[str, str] = ("", "")
    legs: tuple[Leg, Leg] = (Leg.STRAIGHT, Leg.STRAIGHT)
    #: Drawn as one slant, with no line of its own.
    slant: bool = False
    #: The hinted line.
    line: float | None = None
    row: int = 0
    #: The roads that cross other tracks too, each with the number of its piece, and where they are placed.
    roads: Sequence[tuple[int, CrossingName]] = ()
    road_xs: dict[int, int] = field(default_factory=dict)

    @property
    def pieces(self) -> Sequence[Piece | End]:
        """Before, between and after its joints, from left to right."""
        return self.track.pieces[self.joints.start : self.joints.stop + 1][:: 1 if self.forward else -1]

    @property
    def rooms_px(self) -> list[int]:
        rooms = self.track.rooms_px[self.joints.start : self.joints.stop + 1] if self.joints else (LEG_PX,)
        return list(rooms if self.forward else rooms[::-1])


@dataclass
class Graph:
    nodes: list[Node]
    #: The edges of each track, in its order.
    edges: dict[Track, list[Edge]]
    #: Two legs of a junction, the upper first, as the source's coordinates have them. The surest come first.
    sides: list[tuple[Edge, Edge]] = field(default_factory=list)

    @property
    def flow(self) -> int:
        """Above zero if, on its lines that are signalled one way, most trains run to the right."""
        return sum(e.track.flow * (1 if e.forward else -1) for e in self.all_edges() if e.joints)

    def all_edges(self) -> list[Edge]:
        return [edge for edges in self.edges.values() for edge in edges]


def directed(
    tracks: Tracks, survey: Survey, part: Sequence[Track], vary: Callable[[], float], mirrored: bool
) -> Graph:
    """Long tracks are the first to be bent. `vary` gives factors that try other choices."""
    by_length = sorted(part, key=lambda track: sum(track.rooms_px) * vary())
    graph = _laid(tracks, survey, part, by_length, vary, mirrored)
    if _against_hints(tracks, survey, graph):
        graph = _laid(tracks, survey, part, by_length, vary, not mirrored)
    graph.sides = _sides(survey, graph)
    return graph


def _laid(
    tracks: Tracks,
    survey: Survey,
    part: Sequence[Track],
    by_length: Sequence[Track],
    vary: Callable[[], float],
    mirrored: bool,
) -> Graph:
    faces_right = _facing(tracks, part, by_length, mirrored)
    legs = _legs(tracks, survey, part)
    junctions = {port.element: Node(Shape.JUNCTION, port.element) for port in legs}
    graph = Graph(list(junctions.values()), {track: [] for track in part})

    def node(shape: Shape) -> Node:
        graph.nodes.append(Node(shape))
        return graph.nodes[-1]

    def lay(track: Track, stops: list[Node], forward: bool, shares: Sequence[float] = (1,)) -> None:
        for n, ((a, b), joints) in enumerate(zip(pairwise(stops), _shared(track, shares), strict=True)):
            sides = track.ends[0] if n == 0 else None, track.ends[1] if b is stops[-1] else None
            if not forward:
                a, b, sides = b, a, sides[::-1]
            first, last = (side if isinstance(side, Port) else None for side in sides)
            edge = Edge(track, a, b, forward, joints, line=_line(tracks, track) if joints else None)
            edge.ports = first.name if first else "", last.name if last else ""
            edge.legs = legs[first] if first else Leg.STRAIGHT, legs[last] if last else Leg.STRAIGHT
            edge.slant = track.bare and edge.legs == (Leg.BRANCH, Leg.BRANCH)
            a.right.append(edge)
            b.left.append(edge)
            graph.edges[track].append(edge)
            forward = not forward

    bent = []
    for track in by_length:
        a, b = (junctions[e.element] if isinstance(e, Port) else node(Shape.END) for e in track.ends)
        leaves, arrives = faces_right(track, 0), not faces_right(track, 1)
        if leaves == arrives and not (_reaches(b, a) if leaves else _reaches(a, b)):
            lay(track, [a, b], leaves)
        else:
            bent.append((track, a, b, leaves, arrives))
    _rank(graph, vary)
    for track, a, b, leaves, arrives in bent:
        total, behind = sum(track.rooms_px), (a.rank - b.rank) * (1 if leaves else -1)
        if leaves == arrives:
            out = max(total - behind, 0) / 4 / total
            lay(track, [a, node(Shape.TURN), node(Shape.TURN), b], leaves, (out, 1 - 2 * out, out))
        else:
            out = min(max((total - behind) / 2 / total, 0), 1)
            lay(track, [a, node(Shape.TURN), b], leaves, (out, 1 - out))
    if bent:
        _rank(graph, vary)
    return graph


def _facing(
    tracks: Tracks, part: Sequence[Track], by_length: Iterable[Track], mirrored: bool
) -> Callable[[Track, int], bool]:
    """Tells whether a track leaves the node at one of its ends towards the right."""

    def choice(track: Track, n: int) -> tuple[Hashable, bool]:
        end = track.ends[n]
        if isinstance(end, End):
            return (track, n), False
        apart = tracks.layout.elements[end.element].kind is Kind.DIAMOND
        return (end.element, apart and end.name[0] == "b"), end.name not in _FIRST_SIDE

    turned = Choices()
    for track in by_length:
        (a, right_a), (b, right_b) = choice(track, 0), choice(track, 1)
        turned.tie(a, b, right_a == right_b)
    # The two paths of a diamond do not meet, so it means little which of their ends are called the first.
    for end in (end for track in part for end in track.ends if isinstance(end, Port)):
        turned.tie((end.element, False), (end.element, True), False)
    key, right = choice(part[0], 0)
    turned.settle(key, right == mirrored)

    def faces_right(track: Track, n: int) -> bool:
        key, right = choice(track, n)
        return right != turned.answer(key)

    return faces_right


def _legs(tracks: Tracks, survey: Survey, part: Sequence[Track]) -> dict[Port, Leg]:
    """Of two paths that cross, the branch comes from reverse legs, or else is the shorter. In a scissors both are."""
    far = {
        near: (other, track)
        for track in part
        for near, other in (track.ends, track.ends[::-1])
        if isinstance(near, Port)
    }

    def reverse_legs(element: ElementName, path: str) -> int:
        found = 0
        for side in "12":
            end, track = far[Port(element, path + side)]
            while track.bare and isinstance(end, Port) and end.name[0] in "ab" and end.element != element:
                end, track = far[Port(end.element, end.name[0] + ("2" if end.name[1] == "1" else "1"))]
            found += track.bare and isinstance(end, Port) and end.name == "reverse"
        return found

    def straight_leg(point: ElementName) -> str:
        """Normal, unless the ground says otherwise, or only that leg is a crossover."""
        if surveyed := survey.straighter(point):
            return surveyed
        (end, track), (_, other) = (far[Port(point, leg)] for leg in ("normal", "reverse"))
        crosses = track.bare and isinstance(end, Port) and end.name == "reverse" and end.element != point
        return "reverse" if crosses and not other.bare else "normal"

    legs = {}
    for port in far:
        if port.name in ("normal", "reverse"):
            legs[port] = Leg.STRAIGHT if port.name == straight_leg(port.element) else Leg.BRANCH
        elif port.name in ("toe", "1", "2"):
            legs[port] = Leg.STEM
        else:
            a, b = reverse_legs(port.element, "a"), reverse_legs(port.element, "b")
            rooms = [sum(sum(far[Port(port.element, path + n)][1].rooms_px) for n in "12") for path in "ab"]
            branch = a == b == 2 or port.name[0] == ("a" if (a, rooms[1]) > (b, rooms[0]) else "b")
            legs[port] = Leg.BRANCH if branch else Leg.STEM
    return legs


def _hints(tracks: Tracks, pieces: Iterable[Piece | End]) -> list[tuple[float, float]]:
    elements = [tracks.layout.elements[piece.element] for piece in pieces if isinstance(piece, Piece)]
    return [element.position for element in elements if element.position]


def _against_hints(tracks: Tracks, survey: Survey, graph: Graph) -> bool:
    """Whether the hinted columns fall, on the whole, from left to right."""
    samples, surveyed = [], []
    for edge in graph.all_edges():
        pieces = edge.pieces
        for n, piece in enumerate(pieces):
            x = edge.start.rank + (edge.end.rank - edge.start.rank) * n // max(len(pieces) - 1, 1)
            samples += [(x, column) for column, _ in _hints(tracks, [piece])]
            if isinstance(piece, Piece) and (column := survey.column(piece.element)) is not None:
                surveyed.append((x, column))
    samples = samples or surveyed
    total = sum(x for x, _ in samples)
    return math.fsum((x * len(samples) - total) * column for x, column in samples) < 0


def _sides(survey: Survey, graph: Graph) -> list[tuple[Edge, Edge]]:
    turns = []
    for node in graph.nodes:
        for side, edges in enumerate((node.right, node.left)):
            if node.element is not None and len(edges) == 2:
                one, other = edges
                if turn := survey.turn(
                    Port(node.element, one.ports[side]), Port(node.element, other.ports[side])
                ):
                    turns.append((abs(turn), (one, other) if (turn > 0) != side else (other, one)))
    return [pair for _, pair in sorted(turns, key=lambda each: -each[0])]


def _line(tracks: Tracks, track: Track) -> float | None:
    lines = [line for _, line in _hints(tracks, track.pieces[1:-1]) or _hints(tracks, track.pieces)]
    return (min(lines) + max(lines)) / 2 if lines else None


def _shared(track: Track, shares: Sequence[float]) -> list[range]:
    """Deals a track's joints to its edges, which take these shares of its length."""
    *places, total = accumulate(track.rooms_px)
    limits = [sum(place <= share * total for place in places) for share in accumulate(shares[:-1])]
    return [range(a, b) for a, b in pairwise([0, *limits, len(places)])]


def _reaches(start: Node, goal: Node) -> bool:
    stack, seen = [start], {start}
    while stack and goal not in seen:
        onward = [edge.end for edge in stack.pop().right if edge.end not in seen]
        seen.update(onward)
        stack += onward
    return goal in seen


def _rank(graph: Graph, vary: Callable[[], float]) -> None:
    spacing, crossover = Spacing(), ROWS_BETWEEN_LINES * SLANT_PX
    for edge in graph.all_edges():
        branches = edge.legs.count(Leg.BRANCH)
        length = crossover if edge.slant else sum(edge.rooms_px) + branches * crossover
        stretch = vary() * vary() * vary() if Shape.TURN in (edge.start.shape, edge.end.shape) else 1
        spacing.keep(edge.start, edge.end, round(length * vary() * stretch), 8 if edge.slant else 1)
    ranks = spacing.solve()
    for node in graph.nodes:
        node.rank = ranks.get(node, 0)
