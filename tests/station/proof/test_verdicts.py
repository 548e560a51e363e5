import re
from dataclasses import replace

import pytest

import leverframe
from leverframe.station.design.table import Flank, Overlap
from leverframe.station.workflow import StationWorkflow
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.simulate import Simulator
from stations import PRACTICES, codes, edited, example, reference, violated, without_conflict, written
from support import TABLES, sample

FIVE = {"no-conflicting-routes", "points-locked", "one-train-per-section", "no-derailment", "signal-protects"}
TWINS = {
    "block-line": "aspect-sequence",
    "call-on": "one-train-per-section",
    "conditional": "no-fouling",
    "detection-loss": "no-derailment",
    "flank": "flank-protected",
    "foul": "no-fouling",
    "lamp-proving": "signal-protects",
    "level-crossing": "crossing-closed",
    "opposite-pair": "no-derailment",
    "overlap": "no-derailment",
    "paired-points": "no-derailment",
    "slips": "one-train-per-section",
    "two-track-crossing": "crossing-closed",
}


def assert_proved(result):
    assert (result.verdict, codes(result)) == ("proved", [])
    assert {entry.id for entry in result.properties} >= FIVE
    assert [witness.missed for witness in result.witnesses] == [()] * result.check.counts["routes"]


def assert_replays(station, result):
    """From nothing but the JSON, on a model made anew."""
    problem = StationWorkflow(station).problem()
    compiler = Compiler(problem.system)
    goals = [(goal.property, compiler.literal(goal.holds)) for goal in problem.goals]
    for entry in result.to_json()["properties"]:
        if entry["verdict"] == "violated":
            simulator = Simulator(compiler.netlist)
            for step in entry["trace"]:
                assert all(simulator.reader()(literal) for id_, literal in goals if id_ == entry["id"])
                simulator.step(step["choices"])
            assert not all(simulator.reader()(literal) for id_, literal in goals if id_ == entry["id"])


@pytest.mark.parametrize("name", ["passing-loop", "junction", "airport", "line-7", "hostile", *PRACTICES])
def test_the_safe_examples_are_proved_and_every_route_can_be_used(name):
    assert_proved(leverframe.prove(example(name)))


@pytest.mark.parametrize("name", TWINS)
def test_each_faulty_twin_is_caught_by_check_and_by_prove(name):
    station = example(f"{name}-unsafe")
    result = leverframe.prove(station)
    assert TWINS[name] in violated(result)
    assert codes(result)
    assert "proved" not in {entry.verdict for entry in result.properties}
    assert_replays(station, result)


@pytest.mark.parametrize("name", ["yard-2", "yard-4", "yard-4-lean", "metro"])
def test_the_safe_samples_are_proved(name):
    assert_proved(leverframe.prove(sample(f"stations/{name}.yaml")))


@pytest.mark.parametrize(
    "fault", ["berth-not-checked", "conflict-missing", "point-missing", "point-wrong-way"]
)
@pytest.mark.parametrize("name", ["yard-2", "metro"])
def test_the_unsafe_samples_are_violated_by_the_faulty_route(name, fault):
    path = sample(f"stations/unsafe/{name}-{fault}.yaml")
    station = leverframe.load(path)
    result = leverframe.prove(station)
    culprit = re.search(r"the fault is in route (\w+)", path.read_text())[1]
    assert result.verdict == "violated"
    assert all(culprit in entry.routes for entry in violated(result).values())
    assert_replays(station, result)


def test_the_third_party_table_is_proved_and_needs_its_entries():
    mini = leverframe.load(sample("real/robustrails/mini.xml"))
    assert_proved(leverframe.prove(mini))
    broken = violated(leverframe.prove(edited(mini, "r_1a", sections=("t10", "t11"))))
    assert broken["one-train-per-section"].routes == ("r_1a",)


@pytest.mark.parametrize("solver", ["z3", "cadical"])
def test_other_solvers_agree(solver):
    assert_proved(leverframe.prove(example("overlap"), solver=solver))
    assert leverframe.prove(example("unsafe-loop"), solver=solver).verdict == "violated"


def test_the_story_of_a_collision():
    collision = violated(leverframe.prove(example("unsafe-loop")))["one-train-per-section"]
    events = [event for step in collision.trace for event in step.events]
    assert set(collision.routes) == {"A-C", "B-F"}
    assert {"route A-C is set", "a train passes A and enters T1", "a train passes B and enters T2"} <= set(
        events
    )
    assert events[-1] == "two trains collide in Main"
    assert not [event for event in events if re.search("fault|cancel|operator|revers|Loop", event)]


def test_the_generated_reference_does_what_the_story_says():
    station = example("unsafe-loop")
    module = reference(station)
    box = module.Interlocking()
    for step in violated(leverframe.prove(station))["one-train-per-section"].trace:
        asked = [match[1] for event in step.events if (match := re.fullmatch("route (.*) is set", event))]
        command = module.Command(module.Action.SET, asked[0]) if asked else None
        clear = set(module.SECTIONS) - set(step.state["occupied"])
        box.scan(module.Inputs(clear, module.POINTS, command=command, ticks=121 * (step.step == 1)))
        assert {s: box.aspect(s) for s in module.SIGNALS if box.aspect(s) != "red"} == step.state["signals"]


@pytest.mark.parametrize(
    ("entries", "id_", "words"),
    [
        ({"approach": ()}, "no-derailment", "went back to red in front of it"),
        ({"approach": ("East",)}, "points-locked", "is cancelled"),
        ({"sections": ("Main",)}, "signal-protects", "T1 is not detected clear"),
        ({"exit": "B"}, "aspect-sequence", "before C at red"),
    ],
)
def test_each_kind_of_wrong_entry_has_its_accident(entries, id_, words):
    entry = violated(leverframe.prove(edited(example("passing-loop"), "A-C", flank=Flank(), **entries)))[id_]
    assert entry.routes[0] == "A-C"
    assert words in "; ".join(event for step in entry.trace for event in step.events)


def test_sections_out_of_order_release_a_point_ahead_of_the_train():
    station = edited(example("level-crossing"), "A-East", sections=("Road", "Near", "Far", "East"))
    assert leverframe.prove(station).verdict == "violated"


def test_a_one_way_conflict_is_violated():
    result = leverframe.prove(without_conflict(example("passing-loop"), "B-F", "A-C"))
    assert set(violated(result)["no-conflicting-routes"].routes) == {"A-C", "B-F"}


def test_an_overlap_that_the_layout_demands_is_needed_whatever_the_table_says():
    result = leverframe.prove(edited(example("overlap"), "A-B", overlap=Overlap()))
    assert (result.verdict, codes(result)[0]) == ("violated", "overlap-missing")


def test_a_route_that_can_never_clear_is_reported():
    result = leverframe.prove(
        edited(example("passing-loop"), "A-C", flank=Flank(signals=("E",), sections=("West",)))
    )
    assert (result.verdict, codes(result, "warning")) == ("proved", ["route-unusable"])
    assert [(w.subject, w.reached) for w in result.witnesses if w.missed] == [("A-C", ())]


def test_a_table_with_an_error_that_is_safe_is_proved_but_does_not_pass(tmp_path):
    loop = example("passing-loop")
    station = edited(loop, "C-East", sections=("T2", "East", "West"))
    result = leverframe.build(station, tmp_path)
    assert (result.verdict, result.exit_status, result.built) == ("proved", 1, False)
    assert not (tmp_path / "interlocking.v").exists()


def test_a_station_with_no_routes_or_signals_has_a_verdict(tmp_path):
    assert leverframe.prove(replace(example("passing-loop"), routes={})).verdict == "proved"
    assert (
        leverframe.prove(written(tmp_path, "tracks: {T: {ends: [boundary, boundary]}}")).verdict == "proved"
    )


def test_a_signal_on_a_boundary_is_released_only_by_its_timer(tmp_path):
    text = (
        (TABLES.parent / "tests/layouts/fork.yaml")
        .read_text()
        .replace("{from: W, to: P}", "{from: boundary, to: W}")
    )
    assert_proved(leverframe.prove(written(tmp_path, text)))
