"""Draws the tracks where the source's own diagram has them.

Slants keep their shape. Where every line is level, the diagram is drawn in or out to suit the names.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from math import fsum

from leverframe.station.design.layout import End
from leverframe.station.diagram.figure import FLYOVER_GAP_PX, Course, Mark, Symbol, symbols_at
from leverframe.station.diagram.geometry import (
    ROW_PX,
    ROWS_BETWEEN_LINES,
    Box,
    Line,
    Point,
    crossing,
    distance,
    heading,
    length,
)
from leverframe.station.diagram.labels import Paper, boxes_along, cover
from leverframe.station.diagram.survey import Survey, Surveyed
from leverframe.station.diagram.tracks import Track, Tracks

_LINES_APART_PX = ROWS_BETWEEN_LINES * ROW_PX
#: Junctions that stand close together are drawn this far apart, if that takes no more than twice the scale.
_JUNCTIONS_APART_PX = 34
#: On the ground, tracks part at 1 in 6 or less. In a diagram, they part more steeply than this.
_LEAST_SLOPE = 0.25
#: What is left of the length of a stretch in which every line is level, before its names ask for more.
_DRAWN_IN = 0.4
_SHORTEST_PX = 4
_STUB_PX = 40
_SLIDE_PX = 120
#: The share of its tracks that a diagram may draw apart from what they are linked to.
_SLIPS = 0.01
#: A map can be level and steep too. It then has this many times more track than its names need.
_SPRAWL = 5


def traced(tracks: Tracks, survey: Survey, enlarged: float = 1) -> dict[Track, Course] | None:
    """None unless the coordinates are a whole diagram. A map is not one: it is too long and thin to read."""
    found = survey.tracks
    if not found or len(found) < sum(map(len, tracks.parts)):
        return None
    scale = _scale(found)
    if scale is None:
        return None
    found = {track: _drawn_out(track, each, found, _STUB_PX / scale) for track, each in found.items()}
    torn = sum(each.gap * scale > 2 * _LINES_APART_PX for each in found.values())
    if torn > len(found) * _SLIPS or any(length(each.line) * scale < _SHORTEST_PX for each in found.values()):
        return None
    joints = {track: [heading(each.line, at)[0] for at in each.places] for track, each in found.items()}
    paper = _Stretch(found, joints, scale * enlarged, _DRAWN_IN / enlarged)
    courses = {}
    for track, each in found.items():
        line = _simplified([*map(paper.moved, each.line)])
        passed = [0, *accumulate(distance(*map(paper.moved, ends)) for ends in pairwise(each.line))]
        corners = [0, *accumulate(distance(a, b) for a, b in pairwise(each.line))]
        places = [
            passed[n := bisect(corners, at) - 1] + distance(paper.moved(each.line[n]), paper.moved(joint))
            for at, joint in zip(each.places, joints[track], strict=True)
        ]
        courses[track] = Course(line, _spread(places, _rooms_px(track), length(line)), ())
    needed = sum(sum(track.rooms_px) for track in courses)
    if fsum(length(course.line) for course in courses.values()) > _SPRAWL * enlarged * needed:
        return None
    courses = _with_lamps_clear(tracks, courses)
    return courses | _with_flyovers(
        {track: each for track, each in courses.items() if not tracks.is_idle(track)}
    )


def _drawn_out(track: Track, own: Surveyed, found: Mapping[Track, Surveyed], reach: float) -> Surveyed:
    """A dead end of no length points away from the other tracks at its junction."""
    if len(own.line) > 1 or not set(track.ends) & set(End):
        return own
    (at,) = own.line
    others = [
        line[1].x - at.x
        for each in found.values()
        for line in (each.line, each.line[::-1])
        if line[0] == at and line[1:]
    ]
    tip = Point(at.x + (reach if fsum(others) < 0 else -reach), at.y)
    return own._replace(line=[tip, at] if isinstance(track.ends[0], End) else [at, tip])


def _median(weighted: Iterable[tuple[float, float]]) -> float | None:
    ordered = sorted(weighted)
    totals = list(accumulate(weight for _, weight in ordered))
    return ordered[bisect(totals, totals[-1] / 2)][0] if ordered else None


def _scale(found: Mapping[Track, Surveyed]) -> float | None:
    """Pixels to the survey's unit; None if most of the track is not level, or its slants are shallow."""
    segments = [sorted(ends) for each in found.values() for ends in pairwise(each.line)]
    level = sorted((a.y, a.x, b.x) for a, b in segments if a.y == b.y)
    slope = _median((abs(b.y - a.y) / max(b.x - a.x, 1), 1) for a, b in segments if a.y != b.y)
    if fsum(right - left for _, left, right in level) < fsum(distance(a, b) for a, b in segments) / 3:
        return None
    apart = _median(_spaces_below(level))
    if apart is None or slope is None or slope < _LEAST_SLOPE:
        return None
    scale = _LINES_APART_PX / apart
    links = sorted(length(each.line) for track, each in found.items() if not set(track.ends) & set(End))
    if links and links[len(links) // 8]:
        scale = min(max(scale, _JUNCTIONS_APART_PX / links[len(links) // 8]), 2 * scale)
    return scale


def _spaces_below(level: Sequence[tuple[float, float, float]]) -> Iterator[tuple[float, float]]:
    """From each level stretch down to the next, with the stretch's length."""
    for n, (y, left, right) in enumerate(level):
        middle = (left + right) / 2
        if below := next((z for z, start, end in level[n:] if z > y and start <= middle <= end), None):
            yield below - y, right - left


def _rooms_px(track: Track) -> list[float]:
    """A junction's legs need less than on a scheme plan, where they hold its name."""
    rooms = [
        0 if isinstance(piece, End) else min(room, 90)
        for piece, room in zip(track.pieces, track.rooms_px, strict=True)
    ]
    return [min(rooms[0], 24), *rooms[1:-1], min(rooms[-1], 24)]


class _Stretch:
    """Takes the survey's points to the page."""

    def __init__(
        self, found: Mapping[Track, Surveyed], joints: Mapping[Track, Line], scale: float, drawn_in: float
    ) -> None:
        self._scale = scale
        xs = sorted({point.x for track, each in found.items() for point in (*each.line, *joints[track])})
        number = {x: n for n, x in enumerate(xs)}

        def steps(a: Point, b: Point) -> range:
            return range(*sorted((number[a.x], number[b.x])))

        rigid = {
            n for each in found.values() for a, b in pairwise(each.line) if a.y != b.y for n in steps(a, b)
        }
        widths = [(b - a) * scale * (1 if n in rigid else drawn_in) for n, (a, b) in enumerate(pairwise(xs))]
        needs = [
            (steps(a, b), room)
            for track, each in found.items()
            for a, b, room in _needs(track, [each.line[0], *joints[track], each.line[-1]])
            if a.y == b.y
        ]
        for span, room in sorted(needs, key=lambda need: len(need[0])):
            elastic = [n for n in span if n not in rigid]
            lacking, share = room - fsum(widths[n] for n in span), fsum(widths[n] for n in elastic)
            for n in elastic if lacking > 0 else ():
                widths[n] += lacking * widths[n] / share
        self._across = dict(zip(xs, [0, *accumulate(widths)], strict=True))

    def moved(self, point: Point) -> Point:
        return Point(round(self._across[point.x], 2), round(point.y * self._scale))


def _needs(track: Track, limits: Line) -> Iterator[tuple[Point, Point, float]]:
    """The room that each piece needs. One that has no length in the source takes it from the next."""
    start, room = limits[0], 0.0
    for end, own in zip(limits[1:], _rooms_px(track), strict=True):
        room += own
        if end != start and end != limits[-1]:
            yield start, end, room
            start, room = end, 0
    yield start, limits[-1], room


def _simplified(line: Line) -> list[Point]:
    """Without the corners that are none."""
    kept = [line[0]]
    for b, c in pairwise(line[1:]):
        a = kept[-1]
        if distance(a, b) + distance(b, c) - distance(a, c) > 0.01:
            kept.append(b)
    return [*kept, line[-1]]


def _spread(places: Sequence[float], rooms: Sequence[float], total: float) -> list[float]:
    """Moves joints no further than gives each piece its room, or its share of what room there is."""
    rooms = [room * min(total / fsum(rooms), 1) for room in rooms]
    spare = total - fsum(rooms)
    starts = list(accumulate(rooms[:-1]))
    slack = [min(max(place - start, 0), spare) for place, start in zip(places, starts, strict=True)]
    slack[0], slack[-1] = slack[0] if rooms[0] else 0, slack[-1] if rooms[-1] else spare
    rising, falling = accumulate(slack, max), list(accumulate(slack[::-1], min))[::-1]
    return [start + (low + high) / 2 for start, low, high in zip(starts, rising, falling, strict=True)]


def _with_lamps_clear(tracks: Tracks, courses: Mapping[Track, Course]) -> dict[Track, Course]:
    """Slides each signal, with its joint, to the nearest level place at which its lamp covers nothing."""
    paper = Paper()
    for box in (box for course in courses.values() for box in boxes_along(course.line, 0.1)):
        paper.take(box)

    def lamp(signal: Symbol) -> Box:
        left, top, right, bottom = cover(signal)
        return Box(left, top + 0.2, right, bottom - 0.2)

    moved = {}
    for track, course in courses.items():
        places = [0, *course.places, length(course.line)]
        for n, joint in enumerate(track.joints, 1):
            if tracks.layout.signal_at.keys().isdisjoint((joint, joint.reversed)):
                continue
            shifts = () if set(joint) & set(End) else sorted(range(-_SLIDE_PX, _SLIDE_PX + 1, 4), key=abs)
            for at in (
                places[n] + by for by in shifts if places[n - 1] + 10 < places[n] + by < places[n + 1] - 10
            ):
                signals = [
                    s for s in symbols_at(tracks, joint, *heading(course.line, at)) if s.mark is Mark.SIGNAL
                ]
                if not any(signal.facing.y or any(paper.meeting(lamp(signal))) for signal in signals):
                    places[n] = at
                    for signal in signals:
                        paper.take(cover(signal))
                    break
        moved[track] = course._replace(places=places[1:-1])
    return moved


def _with_flyovers(courses: Mapping[Track, Course]) -> dict[Track, Course]:
    """Of two tracks that cross with no diamond, the one that is more nearly level is broken."""
    segments = [
        (a, b, passed, track)
        for track, (line, *_) in courses.items()
        for (a, b), passed in zip(
            pairwise(line), accumulate(map(length, pairwise(line)), initial=0), strict=False
        )
    ]
    gaps: dict[Track, list[float]] = {track: [] for track in courses}
    segments.sort(key=lambda segment: min(segment[:2]))
    for n, one in enumerate(segments):
        for other in segments[n + 1 :]:
            if min(other[:2]).x > max(one[:2]).x:
                break
            if (share := crossing(*one[:2], *other[:2])) is None or not 0.01 < share < 0.99:
                continue
            for a, b, passed, track in sorted(
                (one, other), key=lambda s: abs(s[0].y - s[1].y) / distance(*s[:2])
            ):
                over = other if (a, b) == one[:2] else one
                at = passed + distance(a, b) * (crossing(a, b, *over[:2]) or 0)
                taken = [0, *courses[track].places, length(courses[track].line)]
                if all(abs(at - place) > FLYOVER_GAP_PX + 1 for place in taken):
                    gaps[track].append(at)
                    break
    return {track: course._replace(gaps=sorted(gaps[track])) for track, course in courses.items()}
