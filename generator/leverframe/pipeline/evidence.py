"""The formal models, and what `recheck` needs to tie them to the logic and to the input.

This is a stored format: `recheck` must go on reading every one that was ever written. Add keys freely; raise
`FORMAT`, and teach `recheck` the new one, to change or remove any.
"""

from __future__ import annotations

import json
from hashlib import sha256

from leverframe.pipeline import formal
from leverframe.pipeline.workflow import Proof, Workflow
from leverframe.recheck.folder import FORMAT, INDEX, INPUT, OBLIGATIONS
from leverframe_proofs.aiger import to_aiger

NAMES = (INDEX, INPUT, OBLIGATIONS, "model.smv", "model.aig")


def evidence(workflow: Workflow, proof: Proof) -> dict[str, bytes]:
    ties = workflow.ties()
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
