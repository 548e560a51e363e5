import io
from dataclasses import replace

import pytest
from vcd.reader import TokenKind, tokenize

import leverframe
from leverframe.common.identifiers import Namer
from leverframe.station.printers import logic as printers
from leverframe.station.printers import verilog
from leverframe.station.workflow import StationWorkflow
from stations import PRACTICES, example
from support import sample


def compared(station, hdl="", right="", wrong=""):
    """With a text replaced once in the HDL of that name."""
    workflow = StationWorkflow(station)
    texts = {"Amaranth": workflow.amaranth(), "Verilog": workflow.verilog()}
    if hdl:
        assert right in texts[hdl]
        texts[hdl] = texts[hdl].replace(right, wrong, 1)
    workflow.verilog = lambda: texts["Verilog"]
    return workflow.cosimulate(workflow.python(), texts["Amaranth"])


@pytest.mark.parametrize("name", ["passing-loop", "hostile", *PRACTICES])
def test_trains_take_every_route_and_both_hdls_are_proved(name):
    run, waveform = compared(example(name))
    routes = len(example(name).routes)
    assert (run.mismatch, waveform) == ("", None)
    assert run.coverage["routes run through by a train"] == (routes, routes)
    assert "proved equal" in run.equivalence


def test_in_a_dense_throat_every_rule_is_worked_everywhere():
    run, _ = compared(leverframe.load(sample("stations/yard-2.yaml")))
    assert len(run.coverage) >= 10
    assert [rule for rule, (seen, of) in run.coverage.items() if seen < of] == []


@pytest.mark.parametrize(
    ("hdl", "right", "wrong", "named"),
    [
        ("Amaranth", "~self.section_Main_clear", "Const(0)", "Main"),
        (
            "Amaranth",
            "timer(self.start_up_ticks, 121",
            "timer(self.start_up_ticks, 120",
            "interlocking_ready",
        ),
        ("Amaranth", "_timer_ticks, 121", "_timer_ticks, 100", "approach_locked"),
        ("Amaranth", "self.tick & (count", "self.tick | (count", "ticks"),
        ("Amaranth", "count + (", "count - (", "operator -"),
        ("Amaranth", "m.d.sync += count", "m.d.comb += count", "two drivers"),
        ("Amaranth", 'name="route_A_C_proceed"', "reset_less=True", "route_A_C_proceed"),
        ("Amaranth", "tick: In(1)", "tick: In(2)", "tick"),
        ("Verilog", "CANCEL = 3'd2", "CANCEL = 3'd6", "In cycle"),
        ("Verilog", "start_up_ticks != 7'd121", "start_up_ticks != 7'd122", "start_up_ticks"),
        ("Verilog", "reg signal_A_green = 1'b0", "reg signal_A_green = 1'b1", "signal_A_green"),
        ("Verilog", "output reg signal_A_green = 1'b0", "output reg signal_A_green", "power-up"),
        ("Verilog", "posedge clk", "negedge clk", "posedge"),
    ],
)
def test_a_fault_in_either_hdl_is_a_mismatch(hdl, right, wrong, named):
    run, _ = compared(example("passing-loop"), hdl, right, wrong)
    assert hdl in run.mismatch
    assert named in run.mismatch


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("signal_A_green <= 1'b0", "signal_A_green <= command == 3'd7"),
        ("route_A_C_set_next =", "route_A_C_set_next = (command == 3'd7) | first; wire first ="),
    ],
)
def test_the_proof_finds_a_fault_that_no_traffic_shows(right, wrong):
    run, waveform = compared(example("passing-loop"), "Verilog", right, wrong)
    assert run.mismatch.startswith("For some inputs and state")
    assert "$scope module inputs" in waveform


def test_verilog_that_is_written_otherwise_but_means_the_same_is_proved():
    same = "~(~interlocking_ready & ~start_up_expired) | (tick & ~tick)"
    run, _ = compared(example("passing-loop"), "Verilog", "interlocking_ready | start_up_expired", same)
    assert run.mismatch == ""


def test_sources_that_are_loaded_in_pieces_are_the_same_programs(monkeypatch):
    monkeypatch.setattr("leverframe.pipeline.verilog._PIECE_CHARACTERS", 100)
    workflow = StationWorkflow(example("hostile"))
    assert workflow.cosimulate(workflow.python(), workflow.amaranth())[0].equivalence


def test_a_fault_in_the_reference_is_a_mismatch():
    workflow = StationWorkflow(example("passing-loop"))
    python = workflow.python().replace("'Main' in inputs.clear", "True")
    assert "in the reference" in workflow.cosimulate(python, workflow.amaranth())[0].mismatch


@pytest.mark.parametrize(("module", "name"), [(verilog, "_VERILOG"), (printers, "_AMARANTH")])
@pytest.mark.parametrize(("operator", "other"), [("conjoin", "disjoin"), ("disjoin", "conjoin")])
def test_one_changed_operator_in_a_printer_fails_a_build(
    tmp_path, monkeypatch, module, name, operator, other
):
    syntax = getattr(module, name)
    monkeypatch.setattr(module, name, replace(syntax, **{operator: getattr(syntax, other)}))
    assert leverframe.build(example("fork"), tmp_path).exit_status == 1


def test_a_mismatch_fails_the_build_and_leaves_a_waveform(tmp_path, monkeypatch):
    emit = StationWorkflow.amaranth
    monkeypatch.setattr(
        StationWorkflow, "amaranth", lambda self: emit(self).replace("Action.SET, 0", "Action.SET, 1")
    )
    result = leverframe.build(example("passing-loop"), tmp_path)
    assert (result.verdict, result.exit_status, result.built) == ("violated", 1, False)
    assert not list(tmp_path.glob("interlocking*"))
    tokens = list(tokenize(io.BytesIO((tmp_path / "mismatch.vcd").read_bytes())))
    assert [token.scope.ident for token in tokens if token.kind is TokenKind.SCOPE] == [
        "hdl",
        "inputs",
        "reference",
    ]


def test_names_that_differ_never_share_an_identifier():
    namer = Namer()
    names = ["A-1", "A_1", "a 1", "A_1_v2", "A.1", "Ч1", "Ш1", "É", "E", "", "*", "x" * 500, "x" * 501]
    identifiers = [namer.identifier("signal", name) for name in names]
    assert len({identifier.lower() for identifier in identifiers}) == len(names)
    assert all(identifier.isascii() and identifier.isidentifier() for identifier in identifiers)
