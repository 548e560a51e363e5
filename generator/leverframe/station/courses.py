"""The track that a row of the table really leads a train over, and the track beyond its exit signal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from leverframe.findings import InputError
from leverframe.station.layout import End, Joint
from leverframe.station.names import SectionName, SignalName
from leverframe.station.paths import Lies, Network, Path, Transit
from leverframe.station.table import Route

MAX_OVERRUN_WAYS = 200


@dataclass(frozen=True)
class Course:
    """One path for each signal that the route clears."""

    paths: tuple[Path, ...]

    @cached_property
    def whole(self) -> Path:
        return Path(tuple(transit for path in self.paths for transit in path.transits), self.paths[-1].exit)

    @property
    def via(self) -> tuple[SignalName, ...]:
        return tuple(path.exit for path in self.paths[:-1] if not isinstance(path.exit, End))


def path_by_lies(network: Network, signal: SignalName, lies: Lies) -> Path | None:
    """The path from a signal that these lies make, if they leave no choice and block nothing."""
    transits: list[Transit] = []
    joint = network.layout.signals[signal].joint
    while True:
        ways = [t for t in network.onward.get(joint, ()) if t.lies.items() <= lies.items()]
        if not ways:
            return None
        transits.append(ways[0])
        joint = ways[0].exit
        if (stop := network.stop_at(joint)) is not None:
            return Path(tuple(transits), stop)


def called_lies(network: Network, *groups: Lies) -> Lies:
    """With every paired end spelled out. Earlier groups prevail."""
    ends_of = network.layout.ends_of
    return {end: lie for lies in reversed(groups) for point, lie in lies.items() for end in ends_of(point)}


def likeliest_path(
    network: Network, signal: SignalName, route: Route, exits: set[SignalName | End]
) -> Path | None:
    """The path from a signal that the row most nearly describes, by exit, sections and points."""
    lies, listed = called_lies(network, route.points), set(route.sections)
    direct = path_by_lies(network, signal, lies)
    if direct and direct.exit in exits and listed.issuperset(direct.sections):
        return direct

    def likeness(path: Path) -> int:
        sections = sum(1 if section in listed else -1 for section in path.sections)
        points = sum(1 if lies[point] is lie else -1 for point, lie in path.lies.items() if point in lies)
        return sections + points + 3 * (path.exit in exits)

    return max(network.paths_from(signal), key=likeness, default=None)


def course_of(network: Network, route: Route) -> Course | None:
    """Goes on through any signal that the row lists in `via`, or whose far side it lists as a section."""
    layout, paths = network.layout, list[Path]()
    signal, passed = route.entry, {route.entry}
    while path := likeliest_path(network, signal, route, {route.exit, *route.via}):
        paths.append(path)
        if isinstance(path.exit, End) or path.exit == route.exit or path.exit in passed:
            break
        beyond = layout.section_of(layout.signals[path.exit].joint.beyond)
        if path.exit not in route.via and beyond not in route.sections:
            break
        signal = path.exit
        passed.add(signal)
    return Course(tuple(paths)) if paths else None


def overrun_ways(network: Network, signal: SignalName, sections: int) -> list[tuple[Transit, ...]]:
    """Every way beyond a signal for so many sections, and further if the signal's own overlap is longer."""
    own = network.layout.signals[signal]
    ways = []
    for way in _ways(network, own.joint, sections, own.overlap_m or 0):
        ways.append(way)
        if len(ways) > MAX_OVERRUN_WAYS:
            raise InputError.at(
                own.place,
                "overlap-too-complex",
                f"The overlap beyond signal {signal} forks into more than {MAX_OVERRUN_WAYS} ways.",
                "Give the elements beyond it their lengths, or shorten the overlap.",
            )
    return ways


def _ways(network: Network, start: Joint, sections: int, metres: float) -> Iterator[tuple[Transit, ...]]:
    stack: list[tuple[Transit, ...]] = [()]
    while stack:
        way = stack.pop()
        onward: list[Transit] = []
        if len(way) < sections or sum(map(network.length_m, way)) < metres:
            lies = {point: lie for transit in way for point, lie in transit.lies.items()}
            passed: set[SectionName] = {transit.section for transit in way}
            choices = network.onward.get(way[-1].exit if way else start, ())
            onward = [t for t in choices if network.agree(lies, t.lies) and t.section not in passed]
        stack.extend((*way, transit) for transit in reversed(onward))
        if way and not onward:
            yield way


def overlap_of(network: Network, route: Route, exit_: SignalName | End) -> Path | None:
    """The way beyond the exit that the row's overlap most nearly describes; None if none is due."""
    if isinstance(exit_, End):
        return None
    lies, listed = called_lies(network, route.overlap.points), set(route.overlap.sections)

    def likeness(path: Path) -> int:
        points = sum(lies.get(point) is lie for point, lie in path.lies.items())
        return len(listed.intersection(path.sections)) + points

    ways = [Path(way, exit_) for way in overrun_ways(network, exit_, len(route.overlap.sections))]
    return max(ways, key=likeness, default=None)
