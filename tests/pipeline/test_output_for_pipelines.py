"""JUnit XML, SARIF, the JSON Schemas, and what a terminal and a log are shown."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml
from click.testing import CliRunner
from jsonschema import Draft202012Validator
from jsonschema.validators import validator_for
from junitparser import Error, Failure, JUnitXml

from leverframe import api
from leverframe.cli import leverframe
from leverframe.cli.common import finding_lines
from leverframe.common.findings import Finding, Place, Severity
from leverframe.pipeline.folder import OutputFolder
from leverframe.pipeline.sarif import described_rules, sarif_json
from leverframe.station.readers import station_file, station_layout
from support import ROOT, TABLES, sample

LOOP, UNSAFE = TABLES / "passing-loop.yaml", TABLES / "unsafe-loop.yaml"


def run(*arguments):
    return CliRunner().invoke(leverframe, list(map(str, arguments)))


def outcomes(path):
    (suite,) = JUnitXml.fromfile(str(path))
    return {case.name: case.result for case in suite}


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_violation_fails_a_test_and_marks_its_row(here):
    shutil.copy(UNSAFE, "my loop.yaml")
    done = run("prove", "my loop.yaml", "--json", "--junit", "j.xml", "--sarif", "s.sarif")
    result = json.loads(done.stdout)
    violated = next(entry for entry in result["properties"] if entry["verdict"] == "violated")
    error = next(finding for finding in result["findings"] if finding["severity"] == "error")
    (failure,) = outcomes("j.xml")[violated["id"]]
    assert isinstance(failure, Failure)
    assert violated["trace"][-1]["events"][-1] in failure.text
    assert all(outcomes("j.xml").values())  # what is left unknown does not pass
    (sarif,) = json.loads((here / "s.sarif").read_text())["runs"]
    places = {entry["ruleId"]: entry["locations"][0]["physicalLocation"] for entry in sarif["results"]}
    row = {"artifactLocation": {"uri": "my%20loop.yaml"}, "region": {"startLine": error["line"]}}
    assert places[violated["id"]] == row
    assert {rule["id"] for rule in sarif["tool"]["driver"]["rules"]} == places.keys()


@pytest.mark.parametrize(("arguments", "status"), [([LOOP, "--timeout", 0], 3), (["absent.yaml"], 2)])
def test_an_old_pass_does_not_outlive_a_run_that_proves_nothing(here, arguments, status):
    files = ["--junit", "ci/j.xml", "--sarif", "ci/s.sarif"]
    assert run("prove", LOOP, *files).exit_code == 0
    assert len(outcomes("ci/j.xml")) == 7
    assert not any(outcomes("ci/j.xml").values())
    assert run("prove", *arguments, *files).exit_code == status
    assert any(isinstance(result, Error) for results in outcomes("ci/j.xml").values() for result in results)
    assert '"level": "error"' in (here / "ci" / "s.sarif").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        ["prove", LOOP, "--timeout", "soon"],
        ["prove", LOOP, "--no-such-flag"],
        ["--no-such-flag", "prove", LOOP],
        ["porve", LOOP],
        ["build", LOOP],
        ["recheck", "out"],
    ],
)
def test_an_old_pass_does_not_outlive_a_bad_call(here, arguments):
    files = ["--junit", "j.xml", "--sarif=s.sarif"]
    assert run("check", LOOP, *files).exit_code == 0
    assert run("check", "--help", *files).exit_code == 0
    assert not any(outcomes("j.xml").values())
    assert run(*arguments, *files).exit_code == 2
    assert "[bad-option]" in outcomes("j.xml")["run"][0].text
    assert '"ruleId": "bad-option"' in (here / "s.sarif").read_text()


def test_an_old_pass_is_gone_before_the_run_starts_and_after_ctrl_c(here, monkeypatch):
    def interrupted(*_, **__):
        shutil.copy("j.xml", "if-killed.xml")
        raise KeyboardInterrupt

    assert run("check", LOOP, "--junit", "j.xml").exit_code == 0
    monkeypatch.setattr(api, "check", interrupted)
    assert run("check", LOOP, "--junit", "j.xml").exit_code == 130
    assert "[unfinished]" in outcomes("if-killed.xml")["run"][0].text
    assert "[interrupted]" in outcomes("j.xml")["run"][0].text


def test_under_strict_a_warning_fails_its_test(here):
    (here / "s.yaml").write_text(LOOP.read_text() + "sheet: {sheets: [Up]}\n")
    for flags, status in (([], 0), (["--strict"], 1)):
        assert run("check", "s.yaml", "--junit", "j.xml", *flags).exit_code == status
        assert len(outcomes("j.xml")["check"]) == status


@pytest.mark.parametrize(("source", "status"), [(LOOP, 0), (UNSAFE, 1)])
def test_a_closed_pipe_changes_neither_the_status_nor_the_files(here, source, status):
    OutputFolder(here / "out").replace({"interlocking.v": b"an older build"})
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["build", source, "-o", "out", "-j", "1"] if status else ["check", source]
    done = subprocess.run([sys.executable, "-m", "leverframe", *arguments], stdout=writer, stderr=writer)
    os.close(writer)
    assert (done.returncode, (here / "out" / "interlocking.v").exists()) == (status, not status)


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_streams_that_were_closed_from_the_start_do_not_change_the_status():
    command = ["sh", "-c", '"$@" >&- 2>&-', "sh", sys.executable, "-m", "leverframe", "prove", UNSAFE]
    assert subprocess.run(command).returncode == 1


def test_sarif_is_valid_and_each_rule_has_a_description_and_help(here):
    schema = json.loads(sample("real/sarif/sarif-schema-2.1.0.json").read_text(encoding="utf-8"))
    result = json.loads(run("prove", UNSAFE, "--json").stdout)
    place = Place("table.xlsx", 2, "B2", "Up")
    codes = [*described_rules(), "not-yet-described"]
    result["findings"] += [Finding(code, Severity.NOTE, "It is {so}.", "", place).to_json() for code in codes]
    sarif = json.loads(sarif_json(result, UNSAFE))
    validator_for(schema)(schema).validate(sarif)
    rules = sarif["runs"][0]["tool"]["driver"]["rules"]
    assert len(rules) > len(codes)
    assert all(rule[part]["text"].endswith(".") for rule in rules for part in ("shortDescription", "help"))
    assert "Cell B2 of sheet Up: It is {{so}}." in [
        each["message"]["text"] for each in sarif["runs"][0]["results"]
    ]


def test_names_stay_text(here):
    (here / "s.yaml").write_text(UNSAFE.read_text().replace("A-C", '"<a>&\\x01 {0} [x](y)"'))
    run("check", "s.yaml", "--junit", "j.xml", "--sarif", "s.sarif")
    assert "<a>&\\x01" in outcomes("j.xml")["check"][0].text
    texts = [
        entry["message"]["text"] for entry in json.loads((here / "s.sarif").read_text())["runs"][0]["results"]
    ]
    assert any("{{0}} \\[x\\](y)" in text for text in texts)


@pytest.mark.parametrize("flag", ["--junit", "--sarif"])
def test_a_slip_does_not_overwrite_the_station(here, flag):
    shutil.copy(LOOP, "s.yaml")
    assert run("check", "s.yaml", flag, "s.yaml").exit_code == 2
    assert (here / "s.yaml").read_bytes() == LOOP.read_bytes()


def validator(name, closed=False):
    """A `closed` schema also refuses the keys that it does not describe."""

    def close(node):
        return (
            {"additionalProperties": False, **node}
            if closed and {"type", "properties"} <= node.keys()
            else node
        )

    schema = json.loads(run("schema", name).stdout, object_hook=close)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def test_the_station_schema_takes_every_example():
    files = [yaml.safe_load(path.read_text(encoding="utf-8")) for path in TABLES.rglob("*.yaml")]
    stations = [data for data in files if "tracks" in data and data.get("kind", "station") == "station"]
    assert len(stations) > 20
    schema = validator("station")
    for station in stations:
        schema.validate(station)


def test_the_station_schema_takes_an_imported_station(here):
    run("import", sample("real/robustrails/mini.xml"), "-o", "mini.yaml")
    validator("station").validate(yaml.safe_load((here / "mini.yaml").read_text()))


def test_the_station_schema_has_the_readers_keys():
    schema = validator("station").schema
    top = schema["properties"]
    assert top.keys() == {*station_file._KEYS, "join"}
    assert top["timing"]["properties"].keys() == station_file.TIMES.keys()
    assert schema["$defs"]["route"]["properties"].keys() == set(station_file._ROUTE_KEYS)
    assert top["signals"]["additionalProperties"]["properties"].keys() == set(station_layout._SIGNAL_KEYS)
    for group, (_, ports) in station_layout.GROUPS.items():
        keys = top[group]["additionalProperties"]["properties"].keys()
        assert keys - {"paired", "flank_waived", "type", "platform"} == {
            *ports,
            *station_layout._ELEMENT_KEYS,
        }


@pytest.mark.parametrize(
    ("right", "wrong", "valid"),
    [
        ("{P1: normal}", "{P1: N}", True),
        ("{signals: [E]}", "{signals: E}", True),
        ("{P1: normal}", "{P1: left}", False),
        ("conflicts:", "conflict:", False),
        ("[P1, P2]", "[P1]", False),
        ("approach_release: 120", "approach_release: 0", False),
        ("from: West, ", "", False),
    ],
)
def test_the_station_schema_and_the_reader_agree(here, right, wrong, valid):
    text = LOOP.read_text().replace(right, wrong, 1)
    (here / "s.yaml").write_text(text)
    assert (
        validator("station").is_valid(yaml.safe_load(text))
        == (run("check", "s.yaml").exit_code != 2)
        == valid
    )


def test_the_result_schemas_describe_every_key_of_real_output(here):
    result, recheck = validator("result", closed=True), validator("recheck", closed=True)
    small = TABLES / "practice" / "level-crossing.yaml"
    for arguments in (
        ["check", UNSAFE],
        ["check", TABLES / "aps-eg.yaml"],
        ["mutate", LOOP, "--route", "A-C", "-j", 1],
    ):
        result.validate(json.loads(run(*arguments, "--json").stdout))
    for source in (small, UNSAFE, "absent.yaml"):
        result.validate(json.loads(run("build", source, "-o", "out", "--json").stdout))
        result.validate(json.loads((here / "out" / "report.json").read_text()))
        recheck.validate(json.loads(run("recheck", "out", "--json", "--junit", "j.xml").stdout))
        assert any(outcomes("j.xml").values()) == (source is not small)
    recheck.validate(json.loads(run("recheck", "absent", "--json").stdout))
    assert not result.is_valid({"verdict": "proved", "findings": []})


def test_the_commands_of_the_ci_recipe_run(here):
    shutil.copy(TABLES / "practice" / "level-crossing.yaml", "station.yaml")
    recipe = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "pipelines.md").read_text(), re.DOTALL)[1]
    job = yaml.safe_load(recipe)["interlocking"]
    commands = [line.split()[1:] for line in job["script"] if line.startswith("leverframe ")]
    assert [run(*command).exit_code for command in commands] == [0, 0]
    assert all(outcomes(path) for path in job["artifacts"]["reports"]["junit"])


def test_hundreds_of_warnings_do_not_bury_an_error():
    findings = [Finding("bad", Severity.ERROR, f"Error {n}.") for n in range(9)]
    findings += [Finding("many", Severity.WARNING, f"Warning {n}.") for n in range(300)]
    lines = list(finding_lines([*findings, Finding("rare", Severity.WARNING, "Rare.")]))
    assert lines[5:7] == ["... and 295 more warnings [many]. --json lists them all.", "warning: Rare. [rare]"]
    assert lines[7:] == [str(finding) for finding in findings[:9]]


def test_a_log_gets_plain_lines(here):
    log = run("build", UNSAFE, "-o", "out").stderr
    assert "checking and proving (20%)\n" in log
    assert "\r" not in log


def test_a_terminal_gets_a_bar_that_is_wiped_before_the_result(here):
    screen, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "leverframe", "build", UNSAFE, "-o", "out", "--json"]
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen), os.close(terminal)
    assert "\r[####----------------]  20% checking and proving" in shown
    assert re.search(r"\r +\r\Z", shown)
    assert json.loads(done.stdout)["verdict"] == "violated"
