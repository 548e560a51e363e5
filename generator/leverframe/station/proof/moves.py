"""What one step does to the trains. Each kind of movement adds its part, and `finish` makes the next state."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Transit
from leverframe.station.proof.state import Railway
from leverframe_proofs.expr import FALSE, Expr, any_of, none_of, two_of


class Moves:
    def __init__(self, railway: Railway) -> None:
        self._railway = railway
        #: While one of these holds, the head of the train behind a joint has overrun it.
        self.overrun_at: dict[Joint, list[Expr]] = defaultdict(list)
        #: Trains that `Railway.on` does not hold, before the step and after it.
        self.others: dict[SectionName, list[Expr]] = defaultdict(list)
        self.others_next: dict[SectionName, list[Expr]] = defaultdict(list)
        #: A head passes a joint.
        self.passes: dict[Joint, Expr] = {}
        #: A head goes onto a transit.
        self.enters: dict[Transit, Expr] = {}
        #: It does so on sight, to join another train there.
        self.joins: dict[Transit, Expr] = {}
        self.reverses: dict[Transit, Expr] = {}
        self.appears: dict[Transit, list[Expr]] = defaultdict(list)
        self.vanishes: dict[Transit, list[Expr]] = defaultdict(list)
        self.tail_passes: dict[Joint, Expr] = {}
        #: A head goes onto a transit by overrunning.
        self.other_entries: dict[Transit, list[Expr]] = {}
        self.derails: dict[SectionName, list[Expr]] = defaultdict(list)

    @cached_property
    def head_at(self) -> dict[Joint, Expr]:
        """A train's head is in the section behind a joint, and heading for it."""
        railway = self._railway
        heads = {}
        for joint, astride in railway.astride.items():
            trains = any_of(railway.on[t] for t in railway.track.arriving.get(joint, ()))
            waiting = railway.started if joint.behind is End.BOUNDARY else trains
            heads[joint] = waiting & ~astride & none_of(self.overrun_at.get(joint, ()))
        return heads

    def finish(self) -> None:
        railway, system = self._railway, self._railway.system
        for transit, on in railway.on.items():
            arrives = self.enters[transit] & ~self.joins.get(transit, FALSE)
            system.update(on, any_of([arrives, *self.appears[transit], on & none_of(self.vanishes[transit])]))
        for joint, astride in railway.astride.items():
            onward = railway.track.onward.get(joint, ())
            goes_in = (
                self.passes[joint] if joint.beyond is End.BOUNDARY else any_of(self.enters[t] for t in onward)
            )
            system.update(astride, goes_in | (astride & ~self.tail_passes[joint]))
        for name, transits in railway.track.within.items():
            trains = [railway.on[transit] for transit in transits]
            system.define(railway.occupied[name], any_of([*trains, *self.others[name]]))
            system.define(
                railway.occupied_next[name],
                any_of([*map(system.next.__getitem__, trains), *self.others_next[name]]),
            )
            system.update(railway.collision[name], self._collision(name))
        for name, derailment in railway.derailment.items():
            system.update(derailment, any_of(self.derails[name]))

    def _collision(self, name: SectionName) -> Expr:
        railway = self._railway
        entries = [
            (transit, self.enters[transit], self.joins.get(transit, FALSE))
            for transit in railway.track.within[name]
        ]
        for transit in railway.track.network.within[name]:
            entries += [(transit, enters, FALSE) for enters in self.other_entries.get(transit, ())]
        return any_of(
            [
                two_of([enters for _, enters, _ in entries]),
                railway.occupied[name] & any_of(enters & ~excused for _, enters, excused in entries),
                *(enters for transit, enters, _ in entries if transit.crosses_itself),
                *(comes for t, _, _ in entries if t.crosses_itself for comes in self.appears.get(t, ())),
            ]
        )
