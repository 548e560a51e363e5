"""Sweeps every fault over a crossing's Verilog and its reference. Needs Verilator and a C++ compiler.

python benchmarks/crossing_campaign.py [FILE] [--passages 100000] [--seed 0] [--jobs N]

Each run is judged by where its trains really were. The status is 1 after a hazard or a difference.
"""

import argparse
import os
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import inf
from pathlib import Path

from leverframe.common.resources import EXAMPLES
from leverframe.crossing.cosimulation.campaign import Tally, campaign
from leverframe.crossing.cosimulation.compiled import CompiledLogic
from leverframe.crossing.printers import amaranth_source
from leverframe.crossing.readers import read_crossing
from leverframe.pipeline.verilog import load_source

BATCH = 240


def closures(tally: Tally) -> None:
    print("| Fault | Passages | Median closure | Longest | Still closed at the end |\n|---|--:|--:|--:|--:|")
    for fault, passages in tally.passages.items():
        every = [seconds for its, seconds in tally.closures_s if its == fault]
        ended = [seconds for seconds in every if seconds < inf] or [inf]
        cells = (
            f"{statistics.median(ended):.0f} s",
            f"{max(ended):.0f} s",
            f"{every.count(inf) / len(every):.1%}",
        )
        print(f"| {fault} | {passages:,} | {' | '.join(cells)} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=EXAMPLES / "aps-eg.yaml")
    parser.add_argument("--passages", type=int, default=100_000, help="go on until there have been this many")
    parser.add_argument("--seed", type=int, default=0, help="that of the first run; each run has the next")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()

    crossing, tally, start = read_crossing(arguments.file), Tally(), time.perf_counter()
    hdl = load_source(amaranth_source(crossing))
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.jobs) as pool:
        logic = CompiledLogic.of(hdl.Logic(hdl.SETTINGS), Path(folder))
        firsts = range(arguments.seed, arguments.seed + 2 * arguments.passages, BATCH)
        for part in pool.map(partial(campaign, crossing, logic), [range(n, n + BATCH) for n in firsts]):
            tally.add(part)
            if tally.passages.total() >= arguments.passages:
                pool.shutdown(cancel_futures=True)
                break

    print(f"{tally.passages.total():,} passages in {tally.traffic.total():,} runs and {tally.scans:,} scans")
    print(f"traffic: {', '.join(tally.traffic)}")
    print(f"shortest warning: {min(tally.leads_s):.2f} s")
    closures(tally)
    for name, found in {
        "differences from the reference": tally.differences,
        "runs with a hazard": tally.unsafe,
        "runs with a proceed aspect behind a train outside the approach, which its block relay missed": tally.unseen,
        "runs without a fault that had a nuisance": tally.nuisances,
    }.items():
        print(f"{name}: {len(found):,}", *found[:10], sep="\n  ")
    print(f"{time.perf_counter() - start:.0f} s, and {sum(os.times()[:4]):.0f} s of CPU")
    return int(bool(tally.differences or tally.unsafe))


if __name__ == "__main__":
    sys.exit(main())
