import re

import pytest

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.design.table import Flank, Overlap, RouteClass
from leverframe.station.readers import read_station
from support import sample


def relation(a, b, navigability="Both"):
    """`w1` is the end of element `w` at position 1."""
    return (
        f'<netRelation id="{a}{b}" positionOnA="{a[1]}" positionOnB="{b[1]}" navigability="{navigability}">'
        f'<elementA ref="{a[0]}"/><elementB ref="{b[0]}"/></netRelation>'
    )


def at(tag, name, element, where, direction="normal", inner=""):
    spot = f'<spotLocation netElementRef="{element}" {where} applicationDirection="{direction}"/>'
    return f'<{tag} id="{name}">{spot}{inner}</{tag}>'


def refs(tag, *names):
    return "".join(f'<{tag} ref="{name}"/>' for name in names)


def tvd(name, *detectors, buffer=()):
    limits = refs("hasDemarcatingTraindetector", *detectors) + refs("hasDemarcatingBufferstop", *buffer)
    return f'<tvdSection id="{name}">{limits}</tvdSection>'


def route(name, entry, exit_, inner, beyond=""):
    ends = f"<routeEntry>{refs('refersTo', entry)}</routeEntry><routeExit>{refs('refersTo', exit_)}{beyond}</routeExit>"
    return f'<route id="{name}">{ends}{inner}</route>'


def facing(side):
    return f'<facingSwitchInPosition inPosition="{side}"><refersToSwitch ref="iP"/></facingSwitchInPosition>'


BRANCHES = '<leftBranch netRelationRef="w1s0"/><rightBranch netRelationRef="w1m0"/>'
# West line `w`, point P, main line `m` with a level crossing, and siding `s` with a derailer.
FORK = f"""<railML xmlns="https://www.railml.org/schemas/3.2"><infrastructure><topology>
<netElement id="w" length="500"/><netElement id="s" length="200"/><netElement id="all"/>
<netElement id="m"><intrinsicCoordinate intrinsicCoord="0"><linearCoordinate measure="500"/></intrinsicCoordinate>
  <intrinsicCoordinate intrinsicCoord="1"><linearCoordinate measure="1500"/></intrinsicCoordinate></netElement>
{relation("w1", "m0")}{relation("w1", "s0")}{relation("m0", "s0", "None")}
<level descriptionLevel="Micro">{refs("networkResource", "w", "m", "s")}</level></topology>
<switchIS id="P" continueCourse="right">{BRANCHES}</switchIS>
{at("signalIS", "A", "w", 'pos="380"')}{at("signalIS", "B", "m", 'intrinsicCoord="0.5"')}
{at("signalIS", "C", "s", 'pos="100"', "reverse")}{
    at("signalIS", "board", "w", 'pos="9"', inner="<isSpeedSignal/>")
}
{at("trainDetectionElement", "d1", "w", 'pos="400"')}{at("trainDetectionElement", "d2", "m", 'pos="100"')}
{at("trainDetectionElement", "d3", "m", 'pos="500"')}{at("trainDetectionElement", "d4", "s", 'pos="100"')}
<trainDetectionElement id="d5"><spotLocation netElementRef="m"><linearCoordinate measure="1200"/></spotLocation>
</trainDetectionElement>{at("trainDetectionElement", "treadle", "m", 'pos="200"')}
{at("bufferStop", "stop", "s", 'pos="190"')}{at("derailerIS", "D", "s", 'pos="50"')}
{at("levelCrossingIS", "LX", "m", 'pos="300"')}{at("border", "east", "m", 'intrinsicCoord="1"')}
</infrastructure><interlocking><assetsForInterlocking>
{tvd("W", "d1")}{tvd("TP", "d1", "d2", "d4")}{tvd("M", "d2", "d3")}{tvd("O", "d3", "d5")}{tvd("E", "d5")}
{tvd("S", "d4", buffer=["stop"])}
<switchIL id="iP" maxThrowTime="PT7.5S"><refersTo ref="P"/><relatedMovableElement ref="iD"/></switchIL>
<derailerIL id="iD"><refersTo ref="D"/></derailerIL><hasRouteType id="sh" genericRouteType="shunting"/>
{"".join(f'<signalIL id="i{name}"><refersTo ref="{name}"/></signalIL>' for name in "ABC")}
{
    route(
        "main",
        "iA",
        "iB",
        facing("right") + refs("hasTvdSection", "M", "TP") + refs("additionalRelation", "f"),
        refs("hasOverlap", "ov"),
    )
}
{
    route(
        "in", "iA", "stop", facing("left") + refs("hasTvdSection", "TP", "S") + refs("handlesRouteType", "sh")
    )
}
{route("out", "iB", "east", refs("hasTvdSection", "O", "E"))}
<overlap id="ov">{refs("hasTvdSection", "E", "O")}<overlapReleaseTimer timerValue="PT1M30S"/></overlap>
<routeRelation id="f">
  <requiredDerailerPosition><related inPosition="derailingPosition"><refersToDerailer ref="iD"/></related>
  </requiredDerailerPosition><requiredSignalAspect><refersToSignal ref="iC"/></requiredSignalAspect>
  <requiredSectionState><related inState="vacant"><refersToSection ref="S"/></related></requiredSectionState>
</routeRelation>
<conflictingRoute><refersToRoute ref="main"/><conflictsWithRoute ref="in"/></conflictingRoute>
</assetsForInterlocking></interlocking></railML>"""


def read(tmp_path, text=FORK, without=()):
    for tag in without:
        text = re.sub(rf"(?s)<{tag} [^>]*/>|<{tag}[ >].*?</{tag}>", "", text)
    (tmp_path / "fork.xml").write_text(text)
    return read_station(tmp_path / "fork.xml")


def test_the_layout_has_the_sections_that_the_file_names(tmp_path):
    station = read(tmp_path)
    layout = station.layout
    lengths = {name: sum(e.length_m or 0 for e in elements) for name, elements in layout.sections.items()}
    assert lengths == {"W": 400, "TP": 300, "M": 400, "O": 200, "E": 300, "S": 90}
    assert (list(layout.signals), layout.elements["P"].paired, station.findings) == (
        ["A", "B", "C"],
        ("D",),
        (),
    )
    assert (station.timing.point_throw_s, station.timing.overlap_release_s) == (7.5, 90)


def test_the_routes(tmp_path):
    station = read(tmp_path)
    main, shunt, out = station.routes.values()
    assert (main.sections, main.points, main.level_crossings) == (("TP", "M"), {"P": Lie.NORMAL}, ("LX",))
    assert (main.overlap, main.flank) == (Overlap(("O", "E")), Flank({"D": Lie.NORMAL}, ("C",), ("S",)))
    assert (shunt.exit, shunt.route_class, out.exit) == (End.BUFFER, RouteClass.SHUNT, End.BOUNDARY)
    assert shunt.points == {"P": Lie.REVERSE, "D": Lie.REVERSE}
    assert (main.conflicts, shunt.conflicts) == (("in",), ())
    assert station.derived == (
        "These signals were moved to the nearest train detector: A (20 m).",
        "The level crossings were derived from the path of main.",
        "The lies of trailing points were derived from the path of in.",
    )


def test_an_omission_from_a_route_is_not_repaired(tmp_path):
    text = FORK.replace(facing("right"), "").replace(
        refs("hasTvdSection", "M", "TP"), refs("hasTvdSection", "TP")
    )
    main = read(tmp_path, text).routes["main"]
    assert (main.sections, main.points) == (("TP",), {})


@pytest.mark.parametrize(
    ("without", "words"),
    [
        (["conflictingRoute"], "no conflicts"),
        (["tvdSection", "hasTvdSection"], "from the positions of the train detectors"),
        (["tvdSection", "hasTvdSection", "trainDetectionElement"], "no train detection"),
        (["interlocking"], "control table was derived"),
    ],
)
def test_what_the_file_lacks_is_derived_aloud(tmp_path, without, words):
    station = read(tmp_path, without=without)
    main = next(iter(station.routes.values()))
    assert (main.exit, main.points["P"], bool(main.conflicts)) == ("B", Lie.NORMAL, True)
    assert main.sections[-1] == station.layout.berth("B")
    assert words in " ".join(station.derived)


def test_an_unusable_section_is_named_and_replaced(tmp_path):
    station = read(tmp_path, FORK.replace(tvd("M", "d2", "d3"), tvd("M", "d2", "gone")))
    assert [(f.code, f.place.line) for f in station.findings] == [
        ("dangling-reference", 17),
        ("unusable-section", 17),
    ]
    assert len(station.routes["main"].sections) == 3
    assert "Sections that the source does not define were derived from the path of main." in station.derived


def test_a_section_with_a_signal_in_its_middle_is_split(tmp_path):
    station = read(tmp_path, FORK.replace('intrinsicCoord="0.5"', 'intrinsicCoord="0.25"'))
    main = station.routes["main"]
    assert (main.sections, main.flank.sections) == (("TP", station.layout.berth("B")), ("S",))
    assert {"M.1", "M.2"} <= station.layout.sections.keys()


def test_a_route_from_a_missing_signal_is_an_error_in_the_result(tmp_path):
    station = read(
        tmp_path, FORK.replace('<routeEntry><refersTo ref="iB"/>', '<routeEntry><refersTo ref="iX"/>')
    )
    assert [(f.code, f.severity, f.place.line) for f in station.findings] == [("route-left-out", "error", 24)]


def test_each_overlap_of_a_route_is_a_row_with_its_own_time(tmp_path):
    short = (
        f'<overlap id="short">{refs("hasTvdSection", "O")}<overlapReleaseTimer timerValue="PT40S"/></overlap>'
    )
    text = FORK.replace(refs("hasOverlap", "ov"), refs("hasOverlap", "ov", "short"))
    routes = read(tmp_path, text.replace("<conflictingRoute>", f"{short}<conflictingRoute>")).routes
    rows = [
        (r.overlap.sections, r.overlap_release_s, r.conflicts) for r in (routes["main"], routes["main/short"])
    ]
    assert rows == [(("O", "E"), 90, ("in", "main/short")), (("O",), 40, ("in", "main"))]


def test_the_default_course_is_the_normal_lie_and_coupled_ends_may_lie_opposite(tmp_path):
    station = read(
        tmp_path, FORK.replace('continueCourse="right"', 'continueCourse="right" defaultCourse="left"')
    )
    assert (station.routes["main"].points, station.layout.elements["P"].opposed) == (
        {"P": Lie.REVERSE},
        ("D",),
    )


def test_speeds_gradients_and_the_drawing(tmp_path):
    along = (
        '<linearLocation><associatedNetElement netElementRef="w" posBegin="0" posEnd="400"/></linearLocation>'
    )
    line = '<coordinate x="0" y="10"/><coordinate x="50" y="10"/>'
    more = (
        f'<speedSection id="v" maxSpeed="60">{along}</speedSection><gradientCurve gradient="3">{along}</gradientCurve>'
        f'<visualization><linearElementProjection refersToElement="w">{line}</linearElementProjection></visualization>'
    )
    station = read(tmp_path, FORK.replace("</infrastructure>", f"{more}</infrastructure>"))
    (west,) = station.layout.sections["W"]
    rising = "2" if west.gradient_permille == 3 else "1"
    assert (west.speed_kmh, abs(west.gradient_permille), west.drawn[rising], station.findings) == (
        60,
        3,
        (40, -10),
        (),
    )


def junction(ways, asset):
    elements = "".join(f'<netElement id="{name}"/>' for name in "abcd")
    signal = at("signalIS", "A", "a", 'intrinsicCoord="0.5"')
    return f"<railML>{elements}{''.join(relation(way[:2], way[2:]) for way in ways)}{asset}{signal}</railML>"


STRAIGHT = '<straightBranch netRelationRef="a1c0"/><straightBranch netRelationRef="b1d0"/>'
MIDDLE = "".join(f'<spotLocation netElementRef="{name}" intrinsicCoord="0.7"/>' for name in "ab")


@pytest.mark.parametrize(
    ("ways", "asset", "kind", "exits"),
    [
        (
            ["a1c0", "b1d0"],
            f'<crossing id="X">{refs("external", "a1c0", "b1d0")}</crossing>',
            Kind.DIAMOND,
            "c",
        ),
        (["a1c0", "b1d0"], f'<crossing id="X">{MIDDLE}</crossing>', Kind.DIAMOND, "a"),
        (["a1d0", "b1c0", "a1c0", "b1d0"], f'<switchIS id="X">{STRAIGHT}</switchIS>', Kind.DOUBLE_SLIP, "cd"),
        (["a1d0", "a1c0", "b1d0"], f'<switchIS id="X">{STRAIGHT}</switchIS>', Kind.SINGLE_SLIP, "cd"),
        (["a1b0", "a1c0", "a1d0"], at("switchIS", "X", "a", 'intrinsicCoord="1"'), Kind.POINT, "bdc"),
    ],
)
def test_diamonds_slips_and_three_way_switches(tmp_path, ways, asset, kind, exits):
    station = read(tmp_path, junction(ways, asset))
    assert {e.kind for name, e in station.layout.elements.items() if name.startswith("X")} == {kind}
    last = [route.sections[-1] for route in station.routes.values()]
    assert len(last) == len(exits)
    assert kind is Kind.DIAMOND or "".join(last) == exits
    assert {element.length_m for element in station.layout.elements.values()} == {None}


@pytest.mark.parametrize(
    ("ways", "asset"),
    [(["a1b0", "a1c0", "b0c0"], ""), (["a1c0"], f'<crossing id="X">{refs("external", "x")}</crossing>')],
)
def test_a_junction_that_cannot_be_understood_is_refused(tmp_path, ways, asset):
    with pytest.raises(InputError, match="unsupported"):
        read(tmp_path, junction(ways, asset))


def test_the_sample():
    station = read_station(sample("real/railml3/railML_SimpleExample_v11_railML3-1_04.xml"))
    kinds = [element.kind for element in station.layout.points.values()]
    assert (len(station.layout.sections), len(station.routes)) == (13, 3)
    assert (kinds.count(Kind.POINT), kinds.count(Kind.DERAILER)) == (3, 1)
    assert station.routes["rt_sig02_sig04"].sections == ("A68W02T", "A03T", "X01T", "LX2.5T", "X02T")
    assert {finding.code for finding in station.findings if "ov02" in finding.message} == {
        "overlap-mismatch",
        "overlap-empty",
    }


PART = '<leftBranch netRelationRef="a1c0"/><rightBranch netRelationRef="a1d0"/>'


@pytest.mark.parametrize(
    ("branches", "side", "codes"),
    [(PART, "left", []), (PART, "right", ["point-wrong"]), ("", "left", ["unread-condition"])],
)
def test_the_side_that_a_route_gives_for_part_of_a_slip_is_held_against_its_path(
    tmp_path, branches, side, codes
):
    slip = f'<switchIS id="X">{STRAIGHT}</switchIS><switchIS id="iP" type="switchCrossingPart">{branches}</switchIS>'
    rest = at("bufferStop", "end", "c", 'intrinsicCoord="1"') + route("r", "A", "end", facing(side))
    station = read(tmp_path, junction(["a1d0", "b1c0", "a1c0", "b1d0"], slip + rest))
    assert [finding.code for finding in station.findings if finding.severity == "error"] == codes
