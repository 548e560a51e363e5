"""The controller's logic, the railway, and stopwatches on the controller's outputs, as one design."""

from __future__ import annotations

from typing import Any

from amaranth import Cat, Elaboratable, EnableInserter, Module, Mux, Signal, Value

from leverframe.crossing.design.timing import Limits
from leverframe.crossing.proof.railway import Railway
from leverframe_hdl.apseg.settings import RELAYS, WHEELS


class Watches(Elaboratable):
    """What the properties need to know of the past. Each stopwatch counts scans, and stops at its limit."""

    def __init__(self, logic: Any, railway: Railway, limits: Limits) -> None:
        self._updates: list[Any] = []
        # At power-up the road has been closed for a long time.
        self.lit = self._stopwatch("lit", logic.lights, limits.lead + 1, full=True)
        self.lowered = self._stopwatch("lowered", logic.kuzp, limits.barrier_fall + 1, full=True)
        self.raised = self._stopwatch("raised", ~logic.kuzp, limits.barrier_rise)
        self.shut_for = self._stopwatch("shut_for", logic.sdk_failure, limits.barrier_delay + 1)

        relays_clear = Cat(getattr(logic, name) for side in RELAYS for name in side).all()
        wheel = Cat(getattr(logic, name) for side in WHEELS for name in side).any()
        unfinished = Cat(detection.inside for detection in logic.channels[0].detections).any()
        calm = relays_clear & ~wheel & ~unfinished & ~logic.sdk_failure & ~logic.maintainer_reset
        self.calm_limit = limits.confirm + 2 + limits.barrier_rise
        self.calm_for = self._stopwatch("calm_for", calm, self.calm_limit)

        self.kuzp_was = self._memory("kuzp_was", logic.kuzp)
        self.obstacle_was = self._memory("obstacle_was", logic.bksp.any() & logic.kuzp)
        self.approaching = Cat(side.approaching for side in railway.sides).any()
        self.approaching_was = self._memory("approaching_was", self.approaching)
        kept = ~logic.maintainer_reset
        self.failed_was = self._memory("failed_was", Mux(kept, logic.failed, 0))
        self.failure_was = self._memory("failure_was", kept & logic.sdk_failure)
        self.stale_was = self._memory("stale_was", ~logic.fresh)

    def _stopwatch(self, name: str, running: Value, limit: int, *, full: bool = False) -> Value:
        scans = Signal(range(limit + 1), name=name, init=limit if full else 0)
        self._updates.append(scans.eq(Mux(running, Mux(scans >= limit, limit, scans + 1), 0)))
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
        self.railway = Railway(limits)
        self.watches = Watches(logic, self.railway, limits)
        self.pause = Signal()
        self.choices = [self.pause, *self.railway.choices]
        self._probes: list[Any] = []

    def probe(self, name: str, value: Any) -> Value:
        """A signal that holds the value, so that it can be found in the netlist."""
        signal = Signal(len(value), name=name)
        self._probes.append(signal.eq(value))
        return signal

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        logic, railway = self.logic, self.railway
        m.submodules.logic = logic
        m.submodules.railway = EnableInserter(~self.pause)(railway)
        m.submodules.watches = EnableInserter(~self.pause)(self.watches)
        m.d.comb += [
            logic.tick.eq(~self.pause),
            logic.bksp.eq(railway.obstacle),
            logic.maintainer_reset.eq(railway.reset),
            logic.fresh.eq(~railway.stale),
            *self._probes,
        ]
        for side, relays, wheels in zip(railway.sides, RELAYS, WHEELS, strict=True):
            readings = (*side.clear, side.far.reads, side.near.reads)
            m.d.comb += [
                getattr(logic, name).eq(v) for name, v in zip((*relays, *wheels), readings, strict=True)
            ]
        return m
