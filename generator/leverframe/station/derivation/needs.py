"""What the layout demands of a route over a given path. `derive` writes it down, and `check` looks for it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

from leverframe.common.findings import InputError
from leverframe.station.design.courses import called_lies, overlap_of, overrun_ways, runs_on
from leverframe.station.design.flanks import open_ports, outward
from leverframe.station.design.layout import End, Lie, Port
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.design.neighbours import entrances
from leverframe.station.design.paths import Lies, Network, Path, Transit
from leverframe.station.design.table import Route


@dataclass
class FlankNeeds:
    points: dict[ElementName, Lie] = field(default_factory=dict)
    signals: dict[SignalName, None] = field(default_factory=dict)
    #: Between the route and what protects it.
    sections: dict[SectionName, None] = field(default_factory=dict)
    #: Elements of the route that are open to a boundary, with nothing between to protect them.
    open_to_boundary: dict[ElementName, None] = field(default_factory=dict)


@dataclass(frozen=True)
class Use:
    """A path and the overlap beyond it."""

    path: Path
    overlap: Path | None

    @cached_property
    def transits(self) -> tuple[Transit, ...]:
        return (*self.path.transits, *(self.overlap.transits if self.overlap else ()))

    @cached_property
    def sections(self) -> frozenset[SectionName]:
        return frozenset(transit.section for transit in self.transits)

    def hands_over_to(self, other: Use) -> bool:
        """Whether `other` starts within this overlap, and shares with this route nothing but the overlap."""
        if self.overlap is None or other.path.transits[0].entry not in {
            t.entry for t in self.overlap.transits
        }:
            return False
        shared = self.sections & other.sections
        return shared.isdisjoint(self.path.sections)


def _resting_places(network: Network, routes: Iterable[Route]) -> Iterator[Transit]:
    """Where a train may stand with no route locked for it: at a signal or an end, or after an overrun."""
    for transits in network.onward.values():
        for transit in transits:
            if network.stop_at(transit.exit) is not None or network.stop_at(transit.entry.reversed):
                yield transit
    for signal in network.layout.signals:
        with suppress(InputError):  # an endless overlap is reported by a route that ends there
            yield from (transit for way in overrun_ways(network, signal, 0) for transit in way.transits)
    for route in routes:
        with suppress(InputError):
            if overlap := overlap_of(network, route, route.exit):
                yield from overlap.transits


def _fouled_from(network: Network, routes: Iterable[Route]) -> dict[SectionName, list[Transit]]:
    """For each section, the transits on which a train may be foul of it while no route locks it."""
    found: dict[SectionName, list[Transit]] = {}
    for transit in _resting_places(network, routes):
        for section in network.foul_of(transit):
            found.setdefault(section, []).append(transit)
    # A route releases each section behind its train, which may still be foul of it in the next one.
    for joint, transits in network.onward.items():
        if (left := network.layout.section_of(joint.behind)) is not None:
            found.setdefault(left, []).extend(t for t in transits if left in network.foul_of(t))
    return found


class Needs:
    def __init__(self, network: Network, routes: Iterable[Route] = ()) -> None:
        """Given `routes`, a train may overrun by as much as their overlaps list."""
        self._network, self._layout = network, network.layout
        #: Ports from which no train can come, whatever is locked. On a one-way line, the walk is to its end.
        self._always_closed: set[Port] = set()
        self._outward = cache(partial(outward, network))
        self._any_foul = any(element.foul for element in self._layout.elements.values())
        self._fouled_from = _fouled_from(network, routes) if self._any_foul else {}
        self._admitted = network.reach(entrances(network))
        self._entered_from: dict[SectionName, list[SectionName]] = {}
        for joint in entrances(network):
            zone = [transit.section for transit in network.reach([joint])]
            for position, section in enumerate(zone):
                self._entered_from.setdefault(section, []).extend(zone[:position])
        self._crossings: dict[SectionName, list[CrossingName]] = {}
        for crossing in self._layout.level_crossings.values():
            for section in crossing.sections:
                self._crossings.setdefault(section, []).append(crossing.name)

    def obstruction(self, use: Use, overlap_sections: int = 0) -> str | None:
        """Why no row could make a route over this track both safe and usable."""
        network, sections = self._network, [self._berth(use), *(transit.section for transit in use.transits)]
        if sections[0] is not None and use.transits[0].entry not in network.arriving:
            return f"no way through {sections[0]} leads a train to its signal"
        if len(set(sections)) < len(sections):
            twice = next(section for section in sections if sections.count(section) > 1)
            return f"it comes back into {twice}, where its own train may still be"
        for number, transit in enumerate(use.transits, 1):
            if transit.crosses_itself:
                return f"it crosses itself in {transit.section}"
            for foul in network.foul_of(transit) if self._any_foul else ():
                if foul in sections[: number - 1] or foul in sections[number + 2 :]:
                    return f"in {transit.section} it runs foul of {foul}, where its own train may be"
        for berth in network.arriving.get(use.transits[0].entry, ()) if self._any_foul else ():
            if fouls := [foul for foul in network.foul_of(berth) if foul in sections[2:]]:
                return f"in {fouls[0]} it runs foul of {berth.section}, where its own train may be"
        if use.overlap and not isinstance(use.path.exit, End):
            blocked = runs_on(network, use.overlap, use.path.exit, overlap_sections)
            if blocked or not network.agree(use.path.lies, use.overlap.lies):
                return "its overlap runs into points that must lie against it"
        return None

    def fouls(self, use: Use) -> set[SectionName]:
        """The other sections that are foul of the track used."""
        if not self._any_foul:
            return set()
        return {
            section for transit in use.transits for section in self._network.foul_of(transit)
        } - use.sections

    def foul(self, use: Use) -> dict[SectionName, Lies]:
        """Sections where a standing vehicle would be struck, each with the lies that it must then be standing on."""
        found: dict[SectionName, Lies] = {
            name: {} for transit in use.transits for name in self._network.foul_of(transit)
        }
        for other in (
            other for transit in use.transits for other in self._fouled_from.get(transit.section, ())
        ):
            lies = found.get(other.section, other.lies)
            found[other.section] = {point: lie for point, lie in lies.items() if other.lies.get(point) is lie}
        return {
            name: lies
            for name, lies in found.items()
            if name not in use.sections and name != self._berth(use)
        }

    def unsignalled(self, use: Use) -> list[SectionName]:
        """Sections from which a train that the neighbour has admitted runs on into the route."""
        sections = [
            other for transit in use.transits for other in self._entered_from.get(transit.section, ())
        ]
        return [section for section in dict.fromkeys(sections) if section not in use.sections]

    def leads_in(self, section: SectionName) -> bool:
        """Whether a train that the neighbour has admitted runs on from a section without passing a signal."""
        return any(section in earlier for earlier in self._entered_from.values())

    def is_entered_against(self, use: Use) -> bool:
        """Whether the neighbour admits trains to the last section, from another side than the path comes from."""
        last, section_of = use.path.transits[-1], self._layout.section_of
        behind = section_of(last.entry.behind)
        return any(t.section == last.section and section_of(t.entry.behind) != behind for t in self._admitted)

    def fouls_own_end(self, use: Use) -> bool:
        """Whether two trains in the last section may be foul of each other, as one runs in or out."""
        network, layout, last = self._network, self._layout, use.path.sections[-1]
        if not self._any_foul:
            return False
        beside = {layout.section_of(transit.entry.behind) for transit in network.within[last]}
        near = {self._berth(use), *use.path.sections, *beside} - {None, last}
        return any(not near.isdisjoint(network.foul_of(transit)) for transit in network.within[last]) or any(
            last in network.foul_of(transit)
            for section in near
            if section
            for transit in network.within[section]
        )

    def level_crossings(self, use: Use) -> list[CrossingName]:
        return list(dict.fromkeys(name for t in use.transits for name in self._crossings.get(t.section, ())))

    def clashing(self, uses: list[Use]) -> list[list[int]]:
        """For each use, the others that must never be set with it."""
        over: dict[SectionName, list[int]] = {}
        for number, use in enumerate(uses):
            for section in use.sections:
                over.setdefault(section, []).append(number)
        clashes = [set[int]().union(*(over[s] for s in use.sections)) - {n} for n, use in enumerate(uses)]
        for number, use in enumerate(uses):
            for other in [n for n in clashes[number] if use.hands_over_to(uses[n])] if use.overlap else ():
                clashes[number].discard(other)
                clashes[other].discard(number)
        for number, use in enumerate(uses):
            for other in (n for section in self.fouls(use) for n in over.get(section, ())):
                clashes[number].add(other)
                clashes[other].add(number)
        return [sorted(others) for others in clashes]

    def flank(self, use: Use, given: Lies) -> FlankNeeds:
        """The nearest protection on every flank, given the lies that the route has fixed already."""
        needs = FlankNeeds()
        for number, start in self._open_ports(use):
            self._protect(use, number, start, given, needs)
        return needs

    def flank_gaps(self, use: Use, route: Route) -> FlankNeeds:
        """The nearest protection that a row lacks, on each flank that it leaves open."""
        held = called_lies(
            self._network,
            route.flank.points,
            {p: lie for p, lie in route.points.items() if p not in use.path.lies},
        )
        given = called_lies(self._network, use.path.lies, route.overlap.points, held)
        needs = FlankNeeds()
        for number, start in self._open_ports(use):
            ahead = {
                point: lie for transit in use.path.transits[number:] for point, lie in transit.lies.items()
            }
            locked = called_lies(self._network, ahead, route.overlap.points, held)
            if not self._is_closed(start, locked, route.flank.signals):
                self._protect(use, number, start, given, needs)
        needs.points = {point: lie for point, lie in needs.points.items() if point not in held}
        needs.signals = {signal: None for signal in needs.signals if signal not in route.flank.signals}
        return needs

    def sidings(self, use: Use, entered: Collection[SectionName]) -> list[tuple[ElementName, SectionName]]:
        """Each element of the path that a vehicle can reach from one of these dead ends, past no signal or trap."""
        found = []
        for _, start in self._open_ports(use):
            ports = [start]
            for port in ports:
                beyond, section = self._outward(port), self._layout.elements[port.element].section
                if self._layout.leaving(port).beyond is End.BUFFER and port != start:
                    found += [(start.element, section)] * (section in entered and section not in use.sections)
                elif not beyond.protecting:
                    ports += [
                        each for way in beyond.further if (each := Port(way.element, way.leaves)) not in ports
                    ]
        return found

    def _open_ports(self, use: Use) -> list[tuple[int, Port]]:
        return [(n, port) for n, t in enumerate(use.path.transits) for port in open_ports(self._network, t)]

    def _is_closed(self, start: Port, locked: Lies, at_stop: Collection[SignalName]) -> bool:
        ports, seen, rests_on_row = [start], {start}, False
        for port in ports:
            if port in self._always_closed:
                continue
            found = self._outward(port)
            if found.entrance or (found.signal and found.signal not in at_stop):
                return False
            rests_on_row |= bool(found.signal)
            for way in found.further:
                if way.lie and locked.get(way.element, way.lie) is not way.lie:
                    rests_on_row = True
                elif (further := Port(way.element, way.leaves)) not in seen:
                    seen.add(further)
                    ports.append(further)
        if not rests_on_row:
            self._always_closed |= seen
        return True

    def _protect(self, use: Use, number: int, start: Port, given: Lies, needs: FlankNeeds) -> None:
        """Walks out from a port of the path's transit `number` until each way is closed."""
        ways: list[tuple[Port, tuple[SectionName, ...]]] = [(start, ())]
        seen, own = {start}, {self._berth(use), *use.sections}
        under_train = [berth.lies for berth in self._network.arriving.get(use.path.transits[0].entry, ())]
        for port, between in ways:
            found, agree = self._outward(port), self._network.agree
            if found.entrance:
                needs.open_to_boundary[start.element] = None
            elif found.signal:
                if all(found.signal != self._network.stop_at(t.entry) for t in use.path.transits):
                    needs.signals[found.signal] = None
                    needs.sections.update(dict.fromkeys(between))
            elif found.element:
                name, lie, section = found.element.name, found.protecting, found.element.section
                if lie and all(agree(lies, {name: lie}) for lies in (given, needs.points, *under_train)):
                    # A point of the route's own protects only until the train has passed it.
                    if all(name not in transit.lies for transit in use.path.transits[number:]):
                        needs.points[name] = lie
                        needs.sections.update((other, None) for other in between if other != section)
                    continue
                further = [other for way in found.further if (other := Port(name, way.leaves)) not in seen]
                ways += [(other, between if section in own else (*between, section)) for other in further]
                seen.update(further)

    def _berth(self, use: Use) -> SectionName | None:
        """Where the route's own train stands, so that the route cannot ask for it to be clear."""
        return self._layout.section_of(use.path.transits[0].entry.behind)
