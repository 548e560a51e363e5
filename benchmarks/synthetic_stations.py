"""Makes the synthetic stations that the proof benchmark runs on. Their tables are derived, without flanks."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import yaml

import leverframe
from leverframe.station.design.table import Flank
from leverframe.station.writers import write_station


class Lines:
    """Parallel lines, laid from west to east."""

    def __init__(self, count):
        self.groups = {"tracks": {}, "points": {}, "diamonds": {}, "signals": {}}
        #: For each line: the last element, and where its eastern neighbour is to be written.
        self.tips = [("boundary", {}, None)] * count
        self.eastward_signal = [False] * count

    def _name(self, group, prefix):
        return f"{prefix}{len(self.groups[group]) + 1}"

    def _signal(self, behind, beyond):
        self.groups["signals"][self._name("signals", "S")] = {"from": behind, "to": beyond}

    def _extend(self, line, name, ports, west, east):
        previous, theirs, port = self.tips[line]
        theirs[port], ports[west] = name, previous
        if self.eastward_signal[line]:
            self._signal(previous, name)
        self.tips[line], self.eastward_signal[line] = (name, ports, east), False
        return previous

    def tracks(self, west=False, east=False):
        """One more track on every line, with a signal at its western or eastern end."""
        for line in range(len(self.tips)):
            name, ends = self._name("tracks", "T"), [None, "boundary"]
            self.groups["tracks"][name] = {"ends": ends}
            previous = self._extend(line, name, ends, 0, 1)
            if west:
                self._signal(name, previous)
            self.eastward_signal[line] = east

    def _point(self, line, facing):
        name = self._name("points", "P")
        self.groups["points"][name] = ports = {"section": f"T{name}"}
        self._extend(line, name, ports, *(("toe", "normal") if facing else ("normal", "toe")))
        return name, ports

    def crossover(self, start, end):
        (one, first), (other, second) = self._point(start, True), self._point(end, False)
        first["reverse"], second["reverse"] = other, one

    def scissors(self):
        name = self._name("diamonds", "X")
        points = [self._point(line, facing) for facing in (True, False) for line in (0, 1)]
        for _, ports in points:
            ports["reverse"] = name
        a1, b1, b2, a2 = (point for point, _ in points)
        self.groups["diamonds"][name] = {"section": f"T{name}", "a": [a1, a2], "b": [b1, b2]}


def yard(platforms):
    """A ladder of crossovers down and up again, at each end of the platforms."""
    lines = Lines(platforms)
    lines.tracks(east=True)
    for last in (False, True):
        for line in range(platforms - 1):
            lines.crossover(line, line + 1)
        for line in reversed(range(platforms - 1)):
            lines.crossover(line + 1, line)
        lines.tracks(west=True, east=not last)
    return lines


def corridor(stations):
    """Two tracks worked both ways, with a crossover or a scissors between some of the stations."""
    lines = Lines(2)
    lines.tracks(east=True)
    for number in range(stations):
        lines.tracks()
        if number % 5 == 1:
            lines.scissors()
        elif number % 3 == 0:
            lines.crossover(number % 2, 1 - number % 2)
        lines.tracks()
        if number % 2:
            lines.tracks()
        lines.tracks(west=True, east=True)
    lines.tracks()
    lines.tracks(west=True)
    return lines


def lean(station):
    """Without the conflicts that opposite points enforce."""

    def needed(route, other):
        return all(station.routes[other].points.get(point, lie) is lie for point, lie in route.points.items())

    return _with(
        station,
        {
            name: replace(r, conflicts=tuple(o for o in r.conflicts if needed(r, o)))
            for name, r in station.routes.items()
        },
    )


def _with(station, routes):
    return replace(station, routes={**station.routes, **routes})


def faulty(station, fault):
    """With one wrong row, near the middle of the table."""
    rows = list(station.routes.values())
    route = next(row for row in rows[len(rows) // 2 :] if row.points)
    point, lie = next(iter(route.points.items()))
    if fault == "conflict-missing":
        other = next(row for name in route.conflicts if (row := station.routes[name]).points == route.points)
        pair = {route.name, other.name}
        return _with(
            station,
            {
                r.name: replace(r, conflicts=tuple(c for c in r.conflicts if c not in pair))
                for r in (route, other)
            },
        )
    entries = {
        "berth-not-checked": {"sections": route.sections[:-1]},
        "point-missing": {"points": {p: way for p, way in route.points.items() if p != point}},
        "point-wrong-way": {"points": {**route.points, point: lie.opposite}},
    }
    return _with(station, {route.name: replace(route, **entries[fault])})


def with_one_row_edited(station):
    """A row near the middle of the table gets one more section in its approach."""
    rows = list(station.routes.values())
    route, before = next(
        (row, other)
        for row in rows[len(rows) // 2 :]
        for other in rows
        if other.exit == row.entry and not set(other.sections) <= set(row.approach)
    )
    section = next(name for name in reversed(before.sections) if name not in route.approach)
    return _with(station, {route.name: replace(route, approach=(*route.approach, section))})


def with_far_conflict(station):
    """The first and the last row list each other."""
    first, *_, last = station.routes.values()
    pairs = ((first, last), (last, first))
    return _with(station, {a.name: replace(a, conflicts=(*a.conflicts, b.name)) for a, b in pairs})


def with_every_key(station):
    """All the signaller's functions, and each route with times of its own."""
    timing = replace(station.timing, emergency_release_s=180, point_cutoff_s=30)
    working = replace(station.working, reclear=False, blocking=True)
    times = {"approach_release_s": 240, "overlap_release_s": 90}
    routes = {name: replace(route, **times) for name, route in station.routes.items()}
    return replace(station, timing=timing, working=working, routes=routes)


FAULTS = ("berth-not-checked", "conflict-missing", "point-missing", "point-wrong-way")


LAYOUTS = {
    "yard-2": (yard, 2),
    "metro": (corridor, 26),
    "yard-4": (yard, 4),
    "yard-5": (yard, 5),
    "yard-6": (yard, 6),
    "metro-x10": (corridor, 270),
}
VARIANTS = {
    "yard-4-lean": ("yard-4", lean),
    **{f"unsafe/metro-{fault}": ("metro", partial(faulty, fault=fault)) for fault in FAULTS},
    "unsafe/metro-x10-point-missing": ("metro-x10", partial(faulty, fault="point-missing")),
}


def without_flanks(station):
    return _with(station, {name: replace(route, flank=Flank()) for name, route in station.routes.items()})


def write_all(folder: Path, names=None):
    """Writes the stations that are named, or else all, and returns their files by name."""

    @cache
    def laid_out(name):
        path, (make, size) = folder / f"{name}.yaml", LAYOUTS[name]
        path.write_text(yaml.safe_dump({"name": f"Synthetic {name}", **make(size).groups}, sort_keys=False))
        return without_flanks(leverframe.load(path))

    files = {name: folder / f"{name}.yaml" for name in ([*LAYOUTS, *VARIANTS] if names is None else names)}
    for name, path in files.items():
        layout, change = VARIANTS.get(name, (name, None))
        write_station(change(laid_out(layout)) if change else laid_out(layout), path)
    return files
