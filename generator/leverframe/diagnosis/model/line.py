"""The rails as a transmission line, in two-port (ABCD) form."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

RAIL_H_PER_KM = 1.3e-3
#: At 1 kHz. Skin effect makes it grow with the root of the frequency.
RAIL_OHM_PER_KM = 1.5
BALLAST_F_PER_KM = 0.5e-6


class TwoPort(NamedTuple):
    a: complex
    b: complex
    c: complex
    d: complex

    def then(self, other: TwoPort) -> TwoPort:
        return TwoPort(
            self.a * other.a + self.b * other.c,
            self.a * other.b + self.b * other.d,
            self.c * other.a + self.d * other.c,
            self.c * other.b + self.d * other.d,
        )

    def reversed(self) -> TwoPort:
        return TwoPort(self.d, self.b, self.c, self.a)

    def input_ohm(self, load_ohm: complex) -> complex:
        return (self.a * load_ohm + self.b) / (self.c * load_ohm + self.d)

    def voltage_gain(self, load_ohm: complex) -> complex:
        return load_ohm / (self.a * load_ohm + self.b)


@dataclass(frozen=True)
class Spot:
    """A resistance at one place, measured from the transmitter end."""

    at_m: float
    ohm: float


@dataclass(frozen=True)
class Track:
    length_m: float
    ballast_ohm_km: float
    #: Across the rails.
    train: Spot | None = None
    #: In series with them.
    crack: Spot | None = None

    def two_port(self, hz: float) -> TwoPort:
        """From the transmitter end to the receiver end."""
        lumps = []
        if self.train:
            lumps.append((self.train.at_m, TwoPort(1, 0, 1 / self.train.ohm, 1)))
        if self.crack:
            lumps.append((self.crack.at_m, TwoPort(1, self.crack.ohm, 0, 1)))
        whole, reached_m = TwoPort(1, 0, 0, 1), 0.0
        for at_m, lump in sorted(lumps, key=lambda each: each[0]):
            whole, reached_m = whole.then(self._rails(at_m - reached_m, hz)).then(lump), at_m
        return whole.then(self._rails(self.length_m - reached_m, hz))

    def _rails(self, length_m: float, hz: float) -> TwoPort:
        series = complex(RAIL_OHM_PER_KM * math.sqrt(hz / 1000), math.tau * hz * RAIL_H_PER_KM)
        leakage = complex(1 / self.ballast_ohm_km, math.tau * hz * BALLAST_F_PER_KM)
        surge_ohm = cmath.sqrt(series / leakage)
        angle = cmath.sqrt(series * leakage) * length_m / 1000
        cosh, sinh = cmath.cosh(angle), cmath.sinh(angle)
        return TwoPort(cosh, surge_ohm * sinh, sinh / surge_ohm, cosh)
