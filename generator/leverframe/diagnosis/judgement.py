"""The diagnosis of one reading."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from leverframe.diagnosis.chain import Chain, Part
from leverframe.diagnosis.looks import Look, Sighting, occupancy_of, relay_of, sightings, thresholds
from leverframe.diagnosis.rules import Feed, Outcome, State, state_of, step

#: The most judgements that a `Judge` remembers.
_REMEMBERED = 2048


@dataclass(frozen=True, eq=False)
class Defect:
    """A fault or a warning."""

    code: str
    part: Part
    sighting: Sighting
    #: The parts that this fault keeps from being judged.
    hides: tuple[str, ...] = ()
    #: Parts upstream that have no reading, and could be the real cause.
    suspects: tuple[str, ...] = ()

    @cached_property
    def wrong_side(self) -> bool:
        """Whether it works towards showing clear under a train."""
        return self.sighting.look is Look.LIVE

    @property
    def is_warning(self) -> bool:
        return self.sighting.look is Look.WORN


@dataclass(frozen=True, eq=False)
class Judgement:
    state: State
    #: For each part's code, in the order of the chain.
    outcomes: Mapping[str, Outcome]
    defects: tuple[Defect, ...]

    @property
    def faults(self) -> list[str]:
        return [defect.code for defect in self.defects if not defect.is_warning]

    @property
    def warnings(self) -> list[str]:
        return [defect.code for defect in self.defects if defect.is_warning]

    @cached_property
    def unjudged(self) -> Mapping[str, Outcome]:
        return {code: outcome for code, outcome in self.outcomes.items() if not outcome.judged}

    @cached_property
    def doubts(self) -> Mapping[str, Outcome]:
        """The parts that are unjudged for a reason that neither a train nor a fault gives."""
        return {code: why for code, why in self.outcomes.items() if why in (Outcome.MISSING, Outcome.UNFED)}

    @cached_property
    def informative(self) -> Mapping[str, Outcome]:
        """The outcomes, but for those that say only that a train is there."""
        return {code: outcome for code, outcome in self.outcomes.items() if outcome is not Outcome.SHUNTED}


def judge(chain: Chain, values: Sequence[float]) -> Judgement:
    """`values` are in the order of `chain.gauges`, with NaN for one that is missing."""
    occupancy = occupancy_of(chain, values)
    seen = sightings(chain, values, occupancy)
    passed: dict[str | None, Feed] = {None: Feed()}
    outcomes: dict[str, Outcome] = {}
    for part in chain.parts:
        look = seen[part.code].look
        outcomes[part.code], passed[part.code] = step(passed[part.fed_by], look, part.carries_signal)

    hidden: dict[str, list[str]] = {}
    for code, outcome in outcomes.items():
        if outcome is Outcome.HIDDEN:
            for cause in _causes(chain, code, seen[code], outcomes):
                hidden.setdefault(cause, []).append(code)
    defects = []
    for part in chain.parts:
        sighting = seen[part.code]
        if outcomes[part.code] is Outcome.WARNING:
            defects.append(Defect(part.warning_code, part, sighting))
        elif outcomes[part.code] is Outcome.FAULT:
            suspects = () if sighting.look is Look.FAILED else _unread_upstream(chain, part, seen)
            defects.append(Defect(part.code, part, sighting, tuple(hidden.get(part.code, ())), suspects))
    return Judgement(state_of(occupancy, relay_of(chain, values)), outcomes, tuple(defects))


def _causes(chain: Chain, code: str, sighting: Sighting, outcomes: Mapping[str, Outcome]) -> list[str]:
    if sighting.look is Look.UNLOADED and sighting.gauge.returns_through:
        return [sighting.gauge.returns_through]
    return [part.code for part in chain.upstream[code] if outcomes[part.code] is Outcome.FAULT]


def _unread_upstream(chain: Chain, part: Part, seen: Mapping[str, Sighting]) -> tuple[str, ...]:
    """Back to the last place where the signal was read."""
    unread = []
    for earlier in chain.upstream[part.code]:
        if seen[earlier.code].look is Look.MISSING:
            if earlier.carries_signal or seen[part.code].look in (Look.LOW, Look.COLLAPSED):
                unread.append(earlier.code)
        elif earlier.carries_signal:
            break
    return tuple(reversed(unread))


class Judge:
    """`judge`, for many readings: those that lie between the same thresholds are judged only once."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._thresholds = [thresholds(gauge) for gauge in chain.gauges]
        self._known: dict[bytes, Judgement] = {}

    def __call__(self, values: Sequence[float]) -> Judgement:
        bands = bytes(map(bisect_right, self._thresholds, values))  # NaN alone sorts beyond infinity
        judgement = self._known.get(bands)
        if judgement is None:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            judgement = self._known[bands] = judge(self._chain, values)
        return judgement
