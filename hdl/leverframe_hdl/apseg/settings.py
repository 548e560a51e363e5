"""The controller's timers, and the names of its sensors."""

from dataclasses import dataclass

#: Track relays, 1 for clear: the block, the outer and the inner section of each side.
RELAYS = (("rca1", "rct1", "rct2"), ("rca2", "rct4", "rct3"))
#: Wheel sensors, 1 for a wheel: the one further from the road, and the nearer.
WHEELS = (("bas1_far", "bas1_near"), ("bas2_far", "bas2_near"))

#: The logic looks at its inputs this many times a second.
SCANS_PER_SECOND = 25
#: The filters look at their inputs this many times a second. The clock must be a multiple of it.
STROBES_PER_SECOND = 2_000


@dataclass(frozen=True)
class Settings:
    """Every time is a number of scans."""

    #: `delays[n]`: how long the closure may wait for a train that took n scans between the wheel sensors.
    #: A train that takes longer than the table is long closes the road at once.
    delays: tuple[int, ...]
    #: From the lights to the barriers.
    barrier_delay: int
    #: How long the lights stay on after the barriers have been told to rise.
    barrier_rise: int
    #: How long a side, or the danger zone, must look empty before it is believed to be.
    confirm: int
    #: How long a train that has passed the road may take to leave its block section.
    departure: int
    #: How long inputs may disagree before one becomes suspect, and before that counts a second time.
    tolerance: int
    persistence: int
