import json
import re
import shlex
import subprocess
import sys
import sysconfig
import venv

import pytest
import yaml
from click.testing import CliRunner

import leverframe
from leverframe.cli import leverframe as command
from support import ROOT, TABLES, run_cli, sample, tool

LOOP, UNSAFE = TABLES / "passing-loop.yaml", TABLES / "unsafe-loop.yaml"
ARTEFACTS = {
    "interlocking.py",
    "interlocking_hdl.py",
    "interlocking.v",
    "model.smv",
    "model.aig",
    "obligations.smt2",
    "report.md",
    "report.json",
}


def invoke(*arguments):
    return CliRunner().invoke(command, list(map(str, arguments)))


@pytest.mark.parametrize(
    ("arguments", "status", "verdict"),
    [
        (("check", LOOP), 0, "ok"),
        (("check", UNSAFE), 1, "faulty"),
        (("prove", LOOP, "--solver", "z3"), 0, "proved"),
        (("prove", UNSAFE), 1, "violated"),
        (("prove", LOOP, "--timeout", "0"), 3, "unknown"),
    ],
)
def test_status_and_json(arguments, status, verdict):
    done = invoke(*arguments, "--json")
    result = json.loads(done.stdout)
    assert (done.exit_code, result["verdict"]) == (status, verdict)
    assert result["counts"] == {"sections": 6, "points": 2, "signals": 6, "routes": 8}
    assert ("properties" in result) == (arguments[0] == "prove")
    assert all(
        {"code", "severity", "message", "file", "line", "routes"} <= set(f) for f in result["findings"]
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("check", "no-such-file.yaml"), "no-such-file.yaml"),
        (("prove", LOOP, "--jobs", "0"), "number of jobs"),
        (("prove", LOOP, "--timeout", "nan"), "time-out"),
        (("prove", LOOP, "--solver", "guess"), "guess"),
        (("prove", TABLES / "ti21-m.yaml"), "track-circuit"),
        (("build", LOOP, "-o", LOOP), "This is a file"),
        (("derive", LOOP, "-o", LOOP), "replace an input"),
        (("export", LOOP, "--to", "smv", "-o", LOOP), "replace an input"),
        (("new", "no-such-example"), "passing-loop"),
    ],
)
def test_an_unusable_call_gets_a_message_and_status_2(arguments, words):
    done = invoke(*arguments)
    assert (done.exit_code, words in done.stderr) == (2, True)


def test_an_internal_error_is_status_4_and_no_traceback(monkeypatch):
    monkeypatch.delenv("LEVERFRAME_TRACEBACK", raising=False)
    monkeypatch.setattr("leverframe.station.proof.prove.run_engine", lambda *arguments: 1 / 0)
    done = invoke("prove", LOOP, "--json")
    assert (done.exit_code, json.loads(done.stdout)["verdict"], "Traceback" in done.stderr) == (
        4,
        "unknown",
        False,
    )


def test_the_third_party_table_is_built_and_without_a_needed_entry_is_not(tmp_path):
    mini, out = sample("real/robustrails/mini.xml"), tmp_path / "out"
    assert invoke("build", mini, "-o", out).exit_code == 0
    assert {path.name for path in out.iterdir()} >= ARTEFACTS
    broken = tmp_path / "mini.xml"
    broken.write_text(
        re.sub(r"<condition +type='point' +val='plus' +ref='t11' */>", "", mini.read_text(), count=1)
    )
    assert leverframe.load(broken).routes["r_1a"].points == {}
    done = invoke("build", broken, "-o", out)
    assert (done.exit_code, "route r_1a is set" in (out / "report.md").read_text()) == (1, True)
    assert {path.name for path in out.iterdir()} & ARTEFACTS == {"report.md", "report.json"}


@pytest.mark.parametrize("suffix", ["yaml", "csv", "xlsx"])
def test_a_derived_table_reads_back_and_is_proved(tmp_path, suffix):
    table = station = tmp_path / f"derived.{suffix}"
    assert invoke("derive", UNSAFE, "-o", table).exit_code == 0
    if suffix != "yaml":
        station = tmp_path / "station.yaml"
        station.write_text(UNSAFE.read_text().split("\nroutes:")[0] + f"\nroutes: {table.name}\n")
    assert invoke("prove", station).exit_code == 0


def test_new_offers_every_example_and_overwrites_nothing(tmp_path):
    index = yaml.safe_load((TABLES / "index.yaml").read_text())
    for name in index:
        assert invoke("new", name, "-o", tmp_path).exit_code == 0
    shipped = {path.relative_to(TABLES) for path in TABLES.rglob("*.*") if path.name != "index.yaml"}
    assert {path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")} == shipped
    (tmp_path / "junction.csv").write_text("mine")
    assert (invoke("new", "junction", "-o", tmp_path).exit_code, (tmp_path / "junction.csv").read_text()) == (
        2,
        "mine",
    )


def test_the_public_names():
    assert {"load", "check", "derive", "prove", "build"} <= set(leverframe.__all__)
    assert all(getattr(leverframe, name).__name__ == name for name in leverframe.__all__)


def test_help_loads_no_heavy_library():
    script = (
        "from leverframe.cli import *; leverframe(['--help'], standalone_mode=False); print(*sys.modules)"
    )
    loaded = set(
        subprocess.run(
            [sys.executable, "-c", script], capture_output=True, text=True, check=True
        ).stdout.split()
    )
    assert "click" in loaded
    assert loaded.isdisjoint({"amaranth", "z3", "pysmt", "pysat", "jinja2", "openpyxl", "yaml", "cvc5"})


def test_the_commands_and_the_python_in_the_readme_run(tmp_path):
    readme = (ROOT / "README.md").read_text()
    lines = re.findall(r"^leverframe (.*?)(?: +#.*?(?:status (\d))?)?$", readme, re.MULTILINE)
    assert len(lines) >= 4
    for line, status in lines:
        assert run_cli(*shlex.split(line), cwd=tmp_path).returncode == int(status or 0), line
    (script,) = re.findall(r"```python\n(.*?)```", readme, re.DOTALL)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(tmp_path, source):
    """The new environment borrows this one's dependencies, but not its link to the checkout."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    plain = ["--no-deps", "--no-build-isolation", "--no-index"]
    if source == "wheel":
        subprocess.run([*pip, "wheel", *plain, "--wheel-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    else:
        tool("git")
        if not (ROOT / ".git").exists():
            pytest.skip("this is not a git checkout")
        package = f"git+{ROOT.as_uri()}"
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)  # the same interpreter finds Yosys already compiled
    site = sysconfig.get_path("purelib", vars={"base": home})
    subprocess.run([*pip, "install", *plain, "--target", site, package], check=True)
    with open(f"{site}/borrowed.pth", "w") as borrowed:
        borrowed.write(sysconfig.get_path("purelib"))
    python = [home / "bin" / "python", "-I"]
    where = subprocess.run(
        [*python, "-c", "from leverframe.common.resources import EXAMPLES; print(EXAMPLES)"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert where.stdout.startswith(str(home))
    for arguments in (("new", "junction"), ("build", "junction.yaml", "-o", "out")):
        subprocess.run([*python, f"{site}/bin/leverframe", *arguments], cwd=tmp_path, check=True)
    assert {path.name for path in (tmp_path / "out").iterdir()} >= ARTEFACTS


def test_the_manual_s_use_of_the_reference_runs(tmp_path):
    assert invoke("export", LOOP, "--to", "python", "-o", tmp_path / "interlocking.py").exit_code == 0
    (script,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "interlocking.md").read_text(), re.DOTALL)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_every_link_in_the_manual_leads_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
