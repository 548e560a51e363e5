"""The `synth` job: prove the design, make its bitstream, and report."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from leverframe.backends.templating import render
from leverframe.backends.verilog import load_source
from leverframe.crossing.design import Crossing
from leverframe.findings import Finding, Severity
from leverframe.kinds import Design, read_design, workflow_of
from leverframe.pipeline.folder import OutputFolder
from leverframe.pipeline.workflow import Workflow
from leverframe.report.documents import report_json, without_folders
from leverframe.results import ExitStatus, ProofResult, Verdict
from leverframe.synth.boards import Board
from leverframe.synth.hardware import Hardware
from leverframe.synth.result import UNTRIED, SynthResult
from leverframe.wording import listed
from leverframe_hdl.station import StationController
from leverframe_proofs.problem import Options


def synth(path: Path, board: Board, output: Path, options: Options) -> SynthResult:
    """A bitstream is written only if everything held. Any failure removes that of an earlier run."""
    logs = [f"{stem}-{board.name}.log" for stem in ("crossing", "interlocking")]
    folder = OutputFolder(output, f"manifest-{board.name}.json", unhashed=logs)
    earlier = folder.written_before()
    try:
        result, files = _run(read_design(path), board, folder, options)
    except Exception as error:
        if earlier and not isinstance(error, OSError):
            folder.replace({})
        raise
    for name in folder.replace(files):
        options.progress(f"a file had been edited since the last run, and is kept as {name}")
    return result


def _run(
    design: Design, board: Board, folder: OutputFolder, options: Options
) -> tuple[SynthResult, dict[str, bytes]]:
    workflow = workflow_of(design)
    stem, reports = f"{workflow.stem}-{board.name}", [f"synth-{board.name}.{kind}" for kind in ("md", "json")]
    suffixes = ("v", "log", board.family.bitstream, board.family.constraints)
    folder.reserve([*reports, *(f"{stem}.{suffix}" for suffix in suffixes)])

    result = SynthResult(workflow.name, board)
    hardware = Hardware(result, stem, options.progress)
    options.progress("checking and proving")
    result.proof = proof = workflow.prove(options).result
    result.findings += [*proof.findings, *_refusal(proof), *_clock_note(design, board)]
    if proof.exit_status is ExitStatus.HOLDS:
        options.progress("writing Verilog (Yosys takes some 15 s to compile on first use)")
        if verilog := hardware.wire_up(_controller(design, workflow, board)):
            hardware.make(verilog, two_channels=isinstance(design, Crossing))

    result.files = tuple(sorted([*hardware.files, *reports]))
    reported = replace(result, findings=list(without_folders(result.findings)))
    inputs = [{"file": source.path.name, "sha256": source.sha256} for source in workflow.sources]
    texts = (
        render("synth/report.md.j2", result=reported, inputs=inputs, untried=UNTRIED).encode(),
        report_json({**reported.to_json(), "inputs": inputs}),
    )
    return result, hardware.files | dict(zip(reports, texts, strict=True))


def _controller(design: Design, workflow: Workflow, board: Board) -> Any:
    """From the same source as was proved."""
    hdl = load_source(workflow.amaranth())
    if isinstance(design, Crossing):
        return hdl.Controller(hdl.SETTINGS, board.clock_hz)
    return StationController(hdl.Interlocking(), board.clock_hz)


def _refusal(proof: ProofResult) -> list[Finding]:
    if proof.verdict is Verdict.VIOLATED:
        violated = [entry.id for entry in proof.properties if entry.verdict is Verdict.VIOLATED]
        message = f"The design violates {listed(violated)}, so it is not synthesised."
        return [Finding("not-proved", Severity.ERROR, message, "`leverframe prove` shows how.")]
    if proof.verdict is Verdict.UNKNOWN:
        message = f"The design is not proved, so it is not synthesised. {proof.reason}"
        return [Finding("not-proved", Severity.WARNING, message, "Allow more time with --timeout.")]
    return []


def _clock_note(design: Design, board: Board) -> list[Finding]:
    if not isinstance(design, Crossing) or design.clock_hz == board.clock_hz:
        return []
    message = (
        f"The file gives a clock of {design.clock_hz / 1e6:g} MHz. The dividers are set for the board's "
        f"{board.clock_hz / 1e6:g} MHz instead, which changes no time."
    )
    return [Finding("board-clock", Severity.NOTE, message, place=design.place("clock_mhz"))]
