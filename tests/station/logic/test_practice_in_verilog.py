"""Each scenario again, one tick to a cycle, and then the same inputs on the Verilog under Icarus."""

import subprocess

import pytest

from bench import Bench
from leverframe.station.logic.equations import Action
from leverframe.station.printers.ports import Ports
from leverframe.station.workflow import StationWorkflow
from practice_scenarios import PRACTICE_SCENARIOS
from support import tool


class Recorded(Bench):
    def __init__(self, *arguments, **options):
        #: The inputs, or None for a reset, and the state after them.
        self.cycles = []
        super().__init__(*arguments, **options)

    def feed(self, inputs):
        changed = False
        for _ in range(max(inputs.ticks, 1)):
            changed |= super().feed(given := inputs._replace(ticks=min(inputs.ticks, 1)))
            frozen = {name: set(names) for name, names in given._asdict().items() if isinstance(names, set)}
            self.cycles.append((given._replace(**frozen), self.box.state))
        return changed

    def reset(self):
        super().reset()
        self.cycles.append((None, self.box.state))


def replayed(bench, folder):
    """The outputs of the Verilog and of the reference, in each cycle."""
    workflow = StationWorkflow(bench.station)
    ports, indications = Ports(workflow.logic), workflow.logic.equations.indications
    outputs, steps = [bit.old.name for bit in ports.outputs], []
    for inputs, _ in bench.cycles:
        values = {"rst": inputs is None}
        if inputs:
            key = inputs.command and (Action(inputs.command.action.value), inputs.command.target)
            values |= {
                "tick": inputs.ticks,
                "command": key[0] if key else 0,
                "target": ports.targets.get(key, 0),
            }
            values |= {
                var.name: name in getattr(inputs, kind.value) for (kind, name), var in indications.items()
            }
        steps.append("".join(f"{port} = {int(value)}; " for port, value in values.items()) + "cycle;")
    lines = [
        "module bench; reg clk = 0, rst = 0;",
        *(f"reg [{width - 1}:0] {port} = 0;" for port, width in ports.inputs.items()),
        *(f"wire {port};" for port in outputs),
        "interlocking box(.*);",
        f'task cycle; begin #1 clk = 1; #1 clk = 0; $display("%b", {{{", ".join(outputs)}}}); end endtask',
        *("initial begin", *steps, "end endmodule"),
    ]
    (folder / "bench.v").write_text("\n".join([*lines, workflow.verilog()]))
    subprocess.run([tool("iverilog"), "-g2012", "-o", "bench", "bench.v"], cwd=folder, check=True)
    shown = subprocess.run([tool("vvp"), "bench"], cwd=folder, check=True, capture_output=True, text=True)
    return shown.stdout.split(), [
        "".join(f"{getattr(state, port):d}" for port in outputs) for _, state in bench.cycles
    ]


@pytest.mark.parametrize("scenario", PRACTICE_SCENARIOS, ids=lambda scenario: scenario.__name__)
def test_the_verilog_does_the_same(tmp_path, scenario):
    benches = []

    def make(*arguments, **options):
        benches.append(Recorded(*arguments, **options))
        return benches[-1]

    scenario(make)
    for bench in benches:
        verilog, reference = replayed(bench, tmp_path)
        assert verilog == reference
