"""The event log, the delay table and the summary."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.files.sheet_writing import Cell
from leverframe.common.wording import counted
from leverframe.operations.simulation.outcome import Outcome, Verdict
from leverframe.operations.simulation.times import clock

_MOST_LISTED = 10


def event_rows(outcome: Outcome) -> Iterator[list[Cell]]:
    yield ["time", "time_s", "kind", "subject", "state", "detail"]
    for time_s, kind, subject, state, detail in outcome.events:
        yield [clock(time_s), round(time_s, 2), kind, subject, state, detail]


def delay_rows(outcome: Outcome) -> Iterator[list[Cell]]:
    yield [
        *("train", "at", "planned_arrival", "arrival", "planned_departure", "departure", "delay_s"),
        *("run_correction_s", "run_disturbance_s", "dwell_correction_s", "dwell_disturbance_s"),
    ]
    for train in outcome.trains:
        for visit in train.timekeeper.visits:
            times = (visit.planned_arrival_s, visit.arrival_s, visit.planned_departure_s, visit.departure_s)
            terms = (
                *(visit.run_correction_s, visit.run_disturbance_s),
                *(visit.dwell_correction_s, visit.dwell_disturbance_s),
            )
            seconds = (visit.delay_s, *(None if visit.arrival_s is None else term for term in terms))
            yield [
                *(train.name, visit.place),
                *(None if time_s is None else clock(time_s) for time_s in times),
                *(None if each is None else round(each, 1) + 0.0 for each in seconds),
            ]


def headline(outcome: Outcome) -> str:
    return {
        Verdict.NO_BREACH: "No breach of safety in this run.",
        Verdict.JAMMED: f"JAMMED: {counted(len(outcome.stuck), 'train')} can never finish. No breach of safety.",
        Verdict.BREACH: f"BREACH OF SAFETY, {counted(len(outcome.breaches), 'time')}.",
    }[outcome.verdict]


def figures(outcome: Outcome) -> Iterator[str]:
    times = f"{clock(outcome.start_s)} to {clock(outcome.end_s)}"
    yield f"{times}: {len(outcome.finished):,} of {counted(len(outcome.trains), 'train')} finished."
    if delays_s := outcome.delays_s:
        yield f"Delay: {round(delays_s['mean'], 1) + 0.0} s on average, and at most {round(delays_s['most']):,} s."
    if rates := outcome.trains_per_hour:
        busiest = max(rates, key=lambda place: round(rates[place], 1))
        yield f"Trains per hour: {rates[busiest]:.1f} at {busiest}, the busiest call."


def notable(outcome: Outcome) -> dict[str, list[tuple[float, str]]]:
    """What the reader must not miss, under its headings."""
    groups = {
        "Breaches": [(breach.time_s, f"{breach.message} [{breach.rule}]") for breach in outcome.breaches],
        "Signals passed at red": [(e.time_s, f"Train {e.subject}: {e.detail}.") for e in outcome.overruns],
        "Emergency releases against their condition": [
            (e.time_s, f"The {e.subject} was started. {e.detail}")
            for e in outcome.events
            if e.state == "unsafe"
        ],
        "Refusals": [(e.time_s, f"{e.subject} is refused. {e.detail}") for e in outcome.refusals],
        "Trains that can never finish": [
            (outcome.end_s, f"Train {name} waits for {cause}.") for name, cause in outcome.stuck.items()
        ],
    }
    return {heading: items for heading, items in groups.items() if items}


def summary(outcome: Outcome) -> Iterator[str]:
    yield f"{outcome.railway.station.name}: {outcome.scenario.name}"
    yield from map(str, outcome.findings)
    yield from figures(outcome)
    for heading, items in notable(outcome).items():
        yield f"{heading}:"
        yield from (f"  {clock(time_s)}  {text}" for time_s, text in items[:_MOST_LISTED])
        if len(items) > _MOST_LISTED:
            yield f"  and {len(items) - _MOST_LISTED:,} more"
    yield headline(outcome)
