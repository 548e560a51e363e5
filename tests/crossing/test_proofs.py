"""Broken controllers must fail the proofs. They run with timers of a few scans, so that traces are short."""

import re
import time
from dataclasses import replace

import pytest

from crossing.samples import APS_EG, QUICK, crossing_file
from leverframe import api
from leverframe.common.results import Verdict, Witness
from leverframe.crossing.design.timing import Limits, limits_of, settings_of
from leverframe.crossing.printers import amaranth_source
from leverframe.crossing.proof import arithmetic, prove
from leverframe.crossing.proof.problem import CrossingProblem
from leverframe.crossing.proof.story import tell
from leverframe.pipeline.verilog import load_source
from leverframe_hdl.apseg.settings import Settings
from leverframe_proofs import engine
from leverframe_proofs.problem import Focus, Options, Status
from leverframe_proofs.simulate import Simulator

LIMITS = Limits(3, 1, 1, 1, from_outer=4, from_sensor=(5, 5, 5, 7), turnaround=6, confirm=1)
SETTINGS = Settings((0, 0, 0, 2), 1, 1, confirm=1, departure=1, tolerance=1, persistence=2)
SOURCE = amaranth_source(APS_EG)


def subject_of(old="", new="", settings=SETTINGS):
    assert not old or SOURCE.count(old) == 1
    return CrossingProblem(load_source(SOURCE.replace(old, new)).Logic(settings), LIMITS)


def outcome_of(subject, name, faults):
    """The search is for this one property alone, among the moves of trains and the given `faults`."""
    claims = [c if c.property == name else replace(c, property=None) for c in subject.problem.claims]
    inputs = [
        var for var in subject.problem.system.inputs if re.search(f"advance|retreat|pick|{faults}", var.name)
    ]
    focus = Focus(inputs, subject.problem.goals, 30)
    problem = replace(subject.problem, properties=[name], claims=claims, focus=lambda failures: [focus])
    return engine.prove(problem, Options(deadline=time.time() + 120), subject.compiler)


def test_the_sound_controller_is_proved_with_every_lemma():
    subject = subject_of()
    outcome = engine.prove(subject.problem, Options(), subject.compiler)
    assert set(outcome.status.values()) == {Status.PROVED}
    assert len(outcome.invariant) == len(subject.problem.claims)


MUTANTS = {
    "trusts the speed unit alone": (
        "with m.If(self.outer | self.near_pulse | self.far_pulse & doubt):",
        "with m.If(self.near_pulse | self.far_pulse & doubt):",
        "road-closed",
        "side1_.*_sticks",
    ),
    "forgets that a block relay has hidden a wheel": (
        "seen.inner | block_doubted)",
        "seen.inner)",
        "failed-stays-masked",
        "side1_block_lies",
    ),
    "has no timer on a departing train": (
        "returning = self.degraded | self.inner | (self.timer == 0)",
        "returning = self.degraded | self.inner",
        "road-closed",
        "obstacle",
    ),
    "reopens before a train that is being timed": (
        "m.If(~self.demand & ~self.hold)",
        "m.If(~self.demand)",
        "no-early-reopening",
        "side1_outer_lies",
    ),
    "puts the lights out while the barriers rise": (
        "self.lights.eq(self.stage != Stage.OPEN)",
        "self.lights.eq(self.stage.matches(Stage.CLOSED, Stage.WARNING))",
        "lights-before-barriers",
        "stale",
    ),
    "needs all three obstacle sensors": (
        "self.bksp.any()",
        "self.bksp.all()",
        "obstacle-stops-trains",
        "obstacle",
    ),
    "reads only the block relay for its signals": (
        "self.occupied.eq(self.block | self.outer | self.inner)",
        "self.occupied.eq(self.block)",
        "signals-protect",
        "lies",
    ),
    "forgets a failed input": (
        "self.failed.as_value() | suspect & blamed",
        "suspect & blamed",
        "failed-stays-masked",
        "lies",
    ),
    "recovers by itself": (
        "m.Elif(self.maintainer_reset)",
        "m.Elif(self.fresh)",
        "failure-latched-safe",
        "stale",
    ),
    "never opens": ("after(self._settings.barrier_rise, Stage.OPEN)", "pass", "road-reopens", "stale"),
}


@pytest.mark.parametrize("name", MUTANTS)
def test_a_broken_controller_violates_its_property(name):
    old, new, violated, faults = MUTANTS[name]
    assert outcome_of(subject_of(old, new), violated, faults).status[violated] is Status.VIOLATED


def test_a_delay_that_is_one_scan_too_long_is_found_and_told_in_railway_words():
    subject = subject_of(settings=replace(SETTINGS, delays=(0, 0, 0, 3)))
    steps = tell(
        subject, outcome_of(subject, "road-closed", "side1_outer_lies").counterexamples["road-closed"]
    )
    events = [event for step in steps for event in step.events]
    assert any(event.startswith("a train reaches the nearer sensor of BAS") for event in events)
    assert (
        events.index("the lights go out")
        < events.index("the lights start")
        < events.index("a train is on the road")
    )
    assert events[-1] == "it is not so that a train on the road has had the lights on for T1 + T3"


@pytest.mark.parametrize("transit", [30, 120, 240])
def test_z3_rejects_a_table_with_one_delay_a_scan_too_long(transit):
    settings = settings_of(APS_EG)
    delays = tuple(delay + (n == transit) for n, delay in enumerate(settings.delays[: transit + 1]))
    limits = limits_of(APS_EG)
    limits = replace(limits, from_sensor=limits.from_sensor[: transit + 1])
    story = arithmetic.violation(APS_EG, limits, replace(settings, delays=delays), None)
    assert f"the closure waits {delays[transit] / 25:.2f} s" in story[1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"trains": {"line_speed": 121}}, "the train is on the road 23.80 s after it entered RCT1"),
        ({"barriers": {"fall": 11}}, "the barriers are not yet down"),
        ({"trains": {"turnaround": 20}}, "it is back on the road after 20 s"),
    ],
)
def test_a_crossing_whose_times_do_not_add_up_is_violated(tmp_path, changes, words):
    result = api.prove(crossing_file(tmp_path, sections={"sensor_spacing": 5}, **changes))
    assert (result.verdict, result.exit_status) == (Verdict.VIOLATED, 1)
    assert words in result.properties[0].trace[-1].events[0]
    assert {entry.verdict for entry in result.properties[1:]} == {Verdict.UNKNOWN}


def test_a_time_out_proves_nothing(tmp_path):
    result = api.prove(crossing_file(tmp_path, **QUICK), timeout=0)
    assert (result.verdict, result.exit_status, result.reason) == (Verdict.UNKNOWN, 3, "The time ran out.")


def test_a_model_that_cannot_run_a_train_proves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(prove, "witnesses", lambda *_: (Witness("an even train", (), ("the road opens",)),))
    result = api.prove(crossing_file(tmp_path, **QUICK))
    assert result.verdict is Verdict.UNKNOWN
    assert "does not run an even train" in result.reason


def test_a_flip_of_any_register_of_a_channel_gives_the_safe_state():
    """Each lane of the simulator has another bit flipped, while the road is open."""
    subject = subject_of()
    logic, compiler = subject.model.logic, subject.compiler
    outputs = {
        name: [compiler.literal(bit) for bit in subject.design.bits(getattr(logic, name))]
        for name in ("lights", "kuzp", "sdk_failure", "psch", "psn")
    }
    flipped = [node for name, node in compiler.netlist.latches.items() if name.startswith("logic_channel_")]
    assert len(flipped) == 2 * len(logic.channels[0].state)
    every_lane = (1 << len(flipped)) - 1

    def lanes(name):
        return [simulator.lanes(literal) & every_lane for literal in outputs[name]]

    simulator = Simulator(compiler.netlist)
    for _ in range(8):
        simulator.step(())
    assert lanes("lights") == lanes("sdk_failure") == [0]
    simulator._assign([(node, simulator.lanes(node) ^ 1 << lane) for lane, node in enumerate(flipped)])
    assert lanes("kuzp") == [0]  # no barrier drops without its warning
    simulator.step(())
    assert lanes("sdk_failure") == [every_lane]
    for _ in range(20):
        simulator.step(())
    assert lanes("sdk_failure") == lanes("lights") == lanes("kuzp") == [every_lane]
    assert lanes("psch") == lanes("psn") == [0, 0]
