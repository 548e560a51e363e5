"""The infrastructure of railML 2: tracks, with switches, signals and detectors at positions along them."""

from __future__ import annotations

from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import End, Kind
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import dangling, measure, unsupported
from leverframe.station.readers.railml.tags import Index, position_on, subject
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.plan import (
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

_STOP_SIGNALS = ("main", "combined", "shunting")
_OTHER_SIGNALS = ("distant", "repeater")
#: A signal with no type but one of these is a board, not a stop signal.
_BOARDS = ("speed", "levelCrossing", "trainRadio", "catenary", "line", "milepost", "braking")
_ALONG = ("switch", "crossing", "signal", "trainDetector", "trackCircuitBorder", "derailer", "levelCrossing")


def read_railml2(root: Tag, path: Path, problems: Problems) -> Station:
    assembly = Assembly(_Tracks(root, problems).plan, root.place, problems)
    if route := next((t for each in root.walk("infrastructure") for t in each.walk("route")), None):
        unsupported(problems, route.place, "A list of routes in railML 2", "the routes were derived instead")
    problems.stop_on_errors()
    return with_derived_table(Station(legible(path.stem), assembly.layout, {}, derived=assembly.derived))


class _Tracks:
    def __init__(self, root: Tag, problems: Problems) -> None:
        self.plan, self._problems = TrackPlan(), problems
        tracks = [track for track in root.walk("track") if track.first("trackTopology")]
        self._index = Index((t for each in tracks for t in each.walk("connection", *_ALONG)), problems)
        self._owner = {c: tag for each in tracks for tag in each.walk() for c in tag.all("connection")}
        self._pins: dict[Tag, Pin] = {}
        self._crossings: dict[Tag, Node] = {}
        for track in tracks:
            self._lay(track)
        for connection in self._pins:
            self._connect(connection)

    def _lay(self, tag: Tag) -> None:
        ends = [tag.first("trackTopology", name) for name in ("trackBegin", "trackEnd")]
        from_m, to_m = (
            measure(end.get("pos"), end.place, self._problems, signed=True) if end else None for end in ends
        )
        if from_m is None or to_m is None or to_m < from_m:
            message = f"{subject(tag)} has no `trackBegin` and `trackEnd` with rising `pos`."
            self._problems.error(tag.place, "bad-value", message, "Give it both.")
            return
        track, spots = Track(tag.get("id"), tag.place, length_m=to_m - from_m), []
        for thing in tag.walk(*_ALONG):
            is_real = thing.get("id") or thing.get("pos")  # a signal may hold a `levelCrossing` board
            at_m = measure(thing.get("pos"), thing.place, self._problems, signed=True)
            if at_m is not None:
                spots += self._spots(thing, position_on(track, at_m - from_m, thing, self._problems))
            elif is_real:
                self._problems.error(thing.place, "missing-key", f"{subject(thing)} has no `pos`.", "Add it.")
        for end, pin in zip(ends, self.plan.lay(track, spots), strict=True):
            if end and (connection := end.first("connection")):
                self._pins[connection] = pin
            elif end and (buffer := end.first("bufferStop")):
                self.plan.join(pin, Pin(Terminus("", buffer.place, end=End.BUFFER), "1"))
            elif end and not end.first("openEnd") and not end.first("macroscopicNode"):
                message = (
                    f"{subject(end)} has no connection, buffer stop or open end, so trains may enter there."
                )
                self._problems.warning(
                    end.place, "end-unstated", message, "Add a `bufferStop` if the track ends."
                )

    def _spots(self, tag: Tag, at_m: float) -> list[Spot]:
        named = (tag.get("id"), tag.place, tag.get("code") or tag.get("name"))
        if tag.name == "switch":
            return self._switch(tag, at_m, Part(*named))
        if tag.name == "crossing":
            return self._crossing(tag, at_m, Part(*named))
        if tag.name == "derailer":
            return [Spot(at_m, Node(*named, Kind.DERAILER))]
        if tag.name != "signal":
            return [
                Spot(
                    at_m, Mark(*named, Role.LEVEL_CROSSING if tag.name == "levelCrossing" else Role.DETECTOR)
                )
            ]
        kind, direction = tag.get("type"), tag.get("dir")
        if kind in _OTHER_SIGNALS or (not kind and not tag.get("function") and any(map(tag.first, _BOARDS))):
            return []
        if (kind and kind not in _STOP_SIGNALS) or direction not in ("up", "down"):
            what = f"{subject(tag)}, with type {shown(kind or 'none')} and dir {shown(direction or 'none')},"
            unsupported(self._problems, tag.place, what, "it was left out")
            return []
        return [Spot(at_m, Mark(*named, Role.SIGNAL), *(("1", "2") if direction == "up" else ("2", "1")))]

    def _partner(self, connection: Tag) -> Tag | None:
        return self._index.get(connection.get("ref"), "connection")

    def _is_outgoing(self, connection: Tag) -> bool:
        """Whether the branch leaves towards rising positions."""
        orientation = connection.get("orientation")
        if orientation not in ("incoming", "outgoing"):
            message = f"{subject(connection)} has the orientation {shown(orientation or 'none')}."
            self._problems.error(connection.place, "bad-value", message, "Write `incoming` or `outgoing`.")
        return orientation == "outgoing"

    def _switch(self, tag: Tag, at_m: float, named: Part) -> list[Spot]:
        """The track that it lies in is its normal leg. A three-way switch is two points."""
        if not tag.all("connection"):
            unsupported(self._problems, tag.place, f"{subject(tag)}, with no connection,", "it was left out")
        spots = []
        for connection in tag.all("connection"):
            point = Node(named.id, named.place, named.label)
            self._pins[connection] = Pin(point, "reverse")
            legs = ("toe", "normal") if self._is_outgoing(connection) else ("normal", "toe")
            spots.append(Spot(at_m, point, *legs))
        return spots

    def _crossing(self, tag: Tag, at_m: float, named: Part) -> list[Spot]:
        connections = tag.all("connection")
        kind = Kind.DOUBLE_SLIP if tag.get("type").endswith("SwitchCrossing") else Kind.DIAMOND
        owners = [partner and self._owner.get(partner) for partner in map(self._partner, connections)]
        twin = owners[0] if len(set(owners)) == 1 and owners[0] and owners[0].name == "crossing" else None
        node = self._crossings[tag] = Node(named.id, named.place, named.label, kind)
        if twin and kind is Kind.DIAMOND:  # each of the two tracks runs through, and holds the crossing
            return [
                Spot(at_m, self._crossings[twin], "b1", "b2")
                if twin in self._crossings
                else Spot(at_m, node, "a1", "a2")
            ]
        if kind is Kind.DOUBLE_SLIP or all(
            c.get("orientation") in ("incoming", "outgoing") for c in connections
        ):
            connections = sorted(connections, key=self._is_outgoing)
        if len(connections) != 2 or twin:
            message = f"{subject(tag)} does not connect to one other track on each side."
            self._problems.error(
                tag.place, "unsupported", message, "Give it an incoming and an outgoing connection."
            )
            return []
        if tag.get("type") == "simpleSwitchCrossing":
            outcome = "the format does not say which way it turns, so it was read as a double slip"
            unsupported(self._problems, tag.place, f"{subject(tag)}, a single slip,", outcome)
        self._pins |= {connections[0]: Pin(node, "b1"), connections[1]: Pin(node, "b2")}
        return [Spot(at_m, node, "a1", "a2")]

    def _connect(self, connection: Tag) -> None:
        pin, partner = self._pins[connection], self._partner(connection)
        if partner is None or partner not in self._pins or partner is connection:
            outcome = "unless another leads to it, the track ends there at a boundary"
            dangling(self._problems, connection.place, subject(connection), connection.get("ref"), outcome)
        elif (
            self._partner(partner) in (connection, None)
            and self.plan.links.get(self._pins[partner], pin) == pin
        ):
            self.plan.join(pin, self._pins[partner])
        else:
            self._problems.error(
                connection.place,
                "link-not-mutual",
                f"{subject(connection)} leads to {shown(partner.get('id'))} ({partner.place.within_file}), "
                "which leads somewhere else.",
                "Make the two refer to each other.",
            )
