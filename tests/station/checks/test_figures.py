"""The conditions that a file's figures decide. The expected figures are worked out here, from v*v/2b and v/b."""

import json
from pathlib import Path

import pytest

import leverframe
from bench import Bench
from stations import codes, written
from support import run_cli

CASES = Path(__file__).with_name("cases")


def case(tmp_path, name, *changes, add=""):
    text = (CASES / f"{name}.yaml").read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return written(tmp_path, text + add)


def status(result, id_):
    return next(condition.status for condition in result.conditions if condition.id == id_)


def outcome(result, id_):
    severities = [finding.severity for finding in result.findings if finding.code == f"{id_}-short"]
    return status(result, id_), severities[0] if severities else None, result.verdict, result.exit_status


CHECKED, DOUBTED = ("checked", None, "proved", 0), ("open", "warning", "proved", 0)
REFUTED, UNKNOWN = ("refuted", "error", "unknown", 1), ("open", None, "proved", 0)


@pytest.mark.parametrize(
    ("seconds", "kmh", "trains", "expected"),
    [
        (1, 120, "", REFUTED),
        (24, 120, "", REFUTED),  # 2 + 33.3 / 1.5 = 24.2
        (25, 120, "", DOUBTED),
        (49, 120, "", DOUBTED),  # 2 + 33.3 / 0.7 = 49.6
        (50, 120, "", CHECKED),
        (180, 120, "", CHECKED),
        (50, 120, "trains: {braking: 0.6}", REFUTED),  # 2 + 33.3 / 0.6 = 57.6
        (58, 120, "trains: {braking: 0.6}", CHECKED),
        (20, 40, "", CHECKED),
        (20, 40, "trains: {line_speed: 200}", CHECKED),
    ],
)
def test_the_approach_time(tmp_path, seconds, kmh, trains, expected):
    changes = ("release: 1}", f"release: {seconds}}}"), ("speed: 120", f"speed: {kmh}")
    assert (
        outcome(leverframe.prove(case(tmp_path, "timer-1s", *changes, add=trains)), "approach-time")
        == expected
    )


def test_a_finding_gives_the_place_and_both_figures(tmp_path):
    (finding,) = leverframe.check(case(tmp_path, "timer-1s", add="trains: {braking: 0.6}")).findings
    assert "approach locked at A for 1 s" in finding.message
    assert "needs 58 s" in finding.message
    assert (finding.place.line, "at least 58 s" in finding.fix) == (3, True)


@pytest.mark.parametrize("missing", [", speed: 120", ", length: 2000"])
def test_a_missing_figure_leaves_the_condition_open_and_the_verdict_alone(tmp_path, missing):
    assert outcome(leverframe.prove(case(tmp_path, "timer-1s", (missing, ""))), "approach-time") == UNKNOWN


def test_the_line_speed_stands_in_for_an_elements_own(tmp_path):
    station = case(tmp_path, "timer-1s", (", speed: 120", ""), add="trains: {line_speed: 120}")
    assert outcome(leverframe.prove(station), "approach-time") == REFUTED


@pytest.mark.parametrize(
    ("spacing", "changes", "add", "expected"),
    [
        (50, (), "", REFUTED),
        (650, (), "", REFUTED),  # 44.4 * 44.4 / 3 = 658
        (660, (), "", DOUBTED),
        (1420, (), "", CHECKED),  # 44.4 * 44.4 / 1.4 = 1,411
        (1420, (("1420,", "1420, gradient: -10,"),), "trains: {braking: 0.7}", REFUTED),
        (1250, (("1250,", "1250, gradient: 10,"),), "trains: {braking: 0.7}", CHECKED),
        (
            1420,
            (("T3: {ends: [T2, T4], length: 1420,", "T3: {ends: [T4, T2], length: 1420, gradient: 10,"),),
            "",
            DOUBTED,
        ),
        (50, (), "aspects: 4", CHECKED),
        (1420, (), "aspects: 2", REFUTED),
        (1600, (), "aspects: 2\ntrains: {sighting: 1500}", CHECKED),
        (
            1600,
            (("to: T3}", "to: T3, distant: 1500}"), ("to: T4}", "to: T4, distant: 1500}")),
            "aspects: 2",
            CHECKED,
        ),
        (50, (("speed: 160", "speed: 40"),), "", CHECKED),
    ],
)
def test_the_braking_distance(tmp_path, spacing, changes, add, expected):
    station = case(tmp_path, "braking-distance", ("length: 50,", f"length: {spacing},"), *changes, add=add)
    assert outcome(leverframe.prove(station), "braking-distance") == expected


SHORT_ROWS = """
routes:
  S-A: {entry: S, exit: A, sections: [Line, Berth]}
  A-Main: {entry: A, exit: boundary, sections: [T1, Main], points: {P1: normal}, approach: [%s]}
"""


@pytest.mark.parametrize(
    ("approach", "changes", "expected"),
    [
        ("Berth", (), REFUTED),
        ("Berth, Line", (), CHECKED),
        ("Berth, Far", (), REFUTED),
        (
            "Berth",
            (("length: 60,", "length: 900,"),),
            REFUTED,
        ),  # it reaches the braking distance, but not the green
        ("Berth", (("speed: 120", "speed: 25"),), CHECKED),
        ("Berth, Line", (("length: 2000", "length: 100"),), DOUBTED),  # S is read from beyond the boundary
    ],
)
def test_the_approach_length(tmp_path, approach, changes, expected):
    station = case(tmp_path, "short-approach", *changes, add=SHORT_ROWS % approach)
    assert outcome(leverframe.prove(station), "approach-length") == expected


@pytest.mark.parametrize("aspects", [3, 4])
@pytest.mark.parametrize(
    ("far", "line", "kmh"), [(2000, 1500, 120), (100, 1500, 120), (900, 5000, 160), (500, 90, 50)]
)
def test_derive_meets_the_conditions(tmp_path, aspects, far, line, kmh):
    changes = ("length: 2000", f"length: {far}"), ("Berth], length: 1500", f"Berth], length: {line}")
    station = case(
        tmp_path, "short-approach", *changes, ("speed: 120", f"speed: {kmh}"), add=f"aspects: {aspects}"
    )
    result = leverframe.prove(station, strict=True)
    assert (result.exit_status, status(result, "approach-time"), status(result, "approach-length")) == (
        0,
        "checked",
        "checked",
    )
    assert "Line" in station.routes["A-Main"].approach
    assert station.routes["S-A"].approach_open is (far == 100)


def test_a_train_that_has_passed_the_green_keeps_the_points(tmp_path):
    bench = Bench(case(tmp_path, "short-approach"))
    bench.set("A-Main")
    bench.train("Line")
    bench.do("CANCEL", "A-Main")
    assert not bench.set("A-Branch")


@pytest.mark.parametrize(
    ("timing", "expected"), [(60, REFUTED), (130, DOUBTED), (200, CHECKED), (None, CHECKED)]
)
def test_the_overlap_time(tmp_path, timing, expected):
    """2,000 m at 60 km/h take 120 s, and braking at 1.5 m/s2 adds 5.6 s. With no time stated, `derive` gives one."""
    station = case(tmp_path, "overlap-timer", add=f"timing: {{overlap_release: {timing}}}" * bool(timing))
    assert outcome(leverframe.prove(station), "overlap-time") == expected
    assert timing or station.routes["A-B"].overlap_release_s > 126


@pytest.mark.parametrize(
    ("name", "warnings"),
    [
        ("auto-crossing", ["road-never-opens"]),
        ("call-on-head-on", ["on-sight-wait-unchecked"]),
        ("forgotten-home", ["one-way-line"]),
        ("reset-mid-route", []),
        ("reset-neighbour", []),
        ("short-approach", []),
        ("shunt-head-on", ["on-sight-against-neighbour"]),
        ("unsignalled-siding", ["siding-unheld"]),
    ],
)
def test_each_other_case_is_proved_and_its_warning_fails_under_strict(name, warnings):
    lax, strict = (leverframe.prove(CASES / f"{name}.yaml", strict=strict) for strict in (False, True))
    assert (lax.verdict, lax.exit_status, codes(lax, "warning")) == ("proved", 0, warnings)
    assert (
        strict.exit_status
        == leverframe.check(CASES / f"{name}.yaml", strict=True).exit_status
        == bool(warnings)
    )


@pytest.mark.parametrize(("seconds", "warnings"), [(30, ["overlap-time-short"]), (90, [])])
def test_the_wait_of_a_call_on_is_checked_once_there_is_a_speed(tmp_path, seconds, warnings):
    figures = f"trains: {{line_speed: 60}}\ntiming: {{overlap_release: {seconds}}}"
    assert codes(leverframe.check(case(tmp_path, "call-on-head-on", add=figures)), "warning") == warnings


def test_a_siding_with_a_signal_or_with_optional_flanks_is_not_faulted(tmp_path):
    assert (
        codes(
            leverframe.check(case(tmp_path, "unsignalled-siding", add="  C: {from: Siding, to: P1}")),
            "warning",
        )
        == []
    )
    assert (
        codes(leverframe.check(case(tmp_path, "unsignalled-siding", ("required", "optional"))), "warning")
        == []
    )


def test_a_proof_with_no_routes_or_no_signals_says_so(tmp_path):
    track = "tracks: {T: {ends: [boundary, U]}, U: {ends: [T, buffer]}}\n"
    for rest, lack in (("", "no signals"), ("signals: {A: {from: T, to: U}}\nroutes: {}", "no routes")):
        result = leverframe.prove(written(tmp_path, track + rest))
        assert [lack in f.message for f in result.findings if f.code == "proof-empty"] == [True]


def test_the_json_and_the_terminal_give_every_condition_and_strict_builds_nothing(tmp_path):
    result = json.loads(run_cli("prove", CASES / "short-approach.yaml", "--json").stdout)
    assert [{"number": each["number"], "text": each["text"]} for each in result["conditions"]] == result[
        "assumptions"
    ]
    assert {each["status"] for each in result["conditions"]} == {"enforced", "checked", "open"}
    assert all(
        f"The {each['party']} must" in each["text"]
        for each in result["conditions"]
        if each["status"] == "open"
    )
    run = run_cli("prove", CASES / "timer-1s.yaml")
    assert (run.returncode, "refuted   condition 6" in run.stdout, "PROVED" in run.stdout) == (1, True, False)
    run = run_cli("build", CASES / "forgotten-home.yaml", "-o", tmp_path, "--strict")
    assert (run.returncode, (tmp_path / "interlocking.v").exists()) == (1, False)


def test_a_train_that_turns_round_behind_a_signal_with_no_route_to_it_is_counted():
    assert outcome(leverframe.prove(CASES / "reversed-in-berth.yaml"), "braking-distance") == DOUBTED


def test_a_green_on_the_boundary_promises_the_next_signal_to_a_train_beyond_it():
    station = leverframe.load(CASES / "two-reds-from-boundary.yaml")
    assert station.routes["B-C"].approach_open
    for routes, held in ((["A-B", "B-C"], True), (["B-C"], False)):
        bench = Bench(station)
        assert all(map(bench.set, routes))
        for route in routes:
            bench.do("CANCEL", route)
        assert bench.box.section_locked("Middle") is held


@pytest.mark.parametrize(
    ("length", "overlap", "warned"), [(24, 0, True), (24, 20, True), (24, 26, False), (50, 0, False)]
)
def test_an_overlap_that_reaches_past_the_next_signal_and_its_overlap(tmp_path, length, overlap, warned):
    own = f", overlap: {overlap}" * bool(overlap)
    text = f"""
tracks:
  T1: {{ends: [boundary, T2], length: 500}}
  T2: {{ends: [T1, T3], length: {length}}}
  T3: {{ends: [T2, boundary], length: 500}}
signals:
  A: {{from: boundary, to: T1}}
  B: {{from: T1, to: T2, overlap: 50}}
  C: {{from: T2, to: T3{own}}}
"""
    found = [finding.code for finding in leverframe.check(written(tmp_path, text)).findings]
    assert ("overlap-past-signal" in found) == warned


@pytest.mark.parametrize("on_the_path", ["length: 24", ""])
def test_an_overlap_is_measured_along_the_path_and_not_over_the_whole_section(tmp_path, on_the_path):
    text = f"""
tracks:
  T1: {{ends: [boundary, P], length: 500}}
  T2: {{ends: [P, T3], section: Between, {on_the_path}}}
  Spur: {{ends: [P, buffer], section: Between, length: 400}}
  T3: {{ends: [T2, boundary], length: 500}}
points:
  P: {{toe: T1, normal: T2, reverse: Spur, section: Between}}
signals:
  A: {{from: boundary, to: T1}}
  B: {{from: T1, to: P, overlap: 50}}
  C: {{from: T2, to: T3}}
"""
    findings = leverframe.check(written(tmp_path, text)).findings
    (found,) = (finding for finding in findings if finding.code == "overlap-past-signal")
    assert f"reaches {26 if on_the_path else 50} m past C" in found.message


@pytest.mark.parametrize(
    ("first", "second", "warned"), [("T2, T3", "", True), ("T2, T3", "T3", False), ("T2", "", False)]
)
def test_an_overlap_that_only_a_row_lists_may_reach_past_a_signal_too(tmp_path, first, second, warned):
    text = f"""
tracks:
  T1: {{ends: [boundary, T2]}}
  T2: {{ends: [T1, T3]}}
  T3: {{ends: [T2, boundary]}}
signals:
  A: {{from: boundary, to: T1}}
  B: {{from: T1, to: T2}}
  C: {{from: T2, to: T3}}
routes:
  A-B: {{entry: A, exit: B, sections: [T1], overlap: {{sections: [{first}]}}}}
  B-C: {{entry: B, exit: C, sections: [T2], overlap: {{sections: [{second}]}}}}
"""
    found = [finding.code for finding in leverframe.check(written(tmp_path, text)).findings]
    assert ("overlap-past-signal" in found) == warned


@pytest.mark.parametrize(
    ("aspects", "ring", "length", "expected"),
    [
        (2, False, ", length: 100", DOUBTED),  # A hides B, and says nothing of it
        (3, False, ", length: 100", CHECKED),  # both are in view from where the train starts
        (3, True, ", length: 100", DOUBTED),  # round a ring it comes at the line speed
        (3, False, "", UNKNOWN),
    ],
)
def test_a_short_way_in_excuses_only_a_signal_that_is_seen_from_rest(
    tmp_path, aspects, ring, length, expected
):
    text = f"""
aspects: {aspects}
trains: {{line_speed: 60}}
tracks:
  T1: {{ends: [{"T3" if ring else "buffer"}, T2], length: 30}}
  T2: {{ends: [T1, T3]{length}}}
  T3: {{ends: [T2, {"T1" if ring else "buffer"}], length: 30}}
signals:
  A: {{from: T1, to: T2}}
  B: {{from: T2, to: T3}}
"""
    assert outcome(leverframe.prove(written(tmp_path, text)), "braking-distance") == expected


def test_a_ring_gives_any_run_up_though_a_spur_leads_into_it(tmp_path):
    """From the spur every signal is within 300 m. Round the ring a train needs 2 * 16.7 + 16.7 * 16.7 / 0.8 = 381 m."""
    text = """
trains: {line_speed: 60, braking: 0.4}
tracks:
  Spur: {ends: [buffer, P], length: 10}
  R1: {ends: [P, R2], length: 20}
  R2: {ends: [R1, P], length: 20}
points:
  P: {toe: R1, normal: R2, reverse: Spur}
signals:
  Out: {from: Spur, to: P}
  A: {from: R2, to: P}
  B: {from: R1, to: R2}
"""
    result = leverframe.prove(written(tmp_path, text))
    assert outcome(result, "braking-distance") == REFUTED
    assert codes(result) == ["braking-distance-short"] * 2  # at A and at B
