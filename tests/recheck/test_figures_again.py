import json

import pytest

import leverframe
from leverframe.recheck.figures import conditions_hold
from leverframe.recheck.folder import Folder
from leverframe.recheck.gates import Gates
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError
from leverframe.recheck.run import _Recheck, recheck
from stations import example


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folders = {name: tmp_path_factory.mktemp(name) for name in ("route-times", "overlap-timer")}
    for name, folder in folders.items():
        assert leverframe.build(example(name), folder).built
    return folders


def stored(folder):
    (files := Folder(folder)).verify()
    station = _Recheck(files, Prover(Gates(), None), print)._station
    return station, json.loads((folder / "report.json").read_text())["conditions"]


@pytest.mark.parametrize(
    ("name", "keys", "value", "said"),
    [
        (
            "route-times",
            ("routes", "A-Main", "approach_release"),
            "90",
            "6 fails at route A-Main, with 90 against 101",
        ),
        (
            "route-times",
            ("routes", "A-Main", "approach"),
            ["Berth"],
            "11 fails at route A-Main, with 100 against 2000",
        ),
        ("route-times", ("tracks", "Line", "length"), "900", "12 fails at signal A, with 1000 against 1080"),
        ("route-times", ("tracks", "Line", "gradient"), "-40", "fails at"),
        ("route-times", ("trains", "line_speed"), "", "lacks a figure"),
        (
            "overlap-timer",
            ("routes", "A-B", "overlap_release"),
            "125",
            "fails at route A-B, with 125 against 132",
        ),
    ],
)
def test_a_checked_condition_that_the_stored_figures_do_not_bear_out_is_rejected(
    built, name, keys, value, said
):
    station, conditions = stored(built[name])
    assert "checked conditions" in conditions_hold(station, conditions)
    (station.given[keys[0]][keys[1]] if len(keys) == 3 else station.given[keys[0]])[keys[-1]] = value
    with pytest.raises(RejectedError, match=said):
        conditions_hold(station, conditions)


def test_a_condition_that_needs_a_person_cannot_be_called_checked(built):
    station, conditions = stored(built["route-times"])
    conditions[0]["status"] = "checked"
    with pytest.raises(RejectedError, match="no figure"):
        conditions_hold(station, conditions)


def test_a_station_with_every_key_is_built_and_confirmed(tmp_path):
    assert leverframe.build(example("every-key"), tmp_path).built
    result = recheck(tmp_path)
    assert [(check.id, check.detail) for check in result.checks if check.verdict != "confirmed"] == []
