"""Looks for a table that is proved under --strict, and under which trains that really brake have an accident.

Each seeded random layout gets random figures and keys, and a derived table whose times are the least that `check`
accepts. That table is then changed at random. The simulator in tests/independent/physical runs trains under every
table, proved or refused. The exit status is 1 if one that is proved has an accident, or if anything raises.
"""

import argparse
import json
import math
import sys
import tempfile
import time
import traceback
from collections import Counter
from functools import partial
from multiprocessing import Pool
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from independent.physical.trials import FIGURE_CODES, tables, trial

PROVED, DERIVED, RAISED = "proved", "unchanged, and proved", "raised an exception"
KINDS = [
    PROVED,
    "refused for an error in the locking",
    "refused for an error in the figures",
    "refused for a warning on the figures",
    "refused for another warning",
    DERIVED,
    "unchanged, and refused",
]
EVENTS = ["passes", "late passes", "overruns", "shared sections", "resets", "release", "block"]


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=10_000, help="changed tables")
    parser.add_argument(
        "--seconds", type=float, default=math.inf, help="stop after this long, with fewer tables"
    )
    parser.add_argument("--seed", type=int, default=0, help="of the first layout")
    parser.add_argument("--mutants", type=int, default=10, help="changed tables for each layout")
    parser.add_argument("--events", type=int, default=750, help="simulated under each table")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for each proof")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument(
        "--keep",
        type=Path,
        help="a folder for each proved table that has an accident, and each unproved one with no finding",
    )
    return parser.parse_args()


def kind_of(table, outcome):
    if not table.changes:
        return KINDS[-2] if outcome.proved else KINDS[-1]
    reasons = [
        outcome.errors - FIGURE_CODES,
        outcome.errors,
        outcome.warnings & FIGURE_CODES,
        outcome.warnings,
    ]
    return next((kind for kind, found in zip(KINDS[1:], reasons, strict=False) if found), PROVED)


def examine(seed, options):
    """The counts for one layout."""
    counts, started_s = Counter(), time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            for number, table in enumerate(tables(seed, Path(scratch), options.mutants)):
                outcome = trial(
                    table, Path(scratch), seed + number, events=options.events, timeout_s=options.timeout
                )
                counts.update(
                    {(kind_of(table, outcome), bool(outcome.crash)): 1, "changed": bool(table.changes)}
                )
                counts.update(outcome.counts if outcome.proved else {})
                for code in outcome.errors & {"violated", "unknown"}:
                    counts["verdict", code] += 1
                    keep(options.keep, f"{code}-{seed}-{number}", table, "\n".join(table.changes))
                if outcome.proved and outcome.crash:
                    tell(f"{seed}-{number}", table, outcome.crash, options.keep)
        except Exception:
            counts[RAISED] += 1
            print(f"{seed}: {traceback.format_exc()}", flush=True)
    counts["cpu"] = time.process_time() - started_s
    return counts


def tell(name, table, crash, folder):
    print(f"{name}: UNSOUND: {'; '.join([str(crash).splitlines()[-1].strip(), *table.changes])}", flush=True)
    keep(folder, name, table, str(crash))


def keep(folder, name, table, story):
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.json").write_text(json.dumps(table.data))
        (folder / f"{name}.txt").write_text(story)


def summary(counts, first, last):
    yield f"Layouts {first} to {last}: {counts['changed']:,} changed tables, {counts['cpu']:.0f} s of CPU"
    yield " tables  with an accident"
    for kind in KINDS:
        yield f"{counts[kind, False] + counts[kind, True]:7,} {counts[kind, True]:7,}  {kind}"
    yield f"With no finding: {counts['verdict', 'violated']} violated, and {counts['verdict', 'unknown']} unknown."
    happened = ", ".join(f"{counts[event]:,} {event}" for event in EVENTS)
    yield f"Under proved tables: {counts['seconds'] / 3600:,.0f} hours, {happened}."


def main():
    options, counts = arguments(), Counter()
    deadline = time.monotonic() + options.seconds
    with Pool(options.jobs) as pool:
        seeds = range(options.seed, options.seed + 10 * options.tables)
        for last, each in enumerate(pool.imap(partial(examine, options=options), seeds), options.seed):
            counts.update(each)
            if counts["changed"] >= options.tables or time.monotonic() > deadline:
                break
            if last % 50 == 49:
                print(*summary(counts, options.seed, last), sep="\n", file=sys.stderr, flush=True)
    print(*summary(counts, options.seed, last), sep="\n")
    return int(any(counts[key] for key in ((PROVED, True), (DERIVED, True), RAISED)))


if __name__ == "__main__":
    sys.exit(main())
