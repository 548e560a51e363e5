"""Writes a labelled log from the circuit model: seeded cases, or the bundled example."""

import argparse
import csv
from collections.abc import Iterable
from pathlib import Path

from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.model.cases import Conditions
from leverframe.diagnosis.model.logs import Row, case_log, example_log


def write_log(path: Path, rows: Iterable[Row]) -> None:
    columns = ["circuit", "time", *read_chain().position, "simulated_state", "simulated_faults"]
    with path.open("w", newline="") as file:
        file.write("Simulated by Leverframe's circuit model. Not measured on any railway.\n")
        writer = csv.DictWriter(file, columns, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--noise", type=float, default=Conditions.noise)
    parser.add_argument("--example", action="store_true", help="write tables/ti21-m-log.csv again")
    options = parser.parse_args()
    cases = case_log(options.cases, options.seed, Conditions(noise=options.noise))
    write_log(options.output, example_log() if options.example else cases)


if __name__ == "__main__":
    main()
