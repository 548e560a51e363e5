"""Runs trains that really brake under a generated interlocking, and raises `Crash` at the first accident.

It shares no code with Leverframe. Nothing here knows a timer of the table, or makes a train stop because the proof
assumes so: trains go by the file's lengths, speeds and gradients, and drivers by what they can see. Time moves from
one event to the next.
"""

import math
import random
from collections import Counter

from independent.physical.lineside import Lineside
from independent.physical.motion import EPSILON
from independent.physical.movements import Movements
from independent.physical.scene import Scene
from independent.physical.signaller import Signaller
from independent.track import Track
from independent.world import Hazard

#: A run ends after so many events, or when no train has moved for so many of the signaller's turns.
_EVENTS_PER_RUN, _IDLE_TURNS = 250, 8


def simulate(data, new_box, seed, events, favourites=()):
    """Counts what happens in runs that each start afresh. Trains and the signaller seek out the `favourites`."""
    chance, track, counts = random.Random(seed), Track(data), Counter()
    while counts["events"] < events:
        run, last = (
            _Run(Scene(data, track, new_box(), chance, counts), favourites),
            counts["events"] + _EVENTS_PER_RUN,
        )
        while counts["events"] < last and run.idle_turns < _IDLE_TURNS:
            run.step()
            counts["events"] += 1
        counts["seconds"] += round(run.scene.now_s)
    return counts


class _Run:
    def __init__(self, scene, favourites):
        self.scene, self._turn_s, self.idle_turns = scene, 0, 0
        self._lineside, self._movements = Lineside(scene), Movements(scene)
        self._signaller = Signaller(scene, favourites)
        self._movements.stand_trains(
            {scene.routes[name]["entry"] for name in favourites if name in scene.routes}
        )
        self._scan()
        scene.now_s += max(row.get("approach_release", 0) for row in [scene.timing, *scene.routes.values()])

    def _scan(self, order=None):
        scene = self.scene
        if order:
            scene.tell(order[0].lower(), f"the signaller asks: {order[0].lower()} {order[1]}")
        scene.interlocking.settle(scene.now_s, self._lineside.indications(), order)
        if self._lineside.obey():
            self._scan()

    def step(self):
        scene = self.scene
        until_s = due_s = min(self._turn_s, self._lineside.next_event_s, scene.interlocking.next_event_s)
        seconds = math.inf
        for train, driver in scene.drivers.items():
            within_m = driver.look()
            until_s = min(until_s, driver.act())
            seconds = min(seconds, train.time_to_event_s(within_m))
        seconds = max(min(seconds, until_s - scene.now_s), 0)
        scene.now_s = until_s if 0 <= until_s - scene.now_s <= seconds else scene.now_s + seconds
        for train, driver in scene.drivers.items():
            if train.speed_ms:
                self.idle_turns = 0
            if train.run(seconds):
                driver.stands()
                scene.tell("stops", f"{train.name} stops in {train.head.element or 'the neighbour'}")
        if scene.now_s >= self._turn_s:
            self._take_turn()
        elif scene.now_s >= due_s:
            self._scan()
        for train in list(scene.trains):
            if train.tail_m <= EPSILON and len(train.body) > 1:
                self._movements.tail_passes(train)
                self._scan()
            if train.head_m <= EPSILON and train.speed_ms:
                self._head_passes(train)
        if scene.sometimes(scene.temper.ambushes) and (order := self._signaller.ambush()):
            self._scan(order)

    def _head_passes(self, train):
        scene = self.scene
        if train.head.way_out in scene.track.signal_at or scene.drivers[train].overrun_to_m is not None:
            self._scan()  # for the timers that have run out since the last
            scene.drivers[train].look()
        self._movements.head_passes(train)
        if foul := scene.fouling():
            scene.crash(Hazard.FOULING, foul)
        self._scan()

    def _take_turn(self):
        scene = self.scene
        if scene.sometimes(scene.temper.resets):
            scene.tell("resets", f"{scene.interlocking.reset(scene.chance)} is reset")
        self._lineside.misbehave()
        self._scan()
        for order in filter(None, self._signaller.orders()):
            self._scan(order)
        before = len(scene.trains)
        self._movements.come_and_go()
        if len(scene.trains) < before:
            self._scan()
        self._turn_s = scene.now_s + scene.chance.expovariate(1 / scene.chance.choice([10, 40, 100]))
        self.idle_turns += 1
