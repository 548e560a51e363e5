"""Judges what a controller did against where the trains really were, in metres and seconds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil, inf

from leverframe.crossing.cosimulation.compare import History, outputs_at
from leverframe.crossing.cosimulation.imitator import Scenario
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.reference import Aspect
from leverframe.crossing.logic.trains import ROAD_WIDTH_M
from leverframe_hdl.apseg.settings import SCANS_PER_SECOND

#: Allows for floating-point error, and for the barriers' delay being rounded down to a scan.
_ROUNDING_S, _SCAN_S = 1e-6, 1 / SCANS_PER_SECOND

_Span = tuple[float, float]


@dataclass(frozen=True)
class Judgement:
    unsafe: tuple[str, ...]
    #: What is safe but should not happen when nothing has failed.
    nuisances: tuple[str, ...]
    #: For each time that a train comes onto the road, how long the lights had been on.
    leads_s: tuple[float, ...]
    #: From lights on to lights off, for each closure that a train used and that ended.
    closures_s: tuple[float, ...]


def judge(crossing: Crossing, scenario: Scenario, history: History) -> Judgement:
    lit, lowered = spans(history, "lights"), spans(history, "kuzp")
    unsafe, leads, closures = [], [], {}
    for train in scenario.trains:
        for arrives_s, clears_s in train.over(0, ROAD_WIDTH_M):
            lights, barriers = (_covering(times, arrives_s, clears_s) for times in (lit, lowered))
            if not lights or arrives_s - lights[0] < float(crossing.lead_s) - _ROUNDING_S:
                unsafe.append(f"the train at {arrives_s:.2f} s has too short a warning")
            if not barriers or arrives_s - barriers[0] < float(crossing.barrier_fall_s) - _ROUNDING_S:
                unsafe.append(f"the train at {arrives_s:.2f} s does not have the barriers down")
            if lights:
                leads.append(arrives_s - lights[0])
                closures[lights] = lights[1] - lights[0]
    for falls_s, rises_s in lowered:
        lights = _covering(lit, falls_s, rises_s + float(crossing.barrier_rise_s) - _ROUNDING_S)
        if not lights or (lights[0] and falls_s - lights[0] < float(crossing.barrier_delay_s) - _SCAN_S):
            unsafe.append(f"the barriers that fall at {falls_s:.2f} s move without the lights")
    unsafe += _obstacles(crossing, scenario, history, lowered)
    return Judgement(
        tuple(unsafe),
        tuple(_nuisances(scenario, history)),
        tuple(leads),
        tuple(seconds for seconds in closures.values() if seconds < inf),
    )


def spans(history: History, output: str) -> list[_Span]:
    """The times, in seconds, during which an output is on."""
    edges: list[float] = []
    for scan, outputs in history:
        if getattr(outputs, output) != len(edges) % 2:
            edges.append(scan / SCANS_PER_SECOND)
    return list(zip(edges[::2], [*edges[1::2], inf], strict=False))


def _covering(times: list[_Span], from_s: float, until_s: float) -> _Span | None:
    return next((span for span in times if span[0] <= from_s and until_s <= span[1]), None)


def _obstacles(
    crossing: Crossing, scenario: Scenario, history: History, lowered: list[_Span]
) -> Iterator[str]:
    approach_m, reaction_s = float(crossing.approach_m), float(crossing.reaction_s)
    # The first time that each train is in an approach, short of the road, and has had time to be detected.
    coming = [
        (at + reaction_s, end) for train in scenario.trains for at, end in train.spans(-approach_m, 0)[:1]
    ]
    for obstacle in (override for override in scenario.overrides if override.wire == "bksp"):
        for falls_s, rises_s in lowered:
            first = ceil(max(obstacle.from_s, falls_s) * SCANS_PER_SECOND) + 1
            last = int(min(obstacle.until_s, rises_s, scenario.duration_s) * SCANS_PER_SECOND) - 1
            for scan in {first, last, *(scan for scan, _ in history)}:
                if first <= scan <= last:
                    shown, at_s = outputs_at(history, scan), scan / SCANS_PER_SECOND
                    if not (shown.psch == shown.psn == Aspect.RED and shown.sdk_obstacle):
                        yield f"the obstacle at {at_s:.2f} s is not signalled"
                    if _covering(coming, at_s, at_s) and not shown.sals:
                        yield f"the obstacle at {at_s:.2f} s does not brake the train"


def _nuisances(scenario: Scenario, history: History) -> Iterator[str]:
    if all(override.wire == "bksp" for override in scenario.overrides):
        if history[-1][1].lights:
            yield "the road does not open again"
        if any(outputs.suspect or outputs.sdk_fault or outputs.sdk_failure for _, outputs in history):
            yield "a sound input is blamed"
