"""The controller's timers and options, and the names of its wires."""

from dataclasses import dataclass

#: Track relays, 1 for clear: the block, the outer and the inner section of each side.
RELAYS = (("rca1", "rct1", "rct2"), ("rca2", "rct4", "rct3"))
#: Wheel sensors, 1 for a wheel: the one further from the road, and the nearer.
WHEELS = (("bas1_far", "bas1_near"), ("bas2_far", "bas2_near"))
#: The rail signal that protects each side.
RAIL_SIGNALS = ("psch", "psn")
#: The current in each road light, 1 while it flows.
LAMPS = ("ps1_lit", "ps2_lit")
#: What stands before the name of a wire that each track has of its own.
TRACKS = ("", "t2_")
#: The outputs that are at their safest at 1. Fail-safe outputs invert these, and add `_n` to their names.
ACTIVE_HIGH = ("lights", "ps1", "ps2", "zs", "kuzp", "sals", "sdk_obstacle", "sdk_fault", "sdk_failure")

#: The logic looks at its inputs this many times a second.
SCANS_PER_SECOND = 25
#: The filters look at their inputs this many times a second. The clock must be a multiple of it.
STROBES_PER_SECOND = 2_000
#: The two road lights take turns of this many scans.
FLASH_SCANS = 15
#: Wheels are counted up to this many.
MOST_WHEELS = 7


@dataclass(frozen=True)
class Settings:
    """Every time is a number of scans."""

    #: `delays[n]`: how long after the nearer wheel sensor a train may be in the outer section with the road open,
    #: if it took n scans from the further one. A train that takes longer than the table is long closes the road.
    delays: tuple[int, ...]
    #: That holds for a train that reaches the outer section within this time of the nearer sensor.
    outer_due: int
    #: `block_delays[n >> block_shift]`: how long after the further wheel sensor the road may stay open, if the
    #: block relay had shown the train for n scans by then. The last entry serves for all longer times.
    block_delays: tuple[int, ...]
    block_shift: int
    #: The longest that a sound relay takes to follow a train.
    relay_delay: int
    #: How long the slowest measured train takes from the block's end to the speed unit.
    crawl: int
    #: From the lights to the barriers.
    barrier_delay: int
    #: How long the lights stay on after the barriers have been told to rise.
    barrier_rise: int
    #: From the lights until road traffic has had time to get clear.
    clearance: int
    #: How long a side, or the danger zone, must look empty before it is believed to be.
    confirm: int
    #: How long after a train has reached the road it is known not to be coming back. If this is 0, the road stays
    #: closed until the train has left the block section.
    departure: int
    #: How long inputs may disagree before one becomes suspect, and before that counts a second time.
    tolerance: int
    persistence: int
    #: A closure that lasts this long is reported.
    too_long: int
    tracks: int = 1
    #: The least time for which the lights go out, or 0.
    least_open: int = 0
    #: To keep to that, barriers that have been rising for less than this turn back for a train in a block section.
    turn_back: int = 0
    #: By when the barriers must show down, or 0 if their position is not read.
    barriers_due: int = 0
    #: How long a road light may fail to show current, or 0 if that is not read.
    lamps_due: int = 0
    fail_safe: bool = False

    @property
    def prefixes(self) -> tuple[str, ...]:
        return TRACKS[: self.tracks]

    def inverts(self, output: str) -> bool:
        return self.fail_safe and output.removeprefix(TRACKS[1]) in ACTIVE_HIGH

    def wire(self, output: str) -> str:
        """The name under which an output leaves the controller."""
        return f"{output}_n" if self.inverts(output) else output
