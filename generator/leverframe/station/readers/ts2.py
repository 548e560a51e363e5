"""A simulation of the Train Signalling Simulator, ts2, in JSON."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from operator import itemgetter
from pathlib import Path

from leverframe.common.files.problems import shown
from leverframe.common.files.yaml_values import Value
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import PORTS, End, Kind, Lie, Signal
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import KMH_PER_MS, dangling, some, unsupported
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Outlines
from leverframe.station.readers.track.plan import Mark, Node, Pin, Role, Terminus, Track, TrackPlan
from leverframe.station.readers.track.profile import Point, Profile, Stretch, spread

_PREVIOUS, _NEXT, _REVERSE = "previousTiId", "nextTiId", "reverseTiId"
_LINES = ("LineItem", "InvisibleLinkItem")
_SPOTS = {"SignalItem", "EndItem", "BumperItem"}
_SCENERY = ("Place", "PlatformItem", "TextItem")
#: How far from its platform a line may be drawn.
_BESIDE = 10
_NO_LENGTH_M = 0.001
_LIES = {0: Lie.NORMAL, 1: Lie.REVERSE}
#: In an aspect's actions: at once, and before this signal.
_STOPS_HERE = ("0", "1")
_BRIDGES = (
    "These lines cross on the screen with no `conflictTiId` between them, and each pair was read as a bridge"
)
_CLOSED = (
    "No train of the simulation enters at these ends, and no signal would protect the points from one that did. "
    "Each was closed with a signal at stop, which the file does not have"
)


def read_ts2(top: Value, path: Path, ignore_table: bool) -> Station:
    routes = _by_id(top["routes"], "id", "routeNum")
    items = _Items(top, routes)
    exits = _close_exits(items, top["trains"])
    assembly = Assembly(items.plan, top.place, top.problems)
    station = assembly.station(top["options"]["title"].text(legible(path.stem)))
    closed = (
        f"None of the simulation's trains enters at the ends {some(exits)}, and no signal faces one that did. They "
        "were read as exits only: each got a signal that stays at stop."
    )
    station = replace(station, derived=(*station.derived, closed)) if exits else station
    if ignore_table or not routes:
        return with_derived_table(station)
    outlines = Outlines(assembly)
    for name, route in routes.items():
        draft = outlines.begin(name, route.place, route["beginSignal"].text(), route["endSignal"].text())
        for item, direction in route["directions"].entries().items():
            lie = _LIES.get(direction.integer(-1, at_least=0, at_most=1))
            if assembly.element_of.get(item) not in assembly.layout.points:
                dangling(top.problems, direction.place, f"Route {shown(name)}", item, "that lie was left out")
            elif draft and lie:
                draft.add_lie("points", assembly.element_of[item], lie, direction.place, top.problems)
    return outlines.station(station)


def _close_exits(items: _Items, trains: Value) -> list[str]:
    """ts2 has no neighbours: trains appear only where the file puts them. A file without trains tells nothing."""
    heads = {
        (train["trainHead"]["previousTI"].text(), train["trainHead"]["trackItem"].text())
        for train in trains.items()
    }
    links, exits = items.plan.links, []
    for key, end in items.ends.items() if heads else ():
        pin, passed = links.get(end), [key]
        while (
            pin
            and isinstance(pin.part, Track | Mark)
            and not (isinstance(pin.part, Mark) and pin.name == "1")
        ):
            passed.append(pin.part.id)
            pin = links.get(pin.opposite)
        if pin and isinstance(pin.part, Node) and heads.isdisjoint(pairwise([*passed, pin.part.id])):
            stop = Mark(
                f"no entry {key}", end.part.place, f"no entry {key}", Role.SIGNAL, aspects=2, fixed=True
            )
            items.plan.join(Pin(stop, "2"), links[end])
            items.plan.join(end, Pin(stop, "1"))
            exits.append(key)
            items.plan.repeats.add(
                "signal-added", _CLOSED, key, end.part.place, "If trains do enter, add a signal."
            )
    return exits


def _by_id(group: Value, *keys: str) -> dict[str, Value]:
    """Older versions of the format have lists in place of mappings."""
    if not group.is_list:
        return group.entries()
    return {
        next((item[k].text() for k in keys if item[k].written), str(n)): item
        for n, item in enumerate(group.items())
    }


def _point(item: Value, suffix: str = "") -> Point | None:
    """On the screen, y runs downwards."""
    x, y = item[f"x{suffix}"].number(), item[f"y{suffix}"].number()
    return None if x is None or y is None else (x, -y)


def _line(item: Value) -> list[Point]:
    start, end = _point(item), _point(item, "f")
    return [start, end] if start and end else []


def _straddles(line: list[Point], other: list[Point]) -> bool:
    """Whether the ends of the other lie on different sides of a line."""
    (ax, ay), (bx, by) = line
    one, two = ((bx - ax) * (y - ay) - (by - ay) * (x - ax) for x, y in other)
    return one * two < 0


class _Items:
    def __init__(self, top: Value, routes: dict[str, Value]) -> None:
        self.plan, self._top, self._problems = TrackPlan(), top, top.problems
        self._route_ends = {
            route[key].text() for route in routes.values() for key in ("beginSignal", "endSignal")
        }
        every = _by_id(top["trackItems"], "tiId")
        self._items = {key: item for key, item in every.items() if item["__type__"].text() not in _SCENERY}
        self._platforms(item for item in every.values() if item["__type__"].text() == "PlatformItem")
        crossings = self._crossings()
        pins = {key: self._lay(key, item, crossings.get(key, [])) for key, item in self._items.items()}
        #: The inner pin of each `EndItem`.
        self.ends = {
            key: pins[key][_PREVIOUS if item[_PREVIOUS].written else _NEXT]
            for key, item in self._items.items()
            if item["__type__"].text() == "EndItem"
        }
        for key, item in self._items.items():
            for side in pins[key]:
                self._join(key, side, pins)
            if other := self._reference(key, "pairedTiId", "they were not paired"):
                one, two = (pins[each][_NEXT].part for each in (key, other))
                if isinstance(one, Node) and isinstance(two, Node):
                    self.plan.pairs.append((one, two, False))
                else:
                    dangling(self._problems, item.place, f"Item {shown(key)}", other, "they were not paired")

    def _platforms(self, platforms: Iterable[Value]) -> None:
        """A platform is a rectangle on the screen. It is for the level lines that run close beside it."""
        lines = {
            key: _line(item) for key, item in self._items.items() if item["__type__"].text() == _LINES[0]
        }
        level = {
            key: (sorted((a[0], b[0])), a[1])
            for key, (a, b) in filter(itemgetter(1), lines.items())
            if a[1] == b[1]
        }
        for corners in filter(None, map(_line, platforms)):
            (left, right), (low, high) = (sorted(axis) for axis in zip(*corners, strict=True))
            for key, ((start, end), y) in level.items():
                shared = min(end, right) - max(start, left)
                if low - _BESIDE <= y <= high + _BESIDE and 2 * shared > min(end - start, right - left):
                    item = self._items[key]
                    middle_m = max(item["realLength"].number(0.0, at_least=0), _NO_LENGTH_M) / 2
                    self.plan.platforms[key] = [(middle_m, item["trackCode"].text())]

    def _reference(self, key: str, field: str, outcome: str) -> str:
        value = self._items[key][field]
        if value.text() and value.text() not in self._items:
            dangling(self._problems, value.place, f"Item {shown(key)}", value.text(), outcome)
            return ""
        return value.text()

    def _crossings(self) -> dict[str, list[tuple[Node, str]]]:
        """For each item, a diamond for each other that it crosses, and which path of it is the item's."""
        others = {key: self._reference(key, "conflictTiId", "it crosses nothing") for key in self._items}
        pairs: dict[tuple[str, ...], None] = {}
        for key, other in others.items():
            if other and (key == other or {self._items[k]["__type__"].text() for k in (key, other)} & _SPOTS):
                cause = "A `conflictTiId` leads from or to something that is no track, so nothing crosses at the items"
                place = self._items[key]["conflictTiId"].place
                self.plan.repeats.add(
                    "unread-crossing", cause, key, place, "Clear it, or name the line that is crossed."
                )
            elif other:
                pairs[tuple(sorted((key, other)))] = None
        for one, other in self._crossing_on_screen():
            if (one, other) not in pairs:
                place, fix = self._items[one].place, "If they cross on the level, give each a `conflictTiId`."
                self.plan.repeats.add("unread-crossing", _BRIDGES, f"{one} and {other}", place, fix)
        crossings: dict[str, list[tuple[Node, str]]] = {}
        for pair in pairs:
            lengths_m = [self._items[key]["realLength"].number(0.0, at_least=0) for key in pair]
            ends = [point for key in pair for point in _line(self._items[key])]
            diamond = Node(
                "x".join(pair),
                self._items[pair[0]].place,
                kind=Kind.DIAMOND,
                length_m=min(lengths_m) or None,
                drawn=dict(zip(PORTS[Kind.DIAMOND], ends, strict=True)) if len(ends) == 4 else {},
            )
            for key, way in zip(pair, "ab", strict=True):
                crossings.setdefault(key, []).append((diamond, way))
        return crossings

    def _crossing_on_screen(self) -> Iterator[list[str]]:
        """Pairs of lines. One that is joined to nothing is only scenery."""
        lines = sorted(
            (sorted(line), key)
            for key, item in self._items.items()
            if item["__type__"].text() == _LINES[0] and (line := _line(item)) and not self._is_scenery(item)
        )
        for n, (one, key) in enumerate(lines):
            for other, second in lines[n + 1 : bisect(lines, one[1], key=lambda each: each[0][0])]:
                if _straddles(one, other) and _straddles(other, one):
                    yield sorted((key, second))

    def _is_scenery(self, item: Value) -> bool:
        beside = (self._items.get(item[side].text()) for side in (_PREVIOUS, _NEXT))
        return all(not each or each["__type__"].text() == "EndItem" for each in beside)

    def _lay(self, key: str, item: Value, crossings: list[tuple[Node, str]]) -> dict[str, Pin]:
        """The pin for each of the item's references to a neighbour."""
        kind = item["__type__"].text()
        speed = item["maxSpeed"].number(at_least=0) or self._top["options"]["defaultMaxSpeed"].number(
            at_least=0
        )
        speed_kmh = round(speed * KMH_PER_MS, 1) or None if speed else None
        track = Track(key, item.place)
        if kind == "PointsItem":
            drawn = dict.fromkeys(PORTS[Kind.POINT], centre) if (centre := _point(item)) else {}
            point = Node(key, item.place, speed_kmh=speed_kmh, drawn=drawn)
            pins = {
                _PREVIOUS: Pin(point, "toe"),
                _NEXT: Pin(point, "normal"),
                _REVERSE: Pin(point, "reverse"),
            }
        else:
            part = self._part(kind, item, track, speed_kmh, bool(crossings))
            pins = {_PREVIOUS: Pin(part, "1"), _NEXT: Pin(part, "2")}
        self.plan.parts[pins[_PREVIOUS].part] = None
        ways = [(Pin(diamond, f"{way}1"), Pin(diamond, f"{way}2")) for diamond, way in crossings]
        for (_, behind), (beyond, _) in pairwise([*ways, (pins[_PREVIOUS], pins[_NEXT])]):
            self.plan.join(behind, beyond)
        return {**pins, _PREVIOUS: ways[0][0]} if ways else pins

    def _part(
        self, kind: str, item: Value, track: Track, speed_kmh: float | None, crossed: bool
    ) -> Track | Mark | Terminus:
        """A line that crosses another is all diamond. What has no bearing on trains is track of no length."""
        signal_type = item["signalType"].text()
        if kind in _LINES:
            length_m = item["realLength"].number(0.0, at_least=0)
            line = replace(track, length_m=max(length_m, _NO_LENGTH_M), measured=length_m > 0)
            speeds = [Stretch(0, line.length_m, speed_kmh)] if speed_kmh else []
            return (
                track
                if crossed
                else replace(line, profile=Profile(spread(_line(item), line.length_m), speeds))
            )
        if kind == "BumperItem" or (kind == "SignalItem" and signal_type == "BUFFER"):
            return Terminus(track.id, item.place, end=End.BUFFER)
        if kind == "EndItem":
            return Terminus(track.id if track.id in self._route_ends else "", item.place)
        if kind != "SignalItem":
            unsupported(
                self._problems,
                item.place,
                f"Item {shown(track.id)}, of type {shown(kind)},",
                "trains run through it",
            )
        elif track.id in self._route_ends or self._can_stop(signal_type):
            aspects = re.search(r"([234])_ASPECT", signal_type)
            count = int(aspects[1]) if aspects else Signal.aspects
            return Mark(track.id, item.place, item["name"].text(), Role.SIGNAL, count)
        return track

    def _can_stop(self, signal_type: str) -> bool:
        """True unless the file's library shows that none of the type's aspects stops a train."""
        library = self._top["signalLibrary"]
        states = library["signalTypes"][signal_type]["states"].items()
        aspects = [library["signalAspects"][state["aspectName"].text()] for state in states]
        actions = [action.items() for aspect in aspects for action in aspect["actions"].items()]
        stops = any(len(a) > 1 and a[0].text() in _STOPS_HERE and a[1].number() == 0 for a in actions)
        return stops or not aspects or not all(aspect.given for aspect in aspects)

    def _join(self, key: str, side: str, pins: dict[str, dict[str, Pin]]) -> None:
        pin, other = pins[key][side], self._reference(key, side, "the track was ended there, at a boundary")
        if not other or pin in self.plan.links:
            return
        item = self._items[other]
        back = [p for field, p in pins[other].items() if item[field].text() == key and p != pin]
        free = [each for each in back if each not in self.plan.links]
        if free:
            self.plan.join(pin, free[-1] if side == _PREVIOUS else free[0])
        else:
            self._problems.error(
                self._items[key][side].place,
                "link-not-mutual",
                f"Item {shown(key)} leads to {shown(other)} ({item.place.within_file}), but not back.",
                "Join them again in the ts2 editor.",
            )
