"""Makes a layout from elements that name their neighbours, and reports where they disagree."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.findings import Place
from leverframe.station.design.layout import PORTS, WAYS, Element, End, Joint, Kind, Layout, Port, Signal
from leverframe.station.design.names import ElementName, SignalName

ENDS = {end.value: end for end in End}
#: Stands for a signal's joint until that is found.
UNPLACED = Joint(End.BOUNDARY, End.BOUNDARY)


def end_named(word: str) -> End | None:
    return ENDS.get(word.strip().casefold())


@dataclass(frozen=True)
class Neighbour:
    """An element as a file names it. The port is needed only where two elements are joined twice."""

    element: ElementName
    place: Place
    port: str | None = None

    def admits(self, side: Port | End) -> bool:
        return isinstance(side, Port) and side.element == self.element and self.port in (None, side.name)


#: None where the file's entry was unusable, which has been reported.
Side = Neighbour | End | None


@dataclass
class LayoutDraft:
    problems: Problems
    elements: dict[ElementName, Element] = field(default_factory=dict)
    _sides: dict[ElementName, Mapping[str, Side]] = field(default_factory=dict)
    _signals: dict[SignalName, tuple[Signal, Side, Side]] = field(default_factory=dict)
    _links: dict[Port, Port | End] = field(default_factory=dict)
    #: Elements with an error at some port. More errors about their links would only repeat it.
    _flawed: set[ElementName] = field(default_factory=set)

    def add_element(self, element: Element, sides: Mapping[str, Side]) -> None:
        """The element's own `links` are ignored."""
        if self._is_new(element.name, "element", element.place, self.elements.get(element.name)):
            self.elements[element.name] = element
            self._sides[element.name] = {port: sides.get(port) for port in PORTS[element.kind]}

    def add_signal(self, signal: Signal, behind: Side, beyond: Side) -> None:
        """The signal's own `joint` is ignored."""
        earlier = self._signals.get(signal.name)
        if self._is_new(signal.name, "signal", signal.place, earlier and earlier[0]):
            self._signals[signal.name] = (signal, behind, beyond)

    def layout(self) -> Layout:
        """Sound only if no error has been reported. It always has every name, for checking a table's."""
        self._join()
        elements = {
            name: replace(
                element,
                links={port: self._links.get(Port(name, port), End.BUFFER) for port in PORTS[element.kind]},
            )
            for name, element in self.elements.items()
        }
        return Layout(elements, self._place_signals())

    def _is_new(self, name: str, noun: str, place: Place, earlier: Element | Signal | None) -> bool:
        if earlier:
            message = f"The {noun} {shown(name)} is defined twice, here and on {earlier.place.within_file}."
            self.problems.error(place, "duplicate-name", message, "Rename one of them.")
        elif not name:
            self.problems.error(place, "bad-name", f"This {noun} has no name.", "Give it one.")
        elif end_named(name):
            message = f"{shown(name)} is a reserved word, so no {noun} can have it as its name."
            self.problems.error(place, "bad-name", message, "Rename it.")
        return not earlier

    def _exists(self, side: Side) -> bool:
        if not isinstance(side, Neighbour):
            return side is not None
        if side.element not in self.elements:
            inside = [
                shown(name) for name, each in self.elements.items() if each.section == str(side.element)
            ]
            fix = (
                f"That is a section: name the element in it, {listed(inside, 'or')}."
                if inside
                else did_you_mean(side.element, [*self.elements, *ENDS]) or "Define it, or correct the name."
            )
            self.problems.error(
                side.place, "unknown-name", f"There is no element {shown(side.element)}.", fix
            )
            return False
        ports = PORTS[self.elements[side.element].kind]
        if side.port is not None and side.port not in ports:
            message = f"{shown(side.element)} has no port {shown(side.port)}."
            self.problems.error(side.place, "unknown-name", message, f"Its ports are {listed(ports)}.")
            return False
        return True

    def _join(self) -> None:
        toward: dict[tuple[ElementName, ElementName], dict[Port, Neighbour]] = {}
        for name, sides in self._sides.items():
            for port, side in sides.items():
                if not self._exists(side):
                    self._flawed.add(name)
                elif isinstance(side, Neighbour):
                    toward.setdefault((name, side.element), {})[Port(name, port)] = side
                elif side is not None:
                    self._links[Port(name, port)] = side
        pinned = {
            side.element
            for _, *sides in self._signals.values()
            for side in sides
            if isinstance(side, Neighbour) and side.port
        }
        done: set[tuple[ElementName, ElementName]] = set()
        for (one, other), here in toward.items():
            if (other, one) not in done:
                done.add((one, other))
                if not self._join_pair(here, toward.get((other, one), {}), pinned):
                    self._flawed |= {one, other}

    def _join_pair(
        self, here: Mapping[Port, Neighbour], there: Mapping[Port, Neighbour], pinned: set[ElementName]
    ) -> bool:
        """Joins the ports of one element that name another to those that name it back."""
        both = {**here, **there}
        for port, side in both.items():
            if side.port is not None:
                target = Port(side.element, side.port)
                fits = target != port and target in both and both[target].admits(port)
                if (
                    not fits
                    or self._links.get(target, port) != port
                    or self._links.get(port, target) != target
                ):
                    return self._not_mutual(port, side)
                self._links |= {port: target, target: port}
        mine, theirs = ([port for port in ports if port not in self._links] for ports in (here, there))
        if here is there:
            mine, theirs = mine[0::2], mine[1::2]
        if len(mine) != len(theirs):
            port = max(mine, theirs, key=len)[-1]
            return self._not_mutual(port, both[port])
        if len(mine) > 1 and (here is there or not any(self._symmetric(p, pinned) for p in (mine, theirs))):
            self.problems.error(
                here[mine[0]].place,
                "ambiguous-link",
                f"{shown(mine[0].element)} and {shown(theirs[0].element)} are joined more than once, and it "
                "matters which port meets which.",
                f"Write {_spelled(theirs)} in place of the bare name.",
            )
            return False
        for port, target in zip(mine, theirs, strict=True):
            self._links |= {port: target, target: port}
        return True

    def _symmetric(self, ports: Sequence[Port], pinned: set[ElementName]) -> bool:
        """Whether swapping these ports of an element changes nothing."""
        element = self.elements[ports[0].element]
        return (
            element.kind in (Kind.TRACK, Kind.DIAMOND, Kind.DERAILER)
            and any({way.one, way.other} == {port.name for port in ports} for way in WAYS[element.kind])
            and not element.gradient_permille
            and element.name not in pinned
        )

    def _not_mutual(self, port: Port, side: Neighbour) -> bool:
        if side.element not in self._flawed:
            other = self.elements[side.element]
            names = [
                shown(each.element if isinstance(each, Neighbour) else str(each))
                for each in self._sides[other.name].values()
            ]
            self.problems.error(
                side.place,
                "link-not-mutual",
                f"{shown(port.element)} names {shown(other.name)} at its port {port.name}, but "
                f"{shown(other.name)} ({other.place.within_file}) has no port to match: "
                f"it names {listed(names)}.",
                "Make the two name each other, once for each joint between them.",
            )
        return False

    def _place_signals(self) -> dict[SignalName, Signal]:
        signals: dict[SignalName, Signal] = {}
        taken: dict[Joint, Signal] = {}
        for name, (signal, behind, beyond) in self._signals.items():
            usable = [self._exists(behind), self._exists(beyond)]
            flawed = any(isinstance(s, Neighbour) and s.element in self._flawed for s in (behind, beyond))
            joint = self._joint(signal, behind, beyond) if all(usable) and not flawed else None
            signals[name] = replace(signal, joint=joint or UNPLACED)
            if joint and (other := taken.setdefault(joint, signal)) is not signal:
                self.problems.error(
                    signal.place,
                    "signal-misplaced",
                    f"Signals {shown(name)} and {shown(other.name)} ({other.place.within_file}) stand at the "
                    "same joint, facing the same way.",
                    "Keep one: a signal may have routes of several classes.",
                )
        return signals

    def _joint(self, signal: Signal, behind: Side, beyond: Side) -> Joint | None:
        joints = self._joints(behind, beyond) or [joint.reversed for joint in self._joints(beyond, behind)]
        sides = [side for side in (behind, beyond) if isinstance(side, Neighbour)]
        names = [shown(s.element if isinstance(s, Neighbour) else str(s)) for s in (behind, beyond)]
        sections = [self.elements[side.element].section for side in sides]
        if behind is End.BUFFER:
            cause, fix = "faces trains that come from a buffer", "Swap `from` and `to`, or move it."
        elif not joints:
            cause = f"stands between {names[0]} and {names[1]}, which are not joined there"
            fix = "Name the two elements that meet at the signal."
        elif len(sections) == 2 and sections[0] == sections[1]:
            cause = f"stands inside section {shown(sections[0])}, where no train is seen to pass it"
            fix = "Move it to a joint between sections, or split the section there."
        elif len(joints) > 1 and not self._alone_on_a_ring(sides):
            side = max(sides, key=lambda each: len(PORTS[self.elements[each.element].kind]))
            ports = [p for joint in joints for p in joint if isinstance(p, Port) and side.admits(p)]
            cause = f"stands between {names[0]} and {names[1]}, which meet more than once"
            fix = f"Write {_spelled(ports)} in place of the bare name."
        else:
            return joints[0]
        self.problems.error(signal.place, "signal-misplaced", f"Signal {shown(signal.name)} {cause}.", fix)
        return None

    def _joints(self, behind: Side, beyond: Side) -> list[Joint]:
        if not isinstance(behind, Neighbour):
            return []
        ports = [Port(behind.element, name) for name in self._sides[behind.element]]
        links = [Joint(port, self._links[port]) for port in ports if behind.admits(port)]
        return [
            j
            for j in links
            if (beyond.admits(j.beyond) if isinstance(beyond, Neighbour) else j.beyond is beyond)
        ]

    def _alone_on_a_ring(self, sides: list[Neighbour]) -> bool:
        """Whether these are a ring of two tracks with just one signal, so that either joint will do."""
        names = {side.element for side in sides}
        sharing = sum(
            any(isinstance(side, Neighbour) and side.element in names for side in both)
            for _, *both in self._signals.values()
        )
        ends = [[Port(name, port) for port in self._sides[name]] for name in names]
        return len(names) == 2 and sharing == 1 and all(self._symmetric(ports, set()) for ports in ends)


def _spelled(ports: Iterable[Port]) -> str:
    return listed((shown(f"{{element: {port.element}, port: {port.name}}}") for port in ports), "or")
