"""The `synth` job: prove the design, make its bitstream, and report."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from leverframe.common.findings import Finding, Severity, has_errors
from leverframe.common.results import ExitStatus, ProofResult, Verdict
from leverframe.common.templating import render
from leverframe.common.wording import listed
from leverframe.pipeline.folder import OutputFolder
from leverframe.pipeline.report.documents import report_json, without_folders
from leverframe.pipeline.synth.boards import Board
from leverframe.pipeline.synth.hardware import Hardware
from leverframe.pipeline.synth.result import UNTRIED, SynthResult
from leverframe.pipeline.workflow import Workflow
from leverframe_proofs.problem import Options


def synth(
    open_workflow: Callable[[], Workflow],
    board: Board,
    output: Path,
    options: Options,
    *,
    two_channels: bool = False,
) -> SynthResult:
    """A bitstream is written only if everything held. Any failure removes that of an earlier run."""
    logs = [f"{stem}-{board.name}.log" for stem in ("crossing", "interlocking")]
    folder = OutputFolder(output, f"manifest-{board.name}.json", unhashed=logs)
    earlier = folder.written_before()
    try:
        workflow = open_workflow()
        workflow.require_logic()
        workflow.two_channels |= two_channels
        result, files = _run(workflow, board, folder, options)
    except Exception as error:
        if earlier and not isinstance(error, OSError):
            folder.replace({})
        raise
    for name in folder.replace(files):
        options.progress(f"a file had been edited since the last run, and is kept as {name}")
    return result


def _run(
    workflow: Workflow, board: Board, folder: OutputFolder, options: Options
) -> tuple[SynthResult, dict[str, bytes]]:
    stem, reports = f"{workflow.stem}-{board.name}", [f"synth-{board.name}.{kind}" for kind in ("md", "json")]
    suffixes = ("v", "log", board.family.bitstream, board.family.constraints)
    folder.reserve([*reports, *(f"{stem}.{suffix}" for suffix in suffixes)])

    result = SynthResult(workflow.name, board)
    hardware = Hardware(result, stem, options.progress)
    options.progress("checking and proving")
    result.proof = proof = workflow.prove(options).result
    result.findings += [*proof.findings, *_refusal(proof)]
    if proof.exit_status is ExitStatus.HOLDS:
        options.progress("writing Verilog (Yosys takes some 15 s to compile on first use)")
        controller, remarks = workflow.controller(board.clock_hz)
        result.findings += remarks
        verilog = hardware.wire_up(controller)
        if not has_errors(remarks):
            hardware.make(verilog, two_channels=workflow.two_channels)

    result.files = tuple(sorted([*hardware.files, *reports]))
    reported = replace(result, findings=list(without_folders(result.findings)))
    inputs = [{"file": source.path.name, "sha256": source.sha256} for source in workflow.sources]
    texts = (
        render("synth/report.md.j2", result=reported, inputs=inputs, untried=UNTRIED).encode(),
        report_json({**reported.to_json(), "inputs": inputs}),
    )
    return result, hardware.files | dict(zip(reports, texts, strict=True))


def _refusal(proof: ProofResult) -> list[Finding]:
    if proof.verdict is Verdict.VIOLATED:
        violated = [entry.id for entry in proof.properties if entry.verdict is Verdict.VIOLATED]
        message = f"The design violates {listed(violated)}, so it is not synthesised."
        return [Finding("not-proved", Severity.ERROR, message, "`leverframe prove` shows how.")]
    if proof.verdict is Verdict.UNKNOWN:
        message = f"The design is not proved, so it is not synthesised. {proof.reason}"
        return [Finding("not-proved", Severity.WARNING, message, "Allow more time with --timeout.")]
    return []
