"""A seeded campaign: the runs of the sweep on the compiled Verilog and on the reference, compared and judged."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.cosimulation.history import first_difference, run_reference
from leverframe.crossing.cosimulation.imitator import imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.sweep import Sweep
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.trains import ROAD_WIDTH_M


@dataclass
class Tally:
    scans: int = 0
    #: How many runs there were of each kind of traffic, and how many passages under each fault.
    traffic: Counter[str] = field(default_factory=Counter)
    passages: Counter[str] = field(default_factory=Counter)
    #: Each names its seed.
    differences: list[str] = field(default_factory=list)
    unsafe: list[str] = field(default_factory=list)
    unseen: list[str] = field(default_factory=list)
    nuisances: list[str] = field(default_factory=list)
    leads_s: list[float] = field(default_factory=list)
    #: Each with the fault of its run.
    closures_s: list[tuple[str, float]] = field(default_factory=list)

    def add(self, other: Tally) -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)


def campaign(crossing: Crossing, logic: CompiledLogic, seeds: Iterable[int]) -> Tally:
    tally, runs = Tally(), {seed: Sweep(crossing, seed) for seed in seeds}
    stimuli = [imitate(crossing, run.scenario) for run in runs.values()]
    for (seed, run), stimulus, history in zip(runs.items(), stimuli, logic.run(stimuli), strict=True):
        judgement, label = judge(crossing, run.scenario, history), f"seed {seed}, {run.traffic}, {run.fault}"
        if difference := first_difference(history, run_reference(crossing, stimulus.changes, stimulus.scans)):
            tally.differences.append(f"{label}: {difference}")
        tally.scans += stimulus.scans
        tally.traffic[run.traffic] += 1
        passages = (span for train in run.scenario.trains for span in train.over(0, ROAD_WIDTH_M))
        tally.passages[run.fault] += sum(clears_s > 0 for _, clears_s in passages)
        for name in ("unsafe", "unseen", "nuisances"):
            getattr(tally, name).extend(f"{label}: {text}" for text in getattr(judgement, name)[:1])
        tally.leads_s += judgement.leads_s
        tally.closures_s += [(run.fault, seconds) for seconds in judgement.closures_s]
    return tally
