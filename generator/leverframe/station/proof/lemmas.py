"""The lemmas that make the properties inductive. They are candidates: a wrong one is dropped, never believed.

Those on the logic are per route. Those on the trains are per section and direction, which is what keeps a
dense throat tractable: they say that *some* route locks the track ahead of a train, not which.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from leverframe.station.derivation.needs import Use
from leverframe.station.design.courses import overlap_of
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.design.paths import Transit
from leverframe.station.design.plan import Leg
from leverframe.station.logic.logic import Aspect
from leverframe.station.proof.claims import Claims
from leverframe.station.proof.link_lemmas import add_link_lemmas
from leverframe.station.proof.model import Model
from leverframe.station.proof.overruns import Overrun, lies_right, offered
from leverframe.station.proof.properties import occupants_of
from leverframe_proofs.expr import FALSE, TRUE, Expr, all_of, any_of, none_of, two_of

#: The locks on a transit, by how their points must lie. Many routes share that, and the solver can then too.
_Holders = dict[Expr, list[Expr]]


def _any_holds(holders: _Holders) -> Expr:
    return any_of(lying & any_of(locks) for lying, locks in holders.items())


def add_lemmas(model: Model, claims: Claims) -> None:
    lemmas = _Lemmas(model, claims)
    for leg in model.logic.plan.all_legs:
        lemmas.leg(leg)
    for point in model.layout.points:
        lemmas.point(point)
    for signal in model.layout.signals:
        lemmas.signal(signal)
    for section in model.layout.sections:
        lemmas.section(section)
    for crossing in model.layout.level_crossings:
        lemmas.crossing(crossing)
    for overrun in model.overruns:
        lemmas.overrun(overrun)
    add_link_lemmas(model, claims)


class _Lemmas:
    def __init__(self, model: Model, claims: Claims) -> None:
        self._model, self._claims = model, claims
        self._logic, self._railway, self._track = model.logic, model.railway, model.track
        self._occupants = occupants_of(model)
        self._joined = cache(lambda *terms: all_of(terms))
        self._lasting = cache(self._lasting_lies)
        self._lying = {leg: self._lies_held(leg) for leg in model.logic.plan.all_legs}
        self._holders: dict[Transit, _Holders] = {transit: {} for transit in model.track.transits}
        self._main_holders: dict[Transit, _Holders] = {transit: {} for transit in model.track.transits}
        #: The same, for a train that has come to the end of its route, where no flank is held.
        self._arrived: dict[Transit, list[Expr]] = {transit: [] for transit in model.on_sight.running_in}
        for leg, path in model.track.paths.items():
            for transit in path.transits:
                if stage := leg.stage_of.get(transit.section):
                    lock, lying = model.logic.legs[leg].old[stage], self._lying[leg][stage]
                    held = lock & self._flank_closed(leg, stage)
                    self._holders[transit].setdefault(lying, []).append(held)
                    if not leg.on_sight:
                        self._main_holders[transit].setdefault(lying, []).append(held)
                    self._arrived.get(transit, []).append(lock & lying)
        self._overlaps = {
            overrun: Use(overrun.path, overlap_of(model.track.network, overrun.leg.route, overrun.signal))
            for overrun in model.overruns
        }
        #: The transits that each train may yet overrun onto, and while it may.
        self._guards = {overrun: self._guarded(overrun) for overrun in model.overruns}
        self._guarded_in: dict[SectionName, list[tuple[Transit, Expr]]] = {}
        for overrun, guards in self._guards.items():
            for transit, guarded in guards:
                there = any_of(on for way, on in overrun.on.items() if way[-1] is transit)
                self._guarded_in.setdefault(transit.section, []).append((transit, guarded & ~there))

    def _lies_held(self, leg: Leg) -> list[Expr]:
        """For each stage, the points that it holds really lie right, so that a reset will not free it."""
        own: list[list[Expr]] = [[] for _ in self._logic.legs[leg].old]
        for point, lie, stage in self._logic.adoption.points(leg):
            own[stage].append(self._railway.lies[point][lie])
        lying = [self._joined(*terms) for terms in own]
        if leg.overlap_stage:
            lying[leg.flank_stage] = self._joined(lying[leg.flank_stage], lying[leg.overlap_stage])
        for stage in range(leg.last_stage - 1, -1, -1):
            lying[stage] = self._joined(lying[stage], lying[stage + 1])
        return lying

    def leg(self, leg: Leg) -> None:
        logic, bits, title = self._logic, self._logic.legs[leg], leg.title
        lock = bits.old
        chain = [lock[stage].implies(lock[stage + 1]) for stage in range(1, leg.last_stage)]
        heads = (bits.set.old, bits.approach_locked.old)
        chain += [head.implies(lock[1]) for head in heads if leg.sections]
        chain += [bits.proceed.old.implies(head) for head in heads]
        if leg.overlap_stage:
            chain.append(lock[leg.flank_stage].implies(lock[leg.overlap_stage]))
        ready = logic.units[logic.plan.part_with(leg)].ready
        chain += [bits.set.old.implies(up) for up in (ready.old, self._railway.started)]
        chain.append(bits.proceed.old.implies(logic.signals[leg.entry].proceed.old))

        def add(kind: str, doc: str, terms: list[Expr] | Iterator[Expr]) -> None:
            section = self._railway.section_at(leg.entry)
            self._claims.lemma(
                (kind, leg.route.name, leg.entry), doc, section, terms, leg.route.name, basic=True
            )

        add("chain", f"the locks of {title} drop in order", chain)
        add("holds", f"the locks of {title} hold its sections, points and signals", self._held(leg))
        add(
            "excludes",
            f"{title}, while it is set, excludes the locks of its conflicts",
            self._excluded(leg),
        )

    def _held(self, leg: Leg) -> Iterator[Expr]:
        logic, lock = self._logic, self._logic.legs[leg].old
        for section, stage in leg.stage_of.items():
            yield lock[stage].implies(logic.section_locked[section].old)
        for section in leg.overlap.sections:
            yield lock[-1].implies(logic.section_locked[section].old)
        for point, lie, stage in logic.adoption.points(leg):
            yield logic.legs[leg].set.old.implies(logic.points[point].called[lie].old)
            yield lock[stage].implies(~logic.points[point].called[lie.opposite].old)
            yield lock[stage].implies(logic.points[point].locked.old)
        for way in (way for ways in logic.reliances[leg.route.name] for way in ways) if leg.first else ():
            for point, lie in way.lies.items():
                yield way.bit.old.implies(
                    logic.points[point].locked.old & ~logic.points[point].called[lie.opposite].old
                )
        for signal in leg.route.flank.signals:
            if held := logic.signals[signal].held:
                yield lock[min(logic.adoption.signal_until(leg, signal), leg.flank_stage)].implies(held.old)
        for crossing, stages in leg.level_crossings.items():
            yield from (lock[stage].implies(~logic.may_open[crossing].old) for stage in stages)
        if cleared := logic.signals[leg.entry].approach_locked:
            yield logic.legs[leg].approach_locked.old.implies(cleared.old)

    def _excluded(self, leg: Leg) -> Iterator[Expr]:
        """Where opposite calls on a point say as much already, there is no need to say it again."""
        logic, plan, route = self._logic, self._logic.plan, leg.route
        excluded, refused = [], {(point, lie.opposite) for point, lie, _ in leg.points}
        for name in plan.conflicts_of(route):
            for hold in plan.conflict_holds(route, name) if name != route.name else ():
                needed = logic.adoption.hold(route, hold)
                if not refused.isdisjoint(self._lasting(hold.leg, needed)):
                    continue
                other = hold.leg.route
                if hold.leg.stages_against(leg) or (
                    route.name in plan.conflicts_of(other)
                    and any(h.leg is leg for h in plan.conflict_holds(other, route.name))
                ):
                    excluded.append(logic.legs[hold.leg].old[needed])
        yield logic.legs[leg].set.old.implies(none_of(excluded))

    def _lasting_lies(self, leg: Leg, stage: int) -> set[tuple[ElementName, Lie]]:
        """Those that the leg is sure to hold for as long as the lock of a stage."""
        return {
            (point, lie) for point, lie, own in self._logic.adoption.points(leg) if leg.covers(own, stage)
        }

    def _flank_closed(self, leg: Leg, stage: int = 0) -> Expr:
        """The flanks that protect the leg from a stage on."""
        if not self._logic.plan.part_with(leg).station.flank_required:
            return TRUE
        railway, route, adoption, lies = self._railway, leg.route, self._logic.adoption, self._railway.lies
        points = [lock for lock in leg.points if lock.stage == leg.flank_stage]
        reliances = self._logic.reliances[route.name] if adoption.conditional_until(leg) >= stage else []
        return all_of(
            [
                self._logic.legs[leg].old[leg.flank_stage],
                *(
                    lies[p][lie]
                    for p, lie, at in points
                    if (p, lie, at) not in leg.flank_points or adoption.point_until(leg, p, lie) >= stage
                ),
                *(
                    ~railway.may_pass(name)
                    for name in route.flank.signals
                    if adoption.signal_until(leg, name) >= stage
                ),
                *(
                    any_of(way.bit.old & all_of(lies[p][lie] for p, lie in way.lies.items()) for way in ways)
                    for ways in reliances
                ),
            ]
        )

    def point(self, name: ElementName) -> None:
        bits, lies = self._logic.points[name], self._railway.lies[name]
        section = self._model.layout.elements[name].section
        ready = self._logic.units[self._logic.plan.part_of[section]].ready.old
        terms = [
            ready.implies(self._railway.started),
            *(bits.drive[lie].old.implies(ready) for lie in Lie),
            ~(bits.called[Lie.NORMAL].old & bits.called[Lie.REVERSE].old),
            ~(lies[Lie.NORMAL] & lies[Lie.REVERSE]),
            *(bits.drive[lie].old.implies(bits.called[lie].old) for lie in Lie),
        ]
        doc = f"point {name} has one lie and one call, and is driven only as called, after start-up"
        self._claims.lemma(("sound", name), doc, section, terms, basic=True)

    def signal(self, name: SignalName) -> None:
        railway, bits = self._railway, self._logic.signals[name]
        legs = {leg: self._logic.legs[leg] for leg in self._logic.plan.from_signal[name]}
        terms = [bits.proceed.old.implies(any_of(leg.proceed.old for leg in legs.values()))]
        terms += [bit.old.implies(bits.proceed.old) for bit in bits.aspects.values()]
        if name in railway.committed:
            committed = railway.committed[name]
            backing = {
                leg: each.approach_locked.old & self._lying[leg][0] & self._flank_closed(leg)
                for leg, each in legs.items()
            }
            terms.append(railway.may_pass(name).implies(any_of(backing.values())))
            terms.append(
                committed.implies(
                    self._model.moves.head_at.get(self._model.layout.signals[name].joint, FALSE)
                )
            )
            if Aspect.ON_SIGHT in bits.aspects:
                terms.append(self._model.on_sight.saw_main[name].implies(committed))
                at_speed = any_of(leg_bits.proceed.old for leg, leg_bits in legs.items() if not leg.on_sight)
                terms.append(at_speed.implies(railway.shows_main(name)))
                if self._logic.station.flank_main_only:
                    main = any_of(locked for leg, locked in backing.items() if not leg.on_sight)
                    terms.append(
                        (railway.shows_main(name) | self._model.on_sight.saw_main[name]).implies(main)
                    )
        doc = f"a train may pass signal {name} only while a route from it is approach locked"
        self._claims.lemma(("backed", name), doc, railway.section_at(name), terms)

    def section(self, name: SectionName) -> None:
        model, railway, track = self._model, self._railway, self._track
        transits, occupied = track.within[name], railway.occupied[name]
        trains = [on for _, on in self._occupants[name]]
        authority = [model.authority[transit] for transit in transits]

        def add(kind: str, doc: str, terms: list[Expr] | Iterator[Expr]) -> None:
            self._claims.lemma((kind, name), doc, name, terms)

        add("whole", f"the trains in {name} are in one piece", self._whole(name))
        if name in model.on_sight.second:
            sole = [~two_of(trains), ~two_of(authority)]
            for transit in transits:
                needs_room = model.authority_at_speed if transit in track.stopping else model.authority
                sole.append(~(occupied & needs_room.get(transit, FALSE)))
        else:
            sole = [~two_of([*trains, *authority])]
        add("sole", f"one train is in {name} or may run into it", sole)
        entries = dict.fromkeys(transit.entry for transit in transits)
        passable = [~(model.reached.get(joint, FALSE) & model.blocked(joint)) for joint in entries]
        add("passable", f"the points in {name} are set for a train that may run into it", passable)
        locked = []
        for transit in (t for t in transits if t not in track.admitted):
            on = FALSE if transit in track.stopping else railway.on[transit]
            held = _any_holds(self._holders[transit])
            locked += [user.implies(held) for user in (model.authority[transit], on)]
            if model.logic.station.flank_main_only:
                at_speed = model.authority_at_speed.get(transit, FALSE) | (
                    on & ~model.on_sight.cautious.get(transit, FALSE)
                )
                locked.append(at_speed.implies(_any_holds(self._main_holders[transit])))
        add("locked", f"a route locks {name} under and ahead of a running train", locked)
        running = model.on_sight.running_in
        arriving = [
            running[t].implies(railway.on[t] & any_of(self._arrived[t])) for t in transits if t in running
        ]
        arriving += [
            ~(model.authority[t] & running[other])
            for t in transits
            for other in model.on_sight.against.get(t, ())
        ]
        add(
            "arriving",
            f"a route locks {name} for a train that is running in, and none may run against it",
            arriving,
        )
        unfouled = [
            term
            for transit in transits
            for term in self._unfouled(transit, railway.on[transit], model.authority[transit])
        ]
        add("unfouled", f"no train may run foul of one in {name}", unfouled)

    def _whole(self, name: SectionName) -> Iterator[Expr]:
        railway, track = self._railway, self._track
        second = self._model.on_sight.second.get(name, FALSE)
        yield railway.occupied[name].implies(railway.started)
        for joint in dict.fromkeys(transit.entry for transit in track.within[name]):
            yield railway.is_astride(joint).implies(
                any_of([second, *(railway.on[t] for t in track.onward[joint])])
            )
        for joint in dict.fromkeys(transit.exit for transit in track.within[name]):
            yield railway.is_astride(joint).implies(any_of(railway.on[t] for t in track.arriving[joint]))

    def _unfouled(self, transit: Transit, on: Expr, coming: Expr) -> Iterator[Expr]:
        """Nothing is in a foul section or may run into it, but the same train just before or after.

        A right to run from one of the two sections into the other is harmless: only the train there can use it.
        """
        model, section_of = self._model, self._model.layout.section_of
        for name in self._track.network.foul_of(transit):
            rights = [(t, model.authority[t]) for t in self._track.within[name]]
            rights += self._guarded_in.get(name, ())
            rivals = any_of(right for t, right in rights if section_of(t.entry.behind) != transit.section)
            trains = self._occupants[name]
            foreign = any_of(bit for t, bit in trains if transit.entry != t.exit and transit.exit != t.entry)
            yield ~((on | coming) & model.on_sight.second.get(name, FALSE))
            yield ~(on & (rivals | foreign))
            if section_of(transit.entry.behind) != name:
                yield ~(coming & any_of([rivals, *(bit for _, bit in trains)]))

    def crossing(self, name: CrossingName) -> None:
        closed = self._railway.road_closed[name] & ~self._logic.may_open[name].old
        section = self._model.layout.level_crossings[name].section
        self._claims.lemma(
            ("closed_at_first", name),
            f"crossing {name} starts closed",
            section,
            [self._railway.started | closed],
        )

    def _expected(self, overrun: Overrun) -> Expr:
        """A train may yet overrun at the end of this route, and has not begun to."""
        return any_of([offered(self._railway, overrun), *overrun.coming])

    def _guarded(self, overrun: Overrun) -> list[tuple[Transit, Expr]]:
        overlap = self._overlaps[overrun].overlap
        way, expected, guards, reached = (
            overlap.transits if overlap else (),
            self._expected(overrun),
            [],
            FALSE,
        )
        for count, transit in enumerate(way, 1):
            reached |= overrun.on.get(way[:count], FALSE)
            guards.append((transit, expected | (overrun.sliding & reached)))
        return guards

    def overrun(self, overrun: Overrun) -> None:
        model, railway, leg, use = self._model, self._railway, overrun.leg, self._overlaps[overrun]
        name, lock = leg.route.name, self._logic.legs[leg].old
        lying = self._lying[leg]
        expected, sliding = self._expected(overrun), overrun.sliding
        way = use.overlap.transits if use.overlap else ()
        own = [overrun.on.get(way[:n], FALSE) for n in range(1, len(way) + 1)]

        def add(kind: str, doc: str, terms: list[Expr]) -> None:
            self._claims.lemma((kind, name), doc, railway.section_at(leg.entry), terms, name)

        tracked = [
            (expected | sliding).implies(lock[-1] & lying[-1]),
            ~(expected & sliding),
            sliding.implies(any_of(own)),
        ]
        tracked.append(
            overrun.offered.implies(
                railway.committed[leg.entry] & self._logic.legs[leg].approach_locked.old & lying[0]
            )
        )
        tracked.append(overrun.offered.implies(model.on_sight.saw_main.get(leg.entry, TRUE)))
        for position, (transit, coming) in enumerate(zip(overrun.path.transits, overrun.coming, strict=True)):
            ahead = all_of(railway.in_place[t] for t in overrun.path.transits[position:])
            head = railway.on[transit] & model.moves.head_at.get(transit.exit, FALSE)
            head &= ~model.on_sight.cautious.get(transit, FALSE)
            stage = leg.stage_of.get(transit.section, 0)
            tracked.append(coming.implies(head & ahead & lock[stage] & lying[stage]))
        berth = overrun.path.transits[-1]
        tracked.append(
            overrun.astride.implies(railway.on[berth] & ~railway.is_astride(berth.exit) & any_of(own[:1]))
        )
        tracked += [~on for start, on in overrun.on.items() if start != way[: len(start)]]
        tracked += [~(own[a] & ~own[a + 1] & own[b]) for b in range(len(own)) for a in range(b - 1)]
        tracked.append(~(expected & any_of(own)))
        add("tracked", f"the overlap of {name} is locked until its train has stopped", tracked)

        kept = []
        for (transit, guarded), on in zip(self._guards[overrun], own, strict=True):
            section = transit.section
            others = [bit for _, bit in self._occupants[section] if bit is not on]
            foreign = [model.authority[t] for t in self._track.within[section] if t is not transit]
            kept.append(guarded.implies(lies_right(railway, transit) & none_of([*others, *foreign])))
            kept.append((guarded & ~on).implies(~model.on_sight.second.get(section, FALSE)))
            kept += self._unfouled(transit, on, guarded & ~on)
            for crossing in model.layout.level_crossings.values():
                if section in crossing.sections:
                    kept.append(guarded.implies(railway.road_closed[crossing.name]))
        add("kept", f"the overlap of {name} is kept free for its train", kept)

        rivals = [
            self._expected(other) | other.sliding
            for other, theirs in self._overlaps.items()
            if other is not overrun and use.overlap and theirs.overlap
            if not set(use.overlap.sections).isdisjoint(theirs.overlap.sections)
            if not (use.hands_over_to(theirs) or theirs.hands_over_to(use))
        ]
        add(
            "unshared",
            f"no other train may overrun into the overlap of {name}",
            [~((expected | sliding) & any_of(rivals))],
        )
