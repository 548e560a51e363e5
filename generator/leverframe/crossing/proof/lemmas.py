"""Why the controller is safe: the lemmas that make the goals inductive. Each is checked, none assumed."""

from __future__ import annotations

from collections.abc import Iterator

from amaranth import Cat, Const, Mux, Value

from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.properties import Statement, implies
from leverframe.crossing.proof.railway import Front
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.road import Stage

_Lemma = tuple[str, str, Value]


def lemmas(model: Model) -> Iterator[Statement]:
    for name, doc, holds in (*_channels(model), *_road(model)):
        yield Statement(name, holds, doc)
    running = model.railway.started & model.railway.within_model
    for n in (0, 1):
        for name, doc, holds in _calm(model, n):
            yield Statement(f"{name}_{n + 1}", holds, f"side {n + 1}: {doc}")
        for name, doc, holds in (*_railway(model, n), *_detection(model, n), *_approach(model, n)):
            yield Statement(f"{name}_{n + 1}", implies(running, holds), f"side {n + 1}: {doc}")


def _channels(model: Model) -> Iterator[_Lemma]:
    a, b = model.logic.channels
    for number, (one, other) in enumerate(zip(a.registers, b.registers, strict=True)):
        one, other = Value.cast(one), Value.cast(other)
        yield f"agree_{number}_{one.name}", f"the channels agree on {one.name}", one == other

    railway, past = model.railway, model.watches
    registers = [*a.registers, railway.fault, past.lit, past.lowered, past.calm_for]
    for side in railway.sides:
        registers += [side.front, side.from_road, side.measuring, side.far.stuck, side.near.stuck]
        registers += [side.exposed]
    fresh = [signal == Const(signal.init, len(signal)) for signal in map(Value.cast, registers)]
    yield "power_up", "before the first scan, all is as at power-up", implies(~railway.started, *fresh)


def _road(model: Model) -> Iterator[_Lemma]:
    road, past, limits = model.logic.channels[0].road, model.watches, model.limits
    warning, opening = road.stage == Stage.WARNING, road.stage == Stage.OPENING
    in_range = (
        past.lit <= limits.lead + 1,
        past.lowered <= limits.barrier_fall + 1,
        past.calm_for <= past.calm_limit,
    )
    yield "stopwatches", "the stopwatches stop at their limits", Cat(in_range).all()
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
    released = limits.confirm + 2
    yield (
        "calm_opens",
        "the barriers rise once both sides are idle",
        implies(
            past.calm_for >= released,
            (road.stage == Stage.OPEN) | opening & (road.elapsed + released >= past.calm_for),
        ),
    )
    one, other = model.railway.sides
    sides = zip(model.railway.sides, model.logic.channels[0].approaches, strict=True)
    yield "fronts_valid", "each train is somewhere", (one.front <= Front.ROAD) & (other.front <= Front.ROAD)
    yield (
        "one_road",
        "a train on the road is on both sides",
        model.railway.on_road == (other.front == Front.ROAD),
    )
    yield (
        "road_held",
        "a train on the road holds it closed from the side that it came from",
        implies(
            model.railway.within_model & (one.front == Front.ROAD),
            Cat(approach.phase == Phase.CLOSED for _, approach in sides).any(),
        ),
    )


def _calm(model: Model, n: int) -> Iterator[_Lemma]:
    channel, calm_for, confirm = model.logic.channels[0], model.watches.calm_for, model.limits.confirm
    quiet_for = channel.detections[n].quiet_for
    yield "quiet_bounded", "the confirmation stops at its limit", quiet_for <= confirm
    yield "calm_counted", "a calm is being confirmed", (quiet_for >= calm_for) | (quiet_for == confirm)
    yield (
        "calm_idles",
        "a long calm idles",
        implies(calm_for > confirm, channel.approaches[n].phase == Phase.IDLE),
    )


def _railway(model: Model, n: int) -> Iterator[_Lemma]:
    side = model.railway.sides[n]
    yield (
        "time_in_hand",
        "a train outside the approach is far off",
        implies(side.front < Front.OUTER, side.remaining >= side.floor),
    )
    yield (
        "from_road_present",
        "only a train can have come off the road",
        implies(side.from_road, side.front != Front.NONE, ~side.measuring),
    )
    yield (
        "measuring_outside",
        "a train being timed is short of the nearer sensor",
        implies(side.measuring, side.front <= Front.FAR, side.transit < len(model.limits.from_sensor)),
    )
    yield (
        "road_time",
        "a train on the road is due, or has not begun its turnaround",
        implies(side.front == Front.ROAD, side.remaining == Mux(side.from_road, model.limits.turnaround, 0)),
    )
    for name, sensor, past in (("far", side.far, Front.FAR), ("near", side.near, Front.NEAR)):
        yield (
            f"{name}_sound",
            "only a failed sensor sticks, or shows a wheel that is not there",
            (
                implies(sensor.stuck, side.unit_fails)
                & implies(sensor.was & ~sensor.stuck, side.front >= past)
            ),
        )


def _detection(model: Model, n: int) -> Iterator[_Lemma]:
    side, detection = model.railway.sides[n], model.logic.channels[0].detections[n]
    seen = detection.seen
    yield (
        "edges",
        "pulses are told from the last levels",
        (detection.far_before == side.far.was) & (detection.near_before == side.near.was),
    )
    yield "exposure", "a wheel in a clear block is remembered", detection.contradicted == side.exposed
    yield (
        "occupied",
        "a train in the approach is detected",
        implies(side.front >= Front.OUTER, detection.occupied),
    )
    yield (
        "not_quiet",
        "a train at the speed unit is heard often enough",
        implies(
            side.block_fails & (side.front >= Front.FAR),
            (detection.quiet_for <= side.unseen) | side.exposed,
            implies(side.front >= Front.OUTER, side.unseen == 0),
        ),
    )
    yield (
        "outer_explained",
        "a train past the further sensor has left evidence",
        implies(
            side.block_fails & (side.front >= Front.FAR), seen.far | seen.near | seen.inner | side.exposed
        ),
    )
    yield (
        "inner_explained",
        "a train in the approach has left evidence",
        implies(side.block_fails & (side.front >= Front.OUTER), seen.outer | seen.other_inner),
    )


def _approach(model: Model, n: int) -> Iterator[_Lemma]:
    side, channel = model.railway.sides[n], model.logic.channels[0]
    approach, road, past, limits = channel.approaches[n], channel.road, model.watches, model.limits

    def during(*phases: Phase) -> Value:
        return approach.phase.matches(*phases)

    outside = side.front < Front.OUTER
    #: The timer will end early enough for the whole warning.
    in_time = side.remaining >= approach.timer + (limits.lead + 2)
    #: No train has passed the speed unit, or come off the road.
    nothing_inside = (side.front <= Front.BLOCK) & ~side.from_road
    #: The same, unless the further sensor is stuck.
    nothing_known = nothing_inside | outside & ~side.from_road & side.far.stuck
    just_arrived = side.from_road & (side.front == Front.ROAD)
    #: The last train may have left the block, and another entered it, behind a lying block relay.
    hidden = side.block_fails & outside & ~side.from_road
    #: A train may be at the speed unit, behind a block relay that is known to lie.
    distrusted = side.block_fails & side.exposed & outside
    relay_lies = side.inner_fails | side.block_fails

    yield "phase_valid", "the phase is one of those named", during(*Phase)
    yield (
        "idle",
        "no train has passed a sound speed unit unnoticed",
        implies(
            during(Phase.IDLE),
            outside,
            (side.front <= Front.BLOCK) | side.far.stuck | distrusted,
            ~side.from_road | side.block_fails,
        ),
    )
    timed = side.measuring & (approach.transit == side.transit)
    yield (
        "measuring",
        "the count is the true one, or will not be used",
        implies(
            during(Phase.MEASURING),
            outside,
            ~side.from_road,
            timed | side.far.stuck & side.far.was & ~approach.released | side.near.stuck,
        ),
    )
    yield (
        "delaying",
        "the delay ends in time, or will be cut short at the outer section",
        implies(
            during(Phase.DELAYING),
            ~side.from_road,
            in_time & ~side.measuring | side.near.stuck & side.near.was & ~approach.released & outside,
        ),
    )
    yield (
        "arriving",
        "a train has just come off the road, or none is near",
        implies(
            during(Phase.ARRIVING),
            just_arrived
            | nothing_known
            | distrusted
            | side.from_road & side.block_fails & (side.front == Front.BLOCK),
        ),
    )
    yield (
        "passing",
        "a train has just come off the road, or a relay lies",
        implies(during(Phase.PASSING), just_arrived | nothing_inside & relay_lies),
    )
    yield (
        "clearing",
        "the departure is timed, or a relay lies",
        implies(during(Phase.CLEARING), side.from_road & in_time | nothing_inside & relay_lies),
    )
    yield (
        "announced",
        "only a lying block relay keeps up the timing of a train that has left",
        implies(approach.announced & (side.front == Front.NONE), side.block_fails),
    )
    yield "receding", "the departure is timed", implies(during(Phase.RECEDING), side.from_road, in_time)
    yield (
        "leaving",
        "the departure is timed, or the block relay hides that it is over",
        implies(during(Phase.LEAVING), side.from_road & in_time | hidden),
    )
    yield (
        "gone",
        "the departure is timed, or no train has passed the speed unit since",
        implies(during(Phase.GONE), side.from_road & in_time | nothing_known | hidden),
    )
    yield (
        "departure_bounded",
        "no departure is allowed longer than the turnaround",
        implies(
            during(Phase.CLEARING, Phase.RECEDING, Phase.LEAVING, Phase.GONE),
            approach.timer + (limits.lead + 2) <= limits.turnaround,
        ),
    )

    closed = during(Phase.CLOSED)
    lit = Mux(road.lights, past.lit + 1, 0)
    yield (
        "lights_in_time",
        "the lights will have had their time before the train comes",
        implies(closed, side.remaining + lit >= limits.lead + 1),
    )
    lowered = Mux(road.barriers, past.lowered + 1, 0)
    yield (
        "barriers_in_time",
        "the barriers will be down before the train comes",
        implies(closed & (road.stage != Stage.WARNING), side.remaining + lowered >= limits.barrier_fall + 1),
    )
