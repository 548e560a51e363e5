"""Train detection, point machines, barriers and signals: what the interlocking sees and works."""

from independent.track import BUFFER, NORMAL, REVERSE
from independent.world import Hazard


class Trackside:
    def __init__(self, world):
        self._world = world
        #: Sections that show falsely occupied, and points that have lost their detection.
        self._faults = []
        #: Since when each occupied section has wrongly shown clear.
        self._lost_s = {}

    def indications(self):
        world = self._world
        self._fail_and_recover()
        detected = {point: lie for point, lie in world.lies.items() if ("point", point) not in self._faults}
        return {
            "clear": {section for section in self._seem_empty() if ("section", section) not in self._faults},
            NORMAL: {point for point, lie in detected.items() if lie == NORMAL},
            REVERSE: {point for point, lie in detected.items() if lie == REVERSE},
            "closed": set(world.closed_crossings),
        }

    def _fail_and_recover(self):
        world = self._world
        for fault in list(self._faults):
            if world.sometimes(0.25):
                self._faults.remove(fault)
                world.tell("repairs", "{} {} has its indication again".format(*fault))
        if world.sometimes(world.temper.faults):
            things = [("section", s) for s in world.track.sections] + [("point", p) for p in world.lies]
            self._faults.append(fault := world.chance.choice(things))
            world.tell(f"{fault[0]} faults", "{} {} loses its indication".format(*fault))

    def _seem_empty(self):
        world = self._world
        occupied, limit_s = world.occupied(), world.timing["detection_loss"]
        lost_s = {s: since_s for s, since_s in self._lost_s.items() if world.now_s - since_s <= limit_s}
        for section in sorted((world.occupied_at_scan & occupied) - self._lost_s.keys()) if limit_s else ():
            if world.sometimes(0.2):
                lost_s[section] = world.now_s
                world.tell("detection losses", f"{section} shows clear under a train")
        world.occupied_at_scan, self._lost_s = occupied, lost_s
        return [section for section in world.track.sections if section not in occupied or section in lost_s]

    def show_aspects(self, indications):
        world = self._world
        world.passed_since_scan.clear()
        for signal, before in world.aspects.items():
            if (aspect := world.interlocking.aspect(signal)) != before:
                world.tell(aspect, f"{signal} shows {aspect}")
                world.aspects[signal] = aspect
        for signal, aspect in world.aspects.items():
            if aspect != "red" and (flaw := self._flaw(signal, aspect, indications)):
                world.crash(Hazard.UNPROTECTED_SIGNAL, f"{signal} shows {aspect}, but {flaw}")

    def _flaw(self, signal, aspect, indications):
        world = self._world
        path, occupied = world.beyond(signal), world.occupied()
        if not world.interlocking.ready:
            return "the start-up time is still running"
        if path.end is None:
            return "the points beyond it lead nowhere"
        for index, (element, section, _, _, lie) in enumerate(path.passages):
            permissive = aspect == "on sight" and set(path.sections[index:]) == {section}
            if (section in occupied or section not in indications["clear"]) and not permissive:
                return f"{section} is not clear"
            if lie and not (element in indications[lie] and world.interlocking.point_locked(element)):
                return f"{element} is not locked and detected"
        if aspect in ("double yellow", "green") and world.of_signal(signal, "aspects", 3) > 2:
            if any(p.lie == REVERSE and world.track.group[p.element] != "derailers" for p in path.passages):
                return "a point beyond it lies reverse"
            if path.end == BUFFER or world.aspects.get(path.end) in ("red", "on sight"):
                return f"trains must stop at {path.end}"
        return None

    def move_points(self):
        world = self._world
        for point, lie in world.lies.items():
            drive = world.interlocking.drive(point)
            if drive is None or drive == lie:
                continue
            for train in world.trains:
                if world.track.section[point] in train.sections:
                    world.crash(
                        Hazard.POINT_UNDER_TRAIN, f"{point} is driven with {train.name} in its section"
                    )
                if any(passage.element == point for passage in world.authority(train)[0]):
                    world.crash(Hazard.POINT_AHEAD_OF_TRAIN, f"{point} is driven ahead of {train.name}")
            if world.sometimes(world.temper.machines_move):
                world.lies[point] = None if lie else drive
                world.tell("point moves", f"{point} leaves {lie}" if lie else f"{point} arrives {drive}")

    def move_barriers(self):
        world = self._world
        for crossing, sections in world.track.crossings.items():
            if not world.interlocking.may_open(crossing):
                if world.sometimes(world.temper.machines_move):
                    world.closed_crossings.add(crossing)
            elif crossing in world.closed_crossings and world.sometimes(0.7):
                world.closed_crossings.remove(crossing)
                world.tell("crossing openings", f"{crossing} opens")
                if world.occupied().intersection(sections):
                    world.crash(Hazard.OPEN_CROSSING, f"{crossing} opens under a train")
