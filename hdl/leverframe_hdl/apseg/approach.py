"""Follows the train on one side of the road, and decides when that side needs the road closed."""

from enum import IntEnum
from typing import Any

from amaranth import Array, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.settings import Settings


class Phase(IntEnum):
    #: Wants the road closed until the side is vacant. Anything unexpected leads here.
    CLOSED = 0
    IDLE = 1
    # A train runs towards the road.
    MEASURING = 2
    DELAYING = 3
    # A train comes off the road: it is in the block, in the inner section, and clear of the road;
    ARRIVING = 4
    PASSING = 5
    CLEARING = 6
    # then it has left the inner section, the outer section, and the block.
    RECEDING = 7
    LEAVING = 8
    GONE = 9


class Approach(wiring.Component):
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        inputs = (
            *("restart", "block", "outer", "inner", "vacant", "degraded"),
            *("far_wheel", "near_wheel", "far_pulse", "near_pulse"),
            *("other_block", "other_inner", "other_closed"),
        )
        super().__init__(
            {
                **dict.fromkeys(inputs, In(1)),
                "phase": Out(Phase),
                "demand": Out(1),
                "announced": Out(1),
                "measured": Out(1),
                "transit": Out(range(len(settings.delays))),
            }
        )
        #: Counts down to the closure.
        self.timer = Signal(range(max(settings.departure, *settings.delays) + 1))
        #: Counts down to when a train at the measured speed may be expected in the outer section.
        self.too_soon = Signal.like(self.transit, name="too_soon")
        #: The sensor that gave the last pulse has dropped again, so it is not stuck.
        self.released = Signal()
        self.registers = [self.phase, self.measured, self.transit, self.timer, self.too_soon, self.released]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += [
            self.demand.eq(self.phase.matches(Phase.CLOSED, Phase.ARRIVING, Phase.PASSING, Phase.CLEARING)),
            self.announced.eq(self.phase.matches(Phase.MEASURING, Phase.DELAYING)),
        ]
        for counter in (self.timer, self.too_soon):
            with m.If(counter != 0):
                m.d.sync += counter.eq(counter - 1)

        with m.Switch(self.phase):
            self._inbound(m)
            self._outbound(m)
            with m.Default():
                m.d.sync += self.phase.eq(Phase.CLOSED)

        with m.If(self.vacant):
            m.d.sync += [self.phase.eq(Phase.IDLE), self.measured.eq(0)]
        with m.If(self.restart):
            m.d.sync += [register.eq(0) for register in self.registers]
        return m

    def _inbound(self, m: Module) -> None:
        delays = self._settings.delays
        # The closure is put off only for as long as everything fits one train running in.
        doubt = self.degraded | ~self.block | self.inner

        with m.Case(Phase.IDLE):
            with m.If(self.outer | self.near_pulse | self.far_pulse & doubt):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(self.far_pulse):
                m.d.sync += [self.phase.eq(Phase.MEASURING), self.transit.eq(1), self.released.eq(0)]
            with m.Elif(self.inner):
                m.d.sync += self.phase.eq(Phase.PASSING)
            with m.Elif(self.block & self.other_inner & self.other_closed):
                m.d.sync += self.phase.eq(Phase.ARRIVING)

        with m.Case(Phase.MEASURING):
            with m.If(doubt | self.outer | self.near_pulse & ~self.released):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(self.near_pulse):
                m.d.sync += [
                    self.phase.eq(Phase.DELAYING),
                    self.timer.eq(Array(delays)[self.transit]),
                    self.too_soon.eq(self.transit - (self.transit >> 2)),
                    self.measured.eq(1),
                    self.released.eq(0),
                ]
            with m.Elif(self.transit >= len(delays) - 1):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Else():
                m.d.sync += [
                    self.transit.eq(self.transit + 1),
                    self.released.eq(self.released | ~self.far_wheel),
                ]

        with m.Case(Phase.DELAYING):
            m.d.sync += self.released.eq(self.released | ~self.near_wheel)
            implausible = self.outer & (~self.released | (self.too_soon != 0))
            with m.If(doubt | implausible | (self.timer == 0)):
                m.d.sync += self.phase.eq(Phase.CLOSED)

    def _outbound(self, m: Module) -> None:
        on_road = self.other_inner & self.other_block
        pulse = self.far_pulse | self.near_pulse
        # Until the road reopens: a train that runs in reaches the speed unit before the outer section.
        not_outbound = pulse & ~self.outer | ~self.block & ~self.inner
        # After that: the train has stayed so long that it may be coming back, or is back already.
        returning = self.degraded | self.inner | (self.timer == 0)

        def go(close: Value, onward: Value, following: Phase) -> None:
            with m.If(close):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(onward):
                m.d.sync += self.phase.eq(following)

        with m.Case(Phase.ARRIVING):
            go(self.outer | pulse | ~on_road, self.inner, Phase.PASSING)
        with m.Case(Phase.PASSING):
            m.d.sync += self.timer.eq(self._settings.departure)
            go(not_outbound, ~on_road, Phase.CLEARING)
        with m.Case(Phase.CLEARING):
            go(not_outbound | self.degraded | (self.timer == 0), self.outer & ~self.inner, Phase.RECEDING)
        with m.Case(Phase.RECEDING):
            go(returning | ~self.block, ~self.outer, Phase.LEAVING)
        with m.Case(Phase.LEAVING):
            go(returning | self.outer, ~self.block, Phase.GONE)
        with m.Case(Phase.GONE), m.If(returning | self.outer | pulse):
            m.d.sync += self.phase.eq(Phase.CLOSED)
