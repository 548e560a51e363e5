"""Runs every check on a folder, the cheap ones first."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

import yaml

from leverframe.common.progress import Advance, Progress
from leverframe.common.wording import counted
from leverframe.recheck import equivalence, figures, induction, other_models, restated, sources, table
from leverframe.recheck.folder import INDEX, INPUT, MANIFEST, OBLIGATIONS, Folder
from leverframe.recheck.gates import Gates
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import (
    Check,
    Finish,
    RecheckResult,
    RejectedError,
    UndecidedError,
    require_same,
)
from leverframe.recheck.station import StoredStation

#: What a file raises that does not have the shape that its format promises.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, SyntaxError, RecursionError, yaml.YAMLError)
#: Proved by z3 over the reals, of which nothing is stored.
_ARITHMETIC = "warning-time"
_NOT_RECHECKED = {
    "station": (
        "that the model's trains, points and detection are those of the stored layout and of the assumptions",
        "the fixed code round the equations in the Python and the Amaranth",
    ),
    "crossing": (
        f"the property {_ARITHMETIC}, and that the timers follow from the stored input",
        "that the model's trains and faults are those of the assumptions",
        "the Verilog outside the module `logic` (filters, dividers, watchdog, flasher), the Python and the Amaranth",
    ),
}
_Checks = dict[str, Callable[[], str]]


def recheck(path: Path, timeout_s: float | None = None, progress: Progress = lambda _: None) -> RecheckResult:
    """Raises `InputError` if the folder is no build, or one of a later format."""
    return _Recheck(Folder(path), Prover(Gates(), timeout_s), progress).result()


class _Recheck:
    def __init__(self, folder: Folder, prover: Prover, progress: Progress) -> None:
        self._folder, self._prover, self._progress = folder, prover, progress
        self._done: list[Check] = []
        self._kind = ""

    def result(self) -> RecheckResult:
        self._progress("reading the evidence")
        if self._run("hashes", self._folder.verify) and self._run("model", self._read_model):
            checks = self._checks()
            for number, (id_, check) in enumerate(checks.items()):
                self._progress(Advance(f"checking {id_}", number, len(checks) + 1))
                self._run(id_, check)
            self._run("consecution", lambda: self._consecution(len(checks)))
        seal = self._folder.sha256(MANIFEST)
        return RecheckResult(tuple(self._done), self._prover.name, seal, _NOT_RECHECKED.get(self._kind, ()))

    def _run(self, id_: str, check: Callable[[], str]) -> bool:
        try:
            verdict, detail = Finish.CONFIRMED, check()
        except RejectedError as error:
            verdict, detail = Finish.REJECTED, str(error)
        except UndecidedError as error:
            verdict, detail = Finish.UNKNOWN, str(error)
        except _MALFORMED as error:
            verdict = Finish.REJECTED
            detail = f"A file is malformed, or names what another lacks ({type(error).__name__}: {str(error)[:200]})."
        self._done.append(Check(id_, verdict, detail))
        return verdict is Finish.CONFIRMED

    def _checks(self) -> _Checks:
        model, folder, prover = self._model, self._folder, self._prover
        return {
            "obligations": self._obligations,
            "report": self._report,
            **(self._station_checks() if self._kind == "station" else self._crossing_checks()),
            "aiger": lambda: other_models.aiger_is_the_model(model, folder.read("model.aig"), prover),
            "smv": lambda: other_models.smv_is_the_model(model, folder.text("model.smv"), prover),
            "initiation": lambda: induction.initiation(model, prover),
            "safety": lambda: induction.safety(model, prover),
        }

    def _station_checks(self) -> _Checks:
        text, prover = self._folder.text, self._prover

        def source(equations: sources.Equations) -> str:
            return equivalence.source_is_the_model(self._station, equations, self._python.running, prover)

        return {
            "input": lambda: f"{self._stamp()} {table.table_is_the_logic(self._station)}",
            "properties": lambda: restated.station_properties(self._station, prover),
            "conditions": lambda: figures.conditions_hold(
                self._station, self._folder.json("report.json").get("conditions", ())
            ),
            "python": lambda: source(self._python),
            "amaranth": lambda: source(sources.read_amaranth(text("interlocking_hdl.py"), self._station)),
            "verilog": lambda: equivalence.station_verilog(
                self._station, text("interlocking.v"), self._python.running, prover
            ),
            "abstraction": lambda: equivalence.model_allows_the_real(
                self._station, self._python.running, prover
            ),
        }

    def _crossing_checks(self) -> _Checks:
        model, prover = self._model, self._prover
        return {
            "input": self._stamp,
            "properties": lambda: restated.crossing_properties(model, prover),
            "verilog": lambda: equivalence.crossing_verilog(model, self._folder.text("crossing.v"), prover),
        }

    @cached_property
    def _model(self) -> Model:
        return Model(self._folder.text(OBLIGATIONS), self._prover.gates)

    @cached_property
    def _station(self) -> StoredStation:
        return StoredStation(self._folder.text(INPUT), self._folder.json(INDEX), self._model)

    @cached_property
    def _python(self) -> sources.Equations:
        return sources.read_python(self._folder.text("interlocking.py"), self._station)

    def _read_model(self) -> str:
        if (kind := self._folder.json(INDEX)["kind"]) not in _NOT_RECHECKED:
            raise RejectedError(f"{INDEX} is of no known kind.")
        self._kind, model = kind, self._model
        return f"It has {counted(len(model.state), 'state variable')}, one initial state and no stray assumption."

    def _obligations(self) -> str:
        model, gates = self._model, self._prover.gates
        model.require_complete()
        theorems = {
            name: gates.same(model.values[f"claim.{name}@1"], bit) for name, bit in model.claims_after.items()
        }
        self._prover.require(theorems, "The stored obligation is not what a step makes of {}.")
        return "The stored checks cover every lemma, goal and property of the stored model, and nothing else."

    def _report(self) -> str:
        model, report = self._model, self._folder.json("report.json")
        proved = [entry["id"] for entry in report["properties"] if entry["verdict"] == "proved"]
        stored = [*model.properties, *([_ARITHMETIC] if self._kind == "crossing" else [])]
        require_same(stored, proved, "Against the report, the stored properties")
        lemmas = len(model.claims.keys() - {goal for goals in model.goals.values() for goal in goals})
        if lemmas != report["lemmas"]:
            raise RejectedError(f"The report counts {report['lemmas']} lemmas, and the model has {lemmas}.")
        return f"It claims these properties, and these {counted(lemmas, 'lemma')}."

    def _stamp(self) -> str:
        if self._model.source != self._folder.sha256(INPUT):
            raise RejectedError(f"The model names another input than {INPUT}.")
        return f"The model names {INPUT} as its source."

    def _consecution(self, before: int) -> str:
        def advance(fraction: float) -> None:
            self._progress(
                Advance("checking consecution", round(100 * (before + fraction)), 100 * (before + 1))
            )

        return induction.consecution(self._model, self._prover, advance)
