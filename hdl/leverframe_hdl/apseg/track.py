"""One track: its two sides, and its rail signals.

Outputs use `Mux` and not `If`: that would become an `always @*` block, which a simulator need not run at time 0.
"""

from enum import IntEnum
from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.approach import Approach, Phase
from leverframe_hdl.apseg.booking import Booking
from leverframe_hdl.apseg.detection import Detection
from leverframe_hdl.apseg.settings import RELAYS, WHEELS, Settings


class Aspect(IntEnum):
    RED = 0
    YELLOW = 1
    GREEN = 2


class Direction(IntEnum):
    NONE = 0
    EVEN = 1
    ODD = 2


TRACK_INPUTS = {name: In(1) for side in (*RELAYS, *WHEELS) for name in side}


def track_outputs(settings: Settings) -> dict[str, wiring.Member]:
    return {
        "psch": Out(Aspect),
        "psn": Out(Aspect),
        "sals": Out(1),
        # From bit 0: RCA1, RCT1, RCT2, BAS1, RCA2, RCT4, RCT3, BAS2.
        "suspect": Out(8),
        "failed": Out(8),
        # The train that was last measured, and the scans that it took between the wheel sensors.
        "direction": Out(Direction),
        "transit": Out(range(len(settings.delays))),
    }


class Track(wiring.Component):
    """`stop` turns the signals red, and `danger` also brakes a coming train. See `Road` for `demand` and `hold`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__(
            {
                **TRACK_INPUTS,
                **dict.fromkeys(("restart", "stop", "danger"), In(1)),
                **dict.fromkeys(("demand", "hold", "amiss"), Out(1)),
                **track_outputs(settings),
            }
        )
        self.detections = (Detection(settings), Detection(settings))
        self.bookings = (Booking(settings), Booking(settings))
        self.approaches = (Approach(settings), Approach(settings))
        #: For how long a train has been on the books, and may have been anywhere.
        self.lost_for = Signal(range(settings.relay_delay + 2))
        self.lost = self.lost_for != 0
        parts = (*self.detections, *self.bookings, *self.approaches)
        self.registers = [self.lost_for, *(register for part in parts for register in part.registers)]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        missing = Signal()
        m.d.comb += missing.eq(Cat(booking.missing for booking in self.bookings).any())
        # The relays of a short train may all pick up before the next one drops, which is no cause for a report.
        overdue = self.lost_for > self._settings.relay_delay
        with m.If(~missing | self.restart):
            m.d.sync += self.lost_for.eq(0)
        with m.Elif(~overdue):
            m.d.sync += self.lost_for.eq(self.lost_for + 1)
        for side in (0, 1):
            self._connect_side(m, side, missing)

        sides = list(zip(self.detections, self.bookings, self.approaches, strict=True))
        holds = [approach.announced for approach in self.approaches]
        if self._settings.least_open:
            holds += [a.due_back | d.occupied & a.phase.matches(Phase.IDLE, Phase.GONE) for d, _, a in sides]
        coming = [d.occupied & (a.announced | (a.phase == Phase.CLOSED)) for d, _, a in sides]
        even, odd = self.approaches
        m.d.comb += [
            self.demand.eq(even.demand | odd.demand),
            self.hold.eq(Cat(holds).any()),
            self.amiss.eq(Cat(overdue, *(detection.amiss for detection in self.detections)).any()),
            self.sals.eq(self.danger & Cat(self.lost, *coming).any()),
            self.suspect.eq(Cat(detection.suspect for detection in self.detections)),
            self.failed.eq(Cat(detection.failed for detection in self.detections)),
            self.direction.eq(
                Mux(odd.measured, Direction.ODD, Mux(even.measured, Direction.EVEN, Direction.NONE))
            ),
            self.transit.eq(Mux(odd.measured, odd.transit, Mux(even.measured, even.transit, 0))),
        ]

        taken = [side.occupied | side.distrusted | side.awaited for side in self.detections]
        for signal, first, second in ((self.psch, *taken), (self.psn, *reversed(taken))):
            red = first | self.lost | self.stop | self.danger
            m.d.comb += signal.eq(Mux(red, Aspect.RED, Mux(second, Aspect.YELLOW, Aspect.GREEN)))
        return m

    def _connect_side(self, m: Module, side: int, missing: Signal) -> None:
        detection, booking, approach = self.detections[side], self.bookings[side], self.approaches[side]
        other = 1 - side
        for name, part in (("detection", detection), ("booking", booking), ("approach", approach)):
            m.submodules[f"{name}{side + 1}"] = part
            m.d.comb += [part.restart.eq(self.restart), part.other.eq(self.detections[other].now)]
        block, outer, inner, far, near = (getattr(self, name) for name in (*RELAYS[side], *WHEELS[side]))
        m.d.comb += [
            detection.block_clear.eq(block),
            detection.outer_clear.eq(outer),
            detection.inner_clear.eq(inner),
            detection.far_wheel.eq(far),
            detection.near_wheel.eq(near),
            detection.found.eq(self.lost & ~missing),
            detection.other_seen.eq(self.detections[other].seen),
            booking.far_wheel.eq(far),
            booking.taken_over.eq(self.bookings[other].handed_over),
            approach.lost.eq(missing),
            approach.degraded.eq(detection.failed.as_value().any() | detection.distrusted),
            approach.other_phase.eq(self.approaches[other].phase),
        ]
        for part in (booking, approach):
            m.d.comb += [
                part.now.eq(detection.now),
                part.seen.eq(detection.seen),
                part.vacant.eq(detection.looks_empty & ~missing),
            ]
