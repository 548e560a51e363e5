"""What a train sees and acts on: the track, its equipment, the neighbour and the other trains."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, MutableSequence
from typing import Generic, Protocol, TypeVar

from leverframe.operations.simulation.agenda import Agenda, Task, Topic
from leverframe.operations.simulation.dispatcher import Dispatcher
from leverframe.operations.simulation.events import Event, Log
from leverframe.operations.simulation.journeys import Journey
from leverframe.operations.simulation.monitor import Monitor
from leverframe.operations.simulation.motion import Stretch
from leverframe.operations.simulation.scenario import Rules, TrainClass
from leverframe.operations.simulation.track import Step, Track
from leverframe.operations.simulation.trackside import Trackside
from leverframe.station.design.names import SectionName
from leverframe.station.design.station import Station
from leverframe.station.workflow import StationWorkflow


class Runner(Protocol):
    """A train, as the world and its own driver know it."""

    name: str
    stock: TrainClass
    journey: Journey
    body: deque[Stretch]
    calls: int
    has_called: bool
    horizon_m: float

    @property
    def is_moving(self) -> bool: ...
    def look(self) -> None: ...
    def wreck(self) -> None: ...
    def after(self, stretch: Stretch) -> Stretch | None: ...
    def extent_on(self, step: Step) -> tuple[float, float]: ...


T = TypeVar("T", bound=Runner)


def lead_s(station: Station) -> float:
    """How long before it is needed a route is asked for."""
    return max(part.timing.point_throw_s for part in station.parts or [station]) + 1


class World(Generic[T]):
    def __init__(
        self, workflow: StationWorkflow, rules: Rules, start_s: float, events: MutableSequence[Event]
    ) -> None:
        self.station, self.plan, self.rules = workflow.station, workflow.plan, rules
        self.logic, self.lead_s = workflow.logic, lead_s(self.station)
        self.agenda = agenda = Agenda(start_s)
        self.log = log = Log(agenda, events)
        self.track = Track(self.station, workflow.network, rules.turnout_speed_ms)
        self.trackside = Trackside(workflow, agenda, log, rules.crossing_closes_s)
        self.monitor = Monitor(self.track, self.trackside, agenda, log)
        self.dispatcher = Dispatcher(workflow.logic, self.track, self.trackside, agenda, log)
        self.trains: dict[str, T] = {}
        #: The sections into which the neighbour has let a train out.
        self._claims: dict[SectionName, Runner] = {}

    def admits(self, train: Runner, sections: Iterable[SectionName], claims: bool = False) -> bool:
        """The neighbour's rule: the track is empty, and neither locked nor promised to another train."""
        if (busy := self._busy(sections, train, train.look)) or not claims:
            return not busy
        self._claims |= dict.fromkeys(sections, train)
        return True

    def release_claims(self, train: Runner) -> None:
        for section in [section for section, owner in self._claims.items() if owner is train]:
            del self._claims[section]
            self.agenda.changed((Topic.LOCK, section))

    def wreck(self, section: SectionName | None) -> None:
        """After an accident, the trains in that section stay where they are."""
        for name in self.trackside.trains[section] if section is not None else ():
            self.trains[name].wreck()

    def _busy(self, sections: Iterable[SectionName], train: Runner, watcher: Task) -> bool:
        trackside = self.trackside
        for section in sections:
            self.agenda.watch((Topic.DETECTION, section), watcher)
            self.agenda.watch((Topic.LOCK, section), watcher)
            free = (
                trackside.is_empty(section) and section in trackside.clear and section not in trackside.locked
            )
            if not free or self._claims.get(section, train) is not train:
                return True
        return False
