import json
from dataclasses import replace

from leverframe.station.checks.changes import difference
from leverframe.station.design.layout import Lie
from stations import edited, example, without_conflict
from support import TABLES, run_cli


def told(old, new):
    return [(change.effect.value, change.message) for change in difference(old, new).changes]


def test_a_dropped_conflict_loosens_and_brings_a_new_error():
    loop, unsafe = example("passing-loop"), example("unsafe-loop")
    assert ("loosens", "Routes A-C and B-F can now be set together.") in told(loop, unsafe)
    assert [error.code for error in difference(loop, unsafe).new_errors] == ["conflict-missing"]
    back = difference(unsafe, loop)
    assert ({c.effect for c in back.changes}, back.new_errors, len(back.fixed_errors)) == (
        {"tightens"},
        (),
        1,
    )


def test_a_conflict_that_the_points_still_enforce_frees_no_pair():
    loop = example("passing-loop")
    assert told(loop, without_conflict(loop, "A-C", "A-D")) == [
        ("loosens", "Route A-C: A-D removed from its conflicts.")
    ]


def test_locks_and_their_order():
    loop = example("passing-loop")
    changed = told(loop, edited(loop, "A-C", points={"P1": Lie.REVERSE}, sections=("Main", "T1")))
    assert ("loosens", "Route A-C: P1 normal removed from its points.") in changed
    assert ("alters", "Route A-C: its sections are now in the order Main, T1.") in changed


def test_renaming_and_reordering_change_nothing_else():
    loop = example("passing-loop")

    def renamed(name):
        return "In" if name == "A-C" else name

    routes = {
        renamed(name): replace(
            route, name=renamed(name), conflicts=tuple(map(renamed, reversed(route.conflicts)))
        )
        for name, route in reversed(loop.routes.items())
    }
    assert told(loop, replace(loop, routes=routes)) == [("alters", "Route A-C is renamed In.")]


def test_layout_and_timing():
    assert told(example("detection-loss"), example("detection-loss-unsafe")) == [
        ("alters", "Station timing: release delay s was 5, and is 2.")
    ]
    messages = [message for _, message in told(example("passing-loop"), example("overlap"))]
    assert {"Signal G is added.", "Element P2 is removed."} <= set(messages)
    assert "Route A-C is removed: A to C over T1, Main (P1 normal)." in messages


def test_the_command():
    loop, unsafe = TABLES / "passing-loop.yaml", TABLES / "unsafe-loop.yaml"
    assert run_cli("diff", loop, loop, "--exit-code").stdout == "No change.\n"
    assert run_cli("diff", loop, unsafe).returncode == 0
    done = run_cli("diff", loop, unsafe, "--json", "--exit-code")
    assert (done.returncode, json.loads(done.stdout)["changes"][-1]["names"]) == (1, ["A-C", "B-F"])
