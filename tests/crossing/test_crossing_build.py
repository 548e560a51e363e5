import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from crossing.samples import APS_EG, EXAMPLE, QUICK, crossing_file
from leverframe import api
from leverframe.crossing.workflow import CrossingWorkflow
from leverframe.pipeline import formal
from support import run_cli, tool


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("aps-eg")
    done = run_cli("build", EXAMPLE, "-o", folder, "--json")
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr
    return folder


def test_the_example_is_proved_generated_and_cosimulated(built):
    report = json.loads((built / "report.json").read_text())
    assert (report["verdict"], report["built"], len(report["properties"])) == ("proved", True, 10)
    assert len(report["witnesses"]) == 16
    assert all(witness["reached"] and not witness["missed"] for witness in report["witnesses"])
    assert all(kind["seen"] == kind["of"] for kind in report["cosimulation"]["coverage"].values())
    simulated = [each for each in report["conditions"] if "Simulated: " in each["detail"]]
    assert [(each["status"], bool(each["party"])) for each in simulated] == [("open", True)] * 7
    assert "The rails hide a train" in (built / "report.html").read_text()
    assert (built / "crossing.v").read_text().count("(* keep_hierarchy *)") == 2


def test_every_option_is_proved_and_cosimulated(tmp_path):
    options = {"tracks": 2, "outputs": "fail-safe", "barrier_detection": True, "lamp_proving": True}
    changes = QUICK | options | {"trains": {"line_speed": 36, "turnaround": None}}
    result = api.build(crossing_file(tmp_path, **changes), tmp_path / "out").to_json()
    assert (result["verdict"], result["built"], len(result["properties"])) == ("proved", True, 12)
    assert all(kind["seen"] == kind["of"] for kind in result["cosimulation"]["coverage"].values())
    code = "from crossing import *; print(Crossing(SETTINGS).scan(Inputs(t2_rca1=0, ps1_lit=1)).kuzp_n)"
    done = subprocess.run(
        [sys.executable, "-SBc", code], cwd=tmp_path / "out", capture_output=True, text=True
    )
    assert done.stdout == "False\n"


def test_the_files_are_the_same_from_another_process(built):
    workflow = CrossingWorkflow(APS_EG)
    texts = {name: svg for name, (_, svg) in workflow.figures().items()}
    texts["crossing_hdl.py"] = workflow.amaranth()
    texts["model.smv"] = formal.smv(workflow.name, workflow.problem(), workflow.problem().claims)
    assert all((built / name).read_text() == text for name, text in texts.items())


def test_the_reference_stands_alone(built):
    code = "from crossing import *; print(Crossing(SETTINGS).scan(Inputs(rca1=0)).psn.name)"
    done = subprocess.run([sys.executable, "-S", "-B", "-c", code], cwd=built, capture_output=True, text=True)
    assert done.stdout == "YELLOW\n"
    assert "leverframe" not in (built / "crossing_hdl.py").read_text()


def test_the_report_draws_the_approach_and_a_passage(built):
    def words(name):
        return list(ElementTree.parse(built / name).getroot().itertext())

    assert "120 km/h needs 800 m" in words("approach-length.svg")
    assert {"RCT2", "KUZP", "on the road", "23.9 s of lights"} <= set(words("timing-diagram.svg"))
    assert "(timing-diagram.svg)" in (built / "report.md").read_text()


def test_z3_confirms_the_obligations(tmp_path):
    api.build(crossing_file(tmp_path, **QUICK), built := tmp_path / "out")
    answers = subprocess.run([tool("z3"), "obligations.smt2"], cwd=built, capture_output=True, text=True)
    assert answers.stdout.split() == ["unsat"] * (built / "obligations.smt2").read_text().count("(check-sat)")


def test_nusmv_confirms_the_invariant(tmp_path):
    workflow = CrossingWorkflow(api.load(crossing_file(tmp_path, **QUICK)))
    (tmp_path / "model.smv").write_text(formal.smv(workflow.name, workflow.problem()))
    (tmp_path / "commands").write_text(
        re.search("go_bmc;.*", (tmp_path / "model.smv").read_text())[0] + "\nquit\n"
    )
    command = [tool("NuSMV"), "-source", "commands", "model.smv"]
    done = subprocess.run(command, cwd=tmp_path, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert "_invariant   is true" in done.stdout


def test_a_reference_that_differs_from_the_hdl_is_caught(tmp_path):
    workflow = CrossingWorkflow(api.load(crossing_file(tmp_path, **QUICK)))
    python = workflow.python().replace("barrier_rise=25", "barrier_rise=26")
    result, waveform = workflow.cosimulate(python, workflow.amaranth())
    assert "lights is 0 in the HDL and 1 in the reference" in result.mismatch
    assert "kuzp" in waveform
    assert "$date" not in waveform


def test_a_name_stays_text_in_the_generated_code(tmp_path):
    name = 'Ч1\n"""\nraise SystemExit'
    workflow = CrossingWorkflow(api.load(crossing_file(tmp_path, name=name)))
    for source in (workflow.python(), workflow.amaranth()):
        assert [line[0] for line in source.splitlines() if "SystemExit" in line] == ["#"]
