"""The courses of the tracks as rails and symbols, each knowing the part of the layout that it shows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from leverframe.station.design.layout import WAYS, End, Joint, Kind, Lie
from leverframe.station.design.names import ElementName
from leverframe.station.diagram.geometry import (
    Line,
    Point,
    between,
    crossing,
    distance,
    heading,
    length,
    part,
)
from leverframe.station.diagram.tracks import Piece, Track, Tracks

#: How far from a junction's centre its ways reach, and its legs begin.
_WAY_PX = 19
FLYOVER_GAP_PX = 13
#: A dead end with so many signals in one direction is a running line, and no platform or siding.
_BLOCK_SIGNALS = 3


class Course(NamedTuple):
    """A track's line, and how far along it lie its joints and the places where it passes under another."""

    line: Line
    places: Sequence[float]
    gaps: Sequence[float]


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
    #: How far down a road goes on, to the last line that it crosses.
    reach_px: float = 0
    faint: bool = False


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
    #: For `folding`: where the junctions lie across the page, and from where to where each dead end runs.
    junctions: list[float] = field(default_factory=list)
    dead_ends: list[tuple[float, float]] = field(default_factory=list)
    #: The level stretches of track that have a platform beside them.
    platforms: list[Line] = field(default_factory=list)

    def joined(self, other: Figure, shift: Point) -> Figure:
        def moved(point: Point) -> Point:
            return Point(point.x + shift.x, point.y + shift.y)

        return Figure(
            self.rails + [replace(rail, line=[*map(moved, rail.line)]) for rail in other.rails],
            self.symbols + [replace(symbol, at=moved(symbol.at)) for symbol in other.symbols],
            self.captions + [replace(caption, at=moved(caption.at)) for caption in other.captions],
            platforms=self.platforms + [[*map(moved, line)] for line in other.platforms],
        )


def figure_of(tracks: Tracks, courses: Mapping[Track, Course]) -> Figure:
    figure = Figure()
    inner: dict[ElementName, dict[str, Line]] = {}
    for track, (line, places, gaps) in courses.items():
        figure.dead_ends += _dead_ends(tracks, track, line, places)
        for joint, place in zip(track.joints, places, strict=True):
            symbols = symbols_at(tracks, joint, *heading(line, place))
            figure.symbols += [replace(s, faint=True) for s in symbols] if tracks.is_idle(track) else symbols
        for n, (piece, (start, end)) in enumerate(
            zip(track.pieces, pairwise([0, *places, length(line)]), strict=True)
        ):
            if isinstance(piece, End):
                continue
            _furnish(figure, tracks, track, piece, part(line, start, end))
            if len(piece.ports) == 2:
                lie = WAYS[tracks.layout.elements[piece.element].kind][0].lie
                figure.rails += _rails(piece, line, start, end, gaps, (piece.ports[0], piece.ports[1]), lie)
                continue
            way = min(_WAY_PX, (end - start) * 0.8)
            if n == 0:
                inner.setdefault(piece.element, {})[piece.ports[0]] = part(line, 0, way)
                figure.rails += _rails(piece, line, way, end, gaps, ("", piece.ports[0]))
            else:
                inner.setdefault(piece.element, {})[piece.ports[0]] = part(line, end - way, end)[::-1]
                figure.rails += _rails(piece, line, start, end - way, gaps, (piece.ports[0], ""))
    for name, legs in inner.items():
        _junction(figure, tracks, name, legs)
    _join_roads(figure, tracks)
    return figure


def _dead_ends(
    tracks: Tracks, track: Track, line: Line, places: Sequence[float]
) -> Iterator[tuple[float, float]]:
    """The whole of a track that ends at a buffer; of a running line, only what lies beyond its last signal."""
    along = [at for at, joint in zip(places, track.joints, strict=True) if joint in tracks.layout.signal_at]
    against = [
        at
        for at, joint in zip(places, track.joints, strict=True)
        if joint.reversed in tracks.layout.signal_at
    ]
    signals = (
        sorted(along + against) if max(len(along), len(against)) >= _BLOCK_SIGNALS else [length(line), 0]
    )
    for end, tip, last in zip(track.ends, (line[0], line[-1]), (signals[0], signals[-1]), strict=True):
        if end is End.BUFFER:
            yield tip.x, heading(line, last)[0].x


def _rails(
    piece: Piece,
    line: Line,
    start: float,
    end: float,
    gaps: Sequence[float],
    tips: tuple[str, str],
    lie: Lie | None = None,
) -> Iterator[Rail]:
    cuts = [gap + side * FLYOVER_GAP_PX for gap in gaps if start < gap < end for side in (-1, 1)]
    limits = [start, *cuts, end]
    for low, high in zip(limits[::2], limits[1::2], strict=True):
        if points := part(line, low, high):
            own_tips = tips[0] * (low == start), tips[1] * (high == end)
            yield Rail(piece.element, piece.ports, points, lie, own_tips)


def symbols_at(tracks: Tracks, joint: Joint, at: Point, onward: Point) -> Iterator[Symbol]:
    layout = tracks.layout
    for each, facing in ((joint, onward), (joint.reversed, Point(-onward.x, -onward.y))):
        if isinstance(each.beyond, End):
            link = next((link.name for link in layout.links.values() if link.port == each.behind), "")
            yield Symbol(Mark(each.beyond.value), at, facing, link)
        if signal := layout.signal_at.get(each):
            yield Symbol(Mark.SIGNAL, at, facing, signal.name)
    if End.BUFFER not in joint and layout.section_of(joint.behind) != layout.section_of(joint.beyond):
        yield Symbol(Mark.JOINT, at, onward)


def _furnish(figure: Figure, tracks: Tracks, track: Track, piece: Piece, line: Line) -> None:
    """Puts names, platforms, roads and derailers in the middle of a piece's longest level stretch."""
    a, b = max(pairwise(line), key=lambda ends: (ends[0].y == ends[1].y, abs(ends[0].x - ends[1].x)))
    middle, right = heading(sorted((a, b)), distance(a, b) / 2)
    if tracks.layout.elements[piece.element].platform is not None:
        figure.platforms.append([between(a, b, 0.06), between(a, b, 0.94)])
    roads = tracks.roads_on(piece)
    derailer = tracks.layout.elements[piece.element].kind is Kind.DERAILER and "1" in piece.ports
    marks = [(Mark.ROAD, str(road)) for road in roads] + [(Mark.DERAILER, str(piece.element))] * derailer
    for n, (mark, name) in enumerate(marks):
        at = between(min(a, b), max(a, b), 0.5 + (n - (len(marks) - 1) / 2) / len(marks) / 2)
        figure.symbols.append(Symbol(mark, at, right, name))
    if len(piece.ports) == 2 and tracks.caption(piece.element):
        side = 1 if track.flow * (b.x - a.x) > 0 or derailer else -1
        figure.captions.append(Caption(piece.element, middle, side, abs(b.x - a.x) / 2 * (a.y == b.y)))


def _join_roads(figure: Figure, tracks: Tracks) -> None:
    """A road over several tracks is drawn as one, if a line straight down the page crosses those and no other."""
    for road in tracks.layout.level_crossings.values():
        marks = (
            [s for s in figure.symbols if s.mark is Mark.ROAD and s.name == road.name] if road.further else []
        )
        for x, _ in [mark.at for mark in marks]:
            top, bottom = (Point(x, edge(mark.at.y for mark in marks)) for edge in (min, max))
            crossed = {
                tracks.layout.elements[rail.element].section
                for rail in figure.rails
                for a, b in pairwise(rail.line)
                if crossing(a, b, Point(x, top.y - 1), Point(x, bottom.y + 1))
            }
            if crossed == set(road.sections):
                figure.symbols = [symbol for symbol in figure.symbols if symbol not in marks]
                figure.symbols.append(Symbol(Mark.ROAD, top, Point(1, 0), road.name, bottom.y - top.y))
                break


def _junction(figure: Figure, tracks: Tracks, name: ElementName, legs: Mapping[str, Line]) -> None:
    """Each of the legs starts at the centre."""
    kind = tracks.layout.elements[name].kind
    for way in WAYS[kind]:
        one, other = legs[way.one], legs[way.other]
        slip = kind in (Kind.SINGLE_SLIP, Kind.DOUBLE_SLIP) and way.lie is Lie.REVERSE
        line = [one[-1], other[-1]] if slip else [*one[::-1], *other[1:]]
        figure.rails.append(Rail(name, (way.one, way.other), line, way.lie))
    centre = one[0]
    figure.junctions.append(centre.x)
    if tracks.caption(name):
        lean = sum(round(leg[-1].y - centre.y) for leg in legs.values())
        figure.captions.append(Caption(name, centre, 1 if lean < 0 else -1))
