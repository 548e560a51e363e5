"""The tests of one row of the control table. They are worked in order, so that the first lays the points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import ceil

from leverframe.common.wording import listed
from leverframe.station.design.layout import End
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Lies
from leverframe.station.design.plan import Leg
from leverframe.station.design.table import Conditional, Route, RouteClass
from leverframe.station.logic.equations import Action
from leverframe.station.logic.logic import Aspect
from leverframe.station.printers.signal_tests.bench import Bench
from leverframe.station.printers.signal_tests.script import LATE_S, Lack, Script

_CONFLICTS_PER_TEST = 100


class RowTests:
    def __init__(self, bench: Bench, route: Route) -> None:
        self._bench, self._logic, self._station, self._route = bench, bench.logic, bench.station, route
        self._legs, self._automatic = bench.plan.legs[route.name], bench.plan.is_automatic(route)
        self._can_cancel = not self._automatic or bench.station.working.blocking
        self._signals, self._lies = [route.entry, *route.via], bench.lies(route)
        self._occupied = bench.occupied_for(route)
        #: What could not be tested, and why.
        self.omitted: list[str] = []

    def own(self) -> Iterator[Script]:
        """Those that fail only if this row is wrong."""
        yield self._sets()
        conditions = list(self._conditions())
        for title, lack, signal in conditions:
            yield self._needs(title, lack, signal)
        if self._lies:
            yield self._points_locked()
        if self._route.route_class is not RouteClass.MAIN:
            yield self._on_sight()
        firsts = [self._logic.shows_clear[leg.sections[0]] for leg in self._legs]
        passing = next(((lack, signal) for _, lack, signal in conditions if lack.port not in firsts), None)
        if passing and not self._automatic:
            yield self._flicker(*passing)
        for entry in self._route.conditional:
            yield from self._conditional(entry)
        yield self._passage()
        if self._station.working.blocking:
            yield self._blocking()
        if self._station.timing.emergency_release_s and self._can_cancel:
            yield self._emergency_release(self._station.timing.emergency_release_s)

    def shared(self) -> Iterator[Script]:
        """Those that set other routes too."""
        yield from self._approach_locking()
        for signal in self._route.flank.signals:
            yield from self._flank_signal(signal)
        for entry in self._route.conditional:
            yield from self._conditional_conflicts(entry)

    def holding_off(self, listing: Sequence[Route]) -> Iterator[Script]:
        """The rows that list this one are refused while it is set, and until its train has left what they share."""
        route, bench = self._route, self._bench
        listing = [r for r in listing if not bench.plan.is_automatic(r) or r in bench.rivals(route)]
        for start in range(0, len(listing), _CONFLICTS_PER_TEST):
            others = listing[start : start + _CONFLICTS_PER_TEST]
            test = self._test("It holds off the routes that list it")
            test.clear(route)
            test.refused(others)
            until: dict[SectionName, list[Route]] = {}
            for other in (other for other in others if not bench.plan.is_automatic(other)):
                needs = {*other.sections, *other.overlap.sections}
                if other.route_class is not RouteClass.MAIN:
                    needs.difference_update(other.sections[-1:])
                if last := next((name for name in reversed(route.sections) if name in needs), None):
                    until.setdefault(last, []).append(other)
            for _, section, _ in self._run(test) if until else ():
                test.refused(until.pop(section, ()))
                if not until:
                    break
            yield test.end()

    def _test(self, title: str) -> Script:
        return Script(self._bench, f"row {self._route.name}", title)

    def _sets(self) -> Script:
        route, logic, bench = self._route, self._logic, self._bench
        test = self._test("It calls its points, locks, and clears with all its conditions")
        test.lay({point: lie.opposite for point, lie in self._lies.items()})
        test.clear(route)
        test.lying(self._lies)
        test.still_locked([*route.sections, *route.overlap.sections], list(self._lies))
        roads = [logic.may_open[name] for name in route.level_crossings]
        test.becomes(roads, 0, f"kept closed: {listed(route.level_crossings)}")
        links = [link.name for link in bench.links(route)]
        test.becomes((logic.consents[name] for name in links), 0, f"no consent is given on {listed(links)}")
        last, aspects = self._legs[-1], logic.signals[self._legs[-1].entry].aspects
        ahead = [] if isinstance(last.exit, End) else bench.plan.from_signal[last.exit]
        if last.on_sight or not any(
            bench.plan.is_automatic(leg.route) or leg.route is route for leg in ahead
        ):
            aspect = next(each for each in aspects if (each is Aspect.ON_SIGHT) == last.on_sight)
            test.becomes([aspects[aspect]], 1, f"{last.entry} shows {aspect}")
        if self._can_cancel:
            self._withdraw(test, self._occupied)
            if not any(map(bench.always_waits, self._legs)):
                test.released(bench.unshared(route, route.sections))
        return test.end()

    def _withdraw(self, test: Script, vacated: Sequence[SectionName]) -> None:
        test.cancel(self._route)
        test.shows(self._signals, proceed=False)
        test.vacate(vacated)

    def _conditions(self) -> Iterator[tuple[str, Lack, SignalName]]:
        """Each indication that the row needs, with the signal that needs it."""
        route, logic, words = self._route, self._logic, self._test("")
        for leg in self._legs:
            proved = leg.sections[:-1] if leg.on_sight and leg is self._legs[-1] else leg.sections
            beside = route.flank.sections if leg.first else ()
            for kind, names in (("Section", proved), ("Overlap", leg.overlap.sections), ("Flank", beside)):
                for name in names:
                    yield f"{kind} {name} must be clear", words.occupancy(name), leg.entry
            for point, lie in dict.fromkeys((point, lie) for point, lie, _ in leg.points):
                yield f"Point {point} must be detected {lie}", words.detection(point, lie), leg.entry
            for road in leg.level_crossings:
                lack = Lack(logic.shows_closed[road], f"Make {road} show open.", f"Let {road} show closed.")
                yield f"Crossing {road} must be closed", lack, leg.entry
            if not isinstance(leg.exit, End) and leg.exit in logic.lit:
                lamp = f"the red lamp of {leg.exit}."
                lack = Lack(logic.lit[leg.exit], f"Take out {lamp}", f"Put back {lamp}")
                yield f"The red of {leg.exit} must be sound", lack, leg.entry
        for link in self._bench.links(route):
            consent = f"the neighbour's consent on {link.name}."
            lack = Lack(logic.consented[link.name], f"Withdraw {consent}", f"Give {consent}")
            yield f"The neighbour must consent on {link.name}", lack, route.entry

    def _needs(self, title: str, lack: Lack, signal: SignalName, lies: Lies | None = None) -> Script:
        route, test = self._route, self._test(title)
        test.make_way(route)
        test.lay(lies or {})
        if not self._automatic:
            test.take(lack)
            test.occupy(self._occupied)
            test.watch(self._logic.signals[signal].proceed, 0)
            test.request(route)
            test.stays_red(signal)
            test.restore(lack)
            test.outwait_delay()
        test.clear(route)
        test.take(lack)
        test.shows([signal], proceed=False)
        return test.end()

    def _points_locked(self) -> Script:
        test = self._test("Its points are locked")
        test.clear(self._route)
        for point, lie in self._lies.items():
            test.stays_put(point, lie)
        return test.end()

    def _on_sight(self) -> Script:
        route, last, signal = self._route, self._route.sections[-1], self._legs[-1].entry
        if route.route_class is RouteClass.CALL_ON:
            test = self._test(f"Section {last} must be occupied")
            test.set(route)
            test.occupy(name for name in self._occupied if name != last)
            test.request(route)
            test.stays_red(signal)
        else:
            test = self._test(f"Section {last} may be occupied")
            test.occupy([last] if last not in (*route.overlap.sections, *route.watched) else [])
            test.clear(route)
        return test.end()

    def _flicker(self, lack: Lack, signal: SignalName) -> Script:
        route, reclear = self._route, self._station.working.reclear
        test = self._test(
            f"A signal that has dropped clears again {'by itself' if reclear else 'only on request'}"
        )
        test.clear(route)
        test.take(lack)
        test.shows([signal], proceed=False)
        test.restore(lack)
        test.outwait_delay()
        test.outwait_links(route)
        if not reclear:
            test.stays_red(signal)
            test.request(route)
        test.shows(self._signals, proceed=True)
        return test.end()

    def _conditional(self, entry: Conditional) -> Iterator[Script]:
        route, bench = self._route, self._bench
        when = listed(f"{point} {lie}" for point, lie in entry.when.items())
        if not bench.plan.network.agree(self._lies, entry.when):
            return
        if self._automatic or not bench.can_lie(entry.when) or not bench.can_lie(entry.points):
            self.omitted.append(f"the entries for {when}: an automatic route holds the points")
            return
        for name in entry.sections:
            title = f"With {when}, section {name} must be clear"
            yield self._needs(title, self._test("").occupancy(name), route.entry, entry.when)
            needed = [*route.sections, *route.overlap.sections, *route.watched].count(name) > 1
            for point, lie in () if needed else bench.plan.waivers(route, entry).items():
                if bench.can_lie({point: lie}) and not any(other.points for other in route.conditional):
                    test = self._test(f"With {point} {lie}, section {name} may be occupied")
                    test.lay({point: lie})
                    test.occupy([name])
                    test.clear(route)
                    yield test.end()
        if entry.points:
            test = self._test(f"With {when}, it calls and locks {listed(entry.points)}")
            test.lay({point: lie.opposite for point, lie in entry.points.items()})
            test.lay(entry.when)
            test.clear(route)
            test.lying(entry.points)
            for point, lie in entry.points.items():
                test.stays_put(point, lie)
            yield test.end()

    def _conditional_conflicts(self, entry: Conditional) -> Iterator[Script]:
        bench, agree = self._bench, self._bench.plan.network.agree
        when = listed(f"{point} {lie}" for point, lie in entry.when.items())
        for other in map(self._station.routes.__getitem__, entry.conflicts):
            if not (agree(self._lies, entry.when) and agree(bench.lies(other), entry.when)):
                continue
            if self._automatic or bench.untestable(other) or not bench.can_lie(entry.when):
                self.omitted.append(
                    f"the conflict with {other.name} for {when}: an automatic route is in the way"
                )
                continue
            test = self._test(f"With {when}, it is refused while {other.name} is set")
            test.lay(entry.when)
            test.set(other)
            test.refused([self._route])
            yield test.end()

    def _run(self, test: Script) -> Iterator[tuple[Leg, SectionName, list[SectionName]]]:
        """Moves a train over the route. Yields when it is wholly in each section, with the one that it has left."""
        behind = list(self._bench.layout.default_approach(self._route.entry))
        test.occupy(behind)
        for leg in self._legs:
            for section in leg.sections:
                test.occupy([section])
                entered = section == leg.sections[0]
                if entered and not (leg.on_sight and len(leg.sections) == 1):
                    test.shows([leg.entry], proceed=False)
                test.vacate(behind)
                if entered and self._held_by_timer(leg):
                    test.wait(self._station.seconds(self._route, "approach_release") + LATE_S)
                yield leg, section, behind
                behind = [section]

    def _held_by_timer(self, leg: Leg) -> bool:
        """Once its train has gone in. On a ring, the approach may reach round to the route itself."""
        return self._bench.always_waits(leg) or not {*leg.sections, *self._occupied[:1]}.isdisjoint(
            name for name in leg.approach if name != self._bench.layout.berth(leg.entry)
        )

    def _passage(self) -> Script:
        route, bench, test = self._route, self._bench, self._test("A train releases it section by section")
        test.clear(route)
        for leg, section, behind in self._run(test):
            own = [name for name in behind if name in route.sections and name not in route.overlap.sections]
            test.released(bench.unshared(route, own))
            stage = leg.stage_of[section]
            held = [point for point, _, until in leg.points if until in (stage, stage + 1, leg.overlap_stage)]
            held += [
                lock.point for lock in leg.points if lock in leg.flank_points and stage == leg.flank_stage
            ]
            if section != route.sections[-1]:
                test.still_locked(leg.sections[stage - 1 : stage + 1], list(dict.fromkeys(held)))
        test.still_locked(route.sections[-1:])
        last, seconds = self._legs[-1], self._station.seconds(route, "overlap_release")
        if last.overlap_stage:
            # The timer started while the waits before were still running.
            early_s = (
                0 if self._held_by_timer(last) and len(last.sections) == 1 else ceil(seconds) - 2 * LATE_S
            )
            if early_s > 0:
                test.wait(early_s)
                test.still_locked(route.overlap.sections, list(route.overlap.points))
            test.wait(seconds + LATE_S - max(early_s, 0))
            test.released(
                bench.unshared(route, (s for s in route.overlap.sections if s != route.sections[-1]))
            )
        if not self._automatic:
            test.vacate(route.sections[-1:])
            test.released(bench.unshared(route, route.sections[-1:]))
            test.stays_red(route.entry)
        return test.end()

    def _approach_locking(self) -> Iterator[Script]:
        route, bench, leg = self._route, self._bench, self._legs[0]
        trains: list[tuple[str, Lack | None, Lies, list[Route]]] = []
        if bench.layout.berth(route.entry) is None or route.approach_open:
            port, what = self._logic.unapproached.get(route.entry), f"a train approaching {route.entry}."
            lack = None if port is None else Lack(port, f"Indicate {what}", f"Stop indicating {what}")
            trains.append(("beyond the boundary", lack, {}, []))
        for name in () if bench.always_waits(leg) or not bench.layout.berth(route.entry) else route.approach:
            if name not in (*route.sections, *route.overlap.sections, *route.watched):
                if way := bench.way_from(name, route):
                    trains.append((f"in {name}", self._test("").occupancy(name), *way))
                else:
                    self.omitted.append(
                        f"approach section {name}: no way from it can be set beside the route"
                    )
        seconds = self._station.seconds(route, "approach_release")
        for number, (where, lack, lies, before) in enumerate(trains):
            test = self._test(f"It is approach locked by a train {where}")
            theirs = {name for other in before for name in (*other.sections, *other.overlap.sections)}
            shown = [name for name in bench.unshared(route, leg.sections) if name not in theirs][:1]
            test.make_way(route)
            test.lay(lies)
            for each in (route, *before):
                test.clear(each)
            if lack:
                test.take(lack)
            if not self._can_cancel:
                yield self._not_set_again_by_itself(test, seconds)
                continue
            test.cancel(route)
            test.shows(self._signals, proceed=False)
            for name in self._occupied:
                if not lack or self._logic.shows_clear[name] is not lack.port:
                    test.restore(test.occupancy(name))
            timed = number == 0 or self._station.timing.release_delay_s > 0
            test.wait(ceil(seconds) - 1 if timed else 0)
            test.still_locked(
                shown or leg.sections[:1], list(dict.fromkeys(lock.point for lock in leg.points))
            )
            if timed:
                test.wait(1 + LATE_S + self._station.timing.release_delay_s)
                test.released(shown)
            yield test.end()
        if trains and not self._automatic and not trains[0][3]:
            yield self._set_again(trains[0][1], trains[0][2])

    def _not_set_again_by_itself(self, test: Script, seconds: float) -> Script:
        """An automatic route that cannot be blocked is unset only by its first section."""
        first, signal = self._route.sections[:1], self._route.entry
        test.occupy(first)
        test.shows([signal], proceed=False)
        test.vacate(first)
        if (left_s := ceil(seconds) - 1 - ceil(self._station.timing.release_delay_s) - LATE_S) > 0:
            test.wait(left_s)
            test.stays_red(signal)
        return test.end()

    def _set_again(self, lack: Lack | None, lies: Lies) -> Script:
        route, allowed = self._route, self._station.working.set_again
        test = self._test(f"While it is approach locked it {'can' if allowed else 'cannot'} be set again")
        test.make_way(route)
        test.lay(lies)
        test.clear(route)
        if lack:
            test.take(lack)
        self._withdraw(test, ())
        if allowed and len(self._legs) == 1:
            test.request(route)
            test.shows(self._signals, proceed=True)
        elif not allowed:
            test.refused([route])
        return test.end()

    def _flank_signal(self, signal: SignalName) -> Iterator[Script]:
        route, bench = self._route, self._bench
        others = [leg.route for leg in bench.plan.from_signal[signal] if not bench.untestable(leg.route)]
        by_hand = [other for other in others if not bench.plan.is_automatic(other)]
        if self._automatic or not by_hand:
            return
        # One that nothing else keeps apart from this route shows the most.
        other = min(
            by_hand,
            key=lambda other: (
                other.name in route.conflicts
                or route.name in other.conflicts
                or not bench.plan.network.agree(self._lies, bench.lies(other))
            ),
        )
        test = self._test(f"It holds flank signal {signal} at red")
        test.make_way(other)
        test.clear(route)
        test.occupy(bench.occupied_for(other))
        test.request(other)
        test.stays_red(signal)
        yield test.end()
        test = self._test(f"It is refused while flank signal {signal} shows proceed")
        test.make_way(route)
        test.clear(other)
        test.refused([route])
        yield test.end()

    def _blocking(self) -> Script:
        route, test = self._route, self._test("It can be blocked")
        test.make_way(route)
        test.block(route)
        test.becomes([self._logic.blocked[route.name]], 1, f"{route.name} shows blocked")
        if self._automatic:
            test.shows(self._signals, proceed=False)
            test.wait(self._station.seconds(route, "approach_release") + LATE_S)
            test.stays_red(route.entry)
        else:
            test.refused([route])
        test.give(Action.UNBLOCK, route.name)
        test.clear(route)
        return test.end()

    def _emergency_release(self, seconds: float) -> Script:
        route, failed = self._route, self._route.sections[-1]
        test = self._test(f"The emergency release frees it when {failed} has failed, and not while it is set")
        test.clear(route)
        test.give(Action.RELEASE, route.name)
        test.wait(seconds + LATE_S)
        test.still_locked(route.sections)
        test.occupy([failed])
        self._withdraw(test, [name for name in self._occupied if name != failed])
        test.wait(self._station.seconds(route, "approach_release") + LATE_S)
        test.give(Action.RELEASE, route.name)
        test.wait(ceil(seconds) - 1)
        test.still_locked([failed])
        test.wait(1 + LATE_S)
        test.released(self._bench.unshared(route, route.sections))
        elements = self._bench.layout.elements
        test.still_locked((), [point for point in self._lies if elements[point].section == failed])
        return test.end()
