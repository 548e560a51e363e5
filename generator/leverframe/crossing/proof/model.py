"""The controller's logic, the railway, and stopwatches on the controller's outputs, as one design."""

from __future__ import annotations

from typing import Any

from amaranth import Cat, Elaboratable, EnableInserter, Module, Mux, Signal, Value

from leverframe.crossing.design.timing import Limits
from leverframe.crossing.proof.railway import Railway
from leverframe.crossing.proof.sensors import counted_up
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.booking import Place
from leverframe_hdl.apseg.channel import outputs
from leverframe_hdl.apseg.protection import site_inputs
from leverframe_hdl.apseg.settings import LAMPS, RAIL_SIGNALS, RELAYS, WHEELS
from leverframe_hdl.apseg.track import TRACK_INPUTS, Aspect


class Watches(Elaboratable):
    """What the properties need to know of the past. Each stopwatch counts scans, and stops at its limit."""

    def __init__(self, model: Model) -> None:
        self._updates: list[Any] = []
        logic, limits, out = model.logic, model.limits, model.output
        lights, kuzp, kept = out("lights"), out("kuzp"), ~logic.maintainer_reset
        # At power-up the road has been closed for long enough.
        self.lit = self._stopwatch("lit", lights, limits.lead + 1, start=limits.lead + 1)
        self.closed_for = self._stopwatch("closed_for", lights, limits.too_long, start=limits.clearance)
        self.lowered = self._stopwatch(
            "lowered", kuzp, limits.barrier_fall + 1, start=limits.barrier_fall + 1
        )
        self.raised = self._stopwatch("raised", ~kuzp, limits.barrier_rise)
        self.dark = self._stopwatch("dark", ~lights, limits.least_open)
        self.shut_for = self._stopwatch("shut_for", out("sdk_failure"), limits.barrier_delay + 1)
        self.reset_for = self._stopwatch("reset_for", ~kept, limits.persistence)

        wires = [(p, name) for p in logic.settings.prefixes for name in TRACK_INPUTS]
        active = Cat(getattr(logic, p + name) ^ name.startswith("rc") for p, name in wires).any()
        booked = Cat(
            b.place != Place.NONE for track in logic.channels[0].tracks for b in track.bookings
        ).any()
        self.calm_limit = limits.confirm + 3 + limits.barrier_rise
        self.calm_for = self._stopwatch(
            "calm_for", ~active & ~booked & ~out("sdk_failure") & kept, self.calm_limit
        )

        self.kuzp_was = self._memory("kuzp_was", kuzp)
        rising = ~kuzp & (self.raised < limits.barrier_rise)
        cleared = lights & ~rising & (self.closed_for >= limits.clearance)
        self.obstacle_was = self._memory("obstacle_was", logic.bksp.any() & cleared)
        self.no_obstacle_for = self._stopwatch(
            "no_obstacle_for", ~(logic.bksp.any() & cleared), limits.confirm, start=limits.confirm
        )
        self.failure_was = self._memory("failure_was", kept & out("sdk_failure"))
        self.stale_was = self._memory("stale_was", ~logic.fresh)
        self._watch_equipment(model)

        self.unprotected_limit = 2 * limits.relay_delay + 2
        self.failed_was, self.approaching_was, self.unprotected = [], [], []
        for prefix, railway in zip(logic.settings.prefixes, model.railways, strict=True):
            self.failed_was.append(self._memory(f"{prefix}failed_was", Mux(kept, out(prefix + "failed"), 0)))
            approaching = Cat(model.approaching(side) for side in railway.sides).any()
            self.approaching_was.append(self._memory(f"{prefix}approaching_was", approaching))
            self.unprotected.append(
                [
                    self._stopwatch(
                        f"{prefix}{signal}_unprotected",
                        model.in_sight(railway, side) & (out(prefix + signal) != Aspect.RED),
                        self.unprotected_limit,
                    )
                    for side, signal in zip(railway.sides, RAIL_SIGNALS, strict=True)
                ]
            )

    def _watch_equipment(self, model: Model) -> None:
        logic, limits = model.logic, model.limits
        lights, kuzp = model.output("lights"), model.output("kuzp")
        self.told_down = self._stopwatch("told_down", kuzp, limits.barriers_due)
        self.unlit: list[Value] = []
        broken = []
        if limits.barriers_due:
            broken.append(kuzp & (self.told_down == limits.barriers_due) & ~logic.barriers_down)
        for lamp in LAMPS if limits.lamps_due else ():
            unlit = lights & ~getattr(logic, lamp)
            self.unlit.append(self._stopwatch(f"{lamp}_unlit", unlit, limits.lamps_due))
            broken.append(unlit & (self.unlit[-1] == limits.lamps_due))
        self.broken = Signal()
        self._updates.append(self.broken.eq(self.broken & ~logic.maintainer_reset | Cat(broken).any()))

    def _stopwatch(self, name: str, running: Value, limit: int, *, start: int = 0) -> Value:
        scans = Signal(range(max(limit, 1) + 1), name=name, init=start)
        self._updates.append(scans.eq(Mux(running, counted_up(scans, limit), 0)))
        return scans

    def _memory(self, name: str, value: Value) -> Value:
        before = Signal(len(value), name=name)
        self._updates.append(before.eq(value))
        return before

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.sync += self._updates
        return m


class Model(Elaboratable):
    """A step is a clock cycle. It is a scan unless `pause` is chosen, and then the railway stands still."""

    def __init__(self, logic: Any, limits: Limits) -> None:
        self.logic, self.limits = logic, limits
        self.pause, self.reset, self.stale = (Signal(name=name) for name in ("pause", "reset", "stale"))
        #: The obstacle sensors, the barrier contacts and the lamp currents may show anything.
        self.site = {
            name: Signal(member.shape, name=f"site_{name}")
            for name, member in site_inputs(logic.settings).items()
        }
        self._hidden = Signal()
        self.resets = self.reset & ~self._hidden
        self.railways = [Railway(f"track{n + 1}", limits, self.resets) for n in range(logic.settings.tracks)]
        self.watches = Watches(self)
        self.choices = [self.pause, self.reset, self.stale, *self.site.values()]
        self.choices += [choice for railway in self.railways for choice in railway.choices]
        self._probes: list[Any] = []
        #: Each output as the equipment takes it, under a name that can be found in the netlist.
        self.shown = {
            name: self.probe(f"shown_{name}", Value.cast(self.output(name)))
            for name in outputs(logic.settings)
        }

    def output(self, name: str) -> Value:
        """What the equipment makes of an output's wire. With fail-safe outputs, it takes 0 for the safe level."""
        settings = self.logic.settings
        wire = getattr(self.logic, settings.wire(name))
        return ~wire if settings.inverts(name) else wire

    def approaching(self, side: Any) -> Value:
        """A train that ran in has been in the approach for long enough to be detected."""
        return side.ran_in & (side.entered_for > self.limits.relay_delay + 1)

    def in_sight(self, railway: Railway, side: Any) -> Value:
        """A train is where some sound input has had the chance to show it."""
        by_block = (side.front != Front.NONE) & ~side.block.faulty & ~railway.rails_fail
        return railway.within_model & (by_block | (side.front >= Front.OUTER))

    def probe(self, name: str, value: Any) -> Value:
        """A signal that holds the value, so that it can be found in the netlist."""
        signal = Signal(len(value), name=name)
        self._probes.append(signal.eq(value))
        return signal

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.logic = logic = self.logic
        m.submodules.watches = EnableInserter(~self.pause)(self.watches)
        m.d.comb += [
            self._hidden.eq(Cat(railway.hiding.hidden for railway in self.railways).any()),
            logic.tick.eq(~self.pause),
            logic.maintainer_reset.eq(self.resets),
            logic.fresh.eq(~self.stale),
            *(getattr(logic, name).eq(choice) for name, choice in self.site.items()),
            *self._probes,
        ]
        for prefix, railway in zip(logic.settings.prefixes, self.railways, strict=True):
            m.submodules[f"{prefix}railway"] = EnableInserter(~self.pause)(railway)
            for side, relays, wheels in zip(railway.sides, RELAYS, WHEELS, strict=True):
                readings = (*(~relay.shows for relay in side.relays), side.far.reads, side.near.reads)
                for name, reading in zip((*relays, *wheels), readings, strict=True):
                    m.d.comb += getattr(logic, prefix + name).eq(reading)
        return m
