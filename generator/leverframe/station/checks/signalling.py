"""Checks what no row of the table can put right: where the signals stand, and the station's timing."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import ElementName, SectionName
from leverframe.station.design.neighbours import entrances, gates
from leverframe.station.design.paths import Network
from leverframe.station.design.station import Station


def check_signalling(station: Station, network: Network) -> Iterator[Finding]:
    yield from _unprotected_points(network)
    yield from _ways_in_that_meet(network)
    yield from _unprotected_by_neighbour(station, network)
    yield from _ways_that_cross_themselves(network)
    yield from _one_way_lines(network)
    yield from _unproved_overlaps(station, network)
    timing = station.timing
    if timing.release_delay_s < timing.detection_loss_s:
        yield Finding(
            "release-delay-short",
            Severity.ERROR,
            f"A section may lose its train for {timing.detection_loss_s:g} s (`detection_loss`), but counts as clear "
            f"after {timing.release_delay_s:g} s (`release_delay`).",
            f"Make `release_delay` at least {timing.detection_loss_s:g}.",
            timing.places.get("release_delay", station.place),
        )
    if timing.point_cutoff_s and timing.point_cutoff_s <= timing.point_throw_s:
        yield Finding(
            "point-cutoff-short",
            Severity.WARNING,
            f"A point takes {timing.point_throw_s:g} s to move (`point_throw`), but is cut off after "
            f"{timing.point_cutoff_s:g} s (`point_cutoff`).",
            f"Make `point_cutoff` more than {timing.point_throw_s:g}.",
            timing.places.get("point_cutoff", station.place),
        )
    yield from _empty_proof(station, network)
    yield from _idle_indications(station)


def check_joins(station: Station, network: Network) -> Iterator[Finding]:
    for join in station.joins:
        for port, other, link in zip(join.ports, join.ports[::-1], join.links, strict=True):
            if link is None:
                yield Finding(
                    "link-missing",
                    Severity.ERROR,
                    f"The boundary at {port.element} has no link, so nothing asks the far side before a train is sent "
                    f"towards {other.element}.",
                    "Add one under `links` in that station's file.",
                    join.place,
                )
            joint = Joint(other, port)
            ends = [joint] if joint in station.layout.signal_at else [t.exit for t in network.reach([joint])]
            for signal in (signal for end in ends if (signal := station.layout.signal_at.get(end))):
                if signal.overlap_m:
                    yield Finding(
                        "overlap-unproved",
                        Severity.ERROR,
                        f"A train that the far side sends from {other.element} may overrun {signal.name}, and no route "
                        "of the far side can lock that overlap.",
                        f"Add a signal before {signal.name}, or give it `overlap: 0`.",
                        signal.place,
                    )


def _empty_proof(station: Station, network: Network) -> Iterator[Finding]:
    if not station.layout.signals:
        lack, fix = "no signals", "Add them, or see whether the file gives them in a form that was not read."
    elif not station.routes:
        lack, fix = "no routes", "Add the table, or leave `routes` out to have one derived."
    else:
        return
    trains = "" if station.layout.signals or entrances(network) else " and no trains"
    message = f"The station has {lack}{trains}, so its proof is empty: no signal ever clears."
    yield Finding("proof-empty", Severity.WARNING, message, fix, station.place)


def _idle_indications(station: Station) -> Iterator[Finding]:
    for name, signal in station.layout.signals.items():
        rows = (
            [route for route in station.routes.values() if route.entry == name]
            if signal.approach_indication
            else []
        )
        if signal.approach_indication and not rows:
            message = f"Signal {name} has an approach indication, but no route that could use it."
            yield Finding(
                "indication-unused", Severity.WARNING, message, "Remove `approach_indication`.", signal.place
            )


def _unprotected_points(network: Network) -> Iterator[Finding]:
    for joint in entrances(network):
        zone = network.reach([joint])
        points = list(dict.fromkeys(point for transit in zone for point in transit.lies))
        for end in (joint, *(transit.exit for transit in zone if network.stop_at(transit.exit) is None)):
            if not network.onward[end] and (section := network.layout.section_of(end.beyond)):
                points += [element.name for element in network.layout.sections[section] if element.movable]
        if points and not isinstance(joint.beyond, End):
            yield Finding(
                "signal-missing",
                Severity.ERROR,
                f"A train from the boundary at {joint.beyond.element} reaches {listed(points)} without passing a "
                "signal, so no route can lock the points for it.",
                f"Add a signal before {points[0]}. If no train ever comes in here, say so with a signal "
                "that has `from: boundary` and `fixed: true`.",
                network.layout.elements[points[0]].place,
            )


def _ways_in_that_meet(network: Network) -> Iterator[Finding]:
    """Two neighbours know nothing of each other's trains. A way in over points is faulted for those."""
    reached_from: dict[SectionName, ElementName] = {}
    for joint in entrances(network):
        zone = network.reach([joint])
        if isinstance(joint.beyond, End) or any(transit.lies for transit in zone):
            continue
        sections = list(dict.fromkeys(transit.section for transit in zone))
        if section := next((name for name in sections if name in reached_from), None):
            yield Finding(
                "signal-missing",
                Severity.ERROR,
                f"Trains from the boundaries at {reached_from[section]} and {joint.beyond.element} both reach "
                f"{section} without passing a signal, so nothing keeps them apart.",
                f"Add a signal before {section} on each way in. If no train ever comes in at one of them, say so "
                "with a signal that has `from: boundary` and `fixed: true`.",
                network.layout.sections[section][0].place,
            )
        reached_from |= dict.fromkeys(sections, joint.beyond.element)


def _unprotected_by_neighbour(station: Station, network: Network) -> Iterator[Finding]:
    """The neighbour knows nothing of our level crossings, or of what is foul of its trains."""
    worked = {signal for route in station.routes.values() for signal in (route.entry, *route.via)}
    admitting = gates(network, [name for name in station.layout.signals if name not in worked])
    admitted = {transit for gate in admitting for transit in gate.transits}
    zone = {transit.section for transit in admitted}
    for name, crossing in network.layout.level_crossings.items():
        for section in [section for section in crossing.sections if section in zone][:1]:
            message = (
                f"A train that the neighbour admits reaches level crossing {name} with no route to close it."
            )
            fix = f"Add a signal and a route before {section}."
            yield Finding("signal-missing", Severity.ERROR, message, fix, crossing.place)
    clashes = {
        (transit.section, foul) if transit in admitted else (foul, transit.section): None
        for transits in network.within.values()
        for transit in transits
        for foul in network.foul_of(transit)
        if transit in admitted or foul in zone
    }
    for section, other in clashes:
        message = (
            f"The neighbour may admit a train to {section} at any time, where it is foul of one in {other}."
        )
        place = network.layout.sections[section][0].place
        yield Finding(
            "foul-unprotected", Severity.ERROR, message, f"Add a signal and a route before {section}.", place
        )


def _ways_that_cross_themselves(network: Network) -> Iterator[Finding]:
    """Trains get onto these with no route: they start or reverse behind a signal, or come from a boundary."""
    berths = [transit for joint in network.layout.signal_at for transit in network.arriving.get(joint, ())]
    unrouted = [*berths, *network.reach(entrances(network))]
    for section in dict.fromkeys(transit.section for transit in unrouted if transit.crosses_itself):
        yield Finding(
            "path-obstructed",
            Severity.ERROR,
            f"A way through {section} crosses itself, so a long train there may run into its own side.",
            f"Split {section} into smaller sections, with a signal before the place where the way crosses.",
            network.layout.sections[section][0].place,
        )


def one_way_reading(network: Network) -> list[str]:
    """Stands beside the verdict, since a forgotten signal would give the same reading."""
    ends = [joint.beyond.element for joint in network.exits_only if not isinstance(joint.beyond, End)]
    sentence = f"No signal faces a train from the boundary at {listed(ends, 'or')}, so none is taken to come in there."
    return [sentence] if ends else []


def _one_way_lines(network: Network) -> Iterator[Finding]:
    for joint in network.exits_only:
        if not isinstance(joint.beyond, End):
            yield Finding(
                "one-way-line",
                Severity.WARNING,
                f"No signal faces a train from the boundary at {joint.beyond.element}, anywhere on its way through. "
                "The line is taken to be one-way, with no train coming in there.",
                "If trains do come in, add their signals. If not, confirm it with a signal that has "
                "`from: boundary` and `fixed: true`.",
                network.layout.elements[joint.beyond.element].place,
            )


def _unproved_overlaps(station: Station, network: Network) -> Iterator[Finding]:
    """An overlap is locked by the route that ends at its signal, and some trains come by no such route."""
    comers = {network.stop_at(t.exit): "from the boundary" for t in network.reach(entrances(network))}
    comers |= {
        signal: "on a route that passes it" for route in station.routes.values() for signal in route.via
    }
    for name, signal in station.layout.signals.items():
        if signal.overlap_m and name in comers:
            yield Finding(
                "overlap-unproved",
                Severity.WARNING,
                f"Nothing locks the overlap of {name} for a train that comes {comers[name]}, and the proof takes "
                "such a train not to overrun it.",
                f"End a route at {name}, or give it `overlap: 0`.",
                signal.place,
            )
