"""The routes of railML 3, with their overlaps, conflicts and further conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from leverframe.common.files.problems import shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Kind, Lie
from leverframe.station.design.names import ElementName
from leverframe.station.design.station import Station
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.foreign import dangling, unsupported
from leverframe.station.readers.railml.tags import Index, subject
from leverframe.station.readers.table_draft import RouteDraft
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.tracing import Outlines

_LOGICAL = ("signalIL", "switchIL", "derailerIL", "levelCrossingIL", "destinationPoint")
_PHYSICAL = ("signalIS", "switchIS", "derailerIS", "levelCrossingIS", "bufferStop", "border")
#: The tags that anything here refers to.
ASSETS = (
    *_LOGICAL,
    *_PHYSICAL,
    *(
        "netElement",
        "netRelation",
        "trainDetectionElement",
        "tvdSection",
        "route",
        "overlap",
        "routeRelation",
    ),
    *("hasRouteType", "hasAspect"),
)

_CLASSES = {"shunting": RouteClass.SHUNT, "callOn": RouteClass.CALL_ON, "occupied": RouteClass.CALL_ON}
_DERAILER_LIES = {"derailingPosition": Lie.NORMAL, "passablePosition": Lie.REVERSE}


@dataclass(frozen=True)
class Assets:
    """Follows the references from the interlocking's view of a thing to the thing on the track."""

    index: Index

    def physical(self, logical: Tag) -> Tag | None:
        target = next(self.index.targets(logical.all("refersTo"), *_PHYSICAL, "signalIL"), None)
        is_indirect = target and target.name == "signalIL" and logical.name == "destinationPoint"
        return self.physical(target) if target and is_indirect else target

    def physical_id(self, reference: Tag | None) -> str:
        """The reference itself if it leads no further."""
        key = reference.get("ref") if reference else ""
        logical = self.index.get(key, *_LOGICAL)
        physical = logical and self.physical(logical)
        return physical.get("id") if physical else key


def read_routes(
    root: Tag, station: Station, assembly: Assembly, assets: Assets, lies: Mapping[str, Mapping[str, Lie]]
) -> Station:
    """`lies` has what left and right mean at each switch where that is known."""
    outlines, reader = Outlines(assembly), _Reader(root, assembly, assets, lies)
    for tag in root.walk("route"):
        entry, exit_ = (assets.physical_id(tag.first(end, "refersTo")) for end in ("routeEntry", "routeExit"))
        if draft := outlines.begin(tag.get("id"), tag.place, entry, exit_):
            reader.fill(draft, tag)
    drafts = {draft.name: draft for draft in outlines.drafts}
    conflicts = list(root.walk("conflictingRoute"))
    for tag in conflicts:
        others = [route.get("id") for route in assets.index.targets(tag.all("conflictsWithRoute"), "route")]
        for route in assets.index.targets(tag.all("refersToRoute"), "route"):
            if draft := drafts.get(route.get("id")):
                new = [
                    o
                    for o in dict.fromkeys(others)
                    if o in drafts and o not in draft.lists.get("conflicts", ())
                ]
                draft.add("conflicts", new, tag.place)
    stated = {assembly.element_of.get(key) for key in lies}
    unstated = [name for name in assembly.layout.points if name not in stated]
    return outlines.station(station, derive_conflicts=not conflicts, unstated=unstated)


class _Reader:
    def __init__(
        self, root: Tag, assembly: Assembly, assets: Assets, lies: Mapping[str, Mapping[str, Lie]]
    ) -> None:
        self._assembly, self._assets, self._lies = assembly, assets, lies
        self._index, self._problems = assets.index, assembly.problems
        self._overlaps: dict[str, list[Tag]] = {}
        for overlap in root.walk("overlap"):
            for route in overlap.all("activeForApproachRoute"):
                self._overlaps.setdefault(route.get("ref"), []).append(overlap)

    def fill(self, draft: RouteDraft, route: Tag) -> None:
        for kind in self._index.targets(route.all("handlesRouteType"), "hasRouteType"):
            draft.route_class = _CLASSES.get(kind.get("genericRouteType"), draft.route_class)
        self._sections(draft, "sections", route.all("hasTvdSection"))
        for child in route.children:
            if child.name.endswith("SwitchInPosition"):
                self._lie(draft, "points", child)
            elif child.name == "switchPositionInDepartureTrack":
                unsupported(self._problems, child.place, subject(child), "it was left out")
        for relation in self._index.targets(route.all("additionalRelation"), "routeRelation"):
            for condition in (child for child in relation.children if child.name.startswith("required")):
                self._condition(draft, condition)
        named = list(self._index.targets(route.all("routeExit", "hasOverlap"), "overlap"))
        first, *others = named or self._overlaps.get(draft.name) or [route]
        if first is not route:
            self._overlap(draft, first)
        for other in others:
            what = f"{subject(other)}, a second overlap for route {shown(draft.name)},"
            unsupported(self._problems, other.place, what, "only the first was read")

    def _sections(self, draft: RouteDraft, column: str, references: list[Tag]) -> None:
        for reference in references:
            for section in self._index.targets([reference], "tvdSection"):
                draft.add(column, self._assembly.sections_of.get(section.get("id"), []), reference.place)

    def _lie(self, draft: RouteDraft, column: str, condition: Tag) -> None:
        position = next((tag.get("inPosition") for tag in condition.walk() if tag.get("inPosition")), "")
        reference = next(condition.walk("refersToSwitch", "refersToDerailer"), None)
        key = self._assets.physical_id(reference)
        point = self._assembly.layout.points.get(self._assembly.element_of.get(key, ElementName("")))
        lies = _DERAILER_LIES if point and point.kind is Kind.DERAILER else self._lies.get(key, {})
        if point and position in lies:
            draft.add_lie(column, point.name, lies[position], condition.place, self._problems)
            self._note_if_weak(condition)
        elif self._index.get(key, "switchIS", "derailerIS"):
            outcome = "it was left out, and a lie that the route's path needs was derived"
            unsupported(
                self._problems, condition.place, f"The position {shown(position)} of {shown(key)}", outcome
            )
        else:
            dangling(self._problems, condition.place, subject(condition), key, "it was left out")

    def _note_if_weak(self, condition: Tag) -> None:
        if condition.get("mustOrShould") == "should" or condition.get("proving") == "oneOff":
            what = f"{subject(condition)}, as a wish or a check made once,"
            unsupported(
                self._problems, condition.place, what, "it was read as a lock that must hold throughout"
            )

    def _condition(self, draft: RouteDraft, tag: Tag) -> None:
        states = {each.get("inState") for each in tag.walk()}
        aspects = [a.get("genericAspect") for a in self._index.targets(tag.walk("showsAspect"), "hasAspect")]
        if tag.name in ("requiredSwitchPosition", "requiredDerailerPosition"):
            self._lie(draft, "flank points", tag)
        elif tag.name == "requiredSectionState" and "vacant" in states:
            self._sections(draft, "flank sections", list(tag.walk("refersToSection")))
            self._note_if_weak(tag)
        elif tag.name == "requiredSignalAspect" and set(aspects) <= {"closed"}:
            self._named(draft, "flank signals", tag, "refersToSignal", self._assembly.signal_of)
        elif tag.name == "requiredLevelCrossingState" and "closed" in states:
            self._named(draft, "level crossings", tag, "refersToLevelCrossing", self._assembly.crossing_of)
        else:
            unsupported(
                self._problems,
                tag.place,
                f"{subject(tag)}, with the state that it asks for,",
                "it was left out",
            )

    def _named(self, draft: RouteDraft, column: str, tag: Tag, child: str, names: Mapping[str, str]) -> None:
        key = self._assets.physical_id(next(tag.walk(child), None))
        if key in names:
            draft.add(column, [names[key]], tag.place)
            self._note_if_weak(tag)
        else:
            dangling(self._problems, tag.place, subject(tag), key, "it was left out")

    def _overlap(self, draft: RouteDraft, tag: Tag) -> None:
        routes = [each.get("ref") for each in tag.all("activeForApproachRoute")]
        if routes and draft.name not in routes:
            message = f"{subject(tag)} is for {shown(routes[0])}, but {shown(draft.name)} names it."
            self._problems.warning(tag.place, "overlap-mismatch", message, "It was used; make the two agree.")
        if not tag.all("hasTvdSection"):
            message = f"{subject(tag)} lists no sections, so it keeps none clear."
            self._problems.warning(tag.place, "overlap-empty", message, "List them with `hasTvdSection`.")
        self._sections(draft, "overlap sections", tag.all("hasTvdSection"))
        for condition in (child for child in tag.children if child.name.startswith("requires")):
            if condition.name == "requiresSwitchInPosition":
                self._lie(draft, "overlap points", condition)
            else:
                unsupported(self._problems, condition.place, subject(condition), "it was left out")
