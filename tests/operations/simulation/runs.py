"""Runs scenarios that are written out in the tests, and makes random ones."""

import random
import re
from functools import cache

from leverframe.common.findings import InputError
from leverframe.operations.simulation import scenario as s
from leverframe.operations.simulation.journeys import Journeys
from leverframe.operations.simulation.outcome import simulate
from leverframe.operations.simulation.scenario_file import read_scenario
from leverframe.operations.simulation.track import Track
from leverframe.station.design.layout import Lie
from leverframe.station.readers import read_station
from leverframe.station.workflow import StationWorkflow
from support import TABLES


@cache
def example(name):
    return StationWorkflow(read_station(TABLES / name))


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def workflow_of(folder, station):
    """`station` is an example's name, or the text of a station file."""
    if "\n" not in station:
        return example(station)
    return StationWorkflow(read_station(written(folder, "station.yaml", station)))


def loop_text(keys=""):
    """The passing loop with more keys, and with the default times but for those among them."""
    text = (TABLES / "passing-loop.yaml").read_text(encoding="utf-8")
    return re.sub(r"(?m)^timing:.*\n(?: .*\n)*", "", text) + keys + "\n"


def run(folder, station, scenario):
    workflow = workflow_of(folder, station)
    path = written(folder, "scenario.yaml", scenario) if ":" in scenario else TABLES / scenario
    return simulate(workflow, read_scenario(path, workflow.station))


def changes(outcome, kind, subject):
    return [(round(e.time_s, 2), e.state) for e in outcome.events if (e.kind, e.subject) == (kind, subject)]


def state_at(outcome, kind, subject, time_s, initial=None):
    return [initial, *(state for when, state in changes(outcome, kind, subject) if when <= time_s)][-1]


def sections_of(train):
    sections = [stretch.step.section for stretch in train.trail if stretch.step.section]
    return [name for n, name in enumerate(sections) if sections[n - 1 : n] != [name]]


def storm(workflow, seed, trains=6, incidents=60):
    """Trains between random places, an operator who errs, and every fault that a safe table must survive."""
    station, chance = workflow.station, random.Random(seed)
    layout, pick = station.layout, chance.choice
    track = Track(station, workflow.network, 10)
    origins = [s.Origin(track.entered_section(entry)) for entry in track.entries]
    origins += [s.Origin(name, is_signal=True) for name in layout.signals]
    journeys, workings = Journeys(track), []
    for _ in range(20 * trains):
        calls = tuple(
            s.Call(pick(list(layout.sections)), dwell_s=pick([0, 20]))
            for _ in range(pick([0, 1, 1, 1, 2, 2]))
        )
        stock = s.TrainClass(pick([10, 25, 90, 400]), pick([8, 15]), pick([0.4, 1]), pick([0.8, 1.2]))
        working = s.Working(str(len(workings)), pick(origins), chance.randrange(1500), calls, True, stock)
        try:
            journeys.of(working)
        except InputError:
            continue
        workings.append(working)
        if len(workings) == trains:
            break
    routes, points = list(station.routes), list(layout.points)
    acts = [lambda: s.Failure(s.Fault.FALSE_OCCUPIED, pick(list(layout.sections)))]
    acts += [lambda: s.Request(pick(routes)), lambda: s.Cancel(pick(routes))] * 2 * bool(routes)
    acts += [lambda: s.Failure(s.Fault.BREAKDOWN, pick(workings).name)] * bool(workings)
    acts += [
        lambda: s.Move(pick(points), pick(list(Lie))),
        lambda: s.Failure(s.Fault.LOST_DETECTION, pick(points)),
    ] * bool(points)
    logic = workflow.logic
    acts += [lambda: s.Block(pick(routes))] * bool(logic.blocked)
    acts += [lambda: s.Failure(s.Fault.JAMMED, pick(points))] * bool(logic.cutoff_timers)
    acts += [lambda: s.Failure(s.Fault.LAMP_OUT, pick(list(logic.lit)))] * bool(logic.lit)
    acts += [lambda: s.Failure(s.Fault.LINK_DEAD, pick(list(logic.consents)))] * bool(logic.consents)
    events = [s.Incident(chance.uniform(0, 1500), pick(acts)(), pick([3, 40])) for _ in range(incidents)]
    asked = [event for event in events if isinstance(event.act, s.Request)]
    events += [s.Incident(event.time_s + pick([5, 60]), s.Cancel(event.act.route), 3) for event in asked]
    rules = s.Rules(clear_blocks=pick([0, 0, 1, 2]), withdraw_after_s=20, margin=pick([0, 0.1]))
    return s.Scenario("Storm", tuple(workings), tuple(events), rules, seed, end_s=4000)
