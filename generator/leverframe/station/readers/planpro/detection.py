"""PlanPro's sections, which are stretches of edges. They may overlap, and leave track without detection."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.planpro.objects import SLACK_M, Extent, key_of, name_of
from leverframe.station.readers.planpro.topology import Topology
from leverframe.station.readers.track.plan import GivenSection, Mark, Role, Spot

#: Part of an edge, from and to, with the section that it is in.
_Cell = tuple[float, float, Tag | None]


class Detection:
    """Puts a detector at each change of section. Where sections overlap, the track goes to the shortest
    that has detection.
    """

    def __init__(self, topology: Topology) -> None:
        self._topology, objects = topology, topology.objects
        #: The id that each `Gleis_Abschnitt` has in the plan, and the ids of those with train detection.
        self._ids: dict[Tag, str] = {}
        self.detected: set[str] = set()
        self._on_edge: dict[Tag, list[tuple[Extent, Tag]]] = {edge: [] for edge in topology.lengths_m}
        self._ranks: dict[Tag, tuple[bool, float]] = {}
        seen = Counter[str]()
        for tag in objects.all("Gleis_Abschnitt"):
            extents, name = objects.extents(tag), name_of(tag) or key_of(tag)[:8]
            seen[name] += 1
            key = self._ids[tag] = name if seen[name] == 1 else f"{name}~{seen[name]}"
            self.detected |= {key} if objects.referring("FMA_Anlage", "ID_Gleis_Abschnitt", tag) else set()
            self._ranks[tag] = (
                key not in self.detected,
                sum(extent.to_m - extent.from_m for extent in extents),
            )
            for extent in extents:
                self._on_edge[extent.edge].append((extent, tag))
        self._place({edge: self._cells(edge) for edge in topology.lengths_m})

    def named_by(self, tag: Tag, path: str) -> list[str]:
        """The ids of the sections that a tag refers to. It should name their `FMA_Anlage`, but may name themselves."""
        objects, sections = self._topology.objects, list[Tag]()
        for each in objects.targets(tag, path, "FMA_Anlage", "Gleis_Abschnitt"):
            sections += (
                [each]
                if each in self._ids
                else objects.targets(each, "ID_Gleis_Abschnitt", "Gleis_Abschnitt")
            )
        return [key for section in sections if (key := self._ids[section]) in self.detected]

    def _cells(self, edge: Tag) -> list[_Cell]:
        length_m, here = self._topology.lengths_m[edge], self._on_edge[edge]
        ends_m = sorted({0, length_m, *(min(at_m, length_m) for extent, _ in here for at_m in extent[1:])})
        cells: list[_Cell] = []
        for from_m, to_m in pairwise(ends_m):
            owners = [tag for extent, tag in here if extent.from_m <= from_m and to_m <= extent.to_m]
            owner = min(owners, key=self._ranks.__getitem__, default=None)
            is_slip = not owner and to_m - from_m < min(SLACK_M, length_m)
            if cells and (is_slip or cells[-1][2] is owner):
                cells[-1] = (cells[-1][0], to_m, cells[-1][2])
            elif not is_slip:
                cells.append((from_m if cells else 0, to_m, owner))
        return cells

    def _place(self, cells: dict[Tag, list[_Cell]]) -> None:
        topology, limits = self._topology, set[str]()
        inside: dict[Tag, set[str]] = {}

        def cut(edge: Tag, at_m: float) -> None:
            limits.add(key := f"{key_of(edge)}|{at_m}")
            topology.spots[edge].append(Spot(at_m, Mark(key, edge.place, role=Role.DETECTOR)))

        for edge, parts in cells.items():
            for from_m, to_m, owner in parts:
                if from_m:
                    cut(edge, from_m)
                if owner:
                    inside.setdefault(owner, set()).add(key := f"{key_of(edge)}:{from_m}")
                    topology.spots[edge].append(
                        Spot((from_m + to_m) / 2, Mark(key, owner.place, role=Role.PLACE))
                    )
        for tips in topology.meetings:
            owners = {tip: cells[tip[0]][-tip[1]][2] for tip in tips if cells[tip[0]]}
            commonest = next(iter(Counter(owners.values()).most_common(1)), (None, 0))[0]
            for (edge, end), owner in owners.items():
                if owner is not commonest:
                    cut(edge, end * topology.lengths_m[edge])
        every = frozenset(limits)
        topology.plan.sections = [
            GivenSection(self._ids[t], t.place, every, frozenset(keys)) for t, keys in inside.items()
        ]
        for tag in (tag for tag in self._ids if tag not in inside):
            cause = "These sections lie wholly within shorter ones, or on no track, and were left out"
            topology.plan.repeats.add("unusable-section", cause, self._ids[tag], tag.place)
