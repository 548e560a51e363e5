"""The plain track from one node or end of the line to the next, with all that stands along it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from leverframe.station.design.layout import Kind
from leverframe.station.readers.track.plan import (
    Mark,
    Node,
    Part,
    Pin,
    Role,
    Terminus,
    Track,
    TrackPlan,
    pins_of,
)
from leverframe.station.readers.track.profile import Profile, joined


class Placed(NamedTuple):
    at_m: float
    mark: Mark
    #: Whether it faces trains that run from the chain's start to its finish.
    forward: bool


class Span(NamedTuple):
    from_m: float
    to_m: float
    track: Track
    #: Whether the track runs the way that the chain does.
    forward: bool

    def on_track(self, at_m: float) -> float:
        """A place along the chain, as a place along the source's track."""
        return self.track.start_m + (at_m - self.from_m if self.forward else self.to_m - at_m)

    def on_chain(self, at_m: float) -> float:
        """The inverse of `on_track`."""
        along_m = at_m - self.track.start_m
        return self.from_m + along_m if self.forward else self.to_m - along_m

    @property
    def profile(self) -> Profile:
        return self.track.profile if self.forward else self.track.profile.between(self.track.length_m, 0)


@dataclass(eq=False)
class Chain:
    #: Each is a pin of a `Node` or a `Terminus`.
    start: Pin
    finish: Pin
    length_m: float = 0
    spans: list[Span] = field(default_factory=list)
    marks: list[Placed] = field(default_factory=list)

    @cached_property
    def profile(self) -> Profile:
        return joined((span.from_m, span.profile) for span in self.spans)

    def placed(self, role: Role) -> list[Placed]:
        return [each for each in self.marks if each.mark.role is role]


def chains_of(plan: TrackPlan) -> list[Chain]:
    """Closes the plan's open pins and rings first, with parts of its own."""
    for part in list(plan.parts):
        for pin in pins_of(part):
            if pin not in plan.links and not isinstance(part, Terminus):
                plan.join(pin, Pin(Terminus("", part.place), "1"))
    chains: list[Chain] = []
    passed: set[Part | Pin] = set()

    def follow(pin: Pin) -> None:
        if pin in plan.links and pin not in passed:
            chains.append(_follow(plan, pin, passed))

    for part in plan.parts:
        for pin in pins_of(part) if isinstance(part, Node | Terminus) else ():
            follow(pin)
    for part in list(plan.parts):
        if isinstance(part, Track) and part not in passed:  # a ring of plain track
            node, inside = Node(part.id, part.place, kind=Kind.TRACK), Pin(part, "1")
            plan.join(plan.links[inside], Pin(node, "1"))
            plan.join(Pin(node, "2"), inside)
            follow(Pin(node, "2"))
    return [chain for chain in chains if not _is_stub(chain, plan)]


def _follow(plan: TrackPlan, start: Pin, passed: set[Part | Pin]) -> Chain:
    chain = Chain(start, plan.links[start])
    while isinstance(part := chain.finish.part, Track | Mark):
        passed.add(part)
        if isinstance(part, Mark):
            chain.marks.append(Placed(chain.length_m, part, chain.finish.name == "1"))
        else:
            to_m = round(chain.length_m + part.length_m, 6)
            span = Span(chain.length_m, to_m, part, chain.finish.name == "1")
            chain.spans.append(span)
            chain.length_m = span.to_m
        chain.finish = plan.links[chain.finish.opposite]
    passed |= {start, chain.finish}
    return chain


def _is_stub(chain: Chain, plan: TrackPlan) -> bool:
    """Whether this is only what is left beyond a buffer stop."""
    ends = (chain.start.part, chain.finish.part)
    if not all(isinstance(end, Terminus) for end in ends):
        return False
    is_beyond = sum(bool(end.id) for end in ends) == 1 and any(
        all(pin in plan.links for pin in pins_of(end)) for end in ends
    )
    return not chain.length_m or (is_beyond and not chain.placed(Role.SIGNAL))
