"""Checks a crossing's dimensions and times against each other, without a solver."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import CheckResult
from leverframe.crossing.design.crossing import KMH_PER_M_S, Crossing
from leverframe.crossing.design.timing import (
    LONGEST_AXLE_GAP_M,
    SCAN_S,
    USUAL_LEAST_OPEN_S,
    limits_of,
    run_up_m,
    settings_of,
)
from leverframe.crossing.logic.trains import SLOW_TRAIN_KMH
from leverframe_hdl.apseg.settings import Settings

#: With one of these findings, ordinary trains break the proof's assumptions.
BEYOND_THE_MODEL = ("block-too-short", "opening-too-short")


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
    if least_open := limits_of(c).least_open:
        figures["least_open_s"] = least_open * SCAN_S
    counts = {
        "sections": 6 * c.tracks,
        "speed units": 2 * c.tracks,
        "obstacle sensors": 3,
        "signals": 2 * c.tracks,
    }
    findings = (*c.findings, *_errors(c), *_warnings(c, settings_of(c)))
    return CheckResult(c.name, counts, findings, figures={k: round(float(v), 3) for k, v in figures.items()})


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
    elif c.approach_m < (needed_m := run_up_m(c)):
        yield Finding(
            "run-up-too-short",
            Severity.ERROR,
            f"A train that has stood over a speed unit, and that the rails then hide, may be {LONGEST_AXLE_GAP_M} m "
            f"into the approach before a wheel is heard. For that the approach needs {_up(needed_m)} m, and it has "
            f"{_about(c.approach_m)} m.",
            f"Make `outer` at least {_up(needed_m - c.inner_m)} m.",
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
    if c.least_open_s and limits.least_open > limits.most_open:
        yield Finding(
            "opening-too-short",
            Severity.ERROR,
            f"A train may reach the speed unit {_about(limits.most_open * SCAN_S)} s after the lights have gone out, "
            f"and they are to stay out for {_about(c.least_open_s)} s.",
            f"Make `block` at least {_up(_block_for(c, c.least_open_s))} m, or lower `least_open`.",
            c.place("least_open_s"),
        )


def _block_for(c: Crossing, notice_s: Fraction) -> Fraction:
    """The length of block section that shows a train so long before it can be at the speed unit."""
    return c.far_sensor_m + c.line_speed_m_s * (notice_s + c.reaction_s + 2 * SCAN_S)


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
    if settings.confirm > ceil(c.confirm_clear_s / SCAN_S):
        needed = _up(settings.confirm * SCAN_S)
        yield Finding(
            "confirm-clear-raised",
            Severity.NOTE,
            f"A side is to look clear for {_about(c.confirm_clear_s)} s, and relays that take up to "
            f"{_about(c.reaction_s)} s may hide a train for longer. The controller waits "
            f"{_about(settings.confirm * SCAN_S)} s instead.",
            f"Make `confirm_clear` at least {needed} s, or use quicker relays and lower `reaction`.",
            c.place("confirm_clear_s"),
        )
    yield from _of_the_turnaround(c, settings)
    # To keep track of a train, the controller needs each relay to have followed it before the next one does.
    run_m = c.line_speed_m_s * c.reaction_s
    for key, length_m, needed_m in (
        ("inner", c.inner_m, run_m),
        ("outer", c.outer_m, run_m),
        ("block", c.block_m, c.approach_m + 2 * run_m),
    ):
        if length_m <= needed_m and c.run_in_m >= run_m:
            yield Finding(
                "section-short",
                Severity.WARNING,
                f"A train at {_about(c.line_speed_kmh)} km/h leaves the {key} section too soon after the one "
                "before it for relays that differ by their whole delay. If they do, it is taken for lost, and "
                "the road stays closed.",
                f"Make `{key}` longer than {_up(needed_m)} m, or use quicker relays and lower `reaction`.",
                c.place(f"{key}_m"),
            )
    if (c.tracks > 1 or c.least_open_s) and settings.least_open <= limits_of(c).most_open:
        wanted_s = c.least_open_s or Fraction(USUAL_LEAST_OPEN_S)
        if settings.turn_back or settings.least_open * SCAN_S < wanted_s:
            yield Finding(
                "barriers-turn-back",
                Severity.WARNING,
                f"The lights stay out for at least {_about(settings.least_open * SCAN_S)} s. To keep to that, barriers "
                "that have started to rise fall again for a train that enters a block section.",
                f"A `block` of {_up(_block_for(c, wanted_s + c.barrier_rise_s))} m would give "
                f"{_about(wanted_s)} s with no turning back.",
                c.place("block_m"),
            )


def _of_the_turnaround(c: Crossing, settings: Settings) -> Iterator[Finding]:
    if c.turnaround_s is None:
        return
    margin_s, slow_s = c.warning_s + c.reaction_s, c.block_m * KMH_PER_M_S / SLOW_TRAIN_KMH
    if not settings.departure:
        too_short = c.turnaround_s <= ceil(margin_s + 1)
        yield Finding(
            "turnaround-too-short" if too_short else "turnaround-unused",
            Severity.WARNING,
            (
                f"A train may be back {_about(c.turnaround_s)} s after it has passed, which leaves no time for a "
                f"warning of {_about(c.warning_s)} s. "
                if too_short
                else "The sections are too short, for these relays, to tell a departing train from an arriving one. "
            )
            + "The road stays closed until each train has left the block section.",
            "Leave `turnaround` out: nothing relies on it.",
            c.place("turnaround_s"),
        )
    elif settings.departure * SCAN_S < slow_s:
        yield Finding(
            "closes-again",
            Severity.WARNING,
            f"A train that leaves at less than {_up(c.block_m * KMH_PER_M_S / (settings.departure * SCAN_S))} "
            "km/h is still in the block section when it could be coming back, so the road closes again.",
            f"A `turnaround` of {ceil(slow_s + margin_s + 3 * SCAN_S)} s, if it can be kept, "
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
