"""Whatever is added to a file of any format is named, unless it lies within something that does not matter."""

import copy
import json
import random
from xml.dom import minidom

import pytest
import yaml

from leverframe.common.findings import InputError
from leverframe.station.readers import read_station
from station.readers import (
    test_railjson,
    test_railml2,
    test_railml3,
    test_robustrails,
    test_swtbahn,
    test_ts2,
)
from station.readers.planpro_plans import junction, plan

TRIALS = 120
#: For each format: a file, the parts of it that are its table, and those in which nothing matters.
XML = {
    "robustrails": (test_robustrails.FORK, {"route"}, set()),
    "railml2": (test_railml2.WITH_ROUTES.format(test_railml2.LINE), {"route"}, {"bufferStop", "openEnd"}),
    "railml3": (
        test_railml3.FORK,
        {"route", "routeRelation", "overlap", "conflictingRoute"},
        {"board", "east", "all", "level", "linearCoordinate", "intrinsicCoordinate"},
    ),
    "planpro": (
        plan(junction()),
        {"Fstr_Zug_Rangier", "Fstr_Fahrweg", "Fstr_DWeg", "Fla_Schutz"},
        {
            "LST_Zustand_Start",
            "GEO_Punkt_Allg",
            "Identitaet",
            "Bezeichnung",
            "Signal_Real",
            "Signal_Fiktiv",
            "Zungenpaar",
            "Entgleisungsschuh",
        },
    ),
}
JSON = {
    "ts2": (test_ts2.simulation(), {"routes"}, {"options", "signalLibrary"}),
    "railjson": (test_railjson.fork(), {"routes"}, set()),
    "swtbahn": (yaml.safe_load(test_swtbahn.TABLE), {"interlocking-table"}, set()),
}


def check(path, word, trail, table, harmless):
    try:
        findings = read_station(path).findings
    except InputError as error:
        findings = error.findings
    naming = [finding for finding in findings if word in finding.message]
    if harmless.isdisjoint(trail):
        assert naming, f"{word} in {trail} was passed over"
        assert table.isdisjoint(trail) or all(
            f.severity == "error" or f.code == "dangling-reference" for f in naming
        ), trail


@pytest.mark.parametrize("name", XML)
def test_an_element_attribute_or_text_added_anywhere_is_named(tmp_path, name):
    text, table, harmless = XML[name]
    dice = random.Random(name)
    for _ in range(TRIALS):
        document, word = minidom.parseString(text), f"q{dice.randrange(10**6)}"
        tag = dice.choice(document.getElementsByTagName("*"))
        kind = dice.choice(["attribute", "element", "text"][: 2 if tag.tagName == "Wert" else 3])
        if kind == "attribute":
            tag.setAttribute(word, "1")
        else:
            tag.appendChild(
                document.createElement(word) if kind == "element" else document.createTextNode(word)
            )
        trail = []
        while tag is not document:
            trail, tag = [*trail, tag.tagName, tag.getAttribute("id")], tag.parentNode
        (tmp_path / "file.xml").write_text(document.toxml(), encoding="utf-8")
        check(tmp_path / "file.xml", word, trail, table, harmless)


def mappings(value, trail=()):
    if isinstance(value, dict):
        yield value, trail
    for key, inner in (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    ):
        yield from mappings(inner, (*trail, key))


@pytest.mark.parametrize("name", JSON)
def test_a_key_added_anywhere_is_named(tmp_path, name):
    data, table, harmless = JSON[name]
    (tmp_path / "config.bahn").write_text(test_swtbahn.CONFIG)
    for number in range(len(list(mappings(data)))):
        changed = copy.deepcopy(data)
        mapping, trail = list(mappings(changed))[number]
        mapping["q123"] = 1
        (tmp_path / "file.json").write_text(json.dumps(changed))
        check(tmp_path / "file.json", "q123", trail, table, harmless)


def findings_with(tmp_path, old, new):
    (tmp_path / "file.xml").write_text(test_railml3.FORK.replace(old, new))
    return read_station(tmp_path / "file.xml").findings


def test_left_overs_of_one_kind_are_one_warning_with_a_count_and_the_first_place(tmp_path):
    (finding,) = findings_with(tmp_path, "<tvdSection ", '<tvdSection colour="red" ')
    assert (finding.code, finding.severity, finding.place.line) == ("unread-content", "warning", 17)
    assert "`colour` = `red` in `tvdSection` (6 times)" in finding.message


@pytest.mark.parametrize(
    ("old", "new", "severity"),
    [
        ('<signalIS id="A"', '<signalIS id="A" outOfService="true"', "error"),
        ('<signalIS id="A"', '<signalIS id="A" outOfService="false"', "warning"),
        ('<signalIS id="A"', '<signalIS id="A" isActive="false"', "error"),
        ("</interlocking>", '<extra><shuntRoute entry="iA"/></extra></interlocking>', "error"),
        ("</interlocking>", '<extra><lamp watts="10"/></extra></interlocking>', "warning"),
    ],
)
def test_what_may_add_a_route_or_undo_something_is_an_error(tmp_path, old, new, severity):
    assert [finding.severity for finding in findings_with(tmp_path, old, new)] == [severity]


def test_a_table_that_is_to_be_ignored_is_not_named(tmp_path):
    (tmp_path / "file.xml").write_text(test_railml3.FORK.replace("<route ", '<route odd="1" '))
    assert read_station(tmp_path / "file.xml", ignore_table=True).findings == ()
