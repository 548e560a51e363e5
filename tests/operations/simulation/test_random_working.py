"""Random trains, faults and operator's errors under tables that are proved."""

from itertools import pairwise

import pytest

from leverframe.operations.simulation.outcome import simulate
from operations.simulation.runs import example, storm

STATIONS = [
    "airport",
    "line-7-long",
    "passing-loop",
    "practice/slips",
    "practice/call-on",
    "practice/overlap",
]


@pytest.mark.parametrize("name", STATIONS)
def test_there_is_no_breach_no_leap_in_a_trains_motion_and_no_train_left_asleep(name):
    workflow, finished = example(f"{name}.yaml"), 0
    for seed in range(6):
        outcome = simulate(workflow, storm(workflow, seed, trains=1 + seed, incidents=30))
        assert outcome.breaches == []
        finished += len(outcome.finished)
        for train in outcome.trains:
            for (time_s, odometer_m, speed, acceleration), then in pairwise(train.history):
                elapsed_s = then.time_s - time_s
                assert then.speed_ms == pytest.approx(speed + acceleration * elapsed_s, abs=0.01)
                assert then.speed_ms <= train.stock.speed_ms + 1e-6
                if speed or acceleration:  # the odometer of a train that stands jumps if it reverses
                    metres = (speed + then.speed_ms) / 2 * elapsed_s
                    assert then.odometer_m == pytest.approx(odometer_m + metres, abs=0.01)

        railway, count = outcome.railway, len(outcome.events)
        if railway.agenda.idle:
            for train in outcome.trains:
                train.look()
            railway.run_until(outcome.end_s + 1e4)
            assert outcome.events[count:] == []
    assert finished
