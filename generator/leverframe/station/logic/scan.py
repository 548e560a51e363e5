"""Applies the rules to a station's table, in the order of one scan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from leverframe.station.design.layout import End, Kind, Lie, Link
from leverframe.station.design.names import (
    CrossingName,
    ElementName,
    SectionName,
    SignalName,
)
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.logic import rules
from leverframe.station.logic.approaches import approaches
from leverframe.station.logic.logic import MOVE, Aspect, Logic, Unit
from leverframe.station.logic.routes import RouteScan
from leverframe.station.logic.wires import Wires
from leverframe_proofs.expr import FALSE, Expr, any_of, constant


def interlocking(plan: Plan) -> Logic:
    logic = Logic(plan)
    for part in plan.parts:
        first = len(logic.equations.registers)
        _Scan(logic, unit := logic.declare(part)).write()
        unit.registers += logic.equations.registers[first:]
    return logic


class _Scan:
    def __init__(self, logic: Logic, unit: Unit) -> None:
        self._logic, self._unit, self._plan, self._equations = logic, unit, unit.plan, logic.equations
        self._station, self._layout = unit.plan.station, unit.plan.station.layout
        self._wires = Wires(logic, unit)

    def write(self) -> None:
        layout, plan, wires = self._layout, self._plan, self._wires
        self._start_up()
        if self._station.timing.release_delay_s:
            for section in layout.sections:
                self._release_delay(section)
        for point in layout.points:
            self._point_availability(point)
        approach_clear = {
            leg: clear for name in layout.signals for leg, clear in approaches(wires, name).items()
        }
        for leg in plan.awaited:
            self._arrival_timer(leg)
        links: dict[Leg, list[Link]] = defaultdict(list)
        for link in layout.links.values():
            for leg in plan.legs_over(link):
                links[leg].append(link)
        # Automatic routes come last, so that they can give way to what this scan has granted.
        for route in sorted(self._station.routes.values(), key=plan.is_automatic):
            RouteScan(wires, route, approach_clear, links).write()
        for point in layout.points:
            self._point_control(point)
        for signal in layout.signals:
            self._signal(signal)
        for crossing in layout.level_crossings:
            self._crossing(crossing)
        for link in layout.links.values():
            self._link(link)
        for section in layout.sections:
            self._equations.block(f"Section {section}", "section", section)
            locked = rules.shows_locked(wires.ready.new, any_of(wires.section_locks[section]))
            self._equations.assign(self._logic.section_locked[section], locked)

    def _start_up(self) -> None:
        equations, ready, time = self._equations, self._unit.ready, self._wires.time("approach_release")
        equations.block(
            "Start-up: a train may still be running under an aspect from before the reset", "start_up"
        )
        self._unit.start_up_timer = timer = equations.timer(~ready.old, time, "the start-up time", "start_up")
        equations.assign(ready, ready.old | timer.expired)
        self._wires.starting = equations.wire(
            ~ready.old, "the start-up time is still running", "still_starting"
        )

    def _release_delay(self, name: SectionName) -> None:
        equations, shows_clear = self._equations, self._logic.shows_clear[name]
        equations.block(f"Section {name}: release delay", "section", name, "delay")
        showed = equations.register(f"section {name} showed clear", "section", name, "showed_clear")
        time = self._wires.time("release_delay")
        timer = equations.timer(
            showed.old, time, f"the release delay of section {name}", "section", name, "delay"
        )
        equations.assign(showed, shows_clear)
        self._logic.delay_timers[name] = timer
        clear = rules.section_clear(shows_clear, timer.expired)
        self._wires.clear[name] = equations.wire(
            clear, f"section {name} counts as clear", "section", name, "counts_clear"
        )

    def _point_availability(self, name: ElementName) -> None:
        logic, equations, ends = self._logic, self._equations, self._layout.ends_of(name)
        equations.block(f"Point {name}: may it move?", "point", name, "availability")
        free = rules.point_free(
            self._wires.all_clear(self._layout.elements[end].section for end in ends),
            any_of(logic.points[end].locked.old for end in ends),
        )
        free = equations.wire(free, f"point {name} is free", "point", name, "free")
        for lie in Lie:
            doc = f"point {name} is not called {lie}, and is locked by a route or has its section occupied"
            unavailable = ~logic.points[name].called[lie].old & ~free
            self._wires.unavailable[name, lie] = equations.wire(
                unavailable, doc, "point", name, "denied", lie
            )
            request = any_of(
                equations.commands[MOVE[its], end] for end, its in self._layout.ends_lying(name, lie).items()
            )
            moved = rules.point_moved(request, free)
            self._wires.calls[name, lie].append(
                equations.wire(moved, f"point {name} is moved {lie}", "point", name, "moved", lie)
            )
            adopted = self._adopted(name, lie.opposite, FALSE, FALSE)
            doc = f"at start-up, point {name} is detected {lie.opposite}"
            belies = rules.point_belies(self._unit.ready.old, adopted)
            self._wires.belied[name, lie] = equations.wire(belies, doc, "point", name, "belies", lie)

    def _adopted(self, name: ElementName, lie: Lie, ready: Expr, called: Expr) -> Expr:
        detected = self._logic.points[name].detected
        return rules.point_adopted(ready, called, detected[lie], detected[lie.opposite])

    def _arrival_timer(self, leg: Leg) -> None:
        equations, lock, name = self._equations, self._logic.legs[leg].old, leg.route.name
        equations.block(f"Route {name}: has its train come to a stand?", "route", name, "arrival")
        self._logic.arrival_timers[leg] = equations.timer(
            rules.overlap_timer_runs(lock[leg.last_stage], lock[leg.flank_stage]),
            self._wires.time("overlap_release", leg.route),
            f"the arrival timer of {leg.title}",
            *("route", name, "arrival"),
        )

    def _point_control(self, name: ElementName) -> None:
        equations, bits = self._equations, self._logic.points[name]
        equations.block(f"Point {name}: calls, drive and locking", "point", name)
        calls = {
            lie: equations.wire(
                any_of(self._wires.calls[name, lie]),
                f"point {name} is wanted {lie}",
                "point",
                name,
                "wanted",
                lie,
            )
            for lie in Lie
        }
        clear = self._wires.clear[self._layout.elements[name].section]
        for lie, called in bits.called.items():
            wanted = rules.point_called(calls[lie], called.old, calls[lie.opposite])
            equations.assign(called, self._adopted(name, lie, self._unit.ready.old, wanted))
        failed = self._cut_off(name, calls)
        for lie, called in bits.called.items():
            equations.assign(
                bits.drive[lie], rules.point_driven(called.new, bits.detected[lie], clear, failed)
            )
        locks = self._wires.point_locks[name]
        if self._station.timing.emergency_release_s:
            locks = [*locks, rules.point_stays_locked(bits.locked.old, clear)]
        equations.assign(bits.locked, any_of(locks))

    def _cut_off(self, name: ElementName, calls: Mapping[Lie, Expr]) -> Expr:
        equations, bits = self._equations, self._logic.points[name]
        if bits.failed is None:
            return FALSE
        turned = equations.register(f"the call of point {name} has just changed", "point", name, "turned")
        running = rules.cutoff_timer_runs(any_of(bit.old for bit in bits.drive.values()), turned.old)
        time, doc = self._wires.time("point_cutoff"), f"the cut-off timer of point {name}"
        self._logic.cutoff_timers[name] = timer = equations.timer(running, time, doc, "point", name, "cutoff")
        equations.assign(turned, any_of(called.new & ~called.old for called in bits.called.values()))
        # A point that a route has locked is not free to move, but can be tried again the same way.
        again = [
            equations.commands[MOVE[its], end] & bits.called[lie].old
            for lie in Lie
            for end, its in self._layout.ends_lying(name, lie).items()
        ]
        called_again = any_of([*calls.values(), *again, *self._wires.repeats[name]])
        arrived = any_of(bits.called[lie].new & bits.detected[lie] for lie in Lie)
        equations.assign(
            bits.failed, rules.point_failed(timer.expired, bits.failed.old, called_again, arrived)
        )
        return bits.failed.new

    def _signal(self, name: SignalName) -> None:
        logic, equations, bits = self._logic, self._equations, self._logic.signals[name]
        legs = self._plan.from_signal[name]
        equations.block(f"Signal {name}", "signal", name)
        equations.assign(bits.proceed, any_of(logic.legs[leg].proceed.new for leg in legs))
        main = [bit for aspect, bit in bits.aspects.items() if aspect is not Aspect.ON_SIGHT]
        levels = [*(self._at_least(name, level) for level in range(len(main))), FALSE]
        for level, bit in enumerate(main):
            equations.assign(bit, levels[level] & ~levels[level + 1])
        if Aspect.ON_SIGHT in bits.aspects:
            equations.assign(bits.aspects[Aspect.ON_SIGHT], bits.proceed.new & ~levels[0])
        if bits.held and bits.approach_locked:
            equations.assign(bits.held, any_of(self._wires.signal_holds[name]))
            equations.assign(
                bits.approach_locked, any_of(logic.legs[leg].approach_locked.new for leg in legs)
            )

    def _at_least(self, name: SignalName | End, level: int) -> Expr:
        """The signal has a main route clear, and so have the next `level` signals, over no reversed point."""
        if isinstance(name, End):
            return FALSE
        return any_of(
            self._leg_at_least(leg, level) for leg in self._plan.from_signal[name] if not leg.on_sight
        )

    def _leg_at_least(self, leg: Leg, level: int) -> Expr:
        proceed, legs = self._logic.legs[leg].proceed.new, self._plan.legs[leg.route.name]
        if not level:
            return proceed
        if self._plan.passes_shunt_signal(leg):  # which is no step in the sequence
            ahead = self._leg_at_least(legs[legs.index(leg) + 1], level)
        else:
            ahead = self._at_least(leg.exit, level - 1)
        return rules.aspect_steps_up(proceed, constant(not self._reversed_points(leg)), ahead)

    def _reversed_points(self, leg: Leg) -> list[ElementName]:
        elements = self._layout.elements
        return [
            end
            for point, lie in leg.route.points.items()
            for end, its in self._layout.ends_lying(point, lie).items()
            if its is Lie.REVERSE
            and elements[end].kind is not Kind.DERAILER
            and elements[end].section in leg.stage_of
        ]

    def _crossing(self, name: CrossingName) -> None:
        self._equations.block(f"Level crossing {name}", "crossing", name)
        clear = self._wires.all_clear(self._layout.level_crossings[name].sections)
        may_open = rules.crossing_may_open(
            self._unit.ready.old, any_of(self._wires.crossing_locks[name]), clear
        )
        self._equations.assign(self._logic.may_open[name], may_open)

    def _link(self, link: Link) -> None:
        wires, legs = self._wires, [self._logic.legs[leg] for leg in self._plan.legs_over(link)]
        self._equations.block(f"Link {link.name}", "link", link.name)
        locked = any_of(lock for bits in legs for lock in bits.new[-2:])
        clear = wires.all_clear(self._plan.clear_to_consent(link))
        consents = rules.link_consents(wires.ready.old, clear, locked)
        self._equations.assign(self._logic.consents[link.name], consents)
