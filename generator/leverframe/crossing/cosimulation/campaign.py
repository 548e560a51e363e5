"""A seeded campaign: random scenarios on the compiled Verilog and on the reference, compared and judged."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from leverframe.crossing.cosimulation.compare import first_difference
from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.cosimulation.imitator import imitate
from leverframe.crossing.cosimulation.judge import judge
from leverframe.crossing.cosimulation.scenarios import RandomScenario
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import settings_of
from leverframe.crossing.logic import reference


@dataclass
class Tally:
    scans: int = 0
    #: How many runs there were of each kind, and how many had a fault or an obstacle.
    kinds: Counter[str] = field(default_factory=Counter)
    extras: Counter[str] = field(default_factory=Counter)
    #: Each names its seed.
    differences: list[str] = field(default_factory=list)
    unsafe: list[str] = field(default_factory=list)
    nuisances: list[str] = field(default_factory=list)
    leads_s: list[float] = field(default_factory=list)
    closures_s: list[float] = field(default_factory=list)

    def add(self, other: Tally) -> None:
        for name, value in vars(other).items():
            setattr(self, name, getattr(self, name) + value)


def campaign(crossing: Crossing, logic: CompiledLogic, seeds: Iterable[int]) -> Tally:
    settings, tally = settings_of(crossing), Tally()
    scenarios = {seed: RandomScenario(crossing, seed).make() for seed in seeds}
    stimuli = [imitate(crossing, scenario) for scenario in scenarios.values()]
    for (seed, scenario), stimulus, history in zip(
        scenarios.items(), stimuli, logic.run(stimuli), strict=True
    ):
        expected = list(reference.Crossing(settings).run(stimulus.changes, stimulus.scans))
        judgement, label = judge(crossing, scenario, history), f"seed {seed}, {scenario.name}"
        if difference := first_difference(history, expected):
            tally.differences.append(f"{label}: {difference}")
        tally.scans += stimulus.scans
        tally.kinds[scenario.name] += 1
        tally.extras.update({"obstacle" if o.wire == "bksp" else "fault" for o in scenario.overrides})
        tally.unsafe += [f"{label}: {text}" for text in judgement.unsafe]
        tally.nuisances += [f"{label}: {text}" for text in judgement.nuisances]
        tally.leads_s += judgement.leads_s
        tally.closures_s += judgement.closures_s
    return tally
