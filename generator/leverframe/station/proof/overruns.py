"""Trains that fail to stop at the end of a route, and run on for as far as its overlap."""

from __future__ import annotations

from dataclasses import dataclass

from leverframe.station.design.courses import overrun_ways, runs_on
from leverframe.station.design.layout import End
from leverframe.station.design.names import SignalName
from leverframe.station.design.paths import Path, Transit
from leverframe.station.design.plan import Leg
from leverframe.station.proof import trains
from leverframe.station.proof.moves import Moves
from leverframe.station.proof.state import Choice, Railway, way
from leverframe_proofs.expr import FALSE, Expr, all_of, any_of, none_of

Way = tuple[Transit, ...]


@dataclass(frozen=True, eq=False)
class Overrun:
    leg: Leg
    path: Path
    signal: SignalName
    #: The driver who is committed at the entry signal saw it cleared by this leg.
    offered: Expr
    #: For each transit of the path: the head of a train that entered on this leg is there, and still moving.
    coming: tuple[Expr, ...]
    #: It has passed the signal at stop, and is still moving.
    sliding: Expr
    #: Part of it is still behind the signal.
    astride: Expr
    #: Part of it is on the last transit of this way beyond the signal.
    on: dict[Way, Expr]
    #: The ways at whose end it may run on into points that lie against it.
    blocked: tuple[Way, ...]


def lies_right(railway: Railway, transit: Transit) -> Expr:
    return all_of(railway.lies[point][lie] for point, lie in transit.lies.items())


def offered(railway: Railway, overrun: Overrun) -> Expr:
    """A train that passes the entry signal now does so on this leg."""
    return railway.logic.legs[overrun.leg].proceed.old | overrun.offered


def commit_driver(railway: Railway, overrun: Overrun) -> None:
    committed = railway.system.next[railway.committed[overrun.leg.entry]]
    railway.system.update(overrun.offered, committed & offered(railway, overrun))


def declare(railway: Railway, moves: Moves) -> list[Overrun]:
    """One for each main route that ends at a signal, and has an overlap or whose signal has one."""
    overruns = []
    for legs in railway.logic.plan.legs.values():
        leg, name = legs[-1], legs[-1].route.name
        path = railway.track.paths.get(leg)
        if leg.on_sight or path is None or isinstance(path.exit, End):
            continue
        network, sections = railway.track.network, len(leg.overlap.sections)
        ways = overrun_ways(network, path.exit, sections)
        if not ways:
            continue
        train = f"the train of route {name}"
        overrun = Overrun(
            leg,
            path,
            path.exit,
            railway.latch(f"a committed driver saw the signal of route {name} clear", "offered", name),
            tuple(railway.latch(f"{train} is running in {s}", "coming", name, s) for s in path.sections),
            railway.latch(f"{train} is overrunning", "sliding", name),
            railway.latch(f"{train} is astride signal {path.exit}", "overrun", name, "astride"),
            {
                start: railway.latch(
                    f"{train} has overrun into {start[-1].section}", "overrun", name, *way(start[-1])
                )
                for start in dict.fromkeys(w.transits[: n + 1] for w in ways for n in range(len(w.transits)))
            },
            tuple(w.transits for w in ways if runs_on(network, w, path.exit, sections)),
        )
        moves.overrun_at[path.transits[-1].exit].append(overrun.astride)
        overruns.append(overrun)
    return overruns


def run(railway: Railway, moves: Moves, overrun: Overrun) -> None:
    """An overrun train stays where it stops."""
    system, name, berth = railway.system, overrun.leg.route.name, overrun.path.transits[-1]
    wish = railway.choice(
        Choice.OVERRUNS, overrun, berth.section, f"the train of {name} overruns further", name
    )
    stops = railway.choice(Choice.STOPS, overrun, berth.section, f"the train of {name} stops", "on", name)
    standing = ~railway.choices[Choice.HEAD_MOVES, berth.section] & ~moves.reverses.get(berth, FALSE)
    starts = overrun.coming[-1] & wish & standing & ~railway.may_pass(overrun.signal)

    def ahead_of(start: Way) -> list[Way]:
        return [other for other in overrun.on if other[:-1] == start]

    goes_on: dict[Way, Expr] = {(): starts}
    for start, on in overrun.on.items():
        goes_on[start] = on & none_of(overrun.on[other] for other in ahead_of(start)) & overrun.sliding & wish
    for start, goes in goes_on.items():
        beyond = railway.layout.section_of((start[-1] if start else berth).exit.beyond)
        if beyond and (ahead_of(start) or start in overrun.blocked):
            moves.derails[beyond].append(
                goes & none_of(lies_right(railway, other[-1]) for other in ahead_of(start))
            )
    entered = {}
    for start, on in overrun.on.items():
        section = start[-1].section
        entered[start] = goes_on[start[:-1]] & lies_right(railway, start[-1])
        behind = overrun.on.get(start[:-1], overrun.astride)
        ahead_on = any_of(overrun.on[other] for other in ahead_of(start))
        system.update(
            on, entered[start] | (on & ~(~behind & ahead_on & railway.choices[Choice.TAIL_MOVES, section]))
        )
        moves.other_entries.setdefault(start[-1], []).append(entered[start])
        moves.others[section].append(on)
        moves.others_next[section].append(system.next[on])
    passed = any_of(entered[start] for start in ahead_of(()))
    tail_follows = overrun.astride & trains.tail_moves(railway, berth)
    moves.vanishes[berth].append(tail_follows)
    system.update(overrun.astride, passed | (overrun.astride & ~tail_follows))
    system.update(overrun.sliding, passed | (overrun.sliding & ~stops))

    behind = offered(railway, overrun)
    for transit, coming in zip(overrun.path.transits, overrun.coming, strict=True):
        ends = moves.passes.get(transit.exit, FALSE) | moves.reverses.get(transit, FALSE)
        if transit is berth:
            ends = any_of([ends, stops, passed])
        system.update(coming, (behind & moves.enters[transit]) | (coming & ~ends))
        behind = coming
