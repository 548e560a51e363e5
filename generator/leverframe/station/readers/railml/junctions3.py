"""Tells points, diamonds and slips from how the net relations of railML 3 join the ends of elements."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import combinations

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Lie
from leverframe.station.readers.foreign import dangling, unsupported
from leverframe.station.readers.grouping import groups
from leverframe.station.readers.railml.places3 import NetElements
from leverframe.station.readers.railml.tags import subject
from leverframe.station.readers.track.junctions import fan, four_ways
from leverframe.station.readers.track.plan import Node, Pin, TrackPlan

#: A net element's id, and 0 or 1.
Tip = tuple[str, int]
Way = frozenset[Tip]

_BRANCHES = ("leftBranch", "rightBranch", "straightBranch", "turningBranch", "external")


def label(tag: Tag) -> str:
    name = tag.first("name")
    return name.get("name") if name else ""


class Junctions:
    def __init__(
        self, root: Tag, elements: NetElements, preferred: Mapping[str, str], problems: Problems
    ) -> None:
        """`preferred` has the side to which the interlocking returns a switch, by the switch's id."""
        self._elements, self._preferred, self._problems = elements, preferred, problems
        self._ways: dict[str, Way] = {}
        self._open: dict[Way, Tag] = {}
        for relation in root.walk("netRelation"):
            self._read_relation(relation)
        self._joined = {tip for way in self._open for tip in way}
        related = groups(
            pair for way in self._ways.values() for pair in combinations(sorted(way & self._joined), 2)
        )
        self._meeting = {tip: tips for tips in related for tip in tips}
        self._assets = {tag: self._tips(tag) for tag in root.walk("switchIS", "crossing")}
        #: For each switch whose branches are known, the lie that `left` and `right` mean.
        self.lies: dict[str, Mapping[str, Lie]] = {}
        #: The port that each end at a slip or diamond has become.
        self._ports: dict[Tip, Pin] = {}

    def is_joined(self, tip: Tip) -> bool:
        return tip in self._joined

    @property
    def unplaced(self) -> list[Tag]:
        """The switches and crossings that are at no joint between elements."""
        return [tag for tag, tips in self._assets.items() if len(tips) < (4 if tag.name == "crossing" else 1)]

    def slip_of(self, switch: Tag) -> tuple[Node, dict[str, set[str]]] | None:
        """The slip that a switch is, or is part of, and the ports that each side joins, where it says."""
        node = next(
            (self._ports[tip].part for tip in self._assets.get(switch, ()) if tip in self._ports), None
        )
        sides = {
            side: {self._ports[tip].name for tip in way if tip in self._ports}
            for side in ("left", "right")
            for way in self._branches(switch, f"{side}Branch")
        }
        return (node, sides) if isinstance(node, Node) else None

    def join(self, plan: TrackPlan, pins: Mapping[Tip, Pin]) -> None:
        together = [*self._ways.values(), *(t for tag, t in self._assets.items() if tag.name == "crossing")]
        links = (pair for tips in together for pair in combinations(sorted(tips & self._joined), 2))
        clusters = groups(links)
        cluster_of = {tip: number for number, tips in enumerate(clusters) for tip in tips}
        ways: list[list[Way]] = [[] for _ in clusters]
        assets: list[list[Tag]] = [[] for _ in clusters]
        for way in self._open:
            ways[cluster_of[min(way)]].append(way)
        for tag, tips in self._assets.items():
            if tips and tag.get("type") != "switchCrossingPart":
                assets[cluster_of[min(tips)]].append(tag)
        for its_ways, its_assets in zip(ways, assets, strict=True):
            self._join_cluster(plan, pins, its_ways, next(iter(its_assets), self._open[its_ways[0]]))

    def _read_relation(self, tag: Tag) -> None:
        sides = [
            (each.get("ref") if (each := tag.first(f"element{s}")) else "", tag.get(f"positionOn{s}"))
            for s in "AB"
        ]
        if any(element in self._elements.others for element, _ in sides):
            tag.dismiss()
            return
        for element, position in sides:
            if element not in self._elements.tracks:
                dangling(self._problems, tag.place, subject(tag), element, "it was left out")
                return
            if position not in ("0", "1"):
                message = f"{subject(tag)} has the position {shown(position)}."
                self._problems.error(tag.place, "bad-value", message, "Write 0 or 1.")
                return
        way = self._ways[tag.get("id")] = frozenset((element, int(position)) for element, position in sides)
        navigability = tag.get("navigability", "Both").casefold()
        if navigability != "none" and len(way) == 2:
            self._open.setdefault(way, tag)
        if navigability not in ("none", "both"):
            unsupported(
                self._problems,
                tag.place,
                f"{subject(tag)}, for one direction only,",
                "it was read as for both",
            )

    def _branches(self, tag: Tag, *names: str) -> list[Way]:
        ways = []
        for branch in (branch for name in names for branch in tag.all(name)):
            reference = branch.get("netRelationRef") or branch.get("ref")
            if self._ways.get(reference) in self._open:
                ways.append(self._ways[reference])
            elif branch.name != "external":
                dangling(
                    self._problems,
                    branch.place,
                    subject(branch),
                    reference,
                    "the relations were used instead",
                )
        return ways

    def _tips(self, tag: Tag) -> frozenset[Tip]:
        """The ends of elements that meet at a switch or crossing, as far as it tells."""
        tips = {tip for way in self._branches(tag, *_BRANCHES) for tip in way}
        for element, at_m, _ in self._elements.locations(tag) if not tips else ():
            if at_m in (0, self._elements.tracks[element].length_m):
                tips.add((element, int(at_m > 0)))
        return frozenset(other for tip in tips for other in self._meeting.get(tip, ()))

    def _join_cluster(self, plan: TrackPlan, pins: Mapping[Tip, Pin], ways: list[Way], tag: Tag) -> None:
        degrees = Counter(tip for way in ways for tip in sorted(way))
        hub, most = degrees.most_common(1)[0]
        if len(ways) == 1:
            plan.join(*(pins[tip] for tip in sorted(ways[0])))
        elif most == len(ways):
            legs = [pins[min(way - {hub})] for way in self._normal_first(ways, tag)]
            fan(plan, pins[hub], legs, Node(tag.get("id"), tag.place, label(tag)))
        elif crossing := four_ways(ways, self._branches(tag, "straightBranch")):
            node = Node(tag.get("id"), tag.place, label(tag), crossing[0])
            for port, tip in zip(("a1", "a2", "b1", "b2"), crossing[1], strict=True):
                self._ports[tip] = Pin(node, port)
                plan.join(pins[tip], self._ports[tip])
        else:
            self._problems.error(
                tag.place,
                "unsupported",
                f"The ends of {listed(shown(element) for element, _ in degrees)} meet in a way that is no "
                "point, diamond or slip.",
                "Check the navigability of their relations: from leg to leg it is `None`.",
            )

    def _normal_first(self, ways: list[Way], tag: Tag) -> list[Way]:
        """The normal lie is the default course, or else the preferred one, or else the continuing one."""
        left, right = (self._branches(tag, name) for name in ("leftBranch", "rightBranch"))
        if len(ways) == 2 and len(left) + len(right) == 1:  # the one tells the other
            rest = [way for way in ways if way not in (*left, *right)]
            left, right = left or rest, right or rest
        if len(ways) != 2 or {*left, *right} != set(ways) or len(left) != len(right):
            return ways
        straight = tag.first("rightBranch")
        default, onward, branch = (tag.get(f"{which}Course") for which in ("default", "continue", "branch"))
        stated = [
            side
            for side in (default, self._preferred.get(tag.get("id")), onward)
            if side in ("left", "right")
        ]
        is_right = (
            stated[0] == "right"
            if stated
            else branch == "left" or bool(straight and straight.get("radius") == "0")
        )
        lie = Lie.NORMAL if is_right else Lie.REVERSE
        self.lies[tag.get("id")] = {"right": lie, "left": lie.opposite}
        return right + left if is_right else left + right
