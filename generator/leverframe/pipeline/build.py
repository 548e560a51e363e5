"""The main job: check, prove, generate, simulate the HDL against the reference, and report."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from leverframe.backends import formal
from leverframe.findings import LeverframeError
from leverframe.pipeline.folder import OutputFolder
from leverframe.pipeline.workflow import Workflow
from leverframe.report import documents
from leverframe.results import BuildResult, ExitStatus
from leverframe_proofs.aiger import to_aiger
from leverframe_proofs.problem import Options

_TIMINGS = "timings.json"


def build(open_workflow: Callable[[], Workflow], output: Path, options: Options) -> BuildResult:
    """Logic and models are written only if everything held. Any failure removes those of an earlier build."""
    folder = OutputFolder(output, unhashed=[_TIMINGS])
    earlier = folder.written_before()
    try:
        result, files = _Build(open_workflow, folder, options).run()
    except Exception as error:
        if earlier and not isinstance(error, OSError):
            folder.replace(documents.failure(error if isinstance(error, LeverframeError) else None))
        raise
    for name in folder.replace(files):
        options.progress(f"a file had been edited since the last build, and is kept as {name}")
    return result


class _Build:
    def __init__(self, open_workflow: Callable[[], Workflow], folder: OutputFolder, options: Options) -> None:
        self._options = options
        self._seconds: dict[str, float] = {}
        with self._stage("read", "reading"):
            self._workflow = open_workflow()
        stem = self._workflow.stem
        self._logic_names = (f"{stem}.py", f"{stem}_hdl.py", f"{stem}.v")
        folder.reserve([*self._logic_names, *documents.NAMES])

    def run(self) -> tuple[BuildResult, dict[str, bytes]]:
        workflow, files, cosimulation = self._workflow, {}, None
        with self._stage("prove", "checking and proving"):
            proof = workflow.prove(self._options)
        if proof.result.exit_status is ExitStatus.HOLDS:
            with self._stage("cosimulate", "simulating the HDL against the reference"):
                python, amaranth = workflow.python(), workflow.amaranth()
                cosimulation, waveform = workflow.cosimulate(python, amaranth)
            if cosimulation.mismatch:
                files["mismatch.vcd"] = (waveform or "").encode()
            else:
                with self._stage(
                    "verilog", "writing Verilog (Yosys takes some 15 s to compile on first use)"
                ):
                    sources = (python, amaranth, workflow.verilog(amaranth))
                    files.update(zip(self._logic_names, (text.encode() for text in sources), strict=True))
                with self._stage("models", "writing the formal models"):
                    files["model.smv"] = formal.smv(workflow.name, proof.problem, proof.invariant).encode()
                    files["obligations.smt2"] = formal.smt2(
                        workflow.name, proof.problem, proof.invariant
                    ).encode()
                    files["model.aig"] = to_aiger(proof.problem)
        figures = workflow.figures()
        files.update({name: svg.encode() for name, (_, svg) in figures.items()})
        names = tuple(sorted([*files, *documents.NAMES, _TIMINGS]))
        result = BuildResult(proof.result, cosimulation, names)
        with self._stage("report", "writing the report"):
            files.update(documents.reports(result, workflow, figures))
        files[_TIMINGS] = (json.dumps({"seconds": self._seconds}, indent=2) + "\n").encode()
        return result, files

    @contextmanager
    def _stage(self, name: str, message: str) -> Iterator[None]:
        self._options.progress(message)
        start = time.perf_counter()
        yield
        self._seconds[name] = round(time.perf_counter() - start, 3)
