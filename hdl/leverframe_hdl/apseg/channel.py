"""One channel of the controller, and the logic that is made of two.

Outputs use `Mux` and not `If`: that would become an `always @*` block, which a simulator need not run at time 0.
"""

from enum import IntEnum
from typing import Any

from amaranth import Cat, EnableInserter, Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from leverframe_hdl.apseg.approach import Approach, Phase
from leverframe_hdl.apseg.detection import Detection
from leverframe_hdl.apseg.road import Road
from leverframe_hdl.apseg.settings import RELAYS, WHEELS, Settings


class Aspect(IntEnum):
    RED = 0
    YELLOW = 1
    GREEN = 2


class Direction(IntEnum):
    NONE = 0
    EVEN = 1
    ODD = 2


INPUTS = {
    **{name: In(1) for side in (*RELAYS, *WHEELS) for name in side},
    "bksp": In(3),  # the obstacle sensors, 1 for an obstacle
    "maintainer_reset": In(1),
    "fresh": In(1),  # 0 if the inputs have stopped updating
}


def outputs(settings: Settings) -> dict[str, wiring.Member]:
    return {
        "lights": Out(1),
        "kuzp": Out(1),
        "psch": Out(Aspect),
        "psn": Out(Aspect),
        "sals": Out(1),
        "sdk_obstacle": Out(1),
        "sdk_fault": Out(1),
        "sdk_failure": Out(1),
        # From bit 0: RCA1, RCT1, RCT2, BAS1, RCA2, RCT4, RCT3, BAS2.
        "suspect": Out(8),
        "failed": Out(8),
        # The train that was last measured, and the scans that it took between the wheel sensors.
        "direction": Out(Direction),
        "transit": Out(range(len(settings.delays))),
    }


class Channel(wiring.Component):
    """A whole controller, which takes a scan on every clock. It shuts down if `peer` differs from `state`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.detections = (Detection(settings), Detection(settings))
        self.approaches = (Approach(settings), Approach(settings))
        self.road = Road(settings)
        self.obstacle_timer = Signal(range(settings.confirm + 1))
        self.shut_down = Signal()
        parts = (*self.detections, *self.approaches, self.road)
        self.registers = [self.obstacle_timer, self.shut_down, *(r for part in parts for r in part.registers)]
        width = len(Cat(self.registers))
        super().__init__({**INPUTS, "peer": In(width), "state": Out(width), **outputs(settings)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.road = self.road
        for side in (0, 1):
            self._connect_side(m, side)
        m.d.comb += [
            self.road.demand.eq(self.shut_down | Cat(side.demand for side in self.approaches).any()),
            self.road.hold.eq(Cat(side.announced for side in self.approaches).any()),
            self.lights.eq(self.road.lights),
            self.kuzp.eq(self.road.barriers),
        ]
        self._supervise(m)
        self._watch_danger_zone(m)
        self._show_aspects(m)
        even, odd = self.approaches
        m.d.comb += [
            self.direction.eq(
                Mux(odd.measured, Direction.ODD, Mux(even.measured, Direction.EVEN, Direction.NONE))
            ),
            self.transit.eq(Mux(odd.measured, odd.transit, Mux(even.measured, even.transit, 0))),
        ]
        return m

    def _connect_side(self, m: Module, side: int) -> None:
        detection, approach, other = self.detections[side], self.approaches[side], self.detections[1 - side]
        m.submodules[f"detection{side + 1}"] = detection
        m.submodules[f"approach{side + 1}"] = approach
        block, outer, inner, far, near = (getattr(self, name) for name in (*RELAYS[side], *WHEELS[side]))
        m.d.comb += [
            detection.block_clear.eq(block),
            detection.outer_clear.eq(outer),
            detection.inner_clear.eq(inner),
            detection.other_seen_outer.eq(other.seen.outer),
            approach.degraded.eq(detection.failed.as_value().any() | detection.contradicted),
            approach.other_closed.eq(self.approaches[1 - side].phase == Phase.CLOSED),
        ]
        for name in ("block", "outer", "inner", "far_pulse", "near_pulse", "vacant"):
            m.d.comb += getattr(approach, name).eq(getattr(detection, name))
        for part in (detection, approach):
            m.d.comb += [
                part.restart.eq(self.maintainer_reset),
                part.far_wheel.eq(far),
                part.near_wheel.eq(near),
                part.other_block.eq(other.block),
                part.other_inner.eq(other.inner),
            ]

    def _supervise(self, m: Module) -> None:
        disagreements = Cat(side.unexplained | side.contradicted for side in self.detections)
        m.d.comb += [
            self.state.eq(Cat(self.registers)),
            self.suspect.eq(Cat(side.suspect for side in self.detections)),
            self.failed.eq(Cat(side.failed for side in self.detections)),
            self.sdk_fault.eq(self.failed.any() | disagreements.any()),
            self.sdk_failure.eq(self.shut_down),
        ]
        two_failed = (self.failed & (self.failed - 1)).any()
        with m.If(~self.fresh):
            m.d.sync += self.shut_down.eq(1)
        with m.Elif(self.maintainer_reset):
            m.d.sync += self.shut_down.eq(0)
        with m.Elif(two_failed | (self.state != self.peer)):
            m.d.sync += self.shut_down.eq(1)

    def _watch_danger_zone(self, m: Module) -> None:
        with m.If(self.bksp.any() & self.kuzp):
            m.d.sync += self.obstacle_timer.eq(self._settings.confirm)
        with m.Elif(self.sdk_obstacle):
            m.d.sync += self.obstacle_timer.eq(self.obstacle_timer - 1)
        coming = [
            detection.occupied & (approach.announced | (approach.phase == Phase.CLOSED))
            for detection, approach in zip(self.detections, self.approaches, strict=True)
        ]
        m.d.comb += [
            self.sdk_obstacle.eq(self.obstacle_timer != 0),
            self.sals.eq(self.sdk_obstacle & Cat(coming).any()),
        ]

    def _show_aspects(self, m: Module) -> None:
        # Nothing else can show a block clear in place of its failed relay.
        taken = [side.occupied | side.failed.block for side in self.detections]
        for signal, first, second in ((self.psch, *taken), (self.psn, *reversed(taken))):
            stop = first | self.sdk_obstacle | self.shut_down
            m.d.comb += signal.eq(Mux(stop, Aspect.RED, Mux(second, Aspect.YELLOW, Aspect.GREEN)))


class Logic(wiring.Component):
    """Two channels that take a scan whenever `tick` is 1. Each output is the more restrictive of the two."""

    def __init__(self, settings: Settings) -> None:
        super().__init__({"tick": In(1), **INPUTS, **outputs(settings)})
        self.settings = settings
        self.channels = (Channel(settings), Channel(settings))
        self.kuzp_before = Signal(init=1)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        a, b = self.channels
        for name, channel, peer in (("channel_a", a, b), ("channel_b", b, a)):
            m.submodules[name] = EnableInserter(self.tick)(channel)
            m.d.comb += [getattr(channel, port).eq(getattr(self, port)) for port in INPUTS]
            m.d.comb += channel.peer.eq(peer.state)

        for port in ("lights", "sals", "sdk_obstacle", "sdk_fault", "sdk_failure", "suspect", "failed"):
            m.d.comb += getattr(self, port).eq(getattr(a, port) | getattr(b, port))
        for port in ("psch", "psn"):
            one, other = getattr(a, port), getattr(b, port)
            m.d.comb += getattr(self, port).eq(Mux(one < other, one, other))
        m.d.comb += [self.direction.eq(a.direction), self.transit.eq(a.transit)]

        # One channel alone can neither raise the barriers nor drop them without a warning.
        m.d.comb += self.kuzp.eq(Mux(a.kuzp == b.kuzp, a.kuzp, self.kuzp_before))
        with m.If(self.tick):
            m.d.sync += self.kuzp_before.eq(self.kuzp)
        return m
