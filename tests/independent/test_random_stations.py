"""Tables that are derived for seeded random layouts, and random changes to them."""

import json
from collections import Counter
from itertools import product

import pytest

import leverframe
from independent.layouts import random_layout
from independent.mutations import with_on_sight_twins
from independent.product import abc_program, loaded, reference_of
from independent.simulator import simulate
from independent.track import NORMAL, REVERSE, Track
from independent.trials import tables, trial

BATCHES = [range(first, first + 16) for first in range(0, 64, 16)]
#: Only so that a fault cannot hang the suite.
TIMEOUT_S = 300


def test_the_layouts_have_every_feature():
    layouts = [random_layout(seed) for batch in BATCHES for seed in batch]
    text = json.dumps(layouts)
    keys = "diamonds slips derailers type paired section foul level_crossings automatic fixed overlap flank"
    features = [*(f'"{key}":' for key in keys.split()), '"buffer"', '"from": "boundary"', '"to": "boundary"']
    features += ['"detection_loss": 2', '"aspects": 2', '"aspects": 3', '"aspects": 4']
    assert [feature for feature in features if feature not in text] == []
    shapes = {shape for layout in layouts for shape in loops_in(Track(layout))}
    assert shapes == {"ring", "reversing loop"}


def loops_in(track):
    for start in track.joints:
        joints = [passage.way_out for passage in track.passages[start]]
        for joint in joints:
            joints += [p.way_out for p in track.passages[joint] if p.way_out not in joints]
        if start in joints:
            yield "ring"
        if start.turned() in joints:
            yield "reversing loop"


def ways_to(track, signal):
    """The elements of each way that the points can make through the section behind a signal."""
    for choice in product([NORMAL, REVERSE], repeat=len(track.points)):
        way = track.way_back(track.signals[signal], dict(zip(track.points, choice, strict=True)))
        if way is not None:
            yield [passage.element for passage in way]


def can_be_approached(track, signal):
    return list(ways_to(track, signal)) != []


def a_train_may_stand_across_itself(track):
    return any(len(set(way)) < len(way) for signal in track.signals for way in ways_to(track, signal))


def unusable_routes(data, result, folder):
    """A route that an automatic one holds off for good is tried again, with every signal worked by hand."""
    if any(witness.missed for witness in result.witnesses):
        by_hand = {name: {**signal, "automatic": False} for name, signal in data["signals"].items()}
        result = leverframe.prove(loaded({**data, "signals": by_hand}, folder), timeout=TIMEOUT_S)
    assert [witness.subject for witness in result.witnesses] == list(data["routes"])
    missed = [witness.subject for witness in result.witnesses if witness.missed]
    reached = [name for name in missed if can_be_approached(Track(data), data["routes"][name]["entry"])]
    return [name for name in reached if not may_be_on_a_rival_route(data, data["routes"][name])]


def may_be_on_a_rival_route(data, row):
    """At start-up, a train at this route's signal may as well be on another, and must then keep what lies ahead."""
    track = Track(data)
    berth, needs = track.section_of(track.signals[row["entry"]].behind), set(row["sections"])
    needs.update(*(row.get(key, {}).get("sections", ()) for key in ("flank", "overlap")))
    for other in (other for other in data["routes"].values() if berth in other["sections"][:-1]):
        ahead = other["sections"][other["sections"].index(berth) + 1 :]
        held = other.get("flank", {}).get("points", {})
        if needs.intersection(ahead) or any(
            held.get(point, lie) != lie for point, lie in row["points"].items()
        ):
            return True
    return False


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_derived_tables_are_proved_and_usable_and_no_train_crashes(seeds, tmp_path):
    counts = Counter()
    for seed in seeds:
        for table in tables(seed, tmp_path, mutants=0):
            station = loaded(table.data, tmp_path)
            result = leverframe.prove(station, timeout=TIMEOUT_S)
            if a_train_may_stand_across_itself(Track(table.data)):
                assert (seed, result.check.verdict, result.verdict) == (seed, "faulty", "violated")
                continue
            assert (seed, result.check.verdict, result.verdict) == (seed, "ok", "proved")
            assert (seed, unusable_routes(table.data, result, tmp_path)) == (seed, [])
            overlapped = [name for name, row in table.data["routes"].items() if "overlap" in row]
            scans = 1_500 if overlapped else 600
            counts += simulate(table.data, reference_of(station), seed, scans, overlapped)
            counts["routes"] += len(table.data["routes"])
    enough = {"routes": 50, "passes": 100, "head moves": 200, "point moves": 100, "departures": 20}
    enough |= dict.fromkeys(["late passes", "overruns", "reversals", "section faults", "point faults"], 1)
    enough |= dict.fromkeys(["detection losses", "crossing openings", "yellow", "green"], 1)
    assert {event: counts[event] for event, least in enough.items() if counts[event] < least} == {}


def test_the_lemmas_alone_prove_overlaps_over_foul_track(tmp_path):
    counts = Counter()
    for seed in range(400, 440):
        for table in tables(seed, tmp_path, mutants=0, junctions=2, tight=True):
            station, said = loaded(table.data, tmp_path), []
            if "points" in table.data and leverframe.check(station).verdict == "ok":
                result = leverframe.prove(station, timeout=TIMEOUT_S, progress=said.append)
                assert (seed, result.verdict, [line for line in said if "PDR" in line]) == (
                    seed,
                    "proved",
                    [],
                )
                counts += simulate(table.data, reference_of(station), seed, 300) + Counter(["stations"])
    assert counts["stations"] >= 10
    assert counts["overruns"] > 0


def test_no_train_crashes_under_proved_shunt_and_call_on_routes(tmp_path):
    counts = Counter()
    for seed in range(100, 112):
        for table in tables(seed, tmp_path, mutants=0, junctions=1):
            data, twins = with_on_sight_twins(table.data, seed)
            station = loaded(data, tmp_path)
            result = leverframe.prove(station, timeout=TIMEOUT_S)
            if result.verdict == "proved":
                counts += simulate(data, reference_of(station), seed, 600, twins)
            else:
                assert (seed, result.check.verdict, result.verdict) == (seed, "faulty", "violated")
    assert counts["shared sections"] > 5


@pytest.mark.parametrize("seeds", [range(200, 206), range(206, 212)], ids=str)
def test_no_changed_table_is_proved_under_which_a_train_crashes(seeds, tmp_path):
    verdicts = Counter()
    for seed in seeds:
        for table in tables(seed, tmp_path, mutants=5, junctions=1):
            outcome = trial(table, tmp_path, seed, scans=500, timeout_s=TIMEOUT_S)
            assert not outcome.remarks, f"layout {seed}, {table.changes}: {outcome}"
            verdicts[outcome.verdict] += bool(table.changes)
    assert min(verdicts["proved"], verdicts["violated"]) >= 5


@pytest.mark.skipif(abc_program() is None, reason="ABC comes with pyosys, which is not installed")
def test_abc_gives_the_same_verdicts_on_small_tables(tmp_path):
    agreed = Counter()
    for seed in range(300, 310):
        for table in tables(seed, tmp_path, mutants=3, junctions=1):
            if 0 < len(table.data["routes"]) <= 4:
                outcome = trial(table, tmp_path, seed, scans=0, timeout_s=TIMEOUT_S, abc_s=TIMEOUT_S)
                assert (seed, table.changes, outcome.abc_verdict) == (seed, table.changes, outcome.verdict)
                agreed[outcome.verdict] += 1
    assert min(agreed["proved"], agreed["violated"]) >= 3
