"""The reference for the APS-EG controller: concurrent state machines in plain Python.

It shares only its settings with the HDL. Time is the number of the scan, and a timer is the scan at which it
ends. In each scan, a machine sees this scan's inputs and the other machines as the last scan left them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from leverframe_hdl.apseg.settings import Settings

NEVER = 1 << 62


class Inputs(NamedTuple):
    """A relay is 1 when clear. The defaults are those of an empty line."""

    rca1: int = 1
    rct1: int = 1
    rct2: int = 1
    rct3: int = 1
    rct4: int = 1
    rca2: int = 1
    bas1_far: int = 0
    bas1_near: int = 0
    bas2_far: int = 0
    bas2_near: int = 0
    bksp: int = 0
    maintainer_reset: int = 0
    fresh: int = 1


class Aspect(IntEnum):
    RED = 0
    YELLOW = 1
    GREEN = 2


class Direction(IntEnum):
    NONE = 0
    EVEN = 1
    ODD = 2


class Outputs(NamedTuple):
    lights: int
    kuzp: int
    psch: int
    psn: int
    sals: int
    sdk_obstacle: int
    sdk_fault: int
    sdk_failure: int
    #: From bit 0: RCA1, RCT1, RCT2, BAS1, RCA2, RCT4, RCT3, BAS2.
    suspect: int
    failed: int
    direction: int
    transit: int


class Reading:
    """What one side's inputs say in this scan. A section is true when occupied."""

    __slots__ = ("block", "far", "far_pulse", "inner", "near", "near_pulse", "outer", "outer_seen")

    def __init__(self) -> None:
        self.block = self.outer = self.inner = self.far_pulse = self.near_pulse = False
        self.far = self.near = self.outer_seen = True


# The inputs of a side, and further things that may have been seen on it, as members of a set of bits.
BLOCK, OUTER, INNER, UNIT, FAR, NEAR, OTHER_INNER, CROSSING, FROM_OUTSIDE = (1 << n for n in range(9))


class Detector:
    """Decides when a side is vacant, and which of its inputs have failed."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.reading = Reading()
        self.restart()

    def restart(self) -> None:
        self.suspect = self.failed = self.ignored = 0
        self.seen = ~0
        #: Whether a wheel has ever passed while the block relay showed clear.
        self.contradicted = False
        self.vacant = self.train_inside = self.tail_gone = self.inner_before = self.unexplained = False
        self._quiet_since = self._disputed_since = NEVER

    def read(self, block_clear: int, outer_clear: int, inner_clear: int, far: int, near: int) -> Reading:
        r = self.reading
        r.block = not block_clear
        r.outer = not (outer_clear or self.ignored & OUTER)
        r.inner = not (inner_clear or self.ignored & INNER)
        r.far_pulse, r.far = bool(far) and not r.far, bool(far)
        r.near_pulse, r.near = bool(near) and not r.near, bool(near)
        r.outer_seen = bool(self.seen & OUTER)
        return r

    def scan(self, now: int, other: Reading) -> None:
        r = self.reading
        if r.block or r.outer or r.inner or r.far_pulse or r.near_pulse:
            self._quiet_since = NEVER
        elif self._quiet_since == NEVER:
            self._quiet_since = now
        looks_empty = now >= self._quiet_since + self._settings.confirm
        self.vacant = looks_empty and not self.train_inside

        blamed = self._false_occupancy(now, other, vanished=looks_empty and self.train_inside)
        if self.vacant and self.seen:
            blamed |= self._missed_train()
        self._follow_train(other)
        self.failed |= blamed & self.suspect
        self.suspect |= blamed

    def timers(self) -> tuple[int, ...]:
        settings, disputed = self._settings, self._disputed_since - 1
        return (
            self._quiet_since + settings.confirm,
            disputed + settings.tolerance,
            disputed + settings.persistence,
        )

    def _false_occupancy(self, now: int, other: Reading, vanished: bool) -> int:
        r, settings = self.reading, self._settings
        if not (self.tail_gone or vanished or ((r.outer or r.inner) and not r.block)):
            self._disputed_since, self.unexplained = NEVER, False
            return 0
        self._disputed_since = min(self._disputed_since, now)
        lasted = now - self._disputed_since + 1
        self.unexplained = lasted >= settings.persistence
        if lasted not in (settings.tolerance, settings.persistence):
            return 0
        false = 0
        block_believed = not (self.contradicted or self.suspect & BLOCK)
        if r.outer and not r.block and block_believed and not self.seen & (FAR | NEAR | INNER):
            false |= OUTER
        if r.inner and not r.block and not other.inner and not self.seen & (OUTER | OTHER_INNER):
            false |= INNER
        self.ignored |= false & self.suspect
        return false | (BLOCK if self.tail_gone else 0)

    def _missed_train(self) -> int:
        def saw(*things: int) -> bool:
            return all(self.seen & thing for thing in things)

        missed = 0
        if not saw(BLOCK) and (saw(FAR | NEAR, OUTER | INNER | OTHER_INNER) or saw(OUTER, INNER)):
            missed |= BLOCK
        if not saw(OUTER) and saw(FAR | NEAR, INNER):
            missed |= OUTER
        if not saw(INNER) and saw(FAR | NEAR, CROSSING):
            missed |= INNER
        if not saw(FAR, NEAR) and saw(FROM_OUTSIDE, OUTER, INNER):
            missed |= UNIT
        return missed

    def _follow_train(self, other: Reading) -> None:
        r = self.reading
        if r.inner + other.inner + other.block >= 2 or r.far_pulse or self.failed & UNIT:
            self.train_inside = False
        elif r.near_pulse and self.seen & FAR:
            self.train_inside = True

        if (r.far_pulse or r.near_pulse) and not r.block:
            self.contradicted = True

        only_block = r.block and not r.outer and not r.inner
        self.tail_gone = only_block and (self.tail_gone or (self.inner_before and other.inner))
        self.inner_before = r.inner

        left_by_road = r.block and other.inner and not other.outer_seen
        came_by_road = r.outer and self.seen & (OTHER_INNER | FAR | NEAR) == OTHER_INNER
        self.seen = (
            (0 if self.vacant else self.seen)
            | BLOCK * r.block
            | OUTER * r.outer
            | INNER * r.inner
            | FAR * r.far_pulse
            | NEAR * r.near_pulse
            | OTHER_INNER * other.inner
            | CROSSING * (left_by_road or came_by_road)
            | FROM_OUTSIDE * (only_block and not other.inner and not self.seen & (OUTER | INNER))
        )


class Phase(Enum):
    CLOSED = auto()
    IDLE = auto()
    MEASURING = auto()
    DELAYING = auto()
    ARRIVING = auto()
    PASSING = auto()
    CLEARING = auto()
    RECEDING = auto()
    LEAVING = auto()
    GONE = auto()


CLOSED, IDLE, MEASURING, DELAYING, ARRIVING, PASSING, CLEARING, RECEDING, LEAVING, GONE = Phase
DEMANDING = (CLOSED, ARRIVING, PASSING, CLEARING)
TIMING = (MEASURING, DELAYING)


class Tracker:
    """Follows the train on one side."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.restart(CLOSED)

    def restart(self, phase: Phase) -> None:
        self.phase = phase
        #: The scans between the wheel sensors, once a train has been measured.
        self.transit = 0
        self.close_at = NEVER
        self._first_wheel_at = self._expected_at = 0
        self._sensor_dropped = False

    def scan(self, now: int, r: Reading, other: Reading, other_closed: bool, degraded: bool) -> None:
        if self.phase is CLOSED:
            return
        if now >= self.close_at and not (self.phase is MEASURING and r.near_pulse):
            self.phase = CLOSED
        elif self.phase is IDLE:
            self.phase = self._idle(now, r, other.inner and other_closed, degraded)
        elif self.phase in TIMING:
            fits = r.block and not r.inner and not degraded
            self.phase = self._running_in(now, r) if fits else CLOSED
        elif self.phase in DEMANDING:
            self.phase = self._coming_off_road(now, r, other.inner and other.block, degraded)
        else:
            self.phase = CLOSED if degraded or r.inner else self._running_out(r)

    def _idle(self, now: int, r: Reading, train_at_road: bool, degraded: bool) -> Phase:
        if r.outer or r.near_pulse:
            return CLOSED
        if r.far_pulse:
            self._first_wheel_at, self._sensor_dropped = now, False
            self.close_at = now + len(self._settings.delays) - 1
            return MEASURING if r.block and not r.inner and not degraded else CLOSED
        if r.inner:
            return PASSING
        return ARRIVING if r.block and train_at_road else IDLE

    def _running_in(self, now: int, r: Reading) -> Phase:
        if self.phase is DELAYING:
            if r.outer and (now < self._expected_at or not self._sensor_dropped):
                return CLOSED
            self._sensor_dropped |= not r.near
            return DELAYING
        if r.outer or (r.near_pulse and not self._sensor_dropped):
            return CLOSED
        if not r.near_pulse:
            self._sensor_dropped |= not r.far
            return MEASURING
        self.transit = now - self._first_wheel_at
        self.close_at = now + 1 + self._settings.delays[self.transit]
        self._expected_at = now + 1 + self.transit - self.transit // 4
        self._sensor_dropped = False
        return DELAYING

    def _coming_off_road(self, now: int, r: Reading, on_road: bool, degraded: bool) -> Phase:
        pulse = r.far_pulse or r.near_pulse
        if self.phase is ARRIVING:
            if r.outer or pulse or not on_road:
                return CLOSED
            return PASSING if r.inner else ARRIVING
        if (pulse and not r.outer) or not (r.block or r.inner):
            return CLOSED
        if self.phase is PASSING:
            if on_road:
                return PASSING
            self.close_at = now + 1 + self._settings.departure
            return CLEARING
        if degraded:
            return CLOSED
        return RECEDING if r.outer and not r.inner else CLEARING

    def _running_out(self, r: Reading) -> Phase:
        if self.phase is RECEDING:
            if not r.block:
                return CLOSED
            return RECEDING if r.outer else LEAVING
        if r.outer:
            return CLOSED
        if self.phase is LEAVING:
            return LEAVING if r.block else GONE
        return CLOSED if r.far_pulse or r.near_pulse else GONE


class Road:
    """The lights and the barriers."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.lights = self.barriers = True
        self.lower_at = self.dark_at = NEVER

    def scan(self, now: int, demand: bool, train_announced: bool) -> None:
        if self.barriers:
            if not (demand or train_announced):
                self.barriers, self.dark_at = False, now + self._settings.barrier_rise
        elif self.dark_at != NEVER:  # the barriers are rising
            if demand:
                self.barriers, self.dark_at = True, NEVER
            elif now >= self.dark_at:
                self.lights, self.dark_at = False, NEVER
        elif self.lights:  # the warning
            if not (demand or train_announced):
                self.lights, self.lower_at = False, NEVER
            elif now >= self.lower_at:
                self.barriers, self.lower_at = True, NEVER
        elif demand:
            self.lights, self.lower_at = True, now + self._settings.barrier_delay


class DangerZone:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.obstacle = False
        self.clear_at = NEVER

    def scan(self, now: int, seen: bool) -> None:
        if seen:
            self.obstacle, self.clear_at = True, NEVER
        elif self.obstacle:
            self.clear_at = min(self.clear_at, now + self._settings.confirm - 1)
            self.obstacle = now < self.clear_at


class Crossing:
    """Call `scan` 25 times a second, or give `run` a whole history."""

    def __init__(self, settings: Settings) -> None:
        self.detectors = (Detector(settings), Detector(settings))
        self.trackers = (Tracker(settings), Tracker(settings))
        self.road = Road(settings)
        self.zone = DangerZone(settings)
        self.system_failure = False
        self._now = 0

    def scan(self, inputs: Inputs) -> Outputs:
        now, (detector1, detector2), (tracker1, tracker2) = self._now, self.detectors, self.trackers
        self._now += 1
        phase1, phase2 = tracker1.phase, tracker2.phase
        self.zone.scan(now, bool(inputs.bksp) and self.road.barriers)
        demand = self.system_failure or phase1 in DEMANDING or phase2 in DEMANDING
        self.road.scan(now, demand, phase1 in TIMING or phase2 in TIMING)
        if detector1.failed.bit_count() + detector2.failed.bit_count() >= 2:
            self.system_failure = True
        self.system_failure = not inputs.fresh or (self.system_failure and not inputs.maintainer_reset)

        side1 = detector1.read(inputs.rca1, inputs.rct1, inputs.rct2, inputs.bas1_far, inputs.bas1_near)
        side2 = detector2.read(inputs.rca2, inputs.rct4, inputs.rct3, inputs.bas2_far, inputs.bas2_near)
        for detector, tracker, own, other, other_phase in (
            (detector1, tracker1, side1, side2, phase2),
            (detector2, tracker2, side2, side1, phase1),
        ):
            if inputs.maintainer_reset:
                detector.restart()
                tracker.restart(CLOSED)
                continue
            tracker.scan(
                now, own, other, other_phase is CLOSED, bool(detector.failed) or detector.contradicted
            )
            detector.scan(now, other)
            if detector.vacant:
                tracker.restart(IDLE)
        return self._outputs()

    def run(self, changes: Iterable[tuple[int, Inputs]], scans: int) -> Iterator[tuple[int, Outputs]]:
        """Takes the scans at which the inputs change, from scan 0, and yields those at which the outputs do.

        It gives what `scan` would, but leaves out the scans in which nothing can happen.
        """
        shown = None
        state: list[object] = []
        history = list(changes)
        for (_, inputs), (until, _) in zip(history, [*history[1:], (scans, None)], strict=True):
            until = min(until, scans)
            while self._now < until:
                outputs = self.scan(inputs)
                if outputs != shown:
                    yield self._now - 1, (shown := outputs)
                before, state = state, self._state()
                if state == before and self._now < until and not self._pulse():
                    self._now = min(until, *(t for t in self._timers() if t >= self._now))

    def _state(self) -> list[object]:
        """If a scan without a pulse leaves this as it was, so will the next ones, until a timer ends."""
        state: list[object] = [self.road.lights, self.road.barriers, self.system_failure]
        for d, tracker in zip(self.detectors, self.trackers, strict=True):
            state += (tracker.phase, d.seen, d.suspect, d.failed, d.ignored)
            state += (d.train_inside, d.tail_gone, d.inner_before, d.vacant)
        return state

    def _pulse(self) -> bool:
        return any(d.reading.far_pulse or d.reading.near_pulse for d in self.detectors)

    def _timers(self) -> list[int]:
        timers = [NEVER, self.road.lower_at, self.road.dark_at, self.zone.clear_at]
        for detector, tracker in zip(self.detectors, self.trackers, strict=True):
            timers += [tracker.close_at, *detector.timers()]
        return timers

    def _outputs(self) -> Outputs:
        (detector1, detector2), (tracker1, tracker2) = self.detectors, self.trackers
        side1, side2 = detector1.reading, detector2.reading
        train1, train2 = side1.block or side1.outer or side1.inner, side2.block or side2.outer or side2.inner
        taken1, taken2 = train1 or detector1.failed & BLOCK, train2 or detector2.failed & BLOCK
        stop = self.zone.obstacle or self.system_failure
        coming = (CLOSED, *TIMING)
        failed = detector1.failed | detector2.failed << 4
        return Outputs(
            lights=self.road.lights,
            kuzp=self.road.barriers,
            psch=Aspect.RED if stop or taken1 else Aspect.YELLOW if taken2 else Aspect.GREEN,
            psn=Aspect.RED if stop or taken2 else Aspect.YELLOW if taken1 else Aspect.GREEN,
            sals=self.zone.obstacle
            and ((train1 and tracker1.phase in coming) or (train2 and tracker2.phase in coming)),
            sdk_obstacle=self.zone.obstacle,
            sdk_fault=bool(failed) or any(d.unexplained or d.contradicted for d in self.detectors),
            sdk_failure=self.system_failure,
            suspect=detector1.suspect | detector2.suspect << 4,
            failed=failed,
            direction=Direction.ODD
            if tracker2.transit
            else Direction.EVEN
            if tracker1.transit
            else Direction.NONE,
            transit=tracker2.transit or tracker1.transit,
        )
