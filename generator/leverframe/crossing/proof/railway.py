"""The trains and sensors round the controller, a scan to a step. It knows the limits, and not the controller.

Every input is a free choice. With all of them 0, nothing moves and nothing fails.
"""

from __future__ import annotations

from enum import IntEnum
from typing import Any

from amaranth import Array, Elaboratable, Module, Mux, Signal, Value

from leverframe.crossing.design.timing import Limits


class Front(IntEnum):
    """How near the road a side's train reaches, whichever way it runs."""

    NONE = 0
    BLOCK = 1
    FAR = 2  # past the further wheel sensor
    NEAR = 3
    OUTER = 4
    INNER = 5
    ROAD = 6


#: The inputs that can fail. `Railway.fault` is 0 for none, a place in this list from 1, or more for any number.
ELEMENTS = ("RCA1", "RCT1", "RCT2", "BAS1", "RCA2", "RCT4", "RCT3", "BAS2")


class Sensor:
    """A wheel sensor, which may stick at either level at any time, and then stays so."""

    def __init__(self, name: str) -> None:
        self.wheel, self.sticks, self.high = (
            Signal(name=f"{name}_{choice}") for choice in ("wheel", "sticks", "high")
        )
        self.stuck = Signal(name=f"{name}_stuck")
        self.was = Signal(name=f"{name}_was", init=1)
        self.reads = Signal(name=f"{name}_reads")
        self.pulse = self.reads & ~self.was

    def drive(self, m: Module, first_wheel: Value, covered: Value, may_stick: Value, wild: Value) -> None:
        with m.If(wild):
            m.d.comb += self.reads.eq(self.wheel)
        with m.Elif(self.stuck):
            m.d.comb += self.reads.eq(self.was)
        with m.Elif(may_stick & self.sticks):
            m.d.comb += self.reads.eq(self.high)
            m.d.sync += self.stuck.eq(1)
        with m.Else():
            m.d.comb += self.reads.eq(first_wheel | covered & self.wheel)
        m.d.sync += self.was.eq(self.reads)


class Side:
    def __init__(self, number: int, limits: Limits, fault: Value) -> None:
        def signal(name: str, shape: Any = 1) -> Any:
            return Signal(shape, name=f"side{number + 1}_{name}")

        self._limits = limits
        self.advance, self.retreat, self.long = map(signal, ("advance", "retreat", "long"))
        self.start = signal("start", 3)
        self.lies = [signal(f"{relay}_lies") for relay in ("block", "outer", "inner")]
        self.far, self.near = (Sensor(f"side{number + 1}_{name}") for name in ("far", "near"))
        self.choices = [self.advance, self.retreat, self.long, self.start, *self.lies]
        self.choices += [c for s in (self.far, self.near) for c in (s.wheel, s.sticks, s.high)]

        self.front, self.front_next = signal("front", Front), signal("front_next", Front)
        self.from_road = signal("from_road")
        self.approaching = (self.front >= Front.OUTER) & ~self.from_road
        self.measuring = signal("measuring")
        self.transit = signal("transit", range(len(limits.from_sensor)))
        #: No train from this side is on the road until this has counted down to 0.
        self.remaining = signal(
            "remaining", range(max(limits.turnaround, *limits.from_sensor, self.floor) + 1)
        )
        #: How long a train has been at the speed unit with no wheel over a sensor.
        self.unseen = signal("unseen", range(limits.confirm + 1))
        #: Since the last reset, the block relay has shown clear as a wheel passed.
        self.exposed = signal("exposed")
        self.clear = [signal(f"{relay}_clear") for relay in ("block", "outer", "inner")]
        self.failing = [fault == 4 * number + n for n in (1, 2, 3, 4)]
        self.block_fails, self.outer_fails, self.inner_fails, self.unit_fails = self.failing

    @property
    def floor(self) -> int:
        """The time in hand at the outer section. More than the controller needs is not relied on."""
        return min(self._limits.from_outer, self._limits.lead + 1)

    def moves(self, origin: Front, target: Front) -> Value:
        return (self.front == origin) & (self.front_next == target)

    def run(self, m: Module) -> None:
        """Moves within the side."""
        held = (self.front == Front.BLOCK) & (self.measuring | (self.remaining > self.floor))
        m.d.comb += self.front_next.eq(self.front)
        with m.If(self.advance & (self.front < Front.INNER) & ~held):
            m.d.comb += self.front_next.eq(self.front + 1)
        with m.Elif(self.retreat & (self.front != Front.NONE) & (self.front != Front.ROAD)):
            m.d.comb += self.front_next.eq(self.front - 1)
        m.d.sync += self.front.eq(self.front_next)

    def keep_time(self, m: Module, started: Value) -> None:
        limits, remaining = self._limits, self.remaining
        outside = (self.front < Front.OUTER) | (self.front_next < Front.OUTER)
        with m.If(outside & (remaining <= self.floor)):
            m.d.sync += remaining.eq(self.floor)
        with m.Elif(remaining != 0):
            m.d.sync += remaining.eq(remaining - 1)

        with m.If(~started):
            m.d.sync += remaining.eq(Mux(self.front_next < Front.OUTER, self.floor, 0))
        with m.Elif(self.moves(Front.NONE, Front.ROAD)):
            m.d.sync += [self.from_road.eq(1), self.measuring.eq(0), remaining.eq(limits.turnaround)]
        with m.Elif(self.from_road & (self.front_next == Front.NONE)):
            m.d.sync += [self.from_road.eq(0), remaining.eq(self.floor)]
        with m.Elif(self.from_road & ((self.front == Front.ROAD) | (self.front_next == Front.ROAD))):
            m.d.sync += remaining.eq(limits.turnaround)
        with m.Elif(self.moves(Front.BLOCK, Front.FAR)):
            m.d.sync += [self.from_road.eq(0), self.measuring.eq(1), self.transit.eq(1)]
        with m.Elif(self.measuring & self.moves(Front.FAR, Front.NEAR)):
            earliest = Array(max(scans, self.floor) for scans in limits.from_sensor)
            m.d.sync += [self.measuring.eq(0), remaining.eq(earliest[self.transit])]
        with m.Elif(self.transit >= len(limits.from_sensor) - 1):
            m.d.sync += self.measuring.eq(0)
        with m.Elif(self.measuring):
            m.d.sync += self.transit.eq(self.transit + 1)

    def sense(self, m: Module, wild: Value, reset: Value) -> None:
        front = self.front_next
        # A train that comes off the road cannot be in the outer section within the same scan.
        reaches_out = ~self.moves(Front.NONE, Front.ROAD)
        for sensor, before, past in ((self.far, Front.BLOCK, Front.FAR), (self.near, Front.FAR, Front.NEAR)):
            sensor.drive(m, self.moves(before, past), (front >= past) & reaches_out, self.unit_fails, wild)

        at_unit = front.matches(Front.FAR, Front.NEAR)
        stood_unseen = at_unit & (self.unseen >= self._limits.confirm)
        pulse = self.far.pulse | self.near.pulse
        m.d.sync += self.exposed.eq(~reset & (self.exposed | pulse & self.clear[0]))
        with m.If(~at_unit | pulse):
            m.d.sync += self.unseen.eq(0)
        with m.Elif(~stood_unseen):
            m.d.sync += self.unseen.eq(self.unseen + 1)

        in_outer = (front == Front.OUTER) | (front > Front.OUTER) & self.long & reaches_out
        occupied = (front != Front.NONE, in_outer, front >= Front.INNER)
        may_lie = (self.block_fails & (self.exposed | ~stood_unseen), self.outer_fails, self.inner_fails)
        for clear, truth, lies, may in zip(self.clear, occupied, self.lies, may_lie, strict=True):
            m.d.comb += clear.eq(~truth ^ (lies & (may | wild)))


class Railway(Elaboratable):
    def __init__(self, limits: Limits) -> None:
        #: The first step puts trains anywhere, and picks the input that may fail.
        self.started = Signal()
        self.pick = Signal(4)
        self.fault = Signal(4)
        self.within_model = self.fault <= len(ELEMENTS)
        self.sides = (Side(0, limits, self.fault), Side(1, limits, self.fault))
        self.obstacle = Signal(3)
        self.reset = Signal()
        self.stale = Signal()
        self.choices = [self.reset, self.stale, self.pick, self.obstacle]
        self.choices += [choice for side in self.sides for choice in side.choices]
        self.on_road = self.sides[0].front == Front.ROAD

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        one, other = self.sides
        for side in self.sides:
            side.run(m)
            side.keep_time(m, self.started)
            side.sense(m, ~self.within_model, self.reset)

        def place(*fronts: Any) -> None:
            m.d.comb += [side.front_next.eq(front) for side, front in zip(self.sides, fronts, strict=True)]

        def reaches_road(side: Side, beyond: Side) -> Value:
            ready = (side.front == Front.INNER) & (side.remaining == 0) & (beyond.front == Front.NONE)
            return side.advance & ready

        with m.If(~self.started):
            m.d.sync += [self.started.eq(1), self.fault.eq(self.pick)]
            with m.If((one.start >= Front.ROAD) | (other.start >= Front.ROAD)):
                place(Front.ROAD, Front.ROAD)
            with m.Else():
                place(one.start, other.start)
        with m.Elif(reaches_road(one, other) | reaches_road(other, one)):
            place(Front.ROAD, Front.ROAD)
        with m.Elif(self.on_road & one.retreat):
            place(Front.INNER, Front.NONE)
        with m.Elif(self.on_road & other.retreat):
            place(Front.NONE, Front.INNER)
        return m
