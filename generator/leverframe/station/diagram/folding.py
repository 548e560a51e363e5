"""Cuts a long line into strips that fit a page, on plain track between stations. Letters pair the cut ends."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

from leverframe.common.files.rows import letters
from leverframe.station.diagram.figure import Caption, Figure, Mark, Rail, Symbol
from leverframe.station.diagram.geometry import Box, Point, between, text_width
from leverframe.station.diagram.tracks import LEG_PX, SIGNAL_PX

STRIP_PX = 1150
#: A deep layout is cut less often: no strip need be narrower than this many times its depth.
_ASPECT = 2
#: A figure is left whole if it is only this much too long.
_GRACE = 1.3
#: One station with its approaches is left whole: a line is this many times as long as its longest station.
_STATIONS = 2.5
#: More lines than this, side by side, are a yard or the approach to a terminus.
_MOST_LINES = 4
_SCRAP = 0.4
_THROAT_PX = 50
_NEAR_PX = 700
_SHORTEST_PX = 200
_STEP_PX = 4
_NAMED_PX = 90


def folded(figure: Figure, numbers: Iterator[int]) -> list[Figure]:
    cuts = _cuts(figure)
    strips = [Figure() for _ in range(len(cuts) + 1)]
    severed: list[tuple[Point, int]] = []
    for rail in figure.rails:
        for n, fragment in _fragments(rail, cuts, severed):
            strips[n].rails.append(fragment)
    for symbol in figure.symbols:
        strips[bisect(cuts, symbol.at.x)].symbols.append(symbol)
    for line in figure.platforms:
        strips[bisect(cuts, line[0].x)].platforms.append(line)
    for caption in figure.captions:
        for n, share in _shares(caption, cuts):
            strips[n].captions.append(share)
    for at, n in sorted(set(severed)):
        letter = letters(next(numbers)).lower()
        strips[n].symbols.append(Symbol(Mark.FOLD, at, Point(1, 0), letter))
        strips[n + 1].symbols.append(Symbol(Mark.FOLD, at, Point(-1, 0), letter))
    return strips


class _Profile:
    """A number for each step across a figure."""

    def __init__(self, box: Box) -> None:
        self._left = box.left
        self.values = [0] * (self.step(box.right) + 1)

    def step(self, x: float) -> int:
        return int(x - self._left) // _STEP_PX

    def add(self, one: float, other: float, weight: int = 1) -> None:
        first, last = sorted((self.step(one), self.step(other)))
        for n in range(max(first, 0), min(last, len(self.values))):
            self.values[n] += weight


def _cuts(figure: Figure) -> list[float]:
    box = Box.around([point for rail in figure.rails for point in rail.line])
    widest = max(STRIP_PX, _ASPECT * (box.bottom - box.top))
    if box.right - box.left <= widest * _GRACE:
        return []
    is_open, clutter = _open_line(figure, box), _clutter(figure, box)
    station = max((len(list(run)) for free, run in groupby(is_open) if not free), default=0)
    if len(is_open) <= station * _STATIONS:
        return []
    least = _SHORTEST_PX // _STEP_PX
    span, end = max(int(widest) // _STEP_PX, station + least), len(is_open)
    steps = [n for n in range(end - least) if is_open[n]]
    cuts, start = [0], 0
    while end - start > span and (onward := steps[bisect(steps, start + least) :]):
        even = start + (end - start) // math.ceil((end - start) / span / 0.94)
        fitting = onward[: bisect(onward, start + span)]
        choices = fitting[bisect(fitting, even - span // 5) :] or fitting or onward[:least]
        start = min((clutter[n] * 6 + abs(n - even), n) for n in choices)[1]
        cuts.append(start)
    # Off the grid, so that no corner lies on a cut.
    return [box.left + cut * _STEP_PX + 0.37 for cut in _without_scraps([*cuts, end], span)[1:-1]]


def _without_scraps(limits: list[int], span: int) -> list[int]:
    """A short strip is joined to the shorter of its neighbours, if that is not then too long."""
    while scraps := [
        (c - a, b)
        for a, b, c in zip(limits, limits[1:], limits[2:], strict=False)
        if min(b - a, c - b) < span * _SCRAP and c - a <= span * _GRACE
    ]:
        limits.remove(min(scraps)[1])
    return limits


def _open_line(figure: Figure, box: Box) -> list[bool]:
    """Whether each step lies between stations.

    A layout need not say where its platforms are. They are also taken to be every dead end, and wherever
    there are more lines than near by.
    """
    lines, barred = _Profile(box), _Profile(box)
    for rail in figure.rails:
        for a, b in pairwise(rail.line):
            lines.add(a.x, b.x)
            if a.y != b.y:
                barred.add(min(a.x, b.x) - _STEP_PX, max(a.x, b.x) + _STEP_PX)
    for x in figure.junctions:
        barred.add(x - _THROAT_PX, x + _THROAT_PX)
    for ends in figure.dead_ends:
        barred.add(*ends)
    for a, b in figure.platforms:
        barred.add(min(a.x, b.x) - _THROAT_PX, max(a.x, b.x) + _THROAT_PX)
    if figure.junctions:  # beyond the outermost, lines just stop one by one
        first, last = (
            lines.step(x) for x in (min(figure.junctions) - LEG_PX, max(figure.junctions) + LEG_PX)
        )
        near, start = _NEAR_PX // _STEP_PX, max(first, 0)
        for count, run in groupby(lines.values[start : last + 1]):
            stop = start + len(list(run))
            for n in range(max(start - near, 0), min(stop + near, len(lines.values))):
                barred.values[n] += lines.values[n] > count
            start = stop
    return [not bar and count <= _MOST_LINES for bar, count in zip(barred.values, lines.values, strict=True)]


def _clutter(figure: Figure, box: Box) -> list[int]:
    clutter = _Profile(box)
    for x in figure.junctions:
        clutter.add(x - 3 * _THROAT_PX, x + 3 * _THROAT_PX, 15)
    for symbol in figure.symbols:
        x, ahead = symbol.at.x, symbol.facing.x
        if symbol.mark is Mark.SIGNAL:
            clutter.add(x - ahead * (text_width(symbol.name) + 9), x + ahead * (SIGNAL_PX + 4), 200)
        else:
            reach, weight = (8, 10) if symbol.mark is Mark.JOINT else (32, 200)
            clutter.add(x - reach, x + reach, weight)
    for caption in figure.captions:
        clutter.add(caption.at.x - 16, caption.at.x + 16, 3)
    return clutter.values


def _shares(caption: Caption, cuts: list[float]) -> list[tuple[int, Caption]]:
    """A track that is cut is named in each strip that has enough of it."""
    left, right = caption.at.x - caption.slide_px, caption.at.x + caption.slide_px
    first = bisect(cuts, left)
    spans = list(pairwise([left, *cuts[first : bisect(cuts, right)], right]))
    enough = min(_NAMED_PX, max(b - a for a, b in spans))
    return [
        (n, replace(caption, at=Point((a + b) / 2, caption.at.y), slide_px=(b - a) / 2))
        for n, (a, b) in enumerate(spans, first)
        if b - a >= enough
    ]


def _fragments(rail: Rail, cuts: list[float], severed: list[tuple[Point, int]]) -> Iterator[tuple[int, Rail]]:
    strip, points, tip = bisect(cuts, rail.line[0].x), [rail.line[0]], rail.tips[0]
    for a, b in pairwise(rail.line):
        while (goal := bisect(cuts, b.x)) != strip:
            cut = strip if goal > strip else strip - 1
            at = Point(cuts[cut], round(between(a, b, (cuts[cut] - a.x) / (b.x - a.x)).y, 3))
            yield strip, replace(rail, line=[*points, at], tips=(tip, ""))
            severed.append((at, cut))
            strip, points, tip = strip + (1 if goal > strip else -1), [at], ""
        points.append(b)
    yield strip, replace(rail, line=points, tips=(tip, rail.tips[1]))
