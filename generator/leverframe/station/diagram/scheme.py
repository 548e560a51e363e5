"""Draws tracks as a scheme plan does, from their topology: level lines on a grid, and slants between them."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Sequence
from itertools import accumulate, chain

from leverframe.station.diagram.figure import Course
from leverframe.station.diagram.geometry import ROW_PX, Point, length
from leverframe.station.diagram.graph import Edge, Node, Shape
from leverframe.station.diagram.ordering import ordered
from leverframe.station.diagram.placing import TURN_PX, lead_px, place, rooms_px, stub_px
from leverframe.station.diagram.survey import Survey
from leverframe.station.diagram.tracks import Piece, Track, Tracks


def schemed(tracks: Tracks, survey: Survey, parts: Sequence[Sequence[Track]]) -> dict[Track, Course]:
    """The parts are drawn one below another, and the two lines of a double track run opposite ways."""
    laid = [ordered(tracks, survey, part) for part in parts]
    for n in range(1, len(parts)):
        if laid[n - 1][0].flow * laid[n][0].flow > 0:
            laid[n] = ordered(tracks, survey, parts[n], mirrored=True)
    edges = {track: own for graph, _ in laid for track, own in graph.edges.items()}
    for edge in chain.from_iterable(edges.values()):
        edge.roads = [
            (n, road)
            for n, piece in enumerate(edge.pieces if edge.joints else ())
            for road in tracks.roads_on(piece)
            if tracks.layout.level_crossings[road].further
        ]
    place(laid)
    return {track: _course(own) for track, own in edges.items()}


def _centre(node: Node) -> Point:
    return Point(node.x, node.row * ROW_PX)


def _course(edges: Sequence[Edge]) -> Course:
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
    return Course(line, places, gaps)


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
    needed, shared = [0, *accumulate(rooms)], [0, *accumulate(shares)]
    # The spare length on each side of a road stays on that side.
    roads = [(needed[n] + rooms[n] // 2, shared[n] + shares[n] / 2, x) for n, x in edge.road_xs.items()]
    posts = [(0, 0, left.x), *roads, (needed[-1], shared[-1], right.x)]
    places = []
    for need, share in zip(needed[1:-1], shared[1:-1], strict=True):
        n = bisect(posts, need, key=lambda post: post[0])
        (need_0, share_0, x_0), (need_1, share_1, x_1) = posts[n - 1], posts[n]
        spare = (x_1 - x_0 - need_1 + need_0) * (share - share_0) / (share_1 - share_0 or 1)
        places.append(length(before) + round(x_0 - left.x + need - need_0 + spare))
    return before + after, places
