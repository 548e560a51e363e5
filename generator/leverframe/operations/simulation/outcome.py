"""Runs a scenario, and says what came of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import ExitStatus
from leverframe.common.wording import counted
from leverframe.operations.simulation.events import Event, Kind
from leverframe.operations.simulation.monitor import Breach
from leverframe.operations.simulation.motion import LEAST_EFFORT
from leverframe.operations.simulation.railway import Railway
from leverframe.operations.simulation.scenario import Scenario
from leverframe.operations.simulation.times import DAY_S
from leverframe.operations.simulation.track import OTHER_LENGTH_M, TRACK_LENGTH_M
from leverframe.operations.simulation.train import Status, Train
from leverframe.operations.simulation.world import lead_s
from leverframe.station.workflow import StationWorkflow


class Verdict(StrEnum):
    """Of one run. None of them is a proof."""

    NO_BREACH = "no-breach"
    #: Nothing more can happen, and some train has not ended its journey.
    JAMMED = "jammed"
    BREACH = "breach"


def simulate(workflow: StationWorkflow, scenario: Scenario) -> Outcome:
    """Without an `end`, runs until nothing more happens, but for at most a day after the timetable's end."""
    times = [working.depart_s - lead_s(workflow.station) for working in scenario.workings]
    times += [incident.time_s for incident in scenario.incidents]
    start_s, events = max(min(times, default=0), 0), list[Event]()
    railway = Railway(workflow, scenario.rules, start_s, events)
    for incident in scenario.incidents:
        railway.schedule(incident)
    railway.start(scenario.workings, scenario.seed)
    times += [train.timekeeper.last_departure_s for train in railway.trains.values()]
    times += [each.time_s + each.duration_s for each in scenario.incidents if each.duration_s < float("inf")]
    end_s = max(times, default=0) + DAY_S if scenario.end_s is None else scenario.end_s
    railway.run_until(end_s)
    if railway.agenda.idle:
        end_s = events[-1].time_s if events else start_s
    findings = (*scenario.findings, *_cautions(workflow, railway))
    return Outcome(scenario, railway, events, start_s, end_s, findings)


@dataclass(frozen=True)
class Outcome:
    scenario: Scenario
    railway: Railway
    events: list[Event]
    start_s: float
    end_s: float
    findings: tuple[Finding, ...]

    @property
    def trains(self) -> list[Train]:
        return list(self.railway.trains.values())

    @property
    def breaches(self) -> list[Breach]:
        return self.railway.monitor.breaches

    @cached_property
    def finished(self) -> list[Train]:
        return [train for train in self.trains if train.status in (Status.ARRIVED, Status.GONE)]

    @cached_property
    def stuck(self) -> dict[str, str]:
        """The trains with somewhere to go that never will, and what each is waiting for."""
        return {
            train.name: train.waits_for() if train.body else "room to start"
            for train in self.trains
            if self.railway.agenda.idle
            and train.journey.calls
            and train.status in (Status.DUE, Status.RUNNING)
        }

    @property
    def verdict(self) -> Verdict:
        return Verdict.BREACH if self.breaches else Verdict.JAMMED if self.stuck else Verdict.NO_BREACH

    @property
    def exit_status(self) -> ExitStatus:
        return ExitStatus.HOLDS if self.verdict is Verdict.NO_BREACH else ExitStatus.FAULTY

    @cached_property
    def refusals(self) -> list[Event]:
        return [event for event in self.events if event.kind is Kind.REQUEST and event.state == "refused"]

    @cached_property
    def overruns(self) -> list[Event]:
        return [event for event in self.events if event.kind is Kind.TRAIN and event.state == "passes at red"]

    @cached_property
    def delays_s(self) -> dict[str, float]:
        """Over every departure and every end of a journey."""
        delays = [
            v.delay_s for train in self.trains for v in train.timekeeper.visits if v.delay_s is not None
        ]
        return {"mean": sum(delays) / len(delays), "most": max(delays)} if delays else {}

    @cached_property
    def trains_per_hour(self) -> dict[str, float]:
        """At each call with two departures or more: an hour, over the mean time between them."""
        times: dict[str, list[float]] = defaultdict(list)
        for train in self.trains:
            for visit in train.timekeeper.visits[1:]:
                time_s = visit.arrival_s if visit.planned_departure_s is None else visit.departure_s
                if time_s is not None:
                    times[visit.place].append(time_s)
        return {
            place: 3600 * (len(each) - 1) / (max(each) - min(each))
            for place, each in times.items()
            if max(each) > min(each)
        }

    def to_json(self) -> dict[str, Any]:
        def rounded(figures: dict[str, float]) -> dict[str, float]:
            return {name: round(figure, 2) + 0.0 for name, figure in figures.items()}

        return {
            "verdict": self.verdict.value,
            "station": self.railway.station.name,
            "scenario": self.scenario.name,
            "seed": self.scenario.seed,
            **rounded({"start_s": self.start_s, "end_s": self.end_s}),
            "counts": {"trains": len(self.trains), "finished": len(self.finished)},
            "breaches": [
                {"time_s": round(b.time_s, 2), "id": b.rule.value, "section": b.section, "message": b.message}
                for b in self.breaches
            ],
            "stuck": [{"train": name, "waits_for": cause} for name, cause in self.stuck.items()],
            "refusals": [
                {"time_s": round(e.time_s, 2), "request": e.subject, "cause": e.detail} for e in self.refusals
            ],
            "passed_at_red": [
                {"time_s": round(e.time_s, 2), "train": e.subject, "cause": e.detail} for e in self.overruns
            ],
            "delay_s": rounded(self.delays_s),
            "trains_per_hour": rounded(self.trains_per_hour),
            "findings": [finding.to_json() for finding in self.findings],
        }


def table_caution(workflow: StationWorkflow) -> Iterator[Finding]:
    if errors := [finding for finding in workflow.check().findings if finding.severity is Severity.ERROR]:
        message = f"The table has {counted(len(errors), 'error')}, and is run as it stands."
        yield Finding(
            "table-faulty", Severity.WARNING, message, "`leverframe check` lists them.", errors[0].place
        )


def _cautions(workflow: StationWorkflow, railway: Railway) -> Iterator[Finding]:
    yield from table_caution(workflow)
    if unmeasured := [e for e in railway.station.layout.elements.values() if e.length_m is None]:
        message = (
            f"For want of a length, {counted(len(unmeasured), 'element')} had the default: "
            f"{TRACK_LENGTH_M} m for a track, and {OTHER_LENGTH_M} m otherwise."
        )
        yield Finding("length-assumed", Severity.NOTE, message, "Give each a `length`.", unmeasured[0].place)
    for stock, train in {train.stock: train for train in reversed(railway.trains.values())}.items():
        steepest_ms2 = max((abs(stretch.step.climb_ms2) for stretch in train.trail), default=0)
        if steepest_ms2 > (1 - LEAST_EFFORT) * min(stock.acceleration_ms2, stock.braking_ms2):
            message = (
                f"A gradient is too steep for the class of train {train.name}, which was allowed "
                f"{LEAST_EFFORT:.0%} of its acceleration and braking there."
            )
            yield Finding("too-steep", Severity.WARNING, message, "Check both figures.", train.working.place)
