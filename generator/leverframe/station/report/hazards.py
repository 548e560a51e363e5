"""The hazard that each property guards against, and what no proof here covers."""

from __future__ import annotations

from collections.abc import Mapping

from leverframe.pipeline.report.page import Hazard

HAZARDS: Mapping[str, Hazard] = {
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
    "no-fouling": Hazard(
        "A train strikes a vehicle that stands foul", ("flank sections", "conditional", "conflicts")
    ),
    "flank-protected": Hazard(
        "A stray movement runs into the side of a train", ("flank points", "flank signals", "flank sections")
    ),
    "no-head-on": Hazard("Two stations send trains at each other"),
    "crossing-closed": Hazard("A train meets road traffic", ("level crossings",)),
}

NOT_PROVED: Mapping[str, str] = {
    "False-clear detection": "a section that shows clear under a train, beyond any brief loss that the "
    "assumptions allow, or a point that is detected in a lie that it does not have.",
    "Lamps": "that a signal shows what it is told to, and can be seen. "
    "Lamp proving, where a signal has it, covers only a red that is out.",
    "Drivers and brakes": "a signal passed at stop, beyond any overrun that the assumptions allow. Release "
    "times and distances are checked against the file's figures, where it gives them, and not against real trains.",
    "Availability": "that trains keep moving, or that the table locks no more than it must.",
}

FLANKS_NOT_PROVED: Mapping[str, str] = {
    "Flank protection": "this station does not require it, so a gap in it is only a warning."
}
