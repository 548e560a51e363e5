"""The routes of railML 3, with their overlaps, conflicts and further conditions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from leverframe.common.files.problems import shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.findings import Place
from leverframe.station.design.layout import Kind, Lie
from leverframe.station.design.names import ElementName
from leverframe.station.design.station import Station
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.foreign import dangling, unsupported
from leverframe.station.readers.railml.junctions3 import Junctions
from leverframe.station.readers.railml.tags import Index, seconds, subject
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Entries, Outline, Outlines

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
    *("hasRouteType", "hasAspect", "routeReleaseGroupRear"),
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
    root: Tag, station: Station, assembly: Assembly, assets: Assets, junctions: Junctions
) -> Station:
    outlines = Outlines(assembly)
    stated = {assembly.element_of.get(key) for key in junctions.lies}
    outlines.unstatable = {name for name in assembly.layout.points if name not in stated}
    reader = _Reader(root, outlines, assembly, assets, junctions)
    rows = {tag.get("id"): reader.rows(tag) for tag in root.walk("route")}
    for tag in root.walk("conflictingRoute"):
        outlines.stated.add(Entries.CONFLICTS)
        routes, others = (
            [row for route in assets.index.targets(tag.all(name), "route") for row in rows[route.get("id")]]
            for name in ("refersToRoute", "conflictsWithRoute")
        )
        for draft in routes:
            _add_conflicts(draft, others, tag.place)
    for alike in rows.values():
        for draft in alike if len(alike) > 1 else ():
            _add_conflicts(draft, [other for other in alike if other is not draft], draft.place)
    return outlines.station(station, could_list_sections=True)


def _add_conflicts(draft: Outline, others: list[Outline], place: Place) -> None:
    listed = draft.lists.get("conflicts", ())
    draft.add(
        "conflicts", [n for n in dict.fromkeys(other.name for other in others) if n not in listed], place
    )


class _Condition:
    """What a route or an overlap asks of one thing. The words may stand on the tag, or on the one that it holds."""

    def __init__(self, tag: Tag) -> None:
        self.tag = tag
        self._tags = [tag, *(child.take() for child in tag.children if child.name.startswith("related"))]
        self.is_negated = True in [each.flag("isNegated") for each in self._tags]
        need = self.word("mustOrShould", "must", "should", "none")
        proving = self.word("proving", "continuously", "oneOff", "staffAcknowledged")
        #: The word that says that it does not hold for as long as the route does.
        self.weakness = next(
            (word for word in (need, proving) if word not in ("", "must", "continuously")), ""
        )
        self.is_a_wish = bool(self.weakness) and need != "none" and proving != "staffAcknowledged"

    def word(self, attribute: str, *understood: str) -> str:
        return next(filter(None, (tag.word(attribute, *understood) for tag in self._tags)), "")

    def references(self, *names: str) -> list[Tag]:
        return [found for tag in self._tags for name in names for found in tag.all(name)]

    def state(self, attribute: str, one: str, other: str) -> str:
        """Of two states, the one that it asks for."""
        word = self.word(attribute, one, other)
        return {one: other, other: one}.get(word, "") if self.is_negated else word


class _Reader:
    def __init__(
        self,
        root: Tag,
        outlines: Outlines,
        assembly: Assembly,
        assets: Assets,
        junctions: Junctions,
    ) -> None:
        self._outlines, self._assembly, self._assets, self._junctions = outlines, assembly, assets, junctions
        self._index, self._problems = assets.index, assembly.problems
        self._overlaps: dict[str, list[Tag]] = {}
        for overlap in root.walk("overlap"):
            for route in overlap.walk("activeForApproachRoute"):
                self._overlaps.setdefault(route.attributes.get("ref", ""), []).append(overlap)

    def rows(self, route: Tag) -> list[Outline]:
        """One for each of its overlaps: `ROUTE`, and then `ROUTE/OVERLAP`."""
        name = route.get("id")
        entry, exit_ = (
            self._assets.physical_id(route.first(end, "refersTo")) for end in ("routeEntry", "routeExit")
        )
        named = list(self._index.targets(route.all("routeExit", "hasOverlap"), "overlap"))
        rows: list[Outline] = []
        for overlap in dict.fromkeys(named or self._overlaps.get(name, [])) or [route]:
            title = f"{name}/{overlap.get('id')}" if rows else name
            if not (draft := self._outlines.begin(title, route.place, entry, exit_)):
                route.dismiss()
                break
            self._fill(draft, route)
            if overlap is not route:
                self._overlap(draft, overlap, name)
            rows.append(draft)
        return rows

    def _fill(self, draft: Outline, route: Tag) -> None:
        for kind in self._index.targets(route.all("handlesRouteType"), "hasRouteType"):
            draft.route_class = _CLASSES.get(kind.get("genericRouteType"), draft.route_class)
        self._sections(draft, "sections", route.all("hasTvdSection") or self._released_sections(route))
        if trailing := route.all("trailingSwitchInPosition"):
            self._outlines.stated.add(Entries.TRAILING_POINTS)
        for tag in (*route.all("facingSwitchInPosition"), *trailing):
            self._lie(draft, "points", _Condition(tag))
        for relation in self._index.targets(route.all("additionalRelation"), "routeRelation"):
            for tag in relation.take().children:
                if tag.name.startswith("required"):
                    self._require(draft, _Condition(tag))
        if time_s := seconds(route, "approachReleaseDelay"):
            draft.times["approach release"], draft.places["approach release"] = time_s, route.place

    def _released_sections(self, route: Tag) -> list[Tag]:
        """Some files name a route's sections only in its release groups."""
        groups = self._index.targets(route.all("hasReleaseGroup"), "routeReleaseGroupRear")
        return [section for group in groups for section in group.all("hasTvdSection")]

    def _sections(self, draft: Outline, column: str, references: list[Tag]) -> None:
        for reference in references:
            if not self._index.get(reference.get("ref"), "tvdSection"):
                dangling(
                    self._problems,
                    reference.place,
                    subject(reference),
                    reference.get("ref"),
                    "it was left out",
                )
            self._outlines.add_sections(draft, column, reference.get("ref"), reference.place)

    def _holds(self, draft: Outline, condition: _Condition) -> bool:
        if condition.weakness:
            cause = (
                f"A condition marked `{condition.weakness}` is not enforced throughout, so it is no lock, in"
            )
            fix = "If it is a lock, mark it `must` and `continuously`."
            self._assembly.repeats.add("unread-condition", cause, draft.name, condition.tag.place, fix)
            condition.tag.dismiss()
        return not condition.weakness

    def _lie(self, draft: Outline, column: str, condition: _Condition) -> None:
        tag = condition.tag
        key = self._assets.physical_id(
            next(iter(condition.references("refersToSwitch", "refersToDerailer")), None)
        )
        point = self._assembly.layout.points.get(self._assembly.element_of.get(key, ElementName("")))
        lies = _DERAILER_LIES if point and point.kind is Kind.DERAILER else self._junctions.lies.get(key, {})
        position = (
            condition.state("inPosition", *lies) if lies else condition.word("inPosition", "left", "right")
        )
        if not self._holds(draft, condition):
            draft.unlocked |= {point.name} if point else set()
            draft.open_overlap |= column == "overlap points" and condition.is_a_wish
        elif point and position in lies:
            draft.add_lie(column, point.name, lies[position], tag.place, self._problems)
        elif switch := self._index.get(key, "switchIS", "derailerIS"):
            self._odd_side(draft, switch, condition, is_known=bool(lies))
        else:
            dangling(self._problems, tag.place, subject(tag), key, "it was left out")
            tag.dismiss()

    def _odd_side(self, draft: Outline, switch: Tag, condition: _Condition, *, is_known: bool) -> None:
        """A side that is no lie of a plain point. A slip has one lie to us, which its path gives."""
        key, place, repeats = switch.get("id"), condition.tag.place, self._assembly.repeats
        side = condition.state("inPosition", "left", "right")
        node, sides = self._junctions.slip_of(switch) or (None, {})
        passed = [
            {passage.enters, passage.leaves}
            for transit in self._outlines.path(draft)
            for passage in transit.passages
            if node and passage.element == self._assembly.name_of(node)
        ]
        if side not in sides and not is_known:
            cause = "A route gives a side for these switches, and nothing says which leg is on it, so it is not checked"
            fix = "Give each its `leftBranch` and `rightBranch`."
            repeats.add("unread-condition", cause, key, place, fix, grave=True)
        elif passed and passed[0] != sides[side] and passed[0] in sides.values():
            cause = f"Switch {shown(key)} is set for another way than the path of"
            repeats.add("point-wrong", cause, draft.name, place, "Mend its `inPosition`.", grave=True)
        elif not passed or passed[0] != sides[side]:
            unsupported(
                self._problems, place, f"The position {shown(side)} of {shown(key)}", "it was left out"
            )

    def _require(self, draft: Outline, condition: _Condition) -> None:
        tag = condition.tag
        aspects = {
            a.get("genericAspect")
            for a in self._index.targets(condition.references("showsAspect"), "hasAspect")
        }
        if tag.name in ("requiredSwitchPosition", "requiredDerailerPosition"):
            self._lie(draft, "flank points", condition)
        elif (
            tag.name == "requiredSectionState"
            and condition.state("inState", "vacant", "occupied") == "vacant"
        ):
            if self._holds(draft, condition):
                self._sections(draft, "flank sections", condition.references("refersToSection"))
        elif (
            tag.name == "requiredSectionState"
            and draft.route_class is RouteClass.MAIN
            and any(section.get("ref") in draft.listed for section in condition.references("refersToSection"))
        ):
            cause = (
                "A main route must find a section of its own occupied, and was read as proving it clear, in"
            )
            fix = "Give it the route type `callOn`."
            self._assembly.repeats.add("unread-condition", cause, draft.name, tag.place, fix, grave=True)
            tag.dismiss()
        elif tag.name == "requiredSignalAspect" and aspects <= {"closed"} and not condition.is_negated:
            self._named(draft, "flank signals", condition, "refersToSignal", self._assembly.signal_of)
        elif tag.name == "requiredLevelCrossingState":
            crossings = self._assembly.crossing_of
            keys = map(self._assets.physical_id, condition.references("refersToLevelCrossing"))
            self._outlines.stated_crossings |= {crossings[key] for key in keys if key in crossings}
            if condition.state("inState", "closed", "open") == "closed":
                self._named(draft, "level crossings", condition, "refersToLevelCrossing", crossings)
            else:
                self._leave(tag)
        else:
            self._leave(tag)

    def _leave(self, tag: Tag) -> None:
        """For a condition that can only hold the route back further."""
        unsupported(
            self._problems, tag.place, f"{subject(tag)}, with the state that it asks for,", "it was left out"
        )
        tag.dismiss()

    def _named(
        self, draft: Outline, column: str, condition: _Condition, child: str, names: Mapping[str, str]
    ) -> None:
        tag = condition.tag
        for key in map(self._assets.physical_id, condition.references(child)):
            if key not in names:
                dangling(self._problems, tag.place, subject(tag), key, "it was left out")
            elif self._holds(draft, condition):
                draft.add(column, [names[key]], tag.place)

    def _overlap(self, draft: Outline, tag: Tag, route: str) -> None:
        routes = [each.get("ref") for each in tag.all("activeForApproachRoute")]
        if routes and route not in routes:
            message = f"{subject(tag)} is for {shown(routes[0])}, but {shown(route)} names it."
            self._problems.warning(tag.place, "overlap-mismatch", message, "It was used; make the two agree.")
        if not tag.all("hasTvdSection"):
            message = f"{subject(tag)} lists no sections, so it keeps none clear."
            self._problems.warning(tag.place, "overlap-empty", message, "List them with `hasTvdSection`.")
        self._sections(draft, "overlap sections", tag.all("hasTvdSection"))
        for condition in tag.all("requiresSwitchInPosition"):
            self._lie(draft, "overlap points", _Condition(condition))
        timers = [
            (time_s, t.place) for t in tag.walk("overlapReleaseTimer") if (time_s := seconds(t, "timerValue"))
        ]
        if not timers and (time_s := seconds(tag, "overlapValidityTime")):
            timers = [(time_s, tag.place)]
        if timers:
            draft.times["overlap release"], draft.places["overlap release"] = min(
                timers, key=lambda each: each[0]
            )
