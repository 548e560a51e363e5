"""Trains against sums done by hand, and against a plain numerical integration."""

import math
import random

import pytest

from operations.simulation.runs import changes, run, sections_of


def line(*tracks, signals="{S: {from: T0, to: T1}}"):
    names = ["buffer", *(f"T{n}" for n in range(len(tracks))), "buffer"]
    rows = [f"  T{n}: {{ends: [{names[n]}, {names[n + 2]}], {track}}}" for n, track in enumerate(tracks)]
    return "\n".join(["tracks:", *rows, f"signals: {signals}"])


def running_time(tmp_path, station, to, stock="{speed: 72}", more=""):
    outcome = run(tmp_path, station, f"classes: {{c: {stock}}}\ntrains: {{A: {{from: S, to: {to}}}}}\n{more}")
    return outcome.trains[0].timekeeper.visits[-1].arrival_s


@pytest.mark.parametrize(
    ("track", "time_s"),
    [
        ("length: 1000", 20 + 600 / 20 + 20),
        ("length: 100", 10 + 10),
        ("length: 1000, speed: 36", 10 + 900 / 10 + 10),
        ("length: 1000, curve: 100", 10 + 900 / 10 + 10),
        ("length: 1000, gradient: 40", 1000 / 20 + 10 / (1 - 0.3924) + 10 / (1 + 0.3924)),
    ],
)
def test_a_run_takes_what_the_sums_give(tmp_path, track, time_s):
    assert running_time(tmp_path, line(track, track), "T1", "{speed: 72, length: 50}") == pytest.approx(
        time_s, abs=0.05
    )


def test_a_limit_holds_until_the_tail_has_left_it(tmp_path):
    station = line("length: 200", "length: 200, speed: 36", "length: 1000")
    slow_s, fast_s = 10 + (300.5 - 50) / 10, 10 + (899.5 - 150 - 200) / 20 + 20
    assert running_time(tmp_path, station, "T2") == pytest.approx(slow_s + fast_s)


@pytest.mark.parametrize("seed", range(5))
def test_a_run_over_a_random_line_agrees_with_a_numerical_integration(tmp_path, seed):
    chance = random.Random(seed)
    tracks = [(200, 100, 0)]
    tracks += [
        (chance.randrange(40, 500), chance.choice([30, 50, 100]), chance.randrange(-35, 35)) for _ in range(9)
    ]
    station = line(*(f"length: {m}, speed: {kmh}, gradient: {rise}" for m, kmh, rise in tracks))
    cells = [
        (kmh / 3.6, 9.81 * rise / 1000) for m, kmh, rise in tracks for _ in range(2 * m)
    ]  # of half a metre
    under_head = range(399, len(cells) - 1)
    limits = [min(25, *(limit for limit, _ in cells[n - 240 : n + 1])) for n in under_head]
    speeds = [0.0]
    for n, limit, onward in zip(under_head, limits, [*limits[1:], 0], strict=True):
        speeds.append(min(limit, onward, math.sqrt(speeds[-1] ** 2 + 0.8 - cells[n][1])))
    for n in reversed(range(len(limits))):
        speeds[n] = min(speeds[n], math.sqrt(speeds[n + 1] ** 2 + 0.6 + cells[under_head[n]][1]))
    expected_s = sum(1 / (speeds[n] + speeds[n + 1]) for n in range(len(limits)))
    stock = "{length: 120, speed: 90, acceleration: 0.8, braking: 0.6}"
    assert running_time(tmp_path, station, "T9", stock) == pytest.approx(expected_s, abs=0.02)


def test_the_caution_speed_holds_beyond_a_yellow_signal(tmp_path):
    time_s = running_time(
        tmp_path, line("length: 200", "length: 1000"), "T1", more="rules: {caution_speed: 36}"
    )
    assert time_s == pytest.approx(110)


@pytest.mark.parametrize(("clear_blocks", "last"), [(0, "T4"), (1, "T3"), (2, "T2")])
def test_a_train_keeps_the_clear_blocks_that_are_asked_for(tmp_path, clear_blocks, last):
    station = line(*["length: 200"] * 6, signals="{S: {from: T0, to: T1}, R: {from: T4, to: T5}}")
    scenario = f"""
    rules: {{clear_blocks: {clear_blocks}}}
    trains: {{A: {{from: S, to: T5}}}}
    events: [{{at: 0, obstruct: T5}}]"""
    outcome = run(tmp_path, station, scenario)
    assert (sections_of(outcome.trains[0])[-1], outcome.verdict) == (last, "jammed")


def test_a_train_that_cannot_stop_passes_the_signal_and_the_route_stays_locked_for_it(tmp_path):
    scenario = "trains: {A: {from: West, to: Main}}\nevents: [{at: 44, cancel: A-C}, {at: 45, request: A-D}]"
    outcome = run(tmp_path, "passing-loop.yaml", scenario)
    assert [event.subject for event in outcome.overruns] == ["A"]
    assert changes(outcome, "point", "P1")[0][0] == changes(outcome, "section", "T1")[1][0]
    assert (sections_of(outcome.trains[0]), outcome.verdict) == (["West", "T1", "Main"], "no-breach")


def test_a_train_that_breaks_down_brakes_to_a_stand_and_goes_on_afterwards(tmp_path):
    more = "events: [{at: 30, break_down: A, for: 100}]"
    time_s = running_time(tmp_path, line("length: 200", "length: 1000"), "T1", more=more)
    assert time_s == pytest.approx(130 + 20 + 20)  # it stands at 600 m


def test_a_train_that_is_called_on_runs_on_sight_and_stops_short_of_the_other(tmp_path):
    scenario = """
    trains: {A: {from: Line, to: Platform}, B: {from: Line, depart: 200}}
    events: [{at: 200, request: A-call-on, train: B}]"""
    outcome = run(tmp_path, "practice/call-on.yaml", scenario)
    first, second = outcome.trains
    assert first.state[0] - 100 - second.state[0] == pytest.approx(5)
    assert max(phase.speed_ms for phase in second.history if phase.odometer_m >= 300) == pytest.approx(
        25 / 3.6
    )
    assert outcome.breaches == []


def test_a_signal_waits_for_its_level_crossing_to_close(tmp_path):
    scenario = "rules: {crossing_closes: 40}\ntrains: {A: {from: West, to: East, depart: 100}}"
    outcome = run(tmp_path, "practice/level-crossing.yaml", scenario)
    closed_s = changes(outcome, "route", "A-East")[0][0] + 40
    reopened_s = changes(outcome, "section", "Road")[1][0]
    assert changes(outcome, "crossing", "Mill Lane")[1:] == [(closed_s, "closed"), (reopened_s, "open")]
    assert changes(outcome, "signal", "A")[0] == (closed_s, "yellow")


def test_a_train_turns_back_at_a_stop_where_it_must(tmp_path):
    outcome = run(tmp_path, "practice/call-on.yaml", "trains: {A: {from: Line, calls: [Platform], to: Line}}")
    assert sections_of(outcome.trains[0]) == ["Line", "Throat", "T1", "Platform", "T1", "Throat", "Line"]
    assert (outcome.trains[0].status, outcome.delays_s["most"]) == ("gone", pytest.approx(0, abs=1e-6))
