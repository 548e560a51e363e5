import csv
import json

import pytest
import yaml

from diagnosis.readings import CLEAR, FALSE_FREE, PUBLISHED, TRAIN, report, run, write_log
from support import TABLES, run_cli, tool

LOOP = TABLES / "passing-loop.yaml"


def test_the_published_example_as_json(tmp_path):
    result = run_cli("diagnose", write_log(tmp_path, [PUBLISHED]), "--json")
    [reading] = json.loads(result.stdout)["readings"]
    expected = {"circuit": "TC1", "time": "2025-03-03 00:00", "state": "false-occupied"}
    assert reading.items() >= (expected | {"faults": ["F1", "F5"], "warnings": []}).items()
    assert result.returncode == 1


@pytest.mark.parametrize(
    ("reading", "status", "last_line"),
    [
        (CLEAR, 0, "OK. No fault found in 1 circuit."),
        (CLEAR | {"loop_ohm": 1.2}, 0, "OK. No fault found in 1 circuit. 1 warning."),
        (CLEAR | {"tx_v": ""}, 0, "OK. No fault found in 1 circuit. Parts of 1 circuit could not be judged."),
        (CLEAR | {"loop_ohm": 2}, 1, "FAULTY. Faults in 1 of 1 circuit."),
        (FALSE_FREE, 1, "FALSE-FREE. Faults in 1 of 1 circuit."),
        (TRAIN | {"relay_a": ""}, 3, "UNKNOWN. No fault found in 1 circuit. The state could not be told"),
    ],
)
def test_the_exit_status_and_the_last_line(tmp_path, reading, status, last_line):
    result = run("diagnose", write_log(tmp_path, [reading]))
    assert result.exit_code == status
    assert result.stdout.splitlines()[-1].startswith(last_line)


def test_the_bundled_example_leads_with_its_false_free(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    suggestion = run("new", "ti21-m").stdout.splitlines()[-1].partition("leverframe ")[2]
    text = run(*suggestion.split()).stdout
    assert text.startswith("!!! DANGER, FALSE-FREE: Loop showed clear")
    assert "it should be 22 to 26 V" in text
    assert "Could not be judged (hidden by a fault): F2, F4, F6, F8, F10, F12, F14, F15, F17." in text
    assert "Routes: A-D and B-E (path); D-East and E-West (approach locking). Signals: A, B, D and E." in text


def test_a_bad_last_row_still_gives_one_json_object(tmp_path):
    assert [f["cell"] for f in report(tmp_path, [CLEAR, CLEAR | {"supply_v": "x"}])["findings"]] == ["C3"]


def test_a_station_names_the_routes_and_signals_that_rely_on_a_circuit(tmp_path):
    station = tmp_path / "station.yaml"
    loop = yaml.safe_load(LOOP.read_text())
    loop["routes"]["A-C"]["overlap"] = {"sections": ["T2"], "points": {"P2": "normal"}}
    loop["routes"]["A-D"]["flank"] = {"points": {"P2": "normal"}}
    station.write_text(json.dumps(loop))
    found = report(tmp_path, [PUBLISHED | {"circuit": "t2"}, PUBLISHED], "--station", station)
    known, stranger = found["circuits"]
    assert known["routes"] == ["A-C", "A-D", "B-F", "B-E", "C-East", "D-East"]
    assert (known["section"], known["signals"]) == ("T2", ["A", "B", "C", "D"])
    assert "routes" not in stranger
    assert "no section `TC1`" in found["findings"][0]["message"]


def test_the_csv_has_a_row_to_an_episode_and_no_formula(tmp_path):
    run("diagnose", write_log(tmp_path, [PUBLISHED | {"circuit": "=Ч1"}] * 3), "--csv", tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["circuit"], row["code"], row["readings"], row["limit"]) for row in rows] == [
        ("'=Ч1", "false-occupied", "3", "0.2 to 0.5"),
        ("'=Ч1", "F1", "3", "22 to 26"),
        ("'=Ч1", "F5", "3", "at most 7"),
    ]


def test_an_output_never_replaces_the_log_or_silences_the_alarm(tmp_path):
    log = write_log(tmp_path, [FALSE_FREE])
    before = log.read_bytes()
    assert run("diagnose", log, "--csv", log).exit_code == 2
    assert log.read_bytes() == before
    result = run("diagnose", log, "--html", tmp_path)
    assert (result.exit_code, result.stdout[:10]) == (2, "!!! DANGER")


def test_the_page_in_a_browser(tmp_path):
    from playwright.sync_api import sync_playwright

    name, file = "<img src=x> & </svg>", tmp_path / "page.html"
    readings = [CLEAR, CLEAR | {"loop_ohm": ""}, PUBLISHED, FALSE_FREE | {"circuit": name}]
    run("diagnose", write_log(tmp_path, readings), "--html", file)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=tool("chromium"), args=quiet).new_page()
        fetched, complaints = [], []
        page.on("request", lambda request: fetched.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(file.as_uri())

        def parts(selector):
            return page.locator(selector).evaluate_all("parts => parts.map(part => part.dataset.part)")

        assert f"{name} showed clear" in page.locator("main > :first-child").inner_text()
        assert len(parts("#circuit-2 .part")) == 19
        assert parts("#circuit-2 .part.alarm") == ["F1", "F5"]
        assert parts("#circuit-2 .part.unknown") == [
            "F2",
            "F4",
            "F6",
            "F8",
            "F10",
            "F12",
            "F14",
            "F15",
            "F17",
        ]
        assert page.locator("#circuit-2 .trend").count() == 9
        page.set_viewport_size({"width": 380, "height": 700})
        assert page.evaluate("document.documentElement.scrollWidth") == 380
    assert (fetched, complaints) == ([file.as_uri()], [])
