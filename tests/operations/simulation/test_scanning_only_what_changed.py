import random

import pytest

from leverframe.operations.simulation.scanner import Scanner
from leverframe.pipeline.verilog import load_source
from operations.simulation.runs import loop_text, workflow_of

STATIONS = ["airport", "line-7-long", "practice/overlap", "practice/detection-loss", "practice/block-line"]
STATIONS += ["practice/level-crossing", "practice/call-on", "every function"]
EVERY_FUNCTION = """timing: {emergency_release: 60, point_cutoff: 30}
links: {Branch: {at: East}}
reclear: false
blocking: true
set_again: true
lamp_proving: true"""


@pytest.mark.parametrize("name", STATIONS)
def test_every_scan_leaves_the_state_of_the_references_own_full_scan(tmp_path, name):
    station = loop_text(EVERY_FUNCTION) if name == "every function" else f"{name}.yaml"
    workflow, chance = workflow_of(tmp_path, station), random.Random(name)
    module, scanner = load_source(workflow.python()), Scanner(workflow)
    full, equations = module.Interlocking(), workflow.logic.equations
    indications, commands, cleared = list(equations.indications), list(equations.commands), set()
    for n in range(1500):
        if n == 1000:
            scanner.reset()
            full = module.Interlocking()
        kind, subject = chance.choice(indications)
        scanner.show(kind, subject, chance.random() < 0.85)
        command = chance.choice(commands) if commands and chance.random() < 0.4 else None
        ticks = chance.choice([0, 0, 0, 1, 25])
        idle = not scanner.stale and not command and not (ticks and scanner.timing)
        changed = scanner.scan(command, ticks)

        before = full.state
        shown = {kind.value: frozenset(scanner.showing[kind]) for kind in dict(indications)}
        full.scan(module.Inputs(**shown, command=command and (int(command[0]), command[1]), ticks=ticks))
        after = vars(full.state)
        assert {field: getattr(scanner.interlocking.state, field) for field in after} == after
        assert set(changed) == {field for field in after if after[field] != getattr(before, field)}
        assert not (idle and changed)
        cleared |= {signal for signal in module.SIGNALS if full.aspect(signal) != "red"}
    assert cleared
