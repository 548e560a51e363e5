"""Completes routes that a source gives only in outline, and keeps account of what it adds."""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count

from leverframe.common.files.problems import shown
from leverframe.common.findings import Finding, Place, Severity
from leverframe.station.derivation.derive import with_conflicts
from leverframe.station.derivation.needs import Needs, Use
from leverframe.station.design.layout import End, Joint, Lie, Port
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Network, Passage, Path, Transit
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import some
from leverframe.station.readers.table_draft import RouteDraft, routes_of
from leverframe.station.readers.track.assembly import Assembly

_Cost = tuple[int, int, int, int]


class Outlines:
    """The routes of one source. What a source can say but does not is left missing, for `check` to find."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._layout = assembly, assembly.layout
        self._network = Network(assembly.layout)
        self._needs = Needs(self._network)
        self._goals: dict[str, Joint] = {}
        self._left_out: list[Finding] = []
        self._added: dict[str, list[str]] = {}
        self._given_sections = {name: parts for parts in assembly.sections_of.values() for name in parts}
        self.drafts: list[RouteDraft] = []

    def begin(self, name: str, place: Place, entry: str, exit_: str) -> RouteDraft | None:
        """Takes the source's ids. A route without usable ends is left out, with an error finding."""
        signal_of, goal = self._assembly.signal_of, self._assembly.joint_of.get(exit_)
        if entry in signal_of and goal:
            exit_name = signal_of.get(exit_) or (End.BUFFER if goal.beyond is End.BUFFER else End.BOUNDARY)
            self.drafts.append(RouteDraft(name, place, signal_of[entry], exit_name))
            self._goals[name] = goal
            return self.drafts[-1]
        cause = (
            f"its exit {shown(exit_)} is no stop signal or end of the line"
            if entry in signal_of
            else f"its entry {shown(entry)} is no stop signal"
        )
        message = f"Route {shown(name)} was left out, and nothing is checked or proved of it: {cause}."
        self._left_out.append(
            Finding("route-left-out", Severity.ERROR, message, "Mend it in the source.", place)
        )
        return None

    def station(self, station: Station, *, derive_conflicts: bool, unstated: Collection[str] = ()) -> Station:
        """`unstated` are the points whose lies the source has no usable way to give."""
        if not any(draft.lies.get("points") for draft in self.drafts):
            unstated = self._layout.points
        for draft in self.drafts:
            self._complete(draft, unstated)
        routes = routes_of(self.drafts, self._layout, self._assembly.problems)
        self._assembly.problems.stop_on_errors()
        derived = (*station.derived, *self._derived(derive_conflicts))
        station = replace(station, routes=routes, derived=derived, findings=tuple(self._left_out))
        return replace(station, routes=with_conflicts(station)) if derive_conflicts else station

    def _complete(self, draft: RouteDraft, unstated: Collection[str]) -> None:
        path = self._trace(draft)
        if not path:
            return
        if not draft.lists.get("sections"):
            approaching = self._needs.unsignalled(
                Use(Path(path, self._network.stop_at(path[-1].exit) or End.BOUNDARY), None)
            )
            draft.add("flank sections", approaching, draft.place)
        self._complete_sections(draft, list(dict.fromkeys(transit.section for transit in path)))
        self._complete_points(draft, [passage for transit in path for passage in transit.passages], unstated)
        if "overlap sections" in draft.lists:
            self._order_overlap(draft, path[-1].exit)
        signals = self._layout.signal_at
        if via := [signals[transit.entry].name for transit in path[1:] if transit.entry in signals]:
            draft.add("via", via, draft.place)
            self._note("The signals passed on the way", draft)
        held = {*draft.lists["sections"], *draft.lists.get("overlap sections", ())}
        crossings = [name for name, each in self._layout.level_crossings.items() if each.section in held]
        if crossings := [name for name in crossings if name not in draft.lists.get("level crossings", ())]:
            draft.add("level crossings", crossings, draft.place)
            self._note("The level crossings", draft)

    def _complete_sections(self, draft: RouteDraft, on_path: list[SectionName]) -> None:
        """Puts them in running order. One that is listed but off the path must be clear all the same."""
        listed = dict.fromkeys(draft.lists.get("sections", ()))
        derivable = [s for s in on_path if not listed or s not in self._given_sections]
        draft.lists["sections"] = [
            section for section in on_path if section in listed or section in derivable
        ]
        if derivable:
            self._note("Sections that the source does not define" if listed else "The sections", draft)
        # The other part of a section that was split at a signal was never meant.
        meant = [s for s in listed if set(self._given_sections.get(s, [s])).isdisjoint(on_path)]
        if meant:
            draft.add("flank sections", meant, draft.places["sections"])

    def _order_overlap(self, draft: RouteDraft, exit_: Joint) -> None:
        """Nearest first, without the part of a split section that lies behind the exit signal."""
        behind = self._layout.section_of(exit_.behind)
        listed = dict.fromkeys(draft.lists["overlap sections"])
        if behind and len(self._given_sections.get(behind, ())) > 1:
            listed.pop(behind, None)
        ordered, joints = [], [exit_]
        for joint in joints:
            onward = [transit for transit in self._network.onward.get(joint, ()) if transit.section in listed]
            if onward:
                ordered.append(onward[0].section)
                del listed[onward[0].section]
                joints += [transit.exit for transit in onward]
        draft.lists["overlap sections"] = [*ordered, *listed]

    def _complete_points(self, draft: RouteDraft, passages: list[Passage], unstated: Collection[str]) -> None:
        flank = draft.lies.setdefault("flank points", {})
        given = draft.lies.get("points", {})
        points: dict[ElementName, Lie] = {}
        for point, enters, _, lie in passages:
            if stated := given.pop(point, None) or flank.pop(point, None):
                points[point] = stated
            elif lie and (point in unstated or not self._is_facing(Port(point, enters))):
                points[point] = lie
                self._note(
                    f"The lies of {'facing' if self._is_facing(Port(point, enters)) else 'trailing'} points",
                    draft,
                )
        draft.lies["points"] = points
        for point, lie in given.items():
            draft.add_lie("flank points", point, lie, draft.places["points"], self._assembly.problems)

    def _is_facing(self, port: Port) -> bool:
        return len(list(self._network.passages(port))) > 1

    def _trace(self, draft: RouteDraft) -> tuple[Transit, ...]:
        """The path to the exit that best fits the outline; none if the exit cannot be reached."""
        lies, listed = draft.lies.get("points", {}), set(draft.lists.get("sections", ()))
        start, goal, order = (
            self._layout.signals[SignalName(draft.entry)].joint,
            self._goals[draft.name],
            count(),
        )
        queue: list[tuple[_Cost, int, Joint, tuple[Transit, ...]]] = [((0, 0, 0, 0), next(order), start, ())]
        seen: set[Joint] = set()
        while queue:
            cost, _, joint, path = heapq.heappop(queue)
            if path and joint == goal:
                return path
            if joint not in seen:
                seen.add(joint)
                for transit in self._network.onward.get(joint, ()):
                    total = self._cost(cost, transit, lies, listed)
                    heapq.heappush(queue, (total, next(order), transit.exit, (*path, transit)))
        return ()

    def _cost(
        self, before: _Cost, transit: Transit, lies: Mapping[ElementName, Lie], listed: set[str]
    ) -> _Cost:
        return (
            before[0] + sum(lies.get(point, lie) is not lie for point, lie in transit.lies.items()),
            before[1] + (bool(listed) and transit.section not in listed),
            before[2] + (transit.entry in self._layout.signal_at),
            before[3] + sum(lie is Lie.REVERSE and point not in lies for point, lie in transit.lies.items()),
        )

    def _note(self, what: str, draft: RouteDraft) -> None:
        self._added.setdefault(what, []).append(draft.name)

    def _derived(self, conflicts: bool) -> Iterator[str]:
        for what, names in self._added.items():
            which = "every route" if len(set(names)) == len(self.drafts) else some(names)
            yield f"{what} were derived from the path of {which}."
        if conflicts:
            yield "The source has no conflicts, so they were derived, and a proof checks that derivation."
