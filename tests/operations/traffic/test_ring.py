import json

import pytest

from leverframe.operations.traffic.analysis import analyse
from operations.traffic.studies import (
    LOOP,
    RING,
    invoke,
    model,
    moves_of,
    scenario,
    study,
    trace,
    verdicts,
    written,
)
from support import TABLES

FOUR_TRAINS = TABLES / "ring-four-trains.yaml"


def test_the_command_confirms_each_reported_property():
    run = invoke("traffic", RING, "--json")
    found = json.loads(run.stdout)
    assert (run.exit_code, found["verdict"], found["findings"]) == (0, "proved", [])
    assert {each["id"] for each in found["properties"] if each["verdict"] == "proved"} == {
        *("no-deadlock", "no-livelock", "one-train-per-section", "no-dead-move", "home-state"),
        *("never-in:normal", "never-in:express"),
    }
    assert found["counts"]["dead_states"] == 0
    assert found["counts"]["home_states"] > 0
    assert found["dead_moves"] == []
    blocks = found["blocks"]
    assert blocks["s1"] == blocks["s5"] == ["express"]
    assert blocks["l1"] == blocks["l5"] == ["normal"]
    assert all(blocks[f"s{n}"] == ["normal", "express"] for n in (2, 3, 4, 6, 7, 8))


def test_the_table_is_clean_and_is_proved_safe():
    run = invoke("prove", RING, "--json", "--jobs", 1)
    found = json.loads(run.stdout)
    assert (run.exit_code, found["verdict"], found["findings"]) == (0, "proved", [])


def test_without_the_departure_rule_two_trains_meet_head_on():
    run = invoke("traffic", RING, "--without", "departure")
    assert run.exit_code == 1
    # Two moves put one train on the line. The other needs five, to pass a station and depart against it.
    assert "A shortest run that breaks no-deadlock (7 moves)" in run.stdout
    assert "normal in s3 at C3 is stuck: route C3-C4 is blocked by express in s4 at A4" in run.stdout
    assert "express in s4 at A4 is stuck: route A4-A3 is blocked by normal in s3 at C3" in run.stdout


def test_a_scenario_can_turn_a_rule_off(tmp_path):
    result = study(RING, scenario(tmp_path, {"rules": {"departure": "off"}}))
    assert result.rules == ("yard-entry", "platform")
    assert verdicts(result)["no-deadlock"] == "violated"


def test_the_fatal_move_is_marked_and_not_an_earlier_one():
    """Without the rule the trains could still circulate for ever, with luck."""
    steps = trace(study(RING, without=["departure"]), "no-deadlock")
    assert [step.step for step in steps if any("from here on" in event for event in step.events)] == [
        len(steps)
    ]


def test_without_the_yard_rule_a_train_comes_out_against_another():
    assert "takes route Y" in moves_of(trace(study(RING, without=["yard-entry"]), "no-deadlock"))[-1]


def test_without_the_platform_rule_each_class_strays():
    result = study(RING, without=["platform"])
    assert moves_of(trace(result, "never-in:express"))[-1] == "express in s6 at A6 takes route A6-AL5"
    assert moves_of(trace(result, "never-in:normal"))[-1] == "normal in s4 at C4 takes route C4-C5"
    assert result.blocks["l1"] == ("normal", "express")


def test_four_trains_need_one_more_rule():
    assert study(RING, FOUR_TRAINS).verdict == "proved"
    jam = trace(study(RING, FOUR_TRAINS, ["one-behind-another"]), "no-deadlock")[-1]
    assert len(jam.state["trains"]) == 4


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("case", ["ring", "no departure rule", "queues and a quota"])
def test_snakes_finds_the_same_graph_in_the_pnml(tmp_path, case):
    import snakes.nets
    import snakes.pnml

    classes = {"up": {"from": "A", "to": "East", "trains": 2}, "down": {"from": "B", "to": "West"}}
    station, traffic = {
        "ring": (RING, None),
        "no departure rule": (RING, {"rules": {"departure": "off"}}),
        "queues and a quota": (
            LOOP,
            {"classes": classes, "rules": {"r": {"at_most": 2, "in": ["West", "Main", "Loop"]}}},
        ),
    }[case]
    file = traffic and scenario(tmp_path, traffic)
    options = ["--scenario", file] if file else []
    assert invoke("export", station, "--to", "pnml", "-o", tmp_path / "net.pnml", *options).exit_code == 0
    graph = snakes.nets.StateGraph(snakes.pnml.loads((tmp_path / "net.pnml").read_text("utf-8")))
    graph.build()
    onward = {state: [target for target, _, _ in graph.successors(state)] for state in range(len(graph))}
    result = study(station, file)
    assert (result.states, result.arcs) == (len(graph), sum(map(len, onward.values())))
    assert result.home_states == len(set.intersection(*(reach(onward, state) for state in onward)))
    if station == RING:
        assert result.dead_states == sum(not targets for targets in onward.values())


def reach(onward, state):
    found = [state]
    for each in found:
        found += set(onward[each]).difference(found)
    return set(found)


def test_a_trace_fires_in_the_exported_net():
    net = model(RING, without=["departure"]).net
    by_name, marking = {each.name: each for each in net.transitions}, net.initial
    for name in moves_of(trace(study(RING, without=["departure"]), "no-deadlock")):
        marking = by_name[name].fired(marking)
    assert net.enabled(marking) == []


def test_a_derived_table_gives_the_same_answer(tmp_path):
    derived = study(written(tmp_path, RING.read_text("utf-8").split("\nroutes:")[0]))
    assert (derived.verdict, derived.states) == ("proved", study(RING).states)


def test_at_the_limit_the_answer_is_unknown():
    states = study(RING).states
    assert study(RING, max_states=states).verdict == "proved"
    built = model(RING)
    for limit in range(1, states):
        assert set(verdicts(analyse(built, [], limit)).values()) == {"unknown"}
    run = invoke("traffic", RING, "--max-states", states - 1, "--json")
    found = json.loads(run.stdout)
    assert (run.exit_code, found["verdict"], found["complete"]) == (3, "unknown", False)
    assert (found["dead_moves"], found["counts"]["home_states"]) == (None, None)
    assert f"limit of {states - 1} states" in found["reason"]


def test_a_deadlock_found_before_the_limit_stands():
    result = study(RING, without=["departure"], max_states=70)
    assert not result.complete
    assert verdicts(result)["no-deadlock"] == "violated"
    assert verdicts(result)["home-state"] == "unknown"
