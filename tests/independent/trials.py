"""Puts a table to `check`, `prove`, the simulator and ABC, and says where they disagree."""

import random
import time
from dataclasses import dataclass
from enum import StrEnum

import leverframe
from independent.layouts import random_layout
from independent.mutations import mutated
from independent.product import abc_verdict, loaded, reference_of, with_derived_table
from independent.simulator import simulate
from independent.world import Crash


class Remark(StrEnum):
    CRASHED = "UNSOUND: proved, but a train crashes"
    ABC_DISAGREES = "UNSOUND: ABC gives the opposite verdict"
    UNKNOWN = "no verdict in time"
    DERIVED_FAULTY = "a derived table is faulted or violated"
    CHECK_SILENT = "violated, but check finds no error"


@dataclass(frozen=True)
class Table:
    data: dict
    #: What was done to the derived table, and to which routes.
    changes: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()


@dataclass(frozen=True)
class Trial:
    verdict: str
    errors: tuple[str, ...]
    violated: tuple[str, ...]
    proof_cpu_s: float
    crash: Crash | None
    abc_verdict: str | None
    remarks: tuple[Remark, ...]


def tables(seed, folder, mutants, **shape):
    """The derived table of a random layout, and then tables that differ from it by a few changes."""
    try:
        data = with_derived_table(random_layout(seed, **shape), folder)
    except leverframe.InputError as error:
        if not overlap_is_endless(error):
            raise
        return
    yield Table(data)
    chance = random.Random(seed)
    for _ in range(mutants if data["routes"] else 0):
        mutant, changes, changed = mutated(data, chance.getrandbits(32), chance.choice([1, 1, 2, 3, 6]))
        yield Table(mutant, tuple(changes), tuple(changed))


def overlap_is_endless(error):
    """Whether a station is refused for an overlap that goes right round a ring, as a random one may."""
    return [finding.code for finding in error.findings] == ["overlap-too-complex"]


def crash_under(table, station, seed, scans):
    try:
        simulate(table.data, reference_of(station), seed, scans, table.changed)
    except Crash as crash:
        return crash
    return None


def trial(table, folder, seed, *, scans, timeout_s, abc_s=0):
    """The simulator runs only on a proved table. ABC is asked only if it is given time."""
    station = loaded(table.data, folder)
    started_s = time.process_time()
    result = leverframe.prove(station, timeout=timeout_s)
    proof_cpu_s = time.process_time() - started_s
    verdict = result.verdict.value
    errors = tuple(sorted({finding.code for finding in result.findings if finding.severity == "error"}))
    crash = crash_under(table, station, seed, scans) if verdict == "proved" else None
    second_opinion = abc_verdict(station, folder, abc_s) if abc_s else None
    applies = {
        Remark.CRASHED: crash,
        Remark.ABC_DISAGREES: {verdict, second_opinion} == {"proved", "violated"},
        Remark.UNKNOWN: verdict == "unknown",
        Remark.DERIVED_FAULTY: not table.changes and (errors or verdict == "violated"),
        Remark.CHECK_SILENT: table.changes and verdict == "violated" and not errors,
    }
    violated = tuple(each.id for each in result.properties if each.verdict == "violated")
    remarks = tuple(remark for remark, found in applies.items() if found)
    return Trial(verdict, errors, violated, proof_cpu_s, crash, second_opinion, remarks)
