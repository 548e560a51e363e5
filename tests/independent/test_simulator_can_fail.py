"""A simulator that never crashes a train says nothing, so each kind of fault is put to it."""

import ast
from pathlib import Path

import pytest
import yaml

import leverframe
from independent.product import loaded, reference_of
from independent.simulator import simulate
from independent.world import Crash, Hazard

PHYSICAL = [f"independent.physical.{name}" for name in ("railway", "joined", "figures")]
STATION = """
timing: {approach_release: 6, overlap_release: 4, release_delay: 1, detection_loss: 1}
tracks:
  West: {ends: [boundary, Home], length: 100}
  Home: {ends: [West, P], length: 100}
  Main: {ends: [P, buffer], length: 100}
  Spur: {ends: [P, Bay], length: 30}
  Bay: {ends: [Spur, buffer], length: 100}
points:
  P: {toe: Home, normal: Main, reverse: Spur, length: 30, foul: {normal: [Spur]}}
level_crossings:
  Lane: {section: Home}
signals:
  A: {from: West, to: Home}
  B: {from: Home, to: P, overlap: 20}
  C: {from: Main, to: P}
  D: {from: Spur, to: Bay}
routes:
  A-B: {entry: A, exit: B, sections: [Home], level_crossings: [Lane], conflicts: [C-West],
        overlap: {sections: [P], points: {P: normal}}, flank: {sections: [Spur]}}
  B-Main: {entry: B, exit: buffer, sections: [P, Main], points: {P: normal}, conflicts: [B-D, C-West],
           flank: {sections: [Spur]}}
  B-D: {entry: B, exit: D, sections: [P, Spur], points: {P: reverse}, conflicts: [B-Main, C-West]}
  C-West: {entry: C, exit: boundary, sections: [P, Home, West], points: {P: normal}, level_crossings: [Lane],
           conflicts: [A-B, B-Main, B-D], flank: {sections: [Spur]}}
  D-Bay: {entry: D, exit: buffer, sections: [Bay]}
"""


def hazard_in(data, reference, favourites=()):
    with pytest.raises(Crash) as crash:
        simulate(data, reference, 0, 50_000, favourites)
    return crash.value.hazard


def test_the_sound_table_is_proved_and_no_train_crashes_under_it(tmp_path):
    data = yaml.safe_load(STATION)
    station = loaded(data, tmp_path)
    assert leverframe.prove(station).verdict == "proved"
    counts = simulate(data, reference_of(station), 0, 8000)
    assert min(counts[event] for event in ("passes", "late passes", "overruns", "detection losses")) > 0


@pytest.mark.parametrize(
    ("changes", "hazard"),
    [
        ({"B-Main": {"sections": ["P"]}}, Hazard.UNPROTECTED_SIGNAL),
        ({"B-D": {"points": {}}}, Hazard.UNPROTECTED_SIGNAL),
        ({"B-D": {"approach": []}}, Hazard.POINT_AHEAD_OF_TRAIN),
        ({"A-B": {"overlap": {"sections": ["P"]}}}, Hazard.POINT_AHEAD_OF_TRAIN),
        ({"C-West": {"flank": {}}}, Hazard.FOULING),
        ({"C-West": {"level_crossings": []}}, Hazard.OPEN_CROSSING),
    ],
)
def test_a_broken_row_crashes_a_train_and_is_violated(changes, hazard, tmp_path):
    data = yaml.safe_load(STATION)
    for name, entries in changes.items():
        data["routes"][name] |= entries
    station = loaded(data, tmp_path)
    assert hazard_in(data, reference_of(station), changes) is hazard
    assert leverframe.prove(station).verdict == "violated"


@pytest.mark.parametrize(
    ("timer", "seconds"), [("release_delay", 0), ("approach_release", 1), ("overlap_release", 1)]
)
def test_a_reference_whose_timer_is_too_short_crashes_a_train(timer, seconds, tmp_path):
    data = yaml.safe_load(STATION)
    data["timing"] |= {
        "overlap_release": 20,
        "release_delay": 0,
        "detection_loss": int(timer == "release_delay"),
    }
    hasty = {**data, "timing": {**data["timing"], timer: seconds}}
    with pytest.raises(Crash):
        simulate(data, reference_of(loaded(hasty, tmp_path)), 0, 50_000, data["routes"])


def test_a_reference_that_drives_a_point_under_a_train_is_caught(tmp_path):
    data = yaml.safe_load(STATION)
    reference = reference_of(loaded(data, tmp_path))

    class Meddling(reference.Interlocking):
        def scan(self, inputs):
            self.astride = {"P", "Main"}.isdisjoint(inputs.clear) and "Home" in inputs.clear
            return super().scan(inputs)

        def drive(self, point):
            return "reverse" if self.astride else super().drive(point)

    reference.Interlocking = Meddling
    assert hazard_in(data, reference) is Hazard.POINT_UNDER_TRAIN


def test_the_simulator_and_the_layouts_import_nothing_of_leverframe():
    modules, imported = ["independent.simulator", "independent.layouts", *PHYSICAL], set()
    for module in modules:
        for node in ast.walk(
            ast.parse((Path(__file__).parents[1] / f"{module.replace('.', '/')}.py").read_text())
        ):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = {node.module} if isinstance(node, ast.ImportFrom) else {a.name for a in node.names}
                modules += [name for name in names - imported if name.startswith("independent.")]
                imported |= names
    assert {"independent.drivers", "independent.physical.driver"} <= imported
    assert [name for name in imported if name.startswith("leverframe")] == []
