"""Runs the stages of the drawing, and writes the strips as SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from leverframe.backends.templating import render
from leverframe.diagram.figure import Figure, figure_of
from leverframe.diagram.folding import folded
from leverframe.diagram.geometry import TEXT_PX, Box, Line
from leverframe.diagram.labels import Label, cover, labels_of
from leverframe.diagram.ordering import ordered
from leverframe.diagram.placing import place
from leverframe.diagram.tracks import Tracks
from leverframe.station.layout import Layout
from leverframe.wording import one_line

_MARGIN_PX = 16


@dataclass(frozen=True)
class Strip:
    figure: Figure
    labels: Sequence[Label]
    box: Box

    @property
    def width(self) -> int:
        return math.ceil(self.box.right - self.box.left)

    @property
    def height(self) -> int:
        return math.ceil(self.box.bottom - self.box.top)


def strips_of(layout: Layout) -> list[Strip]:
    tracks, numbers, strips = Tracks(layout), count(), []
    for part in tracks.parts:
        graph, stops = ordered(tracks, part)
        place(graph, stops)
        for figure in folded(figure_of(tracks, graph), numbers):
            labels = labels_of(tracks, figure)
            boxes = [*map(cover, figure.symbols), *(label.box for label in labels)]
            lines = [*(rail.line for rail in figure.rails), *(box.corners for box in boxes)]
            box = Box.around([point for line in lines for point in line], _MARGIN_PX)
            strips.append(Strip(figure, labels, box))
    return strips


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
    )


def _number(value: float, digits: int = 1) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def _path(line: Line) -> str:
    return "M" + "L".join(f"{_number(x)} {_number(y)}" for x, y in line)
