"""One track's trains and sensors, round the controller. It knows the limits, and not the controller.

Every input is a free choice. With all of them 0, nothing moves and nothing fails.
"""

from __future__ import annotations

from typing import Any

from amaranth import Cat, Elaboratable, Module, Mux, Signal, Value

from leverframe.crossing.design.timing import Limits
from leverframe.crossing.proof.sensors import counted_up
from leverframe.crossing.proof.side import INPUTS, Front, Side

#: `Railway.fault` is 0 for none, or a place in this list from 1. Beyond that, every input may be wrong at once.
FAULTS = (
    *("RCA1", "RCT1", "RCT2", "the further sensor of BAS1", "the nearer sensor of BAS1"),
    *("RCA2", "RCT4", "RCT3", "the further sensor of BAS2", "the nearer sensor of BAS2"),
    "the rails",
)


class Hiding:
    """The rails may hide the train that came in last, once and for any time, while the other trains keep away."""

    def __init__(self, name: str, delay: int) -> None:
        def pair(suffix: str, shape: Any = 1) -> list[Any]:
            return [Signal(shape, name=f"{name}_side{n}_{suffix}") for n in (1, 2)]

        self.limit = 2 * delay + 3
        self.hides = Signal(name=f"{name}_hides")
        self.hiding, self.hidden = Signal(name=f"{name}_hiding"), Signal(name=f"{name}_hidden")
        self.hidden_for = Signal(range(self.limit + 1), name=f"{name}_hidden_for")
        #: There is a train that is hidden, or may yet be.
        self.liable = Signal(name=f"{name}_liable")
        #: A train has been hidden since the track was last empty.
        self.spent = Signal(name=f"{name}_spent")
        #: It is hidden, or the relays have yet to show it again.
        self.unsettled = Signal(name=f"{name}_unsettled")
        #: The sides that it is on, and those that still hold or show a train from before it.
        self.mine, self.mine_next, self.others = pair("mine"), pair("mine_next"), pair("others")
        #: How many of its wheels the nearer sensor has heard, up to two.
        self.heard = Signal(range(3), name=f"{name}_heard")
        #: The last wheel was at the further sensor, so another has yet to pass the nearer.
        self.astride = pair("astride")
        self.keeps_others_off = self.hiding | self.unsettled
        self.registers = [self.hidden, self.hidden_for, self.liable, self.heard, self.spent, self.unsettled]
        self.registers += [*self.mine, *self.others, *self.astride]

    def lets_advance(self, n: int, side: Side) -> Value:
        unheard = (side.front == Front.NEAR) & self.astride[n]
        unheard |= (side.front == Front.OUTER) & ~side.from_road & (self.heard != 2)
        return Mux(self.mine[n], ~(self.liable & unheard), ~self.keeps_others_off)

    def follow(self, m: Module, sides: tuple[Side, Side], possible: Value, reset: Value) -> None:
        m.d.comb += self.hiding.eq(self.hides & self.liable & ~reset)
        owes = Cat(relay.owes for side in sides for relay in side.relays)
        m.d.sync += [
            self.hidden.eq(self.hiding),
            self.unsettled.eq(self.hiding | self.unsettled & owes.any()),
            self.spent.eq(self.keeps_others_off | self.spent & ~Cat(side.empty for side in sides).all()),
            self.hidden_for.eq(Mux(self.hiding, counted_up(self.hidden_for, self.limit), 0)),
        ]
        # The train stops being liable once it has company. Another becomes so by coming in on an empty side.
        company = []
        for n, side in enumerate(sides):
            mine, others = self.mine[n], self.others[n]
            stays = mine & ~side.departs & (side.front_next != Front.NONE)
            m.d.comb += self.mine_next[n].eq(stays | side.arrives & self.mine[1 - n])
            m.d.sync += [
                mine.eq(self.mine_next[n]),
                others.eq(others & ~(side.empty & ~self.hidden)),
                self.astride[n].eq((self.astride[n] | side.far.reads) & ~side.near.pulse),
            ]
            with m.If(mine & side.near.pulse):
                m.d.sync += self.heard.eq(counted_up(self.heard, 2))
            company += [self.mine_next[n] & (others | (side.behind_next != Front.NONE))]
            company += [side.arrives & ~side.empty]
            company += [~mine & ~side.arrives & (side.front_next > side.front)]
        alone = ~Cat(company).any() & ~self.hidden & Cat(self.mine_next).any()
        m.d.sync += self.liable.eq(self.hiding | self.liable & alone & ~reset)

        for n, (side, beyond) in enumerate(zip(sides, sides[::-1], strict=True)):
            apart = (
                side.empty
                & ~self.spent
                & ~beyond.inner.owed
                & ~beyond.block.owed
                & (beyond.front_next <= beyond.front)
            )
            with m.If(side.moves(Front.NONE, Front.BLOCK) & (side.behind_next == Front.NONE) & apart):
                m.d.sync += [
                    self.liable.eq(possible & ~reset),
                    self.heard.eq(0),
                    *(self.mine[n].eq(1), self.others[n].eq(0)),
                    *(self.mine[1 - n].eq(0), self.others[1 - n].eq(1)),
                ]


class Railway(Elaboratable):
    def __init__(self, name: str, limits: Limits, reset: Value) -> None:
        self._limits, self._reset = limits, reset
        #: The first step puts trains anywhere, and picks what may fail.
        self.started = Signal(name=f"{name}_started")
        self.pick, self.fault = Signal(4, name=f"{name}_pick"), Signal(4, name=f"{name}_fault")
        self.within_model = self.fault <= len(FAULTS)
        self.rails_fail = self.fault == len(FAULTS)
        one, other = (
            Side(
                f"{name}_side{n + 1}",
                limits,
                {
                    wire: (self.fault == n * len(INPUTS) + place) | ~self.within_model
                    for place, wire in enumerate(INPUTS, 1)
                },
            )
            for n in (0, 1)
        )
        self.sides = (one, other)
        self.hiding = Hiding(name, limits.relay_delay)
        self.choices = [self.pick, self.hiding.hides, *one.choices, *other.choices]
        self.registers = [self.started, self.fault, *self.hiding.registers, *one.registers, *other.registers]
        self.on_road = one.front == Front.ROAD

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        (one, other), hiding = self.sides, self.hiding
        hiding.follow(m, self.sides, self.rails_fail, self._reset)
        for n, side in enumerate(self.sides):
            side.run(m, hiding.lets_advance(n, side), ~hiding.keeps_others_off, hiding.unsettled)
            side.keep_time(m, self.started)
            side.sense(m, self.started, hiding.hiding & hiding.mine_next[n])

        def reaches_road(n: int) -> Value:
            side = self.sides[n]
            due = (side.front == Front.INNER) & (side.remaining == 0)
            # It takes longer to be due, or to come back, than the block relay may take to show a train.
            due &= ~(side.block.owed & ~hiding.unsettled & bool(self._limits.turnaround))
            return side.advance & due & hiding.lets_advance(n, side)

        with m.If(~self.started):
            m.d.sync += [self.started.eq(1), self.fault.eq(self.pick)]
            on_road = (one.place >= Front.ROAD) | (other.place >= Front.ROAD)
            for side in self.sides:
                front = Mux(on_road, Front.ROAD, side.place)
                behind = Mux(side.follow, Mux(front == Front.ROAD, Front.INNER, front), Front.NONE)
                m.d.comb += [side.front_next.eq(front), side.behind_next.eq(behind)]
        with m.Elif(reaches_road(0)):
            m.d.comb += [one.front_next.eq(Front.ROAD), other.arrives.eq(1)]
        with m.Elif(reaches_road(1)):
            m.d.comb += [other.front_next.eq(Front.ROAD), one.arrives.eq(1)]
        with m.Elif(self.on_road & one.retreat):
            m.d.comb += [one.front_next.eq(Front.INNER), other.departs.eq(1)]
        with m.Elif(self.on_road & other.retreat):
            m.d.comb += [other.front_next.eq(Front.INNER), one.departs.eq(1)]
        return m
