"""An episode: one circuit's false state, fault or warning, from when it appears until it is seen to be gone."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from typing import Any, NamedTuple

from leverframe.common.wording import counted, listed
from leverframe.diagnosis.cells import with_unit
from leverframe.diagnosis.spool import Spool


class Urgency(IntEnum):
    FALSE_FREE = 0
    #: A fault that works towards showing clear under a train.
    WRONG_SIDE = 1
    FALSE_OCCUPIED = 2
    FAULT = 3
    WARNING = 4

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


class Episode(NamedTuple):
    #: An `Urgency`.
    rank: int
    circuit: str
    #: A fault's or a warning's code, or a false state.
    code: str
    #: It is this circuit's nth episode of this code.
    nth: int
    #: The first and the last reading that showed it, and how many did.
    start: str
    start_row: int
    end: str
    end_row: int
    readings: int
    #: The time of the reading that showed it gone; None if none has.
    cleared: str | None
    #: The worst reading, and the limits that it broke.
    column: str
    value: float
    unit: str
    limit: str
    #: Of a false state, the faults that were seen with it.
    causes: tuple[str, ...] = ()
    part: str = ""
    inspect: str = ""
    hides: tuple[str, ...] = ()
    suspects: tuple[str, ...] = ()

    @property
    def urgency(self) -> Urgency:
        return Urgency(self.rank)

    @property
    def ongoing(self) -> bool:
        return self.cleared is None

    @property
    def is_state(self) -> bool:
        return self.rank in (Urgency.FALSE_FREE, Urgency.FALSE_OCCUPIED)

    @property
    def title(self) -> str:
        if self.is_state:
            return (
                "shown clear with a train on it" if self.rank == 0 else "shown occupied with no train found"
            )
        return self.code if self.part == self.code else f"{self.code} {self.part}"

    @property
    def period(self) -> str:
        start, end = self.start or f"row {self.start_row}", self.end or f"row {self.end_row}"
        span = f"at {start}" if self.readings == 1 else f"from {start} to {end}"
        ending = "not seen to clear" if self.ongoing else f"cleared {self.cleared or 'later'}"
        return f"{span} ({counted(self.readings, 'reading')}); {ending}"

    @property
    def evidence(self) -> str:
        value = with_unit(self.value, self.unit)
        train = " with a train" if self.rank <= Urgency.WRONG_SIDE else ""
        return f"{self.column} read {value}; it should be {self.limit} {self.unit}{train}."

    @property
    def advice(self) -> str:
        if self.is_state:
            return f"Seen with {listed(self.causes)}." if self.causes else "No failed part could be named."
        sentences = [self.inspect]
        if self.suspects:
            sentences.append(
                f"The cause may instead be {listed(self.suspects, 'or')}, for want of a reading."
            )
        if self.hides:
            sentences.append(f"It kept {listed(self.hides)} from being judged.")
        return " ".join(sentences)

    def to_json(self) -> dict[str, Any]:
        return {
            "circuit": self.circuit,
            "kind": self.urgency.label,
            "code": self.code,
            "part": self.part,
            "start": self.start,
            "end": self.end,
            "ongoing": self.ongoing,
            "cleared": self.cleared,
            "start_row": self.start_row,
            "end_row": self.end_row,
            "readings": self.readings,
            "column": self.column,
            "value": self.value,
            "unit": self.unit,
            "limit": self.limit,
            "inspect": self.inspect,
            "causes": list(self.causes),
            "hides": list(self.hides),
            "suspects": list(self.suspects),
        }


class Episodes:
    """Any number of them: the most urgent first, then those that go on, then in order of their start."""

    def __init__(self) -> None:
        self._spool = Spool()
        self.counts = dict.fromkeys(Urgency, 0)

    def add(self, episode: Episode, began: int) -> None:
        self.counts[episode.urgency] += 1
        self._spool.add(2 * episode.rank + (not episode.ongoing), began, tuple(episode))

    def __iter__(self) -> Iterator[Episode]:
        return map(Episode._make, self._spool)

    def __len__(self) -> int:
        return sum(self.counts.values())

    def digest(self, repeats: int, most: int) -> list[Episode]:
        """For people: the first `repeats` of a fault that comes and goes, and `most` of each urgency."""
        chosen: dict[int, list[Episode]] = {}
        for episode in self:
            alike = chosen.setdefault(episode.rank, [])
            if len(alike) < most and (episode.ongoing or episode.nth <= repeats):
                alike.append(episode)
        return [episode for alike in chosen.values() for episode in alike]

    def close(self) -> None:
        self._spool.close()
