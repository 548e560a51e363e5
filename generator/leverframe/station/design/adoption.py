"""How long a route that a reset has left locked keeps its flanks.

A route that was set holds them all until its train is in the last section. After a reset, a train that stands at a
signal looks the same as one passing the other way, and would be shut in for ever by the flanks of that supposed route.
Such a route therefore keeps each flank only while the part that it protects is still locked.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, partial

from leverframe.station.design.courses import called_lies
from leverframe.station.design.flanks import Exposure, exposure, outward
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, SignalName
from leverframe.station.design.plan import Hold, Leg, Plan, PointLock
from leverframe.station.design.table import Route


class Adoption:
    """Each `until` is the last stage that needs a flank. It may be the last of all, which is past the flank stage."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._callers: dict[tuple[ElementName, Lie], list[Route]] = defaultdict(list)
        for leg in plan.all_legs:
            for point, lie, _ in leg.points:
                self._callers[point, lie].append(leg.route)
        self._outward = {part: cache(partial(outward, part.network)) for part in plan.parts}
        self._exposure, self.points = cache(self._exposure_of), cache(self._points)

    @staticmethod
    def has_flanks(leg: Leg) -> bool:
        """Whether there is any that could be let go sooner."""
        route = leg.route
        return leg.flank_stage > 1 and bool(
            leg.flank_points or route.flank.signals or route.watched or route.conditional
        )

    def point_until(self, leg: Leg, point: ElementName, lie: Lie) -> int:
        found = self._exposure(leg)
        return (
            self._until(leg, found.points.get(point, 0), self._callers[point, lie.opposite])
            if found
            else leg.last_stage
        )

    def signal_until(self, leg: Leg, signal: SignalName) -> int:
        found, rivals = self._exposure(leg), (each.route for each in self._plan.from_signal[signal])
        return self._until(leg, found.signals.get(signal, 0), rivals) if found else leg.last_stage

    def conditional_until(self, leg: Leg) -> int:
        entries = [entry for entry in leg.route.conditional if entry.points or entry.conflicts]
        if any(entry.conflicts for entry in entries):
            return leg.last_stage
        groups = [lies for entry in entries for lies in (entry.points, self._plan.waivers(leg.route, entry))]
        ends = (called_lies(self._plan.network, lies).items() for lies in groups)
        return max(
            (self.point_until(leg, point, lie) for each in ends for point, lie in each),
            default=leg.last_stage,
        )

    def hold(self, route: Route, hold: Hold) -> int:
        """The stage that will do where a leg holds `route` off only for running over a section that it watches."""
        leg = hold.leg
        if hold.stage != leg.flank_stage or not leg.route.watched:
            return hold.stage
        over = {*route.sections, *route.overlap.sections}
        if over.isdisjoint(leg.route.watched) or not (found := self._exposure(leg)):
            return hold.stage
        watched = (found.sections.get(name, leg.last_stage) for name in leg.route.watched if name in over)
        return min(max(self._shared(leg, route), *watched), hold.stage)

    def _points(self, leg: Leg) -> tuple[PointLock, ...]:
        """As `Leg.points`, with the stage of each that holds after a reset too."""
        return tuple(
            lock._replace(stage=min(self.point_until(leg, lock.point, lock.lie), lock.stage))
            if lock in leg.flank_points
            else lock
            for lock in leg.points
        )

    def _until(self, leg: Leg, protected: int, held_off: Iterable[Route]) -> int:
        """A flank may also be all that keeps another route off the track ahead."""
        found, stages = self._exposure(leg), [1, protected]
        for route in (route for route in held_off if leg.route.name not in route.conflicts):
            over = {*route.sections, *route.overlap.sections}
            stages += [self._shared(leg, route), *(found.fouls.get(name, 0) for name in over if found)]
        return max(stages)

    @staticmethod
    def _shared(leg: Leg, route: Route) -> int:
        needs = {*route.sections, *route.overlap.sections, *route.watched}
        if not needs.isdisjoint(leg.overlap.sections):
            return leg.last_stage
        return max((stage for section, stage in leg.stage_of.items() if section in needs), default=0)

    def _exposure_of(self, leg: Leg) -> Exposure | None:
        if not self.has_flanks(leg):
            return None
        part = self._plan.part_with(leg)
        network = part.network
        path = leg.path_in(network)
        if path is None or path.sections != leg.sections:
            return None
        return exposure(
            network, path, {lock.point: lock.lie for lock in leg.flank_points}, self._outward[part]
        )
