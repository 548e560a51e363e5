"""Watches that the closed road is empty, and that the barriers and the lights do as they are told."""

from typing import Any

from amaranth import Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.settings import LAMPS, Settings


def site_inputs(settings: Settings) -> dict[str, wiring.Member]:
    return {
        "bksp": In(3),  # the obstacle sensors, 1 for an obstacle
        **dict.fromkeys(("barriers_down",) if settings.barriers_due else (), In(1)),
        **dict.fromkeys(LAMPS if settings.lamps_due else (), In(1)),
    }


class Protection(wiring.Component):
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__(
            {
                **site_inputs(settings),
                **dict.fromkeys(("restart", "lights", "cleared", "fallen"), In(1)),
                "obstacle": Out(1),
                # Until a reset: a barrier or a light has failed to work,
                "unprotected": Out(1),
                # or has seemed to work while the road was open, so that its failure would go unseen.
                "doubted": Out(1),
            }
        )
        self.obstacle_timer = Signal(range(settings.confirm + 1))
        #: How long the current in each light has been at odds with the command.
        self.at_odds_for = [
            Signal(range(settings.lamps_due + 1), name=f"{lamp}_at_odds_for")
            for lamp in (LAMPS if settings.lamps_due else ())
        ]
        self._latches = (
            [self.unprotected, self.doubted] if settings.barriers_due or settings.lamps_due else []
        )
        self.registers = [self.obstacle_timer, *self.at_odds_for, *self._latches]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.obstacle.eq(self.obstacle_timer != 0)
        with m.If(self.bksp.any() & self.cleared):
            m.d.sync += self.obstacle_timer.eq(self._settings.confirm)
        with m.Elif(self.obstacle):
            m.d.sync += self.obstacle_timer.eq(self.obstacle_timer - 1)

        # A failure that lasts is found again in the scan of the reset, so a stuck button cannot hide it.
        with m.If(self.restart):
            m.d.sync += [latch.eq(0) for latch in self._latches]
        if self._settings.barriers_due:
            self._latch(m, self.fallen & ~self.barriers_down | ~self.lights & self.barriers_down)
        for lamp, at_odds_for in zip(LAMPS, self.at_odds_for, strict=False):
            with m.If(getattr(self, lamp) == self.lights):
                m.d.sync += at_odds_for.eq(0)
            with m.Elif(at_odds_for != self._settings.lamps_due):
                m.d.sync += at_odds_for.eq(at_odds_for + 1)
            with m.Else():
                self._latch(m, 1)
        return m

    def _latch(self, m: Module, wrong: Value | int) -> None:
        with m.If(wrong & self.lights):
            m.d.sync += self.unprotected.eq(1)
        with m.Elif(wrong):
            m.d.sync += self.doubted.eq(1)
