"""PlanPro's routes and overlaps as the file gives them: stretches of edges, from a signal to a target."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.planpro.objects import Extent, Objects, key_of, name_of, text
from leverframe.station.readers.planpro.topology import SIDES, Topology, Turnout

#: Where 1.9 and 1.10 keep a route's kind.
_KINDS = (
    ("Fstr_Zug_Rangier_Allg", "Fstr_Art"),
    ("Fstr_Zug", "Fstr_Zug_Art"),
    ("Fstr_Rangier", "Fstr_Rangier_Art"),
    ("Fstr_Mittel", "Fstr_Mittel_Art"),
)


@dataclass(eq=False)
class Way:
    """A `Fstr_Fahrweg`."""

    tag: Tag
    start: Tag | None
    target: Tag | None
    extents: list[Extent]

    def sides(self, topology: Topology) -> dict[Turnout, str]:
        """The turnouts that it runs over, and on which leg."""
        tips = {tip for extent in self.extents for tip in topology.tips_under(extent)}
        legs = (
            (turnout, [side for side in SIDES if turnout.tips[side] in tips]) for turnout in topology.turnouts
        )
        return {turnout: sides[0] for turnout, sides in legs if len(sides) == 1}


@dataclass(eq=False)
class Course:
    """A `Fstr_Zug_Rangier`."""

    tag: Tag
    name: str
    is_shunt: bool
    way: Way | None
    overlap: Tag | None
    #: The lowest of the line's speed, those of its points, and the one that its overlap allows.
    speed_kmh: float | None = None
    sides: dict[Turnout, str] = field(default_factory=dict)

    @property
    def extents(self) -> list[Extent]:
        return self.way.extents if self.way else []

    def survey(self, topology: Topology) -> None:
        if not self.way:
            return
        objects, self.sides = topology.objects, self.way.sides(topology)
        limits = [turnout.speeds_kmh.get(side) for turnout, side in self.sides.items()]
        limits.append(
            objects.number(self.overlap, "Fstr_DWeg_Spezifisch", "DWeg_V") if self.overlap else None
        )
        line_kmh = objects.number(self.way.tag, "Fstr_V_Hg")
        if (own_kmh := objects.number(self.tag, "Fstr_Zug_Rangier_Allg", "Fstr_V")) or line_kmh:
            self.speed_kmh = None if self.is_shunt else own_kmh or min(filter(None, [line_kmh, *limits]))


def way_of(objects: Objects, owner: Tag) -> Way | None:
    if not (tag := objects.target(owner, "ID_Fstr_Fahrweg", "Fstr_Fahrweg")):
        return None
    return Way(
        tag, objects.target(tag, "ID_Start", "Signal"), objects.target(tag, "ID_Ziel"), objects.extents(tag)
    )


def courses_of(objects: Objects) -> list[Course]:
    courses, seen = [], Counter[str]()
    for tag in objects.all("Fstr_Zug_Rangier"):
        kind = "".join(text(tag, *path) for path in _KINDS)
        is_shunt = kind.startswith("R") if kind else bool(tag.first("Fstr_Rangier"))
        tag.all("Fstr_Rangier")
        way = way_of(objects, tag)
        overlap = objects.target(tag, "Fstr_Zug/Fstr_Zug_DWeg/ID_Fstr_DWeg", "Fstr_DWeg")
        name = text(tag, "Fstr_Zug_Rangier_Allg", "Fstr_Bedienstring") or text(
            tag, "Bezeichnung", "Bezeichnung_Tabelle"
        )
        if not name and way and way.start and way.target:
            name = f"{name_of(way.start)}{'-' if is_shunt else '.'}{name_of(way.target)}"
            name += text(overlap, "Bezeichnung", "Bezeichnung_Fstr_DWeg") if overlap else ""
        seen[name := name or key_of(tag)[:8]] += 1
        courses.append(
            Course(tag, name if seen[name] == 1 else f"{name}~{seen[name]}", is_shunt, way, overlap)
        )
    return courses
