"""Times `leverframe diagnose` on a simulated log and on a tenth of it, with the peak memory of each."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.model.cases import Case, Conditions, sound_circuit, with_train
from leverframe.diagnosis.model.faults import CODES, Fault

CIRCUITS = 100
#: Each circuit's faults are drawn afresh after this many of its readings.
SPELL = 500
#: The model is slower than the diagnosis, so each spell draws its rows from this many.
VARIETY = 20


def lines(readings: int) -> Iterator[str]:
    """A fifth of the readings have a train, and a fifth of the spells have up to three faults."""
    random, conditions, columns = Random(1), Conditions(), list(read_chain().position)
    circuits = [sound_circuit(random, conditions) for _ in range(CIRCUITS)]

    def spell(circuit: int) -> list[str]:
        codes = random.sample(CODES, random.randint(1, 3)) if random.random() < 0.2 else []
        faults, sound = tuple(Fault.random(code, random) for code in codes), circuits[circuit]
        cases = (Case(sound if n % 5 else with_train(sound, random), faults) for n in range(VARIETY))
        logged = (case.logged(random, conditions.noise) for case in cases)
        return [",".join(str(values[column]) for column in columns) for values in logged]

    yield ",".join(["circuit", "time", *columns]) + "\n"
    for tick in range(readings // CIRCUITS):
        if tick % SPELL == 0:
            rows = [spell(circuit) for circuit in range(CIRCUITS)]
        for circuit in range(CIRCUITS):
            moment = datetime(2025, 3, 3) + timedelta(seconds=tick * CIRCUITS + circuit)
            yield f"TC{circuit},{moment},{random.choice(rows[circuit])}\n"


def measure(log: Path, options: list[str]) -> str:
    command = [sys.executable, "-m", "leverframe", "diagnose", str(log), *options]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=log.parent)
    _, status, usage = os.wait4(process.pid, 0)
    wall_s = time.perf_counter() - began
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 1:
        sys.exit(f"{' '.join(command)} should have found faults, but exited with {process.returncode}")
    peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return f"{wall_s:.1f} s | {usage.ru_utime + usage.ru_stime:.1f} s | {peak_mb:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=1_000_000)
    most = parser.parse_args().readings
    print("| Readings | Options | Wall | CPU | Peak memory |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder) / "log.csv"
        for readings in (most // 10, most):
            with log.open("w") as file:
                file.writelines(lines(readings))
            for options in ([], ["--json"], ["--json", "--csv", "out.csv", "--html", "out.html"]):
                flags = " ".join(option for option in options if option.startswith("--")) or "none"
                print(f"| {readings:,} | {flags} | {measure(log, options)} |", flush=True)


if __name__ == "__main__":
    main()
