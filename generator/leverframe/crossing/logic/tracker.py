"""Follows the trains of one track, and says when they need the road closed."""

from __future__ import annotations

from enum import Enum, auto
from operator import attrgetter
from typing import Any

from leverframe.crossing.logic.detector import BLOCK, NEAR, Detector, Reading, Register
from leverframe.crossing.logic.wires import NEVER, Aspect, Direction
from leverframe_hdl.apseg.settings import RELAYS, WHEELS, Settings


class Phase(Enum):
    CLOSED = auto()
    IDLE = auto()
    MEASURING = auto()
    DELAYING = auto()
    ARRIVING = auto()
    PASSING = auto()
    RECEDING = auto()
    LEAVING = auto()
    GONE = auto()


CLOSED, IDLE, MEASURING, DELAYING, ARRIVING, PASSING, RECEDING, LEAVING, GONE = Phase
DEMANDING = (CLOSED, ARRIVING, PASSING)
TIMING = (MEASURING, DELAYING)
DEPARTING = (RECEDING, LEAVING, GONE)


class Tracker:
    """Follows the train on one side."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.restart(CLOSED)

    def restart(self, phase: Phase) -> None:
        self.phase = phase
        #: The scans between the wheel sensors, once a train has been measured.
        self.transit = 0
        #: When the road closes: whatever happens, and if the outer section is occupied.
        self.close_at = self._outer_closes_at = NEVER
        self._in_block_since = self._first_wheel_at = self._outer_expected_by = NEVER

    def timers(self) -> tuple[int, ...]:
        settings = self._settings
        return (
            *(self.close_at, self._outer_closes_at, self._outer_expected_by),
            self._first_wheel_at + len(settings.delays) - 1,
            self.close_at - settings.barrier_rise - settings.least_open,
        )

    def keeps_closed(self, now: int, occupied: bool) -> bool:
        """Whether a closed road must stay so, although an open one need not close yet."""
        settings = self._settings
        if self.phase in TIMING or not settings.least_open:
            return self.phase in TIMING
        due_back = (
            self.phase in DEPARTING and now + settings.barrier_rise + settings.least_open >= self.close_at
        )
        return due_back or (occupied and self.phase in (IDLE, GONE))

    def scan(self, now: int, r: Reading, other: Reading, other_phase: Phase, detector: Detector) -> None:
        degraded = detector.failed != 0 or detector.distrusts_block
        one_train_running_in = r.block and not (r.inner or degraded or other_phase is CLOSED)
        if self.phase is IDLE:
            self.phase = self._idle(now, r, other_phase is CLOSED, one_train_running_in)
        elif self.phase is CLOSED or degraded or now >= self.close_at:
            self.phase = CLOSED
        elif self.phase in TIMING:
            self.phase = self._running_in(now, r) if one_train_running_in else CLOSED
        elif self.phase in DEMANDING:
            wheel = r.far or r.near or other.far or other.near
            block_cleared = detector.seen & BLOCK and not r.block
            self.phase = CLOSED if wheel or block_cleared else self._coming_off_road(r, other, other_phase)
        else:
            from_outside = r.far_pulse and not detector.seen & NEAR
            self.phase = CLOSED if r.inner or from_outside or other_phase is CLOSED else self._running_out(r)

    def _idle(self, now: int, r: Reading, other_closed: bool, one_train_running_in: bool) -> Phase:
        settings = self._settings
        self._in_block_since = min(self._in_block_since, now) if r.block else NEVER
        if r.outer or r.near_pulse:
            return CLOSED
        if r.far_pulse:
            if not one_train_running_in:
                return CLOSED
            row = min((now - self._in_block_since) >> settings.block_shift, len(settings.block_delays) - 1)
            self._first_wheel_at, self.close_at = now, now + 1 + settings.block_delays[row]
            return MEASURING
        if r.train and other_closed and settings.departure:
            self.close_at = now + 1 + settings.departure
            return ARRIVING
        return CLOSED if r.inner or (r.block and other_closed) else IDLE

    def _running_in(self, now: int, r: Reading) -> Phase:
        settings = self._settings
        if self.phase is DELAYING:
            if r.outer_cleared or (r.outer and now >= self._outer_closes_at):
                return CLOSED
            if not r.outer and now >= self._outer_expected_by:
                self._outer_closes_at = min(self._outer_closes_at, now)
            return DELAYING
        transit = now - self._first_wheel_at
        if r.outer or not r.near_pulse:
            return CLOSED if r.outer or transit >= len(settings.delays) - 1 else MEASURING
        self.transit = transit
        self._outer_closes_at = now + 1 + settings.delays[transit]
        self._outer_expected_by = now + 1 + settings.outer_due
        return DELAYING

    def _coming_off_road(self, r: Reading, other: Reading, other_phase: Phase) -> Phase:
        if self.phase is ARRIVING:
            return CLOSED if r.outer else PASSING if r.inner else ARRIVING
        if r.inner:
            return PASSING
        if other.train:
            return CLOSED
        return RECEDING if r.outer and r.block and other_phase is IDLE else PASSING

    def _running_out(self, r: Reading) -> Phase:
        if self.phase is RECEDING:
            if not r.block:
                return CLOSED
            return RECEDING if r.outer else LEAVING
        if r.outer:
            return CLOSED
        if self.phase is LEAVING:
            return LEAVING if r.block else GONE
        return CLOSED if r.pulse else GONE


class Line:
    """One track. `prefix` stands before the names of its wires."""

    def __init__(self, settings: Settings, prefix: str) -> None:
        self._settings = settings
        self._wires = [attrgetter(*(prefix + n for n in (*RELAYS[side], *WHEELS[side]))) for side in (0, 1)]
        self.readings = [Reading(block=True, outer=False, inner=True, far=True, near=True)] * 2
        self.detectors = (Detector(settings), Detector(settings))
        self.registers = (Register(settings), Register(settings))
        self.trackers = (Tracker(settings), Tracker(settings))
        self.lost_since = NEVER

    @property
    def demand(self) -> bool:
        return self.trackers[0].phase in DEMANDING or self.trackers[1].phase in DEMANDING

    @property
    def failed(self) -> int:
        return self.detectors[0].failed | self.detectors[1].failed << 4

    def keeps_closed(self, now: int) -> bool:
        (one, other), readings = self.trackers, self.readings
        return one.keeps_closed(now, readings[0].train) or other.keeps_closed(now, readings[1].train)

    def scan(self, now: int, inputs: Any) -> None:
        self.readings = readings = [self.readings[n].followed_by(*self._wires[n](inputs)) for n in (0, 1)]
        if inputs.maintainer_reset:
            for detector, register, tracker in zip(
                self.detectors, self.registers, self.trackers, strict=True
            ):
                detector.restart()
                register.restart()
                tracker.restart(CLOSED)
            self.lost_since = NEVER
            return

        passed_over = [self.registers[n].strike_out(now, readings[n], readings[1 - n]) for n in (0, 1)]
        lost = any(self.registers[n].entry is not None and not readings[n].train for n in (0, 1))
        found = not lost and self.lost_since != NEVER
        self.lost_since = min(self.lost_since, now) if lost else NEVER

        phases, seen = [tracker.phase for tracker in self.trackers], [d.seen for d in self.detectors]
        for n in (0, 1):
            r, other, detector, tracker = readings[n], readings[1 - n], self.detectors[n], self.trackers[n]
            empty = detector.looks_empty(now, r, found)
            tracker.scan(now, r, other, phases[1 - n], detector)
            self.registers[n].enter(now, r, passed_over[1 - n], seen[n] & NEAR != 0, empty and not lost)
            detector.scan(now, r, other, seen[1 - n], empty)
            if lost:
                tracker.phase = CLOSED
            elif empty:
                tracker.restart(IDLE)

    def timers(self) -> list[int]:
        timers = [self.lost_since + self._settings.relay_delay]
        for detector, register, tracker in zip(self.detectors, self.registers, self.trackers, strict=True):
            timers += (*detector.timers(), register.out_at, *tracker.timers())
        return timers

    def troubled(self, now: int) -> bool:
        overdue = now >= self.lost_since + self._settings.relay_delay
        return overdue or any(d.failed or d.unexplained or d.distrusts_block for d in self.detectors)

    def outputs(self, now: int, stop: bool, danger: bool) -> tuple[int, ...]:
        """In the order of `OF_A_TRACK`."""
        (detector1, detector2), (tracker1, tracker2) = self.detectors, self.trackers
        train1, train2 = self.readings[0].train, self.readings[1].train
        taken1 = train1 or detector1.distrusts_block or now < detector1.awaited_until
        taken2 = train2 or detector2.distrusts_block or now < detector2.awaited_until
        lost, towards = self.lost_since != NEVER, (CLOSED, *TIMING)
        red = stop or danger or lost
        return (
            Aspect.RED if red or taken1 else Aspect.YELLOW if taken2 else Aspect.GREEN,
            Aspect.RED if red or taken2 else Aspect.YELLOW if taken1 else Aspect.GREEN,
            danger
            and (lost or (train1 and tracker1.phase in towards) or (train2 and tracker2.phase in towards)),
            detector1.suspect | detector2.suspect << 4,
            self.failed,
            Direction.ODD if tracker2.transit else Direction.EVEN if tracker1.transit else Direction.NONE,
            tracker2.transit or tracker1.transit,
        )
