"""Trains come, pass joints, turn round and go; and what they hit on the way."""

import math

from independent.physical.driver import SHORT_M, Driver
from independent.physical.motion import EPSILON, RunningTrain
from independent.track import BOUNDARY, BUFFER, Passage
from independent.traffic import Traffic
from independent.world import Hazard

#: A train that has stood for this long may be taken away, so that a run does not end in deadlock.
_STUCK_S = 150


class Movements(Traffic):
    def _train(self, passage, length_m):
        scene, figures = self._world, self._world.profile.figures
        scene.counts["trains"] += 1
        dawdles, better = scene.sometimes(scene.temper.dawdlers), [1, 1, 1, 1.5]
        train = RunningTrain(f"train {scene.counts['trains']}", [passage], 0, 0, 1, moved_s=scene.now_s)
        train.braking_ms2 = figures["braking"] * scene.chance.choice(better)
        train.power_ms2 = figures["acceleration"] * scene.chance.choice([0.05, 0.3] if dawdles else better)
        if scene.sometimes(scene.temper.slow_trains):
            train.top_ms = figures["line_speed"] / 3.6 * scene.chance.uniform(0.3, 0.9)
        if passage.element:
            train.head_m, length_m = SHORT_M, min(length_m, 300)
        else:  # far enough out to have seen nothing, and to be able to stop
            train.speed_ms, climb = scene.profile.of(passage)
            warnings_m = [
                scene.sighting_m(s) + row.get("distant", 0) for s, row in scene.data["signals"].items()
            ]
            braking_m = train.speed_ms**2 / (2 * max(train.braking_ms2 + climb, 0.01))
            train.head_m = max([braking_m, *warnings_m]) + 10
        train.tail_m = train.head_m + length_m
        scene.trains.append(train)
        scene.drivers[train] = driver = Driver(scene, train, dawdles)
        driver.prompt = not passage.element
        return train

    def come_and_go(self):
        """What happens to trains, but for their running."""
        scene = self._world
        self.arrival()
        for train in [train for train in scene.trains if not train.speed_ms]:
            driver = scene.drivers[train]
            if scene.now_s - train.moved_s > _STUCK_S and scene.sometimes(0.4):
                scene.remove(train)
                scene.tell("removals", f"{train.name} is taken away")
            elif driver.overrun_to_m is not None:
                continue
            elif (line := self.neighbours_lines.get(driver.next_signal)) and self.is_free(line):
                driver.trust(driver.next_signal)
                driver.called_past = driver.next_signal
            elif scene.sometimes(0.1) and scene.may_reverse(train):
                train.reverse(scene.track.length_m)
                driver.turns()
                scene.tell("reversals", f"{train.name} reverses in {train.head.section}")

    def head_passes(self, train):
        scene, joint, driver = self._world, train.head.way_out, self._world.drivers[train]
        signal = scene.track.signal_at.get(joint)
        if joint.behind == BOUNDARY and not self.admits(joint):
            scene.remove(train)  # the neighbour goes by the locks, and has kept it back
            return
        line = self.neighbours_lines.get(signal) if signal == driver.called_past else None
        if joint.beyond == BUFFER or (line and not self.is_free(line)):
            self._stop_short(train)
            return
        if line:
            driver.passes(signal, at_red=False)
        elif signal and driver.overrun_to_m is None:
            self._pass_signal(train, signal)
        if joint.beyond == BOUNDARY:
            train.body.append(Passage(None, None, joint, None))
            train.head_m = math.inf
        else:
            self._enter(train, joint)
        driver.survey()
        if driver.overrun_to_m is None and scene.sometimes(scene.temper.halts) and train.head.element:
            driver.halt()

    def _stop_short(self, train):
        train.head_m, train.tail_m, train.speed_ms = train.head_m + 0.01, train.tail_m + 0.01, 0
        self._world.drivers[train].survey()
        self._world.drivers[train].stands()

    def tail_passes(self, train):
        scene = self._world
        scene.tell("tail moves", f"{train.name} leaves {train.body.pop(0).element or 'the neighbour'}")
        if train.body[0].element is None:
            scene.remove(train)
            scene.counts["departures"] += 1
        else:
            train.tail_m += scene.track.length_m[train.body[0].element]
            scene.drivers[train].reconsider()

    def _pass_signal(self, train, signal):
        scene, driver = self._world, self._world.drivers[train]
        at_red, speed = scene.aspects[signal] == "red", f"at {train.speed_ms * 3.6:.0f} km/h"
        if at_red and driver.misjudges and driver.misjudges[0] == signal:
            driver.overrun_to_m = train.run_m + driver.misjudges[1]
            scene.tell("overruns", f"{train.name} overruns {signal} {speed}")
            return
        if at_red:
            scene.tell("late passes", f"{train.name} cannot stop at {signal}, and passes it {speed}")
            if signal not in driver.promised:
                scene.crash(Hazard.RED_PASSED, f"{train.name} was warned of {signal} too late")
            own = [
                section
                for section in scene.beyond(signal).sections
                if scene.interlocking.has_both(signal, section)
            ]
            if free := [section for section in own if not scene.interlocking.section_locked(section)]:
                scene.crash(Hazard.RED_PASSED, f"{free[0]} has been released in front of {train.name}")
        else:
            scene.tell("passes", f"{train.name} passes {signal} at {scene.aspects[signal]}, {speed}")
        driver.passes(signal, at_red)

    def _enter(self, train, joint):
        scene, following = self._world, self._world.track.beyond(joint, self._world.lies)
        if following is None:
            scene.crash(
                Hazard.DERAILMENT, f"{train.name} runs into {joint.beyond[0]}, which does not lie for it"
            )
        scene.tell("head moves", f"{train.name} enters {following.element}")
        on_sight = train.on_sight and len(set(scene.track.path(joint, scene.lies).sections)) == 1
        if any(passage.element == following.element for passage in train.body) and not on_sight:
            scene.crash(Hazard.COLLISION, f"{train.name} runs into its own tail")
        overruns = scene.drivers[train].overrun_to_m is not None and following.section not in train.sections
        if overruns and not scene.interlocking.section_locked(following.section):
            scene.crash(Hazard.RED_PASSED, f"{following.section} has been released in front of {train.name}")
        if (section := following.section) != train.head.section:
            train.came_from = train.head.section
            for other in (
                other for other in scene.trains if other is not train and section in other.sections
            ):
                if not on_sight or self._runs_at(other, train, section):
                    scene.crash(Hazard.COLLISION, f"{train.name} meets {other.name} in {section}")
                scene.tell("shared sections", f"{train.name} joins {other.name} in {section}")
            for crossing, sections in scene.track.crossings.items():
                if section in sections and crossing not in scene.closed_crossings:
                    scene.crash(Hazard.OPEN_CROSSING, f"{train.name} runs onto {crossing}, which is open")
        train.body.append(following)
        train.head_m += scene.track.length_m[following.element]

    def _runs_at(self, other, train, section):
        """Whether it is running in from another side. For a slow or delayed train, the signaller has waited."""
        moving = other.speed_ms > EPSILON and other.head.section == section
        return moving and self._world.drivers[other].prompt and other.came_from != train.head.section
