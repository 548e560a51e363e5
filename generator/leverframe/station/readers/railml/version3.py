"""The infrastructure of railML 3, with the sections, signals and paired points of its interlocking part."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import WAYS, End, Kind, Lie
from leverframe.station.design.station import Station, Timing
from leverframe.station.readers.foreign import dangling, unsupported
from leverframe.station.readers.railml.junctions3 import Junctions, Tip, label
from leverframe.station.readers.railml.places3 import NetElements
from leverframe.station.readers.railml.profiles3 import profiles
from leverframe.station.readers.railml.routes3 import ASSETS, Assets, read_routes
from leverframe.station.readers.railml.tags import (
    IN_SERVICE,
    OUT_OF_SERVICE,
    Index,
    report_board,
    report_out_of_service,
    seconds,
    subject,
)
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
#: What drafts of the format, and some exporters, call these.
_OLD_NAMES = {
    "signal": "signalIS",
    "switch": "switchIS",
    "derailer": "derailerIS",
    "levelCrossing": "levelCrossingIS",
}


def read_railml3(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    for tag in root.walk(*_OLD_NAMES):
        if any(tag.walk("spotLocation")):
            tag.name = _OLD_NAMES[tag.name]
    assets = Assets(Index(root.walk(*ASSETS), problems))
    infrastructure = _Infrastructure(root, assets, problems)
    assembly = Assembly(infrastructure.plan, root.place, problems)
    timing = Timing(
        point_throw_s=_longest_s(root.walk("switchIL", "derailerIL"), "maxThrowTime") or Timing.point_throw_s,
        overlap_release_s=_longest_s(root.walk("overlapReleaseTimer"), "timerValue")
        or Timing.overlap_release_s,
    )
    station = replace(assembly.station(legible(path.stem)), timing=timing)
    if ignore_table or not next(root.walk("route"), None):
        return with_derived_table(station)
    return read_routes(root, station, assembly, assets, infrastructure.junctions)


def _longest_s(tags: Iterable[Tag], attribute: str) -> float:
    return max((seconds(tag, attribute) or 0 for tag in tags), default=0)


class _Infrastructure:
    def __init__(self, root: Tag, assets: Assets, problems: Problems) -> None:
        self.plan, self._root, self._assets, self._problems = TrackPlan(), root, assets, problems
        self._elements = NetElements(root, problems)
        self.junctions = Junctions(root, self._elements, self._preferred(), problems)
        self._unused = self._out_of_service()
        self._spots: dict[str, list[Spot]] = {key: [] for key in self._elements.tracks}
        self.plan.sections = [self._section(tag) for tag in root.walk("tvdSection")]
        self._place_signals()
        self._place_others()
        self._place_crossings()
        for tag in root.walk("platform", "platformEdge"):
            for key, one_m, other_m in self._elements.stretches(tag):
                self.plan.platforms.setdefault(key, []).append(((one_m + other_m) / 2, label(tag)))
            tag.dismiss()
        pins: dict[Tip, Pin] = {}
        for key, profile in profiles(root, self._elements, problems).items():
            track = replace(self._elements.tracks[key], profile=profile)
            pins[key, 0], pins[key, 1] = self.plan.lay(track, self._spots[key])
        self.junctions.join(self.plan, pins)
        self.plan.pairs = list(self._pairs())

    def _preferred(self) -> dict[str, str]:
        """The side to which each switch lies when nothing calls it."""
        return {
            physical.get("id"): tag.word("preferredPosition", "left", "right")
            for tag in self._root.walk("switchIL")
            if (physical := self._assets.physical(tag))
        }

    def _out_of_service(self) -> set[Tag]:
        """The things that are left out for it. Being out at any time is enough: the proof must hold then too."""
        for whole in self._root.walk("infrastructureState"):
            whole.word("value", *IN_SERVICE)
        keys: dict[str, Tag] = {}
        for owner, state in (
            (t, c) for t in self._root.walk() for c in t.children if c.name == "elementState"
        ):
            if (value := state.word("value", *IN_SERVICE, *OUT_OF_SERVICE)) in OUT_OF_SERVICE:
                keys[state.get("refersToElement") or owner.get("id")] = state
            if value:
                state.dismiss()
        tags = [tag for tag in self._root.walk() if tag.attributes.get("id") in keys] if keys else []
        for key in sorted(keys.keys() - {tag.get("id") for tag in tags}):
            dangling(
                self._problems, keys[key].place, subject(keys[key]), key, "nothing was taken out of service"
            )
        unused = set()
        for tag in ((self._assets.physical(tag) if tag.name.endswith("IL") else None) or tag for tag in tags):
            left_out = tag.name in ("signalIS", "derailerIS", "trainDetectionElement")
            report_out_of_service(tag, self.plan, left_out=left_out)
            unused |= {tag} if left_out else set()
        return unused

    def _section(self, tag: Tag) -> GivenSection:
        references = [child for child in tag.children if child.name.startswith("hasDemarcating")]
        limits = list(self._assets.index.targets(references, "trainDetectionElement", "bufferStop", "border"))
        usable = frozenset(limit.get("id") for limit in limits if limit.name != "border")
        return GivenSection(tag.get("id"), tag.place, usable)

    def _place(self, tag: Tag, part: Part) -> None:
        if tag not in self._unused and (location := self._elements.locate(tag)):
            self._spots[location.element].append(Spot(location.at_m, part))

    def _place_signals(self) -> None:
        """Where the file has an interlocking part, that says which signals stop trains."""
        worked = {self._assets.physical(tag): tag.get("function") for tag in self._root.walk("signalIL")}
        virtual = {self._assets.physical(tag) for tag in self._root.walk("signalIL") if tag.flag("isVirtual")}
        entries, exits = (
            {self._assets.physical_id(ref) for end in self._root.walk(name) for ref in end.all("refersTo")}
            for name in ("routeEntry", "routeExit")
        )
        # A main signal gives no warning of the next, if the file says which signals do.
        tells_warnings = any(
            t.attributes.get("type") in ("distant", "combined")
            for t in self._root.walk("isTrainMovementSignal")
        )
        for tag in (tag for tag in self._root.walk("signalIS") if tag not in self._unused):
            kinds = [child for child in tag.children if re.fullmatch(r"is\w+", child.name)]
            movement = tag.first("isTrainMovementSignal")
            kind = movement.get("type") if movement else ""
            may_stop = kind not in _NO_STOP if movement else not kinds
            is_entry, is_exit = tag.get("id") in entries, tag.get("id") in exits
            is_in_the_cab = tag.first("isEtcsSignal") or tag in virtual
            stops = worked[tag] not in _NO_STOP if tag in worked else may_stop and not worked
            # That a route starts at it does not make a board or a distant signal a stop signal.
            stops |= (
                (is_entry or is_exit) and bool(may_stop or is_in_the_cab) and worked.get(tag) not in _NO_STOP
            )
            cannot_change = tag.flag("isSwitchable") is False and not is_in_the_cab
            is_stop_board = cannot_change and may_stop and is_exit and not is_entry
            if cannot_change and stops and not is_stop_board:
                report_board(tag, self.plan)
            elif stops:
                self._place_signal(
                    tag,
                    Role.SIGNAL,
                    aspects=2 if kind == "main" and tells_warnings else Mark.aspects,
                    shunt="shunting" in (kind, worked.get(tag)),
                    fixed=is_stop_board,
                )
            elif "distant" in (kind, worked.get(tag)):
                self._place_signal(tag, Role.DISTANT)
            else:
                tag.dismiss()
                if may_stop and tag not in worked:
                    message = f"{subject(tag)} has no `signalIL`, so it was read as stopping no train."
                    self._problems.note(tag.place, "signal-not-worked", message)

    def _place_signal(
        self, tag: Tag, role: Role, *, aspects: int = Mark.aspects, shunt: bool = False, fixed: bool = False
    ) -> None:
        location = self._elements.locate(tag)
        if location and location.direction in ("normal", "reverse"):
            mark = Mark(tag.get("id"), tag.place, label(tag), role, aspects, fixed, shunt)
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
                tag.dismiss()
            elif tag.get("type") not in _NO_DETECTORS or tag.get("id") in limits:
                self._place(tag, Mark(*named, Role.DETECTOR))
            else:
                tag.dismiss()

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

    def _pairs(self) -> Iterator[tuple[Node, Node, bool]]:
        nodes = {
            p.id: p for p in self.plan.parts if isinstance(p, Node) and p.kind in (Kind.POINT, Kind.DERAILER)
        }
        for tag in self._root.walk("switchIL", "derailerIL"):
            physical = self._assets.physical(tag)
            tag.word("isKeyLocked", "false", "0")
            one = nodes.get(physical.get("id")) if physical else None
            for related in tag.all("relatedMovableElement"):
                other = nodes.get(self._assets.physical_id(related))
                if one and other and one is not other:
                    yield one, other, self._must_lie_opposite(one, other)
                elif not physical or physical.get("type") != "switchCrossingPart":
                    what = f"The coupling of {shown(tag.get('id'))} to {shown(related.get('ref'))}"
                    unsupported(self._problems, related.place, what, "the two were read as moving separately")

    def _must_lie_opposite(self, one: Node, other: Node) -> bool:
        """Whether a train between the two needs one normal and one reverse."""

        def lies(pin: Pin, kind: Kind) -> set[Lie | None]:
            return {way.lie for way in WAYS[kind] if pin.name in (way.one, way.other)}

        for start in (Pin(one, port) for way in WAYS[one.kind] for port in (way.one, way.other)):
            pin = self.plan.links.get(start)
            while pin and isinstance(pin.part, Track | Mark):
                pin = self.plan.links.get(pin.opposite)
            if pin and pin.part is other and lies(start, one.kind).isdisjoint(lies(pin, other.kind)):
                return True
        return False
