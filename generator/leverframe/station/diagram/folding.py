"""Cuts a long figure into strips that fit a page, at the quietest places. Letters pair the cut ends."""

from __future__ import annotations

import math
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from leverframe.common.files.rows import letters
from leverframe.station.diagram.figure import Caption, Figure, Mark, Rail, Symbol
from leverframe.station.diagram.geometry import Box, Point, between, text_width
from leverframe.station.diagram.tracks import SIGNAL_PX

STRIP_PX = 1150
#: A deep layout is cut less often: no strip need be narrower than this many times its depth.
_ASPECT = 2
#: A figure is left whole if it is only this much too long.
_GRACE = 1.3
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
    for caption in figure.captions:
        for n, share in _shares(caption, cuts):
            strips[n].captions.append(share)
    for at, n in sorted(set(severed)):
        letter = letters(next(numbers)).lower()
        strips[n].symbols.append(Symbol(Mark.FOLD, at, Point(1, 0), letter))
        strips[n + 1].symbols.append(Symbol(Mark.FOLD, at, Point(-1, 0), letter))
    return strips


def _cuts(figure: Figure) -> list[float]:
    box = Box.around([point for rail in figure.rails for point in rail.line])
    widest = max(STRIP_PX, _ASPECT * (box.bottom - box.top))
    if box.right - box.left <= widest * _GRACE:
        return []
    clutter = [0] * (int(box.right - box.left) // _STEP_PX + 1)

    def crowd(one: float, other: float, weight: int) -> None:
        first, last = sorted(int(x - box.left) // _STEP_PX for x in (one, other))
        for n in range(max(first, 0), min(last + 1, len(clutter))):
            clutter[n] += weight

    for rail in figure.rails:
        for a, b in pairwise(rail.line):
            crowd(a.x, b.x, 6 if a.y == b.y else 60)
        if rail.lie:
            crowd(rail.line[0].x - 20, rail.line[0].x + 20, 30)
            crowd(rail.line[-1].x - 20, rail.line[-1].x + 20, 30)
    for symbol in figure.symbols:
        x, ahead = symbol.at.x, symbol.facing.x
        if symbol.mark is Mark.SIGNAL:
            crowd(x - ahead * (text_width(symbol.name) + 5), x + ahead * SIGNAL_PX, 200)
        else:
            reach, weight = (6, 10) if symbol.mark is Mark.JOINT else (30, 200)
            crowd(x - reach, x + reach, weight)
    for caption in figure.captions:
        crowd(caption.at.x - 16, caption.at.x + 16, 3)
    cuts, start, span = [], 0, int(widest) // _STEP_PX
    while len(clutter) - start > span:
        even = start + (len(clutter) - start) // math.ceil((len(clutter) - start) / span / 0.94)
        choices = range(even - span // 5, start + span)
        start = min((clutter[n] * 6 + abs(n - even), n) for n in choices)[1]
        cuts.append(box.left + start * _STEP_PX + 0.37)  # off the grid, so that no corner lies on a cut
    return cuts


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
