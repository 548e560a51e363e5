"""Follows one circuit through its readings, and turns their judgements into episodes."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from leverframe.diagnosis.chain import Chain, Gauge, Limits
from leverframe.diagnosis.episodes import Episode, Episodes, Urgency
from leverframe.diagnosis.judgement import Defect, Judgement
from leverframe.diagnosis.log import Reading
from leverframe.diagnosis.rules import Outcome, State

#: The states that end an episode of each false state. A train that passes says nothing of a false occupancy.
_ENDED_BY = {
    State.FALSE_FREE: (State.OCCUPIED,),
    State.FALSE_OCCUPIED: (State.FREE, State.FALSE_FREE),
}


@dataclass(slots=True)
class _Open:
    """An episode that has not ended."""

    urgency: Urgency
    code: str
    began: int
    first: Reading
    last: Reading
    gauge: Gauge
    limits: Limits
    position: int
    worst: float
    defect: Defect | None
    readings: int = 0
    causes: set[str] = field(default_factory=set)
    hides: set[str] = field(default_factory=set)
    suspects: set[str] = field(default_factory=set)

    def ended_by(self, judgement: Judgement) -> bool:
        """Only a reading that could have shown it, and does not, ends an episode."""
        if self.defect is None:
            return judgement.state in _ENDED_BY[State(self.code)]
        outcome = judgement.outcomes[self.defect.part.code]
        if self.urgency is Urgency.WRONG_SIDE:
            return outcome is Outcome.SHUNTED
        if self.urgency is Urgency.WARNING:
            return outcome is Outcome.HEALTHY
        return outcome in (Outcome.HEALTHY, Outcome.WARNING)


class History:
    def __init__(self, name: str, chain: Chain, episodes: Episodes) -> None:
        self.name = name
        self._chain, self._episodes = chain, episodes
        self.states: Counter[State] = Counter()
        #: The number of episodes of each code.
        self.codes: Counter[str] = Counter()
        self.worst: Urgency | None = None
        #: The last reading's.
        self.state = State.UNKNOWN
        #: The latest word on each part. A train adds nothing to what was known before it came.
        self.parts = dict.fromkeys(chain.part, Outcome.SHUNTED)
        #: For each part, the number of readings that lacked one of its values.
        self.missing: Counter[str] = Counter()
        #: The parts that have given an output with no input.
        self.unfed: set[str] = set()
        self._open: dict[tuple[Urgency, str], _Open] = {}
        self._judgement: Judgement | None = None
        self._showing: list[_Open] = []
        self._run = 0

    @property
    def unjudged(self) -> dict[str, Outcome]:
        return {code: outcome for code, outcome in self.parts.items() if not outcome.judged}

    def add(self, reading: Reading, judgement: Judgement, number: int) -> None:
        if judgement is not self._judgement:
            self._change(reading, judgement, number)
        self._run += 1
        for episode in self._showing:
            episode.last = reading
            episode.readings += 1
            value, limits = reading.values[episode.position], episode.limits
            if value < episode.worst < limits.low or value > episode.worst >= limits.high:
                episode.worst = value

    def finish(self) -> None:
        self._count_run()
        for key, episode in list(self._open.items()):
            if episode.defect and self.parts[episode.defect.part.code] is not Outcome.FAULT:
                is_warning = episode.urgency is Urgency.WARNING
                self.parts[episode.defect.part.code] = Outcome.WARNING if is_warning else Outcome.FAULT
            self._close(key, None)

    def to_json(self) -> dict[str, Any]:
        return {
            "circuit": self.name,
            "readings": self.states.total(),
            "states": {state.value: self.states[state] for state in State},
            "last_state": self.state.value,
            "episodes": dict(self.codes),
            "parts": {code: outcome.value for code, outcome in self.parts.items()},
            "missing": dict(self.missing),
        }

    def _change(self, reading: Reading, judgement: Judgement, number: int) -> None:
        self._count_run()
        self._judgement, self.state, self._showing = judgement, judgement.state, []
        self.parts |= judgement.informative
        for key, episode in list(self._open.items()):
            if episode.ended_by(judgement):
                self._close(key, reading.time)
        if judgement.state in _ENDED_BY:
            self._show_state(reading, judgement, number)
        for defect in judgement.defects:
            urgency = Urgency.WARNING if defect.is_warning else Urgency.FAULT
            key = Urgency.WRONG_SIDE if defect.wrong_side else urgency, defect.code
            episode = self._show(key, reading, number, defect.sighting.gauge, defect.sighting.limits, defect)
            episode.hides.update(defect.hides)
            episode.suspects.update(defect.suspects)

    def _show_state(self, reading: Reading, judgement: Judgement, number: int) -> None:
        relay, false_free = self._chain.gauge(self._chain.relay), judgement.state is State.FALSE_FREE
        key = Urgency.FALSE_FREE if false_free else Urgency.FALSE_OCCUPIED, judgement.state.value
        limits = relay.with_train if false_free and relay.with_train else relay.limits
        self._show(key, reading, number, relay, limits, None).causes.update(judgement.faults)

    def _show(
        self,
        key: tuple[Urgency, str],
        reading: Reading,
        number: int,
        gauge: Gauge,
        limits: Limits,
        defect: Defect | None,
    ) -> _Open:
        episode = self._open.get(key)
        if episode is None:
            position = self._chain.position[gauge.column]
            episode = self._open[key] = _Open(
                *key, number, reading, reading, gauge, limits, position, reading.values[position], defect
            )
        self._showing.append(episode)
        return episode

    def _count_run(self) -> None:
        if self._judgement is not None:
            self.states[self._judgement.state] += self._run
            for code, outcome in self._judgement.doubts.items():
                if outcome is Outcome.MISSING:
                    self.missing[code] += self._run
                else:
                    self.unfed.add(code)
        self._run = 0

    def _close(self, key: tuple[Urgency, str], cleared: str | None) -> None:
        done = self._open.pop(key)
        self.codes[done.code] += 1
        self.worst = done.urgency if self.worst is None else min(self.worst, done.urgency)
        name = inspect = ""
        if done.defect:
            part = done.defect.part
            name, inspect = part.name, part.inspect_with_train if done.defect.wrong_side else part.inspect
        episode = Episode(
            rank=done.urgency.value,
            circuit=self.name,
            code=done.code,
            nth=self.codes[done.code],
            start=done.first.time,
            start_row=done.first.row,
            end=done.last.time,
            end_row=done.last.row,
            readings=done.readings,
            cleared=cleared,
            column=done.gauge.column,
            value=done.worst,
            unit=done.gauge.unit,
            limit=str(done.limits),
            causes=self._in_order(done.causes),
            part=name,
            inspect=inspect,
            hides=self._in_order(done.hides),
            suspects=self._in_order(done.suspects),
        )
        self._episodes.add(episode, done.began)

    def _in_order(self, codes: set[str]) -> tuple[str, ...]:
        return tuple(code for code in self._chain.part if code in codes) if codes else ()
