"""Lemmas about a side that takes its train to have come off the road. They matter only with a turnaround."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from amaranth import Cat, Mux, Value

from leverframe.crossing.proof.lemmas.view import Lemma, View
from leverframe.crossing.proof.properties import implies
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.approach import Phase


def lemmas(v: View, o: View) -> Iterator[Lemma]:
    outbound = v.during(Phase.ARRIVING, Phase.PASSING, Phase.RECEDING, Phase.LEAVING, Phase.GONE)
    departure = v.settings.departure
    yield (
        "departure_bounded",
        "no departure is allowed longer than the turnaround",
        implies(outbound, v.approach.timer <= departure) if departure else ~outbound,
    )
    if departure:
        cases = _Cases(v, o)
        yield from _road_closed(v, o, cases)
        yield from _road_open(v, cases)


class _Cases:
    """The ways in which it is safe to take what a side shows for a train that has come off the road."""

    def __init__(self, v: View, o: View) -> None:
        self._v, side, on_road = v, v.side, v.railway.on_road
        #: No train is past the further sensor, and no wheel is on it.
        self.outside = (side.front <= Front.BLOCK) & ~side.far.was
        #: This side's own inputs would tell of any train that ran in.
        self.alert = ~v.fails & ~side.far.was & (~v.detection.seen.near | v.closed) & (v.railway.fault != 0)
        self.none_inside = self.alert & self.outside
        #: Or the other side's would tell of a train that went back over the road.
        self._other_sound = v.fails | v.hiding.spent & ~v.hiding.unsettled | (v.railway.fault == 0)
        self._watched = self._other_sound & o.side.block.shown & o.closed
        beyond = Mux(on_road, o.side.behind, o.side.front)
        self.went_back = self._watched & (beyond >= Front.FAR) & ~(on_road & side.from_road)
        #: There was no such train, or it has gone, and the next will not be taken for it.
        self.none = (
            self.none_inside
            | side.inner.faulty & self.outside & side.outer.at_rest
            | v.unit_fails & (side.front == Front.NONE) & ~side.block.at_rest
        )
        #: The inner relay is sound and clear, and a train from outside will be noticed before it is there.
        heard = self.outside & ~v.unit_fails & ~side.block.faulty
        by_outer = v.outer_in_time & (~v.found | self.outside | v.overlooked(o))
        self.expected = ~side.inner.faulty & side.inner.at_rest & (heard | by_outer)
        self.expected |= v.hidden & v.overlooked(o) & ~v.inside

    def came_off(self, in_time: Callable[[Value], Value]) -> Value:
        """While it is on the road it may yet go back, and then what is behind it must be accounted for too."""
        v, side = self._v, self._v.side
        behind = self.alert & (in_time(side.earlier) | (side.behind <= Front.BLOCK)) | self._watched
        watched = Mux(v.railway.on_road, behind, self.alert | self._other_sound)
        return side.from_road & in_time(side.remaining) & watched & ((side.front >= Front.FAR) | v.unit_fails)

    def unshown_for(self, scans: Value | int, less: Value | int = 0) -> Value:
        """The relays have had a train to show for more than `scans - less`."""
        v, hidden_for = self._v, self._v.hiding.hidden_for
        spell = Mux(v.hiding.unsettled, v.delay + 1, 0)
        late = [r.owed & (r.owed_for + spell + less > scans) for r in (v.side.block, v.side.inner)]
        return Cat(*late, v.hidden & (hidden_for <= v.delay) & (hidden_for + less > scans)).any()

    def just_begun(self, remaining: Value) -> Value:
        """The turnaround began no longer ago than that."""
        return self.unshown_for(self._v.limits.turnaround, remaining)

    def not_due(self, front: Value, remaining: Value) -> Value:
        return (front <= Front.BLOCK) | (front <= Front.OUTER) & self._v.excused | self.just_begun(remaining)


def _road_closed(v: View, o: View, cases: _Cases) -> Iterator[Lemma]:
    side, idle = v.side, v.during(Phase.IDLE)
    yield (
        "unheard",
        "no wheel has been heard on a side that is idle, or that a train is only coming onto",
        implies(v.during(Phase.IDLE, Phase.ARRIVING, Phase.PASSING), ~v.detection.seen.near),
    )
    yield (
        "block_unshown",
        "a side does not stay idle once it shows a train that has come off the road",
        implies(side.inner.owed, Mux(idle, ~side.block.shown & v.held(o), v.anchored | v.held(o))),
    )
    just_come = cases.came_off(cases.just_begun) & (cases.alert | cases.unshown_for(side.off_road_for))
    just_gone = cases.went_back & cases.unshown_for(o.side.off_road_for)
    just_gone &= cases.not_due(side.front, Mux(side.from_road, side.remaining, 0))
    yield (
        "not_yet_shown",
        "a train has only just come off the road, or has gone back, or none is near",
        implies(
            idle | ~v.anchored,
            just_come | just_gone | cases.none | cases.expected,
            implies(v.railway.on_road, cases.not_due(side.behind, side.earlier)),
        ),
    )
    timed = cases.came_off(lambda remaining: remaining >= v.approach.timer + v.limits.notice)
    accounted = timed | cases.went_back | cases.none
    yield (
        "arriving",
        "a train has come off the road, or has gone back, or none is near",
        implies(v.during(Phase.ARRIVING), accounted | cases.expected),
    )
    yield "passing", "the same, with the inner relay down", implies(v.during(Phase.PASSING), accounted)


def _road_open(v: View, cases: _Cases) -> Iterator[Lemma]:
    side = v.side
    departed = side.from_road & v.in_time(v.approach.timer)
    gone = cases.none_inside | (side.front == Front.NONE) & ~side.block.faulty
    yield (
        "receding",
        "the departure is timed, or the train has gone",
        implies(
            v.during(Phase.RECEDING),
            side.outer.shown,
            side.block.shown,
            departed | gone | side.stranger & side.block.faulty,
        ),
    )
    yield (
        "leaving",
        "the departure is timed, or the next train will be noticed",
        implies(v.during(Phase.LEAVING), side.block.shown, departed | gone | v.outer_in_time),
    )
    yield (
        "gone",
        "the same, with the block clear",
        implies(v.during(Phase.GONE), departed | cases.outside & ~v.unit_fails | v.outer_in_time),
    )
