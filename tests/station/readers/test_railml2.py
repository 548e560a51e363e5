import re

import pytest

import leverframe
from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.design.table import Overlap
from leverframe.station.readers import read_station
from support import sample


def track(name, length, begin="<openEnd/>", end="<openEnd/>", junctions="", things=""):
    return f"""<track id="{name}"><trackTopology>
<trackBegin pos="0">{begin}</trackBegin><trackEnd pos="{length}">{end}</trackEnd>
<connections>{junctions}</connections></trackTopology><ocsElements>{things}</ocsElements></track>
"""


def link(name, other, orientation=""):
    return f'<connection id="{name}" ref="{other}" orientation="{orientation}"/>'


def signal(name, pos, direction="up", kind="main"):
    return f'<signal id="{name}" pos="{pos}" dir="{direction}" type="{kind}"/>'


def detectors(prefix, *positions):
    return "".join(f'<trainDetector id="{prefix}{pos}" pos="{pos}"/>' for pos in positions)


SIDING = track(
    "main",
    1000,
    junctions=f'<switch id="sw" pos="400">{link("c1", "c2", "outgoing")}</switch>',
    things=signal("A", 299)
    + signal("a", 50, kind="distant")
    + signal("B", 800, kind="combined")
    + detectors("m", 300)
    + '<trackCircuitBorder id="j" pos="500"/><levelCrossing id="lx" pos="600"/>',
) + track(
    "side",
    300,
    link("c2", "c1"),
    "<bufferStop/>",
    things=detectors("s", 100) + signal("C", 130, "down", "shunting") + '<derailer id="d" pos="60"/>',
)


def read(tmp_path, tracks, frame="<infrastructure><tracks>{}</tracks></infrastructure>"):
    (tmp_path / "station.railml").write_text(frame.format(tracks), encoding="utf-8")
    return read_station(tmp_path / "station.railml")


def lies(station, entry):
    return [dict(route.points) for route in station.routes.values() if route.entry == entry]


def test_detectors_cut_the_sections_and_signals_stand_at_the_cuts(tmp_path):
    station = read(tmp_path, SIDING)
    layout = station.layout
    assert (list(layout.signals), len(layout.sections), station.findings) == (["A", "B", "C"], 5, ())
    assert layout.sections[layout.berth("A")][0].length_m == 300
    assert layout.elements["d"].section == layout.elements["sw"].section == "Tsw"
    assert layout.level_crossings["lx"].section == layout.berth("B")
    assert lies(station, "A") == [{"sw": Lie.NORMAL}, {"sw": Lie.REVERSE, "d": Lie.REVERSE}]
    assert [route.exit for route in station.routes.values()][:2] == ["B", End.BUFFER]
    assert "A (1 m) and C (30 m)." in station.derived[1]
    assert station.derived[2].endswith("no detector near: B.")


@pytest.mark.parametrize("year", [2013, 2016, 2018])
def test_marks_spaces_and_namespaces_change_nothing(tmp_path, year):
    frame = (
        f'\ufeff \n<?xml version="1.0"?><r:railml xmlns:r="http://www.railml.org/schemas/{year}">'
        "<r:infrastructure><r:tracks>{}</r:tracks></r:infrastructure></r:railml>"
    )
    assert read(tmp_path, SIDING, frame) == read(tmp_path, SIDING)


def test_names_are_used_only_if_each_signal_has_its_own(tmp_path):
    assert list(read(tmp_path, SIDING.replace("<signal ", '<signal name="Hs." ')).layout.signals) == [
        "A",
        "B",
        "C",
    ]
    named = re.sub(r'<signal id="(.)"', r'\g<0> name="Hs. \1"', SIDING)
    assert list(read(tmp_path, named).layout.signals) == ["Hs. A", "Hs. B", "Hs. C"]


def test_an_incoming_switch_is_trailing(tmp_path):
    assert lies(read(tmp_path, SIDING.replace("outgoing", "incoming")), "A") == [{"sw": Lie.NORMAL}]


def test_a_signal_is_not_moved_past_a_level_crossing_or_another_signal(tmp_path):
    things = signal("A", 100) + signal("B", 120) + signal("C", 400) + '<levelCrossing id="lx" pos="420"/>'
    station = read(tmp_path, track("t", 900, things=things + detectors("d", 150, 450)))
    assert station.derived[1].endswith("B (30 m).")
    assert station.derived[2].endswith("A and C.")


@pytest.mark.parametrize(
    ("kind", "ways"),
    [("simpleCrossing", [{}]), ("doubleSwitchCrossing", [{"x": Lie.NORMAL}, {"x": Lie.REVERSE}])],
)
def test_a_crossing_has_two_connections(tmp_path, kind, ways):
    connections = link("o", "e", "outgoing") + link("i", "w", "incoming")
    crossing = f'<crossing id="x" type="{kind}" pos="200">{connections}</crossing>'
    tracks = track("t", 400, junctions=crossing, things=signal("A", 100))
    station = read(
        tmp_path, tracks + track("west", 90, end=link("w", "i")) + track("east", 90, link("e", "o"))
    )
    assert station.layout.elements["x"].links["b2"].element == "east"
    assert lies(station, "A") == ways


def test_a_crossing_that_both_tracks_hold_is_one_diamond(tmp_path):
    tracks = "".join(
        track(a, 400, junctions=f'<crossing id="x{a}" pos="200">{link(f"c{a}", f"c{b}")}</crossing>')
        for a, b in ("pq", "qp")
    )
    assert [e.kind for e in read(tmp_path, tracks).layout.elements.values()].count(Kind.DIAMOND) == 1


@pytest.mark.parametrize("cuts", ["", detectors("d", 100)])
def test_a_ring_with_one_signal_gets_two_sections(tmp_path, cuts):
    station = read(tmp_path, track("t", 900, link("a", "b"), link("b", "a"), things=signal("A", 100) + cuts))
    behind, beyond = map(station.layout.section_of, station.layout.signals["A"].joint)
    assert behind != beyond


def test_what_is_dangling_or_unsupported_is_named_at_its_line(tmp_path):
    station = read(tmp_path, SIDING.replace('ref="c1"', 'ref="gone"').replace('dir="down"', 'dir="both"'))
    assert [(f.code, f.place.line) for f in station.findings] == [
        ("unsupported", 6),
        ("dangling-reference", 5),
    ]


@pytest.mark.parametrize(
    ("old", "new"), [('pos="400"', ""), ('"outgoing"', '"unknown"'), ('id="B"', 'id="A"')]
)
def test_what_would_change_the_track_if_guessed_is_refused(tmp_path, old, new):
    with pytest.raises(InputError) as caught:
        read(tmp_path, SIDING.replace(old, new))
    assert caught.value.findings[0].place.line == 3


def area(name, *limits):
    return f'<area id="{name}" type="trackSection">{"".join(f"<isLimitedBy ref={each!r}/>" for each in limits)}</area>'


LINE = track(
    "main",
    3000,
    end='<bufferStop id="stop"/>',
    junctions='<switch id="sw" pos="1200"><connection id="c1" ref="c2" orientation="outgoing" course="left"/></switch>',
    things=signal("A", 500) + signal("B", 1000) + detectors("m", 200, 500, 1000, 1100, 1300),
) + track("side", 300, link("c2", "c1"), '<bufferStop id="spur"/>', things=detectors("s", 100))
AREAS = (
    area("P", "m500", "m1000")
    + area("O", "m1000", "m1100")
    + area("W", "m1100", "m1300", "s100")
    + area("S", "s100", "spur")
)
ROUTE = """<route id="r" name="A-B" entryRef="A" exitRef="B" overlapEndRef="m1300" overlapValidityTime="PT90S"
approachPointRef="m200"><overlapSwitchAndPosition switchRef="sw" switchPosition="straight"/><releaseGroup>
<trackSectionRef ref="P"/><trackSectionRef ref="S" flankProtection="true"/></releaseGroup></route>
<route id="q" name="B-spur" entryRef="B" exitRef="spur"><switchAndPosition switchRef="sw" switchPosition="left"/>
<releaseGroup><trackSectionRef ref="S"/><trackSectionRef ref="W"/><trackSectionRef ref="O"/></releaseGroup></route>"""
WITH_ROUTES = (
    f"<infrastructure><tracks>{{}}</tracks><areas>{AREAS}</areas><routes>{ROUTE}</routes></infrastructure>"
)


def test_routes_have_their_own_sections_overlaps_and_approaches(tmp_path):
    station = read(tmp_path, LINE, WITH_ROUTES)
    home, onward = station.routes["A-B"], station.routes["B-spur"]
    assert (home.sections, home.flank.sections, len(home.approach), station.findings) == (
        ("P",),
        ("S",),
        1,
        (),
    )
    assert (home.overlap, home.overlap_release_s) == (Overlap(("O", "W"), {"sw": Lie.NORMAL}), 90)
    assert (onward.sections, onward.points, onward.exit) == (("O", "W", "S"), {"sw": Lie.REVERSE}, End.BUFFER)
    assert leverframe.prove(station).exit_status == 0


@pytest.mark.parametrize(
    ("old", "code"),
    [
        ('<trackSectionRef ref="W"/>', "section-missing"),
        ('<overlapSwitchAndPosition switchRef="sw" switchPosition="straight"/>', "overlap-point-missing"),
    ],
)
def test_what_a_route_omits_stays_omitted(tmp_path, old, code):
    findings = leverframe.check(read(tmp_path, LINE, WITH_ROUTES.replace(old, ""))).findings
    assert [finding.code for finding in findings if finding.severity == "error"] == [code]


def test_speeds_gradients_distant_signals_and_the_drawing(tmp_path):
    changes = (
        '<speedChange id="v" pos="0" dir="up" vMax="80"/><speedChange id="w" pos="100" dir="down" vMax="120"/>'
        '<gradientChange id="g" pos="150" slope="10"/><geoMapping pos="0"><geoCoord coord="0 5"/></geoMapping>'
        '<geoMapping pos="1000"><geoCoord coord="100 5"/></geoMapping>'
    )
    layout = read(tmp_path, SIDING.replace("<ocsElements>", f"<ocsElements>{changes}", 1)).layout
    berth = layout.sections[layout.berth("A")]
    found = {(e.length_m, e.speed_kmh, abs(e.gradient_permille or 0), max(e.drawn.values())) for e in berth}
    assert found == {(100, 120, 0, (10, 5)), (200, 80, 7.5, (30, 5))}
    signals = [(signal.aspects, signal.distant_m, signal.shunt) for signal in layout.signals.values()]
    assert signals == [(2, 249, False), (3, None, False), (3, None, True)]


@pytest.mark.parametrize(("name", "counts"), [("asker", (19, 17, 4)), ("eidsvoll", (11, 14, 0))])
def test_the_samples(name, counts):
    station = read_station(sample(f"real/railml2/{name}.railml"))
    assert (station.counts["points"], station.counts["signals"], len(station.findings)) == counts
    assert {finding.code for finding in station.findings} <= {"end-unstated"}


@pytest.mark.parametrize(("position", "is_wrong"), [("straight", False), ("left", True), ("other:x", True)])
def test_the_position_that_a_route_gives_for_a_slip_is_not_replaced(tmp_path, position, is_wrong):
    links = link("x1", "w", "incoming") + link("x2", "e", "outgoing")
    slip = f'<crossing id="x" pos="400" type="doubleSwitchCrossing">{links}</crossing>'
    tracks = track("t", 900, end='<bufferStop id="end"/>', junctions=slip, things=signal("A", 300))
    tracks += track("west", 300, "<bufferStop/>", link("w", "x1")) + track(
        "east", 300, link("e", "x2"), "<bufferStop/>"
    )
    lie = f'<switchAndPosition switchRef="x" switchPosition="{position}"/>'
    row = f'<route id="r" entryRef="A" exitRef="end">{lie}</route>'
    findings = leverframe.check(read(tmp_path, tracks + row)).findings
    assert any(f.code.startswith("point-") and f.severity == "error" for f in findings) == is_wrong


def test_a_platform_edge_marks_the_track_beside_it(tmp_path):
    edge = '<platformEdges><platformEdge id="p" name="2" pos="520" length="200"/></platformEdges>'
    station = read(tmp_path, SIDING.replace("<ocsElements>", edge + "<ocsElements>", 1))
    marked = [(e.section, e.platform) for e in station.layout.elements.values() if e.platform]
    assert (marked, station.findings) == ([(station.layout.berth("B"), "2")], ())
