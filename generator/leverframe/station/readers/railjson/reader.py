"""Tracks with signals and detectors along them, and routes from one detector or buffer stop to another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import shown
from leverframe.common.files.yaml_values import Value
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.layout import End
from leverframe.station.design.station import MAX_TIME_S, Station, Timing
from leverframe.station.readers.foreign import KMH_PER_MS, require, sighting
from leverframe.station.readers.railjson.switches import Switches, label
from leverframe.station.readers.station_layout import MAX_LENGTH_M
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Entries, Outlines
from leverframe.station.readers.track.plan import Mark, Part, Pin, Role, Spot, Terminus, Track, TrackPlan
from leverframe.station.readers.track.profile import Profile, Stretch, from_degrees, lowest, spread
from leverframe.station.readers.track.tracing import trace

#: Whether each runs from a track's start to its end.
_DIRECTIONS = {"start_to_stop": True, "stop_to_start": False}
_LINESIDE, _LINESIDE_KMH = {"BAL", "BAPR"}, 160
_CAPPED = f"Under BAL and BAPR, trains are taken to run at no more than {_LINESIDE_KMH} km/h. The limit is higher on"
_IN_THE_CAB = (
    "Braking under cab signalling is not modelled, so no distance or time is checked against the speeds on"
)
_STARTS = (
    "Routes start at these buffer stops, where there is no signal. Each was read as a boundary with a signal on it, "
    "so a train is taken to set out from there only when its route is set"
)


def read_railjson(top: Value, path: Path, ignore_table: bool) -> Station:
    routes = [] if ignore_table else top["routes"].items()
    for route in routes:
        require(route, "id", "entry_point", "entry_point_direction", "exit_point")
    infrastructure = _Infrastructure(top, routes)
    top.problems.stop_on_errors()
    assembly = Assembly(infrastructure.plan, top.place, top.problems)
    delays = [
        each["group_change_delay"].number(0.0, at_least=0, at_most=MAX_TIME_S)
        for each in top["switches"].items()
    ]
    timing = Timing(point_throw_s=max(delays, default=0) or Timing.point_throw_s)
    station = replace(assembly.station(legible(path.stem)), timing=timing)
    if not routes:
        return with_derived_table(station)
    outlines = Outlines(assembly)
    outlines.stated |= {Entries.TRAILING_POINTS}
    for route in routes:
        _read_route(route, infrastructure, assembly, outlines)
    return outlines.station(station)


def _waypoint(value: Value) -> str:
    value["type"].keyword({"detector": 0, "bufferstop": 0}, 0)
    return value["id"].text()


def _read_route(
    route: Value, infrastructure: _Infrastructure, assembly: Assembly, outlines: Outlines
) -> None:
    name, start, end = route["id"].text(), _waypoint(route["entry_point"]), _waypoint(route["exit_point"])
    stated = []
    for switch, group in route["switches_directions"].entries().items():
        groups = infrastructure.switches.lies.get(switch, {})
        if route.problems.is_known(
            switch, "switch", infrastructure.switches.lies, group.place
        ) and group.is_among("group", groups):
            stated += [
                (assembly.name_of(node), lie, group.place) for node, lie in groups[group.text()].items()
            ]
    entry = infrastructure.signal_at(start, route["entry_point_direction"].keyword(_DIRECTIONS, True))
    if entry not in assembly.signal_of:
        outlines.leave_out(name, route.place, f"no signal faces a train at its entry {shown(start)}")
        return
    # The file does not say in which direction a train arrives at the exit.
    keys = (
        [end] if end in assembly.joint_of else [infrastructure.signal_at(end, way) for way in (True, False)]
    )
    exits = {assembly.joint_of[key]: key for key in keys if key in assembly.joint_of}
    lies = {point: lie for point, lie, _ in stated}
    if not (
        way := trace(outlines.network, assembly.joint_of[entry], lambda transit: transit.exit in exits, lies)
    ):
        outlines.leave_out(
            name, route.place, f"it leads to no signal or buffer stop at its exit {shown(end)}"
        )
    elif draft := outlines.begin(name, route.place, entry, exits[way[-1].exit]):
        for point, lie, place in stated:
            draft.add_lie("points", point, lie, place, route.problems)
        passed = {p.element: frozenset((p.enters, p.leaves)) for transit in way for p in transit.passages}
        for switch, group in route["switches_directions"].entries().items():
            node, ways = infrastructure.switches.slips.get((switch, group.text()), (None, ()))
            if node and (own := passed.get(assembly.name_of(node))) and own not in ways:
                cause = f"Switch {shown(switch)} is set for another way through it than the path of"
                assembly.repeats.add(
                    "point-wrong", cause, name, group.place, "Mend its direction.", grave=True
                )


class _Infrastructure:
    def __init__(self, top: Value, routes: list[Value]) -> None:
        self.plan, self._top = TrackPlan(), top
        self._tracks = _by_id(top["track_sections"])
        self._spots: dict[str, list[Spot]] = {key: [] for key in self._tracks}
        self._detectors: dict[str, Mark] = {}
        self._starts: dict[tuple[str, bool], str] = {}
        starts = {
            (r["entry_point"]["id"].text(), r["entry_point_direction"].keyword(_DIRECTIONS, True))
            for r in routes
        }
        for key, value in _by_id(top["detectors"]).items():
            self._detectors[key] = Mark(key, value.place, label(value), Role.DETECTOR)
            self._place(value, self._detectors[key])
        for key, value in _by_id(top["buffer_stops"]).items():
            self._buffer_stop(key, value, [way for way in (True, False) if (key, way) in starts])
        for key, value in _by_id(top["signals"]).items():
            self._signal(key, value)
        speeds = self._as_signalled(self._speeds())
        points = (point for track in self._tracks.values() for point in _line(track["geo"]["coordinates"]))
        in_degrees = all(abs(x) <= 180 and abs(y) < 90 for x, y in points)  # made-up files use a plain grid
        ends = {
            key: self.plan.lay(_track(key, value, speeds[key], in_degrees), self._spots[key])
            for key, value in self._tracks.items()
        }
        self.switches = Switches(top, self.plan, ends)

    def signal_at(self, waypoint: str, forward: bool) -> str:
        """The id of the signal that faces a train on its way to a detector, or from a buffer stop."""
        detector = self._detectors.get(waypoint)
        pin = self.plan.links.get(Pin(detector, "1" if forward else "2")) if detector else None
        while pin and isinstance(part := pin.part, Track | Mark):
            if isinstance(part, Mark) and part.role is Role.DETECTOR:
                break
            if isinstance(part, Mark) and part.role is Role.SIGNAL and pin.name == "2":
                return part.id
            pin = self.plan.links.get(pin.opposite)
        return self._starts.get((waypoint, forward), "")

    def _place(self, value: Value, part: Part, forward: bool = True) -> None:
        require(value, "track", "position")
        if value["track"].is_among("track", self._tracks):
            length_m = self._tracks[value["track"].text()]["length"].number(0.0)
            at_m = value["position"].number(0.0, at_least=-1, at_most=length_m + 1)
            self._spots[value["track"].text()].append(Spot(at_m, part, *("12" if forward else "21")))

    def _buffer_stop(self, key: str, value: Value, starts: list[bool]) -> None:
        self._place(value, Terminus(key, value.place, end=End.BOUNDARY if starts else End.BUFFER))
        for forward in starts:
            name = self._starts[key, forward] = f"from {key}" + " back" * (len(starts) > 1 and not forward)
            self._place(value, Mark(name, value.place, name, Role.SIGNAL), forward)
            self.plan.repeats.add("signal-added", _STARTS, key, value.place)

    def _signal(self, key: str, value: Value) -> None:
        require(value, "direction")
        distant = [each["settings"]["distant"].flag() for each in value["logical_signals"].items()]
        role = Role.DISTANT if distant and all(distant) else Role.SIGNAL
        self._place(
            value,
            Mark(
                key,
                value.place,
                label(value),
                role,
                sighting_m=sighting(value["sight_distance"].number(at_least=0)),
            ),
            value["direction"].keyword(_DIRECTIONS, True),
        )

    def _as_signalled(self, speeds: dict[str, list[Stretch]]) -> dict[str, list[Stretch]]:
        """A limit is the track's. The signalling may allow less, or brake a train in a way that is not modelled."""
        logical = (
            each for signal in self._top["signals"].items() for each in signal["logical_signals"].items()
        )
        systems = {each["signaling_system"].text() for each in logical}
        most_kmh = _LINESIDE_KMH if systems <= _LINESIDE else 0
        for key, limits in speeds.items():
            if systems and any(limit.value > most_kmh for limit in limits):
                cause = _CAPPED if most_kmh else _IN_THE_CAB
                self.plan.repeats.add("unread-speed", cause, key, self._top["speed_sections"].place)
                speeds[key] = [each._replace(value=min(each.value, most_kmh)) for each in limits if most_kmh]
        return speeds

    def _speeds(self) -> dict[str, list[Stretch]]:
        """Where limits overlap, the lowest holds. One that holds only for some trains or routes lowers nothing."""
        limits: dict[str, dict[bool, list[Stretch]]] = {key: {True: [], False: []} for key in self._tracks}
        for section in self._top["speed_sections"].items():
            tagged = [
                value.number(0.0, above=0) for value in section["speed_limit_by_tag"].entries().values()
            ]
            speed = section["speed_limit"].number(above=0)
            is_general = speed and not section["on_routes"].given
            for part in section["track_ranges"].items():
                stretch = _stretch(part, round(max([speed or 0, *tagged]) * KMH_PER_MS, 1))
                ways = part["applicable_directions"].keyword(
                    {"both": [True, False]} | {k: [v] for k, v in _DIRECTIONS.items()}, [True, False]
                )
                for way in ways if part["track"].is_among("track", self._tracks) and is_general else ():
                    limits[part["track"].text()][way].append(stretch)
        return {key: [*lowest(both[True]), *lowest(both[False])] for key, both in limits.items()}


def _by_id(group: Value) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for value in group.items():
        require(value, "id")
        if (first := found.setdefault(value["id"].text(), value)) is not value:
            value["id"].reject(
                f"is the same as on {first.place.within_file}", "Give each its own id.", "duplicate-name"
            )
    return found


def _stretch(value: Value, figure: float) -> Stretch:
    low_m, high_m = sorted((value["begin"].number(0.0), value["end"].number(0.0)))
    return Stretch(low_m, high_m, figure)


def _track(key: str, value: Value, speeds: list[Stretch], in_degrees: bool) -> Track:
    require(value, "length")
    length_m = value["length"].number(0.0, at_least=0, at_most=MAX_LENGTH_M)
    slopes = [_stretch(slope, slope["gradient"].number(0.0)) for slope in value["slopes"].items()]
    line = list(_line(value["geo"]["coordinates"]))
    stakes = spread([from_degrees(*point) for point in line] if in_degrees else line, length_m)
    return Track(key, value.place, length_m=length_m, profile=Profile(stakes, speeds, slopes))


def _line(coordinates: Value) -> Iterator[tuple[float, float]]:
    for pair in coordinates.items():
        if len(numbers := [each.number(0.0) for each in pair.items()]) > 1:
            yield numbers[0], numbers[1]
