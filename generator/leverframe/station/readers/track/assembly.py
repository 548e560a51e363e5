"""Makes a layout from a track plan, naming what the source does not, and says what was derived."""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, count, pairwise

from leverframe.common.files.problems import Problems, shown
from leverframe.common.findings import Place
from leverframe.station.design.layout import Element, End, Joint, Kind, Layout, LevelCrossing, Port, Signal
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import some, unsupported
from leverframe.station.readers.grouping import pairing
from leverframe.station.readers.layout_draft import end_named
from leverframe.station.readers.track.chains import chains_of
from leverframe.station.readers.track.distants import distant_m
from leverframe.station.readers.track.elements import junction, plain_track, tracks_in
from leverframe.station.readers.track.plan import Mark, Node, Part, Pin, Role, Terminus, TrackPlan
from leverframe.station.readers.track.sections import Member, Piece, divide


class Assembly:
    """The layout, and what each of the source's ids has become in it."""

    def __init__(self, plan: TrackPlan, place: Place, problems: Problems) -> None:
        self.problems = problems
        #: For a reader's findings that repeat.
        self.repeats = plan.repeats
        self._chains = chains_of(plan)
        if not self._chains:
            raise problems.fatal(
                place, "no-track", "The file describes no track.", "Export the topology too."
            )
        self._sections = divide(self._chains, plan.sections)
        self._division = self._sections.division
        self._names = self._name_elements()
        self._section_names = self._name_sections()
        self._parts = self._describe()
        self.element_of = {node.id: name for node, name in self._names.items() if isinstance(node, Node)}
        self.signal_of: dict[str, SignalName] = {}
        self.crossing_of: dict[str, CrossingName] = {}
        #: Several where a signal has made it necessary to split one.
        self.sections_of: dict[str, list[SectionName]] = {}
        #: The joint at which a train arrives at each signal and end of the line.
        self.joint_of: dict[str, Joint] = {}
        for number, given in self._sections.given.items():
            self.sections_of.setdefault(given.id, []).append(self._section_names[number])
        for given in self._sections.unusable:
            problems.warning(
                given.place,
                "unusable-section",
                f"Section {shown(given.id)} was left out: its limits do not enclose one stretch of track.",
                "List the detectors and buffer stops at all its ends.",
            )
        self._mark_platforms(plan.platforms)
        self.layout = Layout(self._elements(plan.pairs), self._signals(plan), self._level_crossings())

    def station(self, name: str) -> Station:
        """It has no routes yet."""
        self.problems.stop_on_errors()
        return Station(
            name, self.layout, {}, derived=tuple(self._derived()), findings=tuple(self.repeats.findings)
        )

    def name_of(self, node: Node) -> ElementName:
        return self._names[node]

    @cached_property
    def sections_at(self) -> Mapping[str, set[SectionName]]:
        """The section in which each thing with an id lies, or the two that it lies between."""
        found: dict[str, set[SectionName]] = {}
        for member, (element, *_) in self._parts.items():
            if isinstance(member, Node):
                found.setdefault(member.id, set()).add(element.section)
        for seam in self._division.seams:
            beside = {self._section_names[number] for number in self._division.sections_beside(seam)}
            for at_m, mark, _ in seam.chain.marks:
                if at_m == seam.at_m:
                    found.setdefault(mark.id, set()).update(beside)
                elif isinstance(piece := seam.beyond, Piece) and piece.from_m < at_m < piece.to_m:
                    found.setdefault(mark.id, set()).add(self._parts[piece][0].section)
        for key, joint in self.joint_of.items():
            found[key] = {section for side in joint if (section := self.layout.section_of(side))}
        return found

    @cached_property
    def perhaps_given(self) -> Mapping[SectionName, set[str]]:
        """For each section, the ids of the source's unusable ones that have a limit at it, and so may mean it."""
        found: dict[SectionName, set[str]] = {}
        for given in self._sections.unusable:
            for section in (each for limit in given.limits for each in self.sections_at.get(limit, ())):
                found.setdefault(section, set()).add(given.id)
        return found

    @cached_property
    def sections_along(self) -> Mapping[str, list[tuple[float, float, SectionName]]]:
        """For each of the source's tracks, the stretches of it that lie in each section."""
        found: dict[str, list[tuple[float, float, SectionName]]] = {}
        for piece, (element, *_) in self._parts.items():
            if isinstance(piece, Node):
                continue
            for span in piece.chain.spans:
                ends_m = (max(span.from_m, piece.from_m), min(span.to_m, piece.to_m))
                if ends_m[0] < ends_m[1]:
                    low_m, high_m = sorted(span.on_track(at_m) for at_m in ends_m)
                    found.setdefault(span.track.id, []).append((low_m, high_m, element.section))
        return found

    def _name_elements(self) -> dict[Member, ElementName]:
        nodes = [member for member in self._division.section_of if isinstance(member, Node)]
        pieces = [seam.beyond for seam in self._division.seams if isinstance(seam.beyond, Piece)]
        wanted = {node: node.id for node in nodes}
        for kinds in ((Kind.POINT, Kind.SINGLE_SLIP, Kind.DOUBLE_SLIP), (Kind.DERAILER,), (Kind.DIAMOND,)):
            alike = [node for node in nodes if node.kind in kinds]
            wanted.update(zip(alike, _labels(alike), strict=True))
        names = _distinct([*wanted.values(), *(tracks_in(piece)[0].id for piece in pieces)])
        return dict(zip([*nodes, *pieces], map(ElementName, names), strict=True))

    def _name_sections(self) -> list[SectionName]:
        wanted = []
        for number, members in enumerate(self._division.sections):
            node = next((member for member in members if isinstance(member, Node)), None)
            own = f"T{self._names[node]}" if node else self._names[members[0]]
            wanted.append(self._sections.given[number].id if number in self._sections.given else own)
        return [SectionName(name) for name in _distinct(wanted)]

    def _describe(self) -> dict[Member, list[Element]]:
        """The elements, with no links yet. Plain track has one more, `NAME/2`, for each change of speed."""
        leading = {
            pin: (c, at_m) for c in self._chains for pin, at_m in ((c.start, 0), (c.finish, c.length_m))
        }
        taken, parts = set(self._names.values()), dict[Member, list[Element]]()
        for member, name in self._names.items():
            blank = Element(name, Kind.TRACK, self._section_names[self._division.section_of[member]], {})
            first, *others = (
                [junction(blank, member, leading)] if isinstance(member, Node) else plain_track(blank, member)
            )
            free = (new for number in count(2) if (new := ElementName(f"{name}/{number}")) not in taken)
            parts[member] = [first, *(replace(other, name=next(free)) for other in others)]
        return parts

    def _mark_platforms(self, platforms: Mapping[str, Sequence[tuple[float, str]]]) -> None:
        for piece, parts in self._parts.items() if platforms else ():
            if isinstance(piece, Node):
                continue
            for span in piece.chain.spans:
                for on_track_m, name in platforms.get(span.track.id, ()):
                    at_m = span.on_chain(on_track_m)
                    if max(span.from_m, piece.from_m) <= at_m < min(span.to_m, piece.to_m):
                        ends_m = list(accumulate(part.length_m or 0 for part in parts))
                        n = min(bisect(ends_m, at_m - piece.from_m), len(parts) - 1)
                        parts[n] = replace(parts[n], platform=parts[n].platform or name)

    def _port(self, side: Piece | Pin, end_of_piece: str) -> Port | End:
        if isinstance(side, Piece):
            return Port(self._parts[side][0 if end_of_piece == "1" else -1].name, end_of_piece)
        if isinstance(side.part, Node):
            return Port(self._names[side.part], side.name)
        return side.part.end if isinstance(side.part, Terminus) else End.BOUNDARY

    def _elements(self, pairs: Iterable[tuple[Node, Node, bool]]) -> dict[ElementName, Element]:
        elements = {element.name: element for parts in self._parts.values() for element in parts}
        links: dict[ElementName, dict[str, Port | End]] = {name: {} for name in elements}
        for one, other in (pair for parts in self._parts.values() for pair in pairwise(parts)):
            links[one.name]["2"], links[other.name]["1"] = Port(other.name, "1"), Port(one.name, "2")
        for seam in self._division.seams:
            forward = Joint(self._port(seam.behind, "2"), self._port(seam.beyond, "1"))
            for joint, ahead in ((forward, seam.beyond), (forward.reversed, seam.behind)):
                if isinstance(joint.behind, Port):
                    links[joint.behind.element][joint.behind.name] = joint.beyond
                if isinstance(joint.beyond, End) and isinstance(ahead, Pin) and ahead.part.id:
                    self.joint_of[ahead.part.id] = joint
        paired = pairing((self._names[one], self._names[other], opposite) for one, other, opposite in pairs)
        return {
            name: replace(
                element,
                links=links[name],
                paired=tuple(sorted(paired.get(name, ()))),
                opposed=tuple(sorted(end for end, opposite in paired.get(name, {}).items() if opposite)),
            )
            for name, element in elements.items()
        }

    def _signals(self, plan: TrackPlan) -> dict[SignalName, Signal]:
        joints: dict[Mark, Joint] = {}
        for seam in self._division.seams:
            forward = Joint(self._port(seam.behind, "2"), self._port(seam.beyond, "1"))
            sides = self._division.sections_beside(seam)
            for way, joint in ((True, forward), (False, forward.reversed)):
                mark = self._division.cuts[seam.chain].signals.get((seam.at_m, way))
                if mark and (joint.behind is End.BUFFER or len(set(sides)) < len(sides)):
                    subject = f"Signal {shown(mark.id)}, with no room for a train before it,"
                    unsupported(self.problems, mark.place, subject, "it was left out")
                elif mark:
                    joints[mark] = joint
        marks = sorted(joints, key=lambda mark: (mark.place.line or 0, mark.id))
        signals, any_distant = {}, any(chain.placed(Role.DISTANT) for chain in self._chains)
        for mark, name in zip(marks, map(SignalName, _distinct(_labels(marks))), strict=True):
            signals[name] = Signal(
                name,
                joints[mark],
                mark.aspects,
                place=mark.place,
                fixed=mark.fixed,
                distant_m=distant_m(plan, mark) if any_distant and not mark.shunt else None,
                sighting_m=mark.sighting_m,
                shunt=mark.shunt,
            )
            self.signal_of[mark.id], self.joint_of[mark.id] = name, joints[mark]
        for twin, mark in (pair for cuts in self._division.cuts.values() for pair in cuts.twins.items()):
            if mark in joints:
                self.signal_of[twin.id], self.joint_of[twin.id] = self.signal_of[mark.id], joints[mark]
            subject = f"Signal {shown(twin.id)}, at the same spot as {shown(mark.id)},"
            unsupported(self.problems, twin.place, subject, "the two were read as one")
        return signals

    def _level_crossings(self) -> dict[CrossingName, LevelCrossing]:
        """Marks with one id are one road, over several tracks."""
        marks: dict[str, Mark] = {}
        sections: dict[str, dict[SectionName, None]] = {}
        for chain in self._chains:
            for at_m, mark, _ in chain.placed(Role.LEVEL_CROSSING):
                if (number := self._division.section_at(chain, at_m)) is not None:
                    marks.setdefault(mark.id, mark)
                    sections.setdefault(mark.id, {})[self._section_names[number]] = None
        names = map(CrossingName, _distinct(_labels(list(marks.values()))))
        self.crossing_of = dict(zip(marks, names, strict=True))
        crossings = {}
        for key, name in self.crossing_of.items():
            first, *further = sections[key]
            crossings[name] = LevelCrossing(name, first, marks[key].place, tuple(further))
        return crossings

    def _derived(self) -> Iterator[str]:
        if not self._sections.has_detectors:
            yield (
                "The source has no train detection, so the sections were derived: one for each point and "
                "crossing with the track that leads to it, and one for the track behind each signal."
            )
            return
        unnamed = [name for n, name in enumerate(self._section_names) if n not in self._sections.given]
        if unnamed:
            which = f"Sections {some(unnamed)}" if self._sections.given else "The sections"
            yield f"{which} were derived from the positions of the train detectors."
        cuts, name_of = self._division.cuts.values(), self.signal_of
        moved = [
            f"{name_of[m.id]} ({by:g} m)" for c in cuts for m, by in c.moved_m.items() if m.id in name_of
        ]
        if moved:
            yield f"These signals were moved to the nearest train detector: {some(moved)}."
        if added := [name_of[mark.id] for each in cuts for mark in each.added if mark.id in name_of]:
            yield f"A section joint was added at these signals, which have no detector near: {some(added)}."
        if apart := [self._names[node] for node in self._division.apart]:
            yield (
                "Too few detectors separate the two sides of a signal, so each of these was given a section "
                f"of its own: {some(apart)}."
            )


def _labels(parts: Sequence[Part]) -> list[str]:
    """The names that people use if each part has a different one; or else all the ids."""
    for labels in ([part.label or part.code for part in parts], [part.code or part.label for part in parts]):
        if all(labels) and len(set(labels)) == len(labels):
            return labels
    return [part.id for part in parts]


def _distinct(wanted: Sequence[str]) -> list[str]:
    """A name that is wanted twice, or is a reserved word, gets a number."""
    counts: Mapping[str, int] = Counter(wanted)
    numbers, names = Counter[str](), []
    for base in wanted:
        name = base
        while not name or end_named(name) or counts.get(name, 0) > (name == base):
            numbers[base] += 1
            name = f"{base}.{numbers[base]}"
        names.append(name)
    return names
