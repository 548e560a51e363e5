import yaml

from operations.traffic.studies import LOOP, RING, moves_of, scenario, study, trace, verdicts, written

RING_BLOCKS = [*(f"s{n}" for n in range(1, 9)), "l1", "l5"]
NO_RULES = dict.fromkeys(("yard-entry", "platform", "departure"), "off")


def on_the_loop(tmp_path, trains=1, **more):
    up, down = ({"from": a, "to": b, "trains": trains} for a, b in (("A", "East"), ("B", "West")))
    return study(LOOP, scenario(tmp_path, {"classes": {"up": up, "down": down}, **more}))


def test_with_no_scenario_a_train_runs_through_from_each_end():
    result = study(LOOP)
    assert (result.verdict, result.trains) == ("proved", {"train A": 1, "train B": 1})
    assert [finding.code for finding in result.findings] == ["default-trains"]


def test_finishing_is_no_deadlock(tmp_path):
    result = on_the_loop(tmp_path)
    assert (result.verdict, result.dead_states, result.home_states) == ("proved", 0, 1)


def test_two_trains_each_way_jam_a_loop_until_rules_prevent_it(tmp_path):
    jam = trace(on_the_loop(tmp_path, 2), "no-deadlock")[-1]
    assert len(jam.state["trains"]) == 3  # two in the station, and one that faces them both
    rules = {
        "sides": [{"class": "up", "keep_out": "Loop"}, {"class": "down", "keep_out": "Main"}],
        "room": {"at_most": 3, "in": ["West", "Main", "Loop", "East"]},
    }
    assert on_the_loop(tmp_path, 2, rules=rules).verdict == "proved"


def test_a_rule_can_be_the_cause_and_is_named(tmp_path):
    rules = {
        "timid": [{"at": "A", "no_opposing_in": "East"}, {"routes": ["B-F", "B-E"], "no_train_in": "West"}]
    }
    events = trace(on_the_loop(tmp_path, rules=rules), "no-deadlock")[-1].events
    assert sum("held back by rule timid" in event for event in events) == 2


def test_a_train_going_the_same_way_does_not_oppose(tmp_path):
    def states(rules):
        traffic = {
            "classes": {"normal": {"from": "y1", "trains": 2}},
            "rules": NO_RULES | rules,
            "expect": {},
        }
        return study(RING, scenario(tmp_path, traffic)).arcs

    assert states({"r": {"at": "C2", "no_opposing_in": "s4"}}) == states({})
    assert states({"r": {"at": "C2", "no_train_in": "s4"}}) < states({})


def test_a_train_shut_in_its_yard_while_another_circulates_is_a_livelock(tmp_path):
    result = study(RING, scenario(tmp_path, {"rules": {"alone": {"at_most": 1, "in": RING_BLOCKS}}}))
    assert (verdicts(result)["no-deadlock"], verdicts(result)["no-livelock"]) == ("proved", "violated")
    assert (result.dead_states, result.exit_status) == (0, 1)
    *_, stuck, fate = trace(result, "no-livelock")[-1].events
    assert "held back by rule alone, which is full" in stuck
    assert fate.endswith("can never move again")


def test_a_train_that_moves_for_ever_but_cannot_finish_is_a_livelock(tmp_path):
    """The first to arrive stays in l1, where the second must finish too. It can only go round by s1."""
    classes = {"normal": {"from": "y1", "to": "l1", "trains": 2}}
    result = study(RING, scenario(tmp_path, {"classes": classes, "rules": NO_RULES, "expect": {}}))
    assert (verdicts(result)["no-deadlock"], verdicts(result)["no-livelock"]) == ("proved", "violated")
    assert trace(result, "no-livelock")[-1].events[-1].endswith("can never finish")


def test_a_yard_takes_any_number_of_trains(tmp_path):
    classes = {"normal": {"from": "y1", "to": "y2", "trains": 3}}
    traffic = {"classes": classes, "rules": NO_RULES, "expect": {}}
    assert study(RING, scenario(tmp_path, traffic)).verdict == "proved"
    assert study(RING, scenario(tmp_path, traffic | {"yards": ["y1"]})).verdict == "violated"


def test_a_train_reverses_only_where_it_may(tmp_path):
    back = {"from": "A", "to": "West"}
    lost = study(LOOP, scenario(tmp_path, {"classes": {"back": back}}))
    assert (lost.exit_status, [finding.code for finding in lost.findings]) == (1, ["no-way"])
    traffic = {"classes": {"back": back | {"reverses_in": "Loop"}}, "expect": {"never_in": {"back": "Loop"}}}
    result = study(LOOP, scenario(tmp_path, traffic))
    assert verdicts(result)["no-deadlock"] == "proved"
    assert (result.blocks["Loop"], result.blocks["Main"]) == (("back",), ())
    assert moves_of(trace(result, "never-in:back")) == [
        "back draws up in West at A",
        "back in West at A takes route A-D",
    ]


def test_no_train_is_sent_into_a_dead_end():
    assert (study(RING).blocks["y1"], study(RING).blocks["y2"]) == (("normal",), ("express",))


def test_a_move_that_a_rule_always_forbids_is_dead(tmp_path):
    classes = {"parked": {"from": "C4", "to": "l5"}, "normal": {"from": "C3"}}
    rules = NO_RULES | {"r": {"routes": "C4-C5", "class": "parked", "no_train_in": "s3"}}
    result = study(
        RING, scenario(tmp_path, {"classes": classes, "rules": rules, "expect": {"no_dead_moves": True}})
    )
    assert "normal in s4 at C4 takes route C4-CL5" in result.dead_moves
    assert "parked in s4 at C4 takes route C4-C5" in result.dead_moves
    assert verdicts(result)["no-dead-move"] == "violated"


def test_trains_come_straight_from_a_signal_on_the_boundary(tmp_path):
    line = {
        "tracks": {"a": {"ends": ["boundary", "b"]}, "b": {"ends": ["a", "boundary"]}},
        "signals": {"In": {"from": "boundary", "to": "a"}, "Mid": {"from": "a", "to": "b"}},
        "traffic": {"classes": {"x": {"from": "In", "to": "boundary", "trains": 3}}},
    }
    result = study(written(tmp_path, line))
    assert (result.verdict, result.states) == ("proved", 7)  # each train waits, stands in a, or has gone


def test_names_that_read_alike_stay_apart(tmp_path):
    station = yaml.safe_load(LOOP.read_text("utf-8"))
    station["traffic"] = {
        "classes": {"no train": {"from": "A", "to": "East"}, "NO": {"from": "B", "to": "West"}}
    }
    result = study(written(tmp_path, station))
    assert (result.verdict, result.states) == ("proved", study(LOOP).states)
