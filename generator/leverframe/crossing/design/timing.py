"""Turns a crossing's metres and seconds into scans. Every rounding is towards an earlier closure."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil, floor, isqrt

from leverframe.crossing.design.crossing import KMH_PER_M_S, Crossing
from leverframe_hdl.apseg.settings import FLASH_SCANS, SCANS_PER_SECOND, Settings

SCAN_S = Fraction(1, SCANS_PER_SECOND)
#: From a wheel to the scan that sees it: the sensor and its filter, and then the wait for the scan.
WHEEL_LATENCY_S = 2 * SCAN_S
#: By how much the delays of a unit's two sensors may differ.
WHEEL_JITTER_S = Fraction(1, 1_000)
#: The part of the reaction time T2 that the logic needs after the scan that sees a relay drop.
LOGIC_REACTION_S = 2 * SCAN_S
SLOWEST_MEASURED_KMH = 15
LONGEST_AXLE_GAP_M = 17
#: On a double track whose file states no least open time, as much of this is kept as the block sections allow.
USUAL_LEAST_OPEN_S = 10
_TOLERANCE_S, _PERSISTENCE_S = 2, 10
#: Over a longer time, a short run says less of a train's final speed.
_LONGEST_QUIET_S = Fraction(6)
#: By how many scans a count between two inputs may exceed the time between their causes.
_COUNTING_ERROR = 3
_MOST_BLOCK_ROWS, _LEAST_BLOCK_SHIFT = 256, 3


@dataclass(frozen=True)
class Limits:
    """What the road needs and what trains and relays can do, in scans. The proofs hold the controller to these."""

    #: T1 + T3, and T1.
    lead: int
    clearance: int
    barrier_delay: int
    barrier_fall: int
    barrier_rise: int
    relay_delay: int
    #: A train is not on the road until more than this many scans have followed the one in which it enters the
    #: outer section;
    from_outer: int
    #: or one in which it is short of the further sensor, `n << block_shift` scans after it entered the block;
    from_block: tuple[int, ...]
    block_shift: int
    #: or one in which it is short of the next sensor or section, n scans after it passed a wheel sensor;
    from_unit: tuple[int, ...]
    #: or one in which it came onto the road from the other side. This is 0 if the road is never opened on that.
    turnaround: int
    #: The least time from entering the block to the further sensor.
    run_in: int
    #: The least time for one train to leave that sensor and the block, and for another to come in to it.
    exchange: int
    #: The same time as `run_in`, for the slowest train that is measured.
    crawl: int
    confirm: int
    persistence: int
    too_long: int
    least_open: int = 0
    barriers_due: int = 0
    lamps_due: int = 0

    @property
    def notice(self) -> int:
        """One scan for a timer's end to become a demand, and one for the demand to start the lights."""
        return self.lead + 2

    @property
    def most_open(self) -> int:
        """For how long the lights can be sure to stay out, if no block relay shows a train as they go out."""
        return max(self.run_in - self.relay_delay - 1, 0)


@lru_cache(maxsize=4)
def limits_of(crossing: Crossing) -> Limits:
    c = crossing
    delay = _whole_scans(relay_delay_s(c))
    rows = ceil(c.sensor_spacing_m * KMH_PER_M_S / SLOWEST_MEASURED_KMH / SCAN_S) + 1
    run_in = max(_whole_scans(c.run_in_m / c.line_speed_m_s) - 1, 0)
    exchange = max(min(2 * run_in - 1, rows + delay + SCANS_PER_SECOND), 0)
    from_unit = (
        _least_scans(c, c.approach_m, c.sensor_spacing_m, unit_range_s(n, exchange)) for n in range(rows)
    )
    slowest = ceil(c.run_in_m * KMH_PER_M_S / SLOWEST_MEASURED_KMH / SCAN_S)
    shift = max((slowest // _MOST_BLOCK_ROWS).bit_length(), _LEAST_BLOCK_SHIFT)
    from_block = _rising(
        _least_scans(c, c.far_sensor_m, c.run_in_m, (block_time_s(n, shift),))
        for n in range(max(slowest >> shift, 1) + 1)
    )
    # What comes off the road is told from what runs in by the order of the outer and the inner relay.
    in_order = min(c.outer_m, c.far_sensor_m / 2) > c.line_speed_m_s * c.reaction_s
    lead = ceil(c.lead_s / SCAN_S)
    turnaround = _whole_scans(c.turnaround_s - SCAN_S) if c.turnaround_s and in_order else 0
    least_open = ceil(c.least_open_s / SCAN_S) if c.least_open_s else 0
    if c.least_open_s is None and c.tracks > 1:
        least_open = max(min(USUAL_LEAST_OPEN_S * SCANS_PER_SECOND, run_in - delay - 1), 0)
    confirm = max(ceil(c.confirm_clear_s / SCAN_S), 2 * delay + 3)
    return Limits(
        lead=lead,
        clearance=ceil(c.clearance_s / SCAN_S),
        barrier_delay=floor(c.barrier_delay_s / SCAN_S),
        barrier_fall=ceil(c.barrier_fall_s / SCAN_S),
        barrier_rise=ceil(c.barrier_rise_s / SCAN_S),
        relay_delay=delay,
        from_outer=_whole_scans(c.approach_m / c.line_speed_m_s - relay_delay_s(c)) + delay,
        from_block=from_block[: max(from_block.index(from_block[-1]) + 1, 2)],
        block_shift=shift,
        from_unit=_rising(from_unit),
        turnaround=turnaround if turnaround > lead + 2 * delay + 4 else 0,
        run_in=run_in,
        exchange=exchange,
        crawl=max(slowest, 1),
        confirm=confirm,
        persistence=max(_PERSISTENCE_S * SCANS_PER_SECOND, 2 * confirm),
        too_long=ceil(max(c.longest_closure_s, c.lead_s) / SCAN_S),
        least_open=least_open,
        barriers_due=c.barrier_detection * (ceil(c.barrier_fall_s / SCAN_S) + _COUNTING_ERROR),
        lamps_due=c.lamp_proving * 2 * FLASH_SCANS,
    )


@lru_cache(maxsize=4)
def settings_of(crossing: Crossing) -> Settings:
    return settings_within(limits_of(crossing), tracks=crossing.tracks, fail_safe=crossing.fail_safe)


def settings_within(limits: Limits, *, tracks: int = 1, fail_safe: bool = False) -> Settings:
    """The longest waits that the limits allow."""
    delay, notice = limits.relay_delay, limits.notice
    # A block relay that lies could hide that the train has been exchanged for another.
    trusted = limits.exchange - 1
    return Settings(
        # The train may have stood at the unit unseen, and be in the outer section already.
        delays=tuple(
            max(scans - delay - notice, 0) * (transit <= trusted and delay < trusted)
            for transit, scans in enumerate(limits.from_unit)
        ),
        outer_due=max(trusted - 1, 0),
        block_delays=tuple(max(scans - notice, 0) for scans in limits.from_block),
        block_shift=limits.block_shift,
        relay_delay=delay,
        crawl=limits.crawl,
        barrier_delay=limits.barrier_delay,
        barrier_rise=limits.barrier_rise,
        clearance=limits.clearance,
        confirm=limits.confirm,
        departure=max(limits.turnaround - 2 * delay - 2 - notice, 0),
        tolerance=min(max(_TOLERANCE_S * SCANS_PER_SECOND, delay + 2), limits.persistence - 1),
        persistence=limits.persistence,
        too_long=limits.too_long,
        tracks=tracks,
        least_open=limits.least_open,
        turn_back=max(limits.barrier_rise + limits.least_open - limits.most_open, 0)
        * bool(limits.least_open),
        barriers_due=limits.barriers_due,
        lamps_due=limits.lamps_due,
        fail_safe=fail_safe,
    )


def quiet_time_s(limits: Limits) -> Fraction:
    """For at least so long no wheel has been heard, if a side counts as empty."""
    return min((limits.confirm - _COUNTING_ERROR) * SCAN_S, _LONGEST_QUIET_S)


def run_up_m(crossing: Crossing) -> Fraction:
    """The approach that a train needs if it stood over the speed unit, was booked out, and is hidden by the rails.

    Its head may be a gap between axles into the approach when its next wheel starts the warning.
    """
    c, limits = crossing, limits_of(crossing)
    quiet_s, top, acceleration = quiet_time_s(limits), c.line_speed_m_s, c.acceleration_m_s2
    speed_m_s = min(top, LONGEST_AXLE_GAP_M / quiet_s + acceleration * quiet_s / 2)
    time_s = (limits.notice + 1) * SCAN_S + WHEEL_LATENCY_S
    gaining_s = min(time_s, (top - speed_m_s) / acceleration) if acceleration else 0
    return (
        LONGEST_AXLE_GAP_M
        + speed_m_s * time_s
        + acceleration * gaining_s * (time_s - gaining_s / Fraction(2))
    )


def relay_delay_s(crossing: Crossing) -> Fraction:
    """From a train to the scan that sees its relay follow."""
    return crossing.reaction_s - LOGIC_REACTION_S


def unit_range_s(count: int, exchange: int) -> tuple[Fraction, Fraction]:
    """At some time within this range, a train was past the sensor that it first passed `count` scans ago.

    It may have set back behind the sensor, for less than `exchange` scans at a time.
    """
    return (count - 1) * SCAN_S - WHEEL_JITTER_S, (count + exchange + _COUNTING_ERROR) * SCAN_S


def block_time_s(row: int, shift: int) -> Fraction:
    """For at least so long a train has been in the block section."""
    return ((row << shift) - _COUNTING_ERROR) * SCAN_S


def _whole_scans(seconds: Fraction) -> int:
    return max(floor(seconds / SCAN_S), 0)


def _rising(values: Iterable[int]) -> tuple[int, ...]:
    """What holds of a train that has taken some time holds too when it has taken longer."""
    return tuple(accumulate(values, max))


def _least_scans(c: Crossing, distance_m: Fraction, run_m: Fraction, times_s: tuple[Fraction, ...]) -> int:
    """To the road, for a train that has run at most `run_m` in some time within the range."""
    speed_m_s = c.line_speed_m_s
    if times_s[0] > 0 and run_m:  # it may have been accelerating all the way
        speed_m_s = min(speed_m_s, max(run_m / t + c.acceleration_m_s2 * t / 2 for t in times_s))
    return _whole_scans(_least_running_time_s(c, distance_m, speed_m_s) - WHEEL_LATENCY_S)


def _least_running_time_s(crossing: Crossing, distance: Fraction, speed_m_s: Fraction) -> Fraction:
    """Accelerating as hard as allowed, up to the line speed."""
    top, acceleration = crossing.line_speed_m_s, crossing.acceleration_m_s2
    if not acceleration:
        return distance / speed_m_s
    end_speed_squared = speed_m_s**2 + 2 * acceleration * distance
    if end_speed_squared > top**2:
        return (distance + (top - speed_m_s) ** 2 / (2 * acceleration)) / top
    end_speed_above = Fraction(isqrt(ceil(end_speed_squared * 10**12)) + 1, 10**6)
    return 2 * distance / (speed_m_s + end_speed_above)
