"""Lemmas about the road being closed in time, and about a side that is idle or is timing a train that runs in."""

from __future__ import annotations

from collections.abc import Iterator

from amaranth import Cat, Mux, Value

from leverframe.crossing.proof.lemmas.view import Lemma, View, every
from leverframe.crossing.proof.properties import implies
from leverframe.crossing.proof.side import Front, larger
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.road import Stage


def lemmas(v: View, o: View) -> Iterator[Lemma]:
    yield from _protection(v, o)
    yield from _idle(v, o)
    yield from _timing(v, o)


def _protection(v: View, o: View) -> Iterator[Lemma]:
    side, road, past, limits = v.side, v.road, v.past, v.limits
    lit = Mux(road.lights, past.lit + 1, 0)
    yield (
        "lights_in_time",
        "the lights will have had their time before a train comes",
        side.remaining + lit >= limits.lead + 1,
    )
    lowered = Mux(road.barriers, past.lowered + 1, 0)
    yield (
        "barriers_in_time",
        "the barriers will be down before a train comes",
        implies(road.stage != Stage.WARNING, side.remaining + lowered >= limits.barrier_fall + 1),
    )
    yield (
        "signal_in_time",
        "a train that no relay shows will soon be shown, or lost",
        implies(
            v.model.in_sight(v.railway, side) & ~v.shown & ~v.track.lost,
            v.soon_shown(v.unprotected + 1) | v.briefly_hidden(v.unprotected + 1),
        ),
    )
    yield (
        "kept",
        "a side with a train in its approach is not taken for vacant",
        implies(
            v.inside,
            ~v.during(Phase.IDLE) & v.anchored | v.outer_in_time | v.held(o),
        ),
    )
    yield (
        "none_due",
        "while a side relies on timers, no train is due from the other",
        implies(~v.approach.demand & ~v.during(Phase.IDLE), o.side.remaining != 0, ~v.railway.on_road),
    )
    if limits.least_open:
        turn_back = v.settings.turn_back
        committed = Mux(road.lights, larger(road.elapsed, turn_back), limits.barrier_rise + past.dark)
        opening = (road.stage == Stage.OPENING) | ~road.lights & (past.dark < limits.least_open)
        yield (
            "opening_undisturbed",
            "a train in the block has come in since the opening became final",
            implies(
                (v.railway.fault == 0) & opening & (side.front != Front.NONE) & ~side.from_road,
                side.stranger,
                side.in_block_for + turn_back <= committed + v.delay + 1,
            ),
        )


def _lingered(v: View, scans: Value | int, less: int = 0) -> Value:
    side = v.side
    return (side.lingered + side.outer.owed_for + less >= scans) | (
        side.lingered == len(v.limits.from_unit) - 1
    )


def _past_near(v: View) -> Value:
    return (v.side.front >= Front.NEAR) | v.side.outer.owed & ~v.side.stranger | v.side.near.was


def _idle(v: View, o: View) -> Iterator[Lemma]:
    side, approach, idle = v.side, v.approach, v.during(Phase.IDLE)
    quiet_for = v.detection.quiet_for
    arrived = v.held(o)
    # Only so can the side have been taken for vacant with a train at the speed unit.
    overlooked = side.block.faulty | v.overlooked(o)
    unheard = (side.front == Front.BLOCK) & ~side.far.was
    by_rails = v.hiding.unsettled & v.mine & (unheard | v.overlooked(o) | ~idle & v.anchored)
    yield (
        "block_shown",
        "a sound block relay shows any train that is not new to it",
        implies(
            (side.front != Front.NONE) & ~side.stranger & ~side.block.faulty,
            side.block.shown | arrived | side.block.owed & approach.demand & v.anchored | by_rails,
        ),
    )
    heard = [
        sensor.was & ~sensor.stuck & ~side.fails[name]
        for name, sensor in (("far", side.far), ("near", side.near))
    ]
    just_heard = side.block.owed & (quiet_for <= side.block.owed_for)
    yield (
        "wheel_shown",
        "a wheel stands on a sound sensor only in a block that is shown occupied",
        implies(
            Cat(heard).any() & ~overlooked,
            side.block.shown | ~idle & (just_heard | v.hiding.unsettled & v.anchored),
        ),
    )
    yield (
        "idle",
        "no train has passed a sound wheel sensor unnoticed",
        implies(
            idle & ~overlooked,
            ((side.front <= Front.BLOCK) | arrived) & ~side.far.was | side.fails["far"] | side.far.stuck,
            ((side.front <= Front.FAR) | arrived) & ~side.near.was | side.fails["near"],
        ),
    )
    yield (
        "block_timed",
        "a sound block relay has not shown a train for longer than it has been there",
        implies(
            idle & (approach.in_block_for != 0),
            side.block.shown,
            side.block.faulty | (side.front == Front.NONE) | (approach.in_block_for <= side.in_block_for),
        ),
    )
    yield (
        "row_valid",
        "the count stays within its table",
        approach.in_block_for <= (len(v.limits.from_block) - 1) << v.limits.block_shift,
    )
    anchored = ~idle & v.anchored
    yield (
        "stood",
        "a train past the nearer sensor has been so for about as long as the side has been quiet",
        implies(
            ~side.fails["near"] & ~side.outer.faulty & _past_near(v) & ~arrived & ~anchored,
            implies(side.outer.owed, side.barred + side.outer.clear_for >= v.limits.exchange),
            _lingered(v, v.delay + 1) | ~idle & _lingered(v, quiet_for, less=v.delay + 1),
        ),
    )


def _timing(v: View, o: View) -> Iterator[Lemma]:
    side, approach, limits = v.side, v.approach, v.limits
    allowed = larger(side.by_block(side.in_block_for), side.floor) >= approach.timer + limits.notice
    by_block = ~side.block.faulty & (
        (side.front == Front.NONE) | v.in_time(approach.timer) & (~side.stranger | allowed)
    )
    sound = v.excused & ~side.fails["near"]
    yield (
        "announced",
        "the block relay shows a train that is timed",
        implies(approach.announced, side.block.shown, ~side.inner.shown),
    )

    transit = approach.transit
    same_train = side.barred + transit >= limits.exchange
    timed = Mux(_past_near(v), _lingered(v, transit + v.delay), _lingered(v, transit)) & same_train
    yield (
        "measuring",
        "one of the two measurements is right",
        implies(
            v.during(Phase.MEASURING),
            transit < len(limits.from_unit),
            ~side.outer.shown,
            by_block | sound & v.outer_in_time & (timed | (transit >= limits.exchange)),
        ),
    )
    same_train = Mux(
        side.outer.shown,
        side.barred + side.outer.clear_for >= limits.exchange,
        side.barred > approach.outer_due + 1,
    )
    by_wheels = every(
        implies((approach.grace != 0) | side.outer.shown, v.in_time(approach.grace), same_train),
        side.outer.shown | v.outer_in_time,
        implies(side.outer.owed, side.barred + side.outer.clear_for >= limits.exchange),
    )
    yield (
        "delaying",
        "one of the two timers ends in time",
        implies(v.during(Phase.DELAYING), by_block | sound & by_wheels),
    )
