"""Lemmas about the controller alone, which hold whatever its inputs do."""

from __future__ import annotations

from collections.abc import Iterator

from amaranth import Const, Mux, Value

from leverframe.crossing.proof.lemmas.view import Lemma, View, every
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.properties import implies
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.road import Stage


def lemmas(model: Model) -> Iterator[Lemma]:
    yield from _channels(model)
    yield from _sequence(model)
    yield from _stopwatches(model)


def _channels(model: Model) -> Iterator[Lemma]:
    a, b = model.logic.channels
    for number, (one, other) in enumerate(zip(a.registers, b.registers, strict=True)):
        one, other = Value.cast(one), Value.cast(other)
        yield f"agree_{number}_{one.name}", f"the channels agree on {one.name}", one == other

    past, started = model.watches, model.railways[0].started
    registers = [*a.registers, past.lit, past.lowered, past.calm_for, *past.approaching_was]
    registers += [counter for pair in past.unprotected for counter in pair]
    registers += [register for railway in model.railways for register in railway.registers]
    fresh = [signal == Const(signal.init, len(signal)) for signal in map(Value.cast, registers)]
    yield "power_up", "before the first scan, all is as at power-up", implies(~started, *fresh)
    yield "together", "the tracks start together", every(*(r.started == started for r in model.railways))


def _sequence(model: Model) -> Iterator[Lemma]:
    road, past, limits = model.logic.channels[0].road, model.watches, model.limits
    warning, opening = road.stage == Stage.WARNING, road.stage == Stage.OPENING
    yield (
        "warning_timed",
        "the warning is timed from the lights, with the barriers up",
        implies(
            warning,
            road.elapsed < limits.barrier_delay,
            road.elapsed == past.lit,
            past.shut_for <= road.elapsed + 1,
            past.raised == limits.barrier_rise,
        ),
    )
    yield (
        "opening_timed",
        "the opening is timed from the barriers, with the lights on",
        implies(
            opening,
            road.elapsed == past.raised,
            road.elapsed < limits.barrier_rise,
            past.lit >= limits.barrier_delay,
            past.shut_for == 0,
        ),
    )
    yield (
        "open_untimed",
        "nothing is timed while the road is open",
        implies(road.stage == Stage.OPEN, road.elapsed == 0),
    )
    yield (
        "fall_timed",
        "the fall of the barriers is timed",
        implies(road.barriers, road.elapsed == past.told_down),
    )
    released = limits.confirm + 3
    yield (
        "calm_opens",
        "the barriers rise once every side is idle",
        implies(
            past.calm_for >= released,
            (road.stage == Stage.OPEN) | opening & (road.elapsed + released >= past.calm_for),
        ),
    )


def _stopwatches(model: Model) -> Iterator[Lemma]:
    channel, past, limits = model.logic.channels[0], model.watches, model.limits
    protection = channel.protection
    yield (
        "stopwatches",
        "the stopwatches stop at their limits",
        every(
            past.lit <= limits.lead + 1,
            past.lowered <= limits.barrier_fall + 1,
            past.calm_for <= past.calm_limit,
            past.closed_for <= limits.too_long,
            past.reset_for <= limits.persistence,
            past.told_down <= limits.barriers_due,
        ),
    )
    yield "closure_timed", "the closure is timed", channel.road.lit_for == past.closed_for
    yield "reset_timed", "the reset is timed", channel.reset_for == past.reset_for
    yield (
        "obstacle_timed",
        "an obstacle is remembered for the confirmation time",
        protection.obstacle_timer + past.no_obstacle_for == limits.confirm,
    )
    for n, (at_odds_for, unlit) in enumerate(zip(protection.at_odds_for, past.unlit, strict=True), 1):
        timed = (at_odds_for >= unlit) & (at_odds_for <= limits.lamps_due)
        yield f"lamp_timed_{n}", f"the want of current in PS{n} is timed", timed
    if limits.barriers_due or limits.lamps_due:
        yield "breakage_latched", "a breakage is remembered", implies(past.broken, protection.unprotected)


def of_a_side(v: View) -> Iterator[Lemma]:
    calm_for, confirm, quiet_for = v.past.calm_for, v.limits.confirm, v.detection.quiet_for
    yield "phase_valid", "the phase is one of those named", v.during(*Phase)
    yield "quiet_bounded", "the confirmation stops at its limit", quiet_for <= confirm
    yield (
        "calm_counted",
        "a calm is being confirmed",
        every(
            (quiet_for + 1 >= calm_for) | (quiet_for == confirm),
            implies(calm_for != 0, ~v.track.lost, ~v.detection.occupied),
        ),
    )
    yield "calm_idles", "a long calm idles", implies(calm_for > confirm + 1, v.during(Phase.IDLE))
    yield (
        "quiet_clear",
        "a side that shows a train is not quiet",
        Mux(v.detection.occupied, quiet_for == 0, 1),
    )
    yield (
        "lost_closes",
        "a lost train closes the road",
        implies(v.track.lost, v.closed) & (v.track.lost_for <= v.delay + 1),
    )
