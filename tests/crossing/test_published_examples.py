"""The study's state table and its example of four failures, on the reference, the Amaranth and the Verilog."""

from dataclasses import replace

import pytest

from crossing.samples import APS_EG, run_reference, stimulus_of
from leverframe.crossing.cosimulation.compare import AmaranthRunner
from leverframe.crossing.cosimulation.history import outputs_at
from leverframe.crossing.cosimulation.imitator import Override, Scenario, imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import steady
from leverframe.crossing.logic.wires import Aspect, Direction, Inputs, Outputs

# How long the row is held; RCA1, RCT1 to RCT4 and RCA2; PSCh and PSN; the lights; KUZP.
TABLE = [
    (14, "111111", "GG", 0, 0),
    (1, "011111", "RY", 0, 0),
    (1, "011111", "RY", 0, 0),
    (3, "001111", "RY", 1, 0),
    (13, "000111", "RY", 1, 1),
    (1, "010111", "RY", 1, 1),
    (1, "010010", "RR", 1, 1),
    (1, "010000", "RR", 1, 1),
    (1, "111000", "YR", 1, 1),
    (13, "111100", "YR", 0, 0),
    (1, "111110", "YR", 0, 0),
    (6, "111111", "GG", 0, 0),
]
RCA1, RCT1, RCT2, BAS1, RCA2, RCT4, RCT3, BAS2 = (1 << bit for bit in range(8))


@pytest.fixture(params=["reference", "amaranth", "verilog"])
def run(request, hdl):
    if request.param == "amaranth":
        return AmaranthRunner(hdl.Logic(hdl.SETTINGS), Outputs).run
    if request.param == "verilog":
        return lambda stimulus: request.getfixturevalue("compiled").run([stimulus])[0]
    return run_reference


@pytest.mark.parametrize("direction", [Direction.EVEN, Direction.ODD])
def test_the_state_table_and_its_mirror_image_hold(run, direction):
    way, unit = (1, "bas1") if direction is Direction.EVEN else (-1, "bas2")
    steps, rows = [], []
    for number, (seconds, relays, *_) in enumerate(TABLE, 1):
        inputs = Inputs(*map(int, relays[::way]))
        if number == 3:  # 40 m in 1.2 s is 120 km/h
            far, near = (inputs._replace(**{f"{unit}_{sensor}": 1}) for sensor in ("far", "near"))
            steps += [(0.04, far), (1.16, inputs), (0.04, near)]
        rows.append(len(steps))
        steps.append((seconds, inputs))
    stimulus, ends = stimulus_of(steps)
    history = run(stimulus)

    shown = [outputs_at(history, ends[step]) for step in rows]
    letters = [(Aspect(o.psch).name[0] + Aspect(o.psn).name[0])[::way] for o in shown]
    assert [(aspects, o.lights, o.kuzp) for aspects, o in zip(letters, shown, strict=True)] == [
        row[2:] for row in TABLE
    ]
    assert not any(o.sals or o.sdk_obstacle or o.sdk_fault or o.sdk_failure or o.suspect for _, o in history)
    assert (shown[2].direction, shown[2].transit) == (direction, 30)


def test_four_relays_that_stick_at_occupied(run):
    faults = [
        Override("rct4", 0, 6),
        Override("rct1", 0, 32),
        Override("rct3", 0, 32),
        Override("rca2", 0, 46),
    ]
    scenario = Scenario("", 92, (steady(APS_EG, Direction.EVEN, 100, 120).later(34),), tuple(faults))
    history = run(imitate(APS_EG, scenario))

    one = outputs_at(history, 31 * 25)
    assert (one.failed, one.sdk_fault, one.sdk_failure) == (RCT4, 1, 0)
    assert (one.lights, one.kuzp, one.psch, one.psn) == (1, 1, Aspect.YELLOW, Aspect.RED)
    for shown in (outputs_at(history, 45 * 25), history[-1][1]):
        assert (shown.failed, shown.sdk_failure) == (RCT4 | RCT1 | RCT3, 1)
        assert (shown.lights, shown.kuzp, shown.psch, shown.psn) == (1, 1, Aspect.RED, Aspect.RED)
    assert not judge(APS_EG, scenario, history).unsafe


def test_four_relays_that_stick_at_clear(compiled):
    """Only trains can show these faults, and that takes too long for Amaranth's simulator."""
    ways = [Direction.ODD] * 2 + [Direction.EVEN, Direction.ODD] * 2 + [Direction.ODD] * 2
    trains = [steady(APS_EG, way, 300, 120).later(110 * n) for n, way in enumerate(ways)]
    faults = [
        Override("rct4", 1, 0),
        Override("rct1", 1, 220),
        Override("rct3", 1, 220),
        Override("rca2", 1, 660),
    ]
    scenario = Scenario("", 900, tuple(trains), tuple(faults))
    stimulus = imitate(APS_EG, scenario)
    history = run_reference(stimulus)
    assert compiled.run([stimulus]) == [history]

    one, three, four = (outputs_at(history, seconds * 25) for seconds in (220, 660, 899))
    assert (one.failed, one.sdk_fault, one.sdk_failure, one.lights) == (RCT4, 1, 0, 0)
    assert (three.failed, three.sdk_failure) == (RCT4 | RCT1 | RCT3, 1)
    assert (four.failed, four.kuzp, four.psch, four.psn) == (
        RCT4 | RCT1 | RCT3 | RCA2,
        1,
        Aspect.RED,
        Aspect.RED,
    )
    assert not judge(APS_EG, scenario, history).unsafe


@pytest.mark.parametrize(
    "lags_s", [{}, {"rca1": (1.88, 0), "rca2": (1.88, 0)}, {"rct1": (1.88, 0), "rct4": (1.88, 0)}]
)
def test_without_acceleration_a_steady_train_gets_22_to_30_s_from_40_km_h_up(lags_s):
    crossing = replace(APS_EG, acceleration_m_s2=APS_EG.acceleration_m_s2 * 0)
    leads = []
    for n in range(201):
        train = steady(crossing, Direction(1 + n % 2), 20, 20 + n / 2).later(n * 0.0137)
        scenario = Scenario("", train.time_s, (train,), lags_s=lags_s)
        leads += judge(crossing, scenario, run_reference(imitate(crossing, scenario), crossing)).leads_s
    assert len(leads) == 201
    assert 22 <= min(leads) <= max(leads[40:]) <= 30
    assert max(leads) < 34  # at 20 km/h, where the approach takes 144 s
