"""The infrastructure of railML 2: tracks, with switches, signals and detectors at positions along them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.design.station import Station
from leverframe.station.readers.foreign import dangling, measure, sighting, unsupported
from leverframe.station.readers.railml.profiles2 import Profiles
from leverframe.station.readers.railml.routes2 import Positions, given_sections, read_routes
from leverframe.station.readers.railml.tags import (
    IN_SERVICE,
    OUT_OF_SERVICE,
    Index,
    position_on,
    report_board,
    report_out_of_service,
    subject,
)
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.plan import Mark, Node, Pin, Role, Spot, Terminus, Track, TrackPlan

_STOP_SIGNALS = ("main", "combined", "shunting")
_OTHER_SIGNALS = ("distant", "repeater")
_FUNCTIONS = ("exit", "home", "blocking", "intermediate")
#: A signal with no type but one of these is a board, not a stop signal.
_BOARDS = ("speed", "levelCrossing", "trainRadio", "catenary", "line", "milepost", "braking")
_DETECTORS = ("trainDetector", "trackCircuitBorder")
_ALONG = ("switch", "crossing", "signal", *_DETECTORS, "derailer", "levelCrossing")
_COURSES = ("straight", "left", "right")


def read_railml2(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    within = {route for each in root.walk("infrastructure") for route in each.walk("route")}
    routes = [route for route in root.walk("route") if route in within or "entryRef" in route.attributes]
    tracks = _Tracks(root, routes, problems)
    assembly = Assembly(tracks.plan, root.place, problems)
    station = assembly.station(legible(path.stem))
    if ignore_table or not routes:
        return with_derived_table(station)
    return read_routes(routes, station, assembly, tracks.positions)


def _is_out_of_service(tag: Tag) -> bool:
    """At any time: the proof must hold then too."""
    found = False
    for state in (tag, *tag.all("state"), *tag.all("states", "state")):
        disabled, status = state.flag("disabled"), state.word("status", *IN_SERVICE, *OUT_OF_SERVICE)
        found |= status in OUT_OF_SERVICE or (bool(disabled) and status not in IN_SERVICE[1:])
        if state is not tag and (status or (disabled is not None and "status" not in state.attributes)):
            state.dismiss()
    return found


def _node(tag: Tag, kind: Kind) -> Node:
    return Node(tag.get("id"), tag.place, tag.get("name"), kind, code=tag.get("code"))


def _mark(tag: Tag, role: Role) -> Mark:
    return Mark(tag.get("id"), tag.place, tag.get("name"), role, code=tag.get("code"))


class _Tracks:
    def __init__(self, root: Tag, routes: list[Tag], problems: Problems) -> None:
        self.plan, self._problems = TrackPlan(), problems
        self.positions: dict[str, Positions] = {}
        tracks = [track for track in root.walk("track") if any(track.walk("trackTopology"))]
        self._index = Index((t for each in tracks for t in each.walk("connection", *_ALONG)), problems)
        self._owner = {
            c: t for each in tracks for t in each.walk() for c in t.children if c.name == "connection"
        }
        self._entries, self._exits = (
            {r.attributes.get(end) for r in routes} for end in ("entryRef", "exitRef")
        )
        #: Whether the file says which signals warn of the next, so that the others do not.
        self._tells_warnings = any(
            t.attributes.get("type") in ("distant", "combined") for t in root.walk("signal")
        )
        self._profiles = Profiles(root, tracks, problems)
        self._pins: dict[Tag, Pin] = {}
        self._crossings: dict[Tag, Node] = {}
        for track in tracks:
            self._lay(track)
        for connection in self._pins:
            self._connect(connection)
        self.plan.sections = given_sections(root, self.plan)

    def _lay(self, tag: Tag) -> None:
        ends = [tag.first("trackTopology", name) for name in ("trackBegin", "trackEnd")]
        from_m, to_m = (
            measure(end.get("pos"), end.place, self._problems, signed=True) if end else None for end in ends
        )
        if from_m is None or to_m is None or to_m < from_m:
            message = f"{subject(tag)} has no `trackBegin` and `trackEnd` with rising `pos`."
            self._problems.error(tag.place, "bad-value", message, "Give it both.")
            return
        if _is_out_of_service(tag):
            report_out_of_service(tag, self.plan, left_out=False)
        profile = self._profiles.of(tag, from_m, to_m)
        track, spots = Track(tag.get("id"), tag.place, length_m=to_m - from_m, profile=profile), []
        for thing in tag.walk(*_ALONG):
            if not {"id", "pos"} & thing.attributes.keys():  # a signal may hold a `levelCrossing` board
                continue
            if (at_m := measure(thing.get("pos"), thing.place, self._problems, signed=True)) is not None:
                spots += self._spots(thing, position_on(track, at_m - from_m, thing, self._problems))
            else:
                self._problems.error(thing.place, "missing-key", f"{subject(thing)} has no `pos`.", "Add it.")
        for edge in tag.walk("platformEdge"):
            with suppress(KeyError, ValueError):  # it is only for the diagram
                middle_m = float(edge.attributes["pos"]) + float(edge.attributes.get("length", 0)) / 2
                name = edge.attributes.get("name", "")
                self.plan.platforms.setdefault(track.id, []).append((middle_m - from_m, name))
            edge.dismiss()
        for end, pin in zip(ends, self.plan.lay(track, spots), strict=True):
            if end:
                self._end(end, pin)

    def _end(self, end: Tag, pin: Pin) -> None:
        if connection := end.first("connection"):
            self._pins[connection] = pin
        elif stop := end.first("bufferStop") or end.first("openEnd") or end.first("macroscopicNode"):
            kind = End.BUFFER if stop.name == "bufferStop" else End.BOUNDARY
            self.plan.join(pin, Pin(Terminus(stop.get("id"), stop.place, end=kind), "1"))
        else:
            message = f"{subject(end)} has no connection, buffer stop or open end, so trains may enter there."
            self._problems.warning(
                end.place, "end-unstated", message, "Add a `bufferStop` if the track ends."
            )

    def _spots(self, tag: Tag, at_m: float) -> list[Spot]:
        if _is_out_of_service(tag):
            left_out = tag.name in ("signal", "derailer", *_DETECTORS)
            report_out_of_service(tag, self.plan, left_out=left_out)
            if left_out:
                return []
        if tag.name == "switch":
            return self._switch(tag, at_m)
        if tag.name == "crossing":
            return self._crossing(tag, at_m)
        if tag.name == "derailer":
            return [Spot(at_m, _node(tag, Kind.DERAILER))]
        if tag.name == "signal":
            return self._signal(tag, at_m)
        tag.word("axleCounting", "true", "1")
        return [Spot(at_m, _mark(tag, Role.LEVEL_CROSSING if tag.name == "levelCrossing" else Role.DETECTOR))]

    def _signal(self, tag: Tag, at_m: float) -> list[Spot]:
        kind, direction, switchable = tag.get("type"), tag.get("dir"), tag.flag("switchable")
        function, pins = tag.word("function", *_FUNCTIONS), "12" if direction == "up" else "21"
        if kind in _OTHER_SIGNALS or (not kind and not function and any(map(tag.first, _BOARDS))):
            is_distant = kind == "distant" and direction in ("up", "down")
            tag.get("sight")
            return [Spot(at_m, _mark(tag, Role.DISTANT if is_distant else Role.PLACE), *pins)]
        if (kind and kind not in _STOP_SIGNALS) or direction not in ("up", "down"):
            what = f"{subject(tag)}, with type {shown(kind or 'none')} and dir {shown(direction or 'none')},"
            unsupported(self._problems, tag.place, what, "it was left out")
            return []
        is_entry, is_exit = tag.get("id") in self._entries, tag.get("id") in self._exits
        is_in_the_cab = (kind or is_entry or is_exit) and (tag.first("etcs") or tag.flag("virtual"))
        is_untyped = not kind and not function and bool(tag.get("ruleCode") or tag.get("function"))
        cannot_change = switchable is False and not is_in_the_cab
        is_stop_board = cannot_change and is_exit and not is_entry and not is_untyped
        if not is_stop_board and (cannot_change or (is_untyped and not (switchable or is_entry or is_exit))):
            report_board(tag, self.plan)
            return []
        signal = replace(
            _mark(tag, Role.SIGNAL),
            aspects=2 if kind == "main" and self._tells_warnings else Mark.aspects,
            shunt=kind == "shunting",
            fixed=is_stop_board,
            sighting_m=sighting(measure(tag.get("sight"), tag.place, self._problems)),
        )
        return [Spot(at_m, signal, *pins)]

    def _partner(self, connection: Tag) -> Tag | None:
        return self._index.get(connection.get("ref"), "connection")

    def _is_outgoing(self, connection: Tag) -> bool:
        """Whether the branch leaves towards rising positions."""
        orientation = connection.get("orientation")
        if orientation not in ("incoming", "outgoing"):
            message = f"{subject(connection)} has the orientation {shown(orientation or 'none')}."
            self._problems.error(connection.place, "bad-value", message, "Write `incoming` or `outgoing`.")
        return orientation == "outgoing"

    def _switch(self, tag: Tag, at_m: float) -> list[Spot]:
        """Unless it says otherwise, the track that it lies in is its normal leg. A three-way switch is two points."""
        if not (connections := tag.all("connection")):
            unsupported(self._problems, tag.place, f"{subject(tag)}, with no connection,", "it was left out")
            return []
        through = tag.word("trackContinueCourse", *_COURSES)
        branches = [connection.word("course", *_COURSES) for connection in connections]
        # For each course, the connection that it leads to, or None for the track that the switch lies in.
        courses: dict[str, Tag | None] = {"straight": None}
        if len(connections) == 1 and {through, branches[0]} & {"left", "right"}:
            other = "right" if "left" in (through, branches[0]) else "left"
            courses[other] = None if branches[0] else connections[0]
        courses |= {through: None} | dict(zip(branches, connections, strict=True))
        courses.pop("", None)
        normal = courses.get(tag.word("normalPosition", *courses))
        points = {connection: _node(tag, Kind.POINT) for connection in connections}
        branching = {
            connection: Lie.NORMAL if connection is normal else Lie.REVERSE for connection in connections
        }
        spots = []
        for connection, point in points.items():
            self._pins[connection] = Pin(point, branching[connection].value)
            legs = ("toe", branching[connection].opposite.value)
            spots.append(Spot(at_m, point, *(legs if self._is_outgoing(connection) else legs[::-1])))
        from_toe = connections if self._is_outgoing(connections[0]) else connections[::-1]
        self.positions[tag.get("id")] = {
            course: {
                points[c]: branching[c] if c is taken else branching[c].opposite
                for c in (from_toe[: from_toe.index(taken) + 1] if taken else from_toe)
            }
            for course, taken in courses.items()
        }
        return spots

    def _crossing(self, tag: Tag, at_m: float) -> list[Spot]:
        connections = tag.all("connection")
        kind = Kind.DOUBLE_SLIP if tag.get("type").endswith("SwitchCrossing") else Kind.DIAMOND
        owners = [partner and self._owner.get(partner) for partner in map(self._partner, connections)]
        twin = owners[0] if len(set(owners)) == 1 and owners[0] and owners[0].name == "crossing" else None
        node = self._crossings[tag] = _node(tag, kind)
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
        if kind is Kind.DOUBLE_SLIP:  # from any one end, only one way turns
            self.positions[tag.get("id")] = {
                course: {node: Lie.NORMAL if course == "straight" else Lie.REVERSE} for course in _COURSES
            }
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
