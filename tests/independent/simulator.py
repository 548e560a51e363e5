"""Runs trains under a generated reference interlocking, and raises `Crash` at the first unsafe event.

It shares no code with Leverframe, and knows the reference only by its public interface. Trains, points and
detection misbehave as far as the numbered assumptions of a proof let them, and no further. The table tells it
only which routes to ask for, and how far each may be overrun.
"""

import math
import random
from collections import Counter

from independent.track import BOUNDARY, BUFFER, NORMAL, REVERSE, Passage, Path, Track
from independent.train import Overrun, Sighting, Train

_PROCEED_STEPS = {"red": 0, "on sight": 0, "yellow": 1, "double yellow": 2, "green": 3}
_STUCK_S = 40


class Crash(Exception):
    def __init__(self, kind, story):
        super().__init__(f"{kind}: " + "\n".join(story))
        self.kind = kind


def run(data, reference, seed, scans, focus=()):
    """Counts what happened, in runs that each start from a reset. The operator favours the `focus` routes."""
    chance, track, counts = random.Random(seed), Track(data), Counter()
    while counts["scans"] < scans:
        railway = Railway(data, track, reference, chance, counts, focus)
        for _ in range(250):
            railway.step()
    return counts


class Railway:
    def __init__(self, data, track, reference, chance, counts, focus):
        self.data, self.track, self.reference, self.chance, self.counts = (
            data,
            track,
            reference,
            chance,
            counts,
        )
        self.timing = {"approach_release": 120, "overlap_release": 60, "detection_loss": 0}
        self.timing |= data.get("timing", {})
        self.routes = data["routes"]
        self.favourites = [name for name in focus if name in self.routes]
        self.worked = {s for route in self.routes.values() for s in (route["entry"], *route.get("via", ()))}
        self.interlocking = reference.Interlocking()
        self.now_s, self.story, self.aspects = chance.random(), [], {}
        self.lies = {point: chance.choice([NORMAL, NORMAL, REVERSE, REVERSE, None]) for point in track.points}
        self.closed = set(track.crossings)
        #: Occupied sections: those that the interlocking has seen so, and since when each wrongly shows clear.
        self.seen, self.lost_s = set(), {}
        self.faults = set()
        # Each run has its own temper, since rare sequences need some things often and others never.
        self.fault_rate = chance.choice([0, 0, 0.02, 0.1])
        self.hostility = chance.choice([0.03, 0.2, 0.6])
        self.point_pace = chance.choice([0.15, 0.6, 1])
        self.recklessness = chance.choice([0, 0.3, 1])
        self.traffic = chance.choice([0.03, 0.3])
        self.scan_s = chance.choice([[0.1, 0.4], [0.3, 1], [0.2, 1, 2.5]])
        self.trains = []
        self._stand_trains(chance.choice([0.15, 0.4, 0.7]))

    def step(self):
        inputs = self._scan()
        if not self.interlocking.ready:
            if any(aspect != "red" for aspect in self.aspects.values()):
                self._crash("unprotected signal", "a signal clears during start-up")
            return
        self._check_signals(inputs)
        self._look()
        self._move_points()
        self._move_barriers()
        for train in self.chance.sample(self.trains, len(self.trains)):
            self._drive(train)
        self._admit()
        self._look()
        if foul := self._fouling():
            self._crash("fouling", foul)

    def _sometimes(self, probability):
        return self.chance.random() < probability

    def _tell(self, event, text):
        self.counts[event] += 1
        self.story.append(f"{self.now_s:6.1f} s  {text}")

    def _crash(self, kind, text):
        self._tell(kind, text)
        raise Crash(kind, self.story)

    # The interlocking's inputs

    def _scan(self):
        before_s = self.now_s
        starting = not self.interlocking.ready
        self.now_s += self.timing["approach_release"] / 2 if starting else self.chance.choice(self.scan_s)
        if self._sometimes(self.fault_rate):
            things = [("section", s) for s in self.track.sections] + [("point", p) for p in self.track.points]
            self.faults.add(fault := self.chance.choice(things))
            self._tell("faults", "{} {} loses its indication".format(*fault))
        for fault in sorted(self.faults):
            if self._sometimes(0.25):
                self.faults.remove(fault)
                self._tell("repairs", "{} {} has its indication again".format(*fault))
        detected = {point: lie for point, lie in self.lies.items() if ("point", point) not in self.faults}
        inputs = self.reference.Inputs(
            clear={section for section in self._clear() if ("section", section) not in self.faults},
            normal={point for point, lie in detected.items() if lie == NORMAL},
            reverse={point for point, lie in detected.items() if lie == REVERSE},
            closed=frozenset(self.closed),
            command=self._command(),
            ticks=math.floor(self.now_s) - math.floor(before_s),
        )
        self.interlocking.scan(inputs)
        self.counts["scans"] += 1
        for signal in self.track.signals:
            if (aspect := self.interlocking.aspect(signal)) != self.aspects.get(signal, "red"):
                self._tell(aspect, f"{signal} shows {aspect}")
            self.aspects[signal] = aspect
        return inputs

    def _clear(self):
        occupied = self._occupied()
        limit_s = self.timing["detection_loss"]
        lost_s = {s: since for s, since in self.lost_s.items() if self.now_s - since <= limit_s}
        for section in sorted(self.seen & occupied - self.lost_s.keys()) if limit_s else ():
            if self._sometimes(0.2):
                lost_s[section] = self.now_s
                self._tell("detection losses", f"{section} shows clear under a train")
        self.seen, self.lost_s = occupied, lost_s
        return [section for section in self.track.sections if section not in occupied or section in lost_s]

    def _occupied(self):
        return {passage.section for train in self.trains for passage in train.body} - {None}

    def _command(self):
        chance, action = self.chance, self.reference.Action
        if not self.routes or self._sometimes(0.4):
            return None
        if self._sometimes(self.hostility):
            if self.track.points and self._sometimes(0.4):
                order = chance.choice([action.NORMAL, action.REVERSE]), chance.choice(self.track.points)
            else:
                waiting = [name for name in self.routes if self.interlocking.is_set(name)]
                order = action.CANCEL, chance.choice(waiting or list(self.routes))
        else:
            faced = {self._ahead(train).end for train in self.trains}
            useful = [name for name, route in self.routes.items() if route["entry"] in faced]
            order = (
                action.SET,
                chance.choice(chance.choice([useful, useful, self.favourites, []]) or [*self.routes]),
            )
        self._tell("commands", f"the operator asks: {order[0].name.lower()} {order[1]}")
        return self.reference.Command(*order)

    # The interlocking's outputs

    def _check_signals(self, inputs):
        for signal, aspect in self.aspects.items():
            if aspect != "red" and (flaw := self._flaw(signal, aspect, inputs)):
                self._crash("unprotected signal", f"{signal} shows {aspect}, but {flaw}")

    def _flaw(self, signal, aspect, inputs):
        path = self.track.path(self.track.signals[signal], self.lies)
        if path.end is None:
            return "the points beyond it lead nowhere"
        occupied = self._occupied()
        for index, (element, section, _, _, lie) in enumerate(path.passages):
            permissive = aspect == "on sight" and set(path.sections[index:]) == {section}
            if (section in occupied or section not in inputs.clear) and not permissive:
                return f"{section} is not clear"
            if lie and not (element in getattr(inputs, lie) and self.interlocking.point_locked(element)):
                return f"{element} is not locked and detected"
        aspects = self.data["signals"][signal].get("aspects", self.data.get("aspects", 3))
        if aspects > 2 and _PROCEED_STEPS[aspect] > 1:
            if any(p.lie == REVERSE and self.track.group[p.element] != "derailers" for p in path.passages):
                return "a point beyond it lies reverse"
            if path.end == BUFFER or (path.end in self.worked and not _PROCEED_STEPS[self.aspects[path.end]]):
                return f"trains must stop at {path.end}"
        return None

    def _move_points(self):
        for point, lie in self.lies.items():
            drive = self.interlocking.drive(point)
            if drive is None or drive == lie:
                continue
            for train in self.trains:
                if self.track.section[point] in train.sections:
                    self._crash("point under a train", f"{point} is driven with {train.name} in its section")
                if any(passage.element == point for passage in self._authority(train)):
                    self._crash("point ahead of a train", f"{point} is driven ahead of {train.name}")
            if self._sometimes(self.point_pace):
                self.lies[point] = None if lie else drive
                self._tell("point moves", f"{point} " + (f"leaves {lie}" if lie else f"arrives {drive}"))

    def _authority(self, train):
        passages = [] if train.overran else self._ahead(train).passages
        if train.sighting:
            return passages + self.track.path(self.track.signals[train.sighting.signal], self.lies).passages
        return passages

    def _move_barriers(self):
        for crossing, section in self.track.crossings.items():
            if not self.interlocking.may_open(crossing):
                if self._sometimes(self.point_pace):
                    self.closed.add(crossing)
            elif crossing in self.closed and self._sometimes(0.7):
                self.closed.remove(crossing)
                self._tell("crossing openings", f"{crossing} opens")
                if section in self._occupied():
                    self._crash("open crossing", f"{crossing} opens under a train")

    # Trains

    def _new_train(self, body, length_m, head_m, tail_m):
        self.counts["trains"] += 1
        pace = self.chance.choice([0.08, 0.4, 0.9])
        train = Train(
            f"train {self.counts['trains']}", length_m, body, head_m, tail_m, pace, moved_s=self.now_s
        )
        self.trains.append(train)
        return train

    def _stand_trains(self, probability):
        for signal, joint in self.track.signals.items():
            berth = self.track.beyond(joint.turned(), self.lies)
            if berth and berth.section not in self._occupied() and self._sometimes(probability):
                length_m = self.track.length_m[berth.element] * self.chance.choice([0.25, 0.75])
                train = self._new_train([berth.turned()], length_m, 0, length_m)
                if self._fouling():
                    self.trains.remove(train)
                else:
                    self._tell("standing", f"{train.name} stands at {signal}")

    def _admit(self):
        """The neighbour sends a train: up to a signal on the boundary at will, and otherwise onto free track."""
        if not self.track.entrances or not self._sometimes(self.traffic):
            return
        entrance = self.chance.choice(self.track.entrances)
        if any(entrance in (p.way_out for p in train.body) for train in self.trains):
            return
        signalled = entrance in self.track.signal_at
        if not signalled and not self._neighbour_may_use(self.track.path(entrance, self.lies)):
            return
        if any(path.passages[-1].way_out == entrance.turned() for path in self._neighbours_lines()):
            return
        length_m = self.chance.choice([10, 25, 80, 300])
        train = self._new_train([Passage(None, None, None, entrance)], length_m, 0, length_m)
        self._tell(
            "arrivals", f"{train.name}, {length_m} m long, comes to the boundary at {entrance.beyond[0]}"
        )
        if not signalled:
            self._advance(train, 1)

    def _neighbour_may_use(self, path):
        occupied = self._occupied()
        return not any(s in occupied or self.interlocking.section_locked(s) for s in path.sections)

    def _neighbours_line(self, signal):
        """The plain track from a signal with no route to a boundary; None if the signal is not like that."""
        path = self.track.path(self.track.signals[signal], dict.fromkeys(self.track.points))
        plain = all(self.track.group[passage.element] == "tracks" for passage in path.passages)
        return path if signal not in self.worked and plain and path.end == BOUNDARY else None

    def _neighbours_lines(self):
        return [
            path for signal in self.track.signals if (path := self._neighbours_line(signal)) and path.passages
        ]

    def _ahead(self, train):
        """What lies between a train and the next signal."""
        joint = train.head.way_out
        if joint is None or joint in self.track.signal_at:
            return Path([], self.track.signal_at.get(joint, BOUNDARY))
        return self.track.path(joint, self.lies)

    def _signal_in_view(self, train):
        """The signal that ends the section of a train's head, if no other train is before it."""
        path = self._ahead(train)
        if path.end not in self.track.signals or set(path.sections) - {train.head.section}:
            return None
        return path.end if self._room_m(train, path.passages) == math.inf else None

    def _look(self):
        for train in self.trains:
            signal = None if train.overran else self._signal_in_view(train)
            if signal and self.aspects[signal] != "red":
                # The earliest moment at which the signal can go back to stop is now.
                until_s = self.now_s + self.timing["approach_release"]
                train.sighting = Sighting(signal, self.aspects[signal] == "on sight", until_s)
            elif train.sighting and (self.now_s > train.sighting.until_s or self._sometimes(0.02)):
                train.sighting = train.overrun = None
                self._tell("stops", f"{train.name} has stopped at the signal")
            if overrun := train.overrun:
                berth = self.track.signals[overrun.signal].behind[0]
                if train.body[0].section == self.track.section[berth] and (
                    overrun.begun or len(train.sections) == 1
                ):
                    overrun.until_s = min(overrun.until_s, self.now_s + self.timing["overlap_release"])

    def _room_m(self, train, passages):
        """The distance to another train, in the head's element and then along `passages`."""
        if train.head.element is None:
            start_m = train.head_m
        else:
            start_m, passages = (
                train.head_m - self.track.length_m[train.head.element],
                [train.head, *passages],
            )
        for passage in passages:
            length_m = self.track.length_m[passage.element]
            spans = [other.span_m(passage, length_m) for other in self.trains if other is not train]
            if gaps := [start_m + near for near, far in filter(None, spans) if start_m + far > 0]:
                return min(gaps)
            start_m += length_m
        return math.inf

    def _drive(self, train):
        if self.now_s - train.moved_s > _STUCK_S and self._sometimes(0.1):
            self.trains.remove(train)
            self._tell("removals", f"{train.name} is taken away")
        elif self._sometimes(0.04) and self._may_reverse(train):
            train.reverse(self.track.length_m)
            self._tell("reversals", f"{train.name} reverses in {train.head.section}")
        elif self._sometimes(train.pace):
            to_joint_m = self.chance.choice([min, min, max])(train.head_m, train.tail_m)
            self._advance(train, to_joint_m + 1 if to_joint_m < math.inf else train.tail_m)

    def _may_reverse(self, train):
        if train.overran or train.sections != {train.head.section} - {None}:
            return False
        joint = train.body[0].way_in.turned()
        if joint in self.track.signal_at:
            return True
        path = self.track.path(joint, self.lies)
        return path.end in self.track.signals and set(path.sections) == train.sections

    def _advance(self, train, distance_m):
        """Moves a train by no more than a distance, and each of its ends past one joint at most."""
        joint, lengths_m = train.head.way_out, self.track.length_m
        following = joint and self.track.beyond(joint, self.lies)
        same_section = following and following.section == train.head.section
        ahead = [following] if same_section or (following and self._permissive(train, joint)) else []
        distance_m = min(distance_m, self._room_m(train, ahead) - 1, self._overrun_room_m(train))
        if following:
            distance_m = min(distance_m, train.head_m + lengths_m[following.element])
        second = train.body[1] if len(train.body) > 1 else following
        if second and second.element:
            distance_m = min(distance_m, train.tail_m + lengths_m[second.element] - 0.5)
        if distance_m > train.head_m and not self._may_pass(train, joint, following):
            distance_m = train.head_m
        if distance_m <= 0:
            return
        if train.overran:
            train.overrun.metres -= distance_m
        if distance_m > train.head_m:
            self._enter(train, joint, following, distance_m - train.head_m)
        train.head_m -= distance_m
        train.tail_m -= distance_m
        train.moved_s = self.now_s
        if train.tail_m <= 0:
            self._tell("tail moves", f"{train.name} leaves {train.body.pop(0).element or 'the neighbour'}")
            train.tail_m += lengths_m.get(train.body[0].element, math.inf)
            if train.body[0].element is None:
                self.trains.remove(train)
                self.counts["departures"] += 1

    def _permissive(self, train, joint):
        """Whether a train may pass a joint into an occupied section: on sight, into the last before a signal."""
        at_signal = joint in self.track.signal_at
        on_sight = bool(train.sighting and train.sighting.on_sight) if at_signal else train.on_sight
        return on_sight and not train.overran and len(set(self.track.path(joint, self.lies).sections)) == 1

    def _overrun_room_m(self, train):
        return 0 if train.overran and self.now_s > train.overrun.until_s else math.inf

    def _may_pass(self, train, joint, following):
        if joint.beyond == BUFFER:
            return False
        signal, overrun = self.track.signal_at.get(joint), train.overrun
        section = self.track.section[joint.beyond[0]] if joint.beyond != BOUNDARY else None
        if train.overran:
            by_sections = overrun.sections >= (section != train.head.section)
            return by_sections or overrun.metres > train.head_m
        if signal is None:
            return True
        if train.sighting:
            late = self.aspects[signal] == "red"
            return not late or self._sometimes(0.3)
        if line := self._neighbours_line(signal):
            return self._neighbour_may_use(line)
        in_time = overrun and overrun.signal == signal and self.now_s <= overrun.until_s
        return in_time and self._sometimes(self.recklessness)

    def _enter(self, train, joint, following, depth_m):
        signal = None if train.overran else self.track.signal_at.get(joint)
        permissive = self._permissive(train, joint)
        if signal:
            self._pass_signal(train, signal, depth_m)
        if joint.beyond == BOUNDARY:
            train.body.append(Passage(None, None, joint, None))
            train.head_m = math.inf
            return
        if following is None:
            self._crash("derailment", f"{train.name} runs into {joint.beyond[0]}, which does not lie for it")
        self._tell("head moves", f"{train.name} enters {following.element}")
        if following.element in (passage.element for passage in train.body):
            self._crash("collision", f"{train.name} runs into its own tail")
        if following.section != train.head.section:
            if train.overran:
                train.overrun.sections -= 1
            for other in self.trains:
                if other is not train and following.section in other.sections:
                    if not permissive:
                        self._crash("collision", f"{train.name} meets {other.name} in {following.section}")
                    self.counts["shared sections"] += 1
        for crossing, section in self.track.crossings.items():
            if section == following.section and crossing not in self.closed:
                self._crash("open crossing", f"{train.name} runs onto {crossing}, which is open")
        train.body.append(following)
        train.head_m += self.track.length_m[following.element]

    def _pass_signal(self, train, signal, depth_m):
        sighting, train.sighting = train.sighting, None
        if sighting:
            late = self.aspects[signal] == "red"
            self._tell(
                "late passes" if late else "passes",
                f"{train.name} passes {signal}" + " too late to stop" * late,
            )
            train.on_sight = sighting.on_sight
            train.overrun = None if sighting.on_sight else self._overrun_after(signal)
        elif self._neighbours_line(signal):
            train.on_sight, train.overrun = False, None
        else:
            train.overrun.begun = True
            train.overrun.metres -= depth_m
            self._tell("overruns", f"{train.name} overruns {signal}")

    def _overrun_after(self, entry):
        """What a train that passes `entry` may do at the next signal. Where routes differ, the least."""
        signal = self.track.path(self.track.signals[entry], self.lies).end
        routes = self.routes.values()
        if signal not in self.track.signals or any(signal in route.get("via", ()) for route in routes):
            return None
        metres = self.data["signals"][signal].get("overlap", self.data.get("overlap", 0))
        if not all("length" in fields for fields in self.track.fields.values()):
            metres = min(metres, 1)
        rows = [route for route in routes if entry in (route["entry"], *route.get("via", ()))]
        sections = min((len(route.get("overlap", {}).get("sections", ())) for route in rows), default=0)
        return Overrun(signal, metres, sections) if metres or sections else None

    def _fouling(self):
        for train in self.trains:
            for passage in train.body:
                for section in self.track.foul_of(passage) if passage.element else ():
                    for other in self.trains:
                        if other is not train and section in other.sections:
                            return f"{train.name} on {passage.element} strikes {other.name} in {section}"
        return None
