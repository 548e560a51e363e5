"""Ways in which a crossing could be made dangerous. `run` judges each on the reference and the Verilog."""

from dataclasses import replace
from math import inf

import pytest

from crossing.samples import APS_EG, DOUBLE, at
from leverframe.crossing.cosimulation.breaches import breaches, outcome
from leverframe.crossing.cosimulation.history import spans
from leverframe.crossing.cosimulation.imitator import Override
from leverframe.crossing.cosimulation.scenarios import EVEN, ODD, entering, steady
from leverframe.crossing.logic.wires import Aspect

FAST = steady(APS_EG, EVEN, 200, 120)
ARRIVES_S, CLEARS_S = FAST.over(0, 8)[0]
RELAYS = ("rca1", "rct1", "rct2", "rct3", "rct4", "rca2")
#: Prompt relays, late ones, and each of two ways of mixing them.
LAGS = [{}, dict.fromkeys(RELAYS, (1.88, 1.88))]
LAGS += [
    {relay: (1.88, 0) if n % 2 == odd else (0, 1.88) for n, relay in enumerate(RELAYS)} for odd in (0, 1)
]
any_lags = pytest.mark.parametrize("lags_s", LAGS, ids=["prompt", "late", "mixed", "mixed the other way"])


def stopping(place_m, wait_s, length_m=60, onward_kmh=120, crossing=APS_EG):
    """Also gives the time at which it stops."""
    stopped = entering(crossing, EVEN, length_m, 60).stop_at(place_m, 1)
    return stopped.wait(wait_s).change_speed(onward_kmh, 0.6).run_out(), stopped.time_s


@any_lags
@pytest.mark.parametrize("before_road_s", [40, 24, 17, 10, 2])
def test_a_follower_that_the_rails_hide_is_not_taken_for_the_train_at_the_platform(
    run, lags_s, before_road_s
):
    first, stops_s = stopping(90, 75)
    second = steady(APS_EG, EVEN, 40, 40).later(stops_s - 18)
    arrives_s = second.over(0, 8)[0][0]
    history = run([first, second.hidden_for(arrives_s - before_road_s, 16)], lags_s=lags_s)
    assert len(spans(history, "kuzp")) == 2


@any_lags
@pytest.mark.parametrize("place_m", [4, 30, 66])
def test_a_train_that_is_hidden_on_the_road_keeps_it_closed(run, lags_s, place_m):
    train, stops_s = stopping(place_m, 60)
    history = run([train.hidden_for(stops_s + 10, 30)], lags_s=lags_s)
    hidden = at(history, stops_s + 39)
    assert (hidden.kuzp, hidden.psch, hidden.psn, hidden.sdk_fault) == (1, Aspect.RED, Aspect.RED, 1)
    assert len(spans(history, "kuzp")) == 2


@any_lags
@pytest.mark.parametrize("place_m", [-700, -300, -50])
def test_a_train_that_is_hidden_in_the_approach_has_a_red_signal_behind_it(run, lags_s, place_m):
    train, stops_s = stopping(place_m, 120)
    history = run([train.hidden_for(stops_s + 10, 100)], lags_s=lags_s)
    assert spans(history, "psch", lambda aspect: aspect == Aspect.RED)[0][1] > stops_s + 120
    assert at(history, stops_s + 15).sdk_fault
    assert history[-1][1][:4] == (0, 0, Aspect.GREEN, Aspect.GREEN)


def test_a_train_that_is_never_shown_again_is_never_written_off(run):
    history = run([FAST.hidden_for(ARRIVES_S - 10, inf)], duration_s=2_000)
    assert (history[-1][1].kuzp, history[-1][1].sdk_fault) == (1, 1)


def test_a_follower_whose_wheels_passed_for_its_leaders_is_booked_at_the_outer_section(run):
    first, second = steady(APS_EG, EVEN, 21, 117), steady(APS_EG, EVEN, 23, 46)
    second = second.later(first.over(-100, -100)[0][0] - 0.9 - second.over(-840, -840)[0][0])
    hides_s = second.over(-800, -800)[0][0] + 4
    history = run([first, second.hidden_for(hides_s, 30)], lags_s={"rct1": (1.88, 1.6)})
    assert (at(history, hides_s + 20).psch, at(history, hides_s + 20).sdk_fault) == (Aspect.RED, 1)


def test_a_hidden_follower_in_the_same_block_keeps_the_road_closed(run):
    second = FAST.later(27).hidden_for(ARRIVES_S + 4, 20)
    assert len(spans(run([FAST, second]), "kuzp")) == 2


@any_lags
@pytest.mark.parametrize("length_m", [20, 60, 300])
@pytest.mark.parametrize("place_m", [-838, -825, -812, -801])
def test_a_block_relay_that_sticks_under_a_train_at_the_speed_unit(run, lags_s, length_m, place_m):
    train, stops_s = stopping(place_m, 60, length_m)
    history = run([train], [Override("rca1", 1, stops_s + 20)], lags_s=lags_s)
    assert (at(history, stops_s + 59).psch, at(history, stops_s + 59).sdk_fault) == (Aspect.RED, 1)


@pytest.mark.parametrize("speed_kmh", [15, 120])
def test_a_train_that_is_hidden_on_its_way_to_the_speed_unit_keeps_its_signal_red(run, speed_kmh):
    train = steady(APS_EG, EVEN, 40, speed_kmh)
    history = run([train.hidden_for(train.legs[0].start_s + 1, 100)])
    assert spans(history, "psch", lambda aspect: aspect == Aspect.RED)[0][1] > train.over(0, 8)[0][1]


@pytest.mark.parametrize("place_m", [-1_000, -870, -838, -812])
def test_a_train_that_sets_back_from_the_speed_unit_is_no_fault(run, place_m):
    last = run([stopping(place_m, 30, onward_kmh=-60)[0]], duration_s=250)[-1][1]
    assert (last.lights, last.psch, last.sdk_fault, last.suspect) == (0, Aspect.GREEN, 0, 0)


@any_lags
@pytest.mark.parametrize("recovers", [False, True])
@pytest.mark.parametrize("tail_m", [802, 830, 860, 1_000])
def test_a_block_relay_that_sticks_under_a_train_beyond_the_outer_section(run, lags_s, recovers, tail_m):
    train, stops_s = stopping(68 + tail_m, 300, onward_kmh=-120)
    run([train], [Override("rca2", 1, stops_s + 10, stops_s + 200 if recovers else inf)], lags_s=lags_s)


@any_lags
@pytest.mark.parametrize("early_s", [0.2, 1, 2, 4, 6, 8, 9.4])
def test_a_stray_pulse_ahead_of_a_fast_train(run, lags_s, early_s):
    at_s = FAST.spans(-880, 0)[0][0] - early_s
    assert at(run([FAST], [Override("bas1_far", 1, at_s, at_s + 0.04)], lags_s=lags_s), ARRIVES_S - 22).lights


@any_lags
@pytest.mark.parametrize("sensor", ["bas1_near", "bas1_far"])
@pytest.mark.parametrize("speed_kmh", [40, 80, 120])
def test_a_wheel_sensor_that_misses_the_first_bogie(run, lags_s, sensor, speed_kmh):
    train = entering(APS_EG, EVEN, 200, speed_kmh).run_to(-840).change_speed(120.001, 0.6).run_out()
    passes_s = train.spans(-840 if "near" in sensor else -880, 0)[0][0]
    run([train], [Override(sensor, 0, 0, passes_s + 10 * 3.6 / speed_kmh)], lags_s=lags_s)


@pytest.mark.parametrize("place_m", [80, 200, 800, 1_300])
def test_without_a_turnaround_a_train_may_come_straight_back(run, place_m):
    train, _ = stopping(place_m, 20, onward_kmh=-120, crossing=DOUBLE)
    assert len(spans(run([train], crossing=DOUBLE), "kuzp")) == 2


def test_a_block_relay_that_sticks_at_occupied_behind_a_train_is_reported(run):
    history = run([FAST], [Override("rca2", 0, ARRIVES_S)], duration_s=1_000)
    closed_s = spans(history, "lights")[-1][0]
    assert spans(history, "sdk_fault") == [(pytest.approx(closed_s + 600), inf)]


def test_a_maintainers_reset_that_sticks_is_reported(run):
    history = run(overrides=[Override("maintainer_reset", 1, 20)], duration_s=60)
    assert spans(history, "sdk_fault") == [(pytest.approx(30, abs=0.1), inf)]


def test_a_stalled_vehicle_stops_the_trains_before_the_barriers_move(run):
    """Its barriers wait 14 s, and road traffic needs 13.2 s."""
    train = steady(DOUBLE, ODD, 100, 120)
    history = run([train], [Override("bksp", 1, 0)], crossing=DOUBLE)
    lit_s, brakes_s, falls_s = (spans(history, name)[-1][0] for name in ("lights", "sals", "kuzp"))
    assert brakes_s == pytest.approx(lit_s + 13.2, abs=0.1)
    assert brakes_s < falls_s


def test_road_traffic_that_clears_in_time_stops_no_train(run):
    lit_s = spans(run([FAST]), "lights")[1][0]
    history = run([FAST], [Override("bksp", 7, 14, lit_s + 11.9), Override("bksp", 7, CLEARS_S + 9.3)])
    assert not spans(history, "sdk_obstacle")


def test_fail_safe_outputs_are_all_0_in_the_safest_state(run):
    train = steady(DOUBLE, EVEN, 100, 120)
    faults = [Override("fresh", 0, 0), Override("bksp", 1, 0), Override("ps1_lit", 0, 0)]
    history = run([train, replace(train, track=1)], faults, crossing=DOUBLE)
    shown = at(history, train.over(0, 8)[0][0])._asdict()
    vital = {name: level for name, level in shown.items() if name.endswith(("_n", "psch", "psn"))}
    assert (len(vital), any(vital.values())) == (11, False)


@pytest.mark.parametrize("name", breaches(APS_EG))
def test_each_condition_that_is_left_open_is_needed(name):
    assert outcome(APS_EG, breaches(APS_EG)[name]).startswith("Simulated: ")
