"""What was released keeps working. Never rebuild an archive here: each stands for what users have kept.

`8c79a81.zip` holds that commit's examples, evidence folders that it built, and its `surface.json`.
"""

import json
import zipfile
from pathlib import Path

import pytest

import leverframe
from released import surface
from support import run_cli

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def kept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    zipfile.ZipFile(HERE / "8c79a81.zip").extractall(folder)
    return folder


def facts(kept, part):
    found = set(json.loads((kept / "surface.json").read_text())[part])
    assert len(found) > 20
    return found


@pytest.mark.parametrize("name", ["passing-loop", "overlap", "level-crossing", "call-on", "aps-eg"])
def test_evidence_is_still_confirmed(kept, name):
    run = run_cli("recheck", kept / "evidence" / name, "--json")
    assert (run.returncode, json.loads(run.stdout)["verdict"]) == (0, "confirmed")


def test_stored_designs_still_open(kept):
    proved = list(kept.glob("evidence/*/proved-input.yaml"))
    for path in [*proved, *(kept / "inputs" / f"{name}.yaml" for name in surface.DESIGNS)]:
        assert leverframe.check(path).name
    assert len(proved) == 5


def test_python_calls_remain(kept):
    assert facts(kept, "python") - surface.python_calls() == set()


def test_commands_and_flags_remain(kept):
    assert facts(kept, "flags") - surface.flags() == set()


def test_json_keys_and_exit_statuses_remain(kept):
    assert facts(kept, "json") - surface.json_keys(kept / "inputs") == set()


@pytest.mark.parametrize("design", surface.DESIGNS)
def test_generated_interfaces_remain_and_gain_no_input(kept, design):
    released, today = facts(kept, design), surface.generated(kept / "inputs", design)
    assert released - today == set()
    assert [fact for fact in today - released if " input " in fact] == []
