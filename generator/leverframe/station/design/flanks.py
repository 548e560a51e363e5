"""The tracks from which a vehicle could run into the side of a train, and what can stop it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from leverframe.station.design.layout import Element, End, Lie, Port
from leverframe.station.design.names import SignalName
from leverframe.station.design.paths import Network, Passage, Transit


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
    """The ports that a transit passes by."""
    for passage in transit.passages:
        for name in network.layout.elements[passage.element].links:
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
