"""A circuit's cable resistances over the whole log, in a fixed amount of memory."""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

from leverframe.diagnosis.chain import Chain, Gauge
from leverframe.diagnosis.log import Reading

#: When there are more spans than this, neighbours merge.
_MOST_SPANS = 128


@dataclass(frozen=True)
class Trend:
    gauge: Gauge
    #: The highest value in each of equally many readings; NaN where there was none.
    peaks: Sequence[float]


class Trends:
    def __init__(self, chain: Chain) -> None:
        self._cables = {n: gauge for n, gauge in enumerate(chain.gauges) if gauge.warning_to is not None}
        self._peaks = {position: array("d") for position in self._cables}
        self._readings = 0
        self.readings_to_a_span = 1
        self.start = self.end = ""

    def add(self, reading: Reading) -> None:
        if not self._readings:
            self.start = reading.time
        self.end = reading.time
        if self._readings == _MOST_SPANS * self.readings_to_a_span:
            self.readings_to_a_span *= 2
            self._peaks = {n: array("d", map(max, old[::2], old[1::2])) for n, old in self._peaks.items()}
        if self._readings % self.readings_to_a_span == 0:
            for peaks in self._peaks.values():
                peaks.append(-math.inf)
        self._readings += 1
        values = reading.values
        for position, peaks in self._peaks.items():
            if values[position] > peaks[-1]:
                peaks[-1] = values[position]

    def of_cables(self) -> list[Trend]:
        """Of those that have a reading."""
        return [
            Trend(self._cables[position], [math.nan if peak == -math.inf else peak for peak in peaks])
            for position, peaks in self._peaks.items()
            if max(peaks) > -math.inf
        ]
