"""The hazard that each property guards against, and what no proof here covers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Hazard(NamedTuple):
    text: str
    #: The columns of the control table that chiefly guard against it.
    rests_on: tuple[str, ...] = ()


STATION_HAZARDS: Mapping[str, Hazard] = {
    "no-conflicting-routes": Hazard("Two trains are given the same track", ("conflicts", "points")),
    "points-locked": Hazard(
        "Points move under a train, or just ahead of it", ("sections", "points", "approach", "overlap points")
    ),
    "one-train-per-section": Hazard(
        "Collision, head-on, from behind or side-on",
        ("sections", "points", "conflicts", "approach", "overlap sections"),
    ),
    "no-derailment": Hazard("Derailment at points", ("points", "overlap points")),
    "signal-protects": Hazard("A signal clears for a way that is not safe", ("sections", "points", "via")),
    "aspect-sequence": Hazard("A driver is warned too late to slow down or stop", ("exit", "points", "via")),
    "no-fouling": Hazard("A train strikes a vehicle that stands foul", ("flank sections", "conflicts")),
    "flank-protected": Hazard(
        "A stray movement runs into the side of a train", ("flank points", "flank signals", "flank sections")
    ),
    "crossing-closed": Hazard("A train meets road traffic", ("level crossings",)),
}

CROSSING_HAZARDS: Mapping[str, Hazard] = {
    "warning-time": Hazard("A train arrives before road traffic can get clear"),
    "road-closed": Hazard("A train meets road traffic"),
    "no-early-reopening": Hazard("The road opens in front of a train"),
    "lights-before-barriers": Hazard("A barrier strikes or traps a road user"),
    "obstacle-stops-trains": Hazard("A train strikes a trapped vehicle"),
    "signals-protect": Hazard("A train runs into another near the crossing"),
    "failed-stays-masked": Hazard("A failed input is trusted again"),
    "failure-latched-safe": Hazard("The crossing works on with too little detection"),
    "road-reopens": Hazard("A road that stays shut tempts drivers round the barriers"),
}

_EVERYWHERE = {
    "The site": "that the file describes the railway as it is built.",
    "Wiring": "that each input and output is connected to the object that it names.",
    "Hardware": "that the chip, its clock and its power run the logic faithfully.",
    "Leverframe itself": "it is not certified, and its model of the railway may miss a hazard.",
}

STATION_NOT_PROVED: Mapping[str, str] = {
    "False-clear detection": "a section that shows clear under a train, beyond any brief loss that the "
    "assumptions allow, or a point that is detected in a lie that it does not have.",
    "Lamps": "that a signal shows what it is told to, and can be seen. The logic has no lamp proving.",
    "Drivers and brakes": "a signal passed at stop, beyond any overrun that the assumptions allow, and that "
    "the release times are long enough for the trains on this line.",
    "Availability": "that trains keep moving, or that the table locks no more than it must.",
    **_EVERYWHERE,
}

FLANKS_NOT_PROVED: Mapping[str, str] = {
    "Flank protection": "this station does not require it, so a gap in it is only a warning."
}

CROSSING_NOT_PROVED: Mapping[str, str] = {
    "False-clear detection": "more than one track relay or speed unit wrong at once, or an obstacle that the "
    "sensors miss.",
    "Lamps and barriers": "that the lights, the bell, the rail signals and the barriers do as they are told.",
    "Road users and brakes": "that drivers obey the lights, or that a train stops short of an obstacle.",
    **_EVERYWHERE,
}
