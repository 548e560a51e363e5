import math

import pytest

from diagnosis.readings import CHAIN, CLEAR, PUBLISHED, TRAIN, dead_from, judged
from leverframe.diagnosis.judgement import Judge, judge
from leverframe.diagnosis.looks import thresholds

#: Each fault's own reading, and the first reading on the way to the relay that it takes away.
SINGLE = {
    "F1": ({"supply_v": 15, "loop_mu_v": 0}, "tx_v"),
    "F2": ({"tx_v": 20, "loop_mu_v": 0}, "tx_mu_v"),
    "F3": ({"tx_cable_ohm": 0.006}, "tx_mu_v"),
    "F4": ({"tx_mu_v": 15}, "tx_tu_v"),
    "F5": ({"tx_mu_cable_ohm": 8}, "tx_tu_v"),
    "F6": ({"tx_tu_v": 1.5}, "rail_a"),
    "F7": ({"tx_rail_cable_ohm": 0.2}, "rail_a"),
    "F8": ({"rail_ohm": 50}, "rail_a"),
    "F9": ({"rx_rail_cable_ohm": 0.2}, "rx_tu_v"),
    "F10": ({"rx_tu_v": 0.8}, "rx_mu_v"),
    "F11": ({"rx_tu_cable_ohm": 8}, "rx_mu_v"),
    "F12": ({"rx_mu_v": 0.8}, "rx_v"),
    "F13": ({"rx_cable_ohm": 0.006}, "rx_v"),
    "F14": ({"drive_v": 30}, "relay_a"),
    "F15": ({"relay_a": 0.1}, "relay_a"),
    "F16": ({"loop_tx_cable_ohm": 0.006, "loop_mu_v": 0}, None),
    "F17": ({"loop_mu_v": 15}, None),
    "F18": ({"loop_mu_cable_ohm": 8}, None),
    "F19": ({"loop_ohm": 2}, None),
}
SHUNTED = ["F8", "F10", "F12", "F14", "F15"]
CABLES = {
    "F3": ("tx_cable_ohm", 0.003, 0.005),
    "F5": ("tx_mu_cable_ohm", 5, 7),
    "F7": ("tx_rail_cable_ohm", 0.005, 0.1),
    "F9": ("rx_rail_cable_ohm", 0.005, 0.1),
    "F11": ("rx_tu_cable_ohm", 5, 7),
    "F13": ("rx_cable_ohm", 0.003, 0.005),
    "F16": ("loop_tx_cable_ohm", 0.003, 0.005),
    "F18": ("loop_mu_cable_ohm", 5, 7),
    "F19": ("loop_ohm", 1, 1.5),
}


def failed(reading, code):
    own, lost = SINGLE[code]
    return reading | (dead_from(lost) if lost else {}) | own


def test_the_published_example_gives_exactly_f1_and_f5():
    judgement = judged(PUBLISHED)
    assert (judgement.state, judgement.faults, judgement.warnings) == ("false-occupied", ["F1", "F5"], [])
    assert list(judgement.unjudged) == ["F2", "F4", "F6", "F8", "F10", "F12", "F14", "F15", "F17"]


def test_a_healthy_circuit_is_free_or_occupied_and_a_train_hides_the_receiving_end():
    clear, train = judged(CLEAR), judged(TRAIN)
    assert (clear.state, clear.defects, clear.unjudged) == ("free", (), {})
    assert (train.state, train.defects, train.unjudged) == ("occupied", (), dict.fromkeys(SHUNTED, "shunted"))


@pytest.mark.parametrize("code", SINGLE)
def test_each_single_fault_is_isolated(code):
    judgement = judged(failed(CLEAR, code))
    assert (judgement.faults, judgement.state) == ([code], "false-occupied" if SINGLE[code][1] else "free")
    if code not in SHUNTED:
        judgement = judged(failed(TRAIN, code))
        assert (judgement.faults, judgement.state) == ([code], "occupied")


@pytest.mark.parametrize(
    ("code", "first_live"),
    [("F8", "rail_v"), ("F10", "rx_tu_v"), ("F12", "rx_mu_v"), ("F14", "drive_v"), ("F15", "relay_a")],
)
def test_a_false_free_is_blamed_on_the_first_live_part_even_behind_a_dead_supply(code, first_live):
    live = {column: CLEAR[column] for column in dead_from(first_live)}
    judgement = judged(TRAIN | live)
    assert (judgement.state, judgement.faults) == ("false-free", [code])
    assert judgement.defects[0].wrong_side
    judgement = judged(TRAIN | dead_from("supply_v") | {"loop_mu_v": 0} | live)
    assert (judgement.state, judgement.faults) == ("false-free", ["F1", code])


@pytest.mark.parametrize("code", CABLES)
def test_a_cable_limit_belongs_to_the_better_side(code):
    column, healthy_to, warning_to = CABLES[code]
    ohms = (healthy_to, math.nextafter(healthy_to, 9), warning_to, math.nextafter(warning_to, 9))
    found = [[defect.code for defect in judged(CLEAR | {column: ohm}).defects] for ohm in ohms]
    assert found == [[], [f"N{code}"], [f"N{code}"], [code]]


def test_the_relay_is_energised_and_the_track_clear_from_their_limits():
    assert judged(TRAIN, relay_a=0.2).state == "false-free"
    assert judged(TRAIN, relay_a=0.199).state == "occupied"
    assert judged(CLEAR, rail_ohm=8).state == "free"
    assert judged(CLEAR, rail_ohm=7.99).state == "false-free"


@pytest.mark.parametrize(
    ("changes", "faults"),
    [
        ({"tx_v": 25, "tx_mu_v": 31, "tx_tu_v": 1.8, "rail_a": 0.25}, ["F2"]),  # a sag passes wide limits
        ({"supply_v": 30, "tx_v": 59, "tx_tu_v": 5.3}, ["F1"]),  # and so does an excess
        ({"tx_cable_ohm": 0.006, **dead_from("rx_mu_v")}, ["F3", "F12"]),  # a collapse is a second fault
        ({"tx_cable_ohm": 0.006, "tx_tu_v": 6}, ["F3", "F6"]),  # a bad cable raises nothing
        ({"tx_cable_ohm": 0.004, **dead_from("tx_mu_v")}, ["F4"]),  # a warning hides nothing
        ({"loop_mu_v": 0, **dead_from("tx_mu_v")}, ["F4", "F17"]),  # the branches are independent
        ({"rx_rail_cable_ohm": 900, "rail_a": 0.02, **dead_from("rx_tu_v")}, ["F9"]),  # no return path
        ({"rail_a": 0.02}, ["F8"]),
        ({"rail_ohm": 50, "loop_mu_v": 0, **dead_from("supply_v")}, ["F1", "F8"]),
    ],
)
def test_causes_are_told_from_symptoms(changes, faults):
    assert judged(CLEAR | changes).faults == faults


def test_a_relay_that_is_up_with_no_drive_is_not_called_healthy():
    assert judged(CLEAR, drive_v=0).unjudged == {"F15": "unfed"}


@pytest.mark.parametrize("column", CLEAR)
def test_a_missing_reading_leaves_its_part_unjudged(column):
    judgement = judged(CLEAR | {column: None})
    code = next(part.code for part in CHAIN.parts if CHAIN.gauge(column) in part.gauges)
    assert (judgement.faults, judgement.unjudged) == ([], {code: "missing"})
    assert judgement.state == ("unknown" if column in ("rail_ohm", "relay_a") else "free")


def test_a_fault_behind_a_missing_reading_names_the_other_suspects():
    [defect] = judged(CLEAR | dead_from("tx_tu_v"), tx_mu_v=None, tx_cable_ohm=None, supply_v=None).defects
    assert (defect.code, defect.suspects) == ("F6", ("F3", "F4"))


def test_without_the_impedance_a_train_can_be_found_but_not_ruled_out():
    assert judged(TRAIN, rail_ohm=None, relay_a=0.35).state == "false-free"
    dead = judged(PUBLISHED, rail_ohm=None)
    assert (dead.state, dead.faults) == ("unknown", ["F1", "F5"])
    live = judged(CLEAR | dead_from("rx_mu_v"), rail_ohm=None)
    assert (live.state, live.faults) == ("unknown", ["F12"])


def test_remembered_judgements_are_the_same_as_fresh_ones_at_every_threshold():
    remembering = Judge(CHAIN)
    for base in (CLEAR, TRAIN, PUBLISHED, failed(CLEAR, "F3"), CLEAR | {"rail_ohm": math.nan}):
        for gauge in CHAIN.gauges:
            edges = [edge for edge in thresholds(gauge) if math.isfinite(edge)]
            edges += [*(math.nextafter(edge, 0) for edge in edges), 0, 1e9, math.nan]
            for value in edges:
                values = [(base | {gauge.column: value})[column] for column in CHAIN.position]
                old, new = remembering(values), judge(CHAIN, values)
                assert (old.state, old.outcomes) == (new.state, new.outcomes)
                assert [d.sighting for d in old.defects] == [d.sighting for d in new.defects]
