"""Small synthetic files, each of which says one thing that a reader could lose or turn round."""

import re
import shutil
from pathlib import Path

import pytest

import leverframe
from leverframe.station.design.layout import Kind, Lie
from leverframe.station.readers import read_station
from leverframe.station.writers import write_station

CASES = Path(__file__).with_name("foreign_cases")


def changed(tmp_path, name, *pairs):
    text = (CASES / name).read_text()
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    (tmp_path / name).write_text(text)
    return read_station(tmp_path / name)


def codes(station):
    return [finding.code for finding in station.findings]


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("route-without-sections.xml", "section-missing"),
        ("railml3-negated.xml", "point-wrong"),
        ("railml3-unenforced.xml", "unread-condition"),
        ("board-as-signal.xml", "unread-signal"),
        ("disabled-signal.xml", "unread-out-of-service"),
        ("railml2-routes-unread.xml", "flank-gap"),
    ],
)
def test_an_unsafe_file_is_violated_and_stays_so_through_import(tmp_path, name, code):
    result = leverframe.prove(CASES / name)
    assert (result.verdict, code in codes(result)) == ("violated", True)
    write_station(station := read_station(CASES / name), tmp_path / "station.yaml")
    assert read_station(tmp_path / "station.yaml") == station


def test_a_route_that_lists_no_sections_gets_none():
    assert read_station(CASES / "route-without-sections.xml").routes["R1"].sections == ()


@pytest.mark.parametrize(
    ("words", "points"),
    [
        ('mustOrShould="must" proving="continuously"', {"w": Lie.NORMAL}),
        ('isNegated="false"', {"w": Lie.NORMAL}),
        ('isNegated="1"', {"w": Lie.REVERSE}),
        ('mustOrShould="should"', {}),
        ('mustOrShould="must" proving="staffAcknowledged"', {}),
        ('mustOrShould="must" proving="oneOff"', {}),
    ],
)
def test_only_what_is_enforced_is_a_lock(tmp_path, words, points):
    assert (
        changed(tmp_path, "railml3-unenforced.xml", 'mustOrShould="none"', words).routes["r1"].points
        == points
    )


def test_an_unenforced_lie_is_not_derived_though_no_route_has_another(tmp_path):
    facing = '<facingSwitchInPosition inPosition="right"><refersToSwitch ref="wIL"/></facingSwitchInPosition>'
    assert changed(tmp_path, "railml3-unenforced.xml", facing, "").routes["r1"].points == {}


@pytest.mark.parametrize("words", ['mustOrShould="perhaps"', 'isNegated="yes"', 'unless="dark"'])
def test_a_word_on_a_condition_that_is_not_understood_is_an_error(tmp_path, words):
    (finding,) = changed(tmp_path, "railml3-unenforced.xml", 'mustOrShould="none"', words).findings
    assert (finding.code, finding.severity, finding.place.line) == ("unread-content", "error", 40)
    assert words.partition("=")[0] in finding.message


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('<signalIS id="D">', '<signalIS id="D" isSwitchable="false">'),
        ("</infrastructure>", '<elementState refersToElement="DIL" value="disabled"/></infrastructure>'),
    ],
)
def test_a_board_or_a_signal_out_of_service_stops_no_train_in_railml_3(tmp_path, old, new):
    unworked = ["<signalsIL>", "<!--", "</signalsIL>", "-->", 'IL"/></routeEntry>', '"/></routeEntry>']
    station = changed(tmp_path, "railml3-negated.xml", old, new, *unworked * ("Switchable" in new))
    assert list(station.layout.signals) == ["A", "C"]
    assert [code.startswith("unread-") for code in codes(station)] == [True]


def test_a_signal_that_is_operational_or_planned_stops_trains(tmp_path):
    for status in ('disabled="false" status="operational"', 'disabled="true" status="planned"'):
        station = changed(tmp_path, "disabled-signal.xml", 'disabled="true" status="disabled"', status)
        assert (list(station.layout.signals), station.findings) == (["A", "B", "C"], ())


def test_signals_under_their_old_tag_are_read():
    assert list(read_station(CASES / "signals-dropped.xml").layout.signals) == ["A", "B", "C"]


def test_a_route_keeps_its_own_release_time():
    routes = read_station(CASES / "approach-delay-lost.xml").routes
    assert [route.approach_release_s for route in routes.values()] == [240, None, None]


def test_a_time_that_cannot_be_read_is_an_error(tmp_path):
    assert codes(changed(tmp_path, "approach-delay-lost.xml", "PT240S", "4 minutes")) == ["unread-content"]


def test_the_normal_position_may_be_the_branch():
    point = read_station(CASES / "normal-position.xml").layout.elements["W1"]
    assert point.links["normal"].element.startswith("t2")


def test_names_come_before_codes_and_codes_before_ids(tmp_path):
    assert list(read_station(CASES / "code-over-name.xml").layout.signals) == ["A", "B", "C"]
    alike = changed(tmp_path, "code-over-name.xml", 'name="B"', 'name="A"')
    assert list(alike.layout.signals) == ["unknown", "ASSET-0002", "ASSET-0003"]


def test_a_route_from_a_signal_that_is_not_placed_is_named_and_the_rest_is_proved(tmp_path):
    shutil.copytree(CASES / "unplaced-signal", tmp_path, dirs_exist_ok=True)
    table = tmp_path / "interlocking_table.yml"
    table.write_text(table.read_text().replace("conflicts: []", "conflicts: [{id: 1}]", 1))
    result = leverframe.prove(tmp_path / "config.bahn")
    (finding,) = (finding for finding in result.findings if finding.severity == "error")
    assert (result.verdict, result.exit_status, finding.code) == ("proved", 1, "route-left-out")
    assert "Route `1`" in finding.message
    assert "`sigC`" in finding.message


def test_a_conflict_with_a_buffer_is_no_crossing():
    station = read_station(CASES / "ts2-stray-conflict.json")
    assert ({e.kind for e in station.layout.elements.values()}, codes(station)) == (
        {Kind.TRACK},
        ["unread-crossing"],
    )
    assert leverframe.prove(station).exit_status == 0


def checked(tmp_path, name, *pairs):
    """A case with each pattern replaced by the text after it."""
    text = (CASES / name).read_text(encoding="utf-8")
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        text, count = re.subn(old, new, text, flags=re.DOTALL)
        assert count, old
    (tmp_path / name).write_text(text, encoding="utf-8")
    return leverframe.check(tmp_path / name)


THREE, TWO = "approach-delay-lost.xml", "railml2-routes-unread.xml"
MENDED = ('switchPosition="straight"', 'switchPosition="left"')
OUT = '<infrastructureState><elementState refersToElement="TM" value="disabled"/></infrastructureState>'
OCCUPIED = (
    '</routes><routeRelation id="x"><requiredSectionState><relatedSectionAndVacancy inState="occupied">'
    '<refersToSection ref="TM"/></relatedSectionAndVacancy></requiredSectionState></routeRelation>'
)
LISTED = '<hasTvdSection ref="TM"/>'
A_MOVES = r'(id="A_l".*?)<isTrainMovementSignal/>'


@pytest.mark.parametrize(
    ("code", "name", "pairs"),
    [
        ("point-missing", THREE, ("<facingSwitchInPosition.*?</facingSwitchInPosition>", "")),
        ("point-missing", TWO, ("<nor:switchAndPosition[^>]*>", "")),
        ("point-wrong", THREE, ("<leftBranch[^>]*>", "", 'inPosition="right"', 'inPosition="left"')),
        ("unread-condition", THREE, ("<(left|right)Branch[^>]*>", "")),
        ("section-missing", THREE, (LISTED, "", '("TM"><hasDemarcatingTraindetector ref=)"d2"', r'\1"d1"')),
        ("unread-out-of-service", THREE, ("</topology>", f"</topology>{OUT}")),
        (
            "unread-condition",
            THREE,
            (LISTED, f'{LISTED}<additionalRelation ref="x"/>', "</routes>", OCCUPIED),
        ),
        ("route-left-out", THREE, ('<signalIS id="A">', '<signalIS id="A"><elementState value="disabled"/>')),
        ("route-left-out", THREE, ('<signalIS id="A"', '<signalIS id="A" isSwitchable="false"')),
        ("route-left-out", THREE, ('<signalIL id="A_il"', '<signalIL id="A_il" function="distant"')),
        (
            "route-left-out",
            THREE,
            (A_MOVES, r"\1<isSpeedSignal/>", '<signalIL id="A_il">.*?</signalIL>', "", "A_il", "A"),
        ),
        ("route-left-out", TWO, (*MENDED, 'dir="up"', 'dir="up" switchable="false"')),
        ("unread-content", TWO, (*MENDED, 'name="W1"', 'name="W1" nor:remoteOperated="false"')),
    ],
)
def test_no_row_is_repaired_and_no_board_becomes_a_signal(tmp_path, code, name, pairs):
    assert code in {f.code for f in checked(tmp_path, name, *pairs).findings if f.severity == "error"}


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        (THREE, ("<leftBranch[^>]*>", "")),
        (THREE, ('<route id="R1"', '<route id="R1" name="In" description="To the main line"')),
        (THREE, ('<signalIS id="A"', '<signalIS id="A" isSwitchable="false"', A_MOVES, r"\1<isEtcsSignal/>")),
        (TWO, (*MENDED, "(entryRef|exitRef)", r"nor:\1")),
        (TWO, (*MENDED, "(<nor:routes>.*</nor:routes>)(.*</infrastructure>)", r"\2\1")),
        (TWO, (*MENDED, 'name="A-t2"', 'name="A-t2" approachSpeed="40" conditional="false"')),
    ],
)
def test_other_ways_to_write_the_same_are_read(tmp_path, name, pairs):
    result = checked(tmp_path, name, *pairs)
    assert (result.exit_status, result.counts["routes"]) == (0, 3 if name == THREE else 1)
