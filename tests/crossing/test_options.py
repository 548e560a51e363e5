"""A double track, barrier detection and lamp proving, on the reference and the Verilog."""

from dataclasses import replace
from math import inf

import pytest

from crossing.samples import APS_EG, DOUBLE, at, run_reference
from leverframe.crossing.cosimulation.campaign import campaign
from leverframe.crossing.cosimulation.history import level, spans, without
from leverframe.crossing.cosimulation.imitator import Override, imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import EVEN, ODD, steady, with_trains
from leverframe.crossing.logic.wires import Aspect

TRAIN = steady(DOUBLE, EVEN, 100, 120)
ARRIVES_S = TRAIN.over(0, 8)[0][0]


def test_a_sound_site_reports_nothing_and_the_tracks_have_their_own_signals(run):
    history = run([replace(TRAIN, track=1)], crossing=DOUBLE)
    shown = at(history, ARRIVES_S - 5)
    assert (shown.psch, shown.psn, shown.t2_psch, shown.t2_psn) == (
        Aspect.GREEN,
        Aspect.GREEN,
        Aspect.RED,
        Aspect.YELLOW,
    )
    assert (shown.direction, shown.t2_direction, shown.kuzp_n) == (0, EVEN, 0)
    assert not spans(history, "sdk_fault")
    assert history[-1][1].lights_n == history[-1][1].kuzp_n == 1


@pytest.mark.parametrize("wire", ["barriers_down", "ps1_lit", "ps2_lit"])
def test_a_barrier_or_a_lamp_that_fails_stops_the_trains_until_a_reset(run, wire):
    overrides = [Override(wire, 0, 16, TRAIN.time_s), Override("maintainer_reset", 1, 200, 201)]
    history = run([TRAIN], overrides, 230, DOUBLE)
    assert spans(history, "sals")[0][0] < ARRIVES_S
    stopped, mended = at(history, 199), history[-1][1]
    assert (stopped.psch, stopped.t2_psn, level(stopped, "sdk_fault")) == (Aspect.RED, Aspect.RED, 1)
    assert (mended.psch, level(mended, "sdk_fault")) == (Aspect.GREEN, 0)


@pytest.mark.parametrize("wire", ["barriers_down", "ps1_lit"])
def test_a_contact_that_could_hide_a_failure_is_reported(run, wire):
    history = run([TRAIN], [Override(wire, 1, 15)], crossing=DOUBLE)
    assert spans(history, "sdk_fault") == [(pytest.approx(15.6, abs=0.7), inf)]
    assert history[-1][1].psch == Aspect.GREEN


@pytest.mark.parametrize(
    ("crossing", "least_s"), [(DOUBLE, 10), (replace(APS_EG, tracks=2), 7.6)], ids=["long", "short"]
)
def test_a_second_train_keeps_the_road_closed_or_leaves_it_open_for_the_least_time(crossing, least_s):
    first, openings = steady(crossing, EVEN, 100, 120), []
    for gap_s in range(0, 140, 2):
        scenario = with_trains(crossing, "", [first, replace(first.later(gap_s), direction=ODD, track=1)])
        history = run_reference(imitate(crossing, scenario), crossing)
        judgement = judge(crossing, scenario, history)
        assert judgement.unsafe == judgement.nuisances == ()
        openings.append([end - start for start, end in without([(0, inf)], spans(history, "lights"))[1:-1]])
    assert (openings[0], len(openings[-1])) == ([], 1)
    assert least_s <= min(seconds for each in openings for seconds in each) < least_s + 12


def test_a_slice_of_the_campaign_is_safe_with_every_option(verilog_of):
    tally = campaign(DOUBLE, verilog_of(DOUBLE), range(0, 140, 3))
    assert (tally.differences, tally.unsafe, tally.nuisances, len(tally.passages)) == ([], [], [], 14)
