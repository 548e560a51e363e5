"""A place/transition net with weighted arcs, and its firing rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

#: The tokens in each place. A place that is left out has none.
Marking = Mapping[str, int]


@dataclass(frozen=True)
class Transition:
    """A place that is both taken from and given to is only tested."""

    name: str
    takes: Marking
    gives: Marking

    def enabled(self, marking: Marking) -> bool:
        return all(marking.get(place, 0) >= tokens for place, tokens in self.takes.items())

    def fired(self, marking: Marking) -> Marking:
        if not self.enabled(marking):
            raise ValueError(f"transition {self.name!r} is not enabled")
        after = Counter(marking)
        after.subtract(self.takes)
        after.update(self.gives)
        return +after


@dataclass(frozen=True)
class Net:
    name: str
    places: tuple[str, ...]
    transitions: tuple[Transition, ...]
    initial: Marking

    def __post_init__(self) -> None:
        known = set(self.places)
        if len(known) < len(self.places):
            raise ValueError("two places have the same name")
        arcs = [side for transition in self.transitions for side in (transition.takes, transition.gives)]
        for marking in (self.initial, *arcs):
            for place, tokens in marking.items():
                if place not in known or tokens < 1:
                    raise ValueError(f"{tokens} tokens for {place!r}: need a known place and at least one")

    @classmethod
    def of(cls, name: str, transitions: Iterable[Transition], initial: Marking) -> Net:
        """The net whose places are those that are marked or have an arc, in order of first mention."""
        transitions = tuple(transitions)
        mentioned = [place for each in transitions for place in (*each.takes, *each.gives)]
        return cls(name, tuple(dict.fromkeys([*mentioned, *initial])), transitions, initial)

    def enabled(self, marking: Marking) -> list[Transition]:
        return [transition for transition in self.transitions if transition.enabled(marking)]
