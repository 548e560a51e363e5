"""Trains that really brake crash where `--strict` refuses a table, and not where it proves one."""

from collections import Counter

import pytest
import yaml

import leverframe
from independent.physical.trials import mended, run_trains, tables, trial
from independent.product import loaded, with_derived_table
from independent.track import Track
from independent.world import Hazard
from leverframe.station.logic.equations import Equations
from support import ROOT, TABLES

CASES = ROOT / "tests" / "station" / "checks" / "cases"
ENOUGH_TO_CRASH, ENOUGH_TO_TRUST = 60_000, 1_500


def case(name, folder, rows=None, **keys):
    path = next(path for each in (CASES, TABLES / "practice") if (path := each / f"{name}.yaml").exists())
    data = yaml.safe_load(path.read_text()) | keys
    data = data if "routes" in data else with_derived_table(data, folder)
    for route, entries in (rows or {}).items():
        data["routes"][route] |= entries
    return data


def refusals(data, folder):
    findings = leverframe.check(loaded(data, folder)).findings
    return {finding.code for finding in findings if finding.severity != "note"}


def accident(data, folder, events=ENOUGH_TO_CRASH):
    crash, _ = run_trains(data, folder, 0, events)
    return crash and crash.hazard


@pytest.mark.parametrize(
    ("name", "rows", "code"),
    [
        ("timer-1s", {}, "approach-time-short"),
        ("braking-distance", {}, "braking-distance-short"),
        ("short-approach", {"A-Main": {"approach": ["Berth"]}}, "approach-length-short"),
        ("overlap-timer", {"A-B": {"overlap_release": 60}}, "overlap-time-short"),
        ("call-on-head-on", {"B-D": {"overlap_release": 5}}, "on-sight-wait-unchecked"),
        ("shunt-head-on", {}, "on-sight-against-neighbour"),
        ("route-times-unsafe", {}, "approach-time-short"),
        ("distant-beyond-boundary", {"A-East": {"approach_release": 40}}, "approach-time-short"),
        ("distant-beyond-boundary", {"B-West": {"approach_release": 40}}, "approach-time-short"),
        ("distant-behind-a-signal", {}, "braking-distance-short"),
        ("shunt-signal-passed", {"A-East": {"approach_release": 40}}, "approach-time-short"),
        ("slow-train-in-long-block", {"B-East": {"approach_release": 215}}, "approach-time-short"),
        (
            "tail-under-a-limit",
            {"A-B": {"approach_release": 6, "overlap_release": 100}},
            "overlap-time-short",
        ),
        ("distant-after-a-yellow", {}, "braking-distance-short"),
        ("distant-after-a-double-yellow", {}, "braking-distance-short"),
        ("caution-read-late", {}, "braking-distance-short"),
    ],
)
def test_a_table_that_strict_refuses_has_an_accident(tmp_path, name, rows, code):
    data = case(name, tmp_path, rows)
    assert refusals(data, tmp_path) == {code}
    assert accident(data, tmp_path)


@pytest.mark.parametrize(
    "name",
    [
        *("timer-1s", "short-approach", "overlap-timer", "route-times-unsafe", "distant-beyond-boundary"),
        *("shunt-signal-passed", "slow-train-in-long-block", "tail-under-a-limit"),
    ],
)
def test_with_just_the_figures_that_the_findings_ask_for_it_has_none(tmp_path, name):
    data = mended(case(name, tmp_path), tmp_path)
    assert leverframe.prove(loaded(data, tmp_path), strict=True).exit_status == 0
    assert accident(data, tmp_path, ENOUGH_TO_TRUST) is None


@pytest.mark.parametrize(
    ("name", "hazard"), [("reset-neighbour", Hazard.COLLISION), ("reset-mid-route", Hazard.OPEN_CROSSING)]
)
def test_a_reset_is_safe_only_because_it_holds_the_locks(tmp_path, monkeypatch, name, hazard):
    data = case(name, tmp_path)
    assert accident(data, tmp_path, ENOUGH_TO_TRUST) is None
    register = Equations.register
    monkeypatch.setattr(
        Equations, "register", lambda *each, **keys: register(*each, **keys | {"initial": False})
    )
    assert accident(data, tmp_path) in (hazard, Hazard.RED_PASSED)


def test_a_train_from_a_boundary_whose_home_was_forgotten_has_an_accident(tmp_path, monkeypatch):
    data = case("forgotten-home", tmp_path, trains={"line_speed": 20})
    assert (refusals(data, tmp_path), accident(data, tmp_path, ENOUGH_TO_TRUST)) == ({"one-way-line"}, None)
    monkeypatch.setattr(Track, "is_one_way", lambda *_: False)
    assert accident(data, tmp_path)


@pytest.mark.parametrize("linked", [True, False])
def test_two_stations_collide_on_a_single_line_only_without_a_link(tmp_path, linked):
    west = case("link", tmp_path, timing={"emergency_release": 30})
    pair = {
        "stations": {"W": west, "E": west if linked else west | {"links": {}}},
        "at": {"W": "Line", "E": "Line"},
    }
    assert accident(pair, tmp_path, ENOUGH_TO_TRUST) is (None if linked else Hazard.COLLISION)


def test_no_table_with_random_figures_is_proved_under_which_a_train_crashes(tmp_path):
    counts = Counter()
    for seed in range(1, 11):
        for table in tables(seed, tmp_path, mutants=2):
            outcome = trial(table, tmp_path, seed, events=600, timeout_s=300)
            assert not (outcome.proved and outcome.crash), f"layout {seed}, {table.changes}: {outcome.crash}"
            counts.update(outcome.counts if outcome.proved else {"accidents": bool(outcome.crash)})
    events = ["passes", "late passes", "resets", "release", "block", "point moves", "accidents"]
    assert [event for event in events if not counts[event]] == []
