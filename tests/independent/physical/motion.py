"""How a train moves: at a constant acceleration from one event to the next, so that no step rounds a distance."""

import math
from dataclasses import dataclass, field

from independent.track import Passage
from independent.train import Train

#: For a file that does not give them.
FIGURES = {"line_speed": 60, "braking": 0.7, "sighting": 300, "acceleration": 0.4}
ON_SIGHT_MS = 25 / 3.6
EPSILON = 1e-6

_GRAVITY_MS2 = 9.81
_FOOT = ("1", "toe", "a1", "b1")


class Profile:
    """The speed limits and gradients. Beyond a boundary the line goes on as it ends."""

    def __init__(self, data, track):
        self._track, self.figures = track, FIGURES | data.get("trains", {})
        self._known = {}

    def of(self, passage):
        """The limit in m/s, and what the gradient adds to the braking."""
        if passage not in self._known:
            name, port = (
                passage.way_in.behind
                if passage.way_out is None
                else (passage.way_in or passage.way_out).beyond
            )
            fields = self._track.fields[name]
            rises = (port in _FOOT) == (passage.way_out is not None)
            self._known[passage] = (
                fields.get("speed", self.figures["line_speed"]) / 3.6,
                _GRAVITY_MS2 * fields.get("gradient", 0) / 1000 * (1 if rises else -1),
            )
        return self._known[passage]


@dataclass(eq=False)
class RunningTrain(Train):
    braking_ms2: float = 0
    power_ms2: float = 0
    top_ms: float = math.inf
    speed_ms: float = 0
    #: How far its head has run. Every place ahead of it is given on this scale.
    run_m: float = 0
    #: The passages ahead as the points lie, and the signals along them with their places.
    road: list[Passage] = field(default_factory=list)
    signals: list[tuple[str, float]] = field(default_factory=list)
    #: The section that its head was in before this one.
    came_from: str | None = None
    _limit_ms: float = 0
    _brakes_ms2: float = 0
    #: The most that the square of its speed may be at the end of the head's element. It may be negative.
    _cap: float = 0
    _acceleration_ms2: float = 0

    def _brakes_on(self, passage, profile):
        return max(self.braking_ms2 + profile.of(passage)[1], 0.01)

    def aim(self, stop_m, profile, lengths_m):
        """Sets the braking curve for the limits ahead, and for a stop that far from the head."""
        limits = [profile.of(passage)[0] for passage in self.body]
        self._limit_ms = min(*limits, self.top_ms, ON_SIGHT_MS if self.on_sight else math.inf)
        self.speed_ms = min(self.speed_ms, self._limit_ms)
        self._brakes_ms2 = self._brakes_on(self.head, profile)
        if self.head_m == math.inf:
            self._cap = math.inf if stop_m > 0 else -math.inf
            return
        stop_m -= self.head_m
        self._cap, energy = (2 * self._brakes_ms2 * stop_m if stop_m <= 0 else math.inf), 0
        for passage in self.road if stop_m > 0 else ():
            length_m, rate = lengths_m[passage.element], 2 * self._brakes_on(passage, profile)
            self._cap = min(self._cap, profile.of(passage)[0] ** 2 + energy)
            if stop_m <= length_m:
                self._cap = min(self._cap, energy + rate * stop_m)
                return
            stop_m, energy = stop_m - length_m, energy + rate * length_m

    def unavoidable(self, profile, lengths_m):
        """The passages that it would run onto even if it braked now."""
        energy = self.speed_ms**2 - 2 * self._brakes_on(self.head, profile) * self.head_m
        for passage in self.road:
            if energy <= EPSILON:
                return
            yield passage
            energy -= 2 * self._brakes_on(passage, profile) * lengths_m[passage.element]

    def time_to_event_s(self, within_m):
        """Chooses between power and brake. An event is a joint, the end of that choice, or the distance given."""
        speed, brakes = self.speed_ms, self._brakes_ms2
        room = self._cap if math.isinf(self._cap) else self._cap + 2 * brakes * self.head_m - speed**2
        if room <= EPSILON:
            if not speed:
                self._acceleration_ms2 = 0
                return math.inf
            rate, distance_m = -brakes, speed**2 / (2 * brakes)
        elif speed < self._limit_ms - EPSILON:
            rate = self.power_ms2
            distance_m = min(room / (2 * (rate + brakes)), (self._limit_ms**2 - speed**2) / (2 * rate))
        else:
            rate, distance_m = 0, room / (2 * brakes)
        self._acceleration_ms2 = rate
        distance_m = max(min(distance_m, self.head_m, self.tail_m, within_m), 0)
        return distance_m and 2 * distance_m / (speed + math.sqrt(max(speed**2 + 2 * rate * distance_m, 0)))

    def run(self, seconds):
        """Returns whether it has just come to a stand."""
        before_ms = self.speed_ms
        self.speed_ms += self._acceleration_ms2 * seconds
        distance_m = (before_ms + self.speed_ms) / 2 * seconds
        self.head_m, self.tail_m = self.head_m - distance_m, self.tail_m - distance_m
        self.run_m += distance_m
        if stops := self._acceleration_ms2 < 0 and self.speed_ms < 1e-4:
            self.speed_ms = 0
        return stops
