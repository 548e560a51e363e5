"""Judges what a controller did against where the trains really were, in metres and seconds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from leverframe.crossing.cosimulation.history import History, Span, level, spans, without
from leverframe.crossing.cosimulation.imitator import Scenario, sides_of
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import limits_of
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, Train
from leverframe.crossing.logic.wires import Aspect
from leverframe_hdl.apseg.settings import RAIL_SIGNALS, RELAYS, SCANS_PER_SECOND, TRACKS

#: Allows for floating-point error, and for the barriers' delay being rounded down to a scan.
_ROUNDING_S, _SCAN_S = 1e-6, 1 / SCANS_PER_SECOND


@dataclass(frozen=True)
class Judgement:
    unsafe: tuple[str, ...]
    #: A proceed aspect behind a train outside the approach, where the block relay alone can show it and has failed to.
    unseen: tuple[str, ...]
    #: What is safe but should not happen when nothing has failed.
    nuisances: tuple[str, ...]
    #: For each time that a train comes onto the road, how long the lights had been on.
    leads_s: tuple[float, ...]
    #: From lights on to lights off, for each closure that a train used. One that did not end is infinite.
    closures_s: tuple[float, ...]


def judge(crossing: Crossing, scenario: Scenario, history: History) -> Judgement:
    # Before power-up the road is closed.
    lit, lowered = ([(a or -inf, b) for a, b in spans(history, name)] for name in ("lights", "kuzp"))
    unsafe, leads, closures = [], [], {}
    unseen: list[str] = []
    for train in scenario.trains:
        for arrives_s, clears_s in train.over(0, ROAD_WIDTH_M):
            lights, barriers = (_covering(times, arrives_s, clears_s) for times in (lit, lowered))
            lead_s = arrives_s - lights[0] if lights else 0
            if lead_s < float(crossing.lead_s) - _ROUNDING_S:
                unsafe.append(f"a train is on the road at {arrives_s:.2f} s after {lead_s:.2f} s of lights")
            if not barriers or arrives_s - barriers[0] < float(crossing.barrier_fall_s) - _ROUNDING_S:
                unsafe.append(f"a train is on the road at {arrives_s:.2f} s with the barriers not down")
            if lights and lead_s < inf:
                leads.append(lead_s)
                closures[lights] = lights[1] - lights[0]
        for from_s, until_s in _running_in(crossing, train):
            unsafe += [
                f"the road opens at {s:.2f} s ahead of a train" for _, s in lowered if from_s < s < until_s
            ]
        for text, excused in _proceed_aspects(crossing, scenario, history, train):
            (unseen if excused else unsafe).append(text)
    for falls_s, rises_s in lowered:
        lights = _covering(lit, falls_s, rises_s + float(crossing.barrier_rise_s) - _ROUNDING_S)
        if not lights or falls_s - lights[0] < float(crossing.barrier_delay_s) - _SCAN_S:
            unsafe.append(f"the barriers that fall at {falls_s:.2f} s move without the lights")
    unsafe += _dangers(crossing, scenario, history, lit, lowered)
    nuisances = _nuisances(crossing, scenario, history, lit)
    return Judgement(tuple(unsafe), tuple(unseen), tuple(nuisances), tuple(leads), tuple(closures.values()))


def _covering(times: list[Span], from_s: float, until_s: float) -> Span | None:
    return next((span for span in times if span[0] <= from_s and until_s <= span[1]), None)


def _running_in(crossing: Crossing, train: Train) -> list[Span]:
    """When it is first in an approach, short of the road, and has had time to be detected."""
    first = train.spans(-float(crossing.approach_m), 0)[:1]
    return [(max(at_s, 0) + float(crossing.reaction_s), end_s) for at_s, end_s in first]


def _proceed_aspects(
    crossing: Crossing, scenario: Scenario, history: History, train: Train
) -> Iterator[tuple[str, bool]]:
    """Each with whether it comes under the condition on the block relay."""
    prefix, reaction_s, approach_m = (
        TRACKS[train.track],
        float(crossing.reaction_s),
        float(crossing.approach_m),
    )
    for side, inwards in zip(sides_of(train), (True, False), strict=True):
        signal = prefix + RAIL_SIGNALS[side]
        red = spans(history, signal, lambda aspect: aspect == Aspect.RED)
        failing = bool(train.hidden) or any(o.wire == prefix + RELAYS[side][0] for o in scenario.overrides)
        for reach_m, excused in ((approach_m, False), (train.block_m, failing)):
            there = train.over(-reach_m, ROAD_WIDTH_M) if inwards else train.over(0, ROAD_WIDTH_M + reach_m)
            for from_s, until_s in without(there, [(-inf, 0), *red]):
                if (seconds := min(until_s, scenario.duration_s) - from_s) > reaction_s * (1 + failing):
                    yield (
                        f"{signal} shows proceed behind a train for {seconds:.2f} s from {from_s:.2f} s",
                        excused,
                    )


def _dangers(
    crossing: Crossing, scenario: Scenario, history: History, lit: list[Span], lowered: list[Span]
) -> Iterator[str]:
    """An obstacle on a road that has had time to clear, a barrier that stays up or a dark lamp must stop the trains."""
    rising = [(rises_s, rises_s + float(crossing.barrier_rise_s)) for _, rises_s in lowered]
    cleared = without(
        [(on_s + float(crossing.clearance_s), off_s) for on_s, off_s in lit], without(rising, lowered)
    )
    fallen = [(max(falls_s, 0) + float(crossing.barrier_fall_s), rises_s) for falls_s, rises_s in lowered]
    matters = {("barriers_down", 0): fallen, ("ps1_lit", 0): lit, ("ps2_lit", 0): lit}
    for o in scenario.overrides:
        times, late_s = (
            (cleared, 3 * _SCAN_S) if o.wire == "bksp" else (matters.get((o.wire, o.value), []), 1.5)
        )
        for from_s, until_s in times:
            span = (max(from_s, o.from_s, 0) + late_s, min(until_s, o.until_s, scenario.duration_s) - _SCAN_S)
            for prefix in TRACKS[: crossing.tracks] if span[0] < span[1] else ():
                for signal in RAIL_SIGNALS:
                    if without([span], spans(history, prefix + signal, lambda aspect: aspect == Aspect.RED)):
                        yield f"{o.wire} does not turn {prefix}{signal} red at {span[0]:.2f} s"
                if without([span], spans(history, "sdk_obstacle" if o.wire == "bksp" else "sdk_fault")):
                    yield f"{o.wire} is not reported at {span[0]:.2f} s"
                trains = (train for train in scenario.trains if TRACKS[train.track] == prefix)
                coming = [each for train in trains for each in _running_in(crossing, train)]
                unbraked = without(
                    coming, [(-inf, span[0]), (span[1], inf), *spans(history, prefix + "sals")]
                )
                if any(end_s - start_s > _SCAN_S for start_s, end_s in unbraked):
                    yield f"{o.wire} does not brake the train at {unbraked[0][0]:.2f} s"


def _nuisances(crossing: Crossing, scenario: Scenario, history: History, lit: list[Span]) -> Iterator[str]:
    # A train that was there before power-up has met a reset.
    faulty = any(train.hidden or train.legs[0].start_s < 0 for train in scenario.trains)
    if faulty or any(o.wire != "bksp" for o in scenario.overrides):
        return
    if level(history[-1][1], "lights"):
        yield "the road does not open again"
    suspects = [prefix + "suspect" for prefix in TRACKS[: crossing.tracks]]
    if any(spans(history, output) for output in (*suspects, "sdk_failure")):
        yield "a sound input is blamed"
    overdue = [
        (max(on_s, -float(crossing.lead_s)) + float(crossing.longest_closure_s) - _SCAN_S, end)
        for on_s, end in lit
    ]
    if without(spans(history, "sdk_fault"), overdue):
        yield "a fault is reported"
    least_s = limits_of(crossing).least_open * _SCAN_S
    for from_s, until_s in without([(0, inf)], lit):
        if until_s - from_s < least_s - _ROUNDING_S:
            yield f"the road is open for only {until_s - from_s:.2f} s"
