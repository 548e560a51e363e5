"""Times this tree beside an earlier commit, in turns, and holds the ratios against their targets.

python benchmarks/beside_commit.py [--commit 8c79a81] [--stations FOLDER] [--file PATH] [WORD ...]

With words, only the rows whose title holds one of them are run. The stations are synthetic; `--stations` puts the
files of a folder in the place of those of the same name, and adds the rest. Each `--file` is proved as well, such as
a real station: within 30 s or, if the commit takes longer, three times as fast. The status is 1 if a target is missed,
or if a verdict has changed. Linux only.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from processes import median, run
from synthetic_stations import with_every_key, with_far_conflict, with_one_row_edited, write_all

import leverframe
from leverframe.station.writers import write_station

ROOT = Path(__file__).resolve().parent.parent
#: A run of the commit that takes longer than this is not repeated.
REPEAT_UNDER_S = 20
FILE_WITHIN_S, FILE_SPEED = 30, 3
NO_SLOWER, A_FIFTH_SLOWER = 1, 1 / 1.2


@dataclass(frozen=True)
class Row:
    command: str
    station: str = ""
    #: Made from the station, to be proved in its place.
    change: object = None
    #: Whether the cache is filled first, by a proof of the unchanged station.
    cached: bool = False
    #: How many times as fast it must be as the commit, or with a `change`, as the plain proof in the same tree.
    speed: float = 0
    #: The most that it may take of the commit's memory.
    memory: float = 0
    remark: str = ""
    is_file: bool = False

    @property
    def title(self):
        command = f"`{self.command}{' --cache' * self.cached}`"
        return f"{command} {self.station}{self.remark}".strip()


ROWS = (
    Row("build", "metro", speed=2.5),
    Row("build", "yard-5", speed=4, memory=0.5),
    Row("build", "yard-6", speed=4, memory=0.5),
    Row("prove", "metro", speed=NO_SLOWER),
    Row("prove", "yard-6", speed=NO_SLOWER),
    *(Row("prove", name, speed=A_FIFTH_SLOWER) for name in ("yard-2", "yard-4", "yard-4-lean", "metro-x10")),
    Row("prove", "metro-x10", with_one_row_edited, cached=True, speed=3, remark=", one row edited"),
    Row("prove", "metro-x10", with_far_conflict, speed=1 / 1.5, remark=", with a far conflict"),
    Row("prove", "metro", with_every_key, speed=1 / 2, remark=", with every key"),
    Row("--help", speed=NO_SLOWER),
)


class Tree:
    """A checkout, run with its bytecode compiled as an installed one has it."""

    def __init__(self, root, scratch, limit):
        self._scratch, self._limit = scratch, limit
        self._env = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "LEVERFRAME"))},
            "PYTHONPATH": os.pathsep.join(str(root / each) for each in ("generator", "proofs", "hdl")),
            "PYTHONPYCACHEPREFIX": str(scratch / "bytecode"),
        }
        self._run("build", root / "tables" / "passing-loop.yaml", "-o", scratch / "warm")

    def _run(self, *arguments):
        return run([sys.executable, "-m", "leverframe", *arguments], self._limit, env=self._env)

    def measure(self, row, file, changed):
        if not row.station:
            return self._run(row.command)
        folder = self._scratch / "out"
        shutil.rmtree(folder, ignore_errors=True)
        options = ["-o", folder] if row.command == "build" else []
        if row.cached:
            filled = self._scratch / f"cache of {row.station}"
            if not filled.exists():
                self._run("prove", file, "--cache", filled)
            options += ["--cache", shutil.copytree(filled, folder)]
        return self._run(row.command, changed or file, "--json", *options)


def verdict(row, result):
    if result.output is None:
        return "time-out"
    answer = json.loads(result.output) if row.station else {"verdict": "", "counts": {}}
    return answer["verdict"] if "counts" in answer else "unread"


def cell(result):
    memory = f", {result.megabytes:.0f} MB" if result.seconds > 0.3 else ""
    over = "over " if result.output is None else ""
    return f"{over}{result.seconds:.2f} s ({result.cpu_seconds:.2f} s){memory}"


def compared(row, trees, files, folder, repeats):
    """The cells of the row, and whether it meets its target."""
    file, changed = files.get(row.station), None
    if row.change:
        changed = folder / "changed.yaml"
        write_station(row.change(leverframe.load(file)), changed)
    old, new = trees
    before, after, plain = [], [], []
    for _ in range(repeats if row.station else 10 * repeats):
        if not before or before[0].seconds < REPEAT_UNDER_S:
            before.append(old.measure(row, file, changed))
        after.append(new.measure(row, file, changed))
        if row.change:
            plain.append(new.measure(Row(row.command, row.station), file, None))
    before, after = median(before), median(after)
    speed = (median(plain) if plain else before).seconds / after.seconds
    ratio = f"{speed:.2f}" + (f" beside {median(plain).seconds:.2f} s plain" if plain else "")
    target, met = f"{row.speed:.2g}" if row.speed else "", speed >= row.speed
    if row.is_file and before.seconds > FILE_WITHIN_S:
        target, met = str(FILE_SPEED), speed >= FILE_SPEED
    elif row.is_file:
        target, met = f"within {FILE_WITHIN_S} s", after.seconds <= FILE_WITHIN_S
    if row.memory:
        ratio += f", in {after.megabytes / before.megabytes:.2f} of the memory"
        target += f", in {row.memory}"
        met &= after.megabytes <= row.memory * before.megabytes
    was, now = verdict(row, before), verdict(row, after)
    met &= was == now or (was in ("time-out", "unknown", "unread") and now in ("proved", "violated"))
    if was == "unread":
        return [
            row.title,
            "cannot read it",
            cell(after),
            now,
            ratio * bool(plain),
            target,
            "MISSED" * (not met),
        ], met
    cells = [row.title, cell(before), cell(after), now if was == now else f"{was}, now {now}", ratio, target]
    return [*cells, "" if met else "MISSED"], met


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("words", nargs="*")
    parser.add_argument("--commit", default="8c79a81")
    parser.add_argument("--stations", type=Path, help="a folder of station files")
    parser.add_argument("--file", type=Path, action="append", default=[], help="another file to prove")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit", type=float, default=600, help="seconds for each run")
    options = parser.parse_args()
    given = sorted(options.stations.rglob("*.yaml")) if options.stations else []
    files = {str(path.relative_to(options.stations).with_suffix("")): path for path in given}
    more = [name for name in files if name not in {row.station for row in ROWS}]
    rows = [*ROWS, *(Row("prove", name, speed=A_FIFTH_SLOWER) for name in more)]
    real = {"/".join(path.parts[-2:]): path for path in options.file}
    rows += [Row("prove", name, is_file=True) for name in real]
    files |= real
    rows = [row for row in rows if any(word in row.title for word in options.words or [""])]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files |= write_all(folder, {row.station for row in rows if row.station} - files.keys())
        archive = subprocess.run(
            ["git", "archive", options.commit], cwd=ROOT, stdout=subprocess.PIPE, check=True
        )
        (folder / "commit").mkdir()
        subprocess.run(["tar", "-x"], cwd=folder / "commit", input=archive.stdout, check=True)
        trees = [
            Tree(root, folder / name, options.limit)
            for name, root in (("old", folder / "commit"), ("new", ROOT))
        ]
        print(
            f"| Run | {options.commit}: time (CPU), memory | This tree | Verdict | Times as fast | Target | |"
        )
        print("|---|--:|--:|---|--:|--:|---|")
        missed = 0
        for row in rows:
            cells, met = compared(row, trees, files, folder, options.repeats)
            print(f"| {' | '.join(cells)} |", flush=True)
            missed += not met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
