"""Builds and analyses scenarios for the tests."""

from functools import cache

import yaml
from click.testing import CliRunner

from leverframe.cli import leverframe
from leverframe.operations.traffic.analysis import analyse
from leverframe.operations.traffic.reference import Reference
from leverframe.operations.traffic.states import StateSpace
from leverframe.operations.traffic.study import model_of
from leverframe.station.readers import read_station
from leverframe.station.workflow import StationWorkflow
from support import TABLES

RING = TABLES / "ring.yaml"
LOOP = TABLES / "passing-loop.yaml"


def written(folder, content, name="station.yaml"):
    path = folder / name
    path.write_text(
        content if isinstance(content, str) else yaml.safe_dump(content, sort_keys=False), "utf-8"
    )
    return path


def scenario(folder, traffic):
    return written(folder, {"format": 1, "traffic": traffic}, "scenario.yaml")


def invoke(*arguments):
    return CliRunner().invoke(leverframe, list(map(str, arguments)))


@cache
def _workflow(station, content):
    return StationWorkflow(read_station(station))


def model(station, scenario_file=None, without=()):
    workflow = _workflow(station, station.read_bytes())
    return model_of(workflow.logic, workflow.network, scenario_file, without)


def study(station, scenario_file=None, without=(), max_states=50_000):
    findings = _workflow(station, station.read_bytes()).check().findings
    return analyse(model(station, scenario_file, without), findings, max_states)


def verdicts(result):
    return {each.id: each.verdict.value for each in result.properties}


def trace(result, key):
    return next(each.trace for each in result.properties if each.id == key)


def moves_of(steps):
    return [name for step in steps for name in step.choices]


def compare_with_reference(built, max_states=400):
    """Carries one interlocking along every arc, and tries every train's every way on it, in every state.

    The model must have no rules. Returns how many moves were made and how many refused.
    """
    space = StateSpace(built.net, built.capacities, max_states)
    stands = [train.stand for train in built.starting if train.stand]
    lies = {point: lie for stand in stands for point, lie in stand.lies.items()}
    reached = {0: Reference(built.module, built.plan, [stand.section for stand in stands], lies)}
    made = refused = 0
    for state in range(space.expanded):
        here, trains = reached[state], built.trains_in(space.marking(state))
        assert here.occupied == {train.stand.section for train in trains if train.stand}
        arcs = {
            built.moves[n]: target
            for n, target in zip(space.enabled(state), space.successors(state), strict=True)
        }
        for move in (move for move in (*built.moves, *built.refused) if move.before in trains):
            reference, hop = here.fork(), move.hop
            assert reference.clears(hop.way) == (move in arcs), (move.name, space.marking(state))
            if move in arcs:
                reference.run(hop.berth and hop.berth.section, hop.way.sections, stays=hop.end is not None)
                reached[arcs[move]] = reference  # the latest history, so not always the shortest
            made, refused = made + (move in arcs), refused + (move not in arcs)
    return made, refused
