"""The report's pictures: the approach length against speed, and a passage as a timing diagram."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from math import floor, log10

from leverframe.common.templating import render
from leverframe.crossing.cosimulation.history import level, run_reference
from leverframe.crossing.cosimulation.imitator import imitate
from leverframe.crossing.cosimulation.scenarios import EVEN, steady, with_trains
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.trains import ROAD_WIDTH_M
from leverframe.crossing.logic.wires import Inputs
from leverframe_hdl.apseg.settings import SCANS_PER_SECOND

_TRAIN_M = 250
_OCCUPIED, _ON, _ASPECTS = {0: "occupied"}, {1: "on"}, {0: "red", 1: "yellow", 2: "green"}
#: Each row's label, its wire, and the style in which each of its levels is drawn.
_ROWS = (
    ("RCA1", "rca1", _OCCUPIED),
    ("BAS1 further", "bas1_far", {1: "pulse"}),
    ("BAS1 nearer", "bas1_near", {1: "pulse"}),
    *((name.upper(), name, _OCCUPIED) for name in ("rct1", "rct2", "rct3", "rct4", "rca2")),
    ("Lights, bell", "lights", _ON),
    ("KUZP", "kuzp", _ON),
    ("PSCh", "psch", _ASPECTS),
    ("PSN", "psn", _ASPECTS),
)


@dataclass(frozen=True)
class _Axis:
    most: float
    start_px: float
    end_px: float

    def __call__(self, value: float) -> float:
        return round(self.start_px + (self.end_px - self.start_px) * float(value) / self.most, 1)

    @property
    def ticks(self) -> list[float]:
        decade = 10.0 ** floor(log10(self.most / 8))
        step = next(decade * factor for factor in (1, 2, 5, 10) if self.most / (decade * factor) <= 10)
        return list(takewhile(lambda tick: tick <= self.most, (n * step for n in count())))


def approach_plot(crossing: Crossing) -> str:
    most_kmh = 1.3 * float(max(crossing.line_speed_kmh, crossing.speed_allowed_kmh))
    most_m = most_kmh / 3.6 * float(crossing.warning_s)
    x, y = _Axis(most_kmh, 70, 690), _Axis(most_m, 340, 40)
    return render("crossing/approach.svg.j2", crossing=crossing, x=x, y=y)


def timing_diagram(crossing: Crossing) -> str:
    train = steady(crossing, EVEN, _TRAIN_M, float(crossing.line_speed_kmh))
    scenario = with_trains(crossing, "passage", [train])
    stimulus = imitate(crossing, scenario)
    history = run_reference(crossing, stimulus.changes, stimulus.scans)
    start_s = train.legs[0].start_s - 1
    x = _Axis(scenario.duration_s - start_s, 110, 880)

    def bars(changes: Sequence[tuple[int, object]], wire: str) -> list[tuple[float, float, int]]:
        levels = [(max(scan / SCANS_PER_SECOND - start_s, 0), level(w, wire)) for scan, w in changes]
        edges = [
            now
            for before, now in zip([None, *levels], levels, strict=False)
            if not before or before[1] != now[1]
        ]
        ends = [*(at for at, _ in edges[1:]), x.most]
        return [(at, end, value) for (at, value), end in zip(edges, ends, strict=True) if end > at]

    rows = []
    for label, wire, styles in _ROWS:
        found = bars(stimulus.changes if wire in Inputs._fields else history, wire)
        rows.append((label, [(at, end, styles[value]) for at, end, value in found if value in styles]))
    arrives_s, clears_s = (time_s - start_s for time_s in train.over(0, ROAD_WIDTH_M)[0])
    lit_s = max((at for at, _, on in bars(history, "lights") if on and at <= arrives_s), default=arrives_s)
    return render(
        "crossing/timing.svg.j2",
        crossing=crossing,
        length_m=_TRAIN_M,
        x=x,
        rows=rows,
        arrives_s=arrives_s,
        clears_s=clears_s,
        lit_s=lit_s,
    )
