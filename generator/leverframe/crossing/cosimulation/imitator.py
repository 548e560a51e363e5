"""Imitates the track relays and wheel sensors under moving trains, with faults injected."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import ceil, inf

from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.reference import Direction, Inputs
from leverframe.crossing.logic.trains import LONGEST_AXLE_GAP_M, ROAD_WIDTH_M, Train
from leverframe_hdl.apseg.settings import RELAYS, SCANS_PER_SECOND, WHEELS

_SENSOR_ZONE_M = 0.3
_AT_REST = Inputs()
_POSITION = {name: position for position, name in enumerate(Inputs._fields)}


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
    changes: tuple[tuple[int, Inputs], ...]
    scans: int


def imitate(crossing: Crossing, scenario: Scenario) -> Stimulus:
    scans = _scan(scenario.duration_s)
    # For each scan, the wires that start (+1) or stop (-1) being worked by a train, or held by an override.
    events: dict[int, list[tuple[int, int, int | None]]] = defaultdict(list, {0: []})

    def mark(wire: str, first: int, last: int, value: int | None = None) -> None:
        events[first].append((_POSITION[wire], 1, value))
        events[last].append((_POSITION[wire], -1, value))

    for train in scenario.trains:
        for relay, enters_s, leaves_s in _occupations(crossing, train):
            drop_s, pick_s = scenario.lags_s.get(relay, (0, 0))
            mark(relay, _scan(enters_s + drop_s), _scan(leaves_s + max(pick_s, drop_s)))
        for sensor, enters_s, leaves_s in _wheels(crossing, train):
            mark(sensor, _scan(enters_s), _scan(leaves_s) + 1)  # a wheel between scans is kept for the next
    for override in scenario.overrides:
        mark(override.wire, _scan(override.from_s), _scan(override.until_s), override.value)

    levels, worked = list(_AT_REST), [0] * len(_AT_REST)
    held: list[list[int]] = [[] for _ in _AT_REST]
    changes: list[tuple[int, Inputs]] = []
    for scan in sorted(events):
        for wire, step, value in events[scan]:
            if value is None:
                worked[wire] += step
            else:
                (held[wire].append if step > 0 else held[wire].remove)(value)
            levels[wire] = held[wire][-1] if held[wire] else _AT_REST[wire] ^ (worked[wire] > 0)
        if scan < scans and (not changes or changes[-1][1] != tuple(levels)):
            changes.append((scan, Inputs._make(levels)))
    return Stimulus(tuple(changes), scans)


def _scan(seconds: float) -> int:
    """What happens before power-up is seen by the first scan."""
    return ceil(min(max(seconds, 0), 1e9) * SCANS_PER_SECOND)


def _sides(train: Train) -> tuple[int, int]:
    """The side that the train enters by, and the other."""
    return (0, 1) if train.direction is Direction.EVEN else (1, 0)


def _occupations(crossing: Crossing, train: Train) -> Iterator[tuple[str, float, float]]:
    inner, approach = float(crossing.inner_m), float(crossing.approach_m)
    stretches = ((-train.block_m, ROAD_WIDTH_M), (-approach, -inner), (-inner, ROAD_WIDTH_M))
    mirrored = [(ROAD_WIDTH_M - end, ROAD_WIDTH_M - start) for start, end in stretches]
    for side, places in zip(_sides(train), (stretches, mirrored), strict=True):
        for relay, stretch in zip(RELAYS[side], places, strict=True):
            yield from ((relay, *span) for span in train.over(*stretch))


def _wheels(crossing: Crossing, train: Train) -> Iterator[tuple[str, float, float]]:
    gaps = ceil(train.length_m / LONGEST_AXLE_GAP_M)
    distances = (float(crossing.far_sensor_m), float(crossing.near_sensor_m))
    places = ([-d for d in distances], [ROAD_WIDTH_M + d - _SENSOR_ZONE_M for d in distances])
    for side, positions in zip(_sides(train), places, strict=True):
        for sensor, position in zip(WHEELS[side], positions, strict=True):
            for axle in range(gaps + 1):
                head_m = position + train.length_m * axle / gaps
                yield from ((sensor, *span) for span in train.spans(head_m, head_m + _SENSOR_ZONE_M))
