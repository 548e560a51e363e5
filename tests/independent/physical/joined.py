"""Two stations as one railway, each with its own interlocking, and a link between them that is late.

A *pair* is `{"stations": {name: data}, "at": {name: element}}`. Every name gets its station's in front.
"""

import math
from collections import deque

from independent.physical.box import OUTPUTS, Box
from independent.physical.motion import FIGURES
from independent.track import BOUNDARY, KEYS, Track

_GROUPS = (*KEYS, "signals", "level_crossings", "links", "routes")


def merged(pair):
    """The plain data of one station that has the track of both."""
    parts = {name: _prefixed(name, data) for name, data in pair["stations"].items()}
    whole = {key: {name: x for part in parts.values() for name, x in part[key].items()} for key in _GROUPS}
    stations = pair["stations"].values()
    whole["trains"] = {key: min((FIGURES | s.get("trains", {}))[key] for s in stations) for key in FIGURES}
    whole["timing"] = {key: s["timing"][key] for s in stations for key in s.get("timing", {})}
    whole["timing"]["detection_loss"] = min(s.get("timing", {}).get("detection_loss", 0) for s in stations)
    whole["blocking"] = any(s.get("blocking") for s in stations)
    track = Track(whole)
    ends = [
        next(j.beyond for j in track.entrances if j.beyond[0] == f"{s}.{e}") for s, e in pair["at"].items()
    ]
    for (element, port), other in (ends, ends[::-1]):
        far = {"element": other[0], "port": other[1]}
        for key, ports in KEYS[track.group[element]].items():
            if port in ports:
                sides = [
                    far if each == port else side for each, side in _sides(track.fields[element], key, ports)
                ]
                track.fields[element][key] = sides if len(ports) > 1 else sides[0]
        for name, joint in track.signals.items():
            if {*joint} == {BOUNDARY, (element, port)}:
                whole["signals"][name]["from" if joint.behind == BOUNDARY else "to"] = far
    return whole


def _sides(fields, key, ports):
    return zip(ports, fields[key] if len(ports) > 1 else [fields[key]], strict=True)


def _prefixed(prefix, data):
    """With the station's defaults written into its signals and elements."""
    names = {name for key in _GROUPS for name in data.get(key, ())} | set(Track(data).sections)

    def renamed(value):
        if isinstance(value, dict):
            return {renamed(key): renamed(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(renamed, value))
        return f"{prefix}.{value}" if isinstance(value, str) and value in names else value

    part = {key: renamed(data.get(key, {})) for key in _GROUPS}
    for signal in part["signals"].values():
        signal |= {key: data[key] for key in ("aspects", "overlap", "lamp_proving") if key in data} | signal
    for fields in (fields for key in KEYS for fields in part[key].values()):
        fields.setdefault("speed", (FIGURES | data.get("trains", {}))["line_speed"])
    return part


class JoinedBoxes:
    """Each side sees the other's consent exactly as late as its link's `delay` allows."""

    def __init__(self, pair, references):
        self._boxes = {name: Box(reference) for name, reference in references.items()}
        self._actions = {name: reference.Action.__members__ for name, reference in references.items()}
        self._links = {
            name: (link, fields.get("delay", 2))
            for name, data in pair["stations"].items()
            for link, fields in data.get("links", {}).items()
            if fields["at"] == pair["at"][name]
        }
        #: For each side, what it sees of the other's consent, and the changes that are on their way to it.
        self._seen, self._coming = dict.fromkeys(self._links, False), {name: deque() for name in self._links}
        for output in OUTPUTS:
            setattr(self, output, self._output(output))

    def _output(self, output):
        def read(name):
            station, own = name.split(".", 1)
            return getattr(self._boxes[station], output)(own)

        return read

    @property
    def ready(self):
        return any(box.ready for box in self._boxes.values())

    @property
    def next_event_s(self):
        return min((changes[0][0] for changes in self._coming.values() if changes), default=math.inf)

    def has_both(self, signal, section):
        return signal.split(".")[0] == section.split(".")[0]

    def reset(self, chance):
        self._boxes[name := chance.choice(list(self._boxes))].reset()
        return name

    def settle(self, now_s, indications, order):
        for station, box in self._boxes.items():
            prefix = f"{station}."
            own = {
                key: {n.removeprefix(prefix) for n in names if n.startswith(prefix)}
                for key, names in indications.items()
            }
            if station in self._links:
                while self._coming[station] and self._coming[station][0][0] <= now_s:
                    self._seen[station] = self._coming[station].popleft()[1]
                own["consented"] -= set() if self._seen[station] else {self._links[station][0]}
            mine = order and order[1].startswith(prefix) and order[0] in self._actions[station]
            box.settle(now_s, own, (order[0], order[1].removeprefix(prefix)) if mine else None)
        for station, (_, delay_s) in self._links.items():
            [far] = self._boxes.keys() - {station}
            given = far not in self._links or self._boxes[far].consents(self._links[far][0])
            if given != (self._coming[station][-1][1] if self._coming[station] else self._seen[station]):
                self._coming[station].append((now_s + delay_s, given))
