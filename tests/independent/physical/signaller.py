"""The signaller sets routes for trains, takes them away at the worst moment, and tries whatever else there is.

The one rule that he keeps is the condition on the emergency release.
"""


class Signaller:
    def __init__(self, scene, favourites):
        self._scene, self._favourites = scene, [name for name in favourites if name in scene.routes]
        self._blocked = []
        #: The trains that he has ambushed. He sets nothing more for one until it stands.
        self._victims = set()

    def orders(self):
        """Those of one turn. Each is an action and its target, or None."""
        scene = self._scene
        if not scene.routes or not scene.interlocking.ready:
            return
        if self._blocked and scene.sometimes(0.3):
            yield "UNBLOCK", self._blocked.pop(0)
        for train in scene.trains:
            if not (train in self._victims and train.speed_ms) and scene.sometimes(0.85):
                self._victims.discard(train)
                yield from self._signal_for(train)
        kinds = [self.ambush, self._cancel, self._any_route, self._move, self._move]
        kinds += [self._release] * 2 * ("emergency_release" in scene.timing)
        kinds += [self._block] * scene.data.get("blocking", False)
        while scene.sometimes(scene.temper.hostile_commands):
            yield scene.chance.choice(kinds)()

    def _one(self, action, names):
        return (action, self._scene.chance.choice(names)) if names else None

    def _signal_for(self, train):
        """Sets a few routes, one after another. For a train that is kept waiting, he clears what is in the way."""
        scene = self._scene
        signal = next((signal for signal, _ in train.signals if scene.aspects[signal] == "red"), None)
        for _ in range(scene.chance.choice([1, 2, 3])):
            if not (names := scene.routes_from.get(signal)):
                return
            name = scene.chance.choice([*names, *(name for name in names if name in self._favourites)])
            if not scene.interlocking.is_set(name) or not scene.data.get("reclear", True):
                yield "SET", name
            if not scene.interlocking.is_set(name):
                yield self._cancel() if not train.speed_ms else None
                return
            signal = scene.routes[name]["exit"]

    def _any_route(self):
        return self._one("SET", [*self._scene.routes, *self._favourites * 3])

    def _move(self):
        return self._one(self._scene.chance.choice(["NORMAL", "REVERSE"]), self._scene.track.points)

    def _cancel(self):
        return self._one(
            "CANCEL", [name for name in self._scene.routes if self._scene.interlocking.is_set(name)]
        )

    def _block(self):
        self._blocked.append(self._scene.chance.choice(list(self._scene.routes)))
        return "BLOCK", self._blocked[-1]

    def ambush(self):
        """Puts back a signal that a moving train has been promised."""
        scene = self._scene
        chances = [
            (train, name)
            for train, driver in scene.drivers.items()
            for signal in (sorted(driver.promised) if train.speed_ms else ())
            for name in scene.routes_from[signal]
            if scene.interlocking.is_set(name) or signal != scene.routes[name]["entry"]
        ]
        if not chances:
            return None
        train, name = scene.chance.choice(chances)
        self._victims.add(train)
        if scene.data.get("blocking") and scene.data["signals"][scene.routes[name]["entry"]].get("automatic"):
            self._blocked.append(name)
            return "BLOCK", name
        return "CANCEL", name

    def _release(self):
        scene = self._scene
        names = [
            name for name in scene.routes if not scene.interlocking.is_set(name) and self._is_empty(name)
        ]
        locked = [
            name for name in names if scene.interlocking.section_locked(scene.routes[name]["sections"][-1])
        ]
        return self._one("RELEASE", locked or names)

    def _is_empty(self, name):
        """No train is on the route or may come onto it, but for one that stands wholly in its last section."""
        scene, row = self._scene, self._scene.routes[name]
        signals = {row["entry"], *row.get("via", ())}
        for train, driver in scene.drivers.items():
            arrived = not train.speed_ms and train.sections == set(row["sections"][-1:])
            if not signals.isdisjoint(driver.promised) or (
                train.sections & set(row["sections"]) and not arrived
            ):
                return False
        return True
