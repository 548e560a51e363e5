"""Follows the train on one side of the road, and decides when that side needs the road closed."""

from enum import IntEnum
from typing import Any

from amaranth import Array, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.detection import READING, SEEN
from leverframe_hdl.apseg.settings import Settings


class Phase(IntEnum):
    #: Wants the road closed until the side is vacant. Anything unexpected leads here.
    CLOSED = 0
    IDLE = 1
    # A train runs towards the road.
    MEASURING = 2
    DELAYING = 3
    # A train comes off the road: it is in the block, and then in the inner section;
    ARRIVING = 4
    PASSING = 5
    # then it has left the inner section, the outer section, and the block.
    RECEDING = 6
    LEAVING = 7
    GONE = 8


class Approach(wiring.Component):
    """The speed is measured twice, and the faster is believed. No one input can make both too slow."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        inputs = ("restart", "vacant", "lost", "degraded")
        super().__init__(
            {
                **dict.fromkeys(inputs, In(1)),
                "now": In(READING),
                "seen": In(SEEN),
                "other": In(READING),
                "other_phase": In(Phase),
                "phase": Out(Phase),
                "demand": Out(1),
                "announced": Out(1),
                # A departing train will have had time to come back before the road has been open for long enough.
                "due_back": Out(1),
                "measured": Out(1),
                "transit": Out(range(len(settings.delays))),
            }
        )
        #: How long the block relay has shown a train that has not reached the speed unit.
        self.in_block_for = Signal(range(len(settings.block_delays) << settings.block_shift))
        #: Counts down to the closure: by the run from the block's end, or for a train that may come back.
        self.timer = Signal(range(max(settings.departure, *settings.block_delays) + 1))
        #: Counts down to when the outer relay closes the road, by the run between the wheel sensors.
        self.grace = Signal(range(max(1, *settings.delays) + 1))
        #: Counts down to when a train in the outer section may be another than the one that was measured.
        self.outer_due = Signal(range(settings.outer_due + 1))
        self.registers = [
            *(self.phase, self.measured, self.transit, self.in_block_for),
            *(self.timer, self.grace, self.outer_due),
        ]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        settings, phase = self._settings, self.phase
        soon = self.timer <= settings.barrier_rise + settings.least_open
        m.d.comb += [
            self.demand.eq(phase.matches(Phase.CLOSED, Phase.ARRIVING, Phase.PASSING)),
            self.announced.eq(phase.matches(Phase.MEASURING, Phase.DELAYING)),
            self.due_back.eq(phase.matches(Phase.RECEDING, Phase.LEAVING, Phase.GONE) & soon),
        ]
        for counter in (self.timer, self.grace, self.outer_due):
            with m.If(counter != 0):
                m.d.sync += counter.eq(counter - 1)
        with m.If((phase != Phase.IDLE) | ~self.now.block):
            m.d.sync += self.in_block_for.eq(0)
        with m.Elif(self._row() != len(settings.block_delays) - 1):
            m.d.sync += self.in_block_for.eq(self.in_block_for + 1)

        with m.Switch(phase):
            self._inbound(m)
            self._outbound(m)
            with m.Default():
                m.d.sync += phase.eq(Phase.CLOSED)

        with m.If(self.vacant):
            m.d.sync += [phase.eq(Phase.IDLE), self.measured.eq(0)]
        with m.If(self.lost):
            m.d.sync += phase.eq(Phase.CLOSED)
        with m.If(self.restart):
            m.d.sync += [register.eq(0) for register in self.registers]
        return m

    def _row(self) -> Value:
        return self.in_block_for[self._settings.block_shift :]

    def _inbound(self, m: Module) -> None:
        settings, now = self._settings, self.now
        other_closed = self.other_phase == Phase.CLOSED
        # The closure is put off only for as long as everything fits one train running in.
        doubt = self.degraded | ~now.block | now.inner | other_closed

        with m.Case(Phase.IDLE):
            with m.If(now.outer | now.near | now.far & doubt | now.inner & ~other_closed):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(now.far):
                m.d.sync += [
                    self.phase.eq(Phase.MEASURING),
                    self.transit.eq(1),
                    self.timer.eq(Array(settings.block_delays)[self._row()]),
                ]
            with m.Elif(now.any & other_closed):
                m.d.sync += [
                    self.phase.eq(Phase.ARRIVING if settings.departure else Phase.CLOSED),
                    self.timer.eq(settings.departure),
                ]

        with m.Case(Phase.MEASURING):
            with m.If(doubt | now.outer | (self.timer == 0)):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(now.near):
                m.d.sync += [
                    self.phase.eq(Phase.DELAYING),
                    self.grace.eq(Array(settings.delays)[self.transit]),
                    self.outer_due.eq(settings.outer_due),
                    self.measured.eq(1),
                ]
            with m.Elif(self.transit >= len(settings.delays) - 1):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Else():
                m.d.sync += self.transit.eq(self.transit + 1)

        with m.Case(Phase.DELAYING):
            with m.If(doubt | now.outer_picks | (self.timer == 0) | now.outer & (self.grace == 0)):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.If(~now.outer & (self.outer_due == 0)):
                m.d.sync += self.grace.eq(0)

    def _outbound(self, m: Module) -> None:
        now = self.now
        expired = self.degraded | (self.timer == 0)
        # What is on this side may be another train: one has run in, or the first has gone, perhaps back over the road.
        exchanged = now.wheel | self.other.wheel | self.seen.block & ~now.block
        # With the road open: a train is back, or comes over the road, or runs in from outside.
        returning = expired | now.inner | (self.other_phase == Phase.CLOSED) | now.far & ~self.seen.near

        def go(close: Value, onward: Value, following: Phase) -> None:
            with m.If(close):
                m.d.sync += self.phase.eq(Phase.CLOSED)
            with m.Elif(onward):
                m.d.sync += self.phase.eq(following)

        with m.Case(Phase.ARRIVING):
            go(expired | exchanged | now.outer, now.inner, Phase.PASSING)
        with m.Case(Phase.PASSING):
            clear_behind = ~now.inner & (self.other_phase == Phase.IDLE)
            gone_back = ~now.inner & self.other.any
            go(expired | exchanged | gone_back, clear_behind & now.outer & now.block, Phase.RECEDING)
        with m.Case(Phase.RECEDING):
            go(returning | ~now.block, ~now.outer, Phase.LEAVING)
        with m.Case(Phase.LEAVING):
            go(returning | now.outer, ~now.block, Phase.GONE)
        with m.Case(Phase.GONE), m.If(returning | now.outer | now.far | now.near):
            m.d.sync += self.phase.eq(Phase.CLOSED)
