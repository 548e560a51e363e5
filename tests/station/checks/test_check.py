from dataclasses import replace

import pytest

import leverframe
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.table import Flank
from stations import codes, edited, example, without_conflict, written
from support import TABLES, sample

LOOP = "passing-loop"


@pytest.mark.parametrize(
    ("entries", "code", "cause", "fix"),
    [
        ({"sections": ("T1",)}, "section-missing", "runs over Main", "T1, Main"),
        ({"sections": ("T1", "Main", "East")}, "section-extra", "East is not on its path", "T1, Main"),
        ({"sections": ("West", "T1", "Main")}, "section-extra", "is its approach", "T1, Main"),
        ({"sections": ("Main", "T1")}, "section-order", "running order", "T1, Main"),
        ({"sections": ("T1", "T1", "Main")}, "section-order", "once each", "T1, Main"),
        ({"points": {}}, "point-missing", "runs over P1 normal", "`P1: normal`"),
        ({"points": {"P1": Lie.REVERSE}}, "point-wrong", "needs it normal", "`P1: normal`"),
        ({"approach": ()}, "approach-missing", "omits West", "Add West"),
        ({"exit": "F"}, "path-reverses", "have to reverse", "lead to C"),
        ({"exit": End.BUFFER}, "path-missing", "no path from A to buffer", "lead to C"),
        ({"via": ("F",)}, "via-wrong", "passes no signal", "via: []"),
        ({"flank": Flank({"P1": Lie.REVERSE})}, "point-contradiction", "also calls it normal", "keep one"),
        ({"flank": Flank(signals=("A",))}, "flank-contradiction", "its own signal A", "Remove"),
    ],
)
def test_a_wrong_entry_is_named_with_its_cause_and_fix(entries, code, cause, fix):
    result = leverframe.check(edited(example(LOOP), "A-C", **entries))
    (error,) = [finding for finding in result.findings if finding.severity == "error"]
    assert (result.verdict, error.code, error.routes) == ("faulty", code, ("A-C",))
    assert cause in error.message
    assert fix in error.fix


def test_a_finding_points_at_the_line_or_the_cell(tmp_path):
    text = (TABLES / "passing-loop.yaml").read_text().replace("[T1, Loop]", "[T1]", 1)
    (error,) = leverframe.check(written(tmp_path, text)).findings
    assert text.splitlines()[error.place.line - 1].strip() == "sections: [T1]"
    (tmp_path / "junction.csv").write_text(
        (TABLES / "junction.csv").read_text().replace("P1:N,Up", "P1:R,Up")
    )
    error = leverframe.check(written(tmp_path, (TABLES / "junction.yaml").read_text())).findings[0]
    assert (error.code, error.place.cell, error.place.file) == (
        "point-wrong",
        "E2",
        str(tmp_path / "junction.csv"),
    )


def test_all_findings_come_in_one_run():
    station = edited(edited(example("unsafe-loop"), "B-E", points={}), "F-West", sections=("West", "T1"))
    assert sorted(codes(leverframe.check(station))) == ["conflict-missing", "point-missing", "section-order"]


def test_a_conflict_listed_one_way_is_an_error_where_it_is_needed():
    (error,) = leverframe.check(without_conflict(example(LOOP), "B-F", "A-C")).findings
    assert (error.code, error.severity, error.routes) == ("conflict-one-way", "error", ("B-F", "A-C"))
    assert error.fix == "Add A-C to the conflicts of B-F."


def test_a_conflict_that_the_points_enforce_is_no_error():
    one_way = without_conflict(example(LOOP), "A-C", "A-D")
    assert [(f.code, f.severity) for f in leverframe.check(one_way).findings] == [
        ("conflict-one-way", "note")
    ]
    neither = without_conflict(one_way, "A-D", "A-C")
    assert leverframe.check(neither).findings == ()
    assert leverframe.prove(neither).verdict == "proved"


def test_points_that_are_released_before_a_shared_diamond_do_not_enforce_the_conflict(tmp_path):
    station = written(
        tmp_path,
        """
tracks:
  W: {ends: [boundary, P]}
  U: {ends: [P, X]}
  D: {ends: [P, X]}
  N: {ends: [X, buffer]}
  S: {ends: [X, buffer]}
points: {P: {toe: W, normal: U, reverse: D}}
diamonds: {X: {a: [U, S], b: [D, N]}}
signals: {A: {from: W, to: P}}
routes:
  One: {entry: A, exit: buffer, sections: [P, U, X, S], points: {P: normal}}
  Two: {entry: A, exit: buffer, sections: [P, D, X, N], points: {P: reverse}}
""",
    )
    assert codes(leverframe.check(station)) == ["conflict-missing"]
    assert leverframe.prove(station).verdict == "violated"


def test_a_route_that_the_table_lacks_is_a_note():
    loop = example(LOOP)
    routes = {
        name: replace(route, conflicts=tuple(set(route.conflicts) - {"A-D"}))
        for name, route in loop.routes.items()
    }
    del routes["A-D"]
    result = leverframe.check(replace(loop, routes=routes))
    assert (result.verdict, codes(result, "note")) == ("ok", ["route-missing"])
    assert "from A to D over T1, Loop (P1 reverse)" in result.findings[0].message


def test_a_flank_gap_is_a_warning_and_an_error_on_request():
    open_flank = edited(example(LOOP), "A-C", flank=Flank())
    assert codes(leverframe.check(open_flank), "warning") == ["flank-gap"]
    assert codes(leverframe.check(replace(open_flank, flank_required=True))) == ["flank-gap"]


def without_signals(tmp_path, *names):
    layout = (TABLES / "passing-loop.yaml").read_text().split("\nroutes:")[0]
    return written(
        tmp_path, "\n".join(line for line in layout.splitlines() if line[2:4] not in [f"{n}:" for n in names])
    )


def test_a_forgotten_home_signal_is_an_error_and_a_violation(tmp_path):
    result = leverframe.prove(without_signals(tmp_path, "B"))
    assert (result.verdict, codes(result)) == ("violated", ["signal-missing"])


HALT = """
tracks:
  West: {ends: [boundary, Platform]}
  Platform: {ends: [West, East]}
  East: {ends: [Platform, boundary]}
signals:
  Up: {from: Platform, to: West}
  Down: {from: Platform, to: East}
"""


def test_trains_from_two_boundaries_that_meet_before_any_signal_are_an_error(tmp_path):
    result = leverframe.prove(written(tmp_path, HALT))
    assert (result.verdict, codes(result)) == ("violated", ["signal-missing"])
    assert "at West and East both reach Platform" in result.findings[0].message
    homes = "  A: {from: West, to: Platform}\n  B: {from: East, to: Platform}\n"
    result = leverframe.prove(written(tmp_path, HALT + homes))
    assert (result.verdict, codes(result)) == ("proved", [])


@pytest.mark.parametrize(
    ("exit_", "lamps", "expected"),
    [
        ("boundary", True, ("violated", ["exit-unnamed"])),
        ("B", True, ("proved", [])),
        ("boundary", False, ("proved", [])),
    ],
)
def test_a_row_must_name_a_signal_on_the_boundary_whose_lamp_is_proved(tmp_path, exit_, lamps, expected):
    text = f"""
lamp_proving: {lamps}
tracks:
  T1: {{ends: [buffer, T2]}}
  T2: {{ends: [T1, boundary]}}
signals:
  A: {{from: T1, to: T2}}
  B: {{from: T2, to: boundary}}
  In: {{from: boundary, to: T2, fixed: true}}
routes:
  A-B: {{entry: A, exit: {exit_}, sections: [T2]}}
"""
    result = leverframe.prove(written(tmp_path, text))
    assert (result.verdict, codes(result)) == expected


def test_a_line_signalled_one_way_is_proved_and_says_so(tmp_path):
    result = leverframe.prove(without_signals(tmp_path, "B", "E", "F"))
    assert (result.verdict, codes(result, "warning")) == ("proved", ["one-way-line"])
    assert "boundary at East" in result.check.derived[-1]
    assert "boundary of East" in result.assumptions[-1]


def test_a_terminus_with_no_home_signal_is_not_taken_for_one_way(tmp_path):
    text = (
        (TABLES.parent / "tests/layouts/ladder.yaml").read_text().replace("  In: {from: Lead, to: P1}\n", "")
    )
    assert leverframe.prove(written(tmp_path, text)).verdict == "violated"


@pytest.mark.parametrize("name", ["yard-2", "yard-4-lean", "metro"])
def test_the_safe_samples_have_no_error(name):
    assert codes(leverframe.check(sample(f"stations/{name}.yaml"))) == []
