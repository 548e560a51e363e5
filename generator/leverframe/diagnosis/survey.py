"""The diagnosis of a whole log."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from enum import StrEnum
from pathlib import Path

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.findings import Finding, InputError, Place, Severity
from leverframe.common.results import ExitStatus
from leverframe.diagnosis.chain import Chain
from leverframe.diagnosis.clock import Chronology, Clock
from leverframe.diagnosis.episodes import Episodes, Urgency
from leverframe.diagnosis.history import History
from leverframe.diagnosis.impact import Impact, impacts
from leverframe.diagnosis.judgement import Judge, Judgement
from leverframe.diagnosis.log import Reading, read_log
from leverframe.diagnosis.rules import State
from leverframe.diagnosis.spool import Spool
from leverframe.diagnosis.trends import Trends
from leverframe.station.design.station import Station


class LogVerdict(StrEnum):
    OK = "ok"
    FAULTY = "faulty"
    #: No fault was found, but in some reading the train or the relay could not be made out.
    UNKNOWN = "unknown"


class Survey:
    def __init__(self, path: Path, chain: Chain, with_trends: bool) -> None:
        self.path, self.chain = path, chain
        self.episodes = Episodes()
        #: The worst first, once the log has been read.
        self.circuits: dict[str, History] = {}
        self.trends: dict[str, Trends] = {}
        #: For the circuits that are sections of the station, if one was given.
        self.impacts: dict[str, Impact] = {}
        self.findings: tuple[Finding, ...] = ()
        self.readings = 0
        self._with_trends = with_trends

    @property
    def states(self) -> Counter[State]:
        return sum((history.states for history in self.circuits.values()), Counter())

    @property
    def verdict(self) -> LogVerdict:
        if len(self.episodes) > self.episodes.counts[Urgency.WARNING]:
            return LogVerdict.FAULTY
        return LogVerdict.UNKNOWN if self.states[State.UNKNOWN] else LogVerdict.OK

    @property
    def exit_status(self) -> ExitStatus:
        statuses = {LogVerdict.OK: ExitStatus.HOLDS, LogVerdict.FAULTY: ExitStatus.FAULTY}
        return statuses.get(self.verdict, ExitStatus.UNDECIDED)

    def add(self, reading: Reading, judgement: Judgement) -> None:
        """Each circuit's readings come oldest first."""
        history = self.circuits.get(reading.circuit)
        if history is None:
            history = self.circuits[reading.circuit] = History(reading.circuit, self.chain, self.episodes)
            if self._with_trends:
                self.trends[reading.circuit] = Trends(self.chain)
        history.add(reading, judgement, self.readings)
        if self._with_trends:
            self.trends[reading.circuit].add(reading)
        self.readings += 1

    def restart(self) -> None:
        self.episodes.close()
        self.episodes, self.circuits, self.trends, self.readings = Episodes(), {}, {}, 0

    def finish(self) -> None:
        for history in self.circuits.values():
            history.finish()
        ranked = sorted(self.circuits.values(), key=lambda h: len(Urgency) if h.worst is None else h.worst)
        self.circuits = {history.name: history for history in ranked}


@contextmanager
def surveyed(
    path: Path,
    chain: Chain,
    station: Station | None = None,
    *,
    with_trends: bool = False,
    each: Callable[[Reading, Judgement], None] | None = None,
) -> Iterator[Survey]:
    """`each` gets every reading, in the order of the file. A log that is out of order is read twice."""
    problems, judge, chronology = Problems(), Judge(chain), Chronology()
    survey = Survey(path, chain, with_trends)
    try:
        whole = True
        for reading, judgement in _judged(path, read_log(path, chain, problems), judge):
            chronology.note(reading.circuit, reading.time, reading.row)
            if whole := whole and chronology.in_order:
                survey.add(reading, judgement)
            if each:
                each(reading, judgement)
        if not whole:
            survey.restart()
            again = read_log(path, chain, problems)
            for reading in again if chronology.in_order else _by_time(again, chronology.clock):
                survey.add(reading, judge(reading.values))
        survey.finish()
        _remark_on_times(survey, chronology, problems)
        if station:
            _place_in(station, survey, problems)
        survey.findings = problems.findings
        yield survey
    finally:
        survey.episodes.close()


def _judged(path: Path, readings: Iterable[Reading], judge: Judge) -> Iterator[tuple[Reading, Judgement]]:
    """A bad cell stops the diagnosis, but must not hide a false-free that was read."""
    first_rows: dict[str, Place] = {}
    try:
        for reading in readings:
            judgement = judge(reading.values)
            if judgement.state is State.FALSE_FREE:
                first_rows.setdefault(reading.circuit, Place(str(path), reading.row, sheet=reading.sheet))
            yield reading, judgement
    except InputError as error:
        alarms = [
            Finding(
                State.FALSE_FREE.value,
                Severity.ERROR,
                f"DANGER: {shown(circuit)} showed clear with a train on the track.",
                "Protect the line first; then mend the log and run again.",
                place,
            )
            for circuit, place in first_rows.items()
        ]
        raise InputError([*alarms, *error.findings]) from None


def _by_time(readings: Iterable[Reading], clock: Clock) -> Iterator[Reading]:
    """A reading with no time stays beside the row above it."""
    with closing(Spool()) as spool:
        seconds = -math.inf
        for reading in readings:
            seconds = clock(reading.time) if reading.time else seconds
            spool.add(seconds, reading.row, tuple(reading))
        yield from map(Reading._make, spool)


def _remark_on_times(survey: Survey, chronology: Chronology, problems: Problems) -> None:
    fix = "Write times like 2025-03-31 14:05:00."
    if chronology.unreadable and survey.readings > len(survey.circuits):
        row, time = chronology.unreadable
        message = f"The time {shown(time)} cannot be dated, so the rows are taken to be oldest first."
        problems.note(Place(str(survey.path), row), "time-unread", message, fix)
    elif not chronology.in_order and chronology.day_or_month_first:
        message = "The rows had to be sorted by time, and the dates were taken to have the day first."
        problems.warning(Place(str(survey.path)), "date-order-guessed", message, fix)


def _place_in(station: Station, survey: Survey, problems: Problems) -> None:
    survey.impacts = impacts(station, survey.circuits)
    if strangers := [shown(name) for name in survey.circuits if name not in survey.impacts]:
        problems.warning(
            Place(str(survey.path)),
            "unknown-section",
            f"{station.name} has no section {listed(strangers, 'or')}, so no routes are named there.",
            "Give each circuit the name of its section.",
        )
