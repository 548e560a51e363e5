"""What is to be simulated: the trains, their timetable, the rules of working, and what befalls them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import StrEnum

from leverframe.common.findings import NOWHERE, Finding, Place
from leverframe.common.results import Source
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName

#: One km/h in m/s.
KMH = 1 / 3.6


@dataclass(frozen=True)
class TrainClass:
    length_m: float = 100
    speed_ms: float = 80 * KMH
    acceleration_ms2: float = 1
    braking_ms2: float = 1


@dataclass(frozen=True)
class Call:
    """A section on a train's way. The train stops at its far end."""

    section: SectionName
    stops: bool = True
    reverses: bool = False
    dwell_s: float = 0
    #: The timetable's times, from the first departure. Those left out follow from the running times.
    arrive_s: float | None = None
    depart_s: float | None = None
    place: Place = field(default=NOWHERE, compare=False)


@dataclass(frozen=True)
class Origin:
    name: str
    is_signal: bool = False


@dataclass(frozen=True)
class Working:
    """One train."""

    name: str
    origin: Origin
    depart_s: float = 0
    calls: tuple[Call, ...] = ()
    #: If the last call is at a boundary, the train runs on out of the layout.
    may_leave: bool = False
    train: TrainClass = field(default_factory=TrainClass)
    #: Whether the dispatcher asks for its routes.
    dispatched: bool = True
    place: Place = field(default=NOWHERE, compare=False)


class Fault(StrEnum):
    #: Something stands on the track, and is detected.
    OBSTRUCTION = "obstruction"
    FALSE_OCCUPIED = "false-occupied"
    FALSE_CLEAR = "false-clear"
    #: Of a point.
    LOST_DETECTION = "lost-detection"
    #: Of a point, which can go back but not reach the other lie.
    JAMMED = "jammed"
    #: Of a signal's red.
    LAMP_OUT = "lamp-out"
    LINK_DEAD = "link-dead"
    #: Of a train, which brakes to a stand.
    BREAKDOWN = "breakdown"


@dataclass(frozen=True)
class Failure:
    fault: Fault
    subject: str


@dataclass(frozen=True)
class Request:
    """For a route by its name, or by its entry and exit. It need not be a valid one."""

    route: str | None = None
    entry: str | None = None
    exit: str | None = None
    train: str | None = None

    def __str__(self) -> str:
        return self.route if self.route is not None else f"{self.entry} to {self.exit}"


@dataclass(frozen=True)
class Cancel:
    route: RouteName


@dataclass(frozen=True)
class Release:
    """In an emergency."""

    route: RouteName


@dataclass(frozen=True)
class Block:
    route: RouteName
    #: False to unblock.
    on: bool = True


@dataclass(frozen=True)
class Restart:
    """The interlocking loses its power for a moment, and the trains run on."""


@dataclass(frozen=True)
class Move:
    point: ElementName
    lie: Lie


@dataclass(frozen=True)
class Delay:
    """Added to the next run and the next dwell that the train starts."""

    train: str
    run_s: float = 0
    dwell_s: float = 0


Act = Failure | Request | Cancel | Release | Block | Restart | Move | Delay


@dataclass(frozen=True)
class Incident:
    time_s: float
    act: Act
    #: Of a failure, a cancellation or a block.
    duration_s: float = math.inf


@dataclass(frozen=True)
class Rules:
    clear_blocks: int = 0
    turnout_speed_ms: float = 40 * KMH
    caution_speed_ms: float = math.inf
    on_sight_speed_ms: float = 25 * KMH
    crossing_closes_s: float = 30
    #: How far before a signal its route is asked for. None: so far that the train need not brake.
    set_ahead_m: float | None = None
    #: What a nominal running time has above the quickest, as a share of that.
    margin: float = 0
    recovery: bool = True
    min_dwell_s: float = 15
    #: The most that chance adds to each running time and each dwell.
    run_disturbance_s: int = 0
    dwell_disturbance_s: int = 0
    #: How long a train stays at its last call.
    withdraw_after_s: float = math.inf


@dataclass(frozen=True)
class Scenario:
    name: str
    workings: tuple[Working, ...] = ()
    incidents: tuple[Incident, ...] = ()
    rules: Rules = field(default_factory=Rules)
    seed: int = 0
    end_s: float | None = None
    findings: tuple[Finding, ...] = ()
    sources: tuple[Source, ...] = ()
