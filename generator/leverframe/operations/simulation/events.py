"""What a simulation records."""

from __future__ import annotations

from collections.abc import MutableSequence
from enum import StrEnum
from typing import NamedTuple

from leverframe.operations.simulation.agenda import Agenda


class Kind(StrEnum):
    """The kind of an event's subject. The words are those of the event log."""

    SECTION = "section"
    LOCK = "lock"
    POINT = "point"
    SIGNAL = "signal"
    CROSSING = "crossing"
    ROUTE = "route"
    REQUEST = "request"
    #: Of a route.
    BLOCK = "block"
    RELEASE = "release"
    #: Of a point.
    DRIVE = "drive"
    LINK = "link"
    INTERLOCKING = "interlocking"
    TRAIN = "train"
    FAULT = "fault"
    BREACH = "breach"


class Event(NamedTuple):
    time_s: float
    kind: Kind
    subject: str
    #: The subject's new state, or what it did: a word or two.
    state: str
    detail: str = ""


class Log:
    def __init__(self, agenda: Agenda, events: MutableSequence[Event]) -> None:
        self._agenda = agenda
        self.events = events

    def add(self, kind: Kind, subject: str, state: str, detail: str = "") -> None:
        self.events.append(Event(self._agenda.now_s, kind, subject, state, detail))
