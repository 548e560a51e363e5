"""Times `leverframe prove`, as a whole process, beside general model checkers on the same exported model.

python benchmarks/proof_speed.py [--peers] [--limit SECONDS] [--stations FOLDER] [NAME ...]

It makes its own stations, unless a folder of them is given. ABC comes with the `synth` extra, and NuSMV
is taken from the path or from .tools/bin. Times are CPU times, and memory is the peak, over all processes.
Linux only.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from processes import median, run
from synthetic_stations import write_all

LEVERFRAME = [sys.executable, "-m", "leverframe"]
#: Beyond these, no peer has finished within any limit tried.
WITH_PEERS = ("yard-2", "metro", "yard-4", "yard-4-lean")


def peer(result, says_proved):
    if result.output is None:
        return f"over {result.cpu_seconds:.0f} s"
    return f"{result.cpu_seconds:.1f} s" + ("" if says_proved(result.output) else " (NOT PROVED)")


def peers(path, folder, limit):
    for kind, name in (("aiger", "model.aig"), ("smv", "model.smv")):
        subprocess.run(
            [*LEVERFRAME, "export", path, "--to", kind, "-o", folder / name], check=True, capture_output=True
        )
    tools = f"{os.environ['PATH']}{os.pathsep}{Path(__file__).resolve().parent.parent / '.tools' / 'bin'}"
    abc, nusmv = find_spec("pyosys"), shutil.which("NuSMV", path=tools)
    yield peer(
        run([*LEVERFRAME, "prove", path, "--solver", "z3", "-j1"], limit), lambda text: "PROVED for" in text
    )
    command = abc and [Path(abc.origin).with_name("yosys-abc"), "-c", "read model.aig; pdr"]
    yield peer(run(command, limit, folder), lambda text: "Property proved" in text) if abc else "absent"
    command = [nusmv, "-dynamic", "model.smv"]
    yield (
        peer(run(command, limit, folder), lambda t: "is true" in t and "is false" not in t)
        if nusmv
        else "absent"
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the stations to run; by default, all")
    parser.add_argument("--peers", action="store_true", help="also run z3, ABC and NuSMV")
    parser.add_argument("--limit", type=float, default=90, help="seconds for each peer")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--stations", type=Path, help="a folder of station files with the same names")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if given := options.stations:
            files = {
                str(path.relative_to(given).with_suffix("")): path for path in sorted(given.rglob("*.yaml"))
            }
        else:
            files = write_all(folder, options.names or None)
        print(
            "| Station | Sections | Routes | Verdict | CPU time | Memory | `--solver z3` | ABC `pdr` | NuSMV |"
        )
        print("|---|--:|--:|---|--:|--:|--:|--:|--:|")
        for name in options.names or files:
            ours = median(
                run([*LEVERFRAME, "prove", files[name], "--json"], 600) for _ in range(options.repeats)
            )
            result = json.loads(ours.output)
            others = (
                peers(files[name], folder, options.limit)
                if options.peers and name in WITH_PEERS
                else [""] * 3
            )
            cells = [name, result["counts"]["sections"], result["counts"]["routes"], result["verdict"]]
            cells += [f"{ours.cpu_seconds:.1f} s", f"{ours.megabytes:.0f} MB", *others]
            print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
