"""Seeded random layouts, as the plain data of a station file with no table.

Junctions and ends are joined at random, with plain line between them, which gives rings, reversing loops and
flat crossings that nobody would draw. A layout is *guarded* unless asked otherwise: a train from a boundary
meets a signal before anything that an interlocking would have to protect it from.
"""

import random

from independent.track import BOUNDARY, BUFFER, KEYS, NORMAL, REVERSE, Track

_JUNCTIONS = {"points": 8, "diamonds": 1, "slips": 2}
_PREFIXES = {"tracks": "T", "points": "P", "diamonds": "X", "slips": "K", "derailers": "D"}


def random_layout(seed, *, junctions=3, guarded=True, tight=False, stretch=1):
    """Has at least one signal, and up to `junctions` points, diamonds and slips. `stretch` lengthens plain line."""
    chance = random.Random(seed)
    while True:
        data = _Builder(chance, guarded, stretch).build(chance.randint(0, junctions))
        if data["signals"]:
            if tight:
                _tighten(data, chance)
            return {"name": f"Synthetic layout {seed}", **data}


def _tighten(data, chance):
    """Puts a joint too near each point, and gives most signals an overlap, so that trains overrun into foul track."""
    section = Track(data).section
    for name, point in data.get("points", {}).items():
        leg, other_lie = chance.sample([NORMAL, REVERSE], 2)
        beside = section.get(point[leg] if isinstance(point[leg], str) else point[leg]["element"])
        if beside not in (None, section[name]):
            point["foul"] = chance.choice([[beside], {other_lie: [beside]}])
    for signal in data["signals"].values():
        if chance.random() < 0.6:
            signal["overlap"] = chance.choice([20, 50, 120])


class _Builder:
    def __init__(self, chance, guarded, stretch):
        self.chance, self.guarded, self.stretch = chance, guarded, stretch
        self.data = {"signals": {}}
        self.group, self.fields, self.link = {}, {}, {}
        #: The sections between a boundary and its first signal, in a guarded layout.
        self.outer = set()

    def build(self, junctions):
        self._join(junctions)
        self._write_links()
        self._merge_sections()
        self._place_signals(Track(self.data))
        self._add_features(Track(self.data))
        return self.data

    def _sometimes(self, probability):
        return self.chance.random() < probability

    def _add(self, group):
        name = f"{_PREFIXES[group]}{len(self.data.setdefault(group, {})) + 1}"
        self.group[name] = group
        self.fields[name] = self.data[group][name] = {}
        if group == "slips" and self._sometimes(0.5):
            self.fields[name]["type"] = "single"
        return [(name, port) for ports in KEYS[group].values() for port in ports]

    def _join(self, junctions):
        groups = self.chance.choices(list(_JUNCTIONS), list(_JUNCTIONS.values()), k=junctions)
        loose = [port for group in groups for port in self._add(group)]
        ends = self.chance.randrange(len(loose) % 2, junctions + 3, 2)
        loose += self.chance.choices([BOUNDARY, BUFFER], [3, 1], k=ends)
        self.chance.shuffle(loose)
        if not loose:
            self._line(*self._add("tracks"), self.chance.randint(2, 5))
        while loose:
            one = loose.pop(next((i for i, side in enumerate(loose) if isinstance(side, str)), 0))
            other = loose.pop(next((i for i, side in enumerate(loose) if not isinstance(side, str)), 0))
            direct = not isinstance(one, str) and one[0] != other[0] and self._sometimes(0.35)
            self._line(one, other, 0 if direct else self.chance.randint(1, 2 if junctions else 5))

    def _line(self, one, other, pieces):
        for _ in range(pieces * self.stretch):
            near, far = self._add("derailers" if self._sometimes(0.07) else "tracks")
            self.link |= {one: near, near: one}
            one = far
        self.link |= {one: other, other: one}

    def _side(self, side, seen_from):
        """With its port only where the bare name would not do."""
        if isinstance(side, str):
            return side
        neighbours = [_owner(b) for a, b in self.link.items() if _owner(a) == side[0]]
        return {"element": side[0], "port": side[1]} if neighbours.count(_owner(seen_from)) > 1 else side[0]

    def _write_links(self):
        for name, group in self.group.items():
            for key, ports in KEYS[group].items():
                sides = [self._side(self.link[name, port], (name, port)) for port in ports]
                self.fields[name][key] = sides if len(sides) > 1 else sides[0]

    def _merge_sections(self):
        """Elements at a boundary keep their own sections in a guarded layout, to leave room for a signal."""
        probability = self.chance.choice([0, 0.15, 0.4])
        edge = {_owner(a) for a, b in self.link.items() if b == BOUNDARY and self.guarded}
        section = {name: name for name in self.group}
        for one, other in self.link.items():
            pair = {_owner(one), _owner(other)}
            if pair <= section.keys() - edge and one < other and self._sometimes(probability):
                kept, lost = section[one[0]], section[other[0]]
                section = {name: kept if each == lost else each for name, each in section.items()}
        for name, each in section.items():
            if each != name:
                self.fields[name]["section"] = each

    def _place_signals(self, track):
        density = self.chance.choice([0.25, 0.4, 0.6])
        wanted = [
            joint
            for joint in track.joints
            if joint.beyond != BUFFER
            and track.section_of(joint.behind) != track.section_of(joint.beyond)
            and self._sometimes(density / 2 if BOUNDARY in joint else density)
        ]
        if self.guarded:
            for entrance in track.entrances:
                wanted.append(self._guard(track, entrance, wanted))
        for number, (behind, beyond) in enumerate(dict.fromkeys(wanted), 1):
            signal = {"from": self._side(behind, beyond), "to": self._side(beyond, behind)}
            self.data["signals"][f"S{number}"] = signal

    def _guard(self, track, entrance, wanted):
        """The joint for the first signal in from a boundary."""
        joint, outer = entrance, set()
        while joint not in wanted:
            name = _owner(joint.beyond)
            if name in (BOUNDARY, BUFFER):
                return entrance
            members = [each for each, section in track.section.items() if section == track.section[name]]
            if self.group[name] != "tracks" or len(members) > 1:
                break
            outer.add(name)
            joint = track.passages[joint][0].way_out
        if joint.beyond == BOUNDARY:
            return entrance
        self.outer |= outer
        return joint

    def _add_features(self, track):
        chance, data = self.chance, self.data
        data["timing"] = {"point_throw": 2, "approach_release": 6, "overlap_release": 4}
        if self._sometimes(0.25):
            data["timing"] |= {"release_delay": 2, "detection_loss": chance.choice([0, 1, 2])}
        if measured := self._sometimes(0.85):
            for fields in self.fields.values():
                fields["length"] = chance.choice([30, 60, 100, 250])
        if self._sometimes(0.25):
            data["flank"] = "required"
        data["aspects"] = chance.choice([2, 3, 3, 4])
        overlaps = self._sometimes(0.4 if measured else 0.1)
        for name, signal in data["signals"].items():
            if self._sometimes(0.1):
                signal["aspects"] = chance.choice([2, 3, 4])
            if overlaps and self._sometimes(0.6):
                signal["overlap"] = chance.choice([20, 50, 120])
            if self._sometimes(0.3 if _plain_line(track, track.signals[name]) else 0.02):
                signal["automatic"] = True
            elif self._sometimes(0.04):
                signal["fixed"] = True
        if len(track.points) > 1 and self._sometimes(0.3):
            one, other = chance.sample(track.points, 2)
            self.fields[one]["paired"] = [other]
        inner = [section for section in track.sections if section not in self.outer]
        if inner and self._sometimes(0.25):
            data["level_crossings"] = {"LC": {"section": chance.choice(inner)}}
        if len(inner) > 1 and self._sometimes(0.25):
            own, foul = chance.sample(inner, 2)
            name = chance.choice([name for name, section in track.section.items() if section == own])
            by_lie = name in track.points and self._sometimes(0.6)
            self.fields[name]["foul"] = {chance.choice([NORMAL, REVERSE]): [foul]} if by_lie else [foul]


def _owner(side):
    return side if isinstance(side, str) else side[0]


def _plain_line(track, joint):
    return track.path(joint, dict.fromkeys(track.points)).end is not None
