"""How trains run. Heads and tails move independently, a joint at a time, all at once or not at all."""

from __future__ import annotations

from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Transit
from leverframe.station.proof.moves import Moves
from leverframe.station.proof.state import Choice, Railway, side, way
from leverframe_proofs.expr import FALSE, TRUE, Expr, all_of, any_of, none_of


def run(railway: Railway, moves: Moves) -> None:
    for name in railway.layout.sections:
        railway.choice(Choice.HEAD_MOVES, name, name, f"the head of a train moves on from {name}", name)
        railway.choice(Choice.TAIL_MOVES, name, name, f"the tail of a train clears {name}", name)
    for signal in railway.committed:
        railway.choice(Choice.STOPS, signal, railway.section_at(signal), f"a train stops at {signal}", signal)
    _heads(railway, moves)
    _tails(railway, moves)
    _reversals(railway, moves)
    _standing_at_start(railway, moves)


def _heads(railway: Railway, moves: Moves) -> None:
    layout, track = railway.layout, railway.track
    wishes = {joint: head & _wish(railway, joint) for joint, head in moves.head_at.items()}
    admitted: dict[Joint, Expr] = {}
    for gate in track.gates:
        free = all_of(~railway.occupied[name] & ~railway.logic.section_locked[name].old for name in gate.zone)
        rivals = (
            passes for joint, passes in admitted.items() if layout.section_of(joint.beyond) in gate.zone
        )
        admitted[gate.joint] = wishes.get(gate.joint, FALSE) & free & none_of(rivals)
    for joint, wish in wishes.items():
        signal = layout.signal_at.get(joint)
        moves.passes[joint] = admitted.get(joint, wish & (railway.may_pass(signal.name) if signal else TRUE))
        if section := layout.section_of(joint.beyond):
            no_way = none_of(railway.in_place[transit] for transit in track.onward.get(joint, ()))
            moves.derails[section].append(moves.passes[joint] & no_way)
    for transit in track.transits:
        moves.enters[transit] = moves.passes.get(transit.entry, FALSE) & railway.in_place[transit]


def _wish(railway: Railway, joint: Joint) -> Expr:
    if behind := railway.layout.section_of(joint.behind):
        return railway.choices[Choice.HEAD_MOVES, behind]
    name = side(joint.beyond)
    doc = f"a train comes over the boundary into {name}"
    return railway.choice(Choice.IS_ADMITTED, joint, railway.layout.section_of(joint.beyond), doc, name)


def _tails(railway: Railway, moves: Moves) -> None:
    for joint, astride in railway.astride.items():
        if joint.behind is End.BOUNDARY:
            name, section = side(joint.beyond), railway.layout.section_of(joint.beyond)
            doc = f"the tail of a train comes over the boundary into {name}"
            moves.tail_passes[joint] = railway.choice(Choice.TAIL_MOVES, joint, section, doc, "into", name)
            continue
        leaving = []
        for transit in railway.track.arriving[joint]:
            leaving.append(astride & tail_moves(railway, transit))
            moves.vanishes[transit].append(leaving[-1])
        moves.tail_passes[joint] = any_of(leaving)


def tail_moves(railway: Railway, transit: Transit) -> Expr:
    wish = railway.choices[Choice.TAIL_MOVES, transit.section]
    return railway.on[transit] & ~railway.is_astride(transit.entry) & wish


def _reversals(railway: Railway, moves: Moves) -> None:
    """A train that is wholly in a section may turn round, if it then faces a signal."""
    track = railway.track
    for berth in track.berths:
        transit, name = track.network.opposite(berth), berth.section
        if transit not in railway.on:
            continue
        if (Choice.REVERSES, name) not in railway.choices:
            railway.choice(Choice.REVERSES, name, name, f"a train reverses in {name}", name)
        joints = (transit.entry, transit.exit, berth.entry, berth.exit)
        moves.reverses[transit] = reverses = all_of(
            [
                railway.on[transit],
                railway.choices[Choice.REVERSES, name],
                ~railway.choices[Choice.HEAD_MOVES, name],
                *(~railway.is_astride(joint) for joint in joints),
                none_of(moves.overrun_at.get(transit.exit, ())),
            ]
        )
        moves.vanishes[transit].append(reverses)
        moves.appears[berth].append(reverses)


def _standing_at_start(railway: Railway, moves: Moves) -> None:
    """The first step may put a train at any signal, where it is not in or foul of another's section."""
    placed: dict[SectionName, list[Expr]] = {name: [] for name in railway.layout.sections}
    fouling: dict[SectionName, list[Expr]] = {name: [] for name in railway.layout.sections}
    for berth in railway.track.berths:
        name, fouls = berth.section, railway.track.network.foul_of(berth)
        doc = f"a train stands in {name} at signal {railway.layout.signal_at[berth.exit].name} to begin with"
        wish = railway.choice(Choice.STANDS, berth, name, doc, "in", *way(berth))
        lies = all_of(railway.system.next[railway.lies[point][lie]] for point, lie in berth.lies.items())
        in_the_way = [*placed[name], *fouling[name], *(train for other in fouls for train in placed[other])]
        stands = ~railway.started & wish & lies & none_of(in_the_way)
        moves.appears[berth].append(stands)
        placed[name].append(stands)
        for other in fouls:
            fouling[other].append(stands)


def still_approaching(railway: Railway, moves: Moves, signal: SignalName) -> Expr:
    """After this step, a train's head is in the section behind a signal, and it has not stopped."""
    joint, after = railway.layout.signals[signal].joint, railway.system.next
    if joint not in railway.astride:
        return FALSE
    trains = any_of(after[railway.on[transit]] for transit in railway.track.arriving.get(joint, ()))
    overrun = any_of(after[bit] for bit in moves.overrun_at.get(joint, ()))
    present = TRUE if joint.behind is End.BOUNDARY else trains
    return present & ~after[railway.astride[joint]] & ~overrun & ~railway.choices[Choice.STOPS, signal]


def commit_drivers(railway: Railway, moves: Moves) -> None:
    """A driver who has seen proceed may pass the signal, whatever it then shows, until the train stops."""
    for signal, committed in railway.committed.items():
        railway.system.update(committed, still_approaching(railway, moves, signal) & railway.may_pass(signal))
