"""What the controller does with trains, faults and obstacles. The Verilog must do the same as the reference."""

import re
from dataclasses import replace
from math import inf
from random import Random

import pytest

from crossing.samples import APS_EG, DOUBLE, at, run_reference
from leverframe.crossing.cosimulation.campaign import campaign
from leverframe.crossing.cosimulation.history import first_difference, spans
from leverframe.crossing.cosimulation.imitator import Override, Scenario, Stimulus, imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import behind, steady, with_trains
from leverframe.crossing.design.timing import settings_of
from leverframe.crossing.logic import reference
from leverframe.crossing.logic.trains import Train
from leverframe.crossing.logic.wires import Aspect, Direction, Inputs, ports
from leverframe.crossing.proof.story import ELEMENTS

EVEN = steady(APS_EG, Direction.EVEN, 200, 120)
ARRIVES_S, CLEARS_S = EVEN.over(0, 8)[0]


def test_a_train_that_accelerates_from_the_speed_unit_still_has_its_warning(run):
    train = Train.entering(APS_EG, Direction.EVEN, 50, 20, 16).run_to(-840).change_speed(120, 0.6).run_out()
    lit_s = spans(run([train]), "lights")[1][0]
    assert 22 <= train.over(0, 8)[0][0] - lit_s < 45
    assert lit_s > train.spans(-880, 0)[0][0] + 8


def test_the_faster_of_two_measurements_is_believed(run):
    far_s = EVEN.spans(-880, 0)[0][0]
    history = run([EVEN], [Override("bas1_far", 1, far_s - 2.5, far_s - 2.4)])
    assert at(history, far_s + 2).transit > 90
    assert 22 <= ARRIVES_S - spans(history, "lights")[1][0] < 29


def test_the_road_reopens_behind_a_train_that_is_still_in_the_outer_section(run):
    rises_s = spans(run([EVEN]), "kuzp")[1][1]
    assert CLEARS_S + 5 <= rises_s < CLEARS_S + 5.2


def test_the_road_closes_again_for_a_train_that_stays_long_enough_to_come_back(run):
    stopped = Train.entering(APS_EG, Direction.ODD, 50, 60, 16).stop_at(200, 1)
    train = stopped.wait(stopped.over(0, 8)[0][1] + 280 - stopped.time_s).change_speed(-120, 0.6).run_out()
    history = run([train])
    assert len(spans(history, "lights")) == 3
    assert not history[-1][1].lights


def test_a_train_hidden_by_contaminated_rails_keeps_the_road_closed(run):
    """Norwich Road, 2019."""
    train = steady(APS_EG, Direction.EVEN, 40, 60)
    hidden = [Override(relay, 1, 48, 88) for relay in ("rca1", "rct1", "rct2")]
    history = run([train], hidden)
    assert len(spans(history, "kuzp")) == 2
    assert at(history, 80).sdk_fault
    assert not history[-1][1].lights


@pytest.mark.parametrize("wait_s", [0, 200])
@pytest.mark.parametrize("length_m", [20, 300])
@pytest.mark.parametrize("stop_m", [-860, -820])
def test_a_train_that_crawls_or_stands_at_the_speed_unit_is_not_lost_by_a_stuck_block_relay(
    run, stop_m, length_m, wait_s
):
    stopped = Train.entering(APS_EG, Direction.EVEN, length_m, 10, 16).stop_at(stop_m, 1).wait(wait_s)
    train = stopped.change_speed(10, 0.6).run_to(-790).change_speed(120, 0.6).run_out()
    history = run([train], [Override("rca1", 1, 0), Override("maintainer_reset", 1, 600, 601)], 620)
    assert (at(history, 599).sdk_fault, at(history, 599).failed & 2) == (1, 0)
    assert not history[-1][1].sdk_fault


def test_a_train_that_turns_back_short_of_the_speed_unit_is_not_lost_by_a_stuck_block_relay(run):
    stopped = Train.entering(APS_EG, Direction.EVEN, 20, 60, 16).stop_at(838, 1)
    run([stopped.wait(300).change_speed(-120, 0.6).run_out()], [Override("rca2", 1, 0)])


def test_what_starts_before_power_up_is_seen_by_the_first_scan():
    stimulus = imitate(APS_EG, Scenario("", 2, overrides=(Override("bksp", 1, -1, 1),)))
    assert stimulus.changes == ((0, Inputs(bksp=1)), (25, Inputs()))


def test_stale_inputs_shut_the_crossing_until_it_is_reset(run):
    """Wenzhou, 2011."""
    history = run(
        overrides=[Override("fresh", 0, 20, 20.1), Override("maintainer_reset", 1, 60, 61)], duration_s=80
    )
    shut, mended = at(history, 59), at(history, 79)
    assert (shut.sdk_failure, shut.kuzp, shut.psch, shut.psn) == (1, 1, Aspect.RED, Aspect.RED)
    assert (mended.sdk_failure, mended.lights, mended.psch) == (0, 0, Aspect.GREEN)


def test_a_demand_turns_rising_barriers_back_at_once(run):
    history = run([EVEN], [Override("rct1", 0, CLEARS_S + 8, CLEARS_S + 9)])
    assert len(spans(history, "lights")) == 2
    assert spans(history, "kuzp")[2][0] == pytest.approx(CLEARS_S + 8, abs=0.1)


def test_the_road_stays_closed_between_trains_that_follow_closely(run):
    assert len(spans(run([EVEN, behind(EVEN, EVEN, 30)]), "lights")) == 3
    assert len(spans(run([EVEN, behind(EVEN, EVEN, 1)]), "lights")) == 2
    assert len(spans(run([EVEN, EVEN.later(20)]), "kuzp")) == 2  # both in one block section


@pytest.mark.parametrize(("seconds", "red", "brake"), [(-30, 0, 0), (-5, 1, 1), (8, 1, 0)])
def test_an_obstacle_matters_on_the_closed_crossing_and_brakes_only_a_coming_train(run, seconds, red, brake):
    shown = at(
        run([EVEN], [Override("bksp", 4, ARRIVES_S + seconds, ARRIVES_S + seconds + 1)]),
        ARRIVES_S + seconds + 1,
    )
    assert (shown.sdk_obstacle, shown.psch == shown.psn == Aspect.RED, shown.sals) == (red, red, brake)


def test_a_relay_is_suspect_the_first_time_and_has_failed_the_second(run):
    glitches = [Override("rct2", 0, 20, 21), Override("rct2", 0, 40, 43), Override("rct2", 0, 70, 73)]
    history = run(overrides=[*glitches, Override("rct2", 0, 100)], duration_s=130)
    states = [at(history, seconds) for seconds in (39, 69, 99, 129)]
    assert [(o.suspect, o.failed, o.sdk_fault) for o in states] == [
        (0, 0, 0),
        (4, 0, 0),
        (4, 4, 1),
        (4, 4, 1),
    ]
    assert spans(history, "lights")[-1] == (
        pytest.approx(100, abs=0.1),
        inf,
    )  # what it shows is still believed


@pytest.mark.parametrize(
    ("wire", "level", "element"),
    [
        *((relay, level, relay.upper()) for relay in ("rct1", "rct2", "rct3", "rct4") for level in (0, 1)),
        ("rca1", 1, "RCA1"),
        ("rca2", 1, "RCA2"),
        *((sensor, level, "BAS1") for sensor in ("bas1_far", "bas1_near") for level in (0, 1)),
    ],
)
def test_a_stuck_input_and_no_other_has_failed_after_two_trains(run, wire, level, element):
    last = run([EVEN.later(30), EVEN.later(160)], [Override(wire, level, 15)])[-1][1]
    assert last.suspect == last.failed == 1 << ELEMENTS.index(element)
    assert (last.sdk_fault, last.sdk_failure) == (1, 0)
    # A relay that shows a train is believed, and a train that is not seen over the road and out is not written off.
    assert last.lights == ((wire.startswith("rct") and level == 0) or wire in ("rct2", "rct3", "rca2"))


def test_a_slice_of_the_campaign_is_safe_and_shows_no_difference(compiled):
    tally = campaign(APS_EG, compiled, range(360))
    assert (tally.differences, tally.unsafe, tally.nuisances) == ([], [], [])
    assert (len(tally.traffic), len(tally.passages)) == (10, 12)
    assert min(tally.passages.values()) > 20
    assert 22 <= min(tally.leads_s) < 23


def test_the_judge_finds_the_fault_of_a_controller_that_ignores_acceleration():
    careless = replace(APS_EG, acceleration_m_s2=APS_EG.acceleration_m_s2 * 0)
    train = Train.entering(APS_EG, Direction.EVEN, 50, 40, 16).run_to(-780).change_speed(120, 0.6).run_out()
    scenario = with_trains(APS_EG, "", [train])
    unsafe = judge(APS_EG, scenario, run_reference(imitate(APS_EG, scenario), careless)).unsafe
    assert re.search(r"on the road at .* after \d\.\d\d s of lights|after 0.00 s", unsafe[0])


def wild_stimulus(seed, crossing=APS_EG):
    at_rest = ports(settings_of(crossing))[0]()
    random, inputs, changes, scan = Random(seed), at_rest, [], 0
    wires = [
        wire for wire in at_rest._fields for _ in range(1 if wire in ("maintainer_reset", "fresh") else 6)
    ]
    while len(changes) < 80:
        changes.append((scan, inputs))
        scan += random.choice([1, 1, 2, 3, 30, 48, 49, 50, 125, 126, 250, 400])
        inputs = at_rest if random.random() < 0.2 else inputs
        for wire in random.sample(wires, random.choice([1, 1, 1, 2])):
            inputs = inputs._replace(**{wire: 1 - getattr(inputs, wire)})
    return Stimulus(tuple(changes), scan)


@pytest.mark.parametrize("crossing", [APS_EG, DOUBLE], ids=["single", "double"])
def test_the_verilog_and_the_reference_agree_on_inputs_that_no_train_could_give(verilog_of, crossing):
    stimuli = [wild_stimulus(seed, crossing) for seed in range(150)]
    for stimulus, history in zip(stimuli, verilog_of(crossing).run(stimuli), strict=True):
        assert not first_difference(history, run_reference(stimulus, crossing))


@pytest.mark.parametrize(("seed", "crossing"), [(0, APS_EG), (1, APS_EG), (2, DOUBLE), (3, DOUBLE)])
def test_skipping_idle_scans_changes_nothing(seed, crossing):
    stimulus, machine, history = wild_stimulus(seed, crossing), reference.Crossing(settings_of(crossing)), []
    changes, inputs = dict(stimulus.changes), None
    for scan in range(stimulus.scans):
        outputs = machine.scan(inputs := changes.get(scan, inputs))
        if not history or outputs != history[-1][1]:
            history.append((scan, outputs))
    assert history == run_reference(stimulus, crossing)
