"""What stands between pins and logic: synchronisers, filters and clock dividers."""

from typing import Any

from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out


class Divider(wiring.Component):
    """`tick` is 1 for one cycle in every `period`."""

    def __init__(self, period: int) -> None:
        self._period = period
        super().__init__({"tick": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        count = Signal(range(max(self._period, 2)), init=self._period - 1)
        m.d.sync += self.tick.eq(count == 0)
        with m.If(count == 0):
            m.d.sync += count.eq(self._period - 1)
        with m.Else():
            m.d.sync += count.eq(count - 1)
        return m


class Filter(wiring.Component):
    """Synchronises `raw`, and passes a value on once it has stood through `samples` strobes on end.

    A word is filtered as one, so that its bits never arrive apart. It starts at `restrictive`.
    """

    def __init__(self, width: int, samples: int, restrictive: int = 0) -> None:
        self._samples, self._restrictive = samples, restrictive
        super().__init__({"raw": In(width), "strobe": In(1), "value": Out(width, init=restrictive)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        synchronised = Signal(len(self.raw))
        candidate = Signal(len(self.raw), init=self._restrictive)
        stood = Signal(range(self._samples))
        m.submodules.synchroniser = FFSynchronizer(
            self.raw, synchronised, init=self._restrictive, reset_less=False
        )
        with m.If(synchronised != candidate):
            m.d.sync += [candidate.eq(synchronised), stood.eq(0)]
        with m.Elif(self.strobe & (stood == self._samples - 1)):
            m.d.sync += self.value.eq(candidate)
        with m.Elif(self.strobe):
            m.d.sync += stood.eq(stood + 1)
        return m
