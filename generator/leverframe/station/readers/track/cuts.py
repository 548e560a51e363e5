"""Where a chain is cut into sections: at its detectors, and so that every signal stands at a cut."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from leverframe.station.readers.track.chains import Chain, Placed
from leverframe.station.readers.track.plan import Mark, Role

#: A signal counts as standing at a detector that is up to this far beyond it, or behind it.
DETECTOR_BEYOND_M = 200
DETECTOR_BEHIND_M = 5


@dataclass
class Cuts:
    positions_m: set[float]
    #: By position, and whether the signal faces forward.
    signals: dict[tuple[float, bool], Mark] = field(default_factory=dict)
    #: Signals that were moved to a detector, and how far.
    moved_m: dict[Mark, float] = field(default_factory=dict)
    #: Signals that needed a cut of their own.
    added: list[Mark] = field(default_factory=list)
    #: Signals that stand just where another does, and that other.
    twins: dict[Mark, Mark] = field(default_factory=dict)


def cut(chain: Chain, detectors_m: Iterable[float]) -> Cuts:
    cuts = Cuts(set(detectors_m))
    signals: dict[tuple[float, bool], Placed] = {}
    for signal in chain.placed(Role.SIGNAL):
        if (first := signals.setdefault((signal.at_m, signal.forward), signal)) is not signal:
            cuts.twins[signal.mark] = first.mark
    waiting = sorted([*signals.values(), *chain.placed(Role.LEVEL_CROSSING)], key=lambda each: each.at_m)
    positions_m = [each.at_m for each in waiting]
    settled_m: dict[Mark, float] = {}
    for distance_m, at_m, signal in _moves(signals.values(), sorted(cuts.positions_m)):
        low_m, high_m = sorted((at_m, signal.at_m))
        between = waiting[bisect_right(positions_m, low_m) : bisect_left(positions_m, high_m)]
        # A signal never changes places with another, or with a level crossing.
        clear = all(settled_m.get(other.mark) == at_m for other in between)
        if clear and signal.mark not in settled_m and (at_m, signal.forward) not in cuts.signals:
            cuts.signals[at_m, signal.forward], settled_m[signal.mark] = signal.mark, at_m
            if distance_m:
                cuts.moved_m[signal.mark] = distance_m
    for key, signal in signals.items():
        if signal.mark not in settled_m:
            cuts.signals[key] = signal.mark
            cuts.positions_m.add(signal.at_m)
            cuts.added.append(signal.mark)
    return cuts


def _moves(signals: Iterable[Placed], detectors_m: list[float]) -> list[tuple[float, float, Placed]]:
    """Each signal with the detector on either side, if that is near enough. The shortest move comes first."""
    moves = []
    for signal in signals:
        index = bisect_left(detectors_m, signal.at_m)
        for at_m in detectors_m[max(0, index - 1) : index + 1]:
            beyond_m = (at_m - signal.at_m) * (1 if signal.forward else -1)
            if -DETECTOR_BEHIND_M <= beyond_m <= DETECTOR_BEYOND_M:
                moves.append((abs(beyond_m), at_m, signal))
    return sorted(moves, key=lambda move: move[0])
