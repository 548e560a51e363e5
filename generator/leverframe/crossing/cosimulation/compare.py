"""Runs the HDL's logic in Amaranth's simulator, against the reference."""

from __future__ import annotations

import io
from itertools import pairwise
from types import ModuleType
from typing import Any, TextIO

from leverframe.common.results import Cosimulation
from leverframe.crossing.cosimulation.history import History, first_difference
from leverframe.crossing.cosimulation.imitator import Stimulus, imitate
from leverframe.crossing.cosimulation.scenarios import showcase
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.tracker import Phase
from leverframe_hdl.apseg.settings import SCANS_PER_SECOND

#: No scenario is followed for more than ten minutes.
_MOST_SCANS = 600 * SCANS_PER_SECOND


class AmaranthRunner:
    """Takes one scan on each clock. `outputs` is the reference's tuple of them."""

    def __init__(self, logic: Any, outputs: Any) -> None:
        from amaranth.sim import Simulator

        self._logic, self._outputs = logic, outputs
        self._stimulus = Stimulus((), 0)
        self._history: History = []
        #: The phases that a side has been in.
        self.phases: set[int] = set()
        self._simulator = Simulator(logic)
        self._simulator.add_clock(1 / SCANS_PER_SECOND)
        self._simulator.add_testbench(self._testbench)

    def run(self, stimulus: Stimulus, vcd: TextIO | None = None) -> History:
        if self._history:
            self._simulator.reset()
        self._stimulus, self._history = stimulus, []
        if vcd is None:
            self._simulator.run()
        else:
            with self._simulator.write_vcd(vcd):
                self._simulator.run()
        return self._history

    async def _testbench(self, context: Any) -> None:
        logic, shown = self._logic, None
        ports = [getattr(logic, name) for name in self._outputs._fields]
        sides = logic.channels[0].tracks[0].approaches
        watched = [*ports, *(side.phase for side in sides)]
        changes = dict(self._stimulus.changes)
        context.set(logic.tick, 1)
        # A clock edge samples what the scan before it left.
        for scan in range(self._stimulus.scans + 1):
            for name, level in changes[scan]._asdict().items() if scan in changes else ():
                context.set(getattr(logic, name), level)
            _, _, *values = await context.tick().sample(*watched)
            if scan and values != shown:
                shown, outputs = values, self._outputs._make(values[: len(ports)])
                self.phases.update(values[len(ports) :])
                if not self._history or self._history[-1][1] != outputs:
                    self._history.append((scan - 1, outputs))


def cosimulate(crossing: Crossing, reference: ModuleType, hdl: ModuleType) -> tuple[Cosimulation, str | None]:
    """Takes the two emitted modules. On a mismatch, also gives the text of a VCD."""
    runner = AmaranthRunner(hdl.Logic(hdl.SETTINGS), reference.Outputs)
    scenarios, scans, changed = showcase(crossing), 0, set[str]()
    for scenario in scenarios:
        whole = imitate(crossing, scenario)
        stimulus = Stimulus(whole.changes, min(whole.scans, _MOST_SCANS))
        expected = list(reference.Crossing(reference.SETTINGS).run(stimulus.changes, stimulus.scans))
        scans += stimulus.scans
        if difference := first_difference(runner.run(stimulus), expected):
            waveform = io.StringIO()
            AmaranthRunner(hdl.Logic(hdl.SETTINGS), reference.Outputs).run(stimulus, waveform)
            text = "".join(
                line for line in waveform.getvalue().splitlines(True) if not line.startswith("$date")
            )
            return Cosimulation(scans, mismatch=f"With {scenario.name}: {difference}."), text
        for (_, before), (_, after) in pairwise(expected):
            changed.update(name for name, x, y in zip(after._fields, before, after, strict=True) if x != y)
    # Without a turnaround, no train is taken to have come off the road.
    phases = len(Phase) if reference.SETTINGS.departure else list(Phase).index(Phase.ARRIVING)
    coverage = {
        "phases of a side": (len(runner.phases), phases),
        "outputs that changed": (len(changed), len(reference.Outputs._fields)),
    }
    return Cosimulation(scans, coverage), None
