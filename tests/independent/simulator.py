"""Runs trains under a generated reference interlocking, and raises `Crash` at the first unsafe event.

It shares no code with Leverframe, and knows the reference only by its public interface. Trains, points and
detection misbehave as far as the numbered assumptions of a proof let them. The table tells it only which
routes to ask for, which signals have none, and how far each route may be overrun.
"""

import math
import random
from collections import Counter

from independent.drivers import Drivers
from independent.track import Track
from independent.trackside import Trackside
from independent.traffic import Traffic
from independent.world import Hazard, World

_SCANS_PER_RUN = 100


def simulate(data, reference, seed, scans, favourites=()):
    """Counts what happens in runs that each start from a reset. Trains and the operator seek out the `favourites`."""
    chance, track, counts = random.Random(seed), Track(data), Counter()
    favourites = [name for name in favourites if name in data["routes"]]
    for _ in range(0, scans, _SCANS_PER_RUN):
        run = _Run(World(data, track, reference.Interlocking(), chance, counts), reference, favourites)
        for _ in range(_SCANS_PER_RUN):
            run.scan()
            if run.world.interlocking.ready:
                run.move()
    return counts


class _Run:
    def __init__(self, world, reference, favourites):
        self.world, self._reference, self._favourites = world, reference, favourites
        self._trackside, self._traffic = Trackside(world), Traffic(world)
        self._drivers = Drivers(world, self._traffic)
        self._traffic.stand_trains({world.routes[name]["entry"] for name in favourites})

    def scan(self):
        world = self.world
        periods_s = (
            world.temper.scan_periods_s
            if world.interlocking.ready
            else [world.timing["approach_release"] / 2]
        )
        before_s, world.now_s = world.now_s, world.now_s + world.chance.choice(periods_s)
        indications, ticks = self._trackside.indications(), math.floor(world.now_s) - math.floor(before_s)
        world.interlocking.scan(self._reference.Inputs(**indications, command=self._command(), ticks=ticks))
        self._trackside.show_aspects(indications)

    def move(self):
        world, drivers = self.world, self._drivers
        for train in world.trains:
            drivers.look(train)
        self._trackside.move_points()
        self._trackside.move_barriers()
        for train in world.chance.sample(world.trains, len(world.trains)):
            drivers.drive(train)
        if train := self._traffic.arrival():
            drivers.advance(train, 1)
        for train in world.trains:
            drivers.look(train)
        if foul := world.fouling():
            world.crash(Hazard.FOULING, foul)
        if course := world.collision_course():
            world.crash(Hazard.COLLISION_COURSE, course)

    def _command(self):
        """The operator sets routes for trains, cancels them in front of trains, and moves any point at any time."""
        world, action = self.world, self._reference.Action
        chance, routes = world.chance, list(world.routes)
        if not routes or world.sometimes(0.4):
            return None
        if not world.sometimes(world.temper.hostile_commands):
            faced = {world.ahead_of(train).end for train in world.trains}
            useful = [name for name in routes if world.routes[name]["entry"] in faced]
            order = (
                action.SET,
                chance.choice(
                    chance.choice([useful, useful, self._favourites, self._favourites, []]) or routes
                ),
            )
        elif world.lies and world.sometimes(0.4):
            order = chance.choice([action.NORMAL, action.REVERSE]), chance.choice(world.track.points)
        else:
            waiting = [name for name in routes if world.interlocking.is_set(name)]
            seen = {train.sighting.signal for train in world.trains if train.sighting}
            in_sight = [name for name in waiting if world.routes[name]["entry"] in seen]
            order = action.CANCEL, chance.choice(in_sight or chance.choice([waiting, routes]) or routes)
        world.tell("commands", f"the operator asks: {order[0].name.lower()} {order[1]}")
        return self._reference.Command(*order)
