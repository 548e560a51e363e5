"""A proof of an edit from the cache says what a whole proof says, or nothing."""

import random
from dataclasses import replace

import pytest

import leverframe
from leverframe.station.mutation.entries import entries_in, flipped, without
from leverframe.station.proof import edits, problem, record
from leverframe.station.workflow import StationWorkflow
from leverframe_proofs.engine import over_groups
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Options
from stations import PRACTICES, edited, example

BLOCKS = 60


@pytest.fixture(autouse=True)
def small_groups(monkeypatch):
    monkeypatch.setattr(problem, "_SECTIONS_PER_GROUP", 6)
    monkeypatch.setattr(edits, "_LARGEST_SHARE", 1)


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """A single line worked both ways, with a siding off every fourth block."""
    names = ["boundary", *(f"{'P' if n % 4 == 2 else 'T'}{n}" for n in range(BLOCKS)), "boundary"]
    tracks, points, signals = [], [], []
    for before, name, after in zip(names, names[1:], names[2:], strict=False):
        if name[0] == "P":
            points.append(f"  {name}: {{toe: {before}, normal: {after}, reverse: S{name}}}")
            tracks.append(f"  S{name}: {{ends: [{name}, buffer]}}")
        else:
            tracks.append(f"  {name}: {{ends: [{before}, {after}]}}")
        if name[0] == "T" and int(name[1:]) % 4 == 0:
            signals += [
                f"  {way}{name}: {{from: {name}, to: {to}}}" for way, to in (("E", after), ("W", before))
            ]
    path = tmp_path_factory.mktemp("line") / "line.yaml"
    parts = ["tracks:", *tracks, "points:", *points, "signals:", *signals, "  In: {from: T59, to: P58}"]
    path.write_text("\n".join(["format: 1", "name: Line", *parts]))
    return leverframe.derive(path)


@pytest.fixture
def cache(line, tmp_path):
    assert leverframe.prove(line, cache=tmp_path).exit_status == 0
    return tmp_path


def from_record(station, cache):
    workflow = StationWorkflow(station)
    return edits.prove_edit(workflow.plan, workflow.check(), workflow._stopping, Options(cache=cache))


def middle(line):
    return next(route for route in line.routes.values() if (route.entry, route.exit) == ("ET28", "ET32"))


def test_the_result_is_that_of_a_whole_proof(line, cache):
    route = middle(line)
    for station in (
        line,
        edited(line, route.name, approach=(*route.approach, "T27")),
        edited(line, route.name, approach=("T28", "T27", "P26"), approach_release_s=120),
    ):
        assert from_record(station, cache).to_json() == leverframe.prove(station).to_json()
    said = []
    leverframe.prove(station, cache=cache, jobs=2, progress=said.append)
    assert said[-1].startswith("proved from the cache")


def test_with_no_help_from_the_check_no_unsafe_edit_is_proved(line, cache, monkeypatch):
    monkeypatch.setattr(edits, "has_errors", lambda findings: False)
    entries = {entry.column: entry for entry in entries_in(middle(line))}.values()
    mutants = [without(line, entry) for entry in entries] + [flipped(line, e) for e in entries if e.lie]
    mutants.append(edited(line, middle(line).name, approach=("T28", "T27")))
    verdicts = {(leverframe.prove(each).verdict, from_record(each, cache) is not None) for each in mutants}
    assert verdicts == {("violated", False), ("proved", True)}


def test_an_edit_that_is_called_confined_changes_no_formula_of_the_whole_beyond(line, cache, monkeypatch):
    """The argument from locality, held against the whole model, with rows that name anything anywhere."""
    rng, options, confined = random.Random(1), Options(cache=cache), 0
    kept = record.recall(cache, options.solver, line)
    for _ in range(10):
        route = rng.choice(list(line.routes.values()))
        section, other = rng.choice(list(line.layout.sections)), rng.choice(list(line.routes.values()))
        entries = [
            {"conflicts": (*route.conflicts, other.name)},
            {"approach": (*route.approach, section)},
            {"flank": replace(route.flank, sections=(section,))},
            {"flank": replace(route.flank, signals=(other.entry,))},
            {"flank": replace(route.flank, points=other.points)},
        ]
        station = edited(line, route.name, **rng.choice(entries))
        edit = edits._Edit(station, {route.name: route}, kept, options)
        if edit.prove() is not None:
            confined += 1
            whole = StationWorkflow(station).problem()
            induction = over_groups(whole, whole.neighbours, options, Compiler(whole.system))
            changed = {n for n, each in induction.fingerprints().items() if each != kept.fingerprints[n]}
            assert changed <= edit._again and not list(induction.rounds())
    assert confined > 3


def test_an_excerpt_that_lacks_what_the_whole_has_shows_nothing(line, cache, monkeypatch):
    route, whole = middle(line), edits.excerpt
    station = edited(line, route.name, approach=(*route.approach, "T27"))

    def lacking(*arguments):
        return edited(whole(*arguments), route.conflicts[0], approach=())

    monkeypatch.setattr(edits, "excerpt", lacking)
    assert from_record(station, cache) is None


def test_the_record_answers_for_no_other_layout_time_or_code(line, cache, monkeypatch):
    layout, timing = line.layout, replace(line.timing, detection_loss_s=5)
    signals = {**layout.signals, "ET28": replace(layout.signals["ET28"], overlap_m=200)}
    for station in (replace(line, timing=timing), replace(line, layout=replace(layout, signals=signals))):
        assert record.recall(cache, "glucose", station) is None
    assert record.recall(cache, "glucose", line) and not record.recall(cache, "cadical", line)
    monkeypatch.setattr(record, "_code", lambda: "a later release")
    assert record.recall(cache, "glucose", line) is None


def test_a_build_models_the_whole_station_whatever_the_cache_holds(line, cache, monkeypatch):
    monkeypatch.setattr(edits, "recall", None)
    assert leverframe.build(line, cache / "out", cache=cache).built


def test_a_row_is_read_back_as_it_was():
    rows = [route for name in PRACTICES for route in example(name).routes.values()]
    again = [record.row_from(record.row_text(route)) for route in rows]
    assert again == rows
    assert all(
        a.points[name] is lie for a, b in zip(again, rows, strict=True) for name, lie in b.points.items()
    )
