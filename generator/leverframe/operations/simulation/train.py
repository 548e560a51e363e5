"""One train: it looks ahead, plans its run, and wakes as its head or its tail reaches the end of an element."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from functools import partial
from math import inf

from leverframe.operations.simulation.agenda import Topic
from leverframe.operations.simulation.events import Kind
from leverframe.operations.simulation.journeys import Journey
from leverframe.operations.simulation.motion import (
    NEAR_M,
    SHORT_M,
    Phase,
    Stretch,
    braking_ms2,
    laid_out,
    run,
    state_at,
    time_at,
    turned,
)
from leverframe.operations.simulation.outlook import Limit, Outlook, allowed_by
from leverframe.operations.simulation.scenario import Failure, Fault, Working
from leverframe.operations.simulation.timekeeping import Timekeeper
from leverframe.operations.simulation.track import Step
from leverframe.operations.simulation.trackside import RED
from leverframe.operations.simulation.world import World
from leverframe.station.design.names import RouteName, SignalName
from leverframe.station.logic.equations import Action


class Status(StrEnum):
    DUE = "not started"
    RUNNING = "running"
    ARRIVED = "arrived"
    GONE = "gone"
    WRECKED = "wrecked"


class Train:
    def __init__(self, railway: World[Train], working: Working, journey: Journey, seed: int) -> None:
        self.railway, self.working, self.journey = railway, working, journey
        self.name, self.stock = working.name, working.train
        self.timekeeper = Timekeeper(working, journey, railway.rules, seed)
        self.status = Status.DUE
        #: The stretches that it stands on, from its tail to its head.
        self.body: deque[Stretch] = deque()
        #: How many calls it has made, and whether the last was in the section that its head is in.
        self.calls, self.has_called = 0, True
        self.outlook: Outlook | None = None
        #: Every stretch and every phase so far.
        self.trail: list[Stretch] = []
        self.history: list[Phase] = []
        self.gone_s = inf
        speed_ms = self.stock.speed_ms
        braking_m = speed_ms**2 / (2 * braking_ms2(self.stock, -railway.track.steepest_ms2))
        set_ahead_m = railway.rules.set_ahead_m
        self.set_ahead_m = braking_m + speed_ms * railway.lead_s if set_ahead_m is None else set_ahead_m
        self.horizon_m = max(braking_m, self.set_ahead_m) + 1
        self._phases: list[Phase] = []
        #: The stretches ahead that the phases were planned for.
        self._planned: deque[Stretch] | None = None
        self._top_ms = self._look_s = inf
        self._via_route: RouteName | None = None
        #: Numbers the wake-ups, so that one that has been overtaken does nothing.
        self._turn = 0

    @property
    def is_moving(self) -> bool:
        return self._phases[-1].time_s > self.railway.agenda.now_s

    @property
    def state(self) -> tuple[float, float]:
        """The odometer and the speed."""
        return state_at(self._phases, self.railway.agenda.now_s)

    def appear(self) -> None:
        start, head_m = self.journey.start, self.journey.start_m
        for stretch in laid_out(start, -sum(step.length_m for step in start)):
            if stretch.end_m > head_m - self.stock.length_m:
                self._cover(stretch)
        self.status = Status.RUNNING
        self._stand(head_m)
        if section := self.body[-1].step.section:
            self._log("appears", f"in {section}")
        self._wake(self.railway.agenda.now_s, self.look)  # after any event of the same moment

    def look(self) -> None:
        """Asks for the next route if it is time to, and plans the run as far as it is allowed."""
        if self.status is not Status.RUNNING:
            return
        railway, timekeeper = self.railway, self.timekeeper
        now_s = railway.agenda.now_s
        if now_s < timekeeper.ready_s - railway.lead_s:
            self._wake(timekeeper.ready_s - railway.lead_s, self.look)
            return
        head_m, speed_ms = self.state
        railway.agenda.watch(Failure(Fault.BREAKDOWN, self.name), self.look)
        self.outlook = outlook = Outlook(self, railway, head_m)
        look_m = self._ask(outlook, head_m)
        if now_s < timekeeper.ready_s:
            self._wake(timekeeper.ready_s, self.look)
            return
        stop_m = outlook.stop_m(speed_ms)
        planned = deque(outlook.way[len(self.body) :])
        if stop_m == self._phases[-1].odometer_m and planned == self._planned:
            pass  # what it has seen changes nothing
        elif stop_m > head_m + NEAR_M:
            if timekeeper.at_stop:
                self._top_ms = timekeeper.depart(now_s)
                self._log("departs", f"from {self.body[-1].step.section or 'the boundary'}")
            self._follow(
                run(self.stock, outlook.way, Phase(now_s, head_m, speed_ms, 0), stop_m, self._top_ms)
            )
        elif self.is_moving:
            self._stand(head_m)
        self._planned = planned
        self._look_s = min(outlook.glance_s, time_at(self._phases, look_m))
        if self._is_at_call():
            self._wake(now_s, self._stop)
        else:
            self._next(self._phases[-1].time_s > now_s or speed_ms > 0)

    def after(self, stretch: Stretch) -> Stretch | None:
        """The next stretch, as the points lie and the signal shows now. None at a buffer."""
        _, end_m, step, speed_ms, on_sight = stretch
        railway = self.railway
        if (onward := step.next(railway.trackside.lies)) is None:
            return None
        if step.signal is not None:
            aspect, rules = railway.trackside.aspects[step.signal], railway.rules
            speed_ms, on_sight = allowed_by(aspect, rules.caution_speed_ms, rules.on_sight_speed_ms)
        return Stretch(end_m, end_m + onward.length_m, onward, speed_ms, on_sight)

    def extent_on(self, step: Step) -> tuple[float, float]:
        """The part of a step's element that this train covers, in metres from the start of that step."""
        head_m, _ = self.state
        for start_m, end_m, own, _, _ in self.body:
            if own.passage and step.passage and own.passage.element == step.passage.element:
                low_m, high_m = max(head_m - self.stock.length_m, start_m), min(head_m, end_m)
                if own.passage.enters == step.passage.enters:
                    return low_m - start_m, high_m - start_m
                if own is self.railway.track.opposite(step):
                    return end_m - high_m, end_m - low_m
                return 0, step.length_m
        return 0, 0

    def signals_ahead(self) -> list[SignalName]:
        """Its next signal, and those that set and waiting routes lead on to."""
        railway, signals = self.railway, list[SignalName]()
        step = self.body[-1].step if self.body else self.journey.start[-1]
        if step.signal is None:
            step = [step, *railway.track.to_next_signal(step, railway.trackside.lies)][-1]
        ahead = [leg for leg in railway.plan.all_legs if leg in railway.trackside.set_legs]
        ahead += [leg for name in railway.dispatcher.waiting for leg in railway.plan.legs[name]]
        exits = {leg.entry: leg.exit for leg in ahead}
        signal: object = step.signal
        while isinstance(signal, str) and signal not in signals:
            signals.append(SignalName(signal))
            signal = exits.get(signals[-1])
        return signals

    def reverse(self) -> str:
        """Returns why it cannot, if it cannot."""
        if self.status not in (Status.RUNNING, Status.ARRIVED) or self.is_moving:
            return "Only a train that stands can reverse."
        track, section = self.railway.track, self.body[-1].step.section
        if section is None or any(stretch.step.section != section for stretch in self.body):
            return "The train is not wholly in one section."
        body, head_m = turned(track, self.body, self.state[0], self.stock.length_m)
        steps = (body[-1].step, *track.to_next_signal(body[-1].step, self.railway.trackside.lies))
        step = next((step for step in steps if step.ends_section), None)
        if step is None or step.exit not in track.layout.signal_at:
            return f"No signal guards the other end of {section}."
        self._give_up_routes()
        self.body = deque(body)
        self.trail += body
        self._stand(head_m)
        self._log("reverses", f"in {section}")
        self.railway.agenda.woken[self.look] = None
        return ""

    def release(self) -> None:
        """From its journey. From now on it goes wherever routes are set for it."""
        working = replace(self.working, calls=(), depart_s=self.railway.agenda.now_s)
        self.journey = Journey(self.railway.track, working, self.journey.start)
        self.timekeeper = Timekeeper(working, self.journey, self.railway.rules, 0)
        self.status, self.calls = Status.RUNNING, 0

    def withdraw(self) -> None:
        self._give_up_routes()
        if self.body:
            self._stand(self.state[0])
        self._vanish("is withdrawn")

    def wreck(self) -> None:
        if self.status is not Status.WRECKED:
            self.status = Status.WRECKED
            self._stand(self.state[0])
            self.railway.dispatcher.forget(self.name)

    def _ask(self, outlook: Outlook, head_m: float) -> float:
        """Returns the odometer at which to look again."""
        if outlook.limit is Limit.HORIZON:
            return outlook.limit_m - self.horizon_m
        dispatcher, signal = self.railway.dispatcher, outlook.step.signal
        if outlook.limit is not Limit.SIGNAL or signal is None or not self.working.dispatched:
            return inf
        if head_m + self.set_ahead_m + SHORT_M < outlook.limit_m:
            return outlook.limit_m - self.set_ahead_m
        if dispatcher.is_set_from(signal):
            dispatcher.clear_again(signal, self.look)
        elif not dispatcher.is_barred(signal):
            route = self.journey.route_from(outlook.step, outlook.calls)
            if route is not None:
                dispatcher.ask(self.name, route)
        return inf

    def _next(self, will_stop: bool = True) -> None:
        phases = self._phases
        head_m, tail_m = self.body[-1].end_m, self.body[0].end_m + self.stock.length_m
        time_s, task = self._look_s, self.look
        if will_stop and phases[-1].time_s < time_s:
            time_s, task = phases[-1].time_s, self._stop
        if len(self.body) > 1 and (tail_s := time_at(phases, tail_m)) <= time_s:
            time_s, task = tail_s, self._tail
        if head_m < phases[-1].odometer_m and (head_s := time_at(phases, head_m)) <= time_s:
            time_s, task = head_s, self._head
        self._wake(time_s, task)

    def _wake(self, time_s: float, task: Callable[[], None]) -> None:
        self._turn += 1
        if time_s < inf:
            self.railway.agenda.at(time_s, partial(self._woken, self._turn, task))

    def _woken(self, turn: int, task: Callable[[], None]) -> None:
        if turn == self._turn:
            task()

    def _head(self) -> None:
        railway, here = self.railway, self.body[-1]
        step, onward = here.step, self.after(here)
        if onward is None:
            assert step.section is not None
            railway.monitor.hits_buffer(self.name, step.section)
            self.wreck()
            return
        survives = railway.monitor.survives(self.name, onward)
        if step.signal is not None:
            onward = self._pass(step.signal, onward)
        elif step.gate:
            railway.release_claims(self)
        if step.ends_section:
            self._pass_call(step)
        if onward.step.section is not None:
            railway.agenda.ignore((Topic.DETECTION, onward.step.section), self.look)
        self._cover(onward)
        if not survives:
            railway.wreck(onward.step.section)
        elif self._planned and self._planned.popleft() == onward and not self._has_overrun(step):
            self._next()
        else:
            self._planned = None
            railway.agenda.woken[self.look] = None

    def _has_overrun(self, step: Step) -> bool:
        return self.outlook is not None and self.outlook.step is step

    def _pass(self, signal: SignalName, onward: Stretch) -> Stretch:
        railway = self.railway
        railway.agenda.ignore((Topic.SIGNAL, signal), self.look)
        railway.dispatcher.forget(self.name, signal)
        legs = [leg for leg in railway.plan.from_signal[signal] if leg in railway.trackside.set_legs]
        self._via_route = next((leg.route.name for leg in legs if leg.exit != leg.route.exit), None)
        if railway.trackside.aspects[signal] != RED:
            return onward
        self._log("passes at red", f"signal {signal} went back too late for it to stop")
        return onward._replace(speed_ms=railway.rules.on_sight_speed_ms, on_sight=True)

    def _pass_call(self, step: Step) -> None:
        if not self.has_called and self.journey.is_call(step, self.calls):
            if self.journey.calls[self.calls].stops:  # it leaves here, or was sent here too late to stop
                now_s = self.railway.agenda.now_s
                self.timekeeper.arrive(now_s)
                self.timekeeper.ready_s = now_s
                if self.calls + 1 < len(self.journey.calls):
                    self.timekeeper.depart(now_s)
            self.calls += 1
        self.has_called = False

    def _tail(self) -> None:
        step = self.body.popleft().step
        if step.section is None:
            self.railway.trackside.neighbours.count(step.exit, -1)
            self.railway.agenda.changed(step)
        else:
            self.railway.trackside.leave(step.section, self.name)
        if step.leaves_layout:
            self._vanish("leaves")
        else:
            self._next()

    def _is_at_call(self) -> bool:
        outlook = self.outlook
        if (
            outlook is None
            or outlook.limit is not Limit.CALL
            or outlook.calls != self.calls
            or self.is_moving
        ):
            return False
        return self.body[-1].step is outlook.step and self._phases[-1].odometer_m >= outlook.limit_m - NEAR_M

    def _stop(self) -> None:
        railway, step = self.railway, self.body[-1].step
        if not self._is_at_call():
            self._log("stops", f"in {step.section}, for {self.waits_for()}")
            self._next(will_stop=False)
            return
        self._log("arrives", f"in {step.section}")
        self.timekeeper.arrive(railway.agenda.now_s)
        turns = self.journey.turns_after(step, self.calls)
        self.calls, self.has_called = self.calls + 1, True
        if self.calls == len(self.journey.calls):
            self.status = Status.ARRIVED
            self._give_up_routes()
            self._wake(railway.agenda.now_s + railway.rules.withdraw_after_s, self.withdraw)
        elif turns and (cause := self.reverse()):
            self._log("cannot reverse", cause)
        railway.agenda.woken[self.look] = None

    def waits_for(self) -> str:
        if self.outlook is None:
            return "its time"
        if self.outlook.limit is Limit.SIGNAL and (signal := self.outlook.step.signal) is not None:
            return f"signal {signal}: {self.railway.dispatcher.cause_of_waiting(signal)}"
        return self.outlook.limit

    def _give_up_routes(self) -> None:
        """The rest of a long route that it is not going to use would stay set for ever."""
        self.railway.dispatcher.forget(self.name)
        self.railway.release_claims(self)
        if self._via_route is not None:
            self.railway.trackside.settle((Action.CANCEL, self._via_route))
            self._via_route = None

    def _cover(self, stretch: Stretch) -> None:
        self.body.append(stretch)
        self.trail.append(stretch)
        if stretch.step.section is not None:
            self.railway.trackside.enter(stretch.step.section, self.name)
        else:
            self.railway.trackside.neighbours.count(stretch.step.exit, 1)

    def _vanish(self, how: str) -> None:
        while self.body:
            if (step := self.body.pop().step).section is not None:
                self.railway.trackside.leave(step.section, self.name)
            else:
                self.railway.trackside.neighbours.count(step.exit, -1)
            self.railway.agenda.changed(step)
        self.status, self.gone_s = Status.GONE, self.railway.agenda.now_s
        self._turn += 1
        self._log(how)

    def _stand(self, head_m: float) -> None:
        self._turn += 1
        self._follow([Phase(self.railway.agenda.now_s, head_m, 0, 0)])

    def _follow(self, phases: list[Phase]) -> None:
        history, first = self.history, phases[0]
        # A stand from before a reversal is kept, so that the odometer never jumps at the end of a movement.
        while history and history[-1][:2] >= (first.time_s, first.odometer_m - NEAR_M):
            history.pop()
        goes_on = first.speed_ms and history and history[-1].acceleration_ms2 == first.acceleration_ms2
        history += phases[1:] if goes_on else phases
        self._phases = phases
        self.railway.agenda.changed((Topic.TRAIN, self.name))

    def _log(self, state: str, detail: str = "") -> None:
        self.railway.log.add(Kind.TRAIN, self.name, state, detail)
