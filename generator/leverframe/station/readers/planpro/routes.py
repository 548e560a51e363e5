"""Makes a row of each of PlanPro's routes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from leverframe.common.files.problems import shown
from leverframe.common.files.xml_tree import Tag
from leverframe.station.design.layout import Joint, Lie
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Transit
from leverframe.station.design.station import MAX_TIME_S
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.foreign import SHORTEST_S
from leverframe.station.readers.planpro.detection import Detection
from leverframe.station.readers.planpro.flanks import Flanks
from leverframe.station.readers.planpro.objects import SLACK_M, flag, key_of, name_of, peek, word
from leverframe.station.readers.planpro.paths import Course, Way, way_of
from leverframe.station.readers.planpro.signals import Signals
from leverframe.station.readers.planpro.topology import Topology, Turnout
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Entries, Outline, Outlines
from leverframe.station.readers.track.tracing import trace

_CLEAR = "ID_FMA_Anlage_Freimeldung"


@dataclass
class Rows:
    topology: Topology
    detection: Detection
    signals: Signals
    #: The ids of the signals that protect each level crossing.
    crossings: Mapping[str, set[str]]
    assembly: Assembly

    def __post_init__(self) -> None:
        self._objects, self._repeats = self.topology.objects, self.assembly.repeats
        self._flanks = Flanks(self.topology, self.detection, self.assembly)
        self._detected = {name for names in self.assembly.sections_of.values() for name in names}
        self._names_last_section = all(len(peek(tag, _CLEAR)) < 2 for tag in self._objects.all("Fstr_DWeg"))
        self.outlines = Outlines(self.assembly)
        self.outlines.stated |= {Entries.SECTIONS, Entries.FACING_POINTS, Entries.TRAILING_POINTS}
        self.outlines.unstatable = {
            self.assembly.name_of(n) for nodes in self.topology.derailers.values() for n in nodes
        }
        self.outlines.stated_crossings = set(self.assembly.layout.level_crossings)

    def add(self, course: Course) -> Outline | None:
        path = self._path(course)
        if isinstance(path, str):
            self.outlines.leave_out(course.name, course.tag.place, path)
            course.tag.dismiss()
            return None
        entry = key_of(course.way.start) if course.way and course.way.start else ""
        if (draft := self.outlines.begin(course.name, course.tag.place, entry, path[-1].exit)) and course.way:
            draft.route_class = RouteClass.SHUNT if course.is_shunt else RouteClass.MAIN
            for point, lie in self._lies(course.sides).items():
                draft.add_lie("points", point, lie, course.way.tag.place, self._objects.problems)
            self._sections(draft, course, course.way, path)
            self._level_crossings(draft, path)
            if course.overlap:
                self._overlap(draft, course.overlap)
            self._flank(draft, course)
        return draft

    def _lies(self, sides: Mapping[Turnout, str]) -> dict[ElementName, Lie]:
        return {self.assembly.name_of(t.node): t.lie(side) for t, side in sides.items() if t.node}

    def _path(self, course: Course) -> tuple[Transit, ...] | str:
        """Or else why there is none."""
        assembly, network, way = self.assembly, self.outlines.network, course.way
        if not way or not way.start or not way.target:
            return "its `Fstr_Fahrweg`, or the start or target of that, is missing"
        start, target = key_of(way.start), key_of(way.target)
        if start not in assembly.signal_of or (
            not course.is_shunt and not any(way.start.walk("Signal_Real"))
        ):
            return f"it starts at {shown(name_of(way.start))}, where no signal holds a train"
        if against := [
            turnout.name
            for turnout, side in course.sides.items()
            if not turnout.node and side != turnout.side
        ]:
            return (
                f"it needs {shown(against[0])} the other way, and the interlocking does not work that point"
            )
        lies, covered = self._lies(course.sides), self._covered(way)
        if way.target not in self.signals.passed:
            path = trace(
                network,
                assembly.joint_of[start],
                lambda t: t.exit == assembly.joint_of.get(target),
                lies,
                covered,
            )
        else:
            there = assembly.sections_at.get(target, set())
            path = self._run_on(
                trace(network, assembly.joint_of[start], lambda t: t.section in there, lies, covered)
            )
        return (
            path
            or f"no track leads from {shown(name_of(way.start))} to a stop at {shown(name_of(way.target))}"
        )

    def _run_on(self, path: tuple[Transit, ...]) -> tuple[Transit, ...]:
        """Along plain track, to the next main signal or the end of the line."""
        network = self.outlines.network
        passed = {self.assembly.signal_of.get(key) for key in self.signals.for_shunting}
        while path and network.stop_at(path[-1].exit) in (None, *passed) and path[-1].exit in network.onward:
            onward = network.onward[path[-1].exit]
            if len(onward) != 1 or onward[0] in path:
                return ()
            path += onward
        return path

    def _covered(self, way: Way) -> set[SectionName]:
        """The sections that its stretches run through."""
        return {
            section
            for edge, from_m, to_m in way.extents
            for low_m, high_m, section in self.assembly.sections_along.get(self.topology.names[edge], ())
            if min(to_m, high_m) - max(from_m, low_m) >= min(SLACK_M, (high_m - low_m) / 2)
        }

    def _sections(self, draft: Outline, course: Course, way: Way, path: tuple[Transit, ...]) -> None:
        """Those that its stretches cover and that have detection. Beyond its target, the line block stands in."""
        sections, covered = [transit.section for transit in path], self._covered(way)
        is_passed = way.target in self.signals.passed
        reached = max((n for n, section in enumerate(sections, 1) if section in covered), default=0)
        beyond = sections[reached:] if is_passed else []
        for section in sections:
            is_excused = (
                section in beyond
                or (course.is_shunt and section == sections[-1])
                or (is_passed and section == sections[reached - 1] and section not in self._detected)
            )
            if section in beyond or (section in covered and (section in self._detected or is_excused)):
                draft.add("sections", [section], way.tag.place)
            else:
                draft.unlocked.add(section)
        if beyond:
            self.outlines.note("The sections beyond a fictitious target", draft)
        for turnout in self.topology.turnouts:
            if turnout.is_loose and not self.assembly.sections_at.get(turnout.name, set()).isdisjoint(
                sections
            ):
                cause = f"{shown(turnout.name)} is worked by hand, and has no lock. It was read as fixed for"
                fix = "Give it a `Schloss` with `Schloss_W`."
                self._repeats.add(
                    "unread-lock", cause, draft.name, (turnout.element or way.tag).place, fix, grave=True
                )
        for key in self.detection.named_by(course.tag, "Fstr_Rangier/ID_FMA_Anlage_Rangier_Frei"):
            self._prove_clear(draft, key, course.tag)
        if word(
            course.tag, "Fstr_Rangier/Rangier_Gegenfahrtausschluss", "ja", "nein", "Inselgleis_frei"
        ) not in ("", "ja"):
            cause = (
                "Nothing is proved of two shunting moves into one track at once, which the file allows for"
            )
            self._repeats.add("unread-feature", cause, draft.name, course.tag.place)

    def _prove_clear(self, draft: Outline, section: str, source: Tag) -> None:
        """Unless the route has it already, or its own train stands there."""
        held = {self.assembly.layout.berth(SignalName(draft.entry))}
        held |= {
            s
            for column in ("sections", "overlap sections", "flank sections")
            for s in draft.lists.get(column, ())
        }
        if new := [name for name in self.assembly.sections_of.get(section, ()) if name not in held]:
            draft.add("flank sections", new, source.place)

    def _level_crossings(self, draft: Outline, path: tuple[Transit, ...]) -> None:
        """A route closes one that it runs over if the file has one of its signals protect it."""
        layout, joints = self.assembly.layout, {transit.entry for transit in path}
        for key, name in self.assembly.crossing_of.items():
            crossing = layout.level_crossings[name]
            is_crossed = any(transit.section in crossing.sections for transit in path)
            if is_crossed and any(
                self.assembly.joint_of.get(signal) in joints for signal in self.crossings[key]
            ):
                draft.add("level crossings", [name], crossing.place)

    def _overlap(self, draft: Outline, tag: Tag) -> None:
        if not (way := way_of(self._objects, tag)):
            return
        sides, locked = way.sides(self.topology), set()
        for tie in self._objects.referring("Fstr_DWeg_W_Kr", "ID_Fstr_DWeg", tag):
            elements = self._objects.targets(tie, "ID_W_Kr_Gsp_Element", "W_Kr_Gsp_Element")
            locked |= set(elements if flag(tie, "Element_Verschluss") else ())
        lies = self._lies({turnout: side for turnout, side in sides.items() if turnout.element in locked})
        lies |= {
            self.assembly.name_of(n): Lie.REVERSE for e in locked for n in self.topology.derailers.get(e, ())
        }
        for point, lie in lies.items():
            draft.add_lie("overlap points", point, lie, tag.place, self._objects.problems)
        transits = self._overrun(draft.goal, way, self._lies(sides))
        named = self.detection.named_by(tag, _CLEAR)
        clear = {section for key in named for section in self.assembly.sections_of.get(key, ())}
        last = max((n for n, transit in enumerate(transits, 1) if transit.section in clear), default=0)
        sections = [t.section for t in transits[:last] if t.section in clear or self._names_last_section]
        draft.add("overlap sections", sections, tag.place)
        draft.open_overlap = True
        if not clear.issuperset(sections):
            self.outlines.note("The sections of an overlap before the last, which alone is named,", draft)
        for key in (key for key in named if set(self.assembly.sections_of.get(key, ())).isdisjoint(sections)):
            self._prove_clear(draft, key, tag)
            cause = f"The overlap proves {shown(key)} clear, which is not on its path, in"
            self._repeats.add("overlap-mismatch", cause, draft.name, tag.place, f"Mend `{_CLEAR}`.")
        passages = [
            passage
            for transit in transits
            for passage in transit.passages
            if passage.element in self._lies(sides)
        ]
        if any(self.outlines.is_facing(passage) and passage.element not in lies for passage in passages):
            cause = (
                "Only a trailing point may lack `Element_Verschluss`, but a facing one does in the overlap of"
            )
            self._repeats.add("unread-overlap", cause, draft.name, tag.place, "Lock it.", grave=True)
        if (
            time_s := self._objects.number(tag, "Fstr_DWeg_Spezifisch", "Aufloesung_Verzoegerung")
        ) is not None:
            draft.times["overlap release"], draft.places["overlap release"] = (
                min(max(time_s, SHORTEST_S), MAX_TIME_S),
                tag.place,
            )

    def _overrun(self, joint: Joint, way: Way, lies: Mapping[ElementName, Lie]) -> list[Transit]:
        covered, network, transits = self._covered(way), self.outlines.network, list[Transit]()
        while onward := [
            t for t in network.onward.get(joint, ()) if t.section in covered and network.agree(lies, t.lies)
        ]:
            transits.append(onward[0])
            covered.remove(onward[0].section)
            joint = onward[0].exit
        return transits

    def _flank(self, draft: Outline, course: Course) -> None:
        """A shunting route has only what the file gives it by name."""
        requests = [] if course.is_shunt else self._flanks.asked_by(course.sides)
        for tie in self._objects.referring("Fstr_Rangier_Fla_Zuordnung", "ID_Fstr_Rangier", course.tag):
            requests += self._objects.targets(tie, "ID_Fla_Schutz", "Fla_Schutz")
        layout, own = (
            self.assembly.layout,
            {**draft.lies.get("overlap points", {}), **draft.lies.get("points", {})},
        )
        found = self._flanks.protection(
            requests, {e: its for p, lie in own.items() for e, its in layout.ends_lying(p, lie).items()}
        )
        for point, (lie, request) in found.points.items():
            draft.add_lie("flank points", point, lie, request.place, self._objects.problems)
        added = {self.assembly.signal_of.get(key) for key in self.signals.added}
        for signal, request in found.signals.items():
            draft.add("flank signals", [signal], request.place)
            # What a signal holds back does not reach a signal that we have added beyond it.
            for path in self.outlines.network.paths_from(signal):
                if not path.lies and path.exit in added - {draft.entry, *found.signals}:
                    draft.derive("flank signals", [str(path.exit)])
        for section, tie in found.sections.items():
            self._prove_clear(draft, section, tie)
