"""Looks for a table that Leverframe proves, and that is unsafe within the proof's own assumptions.

Tables are derived for seeded random layouts and then changed at random. Under each one that is proved, the
separately written simulator in tests/independent tries to crash a train, and ABC's `pdr` is asked about the
AIGER export of the small ones. The exit status is 1 if either contradicts a verdict, or if anything raises.
"""

import argparse
import json
import sys
import tempfile
import time
import traceback
from collections import Counter
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from independent.product import abc_program
from independent.trials import Remark, tables, trial

RAISED = "raised an exception"


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the first layout")
    parser.add_argument("--seconds", type=float, default=120, help="start no layout after this long")
    parser.add_argument("--junctions", type=int, default=2, help="the most points, diamonds and slips")
    parser.add_argument("--unguarded", action="store_true", help="let boundaries lack their signals")
    parser.add_argument("--tight", action="store_true", help="many foul sections and overlaps")
    parser.add_argument("--mutants", type=int, default=8, help="changed tables for each layout")
    parser.add_argument("--scans", type=int, default=1500, help="simulated under each proved table")
    parser.add_argument("--timeout", type=float, default=3, help="seconds for each proof")
    parser.add_argument("--abc-routes", type=int, default=4, help="the most routes in a table for ABC")
    parser.add_argument("--keep", type=Path, help="a folder for the station files that draw a remark")
    return parser.parse_args()


def examine(name, table, folder, seed, options, counts):
    """Returns whether the table was proved."""
    small = abc_program() and len(table.data["routes"]) <= options.abc_routes
    try:
        outcome = trial(
            table, folder, seed, scans=options.scans, timeout_s=options.timeout, abc_s=2 if small else 0
        )
    except Exception:
        verdict, remarks, details = None, [RAISED], [traceback.format_exc()]
    else:
        verdict, remarks = outcome.verdict, outcome.remarks
        details = [*outcome.errors, *outcome.violated, *str(outcome.crash or "").splitlines()[-1:]]
        counts[f"{'changed' if table.changes else 'derived'} tables {verdict}"] += 1
        counts["verdicts that ABC confirms"] += outcome.abc_verdict == verdict != "unknown"
        counts["proofs over 1 s of CPU"] += outcome.proof_cpu_s > 1
    counts.update(remarks)
    if remarks:
        print(f"{name}: {'; '.join([*remarks, *table.changes, *details])}", flush=True)
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            (options.keep / f"{name}.json").write_text(json.dumps(table.data, indent=1))
    return verdict == "proved"


def main():
    options, counts = arguments(), Counter()
    deadline = time.monotonic() + options.seconds
    shape = {"junctions": options.junctions, "guarded": not options.unguarded, "tight": options.tight}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for seed in count(options.seed):
            if time.monotonic() > deadline:
                break
            for number, table in enumerate(tables(seed, folder, options.mutants, **shape)):
                if (
                    not examine(f"{seed}-{number}", table, folder, seed, options, counts)
                    and not table.changes
                ):
                    break
    print(f"Layouts {options.seed} to {seed - 1}:")
    for what, number in sorted((+counts).items()):
        print(f"{number:7}  {what}")
    return int(any(counts[remark] for remark in (Remark.CRASHED, Remark.ABC_DISAGREES, RAISED)))


if __name__ == "__main__":
    sys.exit(main())
