"""The reference for the APS-EG controller: concurrent state machines in plain Python.

It shares only its settings with the HDL. Time is the number of the scan, and a timer is the scan at which it
ends. In each scan, a machine sees this scan's inputs and the other machines as the last scan left them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from leverframe.crossing.logic.tracker import Line
from leverframe.crossing.logic.wires import NEVER, output_names, ports
from leverframe_hdl.apseg.settings import LAMPS, Settings


class Road:
    """The lights and the barriers."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.lights = self.barriers = True
        #: When the lights came on, and when the barriers were last told to move.
        self.lit_at, self.moved_at = -1 - settings.clearance, -1
        self.rising = False

    def scan(self, now: int, demand: bool, kept_closed: bool) -> None:
        settings = self._settings
        if self.barriers:
            if not (demand or kept_closed):
                self.barriers, self.rising, self.moved_at = False, True, now
        elif self.rising:
            if demand or (kept_closed and now <= self.moved_at + settings.turn_back):
                self.barriers, self.rising, self.moved_at = True, False, now
            elif now >= self.moved_at + settings.barrier_rise:
                self.lights = self.rising = False
        elif self.lights:  # the warning
            if not (demand or kept_closed):
                self.lights = False
            elif now >= self.lit_at + settings.barrier_delay:
                self.barriers, self.moved_at = True, now
        elif demand:
            self.lights, self.lit_at = True, now

    def timers(self) -> tuple[int, ...]:
        s = self._settings
        after_lights = (s.barrier_delay, s.clearance + 1, s.too_long)
        return (
            *(self.lit_at + scans for scans in after_lights),
            *(self.moved_at + scans for scans in (s.barrier_rise, s.barriers_due + 1)),
        )


class Site:
    """The danger zone, and what the barriers and the lights are seen to do."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.obstacle = False
        #: Something has not worked; or has seemed to work while the road was open.
        self.broken = self.misread = False
        self._clear_at = NEVER
        self._lamps_wrong_at: tuple[int, ...] = (NEVER,) * len(LAMPS) * bool(settings.lamps_due)

    def scan(self, now: int, inputs: Any, road: Road) -> None:
        settings = self._settings
        if inputs.bksp and road.lights and not road.rising and now > road.lit_at + settings.clearance:
            self.obstacle, self._clear_at = True, NEVER
        elif self.obstacle:
            self._clear_at = min(self._clear_at, now + settings.confirm - 1)
            self.obstacle = now < self._clear_at

        self._lamps_wrong_at = tuple(
            NEVER if bool(getattr(inputs, lamp)) == road.lights else min(wrong_at, now + settings.lamps_due)
            for lamp, wrong_at in zip(LAMPS, self._lamps_wrong_at, strict=False)
        )
        wrong = now >= min((NEVER, *self._lamps_wrong_at))
        if settings.barriers_due:
            due = road.barriers and now > road.moved_at + settings.barriers_due
            wrong = wrong or (not road.lights if inputs.barriers_down else due)
        if inputs.maintainer_reset:
            self.broken = self.misread = False
        self.broken = self.broken or (wrong and road.lights)
        self.misread = self.misread or (wrong and not road.lights)

    def timers(self) -> tuple[int, ...]:
        return (self._clear_at, *self._lamps_wrong_at)


class Crossing:
    """Call `scan` 25 times a second, or give `run` a whole history."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.lines = [Line(settings, prefix) for prefix in settings.prefixes]
        self.road = Road(settings)
        self.site = Site(settings)
        self.system_failure = False
        self._now, self._reset_stuck_at = 0, NEVER
        self._make = ports(settings)[1]._make
        self._inverted = [settings.inverts(name) for name in output_names(settings)]
        sides = (part for line in self.lines for part in (*line.detectors, *line.registers, *line.trackers))
        self._parts = [vars(part) for part in (self.road, self.site, *self.lines, *sides)]

    def scan(self, inputs: Any) -> Any:
        """Takes `Inputs`, and gives `Outputs`."""
        now, lines = self._now, self.lines
        self._now += 1
        self.site.scan(now, inputs, self.road)
        demand = self.system_failure or any(line.demand for line in lines)
        self.road.scan(now, demand, not demand and any(line.keeps_closed(now) for line in lines))
        if any(line.failed.bit_count() >= 2 for line in lines):
            self.system_failure = True
        self.system_failure = not inputs.fresh or (self.system_failure and not inputs.maintainer_reset)
        stuck_at = min(self._reset_stuck_at, now + self._settings.persistence - 1)
        self._reset_stuck_at = stuck_at if inputs.maintainer_reset else NEVER
        for line in lines:
            line.scan(now, inputs)
        return self._outputs(now)

    def run(self, changes: Iterable[tuple[int, Any]], scans: int) -> Iterator[tuple[int, Any]]:
        """Takes the scans at which the inputs change, from scan 0, and yields those at which the outputs do.

        It gives what `scan` would, but leaves out the scans in which nothing can happen.
        """
        shown = None
        history = list(changes)
        for (_, inputs), (until, _) in zip(history, [*history[1:], (scans, None)], strict=True):
            until = min(until, scans)
            state: list[object] = []
            while self._now < until:
                outputs = self.scan(inputs)
                if outputs != shown:
                    yield self._now - 1, (shown := outputs)
                if until - self._now > 3:
                    before, state = state, self._state()
                    if state == before:
                        self._now = min(until, *(t for t in self._timers() if t >= self._now))

    def _state(self) -> list[object]:
        """If a scan leaves this as it was, so will the next ones, until a timer ends."""
        return [self.system_failure, *(tuple(part.values()) for part in self._parts)]

    def _timers(self) -> list[int]:
        timers = [NEVER, self._reset_stuck_at, *self.road.timers(), *self.site.timers()]
        return timers + [timer for line in self.lines for timer in line.timers()]

    def _outputs(self, now: int) -> Any:
        road, site = self.road, self.site
        first, *others = (
            line.outputs(now, self.system_failure, site.obstacle or site.broken) for line in self.lines
        )
        too_long = road.lights and now >= road.lit_at + self._settings.too_long
        fault = too_long or site.broken or site.misread or now >= self._reset_stuck_at
        fault = fault or any(line.troubled(now) for line in self.lines)
        levels = [
            road.lights,
            road.barriers,
            *first[:3],
            site.obstacle,
            fault,
            self.system_failure,
            *first[3:],
        ]
        levels += [level for line in others for level in line]
        if self._settings.fail_safe:
            levels = [
                not level if inverted else level
                for level, inverted in zip(levels, self._inverted, strict=True)
            ]
        return self._make(levels)
