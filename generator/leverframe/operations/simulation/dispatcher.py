"""Takes requests for routes, keeps them while they must wait, and gives the interlocking its commands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from leverframe.common.wording import listed
from leverframe.operations.simulation.agenda import Agenda, Task, Topic
from leverframe.operations.simulation.events import Kind, Log
from leverframe.operations.simulation.scenario import Block, Move, Request
from leverframe.operations.simulation.track import Track
from leverframe.operations.simulation.trackside import RED, Trackside
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.plan import Hold, Leg
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic.equations import Action, Indication
from leverframe.station.logic.logic import DETECTION, MOVE, Logic
from leverframe.station.readers.layout_draft import end_named


@dataclass(eq=False)
class _Waiting:
    route: Route
    #: The train that it was made for unasked; None for an operator's request.
    train: str | None
    #: Something has changed that may let it through.
    due: bool = True
    logged: bool = False

    def wake(self) -> None:
        self.due = True


class Dispatcher:
    """Requests that can go at the same moment go in the order in which they were made."""

    def __init__(self, logic: Logic, track: Track, trackside: Trackside, agenda: Agenda, log: Log) -> None:
        self._logic, self._track, self._trackside = logic, track, trackside
        self._agenda, self._log, self._routes = agenda, log, logic.station.routes
        self._waiting: dict[RouteName, _Waiting] = {}
        self._of_train: dict[str, RouteName] = {}
        #: After a cancellation: until when nothing is asked for unbidden at a signal.
        self._barred: dict[SignalName, float] = {}
        self._registers = {bit.old for bit in logic.equations.registers}
        self._point_holds: dict[ElementName, list[tuple[Hold, Lie]]] = {name: [] for name in logic.points}
        for leg in logic.plan.all_legs:
            for point, lie, stage in leg.points:
                self._point_holds[point].append((Hold(leg, stage), lie))

    @property
    def waiting(self) -> Sequence[RouteName]:
        return list(self._waiting)

    def is_set_from(self, signal: SignalName) -> bool:
        return not self._trackside.set_legs.isdisjoint(self._logic.plan.from_signal[signal])

    def is_barred(self, signal: SignalName) -> bool:
        return self._barred.get(signal, -inf) > self._agenda.now_s

    def ask(self, train: str, name: RouteName) -> None:
        """A train's next route. It also waits for the track to be clear, so as to lock nothing in vain."""
        route = self._routes[name]
        if name not in self._waiting and not self._logic.plan.is_automatic(route):
            self.forget(train)
            self._of_train[train] = name
            self._queue(route, train)

    def forget(self, train: str, signal: SignalName | None = None) -> None:
        """Drops the request that was made for a train, if it is from this signal."""
        waiting = self._waiting.get(self._of_train[train]) if train in self._of_train else None
        if waiting and waiting.train == train and signal in (None, waiting.route.entry):
            del self._waiting[waiting.route.name]
            self._log.add(Kind.REQUEST, waiting.route.name, "withdrawn")

    def request(
        self, request: Request, ahead: Sequence[SignalName] | None = None, waits: bool = True
    ) -> tuple[str, str]:
        """An operator's request, for a train with these signals `ahead`.

        Returns the name of the route, and why it is refused, if it is.
        """
        routes = self._meant(request)
        valid = [route for route in routes if ahead is None or route.entry in ahead]
        route = min(valid, key=lambda route: len(self.obstacles(route.name)), default=None)
        if route is None:
            cause = self._invalid(request, routes, ahead)
        elif self._logic.plan.is_automatic(route):
            cause = f"Signal {route.entry} is automatic, and sets its own routes."
        elif self.may_repeat(route.name):
            self._repeat(route.name)
            return route.name, ""
        elif self._trackside.interlocking.is_set(route.name):
            cause = "It is set already."
        elif not waits and (obstacles := self.obstacles(route.name)):
            cause = _sentence(obstacles)
        else:
            self._barred.pop(route.entry, None)
            for other in self._track.routes_from[route.entry]:
                if other in self._waiting and (train := self._waiting[other].train) is not None:
                    self.forget(train)
            self._queue(route, None)
            return route.name, ""
        name = route.name if route else str(request)
        self._log.add(Kind.REQUEST, name, "refused", cause)
        return name, cause

    def cancel(self, name: RouteName, duration_s: float = inf) -> None:
        entry, now_s = self._routes[name].entry, self._agenda.now_s
        self._barred[entry] = now_s + duration_s
        if duration_s < inf:
            self._agenda.at(now_s + duration_s, lambda: self._agenda.changed((Topic.SIGNAL, entry)))
        self._log.add(Kind.REQUEST, name, "cancelled")
        if self._waiting.pop(name, None) is None:
            self._trackside.settle((Action.CANCEL, name))

    def may_repeat(self, name: RouteName) -> bool:
        """Whether a route that is set waits to be asked for again: a signal has dropped, or a point is cut off."""
        trackside = self._trackside
        return any(
            self._has_dropped(leg)
            or (leg.first and any(lock.point in trackside.cut_off for lock in leg.points))
            for leg in self._logic.plan.legs[name]
            if leg in trackside.set_legs
        )

    def clear_again(self, signal: SignalName, watcher: Task) -> None:
        """For a train at a signal that has dropped, once the sections beyond it show clear."""
        for leg in filter(self._has_dropped, self._logic.plan.from_signal[signal]):
            occupied = (
                [] if leg.on_sight else [name for name in leg.sections if name not in self._trackside.clear]
            )
            if occupied:
                self._agenda.watch((Topic.DETECTION, occupied[0]), watcher)
            else:
                self._repeat(leg.route.name)

    def holds_locks(self, name: RouteName) -> bool:
        legs = self._logic.plan.legs[name]
        return any(self._is_held(Hold(leg, n)) for leg in legs for n in range(len(self._logic.legs[leg].old)))

    def release(self, name: RouteName) -> str:
        """Returns why the interlocking refuses, if it does. Whether the signaller was right to ask is not judged."""
        trackside, legs = self._trackside, self._logic.plan.legs[name]
        trackside.settle((Action.RELEASE, name))
        if name in trackside.releasing:
            return ""
        cause = "It holds no lock."
        if not trackside.set_legs.isdisjoint(legs):
            ending = "block" if self._logic.plan.is_automatic(legs[0].route) else "cancel"
            cause = f"It is still set: {ending} it first."
        elif cleared := [leg.entry for leg in legs if trackside.aspects[leg.entry] != RED]:
            cause = f"Signal {cleared[0]} is not at red."
        self._log.add(Kind.REQUEST, f"release of {name}", "refused", cause)
        return cause

    def block(self, block: Block) -> None:
        self._trackside.settle((Action.BLOCK if block.on else Action.UNBLOCK, block.route))

    def move(self, move: Move) -> str:
        """Returns why the interlocking refuses, if it does."""
        self._trackside.settle((MOVE[move.lie], move.point))
        if self._is_called(move.point, move.lie):
            return ""
        waits = (
            "its section has not been clear for long enough"
            if self._trackside.is_ready
            else "the start-up time is still running"
        )
        cause = _sentence(self._holding(move.point) or [waits])
        self._log.add(Kind.REQUEST, f"{move.point} {move.lie}", "refused", cause)
        return cause

    def obstacles(self, name: RouteName) -> list[str]:
        """Why the interlocking would refuse a route. Where it blames a point, this says what holds the point."""
        found = [var for var in self._logic.obstacles[name] if self._trackside.scanner.value(var.name)]
        causes = [var.doc for var in found if var in self._registers]
        if len(causes) < len(found):
            locks = [lock for leg in self._logic.plan.legs[name] for lock in leg.points]
            wrong = [lock.point for lock in locks if not self._is_called(lock.point, lock.lie)]
            causes += [cause for point in wrong for cause in self._holding(point)]
        return list(dict.fromkeys(causes or (var.doc for var in found)))

    def cause_of_waiting(self, signal: SignalName) -> str:
        """Why a signal is at red."""
        for name in self._track.routes_from[signal]:
            if waiting := self._waiting.get(name):
                return f"route {name} waits: {listed(self._causes(waiting))}"
        for leg in self._logic.plan.from_signal[signal]:
            if leg in self._trackside.set_legs:
                return f"route {leg.route.name} is set, but {listed(self._unproved(leg) or ['not clear'])}"
        if blocked := [name for name in self._track.routes_from[signal] if name in self._trackside.blocked]:
            return f"route {listed(blocked)} is blocked"
        return "its route was cancelled" if self.is_barred(signal) else "no route is set from it"

    def _unproved(self, leg: Leg) -> list[str]:
        """The inputs that keep a set route from clearing its signal."""
        showing = self._trackside.scanner.showing
        sections = dict.fromkeys([*leg.sections, *leg.overlap.sections, *leg.route.flank.sections])
        causes = [
            *(f"section {name} shows occupied" for name in sections if name not in self._trackside.clear),
            *(
                f"point {p} is {'cut off, and ' * (p in self._trackside.cut_off)}not detected {lie}"
                for p, lie, _ in leg.points
                if p not in showing[DETECTION[lie]]
            ),
            *(
                f"crossing {name} is open"
                for name in leg.level_crossings
                if name not in self._trackside.closed
            ),
        ]
        if leg.exit in self._logic.lit and leg.exit not in showing[Indication.LIT]:
            causes.append(f"the red lamp of {leg.exit} is out")
        for link in (link for link, its in self._logic.link_timers if its is leg):
            if link not in showing[Indication.CONSENTED]:
                causes.append(f"the neighbour does not consent on link {link}")
        if self._has_dropped(leg):
            causes.append("its signal has dropped, and waits for a new request")
        return causes or [
            f"section {name} shows occupied"
            for name in leg.route.watched
            if name not in self._trackside.clear
        ]

    def _has_dropped(self, leg: Leg) -> bool:
        return leg in self._logic.dropped and self._trackside.scanner.value(self._logic.dropped[leg].old.name)

    def _repeat(self, name: RouteName) -> None:
        self._log.add(Kind.REQUEST, name, "repeated")
        self._trackside.settle((Action.SET, name))

    def _is_held(self, hold: Hold) -> bool:
        held = self._logic.held(hold)
        return any(self._trackside.scanner.value(var.name) for var in held.args or (held,))

    def _is_called(self, point: ElementName, lie: Lie) -> bool:
        return self._trackside.scanner.value(self._logic.points[point].called[lie].old.name)

    def _holding(self, point: ElementName) -> list[str]:
        layout, causes = self._track.layout, []
        for end in layout.ends_of(point):
            for hold, lie in self._point_holds[end]:
                if self._is_held(hold):
                    causes.append(f"{hold.leg.title} locks point {end} {lie}")
            for name, entries in self._logic.reliances.items():
                for way in (way for ways in entries for way in ways if end in way.lies):
                    if self._trackside.scanner.value(way.bit.old.name):
                        causes.append(
                            f"route {name} locks point {end} {way.lies[end]}, for a conditional entry"
                        )
            if (section := layout.elements[end].section) not in self._trackside.clear:
                causes.append(f"point {end} is in section {section}, which shows occupied")
        return causes

    def _meant(self, request: Request) -> list[Route]:
        if request.route is not None:
            return [self._routes[RouteName(request.route)]] if request.route in self._routes else []
        routes = [
            self._routes[name] for name in self._track.routes_from.get(SignalName(request.entry or ""), ())
        ]
        end = end_named(request.exit or "")
        return [route for route in routes if route.exit == request.exit] or [
            route
            for route in routes
            if isinstance(route.exit, End) and (end is route.exit or request.exit in route.sections[-1:])
        ]

    def _invalid(self, request: Request, routes: list[Route], ahead: Sequence[SignalName] | None) -> str:
        cause = "There is no such route."
        if routes:
            cause = f"It starts at {routes[0].entry}, which is not the next signal of train {request.train}."
        entry = ahead[-1] if ahead else SignalName(request.entry or "")
        if entry not in self._track.routes_from:
            return cause
        return f"{cause} Valid from {entry}: {listed(self._track.routes_from[entry])}."

    def _queue(self, route: Route, train: str | None) -> None:
        self._waiting.setdefault(route.name, _Waiting(route, train))
        self._agenda.woken[self._serve] = None

    def _serve(self) -> None:
        trackside, agenda = self._trackside, self._agenda
        for name, waiting in list(self._waiting.items()):
            if not waiting.due:
                continue
            waiting.due = False
            if trackside.scanner.stale:
                trackside.settle()
            causes: list[object] = [
                v.name for v in self._logic.obstacles[name] if trackside.scanner.value(v.name)
            ]
            causes += [(Topic.DETECTION, section) for section in self._occupied(waiting)]
            if causes:
                agenda.watch(causes[0], waiting.wake)
                agenda.watch(causes[0], self._serve_later)
                if not waiting.logged:
                    waiting.logged = True
                    self._log.add(Kind.REQUEST, name, "waits", _sentence(self._causes(waiting)))
                continue
            del self._waiting[name]
            trackside.settle((Action.SET, name))
            if not trackside.interlocking.is_set(name):
                self._barred[waiting.route.entry] = inf
                self._log.add(Kind.REQUEST, name, "refused", "The row calls a point both ways.")
            elif waiting.logged:
                self._log.add(Kind.REQUEST, name, "granted")

    def _serve_later(self) -> None:
        """After every request that the same change wakes."""
        self._agenda.woken[self._serve] = None

    def _occupied(self, waiting: _Waiting) -> list[SectionName]:
        if waiting.train is None or waiting.route.route_class is not RouteClass.MAIN:
            return []
        return [section for section in waiting.route.sections if section not in self._trackside.clear]

    def _causes(self, waiting: _Waiting) -> list[str]:
        occupied = [f"section {section} shows occupied" for section in self._occupied(waiting)]
        return self.obstacles(waiting.route.name) or occupied


def _sentence(causes: Sequence[str]) -> str:
    text = "; ".join(causes)
    return f"{text[:1].upper()}{text[1:]}."
