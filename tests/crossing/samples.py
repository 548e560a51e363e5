"""The crossings that the tests use, and ways to run them."""

import yaml

from leverframe.crossing.cosimulation import history
from leverframe.crossing.cosimulation.imitator import Stimulus
from leverframe.crossing.readers import read_crossing
from support import TABLES

EXAMPLE = TABLES / "aps-eg.yaml"
APS_EG = read_crossing(EXAMPLE)
#: With every option, and no turnaround.
DOUBLE = read_crossing(TABLES / "aps-eg-double.yaml")

#: Changes that make a crossing with short times and a short table, for the slower tools.
QUICK = {
    "trains": {"line_speed": 36, "turnaround": 30},
    "sections": {"block": 80, "outer": 40, "inner": 11, "sensor_spacing": 5},
    "road": {"crossing_length": 3, "vehicle_length": 2, "distance_to_barrier": 0, "vehicle_speed": 18},
    "timing": {"reaction": 0.5, "guarantee": 2, "confirm_clear": 1},
    "barriers": {"delay": 1, "fall": 1, "rise": 1},
}


def crossing_file(folder, **changes):
    """The example with some values changed. A value of None removes its key."""
    content = yaml.safe_load(EXAMPLE.read_text(encoding="utf-8"))
    for key, value in changes.items():
        content[key] = {**content[key], **value} if isinstance(value, dict) else value
        if isinstance(value, dict):
            content[key] = {name: number for name, number in content[key].items() if number is not None}
    path = folder / "crossing.yaml"
    path.write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
    return path


def run_reference(stimulus, crossing=APS_EG):
    return history.run_reference(crossing, stimulus.changes, stimulus.scans)


def at(outputs, seconds):
    return history.outputs_at(outputs, round(seconds * 25))


def stimulus_of(steps):
    """From (seconds, inputs) pairs. Also gives the last scan of each step."""
    changes, ends, scan = [], [], 0
    for seconds, inputs in steps:
        changes.append((scan, inputs))
        scan += round(seconds * 25)
        ends.append(scan - 1)
    return Stimulus(tuple(changes), scan), ends
