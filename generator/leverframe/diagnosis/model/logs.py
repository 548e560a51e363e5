"""Labelled logs from the circuit model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice
from random import Random

from leverframe.diagnosis.model.cases import Case, Conditions, random_cases, sound_circuit, with_train
from leverframe.diagnosis.model.faults import Fault

#: A row by its columns: those of a log, and the labels.
Row = dict[str, str | float]

_START = datetime(2025, 3, 3, 6)


def labelled_row(circuit: str, time: datetime, case: Case, random: Random, noise: float) -> Row:
    return {
        "circuit": circuit,
        "time": str(time),
        **case.logged(random, noise),
        "simulated_state": case.state,
        "simulated_faults": " ".join(fault.code for fault in case.faults),
    }


def case_log(cases: int, seed: int, conditions: Conditions) -> Iterator[Row]:
    """Unrelated cases, each a circuit of its own."""
    random = Random(seed)
    for number, case in enumerate(islice(random_cases(random, conditions), cases), 1):
        yield labelled_row(f"TC{number}", _START, case, random, conditions.noise)


def example_log() -> Iterator[Row]:
    """Sixteen hours of half-hourly readings on four sections of the passing loop."""
    random, conditions, steps = Random(21), Conditions(), 32
    circuits = {name: sound_circuit(random, conditions) for name in ("West", "T1", "Main", "Loop")}
    for step in range(steps):
        for name, circuit in circuits.items():
            faults: tuple[Fault, ...] = ()
            if name == "T1" and step >= 27:  # the study's example
                faults = Fault("F1", 0.8), Fault("F5", 0.1)
            elif name == "T1":
                worn_ohm = 3 + 3.7 * (step / 26) ** 2
                circuit = replace(circuit, cables_ohm={**circuit.cables_ohm, "tx_mu_cable_ohm": worn_ohm})
            elif name == "Main" and 7 <= step <= 9:
                faults = (Fault("F9", 0.5),)
            elif name == "Loop" and step >= 20:  # rust, on a line that is seldom used
                faults = (Fault("F8", 0.95, excess=True),)
            if step in (3, 22, 23) if name == "Loop" else step % 6 == 4:
                circuit = with_train(circuit, random)
            time = _START + timedelta(minutes=30 * step)
            yield labelled_row(name, time, Case(circuit, faults), random, conditions.noise)
