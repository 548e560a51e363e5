"""The state of one simulated run, and its story so far."""

import math
from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from independent.track import BOUNDARY, NORMAL, REVERSE, Path


class Hazard(StrEnum):
    COLLISION = "collision"
    COLLISION_COURSE = "collision course"
    DERAILMENT = "derailment"
    FOULING = "fouling"
    OPEN_CROSSING = "open crossing"
    POINT_UNDER_TRAIN = "point under a train"
    POINT_AHEAD_OF_TRAIN = "point ahead of a train"
    UNPROTECTED_SIGNAL = "unprotected signal"
    RED_PASSED = "red passed onto track that is not held"


class Crash(Exception):
    def __init__(self, hazard, story):
        super().__init__("\n".join([hazard, *story]))
        self.hazard = hazard


@dataclass(frozen=True)
class Temper:
    """Probabilities that are drawn for each run, since a rare sequence needs some things often and others never."""

    faults: float
    hostile_commands: float
    machines_move: float
    arrivals: float
    drivers_take_proceed: float
    drivers_overrun: float
    scan_periods_s: list[float]

    @classmethod
    def drawn(cls, chance):
        return cls(
            faults=chance.choice([0, 0, 0.02, 0.1]),
            hostile_commands=chance.choice([0.05, 0.3, 0.6]),
            machines_move=chance.choice([0.15, 0.6, 1]),
            arrivals=chance.choice([0.08, 0.4]),
            drivers_take_proceed=chance.choice([0.05, 0.3, 1]),
            drivers_overrun=chance.choice([0, 0.5, 1, 1]),
            scan_periods_s=chance.choice([[0.1, 0.4], [0.3, 1], [0.2, 1, 2.5]]),
        )


class World:
    def __init__(self, data, track, interlocking, chance, counts, temper=Temper):
        self.data, self.track, self.interlocking = data, track, interlocking
        self.chance, self.counts, self.temper = chance, counts, temper.drawn(chance)
        self.timing = {"approach_release": 120, "overlap_release": 60, "detection_loss": 0}
        self.timing |= data.get("timing", {})
        self.routes = data["routes"]
        self.now_s = chance.random()
        self.story = []
        self.trains = []
        #: A point that is between its lies has None.
        self.lies = {point: chance.choice([NORMAL, NORMAL, REVERSE, REVERSE, None]) for point in track.points}
        self.closed_crossings = set(track.crossings)
        self.aspects = dict.fromkeys(track.signals, "red")
        self.occupied_at_scan = set()
        #: No other driver takes the aspect of one of these signals for their own.
        self.passed_since_scan = set()

    def sometimes(self, probability):
        return self.chance.random() < probability

    def tell(self, event, text):
        self.counts[event] += 1
        self.story.append(f"{self.now_s:6.1f} s  {text}")

    def crash(self, hazard, text):
        self.tell(hazard, text)
        raise Crash(hazard, self.story)

    def of_signal(self, signal, key, default):
        return self.data["signals"][signal].get(key, self.data.get(key, default))

    def occupied(self):
        return {passage.section for train in self.trains for passage in train.body} - {None}

    def beyond(self, signal):
        return self.track.path(self.track.signals[signal], self.lies)

    def ahead_of(self, train):
        """What lies between a train and the next signal."""
        joint = train.head.way_out
        if joint is None or joint in self.track.signal_at:
            return Path([], self.track.signal_at.get(joint, BOUNDARY))
        return self.track.path(joint, self.lies)

    def room_m(self, train, passages):
        """The distance to another train, in the head's element and then along `passages`."""
        start_m = train.head_m
        if train.head.element:
            start_m, passages = start_m - self.track.length_m[train.head.element], [train.head, *passages]
        for passage in passages:
            length_m = self.track.length_m[passage.element]
            spans = [other.span_m(passage, length_m) for other in self.trains if other is not train]
            if gaps := [start_m + near for near, far in filter(None, spans) if start_m + far > 0]:
                return min(gaps)
            start_m += length_m
        return math.inf

    def may_reverse(self, train):
        if train.overran or train.sections != {train.head.section} - {None}:
            return False
        joint = train.body[0].way_in.turned()
        path = self.track.path(joint, self.lies)
        faces_signal = path.end in self.track.signals and set(path.sections) == train.sections
        return joint in self.track.signal_at or faces_signal

    def authority(self, train):
        """The passages that a train may run onto, and whether it would be on sight in the last section."""
        if train.sighting:
            passages = self.ahead_of(train).passages + self.beyond(train.sighting.signal).passages
            return passages, train.sighting.on_sight
        passages = [] if train.overran else self.ahead_of(train).passages
        if train.overrun and not train.overran and self.now_s <= train.overrun.until_s:
            passages += train.overrun.reach(self.beyond(train.overrun.signal).passages, self.track.length_m)
        return passages, train.on_sight

    def collision_course(self):
        """In words, a train that may run at speed into a section that another is in or may enter; or None."""
        users, at_speed = defaultdict(set), []
        for train in self.trains:
            passages, on_sight = self.authority(train)
            ahead = [passage.section for passage in passages if passage.section != train.head.section]
            at_speed += [(train, section) for section in ahead if not on_sight or section != ahead[-1]]
            for section in (*train.sections, *ahead):
                users[section].add(train.name)
        for train, section in at_speed:
            if others := users[section] - {train.name}:
                return f"{train.name} may run into {min(others)} in {section}"
        return None

    def fouling(self):
        """In words, a train that stands foul of another; or None."""
        for train in self.trains:
            for passage in train.body:
                for section in self.track.foul_of(passage) if passage.element else ():
                    for other in self.trains:
                        if other is not train and section in other.sections:
                            return f"{train.name} on {passage.element} strikes {other.name} in {section}"
        return None
