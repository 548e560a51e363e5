"""How far before a stop signal its distant signal stands."""

from __future__ import annotations

from leverframe.station.design.layout import WAYS
from leverframe.station.readers.track.plan import Mark, Node, Pin, Role, Terminus, Track, TrackPlan


def distant_m(plan: TrackPlan, signal: Mark) -> float | None:
    """The least over all the ways to the signal; None unless each has one since the main signal before."""
    found, reached_m = [], dict[Pin, float]()
    waiting = [(Pin(signal, "1"), 0.0)]
    while waiting:
        left, distance_m = waiting.pop()
        part, name = pin = plan.links[left]
        if reached_m.get(pin, distance_m + 1) <= distance_m:
            continue
        reached_m[pin] = distance_m
        faces = part.role if isinstance(part, Mark) and name == "2" and not part.shunt else None
        if faces is Role.DISTANT:
            found.append(distance_m)
        elif (
            faces is Role.SIGNAL
            or isinstance(part, Terminus)
            or (isinstance(part, Track) and not part.measured)
        ):
            return None
        elif isinstance(part, Node):
            ports = [way.other if name == way.one else way.one for way in WAYS[part.kind] if name in way[:2]]
            waiting += [(Pin(part, port), distance_m + (part.length_m or 0)) for port in ports]
        else:
            waiting.append((pin.opposite, distance_m + (part.length_m if isinstance(part, Track) else 0)))
    return round(min(found, default=0), 3) or None
