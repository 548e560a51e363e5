"""The formal models, and what `recheck` needs to tie them to the logic and to the input.

This is a stored format: `recheck` must go on reading every one that was ever written. Add keys freely; raise
`FORMAT`, and teach `recheck` the new one, to change or remove any.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from leverframe.backends import formal
from leverframe.pipeline.workflow import Proof, Workflow
from leverframe.recheck.folder import FORMAT, INDEX, INPUT, OBLIGATIONS
from leverframe_proofs.aiger import to_aiger
from leverframe_proofs.expr import Expr

if TYPE_CHECKING:
    from leverframe.crossing.workflow import CrossingWorkflow

NAMES = (INDEX, INPUT, OBLIGATIONS, "model.smv", "model.aig")


@dataclass(frozen=True)
class _Ties:
    #: The input in one file, from which a build gives the same logic and models.
    input: str
    #: The model's name for each thing that the input or the logic names.
    index: dict[str, Any]
    #: Expressions that have no name in the model, and get one in the obligations.
    named: dict[str, Expr] = field(default_factory=dict)


def evidence(workflow: Workflow, proof: Proof) -> dict[str, bytes]:
    ties = _ties(workflow)
    stored_input = ties.input.encode()
    obligations = formal.smt2(
        workflow.name, proof.problem, proof.invariant, sha256(stored_input).hexdigest(), ties.named
    )
    return {
        INPUT: stored_input,
        INDEX: (json.dumps({"format": FORMAT, **ties.index}, indent=1) + "\n").encode(),
        OBLIGATIONS: obligations.encode(),
        "model.smv": formal.smv(workflow.name, proof.problem, proof.invariant).encode(),
        "model.aig": to_aiger(proof.problem),
    }


def _ties(workflow: Any) -> _Ties:
    if workflow.stem == "crossing":
        return _crossing_ties(workflow)
    from leverframe.backends.station_index import station_index
    from leverframe.writers.station_file import station_text

    return _Ties(station_text(workflow.station), station_index(workflow._problem.model))


def _crossing_ties(workflow: CrossingWorkflow) -> _Ties:
    from leverframe.writers.crossing_file import crossing_text

    subject = workflow._subject
    logic = subject.model.logic
    ports = {name: subject.design.bits(getattr(logic, name)) for name in logic.signature.members}
    named = {f"port.{name}.{n}": bit for name, bits in ports.items() for n, bit in enumerate(bits)}
    return _Ties(crossing_text(workflow.crossing), {"kind": "crossing"}, named)
