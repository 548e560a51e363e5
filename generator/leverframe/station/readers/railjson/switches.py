"""The switches of RailJSON: all that joins tracks, from a plain link to a double slip."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from leverframe.common.files.problems import shown
from leverframe.common.files.yaml_values import Value
from leverframe.station.design.layout import PORTS, WAYS, Lie
from leverframe.station.readers.foreign import require
from leverframe.station.readers.track.junctions import fan, four_ways
from leverframe.station.readers.track.plan import Node, Pin, TrackPlan

#: Two ports that a train can pass between.
_Way = frozenset[str]
#: A type of switch: for each of its groups, or positions, the ways that are open.
_Groups = Mapping[str, list[_Way]]


def _groups(**ways: str) -> _Groups:
    return {group: [frozenset(way.split("-")) for way in text.split()] for group, text in ways.items()}


_BUILT_IN = {
    "link": _groups(STATIC="A-B"),
    "point_switch": _groups(A_B1="A-B1", A_B2="A-B2"),
    "crossing": _groups(STATIC="A1-B1 A2-B2"),
    "single_slip_switch": _groups(STATIC="A1-B1 A2-B2", A1_B2="A1-B2"),
    "double_slip_switch": _groups(A1_B1="A1-B1", A2_B2="A2-B2", A1_B2="A1-B2", A2_B1="A2-B1"),
}
_ENDPOINTS = {"begin": 0, "end": 1}


def label(value: Value) -> str:
    return value["extensions"]["sncf"]["label"].text()


class Switches:
    def __init__(self, top: Value, plan: TrackPlan, ends: Mapping[str, tuple[Pin, Pin]]) -> None:
        self._plan, self._ends, self._used = plan, ends, set[Pin]()
        #: For each switch and each of its groups, how its points lie.
        self.lies: dict[str, Mapping[str, Mapping[Node, Lie]]] = {}
        #: For each group of a slip, the pairs of its ports that are open. Two groups may be one lie to us.
        self.slips: dict[tuple[str, str], tuple[Node, list[_Way]]] = {}
        types = dict(_BUILT_IN)
        for kind in (*top["extended_switch_types"].items(), *top["switch_types"].items()):
            kind["ports"].items()
            types[kind["id"].text()] = {
                group: [frozenset((way["src"].text(), way["dst"].text())) for way in ways.items()]
                for group, ways in kind["groups"].entries().items()
            }
        for switch in top["switches"].items():
            require(switch, "id", "switch_type", "ports")
            if switch["switch_type"].is_among("type of switch", types):
                self._join(switch, types[switch["switch_type"].text()])
        for link in top["track_section_links"].items():
            link["id"].text()
            if (one := self._pin(link["src"])) and (other := self._pin(link["dst"])):
                plan.join(one, other)

    def _pin(self, end: Value) -> Pin | None:
        require(end, "track", "endpoint")
        which = end["endpoint"].keyword(_ENDPOINTS, None)
        if not end["track"].is_among("track", self._ends) or which is None:
            return None
        if (pin := self._ends[end["track"].text()][which]) in self._used:
            end.reject(
                "is an end of a track that is joined already", "Join each end once.", "link-not-mutual"
            )
            return None
        self._used.add(pin)
        return pin

    def _join(self, switch: Value, groups: _Groups) -> None:
        ways = list(dict.fromkeys(way for each in groups.values() for way in each if len(way) == 2))
        degrees = Counter(port for way in ways for port in sorted(way))
        pins = {port: pin for port in degrees if (pin := self._pin(switch["ports"][port]))}
        if len(pins) < len(degrees):
            return
        key, lies = switch["id"].text(), dict[_Way, dict[Node, Lie]]()
        hub, most = degrees.most_common(1)[0] if ways else ("", -1)
        straight = next((each for each in groups.values() if len(each) == 2), ways[:2])
        if most == len(ways):
            legs = [pins[min(way - {hub})] for way in ways]
            points = fan(self._plan, pins[hub], legs, Node(key, switch.place, label(switch)))
            lies[ways[0]] = dict.fromkeys(points, Lie.NORMAL)
            for number, point in enumerate(points):
                lies[ways[number + 1]] = dict.fromkeys(points[:number], Lie.NORMAL) | {point: Lie.REVERSE}
        elif shape := four_ways(ways, straight):
            node, theirs = (
                Node(key, switch.place, label(switch), shape[0]),
                dict(zip(PORTS[shape[0]], shape[1], strict=True)),
            )
            for ours, port in theirs.items():
                self._plan.join(pins[port], Pin(node, ours))
            for one, other, lie in WAYS[node.kind]:
                lies[frozenset((theirs[one], theirs[other]))] = {node: lie} if lie else {}
            ports = {port: ours for ours, port in theirs.items()}
            for group, each in groups.items():
                self.slips[key, group] = (
                    node,
                    [frozenset(ports[port] for port in way) for way in each if way in ways],
                )
        else:
            cause = f"is {shown(switch['switch_type'].text())}, which is no link, point, diamond or slip"
            switch["switch_type"].reject(cause, "Make it of several simpler switches.", "unsupported")
        self.lies[key] = {
            group: {node: lie for way in each for node, lie in lies.get(way, {}).items()}
            for group, each in groups.items()
        }
