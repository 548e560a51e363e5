"""How trains move, and what they hit. Only a driver on sight, or in a shared section, stops short of a train."""

import math

from independent.track import BOUNDARY, BUFFER, Passage
from independent.train import Overrun, Sighting
from independent.world import Hazard

#: A train that has stood for this long may be taken away, so that a run does not end in deadlock.
_STUCK_S = 15


class Drivers:
    def __init__(self, world, traffic):
        self._world, self._track, self._traffic = world, world.track, traffic
        self._via = {signal for route in world.routes.values() for signal in route.get("via", ())}

    def look(self, train):
        world = self._world
        signal = None if train.overran else self._signal_in_view(train)
        if signal and world.aspects[signal] != "red" and signal not in world.passed_since_scan:
            # The earliest moment at which the signal can go back to stop is now.
            until_s = world.now_s + world.timing["approach_release"]
            train.sighting = Sighting(signal, world.aspects[signal] == "on sight", until_s)
        elif train.sighting and (world.now_s > train.sighting.until_s or world.sometimes(0.02)):
            train.sighting = train.overrun = None
            world.tell("stops", f"{train.name} has stopped at the signal")
        if (overrun := train.overrun) and train.body[0].section == overrun.berth:
            overrun.until_s = min(overrun.until_s, world.now_s + world.timing["overlap_release"])

    def _signal_in_view(self, train):
        """The signal that ends the section of a train's head, if no other train is before it."""
        path = self._world.ahead_of(train)
        if path.end not in self._track.signals or set(path.sections) - {train.head.section}:
            return None
        return path.end if self._world.room_m(train, path.passages) == math.inf else None

    def drive(self, train):
        world = self._world
        if world.now_s - train.moved_s > _STUCK_S and world.sometimes(0.1):
            world.trains.remove(train)
            world.tell("removals", f"{train.name} is taken away")
        elif world.sometimes(0.04) and world.may_reverse(train):
            train.reverse(self._track.length_m)
            world.tell("reversals", f"{train.name} reverses in {train.head.section}")
        elif train.overrun and world.now_s <= train.overrun.until_s < math.inf and world.sometimes(0.5):
            self.advance(train, train.head_m + 1)
        elif world.sometimes(train.pace) and not (train.overran and world.now_s > train.overrun.until_s):
            to_joint_m = world.chance.choice([min, min, max])(train.head_m, train.tail_m)
            self.advance(train, to_joint_m + 1 if to_joint_m < math.inf else train.tail_m)

    def advance(self, train, distance_m):
        """Moves a train by no more than a distance, and each of its ends past one joint at most."""
        world, joint, lengths_m = self._world, train.head.way_out, self._track.length_m
        following = joint and self._track.beyond(joint, world.lies)
        careful = following and (following.section == train.head.section or self._permissive(train, joint))
        distance_m = min(distance_m, world.room_m(train, [following] if careful else []) - 1)
        if following:
            distance_m = min(distance_m, train.head_m + lengths_m[following.element])
        second = train.body[1] if len(train.body) > 1 else following
        if second and second.element:
            distance_m = min(distance_m, train.tail_m + lengths_m[second.element] - 0.5)
        if distance_m > train.head_m and not self._may_pass(train, joint):
            distance_m = train.head_m
        if distance_m <= 0:
            return
        if train.overran:
            train.overrun.metres -= distance_m
        if distance_m > train.head_m:
            self._enter(train, joint, following, distance_m - train.head_m)
        train.head_m -= distance_m
        train.tail_m -= distance_m
        train.moved_s = world.now_s
        if train.tail_m <= 0:
            world.tell("tail moves", f"{train.name} leaves {train.body.pop(0).element or 'the neighbour'}")
            train.tail_m += lengths_m.get(train.body[0].element, math.inf)
            if train.body[0].element is None:
                world.trains.remove(train)
                world.counts["departures"] += 1

    def _permissive(self, train, joint):
        """Whether a train may pass a joint into an occupied section: on sight, into the last before a signal."""
        at_signal = joint in self._track.signal_at
        on_sight = bool(train.sighting and train.sighting.on_sight) if at_signal else train.on_sight
        return on_sight and len(set(self._track.path(joint, self._world.lies).sections)) == 1

    def _may_pass(self, train, joint):
        world, overrun, signal = self._world, train.overrun, self._track.signal_at.get(joint)
        if joint.beyond == BUFFER:
            return False
        if train.overran:
            new_section = self._track.section_of(joint.beyond) != train.head.section
            return overrun.sections >= new_section or overrun.metres > train.head_m
        if signal is None:
            return True
        if train.sighting:
            return world.sometimes(
                0.4 if world.aspects[signal] == "red" else world.temper.drivers_take_proceed
            )
        if signal in self._traffic.neighbours_lines:
            return self._traffic.is_free(self._traffic.neighbours_lines[signal])
        in_time = overrun and overrun.signal == signal and world.now_s <= overrun.until_s
        return in_time and world.sometimes(world.temper.drivers_overrun)

    def _enter(self, train, joint, following, depth_m):
        world, permissive = self._world, self._permissive(train, joint)
        if joint in self._track.signal_at and not train.overran:
            self._pass_signal(train, self._track.signal_at[joint], depth_m)
        if joint.beyond == BOUNDARY:
            train.body.append(Passage(None, None, joint, None))
            train.head_m = math.inf
            return
        if following is None:
            world.crash(
                Hazard.DERAILMENT, f"{train.name} runs into {joint.beyond[0]}, which does not lie for it"
            )
        world.tell("head moves", f"{train.name} enters {following.element}")
        trailing = train.body[1:] if train.tail_m <= train.head_m else train.body
        if any(passage.element == following.element for passage in trailing) and not permissive:
            world.crash(Hazard.COLLISION, f"{train.name} runs into its own tail")
        if following.section != train.head.section:
            self._enter_section(train, following.section, permissive)
        train.body.append(following)
        train.head_m += self._track.length_m[following.element]

    def _enter_section(self, train, section, permissive):
        world = self._world
        if train.overran:
            train.overrun.sections -= 1
        for other in world.trains:
            if other is not train and section in other.sections:
                if not permissive:
                    world.crash(Hazard.COLLISION, f"{train.name} meets {other.name} in {section}")
                world.tell("shared sections", f"{train.name} joins {other.name} in {section}")
        for crossing, where in self._track.crossings.items():
            if section in where and crossing not in world.closed_crossings:
                world.crash(Hazard.OPEN_CROSSING, f"{train.name} runs onto {crossing}, which is open")

    def _pass_signal(self, train, signal, depth_m):
        world, sighting, train.sighting = self._world, train.sighting, None
        world.passed_since_scan.add(signal)
        if sighting:
            if world.aspects[signal] == "red":
                world.tell("late passes", f"{train.name} cannot stop at {signal}")
            world.tell("passes", f"{train.name} passes {signal}")
            train.on_sight = sighting.on_sight
            train.overrun = None if sighting.on_sight else self._overrun_after(signal)
        elif signal in self._traffic.neighbours_lines:
            train.on_sight, train.overrun = False, None
        else:
            train.overrun.begun = True
            train.overrun.metres -= depth_m
            world.tell("overruns", f"{train.name} overruns {signal}")

    def _overrun_after(self, entry):
        """What a train that passes `entry` may do at the next signal. Where routes differ, the least."""
        world, path = self._world, self._world.beyond(entry)
        if path.end not in self._track.signals or path.end in self._via:
            return None
        metres = world.of_signal(path.end, "overlap", 0)
        rows = [row for row in world.routes.values() if entry in (row["entry"], *row.get("via", ()))]
        sections = min((len(row.get("overlap", {}).get("sections", ())) for row in rows), default=0)
        until_s = world.now_s + world.timing["overlap_release"] if len(set(path.sections)) == 1 else math.inf
        return Overrun(path.end, path.sections[-1], metres, sections, until_s) if metres or sections else None
