"""What the blocks of one scan hand on to those after them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import (
    CrossingName,
    ElementName,
    RouteName,
    SectionName,
    SignalName,
)
from leverframe.station.design.plan import Leg
from leverframe.station.design.table import Route
from leverframe.station.logic import rules
from leverframe.station.logic.equations import Time
from leverframe.station.logic.logic import Logic, Unit
from leverframe_proofs.expr import Expr, Op, all_of


def registers_in(locks: Iterable[Expr]) -> list[Expr]:
    """A lock is a register, or any one of several."""
    return [register for lock in locks for register in ([lock] if lock.op is Op.VAR else lock.args)]


class Wires:
    def __init__(self, logic: Logic, unit: Unit) -> None:
        self.logic, self.plan, self.equations = logic, unit.plan, logic.equations
        self.station, self.layout = unit.plan.station, unit.plan.station.layout
        self.ready = unit.ready
        self.starting: Expr
        self.clear = {name: logic.shows_clear[name] for name in self.layout.sections}
        self.unavailable: dict[tuple[ElementName, Lie], Expr] = {}
        #: During start-up: the point is detected the other way.
        self.belied: dict[tuple[ElementName, Lie], Expr] = {}
        self.granted: dict[RouteName, Expr] = {}
        # What the blocks written so far ask of each point, section, signal and crossing in this scan.
        self.calls: dict[tuple[ElementName, Lie], list[Expr]] = defaultdict(list)
        self.point_locks: dict[ElementName, list[Expr]] = defaultdict(list)
        self.section_locks: dict[SectionName, list[Expr]] = defaultdict(list)
        self.signal_holds: dict[SignalName, list[Expr]] = defaultdict(list)
        self.crossing_locks: dict[CrossingName, list[Expr]] = defaultdict(list)
        #: A route that is set is asked for again, which calls its points anew.
        self.repeats: dict[ElementName, list[Expr]] = defaultdict(list)

    def all_clear(self, sections: Iterable[SectionName]) -> Expr:
        return all_of(self.clear[section] for section in sections)

    def lying(self, lies: Iterable[tuple[ElementName, Lie]]) -> Expr:
        points = self.logic.points
        return all_of(rules.point_lies(points[p].called[lie].old, points[p].detected[lie]) for p, lie in lies)

    def flank_lock(self, leg: Leg, until: int) -> Expr:
        """The lock, after this scan, on a flank that protects the leg up to a stage."""
        bits = self.logic.legs[leg]
        return (
            bits.new[until] | bits.flanks.new
            if bits.flanks and until < leg.flank_stage
            else bits.new[leg.flank_stage]
        )

    def conflict_locks(self, route: Route, others: Iterable[RouteName]) -> list[Expr]:
        holds = (hold for other in others for hold in self.plan.conflict_holds(route, other))
        return registers_in(self.logic.holding_off(route, hold) for hold in holds)

    def time(self, key: str, route: Route | None = None) -> Time:
        if route and (own := getattr(route, f"{key}_s")):
            return Time(own, ("routes", route.name, key))
        return Time(getattr(self.station.timing, f"{key}_s"), ("timing", key))
