"""One side's track relays and speed unit: what they say, and which of them to believe."""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import data, wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.settings import Settings

#: A bit for each input of a side that can fail.
ELEMENTS = data.StructLayout({"block": 1, "outer": 1, "inner": 1, "unit": 1})

#: What has been seen since the side was last vacant. After a reset, anything may have been.
_EVIDENCE = ("block", "outer", "inner", "far", "near", "other_inner", "crossing", "from_outside")


class Detection(wiring.Component):
    """Cross-checks the inputs of one side.

    An input that is blamed once is `suspect`, and twice `failed`. Blame alone can only make the controller
    more restrictive. A relay's "occupied" is ignored only if it fails while no train can have reached it.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        relays, wheels = ("block", "outer", "inner"), ("far", "near")
        super().__init__(
            {
                "restart": In(1),
                **{f"{relay}_clear": In(1) for relay in relays},
                **{f"{sensor}_wheel": In(1) for sensor in wheels},
                # From here on, a section is 1 for occupied.
                "other_block": In(1),
                "other_inner": In(1),
                "other_seen_outer": In(1),
                **{relay: Out(1) for relay in relays},
                **{f"{sensor}_pulse": Out(1) for sensor in wheels},
                "vacant": Out(1),
                "occupied": Out(1, init=1),
                "unexplained": Out(1),
                # A wheel has passed while the block showed clear, so the side may hide a train when it is quiet.
                "contradicted": Out(1),
                "suspect": Out(ELEMENTS),
                "failed": Out(ELEMENTS),
            }
        )
        self.ignore_outer = Signal()
        self.ignore_inner = Signal()
        self.far_before = Signal(init=1)
        self.near_before = Signal(init=1)
        self.inner_before = Signal()
        self.seen = Signal(data.StructLayout(dict.fromkeys(_EVIDENCE, 1)), init=dict.fromkeys(_EVIDENCE, 1))
        self.quiet_for = Signal(range(settings.confirm + 1))
        self.disputed_for = Signal(range(settings.persistence + 1))
        #: The speed unit has let a train in, and nothing has shown it out.
        self.inside = Signal()
        #: A train's tail has left the inner section over the road, and the block has not cleared since.
        self.tail_gone = Signal()
        self.registers = [
            *(self.occupied, self.suspect, self.failed, self.ignore_outer, self.ignore_inner),
            *(self.far_before, self.near_before, self.inner_before, self.seen),
            *(self.quiet_for, self.disputed_for, self.inside, self.tail_gone, self.contradicted),
        ]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += [
            self.block.eq(~self.block_clear),
            self.outer.eq(~self.outer_clear & ~self.ignore_outer),
            self.inner.eq(~self.inner_clear & ~self.ignore_inner),
            self.far_pulse.eq(self.far_wheel & ~self.far_before),
            self.near_pulse.eq(self.near_wheel & ~self.near_before),
        ]
        with m.If((self.far_pulse | self.near_pulse) & ~self.block):
            m.d.sync += self.contradicted.eq(1)
        lost = self._confirm_vacancy(m)
        self._blame(m, self._missed_trains(m), self._false_occupancy(m, lost))
        with m.If(self.restart):
            m.d.sync += [Value.cast(register).eq(Value.cast(register).init) for register in self.registers]
        m.d.sync += [
            self.occupied.eq(self.block | self.outer | self.inner),
            self.far_before.eq(self.far_wheel),
            self.near_before.eq(self.near_wheel),
        ]
        return m

    def _confirm_vacancy(self, m: Module) -> Value:
        """Time alone never frees a side that a train has entered. Returns whether a train has vanished."""
        quiet = ~(self.block | self.outer | self.inner | self.far_pulse | self.near_pulse)
        long_quiet = quiet & (self.quiet_for == self._settings.confirm)
        with m.If(~quiet):
            m.d.sync += self.quiet_for.eq(0)
        with m.Elif(~long_quiet):
            m.d.sync += self.quiet_for.eq(self.quiet_for + 1)

        at_road = self.inner & (self.other_inner | self.other_block) | self.other_inner & self.other_block
        with m.If(at_road | self.failed.unit | self.far_pulse):
            m.d.sync += self.inside.eq(0)
        with m.Elif(self.near_pulse & self.seen.far):
            m.d.sync += self.inside.eq(1)
        m.d.comb += self.vacant.eq(long_quiet & ~self.inside)
        return long_quiet & self.inside

    def _missed_trains(self, m: Module) -> Value:
        """When a train has gone, blames the input that alone did not see it."""
        seen = self.seen
        wheels = seen.far | seen.near
        # A train has crossed the road if it turns up beyond it without having come from further out.
        crossing = self.block & self.other_inner & ~self.other_seen_outer
        crossing |= self.outer & seen.other_inner & ~wheels
        now = Cat(
            *(self.block, self.outer, self.inner, self.far_pulse, self.near_pulse, self.other_inner),
            crossing,
            self.block & ~(self.outer | self.inner | self.other_inner | seen.outer | seen.inner),
        )
        with m.If(self.vacant):
            m.d.sync += seen.eq(now)
        with m.Else():
            m.d.sync += seen.eq(seen.as_value() | now)

        at_road = seen.inner | seen.other_inner
        missed_by_block = ~seen.block & (seen.outer & (wheels | seen.inner) | wheels & at_road)
        missed_by_outer = ~seen.outer & wheels & seen.inner
        missed_by_inner = ~seen.inner & wheels & seen.crossing
        missed_by_unit = ~(seen.far & seen.near) & seen.from_outside & seen.outer & seen.inner
        return Mux(self.vacant, Cat(missed_by_block, missed_by_outer, missed_by_inner, missed_by_unit), 0)

    def _false_occupancy(self, m: Module, lost: Value) -> Value:
        """Blames a relay that goes on showing a train which the others rule out."""
        settings, seen = self._settings, self.seen
        m.d.sync += self.inner_before.eq(self.inner)
        with m.If(~self.block | self.outer | self.inner):
            m.d.sync += self.tail_gone.eq(0)
        with m.Elif(self.inner_before & self.other_inner):
            m.d.sync += self.tail_gone.eq(1)

        disputed = (self.outer | self.inner) & ~self.block | self.tail_gone | lost
        with m.If(~disputed):
            m.d.sync += self.disputed_for.eq(0)
        with m.Elif(~self.unexplained):
            m.d.sync += self.disputed_for.eq(self.disputed_for + 1)
        m.d.comb += self.unexplained.eq(self.disputed_for == settings.persistence)

        due = disputed & self.disputed_for.matches(settings.tolerance - 1, settings.persistence - 1)
        false_block = due & self.tail_gone
        block_doubted = self.contradicted | self.suspect.block
        false_outer = due & self.outer & ~(self.block | seen.far | seen.near | seen.inner | block_doubted)
        false_inner = due & self.inner & ~(self.block | seen.outer | seen.other_inner | self.other_inner)
        with m.If(false_outer & self.suspect.outer):
            m.d.sync += self.ignore_outer.eq(1)
        with m.If(false_inner & self.suspect.inner):
            m.d.sync += self.ignore_inner.eq(1)
        return Cat(false_block, false_outer, false_inner)

    def _blame(self, m: Module, missed: Value, false: Value) -> None:
        blamed, suspect = missed | false, self.suspect.as_value()
        m.d.sync += [
            self.suspect.eq(suspect | blamed),
            self.failed.eq(self.failed.as_value() | suspect & blamed),
        ]
