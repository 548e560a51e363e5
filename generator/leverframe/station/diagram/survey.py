"""Where the source's own coordinates put each track, in the source's unit and with y downwards."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from leverframe.station.design.layout import Element, End, Port
from leverframe.station.design.names import ElementName
from leverframe.station.diagram.geometry import Box, Line, Point, between, crossing, distance
from leverframe.station.diagram.tracks import Piece, Track, Tracks

#: Coordinates are scaled to make the layout this large, so that their unit does not matter.
_EXTENT = 100_000


class Surveyed(NamedTuple):
    """A track from the centre of one junction to that of the next."""

    line: Line
    #: How far along the line each joint lies.
    places: list[float]
    #: The widest gap between two ports that are linked.
    gap: float


class Survey:
    def __init__(self, tracks: Tracks) -> None:
        self._elements = tracks.layout.elements
        given = [Point(*at) for each in self._elements.values() for at in (*each.drawn.values(), *each.bends)]
        self._box = box = Box.around(given or [Point(0, 0)])
        self._extent = max(box.right - box.left, box.bottom - box.top)
        every = [track for part in tracks.parts for track in part] if 0 < self._extent < math.inf else []
        #: Only the tracks of which both ends are known.
        self.tracks = {track: found for track in every if (found := self._follow(track))}
        self._legs = {
            end: line
            for track, (whole, *_) in self.tracks.items()
            for end, line in zip(track.ends, (whole, whole[::-1]), strict=True)
            if isinstance(end, Port)
        }

    def column(self, element: ElementName) -> float | None:
        """How far along the layout an element lies: to the east, or on a line that runs north, to the north."""
        if not self.tracks or not (points := self._points(self._elements[element].drawn.values())):
            return None
        return points[0].x if self._box.right - self._box.left == self._extent else -points[0].y

    def turn(self, one: Port, other: Port) -> float | None:
        """The sine of the angle by which a junction's other leg leaves to the right of one, a little way out."""
        if one not in self._legs or other not in self._legs:
            return None
        lines = self._legs[one], self._legs[other]
        reach = min(distance(line[0], line[-1]) for line in lines)
        bearings = ([_bearing(line, reach / parts) for line in lines] for parts in (2, 4, 8, 16))
        return max((a.x * b.y - a.y * b.x for a, b in bearings), key=abs)

    def straighter(self, point: ElementName) -> str | None:
        """The leg that goes on in line with the toe, if one plainly does."""
        ports = [Port(point, name) for name in ("toe", "normal", "reverse")]
        if not all(port in self._legs for port in ports):
            return None
        lines = [self._legs[port] for port in ports]
        reach = min(distance(line[0], line[-1]) for line in lines[1:]) / 4
        toe = _bearing(lines[0], min(reach, distance(lines[0][0], lines[0][-1])))
        normal, reverse = (
            abs(toe.x * leg.y - toe.y * leg.x) for leg in (_bearing(line, reach) for line in lines[1:])
        )
        return "normal" if 2 * normal < reverse else "reverse" if 2 * reverse < normal else None

    def _points(self, given: Iterable[tuple[float, float]]) -> list[Point]:
        scale = _EXTENT / self._extent
        return [
            Point(round((x - self._box.left) * scale, 3), round((self._box.bottom - y) * scale, 3))
            for x, y in given
        ]

    def _follow(self, track: Track) -> Surveyed | None:
        lines = [self._line(piece) for piece in track.pieces]
        lines[-1].reverse()
        first, last = (n + (isinstance(track.pieces[n], End) and step) for n, step in ((0, 1), (-1, -1)))
        if not (lines[first] and lines[last]):
            return None
        lines[0], lines[-1] = lines[0] or lines[1][:1], lines[-1] or lines[-2][-1:]
        known = [n for n, line in enumerate(lines) if line]
        gap = max((distance(lines[m][-1], lines[n][0]) for m, n in pairwise(known) if n == m + 1), default=0)
        for m, n in pairwise(known):  # what has no coordinates shares the way between its neighbours
            for k in range(m + 1, n):
                lines[k] = [
                    between(lines[m][-1], lines[n][0], (k - m - step) / (n - m - 1)) for step in (1, 0)
                ]
        points = [point for line in lines for point in line]
        passed = [0, *accumulate(distance(a, b) for a, b in pairwise(points))]
        places = [(passed[n - 1] + passed[n]) / 2 for n in accumulate(map(len, lines[:-1]))]
        return Surveyed([points[0], *(b for a, b in pairwise(points) if a != b)], places, gap)

    def _line(self, piece: Piece | End) -> list[Point]:
        """A plain element in the track's order, or a leg from its junction's centre. Empty if it is not known."""
        if (
            isinstance(piece, End)
            or (element := self._elements[piece.element]).drawn.keys() != element.links.keys()
        ):
            return []
        ports = self._points(element.drawn[port] for port in piece.ports)
        if len(ports) == 1:
            return [self._centre(element, piece.ports[0]), *ports]
        return [ports[0], *self._points(element.bends[:: 1 if piece.ports[0] == "1" else -1]), ports[1]]

    def _centre(self, element: Element, port: str) -> Point:
        at = dict(zip(element.drawn, self._points(element.drawn.values()), strict=True))
        if "toe" in at:  # halfway along the way that is more nearly level
            leg = min(at["normal"], at["reverse"], key=lambda end: abs(end.y - at["toe"].y))
            return between(at["toe"], leg, 0.5)
        if "a1" not in at:
            return between(at["1"], at["2"], 0.5)
        share = crossing(at["a1"], at["a2"], at["b1"], at["b2"])
        if share is None and not element.movable:  # two lines that exclude each other, but are drawn apart
            return between(at[f"{port[0]}1"], at[f"{port[0]}2"], 0.5)
        return between(at["a1"], at["a2"], 0.5 if share is None else share)


def _bearing(line: Line, reach: float) -> Point:
    """The unit step from a line's start to where it first gets so far away."""
    start = line[0]
    for a, b in pairwise(line):
        near, far = distance(start, a), distance(start, b)
        if near < reach <= far:
            at = between(a, b, (reach - near) / (far - near))
            return Point((at.x - start.x) / reach, (at.y - start.y) / reach)
    return Point(0, 0)
