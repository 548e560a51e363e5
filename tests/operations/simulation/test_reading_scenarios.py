import datetime

import openpyxl
import pytest

from leverframe.common.findings import InputError
from leverframe.operations.simulation.scenario_file import read_scenario
from operations.simulation.runs import example, run, written

CLEAN = "train,at,arrive,depart\n101,T19,,23:58\n101,T6,23:59:30,00:01\n101,T22,,\n"


def timetable(path):
    [working] = read_scenario(path, example("airport.yaml").station).workings
    calls = [(call.section, call.arrive_s, call.depart_s) for call in working.calls]
    return working.name, working.origin.name, working.depart_s, calls


EXPECTED = ("101", "T19", 86_280, [("T6", 90, 180), ("T22", None, None)])


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        CLEAN.replace(",", ";").replace("\n", "\r\n").encode("utf-16"),
        b"Winter timetable\n\nDeparture,Arrival,Station,Train No\n11:58 PM,-,T19,101\n"
        b"12:01 AM,11:59:30 pm,T6,\n,,T22,\n",
        CLEAN.replace("00:01", "24:01:00").encode(),
        CLEAN.replace("101", "").replace("depart\n", "depart,Remarks\n-,-,-,-,winter\n101\n").encode(),
    ],
)
def test_a_timetable_reads_the_same_however_it_is_saved(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    assert timetable(tmp_path / "t.csv") == EXPECTED


def test_a_workbook_may_hold_times_and_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Train", "At", "Arrive", "Depart"])
    book.active.append([101, "T19", None, datetime.time(23, 58)])
    book.active.append([101, "T6", datetime.time(23, 59, 30), datetime.timedelta(hours=24, minutes=1)])
    book.active.append([101, "T22"])
    book.save(tmp_path / "t.xlsx")
    assert timetable(tmp_path / "t.xlsx") == EXPECTED


@pytest.mark.parametrize("second_day", [datetime.datetime(2026, 3, 2), datetime.datetime(1900, 1, 1)])
def test_a_workbooks_dates_count_from_its_first_day(tmp_path, second_day):
    book = openpyxl.Workbook()
    book.active.append(["train", "at", "depart"])
    for name, depart in (("A", datetime.datetime(2026, 3, 1, 6)), ("B", second_day.replace(hour=6))):
        book.active.append([name, "T19", depart])
        book.active.append([name, "T22"])
    book.save(tmp_path / "t.xlsx")
    workings = read_scenario(tmp_path / "t.xlsx", example("airport.yaml").station).workings
    assert [working.depart_s / 3600 for working in workings] == [6, 30]


def test_a_scenario_takes_its_timetable_from_beside_it_and_the_trains_keep_to_it(tmp_path):
    written(tmp_path, "t.csv", CLEAN)
    [train] = run(tmp_path, "airport.yaml", "timetable: t.csv\nclasses: {short: {length: 40}}").trains
    stop = train.timekeeper.visits[1]
    assert (train.stock.length_m, stop.arrival_s, stop.departure_s) == pytest.approx(
        (40, 86_370, 86_460), abs=0.1
    )


def test_a_series_numbers_its_trains_and_shifts_their_times(tmp_path):
    text = "trains: {010: {from: T19, depart: 6:00, to: {at: T6, arrive: 6:02}, every: 600, until: 6:25}}"
    workings = read_scenario(written(tmp_path, "s.yaml", text), example("airport.yaml").station).workings
    assert [(each.name, each.depart_s, each.calls[0].arrive_s) for each in workings] == [
        ("010-1", 21_600, 120),
        ("010-2", 22_200, 120),
        ("010-3", 22_800, 120),
    ]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("name: x", "wrong-kind", "not a scenario"),
        ("format: 2\ntrains: {}", "later-format", "format 2"),
        ("trains: {A: {from: T199}}", "unknown-name", "Did you mean `T19`?"),
        ("trains: {A: {from: T19, class: fast}}", "unknown-name", "no class `fast`"),
        ("trains: {A: {from: T19, stops: [T6]}}", "unknown-key", "`stops`"),
        ("trains: {A: {from: T19, depart: 6:61}}", "bad-value", "is no time"),
        ("trains: {A: {from: T19, every: 60}}", "bad-value", "either `count` or `until`"),
        ("trains: {A: {from: T19, every: 1, until: '99:00'}}", "too-large", "20,000 trains"),
        ("trains: {A: {from: T19, every: 9, count: 2}, A-2: {from: T20}}", "duplicate-name", "`A-2`"),
        ("trains: {A: {from: T19, depart: 6:00, to: {at: T6, arrive: 5:00}}}", "bad-value", "go back"),
        ("trains: {A: {from: T19, calls: [{at: T6, reverse: yes}]}}", "bad-value", "Say with `to`"),
        (
            "trains: {A: {from: T19, calls: [{at: T2, reverse: yes}], to: T19}}",
            "no-way",
            "from `T2` to `T19`",
        ),
        ("trains: {A: {from: T2, to: T6}}", "no-start", "no signal leads out"),
        ("classes: {c: {length: 500}}\ntrains: {A: {from: E6}}", "no-start", "the section there is 220 m"),
        ("events: [{at: 1, obstruct: T1, cancel: E1-E6}]", "bad-value", "one thing"),
        ("events: [{at: 1, obstrukt: T1}]", "unknown-key", "Did you mean `obstruct`?"),
        ("events: [{at: 1, move: P1}]", "missing-key", "`to`"),
        ("events: [{at: 1, break_down: X}]", "unknown-name", "no train `X`"),
        ("end: 5\nevents: [{at: 9, obstruct: T1}]", "bad-value", "before anything happens"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_place_and_cause(tmp_path, text, code, words):
    with pytest.raises(InputError) as caught:
        run(tmp_path, "airport.yaml", text)
    finding = caught.value.findings[0]
    assert (finding.code, finding.place.file) == (code, str(tmp_path / "scenario.yaml"))
    assert words in str(finding) and finding.place.line


@pytest.mark.parametrize(
    ("old", "new", "cell", "words"),
    [
        ("23:58", "0.25", "D2", "no time of day"),
        ("23:58", "", "D2", "has no departure"),
        ("T6", "T66", "B3", "no section `T66`"),
        ("101,T22", "102,T22", "D4", "has no departure"),
        ("23:59:30", "23:50", "B3", "go back"),
    ],
)
def test_a_bad_timetable_is_refused_with_its_cell(tmp_path, old, new, cell, words):
    with pytest.raises(InputError) as caught:
        timetable(written(tmp_path, "t.csv", CLEAN.replace(old, new)))
    assert caught.value.findings[0].place.cell == cell and words in str(caught.value.findings[0])


@pytest.mark.parametrize("time", ["0730", "07.35", "7.30", "17.00"])
def test_a_time_of_day_without_its_colon_is_not_taken_for_seconds(tmp_path, time):
    with pytest.raises(InputError, match="could be a time of day"):
        run(tmp_path, "passing-loop.yaml", f"trains: {{a: {{from: West, depart: {time}}}}}")


def test_a_request_for_a_boundary_takes_any_letter_case(tmp_path):
    outcome = run(tmp_path, "passing-loop.yaml", "events: [{at: 7.5, request: {from: C, to: Boundary}}]")
    assert outcome.to_json()["refusals"] == []
