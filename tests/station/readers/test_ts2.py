import json

import pytest

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.readers import read_station
from support import run_cli, sample


def item(kind, previous, following, **more):
    return {
        "__type__": f"{kind}Item",
        "name": "same",
        "previousTiId": previous,
        "nextTiId": following,
        **more,
    }


def simulation():
    """Two lines from the west. The upper forks, and its branch crosses the lower to a stop block."""
    items = {
        "1": item("End", "2", None),
        "2": item("Line", "1", "3", realLength=200, maxSpeed=10),
        "3": item("Signal", "2", "4", signalType="UK_4_ASPECTS"),
        "4": item("Points", "3", "5", reverseTiId="8", pairedTiId="24"),
        "5": item("InvisibleLink", "6", "4", realLength=0, conflictTiId=""),
        "6": item("Signal", "5", "7", signalType="UK_3_ASPECTS"),
        "7": item("Line", "6", "14", realLength=50),
        "14": item("Signal", "7", "", signalType="UK_3_ASPECTS"),
        "8": item("Line", "4", "9", realLength=30, conflictTiId="23"),
        "9": item("Signal", "8", "10", signalType="DISTANT"),
        "10": item("Line", "9", "11", realLength=90),
        "11": item("Signal", "10", "12", signalType="BUFFER"),
        "12": item("End", "11", ""),
        "21": item("Line", None, "22", realLength=200),
        "22": item("Signal", "21", "23", signalType="UK_3_ASPECTS"),
        "23": item("Line", "22", "24", realLength=30),
        "24": item("Points", "25", "23", reverseTiId=None),
        "25": item("End", "24", None),
        "30": {"__type__": "Place", "name": "Here"},
    }
    return {
        "options": {"title": "Fork"},
        "trackItems": items,
        "signalLibrary": {
            "signalTypes": {"DISTANT": {"states": [{"aspectName": "WARN"}]}},
            "signalAspects": {"WARN": {"actions": [[2, 0]]}},
        },
        "routes": {
            "1": {"beginSignal": "3", "endSignal": "14", "directions": {"4": 0}},
            "2": {"beginSignal": "3", "endSignal": "11", "directions": {"4": 1}},
            "3": {"beginSignal": "22", "endSignal": "25", "directions": {}},
        },
    }


def read(tmp_path, data):
    (tmp_path / "fork.json").write_text(json.dumps(data, indent=4))
    return read_station(tmp_path / "fork.json")


def test_the_layout(tmp_path):
    station = read(tmp_path, simulation())
    layout = station.layout
    assert (station.name, station.findings) == ("Fork", ())
    assert {name: signal.aspects for name, signal in layout.signals.items()} == {
        "3": 4,
        "6": 3,
        "14": 3,
        "22": 3,
    }
    assert (layout.elements["23x8"].kind, layout.elements["4"].paired) == (Kind.DIAMOND, ("24",))
    assert (layout.elements["2"].length_m, layout.elements["2"].speed_kmh) == (200, 36)


def test_sections_conflicts_and_trailing_points_are_derived_aloud(tmp_path):
    station = read(tmp_path, simulation())
    one, two, three = station.routes.values()
    assert (one.sections, one.via, one.approach, one.conflicts) == (("T4", "5", "7"), ("6",), ("2",), ("2",))
    assert (two.sections, two.exit, two.conflicts) == (("T4", "T23x8", "10"), End.BUFFER, ("1", "3"))
    assert (three.points, three.exit) == ({"24": Lie.NORMAL}, End.BOUNDARY)
    for words in ("no train detection", "trailing points were derived from the path of 3.", "no conflicts"):
        assert words in " ".join(station.derived)


@pytest.mark.parametrize("directions", [{}, {"4": 0}])
def test_a_missing_or_wrong_facing_point_is_not_repaired(tmp_path, directions):
    data = simulation()
    data["routes"]["2"]["directions"] = directions
    assert read(tmp_path, data).routes["2"].points == dict.fromkeys(directions, Lie.NORMAL)


def test_a_route_that_cannot_be_read_is_an_error_in_the_result(tmp_path):
    data = simulation()
    data["routes"]["2"]["endSignal"] = "99"
    station = read(tmp_path, data)
    (finding,) = station.findings
    assert (list(station.routes), finding.code, finding.severity) == (["1", "3"], "route-left-out", "error")
    assert '"2": {' in (tmp_path / "fork.json").read_text().splitlines()[finding.place.line - 1]
    assert run_cli("import", "fork.json", "-o", "fork.yaml", cwd=tmp_path).returncode == 1
    assert list(read_station(tmp_path / "fork.yaml").routes) == ["1", "3"]


@pytest.mark.parametrize(("head", "closed"), [(("21", "22"), True), (("25", "24"), False), (None, False)])
def test_an_unsignalled_end_is_an_exit_only_if_the_trains_enter_elsewhere(tmp_path, head, closed):
    trains = [{"trainHead": {"previousTI": head[0], "trackItem": head[1]}}] if head else []
    station = read(tmp_path, {**simulation(), "trains": trains})
    at_boundaries = [
        name for name, signal in station.layout.signals.items() if signal.joint.behind is End.BOUNDARY
    ]
    assert at_boundaries == ["no entry 25"] * closed
    assert [finding.code for finding in station.findings] == ["signal-added"] * closed
    assert ("exits only" in " ".join(station.derived)) is closed


def test_lists_with_numbers_for_ids_read_the_same(tmp_path):
    data = simulation()
    items = [{**each, "tiId": int(key)} for key, each in data["trackItems"].items()]
    assert read(tmp_path, {**data, "trackItems": items}) == read(tmp_path, data)


def test_a_link_that_is_not_mutual_is_refused(tmp_path):
    data = simulation()
    data["trackItems"]["21"]["previousTiId"] = "7"
    with pytest.raises(InputError, match=r"`21` leads to `7`"):
        read(tmp_path, data)


def test_the_drawing_is_kept_and_track_is_cut_where_its_speed_changes(tmp_path):
    data = simulation()
    data["trackItems"] |= {
        "1": item("End", "0", None),
        "0": item("Line", "1", "2", realLength=900, maxSpeed=20, x=0, y=0, xf=40, yf=0),
        "2": item("Line", "3", "0", realLength=200, maxSpeed=10, x=60, y=20, xf=40, yf=0),
    }
    data["trackItems"]["4"] |= {"x": 75, "y": 20}
    layout = read(tmp_path, data).layout
    found = {
        (e.length_m, e.speed_kmh, frozenset(e.drawn.values())) for e in layout.sections[layout.berth("3")]
    }
    assert found == {(900, 72, frozenset({(0, 0), (40, 0)})), (200, 36, frozenset({(40, 0), (60, -20)}))}
    assert layout.elements["4"].drawn["toe"] == (75, -20)


@pytest.mark.parametrize(
    ("name", "counts"),
    [("drain", (9, 22, [])), ("liverpool-st", (104, 119, ["signal-added", "unread-feature"]))],
)
def test_the_samples(name, counts):
    station = read_station(sample(f"real/ts2/{name}.json"))
    assert (station.counts["points"], station.counts["routes"], [f.code for f in station.findings]) == counts


def test_a_platform_is_for_the_line_beside_it_and_a_bridge_is_named(tmp_path):
    data = simulation()
    items = data["trackItems"]
    items["2"] |= {"x": 0, "y": 0, "xf": 100, "yf": 0, "trackCode": "4"}
    items["21"] |= {"x": 0, "y": 40, "xf": 100, "yf": 40}
    items["10"] |= {"x": 50, "y": 30, "xf": 70, "yf": 50}
    items["31"] = {"__type__": "PlatformItem", "x": 10, "y": 5, "xf": 90, "yf": 15}
    station = read(tmp_path, data)
    assert {e.name: e.platform for e in station.layout.elements.values() if e.platform is not None} == {
        "2": "4"
    }
    assert ["`10 and 21`" in f.message for f in station.findings if f.code == "unread-crossing"] == [True]
