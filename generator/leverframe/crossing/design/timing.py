"""Turns a crossing's metres and seconds into scans. Every rounding is towards an earlier closure."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, isqrt

from leverframe.crossing.design.crossing import KMH_PER_M_S, Crossing
from leverframe_hdl.apseg.settings import SCANS_PER_SECOND, Settings

SCAN_S = Fraction(1, SCANS_PER_SECOND)
#: From a wheel to the scan that sees it: the sensor and its filter, and then the wait for the scan.
WHEEL_LATENCY_S = 2 * SCAN_S
#: By how much the delays of a unit's two sensors may differ.
WHEEL_JITTER_S = Fraction(1, 1_000)
#: The part of the reaction time T2 that the logic needs after the scan that sees a relay drop.
LOGIC_REACTION_S = 2 * SCAN_S
SLOWEST_MEASURED_KMH = 15
_TOLERANCE_S, _PERSISTENCE_S = 2, 10


@dataclass(frozen=True)
class Limits:
    """What the road needs and what trains can do, in scans. The proofs hold the controller to these."""

    #: T1 + T3.
    lead: int
    barrier_delay: int
    barrier_fall: int
    barrier_rise: int
    #: A train is not on the road until more than this many scans have followed the one that saw it
    #: enter the outer section;
    from_outer: int
    #: or reach the nearer wheel sensor, n scans after the further one;
    from_sensor: tuple[int, ...]
    #: or clear the road.
    turnaround: int
    confirm: int


@lru_cache(maxsize=4)
def limits_of(crossing: Crossing) -> Limits:
    c = crossing
    rows = ceil(c.sensor_spacing_m * KMH_PER_M_S / SLOWEST_MEASURED_KMH / SCAN_S) + 1
    least_s = (_least_running_time_s(c, _fastest_m_s(c, transit)) for transit in range(rows))
    return Limits(
        lead=ceil(c.lead_s / SCAN_S),
        barrier_delay=floor(c.barrier_delay_s / SCAN_S),
        barrier_fall=ceil(c.barrier_fall_s / SCAN_S),
        barrier_rise=ceil(c.barrier_rise_s / SCAN_S),
        from_outer=_whole_scans(c.approach_m / c.line_speed_m_s - c.reaction_s + LOGIC_REACTION_S),
        from_sensor=tuple(_whole_scans(seconds - WHEEL_LATENCY_S) for seconds in least_s),
        turnaround=_whole_scans(c.turnaround_s - c.reaction_s),
        confirm=ceil(c.confirm_clear_s / SCAN_S),
    )


@lru_cache(maxsize=4)
def settings_of(crossing: Crossing) -> Settings:
    limits = limits_of(crossing)
    # One scan for a timer's end to become a demand, and one for the demand to start the lights.
    notice = limits.lead + 2
    return Settings(
        delays=tuple(
            0 if _too_fast(crossing, transit) else max(scans - notice, 0)
            for transit, scans in enumerate(limits.from_sensor)
        ),
        barrier_delay=limits.barrier_delay,
        barrier_rise=limits.barrier_rise,
        confirm=limits.confirm,
        departure=max(limits.turnaround - notice, 0),
        tolerance=_TOLERANCE_S * SCANS_PER_SECOND,
        persistence=_PERSISTENCE_S * SCANS_PER_SECOND,
    )


def transit_range_s(transit: int) -> tuple[Fraction, Fraction]:
    """The true times between the wheel sensors that can be counted as `transit` scans."""
    return (transit - 1) * SCAN_S - WHEEL_JITTER_S, (transit + 1) * SCAN_S + WHEEL_JITTER_S


def _whole_scans(seconds: Fraction) -> int:
    return max(floor(seconds / SCAN_S), 0)


def _too_fast(crossing: Crossing, transit: int) -> bool:
    return transit_range_s(transit)[1] * crossing.line_speed_m_s < crossing.sensor_spacing_m


def _fastest_m_s(crossing: Crossing, transit: int) -> Fraction:
    """At the nearer sensor: the train may have been accelerating all the way from the further one."""
    times_s = transit_range_s(transit)
    if times_s[0] <= 0:
        return crossing.line_speed_m_s
    fastest = max(crossing.sensor_spacing_m / t + crossing.acceleration_m_s2 * t / 2 for t in times_s)
    return min(fastest, crossing.line_speed_m_s)


def _least_running_time_s(crossing: Crossing, speed_m_s: Fraction) -> Fraction:
    """From the nearer sensor to the road, accelerating as hard as allowed up to the line speed."""
    distance, top, acceleration = crossing.near_sensor_m, crossing.line_speed_m_s, crossing.acceleration_m_s2
    if not acceleration:
        return distance / speed_m_s
    end_speed_squared = speed_m_s**2 + 2 * acceleration * distance
    if end_speed_squared > top**2:
        return (distance + (top - speed_m_s) ** 2 / (2 * acceleration)) / top
    end_speed_above = Fraction(isqrt(ceil(end_speed_squared * 10**12)) + 1, 10**6)
    return 2 * distance / (speed_m_s + end_speed_above)
