"""Makes rows of routes that a source gives in outline. It adds only what the source says of no route."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from leverframe.common.files.problems import shown
from leverframe.common.findings import Finding, Place
from leverframe.station.derivation.derive import with_approaches, with_conflicts
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.design.layout import End, Joint, Lie, Port
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Lies, Network, Passage, Path, Transit
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import left_out, some
from leverframe.station.readers.table_draft import RouteDraft, routes_of
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.tracing import trace


class Entries(Enum):
    """What a source may state for its routes. If it does for any, a route that lacks some stays without."""

    SECTIONS = auto()
    TRAILING_POINTS = auto()
    CONFLICTS = auto()


@dataclass
class Outline(RouteDraft):
    goal: Joint = field(kw_only=True)
    #: Points and sections which the source says that the route does not hold. They are never derived.
    unlocked: set[str] = field(default_factory=set)
    #: The source's ids of the sections that it lists, usable or not.
    listed: set[str] = field(default_factory=set)
    #: The source means its overlap to run over points that are not locked.
    open_overlap: bool = False

    def derive(self, column: str, names: Iterable[str]) -> None:
        """Adds what has no place in the file."""
        self.lists.setdefault(column, []).extend(names)


class Outlines:
    """The routes of one source."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._layout = assembly, assembly.layout
        self.network = Network(assembly.layout)
        self._needs = Needs(self.network)
        self._left_out: list[Finding] = []
        self._added: dict[str, list[str]] = {}
        self._given_sections = {name: parts for parts in assembly.sections_of.values() for name in parts}
        self.drafts: list[Outline] = []
        self.stated: set[Entries] = set()
        #: Points whose lies the source has no usable way to give.
        self.unstatable: set[ElementName] = set()
        #: Level crossings that the source ties to routes.
        self.stated_crossings: set[str] = set()

    def begin(self, name: str, place: Place, entry: str, exit_: str | Joint) -> Outline | None:
        """Takes the source's ids. A route without usable ends is left out, with an error finding."""
        goal = exit_ if isinstance(exit_, Joint) else self._assembly.joint_of.get(exit_)
        if entry not in self._assembly.signal_of:
            self.leave_out(name, place, f"its entry {shown(entry)} is no stop signal")
        elif not goal or not (stop := self.network.stop_at(goal)):
            self.leave_out(name, place, f"its exit {shown(str(exit_))} is no stop signal or end of the line")
        else:
            at_end = isinstance(exit_, str) and exit_ not in self._assembly.signal_of
            exit_name = goal.beyond if at_end and isinstance(goal.beyond, End) else stop
            self.drafts.append(Outline(name, place, self._assembly.signal_of[entry], exit_name, goal=goal))
            return self.drafts[-1]
        return None

    def leave_out(self, name: str, place: Place, cause: str) -> None:
        self._left_out.append(left_out(name, place, cause))

    def add_sections(self, draft: Outline, column: str, section: str, place: Place) -> None:
        """Takes the source's id of a section."""
        draft.add(column, self._assembly.sections_of.get(section, []), place)
        if column == "sections":
            draft.listed.add(section)
            self.stated.add(Entries.SECTIONS)

    def path(self, draft: Outline) -> tuple[Transit, ...]:
        """The way to the exit that best fits the outline; none if the exit cannot be reached."""
        start, lies = self._layout.signals[SignalName(draft.entry)].joint, draft.lies.get("points", {})
        return trace(
            self.network, start, lambda t: t.exit == draft.goal, lies, {*draft.lists.get("sections", ())}
        )

    def way_to(self, start: Joint, thing: str, lies: Lies) -> tuple[Transit, ...] | None:
        """From a joint to the thing with this id in the source: none if it is at the joint, or None if out of reach."""
        sections = self._assembly.sections_at.get(thing, set())
        if sections == {self._layout.section_of(side) for side in start} - {None} and (
            len(sections) > 1 or isinstance(start.beyond, End)
        ):
            return ()
        return trace(self.network, start, lambda transit: transit.section in sections, lies) or None

    def is_facing(self, passage: Passage) -> bool:
        return len(list(self.network.passages(Port(passage.element, passage.enters)))) > 1

    def note(self, what: str, draft: Outline) -> None:
        """Records a part of the row as derived."""
        self._added.setdefault(what, []).append(draft.name)

    def station(self, station: Station, *, could_list_sections: bool = False) -> Station:
        """Sections that the format could list, and the file lists for no route, are derived with a warning."""
        for draft in self.drafts:
            if path := self.path(draft):
                self._complete(draft, path, could_list_sections)
        routes = routes_of(self.drafts, self._layout, self._assembly.problems)
        self._assembly.problems.stop_on_errors()
        findings = (*self._assembly.repeats.findings, *self._left_out)
        station = replace(
            station, routes=routes, derived=(*station.derived, *self._derived()), findings=findings
        )
        if Entries.CONFLICTS not in self.stated:
            station = replace(station, routes=with_conflicts(station))
        return _with_approaches(station)

    def _complete(self, draft: Outline, path: tuple[Transit, ...], could_list_sections: bool) -> None:
        if Entries.SECTIONS not in self.stated:
            use = Use(Path(path, self.network.stop_at(path[-1].exit) or End.BOUNDARY), None)
            if approaching := self._needs.unsignalled(use):
                draft.derive("flank sections", approaching)
                self.note("The flank sections", draft)
        self._complete_sections(draft, list(dict.fromkeys(transit.section for transit in path)))
        self._complete_points(draft, [passage for transit in path for passage in transit.passages])
        if could_list_sections and self._given_sections and Entries.SECTIONS not in self.stated:
            cause = "The file lists the sections of no route, though it could, so they were derived for"
            self._assembly.repeats.add(
                "table-incomplete", cause, draft.name, draft.place, "List them, to have them checked."
            )
        if "overlap sections" in draft.lists:
            self._order_overlap(draft)
        signals = self._layout.signal_at
        if via := [signals[transit.entry].name for transit in path[1:] if transit.entry in signals]:
            draft.derive("via", via)
            self.note("The signals passed on the way", draft)
        held = {*draft.lists["sections"], *draft.lists.get("overlap sections", ())}
        if crossings := [
            name
            for name, crossing in self._layout.level_crossings.items()
            if not held.isdisjoint(crossing.sections) and name not in self.stated_crossings
        ]:
            draft.derive("level crossings", crossings)
            self.note("The level crossings", draft)

    def _complete_sections(self, draft: Outline, on_path: list[SectionName]) -> None:
        """Puts them in running order. One that is listed but off the path must be clear all the same."""
        listed = dict.fromkeys(draft.lists.get("sections", ()))
        if Entries.SECTIONS not in self.stated:
            derivable = on_path
            self.note("The sections", draft)
        else:
            known = {*self._given_sections, *listed, *draft.unlocked}
            known |= {s for s, ids in self._assembly.perhaps_given.items() if ids.isdisjoint(draft.listed)}
            if derivable := [s for s in on_path if s not in known and "sections" in draft.lists]:
                self.note("Sections that the source does not define", draft)
        draft.lists["sections"] = [
            section for section in on_path if section in listed or section in derivable
        ]
        # The other part of a section that was split at a signal was never meant.
        if meant := [s for s in listed if set(self._given_sections.get(s, [s])).isdisjoint(on_path)]:
            draft.add("flank sections", meant, draft.places["sections"])

    def _complete_points(self, draft: Outline, passages: Sequence[Passage]) -> None:
        """Sorts the points on the path from those beside it. Every format has a field for facing points."""
        flank, given = draft.lies.setdefault("flank points", {}), draft.lies.get("points", {})
        points: dict[ElementName, Lie] = {}
        for passage in passages:
            point, facing = passage.element, self.is_facing(passage)
            is_implied = not facing and Entries.TRAILING_POINTS not in self.stated
            if stated := given.pop(point, None) or flank.pop(point, None):
                points[point] = stated
            elif passage.lie and point not in draft.unlocked and (point in self.unstatable or is_implied):
                points[point] = passage.lie
                self.note(f"The lies of {'facing' if facing else 'trailing'} points", draft)
        draft.lies["points"] = points
        for point, lie in given.items():
            draft.add_lie("flank points", point, lie, draft.places["points"], self._assembly.problems)

    def _order_overlap(self, draft: Outline) -> None:
        """Nearest first, without the part of a split section that lies behind the exit signal."""
        behind = self._layout.section_of(draft.goal.behind)
        listed = dict.fromkeys(draft.lists["overlap sections"])
        if behind and len(self._given_sections.get(behind, ())) > 1:
            listed.pop(behind, None)
        ordered, joints = [], [draft.goal]
        for joint in joints:
            onward = [transit for transit in self.network.onward.get(joint, ()) if transit.section in listed]
            if onward:
                ordered.append(onward[0].section)
                del listed[onward[0].section]
                joints += [transit.exit for transit in onward]
        draft.lists["overlap sections"] = [*ordered, *listed]
        if draft.open_overlap:
            self._end_overlap_at_open_points(draft)

    def _end_overlap_at_open_points(self, draft: Outline) -> None:
        """The model has no overrun over a point that may move. The sections beyond are still proved clear."""
        sections, lies = draft.lists["overlap sections"], draft.lies.get("overlap points", {})
        locked = {e: its for p, lie in lies.items() for e, its in self._layout.ends_lying(p, lie).items()}
        joint, kept = draft.goal, 0
        for section in sections:
            onward = [transit for transit in self.network.onward.get(joint, ()) if transit.section == section]
            if not onward:
                return
            if not (way := next((t for t in onward if t.lies.items() <= locked.items()), None)):
                break
            joint, kept = way.exit, kept + 1
        if beyond := sections[kept:]:
            draft.lists["overlap sections"] = sections[:kept]
            draft.add("flank sections", beyond, draft.places["overlap sections"])
            for point in [
                point for point in lies if self._layout.elements[point].section not in sections[:kept]
            ]:
                draft.lies["flank points"].setdefault(point, lies.pop(point))
            cause = (
                "An overlap runs over points that the file does not lock. Its sections from there on are proved "
                "clear, but no overrun into them is proved safe, for"
            )
            self._assembly.repeats.add(
                "overlap-unlocked", cause, draft.name, draft.places["overlap sections"]
            )

    def _derived(self) -> Iterator[str]:
        for what, names in self._added.items():
            which = "every route" if len(set(names)) == len(self.drafts) else some(names)
            yield f"{what} were derived from the path of {which}."
        if Entries.CONFLICTS not in self.stated:
            yield "The source has no conflicts, so they were derived, and a proof checks that derivation."


def _with_approaches(station: Station) -> Station:
    """An approach that the source gives stays as it is."""
    routes = {}
    for name, longer in with_approaches(station).routes.items():
        route = station.routes[name]
        given = "approach" in route.places
        routes[name] = (
            replace(longer, approach=route.approach, approach_open=route.approach_open) if given else longer
        )
    sentence = "Approaches and release times that the source lacks were derived from its speeds and lengths."
    return replace(
        station, routes=routes, derived=(*station.derived, *[sentence] * (routes != station.routes))
    )
