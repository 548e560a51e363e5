"""Books a train in at the speed unit, and keeps it on the books until it has been seen to leave the side."""

from enum import IntEnum
from typing import Any

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.detection import READING, SEEN
from leverframe_hdl.apseg.settings import Settings


class Place(IntEnum):
    """Where the train that came in last is known to be. It cannot leave ahead of those before it."""

    NONE = 0
    OUTER = 1
    INNER = 2
    #: The inner relay beyond the road has dropped anew, and still shows it.
    ROAD = 3


class Booking(wiring.Component):
    """A train leaves the books over the road, for those of the other side, or out over the speed unit."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__(
            {
                **dict.fromkeys(("restart", "vacant", "far_wheel", "taken_over"), In(1)),
                "now": In(READING),
                "seen": In(SEEN),
                "other": In(READING),
                "place": Out(Place),
                # The last that was heard of a train was a wheel at the further sensor.
                "outward": Out(1),
                "handed_over": Out(1),
                # It is on the books, and no relay shows it.
                "missing": Out(1),
            }
        )
        #: More than one wheel has been heard. A lone pulse may be a stray one, and is not handed over.
        self.whole = Signal()
        #: How long the block relay has been the only input to show anything.
        self.block_only_for = Signal(range(settings.relay_delay + 2))
        self.registers = [self.place, self.outward, self.whole, self.block_only_for]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        now, other, place = self.now, self.other, self.place

        # When the rails hide a train, its relays pick up together. One that has left keeps the block relay down.
        block_only = now.block & ~(now.outer | now.inner | now.far | now.near)
        outlasted = self.block_only_for > self._settings.relay_delay
        with m.If(~block_only):
            m.d.sync += self.block_only_for.eq(0)
        with m.Elif(~outlasted):
            m.d.sync += self.block_only_for.eq(self.block_only_for + 1)
        seen_out = outlasted & self.outward

        crossed = (place == Place.ROAD) & other.inner | (place == Place.INNER) & other.inner_drops
        gone_over = crossed & ~(now.outer | now.inner)
        m.d.comb += [
            self.handed_over.eq(gone_over & self.whole),
            self.missing.eq((place != Place.NONE) & ~(now.any | gone_over | seen_out)),
        ]

        # A follower's wheels may have been taken for its leader's. It is then booked when it shows on its own.
        follower = (place == Place.NONE) & self.seen.near & now.block & now.outer & ~now.inner
        with m.If(self.taken_over):
            m.d.sync += place.eq(Place.INNER)
        with m.Elif(follower | now.near & (~now.outer | (place == Place.NONE) | seen_out)):
            m.d.sync += place.eq(Place.OUTER)
        with m.Elif((place == Place.NONE) | seen_out | gone_over):
            m.d.sync += place.eq(Place.NONE)
        with m.Elif(now.outer & ~now.inner):
            m.d.sync += place.eq(Place.OUTER)
        with m.Elif(now.inner_drops | (place == Place.ROAD) & ~other.inner):
            m.d.sync += place.eq(Place.INNER)
        with m.Elif(crossed):
            m.d.sync += place.eq(Place.ROAD)

        m.d.sync += [
            self.outward.eq((self.outward | self.far_wheel) & ~now.near & ~now.inner_drops),
            self.whole.eq(self.whole & ~self.vacant | now.near & self.seen.near | self.taken_over),
        ]
        with m.If(self.restart):
            m.d.sync += [register.eq(0) for register in self.registers]
        return m
