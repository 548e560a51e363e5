import tracemalloc

import pytest

from diagnosis.readings import CHAIN, CLEAR, FALSE_FREE, PUBLISHED, TRAIN, dead_from, report, run, write_log
from leverframe.diagnosis.log import Reading
from leverframe.diagnosis.trends import Trends

DEAD_RECEIVER = CLEAR | dead_from("drive_v")


def spans(found):
    """By the reading's number: the first is 0."""
    return [(e["code"], e["start_row"] - 2, e["end_row"] - 2, e["ongoing"]) for e in found["episodes"]]


def test_an_episode_has_its_span_worst_reading_limit_and_part(tmp_path):
    [episode] = report(tmp_path, [CLEAR | {"loop_ohm": ohm} for ohm in (0.5, 2, 4, 3, 0.5)])["episodes"]
    assert episode.pop("inspect").startswith("Check the track-to-train cable loop")
    assert episode == {
        "circuit": "TC1",
        "kind": "fault",
        "code": "F19",
        "part": "Cable loop",
        "readings": 3,
        "start": "2025-03-03 00:01",
        "end": "2025-03-03 00:03",
        "cleared": "2025-03-03 00:04",
        "ongoing": False,
        "start_row": 3,
        "end_row": 5,
        "causes": [],
        "hides": [],
        "suspects": [],
        "column": "loop_ohm",
        "value": 4,
        "unit": "ohm",
        "limit": "at most 1.5",
    }


def test_a_train_or_a_blank_does_not_end_a_fault_that_it_hides(tmp_path):
    blank = DEAD_RECEIVER | {"drive_v": None, "relay_a": None}
    found = report(tmp_path, [DEAD_RECEIVER, TRAIN, blank, DEAD_RECEIVER, CLEAR, DEAD_RECEIVER, TRAIN])
    assert spans(found) == [
        *[("false-occupied", 5, 5, True), ("false-occupied", 0, 3, False)],
        *[("F14", 5, 5, True), ("F14", 0, 3, False)],
    ]
    assert found["circuits"][0]["parts"]["F14"] == "fault"


def test_only_a_train_that_is_detected_ends_a_false_free(tmp_path):
    found = report(tmp_path, [FALSE_FREE, CLEAR, CLEAR])
    assert spans(found) == [("false-free", 0, 0, True), ("F15", 0, 0, True)]
    assert found["circuits"][0]["parts"]["F15"] == "fault"
    found = report(tmp_path, [FALSE_FREE, CLEAR, TRAIN])
    assert spans(found) == [("false-free", 0, 0, False), ("F15", 0, 0, False)]


def test_circuits_are_followed_apart_and_the_most_urgent_comes_first(tmp_path):
    readings = [CLEAR | {"loop_ohm": 1.2}, PUBLISHED | {"circuit": "B"}, FALSE_FREE | {"circuit": "C"}] * 2
    found = report(tmp_path, readings)
    assert [(e["circuit"], e["code"], e["readings"]) for e in found["episodes"]] == [
        *[("C", "false-free", 2), ("C", "F15", 2), ("B", "false-occupied", 2)],
        *[("B", "F1", 2), ("B", "F5", 2), ("TC1", "NF19", 2)],
    ]
    assert [circuit["circuit"] for circuit in found["circuits"]] == ["C", "B", "TC1"]


@pytest.mark.parametrize(
    "times",
    [
        ("2025-03-09 23:00", "2025-03-10T01:00", "2025-03-11"),
        ("2025-03-09T23:00+02:00", "2025-03-09T22:00Z", "2025-03-09T21:00-05:00"),
        ("31.01.2025 23:00", "1.2.2025 09:00", "01.02.2025 10:00:00"),
        ("1/31/25 11:00 AM", "1/31/25 12:30 PM", "1/31/25 1:00 PM"),
        ("2025/1/31 9:00", "2025/1/31 10:00", "2025/2/1"),
        ("30 Jan 2025", "31-Jan-25", "1 February 2025"),
        ("9", "10", "10.5"),
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 2, 0)])
def test_rows_in_any_order_give_the_same_episode(tmp_path, times, order):
    found = report(tmp_path, [CLEAR | {"time": times[n], "loop_ohm": (2, 2, 0.5)[n]} for n in order])
    assert [(e["start"], e["end"], e["cleared"]) for e in found["episodes"]] == [times]
    assert [reading["time"] for reading in found["readings"]] == [times[n] for n in order]
    assert found["findings"] == []


@pytest.mark.parametrize(
    ("times", "codes"),
    [
        (("02/01/2025", "01/01/2025"), ["date-order-guessed"]),
        (("01/12/2025", "02/01/2025"), []),
        (("morning", "evening"), ["time-unread"]),
        (("", ""), []),
    ],
)
def test_a_guess_about_times_is_reported(tmp_path, times, codes):
    found = report(tmp_path, [CLEAR | {"time": time} for time in times])
    assert [finding["code"] for finding in found["findings"]] == codes
    assert found["counts"]["readings"] == 2


def test_a_flickering_cable_does_not_flood_the_terminal(tmp_path):
    readings = [CLEAR | {"loop_ohm": 1.1}, CLEAR] * 30
    text = run("diagnose", write_log(tmp_path, readings)).stdout
    assert text.count("warning: TC1") == 5
    assert "25 more episodes" in text
    assert len(report(tmp_path, readings)["episodes"]) == 30


def test_a_trend_keeps_a_single_spike_however_long_the_log():
    trends, position = Trends(CHAIN), CHAIN.position["loop_ohm"]
    for row in range(1000):
        values = [0.1] * len(CHAIN.gauges)
        values[position] = 9 if row == 501 else 0.5
        trends.add(Reading("TC1", "", row, values))
    assert list(trends.of_cables()[-1].peaks) == [0.5] * 62 + [9] + [0.5] * 62


def test_memory_does_not_grow_with_the_readings_or_the_episodes(tmp_path, monkeypatch):
    from leverframe.diagnosis import records
    from leverframe.diagnosis.survey import surveyed

    def held(readings):
        log = write_log(
            tmp_path, [(CLEAR | {"loop_ohm": (2, 0.5)[n % 2], "time": n}) for n in range(readings)]
        )
        json_report = records.JsonReport()
        tracemalloc.start()
        with surveyed(log, CHAIN, each=json_report.add) as survey:
            size, _ = tracemalloc.get_traced_memory()
            assert len(survey.episodes) == readings // 2
        tracemalloc.stop()
        json_report.close()
        return size

    monkeypatch.setattr("leverframe.diagnosis.spool._BATCH", 50)
    short = held(400)
    assert held(2400) - short < 2000 * 16  # less than any object to a reading
