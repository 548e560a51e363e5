"""Applies the rules to a station's table, in the order of one scan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from leverframe.station.design.layout import End, Kind, Lie
from leverframe.station.design.names import CrossingName, ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.plan import Hold, Leg, Plan
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic import rules
from leverframe.station.logic.equations import Action
from leverframe.station.logic.logic import MOVE, Aspect, Logic
from leverframe_proofs.expr import FALSE, Expr, Op, all_of, any_of, constant, none_of


def interlocking(plan: Plan) -> Logic:
    logic = Logic(plan)
    _Scan(logic).write()
    return logic


class _Scan:
    def __init__(self, logic: Logic) -> None:
        self._logic, self._plan, self._equations = logic, logic.plan, logic.equations
        self._station, self._layout = logic.station, logic.station.layout
        self._clear = dict(logic.shows_clear)
        self._unavailable: dict[tuple[ElementName, Lie], Expr] = {}
        self._granted: dict[RouteName, Expr] = {}
        # What the blocks written so far ask of each point, section, signal and crossing in this scan.
        self._calls: dict[tuple[ElementName, Lie], list[Expr]] = defaultdict(list)
        self._point_locks: dict[ElementName, list[Expr]] = defaultdict(list)
        self._section_locks: dict[SectionName, list[Expr]] = defaultdict(list)
        self._signal_holds: dict[SignalName, list[Expr]] = defaultdict(list)
        self._crossing_locks: dict[CrossingName, list[Expr]] = defaultdict(list)

    def write(self) -> None:
        layout = self._layout
        self._start_up()
        if self._station.timing.release_delay_s:
            for section in layout.sections:
                self._release_delay(section)
        for point in layout.points:
            self._point_availability(point)
        for signal in layout.signals:
            self._approach_timer(signal)
        # Automatic routes come last, so that they can give way to what this scan has granted.
        for route in sorted(self._station.routes.values(), key=self._plan.is_automatic):
            self._route(route)
        for point in layout.points:
            self._point_control(point)
        for signal in layout.signals:
            self._signal(signal)
        for crossing in layout.level_crossings:
            self._crossing(crossing)
        for section in layout.sections:
            self._equations.block(f"Section {section}", "section", section)
            self._equations.assign(self._logic.section_locked[section], any_of(self._section_locks[section]))

    def _all_clear(self, sections: Iterable[SectionName]) -> Expr:
        return all_of(self._clear[section] for section in sections)

    def _start_up(self) -> None:
        logic, equations = self._logic, self._equations
        equations.block(
            "Start-up: a train may still be running under an aspect from before the reset", "start_up"
        )
        seconds = self._station.timing.approach_release_s
        logic.start_up_timer = equations.timer(~logic.ready.old, seconds, "the start-up time", "start_up")
        equations.assign(logic.ready, logic.ready.old | logic.start_up_timer.expired)
        self._starting = equations.wire(
            ~logic.ready.old, "the start-up time is still running", "still_starting"
        )

    def _release_delay(self, name: SectionName) -> None:
        equations, shows_clear = self._equations, self._logic.shows_clear[name]
        equations.block(f"Section {name}: release delay", "section", name, "delay")
        showed = equations.register(f"section {name} showed clear", "section", name, "showed_clear")
        seconds = self._station.timing.release_delay_s
        timer = equations.timer(
            showed.old, seconds, f"the release delay of section {name}", "section", name, "delay"
        )
        equations.assign(showed, shows_clear)
        self._logic.delay_timers[name] = timer
        clear = rules.section_clear(shows_clear, timer.expired)
        self._clear[name] = equations.wire(
            clear, f"section {name} counts as clear", "section", name, "counts_clear"
        )

    def _point_availability(self, name: ElementName) -> None:
        logic, equations, ends = self._logic, self._equations, self._layout.ends_of(name)
        equations.block(f"Point {name}: may it move?", "point", name, "availability")
        free = rules.point_free(
            self._all_clear(self._layout.elements[end].section for end in ends),
            any_of(logic.points[end].locked.old for end in ends),
        )
        free = equations.wire(free, f"point {name} is free", "point", name, "free")
        for lie in Lie:
            doc = f"point {name} is not called {lie}, and is locked by a route or has its section occupied"
            unavailable = ~logic.points[name].called[lie].old & ~free
            self._unavailable[name, lie] = equations.wire(unavailable, doc, "point", name, "denied", lie)
            request = any_of(
                equations.commands[MOVE[its], end] for end, its in self._layout.ends_lying(name, lie).items()
            )
            moved = rules.point_moved(request, free)
            self._calls[name, lie].append(
                equations.wire(moved, f"point {name} is moved {lie}", "point", name, "moved", lie)
            )

    def _approach_timer(self, name: SignalName) -> None:
        logic = self._logic
        if legs := [logic.legs[leg] for leg in self._plan.from_signal[name]]:
            self._equations.block(f"Signal {name}: approach timer", "signal", name, "timer")
            waiting = any_of(bits.approach_locked.old & ~bits.set.old for bits in legs)
            logic.approach_timers[name] = self._equations.timer(
                rules.approach_timer_runs(logic.signals[name].proceed.old, waiting),
                self._station.timing.approach_release_s,
                f"the approach timer of signal {name}",
                *("signal", name, "timer"),
            )

    def _route(self, route: Route) -> None:
        logic, equations, plan, name = self._logic, self._equations, self._plan, route.name
        equations.block(f"Route {name}: {route.entry} to {route.exit}", "route", name)
        lies = list(dict.fromkeys((point, lie) for leg in plan.legs[name] for point, lie, _ in leg.points))
        logic.obstacles[name] = obstacles = rules.route_obstacles(
            self._starting,
            self._locks(plan.own_holds(route)),
            [self._unavailable[key] for key in lies],
            self._locks(hold for other in route.conflicts for hold in plan.conflict_holds(route, other)),
            self._flank_signals_cleared(route),
        )
        if plan.is_automatic(route):
            rivals = [self._granted[other] for other in route.conflicts if other in self._granted]
            request = none_of(
                [*rivals, *(call for point, lie in lies for call in self._calls[point, lie.opposite])]
            )
            cancelled = FALSE
        else:
            request, cancelled = equations.commands[Action.SET, name], equations.commands[Action.CANCEL, name]
        # A row that calls a point both ways can never be granted.
        possible = constant(len(lies) == len(dict(lies)))
        granted = all_of([request, possible, *(~obstacle for obstacle in obstacles)])
        self._granted[name] = granted = equations.wire(
            granted, f"route {name} is granted", "route", name, "granted"
        )
        for key in lies:
            self._calls[key].append(granted)
        onward: list[Expr] = []
        for leg in reversed(plan.legs[name]):
            self._set_and_clear(leg, granted, cancelled, all_of(onward))
            self._lock_and_release(leg, granted)
            onward = [logic.legs[leg].proceed.new]

    def _locks(self, holds: Iterable[Hold]) -> list[Expr]:
        locks = [self._logic.held(hold) for hold in holds]
        return [register for lock in locks for register in ([lock] if lock.op is Op.VAR else lock.args)]

    def _flank_signals_cleared(self, route: Route) -> list[Expr]:
        return [bit.old for name in route.flank.signals if (bit := self._logic.signals[name].approach_locked)]

    def _set_and_clear(self, leg: Leg, granted: Expr, cancelled: Expr, onward: Expr) -> None:
        logic, equations, route, bits = self._logic, self._equations, leg.route, self._logic.legs[leg]
        # Behind a signal on a boundary nothing is detected, so there only the timer releases.
        unseen = self._layout.berth(leg.entry) is None
        approach_clear = FALSE if unseen else self._all_clear(leg.approach)
        shared = leg.sections[-1:] if leg.on_sight and leg.exit == route.exit else ()
        proved = leg.sections[: len(leg.sections) - len(shared)]
        sections = self._all_clear([*proved, *leg.overlap.sections, *route.flank.sections])
        if shared and route.route_class is RouteClass.CALL_ON:
            sections &= ~self._all_clear(shared)
        entered = ~self._all_clear(proved[:1])
        if shared and not proved:  # no section can show the train going in, so its leaving the approach does
            sections, entered = sections & ~approach_clear, approach_clear
        equations.assign(
            bits.set, rules.route_set(granted, bits.set.old, cancelled, bits.approach_locked.old & entered)
        )
        held = logic.signals[leg.entry].held
        points = [(logic.points[point], lie) for point, lie, _ in leg.points]
        proceed = rules.signal_clears(
            bits.set.old & bits.set.new,
            sections,
            all_of(term for point, lie in points for term in (point.called[lie].old, point.detected[lie])),
            none_of(self._flank_signals_cleared(route)),
            all_of(logic.shows_closed[name] for name in leg.level_crossings),
            held.old if held else FALSE,
            onward,
        )
        equations.assign(bits.proceed, proceed)
        timed_out = logic.approach_timers[leg.entry].expired
        locked = rules.approach_locked(
            bits.proceed.new, bits.approach_locked.old, bits.set.new, approach_clear, timed_out
        )
        equations.assign(bits.approach_locked, locked)

    def _lock_and_release(self, leg: Leg, granted: Expr) -> None:
        equations, bits = self._equations, self._logic.legs[leg]
        for stage, section in enumerate(leg.sections, 1):
            locked = rules.section_locked(granted, bits.old[stage - 1], bits.old[stage], self._clear[section])
            equations.assign(bits.locks[stage], locked)
            self._section_locks[section].append(bits.new[stage])
        if leg.overlap_stage:
            overlap, coming = bits.locks[leg.overlap_stage], bits.old[leg.flank_stage]
            self._logic.overlap_timers[leg] = timer = equations.timer(
                rules.overlap_timer_runs(overlap.old, coming),
                self._station.timing.overlap_release_s,
                f"the overlap timer of {leg.title}",
                *("route", leg.route.name, "overlap"),
            )
            gone = self._all_clear([*leg.sections[-1:], *leg.overlap.sections])
            equations.assign(overlap, rules.overlap_locked(granted, coming, overlap.old, gone, timer.expired))
            for section in leg.overlap.sections:
                self._section_locks[section].append(overlap.new)
        for point, _, stage in leg.points:
            self._point_locks[point].append(bits.new[stage])
        for signal in leg.route.flank.signals:
            self._signal_holds[signal].append(bits.new[leg.flank_stage])
        for crossing, stages in leg.level_crossings.items():
            self._crossing_locks[crossing] += [bits.new[stage] for stage in stages]

    def _point_control(self, name: ElementName) -> None:
        equations, bits = self._equations, self._logic.points[name]
        equations.block(f"Point {name}: calls, drive and locking", "point", name)
        calls = {
            lie: equations.wire(
                any_of(self._calls[name, lie]), f"point {name} is wanted {lie}", "point", name, "wanted", lie
            )
            for lie in Lie
        }
        clear = self._clear[self._layout.elements[name].section]
        for lie, called in bits.called.items():
            wanted = rules.point_called(calls[lie], called.old, calls[lie.opposite])
            detected, opposite = bits.detected[lie], bits.detected[lie.opposite]
            equations.assign(called, rules.point_adopted(self._logic.ready.old, wanted, detected, opposite))
            equations.assign(bits.drive[lie], rules.point_driven(called.new, detected, clear))
        equations.assign(bits.locked, any_of(self._point_locks[name]))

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
            equations.assign(bits.held, any_of(self._signal_holds[name]))
            equations.assign(
                bits.approach_locked, any_of(logic.legs[leg].approach_locked.new for leg in legs)
            )

    def _at_least(self, name: SignalName | End, level: int) -> Expr:
        """The signal has a main route clear, and so have the next `level` signals, over no reversed point."""
        if isinstance(name, End):
            return FALSE
        terms = []
        for leg in self._plan.from_signal[name]:
            if not leg.on_sight:
                proceed = self._logic.legs[leg].proceed.new
                straight = constant(not self._reversed_points(leg))
                terms.append(
                    rules.aspect_steps_up(proceed, straight, self._at_least(leg.exit, level - 1))
                    if level
                    else proceed
                )
        return any_of(terms)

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
        clear = self._all_clear(self._layout.level_crossings[name].sections)
        may_open = rules.crossing_may_open(self._logic.ready.old, any_of(self._crossing_locks[name]), clear)
        self._equations.assign(self._logic.may_open[name], may_open)
