"""Train detection, point machines, barriers, lamps and the neighbour's wires, each taking its time."""

import math

from independent.track import NORMAL, REVERSE
from independent.world import Hazard


class Lineside:
    def __init__(self, scene):
        self._scene = scene
        #: Until when each thing has lost its indication, and each occupied section wrongly shows clear.
        self._failed_s, self._lost_s = {}, {}
        #: When each moving point and barrier arrives, and where.
        self._strokes, self._barriers_s = {}, {}
        self._seen = set()
        track, links = scene.track, scene.data.get("links", ())
        self._things = [("section", name) for name in track.sections] + [
            ("point", name) for name in track.points
        ]
        self._things += [
            ("lamp", name) for name in track.signals if scene.of_signal(name, "lamp_proving", False)
        ]
        self._things += [("link", name) for name in links]
        kinds = ("section", "point", "lamp", "link")
        self._sound = {kind: frozenset(name for its, name in self._things if its == kind) for kind in kinds}

    @property
    def next_event_s(self):
        times_s = [*self._failed_s.values(), *self._lost_s.values(), *self._barriers_s.values()]
        return min([*times_s, *(at_s for at_s, _ in self._strokes.values())], default=math.inf)

    def misbehave(self):
        scene = self._scene
        if scene.sometimes(scene.temper.faults):
            thing = scene.chance.choice(self._things)
            self._failed_s[thing] = scene.now_s + scene.chance.choice([0.5, 5, 60, 600])
            scene.tell(f"{thing[0]} faults", "{} {} loses its indication".format(*thing))
        for section in sorted(self._seen) if scene.timing["detection_loss"] else ():
            if scene.sometimes(0.2):
                self._lost_s[section] = scene.now_s + scene.timing["detection_loss"]
                scene.tell("detection losses", f"{section} shows clear under a train")

    def indications(self):
        scene, now_s = self._scene, self._scene.now_s
        occupied = scene.occupied_at_scan = scene.occupied()
        self._failed_s = failed = {thing: at_s for thing, at_s in self._failed_s.items() if at_s > now_s}
        self._lost_s = {s: at_s for s, at_s in self._lost_s.items() if at_s > now_s and s in occupied}
        self._seen = occupied - self._lost_s.keys()
        shown = dict(self._sound)
        for kind, name in failed:
            shown[kind] = shown[kind] - {name}
        approached = {
            signal
            for train, driver in scene.drivers.items()
            for signal in driver.promised
            if not (train.head.section and scene.interlocking.has_both(signal, train.head.section))
        }
        return {
            "clear": shown["section"] - self._seen,
            NORMAL: {point for point in shown["point"] if scene.lies[point] == NORMAL},
            REVERSE: {point for point in shown["point"] if scene.lies[point] == REVERSE},
            "closed": set(scene.closed_crossings),
            "lit": shown["lamp"],
            "consented": shown["link"],
            "unapproached": scene.track.signals.keys() - approached,
        }

    def obey(self):
        """Follows the outputs. Returns whether a point or a barrier has moved."""
        scene = self._scene
        for signal, before in scene.aspects.items():
            if (aspect := scene.interlocking.aspect(signal)) != before:
                scene.aspects[signal] = aspect
                scene.tell(aspect, f"{signal} shows {aspect}")
        if moved := [point for point in scene.lies if self._move_point(point)]:
            for driver in scene.drivers.values():
                driver.survey()
        return bool(moved + [road for road in scene.track.crossings if self._move_barriers(road)])

    def _move_point(self, point):
        """A stroke may end without its drive. One in ten jams for a while."""
        scene, drive, stroke = self._scene, self._scene.interlocking.drive(point), self._strokes.get(point)
        if stroke and stroke[0] <= scene.now_s:
            scene.lies[point] = self._strokes.pop(point)[1]
            scene.tell("point moves", f"{point} arrives {stroke[1]}")
            return True
        if drive is None or drive == (stroke[1] if stroke else scene.lies[point]):
            return False
        for train in scene.trains:
            if scene.track.section[point] in train.sections:
                scene.crash(Hazard.POINT_UNDER_TRAIN, f"{point} is driven with {train.name} in its section")
            overran = scene.drivers[train].overrun_to_m is not None
            ahead = [] if overran else scene.ahead_of(train).passages
            ahead += train.unavoidable(scene.profile, scene.track.length_m)
            if any(passage.element == point for passage in ahead):
                scene.crash(Hazard.POINT_AHEAD_OF_TRAIN, f"{point} is driven in front of {train.name}")
        throw_s = scene.timing.get("point_throw", 14)
        self._strokes[point] = scene.now_s + scene.chance.choice([0.5, *[throw_s] * 8, 90]), drive
        scene.lies[point] = None
        scene.tell("point moves", f"{point} starts towards {drive}")
        return True

    def _move_barriers(self, road):
        scene = self._scene
        if scene.interlocking.may_open(road):
            self._barriers_s.pop(road, None)
            if road not in scene.closed_crossings:
                return False
            scene.closed_crossings.remove(road)
            scene.tell("crossing openings", f"{road} opens")
            if scene.occupied().intersection(scene.track.crossings[road]):
                scene.crash(Hazard.OPEN_CROSSING, f"{road} opens under a train")
            return True
        if road in scene.closed_crossings:
            return False
        if self._barriers_s.setdefault(road, scene.now_s + scene.chance.choice([5, 30, 90])) > scene.now_s:
            return False
        del self._barriers_s[road]
        scene.closed_crossings.add(road)
        return True
