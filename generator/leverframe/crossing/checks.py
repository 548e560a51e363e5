"""Checks a crossing's dimensions and times against each other, without a solver."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import CheckResult
from leverframe.crossing.design.crossing import KMH_PER_M_S, Crossing
from leverframe.crossing.design.timing import SCAN_S, limits_of, settings_of
from leverframe.crossing.logic.trains import LONGEST_AXLE_GAP_M, SHORTEST_TRAIN_M, SLOW_TRAIN_KMH
from leverframe_hdl.apseg.settings import Settings

#: With one of these findings, ordinary trains break the proof's assumptions.
BEYOND_THE_MODEL = ("block-too-short", "confirmation-too-short")
_COUNTS = {"sections": 6, "speed units": 2, "obstacle sensors": 3, "signals": 2}


def check(crossing: Crossing) -> CheckResult:
    c = crossing
    figures = {
        "road_clearance_t1_s": c.clearance_s,
        "warning_time_ti_s": c.warning_s,
        "lights_before_train_s": c.lead_s,
        "approach_needed_m": c.approach_needed_m,
        "approach_length_m": c.approach_m,
        "speed_allowed_kmh": c.speed_allowed_kmh,
    }
    findings = (*c.findings, *_errors(c), *_warnings(c, settings_of(c)))
    return CheckResult(c.name, _COUNTS, findings, figures={k: round(float(v), 3) for k, v in figures.items()})


def _errors(c: Crossing) -> Iterator[Finding]:
    if c.approach_m < c.approach_needed_m:
        yield Finding(
            "approach-too-short",
            Severity.ERROR,
            f"The approach is {_about(c.approach_m)} m long, and a warning time of {_about(c.warning_s)} s "
            f"at {_about(c.line_speed_kmh)} km/h needs {_up(c.approach_needed_m)} m.",
            f"Make `outer` at least {_up(c.approach_needed_m - c.inner_m)} m, "
            f"or lower `line_speed` to {_down(c.speed_allowed_kmh)} km/h.",
            c.place("outer_m"),
        )
    # The proofs take it that the block relay shows a train before the speed unit does.
    block_needed_m = c.far_sensor_m + c.line_speed_m_s * c.reaction_s
    if c.block_m < block_needed_m:
        yield Finding(
            "block-too-short",
            Severity.ERROR,
            f"The block section is {_about(c.block_m)} m long. Its relay may take {_about(c.reaction_s)} s, and must "
            f"show a train before the further wheel sensor does, {_about(c.far_sensor_m)} m from the road.",
            f"Make `block` at least {_up(block_needed_m)} m.",
            c.place("block_m"),
        )
    slow_kmh = min(c.line_speed_kmh, Fraction(SLOW_TRAIN_KMH))
    unheard_m = min(
        c.sensor_spacing_m, max(c.sensor_spacing_m - SHORTEST_TRAIN_M, Fraction(LONGEST_AXLE_GAP_M))
    )
    unheard_s = unheard_m * KMH_PER_M_S / slow_kmh
    if c.confirm_clear_s < unheard_s + SCAN_S:
        yield Finding(
            "confirmation-too-short",
            Severity.ERROR,
            f"A train at {_about(slow_kmh)} km/h may run between the wheel sensors for {_about(unheard_s)} s with "
            f"no wheel over either. If the block relay fails, the side looks empty after "
            f"{_about(c.confirm_clear_s)} s.",
            f"Raise `confirm_clear` to {_up(unheard_s + SCAN_S)} s, or shorten `sensor_spacing`.",
            c.place("confirm_clear_s" if c.place("confirm_clear_s").line else "sensor_spacing_m"),
        )
    if c.barrier_delay_s + c.barrier_fall_s > c.lead_s:
        yield Finding(
            "barriers-too-late",
            Severity.ERROR,
            f"The barriers are down {_about(c.barrier_delay_s + c.barrier_fall_s)} s after the lights start, "
            f"and a train may come after {_about(c.lead_s)} s.",
            "Shorten their `delay`, or raise `guarantee` to "
            f"{_up(c.barrier_delay_s + c.barrier_fall_s - c.clearance_s)} s.",
            c.place("barrier_delay_s"),
        )
    limits = limits_of(c)
    if limits.turnaround < limits.lead + 2:
        yield Finding(
            "turnaround-too-short",
            Severity.ERROR,
            f"A train may be back {_about(c.turnaround_s)} s after it has passed, which leaves no time "
            f"for a warning of {_about(c.warning_s)} s.",
            f"Forbid that by rule, and give a `turnaround` of at least {ceil(c.warning_s + 3 * SCAN_S)} s.",
            c.place("turnaround_s"),
        )


def _warnings(c: Crossing, settings: Settings) -> Iterator[Finding]:
    if c.barrier_delay_s < c.clearance_s:
        yield Finding(
            "barriers-early",
            Severity.WARNING,
            f"The barriers start to fall {_about(c.barrier_delay_s)} s after the lights, "
            f"and a road vehicle may need {_about(c.clearance_s)} s to get clear.",
            f"Raise their `delay` to {_up(c.clearance_s)} s, unless they leave a way out.",
            c.place("barrier_delay_s"),
        )
    slow_s = c.block_m * KMH_PER_M_S / SLOW_TRAIN_KMH
    if settings.departure and settings.departure * SCAN_S < slow_s:
        yield Finding(
            "closes-again",
            Severity.WARNING,
            f"A train that leaves at less than {_up(c.block_m * KMH_PER_M_S / (settings.departure * SCAN_S))} "
            "km/h is still in the block section when it could be coming back, so the road closes again.",
            f"A `turnaround` of {ceil(slow_s + c.warning_s + 3 * SCAN_S)} s, if it can be kept, "
            f"would allow {SLOW_TRAIN_KMH} km/h.",
            c.place("turnaround_s"),
        )


def _about(number: Fraction) -> str:
    return f"{round(float(number), 2):g}"


def _up(number: Fraction) -> str:
    return f"{ceil(number * 10) / 10:g}"


def _down(number: Fraction) -> str:
    return f"{floor(number * 10) / 10:g}"


def clock_note(crossing: Crossing, board_hz: int) -> list[Finding]:
    if crossing.clock_hz == board_hz:
        return []
    message = (
        f"The file gives a clock of {crossing.clock_hz / 1e6:g} MHz. The dividers are set for the board's "
        f"{board_hz / 1e6:g} MHz instead, which changes no time."
    )
    return [Finding("board-clock", Severity.NOTE, message, place=crossing.place("clock_mhz"))]
