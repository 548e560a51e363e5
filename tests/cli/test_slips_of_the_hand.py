"""Calls that go wrong in ordinary ways: each gets a message, and none costs a file."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from leverframe.cli import leverframe as command
from support import TABLES


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    shutil.copytree(TABLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def invoke(line):
    return CliRunner().invoke(command, line.split())


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check", "Missing argument"),
        ("chekc ring.yaml", "No such command"),
        ("--frob check ring.yaml", "No such option"),
        ("prove ring.yaml --solver guess", "guess"),
        ("export ring.yaml --to svg --scenario ring-four-trains.yaml -o a.svg", "only with --to pnml"),
        ("export ring.yaml --to svg -o pictures/", "not the name of a file"),
        ("export ring.yaml --to svg -o ring.yaml/a.svg", "Not a directory"),
        ("derive junction.yaml -o junction.csv", "the station's own table"),
        ("export ring.yaml --to svg -o airport.yaml", "would replace"),
        ("traffic ring.yaml --html ring-four-trains.yaml", "would replace"),
        ("diagnose ti21-m-log.csv --html junction.csv", "would replace"),
        ("diagnose ti21-m-log.csv --csv tuesday.csv", "This file is a log"),
        ("check line-2.xlsx", "If this is a control table"),
        ("derive spaced.csv -o a.yaml", "If this is a control table"),
        ("traffic ring.yaml line-2.xlsx", "This is a workbook"),
        ("simulate ring.yaml aps-eg.yaml", "kind is `crossing`"),
        ("check nope.yaml", "Check the path"),
        ("check airport.yml", "Did you mean `airport.yaml`?"),
    ],
)
def test_an_unusable_call_gets_one_json_object_and_changes_nothing(line, words):
    shutil.copy("ti21-m-log.csv", "tuesday.csv")
    Path("spaced.csv").write_text("route,points\nA-C,P1: N\n")
    before, done = files(), invoke(f"{line} --json")
    (finding,) = json.loads(done.stdout)["findings"]
    assert (done.exit_code, files() == before) == (2, True)
    assert words in f"{finding['message']} {finding['fix']}"


def test_a_missing_table_is_reported_where_it_is_named_and_can_be_derived():
    Path("junction.csv").unlink()
    (finding,) = json.loads(invoke("check junction.yaml --json").stdout)["findings"]
    assert (finding["code"], finding["file"]) == ("file-missing", "junction.yaml")
    assert invoke("derive junction.yaml -o junction.csv").exit_code == 0
    assert invoke("check junction.yaml").exit_code == 0


def test_earlier_episodes_are_replaced():
    assert [invoke("diagnose ti21-m-log.csv --csv episodes.csv").exit_code for _ in range(2)] == [1, 1]


def test_a_length_beyond_any_railway_is_refused():
    Path("long.yaml").write_text(Path("passing-loop.yaml").read_text().replace("400", "1e308"))
    assert invoke("simulate long.yaml -o out").exit_code == 2


def test_new_answers_in_json():
    assert "ring" in json.loads(invoke("new --list --json").stdout)["examples"]
    assert all(map(os.path.isfile, json.loads(invoke("new ring -o here --json").stdout)["files"]))


def test_a_full_disk_under_standard_output_is_status_2():
    call = [sys.executable, "-m", "leverframe", "check", "junction.yaml", "--json"]
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    with open("/dev/full", "w") as full:
        done = subprocess.run(call, stdout=full, stderr=subprocess.PIPE, text=True, env=buffered, check=False)
    assert (done.returncode, done.stderr.count("\n"), "No space" in done.stderr) == (2, 1, True)


def test_a_file_whose_name_is_in_no_known_encoding_is_built():
    name = os.fsdecode(b"loop\xff.yaml")
    Path(name).write_text(Path("passing-loop.yaml").read_text().replace("name: Passing loop\n", ""))
    assert invoke(f"build {name} -o out").exit_code == 0
    assert json.loads(Path("out/report.json").read_text())["name"] == "loop\\udcff"


@pytest.mark.parametrize(("cache", "warned"), [("junction.csv/cache", True), ("new/cache", False)])
def test_a_cache_that_cannot_be_written_is_mentioned_and_changes_no_verdict(cache, warned):
    result = invoke(f"prove passing-loop.yaml --cache {cache}")
    assert (result.exit_code, "cannot be written" in result.stderr) == (0, warned)
