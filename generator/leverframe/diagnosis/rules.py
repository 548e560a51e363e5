"""Cause or symptom: the rules that walk the chain from the supply, one part at a time.

The walk follows the Petri net of Nouri, Sandidzadeh and Ghorbani Vaghei. The diagnosis and the exported
net are both made from `step` and `state_of`.
"""

from __future__ import annotations

from enum import IntEnum, StrEnum
from functools import cache
from typing import NamedTuple

from leverframe.diagnosis.looks import Look, Occupancy, Relay


class State(StrEnum):
    """The most urgent first."""

    FALSE_FREE = "false-free"
    FALSE_OCCUPIED = "false-occupied"
    UNKNOWN = "unknown"
    OCCUPIED = "occupied"
    FREE = "free"


class Outcome(StrEnum):
    FAULT = "fault"
    WARNING = "warning"
    HEALTHY = "healthy"
    #: A fault elsewhere explains the reading, so the part's own condition is not known.
    HIDDEN = "hidden"
    #: The train takes the signal away, so the part could be dead.
    SHUNTED = "shunted"
    #: It gives an output with no input, so it could be stuck.
    UNFED = "unfed"
    MISSING = "missing"

    @property
    def judged(self) -> bool:
        return self in (Outcome.FAULT, Outcome.WARNING, Outcome.HEALTHY)


class Cause(IntEnum):
    """How well a fault upstream would explain a wrong signal here."""

    NONE = 0
    #: The signal has been read within its limits since the fault.
    FAR = 1
    NEAR = 2
    #: The signal has been read as collapsed.
    DEAD = 3


class Feed(NamedTuple):
    """What is known of the signal that reaches a part."""

    loss: Cause = Cause.NONE
    excess: Cause = Cause.NONE


def state_of(occupancy: Occupancy, relay: Relay) -> State:
    if occupancy is Occupancy.UNKNOWN or relay is Relay.UNKNOWN:
        return State.UNKNOWN
    if occupancy is Occupancy.TRAIN:
        return State.FALSE_FREE if relay is Relay.UP else State.OCCUPIED
    return State.FREE if relay is Relay.UP else State.FALSE_OCCUPIED


@cache
def step(feed: Feed, look: Look, carries_signal: bool) -> tuple[Outcome, Feed]:
    """What to say of one part, and what it passes on."""
    loss, excess = feed
    faulted = max(loss, Cause.NEAR)
    match look:
        case Look.MISSING:
            return Outcome.MISSING, feed
        case Look.FAILED:
            return Outcome.FAULT, Feed(faulted, excess)
        case Look.UNLOADED:
            return Outcome.HIDDEN, Feed(faulted, excess)
        case Look.LOW:
            return _fault_unless(loss >= Cause.FAR), Feed(Cause.NEAR)
        case Look.COLLAPSED:
            return _fault_unless(loss >= Cause.NEAR), Feed(Cause.DEAD)
        case Look.HIGH:
            return _fault_unless(excess >= Cause.FAR), Feed(Cause.NEAR, Cause.NEAR)
        case Look.LIVE:  # no loss of signal can explain it
            return _fault_unless(excess >= Cause.NEAR), Feed(Cause.NEAR, Cause.NEAR)
        case Look.QUIET:
            return Outcome.HIDDEN if loss >= Cause.NEAR else Outcome.SHUNTED, Feed(loss)
        case Look.GOOD | Look.WORN:
            outcome = Outcome.HEALTHY if look is Look.GOOD else Outcome.WARNING
            if not carries_signal:
                return outcome, feed
            if loss is Cause.DEAD and look is Look.GOOD:
                outcome = Outcome.UNFED
            return outcome, Feed(min(loss, Cause.FAR), min(excess, Cause.FAR))


def _fault_unless(explained: bool) -> Outcome:
    return Outcome.HIDDEN if explained else Outcome.FAULT
