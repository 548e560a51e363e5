"""Seeded, labelled cases: a circuit, its faults, and what the monitor logs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from leverframe.diagnosis.model.circuit import CARRIERS_HZ, SOUND_CABLES_OHM, Circuit
from leverframe.diagnosis.model.faults import CODES, Fault
from leverframe.diagnosis.model.line import Spot, Track

#: What the monitor's offset adds to a voltage or current, as a standard deviation in volts or amps.
_OFFSET = 0.001


@dataclass(frozen=True)
class Conditions:
    #: The standard deviation of each reading, as a share of it.
    noise: float = 0.01
    ballast_ohm_km: tuple[float, float] = (20, 100)
    tested_from_both_ends: bool = True
    fault_counts: tuple[int, ...] = (0, 1, 2, 3)


@dataclass(frozen=True)
class Case:
    sound: Circuit
    faults: tuple[Fault, ...] = ()

    @cached_property
    def circuit(self) -> Circuit:
        circuit = self.sound
        for fault in self.faults:
            circuit = fault.applied(circuit)
        return circuit

    @property
    def state(self) -> str:
        """From where the train really is, and what the relay really does."""
        if self.circuit.track.train:
            return "false-free" if self.circuit.shows_clear else "occupied"
        return "free" if self.circuit.shows_clear else "false-occupied"

    def logged(self, random: Random, noise: float) -> dict[str, float]:
        """The readings with the monitor's errors, to four figures and at best a millivolt or milliamp."""
        logged = {}
        for column, value in self.circuit.readings.items():
            value *= random.gauss(1, noise)
            if not column.endswith("_ohm"):
                value = round(value + random.gauss(0, _OFFSET), 3)
            logged[column] = float(f"{abs(value):.4g}")
        return logged


def sound_circuit(random: Random, conditions: Conditions) -> Circuit:
    """A clear circuit of any length and carrier, with its parts anywhere within their tolerances."""

    def near(nominal: float, tolerance: float) -> float:
        return nominal * random.uniform(1 - tolerance, 1 + tolerance)

    return Circuit(
        Track(random.uniform(50, 350), random.uniform(*conditions.ballast_ohm_km)),
        random.choice(CARRIERS_HZ),
        {column: near(ohm, 0.5) for column, ohm in SOUND_CABLES_OHM.items()},
        supply_emf_v=near(24.2, 0.03),
        tx_gain=near(1, 0.03),
        tx_mu_gain=near(1, 0.03),
        tx_tu_gain=near(1, 0.03),
        rx_tu_gain=near(1, 0.03),
        rx_mu_gain=near(1, 0.03),
        loop_mu_gain=near(1, 0.03),
        drive_v=near(52, 0.05),
        coil_ohm=near(150, 0.1),
        tested_from_both_ends=conditions.tested_from_both_ends,
    )


def with_train(circuit: Circuit, random: Random) -> Circuit:
    """A train is one shunt, anywhere in the section."""
    train = Spot(random.uniform(0, circuit.track.length_m), random.uniform(0.01, 0.1))
    return replace(circuit, track=replace(circuit.track, train=train))


def random_cases(random: Random, conditions: Conditions) -> Iterator[Case]:
    """Without end. Half have a train, and every fault is as likely as any other."""
    while True:
        circuit = sound_circuit(random, conditions)
        if random.random() < 0.5:
            circuit = with_train(circuit, random)
        codes = sorted(random.sample(CODES, random.choice(conditions.fault_counts)), key=CODES.index)
        yield Case(circuit, tuple(Fault.random(code, random) for code in codes))
