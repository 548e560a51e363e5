"""A file that joins stations at their boundaries, so that they are proved together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from leverframe.common.files.problems import shown
from leverframe.common.files.yaml_values import Value
from leverframe.common.findings import InputError
from leverframe.common.wording import legible
from leverframe.station.design.layout import Element, End, Foul, Joint, Layout, Port
from leverframe.station.design.names import ElementName
from leverframe.station.design.running import DEFAULTS
from leverframe.station.design.station import Join, Station, Trains
from leverframe.station.design.table import Conditional, Flank, Overlap, Route
from leverframe.station.readers.station_file import FORMAT
from leverframe.station.readers.station_layout import boundary_port

T = TypeVar("T")
JOIN = "join"


def read_joined(top: Value, path: Path, read: Callable[[Value], Station]) -> Station:
    """Each name gets its station's in front: `West.A`. `read` takes a value that names a station's file."""
    top.refuse_later_format(FORMAT)
    join = top.fields(("format", "kind", "name", JOIN))[JOIN].fields(
        ("stations", "boundaries"), ("stations", "boundaries")
    )
    stations = {name: read(value) for name, value in join["stations"].entries().items()}
    parts = {name: _Prefixed(name).station(station) for name, station in stations.items()}
    joins, taken = [], set[Port]()
    for item in join["boundaries"].items():
        sides = {
            n: v for n, v in item.entries().items() if top.problems.is_known(n, "station", stations, v.place)
        }
        if len(item.entries()) != 2:
            item.reject(
                "must name two stations",
                "Write it like `{West: Line, East: Line}`, with the element of each.",
            )
        ports = {
            n: _Prefixed(n).port(p)
            for n, value in sides.items()
            if (p := boundary_port(value, stations[n].layout))
        }
        if not taken.isdisjoint(ports.values()):
            item.reject("joins a boundary that is joined already", "Join each boundary once.")
        elif len(ports) == 2:
            one, other = ports.values()
            links = [
                next((k for k in parts[n].layout.links.values() if k.port == ports[n]), None) for n in ports
            ]
            joins.append(Join((one, other), (links[0], links[1]), item.place))
            taken.update(ports.values())
    if join["boundaries"].is_list and not join["boundaries"].items():
        join["boundaries"].reject("is empty", "Say where the stations meet.")
    for name in (name for name in stations if "." in name):
        join["stations"][name].reject(f"has a full stop in its name, {shown(name)}", "Leave it out.")
    top.problems.stop_on_errors()
    return _whole(top["name"].text(legible(path.stem)), tuple(parts.values()), tuple(joins))


def _whole(name: str, parts: tuple[Station, ...], joins: tuple[Join, ...]) -> Station:
    beyond = {port: other for join in joins for port, other in (join.ports, join.ports[::-1])}
    elements = {
        key: replace(
            element,
            links={port: beyond.get(Port(key, port), link) for port, link in element.links.items()},
            speed_kmh=element.speed_kmh or part.trains.line_speed_kmh,
            position=None,
            drawn={},
            bends=(),
        )
        for part in parts
        for key, element in part.layout.elements.items()
    }

    def joined(joint: Joint) -> Joint:
        across = [beyond.get(side) if isinstance(side, Port) else None for side in joint]
        return Joint(across[1] or joint.behind, across[0] or joint.beyond)

    signals = {
        key: replace(s, joint=joined(s.joint)) for part in parts for key, s in part.layout.signals.items()
    }
    for joint in dict.fromkeys(signal.joint for signal in signals.values()):
        if len(both := [signal for signal in signals.values() if signal.joint == joint]) > 1:
            message = (
                f"Signals {both[0].name} and {both[1].name} stand at one place, and face the same trains."
            )
            raise InputError.at(
                both[1].place, "duplicate-signal", message, "Leave it to the station that it leads into."
            )
    roads = {key: road for part in parts for key, road in part.layout.level_crossings.items()}
    return Station(
        name,
        Layout(elements, signals, roads),
        {key: route for part in parts for key, route in part.routes.items()},
        flank_required=all(part.flank_required for part in parts),
        flank_main_only=any(part.flank_main_only for part in parts),
        derived=tuple(f"{part.name}: {sentence}" for part in parts for sentence in part.derived),
        findings=tuple(dict.fromkeys(finding for part in parts for finding in part.findings)),
        sources=tuple(source for part in parts for source in part.sources),
        trains=_weakest([part.trains for part in parts]),
        parts=parts,
        joins=joins,
    )


def _weakest(trains: list[Trains]) -> Trains:
    """Any train may run in either station."""
    keys = [
        key for key, value in vars(DEFAULTS).items() if value and any(getattr(each, key) for each in trains)
    ]
    return Trains(
        **{key: min(getattr(each, key) or getattr(DEFAULTS, key) for each in trains) for key in keys}
    )


class _Prefixed:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def station(self, station: Station) -> Station:
        layout, name, names, keyed = station.layout, self._name, self._names, self._keyed
        signals = (
            replace(each, name=name(each.name), joint=Joint(*map(self._side, each.joint)))
            for each in layout.signals.values()
        )
        roads = (
            replace(each, name=name(each.name), section=name(each.section), further=names(each.further))
            for each in layout.level_crossings.values()
        )
        links = (
            replace(each, name=name(each.name), port=self.port(each.port)) for each in layout.links.values()
        )
        return replace(
            station,
            name=self._prefix,
            layout=Layout(
                keyed(map(self._element, layout.elements.values())),
                keyed(signals),
                keyed(roads),
                keyed(links),
            ),
            routes=keyed(map(self._route, station.routes.values())),
            findings=tuple(replace(finding, routes=names(finding.routes)) for finding in station.findings),
        )

    def port(self, port: Port) -> Port:
        return Port(ElementName(self._name(port.element)), port.name)

    def _name(self, name: str) -> Any:
        return f"{self._prefix}.{name}"

    def _names(self, names: Iterable[str]) -> tuple[Any, ...]:
        return tuple(map(self._name, names))

    def _lies(self, lies: Mapping[ElementName, T]) -> dict[ElementName, T]:
        return {self._name(point): lie for point, lie in lies.items()}

    def _side(self, side: Port | End) -> Port | End:
        return side if isinstance(side, End) else self.port(side)

    @staticmethod
    def _keyed(things: Iterable[Any]) -> dict[Any, Any]:
        return {thing.name: thing for thing in things}

    def _element(self, element: Element) -> Element:
        return replace(
            element,
            name=self._name(element.name),
            section=self._name(element.section),
            links={port: self._side(side) for port, side in element.links.items()},
            paired=self._names(element.paired),
            opposed=self._names(element.opposed),
            foul=tuple(Foul(self._name(foul.section), foul.lie) for foul in element.foul),
        )

    def _route(self, route: Route) -> Route:
        names, lies = self._names, self._lies
        return replace(
            route,
            name=self._name(route.name),
            entry=self._name(route.entry),
            exit=route.exit if isinstance(route.exit, End) else self._name(route.exit),
            sections=names(route.sections),
            points=lies(route.points),
            approach=names(route.approach),
            conflicts=names(route.conflicts),
            flank=Flank(lies(route.flank.points), names(route.flank.signals), names(route.flank.sections)),
            overlap=Overlap(names(route.overlap.sections), lies(route.overlap.points)),
            via=names(route.via),
            level_crossings=names(route.level_crossings),
            conditional=tuple(
                Conditional(lies(each.when), names(each.sections), lies(each.points), names(each.conflicts))
                for each in route.conditional
            ),
        )
