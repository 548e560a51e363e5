"""Conditional locking: the entries of a row that are needed only when some point lies a given way.

A section is judged anew in each scan. For points and conflicts the route chooses when it is granted: it either
locks the point that waives the entry, or meets the entry.
"""

from __future__ import annotations

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import (
    ElementName,
)
from leverframe.station.design.paths import Lies
from leverframe.station.design.table import Conditional, Route
from leverframe.station.logic import rules
from leverframe.station.logic.logic import Reliance
from leverframe.station.logic.wires import Wires
from leverframe_proofs.expr import TRUE, Expr, all_of, any_of, none_of


class Conditionals:
    def __init__(self, wires: Wires, route: Route) -> None:
        self._wires, self._route = wires, route
        self._own = {(point, lie) for leg in wires.plan.legs[route.name] for point, lie, _ in leg.points}
        #: Each reliance, and the sign that a grant in this scan would choose it.
        self._chosen: list[tuple[Reliance, Expr]] = []
        self.obstacles: list[Expr] = []
        entries = [entry for entry in route.conditional if entry.points or entry.conflicts]
        self._reliances = wires.logic.reliances[route.name] = [self._ways_to_meet(entry) for entry in entries]

    @property
    def lies(self) -> list[tuple[ElementName, Lie]]:
        """All that a grant may call."""
        return [key for reliance, _ in self._chosen for key in reliance.lies.items()]

    @property
    def met(self) -> Expr:
        wires = self._wires
        terms = [
            any_of(way.bit.old & wires.lying(way.lies.items()) for way in ways) for ways in self._reliances
        ]
        for entry in self._route.conditional:
            waived = any_of(wires.lying([(point, lie.opposite)]) for point, lie in entry.when.items())
            terms.append(rules.conditional_section(wires.all_clear(entry.sections), waived))
        return all_of(terms)

    def lock(self, granted: Expr) -> None:
        """Like flank points: until the train is wholly in the last section."""
        wires = self._wires
        legs, adoption = wires.plan.legs[self._route.name], wires.logic.adoption
        for reliance, chosen in self._chosen:
            locked = any_of(wires.flank_lock(leg, adoption.conditional_until(leg)) for leg in legs)
            belied = any_of(wires.belied[key] for key in reliance.lies.items())
            wires.equations.assign(
                reliance.bit, rules.relied_on(granted & chosen, reliance.bit.old, locked, belied)
            )
            for point, lie in reliance.lies.items():
                wires.calls[point, lie].append(granted & chosen)
                wires.point_locks[point].append(reliance.bit.new)

    def _ways_to_meet(self, entry: Conditional) -> list[Reliance]:
        wires, route, name = self._wires, self._route, self._route.name
        ways, waived = [], []
        for point, lie in wires.plan.waivers(route, entry).items():
            waived.append(TRUE if (point, lie) in self._own else wires.logic.points[point].called[lie].old)
            ways.append(
                self._rely(
                    {point: lie}, waived[-1], f"relies on point {point} lying {lie}", "relies_on", point
                )
            )
        when = " and ".join(f"{point} lies {lie}" for point, lie in entry.when.items())
        applies = none_of(waived)
        ways.append(
            self._rely(entry.points, applies, f"holds what it needs when {when}", "holds_for", *entry.when)
        )
        barred = [
            *(wires.unavailable[key] for key in ways[-1].lies.items()),
            *wires.conflict_locks(route, entry.conflicts),
        ]
        doc = f"route {name} cannot have what it needs when {when}"
        self.obstacles.append(
            wires.equations.wire(applies & any_of(barred), doc, "route", name, "denied_for", *entry.when)
        )
        return ways

    def _rely(self, lies: Lies, chosen: Expr, doc: str, *parts: str) -> Reliance:
        wires, name = self._wires, self._route.name
        bit = wires.equations.register(f"route {name} {doc}", "route", name, *parts, initial=True)
        ends = {
            end: its
            for point, lie in lies.items()
            for end, its in wires.layout.ends_lying(point, lie).items()
        }
        self._chosen.append((Reliance(bit, ends), chosen))
        return self._chosen[-1][0]
