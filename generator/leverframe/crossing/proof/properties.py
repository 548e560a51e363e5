"""What is proved of a crossing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from amaranth import Cat, Value

from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.settings import RAIL_SIGNALS
from leverframe_hdl.apseg.track import Aspect

WARNING_TIME = "warning-time"
ROAD_CLOSED = "road-closed"
NO_EARLY_REOPENING = "no-early-reopening"
LIGHTS_FIRST = "lights-before-barriers"
OBSTACLE = "obstacle-stops-trains"
SIGNALS = "signals-protect"
MASKED = "failed-stays-masked"
FAILURE = "failure-latched-safe"
REOPENS = "road-reopens"
REPORTED = "closure-reported"
EQUIPMENT = "equipment-proved"
LEAST_OPEN = "least-open-time"

STATEMENTS = {
    WARNING_TIME: "At any speed and acceleration within the limits, a train needs longer to reach the road "
    "than the controller's timers allow for, and that leaves time for the lights and the barriers.",
    ROAD_CLOSED: "Whenever a train is on the road, the lights have been on for T1 + T3 and the barriers are "
    "down, under any one fault.",
    NO_EARLY_REOPENING: "Under any one fault, the barriers never start to rise once a train that ran in has been "
    "in an approach section for T2.",
    LIGHTS_FIRST: "The barriers start to fall only after the lights have had their time, "
    "and the lights stay on until the barriers are up.",
    OBSTACLE: "An obstacle, once the lights have been on for T1 and until the barriers rise, turns the rail "
    "signals red and is reported. "
    "If a train that ran in is detected in an approach section, its brake is commanded. Nothing else is taken "
    "for an obstacle.",
    SIGNALS: "Under any one fault, a rail signal shows proceed for no more than twice T2 while a train is in the "
    "approach sections beyond it, or anywhere in a block section whose relay and rails are sound.",
    MASKED: "Until a maintainer's reset, a failed input stays failed and reported, and its side neither "
    "delays a closure nor reopens early.",
    FAILURE: "Two failed inputs of a track, or stale inputs, give system failure. Until a maintainer's reset it "
    "stays, with the signals red and the road closed.",
    REOPENS: "Short of system failure, once each train has been seen out and all relays are clear, "
    "the road is open within the confirmation time and the rise of the barriers.",
    REPORTED: "A closure that lasts too long, a train that the rails hide in an approach section and a stuck "
    "`maintainer_reset` are reported.",
    EQUIPMENT: "A barrier that does not show down in time, or a road light that draws no current, turns the rail "
    "signals red and is reported, until a maintainer's reset. If a train that ran in is detected in an approach "
    "section, its brake is commanded.",
    LEAST_OPEN: "With no fault on its track, no train that runs in reaches the speed unit until the lights have "
    "been out for the least open time.",
}


@dataclass(frozen=True)
class Statement:
    """A claim about one state of the model. Without a property, it is a lemma."""

    name: str
    holds: Value
    doc: str
    property: str | None = None
    #: The sides are numbered through the tracks. Their lemmas take the time, and are checked side by side.
    side: int = 0


def implies(condition: Value, *consequences: Value) -> Value:
    return ~condition | Cat(*consequences).all()


def goals(model: Model) -> Iterator[Statement]:
    yield from _of_the_road(model)
    for number, prefix in enumerate(model.logic.settings.prefixes):
        for goal in _of_a_track(model, number, prefix):
            doc = f"on the second track, {goal.doc}" if prefix else goal.doc
            yield Statement(prefix + goal.name, goal.holds, doc, goal.property)


def _goal(property_: str, name: str, doc: str, condition: Value, *consequences: Value) -> Statement:
    return Statement(name, implies(condition, *consequences), doc, property_)


def _of_the_road(model: Model) -> Iterator[Statement]:
    past, limits, prefixes = model.watches, model.limits, model.logic.settings.prefixes
    lights, kuzp, obstacle, fault, failure = map(
        model.output, ("lights", "kuzp", "sdk_obstacle", "sdk_fault", "sdk_failure")
    )
    all_red = Cat(model.output(p + signal) == Aspect.RED for p in prefixes for signal in RAIL_SIGNALS).all()

    doc = "the barriers are lowered only after the lights have had their time"
    yield _goal(LIGHTS_FIRST, "lights_first", doc, kuzp, lights, past.lit >= limits.barrier_delay)
    doc = "the lights go out only when the barriers are up"
    yield _goal(LIGHTS_FIRST, "lights_last", doc, ~lights, past.raised == limits.barrier_rise)

    doc = "an obstacle gives red signals and a report"
    yield _goal(OBSTACLE, "obstacle_signalled", doc, past.obstacle_was, all_red, obstacle)
    doc = "road traffic that clears in time is no obstacle"
    yield _goal(OBSTACLE, "traffic_ignored", doc, obstacle, past.no_obstacle_for < limits.confirm)

    two_failed = Cat(sum(failed) >= 2 for failed in past.failed_was).any()
    doc = "a critical failure gives system failure, which stays"
    yield _goal(FAILURE, "failure_latched", doc, two_failed | past.stale_was | past.failure_was, failure)
    yield _goal(FAILURE, "failure_red", "system failure gives red signals", failure, all_red)
    yield _goal(FAILURE, "failure_lights", "system failure starts the lights", past.shut_for != 0, lights)
    doc = "system failure lowers the barriers"
    yield _goal(FAILURE, "failure_barriers", doc, past.shut_for > limits.barrier_delay, kuzp)

    doc = "the road opens when the trains have gone"
    yield _goal(REOPENS, "reopens", doc, past.calm_for == past.calm_limit, ~lights, ~kuzp)

    doc = "a long closure is reported"
    yield _goal(REPORTED, "long_closure", doc, lights & (past.closed_for == limits.too_long), fault)
    doc = "a stuck maintainer's reset is reported"
    yield _goal(REPORTED, "stuck_reset", doc, past.reset_for == limits.persistence, fault)

    if limits.barriers_due or limits.lamps_due:
        doc = "a barrier or a light that fails gives red signals and a report"
        yield _goal(EQUIPMENT, "failure_signalled", doc, past.broken, all_red, fault)


def _of_a_track(model: Model, number: int, prefix: str) -> Iterator[Statement]:
    railway, past, limits = model.railways[number], model.watches, model.limits
    track, hiding = model.logic.channels[0].tracks[number], railway.hiding
    lights, kuzp, fault = map(model.output, ("lights", "kuzp", "sdk_fault"))
    single, failed_was = railway.within_model, past.failed_was[number]

    # A train may have been on the road for most of the scan before the one that sees it there.
    on_road = single & railway.on_road
    doc = "a train on the road has had the lights on for T1 + T3"
    yield _goal(ROAD_CLOSED, "warned_in_time", doc, on_road, lights, past.lit > limits.lead)
    doc = "a train on the road has the barriers down"
    yield _goal(ROAD_CLOSED, "barriers_down", doc, on_road, kuzp, past.lowered > limits.barrier_fall)

    doc = "the barriers do not start to rise ahead of a train"
    ahead = single & past.kuzp_was & past.approaching_was[number]
    yield _goal(NO_EARLY_REOPENING, "stays_down", doc, ahead, kuzp)

    doc = "a failed input stays failed, and is reported"
    still_failed = (failed_was & ~model.output(prefix + "failed")) == 0
    yield _goal(MASKED, "stays_failed", doc, failed_was.any(), still_failed, fault)

    for n, side in enumerate(railway.sides):
        approach, where = track.approaches[n], f"side {n + 1}"
        doc = f"a train on {where} has a red signal behind it"
        protected = past.unprotected[number][n] < past.unprotected_limit
        yield _goal(SIGNALS, f"red_behind_{n + 1}", doc, single, protected)
        doc = f"{where}, with a failed input, neither delays a closure nor reopens early"
        wary = approach.demand | (approach.phase == Phase.IDLE)
        yield _goal(MASKED, f"not_relied_on_{n + 1}", doc, failed_was.word_select(n, 4).any(), wary)

        inside = (side.front >= Front.OUTER) & (side.entered_for > limits.relay_delay)
        vanished = hiding.mine[n] & inside & (hiding.hidden_for == hiding.limit)
        doc = f"a train that the rails hide on {where} is reported"
        yield _goal(REPORTED, f"lost_train_{n + 1}", doc, single & vanished, fault)

        detected = Cat(relay.shown for relay in side.relays).any() | vanished
        coming, brake = single & model.approaching(side) & detected, model.output(prefix + "sals")
        doc = f"an obstacle brakes a train that approaches on {where}"
        yield _goal(OBSTACLE, f"obstacle_brakes_{n + 1}", doc, coming & past.obstacle_was, brake)
        if limits.barriers_due or limits.lamps_due:
            doc = f"a barrier or a light that fails brakes a train that approaches on {where}"
            yield _goal(EQUIPMENT, f"failure_brakes_{n + 1}", doc, coming & past.broken, brake)
        if limits.least_open:
            doc = f"a train on {where} does not cut an opening short"
            just_opened = (railway.fault == 0) & ~lights & (past.dark < limits.least_open)
            keeps_off = side.from_road | (side.front <= Front.BLOCK)
            yield _goal(LEAST_OPEN, f"stays_open_{n + 1}", doc, just_opened, keeps_off)
