"""Runs a station's testbench against the Verilog of every table that is one mutation away.

python benchmarks/testbench_mutants.py [STATION ...]

By default the station is the synthetic yard-2. A mutant that passes, or fails under another row's name, is then
proved: it counts as missed unless it is safe. It needs Icarus and the `test` extra.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from synthetic_stations import write_all

import leverframe

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from benches import bench_of, late, mutants, verilog_of


def main():
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in sys.argv[1:] or write_all(folder, ["yard-2"]).values():
            station, tally = leverframe.load(path), Counter()
            run, own = bench_of(station, folder), verilog_of(station)
            print(f"{station.name}: own Verilog {run(own)[1]}; three cycles late {run(late(own, 3))[1]}")
            for entry, mutant in mutants(station):
                status, line = run(verilog_of(mutant))
                if status and line.startswith(f"FAIL row {entry.route},"):
                    tally["failed, naming the row"] += 1
                elif leverframe.prove(mutant).verdict == "proved":
                    tally["safe"] += 1
                else:
                    tally["MISSED"] += 1
                    print(f"  missed: {entry.route}, {entry}: {line}")
            print(f"  {dict(tally)}", flush=True)
            missed += tally["MISSED"]
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
