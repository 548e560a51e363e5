"""What the tests must know of a station at rest, when only its automatic routes are set."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from leverframe.common.identifiers import Namer
from leverframe.common.wording import listed
from leverframe.station.design.layout import Joint, Lie, Link
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Lies, Transit
from leverframe.station.design.plan import Leg
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic.logic import Logic


class Bench:
    def __init__(self, logic: Logic) -> None:
        self.logic, self.plan, self.station = logic, logic.plan, logic.station
        self.layout, self.routes = logic.station.layout, list(logic.station.routes.values())
        namer = Namer()
        #: The testbench's name for the value of `target`, by the kind of target and its name.
        self.targets = {
            (kind, str(name)): namer.identifier("THE", kind, name)
            for kind, names in (("route", self.station.routes), ("point", self.layout.points))
            for name in names
        }
        self.automatic = [route for route in self.routes if self.plan.is_automatic(route)]
        self._lies = {
            route.name: {point: lie for leg in self.plan.legs[route.name] for point, lie, _ in leg.points}
            for route in self.routes
        }
        #: The points that an automatic route may hold, so that no test can move them.
        self.pinned = {point for route in self.automatic for point in self._all_points(route)}
        self._held_by: dict[SectionName, list[Route]] = {}
        for route in self.automatic:
            for section in (*route.sections, *route.overlap.sections):
                self._held_by.setdefault(section, []).append(route)
        self._over_link = [
            (link, {leg.route.name for leg in self.plan.legs_over(link)})
            for link in self.layout.links.values()
        ]
        self._rivals = {
            route.name: [
                each for each in self.automatic if each is not route and not self.compatible(route, each)
            ]
            for route in self.routes
        }

    def lies(self, route: Route) -> Lies:
        return self._lies[route.name]

    def links(self, route: Route) -> list[Link]:
        """Those on which it needs the neighbour's consent."""
        return [link for link, names in self._over_link if route.name in names]

    def compatible(self, one: Route, other: Route) -> bool:
        """Whether the table is sure to let both be set and show proceed."""
        for route, rival in ((one, other), (other, one)):
            conditional = (name for entry in route.conditional for name in entry.conflicts)
            if rival.name in route.conflicts or rival.name in conditional:
                return False
            if not {rival.entry, *rival.via}.isdisjoint(route.flank.signals):
                return False
            wanted = [self.lies(route), *(entry.points for entry in route.conditional)]
            if not all(self.plan.network.agree(self.lies(rival), lies) for lies in wanted):
                return False
        return True

    def rivals(self, route: Route) -> list[Route]:
        """The automatic routes that must be blocked before it can be used."""
        return self._rivals[route.name]

    def untestable(self, route: Route) -> str:
        """Why no test can clear its signal; empty if one can."""
        legs = self.plan.legs[route.name]
        locks = [(point, lie) for leg in legs for point, lie, _ in leg.points]
        if len(set(locks)) != len(dict(locks)):
            return "it calls a point both ways"
        if not all(leg.sections for leg in legs) or len(set(route.sections)) < len(route.sections):
            return "it does not list each of its sections once, and one beyond each signal"
        if not {route.entry, *route.via}.isdisjoint(route.flank.signals):
            return "it holds its own signal at stop"
        needed = [*route.sections[:-1], *route.overlap.sections, *route.watched]
        if not set(self.occupied_for(route)).isdisjoint(needed):
            return "it needs one section both clear and occupied"
        if (rivals := self.rivals(route)) and not self.station.working.blocking:
            return f"it cannot be set beside the automatic route {listed(r.name for r in rivals)}"
        return ""

    def occupied_for(self, route: Route) -> list[SectionName]:
        """What must be occupied for it to clear: the train to be joined, or that which alone can show its going."""
        leg = self.plan.legs[route.name][-1]
        joined = route.sections[-1:] if route.route_class is RouteClass.CALL_ON else ()
        waiting = self.layout.default_approach(leg.entry) if leg.on_sight and len(leg.sections) == 1 else ()
        return [*joined, *waiting]

    def unshared(self, route: Route | None, sections: Iterable[SectionName]) -> list[SectionName]:
        """Those that no other automatic route locks, so that their `locked` outputs speak of this route."""
        return [name for name in sections if all(each is route for each in self._held_by.get(name, ()))]

    def always_waits(self, leg: Leg) -> bool:
        """Whether its approach can never show clear, so that only the timer ends its approach locking."""
        beyond = self.layout.berth(leg.entry) is None or (leg.first and leg.route.approach_open)
        return beyond and not self.layout.signals[leg.entry].approach_indication

    def way_from(self, section: SectionName, route: Route) -> tuple[Lies, list[Route]] | None:
        """How to let a train in an approach section come to the route: the lies, and the routes on the way."""
        if section == self.layout.berth(route.entry):
            return {}, []
        network = self.plan.network
        ways: list[tuple[Joint, tuple[Transit, ...]]] = [(self.layout.signals[route.entry].joint, ())]
        seen = {ways[0][0]}
        for joint, onward in ways:
            for transit in (t for t in network.arriving.get(joint, ()) if t.section in route.approach):
                way = (transit, *onward)
                if transit.section == section and (found := self._opened(way, route)):
                    return found
                if transit.entry not in seen:
                    seen.add(transit.entry)
                    ways.append((transit.entry, way))
        return None

    def _opened(self, way: tuple[Transit, ...], route: Route) -> tuple[Lies, list[Route]] | None:
        agree, routes = self.plan.network.agree, [route]
        lies: dict[ElementName, Lie] = {}
        for transit in way:
            if not agree(lies, transit.lies):
                return None
            lies |= transit.lies
        for signal in (self.layout.signal_at.get(transit.exit) for transit in way[:-1]):
            if signal and self.plan.from_signal[signal.name]:
                fitting = (
                    other for other in self._beside(signal.name, routes) if agree(self.lies(other), lies)
                )
                if (other := next(fitting, None)) is None:
                    return None
                routes += [] if other in routes else [other]
        moves = any(entry.points for entry in route.conditional)
        return (
            (lies, routes[1:]) if agree(self.lies(route), lies) and self.can_lie(lies) and not moves else None
        )

    def _beside(self, signal: SignalName, routes: list[Route]) -> Iterator[Route]:
        for other in (leg.route for leg in self.plan.from_signal[signal] if not leg.on_sight):
            usable = not (self.untestable(other) or self.rivals(other) or other.conditional)
            if usable and other is not routes[0] and all(self.compatible(other, each) for each in routes):
                yield other

    def can_lie(self, lies: Lies) -> bool:
        """Whether a test can have the points so, beside the automatic routes."""
        held = {point: lie for point, lie in lies.items() if point in self.pinned}
        return all(
            any(self.lies(route).get(point) is lie and not self.rivals(route) for route in self.automatic)
            for point, lie in held.items()
        )

    def _all_points(self, route: Route) -> Iterator[ElementName]:
        yield from self.lies(route)
        for entry in route.conditional:
            yield from (end for point in (*entry.when, *entry.points) for end in self.layout.ends_of(point))
