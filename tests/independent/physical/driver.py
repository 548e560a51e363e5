"""A driver runs as fast as is allowed, unless an aspect has warned him of a red or he can see one.

He reads only the next signal, from its sighting distance, and takes up to 2 s to act on a worse aspect. A *dawdler* is
too slow to rely on a green, and is ready to stop at every signal until he sees it.
"""

import math

from independent.physical.motion import EPSILON
from independent.track import BOUNDARY, BUFFER

_REACTION_S = 2
#: He stops this far before a signal, a buffer or a train.
SHORT_M = 0.3
_HORIZON_M, _HORIZON_SIGNALS = 6_000, 3


class Driver:
    def __init__(self, scene, train, dawdles):
        self._scene, self.train, self.dawdles = scene, train, dawdles
        #: The signals at which he means to stop, and those at which he will when he has reacted.
        self._stops_at, self._reacts_s = set(), {}
        #: The signals that he has been told are clear, since he last stood.
        self.promised = set()
        #: What he last read at the next signal, and the route that it was for.
        self.aspect, self._route = "red", None
        #: The route on which he passed the last signal, unless he has stopped since.
        self._route_taken = None
        #: He has run flat out since the last signal, so the timers must allow for him.
        self.prompt = False
        #: The signal whose braking he will misjudge, and by how far; then the place where he will stop beyond it.
        self.misjudges, self.overrun_to_m = None, None
        self._halts_s, self._waits_until_s = math.inf, 0
        self._buffer_m, self._stale, self._released = math.inf, True, False
        #: The neighbour has told him to pass a signal that it works.
        self.called_past = None
        self.survey()
        self._beware_of_next()

    @property
    def next_signal(self):
        return self.train.signals[0][0] if self.train.signals else None

    def survey(self):
        """Follows the points ahead."""
        train, track = self.train, self._scene.track
        train.road, train.signals, self._buffer_m, self._stale = [], [], math.inf, True
        joint, at_m = train.head.way_out, train.run_m + train.head_m
        while joint and len(train.road) < 40:
            if joint in track.signal_at:
                train.signals.append((track.signal_at[joint], at_m))
            if joint.beyond == BUFFER:
                self._buffer_m = at_m
            far_enough = len(train.signals) > _HORIZON_SIGNALS and at_m - train.run_m > _HORIZON_M
            if far_enough or joint.beyond in (BOUNDARY, BUFFER):
                return
            if (passage := track.beyond(joint, self._scene.lies)) is None:
                return
            train.road.append(passage)
            joint, at_m = passage.way_out, at_m + track.length_m[passage.element]

    def reconsider(self):
        self._stale = True

    def _beware_of_next(self):
        """A shunt signal may not warn him of the one after it."""
        for signal, _ in self.train.signals:
            self._stops_at.add(signal)
            if "shunt" not in self._scene.data["signals"][signal]:
                break
        self._stale = True

    def _warn(self, signal):
        """He does not release the brake for an aspect before he has taken in its warning."""
        if signal not in self._stops_at and signal not in self._reacts_s:
            delay_s = 0 if self._released else self._scene.chance.choice([0.5, _REACTION_S, _REACTION_S])
            self._reacts_s[signal] = self._scene.now_s + delay_s

    def trust(self, signal):
        self.promised.add(signal)
        self._reacts_s.pop(signal, None)
        if self.misjudges and self.misjudges[0] == signal:
            self.misjudges = None
        if signal in self._stops_at:
            self._stops_at.remove(signal)
            self._stale = self._released = True

    def look(self):
        """Returns how far he may run before there is something new to see."""
        scene, train, marks_m = self._scene, self.train, []
        self._released = False
        for number, (signal, at_m) in enumerate(train.signals if self.overrun_to_m is None else ()):
            marks_m.append(at_m - scene.sighting_m(signal) - train.run_m)
            in_view = (
                marks_m[-1] <= EPSILON and signal != self.called_past and not self._is_behind_a_train(at_m)
            )
            aspect, passed = scene.aspects[signal], self._is_passed(signal, self._route_taken)
            if in_view and aspect == "red":
                self._sees_red(signal)
            elif in_view and passed:
                self.trust(signal)
            elif in_view:
                self._read(number)
            if not passed:
                marks_m += self._read_distant(signal, at_m, -math.inf)
                for main in self._mains(number)[:1] if in_view and aspect not in ("red", "on sight") else ():
                    marks_m += self._read_distant(*main, at_m)
            if not passed or (in_view and aspect == "red"):
                break
        return min((mark_m for mark_m in marks_m if mark_m > EPSILON), default=math.inf)

    def _is_behind_a_train(self, at_m):
        scene, train = self._scene, self.train
        ahead = scene.ahead_of(train)
        sections = {train.head.section, *ahead.sections} - {None}
        near = any(other is not train and not sections.isdisjoint(other.sections) for other in scene.trains)
        return near and scene.room_m(train, ahead.passages) < at_m - train.run_m

    def _is_passed(self, signal, route):
        """Whether it is a shunt signal that the route passes. He takes no warning from it."""
        scene = self._scene
        return (
            bool(route)
            and signal in scene.routes[route].get("via", ())
            and "shunt" in scene.data["signals"][signal]
        )

    def _mains(self, number):
        """The signals that he will go by, after the one that he is reading."""
        return [each for each in self.train.signals[number + 1 :] if not self._will_be_passed(each[0])]

    def _will_be_passed(self, signal):
        scene = self._scene
        routes = (name for name in scene.routes_from[signal] if self._is_passed(signal, name))
        return any(name == self._route or scene.interlocking.is_set(name) for name in routes)

    def _sees_red(self, signal):
        if not self.train.speed_ms and signal in self._stops_at:
            self.promised.clear()
        if self._is_passed(signal, self._route_taken):
            self._route_taken = None
        self._warn(signal)

    def _read(self, number):
        scene, (signal, _), later = self._scene, self.train.signals[number], self.train.signals[number + 1 :]
        self.aspect = aspect = scene.aspects[signal]
        routes = scene.routes_from[signal]
        chosen = [name for name in routes if scene.interlocking.is_set(name)]
        self._route = chosen[0] if chosen else self._route_taken if self._route_taken in routes else None
        self.trust(signal)
        mains = self._mains(number)
        unsure = any(self._is_passed(signal, name) for name in ([self._route] if self._route else routes))
        if self.dawdles or unsure or aspect == "on sight":
            for name, _ in later[: later.index(mains[0]) + 1] if mains else later:
                self._warn(name)
            return
        clear = {"green": scene.of_signal(signal, "aspects", 3) - 2, "double yellow": 1}.get(aspect, 0)
        for name, _ in later[: later.index(mains[clear])] if len(mains) > clear else later:
            if name in dict(mains[:clear]) or self._will_be_passed(name):
                self.trust(name)
        for name, _ in mains[clear : clear + 1] if aspect != "green" else ():
            self._warn(name)

    def _read_distant(self, signal, at_m, earliest_m):
        """One that would lie behind the signal before stands at that signal. Yields where he sees it, and passes it."""
        scene = self._scene
        if distant_m := scene.data["signals"][signal].get("distant"):
            ahead_m = max(at_m - distant_m, earliest_m) - self.train.run_m
            yield ahead_m - scene.sighting_m(signal)
            if -EPSILON <= ahead_m <= scene.sighting_m(signal) + EPSILON:
                yield ahead_m
                if scene.aspects[signal] in ("red", "on sight"):
                    self._warn(signal)
                elif not (self.dawdles or self.train.on_sight):
                    self.trust(signal)

    def act(self):
        """Sets the brake or the power. Returns the time at which he will next do so unprompted."""
        scene, train, now_s = self._scene, self.train, self._scene.now_s + EPSILON
        for signal in [signal for signal, at_s in self._reacts_s.items() if at_s <= now_s]:
            del self._reacts_s[signal]
            self._stops_at.add(signal)
            self._stale = True
        holds = self._halts_s <= now_s or self._waits_until_s > now_s
        room_m = self._room_m()
        if self._stale or holds or room_m < math.inf:
            train.aim(0 if holds else min(self._stop_m(), room_m), scene.profile, scene.track.length_m)
            self._stale = holds or room_m < math.inf
        times_s = [*self._reacts_s.values(), self._halts_s, self._waits_until_s]
        return min((at_s for at_s in times_s if at_s > now_s), default=math.inf)

    def _stop_m(self):
        places_m = [self._buffer_m - SHORT_M]
        if self.overrun_to_m is not None:
            places_m.append(self.overrun_to_m)
        for signal, at_m in self.train.signals if self.overrun_to_m is None else ():
            if signal in self._stops_at:
                misjudged = self.misjudges and self.misjudges[0] == signal
                places_m.append(at_m + self.misjudges[1] if misjudged else at_m - SHORT_M)
        return min(places_m) - self.train.run_m

    def _room_m(self):
        """On sight, or in a section that he shares, he stops short of another train."""
        scene, train = self._scene, self.train
        shares = any(other is not train and train.head.section in other.sections for other in scene.trains)
        if not train.head.section or not (train.on_sight or shares):
            return math.inf
        return scene.room_m(train, scene.ahead_of(train).passages) - SHORT_M

    def halt(self):
        """For a station or a fault."""
        self._halts_s = min(self._halts_s, self._scene.now_s)
        self.prompt = False

    def stands(self):
        scene = self._scene
        if self._halts_s < math.inf:
            self._waits_until_s = scene.now_s + scene.chance.choice([1, 30, 400])
        if self.overrun_to_m is not None:
            self._waits_until_s = math.inf
        self._halts_s, self.prompt, self.misjudges, self.aspect = math.inf, False, None, "red"
        self.promised.clear()
        self.called_past = self._route_taken = None
        self._beware_of_next()
        self.train.moved_s = scene.now_s

    def turns(self):
        self._stops_at, self._reacts_s, self._route = set(), {}, None
        self.survey()
        self.stands()

    def passes(self, signal, at_red):
        """He has just done so, and `survey` has not yet been called."""
        scene, train = self._scene, self.train
        if not self._is_passed(signal, self._route_taken):
            train.on_sight, self._route_taken, self.aspect = self.aspect == "on sight", self._route, "red"
        slow = self.dawdles or train.on_sight or min(self._halts_s, train.top_ms) < math.inf
        self.prompt, self.misjudges = not slow, None
        if at_red:  # what promised this signal promised the shunt signals that its route passes
            routes = scene.routes_from[signal]
            self.promised.update(
                s for s, _ in train.signals if any(self._is_passed(s, name) for name in routes)
            )
            self.prompt = False
            self._halts_s = min(self._halts_s, self._reacts_s.get(signal, scene.now_s))
        elif self.prompt and self._route_taken and len(train.signals) > 1:
            row, (ahead, _) = scene.routes[self._route_taken], train.signals[1]
            overlap_m = scene.of_signal(ahead, "overlap", 0) if row["exit"] == ahead else 0
            if overlap_m and ahead not in self.promised and scene.sometimes(scene.temper.overruns):
                self.misjudges = ahead, overlap_m * scene.chance.choice([0.3, 0.99, 0.99])
        self.promised.discard(signal)
        self._stops_at.discard(signal)
        self._reacts_s.pop(signal, None)
