"""Scores the diagnosis on seeded cases from the circuit model. Fails if the standard cases fall short."""

import argparse
import sys

from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.model.cases import Conditions
from leverframe.diagnosis.scoring import score

TARGET = 0.98
HARDER = {
    "Always three faults": Conditions(fault_counts=(3,)),
    "Noise of 3%": Conditions(noise=0.03),
    "Rail impedance from one end only": Conditions(tested_from_both_ends=False),
    "Wet ballast, 2 to 20 ohm km": Conditions(ballast_ohm_km=(2, 20)),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed, chain = parser.parse_args().seed, read_chain()
    runs = [("Standard", Conditions(), 200), ("Standard", Conditions(), 10_000)]
    runs += [(name, conditions, 10_000) for name, conditions in HARDER.items()]
    print("| Conditions | Cases | Correct | Strictly correct | False-free missed |\n|---|---|---|---|---|")
    met, details = True, []
    for name, conditions, cases in runs:
        got = score(chain, cases, seed, conditions)
        print(
            f"| {name} | {cases:,} | {got.correct / cases:.2%} | {got.strictly_correct / cases:.2%} "
            f"| {got.false_free_missed} of {got.false_free} |"
        )
        details.append(
            f"{name}, {cases:,}: {got.faults:,} faults, {got.observable:,} observable, "
            f"{got.named:,} named; errors: {dict(got.errors)}"
        )
        met &= name in HARDER or (got.correct >= TARGET * cases and not got.false_free_missed)
    print("", *details, sep="\n")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
