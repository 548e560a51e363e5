"""A build's folder is the same wherever it is made, is replaced whole or not at all, and loses no one's files."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import leverframe
from leverframe.pipeline.folder import OutputFolder
from leverframe.station.workflow import StationWorkflow
from support import TABLES

SAFE, UNSAFE = TABLES / "junction.yaml", TABLES / "unsafe-loop.yaml"
OF_A_FAILURE = {"manifest.json", "report.html", "report.json", "report.md"}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != "timings.json"}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    assert leverframe.build(SAFE, folder).built
    return folder


@pytest.fixture
def earlier(first, tmp_path):
    return shutil.copytree(first, tmp_path / "out")


@pytest.mark.parametrize("source", [SAFE, UNSAFE])
def test_two_builds_are_byte_identical_wherever_and_however_they_run(first, tmp_path, source):
    if source is UNSAFE:
        leverframe.build(source, first := tmp_path / "first")
    elsewhere = tmp_path / "другая папка"
    elsewhere.mkdir()
    for path in TABLES.glob(f"{source.stem}.*"):
        shutil.copy(path, elsewhere)
    command = [sys.executable, "-m", "leverframe", "build", source.name, "-o", "../second", "-j", "3"]
    settings = {"PYTHONHASHSEED": "4321", "TZ": "Asia/Tokyo", "LC_ALL": "C", "LEVERFRAME_CACHE": "cache"}
    (elsewhere / "yosys").write_text("#!/bin/sh\necho 'Yosys 0.99 (git sha1 0, another)'\n")
    (elsewhere / "yosys").chmod(0o755)
    settings["PATH"] = f"{elsewhere}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(command, cwd=elsewhere, env=os.environ | settings, capture_output=True, check=False)
    assert contents(tmp_path / "second") == contents(first)
    assert (first / "timings.json").exists()


def test_the_stored_input_rebuilds_the_same_logic_and_models(first, tmp_path):
    leverframe.build(first / "proved-input.yaml", tmp_path)
    again = contents(tmp_path)
    naming_the_input = {*OF_A_FAILURE, "testplan.xlsx"}
    assert {name for name, content in contents(first).items() if again[name] != content} <= naming_the_input


def test_a_build_never_replaces_its_own_input(first, earlier):
    with pytest.raises(leverframe.InputError, match="output-is-input"):
        leverframe.build(earlier / "proved-input.yaml", earlier, timeout=0)
    assert contents(earlier) == contents(first)


@pytest.mark.parametrize("failure", ["violated", "undecided", "unusable", "crash"])
def test_a_failed_build_leaves_no_logic_from_before_and_keeps_other_files(earlier, monkeypatch, failure):
    (earlier / "notes.v").write_text("mine")
    if failure == "crash":
        monkeypatch.setattr(StationWorkflow, "verilog", lambda *_: 1 / 0)
    if failure in ("violated", "undecided"):
        assert not leverframe.build(UNSAFE, earlier, timeout=0 if failure == "undecided" else None).built
    else:
        with pytest.raises((leverframe.InputError, ZeroDivisionError)):
            leverframe.build(SAFE if failure == "crash" else TABLES / "absent.yaml", earlier)
    left = contents(earlier)
    assert {name for name in left if not name.endswith(".svg")} == {*OF_A_FAILURE, "notes.v"}
    assert left["notes.v"] == b"mine"
    assert b'"built": false' in left["report.json"]


def test_edited_logic_and_an_old_bitstream_are_moved_aside_by_a_failed_build(earlier):
    (earlier / "interlocking.v").write_text("edited")
    OutputFolder(earlier, "manifest-icebreaker.json").replace({"top.bin": b"bits"})
    (earlier / "manifest-mine.json").write_text('{"files": {"notes.txt": null}}')
    (earlier / "notes.txt").write_text("mine")
    leverframe.build(UNSAFE, earlier)
    left = contents(earlier)
    assert not {"interlocking.v", "top.bin"} & left.keys()
    assert [left[name] for name in ("interlocking.v.edited-1", "top.bin.withdrawn-1", "notes.txt")] == [
        *(b"edited", b"bits", b"mine")
    ]


@pytest.mark.parametrize("name", ["interlocking.py", "report.md", "manifest.json", "model.smv"])
def test_someone_elses_file_of_the_same_name_is_not_replaced(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(leverframe.InputError, match="output-in-the-way"):
        leverframe.build(SAFE, tmp_path)
    assert contents(tmp_path) == {name: b"mine"}


def test_a_manifest_cannot_name_a_file_outside_the_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine").write_text("mine")
    (tmp_path / "out" / "manifest.json").write_text('{"tool": "leverframe", "files": {"../mine": null}}')
    OutputFolder(tmp_path / "out").replace({})
    assert (tmp_path / "mine").exists()


def test_a_full_disk_leaves_the_earlier_build_whole(first, earlier, monkeypatch):
    write = Path.write_bytes

    def fill(path, content):
        if path.name == "report.json":
            write(path, content[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(leverframe.InputError, match="No space left"):
        leverframe.build(UNSAFE, earlier)
    assert contents(earlier) == contents(first)


@pytest.mark.parametrize("stuck", ["manifest.json", "a", "b", "edited", "gone", "new"])
def test_one_file_that_cannot_be_replaced_leaves_the_earlier_files_whole(tmp_path, monkeypatch, stuck):
    folder = OutputFolder(tmp_path)
    folder.replace(dict.fromkeys(("a", "edited", "gone", "b"), b"old"))
    (tmp_path / "edited").write_text("mine")
    before = contents(tmp_path)

    def refusing(function):
        def call(*paths, **options):
            if tmp_path / stuck in map(Path, paths):
                raise PermissionError(errno.EPERM, "Operation not permitted", str(tmp_path / stuck))
            return function(*paths, **options)

        return call

    for name in ("replace", "rename", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    with pytest.raises(leverframe.InputError, match=f"{stuck}: error"):
        folder.replace(dict.fromkeys(("a", "edited", "new", "b"), b"new"))
    assert contents(tmp_path) == before


def test_the_report_does_not_name_the_version_of_python(first):
    assert not re.search(r"Python(<[^>]*>|\s)*3\.[0-9]", (first / "report.html").read_text(encoding="utf-8"))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_leaves_the_earlier_build_whole(first, earlier):
    command = [sys.executable, "-m", "leverframe", "build", TABLES / "airport.yaml", "-o", earlier]
    restored = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **restored) as process:
        next(line for line in process.stderr if line.startswith("writing the formal models"))
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().splitlines()[-1] == "interrupted"
    assert process.returncode == 130
    assert contents(earlier) == contents(first)


def test_ctrl_c_during_the_swap_waits_for_its_end(tmp_path, monkeypatch):
    folder, rename = OutputFolder(tmp_path), Path.replace
    folder.replace({"a": b"old", "b": b"old"})
    monkeypatch.setattr(Path, "replace", lambda *paths: (signal.raise_signal(signal.SIGINT), rename(*paths)))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            folder.replace({"a": b"new", "b": b"new"})
    finally:
        signal.signal(signal.SIGINT, previous)
    assert {name: content for name, content in contents(tmp_path).items() if len(name) == 1} == {
        "a": b"new",
        "b": b"new",
    }
