"""Replays a run of the net on the reference interlocking, and tells it in steps for the player."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from leverframe.common.petri.net import Marking
from leverframe.common.results import Step
from leverframe.common.wording import listed
from leverframe.operations.traffic.model import Model, Move, Train
from leverframe.operations.traffic.reference import Reference
from leverframe.station.design.names import SectionName
from leverframe.station.diagram import passages_of


class Disagreement(Exception):
    """The reference does not do what the net says that it would."""


class Replay:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.marking: Marking = model.net.initial
        stands = [train.stand for train in model.starting if train.stand]
        lies = {point: lie for stand in stands for point, lie in stand.lies.items()}
        self.reference = Reference(model.module, model.plan, (s.section for s in stands), lies)
        self.steps: list[Step] = []
        self.routes: dict[str, None] = {}
        self._record([f"at the start: {self.words(train)}" for train in model.starting])

    def fire(self, number: int) -> None:
        """One step while the route is set, and one when the train has run."""
        model, move = self._model, self._model.moves[number]
        way, who = move.hop.way, move.hop.train_class.name
        if not self.reference.clears(way):
            raise Disagreement(f"the reference interlocking refuses the move: {move.name}")
        if way.route:
            self.routes[way.route.name] = None
            self._record([f"route {way.route.name} is set for {who}, and signal {way.route.entry} clears"])
        berth = move.hop.berth.section if move.hop.berth else None
        if move.hits and move.hits.stand:
            self._record([move.name], move, move.hits.stand.section)
            return
        self.marking = model.net.transitions[number].fired(self.marking)
        self.reference.run(berth, way.sections, stays=move.hop.end is not None)
        arrival = f" to {way.end.section}" if way.end and way.route else ""
        self._record([move.name + arrival + ", and has finished" * move.hop.finishes], move)

    def remark(self, *events: str) -> None:
        self.steps[-1] = replace(self.steps[-1], events=(*self.steps[-1].events, *events))

    def why_stuck(self, train: Train) -> str:
        """What holds a train that has no move. Whatever the interlocking is blamed for is tried on it."""
        model = self._model
        moves = [move for move in (*model.moves, *model.refused) if move.before == train and not move.hits]
        causes = [self._why_not(move) for move in moves] or ["no route that it may take is on its course"]
        return f"{self.words(train)} is stuck: {'; '.join(causes)}"

    def _why_not(self, move: Move) -> str:
        model, way = self._model, move.hop.way
        what = f"route {way.route.name}" if way.route else "its way out" if way.leaves else "its way in"
        others = {train.stand: train for train in model.trains_in(self.marking)}
        holding = [(others[stand], rule) for stand, rule in move.waits_for.items() if stand in others]
        blocking = [train for train, rule in holding if rule is None]
        if move in model.refused:
            if self.reference.fork().clears(way):
                raise Disagreement(f"the reference interlocking allows the move: {move.name}")
            return f"{what} never clears over its own path"
        if blocking:
            on_the_way = any(train.stand and train.stand.section in way.sections for train in blocking)
            if not on_the_way and self.reference.fork().clears(way):
                raise Disagreement(f"the reference interlocking allows the move: {move.name}")
            return f"{what} is blocked by {listed(map(self.words, blocking))}"
        causes = [f"rule {rule}, for {self.words(train)}" for train, rule in holding]
        causes += [f"rule {quota.rule}, which is full" for quota in model.quotas_used_up(move, self.marking)]
        return f"{what} is held back by {listed(causes)}"

    def words(self, train: Train) -> str:
        count = self._model.trains_in(self.marking)[train]
        who = train.train_class.name + (f" ({count} trains)" if count > 1 else "")
        return f"{who} {self._model.ways.describe(train.spot)}" if train.spot else who

    def _record(
        self, events: Iterable[str], move: Move | None = None, crash: SectionName | None = None
    ) -> None:
        state = {
            "trains": list(self._trains()),
            **self.reference.picture(),
            "accidents": [crash] * bool(crash),
        }
        self.steps.append(Step(len(self.steps) + 1, tuple(events), (move.name,) if move else (), state))

    def _trains(self) -> Iterator[dict[str, Any]]:
        for train in self._model.trains_in(self.marking):
            if stand := train.stand:
                passages = passages_of([stand])
                yield {
                    "section": stand.section,
                    "head": True,
                    "passages": passages,
                    "label": train.train_class.name,
                }
