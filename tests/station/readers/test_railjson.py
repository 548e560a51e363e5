import json

import pytest

import leverframe
from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.diagram import draw
from leverframe.station.readers import read_station
from leverframe.station.writers import write_station
from support import sample

UP, DOWN = "START_TO_STOP", "STOP_TO_START"


def thing(name, track, position, **more):
    return {"id": name, "track": track, "position": position, **more}


def signal(name, track, position, direction, **settings):
    logical = [{"signaling_system": "BAL", "settings": {"Nf": "true", **settings}}]
    return thing(name, track, position, direction=direction, sight_distance=400, logical_signals=logical)


def switch(name, kind, **ports):
    ends = {
        port: {"track": end[0], "endpoint": "END" if end[1] == "1" else "BEGIN"}
        for port, end in ports.items()
    }
    return {"id": name, "switch_type": kind, "ports": ends, "group_change_delay": 6}


def route(name, start, direction, end, **groups):
    entry, exit_ = (
        {"type": "Detector" if key[0] == "d" else "BufferStop", "id": key} for key in (start, end)
    )
    return {
        "id": name,
        "entry_point": entry,
        "entry_point_direction": direction,
        "exit_point": exit_,
        "switches_directions": groups,
    }


def limit(speed, begin, end, **more):
    ranges = [{"track": "w", "begin": begin, "end": end, "applicable_directions": "BOTH"}]
    return {"speed_limit": speed, "track_ranges": ranges, **more}


def fork():
    """The line `w` forks into `m` and `s`."""
    return {
        "version": "3.4.12",
        "track_sections": [
            {"id": "w", "length": 2000, "slopes": [{"begin": 0, "end": 2000, "gradient": 4}]},
            {"id": "m", "length": 3000, "geo": {"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]}},
            {"id": "s", "length": 500},
        ],
        "switches": [switch("P", "point_switch", A="w1", B1="m0", B2="s0")],
        "buffer_stops": [thing("bw", "w", 0), thing("bm", "m", 3000), thing("bs", "s", 500)],
        "detectors": [
            thing("dw", "w", 1900),
            thing("dm", "m", 100),
            thing("db", "m", 1500),
            thing("ds", "s", 100),
        ],
        "signals": [
            signal("a", "w", 900, UP, distant="true"),
            signal("A", "w", 1880, UP),
            signal("B", "m", 1480, UP, Nf="false"),
            signal("C", "s", 120, DOWN),
        ],
        "speed_sections": [limit(30, 0, 2000), limit(10, 1000, 2000), limit(5, 0, 2000, on_routes=["in"])],
        "routes": [
            route("in", "bw", UP, "dw"),
            route("main", "dw", UP, "bm", P="A_B1"),
            route("out", "ds", DOWN, "bw", P="A_B2"),
        ],
    }


def read(tmp_path, data):
    (tmp_path / "infra.json").write_text(json.dumps(data, indent=1))
    return read_station(tmp_path / "infra.json")


def test_the_layout_and_the_routes(tmp_path):
    station = read(tmp_path, fork())
    layout, (first, main, out) = station.layout, station.routes.values()
    assert (first.entry, first.exit, main.via, main.exit, out.exit) == (
        "from bw",
        "A",
        ("B",),
        End.BUFFER,
        End.BOUNDARY,
    )
    assert (main.points, out.points, main.conflicts) == ({"P": Lie.NORMAL}, {"P": Lie.REVERSE}, ("out",))
    assert (layout.signals["A"].distant_m, layout.signals["A"].sighting_m, station.timing.point_throw_s) == (
        980,
        400,
        6,
    )
    line = {(e.length_m, e.speed_kmh, abs(e.gradient_permille)) for e in layout.sections[layout.berth("A")]}
    assert line == {(1000, 108, 4), (900, 36, 4)}
    assert [finding.code for finding in station.findings] == ["signal-added"]
    assert leverframe.prove(station).exit_status == 0


@pytest.mark.parametrize(("number", "groups"), [(1, {}), (1, {"P": "A_B2"}), (2, {})])
def test_a_missing_or_wrong_direction_is_not_repaired(tmp_path, number, groups):
    data = fork()
    data["routes"][number]["switches_directions"] = groups
    assert leverframe.prove(read(tmp_path, data)).verdict == "violated"


def test_a_route_from_a_detector_with_no_signal_is_named(tmp_path):
    data = fork()
    data["routes"].append(route("back", "dm", DOWN, "bw", P="A_B1"))
    finding = read(tmp_path, data).findings[-1]
    assert (finding.code, "`back`" in finding.message, "`dm`" in finding.message) == (
        "route-left-out",
        True,
        True,
    )


@pytest.mark.parametrize(("system", "speed_kmh"), [("BAL", 160), ("TVM430", None)])
def test_a_speed_beyond_what_lineside_signals_allow_is_named(tmp_path, system, speed_kmh):
    data = {**fork(), "speed_sections": [limit(80, 0, 2000)]}
    data["signals"][1]["logical_signals"][0]["signaling_system"] = system
    station = read(tmp_path, data)
    assert station.layout.sections[station.layout.berth("A")][0].speed_kmh == speed_kmh
    assert "unread-speed" in [finding.code for finding in station.findings]


THREE_WAY = {
    "id": "three",
    "ports": ["A1", "B1", "B2", "A2"],
    "groups": {p: [{"src": "A1", "dst": p}] for p in ("B1", "A2", "B2")},
}


@pytest.mark.parametrize(
    ("kind", "group", "kinds", "lies"),
    [
        ("crossing", "STATIC", [Kind.DIAMOND], []),
        ("single_slip_switch", "STATIC", [Kind.SINGLE_SLIP], [Lie.NORMAL]),
        ("single_slip_switch", "A1_B2", [Kind.SINGLE_SLIP], [Lie.REVERSE]),
        ("double_slip_switch", "A1_B1", [Kind.DOUBLE_SLIP], [Lie.NORMAL]),
        ("double_slip_switch", "A1_B2", [Kind.DOUBLE_SLIP], [Lie.REVERSE]),
        ("three", "B2", [Kind.POINT] * 2, [Lie.NORMAL, Lie.REVERSE]),
    ],
)
def test_each_type_of_switch(tmp_path, kind, group, kinds, lies):
    data = fork()
    data["track_sections"].append({"id": "x", "length": 100})
    data["buffer_stops"].append(thing("bx", "x", 0))
    data["switches"] = [switch("P", kind, A1="w1", A2="x1", B1="m0", B2="s0")]
    data["routes"] = [route("r", "dw", UP, "bs" if group.endswith("B2") else "bm", P=group)]
    station = read(tmp_path, {**data, "extended_switch_types": [THREE_WAY]})
    assert [e.kind for e in station.layout.elements.values() if e.kind is not Kind.TRACK] == kinds
    assert list(station.routes["r"].points.values()) == lies
    assert leverframe.check(station).exit_status == 0


@pytest.mark.parametrize(
    ("old", "new"), [('"A_B1"', '"A_B3"'), ('"point_switch"', '"odd"'), ("1880", "2880"), ('"db"', '"dm"')]
)
def test_a_mistake_is_refused_at_its_line(tmp_path, old, new):
    text = json.dumps(fork(), indent=1).replace(old, new)
    (tmp_path / "infra.json").write_text(text)
    with pytest.raises(InputError) as caught:
        read_station(tmp_path / "infra.json")
    assert new in text.splitlines()[caught.value.findings[0].place.line - 1]


@pytest.mark.parametrize(
    ("name", "counts"), [("tiny_infra", (1, 8)), ("small_infra", (15, 70)), ("overlapping_routes", (2, 12))]
)
def test_the_samples(name, counts):
    station = read_station(sample(f"real/railjson/{name}.json"))
    assert (station.counts["points"], station.counts["routes"]) == counts
    assert {finding.code for finding in station.findings} <= {"signal-added", "unread-speed"}


def test_a_slip_that_is_set_for_its_other_straight_way_is_an_error(tmp_path):
    data = fork()
    data["track_sections"].append({"id": "x", "length": 100})
    data["switches"] = [switch("P", "double_slip_switch", A1="w1", A2="x1", B1="m0", B2="s0")]
    data["routes"] = [route("r", "dw", UP, "bm", P="A2_B2")]
    assert [(f.code, f.severity) for f in read(tmp_path, data).findings] == [("point-wrong", "error")]
    write_station(read(tmp_path, data), tmp_path / "imported.yaml")
    assert leverframe.check(tmp_path / "imported.yaml").exit_status == 1


def test_a_grid_that_cannot_be_degrees_is_kept_and_level_crossings_are_named(tmp_path):
    data = {**fork(), "level_crossings": [{"id": "LC", "parts": [{"track": "m", "position": 700}]}]}
    data["track_sections"][1]["geo"]["coordinates"] = [[0, 250], [3000, 250]]
    station = read(tmp_path, data)
    assert {y for e in station.layout.elements.values() for _, y in e.drawn.values()} == {250}
    assert (station.findings[-1].severity, "`level_crossings`" in station.findings[-1].message) == (
        "warning",
        True,
    )


def test_a_ring_with_no_signals_and_no_extent_is_read_and_drawn(tmp_path):
    nowhere = {"type": "LineString", "coordinates": [[0, 0], [0, 0]]}
    data = {
        "track_sections": [{"id": name, "length": 200, "geo": nowhere} for name in "abcd"],
        "switches": [
            switch("L", "link", A="d1", B="a0"),
            switch("P", "point_switch", A="a1", B1="b0", B2="c0"),
            switch("Q", "point_switch", A="d0", B1="b1", B2="c1"),
        ],
    }
    station = read(tmp_path, data)
    assert "proof-empty" in {finding.code for finding in leverframe.prove(station).findings}
    assert 'data-element="Q"' in draw(station.layout)
