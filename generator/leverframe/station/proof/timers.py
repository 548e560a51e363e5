"""The model has no clock. A running timer may end in any step, except while what it is assumed to outlast goes on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Transit
from leverframe.station.design.plan import Leg
from leverframe.station.logic.equations import Timer
from leverframe.station.proof.overruns import Overrun
from leverframe.station.proof.state import Choice, Railway
from leverframe_proofs.expr import FALSE, Expr, any_of


class Ending(NamedTuple):
    """A running timer ends when `choice` is `ends_on`, unless one of the latches `outlasts` holds after the step."""

    timer: Timer
    choice: Expr
    ends_on: bool
    outlasts: Sequence[Expr]


def run(
    railway: Railway,
    overruns: Iterable[Overrun],
    running_in: Mapping[Transit, Expr],
    lost: Mapping[SectionName, Expr],
) -> Iterator[Ending]:
    logic, track, after = railway.logic, railway.track, railway.system.next

    def ends(
        timer: Timer,
        choice: Choice,
        section: SectionName | None,
        outlasts: Sequence[Expr] = (),
        unless: Expr = FALSE,
    ) -> Ending:
        prompt = choice is Choice.TIMER_LINGERS  # these end at once unless a trace needs otherwise
        doc = f"not yet: {timer.expired.doc}" if prompt else timer.expired.doc
        wish = railway.choice(choice, timer, section, doc, timer.expired.name.removesuffix("_expired"))
        held = any_of([unless, *(after[latch] for latch in outlasts)])
        railway.system.define(timer.expired, timer.running & (~wish if prompt else wish) & ~held)
        return Ending(timer, wish, not prompt, outlasts)

    def way(leg: Leg) -> tuple[Transit, ...]:
        return track.paths[leg].transits if leg in track.paths else ()

    def arriving(leg: Leg) -> list[Expr]:
        return [running_in[transit] for transit in way(leg) if transit in running_in]

    for unit in logic.units.values():
        yield ends(unit.start_up_timer, Choice.TIMER_LINGERS, None)
    for name, timer in logic.delay_timers.items():
        enough = timer.seconds >= logic.plan.part_of[name].station.timing.detection_loss_s
        yield ends(timer, Choice.TIMER_LINGERS, name, unless=lost[name] if enough else FALSE)
    for timer, signal in {timer: leg.entry for leg, timer in logic.approach_timers.items()}.items():
        yield ends(timer, Choice.TIMER_ENDS, railway.section_at(signal), [railway.committed[signal]])
    moving = {overrun.leg: (overrun.coming[-1], overrun.sliding) for overrun in overruns}
    for leg, timer in logic.overlap_timers.items():
        yield ends(timer, Choice.TIMER_ENDS, railway.section_at(leg.entry), moving.get(leg, ()))
    for leg, timer in logic.arrival_timers.items():
        yield ends(timer, Choice.TIMER_ENDS, leg.sections[-1], arriving(leg))
    for route, timer in logic.release_timers.items():
        legs = logic.plan.legs[route]
        short_of_last = legs[0].route.sections[:-1]
        trains = [
            railway.on[t]
            for leg in legs
            for t in way(leg)
            if t not in track.stopping and t.section in short_of_last
        ]
        trains += [latch for leg in legs for latch in (*moving.get(leg, ()), *arriving(leg))]
        yield ends(timer, Choice.TIMER_ENDS, railway.section_at(legs[0].entry), trains)
    for point, timer in logic.cutoff_timers.items():
        yield ends(timer, Choice.TIMER_ENDS, railway.layout.elements[point].section)
    for (_, leg), timer in logic.link_timers.items():
        yield ends(timer, Choice.TIMER_LINGERS, railway.section_at(leg.entry))
