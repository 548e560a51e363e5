"""The hazard that each property guards against, what becomes of each fault, and what no proof here covers."""

from __future__ import annotations

from typing import NamedTuple

from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import SCAN_S, settings_of
from leverframe.pipeline.report.page import Hazard

HAZARDS = {
    "warning-time": Hazard("A train arrives before road traffic can get clear"),
    "road-closed": Hazard("A train meets road traffic"),
    "no-early-reopening": Hazard("The road opens in front of a train"),
    "lights-before-barriers": Hazard("A barrier strikes or traps a road user"),
    "obstacle-stops-trains": Hazard("A train strikes a trapped vehicle"),
    "signals-protect": Hazard("A train runs into another near the crossing"),
    "failed-stays-masked": Hazard("A failed input is trusted again"),
    "failure-latched-safe": Hazard("The crossing works on with too little detection"),
    "road-reopens": Hazard("A road that stays shut tempts drivers round the barriers"),
    "closure-reported": Hazard("The road stays shut, and nobody is told"),
    "equipment-proved": Hazard("A train runs onto a road that is not barred or lit"),
    "least-open-time": Hazard("Road users set off, and are caught by the next closure"),
}

NOT_PROVED = {
    "Several faults": "more than one of a track's relays, wheel sensors and rails wrong at once, or an obstacle "
    "that the sensors miss.",
    "Lamps and barriers": "that the bell and the rail signals do as they are told, or the lights and the barriers "
    "where nothing reads them back.",
    "Road users and brakes": "that drivers obey the lights, or that a train stops short of an obstacle.",
}


class Fault(NamedTuple):
    name: str
    found: str
    outcome: str


def faults(crossing: Crossing) -> list[Fault]:
    settings = settings_of(crossing)

    def seconds(scans: int) -> str:
        return f"{float(scans * SCAN_S):.3g} s"

    warily = "The side then neither delays a closure nor opens early."
    stopped = "The signals turn red, a coming train is braked, and it is reported, until a reset."
    barrier = lamp = ("It is not found: nothing reads it back.", "The crossing goes on as if it worked.")
    if crossing.barrier_detection:
        barrier = (f"They do not all show down {seconds(settings.barriers_due)} after the command.", stopped)
    if crossing.lamp_proving:
        lamp = (f"It draws no current for {seconds(settings.lamps_due)} while the lights are on.", stopped)
    dead = "The lamps light, the barriers fall, the brake is commanded, the signals are red and every report is on."
    if not crossing.fail_safe:
        dead = (
            "The signals are red. Equipment outside must close the road: a dead wire means that it is open."
        )
    return [
        Fault(
            "An outer relay misses trains",
            "The speed unit and the inner relay saw a train, and it did not. The second time, it has failed.",
            f"The time from the block's end closes the road. Once failed, it is reported. {warily}",
        ),
        Fault(
            "An inner relay misses trains",
            "A train that ran in is not seen over the road, and is lost.",
            "The road stays closed and both signals red, until a reset. It is reported.",
        ),
        Fault(
            "A block relay misses trains",
            "A wheel passes while it shows clear, or it clears with a train at the speed unit.",
            f"Its signal stays red, and it is reported. {warily}",
        ),
        Fault(
            "An approach relay shows a train that is not there",
            f"Its block relay shows clear for {seconds(settings.tolerance)}. After {seconds(settings.persistence)}, "
            "or the second time, it has failed.",
            "It is believed: the road is closed and its signal red while that lasts. Once failed, it is reported.",
        ),
        Fault(
            "A block relay shows a train that is not there",
            f"The next closure does not end. After {seconds(settings.too_long)} it is reported.",
            "Its signal stays red, and after the next train the road stays closed.",
        ),
        Fault(
            "A wheel sensor sticks, or misses wheels",
            "A train runs in unheard, twice; or one runs out unheard, and is lost.",
            "The faster of two measurements is believed, and a train that was not measured closes the road at once.",
        ),
        Fault(
            "A wheel sensor gives stray pulses",
            "With the block clear, at once. With a train in it, they need not be found.",
            "The faster of two measurements is believed. With the block clear, the signal stays red, "
            "and it is reported.",
        ),
        Fault(
            "The rails hide a train",
            "It was booked in at the speed unit, and no relay shows it.",
            f"The road stays closed and both signals red. After {seconds(settings.relay_delay + 1)} it is reported. "
            "If it is shown again and seen out, the road opens.",
        ),
        Fault(
            "A reset, or the power comes back",
            "It need not be found.",
            "The road is closed until every relay has shown clear for the confirmation time.",
        ),
        Fault(
            "The maintainer's reset sticks",
            f"It lasts for {seconds(settings.persistence)}.",
            "The road stays closed, and it is reported.",
        ),
        Fault(
            "Two inputs of a track fail, the inputs go stale, or the channels differ",
            "By the count of failed inputs, the heartbeat, or the comparison of every register.",
            "System failure: the road closes in its usual sequence and the signals stay red, until a reset.",
        ),
        Fault("A barrier does not fall", *barrier),
        Fault("A road light is dark", *lamp),
        Fault(
            "The power fails, or an output wire breaks", "The output alive stops, or the wire is at 0.", dead
        ),
    ]
