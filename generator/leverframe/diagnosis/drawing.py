"""The geometry of the page's two pictures: the chain of parts, and a cable's trend."""

from __future__ import annotations

import math
import textwrap
from dataclasses import dataclass
from itertools import groupby, pairwise

from leverframe.diagnosis.chain import Chain, Part
from leverframe.diagnosis.trends import Trend

_COLUMNS = 8
BOX_WIDTH, BOX_HEIGHT = 116, 72
_PITCH_X, _PITCH_Y, _MARGIN = 140, 96, 3
_NAME_CHARACTERS = 16

PLOT_WIDTH, PLOT_HEIGHT = 280, 70
#: Where a trend's bands meet. Each has its own scale: a warning band may be 20 times the healthy one.
WARNING_Y, FAULT_Y = 36, 16
#: The fault band ends at this many times the limit. Higher values lie along its top.
_HEADROOM = 2


@dataclass(frozen=True)
class Box:
    part: Part
    x: int
    y: int
    #: From x and y to x and y, pointing at this box; None for the first.
    arrow: tuple[float, float, float, float] | None
    #: Whether it starts a branch, and so its arrow comes from a label and not from a box.
    branches: bool

    @property
    def name_lines(self) -> list[str]:
        return textwrap.wrap(self.part.name, _NAME_CHARACTERS, max_lines=2, placeholder="\u2026")


@dataclass(frozen=True)
class ChainPicture:
    boxes: tuple[Box, ...]
    width: int
    height: int


def chain_picture(chain: Chain) -> ChainPicture:
    """The chain winds down the page. A branch starts a new row, one place in."""
    boxes: list[Box] = []
    row, column, heading = 0, -1, 1
    for part in chain.parts:
        branches = bool(boxes) and part.fed_by != boxes[-1].part.code
        turns = not branches and not 0 <= column + heading < _COLUMNS
        if branches:
            row, column, heading = row + 1, 1, 1
        elif turns:
            row, heading = row + 1, -heading
        else:
            column += heading
        x, y = _MARGIN + column * _PITCH_X, _MARGIN + row * _PITCH_Y
        arrow: tuple[float, float, float, float]
        if turns:
            arrow = (x + BOX_WIDTH / 2, y - (_PITCH_Y - BOX_HEIGHT), x + BOX_WIDTH / 2, y)
        else:
            edge = x if heading > 0 else x + BOX_WIDTH
            arrow = (edge - heading * (_PITCH_X - BOX_WIDTH), y + BOX_HEIGHT / 2, edge, y + BOX_HEIGHT / 2)
        boxes.append(Box(part, x, y, arrow if boxes else None, branches))
    width = 2 * _MARGIN + (_COLUMNS - 1) * _PITCH_X + BOX_WIDTH
    return ChainPicture(tuple(boxes), width, boxes[-1].y + BOX_HEIGHT + _MARGIN)


@dataclass(frozen=True)
class Plot:
    part: Part
    trend: Trend
    #: SVG path data, broken where there was no reading.
    path: str
    highest: float


def plot(chain: Chain, trend: Trend) -> Plot:
    gauge = trend.gauge
    fault_ohm = gauge.warning_to or gauge.limits.high
    scale = (
        (0, PLOT_HEIGHT),
        (gauge.limits.high, WARNING_Y),
        (fault_ohm, FAULT_Y),
        (fault_ohm * _HEADROOM, 0),
    )

    def y(ohm: float) -> float:
        for (low, bottom), (high, top) in pairwise(scale):
            if ohm <= high:
                return round(bottom + (top - bottom) * max(ohm - low, 0) / (high - low), 1)
        return 0

    pitch = PLOT_WIDTH / len(trend.peaks)
    strokes = [
        "M"
        + " ".join(f"{(n + 0.5) * pitch:.1f},{y(ohm):g}" for n, ohm in run)
        + "h0"  # h0 shows a lone point
        for absent, run in groupby(enumerate(trend.peaks), lambda point: math.isnan(point[1]))
        if not absent
    ]
    if len(trend.peaks) == 1:
        strokes = [f"M0,{y(trend.peaks[0]):g}H{PLOT_WIDTH}"]
    part = next(part for part in chain.parts if gauge in part.gauges)
    highest = max(ohm for ohm in trend.peaks if not math.isnan(ohm))
    return Plot(part, trend, "".join(strokes), highest)
