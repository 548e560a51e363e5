import zipfile
from dataclasses import replace

import pytest

import leverframe
from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.design.table import Flank, Overlap, RouteClass
from leverframe.station.readers import archive, file_kind, read_station
from leverframe.station.writers import write_station
from station.readers.planpro_plans import (
    at,
    blades,
    edge,
    element,
    fictitious,
    flank,
    junction,
    over,
    plan,
    route,
    section,
    signal,
    way,
)
from support import sample


def read(tmp_path, more=(), without=(), before=None):
    objects = {key: each for key, each in {**junction(), **dict(more)}.items() if key not in without}
    (tmp_path / "plan.ppxml").write_text(plan(objects, before), encoding="utf-8")
    return read_station(tmp_path / "plan.ppxml")


def errors(station):
    return [(f.code, *f.routes) for f in leverframe.check(station).findings if f.severity == "error"]


def test_the_layout(tmp_path):
    station = read(tmp_path, before=signal("Old", "Hauptsignal", "west", 5, "in"))
    layout = station.layout
    assert {name: point.kind for name, point in layout.points.items()} == {
        "W1": Kind.POINT,
        "W2": Kind.DERAILER,
    }
    assert {name: (s.aspects, s.shunt, s.distant_m) for name, s in layout.signals.items()} == {
        "A": (3, False, 1000),
        "N": (2, False, None),
        "P": (2, False, None),
        "L": (2, True, None),
        "F": (2, False, None),
    }
    assert layout.elements["W1"].drawn["toe"] == (2000, 0)
    lengths = {name: round(sum(e.length_m or 0 for e in parts)) for name, parts in layout.sections.items()}
    assert lengths == {"B1": 1800, "W1G": 360, "G1": 599, "G2": 201, "G5": 240, "W1-end.4": 2100}
    assert [(f.code, "`W1-end.4`" in f.message) for f in station.findings] == [("no-detection", True)]


def test_the_routes_are_proved_and_import_loses_nothing(tmp_path):
    station = read(tmp_path)
    main, out, shunt = station.routes.values()
    assert (main.sections, main.points, main.level_crossings) == (
        ("W1G", "G1"),
        {"W1": Lie.NORMAL},
        ("BÜ 1",),
    )
    assert (main.overlap, main.overlap_release_s, main.flank) == (
        Overlap(("G2",)),
        58,
        Flank({"W2": Lie.NORMAL}),
    )
    assert (out.exit, out.sections, shunt.exit, shunt.route_class) == (
        End.BOUNDARY,
        ("G2", "W1-end.4"),
        End.BUFFER,
        RouteClass.SHUNT,
    )
    assert (shunt.points, shunt.conflicts) == ({"W1": Lie.REVERSE, "W2": Lie.REVERSE}, ("A.N",))
    assert leverframe.prove(station).exit_status == 0
    write_station(station, tmp_path / "station.yaml")
    assert read_station(tmp_path / "station.yaml") == station


@pytest.mark.parametrize(
    ("more", "without", "expected"),
    [
        ({}, ["flank"], ("flank-gap", "A.N")),
        ({}, ["fma-G1"], ("section-missing", "A.N")),
        ({}, ["cover"], ("crossing-missing", "A.N")),
        ({"way-A.N": way("A", "N", ("west", 1800, 2000), ("main", 100, 700))}, [], ("point-missing", "A.N")),
        ({"way-A.N": way("A", "N", ("west", 1800, 2000), ("main", 0, 100))}, [], ("section-missing", "A.N")),
        (route("East.F", "ZR", "East", "F", ("main", 850, 900)), [], ("route-left-out",)),
        (element("W1", "mechanisch_ortsgestellt"), ["A-End"], ("unread-lock",)),
        (element("W1", "stillgelegt_rechts"), [], ("route-left-out",)),
    ],
)
def test_a_fault_in_the_plan_is_not_repaired(tmp_path, more, without, expected):
    assert errors(read(tmp_path, more, without))[:1] == [expected]


def test_flank_protection_is_handed_on_or_waived(tmp_path):
    handed_on = {
        "flank": flank("W1", "rechts", Fla_Schutz_Weitergabe={"ID_Fla_Weitergabe_L": "far"}),
        "far": flank("W2", "Spitze", Fla_Schutz_Signal={"ID_Fla_Signal": "L"}),
        "clear": (
            "Fla_Freimelde_Zuordnung",
            {"ID_Fla_Schutz": "far", "ID_FMA_Anlage": "fma-G5", "Fla_Raum_Freimeldung": "true"},
        ),
    }
    assert read(tmp_path, handed_on).routes["A.N"].flank == Flank({}, ("L",), ("G5",))
    waived = read(tmp_path, {"flank": flank("W1", "rechts", Fla_Verzicht="true")})
    assert (waived.layout.elements["W1"].flank_waived, errors(waived)) == ((Lie.NORMAL,), [])


def test_a_hand_point_with_a_lock_is_plain_track(tmp_path):
    lock = {"lock": ("Schloss", {"Schloss_W": {"ID_W_Kr_Element": "W1", "W_Lage": "rechts"}})}
    station = read(tmp_path, element("W1", "mechanisch_ortsgestellt") | lock, ["A-End"])
    assert ("W1" in station.layout.elements, errors(station)) == (False, [])
    assert "point-fixed" in [finding.code for finding in station.findings]


@pytest.mark.parametrize(
    ("locked", "overlap"), [("true", Overlap(("W1G",), {"W1": Lie.NORMAL})), ("false", Overlap())]
)
def test_an_overlap_holds_only_as_far_as_its_points_are_locked(tmp_path, locked, overlap):
    inward = {
        **route(
            "F.P", "ZR", "F", "P", ("main", 100, 900), Fstr_Zug={"Fstr_Zug_DWeg": {"ID_Fstr_DWeg": "D2"}}
        ),
        "D2": ("Fstr_DWeg", {"ID_Fstr_Fahrweg": "way-D2", "ID_FMA_Anlage_Freimeldung": "W1G"}),
        "way-D2": way("P", "A", ("main", 0, 100), ("west", 1900, 2000)),
        "lock": (
            "Fstr_DWeg_W_Kr",
            {"ID_Fstr_DWeg": "D2", "ID_W_Kr_Gsp_Element": "W1", "Element_Verschluss": locked},
        ),
    }
    station = read(tmp_path, inward)
    row = station.routes["F.P"]
    assert (row.overlap, "W1G" in (*row.overlap.sections, *row.flank.sections)) == (overlap, True)
    assert ("overlap-unlocked" in [finding.code for finding in station.findings]) is (locked == "false")


def test_version_1_10_has_other_names_and_special_exclusions(tmp_path):
    newer = {
        "N.East": (
            "Fstr_Zug_Rangier",
            {
                "ID_Fstr_Fahrweg": "way-N.East",
                "Fstr_Zug": {"Fstr_Zug_Art": "ZR"},
                "ID_Fstr_Ausschluss_Besonders": "A-End",
            },
        ),
        "A-End": (
            "Fstr_Zug_Rangier",
            {"ID_Fstr_Fahrweg": "way-A-End", "Fstr_Rangier": {"Fstr_Rangier_Art": "RR"}},
        ),
        "speed": (
            "Geschwindigkeitsprofil",
            {**over(("west", 0, 2000)), "Geschwindigkeitsprofil_Allg": {"Geschwindigkeit": 80}},
        ),
        "high": ("Hoehenpunkt", {**at(("west", 0, "beide")), "Hoehenpunkt_Allg": {"Hoehenpunkt_Hoehe": 110}}),
        "low": (
            "Hoehenpunkt",
            {**at(("west", 2000, "beide")), "Hoehenpunkt_Allg": {"Hoehenpunkt_Hoehe": 100}},
        ),
    }
    station = read(tmp_path, newer)
    assert (station.routes["N.East"].conflicts, station.routes["A-End"].route_class) == (
        ("A-End",),
        RouteClass.SHUNT,
    )
    (line,) = station.layout.sections["B1"]
    assert (line.speed_kmh, line.gradient_permille) == (80, 5 if line.links["2"] is End.BOUNDARY else -5)


def test_a_double_slip_is_two_pairs_of_points(tmp_path):
    objects = {
        **{f"in{k}": edge((f"end{k}", "Ende"), (k, "Spitze"), 500) for k in "abcd"},
        "ac": edge(("a", "Links"), ("c", "Links"), 30),
        "ad": edge(("a", "Rechts"), ("d", "Links"), 30),
        "bc": edge(("b", "Links"), ("c", "Rechts"), 30),
        "bd": edge(("b", "Rechts"), ("d", "Rechts"), 30),
        **element("AB"),
        **element("CD"),
        "ka": blades("AB", ("ac", 0), ("ad", 0)),
        "kb": blades("AB", ("bc", 0), ("bd", 0)),
        "kc": blades("CD", ("ac", 30), ("bc", 30)),
        "kd": blades("CD", ("ad", 30), ("bd", 30)),
        **section(
            "DKW", *((e, 0, 30) for e in ("ac", "ad", "bc", "bd")), *((f"in{k}", 450, 500) for k in "abcd")
        ),
        **fictitious("Line", "Zug_Ziel_Strecke", "ind", 100, "gegen"),
        **route("a.d", "ZR", "Sa", "Line", ("ina", 450, 500), ("ad", 0, 30), ("ind", 100, 500)),
    }
    for k in "abcd":
        objects |= signal(f"S{k}", "Hauptsignal", f"in{k}", 450, "in") | section(f"G{k}", (f"in{k}", 0, 450))
    station = read(tmp_path, objects, junction())
    assert sorted(len(point.paired) for point in station.layout.points.values()) == [1] * 4
    assert sorted(station.routes["a.d"].points.values()) == [Lie.NORMAL, Lie.REVERSE]
    assert leverframe.prove(replace(station, flank_required=False)).exit_status == 0


def zipped(tmp_path, **members):
    with zipfile.ZipFile(tmp_path / "plan.planpro", "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(f"{name}.xml", content)
    return tmp_path / "plan.planpro"


def test_an_archive_reads_as_its_content_does(tmp_path):
    path = zipped(tmp_path, manifest="<a/>", content=plan(junction()), more="<a/>")
    station = read_station(path)
    assert (station, file_kind(path)) == (read(tmp_path), "station")
    assert "`more.xml`" in station.findings[0].message


def test_the_limits_hold_for_what_an_archive_unpacks_to(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="xml-too-large"):
        read_station(zipped(tmp_path, content="<a>" * 200))
    monkeypatch.setattr(archive, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="file-too-large"):
        read_station(zipped(tmp_path, content=" " * 10_001))


def test_a_damaged_archive_is_refused(tmp_path):
    path = zipped(tmp_path, content=plan(junction()))
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="bad-archive"):
        read_station(path)


@pytest.fixture(scope="module")
def p_hausen():
    return read_station(sample("real/planpro/p-hausen-1.9.ppxml"))


def test_p_hausen_has_five_paths_with_gaps(p_hausen, tmp_path):
    assert (len(p_hausen.routes), len(p_hausen.findings) < 24) == (183, True)
    faulty = {route for code, *routes in errors(p_hausen) for route in routes if code.endswith("-missing")}
    assert faulty == {"60L113X-60L105X", "60ZR4-60L124X", "60L123Y-60P3", "60L124Y-60P4", "60LW26Y-60L107Y"}
    write_station(p_hausen, tmp_path / "station.yaml")
    assert read_station(tmp_path / "station.yaml") == p_hausen


def test_a_flank_point_or_a_section_taken_from_p_hausen_is_caught(p_hausen):
    one, other = p_hausen.routes["60A.60ZR1"], p_hausen.routes["60ZU22.60P3"]
    assert one.flank.points == {"60W2": Lie.NORMAL}
    rows = {one.name: replace(one, flank=Flank()), other.name: replace(other, sections=other.sections[:-1])}
    found = errors(replace(p_hausen, routes={**p_hausen.routes, **rows}))
    assert {("flank-gap", one.name), ("section-missing", other.name)} <= set(found)


def test_p_hausen_is_proved_without_those_five(p_hausen):
    faulty = {route for _, *routes in errors(p_hausen) for route in routes}
    rows = {
        name: replace(route, conflicts=tuple(other for other in route.conflicts if other not in faulty))
        for name, route in p_hausen.routes.items()
        if name not in faulty
    }
    assert (len(rows), leverframe.prove(replace(p_hausen, routes=rows)).verdict) == (178, "proved")


def test_a_stretch_beyond_its_target_locks_nothing_there(p_hausen):
    [astray] = [finding for finding in p_hausen.findings if finding.code == "unread-path"]
    assert ("`60L105X-60L124X`" in astray.message, p_hausen.routes["60L105X-60L124X"].flank) == (
        True,
        Flank(),
    )
