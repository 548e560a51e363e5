"""Runs the stages of the drawing, and writes the strips as SVG."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from leverframe.common.templating import render
from leverframe.common.wording import one_line
from leverframe.station.design.layout import Layout
from leverframe.station.design.names import ElementName
from leverframe.station.diagram.figure import Course, Figure, figure_of
from leverframe.station.diagram.folding import STRIP_PX, folded
from leverframe.station.diagram.geometry import TEXT_PX, Box, Line, Point
from leverframe.station.diagram.labels import Label, cover, labels_of
from leverframe.station.diagram.scheme import schemed
from leverframe.station.diagram.slips import Slips
from leverframe.station.diagram.survey import Survey
from leverframe.station.diagram.tracing import traced
from leverframe.station.diagram.tracks import Track, Tracks

_MARGIN_PX = 16
#: A traced diagram is enlarged until no more than this share of its names must stand apart.
_ENLARGEMENTS = (1, 1.25, 1.55, 1.9)
_LEADERS = 0.04
_CONTROL_PICTURES = {code: 0x2400 + code for code in range(32)}


@dataclass(frozen=True)
class Strip:
    figure: Figure
    labels: Sequence[Label]
    box: Box
    idle: Collection[ElementName]

    @property
    def width(self) -> int:
        return math.ceil(self.box.right - self.box.left)

    @property
    def height(self) -> int:
        return math.ceil(self.box.bottom - self.box.top)


def strips_of(layout: Layout) -> list[Strip]:
    slips, whole = Slips(layout), Tracks(layout)
    tracks = whole if slips.layout is layout else Tracks(slips.layout)
    survey = Survey(tracks)

    def strips_along(sites: Iterable[Mapping[Track, Course]]) -> list[Strip]:
        return _strips(whole, (slips.as_points(figure_of(tracks, courses), whole) for courses in sites))

    for enlarged in _ENLARGEMENTS:
        if (courses := traced(tracks, survey, enlarged)) is None:
            return strips_along(schemed(tracks, survey, parts) for parts in tracks.sites())
        strips = strips_along([courses])
        labels = [label for strip in strips for label in strip.labels]
        if sum(bool(label.leader) for label in labels) <= len(labels) * _LEADERS:
            break
    return strips


def _strips(tracks: Tracks, sites: Iterable[Figure]) -> list[Strip]:
    """Sites that are not joined to each other share a strip while they fit."""
    numbers, strips = count(), list[Strip]()
    shared = False
    for site in sites:
        figures = folded(site, numbers)
        for figure in figures:
            strip = _labelled(tracks, figure)
            if shared and len(figures) == 1 and strips[-1].width + strip.width <= STRIP_PX:
                last = strips.pop()
                shift = Point(math.ceil(last.box.right - strip.box.left), round(last.box.top - strip.box.top))
                strip = _labelled(tracks, last.figure.joined(figure, shift))
            strips.append(strip)
        shared = len(figures) == 1
    return strips


def _labelled(tracks: Tracks, figure: Figure) -> Strip:
    labels = labels_of(tracks, figure)
    boxes = [*map(cover, figure.symbols), *(label.box for label in labels)]
    lines = [*(rail.line for rail in figure.rails), *(box.corners for box in boxes)]
    left, top, right, bottom = Box.around([point for line in lines for point in line], _MARGIN_PX)
    return Strip(figure, labels, Box(math.floor(left), math.floor(top) + 0.5, right, bottom), tracks.idle)


def svg_of(layout: Layout, strips: Sequence[Strip], title: str, width: int) -> str:
    return render(
        "diagram/diagram.svg.j2",
        layout=layout,
        strips=strips,
        title=one_line(title),
        width=width,
        text_px=TEXT_PX,
        number=_number,
        path=_path,
        key=_key,
        shown=one_line,
    )


def _key(name: str) -> str:
    """XML cannot hold control characters. Their pictures stand in, and player.js turns them back."""
    return name.translate(_CONTROL_PICTURES)


def _number(value: float, digits: int = 1) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def _path(line: Line) -> str:
    return "M" + "L".join(f"{_number(x)} {_number(y)}" for x, y in line)
