"""The scenario for a station that is given none: one train from each end of the line, each in its turn."""

from __future__ import annotations

import math
from dataclasses import replace

from leverframe.common.findings import InputError, Place
from leverframe.operations.simulation.journeys import Journeys
from leverframe.operations.simulation.scenario import Call, Origin, Rules, Scenario, TrainClass, Working
from leverframe.operations.simulation.track import Step, Track
from leverframe.station.design.names import SectionName
from leverframe.station.workflow import StationWorkflow

_RULES = Rules(withdraw_after_s=30)
_PAUSE_S = 120


def trial_scenario(workflow: StationWorkflow) -> Scenario:
    """A layout with no boundary that leads anywhere gets one train, from the first signal that does."""
    track = Track(workflow.station, workflow.network, _RULES.turnout_speed_ms)
    journeys, workings, time_s = Journeys(track), list[Working](), 0.0
    entries = [(Origin(str(track.entered_section(entry))), entry) for entry in track.entries]
    automatic = [name for name, route in workflow.station.routes.items() if workflow.plan.is_automatic(route)]
    one_way = {track.opposite(step) for name in automatic for step in track.courses.get(name, ())}
    entries = [(origin, entry) for origin, entry in entries if entry.onward[0] not in one_way]
    berths = [(Origin(name, is_signal=True), steps[0]) for name, steps in track.before.items()]
    for origin, step in (*entries, *berths):
        if workings and origin.is_signal:
            break
        if (goal := _furthest(track, step)) is None:
            continue
        working = Working(str(len(workings) + 1), origin, time_s, (Call(goal),), True, class_for(step))
        for attempt in (working, replace(working, may_leave=False)):
            try:
                runs = journeys.of(attempt).runs.values()
            except InputError:
                continue
            workings.append(attempt)
            time_s += 60 * math.ceil((sum(run.quickest_s for run in runs) + _PAUSE_S) / 60)
            break
    if not workings:
        message = "No route leads from any boundary or signal, so there is no train to try."
        raise InputError.at(
            Place(str(workflow.sources[0].path)), "no-way", message, "Add signals and routes."
        )
    return Scenario("Trial run", tuple(workings), rules=_RULES)


def class_for(start: Step) -> TrainClass:
    """The default class, shortened if it would not fit where it starts."""
    return TrainClass(max(min(TrainClass.length_m, start.length_m - 2), 1))


def _furthest(track: Track, start: Step) -> SectionName | None:
    """The last section that routes reach; one at a boundary if they reach any."""
    ends, seen = [start], {start}
    for end in ends:
        if end.signal is None:
            ways = [tuple(track.to_next_signal(end, track.starting_lies))]
        else:
            ways = [track.courses.get(name, ()) for name in track.routes_from[end.signal]]
        for way in ways:
            if way and way[-1] not in seen:
                seen.add(way[-1])
                ends.append(way[-1])
    exits = [end for end in ends[1:] if end.leaves_layout]
    return (exits or ends)[-1].section if len(ends) > 1 else None
