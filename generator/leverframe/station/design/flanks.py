"""The tracks from which a vehicle could run into the side of a train, and what can stop it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from leverframe.station.design.layout import Element, End, Lie, Port
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Lies, Network, Passage, Path, Transit


@dataclass(frozen=True)
class Outward:
    """What lies just outside a port, seen as a source of movements towards it."""

    #: A signal that stops them there.
    signal: SignalName | None = None
    #: Trains come in there, over a boundary.
    entrance: bool = False
    element: Element | None = None
    #: A lie of that element in which nothing can come from it.
    protecting: Lie | None = None
    #: The ports of that element from which they can come, and in which lie.
    further: tuple[Passage, ...] = ()


def open_ports(network: Network, transit: Transit) -> Iterator[Port]:
    """The ports that a transit passes by, unless the file waives their protection."""
    for passage in transit.passages:
        element = network.layout.elements[passage.element]
        for name in () if passage.lie in element.flank_waived else element.links:
            if name not in (passage.enters, passage.leaves):
                yield Port(passage.element, name)


def outward(network: Network, port: Port) -> Outward:
    layout = network.layout
    joint = layout.leaving(port)
    if signal := layout.signal_at.get(joint.reversed):
        return Outward() if signal.fixed else Outward(signal=signal.name)
    if isinstance(joint.beyond, End):
        return Outward(entrance=joint.beyond is End.BOUNDARY and joint.reversed not in network.exits_only)
    element, further = layout.elements[joint.beyond.element], tuple(network.passages(joint.beyond))
    unused = [lie for lie in Lie if element.movable and all(way.lie is not lie for way in further)]
    return Outward(element=element, protecting=next(iter(unused), None), further=further)


@dataclass
class Exposure:
    """For each thing on a flank of a path: the number, from 1, of the last transit whose flank it is on."""

    points: dict[ElementName, int] = field(default_factory=dict)
    signals: dict[SignalName, int] = field(default_factory=dict)
    sections: dict[SectionName, int] = field(default_factory=dict)
    #: Those of the sections that are foul of it.
    fouls: dict[SectionName, int] = field(default_factory=dict)


def exposure(network: Network, path: Path, locked: Lies, outside: Callable[[Port], Outward]) -> Exposure:
    """Walks out from each open port, as far as a signal or a point that is locked against the way.

    `outside` is `outward` for this network, which the caller remembers from path to path.
    """
    found = Exposure()
    for number, transit in enumerate(path.transits, 1):
        fouls = dict.fromkeys([*network.foul_of(transit), *network.fouling.get(transit.section, ())], number)
        found.fouls |= fouls
        found.sections |= fouls
        ports = list(open_ports(network, transit))
        seen = set(ports)
        for port in ports:
            beyond = outside(port)
            if beyond.signal:
                found.signals[beyond.signal] = number
            if beyond.element:
                found.sections[beyond.element.section] = found.points[beyond.element.name] = number
            for way in beyond.further:
                further = Port(way.element, way.leaves)
                if further not in seen and (way.lie is None or locked.get(way.element, way.lie) is way.lie):
                    seen.add(further)
                    ports.append(further)
    return found
