"""The sequence of the road lights and the barriers."""

from enum import IntEnum
from typing import Any

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.settings import Settings


class Stage(IntEnum):
    CLOSED = 0
    OPENING = 1
    OPEN = 2
    WARNING = 3


class Road(wiring.Component):
    """`demand` closes the road. `hold` only keeps it from opening."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__(
            {
                **dict.fromkeys(("demand", "hold"), In(1)),
                # `cleared`: road traffic has had its time. `fallen`: so have the barriers.
                **dict.fromkeys(("lights", "barriers", "cleared", "fallen", "overdue"), Out(1)),
            }
        )
        self.stage = Signal(Stage)
        longest = max(settings.barrier_delay, settings.barrier_rise, settings.barriers_due)
        self.elapsed = Signal(range(longest + 1))
        self.lit_for = Signal(range(settings.too_long + 1), init=settings.clearance)
        self.registers = [self.stage, self.elapsed, self.lit_for]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        settings, stage = self._settings, self.stage
        m.d.comb += [
            self.lights.eq(stage != Stage.OPEN),
            self.barriers.eq(stage == Stage.CLOSED),
            self.cleared.eq(
                stage.matches(Stage.WARNING, Stage.CLOSED) & (self.lit_for >= settings.clearance)
            ),
            self.fallen.eq(self.barriers & (self.elapsed == settings.barriers_due)),
            self.overdue.eq(self.lights & (self.lit_for == settings.too_long)),
        ]
        with m.If(~self.lights):
            m.d.sync += self.lit_for.eq(0)
        with m.Elif(~self.overdue):
            m.d.sync += self.lit_for.eq(self.lit_for + 1)

        m.d.sync += self.elapsed.eq(0)

        def after(scans: int, following: Stage) -> None:
            with m.If(self.elapsed >= scans - 1):
                m.d.sync += stage.eq(following)
            with m.Else():
                m.d.sync += self.elapsed.eq(self.elapsed + 1)

        with m.Switch(stage):
            with m.Case(Stage.OPEN), m.If(self.demand):
                m.d.sync += stage.eq(Stage.WARNING)
            with m.Case(Stage.WARNING):
                with m.If(self.demand | self.hold):
                    after(settings.barrier_delay, Stage.CLOSED)
                with m.Else():
                    m.d.sync += stage.eq(Stage.OPEN)
            with m.Case(Stage.CLOSED):
                with m.If(self.demand | self.hold):
                    m.d.sync += self.elapsed.eq(self.elapsed + ~self.fallen)
                with m.Else():
                    m.d.sync += stage.eq(Stage.OPENING)
            with m.Case(Stage.OPENING):
                # The lights are still on, so the barriers may turn at once.
                with m.If(self.demand | self.hold & (self.elapsed < settings.turn_back)):
                    m.d.sync += stage.eq(Stage.CLOSED)
                with m.Else():
                    after(settings.barrier_rise, Stage.OPEN)
        return m
