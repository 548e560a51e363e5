"""The top of an FPGA: a port for each pin, a power-on reset, and shift registers if pins are short."""

from typing import Any

from amaranth import Cat, ClockDomain, Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.sampling import Divider

#: The pins of a chain of 74HC595s: SER, SRCLK, RCLK and /OE.
CHAIN_PINS = ("chain_data", "chain_clock", "chain_latch", "chain_disable")
_CHAIN_EDGES_PER_SECOND = 1_000_000
_RESET_CYCLES = 255


def bits_of(component: wiring.Component, flow: wiring.Flow) -> dict[str, Any]:
    """Each bit of a component's inputs or outputs, by name. Those of a word are `name_0`, `name_1` and so on."""
    ports = {
        name: getattr(component, name) for name, m in component.signature.members.items() if m.flow is flow
    }
    return {
        f"{name}_{bit}" if len(port) > 1 else name: port[bit]
        for name, port in ports.items()
        for bit in range(len(port))
    }


class ShiftChain(wiring.Component):
    """Sends `word` to a chain of 74HC595s over and over. Bit 0 is QA of the first; all change together."""

    def __init__(self, width: int, clock_hz: int) -> None:
        self._period = max(-(-clock_hz // _CHAIN_EDGES_PER_SECOND), 1)
        pins = {"data": Out(1), "clock": Out(1), "latch": Out(1), "disable": Out(1, init=1)}
        super().__init__({"word": In(width), **pins})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.pace = pace = Divider(self._period)
        waiting, left = Signal(len(self.word)), Signal(range(len(self.word)))
        with m.FSM():
            with m.State("load"), m.If(pace.tick):
                m.d.sync += [waiting.eq(self.word), left.eq(len(self.word) - 1), self.latch.eq(0)]
                with m.If(self.latch):  # the chain holds a whole word, so its outputs may be believed
                    m.d.sync += self.disable.eq(0)
                m.next = "present"
            with m.State("present"), m.If(pace.tick):
                m.d.sync += [self.clock.eq(0), self.data.eq(waiting[-1]), waiting.eq(waiting << 1)]
                m.next = "shift"
            with m.State("shift"), m.If(pace.tick):
                m.d.sync += [self.clock.eq(1), left.eq(left - 1)]
                with m.If(left == 0):
                    m.next = "latch"
                with m.Else():
                    m.next = "present"
            with m.State("latch"), m.If(pace.tick):
                m.d.sync += self.latch.eq(1)
                m.next = "load"
        return m


class BoardTop(wiring.Component):
    """The `core` must synchronise its own inputs. If `chained`, its outputs leave through a `ShiftChain`."""

    def __init__(self, core: wiring.Component, clock_hz: int, *, chained: bool) -> None:
        self._core, self._clock_hz, self._chained = core, clock_hz, chained
        outputs = CHAIN_PINS if chained else bits_of(core, Out)
        super().__init__(
            {**dict.fromkeys(("clk", *bits_of(core, In)), In(1)), **dict.fromkeys(outputs, Out(1))}
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.domains.power_on = power_on = ClockDomain(reset_less=True)
        m.domains.sync = sync = ClockDomain()
        count, running = Signal(range(_RESET_CYCLES + 1)), Signal()
        m.d.power_on += [count.eq(count + 1), running.eq(running | (count == _RESET_CYCLES))]
        m.d.comb += [power_on.clk.eq(self.clk), sync.clk.eq(self.clk), sync.rst.eq(~running)]

        m.submodules.core = self._core
        m.d.comb += [bit.eq(getattr(self, name)) for name, bit in bits_of(self._core, In).items()]
        outputs = bits_of(self._core, Out)
        if self._chained:
            m.submodules.chain = chain = ShiftChain(len(outputs), self._clock_hz)
            m.d.comb += chain.word.eq(Cat(outputs.values()))
            outputs = dict(
                zip(CHAIN_PINS, (chain.data, chain.clock, chain.latch, chain.disable), strict=True)
            )
        m.d.comb += [getattr(self, name).eq(bit) for name, bit in outputs.items()]
        return m
