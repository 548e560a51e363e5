"""The net allows a move exactly when the generated reference interlocking does."""

import pytest
import yaml

from leverframe.operations.traffic.analysis import analyse
from leverframe.operations.traffic.model import Model
from leverframe.operations.traffic.scenario_file import read_scenario
from leverframe.operations.traffic.ways import Ways
from leverframe.pipeline.verilog import load_source
from leverframe.station.readers import read_station
from leverframe.station.workflow import StationWorkflow
from operations.traffic.studies import (
    LOOP,
    RING,
    compare_with_reference,
    model,
    scenario,
    study,
    trace,
    verdicts,
    written,
)
from support import sample

BOTH_WAYS = {"up": {"from": "A", "to": "East", "trains": 2}, "down": {"from": "B", "to": "West"}}


def loop(tmp_path, change, classes=BOTH_WAYS):
    station = yaml.safe_load(LOOP.read_text("utf-8")) | {"traffic": {"classes": classes}}
    change(station)
    return written(tmp_path, station)


def derived(**keys):
    return lambda station: station.update(keys, routes=None)


def test_on_the_ring_in_every_state():
    made, refused = compare_with_reference(model(RING, without=["yard-entry", "platform", "departure"]))
    assert made > 200 and refused > 10


def flank_section(station):
    station["routes"]["A-C"]["flank"] = {"sections": ["Loop"]}


def through_route(station):
    station["routes"]["A-East"] = {
        "entry": "A",
        "exit": "boundary",
        "via": ["C"],
        "sections": ["T1", "Main", "T2", "East"],
        "points": {"P1": "normal", "P2": "normal"},
        "conflicts": list(station["routes"]),
    }
    for name in station["routes"]["A-East"]["conflicts"]:
        station["routes"][name]["conflicts"].append("A-East")


def points_in_the_berth(station):
    station["points"]["P2"]["section"] = "East"
    del station["signals"]["B"], station["routes"]
    station["tracks"] |= {"East": {"ends": ["P2", "Far"]}, "Far": {"ends": ["East", "boundary"]}}
    station["signals"] |= {"B": {"from": "Far", "to": "East"}, "G": {"from": "East", "to": "Far"}}
    station["traffic"]["classes"] = BOTH_WAYS | {"up": {"from": "A", "to": "Far", "trains": 2}}


@pytest.mark.parametrize(
    "change",
    [
        derived(),
        derived(overlap=100),
        derived(timing={"release_delay": 5}),
        flank_section,
        through_route,
        points_in_the_berth,
        derived(
            timing={"emergency_release": 180, "point_cutoff": 30},
            links={"Branch": {"at": "East"}},
            reclear=False,
            blocking=True,
            set_again=True,
            lamp_proving=True,
        ),
    ],
    ids=["plain", "overlaps", "release delay", "flank section", "via", "points in a berth", "every function"],
)
def test_whatever_the_table_asks_for(tmp_path, change):
    built = model(loop(tmp_path, change))
    made, refused = compare_with_reference(built)
    assert made > 30 and refused > 5 and not built.doubts


@pytest.mark.parametrize("file", ["real/robustrails/mini.xml", "real/railml2/eidsvoll.railml"])
def test_on_other_peoples_stations_with_the_default_trains(file):
    made, refused = compare_with_reference(model(sample(file)), max_states=100)
    assert made > 50 and refused


def test_a_conditional_section_that_turns_on_an_idle_point_is_a_doubt(tmp_path):
    def change(station):
        station["routes"]["A-C"]["conditional"] = [{"when": {"P2": "reverse"}, "sections": ["East"]}]

    assert model(loop(tmp_path, change)).doubts == [
        "Whether route A-C clears depends on how a point was last left."
    ]


@pytest.mark.parametrize("links", [{"Single": {"at": "Line"}}, {}])
def test_joined_stations_go_by_each_others_consent(tmp_path, links):
    half = {
        "tracks": {"Bay": {"ends": ["buffer", "Line"]}, "Line": {"ends": ["Bay", "boundary"]}},
        "signals": {"Start": {"from": "Bay", "to": "Line"}, "Home": {"from": "Line", "to": "Bay"}},
        "links": links,
    }
    written(tmp_path, half, "half.yaml")
    join = {"stations": {"W": "half.yaml", "E": "half.yaml"}, "boundaries": [{"W": "Line", "E": "Line"}]}
    classes = {"up": {"from": "W.Start", "to": "E.Bay"}, "down": {"from": "E.Start", "to": "W.Bay"}}
    built = model(written(tmp_path, {"join": join}), scenario(tmp_path, {"classes": classes}))
    assert any(move.hits for move in built.moves) == (not links)


def test_a_safe_table_can_jam(tmp_path):
    """With overlaps, neither train may come in while the other waits at the far home signal."""
    classes = {"up": {"from": "A", "to": "East"}, "down": {"from": "B", "to": "West"}}
    assert study(loop(tmp_path, derived(), classes)).verdict == "proved"
    jam = trace(study(loop(tmp_path, derived(overlap=100), classes)), "no-deadlock")[-1]
    assert jam.state["occupied"] == ["West", "East"]


def test_the_reference_decides_and_not_the_table(tmp_path):
    """This reference also wants Loop clear for A-C, which the table does not say."""
    stricter = StationWorkflow(read_station(loop(tmp_path, flank_section))).python()
    workflow = StationWorkflow(read_station(LOOP))
    ways = Ways(workflow.station, workflow.network)
    built = Model(workflow.plan, ways, load_source(stricter), read_scenario(workflow.station, ways, None))
    [move] = [move for move in built.moves if move.name.endswith("A-C")]
    assert {stand.section for stand in move.waits_for} == {"Main", "Loop"}
    assert analyse(built, [], 1000).arcs < study(LOOP).arcs


def test_a_route_that_does_not_check_its_berth_lets_two_trains_meet(tmp_path):
    result = study(loop(tmp_path, lambda station: station["routes"]["A-C"].update(sections=["T1"])))
    last = trace(result, "one-train-per-section")[-1]
    assert "takes route A-C and hits" in last.events[0]
    assert last.state["accidents"] == ["Main"]


def test_nothing_is_proved_of_a_table_with_errors(tmp_path):
    result = study(loop(tmp_path, lambda station: station["routes"]["A-C"]["conflicts"].remove("B-F")))
    assert "proved" not in verdicts(result).values()
    assert "table has errors" in result.reason
    assert result.exit_status == 1


def test_a_route_that_never_clears_is_a_dead_move(tmp_path):
    def needs_its_own_berth_clear(station):
        station["routes"]["C-East"]["flank"] = {"sections": ["Main"]}

    result = study(loop(tmp_path, needs_its_own_berth_clear, {"up": {"from": "A", "to": "East"}}))
    assert result.dead_moves == ("up in Main at C takes route C-East",)
    assert "route C-East never clears" in trace(result, "no-deadlock")[-1].events[-1]


def test_an_automatic_route_with_a_rival_leaves_the_answer_open(tmp_path):
    result = study(loop(tmp_path, lambda station: station["signals"]["A"].update(automatic=True)))
    assert "proved" not in verdicts(result).values()
    assert "sets itself" in result.reason


def test_plain_automatic_block_is_decided(tmp_path):
    count = 4
    circle = {
        "tracks": {f"t{n}": {"ends": [f"t{(n - 1) % count}", f"t{(n + 1) % count}"]} for n in range(count)},
        "signals": {
            f"S{n}": {"from": f"t{n}", "to": f"t{(n + 1) % count}", "automatic": True} for n in range(count)
        },
    }
    station = written(tmp_path, circle)
    two = scenario(tmp_path, {"classes": {"metro": {"from": ["S0", "S1"]}}})
    assert compare_with_reference(model(station, two)) == (8, 4)
    result = study(station, two)
    assert (result.verdict, result.states, result.home_states) == ("proved", 6, 6)  # 4 choose 2
    full = study(station, scenario(tmp_path, {"classes": {"metro": {"from": list(circle["signals"])}}}))
    assert (full.verdict, full.states) == ("violated", 1)


def test_a_point_that_a_standing_train_holds_in_either_lie_leaves_the_answer_open(tmp_path):
    """P3 shares Loop's section, but a train in Loop does not stand over it."""

    def siding(station):
        station["tracks"] |= {name: {"ends": ["P3", "buffer"]} for name in ("X", "Y", "Z")}
        station["points"]["P3"] = {"section": "Loop", "toe": "X", "normal": "Y", "reverse": "Z"}
        station["routes"]["A-C"]["flank"] = {"points": {"P3": "reverse"}}

    result = study(loop(tmp_path, siding))
    assert "route A-C clears depends on how a point was last left" in result.reason
    assert "proved" not in verdicts(result).values()
