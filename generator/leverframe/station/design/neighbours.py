"""The track that the neighbouring interlockings admit trains to."""

from __future__ import annotations

from dataclasses import dataclass

from leverframe.station.design.layout import End, Joint, Kind
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Network, Transit


@dataclass(frozen=True)
class Gate:
    """A joint that a neighbour lets trains through: a boundary, or a signal that it works."""

    joint: Joint
    #: Where such a train can run before it meets a signal.
    transits: tuple[Transit, ...]
    #: What must be empty and unlocked first.
    zone: tuple[SectionName, ...]


def entrances(network: Network) -> list[Joint]:
    """The boundaries that trains come in at, and at which no signal of ours stands."""
    closed = {*network.layout.signal_at, *network.exits_only}
    return [joint for joint in network.onward if joint.behind is End.BOUNDARY and joint not in closed]


def only_boundary_beyond(network: Network, signal: SignalName) -> bool:
    """Such a signal is the neighbour's to work, unless it has a route or is fixed at stop."""
    joint, elements = network.layout.signals[signal].joint, network.layout.elements
    transits = network.reach([joint])
    plain = all(elements[p.element].kind is Kind.TRACK for transit in transits for p in transit.passages)
    last = transits[-1].exit if transits else joint
    return (
        not network.layout.signals[signal].fixed
        and plain
        and last.beyond is End.BOUNDARY
        and (not transits or last not in network.layout.signal_at)
    )


def gates(network: Network, without_routes: list[SignalName]) -> list[Gate]:
    """A neighbour knows of the trains that it has accepted, and admits none against them."""
    signals = network.layout.signals
    outbound = [signals[name].joint for name in without_routes if only_boundary_beyond(network, name)]
    found, accepted = [], dict[Joint, list[SectionName]]()
    for joint in [*outbound, *entrances(network)]:
        transits = tuple(network.reach([joint]))
        zone = [transit.section for transit in transits]
        if transits and joint in outbound:
            accepted.setdefault(transits[-1].exit.reversed, []).extend(zone)
        found.append(Gate(joint, transits, tuple(dict.fromkeys([*zone, *accepted.get(joint, ())]))))
    return found
