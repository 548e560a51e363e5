"""Proves with z3, over the reals, that no train within the limits is quicker than the timers allow for.

A journey is any number of stretches of steady acceleration. Three bounds on the distance run are shown to
survive any stretch, and so hold for every journey. Each timer is then checked against those bounds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import z3

from leverframe.common.findings import ToolError
from leverframe.crossing.design.crossing import KMH_PER_M_S, Crossing
from leverframe.crossing.design.timing import (
    LOGIC_REACTION_S,
    SCAN_S,
    WHEEL_LATENCY_S,
    Limits,
    transit_range_s,
)
from leverframe_hdl.apseg.settings import Settings
from leverframe_proofs.solvers import seconds_left


def violation(crossing: Crossing, limits: Limits, settings: Settings, deadline: float | None) -> list[str]:
    """The story of a train that comes too soon; empty if there can be none. Raises `OutOfTimeError`."""
    for name, refutation in _laws_of_motion():
        if _example(refutation, deadline) is not None:
            raise ToolError(f"z3 rejects the bound on {name}. Nothing is proved.")
    return (
        _unmeasured(crossing, limits, deadline)
        or _measured(crossing, limits, settings, deadline)
        or _sequence(crossing, limits)
    )


def _laws_of_motion() -> Iterator[tuple[str, list[Any]]]:
    # After time t, a train that started at speed `first` has run x and has speed v. Then, for a time h, it
    # accelerates at u.
    a, top, first, t, x, v, h, u = z3.Reals("a top first t x v h u")
    stretch = [a >= 0, t >= 0, h >= 0, u <= a]
    bounds: dict[str, Callable[[Any, Any, Any], Any]] = {
        "the final speed": lambda t, x, v: x >= v * t - a * t * t / 2,
        "acceleration": lambda t, x, v: z3.And(v <= first + a * t, x <= first * t + a * t * t / 2),
        "the line speed": lambda t, x, v: x <= top * t,
    }
    after = (t + h, x + v * h + u * h * h / 2, v + u * h)
    for name, bound in bounds.items():
        within_line_speed = [v <= top, after[2] <= top] if name == "the line speed" else []
        yield name, [z3.Not(bound(z3.RealVal(0), z3.RealVal(0), first))]
        yield name, [*stretch, *within_line_speed, bound(t, x, v), z3.Not(bound(*after))]


def _unmeasured(c: Crossing, limits: Limits, deadline: float | None) -> list[str]:
    allowed_s = max(limits.from_outer, limits.lead + 1) * SCAN_S + c.reaction_s - LOGIC_REACTION_S
    t, x = z3.Reals("t x")
    too_soon = [t >= 0, t < _real(allowed_s), x <= _real(c.line_speed_m_s) * t, x >= _real(c.approach_m)]
    if _example(too_soon, deadline) is None:
        return []
    running_s = c.approach_m / c.line_speed_m_s
    return [
        f"BAS1 has failed, and an even train enters RCT1 at {float(c.line_speed_kmh):g} km/h",
        f"the lights start {float(c.reaction_s):g} s later",
        f"the train is on the road {float(running_s):.2f} s after it entered RCT1, "
        f"and a warning time of {float(c.warning_s):.2f} s is needed",
    ]


def _measured(c: Crossing, limits: Limits, settings: Settings, deadline: float | None) -> list[str]:
    a, top = _real(c.acceleration_m_s2), _real(c.line_speed_m_s)
    # It takes `transit` between the sensors, and leaves the nearer at speed v. Of the next t seconds, the
    # bound on acceleration is used for the first s, and that on the line speed for the rest.
    transit, v, s, t = z3.Reals("transit v s t")
    reaches_road = [
        *(
            transit > 0,
            v >= 0,
            v <= top,
            _real(c.sensor_spacing_m) >= v * transit - a * transit * transit / 2,
        ),
        *(s >= 0, s <= t, v + a * s <= top, z3.Or(s == t, v + a * s == top)),
        v * s + a * s * s / 2 + top * (t - s) >= _real(c.near_sensor_m),
    ]
    for count, (scans, delay) in enumerate(zip(limits.from_sensor, settings.delays, strict=True)):
        least_s, most_s = transit_range_s(count)
        allowed_s = max(scans, delay + limits.lead + 2) * SCAN_S + WHEEL_LATENCY_S
        counted = [transit >= _real(least_s), transit <= _real(most_s)]
        if (found := _example([*reaches_road, *counted, t < _real(allowed_s)], deadline)) is not None:
            speed_kmh, running_s = _float(found[v]) * KMH_PER_M_S, _float(found[t])
            return [
                f"an even train takes {_float(found[transit]):.2f} s between the sensors of BAS1, "
                f"and passes the second at {speed_kmh:.1f} km/h",
                f"the closure waits {float(delay * SCAN_S):.2f} s, while the train accelerates as hard as it may",
                f"the train is on the road {running_s:.2f} s after the second sensor, "
                f"and the timers allow for {float(allowed_s):.2f} s",
            ]
    return []


def _sequence(c: Crossing, limits: Limits) -> list[str]:
    if limits.barrier_delay + limits.barrier_fall > limits.lead:
        return [
            "the lights start for a train",
            f"the barriers start to fall {float(c.barrier_delay_s):g} s later",
            f"the train is on the road {float(c.lead_s):.2f} s after the lights, and the barriers are not yet down",
        ]
    if limits.turnaround < limits.lead + 2:
        return [
            "a train passes the road, and the barriers rise behind it",
            f"it is back on the road after {float(c.turnaround_s):g} s, "
            f"and a warning time of {float(c.warning_s):.2f} s is needed",
        ]
    return []


def _example(conditions: list[Any], deadline: float | None) -> Any:
    """Values that meet the conditions, or None if there are none."""
    solver = z3.Tactic("qfnra-nlsat").solver()
    if deadline is not None:
        solver.set(timeout=int(min(seconds_left(deadline), 1e6) * 1000) + 10)
    solver.add(conditions)
    answer = solver.check()
    if answer == z3.unknown:
        seconds_left(deadline)
        raise ToolError("z3 stopped without an answer on the warning time. Nothing is proved.")
    return solver.model() if answer == z3.sat else None


def _real(number: Fraction) -> Any:
    return z3.Q(number.numerator, number.denominator)


def _float(value: Any) -> float:
    return float(value.as_decimal(6).rstrip("?"))
