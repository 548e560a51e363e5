"""Scores the diagnosis against the circuit model's labels.

What can be observed is worked out from the model's noise-free readings and the limits, not by the rules.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from random import Random

from leverframe.diagnosis.chain import Chain
from leverframe.diagnosis.judgement import Judge
from leverframe.diagnosis.model.cases import Case, Conditions, random_cases
from leverframe.diagnosis.model.faults import Fault
from leverframe.diagnosis.rules import State


@dataclass
class Score:
    cases: int = 0
    #: The state is right, every observable fault is named, and nothing sound is named.
    correct: int = 0
    #: The same, if every fault that shows in its own readings must be named, even behind another.
    strictly_correct: int = 0
    faults: int = 0
    observable: int = 0
    named: int = 0
    false_free: int = 0
    false_free_missed: int = 0
    errors: Counter[str] = field(default_factory=Counter)


def score(chain: Chain, cases: int, seed: int, conditions: Conditions) -> Score:
    random, judge, total = Random(seed), Judge(chain), Score()
    for case in islice(random_cases(random, conditions), cases):
        logged = case.logged(random, conditions.noise)
        judgement = judge([logged[gauge.column] for gauge in chain.gauges])
        named, injected = set(judgement.faults), {fault.code for fault in case.faults}
        showing = {fault.code for fault in case.faults if shows(chain, case, fault)}
        expected = {fault.code for fault in case.faults if observable(chain, case, fault)}
        errors = {
            "wrong state": judgement.state != case.state,
            "observable fault missed": not expected <= named,
            "sound part blamed": not named <= injected,
        }
        total.cases += 1
        total.correct += not any(errors.values())
        total.strictly_correct += not any(errors.values()) and showing <= named
        total.faults += len(injected)
        total.observable += len(expected)
        total.named += len(named & injected)
        if case.state == State.FALSE_FREE:
            total.false_free += 1
            total.false_free_missed += judgement.state is not State.FALSE_FREE
        total.errors.update(error for error, made in errors.items() if made)
    return total


def shows(chain: Chain, case: Case, fault: Fault) -> bool:
    """Whether the fault puts one of its part's readings out of limits that is within them without it."""
    return bool(_shown_in(chain, case, fault))


def observable(chain: Chain, case: Case, fault: Fault) -> bool:
    """Whether it shows, and not just as a signal that a fault upstream could have changed the same way."""
    above = {part.code for part in chain.upstream[fault.code]}
    masked = any(other.code in above and other.excess == fault.excess for other in case.faults)
    return any(chain.gauge(column).is_resistance or not masked for column in _shown_in(chain, case, fault))


def _shown_in(chain: Chain, case: Case, fault: Fault) -> set[str]:
    without = Case(case.sound, tuple(other for other in case.faults if other is not fault))
    return _out_of_limits(chain, case, fault.code) - _out_of_limits(chain, without, fault.code)


def _out_of_limits(chain: Chain, case: Case, code: str) -> set[str]:
    train, columns = case.circuit.track.train is not None, set()
    for gauge in chain.part[code].gauges:
        limits = gauge.with_train if train and gauge.with_train else gauge.limits
        low = 0 if train and gauge.column == chain.impedance else limits.low
        if not low <= case.circuit.readings[gauge.column] <= (gauge.warning_to or limits.high):
            columns.add(gauge.column)
    return columns
