"""The trains that are to run, the supervisory rules that they run under, and what is expected of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from leverframe.common.findings import NOWHERE, Finding, Place
from leverframe.station.design.names import RouteName, SectionName, SignalName


@dataclass(frozen=True)
class TrainClass:
    name: str
    starts: tuple[SignalName, ...]
    #: From each of the starts.
    trains: int = 1
    destinations: frozenset[SectionName] = frozenset()
    to_any_boundary: bool = False
    reverses_in: frozenset[SectionName] = frozenset()
    place: Place = field(default=NOWHERE, compare=False)

    @property
    def circulates(self) -> bool:
        return not self.destinations and not self.to_any_boundary


@dataclass(frozen=True)
class Clause:
    """One part of a supervisory rule."""

    rule: str
    #: The classes that it binds; every class if empty.
    classes: frozenset[str]
    place: Place = field(compare=False)

    def binds(self, train_class: TrainClass) -> bool:
        return not self.classes or train_class.name in self.classes


@dataclass(frozen=True)
class KeepOut(Clause):
    """No train is sent into these sections."""

    sections: frozenset[SectionName]


@dataclass(frozen=True)
class Wait(Clause):
    """A train is not sent from these signals, or over these routes, while certain others are about."""

    signals: tuple[SignalName, ...]
    routes: tuple[RouteName, ...]
    no_opposing_in: tuple[SectionName, ...]
    no_train_in: tuple[SectionName, ...]


@dataclass(frozen=True)
class Quota(Clause):
    """These sections together hold no more than so many trains."""

    sections: frozenset[SectionName]
    at_most: int


@dataclass(frozen=True)
class Expectations:
    no_dead_moves: bool = False
    home_state: bool = False
    #: By class.
    never_in: Mapping[str, tuple[SectionName, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    classes: tuple[TrainClass, ...]
    #: Sections that hold any number of trains out of the way, before they start and after they finish.
    yards: frozenset[SectionName] = frozenset()
    clauses: tuple[Clause, ...] = ()
    expected: Expectations = field(default_factory=Expectations)
    findings: tuple[Finding, ...] = ()

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(clause.rule for clause in self.clauses))
