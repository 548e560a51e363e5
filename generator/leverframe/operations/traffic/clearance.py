"""Finds which standing trains keep a way's signal at red, by putting them there and asking the reference.

The table is read only to choose good questions. Every answer is the reference's.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType

from leverframe.operations.traffic.reference import Reference
from leverframe.operations.traffic.ways import Stand, Way
from leverframe.station.design.courses import called_lies
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.design.paths import Lies
from leverframe.station.design.plan import Plan
from leverframe.station.design.table import Route


@dataclass(frozen=True)
class Clearance:
    #: False if the signal stays at red even with no other train about.
    possible: bool
    #: A train at any of these keeps it at red.
    blockers: tuple[Stand, ...] = ()
    #: Why the answer depends on more than where the trains stand; empty if it does not.
    doubt: str = ""


class Clearances:
    def __init__(self, module: ModuleType, plan: Plan, stands: Iterable[Stand]) -> None:
        self._module, self._plan, self._network = module, plan, plan.network
        self._automatic = list(filter(plan.is_automatic, plan.station.routes.values()))
        self._contested = _contested_by_automatic_routes(plan)
        self._stands: dict[SectionName, list[Stand]] = {}
        for stand in stands:
            self._stands.setdefault(stand.section, []).append(stand)
        self._known: dict[tuple[Stand | None, Way], Clearance] = {}

    def stands_in(self, sections: Iterable[SectionName]) -> list[Stand]:
        return [stand for section in sections for stand in self._stands.get(section, ())]

    def of(self, origin: Stand | None, way: Way) -> Clearance:
        if way.route is None:
            return Clearance(True, tuple(self.stands_in(way.zone)), self._locked_by_itself(way))
        if (origin, way) not in self._known:
            inquiry = _Inquiry(self._module, self._plan, origin, way, way.route)
            possible, blockers = inquiry.answer(self._stands)
            doubt = self._contested.get(way.route.name, "") or inquiry.doubt
            self._known[origin, way] = Clearance(possible, blockers, doubt)
        return self._known[origin, way]

    def _locked_by_itself(self, way: Way) -> str:
        """No train is let on to track that a route locks. The overlap of the route that brought it times out."""
        signal = self._network.layout.signal_at.get(way.start) if way.leaves else None
        for route in self._automatic:
            overlap = () if signal and route.exit == signal.name else route.overlap.sections
            if locked := [section for section in (*route.sections, *overlap) if section in way.zone]:
                return f"Route {route.name} sets itself and locks {locked[0]}, where trains are let in without a route."
        return ""


class _Inquiry:
    """Points start against the route, unless a train stands over them or the question says otherwise."""

    def __init__(self, module: ModuleType, plan: Plan, origin: Stand | None, way: Way, route: Route) -> None:
        self._module, self._plan, self._network, self._way, self._route = (
            module,
            plan,
            plan.network,
            way,
            route,
        )
        self._own = [origin] if origin else []
        self._helpful = called_lies(
            plan.network,
            route.points,
            route.flank.points,
            route.overlap.points,
            way.lies,
            *(lies for entry in route.conditional for lies in (plan.waivers(route, entry), entry.points)),
        )
        self._contrary = {point: lie.opposite for point, lie in self._helpful.items()}
        self.doubt = ""

    def answer(self, stands: Mapping[SectionName, list[Stand]]) -> tuple[bool, tuple[Stand, ...]]:
        route, elements = self._route, self._network.layout.elements
        with_points = {elements[point].section for point in self._helpful}
        with_points.update(name for entry in route.conditional for name in entry.sections)
        named = {*route.sections, *route.overlap.sections, *route.flank.sections, *with_points}
        others = [name for name in stands if not any(own.section == name for own in self._own)]
        rest = [name for name in others if name not in named]
        blocking = []
        if not self._clears(rest):  # one question usually settles the whole of the rest
            if not self._clears_past([]):
                return False, ()
            blocking = self._blocking(rest)
        blocking += [name for name in others if name in named and not self._clears([name])]
        return True, tuple(
            stand
            for name in blocking
            for stand in stands[name]
            if name not in with_points or not self._clears_past([stand])
        )

    def _blocking(self, sections: Sequence[SectionName]) -> list[SectionName]:
        """Those of the sections that block the route, given that some do."""
        if len(sections) <= 1:
            return list(sections)
        halves = sections[: len(sections) // 2], sections[len(sections) // 2 :]
        return [name for half in halves if not self._clears(half) for name in self._blocking(half)]

    def _clears_past(self, stands: list[Stand]) -> bool:
        """With trains at exactly these stands. Notes if the lie of a point under none of them decides it."""
        sections, under = [stand.section for stand in stands], [stand.lies for stand in stands]
        if self._clears(sections, *under):
            return True
        if self._clears(sections, *under, self._helpful):
            self.doubt = f"Whether route {self._route.name} clears depends on how a point was last left."
        return False

    def _clears(self, occupied: Collection[SectionName], *lies: Lies) -> bool:
        sections = [*occupied, *(stand.section for stand in self._own)]
        lying = called_lies(self._network, *(stand.lies for stand in self._own), *lies, self._contrary)
        return Reference(self._module, self._plan, sections, lying).clears(self._way)


def _rivals(route: Route) -> tuple[RouteName, ...]:
    return (*route.conflicts, *(name for entry in route.conditional for name in entry.conflicts))


def _contested_by_automatic_routes(plan: Plan) -> dict[RouteName, str]:
    """An automatic route sets itself with no train in sight, so a race decides between it and a rival."""
    routes, contested = plan.station.routes, {}
    for route in filter(plan.is_automatic, routes.values()):
        legs = [leg for leg in plan.legs[route.name] if leg.points]
        for other in routes.values():
            listed = other.name in _rivals(route) or route.name in _rivals(other)
            held = other.entry in route.flank.signals or route.entry in other.flank.signals
            if (
                listed
                or held
                or any(leg.stages_against(its) for leg in legs for its in plan.legs[other.name])
            ):
                contested[route.name] = contested[other.name] = (
                    f"Route {route.name} sets itself and shuts out {other.name}, so timing decides between them."
                )
    return contested
