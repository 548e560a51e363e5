"""The ways by which trains come to a signal, and what their drivers have been shown on the way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import inf

from leverframe.station.design.courses import path_by_lies
from leverframe.station.design.layout import End, Joint, Kind, Lie, Signal
from leverframe.station.design.names import SignalName
from leverframe.station.design.neighbours import entrances
from leverframe.station.design.paths import Path, Transit
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.design.running import Stop, Stretch, Train, length_m, stretches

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
    #: Its train has turned round, or has stood, in the section behind a signal that no main route leads to.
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
                block = Block(block.signal, block.way + later.way, block.on_sight, straight, block.passed)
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

    def promised_m(self, train: Train, stop: Stop) -> float:
        """How far back a driver may have been told that the signal is clear, and relies on that."""
        near, *further = self.mains
        if stop.distance_m <= self.seen_m(train) or near.on_sight:
            return 0
        promised_m = 0.0
        if near.straight and near.shows(3):
            promised_m = length_m(near.way)
            if further and stop.braking_m > promised_m and further[0].straight and further[0].shows(4):
                promised_m += length_m(further[0].way)
        return max(promised_m, self.signal.distant_m or 0)

    def warned_m(self, train: Train) -> tuple[float, float]:
        """How far before it a driver passes the first caution for its red, and from how far he can know of it."""
        near, *further = self.mains
        caution_m, seen_m = self.signal.distant_m or 0, self.seen_m(train)
        if near.shows(3):
            before, spacing_m = further[0] if further else None, length_m(near.way)
            if before and (before.on_sight or (before.shows(3) and not before.straight)):
                return inf, inf  # he is ready to stop at the signal before already
            caution_m = max(
                caution_m, spacing_m + (length_m(before.way) if before and before.shows(4) else 0)
            )
            reach_m = min(
                self.sighting_m(train, near.signal), length_m(before.way) if before and before.signal else inf
            )
            seen_m = max(seen_m, min(self.sighting_m(train), spacing_m + reach_m))
        return caution_m, seen_m


class WaysIn:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._network, self._station = plan, plan.network, plan.station
        self._train = Train.both(plan.station.trains)[1]
        self._blocks: dict[SignalName, dict[Block, None]] = {name: {} for name in plan.station.layout.signals}
        #: The path of each leg whose points make one.
        self.paths: dict[Leg, Path] = {}
        for leg in plan.all_legs:
            if path := path_by_lies(self._network, leg.entry, {point: lie for point, lie, _ in leg.points}):
                self.paths[leg] = path
                if not isinstance(path.exit, End):
                    self._blocks[path.exit][self._block(leg, path)] = None
        for joint in entrances(self._network):
            for path in islice(self._from_boundary(joint, ()), MOST_WAYS):
                if not isinstance(path.exit, End):
                    self._blocks[path.exit][Block(None, tuple(stretches(self._station, path)))] = None
        for name, signal in plan.station.layout.signals.items():
            if signal.joint.behind is End.BOUNDARY:
                self._blocks[name][Block(None, ())] = None
            elif plan.from_signal[name] and all(block.on_sight for block in self._blocks[name]):
                for berth in self._network.arriving.get(signal.joint, ()):
                    way = tuple(stretches(self._station, Path((berth,), name)))
                    self._blocks[name][Block(None, way, from_rest=True)] = None

    def to(self, name: SignalName) -> tuple[list[WayIn], bool]:
        """The ways, and whether they are all."""
        signal = self._station.layout.signals[name]
        ways = [] if signal.joint.behind is End.BOUNDARY else list(islice(self._ways(signal), MOST_WAYS + 1))
        return ways[:MOST_WAYS], len(ways) <= MOST_WAYS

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
            earlier = (
                [b for b in self._blocks[last.signal.name] if b not in way.blocks]
                if last.signal and short
                else []
            )
            stack += [WayIn(signal, (*way.blocks, block)) for block in earlier]
            if not earlier:
                yield way
