"""The three parts of the proof, formed here from the stored model and claims."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from leverframe.common.wording import counted
from leverframe.recheck.gates import FALSE, TRUE
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError, some

#: This many claims in a row are tried under the claims near them. Only a failure needs the whole invariant.
_WINDOW = 400
#: A variable that more claims than this read says nothing about which are near.
_WIDELY_READ = 150


def initiation(model: Model, prover: Prover) -> str:
    start = {bit: TRUE if model.initial[name] else FALSE for name, bit in model.state.items()}
    at_start = model.gates.substituted([*model.claims.values()], start)
    prover.require(dict(zip(model.claims, at_start, strict=True)), "False in the initial state: {}.")
    return f"All {counted(len(model.claims), 'claim')} hold in the initial state."


def consecution(model: Model, prover: Prover, advance: Callable[[float], None]) -> str:
    gates, names = model.gates, list(model.claims)
    readers: dict[int, list[int]] = defaultdict(list)
    for bit in model.claims.values():
        for variable in gates.support([bit]):
            readers[variable].append(bit)
    for start in range(0, len(names), _WINDOW):
        advance(start / len(names))
        window = {name: model.claims_after[name] for name in names[start : start + _WINDOW]}
        near = {model.claims[name] for name in window}
        for variable in gates.support(window.values()):
            if len(readers[variable]) <= _WIDELY_READ:
                near.update(readers[variable])
        doubtful = {name: window[name] for name in prover.unproved(window, sorted(near))}
        if doubtful and (failed := prover.unproved(doubtful, model.claims.values())):
            raise RejectedError(f"A step from a state where the invariant holds can break {some(failed)}.")
    return "Every step from a state where all the claims hold keeps each of them."


def safety(model: Model, prover: Prover) -> str:
    if failed := prover.unproved(model.properties, model.claims.values()):
        raise RejectedError(f"The invariant does not imply {some(failed)}.")
    return f"The claims imply {', '.join(model.properties)}."
