"""Puts each name at the nearest place where it covers no line, no symbol and no other name."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, groupby, pairwise

from leverframe.common.wording import one_line
from leverframe.station.diagram.figure import Caption, Figure, Mark, Symbol
from leverframe.station.diagram.geometry import TEXT_PX, Box, Line, Point, between, distance, text_width
from leverframe.station.diagram.tracks import Tracks

#: What each symbol covers when it faces right. The template draws within these.
_COVERS = {
    Mark.JOINT: Box(-1.5, -5, 1.5, 5),
    Mark.BUFFER: Box(-1, -8, 6, 8),
    Mark.BOUNDARY: Box(0, -3, 26, 3),
    Mark.SIGNAL: Box(-1, -21, 21, 0),
    Mark.DERAILER: Box(-8, -11, 8, 0),
    Mark.ROAD: Box(-8, -16, 8, 16),
    Mark.FOLD: Box(0, -4, 9, 4),
}
_CELL_PX = 48
_RAIL_PX = 2.5
#: How far a name may go for the sake of a leader that strikes through no other.
_LEADER_PX = 90
_OFF_THE_LINE_PX = 5.5


@dataclass(frozen=True)
class Label:
    #: Each line of text, with its kind.
    lines: Sequence[tuple[str, str]]
    box: Box
    #: The name of the element, signal or road.
    owner: str
    #: A thin line to what it names, if it had to stand apart.
    leader: Line = ()


def cover(symbol: Symbol) -> Box:
    box, (x, y), (dx, dy) = _COVERS[symbol.mark], symbol.at, symbol.facing
    corners = [(u, v) for u in (box.left, box.right) for v in (box.top, box.bottom + symbol.reach_px)]
    return Box.around([Point(x + u * dx - v * dy, y + u * dy + v * dx) for u, v in corners])


def labels_of(tracks: Tracks, figure: Figure) -> list[Label]:
    paper = Paper()
    for rail in figure.rails:
        for box in boxes_along(rail.line, _RAIL_PX):
            paper.take(box)
    for symbol in figure.symbols:
        paper.take(cover(symbol))
    labels = []
    for symbol in figure.symbols:
        if symbol.name and symbol.mark is not Mark.DERAILER:
            lines = [(symbol.mark.value, one_line(symbol.name))]
            labels.append(
                paper.write(lines, symbol.name, symbol.at, _beside(symbol, text_width(lines[0][1])))
            )
    for caption in sorted(figure.captions, key=lambda caption: caption.slide_px):
        for is_platform, group in groupby(
            tracks.caption(caption.element), lambda line: line[0] == "platform"
        ):
            lines, own = list(group), replace(caption, side=-caption.side) if is_platform else caption
            places = _along(own, max(text_width(text) for _, text in lines), len(lines) * TEXT_PX)
            labels.append(paper.write(lines, caption.element, caption.at, places))
    return labels


def _beside(symbol: Symbol, width: int) -> Iterator[Point]:
    (x, y), ahead, half = symbol.at, symbol.facing.x, width / 2
    if symbol.mark is Mark.FOLD:
        yield Point(x + ahead * (half + 12), y)
    elif symbol.mark is Mark.ROAD:
        yield from (Point(x + side * (half + 11), y + dy) for dy in (12, -12) for side in (1, -1))
    elif symbol.mark is Mark.BOUNDARY:
        yield Point(x + ahead * (half + 31), y)
    elif not symbol.facing.y:
        yield Point(x - ahead * (half + 4), y - ahead * 14)
        yield Point(x + ahead * (half + 24), y - ahead * 14)
        yield Point(x + ahead * 10, y - ahead * 28)
    else:
        box = cover(symbol)
        sides = Point(box.left - half - 3, box.top + 6), Point(box.right + half + 3, box.top + 6)
        yield from (Point(side.x, side.y + down) for down in (0, 8, 16) for side in sides)


def _along(caption: Caption, width: int, height: int) -> Iterator[Point]:
    (x, y), off = caption.at, _OFF_THE_LINE_PX + height / 2
    own = max(int(caption.slide_px - width / 2), 0)
    for reach in (own, own + width // 2 + 18):
        for side in (caption.side, -caption.side):
            for shift in range(0, reach + 1, 3):
                yield from (Point(x + sign * shift, y + side * off) for sign in (1, -1))
    for shift in range(8, 32, 4):
        yield from (Point(x + sign * (shift + width / 2), y) for sign in (1, -1))


def boxes_along(line: Line, margin: float) -> Iterator[Box]:
    for a, b in pairwise(line):
        steps = 1 if a.x == b.x or a.y == b.y else math.ceil(distance(a, b) / 4) or 1
        for ends in pairwise(between(a, b, n / steps) for n in range(steps + 1)):
            yield Box.around(ends, margin)


class Paper:
    def __init__(self) -> None:
        self._taken: dict[tuple[int, int], list[Box]] = defaultdict(list)
        self._written: set[Box] = set()

    def take(self, box: Box) -> None:
        for cell in _cells(box):
            self._taken[cell].append(box)

    def write(
        self, lines: Sequence[tuple[str, str]], owner: str, at: Point, places: Iterator[Point]
    ) -> Label:
        half_width, half_height = max(text_width(text) for _, text in lines) / 2, len(lines) * TEXT_PX / 2

        def free(centres: Iterable[Point]) -> Iterator[Box]:
            for x, y in centres:
                box = Box(x - half_width, y - half_height, x + half_width, y + half_height)
                if not any(self.meeting(box._replace(left=box.left - 2, right=box.right + 2))):
                    yield box

        def apart(radii: Iterable[int]) -> Iterator[Label]:
            for box in free(centre for radius in radii for centre in _ring(at, radius)):
                nearest = Point(min(max(at.x, box.left), box.right), min(max(at.y, box.top), box.bottom))
                yield Label(lines, box, owner, (at, nearest))

        beside = (Label(lines, box, owner) for box in free(places))
        clear = (label for label in apart(range(18, _LEADER_PX, 6)) if not self._strikes_a_name(label.leader))
        label = next(chain(beside, clear, apart(count(18, 6))))
        self._written.add(label.box)
        for box in (label.box, *boxes_along(label.leader, 0.1)):
            self.take(box)
        return label

    def meeting(self, box: Box) -> Iterator[Box]:
        return (other for cell in _cells(box) for other in self._taken[cell] if box.meets(other))

    def _strikes_a_name(self, line: Line) -> bool:
        return any(other in self._written for box in boxes_along(line, 0.1) for other in self.meeting(box))


def _ring(at: Point, radius: int) -> Iterator[Point]:
    for across in range(0, radius + 1, 6):
        for dx, dy in ((1, -1), (-1, -1), (1, 1), (-1, 1)):
            yield Point(at.x + dx * across * 2, at.y + dy * (radius - across))


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    left, top, right, bottom = (math.floor(side / _CELL_PX) for side in box)
    return ((x, y) for x in range(left, right + 1) for y in range(top, bottom + 1))
