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
    LONGEST_AXLE_GAP_M,
    SCAN_S,
    WHEEL_LATENCY_S,
    Limits,
    block_time_s,
    quiet_time_s,
    relay_delay_s,
    unit_range_s,
)
from leverframe_proofs.solvers import seconds_left


def violation(crossing: Crossing, limits: Limits, deadline: float | None) -> list[str]:
    """The story of a train that comes too soon; empty if there can be none. Raises `OutOfTimeError`."""
    for name, refutation in _laws_of_motion():
        if _example(refutation, deadline) is not None:
            raise ToolError(f"z3 rejects the bound on {name}. Nothing is proved.")
    return (
        _unmeasured(crossing, limits, deadline)
        or _measured(crossing, limits, deadline)
        or _booked_out(crossing, limits, deadline)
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
    allowed_s = max(limits.from_outer - limits.relay_delay, limits.lead + 1) * SCAN_S + relay_delay_s(c)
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


def _measured(c: Crossing, limits: Limits, deadline: float | None) -> list[str]:
    """A row that allows no more than the one before it needs no proof: the train has taken that long too."""
    by_unit = [unit_range_s(row, limits.exchange) for row in range(len(limits.from_unit))]
    by_block = [(block_time_s(row, limits.block_shift),) * 2 for row in range(len(limits.from_block))]
    for table, times_s, run_m, distance_m, stretch in (
        (
            limits.from_unit,
            by_unit,
            c.sensor_spacing_m,
            c.approach_m,
            "from a sensor of BAS1 to the next mark",
        ),
        (limits.from_block, by_block, c.run_in_m, c.far_sensor_m, "from the end of RCA1 to BAS1"),
    ):
        for row, scans in enumerate(table):
            if scans <= (table[row - 1] if row else 0):
                continue
            allowed_s = scans * SCAN_S + WHEEL_LATENCY_S
            if found := _too_soon(c, run_m, times_s[row], distance_m, allowed_s, deadline):
                taken_s, speed_m_s, running_s = found
                return [
                    f"an even train takes {taken_s:.2f} s {stretch}, and ends that at "
                    f"{speed_m_s * KMH_PER_M_S:.1f} km/h",
                    "the closure waits, while the train accelerates as hard as it may",
                    f"the train is on the road {running_s:.2f} s later, "
                    f"and the timers allow for {float(allowed_s):.2f} s",
                ]
    return []


def _booked_out(c: Crossing, limits: Limits, deadline: float | None) -> list[str]:
    """The model has such a train enter the approach with its next wheel, when its head is further on."""
    gap_m, allowed_s = Fraction(LONGEST_AXLE_GAP_M), (limits.notice + 1) * SCAN_S + WHEEL_LATENCY_S
    found = _too_soon(c, gap_m, (quiet_time_s(limits),) * 2, c.approach_m - gap_m, allowed_s, deadline)
    if found is None:
        return []
    return [
        "an even train stands over BAS1 with its last wheel heard at the further sensor, and is booked out",
        f"the rails hide it, and it is {gap_m} m into RCT1 when its next wheel starts the lights",
        f"the train is on the road {found[2]:.2f} s later, and {float(allowed_s):.2f} s are needed",
    ]


def _too_soon(
    c: Crossing,
    run_m: Fraction,
    times_s: tuple[Fraction, ...],
    distance_m: Fraction,
    allowed_s: Fraction,
    deadline: float | None,
) -> tuple[float, float, float] | None:
    a, top = _real(c.acceleration_m_s2), _real(c.line_speed_m_s)
    # It has run at most `run_m` in the time `taken`, and now has speed v. Of the next t seconds, the bound on
    # acceleration is used for the first s, and that on the line speed for the rest.
    taken, v, s, t = z3.Reals("taken v s t")
    measured = [taken == 0]
    if times_s[0] > 0:
        measured = [taken >= _real(times_s[0]), taken <= _real(times_s[1])]
        measured.append(_real(run_m) >= v * taken - a * taken * taken / 2)
    reaches_road = [
        *(v >= 0, v <= top, s >= 0, s <= t, v + a * s <= top, z3.Or(s == t, v + a * s == top)),
        v * s + a * s * s / 2 + top * (t - s) >= _real(distance_m),
    ]
    found = _example([*measured, *reaches_road, t < _real(allowed_s)], deadline)
    return None if found is None else (_float(found[taken]), _float(found[v]), _float(found[t]))


def _sequence(c: Crossing, limits: Limits) -> list[str]:
    if limits.barrier_delay + limits.barrier_fall > limits.lead:
        return [
            "the lights start for a train",
            f"the barriers start to fall {float(c.barrier_delay_s):g} s later",
            f"the train is on the road {float(c.lead_s):.2f} s after the lights, and the barriers are not yet down",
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
