"""Runs a seeded campaign on a crossing's Verilog and its reference. Needs Verilator and a C++ compiler.

python benchmarks/crossing_campaign.py [FILE] [--runs 8000] [--seed 0] [--jobs N]
"""

import argparse
import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from leverframe.common.resources import EXAMPLES
from leverframe.crossing.cosimulation.campaign import Tally, campaign
from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.printers import amaranth_source
from leverframe.crossing.readers import read_crossing
from leverframe.pipeline.verilog import load_source

BATCH = 200


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=EXAMPLES / "aps-eg.yaml")
    parser.add_argument("--runs", type=int, default=8_000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first run; each run has the next")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()

    crossing, tally, start = read_crossing(arguments.file), Tally(), time.perf_counter()
    hdl = load_source(amaranth_source(crossing))
    seeds = range(arguments.seed, arguments.seed + arguments.runs)
    with tempfile.TemporaryDirectory() as folder:
        logic = CompiledLogic.of(hdl.Logic(hdl.SETTINGS), Path(folder))
        compiled = time.perf_counter()
        with ProcessPoolExecutor(arguments.jobs) as pool:
            batches = [seeds[n : n + BATCH] for n in range(0, len(seeds), BATCH)]
            for part in pool.map(partial(campaign, crossing, logic), batches):
                tally.add(part)

    print(f"{tally.kinds.total():,} runs, {tally.scans:,} scans")
    for name, number in sorted(tally.kinds.items()) + sorted(tally.extras.items()):
        print(f"  {name:14}{number:6,}")
    print(f"lights before a train: {min(tally.leads_s):.2f} s to {max(tally.leads_s):.2f} s")
    print(f"closure: {min(tally.closures_s):.2f} s to {max(tally.closures_s):.2f} s")
    troubles = {
        "differences": tally.differences,
        "unsafe outcomes": tally.unsafe,
        "nuisances": tally.nuisances,
    }
    for name, found in troubles.items():
        print(f"{name}: {len(found)}", *found[:10], sep="\n  ")
    cpu_s = sum(os.times()[:4])
    print(
        f"{compiled - start:.0f} s to compile, {time.perf_counter() - compiled:.0f} s to run; {cpu_s:.0f} s of CPU"
    )
    return int(any(troubles.values()))


if __name__ == "__main__":
    sys.exit(main())
