"""One artefact, without a proof."""

from __future__ import annotations

from leverframe.common.findings import InputError, Place
from leverframe.pipeline import formal
from leverframe.pipeline.workflow import Workflow
from leverframe_proofs.aiger import to_aiger


def export(workflow: Workflow, kind: str, suffix: str = "") -> bytes:
    """AIGER is binary, unless the file's `suffix` is `.aag`."""
    if kind == "aiger":
        return to_aiger(workflow.problem(), binary=suffix.lower() != ".aag")
    if kind in workflow.test_files:
        return workflow.tests(kind)
    printers = {
        "python": workflow.python,
        "amaranth": workflow.amaranth,
        "verilog": lambda: workflow.verilog(workflow.amaranth()),
        "smv": lambda: formal.smv(workflow.name, workflow.problem()),
        "smt2": lambda: formal.smt2(workflow.name, workflow.problem()),
        "svg": workflow.svg,
    }
    if kind not in printers:
        place = Place(str(workflow.sources[0].path) if workflow.sources else "")
        raise InputError.at(
            place, "not-applicable", f"This file has no {kind} export.", "Choose another kind."
        )
    return printers[kind]().encode()
