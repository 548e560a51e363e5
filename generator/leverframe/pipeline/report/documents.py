"""The HTML, Markdown and JSON reports. They hold no time and no path, so the same input gives the same bytes."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from leverframe.common import VERSION
from leverframe.common.findings import Finding, InputError, LeverframeError
from leverframe.common.remarks import by_cause, errors_of, lesser_groups
from leverframe.common.results import BuildResult, Verdict
from leverframe.common.templating import render
from leverframe.pipeline.report.page import page
from leverframe.pipeline.workflow import Workflow

NAMES = ("report.html", "report.md", "report.json")


def reports(
    result: BuildResult,
    workflow: Workflow,
    figures: Mapping[str, tuple[str, str]],
    artefacts: Mapping[str, bytes],
) -> dict[str, bytes]:
    check = replace(result.proof.check, findings=without_folders(result.findings))
    result = replace(result, proof=replace(result.proof, check=check))
    inputs = [{"file": source.path.name, "sha256": source.sha256} for source in workflow.sources]
    values = {
        "result": result,
        "inputs": inputs,
        "artefacts": [
            {"file": name, "sha256": sha256(artefacts[name]).hexdigest()} for name in sorted(artefacts)
        ],
        "figures": figures,
        "errors": errors_of(by_cause(result.findings)),
        "groups": lesser_groups(by_cause(result.findings)),
    }
    return {
        "report.html": page(result, workflow, values).encode(),
        "report.md": render("report.md.j2", **values).encode(),
        "report.json": report_json({**result.to_json(), "inputs": inputs}),
    }


def failure(error: LeverframeError | None) -> dict[str, bytes]:
    """The reports of a build that could not be carried out."""
    findings = without_folders(error.findings) if isinstance(error, InputError) else ()
    reason = "The input is unusable." if findings else str(error or "Leverframe met an internal error.")
    summary = {"verdict": Verdict.UNKNOWN.value, "built": False, "reason": reason}
    return {
        "report.html": render("report/failure.html.j2", reason=reason, findings=findings).encode(),
        "report.md": render("failure.md.j2", reason=reason, findings=findings).encode(),
        "report.json": report_json({**summary, "findings": [finding.to_json() for finding in findings]}),
    }


def without_folders(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    return tuple(replace(f, place=replace(f.place, file=Path(f.place.file).name)) for f in findings)


def report_json(content: dict[str, Any]) -> bytes:
    return (json.dumps({"format": 1, "leverframe": VERSION, **content}, indent=2) + "\n").encode()
