"""One side's track relays and speed unit: what they say, and which of them disagree with the rest."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.settings import MOST_WHEELS, Settings

#: A bit for each input of a side that can fail.
ELEMENTS = data.StructLayout({"block": 1, "outer": 1, "inner": 1, "unit": 1})
#: What a side's inputs say in this scan. A section is 1 for occupied, and a sensor for a wheel that has just come.
_READING = ("block", "outer", "inner", "far", "near", "outer_picks", "inner_drops", "any", "wheel")
READING = data.StructLayout(dict.fromkeys(_READING, 1))

#: What has been seen since the side last looked empty. After a reset, anything may have been.
_EVIDENCE = ("block", "outer", "inner", "far", "near", "other_inner", "crossing", "from_outside")
SEEN = data.StructLayout(dict.fromkeys(_EVIDENCE, 1))


class Detection(wiring.Component):
    """Cross-checks the inputs of one side.

    An input that is blamed once is `suspect`, and twice `failed`. Blame can only make the controller more
    restrictive: a relay that shows a train is always believed.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        super().__init__(
            {
                **dict.fromkeys(("restart", "block_clear", "outer_clear", "inner_clear"), In(1)),
                **dict.fromkeys(("far_wheel", "near_wheel"), In(1)),
                # A lost train has just been found, so the confirmation starts again.
                "found": In(1),
                "other": In(READING),
                "other_seen": In(SEEN),
                "now": Out(READING),
                "seen": Out(SEEN, init=dict.fromkeys(_EVIDENCE, 1)),
                "looks_empty": Out(1),
                "occupied": Out(1, init=1),
                # The block relay's "clear" is not to be believed.
                "distrusted": Out(1),
                # The block has cleared behind a train that never reached the nearer sensor, and may yet do so.
                "awaited": Out(1),
                # Something is wrong that the dispatcher should know of.
                "amiss": Out(1),
                # A wheel has passed while the block showed clear.
                "contradicted": Out(1),
                "suspect": Out(ELEMENTS),
                "failed": Out(ELEMENTS),
            }
        )
        self.far_before = Signal(init=1)
        self.near_before = Signal(init=1)
        self.outer_before = Signal()
        self.inner_before = Signal(init=1)
        self.quiet_for = Signal(range(settings.confirm + 1))
        self.disputed_for = Signal(range(settings.persistence + 1))
        #: The wheels at the further sensor before the first at the nearer, and since the last.
        self.wheels_in = Signal(range(MOST_WHEELS + 1))
        self.wheels_out = Signal(range(MOST_WHEELS + 1))
        #: A train passed the nearer sensor, came no further, was not heard to set back, and the block cleared.
        self.unsure = Signal()
        self.awaited_for = Signal(range(settings.crawl + 1))
        self._cleared = [
            *(self.suspect, self.failed, self.seen, self.quiet_for, self.disputed_for),
            *(self.contradicted, self.wheels_in, self.wheels_out, self.unsure, self.awaited_for),
        ]
        levels = (self.occupied, self.far_before, self.near_before, self.outer_before, self.inner_before)
        self.registers = [*levels, *self._cleared]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        now = self.now
        block, outer, inner = ~self.block_clear, ~self.outer_clear, ~self.inner_clear
        far, near = self.far_wheel & ~self.far_before, self.near_wheel & ~self.near_before
        wheel = self.far_wheel | self.near_wheel
        picks, drops = ~outer & self.outer_before, inner & ~self.inner_before
        m.d.comb += now.eq(Cat(block, outer, inner, far, near, picks, drops, block | outer | inner, wheel))
        m.d.sync += [
            self.occupied.eq(now.any),
            self.far_before.eq(self.far_wheel),
            self.near_before.eq(self.near_wheel),
            self.outer_before.eq(now.outer),
            self.inner_before.eq(now.inner),
        ]

        quiet = ~(now.any | now.far | now.near | self.found)
        m.d.comb += self.looks_empty.eq(quiet & (self.quiet_for == self._settings.confirm))
        with m.If(~quiet):
            m.d.sync += self.quiet_for.eq(0)
        with m.Elif(~self.looks_empty):
            m.d.sync += self.quiet_for.eq(self.quiet_for + 1)

        self._doubt_block(m)
        blamed, suspect = self._missed_trains(m) | self._false_occupancy(m), self.suspect.as_value()
        m.d.sync += [
            self.suspect.eq(suspect | blamed),
            self.failed.eq(self.failed.as_value() | suspect & blamed),
        ]
        unexplained = self.disputed_for == self._settings.persistence
        m.d.comb += self.amiss.eq(self.failed.as_value().any() | unexplained | self.distrusted)
        with m.If(self.restart):
            m.d.sync += [Value.cast(register).eq(Value.cast(register).init) for register in self._cleared]
        return m

    def _doubt_block(self, m: Module) -> None:
        now, seen = self.now, self.seen
        with m.If((now.far | now.near) & ~now.block):
            m.d.sync += self.contradicted.eq(1)
        # A train that sets back brings as many wheels over the further sensor at the end as it did at the start.
        for wheels, counted in ((self.wheels_in, ~seen.near), (self.wheels_out, seen.near)):
            with m.If(self.looks_empty):
                m.d.sync += wheels.eq(0)
            with m.Elif(now.far & counted & (wheels != MOST_WHEELS)):
                m.d.sync += wheels.eq(wheels + 1)
        with m.If(now.near):
            m.d.sync += self.wheels_out.eq(0)
        with m.If(now.block & now.outer):
            m.d.sync += self.unsure.eq(0)
        with m.Elif(~now.block & seen.near & ~(seen.outer | seen.inner) & (self.wheels_out < self.wheels_in)):
            m.d.sync += self.unsure.eq(1)
        m.d.comb += self.awaited.eq(self.awaited_for != 0)
        with m.If(now.block):
            m.d.sync += self.awaited_for.eq(0)
        with m.Elif(self.occupied & seen.block & ~(seen.near | seen.outer | seen.inner)):
            m.d.sync += self.awaited_for.eq(self._settings.crawl)
        with m.Elif(self.awaited):
            m.d.sync += self.awaited_for.eq(self.awaited_for - 1)
        m.d.comb += self.distrusted.eq(self.contradicted | self.unsure | self.suspect.block)

    def _missed_trains(self, m: Module) -> Value:
        """When a train has gone, blames the input that alone did not see it."""
        now, seen, other = self.now, self.seen, self.other
        wheels = seen.far | seen.near
        # A train has crossed the road if it turns up beyond it without having come from further out.
        crossing = now.block & other.inner_drops & ~self.other_seen.outer
        crossing |= now.outer & seen.other_inner & ~wheels
        from_outside = now.block & ~(now.outer | now.inner | seen.outer | seen.inner | self.other_seen.inner)
        news = Cat(now.block, now.outer, now.inner, now.far, now.near, other.inner, crossing, from_outside)
        m.d.sync += seen.eq(Mux(self.looks_empty, 0, seen.as_value()) | news)

        at_road = seen.inner | seen.other_inner
        by_block = ~seen.block & (
            seen.outer & (wheels | seen.inner) | wheels & at_road | seen.far & seen.near
        )
        by_outer = ~seen.outer & wheels & seen.inner
        by_inner = ~seen.inner & wheels & seen.crossing
        by_unit = ~(seen.far & seen.near) & seen.from_outside & seen.outer & seen.inner
        return Mux(self.looks_empty, Cat(by_block, by_outer, by_inner, by_unit), 0)

    def _false_occupancy(self, m: Module) -> Value:
        """Blames an approach relay that goes on showing a train which the others rule out."""
        settings, now, seen = self._settings, self.now, self.seen
        outer, inner = now.outer & ~self.failed.outer, now.inner & ~self.failed.inner
        disputed = (outer | inner) & ~now.block
        with m.If(~disputed):
            m.d.sync += self.disputed_for.eq(0)
        with m.Elif(self.disputed_for != settings.persistence):
            m.d.sync += self.disputed_for.eq(self.disputed_for + 1)

        due = disputed & self.disputed_for.matches(settings.tolerance - 1, settings.persistence - 1)
        outer &= due & ~(seen.far | seen.near | seen.inner | self.distrusted)
        inner &= due & ~(seen.outer & ~self.failed.outer | seen.other_inner | self.other.inner)
        return Cat(0, outer, inner)
