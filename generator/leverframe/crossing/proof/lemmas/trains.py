"""Lemmas about the model's trains and sensors, and about what the controller remembers of its inputs."""

from __future__ import annotations

from collections.abc import Iterator

from amaranth import Mux

from leverframe.crossing.proof.lemmas.view import Lemma, View, every
from leverframe.crossing.proof.properties import implies
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.approach import Phase


def lemmas(v: View, o: View) -> Iterator[Lemma]:
    yield from _places(v, o)
    yield from _relays(v)
    yield from _wheels(v)


def _places(v: View, o: View) -> Iterator[Lemma]:
    side, limits, front = v.side, v.limits, v.side.front
    yield (
        "in_order",
        "each train is somewhere, behind the one before it",
        every(front <= Front.ROAD, side.behind <= front, side.behind <= Front.INNER),
    )
    yield (
        "one_road",
        "a train on the road is on both sides, and was due on the one that it came from",
        implies(
            front == Front.ROAD,
            o.side.front == Front.ROAD,
            side.off_road_for == 0,
            Mux(side.from_road, ~o.side.from_road, side.remaining == 0),
        ),
    )
    yield (
        "outside",
        "a train outside the approach is far off",
        Mux(
            v.inside,
            (side.entered_for != 0) & (side.entered_for <= side.long_since),
            every(side.remaining >= side.floor, side.entered_for == 0, ~side.ran_in),
        ),
    )
    yield (
        "strangers",
        "only a train that has yet to reach the speed unit is a stranger",
        every(
            implies(front == Front.NONE, side.stranger, side.in_block_for == 0),
            implies(side.stranger, front <= Front.BLOCK, ~side.from_road),
            implies(front >= Front.FAR, side.barred == limits.exchange),
            implies(side.ran_in, ~side.from_road),
            side.barred <= limits.exchange,
            side.in_block_for <= side.block_limit,
            side.lingered < len(limits.from_unit),
        ),
    )
    yield (
        "earlier",
        "only a train that has just come onto the road has an earlier one behind it",
        implies(side.earlier != 0, front == Front.ROAD, side.from_road, side.behind != Front.NONE),
    )


def _relays(v: View) -> Iterator[Lemma]:
    side, detection = v.side, v.detection
    for name, relay, surely, perhaps in (
        ("block", side.block, v.visible != Front.NONE, v.visible != Front.NONE),
        (
            "outer",
            side.outer,
            (v.visible == Front.OUTER) | (side.behind == Front.OUTER),
            v.visible >= Front.OUTER,
        ),
        ("inner", side.inner, v.visible >= Front.INNER, v.visible >= Front.INNER),
    ):
        train = relay.clear_for == 0
        yield (
            f"{name}_follows",
            f"a sound {name} relay shows a train, or soon will",
            every(
                implies(surely, train),
                implies(train, perhaps, relay.shown | relay.owed | relay.faulty),
                implies(relay.owed, ~relay.faulty, ~relay.shown, relay.clear_for < relay.owed_for),
                relay.owed_for <= v.delay,
                relay.clear_for <= v.delay,
            ),
        )
    yield (
        "levels",
        "the controller remembers the last levels",
        every(
            detection.occupied == v.shown,
            implies(side.block.shown, detection.seen.block),
            implies(v.during(Phase.IDLE), ~side.outer.shown, ~side.inner.shown),
            detection.outer_before == side.outer.shown,
            detection.inner_before == side.inner.shown,
            detection.far_before == side.far.was,
            detection.near_before == side.near.was,
        ),
    )
    yield (
        "stranger_shown",
        "a sound block relay shows a train that runs in within its delay",
        implies(
            side.stranger & (side.front == Front.BLOCK) & side.block.owed & ~v.railway.rails_fail,
            side.in_block_for <= side.block.owed_for,
        ),
    )


def _wheels(v: View) -> Iterator[Lemma]:
    side = v.side
    yield (
        "sticking",
        "only a sensor of a failed unit sticks",
        implies(side.far.stuck, side.fails["near"]) & ~side.near.stuck,
    )
    for name, sensor, outside in (("far", side.far, Front.BLOCK), ("near", side.near, Front.FAR)):
        yield (
            f"{name}_sound",
            f"a sound {name} sensor shows only a wheel that is there",
            implies(sensor.was & ~sensor.stuck & ~side.fails[name], side.front >= outside, ~side.stranger),
        )
