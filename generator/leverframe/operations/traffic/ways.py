"""Where a train can stand, and the ways that lead on from there. This is geometry; nothing is permitted here."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from leverframe.station.design.courses import course_of
from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.neighbours import gates
from leverframe.station.design.paths import Lies, Network, Path, Transit
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route, RouteClass

#: A train stands wholly in one section, facing the signal or the buffer at the end of its transit.
Stand: TypeAlias = Transit


class Outside(NamedTuple):
    """In a yard or beyond a boundary, where any number of trains wait to start from a signal."""

    signal: SignalName


Spot: TypeAlias = Stand | Outside


@dataclass(frozen=True, eq=False)
class Way:
    """From one place where a train can stop to the next."""

    start: Joint
    transits: tuple[Transit, ...]
    #: Without a route, a neighbour or a yard lets the train go, once `zone` is empty.
    route: Route | None = None
    zone: tuple[SectionName, ...] = ()
    #: Over a boundary.
    leaves: bool = False

    @property
    def end(self) -> Stand | None:
        return None if self.leaves else self.transits[-1]

    @property
    def sections(self) -> tuple[SectionName, ...]:
        return tuple(transit.section for transit in self.transits)

    @property
    def lies(self) -> Lies:
        return Path(self.transits, End.BOUNDARY).lies


class Ways:
    def __init__(self, station: Station, network: Network) -> None:
        self.network, self.layout = network, station.layout
        self._onward: dict[Joint, list[Way]] = {}
        self._entrances: dict[SignalName, Way] = {}
        for route in station.routes.values():
            # A call-on route leads only into a section that another train holds.
            if route.route_class is not RouteClass.CALL_ON and (course := course_of(network, route)):
                path, start = course.whole, self.layout.signals[route.entry].joint
                self._add(Way(start, path.transits, route, leaves=path.exit is End.BOUNDARY))
        worked = {route.entry for route in station.routes.values()}
        for gate in gates(network, [name for name in self.layout.signals if name not in worked]):
            if gate.joint in self.layout.signal_at:
                self._add(Way(gate.joint, gate.transits, zone=gate.zone, leaves=True))
            elif not any(transit.lies for transit in gate.transits) and (
                signal := self.layout.signal_at.get(gate.transits[-1].exit)
            ):
                self._entrances[signal.name] = Way(gate.joint, gate.transits, zone=gate.zone)

    def _add(self, way: Way) -> None:
        self._onward.setdefault(way.start, []).append(way)

    def is_entrance(self, signal: SignalName) -> bool:
        """Whether this is the first signal that trains from a boundary meet."""
        return signal in self._entrances or self.layout.berth(signal) is None

    def start_at(self, signal: SignalName, yards: Collection[SectionName]) -> Spot:
        if self.is_entrance(signal) or self.layout.berth(signal) in yards:
            return Outside(signal)
        return self._behind(signal)

    def from_spot(self, spot: Spot, reverses_in: Collection[SectionName]) -> Iterator[Way]:
        if isinstance(spot, Transit):
            yield from self._onward.get(spot.exit, ())
            if spot.section in reverses_in:
                yield from self._onward.get(spot.entry.reversed, ())
        elif self.layout.berth(spot.signal) is None:
            yield from self._onward.get(self.layout.signals[spot.signal].joint, ())
        else:
            stand = self._behind(spot.signal)
            yield self._entrances.get(spot.signal) or Way(stand.entry, (stand,), zone=(stand.section,))

    def facing_against(self, start: Joint) -> set[Transit]:
        """The transits that a train setting off from here would meet head-on, by the shortest way there."""
        ahead: set[Transit] = set()
        against: set[Transit] = set()
        joints = [start]
        for joint in joints:
            for transit in self.network.onward.get(joint, ()):
                if transit not in ahead and transit not in against:
                    ahead.add(transit)
                    against.add(self.network.opposite(transit))
                    joints.append(transit.exit)
        return against

    def describe(self, spot: Spot) -> str:
        """`in Main at C`."""
        if isinstance(spot, Outside):
            return f"waiting to start from {spot.signal}"
        stop = self.network.stop_at(spot.exit)
        text = f"in {spot.section} at {'the buffer' if stop is End.BUFFER else stop}"
        if len(self.network.arriving[spot.exit]) > 1:
            text += f" ({', '.join(f'{point} {lie}' for point, lie in spot.lies.items())})"
        return text

    def _behind(self, signal: SignalName) -> Stand:
        return self.network.arriving[self.layout.signals[signal].joint][0]
