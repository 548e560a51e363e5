"""Makes a row of each of PlanPro's routes."""

from __future__ import annotations

from collections.abc import Mapping

from leverframe.common.files.problems import shown
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Transit
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.planpro.flanks import Flanks
from leverframe.station.readers.planpro.objects import key_of, name_of, word
from leverframe.station.readers.planpro.overlaps import Overlaps
from leverframe.station.readers.planpro.paths import Course, Way
from leverframe.station.readers.planpro.site import Site
from leverframe.station.readers.track.outlines import Entries, Outline
from leverframe.station.readers.track.tracing import trace

_ASTRAY = "A stretch reaches a point that is not between the start and the target, which was not locked, in"
_OPPOSING = "Nothing is proved of two shunting moves into one track at once, which the file allows for"


class Rows:
    def __init__(self, site: Site, crossings: Mapping[str, set[str]]) -> None:
        """`crossings` has the ids of the signals that protect each level crossing."""
        self._site, self._crossings, self._overlaps = site, crossings, Overlaps(site)
        self._assembly, self._outlines, self._repeats = site.assembly, site.outlines, site.assembly.repeats
        site.outlines.stated |= {Entries.TRAILING_POINTS}
        site.outlines.stated |= {Entries.SECTIONS} if site.detected else set()
        site.outlines.unstatable = {name for each in site.topology.derailers for name in site.derailers(each)}
        site.outlines.stated_crossings = set(site.assembly.layout.level_crossings)

    def add(self, course: Course) -> Outline | None:
        way, place = course.way, course.tag.place
        if not way or not way.start or not way.target:
            return self._leave_out(course, "its `Fstr_Fahrweg`, or the start or target of that, is missing")
        start, is_real = key_of(way.start), any(way.start.walk("Signal_Real"))
        if start not in self._assembly.signal_of or not (course.is_shunt or is_real):
            return self._leave_out(
                course, f"it starts at {shown(name_of(way.start))}, where no signal holds a train"
            )
        for turnout, side in course.sides.items():
            if not turnout.node and side != turnout.side:
                return self._leave_out(
                    course, f"it needs {shown(turnout.name)} {side}, but cannot call that point"
                )
        if not (path := self._path(course, way, start, key_of(way.target))):
            return self._leave_out(
                course, f"no track leads from its start to a stop at {shown(name_of(way.target))}"
            )
        if draft := self._outlines.begin(course.name, place, start, path[-1].exit):
            draft.route_class = RouteClass.SHUNT if course.is_shunt else RouteClass.MAIN
            self._points(draft, course, way, path)
            sections = [transit.section for transit in path]
            self._sections(draft, course, way, sections)
            self._hand_points(draft, sections)
            self._level_crossings(draft, path)
            self._shunting(draft, course)
            if course.overlap:
                self._overlaps.add(draft, course.overlap)
            Flanks(self._site, draft).add(course)
        return draft

    def _leave_out(self, course: Course, cause: str) -> Outline | None:
        self._outlines.leave_out(course.name, course.tag.place, cause)
        course.tag.dismiss()
        return None

    def _path(self, course: Course, way: Way, start: str, target: str) -> tuple[Transit, ...]:
        is_passed, joint_of = way.target in self._site.signals.passed, self._assembly.joint_of
        there = self._assembly.sections_at.get(target, set())
        path = trace(
            self._outlines.network,
            joint_of[start],
            lambda transit: transit.section in there if is_passed else transit.exit == joint_of.get(target),
            self._site.lies(course.sides),
            self._site.covered(way),
        )
        return self._run_on(path) if is_passed else path

    def _run_on(self, path: tuple[Transit, ...]) -> tuple[Transit, ...]:
        """Along plain track, to the next main signal or the end of the line."""
        network, signals = self._outlines.network, self._assembly.layout.signal_at
        while (
            path
            and (joint := path[-1].exit) in network.onward
            and (joint not in signals or signals[joint].shunt)
        ):
            onward = network.onward[joint]
            if len(onward) != 1 or onward[0] in path:
                return ()
            path += onward
        return path

    def _points(self, draft: Outline, course: Course, way: Way, path: tuple[Transit, ...]) -> None:
        passed = {passage.element for transit in path for passage in transit.passages}
        for point, lie in self._site.lies(course.sides).items():
            if point in passed:
                draft.add_lie("points", point, lie, way.tag.place, self._assembly.problems)
            else:
                fix = "Mend `Begrenzung_A` and `Begrenzung_B`."
                self._repeats.add("unread-path", _ASTRAY, draft.name, way.tag.place, fix)

    def _sections(self, draft: Outline, course: Course, way: Way, sections: list[SectionName]) -> None:
        """Those that its stretches cover and that have detection.

        Plain track needs none where a shunting move ends, or from a line target on, where the block stands in.
        """
        covered, layout = self._site.covered(way), self._assembly.layout
        onward = sections[-1:] if course.is_shunt else []
        if way.target in self._site.signals.passed:
            onward = sections[
                max((n for n, section in enumerate(sections) if section in covered), default=0) :
            ]
            if beyond := set(onward[1:]):
                covered |= beyond
                self._outlines.note("The sections beyond a fictitious target", draft)
        excused = {name for name in onward if not any(element.movable for element in layout.sections[name])}
        held = covered & (self._site.detected | excused)
        if self._site.detected:
            draft.add("sections", [section for section in sections if section in held], way.tag.place)
            draft.unlocked |= set(sections) - held

    def _hand_points(self, draft: Outline, sections: list[SectionName]) -> None:
        for turnout in self._site.topology.turnouts:
            there = self._assembly.sections_at.get(turnout.name, set()) if turnout.is_loose else set()
            if not there.isdisjoint(sections):
                cause = f"Nothing works or locks point {shown(turnout.name)}. It was read as fixed for"
                place, fix = (turnout.element or draft).place, "Give it a `Schloss` with `Schloss_W`."
                self._repeats.add("unread-lock", cause, draft.name, place, fix, grave=True)

    def _level_crossings(self, draft: Outline, path: tuple[Transit, ...]) -> None:
        """A route closes one that it runs over if the file has one of its signals protect it."""
        joints, sections = {transit.entry for transit in path}, {transit.section for transit in path}
        for key, name in self._assembly.crossing_of.items():
            crossing = self._assembly.layout.level_crossings[name]
            is_protected = any(
                self._assembly.joint_of.get(signal) in joints for signal in self._crossings[key]
            )
            if is_protected and not sections.isdisjoint(crossing.sections):
                draft.add("level crossings", [name], crossing.place)

    def _shunting(self, draft: Outline, course: Course) -> None:
        tag = course.tag
        for section in self._site.detection.named_by(tag, "Fstr_Rangier/ID_FMA_Anlage_Rangier_Frei"):
            self._site.prove_clear(draft, section, tag)
        excluded = word(tag, "Fstr_Rangier/Rangier_Gegenfahrtausschluss", "ja", "nein", "Inselgleis_frei")
        if excluded not in ("", "ja"):
            self._repeats.add("unread-feature", _OPPOSING, draft.name, tag.place)
