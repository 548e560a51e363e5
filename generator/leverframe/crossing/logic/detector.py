"""What one side's inputs say, which of them have failed, and whether the side is owed a train."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from leverframe.crossing.logic.wires import NEVER
from leverframe_hdl.apseg.settings import MOST_WHEELS, Settings

# The inputs of a side, and further things that may have been seen on it, as members of a set of bits.
BLOCK, OUTER, INNER, UNIT, FAR, NEAR, OTHER_INNER, CROSSING, FROM_OUTSIDE = (1 << n for n in range(9))


class Reading(NamedTuple):
    """A section is true when occupied."""

    block: bool
    outer: bool
    inner: bool
    far: bool
    near: bool
    # What is new in this scan.
    far_pulse: bool = False
    near_pulse: bool = False
    outer_cleared: bool = False
    inner_entered: bool = False

    @property
    def train(self) -> bool:
        return self.block or self.outer or self.inner

    @property
    def pulse(self) -> bool:
        return self.far_pulse or self.near_pulse

    def followed_by(
        self, block_clear: int, outer_clear: int, inner_clear: int, far: int, near: int
    ) -> Reading:
        return Reading(
            not block_clear,
            not outer_clear,
            not inner_clear,
            far != 0,
            near != 0,
            far != 0 and not self.far,
            near != 0 and not self.near,
            outer_clear != 0 and self.outer,
            not (inner_clear or self.inner),
        )


class Detector:
    """Decides when a side looks empty, and which of its inputs have failed."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.restart()

    def restart(self) -> None:
        self.suspect = self.failed = 0
        self.seen = ~0
        #: A wheel has passed while the block relay showed clear; or the block cleared with a train at the unit.
        self.contradicted = self.unsure = False
        #: The wheels at the further sensor before the first at the nearer, and since the last.
        self._wheels_in = self._wheels_out = 0
        #: Until then, a train that the block relay has stopped showing may still reach the speed unit.
        self.awaited_until = 0
        self._block_before = False
        self.unexplained = False
        self._quiet_since = self._disputed_since = NEVER

    @property
    def distrusts_block(self) -> bool:
        return self.contradicted or self.unsure or self.suspect & BLOCK != 0

    def looks_empty(self, now: int, r: Reading, train_found: bool) -> bool:
        if r.train or r.pulse or train_found:
            self._quiet_since = NEVER
        elif self._quiet_since == NEVER:
            self._quiet_since = now
        return now >= self._quiet_since + self._settings.confirm

    def scan(self, now: int, r: Reading, other: Reading, other_seen: int, empty: bool) -> None:
        blamed = self._false_occupancy(now, r, other)
        if empty and self.seen:
            blamed |= self._missed_train()
        self.failed |= blamed & self.suspect
        self.suspect |= blamed

        seen = self.seen
        if not r.block:
            self.contradicted = self.contradicted or r.pulse
            stayed = seen & (NEAR | OUTER | INNER) == NEAR and self._wheels_out < self._wheels_in
            self.unsure = self.unsure or stayed
        elif r.outer:
            self.unsure = False
        if r.block:
            self.awaited_until = 0
        elif self._block_before and not seen & (NEAR | OUTER | INNER):
            self.awaited_until = now + self._settings.crawl
        self._block_before = r.block
        if empty:
            self._wheels_in = self._wheels_out = 0
        elif r.far_pulse and seen & NEAR:
            self._wheels_out = min(self._wheels_out + 1, MOST_WHEELS)
        elif r.far_pulse:
            self._wheels_in = min(self._wheels_in + 1, MOST_WHEELS)
        if r.near_pulse:
            self._wheels_out = 0

        left_by_road = r.block and other.inner_entered and not other_seen & OUTER
        came_by_road = r.outer and seen & (OTHER_INNER | FAR | NEAR) == OTHER_INNER
        only_block = r.block and not (r.outer or r.inner)
        self.seen = (
            (0 if empty else seen)
            | BLOCK * r.block
            | OUTER * r.outer
            | INNER * r.inner
            | FAR * r.far_pulse
            | NEAR * r.near_pulse
            | OTHER_INNER * other.inner
            | CROSSING * (left_by_road or came_by_road)
            | FROM_OUTSIDE * (only_block and not (seen & (OUTER | INNER) or other_seen & INNER))
        )

    def timers(self) -> tuple[int, ...]:
        settings, disputed = self._settings, self._disputed_since - 1
        return (
            self.awaited_until,
            self._quiet_since + settings.confirm,
            disputed + settings.tolerance,
            disputed + settings.persistence,
        )

    def _false_occupancy(self, now: int, r: Reading, other: Reading) -> int:
        settings = self._settings
        outer, inner = r.outer and not self.failed & OUTER, r.inner and not self.failed & INNER
        if r.block or not (outer or inner):
            self._disputed_since, self.unexplained = NEVER, False
            return 0
        self._disputed_since = min(self._disputed_since, now)
        lasted = now - self._disputed_since + 1
        self.unexplained = lasted >= settings.persistence
        if lasted not in (settings.tolerance, settings.persistence):
            return 0
        false = 0
        if outer and not self.distrusts_block and not self.seen & (FAR | NEAR | INNER):
            false |= OUTER
        if inner and not other.inner and not self.seen & (OUTER & ~self.failed | OTHER_INNER):
            false |= INNER
        return false

    def _missed_train(self) -> int:
        def saw(*things: int) -> bool:
            return all(self.seen & thing for thing in things)

        missed = 0
        two_agree = saw(FAR, NEAR) or saw(OUTER, INNER) or saw(FAR | NEAR, OUTER | INNER | OTHER_INNER)
        if not saw(BLOCK) and two_agree:
            missed |= BLOCK
        if not saw(OUTER) and saw(FAR | NEAR, INNER):
            missed |= OUTER
        if not saw(INNER) and saw(FAR | NEAR, CROSSING):
            missed |= INNER
        if not saw(FAR, NEAR) and saw(FROM_OUTSIDE, OUTER, INNER):
            missed |= UNIT
        return missed


class Entry(Enum):
    """How far the last train to come in has been followed."""

    PAST_UNIT = auto()
    AT_ROAD = auto()
    ON_ROAD = auto()


class Register:
    """The side's train register: a train is entered at the speed unit, and struck out only when it has left."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.restart()

    def restart(self) -> None:
        self.entry: Entry | None = None
        self._two_wheels = self._heading_out = self._was_blank = False
        #: When the block relay, alone, will have shown a train for longer than any other could be late.
        self.out_at = NEVER

    def strike_out(self, now: int, r: Reading, beyond: Reading) -> bool:
        """Returns whether a train has passed to the other side, which must then enter it."""
        self._was_blank = self.entry is None
        on_road = beyond.inner if self.entry is Entry.ON_ROAD else beyond.inner_entered
        on_road = on_road and self.entry in (Entry.AT_ROAD, Entry.ON_ROAD)
        gone_over = on_road and not (r.outer or r.inner)
        if gone_over or (self._heading_out and now >= self.out_at):
            self.entry = None
        elif self.entry is not None:
            if r.outer and not r.inner:
                self.entry = Entry.PAST_UNIT
            elif on_road and not r.inner_entered:
                self.entry = Entry.ON_ROAD
            elif r.inner_entered or self.entry is Entry.ON_ROAD:
                self.entry = Entry.AT_ROAD
        return gone_over and self._two_wheels

    def enter(self, now: int, r: Reading, from_road: bool, heard_before: bool, vacant: bool) -> None:
        # A follower whose wheels were taken for its leader's is entered when the outer relay shows it alone.
        follower = self._was_blank and heard_before and r.block and r.outer and not r.inner
        if from_road:
            self.entry = Entry.AT_ROAD
        elif follower or (r.near_pulse and (self.entry is None or not r.outer)):
            self.entry = Entry.PAST_UNIT
        self._two_wheels = from_road or (r.near_pulse and heard_before) or (self._two_wheels and not vacant)
        self._heading_out = (self._heading_out or r.far) and not (r.near_pulse or r.inner_entered)
        if not r.block or r.outer or r.inner or r.pulse:
            self.out_at = NEVER
        elif self.out_at == NEVER:
            self.out_at = now + self._settings.relay_delay + 1
