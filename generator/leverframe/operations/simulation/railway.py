"""The running railway: trains, trackside, dispatcher and monitor on one clock."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, MutableSequence
from functools import partial
from math import inf

from leverframe.common.wording import listed
from leverframe.operations.simulation.agenda import Task, Topic
from leverframe.operations.simulation.events import Event, Kind
from leverframe.operations.simulation.journeys import Journeys
from leverframe.operations.simulation.scenario import (
    Act,
    Block,
    Cancel,
    Delay,
    Failure,
    Fault,
    Incident,
    Move,
    Release,
    Request,
    Restart,
    Rules,
    Working,
)
from leverframe.operations.simulation.track import Step
from leverframe.operations.simulation.train import Status, Train
from leverframe.operations.simulation.world import World
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.workflow import StationWorkflow


class Railway(World[Train]):
    def __init__(
        self, workflow: StationWorkflow, rules: Rules, start_s: float, events: MutableSequence[Event]
    ) -> None:
        super().__init__(workflow, rules, start_s, events)
        self.journeys = Journeys(self.track)
        #: The trains that are due at each starting place, and the last to have appeared there.
        self._queues: dict[Step, deque[Train]] = {}
        self._latest: dict[Step, Train] = {}

    def start(self, workings: Iterable[Working] = (), seed: int = 0) -> None:
        """The first train from each signal stands there from the start."""
        self.trackside.start_up()
        for working in sorted(workings, key=lambda working: working.depart_s):
            train = self.add(working, seed)
            place = train.journey.start[-1]
            if place.section is not None and not self.trackside.trains[place.section]:
                train.appear()
        self.trackside.settle()
        self.run_until(self.agenda.now_s)

    def add(self, working: Working, seed: int = 0) -> Train:
        self.trains[working.name] = train = Train(self, working, self.journeys.of(working), seed)
        early_s = 0 if train.journey.start[-1].signal is None else self.lead_s
        self.agenda.at(working.depart_s - early_s, partial(self._due, train))
        return train

    def schedule(self, incident: Incident) -> None:
        def happen() -> None:
            self.do(incident.act, incident.duration_s)

        self.agenda.at(incident.time_s, happen)

    def do(self, act: Act, duration_s: float = inf) -> str:
        """Returns why it is refused, if it is."""
        match act:
            case Request():
                ahead = None if act.train is None else self.trains[act.train].signals_ahead()
                return self.dispatcher.request(act, ahead)[1]
            case Move():
                return self.dispatcher.move(act)
            case Cancel():
                self.dispatcher.cancel(act.route, duration_s)
            case Release():
                if not (cause := self.dispatcher.release(act.route)) and (
                    trains := self.trains_on(act.route)
                ):
                    detail = f"Train {listed(trains)} is on the route."
                    self.log.add(Kind.REQUEST, f"release of {act.route}", "unsafe", detail)
                return cause
            case Block():
                self.dispatcher.block(act)
                if duration_s < inf:
                    self.schedule(Incident(self.agenda.now_s + duration_s, Block(act.route, on=False)))
            case Restart():
                self.trackside.restart()
            case Delay():
                self.trains[act.train].timekeeper.disturb(act.run_s, act.dwell_s)
            case Failure():
                self.trackside.fail(act, starts=True)
                if act.fault is Fault.OBSTRUCTION:
                    self.monitor.disturbed(SectionName(act.subject))
                if duration_s < inf:
                    self.agenda.at(self.agenda.now_s + duration_s, partial(self.trackside.fail, act, False))
        return ""

    def trains_on(self, route: RouteName) -> list[str]:
        """Those that forbid an emergency release: all on the route, but for one that stands in its last section."""
        sections = self.station.routes[route].sections
        return list(
            dict.fromkeys(
                name
                for section in sections
                for name in self.trackside.trains[section]
                if section != sections[-1] or self.trains[name].is_moving
            )
        )

    def run_until(self, end_s: float) -> None:
        """Leaves the clock at the last thing that happened."""
        agenda, trackside, monitor = self.agenda, self.trackside, self.monitor
        scanner, woken = trackside.scanner, agenda.woken
        while True:
            task: Task | None
            if scanner.stale:
                task = trackside.settle
            elif monitor.suspects:
                task = monitor.judge_signals
            elif woken:
                del woken[task := next(iter(woken))]
            elif (task := agenda.next_until(end_s)) is None:
                return
            task()

    def _due(self, train: Train) -> None:
        if train.status is Status.DUE:
            self._queues.setdefault(train.journey.start[-1], deque()).append(train)
            self.agenda.woken[self._bring_on] = None

    def _bring_on(self) -> None:
        for place, queue in self._queues.items():
            while queue and queue[0].status is not Status.DUE:  # withdrawn before it started
                queue.popleft()
            if queue and self._has_room(place, queue[0]):
                self._latest[place] = queue.popleft()
                self._latest[place].appear()
                self.agenda.woken[self._bring_on] = None

    def _has_room(self, place: Step, train: Train) -> bool:
        if place.section is None:
            self.agenda.watch(place, self._bring_on)
            latest = self._latest.get(place)
            has_left = latest is None or not latest.body or latest.body[0].step is not place
            return has_left and self.trackside.neighbours.lets_in(place.exit, self._bring_on)
        behind = [each for entry in self.track.entries if place.section in entry.gate for each in entry.gate]
        for step in train.journey.start:
            if step.passage and step.passage.lie:
                self.agenda.watch((Topic.POINT, point := step.passage.element), self._bring_on)
                if self.trackside.lies[point] is not step.passage.lie or point in self.trackside.moving:
                    return False
        return not self._busy([place.section, *behind], train, self._bring_on)
