"""Imitates the relays and wheel sensors under moving trains, and the barriers and lights, with faults injected."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, takewhile
from math import ceil, inf
from typing import Any

from leverframe.crossing.cosimulation.history import Span, run_reference, spans, without
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import settings_of
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, Train
from leverframe.crossing.logic.wires import Direction, ports
from leverframe_hdl.apseg.settings import FLASH_SCANS, LAMPS, RELAYS, SCANS_PER_SECOND, TRACKS, WHEELS

_SENSOR_ZONE_M = 0.3

#: A wire is worked from one scan until another.
_Worked = tuple[str, int, int]


@dataclass(frozen=True)
class Override:
    """Holds an input at a value for a time: a fault, an obstacle, or the maintainer's button."""

    wire: str
    value: int
    from_s: float
    until_s: float = inf


@dataclass(frozen=True)
class Scenario:
    name: str
    duration_s: float
    trains: tuple[Train, ...] = ()
    overrides: tuple[Override, ...] = ()
    #: For a relay, how late it drops and how late it picks up. Others are prompt.
    lags_s: Mapping[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Stimulus:
    #: The inputs at scan 0, and at each scan where they change.
    changes: tuple[tuple[int, Any], ...]
    scans: int


def imitate(crossing: Crossing, scenario: Scenario) -> Stimulus:
    worked = []
    for train in scenario.trains:
        for relay, (enters_s, leaves_s) in _occupations(crossing, train):
            drop_s, pick_s = scenario.lags_s.get(relay, (0, 0))
            first = _scan(enters_s + drop_s)
            worked.append((relay, first, max(_scan(leaves_s + pick_s), first + (leaves_s > 0))))
        for sensor, (enters_s, leaves_s) in _wheels(crossing, train):
            if leaves_s >= 0:  # a wheel between scans is kept for the next
                worked.append((sensor, _scan(enters_s), _scan(leaves_s) + 1))
    stimulus = _stimulus(crossing, scenario, worked)
    if crossing.barrier_detection or crossing.lamp_proving:
        # What is read back has no say in when the road closes, so one more run gives it.
        stimulus = _stimulus(crossing, scenario, [*worked, *_read_back(crossing, stimulus)])
    return stimulus


def _stimulus(crossing: Crossing, scenario: Scenario, worked: Iterable[_Worked]) -> Stimulus:
    at_rest, scans = ports(settings_of(crossing))[0](), _scan(scenario.duration_s)
    position = {name: n for n, name in enumerate(at_rest._fields)}
    # For each scan, the wires that start (+1) or stop (-1) being worked, or being held by an override.
    events: dict[int, list[tuple[int, int, int | None]]] = defaultdict(list, {0: []})
    held_at = [(o.wire, _scan(o.from_s), _scan(o.until_s), o.value) for o in scenario.overrides]
    for wire, first, last, value in (*((*each, None) for each in worked), *held_at):
        events[first].append((position[wire], 1, value))
        events[last].append((position[wire], -1, value))

    levels, working = list(at_rest), [0] * len(at_rest)
    held: list[list[int]] = [[] for _ in at_rest]
    changes: list[tuple[int, Any]] = []
    for scan in sorted(events):
        for n, step, value in events[scan]:
            if value is None:
                working[n] += step
            else:
                (held[n].append if step > 0 else held[n].remove)(value)
            levels[n] = held[n][-1] if held[n] else at_rest[n] ^ (working[n] > 0)
        if scan < scans and (not changes or changes[-1][1] != tuple(levels)):
            changes.append((scan, at_rest._make(levels)))
    return Stimulus(tuple(changes), scans)


def _read_back(crossing: Crossing, stimulus: Stimulus) -> Iterator[_Worked]:
    history = run_reference(crossing, stimulus.changes, stimulus.scans)
    for falls_s, rises_s in spans(history, "kuzp") if crossing.barrier_detection else ():
        down = _scan(falls_s + float(crossing.barrier_fall_s))
        yield "barriers_down", down, max(down, _scan(rises_s) + 1)
    for on_s, off_s in spans(history, "lights") if crossing.lamp_proving else ():
        last = min(_scan(off_s) + 1, stimulus.scans)
        for turn, first in enumerate(takewhile(last.__gt__, count(_scan(on_s) + 1, FLASH_SCANS))):
            yield LAMPS[turn % 2], first, min(first + FLASH_SCANS, last)


def _scan(seconds: float) -> int:
    """What happens before power-up is seen by the first scan."""
    return ceil(min(max(seconds, 0), 1e9) * SCANS_PER_SECOND)


def sides_of(train: Train) -> tuple[int, int]:
    """The side that the train enters by, and the other."""
    return (0, 1) if train.direction is Direction.EVEN else (1, 0)


def _occupations(crossing: Crossing, train: Train) -> Iterator[tuple[str, Span]]:
    inner, approach = float(crossing.inner_m), float(crossing.approach_m)
    stretches = ((-train.block_m, ROAD_WIDTH_M), (-approach, -inner), (-inner, ROAD_WIDTH_M))
    mirrored = [(ROAD_WIDTH_M - end, ROAD_WIDTH_M - start) for start, end in stretches]
    for side, places in zip(sides_of(train), (stretches, mirrored), strict=True):
        for relay, stretch in zip(RELAYS[side], places, strict=True):
            for span in without(train.over(*stretch), train.hidden):
                yield TRACKS[train.track] + relay, span


def _wheels(crossing: Crossing, train: Train) -> Iterator[tuple[str, Span]]:
    distances, axles_m = (float(crossing.far_sensor_m), float(crossing.near_sensor_m)), train.axles_m
    places = ([-d for d in distances], [ROAD_WIDTH_M + d - _SENSOR_ZONE_M for d in distances])
    for side, positions in zip(sides_of(train), places, strict=True):
        for sensor, position in zip(WHEELS[side], positions, strict=True):
            for axle_m in axles_m:
                for span in train.spans(position + axle_m, position + axle_m + _SENSOR_ZONE_M):
                    yield TRACKS[train.track] + sensor, span
