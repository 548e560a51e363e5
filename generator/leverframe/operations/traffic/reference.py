"""The generated reference interlocking, wired to a trackside where points move and timers end at once."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from types import ModuleType
from typing import Any

from leverframe.operations.traffic.ways import Way
from leverframe.operations.wiring import links_of, partners_of, starting_lies
from leverframe.station.design.courses import called_lies
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Lies
from leverframe.station.design.plan import Plan

#: Longer than any timer.
_TICKS = 10**9


class Reference:
    """Starts up empty, and then has trains in the `occupied` sections. Points that `lies` leaves out lie normal.

    Every lamp is sound, and a neighbour who is not in the file consents and has no train near.
    """

    def __init__(self, module: ModuleType, plan: Plan, occupied: Iterable[SectionName], lies: Lies) -> None:
        self._module, self._layout = module, plan.station.layout
        self._links, self._partners = list(links_of(plan.station)), partners_of(plan.station)
        self._interlocking = module.Interlocking()
        self.lies = starting_lies(self._layout) | dict(called_lies(plan.network, lies))
        self.occupied = frozenset[SectionName]()
        while not self._interlocking.ready:
            self._scan()
        self._show(frozenset(occupied))

    def fork(self) -> Reference:
        """A copy to try something on. A scan replaces the interlocking's state, and never alters it."""
        twin = copy(self)
        twin._interlocking, twin.lies = copy(self._interlocking), dict(self.lies)
        return twin

    def clears(self, way: Way) -> bool:
        """Asks for the way's route. True if its signals clear, with the points lying for the way."""
        if way.route is None:
            return self.occupied.isdisjoint(way.zone) and not any(
                map(self._interlocking.section_locked, way.zone)
            )
        route, interlocking = way.route, self._interlocking
        self._settle(self._module.Command(self._module.Action.SET, route.name))
        return (
            interlocking.is_set(route.name)
            and all(interlocking.aspect(signal) != "red" for signal in (route.entry, *route.via))
            and way.lies.items() <= self.lies.items()
        )

    def run(self, berth: SectionName | None, sections: Iterable[SectionName], stays: bool) -> None:
        """Takes a train from its berth through the sections, head and then tail."""
        for section in sections:
            self._show(self.occupied | {section})
            self._show(self.occupied.difference([berth]))
            berth = section
        if not stays:
            self._show(self.occupied.difference([berth]))

    def picture(self) -> dict[str, Any]:
        """What the player paints, but for the trains."""
        interlocking, layout = self._interlocking, self._layout
        aspects = {name: interlocking.aspect(name) for name in layout.signals}
        return {
            "occupied": [name for name in layout.sections if name in self.occupied],
            "locked": [name for name in layout.sections if interlocking.section_locked(name)],
            "routes": [name for name in self._module.ROUTES if interlocking.is_set(name)],
            "points": {name: lie.value for name, lie in self.lies.items() if lie is not Lie.NORMAL},
            "signals": {name: aspect for name, aspect in aspects.items() if aspect != "red"},
        }

    def _show(self, occupied: frozenset[SectionName]) -> None:
        self.occupied = occupied
        self._settle()

    def _settle(self, command: object = None) -> None:
        while self._scan(command):
            command = None
            for name in self.lies:
                if driven := self._interlocking.drive(name):
                    self.lies[name] = Lie(driven)

    def _scan(self, command: object = None) -> bool:
        layout, inputs, partners = self._layout, self._module.Inputs, self._partners
        consented = [
            link
            for link in self._links
            if link not in partners or (partners[link] and self._interlocking.consents(partners[link]))
        ]
        further = {"lit": layout.signals, "unapproached": layout.signals, "consented": consented}
        return bool(
            self._interlocking.scan(
                inputs(
                    layout.sections.keys() - self.occupied,
                    *({name for name, lies in self.lies.items() if lies is lie} for lie in Lie),
                    layout.level_crossings,
                    command,
                    _TICKS,
                    **{field: names for field, names in further.items() if field in inputs._fields},
                )
            )
        )
