"""Small stations on the edge of what the proof's railway model covers."""

from pathlib import Path

import pytest
import yaml

import leverframe
from independent.product import loaded, reference_of, with_derived_table
from independent.simulator import simulate
from independent.world import Crash, Hazard

CASES = Path(__file__).with_name("cases")


def case(name, folder):
    data = yaml.safe_load((CASES / f"{name}.yaml").read_text())
    data = data if "routes" in data else with_derived_table(data, folder)
    return data, loaded(data, folder)


@pytest.mark.parametrize(
    ("name", "hazard"),
    [
        ("overrun-after-cancelled-route", Hazard.POINT_AHEAD_OF_TRAIN),
        ("overlap-into-paired-end", Hazard.DERAILMENT),
        ("overlap-back-into-its-section", Hazard.OPEN_CROSSING),
        ("foul-of-next-section", Hazard.FOULING),
        ("train-crosses-itself", Hazard.COLLISION),
        ("berth-crosses-itself", Hazard.COLLISION),
        ("call-on-against-entrance", Hazard.COLLISION_COURSE),
        ("crossing-before-first-signal", Hazard.OPEN_CROSSING),
        ("crossing-on-neighbours-line", Hazard.OPEN_CROSSING),
        ("points-before-first-signal", Hazard.DERAILMENT),
        ("entrance-with-no-way-through", Hazard.DERAILMENT),
        ("overrun-on-wrong-path", Hazard.COLLISION_COURSE),
        ("shunt-to-foul-section", Hazard.FOULING),
    ],
)
def test_a_station_in_which_trains_crash_is_faulted_and_violated(name, hazard, tmp_path):
    data, station = case(name, tmp_path)
    with pytest.raises(Crash) as crash:
        simulate(data, reference_of(station), 0, 50_000, data["routes"])
    assert crash.value.hazard is hazard
    result = leverframe.prove(station)
    assert (result.check.verdict, result.verdict) == ("faulty", "violated")


@pytest.mark.parametrize(
    "name",
    [
        "overlap-after-one-section",
        "overlap-after-via",
        "call-on-into-overlap",
        "overlap-round-balloon",
        "foul-of-own-path",
        "berth-foul-of-own-path",
        "overrun-into-foul-section",
        "flank-point-in-berth",
        "overrun-stops-foul-of-crossover",
        "train-ahead-foul-of-overlap",
    ],
)
def test_an_awkward_but_safe_station_is_proved_and_carries_trains(name, tmp_path):
    data, station = case(name, tmp_path)
    result = leverframe.prove(station)
    assert (result.check.verdict, result.verdict) == ("ok", "proved")
    assert simulate(data, reference_of(station), 0, 2000)["passes"] > 0


def test_flank_protection_is_not_derived_from_under_a_routes_own_train(tmp_path):
    witnesses = leverframe.prove(case("flank-point-in-berth", tmp_path)[1]).witnesses
    assert witnesses
    assert [witness.subject for witness in witnesses if witness.missed] == []


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("signal-that-no-train-can-reach", "path-obstructed"),
        ("shunt-beside-foul-section", "on-sight-unprotected"),
    ],
)
def test_check_names_the_cause(name, code, tmp_path):
    findings = leverframe.check(case(name, tmp_path)[1]).findings
    assert code in [finding.code for finding in findings if finding.severity == "error"]
