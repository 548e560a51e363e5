"""Makes a layout from a BahnDSL module: a section for each segment."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.findings import Place
from leverframe.station.design.layout import PORTS, Element, End, Kind, Layout, Port, Signal
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.readers.layout_draft import UNPLACED, LayoutDraft, Neighbour, Side
from leverframe.station.readers.swtbahn.config import Config, Word

_POINT = {"stem": "toe", "straight": "normal", "side": "reverse"}
_CROSSING = {"down1": "a1", "up2": "a2", "down2": "b1", "up1": "b2"}
_BLOCK = {"down": "1", "up": "2"}

_End = tuple[str, str]


class BahnLayout:
    def __init__(self, config: Config, paths: Iterable[Sequence[str]], problems: Problems) -> None:
        """`paths` are the table's, each ending with its exit signal. They show which way each block runs."""
        self._config, self._problems = config, problems
        self._parts = {**config.points, **config.crossings, **config.blocks}
        self._joined: dict[_End, tuple[_End, Place]] = {}
        self._signals: list[tuple[Word, _End]] = []
        self._elements: dict[ElementName, Element] = {}
        self._sides: dict[Port, Side] = {}
        self._ports: dict[_End, Port] = {}
        #: The blocks whose segments are listed from up to down.
        self.turned: list[str] = []
        for one, other in config.connections:
            self._connect(one, other)
        for word in (word for _, segments in self._parts.values() for word in segments):
            self._known(word, "segment", config.segments)
        problems.stop_on_errors()
        steps = Counter(step for path in paths for step in pairwise(path))
        for name in config.blocks:
            self._add_block(name, steps)
        for name in (*config.points, *config.crossings):
            self._add_node(name)
        self._add_unused_segments()

    def layout(self) -> Layout:
        sides = dict(self._sides)
        for end, (other, place) in self._joined.items():
            sides[self._ports[end]] = _neighbour(self._ports[other], place)
        draft = LayoutDraft(self._problems)
        for name, element in self._elements.items():
            draft.add_element(element, {p: sides.get(Port(name, p), End.BUFFER) for p in PORTS[element.kind]})
        for word, end in self._signals:
            if self._config.stops(word.text):
                signal, port = Signal(SignalName(word.text), UNPLACED, 2, place=word.place), self._ports[end]
                draft.add_signal(signal, _neighbour(port, word.place), sides.get(port, End.BUFFER))
        return draft.layout()

    def _known(self, word: Word, noun: str, names: Collection[str]) -> bool:
        return self._problems.is_known(word.text, noun, names, word.place)

    def _end(self, word: Word) -> _End | None:
        name, _, port = word.text.partition(".")
        if not self._known(Word(name, word.place), "block, point or crossing", self._parts):
            return None
        ports = _BLOCK if name in self._config.blocks else _CROSSING
        if name in self._config.points:
            used = {end[1] for end in self._joined if end[0] == name}
            ports = _CROSSING if (used or {port}) <= _CROSSING.keys() else _POINT
        if port not in ports:
            message = f"{shown(name)} has no port {shown(port)}."
            self._problems.error(word.place, "unknown-name", message, f"Its ports are {listed(ports)}.")
        return (name, port) if port in ports else None

    def _connect(self, one: Word, other: Word) -> None:
        if "." not in other.text:
            one, other = other, one
        if "." not in one.text:
            if self._known(one, "signal", self._config.signals) and (end := self._end(other)):
                self._signals.append((one, end))
        elif (here := self._end(one)) and (there := self._end(other)):
            for end, target in ((here, there), (there, here)):
                first, place = self._joined.setdefault(end, (target, one.place))
                if first != target:
                    message = f"{shown('.'.join(end))} is connected twice, here and on {place.within_file}."
                    self._problems.error(one.place, "link-not-mutual", message, "Remove one of them.")

    def _beyond(self, end: _End) -> list[str]:
        """The segments that may lie just past one end of a block, and the signals that stand there."""
        segments = self._parts[self._joined[end][0][0]][1] if end in self._joined else []
        return [word.text for word in (*segments, *(word for word, at in self._signals if at == end))]

    def _add_block(self, name: str, steps: Counter[tuple[str, str]]) -> None:
        def support(down: str, up: str) -> int:
            ends = ((down, self._beyond((name, "down"))), (up, self._beyond((name, "up"))))
            return sum(steps[segment, other] for segment, others in ends for other in others)

        segments = self._config.blocks[name][1]
        if support(segments[-1].text, segments[0].text) > support(segments[0].text, segments[-1].text):
            segments = segments[::-1]
            self.turned.append(name)
        names = []
        for word in segments:
            names.append(ElementName(f"{name}.{word.text}" if word.text in self._elements else word.text))
            self._add(names[-1], Kind.TRACK, word.text, word.place)
        for behind, beyond in pairwise(names):
            place = self._elements[behind].place
            self._sides[Port(behind, "2")] = _neighbour(Port(beyond, "1"), place)
            self._sides[Port(beyond, "1")] = _neighbour(Port(behind, "2"), place)
        self._ports |= {(name, "down"): Port(names[0], "1"), (name, "up"): Port(names[-1], "2")}

    def _add_node(self, name: str) -> None:
        place, (segment,) = self._parts[name]
        is_slip = any((name, port) in self._joined for port in _CROSSING)
        kind = Kind.DIAMOND if name in self._config.crossings else Kind.DOUBLE_SLIP if is_slip else Kind.POINT
        self._add(ElementName(name), kind, segment.text, place)
        for theirs, ours in (_POINT | _CROSSING).items():
            self._ports[name, theirs] = Port(ElementName(name), ours)

    def _add_unused_segments(self) -> None:
        used = {element.section for element in self._elements.values()}
        for name, (place, _) in self._config.segments.items():
            if name not in used:
                self._add(ElementName(name), Kind.TRACK, name, place)
                message = (
                    f"Segment {shown(name)} is in no block, point or crossing, so it is joined to nothing."
                )
                self._problems.note(place, "segment-unplaced", message)

    def _add(self, name: ElementName, kind: Kind, segment: str, place: Place) -> None:
        length_m = self._config.segments[segment][1]
        self._elements[name] = Element(name, kind, SectionName(segment), {}, length_m, place=place)


def _neighbour(port: Port, place: Place) -> Neighbour:
    return Neighbour(port.element, place, port.name)
