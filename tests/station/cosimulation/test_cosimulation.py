import io

import pytest
from vcd.reader import TokenKind, tokenize

import leverframe
from leverframe.common.identifiers import Namer
from leverframe.station.workflow import StationWorkflow
from stations import example


@pytest.mark.parametrize("name", ["passing-loop", "call-on", "paired-points"])
def test_trains_take_every_route(name):
    workflow = StationWorkflow(example(name))
    run, waveform = workflow.cosimulate(workflow.python(), workflow.amaranth())
    routes = len(workflow.station.routes)
    assert (run.mismatch, waveform, run.coverage["routes run through by a train"]) == (
        "",
        None,
        (routes, routes),
    )


@pytest.mark.parametrize(
    ("right", "wrong", "register"),
    [
        ("~self.section_Main_clear", "Const(0)", "section_Main_locked"),
        ("timer(self.start_up_ticks, 121", "timer(self.start_up_ticks, 120", "interlocking_ready"),
        ("_timer_ticks, 121", "_timer_ticks, 100", "approach_locked"),
    ],
)
def test_a_fault_in_the_hdl_is_a_mismatch(right, wrong, register):
    workflow = StationWorkflow(example("passing-loop"))
    assert right in workflow.amaranth()
    run, _ = workflow.cosimulate(workflow.python(), workflow.amaranth().replace(right, wrong))
    assert register in run.mismatch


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
