"""A simulation as one page. The page draws its plots and its replay from the data that it carries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import inf
from typing import Any

from leverframe.common.templating import render
from leverframe.operations.simulation import records
from leverframe.operations.simulation.chainage import Chainage
from leverframe.operations.simulation.events import Kind
from leverframe.operations.simulation.outcome import Outcome
from leverframe.operations.simulation.scenario import Fault
from leverframe.operations.simulation.times import clock
from leverframe.operations.simulation.track import Step
from leverframe.operations.simulation.train import Train
from leverframe.station.diagram import draw

_MOST_LISTED = 100
#: The kinds of event that the replay tells in words.
_TOLD = (
    Kind.TRAIN,
    Kind.REQUEST,
    Kind.FAULT,
    Kind.BREACH,
    Kind.BLOCK,
    Kind.RELEASE,
    Kind.DRIVE,
    Kind.LINK,
    Kind.INTERLOCKING,
)


def page(outcome: Outcome) -> str:
    station = outcome.railway.station
    return render(
        "simulation/report.html.j2",
        outcome=outcome,
        station=station,
        records=records,
        clock=clock,
        most_listed=_MOST_LISTED,
        diagram=draw(station.layout, station.name),
        data=_data(outcome),
    )


def _data(outcome: Outcome) -> dict[str, Any]:
    track = outcome.railway.track
    longest = max((train.trail for train in outcome.trains), key=len, default=[])
    chainage = Chainage(track, [stretch.step for stretch in longest])
    numbers = {step: number for number, step in enumerate(track.steps.values())}
    visits = defaultdict(list)
    for name, *cells in list(records.delay_rows(outcome))[1:]:
        visits[name].append(cells)
    times = [breach.time_s for breach in outcome.breaches] or [i.time_s for i in outcome.scenario.incidents]
    return {
        "start": outcome.start_s,
        "end": max(outcome.end_s, outcome.start_s + 1),
        "focus": min(times, default=outcome.start_s),
        "steps": [
            [step.section, passage.element, passage.enters, passage.leaves, step.length_m, *chainage.of(step)]
            for passage, step in track.steps.items()
        ],
        "places": list(dict.fromkeys(v.place for train in outcome.trains for v in train.timekeeper.visits)),
        "routes": [[name, [numbers[step] for step in course]] for name, course in track.courses.items()],
        "entries": [[name, route.entry] for name, route in outcome.railway.station.routes.items()],
        "trains": [_train(train, numbers) | {"visits": visits[train.name]} for train in outcome.trains],
        "states": _states(outcome),
        "events": [[round(e.time_s, 2), *e[1:]] for e in outcome.events if e.kind in _TOLD],
    }


def _train(train: Train, numbers: dict[Step, int]) -> dict[str, Any]:
    """`way` is the odometer at the end of each step, and the step's number; -1 outside the layout."""
    return {
        "name": train.name,
        "length": train.stock.length_m,
        "gone": None if train.gone_s == inf else round(train.gone_s, 2),
        "phases": [
            each
            for time_s, odometer_m, speed_ms, acceleration_ms2 in train.history
            for each in (
                round(time_s, 3),
                round(odometer_m, 2),
                round(speed_ms, 3),
                round(acceleration_ms2, 4),
            )
        ],
        "way": [each for s in train.trail for each in (round(s.end_m, 2), numbers.get(s.step, -1))],
    }


def _states(outcome: Outcome) -> dict[str, list[list[Any]]]:
    """For each kind, rows of a name and its changes: time, state, time, state..."""
    station = outcome.railway.station
    layout = station.layout
    names: dict[Kind, Iterable[str]] = {
        Kind.SECTION: layout.sections,
        Kind.LOCK: layout.sections,
        Kind.SIGNAL: layout.signals,
        Kind.POINT: layout.points,
        Kind.ROUTE: station.routes,
        Kind.REQUEST: station.routes,
        Kind.CROSSING: layout.level_crossings,
        Kind.FAULT: layout.sections,
        Kind.BLOCK: outcome.railway.logic.blocked,
        Kind.RELEASE: outcome.railway.logic.releasing,
        Kind.DRIVE: layout.points if outcome.railway.logic.cutoff_timers else (),
        Kind.LINK: outcome.railway.logic.consents,
    }
    changes: dict[Kind, dict[str, list[Any]]] = {
        kind: {name: [] for name in each} for kind, each in names.items()
    }
    obstructions: dict[str, int] = defaultdict(int)
    for time_s, kind, subject, state, detail in outcome.events:
        if kind is Kind.FAULT and state == Fault.OBSTRUCTION:
            obstructions[subject] += 1 if detail == "starts" else -1
            state = state if obstructions[subject] else "none"
        elif kind is Kind.FAULT or state == "refused" or subject not in changes.get(kind, ()):
            continue
        changes[kind][subject] += (round(time_s, 2), state)
    return {kind: [[name, row] for name, row in rows.items()] for kind, rows in changes.items()}
