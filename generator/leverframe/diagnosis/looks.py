"""How each part looks against its own limits, before anything is known of the parts that feed it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from leverframe.diagnosis.chain import Chain, Gauge, Limits, Part

#: A signal has collapsed below this share of its lower limit: too far to be a sag from further upstream.
COLLAPSE = 0.5


class Occupancy(StrEnum):
    TRAIN = "train"
    CLEAR = "no train"
    UNKNOWN = "train unknown"


class Relay(StrEnum):
    UP = "relay energised"
    DOWN = "relay de-energised"
    UNKNOWN = "relay unknown"


class Look(StrEnum):
    GOOD = "within limits"
    WORN = "resistance in its warning band"
    FAILED = "resistance out of limits"
    LOW = "signal low"
    COLLAPSED = "signal collapsed"
    HIGH = "signal high"
    LIVE = "live under a train"
    QUIET = "quiet under a train"
    UNLOADED = "current low with its return broken"
    MISSING = "reading missing"


class Sighting(NamedTuple):
    """A part's look, with the reading that decided it and the limits that applied."""

    look: Look
    gauge: Gauge
    limits: Limits


def thresholds(gauge: Gauge) -> list[float]:
    """Sorted. Between one of these and the next, no comparison in this module changes its answer."""
    edges = {gauge.limits.low, gauge.limits.low * COLLAPSE, gauge.limits.first_too_high, math.inf}
    if gauge.with_train:
        edges.add(gauge.with_train.first_too_high)
    if gauge.warning_to is not None:
        edges.add(math.nextafter(gauge.warning_to, math.inf))
    return sorted(edges)


def relay_of(chain: Chain, values: Sequence[float]) -> Relay:
    current = values[chain.position[chain.relay]]
    if math.isnan(current):
        return Relay.UNKNOWN
    return Relay.UP if current >= chain.gauge(chain.relay).limits.low else Relay.DOWN


def occupancy_of(chain: Chain, values: Sequence[float]) -> Occupancy:
    """Without the impedance a train can still be found, but never ruled out: it may shunt poorly."""
    impedance = values[chain.position[chain.impedance]]
    if not math.isnan(impedance):
        return Occupancy.TRAIN if impedance < chain.gauge(chain.impedance).limits.low else Occupancy.CLEAR
    if chain.shunt_witness:
        voltage, current = (
            _sight(chain.gauge(column), values[chain.position[column]], with_train).look
            for column, with_train in zip(chain.shunt_witness, (True, False), strict=True)
        )
        if voltage is Look.QUIET and current in (Look.GOOD, Look.HIGH):
            return Occupancy.TRAIN
    return Occupancy.UNKNOWN


def sightings(chain: Chain, values: Sequence[float], occupancy: Occupancy) -> dict[str, Sighting]:
    """For each part's code. A missing value is NaN."""
    with_train = occupancy is Occupancy.TRAIN
    if occupancy is Occupancy.UNKNOWN:
        with_train = not _track_is_live(chain, values)
    return {part.code: _sight_part(chain, part, values, with_train) for part in chain.parts}


def possible_looks(chain: Chain, part: Part) -> list[Look]:
    """Every look that some reading can give the part."""
    looks = {Look.MISSING}
    for gauge in part.gauges:
        for value in (0.0, *(edge for edge in thresholds(gauge) if 0 < edge < math.inf)):
            looks |= {_sight_gauge(chain, gauge, value, with_train).look for with_train in (False, True)}
        if gauge.returns_through:
            looks.add(Look.UNLOADED)
    return [look for look in Look if look in looks]


def _track_is_live(chain: Chain, values: Sequence[float]) -> bool:
    """By the first reading that a train would have taken away."""
    for gauge, value in zip(chain.gauges, values, strict=True):
        if gauge.with_train and gauge.with_train.high < math.inf and not math.isnan(value):
            return value >= gauge.with_train.first_too_high
    return False


#: Which of its readings speaks for a part: the lowest rank, and of those the first.
_RANK = {
    Look.FAILED: 0,
    **dict.fromkeys((Look.LOW, Look.COLLAPSED, Look.HIGH, Look.LIVE), 1),
    Look.UNLOADED: 2,
    Look.WORN: 3,
    Look.MISSING: 4,
    Look.QUIET: 5,
    Look.GOOD: 6,
}


def _sight_part(chain: Chain, part: Part, values: Sequence[float], with_train: bool) -> Sighting:
    seen = []
    for gauge in part.gauges:
        sighting = _sight_gauge(chain, gauge, values[chain.position[gauge.column]], with_train)
        if gauge.returns_through and sighting.look in (Look.LOW, Look.COLLAPSED):
            ohms = [each for each in chain.part[gauge.returns_through].gauges if each.is_resistance]
            if any(_sight(g, values[chain.position[g.column]], False).look is Look.FAILED for g in ohms):
                sighting = Sighting(Look.UNLOADED, gauge, sighting.limits)
        seen.append(sighting)
    return min(seen, key=lambda sighting: _RANK[sighting.look]) if len(seen) > 1 else seen[0]


def _sight_gauge(chain: Chain, gauge: Gauge, value: float, with_train: bool) -> Sighting:
    if with_train and gauge.column == chain.impedance and not math.isnan(value):
        return Sighting(Look.QUIET, gauge, gauge.limits)
    return _sight(gauge, value, with_train)


def _sight(gauge: Gauge, value: float, with_train: bool) -> Sighting:
    limits = gauge.limits
    if math.isnan(value):
        look = Look.MISSING
    elif with_train and gauge.with_train:
        limits = gauge.with_train
        look = Look.LIVE if value >= limits.first_too_high else Look.QUIET
    elif limits.low <= value < limits.first_too_high:
        look = Look.GOOD
    elif gauge.warning_to is not None and limits.low <= value <= gauge.warning_to:
        look = Look.WORN
    elif gauge.is_resistance:
        look = Look.FAILED
        if gauge.warning_to is not None:
            limits = Limits(limits.low, gauge.warning_to)
    elif value >= limits.low:
        look = Look.HIGH
    else:
        look = Look.COLLAPSED if value < limits.low * COLLAPSE else Look.LOW
    return Sighting(look, gauge, limits)
