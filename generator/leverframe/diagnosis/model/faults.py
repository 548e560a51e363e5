"""What each of the 19 faults does to the parts."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from leverframe.diagnosis.model.circuit import Circuit
from leverframe.diagnosis.model.line import Spot

CODES = tuple(f"F{number}" for number in range(1, 20))

#: Each cable fault's column, and the resistance from which a maintainer would condemn that cable.
CABLES = {
    "F3": ("tx_cable_ohm", 0.005),
    "F5": ("tx_mu_cable_ohm", 7.0),
    "F7": ("tx_rail_cable_ohm", 0.1),
    "F9": ("rx_rail_cable_ohm", 0.1),
    "F11": ("rx_tu_cable_ohm", 7.0),
    "F13": ("rx_cable_ohm", 0.005),
    "F16": ("loop_tx_cable_ohm", 0.005),
    "F18": ("loop_mu_cable_ohm", 7.0),
    "F19": ("loop_ohm", 1.5),
}
#: The faults that can also hold the relay up under a train.
WRONG_SIDE = ("F8", "F10", "F12", "F14", "F15")
_OPEN_OHM = 1e6


@dataclass(frozen=True)
class Fault:
    code: str
    #: From 0, which is just bad enough to count, to 1, which is total.
    severity: float
    #: Too much signal, where the part can fail both ways.
    excess: bool = False
    #: Of a broken rail, as a share of the length.
    where: float = 0.5

    @classmethod
    def random(cls, code: str, random: Random) -> Fault:
        """A third are total. The others are spread evenly, down to the marginal."""
        excess_chance = 0.4 if code in WRONG_SIDE else 0.15 if code in ("F1", "F2") else 0
        severity = min(1.0, random.uniform(0, 1.5))
        return cls(code, severity, random.random() < excess_chance, random.random())

    def applied(self, circuit: Circuit) -> Circuit:
        if self.code in CABLES:
            column, condemned_ohm = CABLES[self.code]
            ohm = self._times(condemned_ohm * 1.1, _OPEN_OHM)
            return replace(circuit, cables_ohm={**circuit.cables_ohm, column: ohm})
        return (self._excesses(circuit) if self.excess else self._losses(circuit))[self.code]()

    def _losses(self, c: Circuit) -> dict[str, Callable[[], Circuit]]:
        def crack() -> Spot:
            return Spot(self.where * c.track.length_m, self._times(10, _OPEN_OHM))

        return {
            "F1": lambda: replace(c, supply_emf_v=self._between(21, 0)),
            "F2": lambda: replace(c, tx_gain=self._between(0.67, 0)),
            "F4": lambda: replace(c, tx_mu_gain=self._between(0.3, 0)),
            "F6": lambda: replace(c, tx_tu_gain=self._between(0.42, 0)),
            "F8": lambda: replace(c, track=replace(c.track, crack=crack())),
            "F10": lambda: replace(c, rx_tu_gain=self._between(0.22, 0)),
            "F12": lambda: replace(c, rx_mu_gain=self._between(0.22, 0)),
            "F14": lambda: replace(c, drive_v=self._between(37, 0)),
            "F15": lambda: replace(c, coil_ohm=self._times(320, _OPEN_OHM)),
            "F17": lambda: replace(c, loop_mu_gain=self._between(0.3, 0)),
        }

    def _excesses(self, c: Circuit) -> dict[str, Callable[[], Circuit]]:
        rusty = c.track.train and replace(c.track.train, ohm=self._times(0.6, 5))
        return {
            "F1": lambda: replace(c, supply_emf_v=self._between(27.5, 32)),
            "F2": lambda: replace(c, tx_gain=self._between(1.35, 1.5)),
            "F8": lambda: replace(c, track=replace(c.track, train=rusty)),
            "F10": lambda: replace(c, rx_tu_stray_v=self._between(1.1, 4)),
            "F12": lambda: replace(c, rx_mu_stray_v=self._between(1.1, 4)),
            "F14": lambda: replace(c, drive_stuck_on=True),
            "F15": lambda: replace(c, coil_stray_a=self._between(0.22, 0.45)),
        }

    def _between(self, least: float, most: float) -> float:
        return least + (most - least) * self.severity

    def _times(self, least: float, most: float) -> float:
        return math.exp(self._between(math.log(least), math.log(most)))
