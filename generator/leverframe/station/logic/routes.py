"""One route's block of a scan: it is granted, clears its signals, locks and is released."""

from __future__ import annotations

from collections.abc import Mapping

from leverframe.station.design.layout import End, Link
from leverframe.station.design.plan import Leg
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic import rules
from leverframe.station.logic.conditionals import Conditionals
from leverframe.station.logic.equations import Action, Time
from leverframe.station.logic.wires import Wires, registers_in
from leverframe_proofs.expr import FALSE, TRUE, Expr, Op, all_of, any_of, constant, none_of


class RouteScan:
    def __init__(
        self, wires: Wires, route: Route, approach_clear: Mapping[Leg, Expr], links: Mapping[Leg, list[Link]]
    ) -> None:
        self._wires, self._logic, self._equations = wires, wires.logic, wires.equations
        self._route, self._name, self._legs = route, route.name, wires.plan.legs[route.name]
        self._approach_clear, self._links = approach_clear, links
        self._equations.block(
            f"Route {route.name}: can a train be on it at start-up?", "route", route.name, "start_up"
        )
        self._belied = {leg: self._belied_stages(leg) for leg in self._legs}
        self._equations.block(f"Route {route.name}: {route.entry} to {route.exit}", "route", route.name)
        self._automatic = wires.plan.is_automatic(route)
        self._conditionals = Conditionals(wires, route)
        self._flank_signals_cleared = [
            bit.old for name in route.flank.signals if (bit := self._logic.signals[name].approach_locked)
        ]

    def write(self) -> None:
        blocked = self._blocking()
        granted = self._grant(blocked)
        released = self._emergency_release(granted)
        onward = TRUE
        for leg in reversed(self._legs):
            belied = self._belied[leg]
            self._set_and_clear(
                leg, granted, blocked if self._automatic else self._command(Action.CANCEL), onward, belied[0]
            )
            self._lock_and_release(leg, granted, [each | released for each in belied])
            onward = self._logic.legs[leg].proceed.new
        self._conditionals.lock(granted)

    def _command(self, action: Action) -> Expr:
        return self._equations.commands.get((action, self._name), FALSE)

    def _wire(self, value: Expr, doc: str, *parts: str) -> Expr:
        return self._equations.wire(value, doc, "route", self._name, *parts)

    def _blocking(self) -> Expr:
        if (bit := self._logic.blocked.get(self._name)) is None:
            return FALSE
        self._equations.assign(
            bit, rules.route_blocked(self._command(Action.BLOCK), bit.old, self._command(Action.UNBLOCK))
        )
        return bit.new

    def _grant(self, blocked: Expr) -> Expr:
        wires, logic, route, name = self._wires, self._logic, self._route, self._name
        lies = list(dict.fromkeys((point, lie) for leg in self._legs for point, lie, _ in leg.points))
        bars = [logic.blocked[name].old] if name in logic.blocked else []
        for link in dict.fromkeys(link.name for leg in self._legs for link in self._links.get(leg, ())):
            doc = f"the neighbour does not consent on link {link}"
            bars.append(self._wire(~logic.consented[link], doc, "refused_on", link))
        logic.obstacles[name] = obstacles = rules.route_obstacles(
            wires.starting,
            self._own_locks(),
            [wires.unavailable[key] for key in lies],
            wires.conflict_locks(route, route.conflicts),
            self._flank_signals_cleared,
            [*bars, *self._conditionals.obstacles],
        )
        request = self._command(Action.SET)
        if self._automatic:
            others = [*route.conflicts, *(other for entry in route.conditional for other in entry.conflicts)]
            rivals = [wires.granted[other] for other in others if other in wires.granted]
            rivals += [
                call
                for point, lie in (*lies, *self._conditionals.lies)
                for call in wires.calls[point, lie.opposite]
            ]
            request = none_of(rivals) & ~blocked
        # A row that calls a point both ways can never be granted.
        possible = constant(len(lies) == len(dict(lies)))
        granted = all_of([request, possible, *(~obstacle for obstacle in obstacles)])
        wires.granted[name] = granted = self._wire(granted, f"route {name} is granted", "granted")
        for point, lie in lies:
            wires.calls[point, lie].append(granted)
            if wires.station.timing.point_cutoff_s:
                wires.repeats[point].append(self._command(Action.SET) & logic.legs[self._legs[0]].set.old)
        return granted

    def _own_locks(self) -> list[Expr]:
        wires, holds = self._wires, self._wires.plan.own_holds(self._route)
        if self._automatic or not wires.station.working.set_again:
            return registers_in(map(self._logic.held, holds))
        legs = self._logic.legs
        bars = any_of(
            rules.own_lock_bars(
                self._logic.held(hold), legs[hold.leg].approach_locked.old, legs[hold.leg].set.old
            )
            for hold in holds
        )
        return [self._wire(bars, f"route {self._name} is set, or still locked for a train", "in_use")]

    def _emergency_release(self, granted: Expr) -> Expr:
        wires, logic, equations, name = self._wires, self._logic, self._equations, self._name
        if not wires.station.timing.emergency_release_s:
            return FALSE
        legs = [logic.legs[leg] for leg in self._legs]
        pending = equations.register(
            f"the emergency release of route {name} is running", "route", name, "releasing", output=True
        )
        logic.releasing[name] = pending
        doc = f"the emergency timer of route {name}"
        timer = equations.timer(pending.old, wires.time("emergency_release"), doc, "route", name, "emergency")
        logic.release_timers[name] = timer
        cleared = (logic.signals[leg.entry].proceed.old for leg in self._legs)
        in_use = any_of([granted, *(bits.set.old for bits in legs), *cleared])
        locked = any_of(lock for bits in legs for lock in bits.old[-2:])
        equations.assign(
            pending, rules.release_pending(self._command(Action.RELEASE), pending.old, in_use, locked)
        )
        released = rules.emergency_released(timer.expired, any_of(bits.old[0] for bits in legs))
        return self._wire(released, f"route {name} is released in emergency", "released")

    def _belied_stages(self, leg: Leg) -> list[Expr]:
        """For each stage: a point that it would hold shows, during start-up, that it is held for no train."""
        own: list[list[Expr]] = [[] for _ in self._logic.legs[leg].old]
        for point, lie, stage in self._logic.adoption.points(leg):
            own[stage].append(self._wires.belied[point, lie])
        belied, overlap = [any_of(terms) for terms in own], own[-1] if leg.overlap_stage else []
        later = FALSE
        for stage in range(leg.last_stage, -1, -1):
            value = any_of([*own[stage], *(overlap if stage == leg.flank_stage else ()), later])
            if stage and value is not later and value.op is not Op.VAR:
                section = leg.sections[stage - 1]
                value = self._wire(
                    value, f"the points from {section} on belie {leg.title}", "belied", section
                )
            belied[stage] = later = value
        return belied

    def _set_and_clear(self, leg: Leg, granted: Expr, cancelled: Expr, onward: Expr, belied: Expr) -> None:
        wires, logic, equations, route = self._wires, self._logic, self._equations, self._route
        bits, approach_clear = logic.legs[leg], self._approach_clear[leg]
        shared = leg.sections[-1:] if leg.on_sight and leg.exit == route.exit else ()
        proved = leg.sections[: len(leg.sections) - len(shared)]
        sections = wires.all_clear([*proved, *leg.overlap.sections, *route.flank.sections])
        if shared and route.route_class is RouteClass.CALL_ON:
            sections &= ~wires.all_clear(shared)
        entered = ~wires.all_clear(proved[:1])
        if shared and not proved:  # no section can show the train going in, so its leaving the berth does
            berth = [name for name in leg.approach if name == wires.layout.berth(leg.entry)] or leg.approach
            entered = wires.all_clear(berth) if wires.layout.berth(leg.entry) else FALSE
            sections &= ~entered
        equations.assign(
            bits.set, rules.route_set(granted, bits.set.old, cancelled, bits.approach_locked.old & entered)
        )
        is_set, held = bits.set.old & bits.set.new, logic.signals[leg.entry].held
        dropped = None
        if not (wires.station.working.reclear or self._automatic):
            dropped = equations.register(
                f"the signal of {leg.title} has dropped", "route", self._name, "dropped"
            )
        proceed = rules.signal_clears(
            is_set,
            sections,
            wires.lying((point, lie) for point, lie, _ in leg.points),
            none_of(self._flank_signals_cleared),
            all_of(logic.shows_closed[name] for name in leg.level_crossings),
            held.old if held else FALSE,
            onward,
        ) & rules.signal_permitted(
            dropped.old if dropped else FALSE,
            TRUE if isinstance(leg.exit, End) else logic.lit.get(leg.exit, TRUE),
            all_of(
                rules.train_stands(
                    logic.legs[other].old[other.last_stage], logic.arrival_timers[other].expired
                )
                for other in wires.plan.met_by(leg)
            ),
            self._conditionals.met,
            all_of(self._agreed(leg, link, is_set, sections) for link in self._links.get(leg, ())),
        )
        equations.assign(bits.proceed, proceed)
        if dropped:
            logic.dropped[leg] = dropped
            asked, was, now = self._command(Action.SET), bits.proceed.old, bits.proceed.new
            equations.assign(dropped, rules.signal_dropped(bits.set.new, asked, dropped.old, was, now))
        timed_out = logic.approach_timers[leg].expired
        locked = rules.approach_locked(
            bits.proceed.new, bits.approach_locked.old, bits.set.new, approach_clear, timed_out, belied
        )
        equations.assign(bits.approach_locked, locked)

    def _agreed(self, leg: Leg, link: Link, is_set: Expr, sections: Expr) -> Expr:
        equations, names = self._equations, ("route", self._name, "claims", link.name)
        claims = equations.register(f"{leg.title} claims link {link.name}", *names)
        time, doc = (
            Time(link.delay_s, ("links", link.name, "delay")),
            f"the wait of {leg.title} on link {link.name}",
        )
        self._logic.link_timers[link.name, leg] = timer = equations.timer(claims.old, time, doc, *names)
        equations.assign(claims, rules.link_claimed(is_set, sections))
        return rules.link_agreed(timer.expired, self._logic.consented[link.name])

    def _lock_and_release(self, leg: Leg, granted: Expr, freed: list[Expr]) -> None:
        wires, equations, bits = self._wires, self._equations, self._logic.legs[leg]

        def before(stage: int) -> Expr:
            return rules.lock_before(bits.old[stage], wires.ready.old, bits.new[stage])

        for stage, section in enumerate(leg.sections, 1):
            locked = rules.section_locked(
                granted, before(stage - 1), bits.old[stage], wires.clear[section], freed[stage]
            )
            equations.assign(bits.locks[stage], locked)
            wires.section_locks[section].append(bits.new[stage])
        if leg.overlap_stage:
            overlap = bits.locks[leg.overlap_stage]
            self._logic.overlap_timers[leg] = timer = equations.timer(
                rules.overlap_timer_runs(overlap.old, bits.old[leg.flank_stage]),
                wires.time("overlap_release", self._route),
                f"the overlap timer of {leg.title}",
                *("route", self._name, "overlap"),
            )
            coming, gone = (
                before(leg.flank_stage),
                wires.all_clear([*leg.sections[-1:], *leg.overlap.sections]),
            )
            equations.assign(
                overlap, rules.overlap_locked(granted, coming, overlap.old, gone, timer.expired, freed[-1])
            )
            for section in leg.overlap.sections:
                wires.section_locks[section].append(overlap.new)
        if bits.flanks:
            equations.assign(
                bits.flanks, rules.flanks_locked(granted, bits.flanks.old, bits.new[leg.flank_stage])
            )
        adoption = self._logic.adoption
        for lock, (point, _, stage) in zip(leg.points, adoption.points(leg), strict=True):
            wires.point_locks[point].append(
                wires.flank_lock(leg, stage) if lock in leg.flank_points else bits.new[stage]
            )
        for signal in self._route.flank.signals:
            wires.signal_holds[signal].append(wires.flank_lock(leg, adoption.signal_until(leg, signal)))
        for crossing, stages in leg.level_crossings.items():
            wires.crossing_locks[crossing] += [bits.new[stage] for stage in stages]
