"""The exports, given to programs that we did not write."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import leverframe
from leverframe.pipeline.export import export
from leverframe.pipeline.verilog import load_source
from leverframe.station.cosimulation.recording import Recording
from leverframe.station.design.table import Flank
from leverframe.station.printers.ports import Ports
from leverframe.station.workflow import StationWorkflow
from stations import PRACTICES, edited, example, written
from support import tool


def exported(station, kind, path):
    path.write_bytes(export(StationWorkflow(station), kind, path.suffix))
    return path


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def nusmv(*arguments):
    return dict(
        re.findall(r"-- invariant (?:property\$)?(\w+) +is (true|false)", run(tool("NuSMV"), *arguments))
    )


def test_nusmv_proves_a_small_safe_station_with_bdds(tmp_path):
    verdicts = nusmv("-dynamic", exported(example("fork"), "smv", tmp_path / "m.smv"))
    assert (len(verdicts), set(verdicts.values())) == (6, {"true"})


def test_nusmv_refutes_the_same_properties_as_we_do(tmp_path):
    station = edited(example("fork"), "A-N", sections=("T",), flank=Flank())
    ours = {entry.id.replace("-", "_") for entry in leverframe.prove(station).properties if entry.trace}
    theirs = nusmv("-dynamic", exported(station, "smv", tmp_path / "m.smv"))
    assert {name for name, verdict in theirs.items() if verdict == "false"} == ours
    assert "one_train_per_section" in ours


def test_nusmv_takes_in_a_whole_line_on_a_small_stack(tmp_path):
    model = exported(example("line-2"), "smv", tmp_path / "m.smv")
    (tmp_path / "commands").write_text(
        "read_model; flatten_hierarchy; encode_variables; echo taken in\nquit\n"
    )
    command = [
        "sh",
        "-c",
        'ulimit -s 4096; exec "$@"',
        "sh",
        tool("NuSMV"),
        "-source",
        tmp_path / "commands",
        model,
    ]
    assert "taken in" in run(*command, stdin=subprocess.DEVNULL)


@pytest.mark.parametrize(
    ("name", "holds"), [("passing-loop", True), ("overlap", True), ("hostile", True), ("unsafe-loop", False)]
)
def test_nusmv_confirms_the_invariant_by_induction(tmp_path, name, holds):
    model = exported(example(name), "smv", tmp_path / "m.smv")
    (tmp_path / "commands").write_text(re.search(r"go_bmc;.*", model.read_text())[0] + "\nquit\n")
    output = run(tool("NuSMV"), "-source", tmp_path / "commands", model, stdin=subprocess.DEVNULL)
    assert ("_invariant   is true" if holds else "the induction fails") in output


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("passing-loop", {"unsat"}),
        ("call-on", {"unsat"}),
        ("hostile", {"unsat"}),
        ("unsafe-loop", {"sat", "unsat"}),
    ],
)
def test_the_z3_binary_discharges_the_obligations(tmp_path, name, answers):
    assert set(run(tool("z3"), exported(example(name), "smt2", tmp_path / "o.smt2")).split()) == answers


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("passing-loop", "Property proved"), ("hostile", "Property proved"), ("unsafe-loop", "was asserted")],
)
def test_abc_agrees_on_the_aiger(tmp_path, name, verdict):
    spec = find_spec("pyosys") or pytest.skip("pyosys, which has ABC, is not installed")
    exported(example(name), "aiger", tmp_path / "m.aig")
    assert verdict in run(Path(spec.origin).with_name("yosys-abc"), "-c", "read m.aig; pdr", cwd=tmp_path)


def test_text_aiger_has_the_same_shape(tmp_path):
    text = exported(example("fork"), "aiger", tmp_path / "m.aag").read_text().splitlines()
    binary = exported(example("fork"), "aiger", tmp_path / "m.aig").read_bytes()
    top, inputs, latches, outputs, gates = map(int, text[0].split()[1:])
    assert binary.startswith(text[0].replace("aag", "aig").encode())
    assert (top, len(text)) == (inputs + latches + gates, 1 + 2 * (inputs + latches + outputs) + gates)


@pytest.mark.parametrize(
    "name", ["passing-loop", "overlap", "block-line", "detection-loss", "level-crossing", "hostile"]
)
def test_icarus_runs_the_verilog_as_the_reference_runs(tmp_path, name):
    """From power-up, and through a reset."""
    workflow = StationWorkflow(example(name))
    ports = Ports(workflow.logic)
    recorded = Recording(workflow.logic, ports, load_source(workflow.python()), seed=1)
    outputs, cycles = [bit.old.name for bit in ports.outputs], range(recorded.cycles)

    def digits(word, cycle):
        return "".join(str(lanes >> cycle & 1) for lanes in reversed(word))

    bench = [
        "module bench; reg clk = 0, rst = 0;",
        *(f"reg [{width - 1}:0] {port} = 0;" for port, width in ports.inputs.items()),
        *(f"wire {port};" for port in outputs),
        f"interlocking box({', '.join(f'.{p}({p})' for p in ['clk', 'rst', *ports.inputs, *outputs])});",
        f'task show; $display("%b", {{{", ".join(outputs)}}}); endtask',
        f"task cycle(input [{sum(ports.inputs.values())}:0] given);",
        f"begin {{{', '.join(recorded.inputs)}}} = given; #1 clk = 1; #1 clk = 0; show; end endtask",
        "initial begin #1 show;",
        *(f"cycle('b{''.join(digits(word, n) for word in recorded.inputs.values())});" for n in cycles),
        "end endmodule",
    ]
    (tmp_path / "bench.v").write_text("\n".join(bench))
    exported(example(name), "verilog", tmp_path / "box.v")
    run(tool("iverilog"), "-g2012", "-o", "bench", "bench.v", "box.v", cwd=tmp_path)
    assert run(tool("vvp"), "bench", cwd=tmp_path).split() == [
        "".join(f"{bit.initial:d}" for bit in ports.outputs),
        *("".join(digits(recorded.state[port], n) for port in outputs) for n in cycles),
    ]


@pytest.mark.parametrize("name", [*PRACTICES, "hostile", "circle", "fork", "flank-signal"])
def test_the_verilog_is_clean_under_verilator_and_has_no_numbered_wire(tmp_path, name):
    path = exported(example(name), "verilog", tmp_path / "interlocking.v")
    assert run(tool("verilator"), "--lint-only", "-Wall", path) == ""
    assert not re.search(r"lint_off|\b_\d+_\b|\$\d", re.sub("//.*", "", path.read_text()))


def test_the_verilog_of_a_layout_with_no_routes_is_clean_too(tmp_path):
    station = written(tmp_path, "name: Bare\ntracks: {T: {ends: [boundary, buffer]}}\nroutes: {}\n")
    path = exported(station, "verilog", tmp_path / "interlocking.v")
    assert run(tool("verilator"), "--lint-only", "-Wall", path) == ""


def test_the_reference_stands_alone_and_keeps_every_name(tmp_path):
    station = example("hostile")
    exported(station, "python", tmp_path / "box.py")
    script = (
        "import sys; sys.path += ['.']; from box import *; print(ascii((STATION, SECTIONS, SIGNALS, ROUTES)))"
    )
    names = (
        station.name,
        tuple(station.layout.sections),
        tuple(station.layout.signals),
        tuple(station.routes),
    )
    assert run(sys.executable, "-I", "-S", "-c", script, cwd=tmp_path).strip() == ascii(names)


def test_the_reference_passes_strict_mypy(tmp_path):
    exported(example("hostile"), "python", tmp_path / "box.py")
    assert "no issues" in run(tool("mypy"), "--strict", "box.py", cwd=tmp_path)
