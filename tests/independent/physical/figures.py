"""Seeded random figures and keys for a layout, and random changes to them."""

import random

from independent.layouts import random_layout
from independent.mutations import Mutator
from independent.track import BOUNDARY, NORMAL, REVERSE, Track

_SPEEDS_KMH = [25, 40, 60, 80, 120, 160]
_LENGTHS_M = [[20, 60, 150, 400], [30, 200, 400, 600, 900], [50, 700, 1200, 2500]]
_GRADIENTS = [-25, -10, -4, 4, 10, 25]
_SIGHTINGS_M = [40, 150, 300, 600]
_DISTANTS_M = [400, 700, 1000, 1600]


def measured_layout(seed):
    """A random layout with every length and speed, and with some of the signaller's functions."""
    chance = random.Random(f"figures {seed}")
    junctions = chance.choice([0, 1, 1, 2, 2])
    data = random_layout(
        seed, junctions=junctions, stretch=chance.choice([1, 2]), tight=chance.random() < 0.1
    )
    track = Track(data)
    _measure(data, track, chance)
    _equip(data, track, chance)
    return data


def _measure(data, track, chance):
    data["trains"] = {"line_speed": chance.choice(_SPEEDS_KMH[1:])}
    for key, values in (
        ("braking", [0.4, 0.6, 1.1]),
        ("sighting", _SIGHTINGS_M),
        ("acceleration", [0.15, 1]),
    ):
        if chance.random() < 0.4:
            data["trains"][key] = chance.choice(values)
    lengths_m, limits, slopes = chance.choice(_LENGTHS_M), chance.choice([0, 0.3]), chance.choice([0, 0.5])
    for name, fields in track.fields.items():
        usual_m = chance.choice(lengths_m if track.group[name] == "tracks" else [20, 40, 80])
        fields["length"] = round(usual_m * chance.uniform(0.7, 1.3))
        if chance.random() < limits:
            fields["speed"] = chance.choice(_SPEEDS_KMH)
        if chance.random() < slopes:
            fields["gradient"] = chance.choice(_GRADIENTS)
    distants = chance.choice([0.3, 1] if data["aspects"] == 2 else [0, 0, 0.3])
    for signal in data["signals"].values():
        if chance.random() < distants:
            signal["distant"] = chance.choice(_DISTANTS_M)
        if chance.random() < 0.1:
            signal["sighting"] = chance.choice(_SIGHTINGS_M)
        if chance.random() < 0.1:
            signal["shunt"] = True


def _equip(data, track, chance):
    timing = data["timing"]
    timing |= {"point_throw": chance.choice([2, 14]), "approach_release": chance.choice([5, 120])}
    options = [
        (timing, "emergency_release", chance.choice([1, 30, 180])),
        (timing, "point_cutoff", 20),
        (data, "blocking", True),
        (data, "reclear", False),
        (data, "set_again", True),
        (data, "lamp_proving", True),
    ]
    for signal in data["signals"].values():
        if signal["from"] == BOUNDARY or chance.random() < 0.3:
            options.append((signal, "approach_indication", True))
    for fields in track.fields.values():
        options += [(fields, "paired", {other: "opposite"}) for other in fields.get("paired", ())]
    for road in data.get("level_crossings", {}).values():
        options.append((road, "section", sorted({road["section"], chance.choice(track.sections)})))
    share = chance.choice([0, 0.4, 0.8])
    for owner, key, value in options:
        if chance.random() < share:
            owner[key] = value
    ends = [entrance.beyond[0] for entrance in track.entrances]
    if (single := [name for name in ends if ends.count(name) == 1]) and chance.random() < share / 2:
        data["links"] = {"L": {"at": chance.choice(single), "delay": chance.choice([1, 5])}}


class FigureMutator(Mutator):
    def weights(self):
        return super().weights() | {
            self._shorten_time: 8,
            self._shorten_approach: 8,
            self._change_element: 10,
            self._change_signal: 8,
            self._make_conditional: 6,
            self._join: 8,
            self.twin: 5,
        }

    def _shorten_time(self, _, route):
        if (key := self.chance.choice(["approach_release", "overlap_release"])) not in route:
            return None
        route[key] = max(round(route[key] * self.chance.choice([0.2, 0.6, 0.9])), 1)
        return f"{key} made {route[key]}"

    def _shorten_approach(self, _, route):
        return len(route.get("approach", ())) > 1 and f"{route['approach'].pop()} dropped from approach"

    def _change_element(self, *_):
        fields = self.track.fields[name := self.chance.choice(list(self.track.fields))]
        lengths_m = [max(round(fields["length"] * factor), 10) for factor in (0.2, 0.7, 1.5, 4)]
        key, values = self.chance.choice(
            [("length", lengths_m), ("speed", _SPEEDS_KMH), ("gradient", _GRADIENTS)]
        )
        fields[key] = self.chance.choice(values)
        return f"{key} of {name} made {fields[key]}"

    def _change_signal(self, _, route):
        choices = [
            ("aspects", [2, 3, 4]),
            ("sighting", _SIGHTINGS_M),
            ("distant", _DISTANTS_M),
            ("shunt", [True]),
        ]
        key, values = self.chance.choice(choices)
        self.data["signals"][route["entry"]][key] = value = self.chance.choice(values)
        return f"{key} of {route['entry']} made {value}"

    def _make_conditional(self, _, route):
        key = self.chance.choice(["sections", "points", "conflicts"])
        owner = route if key == "conflicts" else route.get("flank", {})
        if not (owner.get(key) and self.track.points):
            return None
        name, when = self.chance.choice(list(owner[key])), self.chance.choice(self.track.points)
        if key == "points":
            entry = {name: owner[key].pop(name)}
        else:
            entry, owner[key] = [name], [each for each in owner[key] if each != name]
        lie = self.chance.choice([NORMAL, REVERSE])
        route.setdefault("conditional", []).append({"when": {when: lie}, key: entry})
        return f"{name} needed only when {when} lies {lie}"

    def _forget(self, name, others):
        super()._forget(name, others)
        for entry in (entry for other in others for entry in self.routes[other].get("conditional", ())):
            if name in entry.get("conflicts", ()):
                entry["conflicts"] = []
        for route in self.routes.values():
            if "conditional" in route:
                route["conditional"] = [e for e in route["conditional"] if e.get("conflicts") != []]
