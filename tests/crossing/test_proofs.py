"""Broken controllers must fail the proofs. They run with timers of a few scans, so that traces are short."""

import re
import time
from dataclasses import replace

import pytest

from crossing.mutants import LIMITS, SETTINGS, UNPROVED, VIOLATED, broken_by_chance, subject_of
from crossing.samples import APS_EG, QUICK, crossing_file, run_reference
from leverframe import api
from leverframe.common.results import Verdict, Witness
from leverframe.crossing.checks import check
from leverframe.crossing.cosimulation.imitator import imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import EVEN, entering, with_trains
from leverframe.crossing.design.timing import limits_of, settings_within
from leverframe.crossing.proof import arithmetic, prove
from leverframe.crossing.proof.story import tell
from leverframe_proofs import engine
from leverframe_proofs.induction import Induction
from leverframe_proofs.problem import Focus, Options, Outcome, Status
from leverframe_proofs.simulate import Simulator


@pytest.mark.parametrize("turnaround", [LIMITS.turnaround, 0])
def test_the_sound_controller_is_proved_with_every_lemma(turnaround):
    limits = replace(LIMITS, turnaround=turnaround)
    subject = subject_of(settings=settings_within(limits, fail_safe=bool(turnaround)), limits=limits)
    outcome = engine.prove(subject.problem, Options(), subject.compiler)
    assert set(outcome.status.values()) == {Status.PROVED}
    assert len(outcome.invariant) == len(subject.problem.claims)
    assert not broken_by_chance(subject, subject.problem.properties, steps=40)


@pytest.mark.parametrize("name", VIOLATED)
def test_a_controller_without_a_safeguard_violates_its_property(name):
    old, new, violated, *fault = VIOLATED[name]
    assert broken_by_chance(subject_of(old, new), [violated], *fault)


@pytest.mark.parametrize("name", UNPROVED)
def test_a_controller_without_a_safeguard_is_not_proved(name):
    old, new, unproved = UNPROVED[name]
    subject = subject_of(old, new)
    claims = {claim: subject.compiler.state_literal(claim.holds) for claim in subject.problem.claims}
    rounds = Induction(
        subject.compiler.netlist, claims, subject.problem.neighbours, Options(), Outcome({})
    ).rounds()
    assert any(claim.property == unproved for dropped in rounds for claim in dropped)


def test_a_delay_that_is_one_scan_too_long_is_found_and_told_in_railway_words():
    subject = subject_of(settings=replace(SETTINGS, block_delays=tuple(n + 1 for n in SETTINGS.block_delays)))
    claims = [c if c.property == "road-closed" else replace(c, property=None) for c in subject.problem.claims]
    moves = "side1_advance|pick|side1_outer_lies"
    inputs = [var for var in subject.problem.system.inputs if re.search(moves, var.name)]
    focus = Focus(inputs, subject.problem.goals, 30)
    problem = replace(subject.problem, properties=["road-closed"], claims=claims, focus=lambda _: [focus])
    outcome = engine.prove(problem, Options(deadline=time.time() + 300), subject.compiler)
    events = [
        event for step in tell(subject, outcome.counterexamples["road-closed"]) for event in step.events
    ]
    assert {"a train reaches the nearer sensor of BAS1", "RCT1 has failed, and shows clear"} <= set(events)
    order = [
        events.index(event) for event in ("the lights go out", "the lights start", "a train is on the road")
    ]
    assert order == sorted(order)
    assert events[-1] == "it is not so that a train on the road has had the lights on for T1 + T3"


@pytest.mark.parametrize(("table", "row"), [("from_unit", 30), ("from_unit", 120), ("from_block", 40)])
def test_z3_rejects_a_table_with_one_row_a_scan_too_long(table, row):
    limits = limits_of(APS_EG)
    rows = getattr(limits, table)
    story = arithmetic.violation(APS_EG, replace(limits, **{table: (*rows[:row], rows[row] + 1)}), None)
    assert story[2].endswith(f"the timers allow for {(rows[row] + 3) / 25:.2f} s")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"trains": {"line_speed": 121}}, "the train is on the road 23.80 s after it entered RCT1"),
        ({"barriers": {"fall": 11}}, "the barriers are not yet down"),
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
    subject = subject_of(settings=replace(SETTINGS, fail_safe=False))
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
    for _ in range(12):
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


@pytest.mark.parametrize(("outer", "enough"), [(76, False), (89.3, False), (89.5, True)])
def test_a_hidden_train_that_starts_from_over_the_speed_unit_has_its_warning(tmp_path, outer, enough):
    """At 15 km/h, 17 m between axles and 22.2 s of running need 109.5 m. The plain sum asks for only 96 m."""
    crossing = api.load(
        crossing_file(
            tmp_path,
            trains={"line_speed": 15, "acceleration": 1, "turnaround": None},
            sections={"block": 300, "outer": outer, "inner": 20, "sensor_spacing": 10},
            timing={"reaction": 1},
        )
    )
    assert ("run-up-too-short" not in [finding.code for finding in check(crossing).findings]) == enough
    assert (not arithmetic.violation(crossing, limits_of(crossing), None)) == enough
    near_m = -float(crossing.near_sensor_m)
    stands = entering(crossing, EVEN, 22, 15).stop_at(near_m + 9.8, 1).wait(10)
    creeps = stands.wait(5).change_speed(3, 0.5).stop_at(near_m + 12.5, 1).wait(40)
    scenario = with_trains(
        crossing, "", [creeps.change_speed(15, 1).run_out().hidden_for(stands.time_s, 1e6)]
    )
    judgement = judge(crossing, scenario, run_reference(imitate(crossing, scenario), crossing))
    assert (min(judgement.leads_s) >= 22) == (outer > 76)
