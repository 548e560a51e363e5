"""The signaller's functions, and the layouts that need them, under real trains."""

import pytest

from leverframe.common.findings import InputError
from leverframe.operations.simulation.outcome import simulate
from operations.simulation.runs import changes, loop_text, run, state_at, storm, workflow_of, written

THROUGH = "trains: {Up: {from: West, depart: 100, calls: [{at: Loop, stop: false}], to: East}}\n"
BLOCK_LINE = """
blocking: true
tracks:
  T1: {ends: [boundary, T2], length: 800}
  T2: {ends: [T1, T3], length: 800}
  T3: {ends: [T2, boundary], length: 800}
signals:
  S1: {from: T1, to: T2, automatic: true}
  S2: {from: T2, to: T3, automatic: true}
"""
HALF = """
tracks:
  Platform: {ends: [buffer, Line], length: 300}
  Line: {ends: [Platform, boundary], length: 900}
signals:
  Start: {from: Platform, to: Line}
  Home: {from: Line, to: Platform}
"""
LINK = "links: {Single: {at: Line, delay: 4}}\n"
PAIR = "join: {stations: {W: w.yaml, E: e.yaml}, boundaries: [{W: Line, E: Line}]}\n"


def test_an_emergency_release_frees_a_route_that_a_failed_track_circuit_holds(tmp_path):
    events = """events:
  - {at: 0, request: A-C}
  - {at: 10, false_occupied: T1, for: 5}
  - {at: 11, false_occupied: Main}
  - {at: 50, release: B-F}
  - {at: 500, release: A-C}
  - {at: 501, request: B-F}
"""
    outcome = run(tmp_path, loop_text("timing: {emergency_release: 180}"), events)
    assert [(e.subject, e.detail) for e in outcome.refusals] == [("release of B-F", "It holds no lock.")]
    (start_s, _), (end_s, _) = changes(outcome, "release", "A-C")
    assert start_s == 500 and 680 <= end_s <= 682
    assert changes(outcome, "route", "B-F") == [(end_s, "set")]


def test_a_release_under_a_train_is_obeyed_and_told(tmp_path):
    scenario = """trains: {Up: {from: West, calls: [Main]}}
events: [{at: 0, request: A-C}, {at: 1, release: A-C}, {at: 70, release: A-C}]"""
    station = loop_text("timing: {emergency_release: 180}").replace(
        "Main, reverse: Loop, length: 40", "Main, reverse: Loop, length: 900"
    )
    outcome = run(tmp_path, station, scenario)
    assert [e.detail for e in outcome.refusals] == ["It is still set: cancel it first."]
    assert [e.detail for e in outcome.events if e.state == "unsafe"] == ["Train Up is on the route."]


def test_blocking_puts_an_automatic_signal_to_stop_for_a_time(tmp_path):
    outcome = run(
        tmp_path, BLOCK_LINE, "trains: {Up: {from: T1, to: T3}}\nevents: [{at: 1, block: S2-T3, for: 300}]"
    )
    assert [state_at(outcome, "signal", "S2", at) for at in (0, 300, 301)] == ["yellow", "red", "yellow"]
    stops = [e.detail for e in outcome.events if e.state == "stops"]
    assert stops == ["in T2, for signal S2: route S2-T3 is blocked"]
    assert (outcome.verdict, len(outcome.finished)) == ("no-breach", 1)


@pytest.mark.parametrize(("keys", "clears_s"), [("", 12), ("reclear: false", 50)])
def test_a_signal_that_has_dropped_clears_again_only_as_the_station_says(tmp_path, keys, clears_s):
    events = "events: [{at: 0, request: A-C}, {at: 10, false_occupied: Main, for: 2}, {at: 50, request: A-C}]"
    assert changes(run(tmp_path, loop_text(keys), events), "signal", "A") == [
        (0, "yellow"),
        (10, "red"),
        (clears_s, "yellow"),
    ]


def test_the_dispatcher_asks_again_for_a_train_at_a_dropped_signal(tmp_path):
    events = "events: [{at: 0, request: A-D}, {at: 20, false_occupied: Loop, for: 400}]"
    outcome = run(tmp_path, loop_text("reclear: false"), THROUGH + events)
    assert (420, "repeated") in changes(outcome, "request", "A-D")
    assert len(outcome.finished) == 1


@pytest.mark.parametrize(("keys", "arrives_s"), [("", 101), ("timing: {point_cutoff: 30}", 201)])
def test_a_jammed_point_is_cut_off_and_then_needs_a_new_call(tmp_path, keys, arrives_s):
    events = "events: [{at: 0, jam: P1, for: 100}, {at: 1, request: A-D}, {at: 200, request: A-D}]"
    outcome = run(tmp_path, loop_text(keys), events)
    assert changes(outcome, "point", "P1") == [(1, "moving"), (arrives_s, "reverse")]
    assert changes(outcome, "signal", "A") == [(arrives_s, "yellow")]
    cut_off = [state_at(outcome, "drive", "P1", at) for at in (30, 33, 200)]
    assert cut_off == ([None, "cut off", "restored"] if keys else [None] * 3)


def test_a_jammed_point_can_go_back(tmp_path):
    events = "events: [{at: 0, jam: P1}, {at: 1, move: P1, to: reverse}, {at: 60, request: A-C}]"
    assert changes(run(tmp_path, loop_text(), events), "signal", "A") == [(74, "yellow")]


@pytest.mark.parametrize(("keys", "aspect"), [("", "yellow"), ("lamp_proving: true", "red")])
def test_a_red_that_is_out_holds_the_signal_behind_if_it_is_proved(tmp_path, keys, aspect):
    outcome = run(tmp_path, loop_text(keys), "events: [{at: 0, request: A-C}, {at: 5, lamp_out: C, for: 10}]")
    assert [state_at(outcome, "signal", "A", at) for at in (6, 16)] == [aspect, "yellow"]


@pytest.mark.parametrize(
    ("keys", "own", "set_s"), [("", "", 130), ("", "approach_release: 240", 250), ("set_again: true", "", 20)]
)
def test_how_soon_a_route_that_is_approach_locked_is_set_again(tmp_path, keys, own, set_s):
    station = loop_text(keys).replace("  A-C:\n", f"  A-C:\n    {own}\n")
    events = "events: [{at: 0, obstruct: West}, {at: 1, request: A-C}, {at: 10, cancel: A-C}, {at: 20, request: A-C}]"
    time_s, state = changes(run(tmp_path, station, events), "route", "A-C")[-1]
    assert state == "set" and set_s <= time_s <= set_s + 2


@pytest.mark.parametrize(("depart_s", "released_s"), [(1000, 10), (5, 130)])
def test_an_approach_indication_spares_the_wait_unless_a_train_is_outside(tmp_path, depart_s, released_s):
    station = """
tracks:
  In: {ends: [boundary, buffer], length: 500}
signals:
  Home: {from: boundary, to: In, approach_indication: true}
"""
    scenario = f"""trains: {{Up: {{from: Home, depart: {depart_s + 15}, routes: manual}}}}
events: [{{at: 0, request: Home-In}}, {{at: 10, cancel: Home-In}}]"""
    time_s, state = changes(run(tmp_path, station, scenario), "lock", "In")[-1]
    assert state == "released" and released_s <= time_s <= released_s + 2


def test_a_conditional_section_counts_only_as_the_point_lies(tmp_path):
    entry = "conditional: [{when: {P2: reverse}, sections: [East]}]"
    events = "events: [{at: 0, obstruct: East}, {at: 1, request: A-C}, {at: 10, move: P2, to: reverse}]"
    outcome = run(tmp_path, loop_text().replace("  A-C:\n", f"  A-C:\n    {entry}\n"), events)
    assert changes(outcome, "signal", "A") == [(1, "yellow"), (10, "red")]


def test_ends_that_are_paired_opposite_ways_start_so_and_move_together(tmp_path):
    station = """
tracks:
  UW: {ends: [boundary, P1]}
  UE: {ends: [P1, boundary]}
  DW: {ends: [boundary, P2]}
  DE: {ends: [P2, boundary]}
points:
  P1: {toe: UW, normal: UE, reverse: P2, paired: {P2: opposite}}
  P2: {toe: DE, normal: P1, reverse: DW}
signals:
  A: {from: UW, to: P1}
  B: {from: UE, to: P1}
  C: {from: DW, to: P2}
  D: {from: DE, to: P2}
"""
    outcome = run(tmp_path, station, "trains: {Over: {from: UW, to: DE}}")
    assert [state for _, state in changes(outcome, "point", "P2")] == ["reverse", "moving", "normal"]
    assert (outcome.verdict, len(outcome.finished)) == ("no-breach", 1)


def test_a_road_over_two_tracks_is_judged_on_both(tmp_path):
    station = """
tracks:
  UW: {ends: [boundary, UX]}
  UX: {ends: [UW, boundary]}
  DE: {ends: [boundary, DX]}
  DX: {ends: [DE, boundary]}
signals:
  A: {from: UW, to: UX}
  B: {from: DE, to: DX}
level_crossings:
  Road: {section: [UX, DX]}
"""
    down = "trains: {Down: {from: DE, to: DX}}"
    assert run(tmp_path, station, down).verdict == "no-breach"
    faulty = station + "routes: {B-DX: {entry: B, exit: boundary, sections: [DX]}}"
    assert [breach.rule for breach in run(tmp_path, faulty, down).breaches] == ["crossing-closed"]


def test_no_train_comes_in_past_a_signal_that_is_fixed_at_stop(tmp_path):
    outcome = run(tmp_path, "practice/two-track-crossing.yaml", "trains: {Wrong: {from: UE}}")
    assert changes(outcome, "section", "UE") == []


def test_nothing_passes_a_dead_link_either_way(tmp_path):
    for train in ("{from: Start, depart: 20, to: Line}", "{from: Line, depart: 20, to: Platform}"):
        outcome = run(
            tmp_path, HALF + LINK, f"trains: {{T: {train}}}\nevents: [{{at: 0, link_dead: Single, for: 300}}]"
        )
        (time_s,) = [e.time_s for e in outcome.events if e.state == "departs"]
        assert 300 <= time_s <= 310 and len(outcome.finished) == 1


@pytest.mark.parametrize("link", [LINK, ""])
def test_linked_stations_do_not_both_send_a_train(tmp_path, link):
    written(tmp_path, "w.yaml", HALF + link)
    written(tmp_path, "e.yaml", HALF + link)
    trains = (
        "trains: {One: {from: W.Start, to: E.Platform}, Two: {from: E.Start, to: W.Platform, depart: 25}}"
    )
    outcome = run(tmp_path, PAIR, trains + "\nend: 600")
    assert bool(outcome.breaches) == (not link)
    assert [e.subject for e in outcome.events if e.state == "departs"] == (
        ["One"] if link else ["One", "Two"]
    )


def test_after_a_restart_the_track_ahead_of_a_train_stays_locked(tmp_path):
    station = loop_text().replace("Main, reverse: Loop, length: 40", "Main, reverse: Loop, length: 2000")
    scenario = """trains: {Up: {from: West, calls: [Main]}}
events: [{at: 60, break_down: Up, for: 600}, {at: 61, restart: true}, {at: 62, request: B-F}]
end: 650"""
    outcome = run(tmp_path, station, scenario)
    locks = {name: [state_at(outcome, "lock", name, at) for at in (62, 600)] for name in ("Main", "East")}
    assert locks == {"Main": ["locked", "locked"], "East": ["locked", "released"]}
    assert changes(outcome, "route", "B-F") == [] and outcome.breaches == []


@pytest.mark.parametrize(
    ("event", "fix"),
    [
        ("release: A-C", "emergency_release"),
        ("block: A-C", "blocking: true"),
        ("restart: false", "restart: true"),
    ],
)
def test_an_event_that_the_station_cannot_obey_is_refused_with_the_key_that_it_needs(tmp_path, event, fix):
    with pytest.raises(InputError, match=fix):
        run(tmp_path, "passing-loop.yaml", f"events: [{{at: 0, {event}}}]")


def test_with_every_function_on_no_storm_brings_a_breach(tmp_path):
    keys = """timing: {emergency_release: 180, point_cutoff: 30}
links: {Branch: {at: East}}
reclear: false
blocking: true
set_again: true
lamp_proving: true"""
    workflow = workflow_of(tmp_path, loop_text(keys))
    outcomes = [simulate(workflow, storm(workflow, seed)) for seed in range(6)]
    assert [breach for outcome in outcomes for breach in outcome.breaches] == []
    assert any(outcome.finished for outcome in outcomes)
