"""The main job: check, prove, generate, simulate the HDL against the reference, and report."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from leverframe.common.findings import InputError, LeverframeError, Place
from leverframe.common.progress import Advance
from leverframe.common.results import BuildResult, Cosimulation, ExitStatus
from leverframe.pipeline import evidence
from leverframe.pipeline.folder import OutputFolder
from leverframe.pipeline.report import documents
from leverframe.pipeline.workflow import Proof, Workflow
from leverframe_proofs.problem import Options
from leverframe_proofs.processes import alongside

_TIMINGS = "timings.json"
_SYNTHESIS_MANIFESTS = "manifest-*.json"
_STAGES = ("read", "prove", "models", "cosimulate", "report")


class _OwnInputError(InputError):
    """Ends a build without touching the folder, which holds its input."""


def build_into(open_workflow: Callable[[], Workflow], output: Path, options: Options) -> BuildResult:
    """Logic and models are written only if everything held. Any failure removes those of an earlier build.

    An interruption or a failure to write is no verdict on the design, and leaves the folder as it was.
    """
    folder = OutputFolder(output, unhashed=[_TIMINGS])
    earlier = folder.written_before()

    def write(files: Mapping[str, bytes], built: bool) -> None:
        for name in folder.replace(files):
            options.progress(f"a file had been edited since the last build, and is kept as {name}")
        for name in () if built else folder.withdraw(_SYNTHESIS_MANIFESTS):
            options.progress(f"a file from an earlier synthesis no longer stands, and is kept as {name}")

    try:
        result, files = _Build(open_workflow, folder, options).run()
    except Exception as error:
        if earlier and not isinstance(error, OSError | _OwnInputError):
            write(documents.failure(error if isinstance(error, LeverframeError) else None), built=False)
        raise
    write(files, result.built)
    return result


class _Build:
    def __init__(self, open_workflow: Callable[[], Workflow], folder: OutputFolder, options: Options) -> None:
        self._options = options
        self._seconds: dict[str, float] = {}
        with self._stage("read", "reading"):
            self._workflow = open_workflow()
        for source in self._workflow.sources:
            if folder.owns(source.path):
                message = "The input is a file of the earlier build, which this one would replace."
                raise _OwnInputError.at(
                    Place(str(source.path)), "output-is-input", message, "Choose another output folder."
                )
        stem = self._workflow.stem
        self._logic_names = (f"{stem}.py", f"{stem}_hdl.py", f"{stem}.v")
        self._workflow.require_logic()
        tests = self._workflow.test_files.values()
        folder.reserve([*self._logic_names, *evidence.NAMES, *tests, *documents.NAMES, _TIMINGS])

    def run(self) -> tuple[BuildResult, dict[str, bytes]]:
        workflow, files, cosimulation = self._workflow, dict[str, bytes](), None
        # The HDL is checked while the proof runs, and counts only if that holds.
        worthwhile = self._options.jobs > 1 and workflow.check().exit_status is ExitStatus.HOLDS
        with alongside(self._logic, worthwhile) as logic:
            with self._stage("prove", "checking and proving"):
                proof = workflow.prove(self._options)
            if proof.result.exit_status is ExitStatus.HOLDS:
                with self._stage("models", "writing the formal models and the tests"):
                    models = self._evidence(proof)
                with self._stage("cosimulate", "checking the HDL against the logic and the reference"):
                    cosimulation, files, self._seconds["verilog"] = logic()
                files |= {} if cosimulation.mismatch else models
        figures = workflow.figures()
        files.update({name: svg.encode() for name, (_, svg) in figures.items()})
        names = tuple(sorted([*files, *documents.NAMES, _TIMINGS]))
        result = BuildResult(proof.result, cosimulation, names)
        with self._stage("report", "writing the report"):
            files.update(documents.reports(result, workflow, figures, files))
        files[_TIMINGS] = (json.dumps({"seconds": self._seconds}, indent=2) + "\n").encode()
        return result, files

    def _logic(self) -> tuple[Cosimulation, dict[str, bytes], float]:
        """The files of the logic, or the waveform of a mismatch; and the seconds that the Verilog took."""
        workflow = self._workflow
        python, amaranth = workflow.python(), workflow.amaranth()
        cosimulation, waveform = workflow.cosimulate(python, amaranth)
        if cosimulation.mismatch:
            return cosimulation, {"mismatch.vcd": (waveform or "").encode()}, 0
        start = time.perf_counter()
        sources = (text.encode() for text in (python, amaranth, workflow.verilog(amaranth)))
        files = dict(zip(self._logic_names, sources, strict=True))
        return cosimulation, files, round(time.perf_counter() - start, 3)

    def _evidence(self, proof: Proof) -> dict[str, bytes]:
        workflow = self._workflow
        tests = {name: workflow.tests(kind) for kind, name in workflow.test_files.items()}
        return evidence.evidence(workflow, proof) | tests

    @contextmanager
    def _stage(self, name: str, message: str) -> Iterator[None]:
        self._options.progress(Advance(message, _STAGES.index(name), len(_STAGES)))
        start = time.perf_counter()
        yield
        self._seconds[name] = round(time.perf_counter() - start, 3)
