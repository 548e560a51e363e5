"""Seeded random changes to the control table in a station's plain data."""

import copy
import random

from independent.track import BOUNDARY, BUFFER, NORMAL, REVERSE, Track

#: The keys that lead from a route to each of its entries, and what the entry names.
_LISTS = {
    ("sections",): "sections",
    ("approach",): "sections",
    ("conflicts",): "routes",
    ("via",): "signals",
    ("level_crossings",): "crossings",
    ("flank", "signals"): "signals",
    ("flank", "sections"): "sections",
    ("overlap", "sections"): "sections",
}
_LIES = [("points",), ("flank", "points"), ("overlap", "points")]


def mutated(data, seed, changes=1, kind=None):
    """A changed copy of the data, a sentence for each change, and the routes that were changed."""
    table = (kind or Mutator)(copy.deepcopy(data), random.Random(seed))
    while len(table.told) < changes and table.routes:
        table.change()
    return table.data, table.told, list(dict.fromkeys(table.touched))


def with_on_sight_twins(data, seed):
    """A copy of the data in which some routes have a shunt or call-on twin, and the twins' names."""
    table = Mutator(copy.deepcopy(data), random.Random(seed))
    for name in table.chance.sample(list(table.routes), min(len(table.routes), 3)):
        table.twin(name, table.routes[name])
    return table.data, table.touched


class Mutator:
    def __init__(self, data, chance):
        self.data, self.routes, self.chance, self.track = data, data["routes"], chance, Track(data)
        self.told, self.touched = [], []

    def weights(self):
        return {
            self._drop: 12,
            self._add: 4,
            self._reorder: 3,
            self._drop_lie: 4,
            self._set_lie: 3,
            self._part: 4,
            self._clear_conflicts: 1,
            self._set_class: 3,
            self._move_end: 1,
            self._join: 3,
            self.twin: 1,
            self._remove: 1,
            self._change_timing: 0.5,
        }

    def change(self):
        """Tries one change, which may find nothing to work on."""
        weights = self.weights()
        [change] = self.chance.choices(list(weights), list(weights.values()))
        name = self.chance.choice(list(self.routes))
        if told := change(name, self.routes[name]):
            self.told.append(f"{name}: {told}")
            self.touched.append(name)

    def _entry(self, route, keys, empty):
        owner = route.setdefault(keys[0], {}) if len(keys) > 1 else route
        return owner.setdefault(keys[-1], empty)

    def _list(self, route):
        keys = self.chance.choice(list(_LISTS))
        return keys, self._entry(route, keys, [])

    def _drop(self, _, route):
        keys, names = self._list(route)
        if len(names) > (keys == ("sections",)):
            return f"{names.pop(self.chance.randrange(len(names)))} dropped from {' '.join(keys)}"
        return None

    def _add(self, name, route):
        keys, names = self._list(route)
        known = self.routes if _LISTS[keys] == "routes" else getattr(self.track, _LISTS[keys])
        if others := [other for other in known if other != name and other not in names]:
            names.insert(self.chance.randint(0, len(names)), other := self.chance.choice(others))
            return f"{other} added to {' '.join(keys)}"
        return None

    def _reorder(self, _, route):
        keys = self.chance.choice([("sections",), ("sections",), ("overlap", "sections"), ("via",)])
        names = self._entry(route, keys, [])
        before = list(names)
        self.chance.shuffle(names)
        return names != before and f"{' '.join(keys)} reordered"

    def _drop_lie(self, _, route):
        lies = self._entry(route, keys := self.chance.choice(_LIES), {})
        if lies:
            del lies[point := self.chance.choice(list(lies))]
            return f"{point} dropped from {' '.join(keys)}"
        return None

    def _set_lie(self, _, route):
        lies = self._entry(route, keys := self.chance.choice(_LIES), {})
        if self.track.points:
            point = self.chance.choice(self.chance.choice([list(lies), []]) or self.track.points)
            lies[point] = self.chance.choice([lie for lie in (NORMAL, REVERSE) if lie != lies.get(point)])
            return f"{point} made {lies[point]} in {' '.join(keys)}"
        return None

    def _forget(self, name, others):
        for other in others:
            route = self.routes[other]
            route["conflicts"] = [each for each in route.get("conflicts", ()) if each != name]

    def _part(self, name, route):
        if route.get("conflicts"):
            other = self.chance.choice(route["conflicts"])
            self._forget(name, [other])
            self._forget(other, [name])
            self.touched.append(other)
            return f"conflict with {other} dropped both ways"
        return None

    def _clear_conflicts(self, name, route):
        self._forget(name, self.routes)
        route["conflicts"] = []
        return "all conflicts dropped both ways"

    def _set_class(self, _, route):
        route["class"] = self.chance.choice(["shunt", "call-on"])
        route.pop("overlap", None)
        return f"class made {route['class']}"

    def _move_end(self, _, route):
        key = self.chance.choice(["entry", "exit"])
        before = route[key]
        route[key] = self.chance.choice([*self.track.signals, *([BOUNDARY, BUFFER] if key == "exit" else [])])
        return route[key] != before and f"{key} made {route[key]}"

    def _insert(self, name, route, parents):
        """Adds a route that conflicts with its parents and with all that they do."""
        inherited = [other for parent in parents for other in self.routes[parent].get("conflicts", ())]
        route["conflicts"] = list(dict.fromkeys([*parents, *inherited]))
        for other in route["conflicts"]:
            self.routes[other].setdefault("conflicts", []).append(name)
        self.routes[name] = route
        self.touched.append(name)

    def twin(self, name, route):
        if (twin := f"{name}'") in self.routes:
            return None
        self._insert(twin, copy.deepcopy(route), [name])
        return f"copied to {twin}, with {self._set_class(twin, self.routes[twin])}"

    def _join(self, name, route):
        """Adds a route that runs on through the exit signal."""
        onward = [
            other
            for other, row in self.routes.items()
            if row["entry"] == route["exit"]
            and not set(row["sections"]) & set(route["sections"])
            and f"{name}+{other}" not in self.routes
        ]
        if not onward:
            return None
        other = self.chance.choice(onward)
        first, second = copy.deepcopy([route, self.routes[other]])
        joined = {**first, "exit": second["exit"], "overlap": second.get("overlap", {})}
        first.setdefault("via", []).append(second["entry"])
        for keys in _LISTS:
            if keys[0] not in ("approach", "overlap"):
                both = [*self._entry(first, keys, []), *self._entry(second, keys, [])]
                self._entry(joined, keys, [])[:] = dict.fromkeys(both)
        for keys in _LIES[:2]:
            self._entry(joined, keys, {}).update(self._entry(second, keys, {}))
        self._insert(f"{name}+{other}", joined, [name, other])
        return f"joined with {other}"

    def _remove(self, name, _):
        del self.routes[name]
        self._forget(name, self.routes)
        return "removed"

    def _change_timing(self, *_):
        self.data.setdefault("timing", {}).update(
            detection_loss=2, release_delay=self.chance.choice([0, 1, 1.9])
        )
        return "release delay made shorter than the detection loss"
