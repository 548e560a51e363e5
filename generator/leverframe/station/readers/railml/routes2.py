"""The routes of railML 2.5, and of the Norwegian extension of 2.4, with their sections and overlaps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from leverframe.common.files.problems import shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Kind, Lie
from leverframe.station.design.names import SignalName
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import dangling, unsupported
from leverframe.station.readers.railml.tags import seconds, subject
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Entries, Outline, Outlines
from leverframe.station.readers.track.plan import GivenSection, Mark, Node, Role, Terminus, TrackPlan

#: For each of a switch's courses, how its points must lie.
Positions = Mapping[str, Mapping[Node, Lie]]


def given_sections(root: Tag, plan: TrackPlan) -> list[GivenSection]:
    """The areas that are train detection sections."""
    used = {tag.attributes.get("ref") for tag in root.walk("trackSectionRef")}
    limits = {
        p.id
        for p in plan.parts
        if isinstance(p, Terminus) or (isinstance(p, Mark) and p.role is Role.DETECTOR)
    }
    return [
        GivenSection(
            tag.get("id"), tag.place, frozenset(each.get("ref") for each in tag.all("isLimitedBy")) & limits
        )
        for tag in root.walk("area", "trackSection")
        if tag.name == "trackSection"
        or tag.attributes.get("type") == "trackSection"
        or tag.attributes.get("id", "") in used
    ]


def read_routes(
    routes: Sequence[Tag], station: Station, assembly: Assembly, positions: Mapping[str, Positions]
) -> Station:
    reader = _Reader(assembly, positions)
    names = [tag.get("name") for tag in routes]
    if not all(names) or len(set(names)) < len(names):
        names = [tag.get("id") for tag in routes]
    for name, tag in zip(names, routes, strict=True):
        if draft := reader.outlines.begin(name, tag.place, tag.get("entryRef"), tag.get("exitRef")):
            reader.fill(draft, tag)
        else:
            tag.dismiss()
    return reader.outlines.station(station, could_list_sections=True)


class _Reader:
    def __init__(self, assembly: Assembly, positions: Mapping[str, Positions]) -> None:
        self._assembly, self._positions, self._problems = assembly, positions, assembly.problems
        self.outlines = Outlines(assembly)
        points = assembly.layout.points
        self.outlines.unstatable = {name for name, point in points.items() if point.kind is not Kind.POINT}

    def fill(self, draft: Outline, tag: Tag) -> None:
        for condition in tag.all("switchAndPosition"):
            self._lie(draft, "points", condition)
        for condition in tag.all("overlapSwitchAndPosition"):
            self._lie(draft, "overlap points", condition)
        for section in tag.all("releaseGroup", "trackSectionRef"):
            column = "flank sections" if section.flag("flankProtection") else "sections"
            self.outlines.add_sections(draft, column, section.get("ref"), section.place)
            if section.get("ref") not in self._assembly.sections_of:
                dangling(
                    self._problems, section.place, subject(section), section.get("ref"), "it was left out"
                )
        passages = [passage for transit in self.outlines.path(draft) for passage in transit.passages]
        if any(
            p.element in draft.lies.get("points", {}) and not self.outlines.is_facing(p) for p in passages
        ):
            self.outlines.stated.add(Entries.TRAILING_POINTS)
        self._overlap(draft, tag)
        self._approach(draft, tag)
        for column, attribute in (
            ("overlap release", "overlapValidityTime"),
            ("approach release", "approachReleaseDelay"),
        ):
            if time_s := seconds(tag, attribute):
                draft.times[column], draft.places[column] = time_s, tag.place

    def _lie(self, draft: Outline, column: str, tag: Tag) -> None:
        key, position = tag.get("switchRef"), tag.get("switchPosition")
        if lies := self._positions.get(key, {}).get(position):
            for point, lie in lies.items():
                draft.add_lie(column, self._assembly.name_of(point), lie, tag.place, self._problems)
        elif key in self._assembly.element_of:
            what = f"The position {shown(position)} of {shown(key)}"
            unsupported(self._problems, tag.place, what, "the switch is not locked")
            draft.unlocked.add(self._assembly.element_of[key])
        else:
            dangling(self._problems, tag.place, subject(tag), key, "it was left out")

    def _overlap(self, draft: Outline, tag: Tag) -> None:
        """The file gives its end and its points. Its sections are those on the way there."""
        if not (end := tag.get("overlapEndRef")):
            return
        lies = draft.lies.get("overlap points", {})
        if (way := self.outlines.way_to(draft.goal, end, lies)) is None:
            dangling(self._problems, tag.place, subject(tag), end, "the route has no overlap")
            return
        draft.add("overlap sections", [transit.section for transit in way], tag.place)
        # A trailing point is locked only if the route lists it. The format has no way to ask for more.
        facing = {
            p.element for transit in way for p in transit.passages if p.lie and self.outlines.is_facing(p)
        }
        draft.open_overlap = facing <= lies.keys()

    def _approach(self, draft: Outline, tag: Tag) -> None:
        if not (start := tag.get("approachPointRef")):
            return
        behind = self._assembly.layout.signals[SignalName(draft.entry)].joint.reversed
        if (way := self.outlines.way_to(behind, start, {})) is None:
            dangling(self._problems, tag.place, subject(tag), start, "the route's approach was derived")
        else:
            draft.add("approach", [transit.section for transit in way], tag.place)
