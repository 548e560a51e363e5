"""A running railway that takes a signaller's commands, and says how it looks."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Collection, Mapping
from typing import Any

from leverframe.common.findings import InputError
from leverframe.common.wording import listed
from leverframe.operations.simulation.events import Event, Kind
from leverframe.operations.simulation.monitor import Rule
from leverframe.operations.simulation.railway import Railway
from leverframe.operations.simulation.scenario import (
    Block,
    Call,
    Failure,
    Fault,
    Move,
    Origin,
    Release,
    Request,
    Restart,
    Rules,
    Working,
)
from leverframe.operations.simulation.times import clock
from leverframe.operations.simulation.track import Step
from leverframe.operations.simulation.trackside import MOVING, RED
from leverframe.operations.simulation.train import Status, Train
from leverframe.operations.simulation.trial import class_for
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.table import Route
from leverframe.station.logic.equations import Indication
from leverframe.station.workflow import StationWorkflow

PACES = (0, 1, 5, 20)
MAX_TRAINS = 200
#: The clock stands while no page is looking.
_LONGEST_STEP_S = 2
_EVENTS_KEPT = 2_000
_EVENTS_SHOWN = 40
_CRASHES = (Rule.ONE_TRAIN, Rule.DERAILMENT, Rule.OBSTRUCTION)

Command = Mapping[str, object]


class BadCommand(Exception):
    """The page never sends such a command."""


class Refusal(Exception):
    """The railway says no, and why."""


class SignalBox:
    def __init__(self, workflow: StationWorkflow, timer: Callable[[], float] = time.monotonic) -> None:
        self.workflow, self._timer = workflow, timer
        self._station, self._layout = workflow.station, workflow.station.layout
        self._pace, self._looked_s = 1, timer()
        self._commands: dict[str, Callable[[Command], str]] = {
            "set": self._set,
            "cancel": self._cancel,
            "release": self._release,
            "block": self._block,
            "restart": self._restart,
            "move": self._move,
            "fault": self._fault,
            "send": self._send,
            "reverse": self._reverse,
            "withdraw": self._withdraw,
            "pace": self._set_pace,
            "reset": self._reset,
        }
        self._reset({})

    def plan(self) -> dict[str, Any]:
        """What never changes."""
        track = self._railway.track
        return {
            "routes": [
                {
                    "name": name,
                    "entry": route.entry,
                    "exit": None if isinstance(route.exit, End) else route.exit,
                    "automatic": self.workflow.plan.is_automatic(route),
                    "blockable": name in self.workflow.logic.blocked,
                    "last": route.sections[-1] if route.sections else None,
                }
                for name, route in self._station.routes.items()
            ],
            "points": list(self._layout.points),
            "entries": list(dict.fromkeys(map(track.entered_section, track.entries))),
            "signals": list(self._layout.signals),
            "sections": list(self._layout.sections),
        }

    def do(self, command: Command) -> dict[str, Any]:
        act = self._commands[_word(command, "do", self._commands)]
        self._catch_up()
        try:
            answer = {"refused": False, "message": act(command)}
        except Refusal as refusal:
            answer = {"refused": True, "message": str(refusal)}
        self._settle()
        return answer | {"state": self.state()}

    def state(self) -> dict[str, Any]:
        self._catch_up()
        railway = self._railway
        trackside, breaches = railway.trackside, railway.monitor.breaches
        for name in [name for name, train in railway.trains.items() if train.status is Status.GONE]:
            del railway.trains[name]
        told = [event for event in self._events if event.kind not in (Kind.LOCK, Kind.SECTION)]
        return {
            "clock": clock(railway.agenda.now_s),
            "pace": self._pace,
            "picture": self._picture(),
            "set": [name for name in self._station.routes if trackside.interlocking.is_set(name)],
            "waiting": [[name, railway.dispatcher.obstacles(name)] for name in railway.dispatcher.waiting],
            "ready": trackside.is_ready,
            "at_red": [
                [leg.route.name, railway.dispatcher.cause_of_waiting(leg.entry)]
                for leg in self.workflow.plan.all_legs
                if leg in trackside.set_legs and trackside.aspects[leg.entry] == RED
            ],
            "repeatable": list(filter(railway.dispatcher.may_repeat, self._station.routes)),
            "held": [
                [name, name in trackside.releasing]
                for name in self.workflow.logic.releasing
                if trackside.is_ready
                and not trackside.interlocking.is_set(name)
                and railway.dispatcher.holds_locks(name)
            ],
            "blocked": sorted(trackside.blocked),
            "links": [
                [
                    name,
                    name in trackside.neighbours.given,
                    name in trackside.scanner.showing[Indication.CONSENTED],
                ]
                for name in self.workflow.logic.consents
            ],
            "faults": [[failure.fault, failure.subject] for failure in trackside.failures],
            "trains": [[name, _doing(train)] for name, train in railway.trains.items()],
            "breaches": [f"{clock(each.time_s)} {each.message}" for each in breaches[-_EVENTS_SHOWN:]],
            "events": [
                f"{clock(e.time_s)} {e.kind} {e.subject}: {e.state}" + (f" ({e.detail})" if e.detail else "")
                for e in reversed(told[-_EVENTS_SHOWN:])
            ],
        }

    def _picture(self) -> dict[str, Any]:
        railway = self._railway
        trackside, track = railway.trackside, railway.track
        points = {name: MOVING if name in trackside.moving else lie for name, lie in trackside.lies.items()}
        return {
            "trains": [
                {
                    "section": stretch.step.section,
                    "passages": [_passage(stretch.step)],
                    "head": stretch is train.body[-1],
                    "label": name if stretch is train.body[-1] else "",
                }
                for name, train in railway.trains.items()
                for stretch in train.body
                if stretch.step.passage
            ],
            "occupied": [name for name in self._layout.sections if name not in trackside.clear],
            "locked": sorted(trackside.locked),
            "wanted": [_passage(step) for name in self._wanted() for step in track.courses.get(name, ())],
            "points": points,
            "signals": trackside.aspects,
            "cut_off": sorted(trackside.cut_off),
            "lamps_out": [name for name in self._layout.signals if trackside.has(Fault.LAMP_OUT, name)],
            "blocked": sorted({self._station.routes[name].entry for name in trackside.blocked}),
            "open_crossings": [name for name in self._layout.level_crossings if name not in trackside.closed],
            "accidents": [each.section for each in railway.monitor.breaches if each.rule in _CRASHES],
        }

    def _wanted(self) -> list[RouteName]:
        """The routes that wait, and those that are granted while their points still move."""
        trackside = self._railway.trackside
        throwing = [
            leg.route.name
            for leg in self.workflow.plan.all_legs
            if leg in trackside.set_legs and any(lock.point in trackside.moving for lock in leg.points)
        ]
        return [*self._railway.dispatcher.waiting, *throwing]

    def _catch_up(self) -> None:
        now_s, agenda = self._timer(), self._railway.agenda
        end_s = agenda.now_s + self._pace * min(now_s - self._looked_s, _LONGEST_STEP_S)
        self._railway.run_until(end_s)
        agenda.now_s, self._looked_s = end_s, now_s

    def _settle(self) -> None:
        self._railway.run_until(self._railway.agenda.now_s)

    def _reset(self, _: Command) -> str:
        self._events = deque[Event](maxlen=_EVENTS_KEPT)
        self._railway = Railway(self.workflow, Rules(), 0, self._events)
        self._railway.start()
        self._sent = 0
        return "The railway is empty, and the interlocking has started up."

    def _set(self, command: Command) -> str:
        dispatcher = self._railway.dispatcher
        if "route" in command:
            request = Request(_word(command, "route", self._station.routes))
        else:
            exits = {*self._layout.signals, *self._layout.sections}
            request = Request(
                None, _word(command, "entry", self._layout.signals), _word(command, "exit", exits)
            )
        name, cause = dispatcher.request(request, waits=command.get("wait") is True)
        if cause:
            raise Refusal(f"{name} is refused. {cause}")
        self._settle()
        route, trackside = self._station.routes[RouteName(name)], self._railway.trackside
        if route.name in dispatcher.waiting:
            return f"{name} waits: {'; '.join(dispatcher.obstacles(route.name))}."
        if trackside.set_legs.isdisjoint(self.workflow.plan.legs[route.name]):
            raise Refusal(f"{name} is refused. Its row calls a point both ways.")
        occupied = [section for section in route.sections if section not in trackside.clear]
        return f"{name} is set." + "".join(f" Section {section} shows occupied." for section in occupied)

    def _cancel(self, command: Command) -> str:
        route = self._route(command, self._station.routes)
        if self.workflow.plan.is_automatic(route):
            instead = " Block the route to put it to stop." * (route.name in self.workflow.logic.blocked)
            raise Refusal(f"Signal {route.entry} is automatic, and its routes cannot be cancelled.{instead}")
        self._railway.dispatcher.cancel(route.name)
        bits = self.workflow.logic.legs[leg := self.workflow.plan.legs[route.name][0]]
        if self._railway.trackside.scanner.value(bits.approach_locked.old.name):
            seconds = self.workflow.logic.approach_timers[leg].seconds
            return f"{route.name} is cancelled. Approach locking holds it for about {seconds:g} s."
        return f"{route.name} is cancelled."

    def _route(self, command: Command, names: Collection[str]) -> Route:
        return self._station.routes[RouteName(_word(command, "route", names))]

    def _release(self, command: Command) -> str:
        name = self._route(command, self.workflow.logic.releasing).name
        if cause := self._railway.do(Release(name)):
            raise Refusal(f"{name} cannot be released. {cause}")
        trains = self._railway.trains_on(name)
        warning = f" Train {listed(trains)} is on the route, and will lose its protection." if trains else ""
        return f"{name} will be released in {self.workflow.logic.release_timers[name].seconds:g} s.{warning}"

    def _block(self, command: Command) -> str:
        block = Block(self._route(command, self.workflow.logic.blocked).name, command.get("on") is True)
        self._railway.do(block)
        return f"{block.route} is {'blocked' if block.on else 'unblocked'}."

    def _restart(self, _: Command) -> str:
        self._railway.do(Restart())
        seconds = max(unit.start_up_timer.seconds for unit in self.workflow.logic.units.values())
        return f"The interlocking has restarted. It shows every section locked, and grants nothing, for {seconds:g} s."

    def _move(self, command: Command) -> str:
        move = Move(
            ElementName(_word(command, "point", self._layout.points)), Lie(_word(command, "lie", set(Lie)))
        )
        if cause := self._railway.do(move):
            raise Refusal(f"{move.point} cannot move. {cause}")
        return f"{move.point} is called {move.lie}."

    def _fault(self, command: Command) -> str:
        fault = Fault(_word(command, "fault", set(Fault) - {Fault.BREAKDOWN}))
        subjects: dict[Fault, Collection[str]] = {
            Fault.LOST_DETECTION: self._layout.points,
            Fault.JAMMED: self._layout.points,
            Fault.LAMP_OUT: self._layout.signals,
            Fault.LINK_DEAD: self.workflow.logic.consents,
        }
        names = subjects.get(fault, self._layout.sections)
        failure, starts = Failure(fault, _word(command, "name", names)), command.get("on") is True
        if starts and failure not in self._railway.trackside.failures:
            self._railway.do(failure)
        elif not starts and failure in self._railway.trackside.failures:
            self._railway.trackside.fail(failure, starts=False)
        return f"{failure.subject}: {fault} {'starts' if starts else 'ends'}."

    def _send(self, command: Command) -> str:
        railway = self._railway
        if "signal" in command:
            origin = Origin(_word(command, "signal", self._layout.signals), is_signal=True)
            train = class_for(railway.track.before[SignalName(origin.name)][0])
        else:
            origin = Origin(_word(command, "section", self.plan()["entries"]))
            train = class_for(railway.track.outside)
        to = SectionName(_word(command, "to", self._layout.sections)) if "to" in command else None
        if len(railway.trains) >= MAX_TRAINS:
            raise Refusal(f"The panel holds at most {MAX_TRAINS} trains. Withdraw some.")
        calls = () if to is None else (Call(to),)
        try:
            railway.add(Working(str(self._sent + 1), origin, railway.agenda.now_s, calls, True, train))
        except InputError as error:
            raise Refusal(error.findings[0].message) from None
        self._sent += 1
        return f"Train {self._sent} is sent from {origin.name}" + (
            f" to {to}." if to else ". Set its routes."
        )

    def _train(self, command: Command) -> Train:
        name = command.get("train")
        if not isinstance(name, str) or name not in self._railway.trains:
            raise Refusal("That train has gone.")
        return self._railway.trains[name]

    def _reverse(self, command: Command) -> str:
        train = self._train(command)
        if cause := train.reverse():
            raise Refusal(cause)
        train.release()
        return f"Train {train.name} has reversed. Set its routes."

    def _withdraw(self, command: Command) -> str:
        train = self._train(command)
        train.withdraw()
        return f"Train {train.name} is withdrawn."

    def _set_pace(self, command: Command) -> str:
        self._pace = int(_word(command, "pace", [str(pace) for pace in PACES]))
        return f"The clock runs at {self._pace} times real time." if self._pace else "The clock is stopped."


def _word(command: Command, key: str, choices: Collection[str]) -> str:
    word = command.get(key)
    if not isinstance(word, str) or word not in choices:
        raise BadCommand(f"The command has no valid `{key}`.")
    return word


def _passage(step: Step) -> dict[str, str]:
    assert step.passage is not None
    return {"element": step.passage.element, "from": step.passage.enters, "to": step.passage.leaves}


def _doing(train: Train) -> str:
    if train.status is Status.DUE:
        return f"waits for room to start at {train.working.origin.name}"
    place = f"in {section}" if (section := train.body[-1].step.section) else "at the boundary"
    if train.status is not Status.RUNNING:
        return f"{train.status} {place}"
    if train.is_moving:
        return f"{place} at {3.6 * train.state[1]:.0f} km/h"
    return f"stands {place}, for {train.waits_for()}"
