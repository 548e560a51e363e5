"""Explores a scenario's net and judges its properties. Every trace is replayed on the reference."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import PropertyResult, Verdict
from leverframe.common.wording import counted, listed
from leverframe.operations.traffic.fates import Fates
from leverframe.operations.traffic.model import Model
from leverframe.operations.traffic.result import TrafficResult
from leverframe.operations.traffic.states import StateSpace
from leverframe.operations.traffic.story import Disagreement, Replay
from leverframe.station.design.names import SectionName

_FAULTY_TABLE = "The table has errors, so trains may not go where its routes say."
_NO_RETURN = "from here on, the trains can no longer all finish or circulate"


def analyse(model: Model, table_findings: Sequence[Finding], max_states: int) -> TrafficResult:
    """`table_findings` are what `check` says of the station. Only its errors matter here."""
    space = StateSpace(model.net, model.capacities, max_states)
    errors = [finding for finding in table_findings if finding.severity is Severity.ERROR]
    doubts = [*[_FAULTY_TABLE] * bool(errors), *model.doubts[:1]]
    judge, scenario = _Judge(model, space, doubts), model.scenario
    return TrafficResult(
        model.station.name,
        {each.name: each.trains * len(each.starts) for each in scenario.classes},
        scenario.rules,
        (*errors, *scenario.findings, *model.findings),
        tuple(judge.properties()),
        len(space),
        space.arcs,
        sum(not move.hits for move in (*model.moves, *model.refused)),
        max_states,
        space.complete,
        len(judge.fates.deadlocks),
        judge.dead_moves if space.complete else None,
        judge.fates.home_states if space.complete else None,
        {
            section: tuple(each.name for each in scenario.classes if (each.name, section) in judge.visits)
            for section in model.station.layout.sections
        },
        judge.reason,
    )


class _Judge:
    def __init__(self, model: Model, space: StateSpace, doubts: list[str]) -> None:
        self._model, self._space = model, space
        limit = f"The search stopped at its limit of {counted(len(space), 'state')}."
        self.reason = " ".join(doubts if space.complete else [*doubts, limit])
        self.fates = Fates(model, space)
        #: What rests on the absence of a move stands only if the net is the whole truth.
        self._exact = not doubts
        unfired = [
            move for n, move in enumerate(model.moves) if n not in space.first_enabled and not move.hits
        ]
        self.dead_moves = tuple(move.name for move in (*model.refused, *unfired))
        #: The first move that takes each class into each section; None where it starts there.
        self.visits: dict[tuple[str, SectionName], int | None] = {
            (train.train_class.name, train.stand.section): None for train in model.starting if train.stand
        }
        for number in space.first_enabled:
            hop = model.moves[number].hop
            for section in () if model.moves[number].hits else hop.way.sections:
                self.visits.setdefault((hop.train_class.name, section), number)

    def properties(self) -> Iterator[PropertyResult]:
        fates, expected = self.fates, self._model.scenario.expected
        yield self._traced(
            "no-deadlock",
            "The trains never all come to a stand before they have finished.",
            partial(self._deadlock, min(fates.deadlocks)) if fates.deadlocks else None,
        )
        yield self._traced(
            "no-livelock",
            "No train loses every chance to finish or circulate while others move on.",
            partial(self._livelock, min(fates.livelocks)) if fates.livelocks and self._exact else None,
        )
        crashes = [number for number in self._space.first_enabled if self._model.moves[number].hits]
        yield self._traced(
            "one-train-per-section",
            "No section ever holds two trains.",
            partial(self._ending_with, crashes[0]) if crashes else None,
        )
        if expected.no_dead_moves:
            yield self._counted(
                "no-dead-move", "Every move can be made in some state.", bool(self.dead_moves)
            )
        if expected.home_state:
            statement = "Some state can be reached from every state."
            yield self._counted("home-state", statement, not fates.home_states)
        for name, sections in expected.never_in.items():
            breaches = [move for (who, at), move in self.visits.items() if who == name and at in sections]
            yield self._traced(
                f"never-in:{name}",
                f"No train of class {name} is ever in {listed(sections, 'or')}.",
                partial(self._ending_with, breaches[0]) if breaches else None,
            )

    def _unrefuted(self, key: str, statement: str) -> PropertyResult:
        return PropertyResult(key, statement, Verdict.UNKNOWN if self.reason else Verdict.PROVED)

    def _counted(self, key: str, statement: str, broken: bool) -> PropertyResult:
        if broken and self._space.complete and self._exact:
            return PropertyResult(key, statement, Verdict.VIOLATED)
        return self._unrefuted(key, statement)

    def _traced(self, key: str, statement: str, breach: Callable[[], Replay] | None) -> PropertyResult:
        try:
            if breach:
                replay = breach()
                return PropertyResult(
                    key, statement, Verdict.VIOLATED, tuple(replay.routes), tuple(replay.steps)
                )
        except Disagreement:
            if self._exact:
                raise
        return self._unrefuted(key, statement)

    def _replay(self, path: Iterable[tuple[int, int]], mark_doom: bool) -> Replay:
        replay, hopeful, before = Replay(self._model), self.fates.hopeful, 0
        if mark_doom and not hopeful[0]:
            replay.remark(_NO_RETURN)
        for number, state in path:
            replay.fire(number)
            if mark_doom and hopeful[before] and not hopeful[state]:
                replay.remark(_NO_RETURN)
            before = state
        return replay

    def _ending_with(self, number: int | None) -> Replay:
        if number is None:
            return Replay(self._model)
        replay = self._replay(self._space.path_to(self._space.first_enabled[number]), mark_doom=False)
        replay.fire(number)
        return replay

    def _deadlock(self, state: int) -> Replay:
        replay = self._replay(self._space.path_to(state), self._exact)
        trains = self._model.trains_in(replay.marking)
        replay.remark(*(replay.why_stuck(train) for train in trains if not train.finished))
        return replay

    def _livelock(self, state: int) -> Replay:
        replay = self._replay(self._space.path_to(state), mark_doom=True)
        movable = {self._model.moves[number].before for number in self._space.enabled(state)}
        for train in self.fates.livelocks[state]:
            now = [] if train in movable else [replay.why_stuck(train)]
            goal = "move again" if train.train_class.circulates else "finish"
            replay.remark(*now, f"whatever moves from now on, {replay.words(train)} can never {goal}")
        return replay
