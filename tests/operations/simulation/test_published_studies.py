"""The rules and the runs of the published studies, on the examples."""

from dataclasses import replace

import pytest

import leverframe
from leverframe.operations.simulation import records
from leverframe.operations.simulation.outcome import simulate
from leverframe.operations.simulation.scenario_file import read_scenario
from operations.simulation.runs import changes, example, run, sections_of, state_at
from support import TABLES

# Signal S guards one block with one point. The signals beyond set their own routes.
ONE_OF_EACH = """
tracks:
  Approach: {ends: [boundary, P], length: 500}
  Straight: {ends: [P, Main], section: Block, length: 200}
  Curve: {ends: [P, Branch], section: Block, length: 200}
  Main: {ends: [Straight, boundary], length: 300}
  Branch: {ends: [Curve, boundary], length: 300}
points:
  P: {section: Block, toe: Approach, normal: Straight, reverse: Curve, length: 30}
signals:
  S: {from: Approach, to: P}
  M: {from: Straight, to: Main, automatic: true}
  B: {from: Curve, to: Branch, automatic: true}
"""


def test_a_point_takes_14_s_and_the_signal_is_red_until_it_lies_reverse_and_then_yellow(tmp_path):
    events = "events: [{at: 0, request: S-M}, {at: 10, cancel: S-M}, {at: 20, request: S-B}]"
    outcome = run(tmp_path, ONE_OF_EACH, events)
    assert changes(outcome, "point", "P") == [(20, "moving"), (34, "reverse")]
    assert changes(outcome, "signal", "S") == [(0, "green"), (10, "red"), (34, "yellow")]


def test_a_point_moves_only_if_unlocked_with_its_section_clear(tmp_path):
    scenario = """events:
    - {at: 0, request: S-M}
    - {at: 5, move: P, to: reverse}
    - {at: 10, cancel: S-M}
    - {at: 20, false_occupied: Block, for: 10}
    - {at: 25, move: P, to: reverse}
    - {at: 40, move: P, to: reverse}"""
    outcome = run(tmp_path, ONE_OF_EACH, scenario)
    assert [(event.time_s, event.detail) for event in outcome.refusals] == [
        (5, "Route S-M locks point P normal."),
        (25, "Point P is in section Block, which shows occupied."),
    ]
    assert changes(outcome, "point", "P") == [(40, "moving"), (54, "reverse")]


def test_the_signal_is_red_while_a_train_is_in_its_block(tmp_path):
    outcome = run(tmp_path, ONE_OF_EACH, "trains: {A: {from: Approach, to: Main, every: 1, count: 2}}")
    spells = changes(outcome, "section", "Block")
    assert [state for _, state in spells] == ["occupied", "clear"] * 2
    for (entered_s, _), (left_s, _) in (spells[:2], spells[2:]):
        during = [change for change in changes(outcome, "signal", "S") if entered_s <= change[0] < left_s]
        assert during == [(entered_s, "red")]
    assert outcome.verdict == "no-breach"


def test_w1_makes_the_block_show_occupied_and_holds_the_train(tmp_path):
    scenario = "trains: {A: {from: Approach, to: Main}}\nevents: [{at: 0, false_occupied: Block, for: 100}]"
    outcome = run(tmp_path, ONE_OF_EACH, scenario)
    assert changes(outcome, "section", "Block")[:2] == [(0, "occupied"), (100, "clear")]
    assert changes(outcome, "signal", "S")[0] == (100, "green")
    assert (state_at(outcome, "train", "A", 99), outcome.verdict) == ("stops", "no-breach")


def test_w2_makes_the_block_show_clear_and_the_monitor_reports_what_follows(tmp_path):
    scenario = """
    trains:
      A: {from: Approach, to: Block}
      B: {from: Approach, to: Main, depart: 200}
    events: [{at: 100, false_clear: Block}]"""
    outcome = run(tmp_path, ONE_OF_EACH, scenario)
    assert changes(outcome, "section", "Block")[1] == (100, "clear")
    assert [breach.rule for breach in outcome.breaches] == ["signal-protects", "one-train-per-section"]
    assert outcome.breaches[1].message == "Train B enters Block, which holds train A."
    assert ([train.status for train in outcome.trains], outcome.exit_status) == (["wrecked"] * 2, 1)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("airport", (22, 7, 36)),
        ("line-7", (24, 2, 10)),
        ("line-7-long", (24, 2, 6)),
        ("line-2", (235, 17, 142)),
    ],
)
def test_the_examples_have_the_published_counts_and_no_errors(name, counts):
    result = example(f"{name}.yaml").check()
    assert tuple(result.counts[key] for key in ("sections", "points", "routes")) == counts
    assert result.verdict == "ok"


@pytest.mark.parametrize("name", ["airport", "line-7", "line-7-long"])
def test_the_reconstructions_are_proved(name):
    assert leverframe.prove(example(f"{name}.yaml").station).verdict == "proved"


def test_the_airport_trains_take_the_published_paths_over_the_published_lies(tmp_path):
    outcome = run(tmp_path, "airport.yaml", "airport-trains.yaml")
    one, two = outcome.trains
    assert sections_of(one) == ["T1", "T2", "T3", "T6"]
    assert sections_of(two)[:9] == ["T10", "T11", "T12", "T13", "T14", "T15", "T16", "T8", "T9"]

    def lie(point, section):
        return state_at(outcome, "point", point, changes(outcome, "section", section)[0][0], "normal")

    assert (lie("P1", "T2"), lie("P2", "T3")) == ("normal", "reverse")
    assert (lie("P1", "T11"), lie("P3", "T12"), lie("P5", "T8")) == ("normal", "normal", "reverse")
    stop = two.timekeeper.visits[1]
    assert (stop.place, stop.departure_s - stop.arrival_s) == ("T13", pytest.approx(60))
    assert (outcome.verdict, len(outcome.finished)) == ("no-breach", 2)


def line_2_morning(block, seed=1):
    """The day's first eastbound trains, with the obstruction brought forward to 05:45."""
    workflow = example("line-2.yaml")
    day = read_scenario(TABLES / "line-2-day.yaml", workflow.station)
    assert (len(day.workings), day.workings[1].depart_s - day.workings[0].depart_s) == (2 * 18 * 12, 300)
    [obstruction] = day.incidents
    obstruction = replace(obstruction, time_s=5.75 * 3600, act=replace(obstruction.act, subject=block))
    return simulate(workflow, replace(day, workings=day.workings[:7], incidents=(obstruction,), seed=seed))


@pytest.mark.parametrize(("block", "queue"), [("E60", [58, 56, 54, 52]), ("E61", [59, 57, 55, 53])])
def test_line_2_trains_stop_one_clear_block_apart_behind_an_obstruction_and_recover(block, queue):
    outcome = line_2_morning(block)
    time_s = 5.75 * 3600 + 1199
    occupied = [n for n in range(62, 50, -1) if state_at(outcome, "section", f"E{n}", time_s) == "occupied"]
    assert occupied[:5] == [int(block[1:]), *queue]
    for train in outcome.trains[:4]:
        assert [phase for phase in train.history if phase.time_s <= time_s][-1][2:] == (0, 0)
    delays = [[visit.delay_s for visit in train.timekeeper.visits] for train in outcome.trains]
    assert all(each[-1] < max(each) - 60 for each in delays[:4])  # each wins time back
    assert max(delays[0]) > 800 and delays[-1][-1] < 15  # and the service is on time again
    assert (outcome.verdict, len(outcome.finished)) == ("no-breach", 7)


def test_line_7_carries_more_trains_with_short_routes_than_with_long_ones(tmp_path):
    short, long = (
        run(tmp_path, f"{name}.yaml", "line-7-capacity.yaml") for name in ("line-7", "line-7-long")
    )
    for place in ("T7151", "T7212"):
        assert short.trains_per_hour[place] > 1.5 * long.trains_per_hour[place]
    assert (len(short.finished), len(long.finished), short.breaches, long.breaches) == (40, 40, [], [])


@pytest.mark.parametrize("name", ["line-7.yaml", "line-7-long.yaml"])
def test_a_failed_train_on_line_7_crosses_over_and_the_next_one_goes_by(tmp_path, name):
    outcome = run(tmp_path, name, "line-7-failed-train.yaml")
    trains = outcome.railway.trains
    assert sections_of(trains["Failed 1"])[-7:] == ["T13", "T11", "T13", "T19", "T14", "T16", "T18"]
    assert sections_of(trains["Failed 2"])[-8:] == [
        "T16",
        "T14",
        "T19",
        "T13",
        "T11",
        "T7201",
        "T7153",
        "T7151",
    ]
    for signal in ("S4", "S8"):
        (cleared_s, aspect), (_, back) = changes(outcome, "signal", signal)
        assert (aspect, back) == ("yellow", "red")
        assert {state_at(outcome, "point", point, cleared_s) for point in ("P1", "P2")} == {"reverse"}
    assert (outcome.verdict, len(outcome.finished), outcome.railway.trackside.locked) == (
        "no-breach",
        4,
        set(),
    )


def test_s2_to_f5_is_refused_with_the_valid_routes(tmp_path):
    lines = list(records.summary(run(tmp_path, "line-7.yaml", "line-7-failed-train.yaml")))
    assert "  00:00:05  S2 to S5 is refused. There is no such route. Valid from S2: S2-F3." in lines
