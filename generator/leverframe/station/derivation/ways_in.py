"""The ways by which trains come to a signal, and what their drivers have been shown on the way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice
from math import inf

from leverframe.station.design.layout import End, Joint, Kind, Lie, Signal
from leverframe.station.design.names import SignalName
from leverframe.station.design.neighbours import entrances
from leverframe.station.design.paths import Path, Transit
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.design.running import TRAIN_LENGTH_M, Stop, Stretch, Train, length_m, stretches

MOST_WAYS = 2_000


@dataclass(frozen=True)
class Block:
    """The track from one signal to the next."""

    #: None for a train from a boundary, or from rest.
    signal: Signal | None
    way: tuple[Stretch, ...]
    on_sight: bool = False
    #: Whether its signal can show better than yellow for it.
    straight: bool = False
    #: Its signal is a shunt signal that a main route passes, so the one before it speaks for both.
    passed: bool = False
    #: Its route ends at the signal ahead, and does not just pass it.
    ends_route: bool = True
    #: Its train has turned round, or has stood, behind a signal, on a way that no main route takes.
    from_rest: bool = False

    def shows(self, aspects: int) -> bool:
        return self.signal is not None and not self.on_sight and self.signal.aspects >= aspects


@dataclass(frozen=True)
class WayIn:
    signal: Signal
    #: The nearest first, as far back as a train needs to stop.
    blocks: tuple[Block, ...]

    @cached_property
    def way(self) -> list[Stretch]:
        return [stretch for block in reversed(self.blocks) for stretch in block.way]

    @cached_property
    def mains(self) -> list[Block]:
        """The blocks between the signals that a driver goes by."""
        mains: list[Block] = []
        for block in self.blocks:
            if mains and mains[-1].passed:
                later = mains.pop()
                straight = block.straight and later.straight
                block = replace(
                    block, way=block.way + later.way, straight=straight, ends_route=later.ends_route
                )
            mains.append(block)
        return mains

    @property
    def from_boundary(self) -> bool:
        return self.blocks[-1].signal is None and not self.blocks[-1].from_rest

    def sighting_m(self, train: Train, signal: Signal | None = None) -> float:
        return (signal or self.signal).sighting_m or train.sighting_m

    def seen_m(self, train: Train) -> float:
        """From how far the driver reads the signal. The usual one does not read past the signal before it."""
        hidden = self.mains[0].signal is not None and not train.lenient
        return min(self.sighting_m(train), length_m(self.mains[0].way) if hidden else inf)

    @property
    def is_passed(self) -> bool:
        """It is a shunt signal that the route passes, so any aspect at the signal before promises it."""
        return self.signal.shunt and not self.blocks[0].ends_route

    @cached_property
    def distant_m(self) -> float:
        """A distant that would lie behind the signal before is taken to stand at that signal."""
        near = self.mains[0]
        return min(self.signal.distant_m or 0, length_m(near.way) if near.signal or near.from_rest else inf)

    def read_m(self, train: Train, back: int) -> float:
        """From how far the driver reads the signal that stands so many before this one."""
        before = self.mains[back] if back < len(self.mains) else None
        hidden_m = length_m(before.way) if before and before.signal else inf
        return min(self.sighting_m(train, self.mains[back - 1].signal), hidden_m)

    def _acts_m(self, train: Train, stop: Stop, place_m: float, read_m: float) -> float:
        """Where the brake goes on for a caution. That is after passing it, if it is read too late to react."""
        return place_m if train.lenient else place_m - max(stop.distance_m - stop.braking_m - read_m, 0)

    def promised_m(self, train: Train, stop: Stop) -> float:
        """How far back a driver may have been told that the signal is clear, and relies on that."""
        near, *further = self.mains
        if stop.distance_m <= self.seen_m(train) or near.on_sight:
            return 0
        promised_m = 0.0
        if self.is_passed:
            promised_m = length_m(near.way)
        elif near.straight and near.shows(3):
            promised_m = length_m(near.way)
            short = stop.braking_m > self._acts_m(train, stop, promised_m, self.read_m(train, 1))
            if further and further[0].straight and short and further[0].shows(4):
                promised_m += length_m(further[0].way)
        return max(promised_m, self.distant_m)

    def warned_m(self, train: Train, stop: Stop) -> tuple[float, float]:
        """How far before it a driver can act on the first caution for its red, and from how far he can see it."""
        near, *further = self.mains
        spacing_m, seen_m = length_m(near.way), self.seen_m(train)
        in_view_m = spacing_m + self.read_m(train, 1) if near.signal else inf
        read_m = min(self.sighting_m(train), in_view_m - self.distant_m)
        caution_m = self.distant_m and self._acts_m(train, stop, self.distant_m, read_m)
        if near.shows(3):
            # A clear distant of the signal before undoes what the one before that has told him.
            before = further[0] if further and not (near.signal and near.signal.distant_m) else None
            if before and (before.on_sight or (before.shows(3) and not before.straight)):
                return inf, inf  # he is ready to stop at the signal before already
            caution_m = max(caution_m, self._acts_m(train, stop, spacing_m, self.read_m(train, 1)))
            if before and before.shows(4):
                place_m = spacing_m + length_m(before.way)
                caution_m = max(caution_m, self._acts_m(train, stop, place_m, self.read_m(train, 2)))
            seen_m = max(seen_m, min(self.sighting_m(train), in_view_m))
        return caution_m, seen_m


class WaysIn:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._network, self._station = plan, plan.network, plan.station
        self._train = Train.both(plan.station.trains)[1]
        self._blocks: dict[SignalName, dict[Block, None]] = {name: {} for name in plan.station.layout.signals}
        self.behind = cache(self._behind)
        #: The path of each leg whose points make one.
        self.paths: dict[Leg, Path] = {}
        run_over = set[Transit]()
        for leg in plan.all_legs:
            if path := leg.path_in(self._network):
                self.paths[leg] = path
                if not isinstance(path.exit, End):
                    self._blocks[path.exit][self._block(leg, path)] = None
                    run_over.update(() if leg.on_sight else path.transits)
        for joint in entrances(self._network):
            for path in islice(self._from_boundary(joint, ()), MOST_WAYS):
                if not isinstance(path.exit, End):
                    self._blocks[path.exit][Block(None, tuple(stretches(self._station, path)))] = None
                    run_over.update(path.transits)
        for name, signal in plan.station.layout.signals.items():
            if signal.joint.behind is End.BOUNDARY:
                self._blocks[name][Block(None, ())] = None
            for berth in self._network.arriving.get(signal.joint, ()) if plan.from_signal[name] else ():
                if berth not in run_over:
                    way = tuple(stretches(self._station, Path((berth,), name)))
                    self._blocks[name][Block(None, way, from_rest=True)] = None

    def to(self, name: SignalName) -> tuple[list[WayIn], bool]:
        """The ways, and whether they are all."""
        signal = self._station.layout.signals[name]
        ways = [] if signal.joint.behind is End.BOUNDARY else list(islice(self._ways(signal), MOST_WAYS + 1))
        return ways[:MOST_WAYS], len(ways) <= MOST_WAYS

    def _behind(self, name: SignalName) -> dict[float, float]:
        """The speed limits within a train's length before a signal, each with how near to it that limit ends."""
        nearest: dict[float, float] = {}
        reached = {self._station.layout.signals[name].joint: 0.0}
        stack = list(reached)
        while stack:
            for transit in self._network.arriving.get(joint := stack.pop(), ()):
                back_m = reached[joint]
                for stretch in reversed(stretches(self._station, Path((transit,), name))):
                    if stretch.speed_ms and back_m < nearest.get(stretch.speed_ms, TRAIN_LENGTH_M):
                        nearest[stretch.speed_ms] = back_m
                    back_m += stretch.length_m or 0
                if back_m < reached.get(transit.entry, TRAIN_LENGTH_M):
                    reached[transit.entry] = back_m
                    stack.append(transit.entry)
        return nearest

    def _block(self, leg: Leg, path: Path) -> Block:
        layout, legs = self._station.layout, self._plan.legs[leg.route.name]
        turns = any(
            lie is Lie.REVERSE and layout.elements[p].kind is not Kind.DERAILER
            for p, lie in path.lies.items()
        )
        passed = not leg.first and self._plan.passes_shunt_signal(legs[legs.index(leg) - 1])
        way = tuple(stretches(self._station, path, leg.on_sight))
        return Block(
            layout.signals[leg.entry],
            way,
            leg.on_sight,
            not turns and leg.exit == path.exit,
            passed,
            leg is legs[-1],
        )

    def _from_boundary(self, joint: Joint, behind: tuple[Transit, ...]) -> Iterator[Path]:
        stack = [(joint, behind)]
        while stack:
            joint, behind = stack.pop()
            if behind and (stop := self._network.stop_at(joint)) is not None:
                yield Path(behind, stop)
            else:
                stack += [
                    (t.exit, (*behind, t)) for t in self._network.onward.get(joint, ()) if t not in behind
                ]

    def _ways(self, signal: Signal) -> Iterator[WayIn]:
        stack = [WayIn(signal, (block,)) for block in self._blocks[signal.name]]
        while stack:
            way = stack.pop()
            last, stop = way.blocks[-1], self._train.stop(way.way)
            short = last.passed or (stop is not None and stop.exact and stop.distance_m > length_m(way.way))
            earlier = self._blocks[last.signal.name] if last.signal and short else {}
            stack += [WayIn(signal, (*way.blocks, block)) for block in earlier if block not in way.blocks]
            if not earlier or any(block in earlier for block in way.blocks):  # a ring gives any run-up
                yield way
