"""For each condition that no logic can take over, a run that breaks it. Each shows a hazard on the example."""

from __future__ import annotations

from dataclasses import replace

from leverframe.crossing.cosimulation.history import run_reference
from leverframe.crossing.cosimulation.imitator import Override, Scenario, imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import BRAKING_M_S2, EVEN, entering, steady, with_trains
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import SCAN_S, limits_of
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, SHORTEST_TRAIN_M

_WAIT_S = 60


def breaches(crossing: Crossing) -> dict[str, Scenario]:
    c, top, length_m = crossing, float(crossing.line_speed_kmh), SHORTEST_TRAIN_M
    approach_m, inner_m = float(c.approach_m), float(c.inner_m)
    through, coming = steady(c, EVEN, length_m, top), entering(c, EVEN, length_m, top)
    start_s = through.legs[0].start_s
    dead_unit = [Override(sensor, 0, 0) for sensor in ("bas1_far", "bas1_near")]

    outside = (
        entering(c, EVEN, length_m, top / 4)
        .stop_at(-float(c.far_sensor_m + c.block_m) / 2, 2)
        .wait(_WAIT_S + float(limits_of(c).crawl * SCAN_S))
    )
    beyond = entering(c, EVEN, length_m, top / 2).stop_at(
        ROAD_WIDTH_M + length_m + inner_m + 10, BRAKING_M_S2
    )
    returns = beyond.wait(float(c.confirm_clear_s + c.barrier_rise_s)).change_speed(-top / 2, 1).run_out()
    # It follows so closely that the outer relay does not pick up between the two, and stops in that section.
    follower = coming.later(1 + length_m * 3.6 / top).stop_at(-(approach_m + inner_m) / 2, BRAKING_M_S2)
    stands = coming.stop_at(-(approach_m + inner_m) / 2, BRAKING_M_S2)
    long_wait_s = _WAIT_S + float(c.block_m) * 7.2 / top
    hidden_follower, hidden = (
        train.wait(long_wait_s).change_speed(top, BRAKING_M_S2).run_out().hidden_for(from_s, 1e6)
        for train, from_s in ((follower, through.spans(-inner_m, 0)[0][0]), (stands, stands.time_s))
    )
    reset = Override("maintainer_reset", 1, stands.time_s + 10, stands.time_s + 11)
    late = with_trains(c, "RCT1 takes twice T2 to drop, and BAS1 is dead", [through], dead_unit)
    return {
        "speed": with_trains(
            c, "a train runs a quarter over the line speed", [steady(c, EVEN, length_m, 1.25 * top)]
        ),
        "turnaround": with_trains(
            c, "a train stops beyond the inner section, and comes straight back", [returns]
        ),
        "block": with_trains(
            c,
            "RCA1 sticks at clear with a train short of BAS1",
            [outside],
            [Override("rca1", 1, start_s + 10)],
        ),
        "company": with_trains(
            c, "the rails hide a train that has shared RCT1 with the one ahead", [through, hidden_follower]
        ),
        "reset": with_trains(c, "the maintainer resets while the rails hide a train", [hidden], [reset]),
        "relays": replace(late, lags_s={"rct1": (2 * float(c.reaction_s), 0)}),
        "faults": with_trains(
            c, "BAS1 is dead, and RCT1 sticks at clear", [through], [*dead_unit, Override("rct1", 1, 0)]
        ),
    }


def outcome(crossing: Crossing, scenario: Scenario) -> str:
    """The first hazard of the run on the reference, in a sentence. Empty if there is none."""
    stimulus = imitate(crossing, scenario)
    judgement = judge(crossing, scenario, run_reference(crossing, stimulus.changes, stimulus.scans))
    hazards = (*judgement.unsafe, *judgement.unseen)
    return f"Simulated: {scenario.name}; {hazards[0]}." if hazards else ""
