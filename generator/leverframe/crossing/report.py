"""The hazard that each property guards against, and what no proof here covers."""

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
}

NOT_PROVED = {
    "False-clear detection": "more than one track relay or speed unit wrong at once, or an obstacle that the "
    "sensors miss.",
    "Lamps and barriers": "that the lights, the bell, the rail signals and the barriers do as they are told.",
    "Road users and brakes": "that drivers obey the lights, or that a train stops short of an obstacle.",
}
