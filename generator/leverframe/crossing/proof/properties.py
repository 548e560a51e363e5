"""What is proved of a crossing, and under which assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from amaranth import Cat, Value

from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import LOGIC_REACTION_S, SCAN_S, settings_of
from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.railway import Front
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.channel import Aspect

WARNING_TIME = "warning-time"
ROAD_CLOSED = "road-closed"
NO_EARLY_REOPENING = "no-early-reopening"
LIGHTS_FIRST = "lights-before-barriers"
OBSTACLE = "obstacle-stops-trains"
SIGNALS = "signals-protect"
MASKED = "failed-stays-masked"
FAILURE = "failure-latched-safe"
REOPENS = "road-reopens"

STATEMENTS = {
    WARNING_TIME: "At any speed and acceleration within the limits, a train needs longer to reach the road "
    "than the controller's timers allow for, and that leaves time for the lights and the barriers.",
    ROAD_CLOSED: "Whenever a train is on the road, the lights have been on for T1 + T3 and the barriers are "
    "down, also with any one track relay or speed unit failed.",
    NO_EARLY_REOPENING: "The barriers never start to rise while a train that ran in is in an approach section.",
    LIGHTS_FIRST: "The barriers start to fall only after the lights have had their time, "
    "and the lights stay on until the barriers are up.",
    OBSTACLE: "An obstacle on the closed crossing turns both rail signals red and is reported. "
    "If a train that ran in is in an approach section, its brake is commanded.",
    SIGNALS: "A rail signal is red while a train is in the approach sections beyond it.",
    MASKED: "Until a maintainer's reset, a failed input stays failed and reported, and its side neither "
    "delays a closure nor reopens early. No sound relay is ever ignored.",
    FAILURE: "Two failed inputs, or stale inputs, give system failure. Until a maintainer's reset it stays, "
    "with the signals red and the road closed.",
    REOPENS: "Short of system failure, once a train has been seen out and all relays are clear, "
    "the road is open within the confirmation time and the rise of the barriers.",
}


@dataclass(frozen=True)
class Statement:
    """A claim about one state of the model. Without a property, it is a lemma."""

    name: str
    holds: Value
    doc: str
    property: str | None = None


def implies(condition: Value, *consequences: Value) -> Value:
    return ~condition | Cat(*consequences).all()


def goals(model: Model) -> Iterator[Statement]:
    logic, railway, past, limits = model.logic, model.railway, model.watches, model.limits
    single = railway.within_model
    all_red = (logic.psch == Aspect.RED) & (logic.psn == Aspect.RED)

    def goal(property_: str, name: str, doc: str, condition: Value, *consequences: Value) -> Statement:
        return Statement(name, implies(condition, *consequences), doc, property_)

    # A train may have been on the road for most of the scan before the one that sees it there.
    on_road = single & railway.on_road
    doc = "a train on the road has had the lights on for T1 + T3"
    yield goal(ROAD_CLOSED, "warned_in_time", doc, on_road, logic.lights, past.lit > limits.lead)
    doc = "a train on the road has the barriers down"
    yield goal(ROAD_CLOSED, "barriers_down", doc, on_road, logic.kuzp, past.lowered > limits.barrier_fall)

    doc = "the barriers do not start to rise ahead of a train"
    yield goal(
        NO_EARLY_REOPENING, "stays_down", doc, single & past.kuzp_was & past.approaching_was, logic.kuzp
    )

    doc = "the barriers are lowered only after the lights have had their time"
    yield goal(LIGHTS_FIRST, "lights_first", doc, logic.kuzp, logic.lights, past.lit >= limits.barrier_delay)
    doc = "the lights go out only when the barriers are up"
    yield goal(LIGHTS_FIRST, "lights_last", doc, ~logic.lights, past.raised == limits.barrier_rise)

    doc = "an obstacle gives red signals and a report"
    yield goal(OBSTACLE, "obstacle_signalled", doc, past.obstacle_was, all_red, logic.sdk_obstacle)
    doc = "an obstacle brakes an approaching train"
    yield goal(OBSTACLE, "obstacle_brakes", doc, single & past.obstacle_was & past.approaching, logic.sals)

    doc = "a failed input stays failed, and is reported"
    still_failed = (past.failed_was & ~logic.failed) == 0
    yield goal(MASKED, "stays_failed", doc, past.failed_was.any(), still_failed, logic.sdk_fault)

    for n, (side, signal) in enumerate(zip(railway.sides, (logic.psch, logic.psn), strict=True)):
        detection, approach = logic.channels[0].detections[n], logic.channels[0].approaches[n]
        doc = f"a train in the approach of side {n + 1} has a red signal behind it"
        yield goal(
            SIGNALS, f"red_behind_{n + 1}", doc, single & (side.front >= Front.OUTER), signal == Aspect.RED
        )
        doc = f"side {n + 1}, with a failed input, neither delays a closure nor reopens early"
        wary = approach.demand | (approach.phase == Phase.IDLE)
        yield goal(MASKED, f"not_relied_on_{n + 1}", doc, past.failed_was.word_select(n, 4).any(), wary)
        doc = f"no sound relay of side {n + 1} is ignored"
        sound = (
            implies(detection.ignore_outer, side.outer_fails),
            implies(detection.ignore_inner, side.inner_fails),
        )
        yield goal(MASKED, f"sound_relays_heard_{n + 1}", doc, single, *sound)

    critical = (sum(past.failed_was) >= 2) | past.stale_was | past.failure_was
    doc = "a critical failure gives system failure, which stays"
    yield goal(FAILURE, "failure_latched", doc, critical, logic.sdk_failure)
    yield goal(FAILURE, "failure_red", "system failure gives red signals", logic.sdk_failure, all_red)
    yield goal(
        FAILURE, "failure_lights", "system failure starts the lights", past.shut_for != 0, logic.lights
    )
    doc = "system failure lowers the barriers"
    yield goal(FAILURE, "failure_barriers", doc, past.shut_for > limits.barrier_delay, logic.kuzp)

    doc = "the road opens when the trains have gone"
    yield goal(REOPENS, "reopens", doc, past.calm_for == past.calm_limit, ~logic.lights, ~logic.kuzp)


def assumptions(crossing: Crossing) -> tuple[str, ...]:
    c = crossing
    delays = settings_of(c).delays
    longest_s = (len(delays) + max(delays) + 2) * SCAN_S
    return (
        f"No train exceeds {float(c.line_speed_kmh):g} km/h, and its speed towards the road never grows by "
        f"more than {float(c.acceleration_m_s2):g} m/s in a second. It may brake, stop and reverse anywhere.",
        "The block system keeps two trains out of one block section, which is seen empty between them. "
        "Trains may be on both sides at once, running either way.",
        "A train that has cleared the road does not come back onto it, or back in past the speed unit, "
        f"within {float(c.turnaround_s):g} s.",
        "If a train runs in past a speed unit and sets back out, no train runs in past that unit again within "
        f"{float(longest_s):.0f} s of the first wheel.",
        "Through a sound track relay, the logic sees a train, and its departure, within "
        f"{float(c.reaction_s - LOGIC_REACTION_S):g} s, of which the filter and the wait for a scan take up to "
        "0.06 s. Sound inputs report a train in the order in which it "
        "meets them. A train on the road occupies RCA1, RCA2, RCT2 and RCT3, and the two relays of a side "
        "show its coming off the road, or its going, in the same scan.",
        "A sound wheel sensor, with its filter, gives a pulse for a train's first wheel within 40 ms, the two of a "
        "unit within 1 ms of each other, and no pulse without a train. The filter takes up to 2 ms of the first "
        "figure, and 0.5 ms of the second. A train begins at its first wheel.",
        "At most one track relay or speed unit fails. A failed relay may show anything at any time. Each sensor "
        "of a failed speed unit may stick at either level at any time, and stays so. What is said of the "
        "controller's outputs alone, and not of trains, is proved for any number of failures.",
        "A failed block relay does not hide a train that reaches past that side's further wheel sensor, once "
        f"neither a wheel sensor nor an RCT relay has shown it for {float(c.confirm_clear_s):g} s. This is not "
        "assumed of a relay that has shown clear as a wheel passed, since the last reset.",
        f"The lights work. The barriers follow KUZP, and take at most {float(c.barrier_fall_s):g} s to fall and "
        f"{float(c.barrier_rise_s):g} s to rise. Before power-up or a reset by `rst`, the road is closed.",
        "The obstacle sensors show an obstacle for as long as it is there, and do not show trains.",
        "The hardware runs the logic faithfully, at 25 scans a second. The synchronisers, filters, dividers and "
        "flasher round the logic are tested and not proved, as is the response to a flipped register.",
    )
