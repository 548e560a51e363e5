"""The track that a row of the table really leads a train over, and the track beyond its exit signal."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End
from leverframe.station.design.names import SignalName
from leverframe.station.design.paths import Lies, Network, Path, Transit
from leverframe.station.design.table import Route, RouteClass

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
    ends = (network.layout.ends_lying(point, lie) for lies in reversed(groups) for point, lie in lies.items())
    return {end: lie for lies in ends for end, lie in lies.items()}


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


def overrun_ways(network: Network, signal: SignalName, sections: int) -> list[Path]:
    """Every way beyond a signal for so many sections, and further if the signal's own overlap is longer."""
    own = network.layout.signals[signal]
    ways: list[Path] = []
    stack = [Path((), signal)]
    while stack:
        way = stack.pop()
        onward = []
        if runs_on(network, way, signal, sections):
            choices = network.onward[way.transits[-1].exit if way.transits else own.joint]
            onward = [transit for transit in choices if network.agree(way.lies, transit.lies)]
        elif not way.transits:
            break
        if len(ways) > MAX_OVERRUN_WAYS or any(transit in way.transits for transit in onward):
            raise InputError.at(
                own.place,
                "overlap-too-complex",
                f"The overlap beyond signal {signal} goes right round a ring, or forks into more than "
                f"{MAX_OVERRUN_WAYS} ways.",
                "Give the elements beyond it their lengths, or shorten the overlap.",
            )
        stack.extend(Path((*way.transits, transit), signal) for transit in reversed(onward))
        if not onward:
            ways.append(way)
    return ways


def runs_on(network: Network, way: Path, signal: SignalName, sections: int) -> bool:
    """Whether an overrun may go further than this. At the end of a way, it then meets points set against it."""
    own = network.layout.signals[signal]
    joint = way.transits[-1].exit if way.transits else own.joint
    short = len(way.transits) < sections or sum(map(network.length_m, way.transits)) < (own.overlap_m or 0)
    return short and not isinstance(joint.beyond, End)


def overlap_of(network: Network, route: Route, exit_: SignalName | End) -> Path | None:
    """The way beyond the exit that the row's overlap most nearly describes; None if none is due."""
    if isinstance(exit_, End) or route.route_class is not RouteClass.MAIN:
        return None
    lies, listed = called_lies(network, route.overlap.points), set(route.overlap.sections)

    def likeness(path: Path) -> int:
        points = sum(lies.get(point) is lie for point, lie in path.lies.items())
        return len(listed.intersection(path.sections)) + points

    return max(overrun_ways(network, exit_, len(route.overlap.sections)), key=likeness, default=None)
