"""Requests, the timetable and the monitor."""

from itertools import pairwise

import pytest

from operations.simulation.runs import changes, run, sections_of, state_at

LAP = "from: S1, calls: [T17, T7151, T7152, T18, T7212, T7211]"


def test_a_valid_request_waits_until_its_conflict_ends(tmp_path):
    scenario = "events: [{at: 0, request: A-C}, {at: 5, request: B-F}, {at: 50, cancel: A-C}]"
    outcome = run(tmp_path, "passing-loop.yaml", scenario)
    assert changes(outcome, "request", "B-F") == [(5, "waits"), (50, "granted")]
    assert next(e.detail for e in outcome.events if e.state == "waits") == "Route A-C locks section Main."


def test_a_request_that_is_cancelled_while_it_waits_is_never_set(tmp_path):
    events = "[{at: 0, request: A-C}, {at: 5, request: B-F}, {at: 9, cancel: B-F}, {at: 50, cancel: A-C}]"
    assert changes(run(tmp_path, "passing-loop.yaml", f"events: {events}"), "route", "B-F") == []


def test_waiting_requests_go_in_the_order_in_which_they_were_made(tmp_path):
    events = "[{at: 0, request: A-C}, {at: 1, request: F-West}, {at: 2, request: A-D}, {at: 9, cancel: A-C}]"
    outcome = run(tmp_path, "passing-loop.yaml", f"events: {events}")
    assert (changes(outcome, "route", "F-West"), changes(outcome, "route", "A-D")) == ([(9, "set")], [])


def test_a_request_for_a_train_must_start_where_the_train_is_heading(tmp_path):
    scenario = """
    trains: {X: {from: West}}
    events:
    - {at: 1, request: C-East, train: X}
    - {at: 2, request: A-Z, train: X}
    - {at: 3, request: {from: A, to: D}, train: X}
    - {at: 4, request: {from: D, to: East}, train: X}"""
    outcome = run(tmp_path, "passing-loop.yaml", scenario)
    assert [event.detail for event in outcome.refusals] == [
        "It starts at C, which is not the next signal of train X. Valid from A: A-C and A-D.",
        "There is no such route. Valid from A: A-C and A-D.",
    ]
    assert sections_of(outcome.trains[0]) == ["West", "T1", "Loop", "T2", "East"]


def test_a_train_that_is_sent_another_way_finds_its_routes_from_there(tmp_path):
    scenario = "trains: {X: {from: West, to: East}}\nevents: [{at: 0, request: A-D}]"
    outcome = run(tmp_path, "passing-loop.yaml", scenario)
    assert (sections_of(outcome.trains[0])[2], outcome.trains[0].status) == ("Loop", "gone")


def test_approach_locking_holds_a_cancelled_route_for_its_time(tmp_path):
    scenario = """
    trains: {X: {from: A, depart: 1000}}
    events: [{at: 0, request: A-C}, {at: 10, cancel: A-C}, {at: 11, request: A-D}]"""
    granted_s, _ = changes(run(tmp_path, "passing-loop.yaml", scenario), "route", "A-D")[0]
    assert 130 <= granted_s < 132


def test_flank_points_are_set_with_the_route(tmp_path):
    scenario = "events: [{at: 0, move: P1, to: reverse}, {at: 20, request: E10-E13}]"
    assert changes(run(tmp_path, "airport.yaml", scenario), "point", "P1")[2:] == [
        (20, "moving"),
        (34, "normal"),
    ]


def test_a_point_that_has_lost_its_detection_keeps_the_signal_at_red(tmp_path):
    outcome = run(
        tmp_path,
        "passing-loop.yaml",
        "trains: {X: {from: A, to: East}}\nevents: [{at: 0, lose_detection: P1}]",
    )
    assert outcome.stuck == {"X": "signal A: route A-C is set, but point P1 is not detected normal"}


def test_two_trains_cross_at_a_loop_and_jam_if_both_keep_to_the_main(tmp_path):
    scenario = "trains: {{Up: {{from: West, to: East}}, Down: {{from: East, calls: [{}], to: West}}}}"
    assert len(run(tmp_path, "passing-loop.yaml", scenario.format("{at: Loop, stop: false}")).finished) == 2
    outcome = run(tmp_path, "passing-loop.yaml", scenario.format(""))
    assert outcome.stuck["Down"] == "signal B: route B-F waits: route A-C locks section Main"
    assert (outcome.verdict, outcome.exit_status) == ("jammed", 1)


def delays(tmp_path, rules, more):
    outcome = run(tmp_path, "line-7.yaml", f"rules: {rules}\ntrains: {{A: {{{LAP}}}}}\n{more}")
    return outcome.trains[0].timekeeper.visits


def test_without_recovery_a_delay_is_the_sum_of_the_disturbances(tmp_path):
    visits = delays(tmp_path, "{recovery: no, margin: 10}", "events: [{at: 0, delay: A, run: 20, dwell: 25}]")
    assert [visit.delay_s for visit in visits] == pytest.approx([0, *[45] * 6], abs=0.3)


def test_every_departure_obeys_the_timetable_equation_and_the_delay_is_recovered(tmp_path):
    more = "disturbances: {run: 3, dwell: 3}\nevents: [{at: 0, delay: A, dwell: 60}]"
    visits = delays(tmp_path, "{margin: 10, dwell: 30, min_dwell: 20}", more)
    for before, visit in pairwise(visits[:-1]):
        nominal_run_s = visit.planned_arrival_s - before.planned_departure_s
        r = nominal_run_s + visit.run_correction_s + visit.run_disturbance_s
        s = 30 + visit.dwell_correction_s + visit.dwell_disturbance_s
        assert visit.departure_s == pytest.approx(before.departure_s + r + s, abs=0.1)
        assert visit.run_correction_s >= -nominal_run_s / 11 - 1e-6 and visit.dwell_correction_s >= -10
    assert visits[1].delay_s >= 60 and visits[-1].delay_s < 10


def test_a_seed_gives_the_same_run_and_another_seed_another(tmp_path):
    scenario = f"disturbances: {{run: 9, dwell: 9}}\ntrains: {{A: {{{LAP}, laps: 2}}}}\nseed: "
    one, again, other = (run(tmp_path, "line-7.yaml", scenario + seed).events for seed in "112")
    assert one == again != other


@pytest.mark.parametrize(
    ("station", "scenario", "rules"),
    [
        (
            "unsafe-loop.yaml",
            "trains: {A: {from: West, to: East}, B: {from: East, to: West}}",
            ["no-conflicting-routes", "one-train-per-section"],
        ),
        (
            "passing-loop.yaml",
            "trains: {A: {from: West, to: East}}\nevents: [{at: 48, obstruct: Main}]",
            ["no-obstruction-struck"],
        ),
        (
            "passing-loop.yaml",
            """
            trains: {A: {from: West, to: Main}}
            events: [{at: 49, false_clear: T1}, {at: 52, move: P1, to: reverse}]""",
            ["points-locked"],
        ),
        ("practice/level-crossing-unsafe.yaml", "trains: {A: {from: East, to: West}}", ["crossing-closed"]),
    ],
)
def test_the_monitor_reports_each_breach(tmp_path, station, scenario, rules):
    assert [breach.rule for breach in run(tmp_path, station, scenario).breaches] == rules


def test_a_train_follows_the_real_lie_and_is_derailed_where_the_table_leaves_a_point_out(tmp_path):
    station = """
    tracks: {A: {ends: [boundary, P]}, B: {ends: [boundary, P]}, C: {ends: [P, boundary]}}
    points: {P: {toe: C, normal: A, reverse: B}}
    signals: {S: {from: B, to: P}, R: {from: A, to: P}}
    routes: {out: {entry: S, exit: boundary, sections: [P, C]}}"""
    outcome = run(tmp_path, station, "trains: {X: {from: B, to: C}}")
    assert [breach.rule for breach in outcome.breaches] == ["signal-protects", "no-derailment"]
    assert "table-faulty" in [finding.code for finding in outcome.findings]
    assert state_at(outcome, "section", "C", 1e9) is None
