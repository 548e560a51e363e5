"""How much of each rule a run has exercised, counted in the things that the rule applies to."""

from __future__ import annotations

from collections.abc import Iterable

from leverframe.station.cosimulation.recording import Recording
from leverframe.station.logic.equations import Bit, Equation, Timer
from leverframe.station.logic.logic import Logic
from leverframe_proofs.expr import FALSE, TRUE, Expr


def coverage(logic: Logic, run: Recording) -> dict[str, tuple[int, int]]:
    """What the table makes a constant, such as the green of a signal that leads to a buffer, is not counted."""
    steps = [step for block in logic.equations.blocks for step in block.steps]
    equations = [step for step in steps if isinstance(step, Equation) and step.value not in (TRUE, FALSE)]
    live = {step.register for step in equations}
    legs, points = logic.legs.values(), logic.points.values()

    def lanes(var: Expr) -> int:
        return run.state[var.name][0]

    def both_ways(variables: Iterable[Expr]) -> list[bool]:
        return [0 < lanes(var) < (1 << run.cycles) - 1 for var in variables]

    def moved(bits: Iterable[Bit | None]) -> list[bool]:
        return both_ways(bit.old for bit in bits if bit and bit in live)

    def dropped(bits: Iterable[Bit]) -> list[bool]:
        return [(lanes(bit.old) & ~(lanes(bit.old) >> 1)) % (1 << run.cycles - 1) > 0 for bit in bits]

    seen = {
        "routes run through by a train": [name in run.travelled for name in logic.station.routes],
        "route setting: routes set and unset": dropped(leg.set for leg in legs),
        "clearing: routes whose signal cleared and went back": dropped(leg.proceed for leg in legs),
        "approach locking: signals whose route was held after a cancel": [
            any(
                lanes(bits.approach_locked.old) & ~lanes(bits.set.old)
                for bits in map(logic.legs.__getitem__, own)
            )
            for own in logic.plan.from_signal.values()
            if own and not logic.plan.is_automatic(own[0].route)
        ],
        "sectional release: locks taken and released": dropped(
            bit for leg in legs for bit in leg.locks.values()
        ),
        "points: lies driven to": moved(bit for point in points for bit in point.drive.values()),
        "aspects shown": moved(bit for signal in logic.signals.values() for bit in signal.aspects.values()),
        "flank: signals held at stop": moved(signal.held for signal in logic.signals.values()),
        "level crossings opened and closed": moved(logic.may_open.values()),
        "blocking: routes blocked and unblocked": moved(logic.blocked.values()),
        "emergency release: routes that it was started for": moved(logic.releasing.values()),
        "cut-off: points shown as failed": moved(point.failed for point in points),
        "links: consents given and withdrawn": moved(logic.consents.values()),
        "timers run to their end": both_ways(step.expired for step in steps if isinstance(step, Timer)),
        "wires seen both low and high": both_ways(step.target for step in equations if not step.register),
        "registers seen both low and high": moved(logic.equations.registers),
    }
    return {rule: (sum(each), len(each)) for rule, each in seen.items() if each or rule.startswith("routes")}
