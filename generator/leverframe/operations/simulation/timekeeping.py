"""One train's timetable, with its disturbances and the dispatcher's corrections.

For departures t and stations k: `t[k+1] = t[k] + r[k] + s[k+1]`, with the running time `r = R + u1 + w1` and
the dwell `s = S + u2 + w2`. The delay is `t - T`. Signals may hold a train for longer still.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from math import inf

from leverframe.operations.simulation.journeys import Journey
from leverframe.operations.simulation.scenario import Rules, Working


@dataclass(slots=True)
class Visit:
    """A row of the delay table. The run is the one that leads to this place."""

    place: str
    planned_arrival_s: float | None
    planned_departure_s: float | None
    arrival_s: float | None = None
    departure_s: float | None = None
    #: u1, w1, u2 and w2.
    run_correction_s: float = 0
    run_disturbance_s: float = 0
    dwell_correction_s: float = 0
    dwell_disturbance_s: float = 0

    @property
    def delay_s(self) -> float | None:
        """On departure, or on arrival where the journey ends. None if that has not happened."""
        actual_s, planned_s = self.departure_s, self.planned_departure_s
        if planned_s is None:
            actual_s, planned_s = self.arrival_s, self.planned_arrival_s
        return None if actual_s is None or planned_s is None else actual_s - planned_s


class Timekeeper:
    def __init__(self, working: Working, journey: Journey, rules: Rules, seed: int) -> None:
        self._rules = rules
        self._runs = list(journey.runs.values())
        self.visits = [Visit(working.origin.name, None, working.depart_s)]
        # Each train has its own chances, so that one change to a scenario does not change them all.
        chance = random.Random(f"{seed} {working.name}")
        time_s = working.depart_s
        for number, run in journey.runs.items():
            call = journey.calls[number]
            latest_s = inf if call.depart_s is None else working.depart_s + call.depart_s
            arrival_s = min(time_s + run.quickest_s * (1 + rules.margin), latest_s)
            if call.arrive_s is not None:
                arrival_s = working.depart_s + call.arrive_s
            time_s = arrival_s + call.dwell_s if call.depart_s is None else latest_s
            visit = Visit(call.section, arrival_s, time_s if number + 1 < len(journey.calls) else None)
            visit.run_disturbance_s = int(chance.random() * (rules.run_disturbance_s + 1))
            if visit.planned_departure_s is not None:
                visit.dwell_disturbance_s = int(chance.random() * (rules.dwell_disturbance_s + 1))
            self.visits.append(visit)
        self._reached = 0
        #: When the train may leave the place where it last stopped.
        self.ready_s = working.depart_s

    @property
    def at_stop(self) -> bool:
        here = self.visits[self._reached]
        return here.departure_s is None and here.planned_departure_s is not None

    @property
    def last_departure_s(self) -> float:
        return max(visit.planned_departure_s or 0 for visit in self.visits)

    def disturb(self, run_s: float, dwell_s: float) -> None:
        next_run = self._reached + (1 if self.at_stop else 2)
        for visit in self.visits[next_run : next_run + 1]:
            visit.run_disturbance_s += run_s
        for visit in self.visits[self._reached + 1 : self._reached + 2]:
            visit.dwell_disturbance_s += dwell_s

    def depart(self, now_s: float) -> float:
        """Returns the top speed that makes the running time r."""
        here = self.visits[self._reached]
        here.departure_s = now_s
        if self._reached == len(self._runs):
            return inf
        there, run = self.visits[self._reached + 1], self._runs[self._reached]
        assert there.planned_arrival_s is not None and here.planned_departure_s is not None
        nominal_s = there.planned_arrival_s - here.planned_departure_s
        there.run_correction_s = self._correction(
            now_s - here.planned_departure_s, nominal_s - run.quickest_s
        )
        return run.speed_for(
            max(nominal_s + there.run_correction_s, run.quickest_s) + there.run_disturbance_s
        )

    def arrive(self, now_s: float) -> None:
        self._reached += 1
        here = self.visits[self._reached]
        here.arrival_s, self.ready_s = now_s, inf
        if here.planned_arrival_s is not None and here.planned_departure_s is not None:
            nominal_s = here.planned_departure_s - here.planned_arrival_s
            late_s = now_s - here.planned_arrival_s
            here.dwell_correction_s = self._correction(late_s, nominal_s - self._rules.min_dwell_s)
            self.ready_s = max(now_s + nominal_s + here.dwell_correction_s, here.planned_departure_s)
            self.ready_s += here.dwell_disturbance_s

    def _correction(self, late_s: float, spare_s: float) -> float:
        return -max(min(late_s, spare_s), 0) if self._rules.recovery else 0
