"""The placed graph as lines and symbols, each knowing the part of the layout that it shows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import accumulate, pairwise

from leverframe.station.design.layout import WAYS, End, Joint, Kind, Lie
from leverframe.station.design.names import ElementName
from leverframe.station.diagram.geometry import ROW_PX, Line, Point, heading, length, part
from leverframe.station.diagram.graph import Edge, Graph, Node, Shape
from leverframe.station.diagram.placing import TURN_PX, lead_px, rooms_px, stub_px
from leverframe.station.diagram.tracks import Piece, Track, Tracks

#: How far from a junction's centre its ways reach, and its legs begin.
_WAY_PX = 19
_FLYOVER_GAP_PX = 13


@dataclass(frozen=True)
class Rail:
    """A stretch of an element. It is part of every passage that uses all of its ports."""

    element: ElementName
    ports: tuple[str, ...]
    line: Line
    lie: Lie | None = None
    #: The element's ports at which the line starts and ends; empty where it goes on.
    tips: tuple[str, str] = ("", "")


class Mark(StrEnum):
    JOINT = "joint"
    BUFFER = "buffer"
    BOUNDARY = "boundary"
    SIGNAL = "signal"
    DERAILER = "derailer"
    ROAD = "road"
    #: Where a folded line goes on in another strip.
    FOLD = "fold"


@dataclass(frozen=True)
class Symbol:
    mark: Mark
    at: Point
    #: The unit step in the direction that it faces.
    facing: Point
    name: str = ""


@dataclass(frozen=True)
class Caption:
    """An element's name, which belongs near `at`, above it (-1) or below it (1)."""

    element: ElementName
    at: Point
    side: int
    #: How far it may slide along its line.
    slide_px: float = 0


@dataclass
class Figure:
    rails: list[Rail] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)

    def joined(self, other: Figure, shift: Point) -> Figure:
        def moved(point: Point) -> Point:
            return Point(point.x + shift.x, point.y + shift.y)

        return Figure(
            self.rails + [replace(rail, line=[*map(moved, rail.line)]) for rail in other.rails],
            self.symbols + [replace(symbol, at=moved(symbol.at)) for symbol in other.symbols],
            self.captions + [replace(caption, at=moved(caption.at)) for caption in other.captions],
        )


def figure_of(tracks: Tracks, graph: Graph) -> Figure:
    figure = Figure()
    inner: dict[tuple[ElementName, str], Line] = {}
    for track, edges in graph.edges.items():
        line, places, gaps = _course(edges)
        for joint, place in zip(track.joints, places, strict=True):
            figure.symbols += _symbols(tracks, joint, *heading(line, place))
        for n, (piece, (start, end)) in enumerate(
            zip(track.pieces, pairwise([0, *places, length(line)]), strict=True)
        ):
            if isinstance(piece, End):
                continue
            _furnish(figure, tracks, track, piece, part(line, start, end), _runs_right(edges, n))
            if len(piece.ports) == 2:
                lie = WAYS[tracks.layout.elements[piece.element].kind][0].lie
                figure.rails += _rails(piece, line, start, end, gaps, (piece.ports[0], piece.ports[1]), lie)
                continue
            way = min(_WAY_PX, (end - start) * 0.8)
            if n == 0:
                inner[piece.element, piece.ports[0]] = part(line, 0, way)
                figure.rails += _rails(piece, line, way, end, gaps, ("", piece.ports[0]))
            else:
                inner[piece.element, piece.ports[0]] = part(line, end - way, end)[::-1]
                figure.rails += _rails(piece, line, start, end - way, gaps, (piece.ports[0], ""))
    for node in graph.nodes:
        if node.element is not None:
            _junction(figure, tracks, node, node.element, inner)
    return figure


def _runs_right(edges: Sequence[Edge], piece: int) -> bool:
    return next(edge for edge in edges if edge.joints and piece <= edge.joints.stop).forward


def _centre(node: Node) -> Point:
    return Point(node.x, node.row * ROW_PX)


def _course(edges: Sequence[Edge]) -> tuple[list[Point], list[float], list[float]]:
    """A track's line, and how far along it lie its joints and the places where it passes under another."""
    line: list[Point] = []
    places, gaps = list[float](), list[float]()
    for edge in edges:
        points, distances = _slant(edge) if edge.slant else _run(edge)
        node = edge.start if edge.forward else edge.end
        if not edge.forward:
            points, distances = points[::-1], [length(points) - d for d in reversed(distances)]
        if node.shape is Shape.TURN:
            x, down = node.x + (TURN_PX if node.left else -TURN_PX), 1 if points[0].y > line[-1].y else -1
            line += [Point(x, line[-1].y + down * ROW_PX), Point(x, points[0].y - down * ROW_PX)]
        passed = length([*line, points[0]])
        if node.shape is Shape.FLYOVER and edge in (node.left[0], node.right[1]):
            gaps.append(passed)
        places += [passed + distance for distance in distances]
        line += points
    return line, places, gaps


def _slant(edge: Edge) -> tuple[list[Point], list[float]]:
    points, joints = [_centre(edge.start), _centre(edge.end)], len(edge.joints)
    shares = [0.5] if joints == 1 else [0.3 + 0.4 * n / (joints - 1) for n in range(joints)]
    return points, [length(points) * share for share in shares]


def _lead(edge: Edge, node: Node, sign: int) -> list[Point]:
    """From a node to the edge's own row."""
    level = Point(node.x + sign * lead_px(edge, node), edge.row * ROW_PX)
    bend = Point(node.x + sign * stub_px(edge, node), node.row * ROW_PX)
    return [*dict.fromkeys([_centre(node), bend, level])] if lead_px(edge, node) else [level]


def _run(edge: Edge) -> tuple[list[Point], list[float]]:
    before, after = _lead(edge, edge.start, 1), _lead(edge, edge.end, -1)[::-1]
    left, right = before[-1], after[0]
    rooms = rooms_px(edge)
    pieces = edge.pieces
    if not edge.joints:
        return before + after, []
    # Spare length goes to the plain elements, so that joints stay near their junctions.
    shares = [
        room * (isinstance(p, Piece) and len(p.ports) == 2) for p, room in zip(pieces, rooms, strict=True)
    ]
    shares = shares if any(shares) else [int(isinstance(piece, Piece)) for piece in pieces]
    spare = (right.x - left.x - sum(rooms)) / sum(shares)
    offsets = accumulate(room + spare * share for room, share in zip(rooms[:-1], shares, strict=False))
    return before + after, [length(before) + round(offset) for offset in offsets]


def _rails(
    piece: Piece,
    line: Line,
    start: float,
    end: float,
    gaps: Sequence[float],
    tips: tuple[str, str],
    lie: Lie | None = None,
) -> Iterator[Rail]:
    cuts = [gap + side * _FLYOVER_GAP_PX for gap in gaps if start < gap < end for side in (-1, 1)]
    limits = [start, *cuts, end]
    for low, high in zip(limits[::2], limits[1::2], strict=True):
        if points := part(line, low, high):
            own_tips = tips[0] * (low == start), tips[1] * (high == end)
            yield Rail(piece.element, piece.ports, points, lie, own_tips)


def _symbols(tracks: Tracks, joint: Joint, at: Point, onward: Point) -> Iterator[Symbol]:
    layout = tracks.layout
    for each, facing in ((joint, onward), (joint.reversed, Point(-onward.x, -onward.y))):
        if isinstance(each.beyond, End):
            yield Symbol(Mark(each.beyond.value), at, facing)
        if signal := layout.signal_at.get(each):
            yield Symbol(Mark.SIGNAL, at, facing, signal.name)
    if End.BUFFER not in joint and layout.section_of(joint.behind) != layout.section_of(joint.beyond):
        yield Symbol(Mark.JOINT, at, onward)


def _furnish(figure: Figure, tracks: Tracks, track: Track, piece: Piece, line: Line, rightward: bool) -> None:
    """Puts names, roads and derailers in the middle of a piece's longest level stretch."""
    a, b = max(pairwise(line), key=lambda ends: (ends[0].y == ends[1].y, abs(ends[0].x - ends[1].x)))
    middle, right = Point((a.x + b.x) / 2, (a.y + b.y) / 2), Point(1, 0)
    roads = tracks.roads_on(piece)
    derailer = tracks.layout.elements[piece.element].kind is Kind.DERAILER and "1" in piece.ports
    marks = [(Mark.ROAD, str(road)) for road in roads] + [(Mark.DERAILER, str(piece.element))] * derailer
    for n, (mark, name) in enumerate(marks):
        x = middle.x + abs(b.x - a.x) / 2 * (n - (len(marks) - 1) / 2) / len(marks)
        figure.symbols.append(Symbol(mark, Point(x, middle.y), right, name))
    if len(piece.ports) == 2 and tracks.caption(piece.element):
        side = 1 if track.flow * (1 if rightward else -1) > 0 or derailer else -1
        figure.captions.append(Caption(piece.element, middle, side, abs(b.x - a.x) / 2 * (a.y == b.y)))


def _junction(
    figure: Figure, tracks: Tracks, node: Node, name: ElementName, inner: dict[tuple[ElementName, str], Line]
) -> None:
    kind = tracks.layout.elements[name].kind
    for way in WAYS[kind]:
        one, other = inner[name, way.one], inner[name, way.other]
        slip = kind in (Kind.SINGLE_SLIP, Kind.DOUBLE_SLIP) and way.lie is Lie.REVERSE
        line = [one[-1], other[-1]] if slip else [*one[::-1], *other[1:]]
        figure.rails.append(Rail(name, (way.one, way.other), line, way.lie))
    if tracks.caption(name):
        lean = sum((edge.row > node.row) - (edge.row < node.row) for edge in node.left + node.right)
        figure.captions.append(Caption(name, _centre(node), 1 if lean < 0 else -1))
