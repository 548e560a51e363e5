"""A type of track circuit as data: its parts in the order that the signal passes, and their limits."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

OHM = "ohm"


@dataclass(frozen=True)
class Limits:
    """Both limits are allowed values, unless `high_excluded`."""

    low: float = -math.inf
    high: float = math.inf
    high_excluded: bool = False

    @property
    def first_too_high(self) -> float:
        return self.high if self.high_excluded else math.nextafter(self.high, math.inf)

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"at least {self.low:g}"
        if self.low == -math.inf:
            return f"{'below' if self.high_excluded else 'at most'} {self.high:g}"
        return f"{self.low:g} to {'below ' if self.high_excluded else ''}{self.high:g}"


@dataclass(frozen=True)
class Gauge:
    """One column of the log. A resistance can be judged on a dead circuit; a signal must reach the part."""

    column: str
    unit: str
    #: On a clear track.
    limits: Limits
    #: Where a train changes what is expected.
    with_train: Limits | None = None
    is_resistance: bool = False
    #: A resistance above its limits, and up to this, is a warning and not yet a fault.
    warning_to: float | None = None
    #: The code of a part whose high resistance also makes this current low.
    returns_through: str | None = None


@dataclass(frozen=True)
class Part:
    code: str
    name: str
    gauges: tuple[Gauge, ...]
    #: The code of an earlier part; None for the first.
    fed_by: str | None
    inspect: str
    #: What to inspect when the part stays live under a train.
    inspect_with_train: str

    @property
    def warning_code(self) -> str:
        return f"N{self.code}"

    @cached_property
    def carries_signal(self) -> bool:
        """Whether its readings show how much of the signal gets this far."""
        return any(not gauge.is_resistance for gauge in self.gauges)


@dataclass(frozen=True)
class Chain:
    name: str
    parts: tuple[Part, ...]
    #: The column that falls below its limits when a train shunts the rails.
    impedance: str
    #: The column that is at or above its lower limit when the circuit shows clear.
    relay: str
    #: A voltage that a train takes away and a current that it does not: they stand in for the impedance.
    shunt_witness: tuple[str, str] | None = None

    @cached_property
    def gauges(self) -> tuple[Gauge, ...]:
        """In the order of a reading's values."""
        return tuple(gauge for part in self.parts for gauge in part.gauges)

    @cached_property
    def position(self) -> Mapping[str, int]:
        """Of each column, in `gauges`."""
        return {gauge.column: position for position, gauge in enumerate(self.gauges)}

    @cached_property
    def part(self) -> Mapping[str, Part]:
        return {part.code: part for part in self.parts}

    @cached_property
    def upstream(self) -> Mapping[str, tuple[Part, ...]]:
        """For each part's code, the parts that its signal has passed, the nearest first."""
        paths: dict[str, tuple[Part, ...]] = {}
        for part in self.parts:
            paths[part.code] = () if part.fed_by is None else (self.part[part.fed_by], *paths[part.fed_by])
        return paths

    def gauge(self, column: str) -> Gauge:
        return self.gauges[self.position[column]]
