"""Watches the real trains and points, whatever the interlocking is shown, and reports each breach of safety."""

from __future__ import annotations

from collections import defaultdict
from enum import StrEnum
from typing import NamedTuple

from leverframe.common.wording import listed
from leverframe.operations.simulation.agenda import Agenda
from leverframe.operations.simulation.events import Kind, Log
from leverframe.operations.simulation.motion import Stretch
from leverframe.operations.simulation.scenario import Fault
from leverframe.operations.simulation.track import Step, Track
from leverframe.operations.simulation.trackside import RED, Trackside
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.design.plan import Leg
from leverframe.station.logic.logic import Aspect


class Rule(StrEnum):
    """The first five have the names of the properties that `prove` proves."""

    CONFLICT = "no-conflicting-routes"
    POINTS_LOCKED = "points-locked"
    ONE_TRAIN = "one-train-per-section"
    DERAILMENT = "no-derailment"
    SIGNAL_PROTECTS = "signal-protects"
    OBSTRUCTION = "no-obstruction-struck"
    CROSSING = "crossing-closed"


class Breach(NamedTuple):
    time_s: float
    rule: Rule
    #: The section where it happened.
    section: SectionName
    message: str


class Monitor:
    def __init__(self, track: Track, trackside: Trackside, agenda: Agenda, log: Log) -> None:
        self._track, self._trackside, self._agenda, self._log = track, trackside, agenda, log
        self.breaches: list[Breach] = []
        self._set_over: dict[SectionName, dict[Leg, None]] = defaultdict(dict)
        #: The signals that have shown proceed into each section since it was last disturbed.
        self._guards: dict[SectionName | None, dict[SignalName, None]] = defaultdict(dict)
        #: The signals to judge once the interlocking has had its scans.
        self.suspects: dict[SignalName, None] = {}
        self._reported: set[SignalName] = set()
        self._crossings: dict[SectionName, list[CrossingName]] = defaultdict(list)
        for crossing in track.layout.level_crossings.values():
            for section in crossing.sections:
                self._crossings[section].append(crossing.name)
        trackside.on_signal, trackside.on_leg, trackside.on_stroke = self._signal, self._leg, self._stroke

    def survives(self, train: str, stretch: Stretch) -> bool:
        """Judges a train's head as it runs onto an element, before it is detected there."""
        trackside, step, section = self._trackside, stretch.step, stretch.step.section
        if section is None:
            return True
        self.disturbed(section)
        if cause := self._against(step):
            self._report(Rule.DERAILMENT, section, f"Train {train} runs onto {cause}.")
            return False
        if train in trackside.trains[section]:
            return True
        for crossing in self._crossings.get(section, ()):
            if crossing not in trackside.closed:
                self._report(Rule.CROSSING, section, f"Train {train} enters {section}; {crossing} is open.")
        if trackside.has(Fault.OBSTRUCTION, section):
            self._report(Rule.OBSTRUCTION, section, f"Train {train} runs into the obstruction in {section}.")
            return False
        if trackside.trains[section] and not stretch.on_sight:
            message = (
                f"Train {train} enters {section}, which holds train {listed(trackside.trains[section])}."
            )
            self._report(Rule.ONE_TRAIN, section, message)
            return False
        return True

    def hits_buffer(self, train: str, section: SectionName) -> None:
        self._report(Rule.DERAILMENT, section, f"Train {train} runs into the buffer of {section}.")

    def disturbed(self, section: SectionName) -> None:
        self.suspects.update(self._guards.pop(section, {}))

    def judge_signals(self) -> None:
        suspects, self.suspects = self.suspects, {}
        trackside = self._trackside
        for signal in suspects:
            if (aspect := trackside.aspects[signal]) == RED or signal in self._reported:
                continue
            steps = list(self._track.to_next_signal(self._track.before[signal][0], trackside.lies))
            for step in steps:
                assert step.section is not None
                self._guards[step.section][signal] = None
                shared = aspect == Aspect.ON_SIGHT and step.section == steps[-1].section
                empty = shared or trackside.is_empty(step.section)
                if cause := self._against(step) or ("" if empty else f"{step.section}, which is not empty"):
                    self._report(
                        Rule.SIGNAL_PROTECTS, step.section, f"Signal {signal} shows {aspect} over {cause}."
                    )
                    self._reported.add(signal)
                    break

    def _against(self, step: Step) -> str:
        if step.passage is None or step.passage.lie is None:
            return ""
        point = step.passage.element
        if point in self._trackside.moving:
            return f"point {point}, which is moving"
        lie = self._trackside.lies[point]
        return "" if lie is step.passage.lie else f"point {point}, which lies {lie}, against the move"

    def _signal(self, name: SignalName) -> None:
        if self._trackside.aspects[name] == RED:
            self._reported.discard(name)
        else:
            self.suspects[name] = None

    def _leg(self, leg: Leg) -> None:
        """Each leg of a long route is set, and ends, for itself."""
        set_legs, rivals = self._trackside.set_legs, dict[Leg, SectionName]()
        signal = leg.route.entry
        for step in self._track.courses.get(leg.route.name, ()):
            if signal == leg.entry and step.section is not None:
                legs = self._set_over[step.section]
                legs.pop(leg, None)
                if leg in set_legs:
                    rivals = dict.fromkeys(legs, step.section) | rivals
                    legs[leg] = None
            if step.signal in leg.route.via:
                signal = step.signal
        for rival, section in rivals.items():
            if rival in set_legs and rival.route is not leg.route:
                message = f"Routes {leg.route.name} and {rival.route.name} are both set over {section}."
                self._report(Rule.CONFLICT, section, message)

    def _stroke(self, point: ElementName) -> None:
        section = self._track.layout.elements[point].section
        self.disturbed(section)
        if trains := self._trackside.trains[section]:
            message = f"Point {point} moves while train {listed(trains)} is in {section}."
            self._report(Rule.POINTS_LOCKED, section, message)

    def _report(self, rule: Rule, section: SectionName, message: str) -> None:
        self.breaches.append(Breach(self._agenda.now_s, rule, section, message))
        self._log.add(Kind.BREACH, section, rule, message)
