"""`mutate` tries every entry, and calls one redundant only when the table without it is proved."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import leverframe
from leverframe.station.mutation import run
from leverframe.station.mutation.entries import entries_in, flipped, without
from leverframe.station.mutation.run import mutate
from leverframe.station.readers.table_draft import LIE_COLUMNS, LIST_COLUMNS
from leverframe.station.writers.entries import entries_of
from support import TABLES, run_cli, sample


def test_every_column_is_covered_and_a_mutant_differs_in_just_its_entry():
    columns = set()
    for name in ("block-line", "overlap", "flank", "level-crossing"):
        station = leverframe.load(TABLES / "practice" / f"{name}.yaml")
        for route in station.routes.values():
            for entry in entries_in(route):
                columns.add(entry.column)
                mutant = without(station, entry)
                assert set(entries_in(route)) ^ set(entries_in(mutant.routes[route.name])) == {entry}
                assert {**mutant.routes, route.name: route} == station.routes
                if entry.lie:
                    cell = entries_of(flipped(station, entry).routes[route.name])[entry.column]
                    assert cell == {**entries_of(route)[entry.column], entry.name: entry.lie.opposite}
    assert columns == {*LIST_COLUMNS, *LIE_COLUMNS}


def test_needed_entries_name_a_property_and_over_locking_is_redundant():
    done = run_cli("mutate", TABLES / "passing-loop.yaml", "--route", "A-C", "--json", "--jobs", 2)
    assert done.returncode == 0
    entries = {(e["column"], e["name"]): e for e in json.loads(done.stdout)["entries"]}
    # A-D and E-West need P1 the other way, and no hazard here calls for the flank signal.
    assert {key for key, entry in entries.items() if entry["verdict"] != "needed"} == {
        *(("conflicts", "A-D"), ("conflicts", "E-West"), ("flank signals", "E"))
    }
    assert entries["conflicts", "A-D"]["removed"]["verdict"] == "proved"
    assert "no-conflicting-routes" in entries["conflicts", "B-F"]["removed"]["violated"]
    assert "signal-protects" in entries["points", "P1"]["flipped"]["violated"]
    assert entries["flank signals", "E"]["caution"]
    assert (
        "sections: [T1, Main]"
        in (TABLES / "passing-loop.yaml").read_text().splitlines()[entries["sections", "T1"]["line"] - 1]
    )


@pytest.mark.parametrize(
    ("name", "route", "column", "violated"),
    [
        ("level-crossing", "A-East", "level crossings", "crossing-closed"),
        ("flank", "D-Trap", "flank points", "flank-protected"),
        ("overlap", "A-B", "overlap points", "no-derailment"),
    ],
)
def test_the_rarer_entries_are_needed_for_their_own_property(name, route, column, violated):
    result = mutate(leverframe.load(TABLES / "practice" / f"{name}.yaml"), [route])
    assert result.exit_status == 0
    assert [violated in e.removed.violated for e in result.entries if e.entry.column == column] == [True]


def test_a_row_of_the_third_party_table_is_wholly_classified():
    result = mutate(leverframe.load(sample("real/robustrails/mini.xml")), ["r_1a"])
    assert result.exit_status == 0
    assert result.totals["needed"] and result.totals["redundant"] and not result.totals["unknown"]


def test_an_unfinished_proof_makes_nothing_redundant(monkeypatch):
    station, prove = leverframe.load(TABLES / "passing-loop.yaml"), run._prove
    monkeypatch.setattr(run, "_prove", lambda table, *_: prove(table, None if table is station else 0))
    result = mutate(station, ["A-C"])
    assert result.totals == {"needed": 0, "redundant": 0, "unknown": 9}
    assert result.exit_status == 3


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_ends_the_workers_without_a_traceback():
    command = [sys.executable, "-m", "leverframe", "mutate", TABLES / "passing-loop.yaml", "-j", "2"]
    restored = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **restored) as process:
        next(line for line in process.stderr if "changed tables" in line and "(0%)" not in line)
        process.send_signal(signal.SIGINT)
        assert [line for line in process.stderr if "changed tables" not in line] == ["interrupted\n"]
    assert process.returncode == 130


def test_an_unsafe_table_or_an_unknown_route_is_not_mutated():
    station = leverframe.load(TABLES / "unsafe-loop.yaml")
    result = mutate(station)
    assert (result.exit_status, result.entries) == (1, ())
    with pytest.raises(leverframe.InputError, match="no route `nowhere`"):
        mutate(replace(station, routes={}), ["nowhere"])
