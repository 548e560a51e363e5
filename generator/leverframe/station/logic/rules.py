"""The interlocking's rules, each written once. Every back end and the proof take them from here.

`scan` finds their operands for a station. docs/interlocking.md gives the reasons.
"""

from __future__ import annotations

from leverframe_proofs.expr import Expr


def section_clear(shows_clear: Expr, delay_has_run: Expr) -> Expr:
    return shows_clear & delay_has_run


def point_free(sections_clear: Expr, locked: Expr) -> Expr:
    return sections_clear & ~locked


def point_moved(request: Expr, free: Expr) -> Expr:
    return request & free


def point_called(this_way: Expr, was_called: Expr, other_way: Expr) -> Expr:
    return this_way | (was_called & ~other_way)


def point_adopted(ready: Expr, called: Expr, detected: Expr, detected_opposite: Expr) -> Expr:
    """During start-up a point is called the way that it lies, so that nothing moves."""
    return (ready & called) | (~ready & detected & ~detected_opposite)


def point_driven(called: Expr, detected: Expr, section_clear: Expr) -> Expr:
    return called & ~detected & section_clear


def route_obstacles(
    starting: Expr,
    own_locks: list[Expr],
    points: list[Expr],
    conflicts: list[Expr],
    flank_signals: list[Expr],
) -> list[Expr]:
    return [starting, *own_locks, *points, *conflicts, *flank_signals]


def route_set(granted: Expr, was_set: Expr, cancelled: Expr, train_entered: Expr) -> Expr:
    return granted | (was_set & ~cancelled & ~train_entered)


def signal_clears(
    is_set: Expr, sections: Expr, points: Expr, flank_signals: Expr, crossings: Expr, held: Expr, onward: Expr
) -> Expr:
    return is_set & sections & points & flank_signals & crossings & ~held & onward


def approach_locked(
    proceed: Expr, was_locked: Expr, is_set: Expr, approach_clear: Expr, timed_out: Expr
) -> Expr:
    return proceed | (was_locked & (is_set | (~approach_clear & ~timed_out)))


def approach_timer_runs(proceed: Expr, waiting_for_release: Expr) -> Expr:
    return ~proceed & waiting_for_release


def section_locked(granted: Expr, lock_before: Expr, was_locked: Expr, clear: Expr) -> Expr:
    """Sectional release."""
    return granted | lock_before | (was_locked & ~clear)


def overlap_locked(
    granted: Expr, train_coming: Expr, was_locked: Expr, train_gone: Expr, timed_out: Expr
) -> Expr:
    return granted | train_coming | (was_locked & ~train_gone & ~timed_out)


def overlap_timer_runs(locked: Expr, train_coming: Expr) -> Expr:
    return locked & ~train_coming


def aspect_steps_up(proceed: Expr, straight: Expr, next_signal: Expr) -> Expr:
    return proceed & straight & next_signal


def crossing_may_open(ready: Expr, locked: Expr, section_clear: Expr) -> Expr:
    return ready & ~locked & section_clear
