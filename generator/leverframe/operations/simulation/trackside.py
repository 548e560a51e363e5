"""The interlocking and what is wired to it: train detection, point machines, signals and barriers."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from math import floor, inf
from typing import Any

from leverframe.operations.simulation.agenda import Agenda, Topic
from leverframe.operations.simulation.events import Kind, Log
from leverframe.operations.simulation.neighbours import Neighbours
from leverframe.operations.simulation.scanner import Command, Scanner
from leverframe.operations.simulation.scenario import Failure, Fault
from leverframe.operations.wiring import starting_lies
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import CrossingName, ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.plan import Leg
from leverframe.station.logic.equations import Bit, Indication
from leverframe.station.logic.logic import DETECTION
from leverframe.station.workflow import StationWorkflow

RED = "red"
MOVING = "moving"
#: Longer than any timer.
_FOR_EVER_S = 10**9
#: The rest of a stroke that a jam has held up.
_FREED_S = 1


class Trackside:
    """Starts with the points normal and the crossings closed."""

    def __init__(self, workflow: StationWorkflow, agenda: Agenda, log: Log, crossing_closes_s: float) -> None:
        self._agenda, self._log, self._logic = agenda, log, workflow.logic
        self._layout = layout = workflow.station.layout
        self._crossing_closes_s = crossing_closes_s
        self._throw_s = {
            point: part.station.timing.point_throw_s
            for part in workflow.plan.parts
            for point in part.station.layout.points
        }
        self.scanner = scanner = Scanner(workflow)
        self.interlocking = scanner.interlocking
        #: The sections that show clear, and the level crossings that are closed.
        self.clear, self.closed = scanner.showing[Indication.CLEAR], scanner.showing[Indication.CLOSED]
        #: The trains that are really in each section, with how many of its elements each is on.
        self.trains: dict[SectionName, dict[str, int]] = {name: {} for name in layout.sections}
        self.failures = Counter[Failure]()
        #: Where each point lies, or is heading.
        self.lies = starting_lies(layout)
        #: When each point that is moving will arrive, and when each crossing that is closing will be closed.
        self.moving: dict[ElementName, float] = {}
        #: The lie that each jammed point cannot reach.
        self._barred: dict[ElementName, Lie] = {}
        self._closing: dict[CrossingName, float] = {}
        self.aspects = dict.fromkeys(layout.signals, RED)
        self.locked: set[SectionName] = set()
        self.set_legs: set[Leg] = set()
        #: The routes that are blocked, those whose emergency release is running, and the points that are cut off.
        self.blocked: set[RouteName] = set()
        self.releasing: set[RouteName] = set()
        self.cut_off: set[ElementName] = set()
        self.neighbours = Neighbours(self._logic, scanner, agenda, log, self.failures)
        #: Told of each signal that changes, each leg that is set or ends, and each point that starts to move.
        self.on_signal: Callable[[SignalName], None] = lambda _: None
        self.on_leg: Callable[[Leg], None] = lambda _: None
        self.on_stroke: Callable[[ElementName], None] = lambda _: None
        self._outputs = self._wiring()
        #: What has changed in a start-up that nobody saw.
        self._unseen: list[str] = []
        self._ticking = False
        #: A lock drops in each scan at worst, and no rule lets anything swing to and fro.
        self._most_scans = len(self._logic.equations.registers) + 100
        for section in layout.sections:
            scanner.show(Indication.CLEAR, section, True)
        for point, lie in self.lies.items():
            scanner.show(DETECTION[lie], point, True)
            if lie is not Lie.NORMAL:
                log.add(Kind.POINT, point, lie)
        for signal in self._logic.lit:
            scanner.show(Indication.LIT, signal, True)
        for crossing in layout.level_crossings:
            scanner.show(Indication.CLOSED, crossing, True)

    def start_up(self) -> None:
        """On the empty railway, and out of time. Nothing is granted before the next `settle`."""
        for _ in range(self._most_scans):
            if self.is_ready:
                return
            self._unseen += self.scanner.scan(ticks=0 if self.scanner.stale else _FOR_EVER_S)
        raise RuntimeError("the interlocking does not start up")

    @property
    def is_ready(self) -> bool:
        return all(self.scanner.value(unit.ready.old.name) for unit in self._logic.units.values())

    def restart(self) -> None:
        self._log.add(Kind.INTERLOCKING, self._logic.station.name, "restarts")
        self._act_on(self.scanner.reset())
        self.settle()

    def settle(self, command: Command | None = None, ticks: int = 0) -> None:
        """Scans until nothing changes, and then acts on the outputs."""
        scanner, agenda = self.scanner, self._agenda
        changed, self._unseen = self._unseen + scanner.scan(command, ticks), []
        for _ in range(self._most_scans):
            if not scanner.stale:
                break
            changed += scanner.scan()
        else:
            raise RuntimeError("the interlocking does not settle")
        self._act_on(changed)
        if scanner.timing and not self._ticking:
            self._ticking = True
            agenda.at(floor(agenda.now_s) + 1, self._tick)

    def has(self, fault: Fault, subject: str) -> bool:
        return bool(self.failures) and Failure(fault, subject) in self.failures

    def is_empty(self, section: SectionName) -> bool:
        return not self.trains[section] and not self.has(Fault.OBSTRUCTION, section)

    def enter(self, section: SectionName, train: str) -> None:
        trains = self.trains[section]
        trains[train] = trains.get(train, 0) + 1
        self._detect(section)

    def leave(self, section: SectionName, train: str) -> None:
        trains = self.trains[section]
        trains[train] -= 1
        if not trains[train]:
            del trains[train]
            self._detect(section)

    def fail(self, failure: Failure, starts: bool) -> None:
        """Failures of one kind and place may overlap."""
        self.failures += Counter({failure: 1 if starts else -1})
        self._log.add(Kind.FAULT, failure.subject, failure.fault, "starts" if starts else "ends")
        fault, name, lasts = failure.fault, failure.subject, failure in self.failures
        if fault is Fault.LOST_DETECTION:
            self._detect_point(ElementName(name))
        elif fault is Fault.JAMMED:
            self._jam(ElementName(name), lasts)
        elif fault is Fault.LAMP_OUT:
            if name in self._logic.lit:
                self.scanner.show(Indication.LIT, name, not lasts)
        elif fault is Fault.LINK_DEAD:
            self.neighbours.show()
            self._agenda.changed((Topic.LINK, name))
        elif fault is Fault.BREAKDOWN:
            self._agenda.changed(failure)
        else:
            self._detect(SectionName(name))

    def _act_on(self, changed: Iterable[str]) -> None:
        for field in changed:
            self._agenda.changed(field)
            for act, subject in self._outputs.get(field, ()):
                act(subject)

    def _tick(self) -> None:
        self._ticking = False
        self.settle(ticks=1)

    def _detect(self, section: SectionName) -> None:
        clear = self.is_empty(section) or self.has(Fault.FALSE_CLEAR, section)
        clear = clear and not self.has(Fault.FALSE_OCCUPIED, section)
        if clear != (section in self.clear):
            self.scanner.show(Indication.CLEAR, section, clear)
            self._log.add(Kind.SECTION, section, "clear" if clear else "occupied")
        self._agenda.changed((Topic.DETECTION, section))

    def _detect_point(self, name: ElementName) -> None:
        detected = name not in self.moving and not self.has(Fault.LOST_DETECTION, name)
        for lie in Lie:
            self.scanner.show(DETECTION[lie], name, detected and self.lies[name] is lie)

    def _wiring(self) -> dict[str, list[tuple[Callable[[Any], None], object]]]:
        """What to look at when a field of the interlocking's state changes."""
        logic = self._logic
        outputs: dict[str, list[tuple[Callable[[Any], None], object]]] = defaultdict(list)
        for signal, lamps in logic.signals.items():
            for bit in lamps.aspects.values():
                outputs[bit.old.name].append((self._signal, signal))
        for point, bits in logic.points.items():
            for bit in bits.drive.values():
                outputs[bit.old.name].append((self._point, point))
        for section, bit in logic.section_locked.items():
            outputs[bit.old.name].append((self._lock, section))
        for crossing, bit in logic.may_open.items():
            outputs[bit.old.name].append((self._crossing, crossing))
        for leg, leg_bits in logic.legs.items():
            outputs[leg_bits.set.old.name].append((self._leg, leg))
        for link, bit in logic.consents.items():
            outputs[bit.old.name].append((self.neighbours.hear, link))
        failed = {point: bits.failed for point, bits in logic.points.items() if bits.failed}
        flags: list[tuple[Kind, Mapping[Any, Bit], set[Any], tuple[str, str]]] = [
            (Kind.BLOCK, logic.blocked, self.blocked, ("unblocked", "blocked")),
            (Kind.RELEASE, logic.releasing, self.releasing, ("ended", "started")),
            (Kind.DRIVE, failed, self.cut_off, ("restored", "cut off")),
        ]
        for kind, flag_of, raised, words in flags:
            for name, bit in flag_of.items():
                outputs[bit.old.name].append((partial(self._flag, kind, bit, raised, words), name))
        return dict(outputs)

    def _flag(self, kind: Kind, bit: Bit, raised: set[str], words: tuple[str, str], name: str) -> None:
        if (value := self.scanner.value(bit.old.name)) != (name in raised):
            raised ^= {name}
            self._log.add(kind, name, words[value])

    def _signal(self, name: SignalName) -> None:
        if (aspect := self.interlocking.aspect(name)) != self.aspects[name]:
            self.aspects[name] = aspect
            self._log.add(Kind.SIGNAL, name, aspect)
            self._agenda.changed((Topic.SIGNAL, name))
            self.on_signal(name)

    def _lock(self, name: SectionName) -> None:
        if (locked := self.interlocking.section_locked(name)) != (name in self.locked):
            self.locked ^= {name}
            self._log.add(Kind.LOCK, name, "locked" if locked else "released")
            self._agenda.changed((Topic.LOCK, name))

    def _leg(self, leg: Leg) -> None:
        if (is_set := self.scanner.value(self._logic.legs[leg].set.old.name)) != (leg in self.set_legs):
            self.set_legs ^= {leg}
            self._agenda.changed((Topic.SIGNAL, leg.entry))
            if leg.first:
                self._log.add(Kind.ROUTE, leg.route.name, "set" if is_set else "unset")
            self.on_leg(leg)

    def _point(self, name: ElementName) -> None:
        """A stroke that has begun goes on without its drive. Driven back, it takes as long as it has run."""
        drive, now_s = self.interlocking.drive(name), self._agenda.now_s
        if drive is not None and drive != self.lies[name]:
            self.lies[name] = Lie(drive)
            self.moving[name] = end_s = (
                now_s + self._throw_s[name] - max(self.moving.get(name, now_s) - now_s, 0)
            )
            self._agenda.at(end_s, partial(self._arrive, name, end_s))
            self._log.add(Kind.POINT, name, MOVING, f"to {drive}")
            self._detect_point(name)
            self._agenda.changed((Topic.POINT, name))
            self.on_stroke(name)
        elif drive is not None and self.moving.get(name, inf) <= now_s and name not in self._barred:
            self.moving[name] = end_s = now_s + _FREED_S
            self._agenda.at(end_s, partial(self._arrive, name, end_s))

    def _jam(self, name: ElementName, lasts: bool) -> None:
        """A point that is freed goes on only if it is still driven."""
        if lasts:
            self._barred.setdefault(
                name, self.lies[name] if name in self.moving else self.lies[name].opposite
            )
        else:
            del self._barred[name]
            self._point(name)

    def _arrive(self, name: ElementName, end_s: float) -> None:
        if self.moving.get(name) == end_s and self._barred.get(name) is not self.lies[name]:
            del self.moving[name]
            self._log.add(Kind.POINT, name, self.lies[name])
            self._detect_point(name)
            self._agenda.changed((Topic.POINT, name))

    def _crossing(self, name: CrossingName) -> None:
        if self.interlocking.may_open(name):
            self._closing.pop(name, None)
            if name in self.closed:
                self.scanner.show(Indication.CLOSED, name, False)
                self._log.add(Kind.CROSSING, name, "open")
        elif name not in self.closed and name not in self._closing:
            self._closing[name] = end_s = self._agenda.now_s + self._crossing_closes_s
            self._agenda.at(end_s, partial(self._close, name, end_s))

    def _close(self, name: CrossingName, end_s: float) -> None:
        if self._closing.get(name) == end_s:
            del self._closing[name]
            self.scanner.show(Indication.CLOSED, name, True)
            self._log.add(Kind.CROSSING, name, "closed")
