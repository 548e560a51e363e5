"""Proves each mutant of a table. An entry is redundant only if the table without it is proved."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import nullcontext
from functools import partial

from leverframe.common.conditions import Status
from leverframe.common.files.problems import did_you_mean, shown
from leverframe.common.findings import NOWHERE, Finding, InputError, Severity
from leverframe.common.progress import Advance, Progress
from leverframe.common.results import ProofResult, Verdict
from leverframe.common.wording import counted, listed
from leverframe.pipeline.options import checked_options
from leverframe.station.design.station import Station
from leverframe.station.mutation.entries import TableEntry, entries_in, flipped, without
from leverframe.station.mutation.result import EntryResult, MutationResult, Trial
from leverframe.station.workflow import StationWorkflow
from leverframe_proofs.processes import own_processes

_Mutation = tuple[Callable[[Station, TableEntry], Station], TableEntry]


def mutate(
    station: Station,
    routes: Collection[str] = (),
    timeout_s: float | None = None,
    jobs: int = 1,
    progress: Progress = lambda _: None,
) -> MutationResult:
    """Tries the entries of `routes`, or of all. `timeout_s` is for each proof."""
    for name in routes:
        if name not in station.routes:
            fix = did_you_mean(name, station.routes) or "Name a row of the table."
            raise InputError.at(NOWHERE, "unknown-name", f"There is no route {shown(name)}.", fix)
    progress("proving the table as it is")
    original = _prove(station, timeout_s, jobs)
    if original.verdict is not Verdict.PROVED:
        return MutationResult(original)
    rows = [route for route in station.routes.values() if not routes or route.name in routes]
    entries = [entry for route in rows for entry in entries_in(route)]
    mutations: list[_Mutation] = [(without, entry) for entry in entries]
    mutations += [(flipped, entry) for entry in entries if entry.lie]
    attempt = partial(_trial, station, {_gist(finding) for finding in original.findings}, timeout_s)
    trials = dict(zip(mutations, _each(attempt, mutations, jobs, progress), strict=True))
    results = (
        EntryResult(
            entry,
            station.routes[entry.route].place_of(entry.column),
            trials[without, entry],
            trials.get((flipped, entry)),
            _caution(station, entry, trials[without, entry]),
        )
        for entry in entries
    )
    return MutationResult(original, tuple(results))


def _each(
    attempt: Callable[[_Mutation], Trial], mutations: Sequence[_Mutation], jobs: int, progress: Progress
) -> Iterator[Trial]:
    jobs, message = min(jobs, len(mutations)), f"proving {counted(len(mutations), 'changed table')}"
    with own_processes(jobs) if jobs > 1 else nullcontext() as pool:
        # Not `pool.map`: on Ctrl-C it cancels what is pending, and ending the workers then prints a traceback.
        trials = [pool.submit(attempt, each).result if pool else partial(attempt, each) for each in mutations]
        for done, trial in enumerate(trials):
            progress(Advance(message, done, len(trials)))
            yield trial()


def _prove(station: Station, timeout_s: float | None, jobs: int = 1) -> ProofResult:
    return StationWorkflow(station).prove(checked_options(timeout=timeout_s, jobs=jobs)).result


def _trial(
    station: Station, known: Collection[object], timeout_s: float | None, mutation: _Mutation
) -> Trial:
    change, entry = mutation
    result = _prove(change(station, entry), timeout_s)
    new = (f for f in result.findings if f.severity is not Severity.NOTE and _gist(f) not in known)
    refuted = [
        f"condition {n}" for n, each in enumerate(result.conditions, 1) if each.status is Status.REFUTED
    ]
    if refuted and result.verdict is not Verdict.VIOLATED:
        return Trial(
            Verdict.VIOLATED, tuple(refuted), "", tuple(dict.fromkeys(finding.code for finding in new))
        )
    return Trial(
        result.verdict,
        tuple(each.id for each in result.properties if each.verdict is Verdict.VIOLATED),
        result.reason,
        tuple(dict.fromkeys(finding.code for finding in new)),
    )


def _gist(finding: Finding) -> object:
    return finding.code, finding.routes


def _caution(station: Station, entry: TableEntry, removed: Trial) -> str:
    if removed.verdict is not Verdict.PROVED:
        return ""
    if removed.findings:
        return f"Without it the table gets the finding {listed(removed.findings)}."
    if entry.column.startswith("overlap"):
        return "Without it the proof may assume a shorter overrun."
    if entry.column.startswith("flank") and not station.flank_required:
        return "Flank protection is proved only with `flank: required`."
    if entry.column == "approach":
        return "How far an approach must reach is checked only where the file gives lengths and speeds."
    return ""
