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


def point_belies(ready: Expr, adopted_opposite: Expr) -> Expr:
    """During start-up, a point that lies against a route shows that no train is taking that route over it."""
    return ~ready & adopted_opposite


def point_driven(called: Expr, detected: Expr, section_clear: Expr, failed: Expr) -> Expr:
    return called & ~detected & section_clear & ~failed


def cutoff_timer_runs(driven: Expr, just_turned: Expr) -> Expr:
    return driven & ~just_turned


def point_failed(timed_out: Expr, had_failed: Expr, called_again: Expr, arrived: Expr) -> Expr:
    return (timed_out | had_failed) & ~called_again & ~arrived


def point_stays_locked(was_locked: Expr, section_clear: Expr) -> Expr:
    """An emergency release frees no point under what may be a train."""
    return was_locked & ~section_clear


def route_obstacles(
    starting: Expr,
    own_locks: list[Expr],
    points: list[Expr],
    conflicts: list[Expr],
    flank_signals: list[Expr],
    bars: list[Expr],
) -> list[Expr]:
    """`bars` are a block, a conditional entry that cannot be met, and a neighbour who does not consent."""
    return [starting, *own_locks, *points, *conflicts, *flank_signals, *bars]


def own_lock_bars(locked: Expr, approach_locked: Expr, is_set: Expr) -> Expr:
    """With `set_again`, a cancelled route that is only approach locked is in its own way no longer."""
    return locked & ~(approach_locked & ~is_set)


def route_blocked(block: Expr, was_blocked: Expr, unblock: Expr) -> Expr:
    return block | (was_blocked & ~unblock)


def route_set(granted: Expr, was_set: Expr, cancelled: Expr, train_entered: Expr) -> Expr:
    return granted | (was_set & ~cancelled & ~train_entered)


def signal_clears(
    is_set: Expr, sections: Expr, points: Expr, flank_signals: Expr, crossings: Expr, held: Expr, onward: Expr
) -> Expr:
    return is_set & sections & points & flank_signals & crossings & ~held & onward


def signal_permitted(
    dropped: Expr, red_ahead_sound: Expr, arrivals_stand: Expr, conditions: Expr, consent: Expr
) -> Expr:
    """What a signal needs only in a station that has the practice."""
    return ~dropped & red_ahead_sound & arrivals_stand & conditions & consent


def signal_dropped(
    is_set: Expr, requested: Expr, had_dropped: Expr, showed_proceed: Expr, proceed: Expr
) -> Expr:
    return is_set & ~requested & (had_dropped | (showed_proceed & ~proceed))


def point_lies(called: Expr, detected: Expr) -> Expr:
    return called & detected


def conditional_section(clear: Expr, waived: Expr) -> Expr:
    return clear | waived


def relied_on(chosen: Expr, was_relied_on: Expr, route_locked: Expr, belied: Expr) -> Expr:
    """A route keeps to the way in which it met a conditional entry when it was granted."""
    return chosen | (was_relied_on & route_locked & ~belied)


def train_can_come(way_set: Expr, signal_passable: Expr, way_on: Expr) -> Expr:
    """Approach locking looks back along the points as they lie, and past a signal that a train may pass."""
    return way_set & signal_passable & way_on


def approach_locked(
    proceed: Expr, was_locked: Expr, is_set: Expr, approach_clear: Expr, timed_out: Expr, belied: Expr
) -> Expr:
    return proceed | (was_locked & ~belied & (is_set | (~approach_clear & ~timed_out)))


def approach_timer_runs(proceed: Expr, waiting_for_release: Expr) -> Expr:
    return ~proceed & waiting_for_release


def lock_before(was_held: Expr, ready: Expr, still_held: Expr) -> Expr:
    """Locks drop one to a scan; but during start-up all at once, so that an empty station is ready on time."""
    return was_held & (ready | still_held)


def section_locked(granted: Expr, lock_before: Expr, was_locked: Expr, clear: Expr, freed: Expr) -> Expr:
    """Sectional release. A lock is `freed` by a point that belies it, or by the emergency release."""
    return granted | (~freed & (lock_before | (was_locked & ~clear)))


def overlap_locked(
    granted: Expr, train_coming: Expr, was_locked: Expr, train_gone: Expr, timed_out: Expr, freed: Expr
) -> Expr:
    return granted | (~freed & (train_coming | (was_locked & ~train_gone & ~timed_out)))


def flanks_locked(granted: Expr, were_locked: Expr, train_coming: Expr) -> Expr:
    return granted | (were_locked & train_coming)


def shows_locked(ready: Expr, route_locks: Expr) -> Expr:
    """A neighbour goes by this output, so it holds from a reset until the interlocking is ready."""
    return ~ready | route_locks


def release_pending(commanded: Expr, was_pending: Expr, in_use: Expr, locked: Expr) -> Expr:
    """A route is in use while it is set, or one of its signals shows proceed."""
    return (commanded | was_pending) & ~in_use & locked


def emergency_released(timed_out: Expr, approach_locked: Expr) -> Expr:
    return timed_out & ~approach_locked


def train_stands(last_locked: Expr, timed_out: Expr) -> Expr:
    return ~last_locked | timed_out


def link_consents(ready: Expr, line_clear: Expr, routes_locked: Expr) -> Expr:
    return ready & line_clear & ~routes_locked


def link_claimed(is_set: Expr, sections_clear: Expr) -> Expr:
    return is_set & sections_clear


def link_agreed(timed_out: Expr, consented: Expr) -> Expr:
    """A consent counts only once it cannot date from before the claim, by which this side withdrew its own."""
    return timed_out & consented


def overlap_timer_runs(locked: Expr, train_coming: Expr) -> Expr:
    """It also times the arrival of a train that a shunt or call-on would meet."""
    return locked & ~train_coming


def aspect_steps_up(proceed: Expr, straight: Expr, next_signal: Expr) -> Expr:
    return proceed & straight & next_signal


def crossing_may_open(ready: Expr, locked: Expr, section_clear: Expr) -> Expr:
    return ready & ~locked & section_clear
