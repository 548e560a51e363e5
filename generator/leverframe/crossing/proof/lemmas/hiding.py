"""Lemmas about a train that the rails hide, or may yet hide: it is on the books of some side."""

from __future__ import annotations

from collections.abc import Iterator

from amaranth import Cat, Mux, Value

from leverframe.crossing.proof.lemmas.view import Lemma, View, every
from leverframe.crossing.proof.properties import implies
from leverframe.crossing.proof.side import Front
from leverframe_hdl.apseg.approach import Phase
from leverframe_hdl.apseg.booking import Place


def lemmas(v: View, o: View) -> Iterator[Lemma]:
    hiding = v.hiding
    yield (
        "spell",
        "only failing rails hide a train, and only once",
        every(
            implies(hiding.liable | hiding.spent, v.railway.rails_fail),
            implies(hiding.liable, hiding.spent == hiding.hidden),
            Mux(hiding.hidden, hiding.liable & (hiding.hidden_for != 0), hiding.hidden_for == 0),
            hiding.hidden_for <= hiding.limit,
            hiding.heard <= 2,
            implies(hiding.hidden, hiding.unsettled),
            implies(hiding.unsettled, hiding.spent),
        ),
    )
    yield "outward", "the last wheel is remembered", implies(v.booking.outward, v.astride)
    yield (
        "road_shown",
        "a train is booked as on the road only while its side shows it",
        implies(v.booking.place == Place.ROAD, v.side.outer.shown | v.side.inner.shown),
    )
    for name, doc, holds in (*_company(v, o), *_books(v, o)):
        yield name, doc, implies(hiding.liable, holds)


def _company(v: View, o: View) -> Iterator[Lemma]:
    side, hiding = v.side, v.hiding
    yield (
        "whereabouts",
        "the train is on one side, or on the road, and alone there until it is hidden",
        every(
            implies(v.mine, side.front != Front.NONE, o.mine == v.railway.on_road),
            implies(v.railway.on_road, v.mine),
            implies(~v.others, side.behind == Front.NONE, v.mine | (side.front == Front.NONE)),
            implies(~hiding.hidden, v.mine | o.mine, ~(v.mine & v.others)),
            ~(v.others & o.others),
        ),
    )
    yield (
        "others_keep_off",
        "a train from before it does not drop the inner relay again",
        implies(
            v.others,
            ~side.inner.owed,
            ~side.block.owed,
            o.booking.place != Place.ROAD,
            implies(v.visible >= Front.INNER, side.inner.shown),
        ),
    )
    cleared = (
        relay.clear_for >= Mux(hiding.hidden_for < v.delay, hiding.hidden_for, v.delay)
        for relay in side.relays
    )
    gone = (~relay.shown & ~relay.owed for relay in side.relays)
    yield (
        "rails_clear",
        "the relays have shown the rails clear within their delay",
        implies(~v.others, *cleared, implies(hiding.hidden_for > v.delay, *gone)),
    )


def _on_the_books(v: View) -> Value:
    """Only this train could take the booking off the side."""
    fresh = (v.booking.place == Place.OUTER) & v.side.inner.at_rest
    fresh &= v.hiding.hidden | v.mine & ~v.side.from_road & (v.side.front <= Front.OUTER)
    return v.booked & ~v.others & (v.booking.whole | fresh)


def _books(v: View, o: View) -> Iterator[Lemma]:
    side, hiding, booking, lost_for = v.side, v.hiding, v.booking, v.track.lost_for
    idle, came = v.during(Phase.IDLE), side.from_road | (side.front >= Front.FAR) | side.far.was
    # It is further in than a stranger would be, and the side has shown nothing of it: it has come over the road.
    unshown = came & (idle | (v.detection.quiet_for > hiding.hidden_for)) & (hiding.hidden_for <= v.delay)
    yield (
        "just_come",
        "a side that shows it coming off the road does not stay idle",
        implies(v.mine & unshown, ~side.block.shown, v.held(o) | ~idle & v.anchored),
    )
    past_unit = ((side.front == Front.NEAR) | side.near.was) & ~v.astride
    just_in = ~side.inner.at_rest | unshown | came & side.block.owed & ~hiding.hidden
    within = v.mine & (v.inside | past_unit | just_in | v.others)
    yield (
        "booked",
        "a train within the speed units is on the books",
        implies(within, _on_the_books(v) | _on_the_books(o)),
    )
    yield (
        "lost",
        "a train that is hidden there is lost once the relays have picked up",
        implies(
            v.mine & v.inside,
            (lost_for + v.delay >= hiding.hidden_for) | (lost_for >= side.entered_for) | (lost_for > v.delay),
        ),
    )
    counted = booking.whole & (v.booked | side.block.shown) | o.booked & o.booking.whole & ~o.others
    yield (
        "wheels_counted",
        "its second wheel has made its booking whole",
        implies(
            v.mine & ~hiding.hidden,
            implies(side.from_road | (side.front >= Front.INNER), hiding.heard == 2),
            implies(hiding.heard == 0, side.front <= Front.FAR, ~side.near.was),
            implies((hiding.heard != 2) & (side.front >= Front.FAR), side.block.shown),
            implies(hiding.heard == 1, v.detection.seen.near, side.block.shown),
            implies((hiding.heard == 2) & ~v.railway.on_road, counted),
        ),
    )
    count = booking.block_only_for
    pending = Cat(relay.owed & (count <= relay.owed_for) for relay in (side.outer, side.inner)).any()
    yield (
        "not_seen_out",
        "the block relay has not outlasted the others while the train is within, or elsewhere",
        every(
            implies(count != 0, side.block.shown, booking.outward | ~side.far.was),
            implies(
                ~v.others & booking.outward & (v.inside | o.mine | ~side.inner.at_rest),
                pending | (count <= side.block.clear_for),
            ),
        ),
    )
