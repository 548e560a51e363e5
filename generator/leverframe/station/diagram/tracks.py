"""The layout as junctions with plain tracks between them, and the room that each piece needs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from leverframe.common.wording import one_line
from leverframe.station.design.layout import PORTS, Element, End, Joint, Kind, Layout, Port
from leverframe.station.design.names import CrossingName, ElementName
from leverframe.station.diagram.geometry import text_width

#: From a signal's post to the far side of its lamp.
SIGNAL_PX = 22
ROAD_PX = 22
LEG_PX = 22
#: The diagram is not to scale, but a long track is drawn somewhat longer.
_METRES_PER_PX = 2.5
_LONGEST_PX = 170


class Piece(NamedTuple):
    """A plain element, with its ports in the track's order, or one leg of a junction."""

    element: ElementName
    ports: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Track:
    """From one junction or end to the next. Joint n lies between pieces n and n + 1."""

    joints: tuple[Joint, ...]
    pieces: tuple[Piece | End, ...]
    rooms_px: tuple[int, ...]
    #: The number of signals, negative if they face against the track; 0 if they face both ways.
    flow: int
    #: Whether it carries so little that it may be drawn as one slant.
    bare: bool

    @property
    def ends(self) -> tuple[Port | End, Port | End]:
        return self.joints[0].behind, self.joints[-1].beyond


class Tracks:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        #: Elements with more than two ports, and one element of each ring that has none.
        self.junctions = {name for name, element in layout.elements.items() if len(element.links) > 2}
        #: The element that carries each section's name.
        self.named = {max(elements, key=_prominence).name for elements in layout.sections.values()}
        self.roads: dict[ElementName, list[CrossingName]] = {}
        for road in layout.level_crossings.values():
            for section in road.sections:
                host = max(layout.sections[section], key=lambda e: (e.kind is Kind.TRACK, _prominence(e)))
                self.roads.setdefault(host.name, []).append(road.name)
        #: The tracks of each connected part of the layout, in the file's order.
        self.parts = list(self._parts())
        #: Plain track that is joined to nothing and has no signal, beside track that has. It is drawn faintly.
        self.idle = {
            piece.element
            for track, *others in self.parts
            if layout.signals and not others and not self._has_signals(track)
            for piece in track.pieces
            if isinstance(piece, Piece)
        }

    def caption(self, name: ElementName) -> list[tuple[str, str]]:
        """The lines of an element's label, each with its kind."""
        element = self.layout.elements[name]
        lines = [("point", one_line(name))] if element.movable else []
        if name in self.named and not (lines and element.section == str(name)):
            lines.append(("section", one_line(element.section)))
        if element.platform:
            lines.append(("platform", f"Platform {one_line(element.platform)}"))
        return lines

    def caption_px(self, name: ElementName) -> int:
        return max((text_width(text) for _, text in self.caption(name)), default=0)

    def sites(self) -> list[list[list[Track]]]:
        """The parts, the largest first. Those that one road crosses are drawn together."""
        sites: list[tuple[set[CrossingName], list[list[Track]]]] = []
        for part in sorted(self.parts, key=len, reverse=True):
            roads = {road for track in part for piece in track.pieces for road in self.roads_on(piece)}
            near = [site for site in sites if site[0] & roads]
            at = sites.index(near[0]) if near else len(sites)
            sites = [site for site in sites if not site[0] & roads]
            sites.insert(
                at, (roads.union(*(its for its, _ in near)), [*(p for _, each in near for p in each), part])
            )
        return [parts for _, parts in sites]

    def roads_on(self, piece: Piece | End) -> list[CrossingName]:
        if isinstance(piece, End):
            return []
        first_port = PORTS[self.layout.elements[piece.element].kind][0]
        return self.roads.get(piece.element, []) if first_port in piece.ports else []

    def _parts(self) -> Iterator[list[Track]]:
        seen: set[ElementName] = set()
        for first in self.layout.elements:
            if first in seen:
                continue
            seen.add(first)
            members = [self.layout.elements[first]]
            for element in members:
                for link in element.links.values():
                    if isinstance(link, Port) and link.element not in seen:
                        seen.add(link.element)
                        members.append(self.layout.elements[link.element])
            yield list(self._tracks(members))

    def _tracks(self, members: list[Element]) -> Iterator[Track]:
        joints = [self.layout.leaving(Port(e.name, port)) for e in members for port in PORTS[e.kind]]
        if not any(self._stops(joint.behind) or self._stops(joint.beyond) for joint in joints):
            self.junctions.add(members[0].name)
        done: set[Joint] = set()
        for start in (each for joint in joints for each in (joint.reversed, joint)):
            if self._stops(start.behind) and start not in done:
                track = self._follow(start)
                done.update((start, track.joints[-1].reversed))
                yield track

    def _has_signals(self, track: Track) -> bool:
        return any(
            each in self.layout.signal_at for joint in track.joints for each in (joint, joint.reversed)
        )

    def is_idle(self, track: Track) -> bool:
        return any(isinstance(piece, Piece) and piece.element in self.idle for piece in track.pieces)

    def _stops(self, side: Port | End) -> bool:
        return isinstance(side, End) or side.element in self.junctions

    def _follow(self, start: Joint) -> Track:
        joints, pieces = [start], [_outer(start.behind)]
        while isinstance(port := joints[-1].beyond, Port) and not self._stops(port):
            other = "2" if port.name == "1" else "1"
            pieces.append(Piece(port.element, (port.name, other)))
            joints.append(self.layout.leaving(Port(port.element, other)))
        pieces.append(_outer(port))
        along, against = (
            self._signal_rooms(joints),
            self._signal_rooms([j.reversed for j in joints[::-1]])[::-1],
        )
        signals = self.layout.signal_at
        flow = sum((joint in signals) - (joint.reversed in signals) for joint in joints)
        flow *= not (any(along) and any(against))
        rooms = [
            self._room(piece, max(a, b), not flow) for piece, a, b in zip(pieces, along, against, strict=True)
        ]
        inner = [self.layout.elements[piece.element] for piece in pieces[1:-1] if isinstance(piece, Piece)]
        furnished = any(along + against) or any(
            e.movable or e.name in self.roads or e.platform is not None for e in inner
        )
        bare = not furnished and sum(element.name in self.named for element in inner) <= 1
        return Track(tuple(joints), tuple(pieces), tuple(rooms), flow, bare)

    def _signal_rooms(self, joints: list[Joint]) -> list[int]:
        """What the signals of one direction take from each piece: a name behind, a lamp beyond."""
        rooms = [0] * (len(joints) + 1)
        for n, joint in enumerate(joints):
            if signal := self.layout.signal_at.get(joint):
                rooms[n] += text_width(one_line(signal.name)) + 9
                rooms[n + 1] += SIGNAL_PX
        return rooms

    def _room(self, piece: Piece | End, signals: int, both_ways: bool) -> int:
        """On a track that is signalled one way, names have the other side to themselves."""
        if isinstance(piece, End):
            return max(signals, 26 if piece is End.BOUNDARY else 8)
        name = self.caption_px(piece.element)
        roads = sum(ROAD_PX + text_width(one_line(road)) + 8 for road in self.roads_on(piece))
        if roads or self.layout.elements[piece.element].kind is Kind.DERAILER:
            return 2 * (signals + name + 8) + 2 * roads
        if piece.element in self.junctions:
            crossed = len(self.layout.elements[piece.element].links) == 4
            return max(name // 2 + 5 + 14 * crossed, LEG_PX + 10 * bool(signals)) + signals
        if self.layout.elements[piece.element].platform is not None:
            return max(_LONGEST_PX, name + 14 + signals)
        if not name:
            return signals + 10
        by_length = min(
            int((self.layout.elements[piece.element].length_m or 0) / _METRES_PER_PX), _LONGEST_PX
        )
        return max(46, by_length, name + 14 + signals * both_ways, signals + 6)


def _outer(side: Port | End) -> Piece | End:
    return side if isinstance(side, End) else Piece(side.element, (side.name,))


def _prominence(element: Element) -> tuple[bool, bool, bool, float]:
    return (
        str(element.name) == element.section,
        element.movable,
        len(element.links) > 2,
        element.length_m or 0,
    )
