"""The trains on one side of the road, a scan to a step: how they move, how soon they can come, and what is sensed."""

from __future__ import annotations

from enum import IntEnum
from typing import Any

from amaranth import Array, Module, Mux, Signal, Value

from leverframe.crossing.design.timing import Limits
from leverframe.crossing.proof.sensors import Relay, Sensor, counted_down, counted_up

#: The inputs of a side that can fail.
INPUTS = ("block", "outer", "inner", "far", "near")


class Front(IntEnum):
    """How near the road a train reaches, whichever way it runs."""

    NONE = 0
    BLOCK = 1
    FAR = 2  # past the further wheel sensor
    NEAR = 3
    OUTER = 4
    INNER = 5
    ROAD = 6


def larger(one: Any, other: Any) -> Value:
    return Mux(one > other, one, other)


class Side:
    """Any number of trains. They cannot pass each other, so the nearest two stand for all."""

    def __init__(self, name: str, limits: Limits, fails: dict[str, Value]) -> None:
        def signal(suffix: str, shape: Any = 1) -> Any:
            return Signal(shape, name=f"{name}_{suffix}")

        self._limits, self.fails = limits, fails
        self.advance, self.retreat, self.follow, self.fall_back, self.long = map(
            signal, ("advance", "retreat", "follow", "fall_back", "long")
        )
        #: Where a train stands at power-up, or where the next one is when its leader leaves.
        self.place = signal("place", 3)
        self.relays = [Relay(f"{name}_{relay}", limits.relay_delay, fails[relay]) for relay in INPUTS[:3]]
        self.block, self.outer, self.inner = self.relays
        self.far, self.near = Sensor(f"{name}_far"), Sensor(f"{name}_near")
        self.choices = [self.advance, self.retreat, self.follow, self.fall_back, self.long, self.place]
        parts: tuple[Relay | Sensor, ...] = (*self.relays, self.far, self.near)
        self.choices += [choice for part in parts for choice in part.choices]

        self.front, self.front_next = signal("front", Front), signal("front_next", Front)
        self.behind, self.behind_next = signal("behind", Front), signal("behind_next", Front)
        #: In this step a train comes onto this side over the road, or leaves it that way.
        self.arrives, self.departs = signal("arrives"), signal("departs")
        self.from_road = signal("from_road")
        #: The nearest train has been the nearest ever since it ran into the approach, or has followed one that was.
        self.ran_in = signal("ran_in")
        #: How long ago it came into the approach, from either end. After that, it counts as having long been there.
        self.entered_for = signal("entered_for", range(self.long_since + 1))
        #: No train from this side is on the road until this has counted down to 0.
        longest = max(limits.turnaround, *limits.from_block, *limits.from_unit, self.floor)
        self.remaining = signal("remaining", range(longest + 1))
        #: While a train stands on the road, the same for one that came off it earlier. 0 if there is none.
        self.earlier = signal("earlier", range(longest + 1))
        self.off_road_for = signal("off_road_for", range(self.long_since + 1))
        self.block_limit = max(len(limits.from_block) << limits.block_shift, limits.run_in)
        self.in_block_for = signal("in_block_for", range(self.block_limit + 1))
        #: At least how long the train has been past the last wheel sensor that it has passed.
        self.lingered = signal("lingered", range(len(limits.from_unit)))
        #: The block has been empty since a train was last past the further sensor,
        self.stranger = signal("stranger")
        #: and the next cannot be there until this has counted down to 0.
        self.barred = signal("barred", range(limits.exchange + 1))
        self.empty = (self.front == Front.NONE) & self.block.at_rest & self.outer.at_rest & self.inner.at_rest
        self.registers = [
            *(self.front, self.behind, self.from_road, self.ran_in, self.entered_for, self.remaining),
            *(self.in_block_for, self.lingered, self.stranger, self.barred, self.earlier, self.off_road_for),
            *(register for part in parts for register in part.registers),
        ]

    @property
    def floor(self) -> int:
        """The time in hand at the outer section. More than the controller needs is not relied on."""
        return min(self._limits.from_outer, self._limits.lead + 1 + self._limits.relay_delay)

    @property
    def long_since(self) -> int:
        return 2 * self._limits.relay_delay + 3

    def moves(self, origin: Front, target: Front) -> Value:
        return (self.front == origin) & (self.front_next == target)

    def by_block(self, scans: Value) -> Value:
        table, row = self._limits.from_block, scans[self._limits.block_shift :]
        return Mux(row < len(table), Array(table)[row], table[-1])

    def by_unit(self, scans: Value) -> Value:
        table = self._limits.from_unit
        return Mux(scans < len(table), Array(table)[scans], table[-1])

    def run(self, m: Module, may_advance: Value, may_follow: Value, unsettled: Value) -> None:
        """Moves within the side. A move waits for a relay only where the distances make a train do so.

        Those that depend on there being a turnaround hold because the limits give none where they do not.
        """
        limits, front, behind = self._limits, self.front, self.behind
        has_run_in = (self.barred == 0) & (self.in_block_for >= limits.run_in)
        has_run_in &= self.outer.at_rest & self.inner.at_rest
        # A relay that has only now found a hidden train says nothing of how far that has come.
        unshown = self.block.owed & ~unsettled
        in_order = self.outer.owed & bool(limits.turnaround)
        held = (
            (front == Front.NONE) & ~self.block.at_rest
            | (front == Front.BLOCK) & (self.stranger & ~has_run_in | unshown)
            | (front == Front.OUTER) & in_order & (~unsettled | (self.entered_for <= self.outer.owed_for))
        )
        too_soon_out = (front == Front.FAR) & (self.off_road_for < self.long_since) & bool(limits.turnaround)
        m.d.comb += self.front_next.eq(front)
        with m.If(self.advance & may_advance & (front < Front.INNER) & ~held):
            m.d.comb += self.front_next.eq(front + 1)
        with m.Elif(self.retreat & (front != Front.NONE) & (front != Front.ROAD) & ~too_soon_out):
            m.d.comb += self.front_next.eq(front - 1)

        wanted = Mux(
            self.follow
            & may_follow
            & (behind < Front.INNER)
            & ~((behind == Front.BLOCK) & unshown | (behind == Front.OUTER) & in_order),
            behind + 1,
            Mux(self.fall_back, counted_down(behind), behind),
        )
        m.d.comb += self.behind_next.eq(Mux(wanted < self.front_next, wanted, self.front_next))
        with m.If(self.arrives):
            m.d.comb += [self.front_next.eq(Front.ROAD), self.behind_next.eq(front)]
        with m.Elif(self.departs):
            self._put(m, behind)
        m.d.sync += [front.eq(self.front_next), behind.eq(self.behind_next)]

    def _put(self, m: Module, front: Value) -> None:
        """With any train behind it."""
        behind = Mux(self.place > Front.INNER, Front.INNER, self.place)
        m.d.comb += [self.front_next.eq(front), self.behind_next.eq(Mux(behind < front, behind, front))]

    def keep_time(self, m: Module, started: Value) -> None:
        """Applies the bounds that the arithmetic has proved."""
        limits, front, following = self._limits, self.front, self.front_next
        inside = following >= Front.OUTER
        carried = Mux(self.stranger & (self.barred == 0), 0, counted_down(self.remaining))
        bound = Mux(front <= Front.BLOCK, self.by_block(self.in_block_for), self.by_unit(self.lingered))
        bound = larger(Mux(front >= Front.OUTER, 0, bound), carried)
        away = (following <= Front.BLOCK) & (self.barred <= 1)
        m.d.sync += [
            self.remaining.eq(Mux(inside & (front >= Front.OUTER), bound, larger(bound, self.floor))),
            self.in_block_for.eq(
                Mux(following == Front.NONE, 0, counted_up(self.in_block_for, self.block_limit))
            ),
            self.entered_for.eq(Mux(inside, counted_up(self.entered_for, self.long_since), 0)),
            self.stranger.eq((following == Front.NONE) | self.stranger & (following == Front.BLOCK)),
            self.barred.eq(Mux(following >= Front.FAR, limits.exchange, counted_down(self.barred))),
            self.off_road_for.eq(
                Mux(following == Front.ROAD, 0, counted_up(self.off_road_for, self.long_since))
            ),
            self.from_road.eq(self.from_road & (following != Front.NONE)),
            self.ran_in.eq(inside & (self.ran_in | (front == Front.NEAR) & ~self.from_road)),
        ]
        with m.If(away):
            m.d.sync += self.lingered.eq(0)
        with m.Elif(self.moves(Front.FAR, Front.NEAR) & (~self.near.was | self.fails["near"])):
            m.d.sync += self.lingered.eq(1)
        with m.Elif(~inside & ~self.outer.owes):
            m.d.sync += self.lingered.eq(counted_up(self.lingered, len(limits.from_unit) - 1))

        earlier = Mux(self.arrives, Mux(self.from_road, self.remaining, 0), self.earlier)
        earlier = Mux(Mux(self.departs, following, self.behind_next) == Front.NONE, 0, counted_down(earlier))
        m.d.sync += self.earlier.eq(Mux(following == Front.ROAD, earlier, 0))
        with m.If(~started | self.arrives | self.departs):  # another train is now the nearest
            left = larger(earlier, Mux(inside, 0, self.floor))
            m.d.sync += [
                self.remaining.eq(Mux(self.arrives, limits.turnaround, left)),
                self.entered_for.eq(Mux(self.arrives, 1, Mux(inside, self.long_since, 0))),
                self.from_road.eq(self.arrives | (earlier != 0)),
                self.ran_in.eq(self.ran_in & self.departs & inside),
                self.stranger.eq(following == Front.NONE),
                self.barred.eq(Mux(following >= Front.FAR, limits.exchange, 0)),
                self.off_road_for.eq(Mux(following == Front.ROAD, 0, self.long_since)),
                self.in_block_for.eq(0),
                self.lingered.eq(0),
            ]
        with m.Elif(self.moves(Front.INNER, Front.ROAD)):
            m.d.sync += self.from_road.eq(0)

    def sense(self, m: Module, started: Value, hidden: Value) -> None:
        """If the nearest train is `hidden`, the relays see only what is behind it."""
        for sensor, name, outside, past in (
            (self.far, "far", Front.BLOCK, Front.FAR),
            (self.near, "near", Front.FAR, Front.NEAR),
        ):
            follower = ((self.behind >= past) != (self.behind_next >= past)) & ~self.arrives & ~self.departs
            end = self.moves(outside, past) | self.moves(past, outside) | follower
            # A train that comes off the road cannot be at the speed unit within the same scan.
            covered = (self.front_next >= past) & (~self.arrives | (self.front >= past))
            sensor.drive(m, end & started, covered, self.fails[name], self.fails["near"])

        seen, behind = Mux(hidden, self.behind_next, self.front_next), self.behind_next
        in_outer = (seen == Front.OUTER) | (seen > Front.OUTER) & self.long | (behind == Front.OUTER)
        self.block.drive(m, seen != Front.NONE, started)
        self.outer.drive(m, in_outer, started)
        self.inner.drive(m, seen >= Front.INNER, started)
