"""One side of one track, in the model and in the controller, under the short names that the lemmas use."""

from __future__ import annotations

from typing import Any

from amaranth import Cat, Mux, Value

from leverframe.crossing.proof.model import Model
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.booking import Place

#: A name, what it says in words, and the claim.
Lemma = tuple[str, str, Value]


def every(*claims: Any) -> Value:
    return Cat(*claims).all()


class View:
    def __init__(self, model: Model, number: int, n: int) -> None:
        self.model, self.limits, self.past = model, model.limits, model.watches
        self.settings, self.delay = model.logic.settings, model.limits.relay_delay
        self.railway = model.railways[number]
        self.hiding, self.side = self.railway.hiding, self.railway.sides[n]
        self.mine, self.others, self.astride = (
            self.hiding.mine[n],
            self.hiding.others[n],
            self.hiding.astride[n],
        )
        channel = model.logic.channels[0]
        self.road, self.track = channel.road, channel.tracks[number]
        self.detection, self.booking = self.track.detections[n], self.track.bookings[n]
        self.approach = self.track.approaches[n]
        self.unprotected = model.watches.unprotected[number][n]

        side = self.side
        self.inside = side.front >= Front.OUTER
        self.hidden = self.hiding.hidden & self.mine
        #: The train that the relays can see.
        self.visible = Mux(self.hidden, side.behind, side.front)
        self.shown = Cat(relay.shown for relay in side.relays).any()
        self.booked = self.booking.place != Place.NONE
        self.closed = self.during(Phase.CLOSED)
        self.unit_fails = side.fails["far"] | side.fails["near"]
        self.found = self.hiding.spent & ~self.hiding.hidden
        #: A train may have passed the speed unit unnoticed. The outer relay is then sound.
        self.excused = side.block.faulty | self.unit_fails | self.found
        self.fails = Cat(*side.fails.values()).any()

    def during(self, *phases: Phase) -> Value:
        return self.approach.phase.matches(*phases)

    def in_time(self, timer: Value) -> Value:
        """The timer will end early enough for the whole warning."""
        return self.side.remaining >= timer + self.limits.notice

    def soon_shown(self, scans: Value) -> Value:
        """What has gone unshown for so long will be shown before twice the relays' delay is over."""
        late = (relay.owed & (scans <= relay.owed_for + self.delay + 1) for relay in self.side.relays)
        return Cat(late).any()

    def briefly_hidden(self, scans: Value) -> Value:
        """It has gone unshown only since the rails hid the train, and the relays have yet to say so."""
        hidden_for = self.hiding.hidden_for
        return self.hiding.hidden & (hidden_for <= self.delay) & (scans <= hidden_for)

    @property
    def anchored(self) -> Value:
        """The side will show a train, or have lost one, before it can be taken for vacant."""
        quiet_for = self.detection.quiet_for
        return self.track.lost | self.shown | self.soon_shown(quiet_for) | self.briefly_hidden(quiet_for)

    @property
    def outer_in_time(self) -> Value:
        """No train is in the approach, but for one that the outer relay will show in time."""
        side, outer = self.side, self.side.outer
        at_entry = side.remaining + outer.owed_for
        pending = outer.owed & (at_entry > side.floor) & (at_entry > side.by_unit(side.lingered))
        pending &= (side.entered_for <= outer.owed_for) & (side.front != Front.ROAD)
        return self.excused & (~self.inside | pending)

    def overlooked(self, other: View) -> Value:
        """The rails hid a train at the speed unit, after it seemed to have left."""
        at_unit = (
            self.mine
            & ~other.mine
            & Mux(self.hidden, self.hiding.hidden_for > self.delay, self.outer_in_time)
        )
        return self.hiding.spent & (~self.hiding.unsettled | at_unit)

    def held(self, other: View) -> Value:
        """A train has come over the road. The side that it left holds the road until this one shows it."""
        owed = self.side.block.owed | self.side.inner.owed
        # It may have gone back again before either side had shown it.
        return self._held_by(other) | other._held_by(self) & owed & (not self.limits.turnaround)

    def _held_by(self, other: View) -> Value:
        quiet_for = other.detection.quiet_for
        pending = Cat(
            relay.owed & (other.anchored | (quiet_for <= relay.owed_for + self.delay + 1))
            for relay in (self.side.block, self.side.inner)
        )
        return other.closed & (pending.any() | self.mine & self.briefly_hidden(quiet_for))
