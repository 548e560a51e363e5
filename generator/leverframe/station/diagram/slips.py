"""A double slip whose two ends are worked apart is four points in the layout. It is drawn as one slip."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from leverframe.station.design.layout import Element, End, Joint, Kind, Layout, Lie, Port
from leverframe.station.design.names import ElementName
from leverframe.station.diagram.figure import Caption, Figure, Rail
from leverframe.station.diagram.geometry import Point, crossing, length, part
from leverframe.station.diagram.tracks import Tracks

#: The share of a way through the slip that is drawn as each of its two points.
_BLADE = 0.4


class _Way(NamedTuple):
    """From a point's leg to another's, over plain track in the same section. Each port is entered."""

    leg: Port
    tracks: list[Port]
    far: Port


class Slips:
    def __init__(self, layout: Layout) -> None:
        self._whole = layout
        #: For each slip, the point at each of its ports. It takes the longest of their names.
        self._slips: dict[ElementName, dict[str, ElementName]] = {}
        inside: set[ElementName] = set()
        for name in layout.points:
            if name not in inside and (points := self._slip_at(name)):
                self._slips[max(points.values(), key=len)] = points
                ways = [way for point in points.values() for way in self._ways(point).values()]
                inside.update(points.values(), (port.element for way in ways for port in way.tracks))
        self._ports = {
            Port(point, "toe"): Port(slip, port)
            for slip, points in self._slips.items()
            for port, point in points.items()
        }
        #: What is to be drawn.
        self.layout = self._with_slips(inside) if inside else layout

    def as_points(self, figure: Figure, tracks: Tracks) -> Figure:
        """Gives the slips' rails and names back to the elements of the whole layout, which `tracks` has."""
        if not self._slips:
            return figure
        rails = [own for rail in figure.rails for own in self._rails(rail)]
        captions = {
            c.element: c
            for c in figure.captions
            if c.element not in self._slips and tracks.caption(c.element)
        }
        for rail in rails:
            if rail.element not in captions and tracks.caption(rail.element) and len(rail.ports) == 2:
                start, end = rail.line[0], rail.line[-1]
                captions[rail.element] = Caption(rail.element, start, 1 if start.y > end.y else -1)
        return replace(figure, rails=rails, captions=list(captions.values()))

    def _ways(self, name: ElementName) -> dict[ElementName, _Way]:
        """By the point that each leads to."""
        elements, ways = self._whole.elements, {}
        for leg in ("normal", "reverse") if elements[name].kind is Kind.POINT else ():
            port, tracks = elements[name].links[leg], list[Port]()
            while (
                isinstance(port, Port) and (there := elements[port.element]).section == elements[name].section
            ):
                if there.kind is Kind.POINT and port.name != "toe" and there.name != name:
                    ways[there.name] = _Way(Port(name, leg), tracks, port)
                if there.kind is not Kind.TRACK:
                    break
                tracks.append(port)
                port = there.links[_other(port)]
        return ways

    def _slip_at(self, a1: ElementName) -> dict[str, ElementName] | None:
        if len(far := self._ways(a1)) != 2:
            return None
        a2, b2 = far
        if len(near := self._ways(a2)) != 2 or near.keys() != self._ways(b2).keys():
            return None
        (b1,) = near.keys() - {a1}
        if b1 in far:
            return None
        drawn = [self._whole.elements[point].drawn.get("toe") for point in (a1, b2, b1, a2)]
        if len(known := [Point(*at) for at in drawn if at]) == 4 and crossing(*known) is not None:
            a2, b2 = b2, a2
        return {"a1": a1, "a2": a2, "b1": b1, "b2": b2}

    def _with_slips(self, inside: set[ElementName]) -> Layout:
        layout, elements = self._whole, {}

        def side(end: Port | End) -> Port | End:
            return self._ports.get(end, end) if isinstance(end, Port) else end

        for name, element in layout.elements.items():
            if name in self._slips:
                points = {port: layout.elements[point] for port, point in self._slips[name].items()}
                links = {port: side(point.links["toe"]) for port, point in points.items()}
                drawn = {port: point.drawn["toe"] for port, point in points.items() if "toe" in point.drawn}
                elements[name] = Element(name, Kind.DOUBLE_SLIP, element.section, links, drawn=drawn)
            elif name not in inside:
                elements[name] = replace(
                    element, links={port: side(end) for port, end in element.links.items()}
                )
        return replace(
            layout,
            elements=elements,
            signals={
                name: replace(s, joint=Joint(*map(side, s.joint))) for name, s in layout.signals.items()
            },
            links={
                name: replace(k, port=self._ports.get(k.port, k.port)) for name, k in layout.links.items()
            },
        )

    def _rails(self, rail: Rail) -> Iterator[Rail]:
        points: Mapping[str, ElementName] = self._slips.get(rail.element, {})
        if not points:
            yield rail
        elif len(rail.ports) == 1:
            first, last = ("toe" * bool(tip) for tip in rail.tips)
            yield Rail(points[rail.ports[0]], ("toe",), rail.line, None, (first, last))
        else:
            way, total = self._ways(points[rail.ports[0]])[points[rail.ports[1]]], length(rail.line)
            blade = total * (_BLADE if way.tracks else 0.5)
            for (point, leg), line in ((way.leg, rail.line), (way.far, rail.line[::-1])):
                yield Rail(point, ("toe", leg), part(line, 0, blade), Lie(leg), ("", leg))
            for n, port in enumerate(way.tracks):
                start, end = (blade + (total - 2 * blade) * k / len(way.tracks) for k in (n, n + 1))
                ports = port.name, _other(port)
                yield Rail(port.element, ports, part(rail.line, start, end), None, ports)


def _other(port: Port) -> str:
    return "2" if port.name == "1" else "1"
