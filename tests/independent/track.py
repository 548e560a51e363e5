"""The track of a station file, read from its plain data without any of Leverframe's code."""

from typing import NamedTuple

BOUNDARY, BUFFER = "boundary", "buffer"
NORMAL, REVERSE = "normal", "reverse"
#: The simulator's length for an element that has none in the file.
UNMEASURED_M = 100

_CROSSED = {"a": ("a1", "a2"), "b": ("b1", "b2")}
#: For each group of the file, the ports whose neighbours each key gives.
KEYS = {
    "tracks": {"ends": ("1", "2")},
    "derailers": {"ends": ("1", "2")},
    "points": {"toe": ("toe",), NORMAL: (NORMAL,), REVERSE: (REVERSE,)},
    "diamonds": _CROSSED,
    "slips": _CROSSED,
}
_SINGLE_SLIP = [("a1", "a2", NORMAL), ("b1", "b2", NORMAL), ("a1", "b2", REVERSE)]
_WAYS = {
    "tracks": [("1", "2", None)],
    "derailers": [("1", "2", REVERSE)],
    "points": [("toe", NORMAL, NORMAL), ("toe", REVERSE, REVERSE)],
    "diamonds": [("a1", "a2", None), ("b1", "b2", None)],
    "single": _SINGLE_SLIP,
    "slips": [*_SINGLE_SLIP, ("b1", "a2", REVERSE)],
}
_WAYS["double"] = _WAYS["slips"]


class Joint(NamedTuple):
    """Each side is an element and its port, or an end of the layout."""

    behind: tuple[str, str] | str
    beyond: tuple[str, str] | str

    def turned(self):
        return Joint(self.beyond, self.behind)


class Passage(NamedTuple):
    """One way through an element. Beyond a boundary there is no element and no section."""

    element: str | None
    section: str | None
    way_in: Joint | None
    way_out: Joint | None
    lie: str | None = None

    def turned(self):
        return self._replace(way_in=self.way_out.turned(), way_out=self.way_in.turned())


class Path(NamedTuple):
    passages: list[Passage]
    #: A signal or an end of the layout; None if the points lead to neither.
    end: str | None

    @property
    def sections(self):
        return [passage.section for passage in self.passages]


class Track:
    def __init__(self, data):
        self.group = {name: group for group in KEYS for name in data.get(group, {})}
        self.fields = {name: data[group][name] for name, group in self.group.items()}
        self.section = {name: fields.get("section", name) for name, fields in self.fields.items()}
        self.length_m = {name: fields.get("length", UNMEASURED_M) for name, fields in self.fields.items()}
        self.points = [name for name, group in self.group.items() if group not in ("tracks", "diamonds")]
        self.sections = list(dict.fromkeys(self.section.values()))
        self.crossings = {
            name: [x["section"]] if isinstance(x["section"], str) else x["section"]
            for name, x in data.get("level_crossings", {}).items()
        }
        self._named = {
            (name, port): side
            for name, group in self.group.items()
            for key, ports in KEYS[group].items()
            for port, side in zip(
                ports, self.fields[name][key] if len(ports) > 1 else [self.fields[name][key]], strict=True
            )
        }
        self.link = {port: self._other_side(port) for port in self._named}
        self.entrances = [Joint(BOUNDARY, port) for port, side in self.link.items() if side == BOUNDARY]
        self.joints = [Joint(*pair) for pair in self.link.items()] + self.entrances
        self.signals = {name: self._joint_of(signal) for name, signal in data.get("signals", {}).items()}
        self.signal_at = {joint: name for name, joint in self.signals.items()}
        self.passages = {joint: list(self._passages(joint)) for joint in self.joints}

    def _other_side(self, port):
        side = self._named[port]
        if side in (BOUNDARY, BUFFER):
            return side
        [other] = [p for p in self._named if _names(side, p) and _names(self._named[p], port)]
        return other

    def _joint_of(self, signal):
        [joint] = [
            j for j in self.joints if _names(signal["from"], j.behind) and _names(signal["to"], j.beyond)
        ]
        return joint

    def _passages(self, joint):
        if joint.beyond in (BOUNDARY, BUFFER):
            return
        name, port = joint.beyond
        for one, other, lie in _WAYS[self.fields[name].get("type") or self.group[name]]:
            if port in (one, other):
                out = (name, other if port == one else one)
                yield Passage(name, self.section[name], joint, Joint(out, self.link[out]), lie)

    def section_of(self, side):
        return None if side in (BOUNDARY, BUFFER) else self.section[side[0]]

    def beyond(self, joint, lies):
        """The passage that a train takes at a joint. None if the element lies against it or is moving."""
        return next((p for p in self.passages[joint] if p.lie is None or p.lie == lies[p.element]), None)

    def path(self, joint, lies):
        """From a joint to the next signal or end, as the points lie."""
        passages = []
        while joint.beyond not in (BOUNDARY, BUFFER):
            passage = self.beyond(joint, lies)
            if passage is None or passage in passages:
                return Path(passages, None)
            passages.append(passage)
            joint = passage.way_out
            if joint in self.signal_at:
                return Path(passages, self.signal_at[joint])
        return Path(passages, joint.beyond)

    def way_back(self, joint, lies):
        """Right through the section behind a joint. None if the points make no way, or paired ends disagree."""
        joint, way = joint.turned(), []
        section = self.section_of(joint.beyond)
        while section and self.section_of(joint.beyond) == section:
            if (passage := self.beyond(joint, lies)) is None:
                return None
            way.append(passage)
            joint = passage.way_out
        passed = {passage.element for passage in way}
        for one in passed:
            paired = self.fields[one].get("paired", ())
            for other in passed.intersection(paired):
                opposite = isinstance(paired, dict) and paired[other] == "opposite"
                if (lies[one] != lies[other]) != opposite:
                    return None
        return way

    def reach(self, joint):
        """The joints between this one and the next signals or ends, whichever way the points lie."""
        joints = [joint]
        for each in joints:
            if each is joint or each not in self.signal_at:
                joints += [p.way_out for p in self.passages[each] if p.way_out not in joints]
        return joints

    def is_one_way(self, entrance):
        """Whether signals lead trains out here, while a train coming in would run through and meet none."""
        joints = self.reach(entrance)
        return (
            not any(joint in self.signal_at for joint in joints if joint != entrance.turned())
            and any(joint.beyond == BOUNDARY for joint in joints if joint != entrance.turned())
            and any(entrance.turned() in self.reach(joint)[1:] for joint in self.signal_at)
        )

    def foul_of(self, passage):
        foul = self.fields[passage.element].get("foul", ())
        return foul.get(passage.lie, ()) if isinstance(foul, dict) else foul


def _names(side, port):
    """Whether a side, as a file writes it, fits a port or an end."""
    if isinstance(side, dict):
        return (side["element"], side["port"]) == port
    return side == (port if isinstance(port, str) else port[0])
