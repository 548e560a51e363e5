"""PlanPro's edges, and the points, diamonds and derailers between and along them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from leverframe.common.files.problems import listed, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.readers.planpro.objects import (
    SLACK_M,
    Extent,
    Objects,
    key_of,
    name_of,
    peek,
    text,
    word,
)
from leverframe.station.readers.station_layout import MAX_LENGTH_M
from leverframe.station.readers.track.plan import Mark, Node, Pin, Role, Spot, Terminus, TrackPlan

SIDES = ("links", "rechts")
REQUESTER = "Fla_Schutz_Anforderer/ID_Anforderer_Element"
#: An edge, and 0 for its end A or 1 for its end B.
Tip = tuple[Tag, int]

_WORKED = ("elektrisch_ferngestellt", "mechanisch_ferngestellt", "unbestimmt")
_BY_HAND = ("elektrisch_ortsgestellt", "mechanisch_ortsgestellt", "nicht_stellbar", "Rueckfallweiche")
_CLIPPED = {"stillgelegt_links": "links", "stillgelegt_rechts": "rechts"}
_FIXED = (
    "The interlocking does not work these points. Each was read as plain track that lies one way, "
    "and nothing is proved of moves over its other leg"
)


def other_side(side: str) -> str:
    return SIDES[side == SIDES[0]]


@dataclass(eq=False)
class Turnout:
    """One pair of blades, at a node."""

    #: By `spitze`, `links` and `rechts`.
    tips: Mapping[str, Tip]
    name: str
    #: What is worked as one. It may have several pairs of blades.
    element: Tag | None
    speeds_kmh: Mapping[str, float]
    #: The side that is its normal lie, or the one to which it is fixed.
    side: str = SIDES[0]
    #: None if it is fixed.
    node: Node | None = None
    #: It is fixed only by our reading: nothing in the file holds it so.
    is_loose: bool = False

    def lie(self, side: str) -> Lie:
        return Lie.NORMAL if side == self.side else Lie.REVERSE


@dataclass
class Topology:
    objects: Objects
    plan: TrackPlan
    lengths_m: dict[Tag, float] = field(default_factory=dict)
    #: What stands along each edge.
    spots: dict[Tag, list[Spot]] = field(default_factory=dict)
    turnouts: list[Turnout] = field(default_factory=list)
    #: By their `W_Kr_Gsp_Element`.
    derailers: dict[Tag, list[Node]] = field(default_factory=dict)
    #: The edges' ids are of no use to a reader, so each is named for the points at its ends.
    names: dict[Tag, str] = field(default_factory=dict)
    _links: list[tuple[Tip, Tip]] = field(default_factory=list)

    def read(self, paths: Collection[Extent]) -> None:
        """`paths` are the stretches that routes run over."""
        meeting = self._edges()
        components = {
            tag: list(self.objects.locations(tag)) for tag in self.objects.all("W_Kr_Gsp_Komponente")
        }
        blades: dict[frozenset[Tip], Tag] = {}
        along = []
        for tag, locations in components.items():
            tips = [tip for edge, at_m, *_ in locations for tip in self.tips_at(edge, at_m)]
            knots = Counter(
                frozenset(t for _, t in each)
                for each in meeting.values()
                if len(each) == 3
                for _, t in each
                if t in tips
            )
            is_blades = any(tag.walk("Zungenpaar")) or (
                max(knots.values(), default=0) > 1 and not any(tag.walk("Kreuzung", "Entgleisungsschuh"))
            )
            if is_blades and knots:
                blades[knots.most_common(1)[0][0]] = tag
            else:
                along.append(tag)
        for knot, ends in meeting.items():
            self._knot(knot, ends, blades.get(frozenset(tip for _, tip in ends)))
        self._work_turnouts({tip for extent in paths for tip in self.tips_under(extent)})
        for tag in along:
            self._along(tag)
        for tag in self.objects.all("Gleis_Abschluss"):
            for edge, at_m, *_ in list(self.objects.locations(tag))[:1]:
                self.spots[edge].append(Spot(at_m, Terminus(key_of(tag), tag.place, end=End.BUFFER)))
        self._name_edges()

    @property
    def meetings(self) -> list[list[Tip]]:
        """The ends that a train can pass between at each node."""
        turnouts = [
            [tip for s, tip in t.tips.items() if t.node or s != other_side(t.side)] for t in self.turnouts
        ]
        return [*map(list, self._links), *turnouts]

    def tips_at(self, edge: Tag, at_m: float) -> list[Tip]:
        nearest = int(at_m > self.lengths_m[edge] / 2)
        return [(edge, nearest)] if abs(at_m - nearest * self.lengths_m[edge]) < SLACK_M else []

    def tips_under(self, extent: Extent) -> list[Tip]:
        """The ends of its edge that a stretch reaches."""
        edge, from_m, to_m = extent
        reached = (from_m < 0.1, to_m > self.lengths_m[edge] - 0.1)
        return [(edge, end) for end in (0, 1) if reached[end] and to_m > from_m]

    def join(self, pins: Mapping[Tag, tuple[Pin, Pin]]) -> None:
        def pin(tip: Tip) -> Pin:
            return pins[tip[0]][tip[1]]

        for one, other in self._links:
            self.plan.join(pin(one), pin(other))
        for turnout in self.turnouts:
            toe, normal, reverse = (
                pin(turnout.tips[s]) for s in ("spitze", turnout.side, other_side(turnout.side))
            )
            if turnout.node:
                for port, each in (("toe", toe), ("normal", normal), ("reverse", reverse)):
                    self.plan.join(each, Pin(turnout.node, port))
            else:
                mark = Mark(turnout.name, toe.part.place, role=Role.PLACE)
                self.plan.join(toe, Pin(mark, "1"))
                self.plan.join(normal, Pin(mark, "2"))
                self.plan.join(reverse, Pin(Terminus("", toe.part.place, end=End.BUFFER), "1"))

    def _edges(self) -> dict[str, list[tuple[str, Tip]]]:
        """For each node, the ends that meet there, and how each is joined."""
        meeting: dict[str, list[tuple[str, Tip]]] = {}
        for edge in self.objects.all("TOP_Kante"):
            length_m = self.objects.number(edge, "TOP_Kante_Allg", "TOP_Laenge")
            if length_m is None or length_m > MAX_LENGTH_M:
                self.objects.problems.error(
                    edge.place, "missing-key", "This `TOP_Kante` has no usable `TOP_Laenge`.", "Add it."
                )
            self.lengths_m[edge], self.spots[edge] = length_m or 0, []
            for end, letter in enumerate("AB"):
                knot = text(edge, f"ID_TOP_Knoten_{letter}").upper() or f"{key_of(edge)}{letter}"
                meeting.setdefault(knot, []).append(
                    (text(edge, "TOP_Kante_Allg", f"TOP_Anschluss_{letter}").casefold(), (edge, end))
                )
        return meeting

    def _knot(self, knot: str, ends: list[tuple[str, Tip]], blades: Tag | None) -> None:
        how = dict(ends)
        if len(ends) == 3 and how.keys() == {"spitze", *SIDES}:
            element = blades and self.objects.target(blades, "ID_W_Kr_Gsp_Element", "W_Kr_Gsp_Element")
            speeds = {
                s: blades and self.objects.number(blades, "Zungenpaar", f"Geschwindigkeit_{s[0].upper()}")
                for s in SIDES
            }
            name = (element and name_of(element)) or f"W{knot[:8]}"
            self.turnouts.append(
                Turnout(how, name, element, {side: kmh for side, kmh in speeds.items() if kmh})
            )
        elif len(ends) == 2 and how.keys() != set(SIDES):
            if not any(kind.startswith("ende") for kind in how):
                self._links.append((ends[0][1], ends[1][1]))
        elif len(ends) > 2:
            message = f"At {shown(knot)}, edges meet as {listed(shown(kind) for kind, _ in ends)}: that is no point."
            fix = "A point has one each of `Spitze`, `Links` and `Rechts`."
            self.objects.problems.error(ends[0][1][0].place, "unsupported", message, fix)

    def _work_turnouts(self, used: Collection[Tip]) -> None:
        together: dict[Tag | Turnout, list[Turnout]] = {}
        for turnout in self.turnouts:
            together.setdefault(turnout.element or turnout, []).append(turnout)
        for turnouts in together.values():
            first, element = turnouts[0], turnouts[0].element
            how, fixed = self._working(element) if element else ("", "")
            preferred = word(element, "Weiche_Element/Weiche_Vorzugslage", *SIDES) if element else ""
            is_worked = how in _WORKED and not fixed
            side = fixed or max(
                SIDES,
                key=lambda s: (
                    not is_worked and first.tips[s] in used,
                    len(turnouts) == 1 and first.speeds_kmh.get(s, 0),
                    s == preferred,
                ),
            )
            place = (element or first.tips["spitze"][0]).place
            waived = self._waived(element) if element else []
            for turnout in turnouts:
                turnout.side, turnout.is_loose = side, not is_worked and not fixed
                turnout.node = (
                    Node(turnout.name, place, flank_waived=tuple(map(turnout.lie, waived)))
                    if is_worked
                    else None
                )
            if not is_worked:
                self.plan.repeats.add("point-fixed", _FIXED, f"{first.name} {side}", place)
            self._pair([turnout.node for turnout in turnouts if turnout.node])

    def _waived(self, element: Tag) -> list[str]:
        """The legs over which a route is to have no flank protection."""
        requests = self.objects.referring("Fla_Schutz", REQUESTER, element, take=False)
        waivers = [request for request in requests if {"true", "1"} & {*peek(request, "Fla_Verzicht")}]
        return [
            side
            for side in SIDES
            if any(side in peek(each, "Fla_Schutz_Anforderer", "Fahrt_Ueber") for each in waivers)
        ]

    def _working(self, element: Tag) -> tuple[str, str]:
        """How it is worked, and the side to which it is clipped or locked, if any."""
        path = "W_Kr_Gsp_Element_Allg/W_Kr_Gsp_Stellart"
        how = word(element, path, *_WORKED, *_BY_HAND, *_CLIPPED) or (
            "" if any(element.walk("W_Kr_Gsp_Stellart")) else _WORKED[0]
        )
        held = word(element, "Weiche_Element/Weiche_Betriebsart", "Betrieb", *SIDES)
        locks = self.objects.referring("Schloss", "Schloss_W/ID_W_Kr_Element", element)
        locked = [word(lock, "Schloss_W/W_Lage", *SIDES) for lock in locks if how not in _WORKED]
        return how, next((side for side in (_CLIPPED.get(how, held), *locked) if side in SIDES), "")

    def _pair(self, nodes: list[Node]) -> None:
        self.plan.pairs += [(one, other, False) for one, other in pairwise(nodes)]

    def _along(self, tag: Tag) -> None:
        """A diamond, or a derailer. A movable bridge or a folding buffer stop is read as a derailer."""
        element = self.objects.target(tag, "ID_W_Kr_Gsp_Element", "W_Kr_Gsp_Element")
        name = (element and name_of(element)) or key_of(tag)[:8]
        locations = list({location.edge: location for location in self.objects.locations(tag)}.values())
        if tag.first("Kreuzung") and len(locations) == 2:
            if element:
                self._working(element)
            # Each half of a diamond is a component, and both stand at its centre.
            if not any(self._has_diamond(edge, at_m) for edge, at_m, *_ in locations):
                diamond = Node(name, tag.place, kind=Kind.DIAMOND)
                for (edge, at_m, *_), way in zip(locations, "ab", strict=True):
                    self.spots[edge].append(Spot(at_m, diamond, f"{way}1", f"{way}2"))
        elif len(locations) == 1 and element and not any(tag.walk("Kreuzung", "Zungenpaar")):
            if self._working(element)[0] in _WORKED:
                derailer = Node(name, element.place, kind=Kind.DERAILER)
                self.spots[locations[0].edge].append(Spot(locations[0].at_m, derailer))
                self._pair([*self.derailers.setdefault(element, [])[-1:], derailer])
                self.derailers[element].append(derailer)
            else:
                cause = "The interlocking does not work these derailers, so they were left out, and protect nothing"
                self.plan.repeats.add("unread-derailer", cause, name, element.place)
        else:
            cause = (
                "These are at no usable place, so a point, diamond or derailer may be missing from the layout"
            )
            self.plan.repeats.add(
                "unread-content", cause, name, tag.place, "Mend `Punkt_Objekt_TOP_Kante`.", grave=True
            )
            tag.dismiss()

    def _has_diamond(self, edge: Tag, at_m: float) -> bool:
        return any(
            isinstance(spot.part, Node) and spot.part.kind is Kind.DIAMOND and abs(spot.at_m - at_m) < SLACK_M
            for spot in self.spots[edge]
        )

    def _name_edges(self) -> None:
        at = {tip: turnout.name for turnout in self.turnouts for tip in turnout.tips.values()}
        seen = Counter[str]()
        for edge in self.lengths_m:
            name = "-".join(at.get((edge, end), "end") for end in (0, 1))
            seen[name] += 1
            self.names[edge] = name if seen[name] == 1 else f"{name}~{seen[name]}"
