"""Times the 18-hour day on Line 2 twice, checks that both runs write the same files, and measures Line 7."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

TABLES = Path(__file__).resolve().parent.parent / "tables"


def simulate(station: str, scenario: str, *options: str) -> Any:
    command = [sys.executable, "-m", "leverframe", "simulate", station, scenario, "--json", *options]
    return json.loads(subprocess.run(command, cwd=TABLES, capture_output=True, check=True).stdout)


def day(folder: str) -> dict[str, bytes]:
    start_s, before = time.perf_counter(), os.times()
    report = simulate("line-2.yaml", "line-2-day.yaml", "-o", folder)
    elapsed_s, after = time.perf_counter() - start_s, os.times()
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    print(f"Line 2, {report['counts']['finished']} trains: {elapsed_s:.1f} s, {cpu_s:.1f} s of CPU")
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def main() -> None:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        if day(one) != day(other):
            sys.exit("The two runs wrote different files.")
    print("Both runs wrote the same files.")
    for station in ("line-7.yaml", "line-7-long.yaml"):
        rates = simulate(station, "line-7-capacity.yaml")["trains_per_hour"]
        print(f"{station}: {rates['T7151']:.1f} trains an hour westbound, {rates['T7212']:.1f} eastbound")


if __name__ == "__main__":
    main()
