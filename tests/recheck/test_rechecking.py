"""`recheck` confirms what `build` wrote, and rejects it after each kind of change, even with matching hashes."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pytest

import leverframe
from crossing.samples import QUICK, crossing_file
from leverframe.common.results import Cosimulation
from leverframe.crossing.workflow import CrossingWorkflow
from leverframe.recheck import equivalence, induction, restated
from leverframe.recheck.gates import Gates
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError
from leverframe.recheck.run import recheck
from leverframe.recheck.station import StoredStation
from leverframe.recheck.table import table_is_the_logic
from leverframe.station.mutation.entries import entries_in, flipped, without
from leverframe.station.workflow import StationWorkflow
from leverframe.station.writers.station_file import station_text
from support import TABLES, run_cli

FORK = """
name: Fork
tracks:
  W: {ends: [boundary, P]}
  Up: {ends: [P, buffer]}
  Down: {ends: [P, buffer]}
points:
  P: {section: T, toe: W, normal: Up, reverse: Down}
signals:
  A: {from: W, to: P}
  B: {from: Up, to: P}
routes:
  A-Up: {entry: A, exit: buffer, sections: [T, Up], points: {P: N}, conflicts: [B-W]}
  A-Down: {entry: A, exit: buffer, sections: [T, Down], points: {P: R}}
  B-W: {entry: B, exit: boundary, sections: [T, W], points: {P: N}, conflicts: [A-Up]}
"""
SMT, INPUT, VERILOG = "obligations.smt2", "proved-input.yaml", "interlocking.v"


def built(source, folder):
    """Without the co-simulation, which takes most of the time and leaves no evidence."""
    with pytest.MonkeyPatch.context() as patch:
        for workflow in (StationWorkflow, CrossingWorkflow):
            patch.setattr(workflow, "cosimulate", lambda *_: (Cosimulation(1), None))
        assert leverframe.build(source, folder).built
    return folder


def built_from_text(text, folder):
    (folder / "station.yaml").write_text(text, encoding="utf-8")
    return built(folder / "station.yaml", folder / "out")


@pytest.fixture(scope="module")
def fork(tmp_path_factory):
    return built_from_text(FORK, tmp_path_factory.mktemp("fork"))


@pytest.fixture(scope="module")
def other(tmp_path_factory):
    """The same layout and names, with a table that is also safe."""
    text = FORK.replace("{P: R}}", "{P: R}, flank: {sections: [Up]}}")
    return built_from_text(text, tmp_path_factory.mktemp("other"))


@pytest.fixture
def copy(fork, tmp_path):
    return shutil.copytree(fork, tmp_path / "copy")


def edit(path, pattern, replacement, count=1):
    before = path.read_text()
    after = re.sub(pattern, replacement, before, count=count, flags=re.MULTILINE)
    assert after != before, pattern
    path.write_text(after)


def rejections(folder):
    """After making every hash match."""
    digest = sha256((folder / INPUT).read_bytes()).hexdigest()
    (folder / SMT).write_text(re.sub(r"(?<=sha256:)\w+", digest, (folder / SMT).read_text()))
    manifest = json.loads((folder / "manifest.json").read_text())
    manifest["files"] = {name: sha256((folder / name).read_bytes()).hexdigest() for name in manifest["files"]}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return {check.id: check.detail for check in recheck(folder).checks if check.verdict != "confirmed"}


def model_of(text):
    gates = Gates()
    return Model(text, gates), Prover(gates, None)


def test_the_command_confirms_a_build_and_shares_no_code_with_it(fork):
    program = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        "from leverframe.cli import main; main()"
    )
    run = subprocess.run([sys.executable, "-c", program, "recheck", fork], capture_output=True, text=True)
    assert run.returncode == 0
    assert sha256((fork / "manifest.json").read_bytes()).hexdigest() in run.stdout.splitlines()[-1]
    modules = run.stderr.splitlines()[-1].split()
    assert "cvc5" in modules
    assert not {"leverframe_proofs", "leverframe_hdl", "amaranth", "z3", "pysat", "pysmt", "jinja2"} & set(
        modules
    )
    ours = {name.removeprefix("leverframe.") for name in modules if name.startswith("leverframe.")}
    assert {name for name in ours if not name.startswith(("recheck", "cli"))} == {
        "common",
        *(
            f"common.{n}"
            for n in (
                "conditions",
                "findings",
                "progress",
                "results",
                "wording",
                "remarks",
                "files",
                "files.output",
            )
        ),
    }


def test_making_the_hashes_match_is_not_itself_what_is_rejected(copy):
    assert rejections(copy) == {}


def test_a_change_to_any_artefact_is_rejected(copy):
    artefacts = [path for path in copy.iterdir() if path.name not in ("manifest.json", "timings.json")]
    assert len(artefacts) >= 11
    for path in artefacts:
        content = path.read_bytes()
        for change in (lambda p=path, c=content: p.write_bytes(c + b"\n"), path.unlink):
            change()
            result = recheck(copy)
            assert result.exit_status == 1
            assert path.name in result.checks[0].detail
        path.write_bytes(content)


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r'^.*"report.md".*\n', ""),
        (r'(?<="report.md": )"\w+"', "null"),
        (r"\}\s*\Z", ""),
        ('"format": 1', '"format": 0'),
    ],
)
def test_a_manifest_that_leaves_a_file_unchecked_is_rejected(copy, pattern, replacement):
    edit(copy / "manifest.json", pattern, replacement)
    assert recheck(copy).exit_status == 1


def test_a_dropped_lemma_is_rejected_even_when_the_report_is_made_to_match(copy):
    text = (copy / SMT).read_text()
    model, _ = model_of(text)
    lemmas = [name for name in model.claims if not any(name in goals for goals in model.goals.values())]

    def dropped(lemma):
        return re.sub(rf"(?m)^.*claim\.{lemma}@.*\n", "", text)

    def is_needed(lemma):
        try:
            return not induction.consecution(*model_of(dropped(lemma)), lambda _: None)
        except RejectedError:
            return True

    (copy / SMT).write_text(dropped(next(filter(is_needed, lemmas))))
    assert set(rejections(copy)) == {"report", "consecution"}
    edit(copy / "report.json", r'"lemmas": \d+', f'"lemmas": {len(lemmas) - 1}')
    assert set(rejections(copy)) == {"consecution"}


@pytest.mark.parametrize(
    ("name", "pattern", "replacement", "check"),
    [
        # Dropped obligations, and stray assumptions
        (SMT, r"^\(push 1\) \(assert initial.*\n", "", "obligations"),
        (SMT, r"^\(push 1\) \(assert \(not claim.*\n", "", "obligations"),
        (SMT, r"^\(push 1\) \(assert \(not property.*\n\Z", "", "obligations"),
        (SMT, r"^  claim\..*\n", "", "obligations"),
        (SMT, r"(claim\.one_train_in_T@1 \(\) Bool) .*", r"\1 true)", "obligations"),
        (SMT, r"^\(assert invariant\)", "(assert invariant) (assert false)", "obligations"),
        (SMT, r"\Z", "(assert false)", "obligations"),
        (SMT, r"^; State", "(assert (not command.0))", "model"),
        (SMT, r"(?<=initial \(\) Bool \(and true )true", "false", "model"),
        (SMT, r"(?<=initial \(\) Bool \(and true )true", "collision_in_T@0", "model"),
        (SMT, r"(claim\.one_train_in_T@0 \(\) Bool) .*", r"\1 command.0)", "model"),
        (SMT, r"^  \(not collision_in_T@0\)", "collision_in_T@0", "initiation"),
        (SMT, r"\)\s*\Z", "", "model"),
        # Dropped and weakened properties
        (SMT, r"property\.no-derailment", "property.other", "properties"),
        *(
            (SMT, rf"(claim\.{goal}@[01] \(\) Bool) .*", r"\1 true)", "properties")
            for goal in (
                "one_train_in_T",
                "one_route_in_T",
                "still_P",
                "on_rails_in_T",
                "protects_A",
                "in_sequence_A",
            )
        ),
        # A model in which less can happen than in the real logic
        (SMT, r"(signal_A_timer_expired@0 \(\) Bool) .*", r"\1 false)", "abstraction"),
        (SMT, r"(cancel_A_Up@0 \(\) Bool) .*", r"\1 false)", "abstraction"),
        # Logic that is not the model's
        (VERILOG, r" & ", " | ", "verilog"),
        (VERILOG, r"7'd121", "7'd120", "verilog"),
        (VERILOG, r"(CANCEL = 3'd)2", r"\g<1>3", "verilog"),
        (VERILOG, r"(reg signal_A_proceed = 1'b)0", r"\g<1>1", "verilog"),
        (VERILOG, r"if \(rst\)", "if (tick)", "verilog"),
        (VERILOG, r"posedge clk", "posedge tick", "verilog"),
        (VERILOG, r"^endmodule", "assign signal_A_proceed = tick;\nendmodule", "verilog"),
        (VERILOG, r"^endmodule", "initial force signal_A_proceed = 1;\nendmodule", "verilog"),
        ("interlocking.py", r"'Up' in inputs", "'Down' in inputs", "python"),
        ("interlocking.py", r"\b121\b", "120", "python"),
        ("interlocking.py", r"not old\.signal_A_proceed and \(", "(", "abstraction"),
        ("interlocking.py", r"^    _signal_A,\n", "", "python"),
        ("interlocking.py", r'(?<="yellow": ")signal_A_yellow', "signal_B_yellow", "python"),
        ("interlocking.py", r"\Z", "Interlocking.aspect = lambda *_: 'green'\n", "python"),
        ("interlocking_hdl.py", r"in _BLOCKS:", "in _BLOCKS[:-1]:", "amaranth"),
        ("interlocking_hdl.py", r"    _section_\w+,\n", "", "amaranth"),
        ("interlocking_hdl.py", r"commanded\(Action.SET, 0\)", "commanded(Action.SET, 1)", "amaranth"),
        ("model.smv", r"^ASSIGN", "INVAR FALSE;\nASSIGN", "smv"),
        (INPUT, r"^name: Fork", "name: Fork\ntiming: {approach_release: 130}", "python"),
    ],
)
def test_a_change_is_rejected_with_the_hashes_made_to_match(copy, name, pattern, replacement, check):
    edit(copy / name, pattern, replacement, count=2 if "[01]" in pattern or "121" in pattern else 1)
    assert check in rejections(copy)


@pytest.mark.parametrize(
    ("name", "checks"),
    [
        (SMT, {"input", "python", "amaranth", "verilog", "aiger", "smv"}),
        (VERILOG, {"verilog"}),
        ("interlocking.py", {"python"}),
        ("interlocking_hdl.py", {"amaranth"}),
        ("model.aig", {"aiger"}),
        ("model.smv", {"smv"}),
        (INPUT, {"input"}),
    ],
)
def test_a_file_from_another_table_is_rejected(copy, other, name, checks):
    shutil.copy(other / name, copy / name)
    assert set(rejections(copy)) - {"report"} == checks


@pytest.mark.parametrize(
    "name", ["block-line", "call-on", "detection-loss", "overlap", "level-crossing", "paired-points"]
)
def test_each_feature_is_confirmed_and_no_entry_of_the_stored_table_can_change(tmp_path, name):
    station = replace(leverframe.load(TABLES / "practice" / f"{name}.yaml"), sources=())
    folder = built(station, tmp_path)
    assert recheck(folder).verdict == "confirmed"
    model, _ = model_of((folder / SMT).read_text())
    index = json.loads((folder / "evidence.json").read_text())
    for entry in {
        entry.column: entry for route in station.routes.values() for entry in entries_in(route)
    }.values():
        for change in (without, flipped) if entry.lie else (without,):
            with pytest.raises(RejectedError):
                table_is_the_logic(StoredStation(station_text(change(station, entry)), index, model))


def test_names_stay_names(tmp_path):
    text = (
        FORK.replace("A-Up", '"*/ ; (assert false) |\\n-- Ч1"')
        .replace("Down", "NO")
        .replace(" T,", " '010',")
    )
    assert recheck(built_from_text(text.replace("[T,", "['010',"), tmp_path)).verdict == "confirmed"


def test_a_crossing_is_confirmed_and_tied_to_its_verilog_and_its_input(tmp_path):
    source = crossing_file(tmp_path, **QUICK)
    folder = built(source, tmp_path / "out")
    result = recheck(folder)
    assert result.verdict == "confirmed"
    assert "warning-time" in result.not_rechecked[0]
    assert replace(leverframe.load(folder / INPUT), sources=()) == replace(
        leverframe.load(source), sources=()
    )
    text = (folder / SMT).read_text()
    head, module, tail = (
        (folder / "crossing.v").read_text().partition("module \\crossing.logic.channel_b.road")
    )
    with pytest.raises(RejectedError, match=r"differs from the model in channel_b\.road"):
        equivalence.crossing_verilog(
            (pair := model_of(text))[0], head + module + tail.replace(" + ", " - "), pair[1]
        )
    emptied = re.sub(r"(property\.road-closed \(\) Bool \(and true true)[^)]*", r"\1", text)
    with pytest.raises(RejectedError, match="say nothing: road-closed"):
        restated.crossing_properties(*model_of(emptied))


def test_evidence_of_format_1_stays_readable(tmp_path):
    """Never rebuild this archive: it stands for the folders that users have kept."""
    zipfile.ZipFile(Path(__file__).with_name("format-1.zip")).extractall(tmp_path)
    assert recheck(tmp_path).verdict == "confirmed"


def test_what_cannot_be_decided_or_read_is_never_confirmed(copy, tmp_path, monkeypatch):
    assert recheck(copy, timeout_s=0).exit_status == 3
    assert run_cli("recheck", tmp_path).returncode == 2
    with monkeypatch.context() as patch, pytest.raises(leverframe.ToolError, match="pip install cvc5"):
        patch.setitem(sys.modules, "cvc5", None)
        recheck(copy)
    edit(copy / "evidence.json", '"format": 1', '"format": 2')
    with pytest.raises(leverframe.InputError, match="Upgrade"):
        rejections(copy)
    leverframe.build(TABLES / "unsafe-loop.yaml", copy)
    assert "did not succeed" in recheck(copy).checks[0].detail
