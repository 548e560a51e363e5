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
    """`demand` closes the road. `hold` only keeps closed barriers down."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__({"demand": In(1), "hold": In(1), "lights": Out(1), "barriers": Out(1)})
        self.stage = Signal(Stage)
        self.elapsed = Signal(range(max(settings.barrier_delay, settings.barrier_rise) + 1))
        self.registers = [self.stage, self.elapsed]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += [self.lights.eq(self.stage != Stage.OPEN), self.barriers.eq(self.stage == Stage.CLOSED)]
        m.d.sync += self.elapsed.eq(0)

        def after(scans: int, following: Stage) -> None:
            with m.If(self.elapsed >= scans - 1):
                m.d.sync += self.stage.eq(following)
            with m.Else():
                m.d.sync += self.elapsed.eq(self.elapsed + 1)

        with m.Switch(self.stage):
            with m.Case(Stage.OPEN), m.If(self.demand):
                m.d.sync += self.stage.eq(Stage.WARNING)
            with m.Case(Stage.WARNING):
                with m.If(self.demand | self.hold):
                    after(self._settings.barrier_delay, Stage.CLOSED)
                with m.Else():
                    m.d.sync += self.stage.eq(Stage.OPEN)
            with m.Case(Stage.CLOSED), m.If(~self.demand & ~self.hold):
                m.d.sync += self.stage.eq(Stage.OPENING)
            with m.Case(Stage.OPENING):
                with m.If(self.demand):  # the lights are still on, so the barriers may turn at once
                    m.d.sync += self.stage.eq(Stage.CLOSED)
                with m.Else():
                    after(self._settings.barrier_rise, Stage.OPEN)
        return m
