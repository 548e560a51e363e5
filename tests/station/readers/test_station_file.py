import json
import re

import pytest
import yaml

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Foul, Joint, Kind, Lie, Port
from leverframe.station.design.station import Timing
from leverframe.station.design.table import Flank, Overlap, RouteClass
from leverframe.station.readers import file_kind, read_station
from support import ROOT, sample

LOOP = """\
tracks:
  W:    {ends: [boundary, P1]}
  Main: {ends: [P1, P2], length: 400}
  Loop: {ends: [P1, P2]}
  E:    {ends: [P2, Buffer]}
points:
  P1: {section: T1, toe: W, normal: Main, reverse: Loop}
  P2: {section: T2, toe: E, normal: Main, reverse: Loop}
signals:
  A: {from: W, to: P1}
  C: {from: Main, to: P2}
"""
ROUTE = "routes:\n  A-C:\n    entry: A\n    exit: C\n    sections: [T1, Main]\n    points: {P1: N}\n"
BALLOON = (
    "tracks: {W: {ends: [boundary, P]}, L: {ends: [P, P]}}\npoints: {P: {toe: W, normal: L, reverse: L}}\n"
)
RING = "tracks: {A: {ends: [B, B]}, B: {ends: [A, A]}}\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "loop.yaml").write_text(text, encoding="utf-8")
        return read_station(tmp_path / "loop.yaml", **options)

    return read


def errors(read, text):
    with pytest.raises(InputError) as caught:
        read(text)
    return caught.value.findings


def test_a_plain_station(read):
    station = read(LOOP + ROUTE)
    route = station.routes["A-C"]
    assert (station.name, station.derived, station.findings) == ("loop", (), ())
    assert station.layout.elements["E"].links == {"1": Port("P2", "toe"), "2": End.BUFFER}
    assert station.layout.signals["C"].joint == Joint(Port("Main", "2"), Port("P2", "normal"))
    assert (route.sections, route.points, route.approach) == (("T1", "Main"), {"P1": Lie.NORMAL}, ("W",))
    assert (route.place.line, route.place_of("points").line, route.place_of("via").line) == (13, 17, 13)


def test_json_is_the_same_station(read):
    assert read(json.dumps(yaml.safe_load(LOOP + ROUTE), indent="\t")) == read(LOOP + ROUTE)


def test_only_an_explicit_empty_approach_stays_empty(read):
    assert read(LOOP + ROUTE + "    approach: []\n").routes["A-C"].approach == ()
    assert read(LOOP + ROUTE + "    approach:\n").routes["A-C"].approach == ("W",)


def test_a_wrong_row_is_kept_as_it_is(read):
    route = read(LOOP + ROUTE.replace("[T1, Main]", "[Loop, E, Loop]") + "    conflicts: [A-C]\n").routes[
        "A-C"
    ]
    assert (route.sections, route.conflicts) == (("Loop", "E", "Loop"), ("A-C",))


def test_routes_are_derived_only_if_there_is_no_table_or_it_is_ignored(read):
    derived = read(LOOP)
    assert {(route.entry, route.exit) for route in derived.routes.values()} >= {("A", "C"), ("C", End.BUFFER)}
    assert "derived" in derived.derived[0]
    assert read(LOOP + "routes: missing.csv", ignore_table=True).routes == derived.routes
    assert read(LOOP + "routes: {}").routes == {}


def test_signalling_practice(read):
    station = read("""
        kind: Station
        timing: {release_delay: 2, detection_loss: 1.5}
        aspects: 4
        overlap: 180
        flank: REQUIRED
        traffic: {anything: [goes]}
        tracks:
          W: {ends: [boundary, X], speed: 80, gradient: -5, curve: 300, at: [0, 1], foul: [X]}
        slips:
          X: {a: [W, D], b: [buffer, P], type: single, paired: D, foul: {reverse: [W]}}
        derailers:
          D: {ends: [X, boundary], paired: [P]}
        points:
          P: {toe: X, normal: buffer, reverse: boundary}
        level_crossings: {LX: {section: W}}
        signals:
          A: {from: boundary, to: W, aspects: 2, automatic: true, overlap: 50}
          B: {from: P, to: buffer}
        routes:
          R: {entry: A, exit: BUFFER, sections: W, class: Call-On, level_crossings: [LX], via: [B],
              flank: {points: {D: normal}, signals: [B], sections: [D]},
              overlap: {sections: [P], points: {P: R}}}
    """)
    elements, signals, route = station.layout.elements, station.layout.signals, station.routes["R"]
    assert (station.timing, station.flank_required) == (Timing(release_delay_s=2, detection_loss_s=1.5), True)
    assert [elements[name].paired for name in "XDP"] == [("D", "P"), ("P", "X"), ("D", "X")]
    assert (elements["X"].kind, elements["X"].foul) == (Kind.SINGLE_SLIP, (Foul("W", Lie.REVERSE),))
    assert (elements["W"].gradient_permille, elements["W"].position) == (-5, (0, 1))
    assert [(s.aspects, s.automatic, s.overlap_m) for s in signals.values()] == [
        (2, True, 50),
        (4, False, 180),
    ]
    assert (route.exit, route.route_class, route.approach) == (End.BUFFER, RouteClass.CALL_ON, ())
    assert route.flank == Flank({"D": Lie.NORMAL}, ("B",), ("D",))
    assert route.overlap == Overlap(("P",), {"P": Lie.REVERSE})
    assert (route.via, route.level_crossings) == (("B",), ("LX",))


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "words"),
    [
        ("length: 400", "lenght: 400", "unknown-key", 3, "Did you mean `length`?"),
        ("length: 400", "length: -1", "bad-value", 3, "at least 0"),
        ("length: 400", "paired: P1", "unknown-key", 3, "`paired`"),
        ("length: 400", "foul: [T3]", "unknown-name", 3, "no section `T3`"),
        ("length: 400", "foul: {normal: [T1]}", "bad-value", 3, "has no lie"),
        ("[boundary, P1]", "[boundary, T1]", "unknown-name", 2, "name the element in it, `P1`"),
        ("[boundary, P1]", "[P1]", "bad-value", 2, "list of two"),
        ("[boundary, P1]", "null", "bad-value", 2, "list of two"),
        ("[boundary, P1]", "[P1, P1]", "link-not-mutual", 2, "`P1` (line 7)"),
        ("toe: W, ", "", "missing-key", 7, "`toe`"),
        ("toe: W", "toe: {element: W, port: 3}", "unknown-name", 7, "1 and 2"),
        ("section: T1", "section: T1, paired: Main", "unknown-name", 7, "no point `Main`"),
        ("signals:", "diamonds: {E: {a: [W, W], b: [W, W]}}\nsignals:", "duplicate-name", 9, "line 5"),
        ("to: P1", "to: P2", "signal-misplaced", 10, "not joined"),
        ("from: Main, to: P2", "from: W, to: P1", "signal-misplaced", 11, "same joint"),
        ("from: Main, to: P2", "from: buffer, to: E", "signal-misplaced", 11, "from a buffer"),
        ("[boundary, P1]", "[boundary, P1], section: T1", "signal-misplaced", 10, "inside section `T1`"),
        ("  C: {", "  Boundary: {from: Loop, to: P2}\n  C: {", "bad-name", 11, "reserved"),
        ("[T1, Main]", "[P1, Main]", "unknown-name", 16, "lies in section `T1`"),
        ("P1: N", "P1: left", "bad-value", 17, "`normal`"),
        ("{P1: N}", "{P1}", "bad-value", 17, "no lie"),
        ("{P1: N}", "[P1]", "bad-value", 17, "a mapping"),
        ("exit: C", "exit: bufer", "unknown-name", 15, "Did you mean `buffer`?"),
        ("tracks:", "timing: {approach_release: 0}\ntracks:", "bad-value", 1, "above 0"),
        ("tracks:", "format: 2\nnovelty: 1\ntracks:", "later-format", 1, "Upgrade"),
        ("tracks:", "kind: crossing\ntracks:", "wrong-kind", 1, "crossing"),
    ],
)
def test_one_mistake_gives_one_message(read, old, new, code, line, words):
    (finding,) = errors(read, (LOOP + ROUTE).replace(old, new))
    assert (finding.code, finding.place.line) == (code, line)
    assert words in str(finding)


def test_layout_and_table_mistakes_come_in_one_run(read):
    text = (LOOP + ROUTE).replace("400", "long").replace("to: P1", "to: P9") + "    conflicts: [A-D]\n"
    assert [finding.place.line for finding in errors(read, text)] == [3, 10, 18]


@pytest.mark.parametrize("text", ["", "# nothing", "route,entry\nA,B", "- 1", "colour: red"])
def test_other_files_are_not_stations(read, text):
    assert [finding.code for finding in errors(read, text)] == ["unknown-format"]


@pytest.mark.parametrize(
    "text",
    [
        BALLOON + "signals: {S: {from: L, to: {element: P, port: reverse}}}",
        RING + "signals: {S: {from: A, to: B}}",
        RING + "signals: {S: {from: {element: A, port: 1}, to: B}, T: {from: B, to: {element: A, port: 2}}}",
        "points: {P: {toe: boundary, normal: P, reverse: P}}",
        "points:\n  P: {toe: boundary, normal: {element: Q, port: reverse}, reverse: Q}\n"
        "  Q: {toe: boundary, normal: P, reverse: P}",
    ],
)
def test_elements_may_be_joined_twice(read, text):
    layout = read(text).layout
    ports = [Port(name, port) for name, element in layout.elements.items() for port in element.links]
    inner = [joint for joint in map(layout.leaving, ports) if isinstance(joint.beyond, Port)]
    assert len(inner) >= 2
    assert all(layout.leaving(joint.beyond) == joint.reversed != joint for joint in inner)


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        (BALLOON + "signals: {S: {from: L, to: P}}", "{element: P, port: normal}"),
        (BALLOON.replace("[P, P]", "[P, P], gradient: 5"), "{element: P, port: normal}"),
        (RING + "signals: {S: {from: A, to: B}, T: {from: B, to: A}}", "{element: A, port: 2}"),
        (
            RING
            + "signals: {S: {from: {element: A, port: 2}, to: B}, T: {from: {element: B, port: 2}, to: A}}",
            "{element: B, port: 1}",
        ),
        (
            "points: {P: {toe: boundary, normal: Q, reverse: Q}, Q: {toe: boundary, normal: P, reverse: P}}",
            "{element: Q, port: normal}",
        ),
    ],
)
def test_a_choice_of_ports_that_matters_is_left_to_the_author(read, text, fix):
    assert fix in errors(read, text)[0].fix


@pytest.mark.parametrize(
    ("text", "kind"), [(LOOP, "station"), ("kind: Crossing", "crossing"), ("<a/>", "station")]
)
def test_the_kind_of_a_file(tmp_path, text, kind):
    (tmp_path / "file").write_text(text)
    assert file_kind(tmp_path / "file") == kind


def test_a_sample_has_the_counts_in_its_heading():
    station = read_station(sample("stations/metro.yaml"))
    assert station.counts == {"sections": 236, "points": 30, "signals": 112, "routes": 142}


def test_the_examples_in_the_manual(read, tmp_path):
    page = (ROOT / "docs" / "station-file.md").read_text(encoding="utf-8")
    loop, balloon, *_ = re.findall(r"(?s)```yaml\n(.*?)```", page)
    (tmp_path / "table.csv").write_text(re.search(r"(?s)```csv\n(.*?)```", page)[1])
    assert read(loop.partition("routes:")[0] + "routes: table.csv") == read(loop)
    assert read(balloon).layout.signals["Out"].joint.beyond == Port("P", "reverse")
