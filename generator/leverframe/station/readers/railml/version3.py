"""The infrastructure of railML 3, with the sections, signals and paired points of its interlocking part."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import WAYS, End, Kind, Lie
from leverframe.station.design.station import Station, Timing
from leverframe.station.readers.foreign import unsupported
from leverframe.station.readers.railml.junctions3 import Junctions, Tip, label
from leverframe.station.readers.railml.places3 import NetElements
from leverframe.station.readers.railml.routes3 import ASSETS, Assets, read_routes
from leverframe.station.readers.railml.tags import Index, subject
from leverframe.station.readers.station_file import MAX_TIME_S
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.plan import (
    GivenSection,
    Mark,
    Node,
    Part,
    Pin,
    Role,
    Spot,
    Terminus,
    Track,
    TrackPlan,
)

#: These detect no train, unless a section names one as its limit.
_NO_DETECTORS = ("clearancePoint", "virtualClearancePoint", "trackCircuit", "axleCountingCircuit")
_NO_STOP = ("distant", "repeater")
_DURATION = re.compile(r"P(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?")


def read_railml3(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    assets = Assets(Index(root.walk(*ASSETS), problems))
    infrastructure = _Infrastructure(root, assets, problems)
    assembly = Assembly(infrastructure.plan, root.place, problems)
    timing = Timing(
        point_throw_s=_longest_s(root, "switchIL", "maxThrowTime", problems) or Timing.point_throw_s,
        overlap_release_s=_longest_s(root, "overlapReleaseTimer", "timerValue", problems)
        or Timing.overlap_release_s,
    )
    station = Station(legible(path.stem), assembly.layout, {}, timing, derived=assembly.derived)
    problems.stop_on_errors()
    if ignore_table or not next(root.walk("route"), None):
        return with_derived_table(station)
    return read_routes(root, station, assembly, assets, infrastructure.junctions.lies)


def _longest_s(root: Tag, name: str, attribute: str, problems: Problems) -> float:
    longest_s = 0.0
    for tag in (tag for tag in root.walk(name) if tag.get(attribute)):
        parts = _DURATION.fullmatch(tag.get(attribute))
        seconds = parts and sum(
            float(n) * s for n, s in zip(parts.groups("0"), (86_400, 3_600, 60, 1), strict=True)
        )
        if seconds is None or seconds > MAX_TIME_S:
            unsupported(problems, tag.place, f"This `{attribute}`", "it was left out")
        else:
            longest_s = max(longest_s, seconds)
    return longest_s


class _Infrastructure:
    def __init__(self, root: Tag, assets: Assets, problems: Problems) -> None:
        self.plan, self._root, self._assets, self._problems = TrackPlan(), root, assets, problems
        self._elements = NetElements(root, problems)
        self.junctions = Junctions(root, self._elements, problems)
        self._spots: dict[str, list[Spot]] = {key: [] for key in self._elements.tracks}
        self.plan.sections = [self._section(tag) for tag in root.walk("tvdSection")]
        self._place_signals()
        self._place_others()
        self._place_crossings()
        pins: dict[Tip, Pin] = {}
        for key, track in self._elements.tracks.items():
            pins[key, 0], pins[key, 1] = self.plan.lay(track, self._spots[key])
        self.junctions.join(self.plan, pins)
        self.plan.pairs = list(self._pairs())

    def _section(self, tag: Tag) -> GivenSection:
        references = [child for child in tag.children if child.name.startswith("hasDemarcating")]
        limits = list(self._assets.index.targets(references, "trainDetectionElement", "bufferStop", "border"))
        usable = frozenset(limit.get("id") for limit in limits if limit.name != "border")
        return GivenSection(tag.get("id"), tag.place, usable)

    def _place(self, tag: Tag, part: Part) -> None:
        if location := self._elements.locate(tag):
            self._spots[location.element].append(Spot(location.at_m, part))

    def _place_signals(self) -> None:
        """Where the file has an interlocking part, that says which signals stop trains."""
        worked = {self._assets.physical(tag): tag.get("function") for tag in self._root.walk("signalIL")}
        ends = (ref for end in self._root.walk("routeEntry", "routeExit") for ref in end.all("refersTo"))
        route_ends = {self._assets.physical_id(reference) for reference in ends}
        for tag in self._root.walk("signalIS"):
            kinds = [child for child in tag.children if re.fullmatch(r"is\w+", child.name)]
            movement = tag.first("isTrainMovementSignal")
            may_stop = movement.get("type") not in _NO_STOP if movement else not kinds
            stops = worked[tag] not in _NO_STOP if tag in worked else may_stop and not worked
            if stops or tag.get("id") in route_ends:
                self._place_signal(tag)
            elif may_stop and tag not in worked:
                message = f"{subject(tag)} has no `signalIL`, so it was read as stopping no train."
                self._problems.note(tag.place, "signal-not-worked", message)

    def _place_signal(self, tag: Tag) -> None:
        location = self._elements.locate(tag)
        if location and location.direction in ("normal", "reverse"):
            mark = Mark(tag.get("id"), tag.place, label(tag), Role.SIGNAL)
            pins = ("1", "2") if location.direction == "normal" else ("2", "1")
            self._spots[location.element].append(Spot(location.at_m, mark, *pins))
        elif location:
            unsupported(self._problems, tag.place, f"{subject(tag)}, facing no one way,", "it was left out")

    def _place_others(self) -> None:
        limits = {limit for section in self.plan.sections for limit in section.limits}
        for tag in self._root.walk(
            "trainDetectionElement", "bufferStop", "derailerIS", "levelCrossingIS", "border"
        ):
            named = (tag.get("id"), tag.place, label(tag))
            if tag.name == "bufferStop":
                self._place(tag, Terminus(*named, End.BUFFER))
            elif tag.name == "derailerIS":
                self._place(tag, Node(*named, Kind.DERAILER))
            elif tag.name == "levelCrossingIS":
                for element, at_m, _ in self._elements.locations(tag)[1:]:
                    self._spots[element].append(Spot(at_m, Mark(*named, Role.LEVEL_CROSSING)))
                self._place(tag, Mark(*named, Role.LEVEL_CROSSING))
            elif tag.name == "border":
                if self._is_at_open_end(tag):
                    self._place(tag, Terminus(*named, End.BOUNDARY))
            elif tag.get("type") not in _NO_DETECTORS or tag.get("id") in limits:
                self._place(tag, Mark(*named, Role.DETECTOR))

    def _is_at_open_end(self, tag: Tag) -> bool:
        return any(
            at_m in (0, self._elements.tracks[element].length_m)
            and not self.junctions.is_joined((element, int(at_m > 0)))
            for element, at_m, _ in self._elements.locations(tag)[:1]
        )

    def _place_crossings(self) -> None:
        """A diamond may also lie within two elements. To leave one out would hide collisions."""
        for tag in self.junctions.unplaced:
            locations = self._elements.locations(tag)
            if tag.name != "crossing":
                unsupported(
                    self._problems, tag.place, f"{subject(tag)}, which joins no tracks,", "it was left out"
                )
            elif len(locations) == 2:
                diamond = Node(tag.get("id"), tag.place, label(tag), Kind.DIAMOND)
                for (element, at_m, _), way in zip(locations, "ab", strict=True):
                    self._spots[element].append(Spot(at_m, diamond, f"{way}1", f"{way}2"))
            else:
                self._problems.error(
                    tag.place,
                    "unsupported",
                    f"{subject(tag)} does not say which two tracks cross.",
                    "Refer to both relations, or give it a `spotLocation` on each track.",
                )

    def _pairs(self) -> Iterator[tuple[str, str]]:
        nodes = {
            p.id: p for p in self.plan.parts if isinstance(p, Node) and p.kind in (Kind.POINT, Kind.DERAILER)
        }
        for tag in self._root.walk("switchIL", "derailerIL"):
            physical = self._assets.physical(tag)
            one = nodes.get(physical.get("id")) if physical else None
            for related in tag.all("relatedMovableElement"):
                other = nodes.get(self._assets.physical_id(related))
                if one and other and one is not other and not self._must_lie_opposite(one, other):
                    yield one.id, other.id
                elif not physical or physical.get("type") != "switchCrossingPart":
                    what = f"The coupling of {shown(tag.get('id'))} to {shown(related.get('ref'))}"
                    unsupported(self._problems, related.place, what, "the two were read as moving separately")

    def _must_lie_opposite(self, one: Node, other: Node) -> bool:
        """Whether a train between the two needs one normal and one reverse, which pairing would forbid."""

        def lies(pin: Pin, kind: Kind) -> set[Lie | None]:
            return {way.lie for way in WAYS[kind] if pin.name in (way.one, way.other)}

        for start in (Pin(one, port) for way in WAYS[one.kind] for port in (way.one, way.other)):
            pin = self.plan.links.get(start)
            while pin and isinstance(pin.part, Track | Mark):
                pin = self.plan.links.get(pin.opposite)
            if pin and pin.part is other and lies(start, one.kind).isdisjoint(lies(pin, other.kind)):
                return True
        return False
