"""A station's interlocking as it meets the wires."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.sampling import Divider, Filter

_STROBES_PER_SECOND = 1_000
#: How many strobes a level must last: 10 ms.
_SAMPLES = 10


class TwoChannels(wiring.Component):
    """Two copies of an interlocking on the same inputs, with every register compared in every cycle.

    From the first difference until a reset, `channels_agree` is 0 and every output has its reset value: signals
    at stop, no point driven, roads closed and sections locked. The outputs come one cycle later.
    """

    def __init__(self, one: wiring.Component, other: wiring.Component) -> None:
        self._channels = (one, other)
        super().__init__({**one.signature.members, "channels_agree": Out(1, init=1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.channel_a, m.submodules.channel_b = one, other = self._channels
        inputs = [name for name, member in one.signature.members.items() if member.flow is In]
        state = [
            name for name, value in vars(one).items() if isinstance(value, Signal) and name not in inputs
        ]
        alike = Cat(getattr(one, name) for name in state) == Cat(getattr(other, name) for name in state)
        m.d.comb += [getattr(each, name).eq(getattr(self, name)) for each in (one, other) for name in inputs]
        m.d.sync += self.channels_agree.eq(self.channels_agree & alike)
        for name, member in one.signature.members.items():
            if member.flow is Out:
                # Either channel alone can give the restrictive level, even if the comparator has failed.
                bits = Cat(getattr(one, name), getattr(other, name))
                restrictive = getattr(one, name).init
                agreed = bits.any() if restrictive else bits.all()
                m.d.sync += getattr(self, name).eq(Mux(self.channels_agree, agreed, restrictive))
        return m


class StationController(wiring.Component):
    """Its inputs may change at any time, and start at 0, which is restrictive.

    `command` and `target` are filtered as one word, and given to the interlocking once, when `command` leaves
    0. `alive` toggles every second for as long as the clock runs, and any two channels agree.
    """

    def __init__(self, interlocking: wiring.Component, clock_hz: int) -> None:
        self._interlocking, self._clock_hz = interlocking, clock_hz
        ports = {name: member for name, member in interlocking.signature.members.items() if name != "tick"}
        super().__init__({"alive": Out(1), **ports})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.interlocking = logic = self._interlocking
        m.submodules.second = second = Divider(self._clock_hz)
        m.submodules.strobe = strobe = Divider(self._clock_hz // _STROBES_PER_SECOND)
        m.d.comb += logic.tick.eq(second.tick)
        m.d.sync += self.alive.eq(self.alive ^ (second.tick & getattr(logic, "channels_agree", 1)))

        def filtered(name: str, raw: Any) -> Any:
            m.submodules[f"filter_{name}"] = stage = Filter(len(raw), _SAMPLES)
            m.d.comb += [stage.raw.eq(raw), stage.strobe.eq(strobe.tick)]
            return stage.value

        word, held = filtered("command", Cat(self.command, self.target)), Signal()
        m.d.sync += held.eq(word[: len(self.command)].any())
        m.d.comb += Cat(logic.command, logic.target).eq(Mux(held, 0, word))

        for name, member in logic.signature.members.items():
            if member.flow is Out:
                m.d.comb += getattr(self, name).eq(getattr(logic, name))
            elif member.flow is In and name not in ("tick", "command", "target"):
                m.d.comb += getattr(logic, name).eq(filtered(name, getattr(self, name)))
        return m
