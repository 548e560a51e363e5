"""The top of an FPGA: a port for each pin, a power-on reset, and shift registers if pins are short."""

from typing import Any

from amaranth import Cat, ClockDomain, Const, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.cdc import FFSynchronizer
from amaranth.lib.wiring import In, Out

from leverframe_hdl.sampling import Divider

#: The pins of a chain of 74HC595s: SER, SRCLK, RCLK and /OE.
CHAIN_PINS = ("chain_data", "chain_clock", "chain_latch", "chain_disable")
#: The pins of a chain of 74HC165s: QH of the first, SER of the last, CLK and SH/LD.
SENSE_PINS = ("sense_data", "sense_test", "sense_clock", "sense_shift")
#: An output that is 1 while that chain passes its test.
SOUND = "inputs_sound"
#: The test of that chain. It and its inverse take turns.
_PATTERN, _PATTERN_BITS = 0b1110_0100, 8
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
        waiting = Signal(len(self.word))
        left = Signal(range(len(self.word)))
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


class SenseChain(wiring.Component):
    """Reads `word` from a chain of 74HC165s over and over. Bit 0 is H of the first; all change together.

    A test pattern is fed in at the far end, and must come out right behind the inputs, or `word` is
    `restrictive`. The restrictive levels follow it in, so that a register that misses its load gives those.
    """

    def __init__(self, width: int, restrictive: int, clock_hz: int) -> None:
        self._period = max(-(-clock_hz // _CHAIN_EDGES_PER_SECOND), 4)  # time for the synchroniser
        self._restrictive = restrictive
        pins = {"data": In(1), "test": Out(1), "clock": Out(1), "shift": Out(1, init=1)}
        super().__init__({"word": Out(width, init=restrictive), "sound": Out(1), **pins})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.pace = pace = Divider(self._period)
        stages = -(-len(self.word) // 8) * 8
        data = Signal()
        inverted = Signal()
        m.submodules.synchroniser = FFSynchronizer(self.data, data)
        # What is sent leaves at the low end, as what is received comes in at the high end.
        frame = Signal(stages + _PATTERN_BITS)
        left = Signal(range(stages + _PATTERN_BITS))
        pattern = Const(_PATTERN, _PATTERN_BITS) ^ inverted.replicate(_PATTERN_BITS)
        with m.FSM():
            with m.State("load"), m.If(pace.tick):
                m.d.sync += [self.clock.eq(0), self.shift.eq(0), left.eq(len(frame) - 1)]
                m.d.sync += frame.eq(Cat(pattern, Const(self._restrictive, stages)))
                m.next = "present"
            with m.State("present"), m.If(pace.tick):
                m.d.sync += [self.clock.eq(0), self.shift.eq(1), self.test.eq(frame[0])]
                m.next = "shift"
            with m.State("shift"), m.If(pace.tick):
                m.d.sync += [self.clock.eq(1), frame.eq(Cat(frame[1:], data)), left.eq(left - 1)]
                with m.If(left == 0):
                    m.next = "judge"
                with m.Else():
                    m.next = "present"
            with m.State("judge"):
                passed = frame[stages:] == pattern
                passed_before = Signal()
                sound = passed & passed_before  # no steady inputs can mimic both patterns
                m.d.sync += [passed_before.eq(passed), self.sound.eq(sound), inverted.eq(~inverted)]
                m.d.sync += self.word.eq(Mux(sound, frame[: len(self.word)], self._restrictive))
                m.next = "load"
        return m


class BoardTop(wiring.Component):
    """The `core` must synchronise its own inputs, and declare the restrictive level of each as its `init`.

    If `pins` are too few, its outputs leave through a `ShiftChain`. If that is not enough, its inputs come
    through a `SenseChain` as well.
    """

    def __init__(self, core: wiring.Component, clock_hz: int, pins: int) -> None:
        self._core, self._clock_hz = core, clock_hz
        inputs, outputs = list(bits_of(core, In)), list(bits_of(core, Out))
        short = len(inputs) + len(outputs) > pins
        #: The bits that have no pin, in their order in each chain.
        self.sensed = inputs if short and len(inputs) + len(CHAIN_PINS) > pins else []
        self.chained = [*outputs, *([SOUND] if self.sensed else [])] if short else []
        inputs = list(SENSE_PINS[:1] if self.sensed else inputs)
        outputs = [*(SENSE_PINS[1:] if self.sensed else ()), *(CHAIN_PINS if short else outputs)]
        super().__init__({**dict.fromkeys(("clk", *inputs), In(1)), **dict.fromkeys(outputs, Out(1))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.domains.power_on = power_on = ClockDomain(reset_less=True)
        m.domains.sync = sync = ClockDomain()
        count = Signal(range(_RESET_CYCLES + 1))
        running = Signal()
        m.d.power_on += [count.eq(count + 1), running.eq(running | (count == _RESET_CYCLES))]
        m.d.comb += [power_on.clk.eq(self.clk), sync.clk.eq(self.clk), sync.rst.eq(~running)]

        m.submodules.core = self._core
        inputs, outputs = bits_of(self._core, In), bits_of(self._core, Out)
        pins: dict[str, Any] = {}
        if self.sensed:
            levels = (bit.value.init >> bit.start & 1 for bit in inputs.values())
            restrictive = sum(level << position for position, level in enumerate(levels))
            m.submodules.sense = sense = SenseChain(len(inputs), restrictive, self._clock_hz)
            m.d.comb += [bit.eq(sense.word[position]) for position, bit in enumerate(inputs.values())]
            m.d.comb += sense.data.eq(self.sense_data)
            pins |= zip(SENSE_PINS[1:], (sense.test, sense.clock, sense.shift), strict=True)
            outputs[SOUND] = sense.sound
        else:
            m.d.comb += [bit.eq(getattr(self, name)) for name, bit in inputs.items()]
        if self.chained:
            m.submodules.chain = chain = ShiftChain(len(outputs), self._clock_hz)
            m.d.comb += chain.word.eq(Cat(outputs.values()))
            pins |= zip(CHAIN_PINS, (chain.data, chain.clock, chain.latch, chain.disable), strict=True)
        else:
            pins |= outputs
        m.d.comb += [getattr(self, name).eq(bit) for name, bit in pins.items()]
        return m
