"""Point machines, barriers and train detection: what the logic drives, and what it is shown."""

from __future__ import annotations

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.proof.state import Choice, Railway
from leverframe_proofs.expr import FALSE, Expr, choose


def point(railway: Railway, name: ElementName) -> None:
    """It takes any time to move, or never arrives. A stroke that has begun may end without its drive."""
    system, bits, lies = railway.system, railway.logic.points[name], railway.lies[name]
    section = railway.layout.elements[name].section
    starts = railway.choice(
        Choice.POINT_STARTS, name, section, f"point {name} leaves its lie, if driven", name
    )
    arrives = railway.choice(Choice.POINT_ARRIVES, name, section, f"point {name} ends its stroke", name)
    lost = railway.choice(Choice.LOSES_DETECTION, name, section, f"point {name} is not detected", name)
    stays = {lie: lies[lie] & ~(bits.drive[lie.opposite].old & starts) for lie in Lie}
    lands = ~stays[Lie.NORMAL] & ~stays[Lie.REVERSE] & arrives
    to_reverse = bits.drive[Lie.REVERSE].old | (~bits.drive[Lie.NORMAL].old & starts)
    # In the first step the same choices give it any lie, or leave it between them.
    first = {Lie.NORMAL: ~starts & ~(arrives & lost), Lie.REVERSE: starts}
    for lie, towards in ((Lie.NORMAL, ~to_reverse), (Lie.REVERSE, to_reverse)):
        system.update(lies[lie], choose(railway.started, stays[lie] | (lands & towards), first[lie]))
        system.define(bits.detected[lie], system.next[lies[lie]] & ~lost)
    system.update(railway.detected[name], bits.detected[Lie.NORMAL] | bits.detected[Lie.REVERSE])


def level_crossing(railway: Railway, name: CrossingName) -> None:
    section, closed = railway.layout.level_crossings[name].section, railway.road_closed[name]
    moves = railway.choice(Choice.BARRIERS_MOVE, name, section, f"crossing {name} opens or closes", name)
    lost = railway.choice(
        Choice.LOSES_DETECTION, (name, section), section, f"{name} does not show closed", "at", name
    )
    railway.system.update(closed, choose(moves, ~railway.logic.may_open[name].old, closed))
    railway.system.define(railway.logic.shows_closed[name], railway.system.next[closed] & ~lost)


def train_detection(railway: Railway, name: SectionName) -> Expr:
    """A section may show occupied at any time. Returns the condition that it has lost a train from view."""
    false_occupancy = railway.choice(
        Choice.SHOWS_OCCUPIED, name, name, f"section {name} shows occupied", name
    )
    lost = FALSE
    if railway.logic.plan.part_of[name].station.timing.detection_loss_s:
        fault = railway.choice(Choice.SHOWS_CLEAR, name, name, f"section {name} loses its train", name)
        lost = fault & railway.occupied[name] & railway.occupied_next[name]
    shows_clear = railway.logic.shows_clear[name]
    railway.system.define(shows_clear, (~railway.occupied_next[name] | lost) & ~false_occupancy)
    railway.system.update(railway.showed_clear[name], shows_clear)
    return lost


def red_lamp(railway: Railway, name: SignalName) -> None:
    out = railway.choice(
        Choice.INPUT_FAILS,
        ("lamp", name),
        railway.section_at(name),
        f"the red lamp of {name} is out",
        name,
        "lamp",
    )
    railway.system.define(railway.logic.lit[name], ~out)
    railway.system.update(railway.red_sound[name], ~out)


def approach_indication(railway: Railway, name: SignalName) -> None:
    """It may show a train at any time. At a signal on the boundary, it shows one that cannot stop."""
    doc = f"the neighbour shows a train approaching {name}"
    shown = railway.choice(
        Choice.INPUT_FAILS, ("approach", name), railway.section_at(name), doc, name, "approach"
    )
    unseen = name in railway.committed and not any(
        part.station.layout.berth(name)
        for part in railway.logic.plan.parts
        if name in part.station.layout.signals
    )
    committed = railway.system.next[railway.committed[name]] if unseen else FALSE
    railway.system.define(railway.logic.unapproached[name], ~shown & ~committed)
