"""The ways that a train can really take: through one section, and from one signal to the next."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from leverframe.common.findings import InputError
from leverframe.station.design.layout import WAYS, End, Joint, Layout, Lie, Port
from leverframe.station.design.names import ElementName, SectionName, SignalName

MAX_TRANSITS_PER_JOINT = 2_000
MAX_PATHS = 20_000
#: Bounds the search for paths, including its dead ends.
MAX_SEARCH_STEPS = 1_000_000

Lies = Mapping[ElementName, Lie]


class Passage(NamedTuple):
    """A train's way through one element."""

    element: ElementName
    enters: str
    leaves: str
    lie: Lie | None


@dataclass(frozen=True, eq=False)
class Transit:
    """A train's way through one section, from joint to joint."""

    section: SectionName
    entry: Joint
    exit: Joint
    passages: tuple[Passage, ...]
    lies: Lies

    @property
    def crosses_itself(self) -> bool:
        """A long train on it runs into its own side."""
        return len({passage.element for passage in self.passages}) < len(self.passages)


@dataclass(frozen=True)
class Path:
    """Transits in running order, and the signal or end of the line that they lead to."""

    transits: tuple[Transit, ...]
    exit: SignalName | End

    @cached_property
    def sections(self) -> tuple[SectionName, ...]:
        return tuple(transit.section for transit in self.transits)

    @cached_property
    def lies(self) -> Lies:
        return {point: lie for transit in self.transits for point, lie in transit.lies.items()}


class Network:
    """A layout as a directed graph: the joints between sections are its nodes, and transits its edges."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        #: The transits that start at each joint. Every joint into a section is a key.
        self.onward: dict[Joint, tuple[Transit, ...]] = {}
        #: The transits that end at each joint.
        self.arriving: dict[Joint, list[Transit]] = {}
        self.within: dict[SectionName, list[Transit]] = {name: [] for name in layout.sections}
        self._paths: dict[SignalName, tuple[Path, ...]] = {}
        self._paths_found = self._steps = 0
        for element in layout.elements.values():
            for name, link in element.links.items():
                if layout.section_of(link) != element.section:
                    joint = Joint(link, Port(element.name, name))
                    self.onward[joint] = tuple(self._transits(joint, Port(element.name, name)))
        for transits in self.onward.values():
            for transit in transits:
                self.arriving.setdefault(transit.exit, []).append(transit)
                self.within[transit.section].append(transit)

    def passages(self, port: Port) -> Iterator[Passage]:
        """The ways through an element for a train that enters at `port`."""
        for way in WAYS[self.layout.elements[port.element].kind]:
            if port.name in (way.one, way.other):
                yield Passage(
                    port.element, port.name, way.other if port.name == way.one else way.one, way.lie
                )

    def agree(self, one: Lies, other: Lies) -> bool:
        """Whether the points can lie both ways at once, minding paired ends."""
        elements = self.layout.elements
        for point, lie in other.items():
            if one.get(point, lie) is not lie:
                return False
            if elements[point].paired and any(
                one.get(end, its) is not its for end, its in self.layout.ends_lying(point, lie).items()
            ):
                return False
        return True

    def opposite(self, transit: Transit) -> Transit:
        """The same track, passed the other way."""
        return next(
            other
            for other in self.onward[transit.exit.reversed]
            if other.exit == transit.entry.reversed and other.lies == transit.lies
        )

    def stop_at(self, joint: Joint) -> SignalName | End | None:
        """The signal or the end of the line that a train meets at a joint, if any."""
        if signal := self.layout.signal_at.get(joint):
            return signal.name
        return joint.beyond if isinstance(joint.beyond, End) else None

    def foul_of(self, transit: Transit) -> tuple[SectionName, ...]:
        """The other sections where a vehicle may be struck by a train on this transit."""
        return tuple(
            dict.fromkeys(
                foul.section
                for passage in transit.passages
                for foul in self.layout.elements[passage.element].foul
                if foul.lie in (None, passage.lie) and foul.section != transit.section
            )
        )

    @cached_property
    def fouling(self) -> Mapping[SectionName, list[SectionName]]:
        """For each section, those with an element that names it as foul."""
        found: dict[SectionName, list[SectionName]] = {}
        for element in self.layout.elements.values():
            for foul in element.foul:
                found.setdefault(foul.section, []).append(element.section)
        return found

    def length_m(self, transit: Transit) -> float:
        """An element of unknown length counts as none."""
        return sum(self.layout.elements[passage.element].length_m or 0 for passage in transit.passages)

    def reach(self, starts: Iterable[Joint]) -> list[Transit]:
        """Every transit between these joints and the next signals, whichever way the points lie."""
        joints = list(starts)
        seen, found = set(joints), []
        for joint in joints:
            for transit in self.onward.get(joint, ()):
                found.append(transit)
                if transit.exit not in seen and self.stop_at(transit.exit) is None:
                    seen.add(transit.exit)
                    joints.append(transit.exit)
        return found

    @cached_property
    def exits_only(self) -> tuple[Joint, ...]:
        """The ways in at the far ends of one-way lines, which no train takes.

        Signals lead trains out at such a boundary, and a train going the other way would run right through
        to another boundary without meeting one.
        """
        signals = self.layout.signal_at
        ways_out = {transit.exit for transit in self.reach(signals)}
        found = []
        for joint in self.onward:
            if joint.behind is End.BOUNDARY and joint not in signals and joint.reversed in ways_out:
                ends = {transit.exit for transit in self.reach([joint])} - {joint.reversed}
                if ends.isdisjoint(signals) and any(end.beyond is End.BOUNDARY for end in ends):
                    found.append(joint)
        return tuple(found)

    def paths_from(self, signal: SignalName) -> tuple[Path, ...]:
        """Every path from a signal to the next signal or end of the line, normal lies first."""
        if signal not in self._paths:
            self._paths[signal] = tuple(self._search(signal))
        return self._paths[signal]

    def _search(self, name: SignalName) -> Iterator[Path]:
        signal = self.layout.signals[name]
        stack: list[tuple[Joint, tuple[Transit, ...], Lies]] = [(signal.joint, (), {})]
        while stack:
            joint, transits, lies = stack.pop()
            self._steps += 1
            if self._paths_found > MAX_PATHS or self._steps > MAX_SEARCH_STEPS:
                raise InputError.at(
                    signal.place,
                    "too-many-routes",
                    f"The layout has more than {MAX_PATHS:,} paths from one signal to the next, or needs "
                    f"over {MAX_SEARCH_STEPS:,} steps to find them; the limit was passed at signal {name}.",
                    "Add signals between the points beyond it, or split the layout.",
                )
            if transits and (stop := self.stop_at(joint)) is not None:
                self._paths_found += 1
                yield Path(transits, stop)
                continue
            # With the lies fixed a path cannot join itself, so it ends, at its own signal if not before.
            for transit in reversed(self.onward.get(joint, ())):
                if self.agree(lies, transit.lies):
                    stack.append((transit.exit, (*transits, transit), {**lies, **transit.lies}))

    def _transits(self, entry: Joint, first: Port) -> Iterator[Transit]:
        element = self.layout.elements[first.element]
        stack: list[tuple[Joint, tuple[Passage, ...], Lies]] = [(entry, (), {})]
        forks = 0
        while stack:
            joint, passages, lies = stack.pop()
            if isinstance(joint.beyond, End) or self.layout.section_of(joint.beyond) != element.section:
                yield Transit(element.section, entry, joint, passages, lies)
                continue
            choices = list(self.passages(joint.beyond))
            forks += len(choices) - 1
            if forks >= MAX_TRANSITS_PER_JOINT:
                raise InputError.at(
                    element.place,
                    "section-too-complex",
                    f"Section {element.section} has more than {MAX_TRANSITS_PER_JOINT:,} ways through it.",
                    "Split it into smaller sections.",
                )
            for passage in reversed(choices):
                needs = {passage.element: passage.lie} if passage.lie else {}
                if self.agree(lies, needs):
                    onward = self.layout.leaving(Port(passage.element, passage.leaves))
                    stack.append((onward, (*passages, passage), {**lies, **needs}))
