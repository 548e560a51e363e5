"""What a station's proof takes for granted. The first ones, and their numbers, are the same for every station."""

from __future__ import annotations

from leverframe.common.wording import listed
from leverframe.station.proof.model import Model
from leverframe.station.proof.state import side


def assumptions(model: Model) -> tuple[str, ...]:
    station, layout = model.logic.station, model.layout
    timing = station.timing
    never_clear = "An occupied section never shows clear."
    if timing.detection_loss_s:
        never_clear = (
            f"An occupied section shows clear for at most {timing.detection_loss_s:g} s at a time, and only "
            "after a scan has seen the train there, since it came in or was last lost."
        )
    texts = [
        "The layout in the file is the layout on the ground, and each input and output is wired to the "
        "object that it names.",
        f"{never_clear} Any section may show occupied at any time.",
        "A point is never detected in a lie that it does not have, and leaves a lie only when driven. It may "
        "take any time to move, and may lose its detection at any time.",
        "The interlocking takes at most one command in a scan, and scans at least once between any two moments "
        "at which a train's head passes a joint or its tail follows. Signals show what it tells them to.",
        "A train passes a signal only if its driver has seen that signal at proceed from the section behind "
        "it. The signal may since have gone back to stop. Trains stop short of buffers, do not divide, and "
        "do not roll away.",
        f"Within {timing.approach_release_s:g} s of the signal ahead going back to stop, a train has either "
        "stopped or passed it.",
        "When the start-up time ends, every level crossing is closed, and every train stands wholly in the "
        "section behind a signal. The points there make a way through that section to the signal, with any paired "
        "ends on it lying alike, and no part of that way is foul of another train. There may be a train at "
        "any number of signals.",
        "A train reverses only when it is wholly in one section, and then faces a signal at that section's end.",
        "At a boundary with no signal of its own, the neighbour admits a train only while the track up to the "
        "first signal is empty and no route locks it. Beyond a boundary, trains are the neighbour's concern.",
        "A signal with no route stays at stop, unless only plain track and a boundary lie beyond it. The "
        "neighbour then lets a train past it only while that track is empty and no route locks it, and admits "
        "no train against it.",
    ]
    if exits := [side(joint.beyond) for joint in model.track.network.exits_only]:
        texts.append(
            f"No train comes in at the boundary of {listed(exits, 'or')}, since no signal anywhere faces it."
        )
    if model.overruns:
        texts.append(
            "As an exception, a train on a main route may overrun the exit signal: by as many sections as the "
            "route's overlap lists, or by the signal's own overlap distance if that is further. It stops within "
            f"{timing.overlap_release_s:g} s of being wholly in the route's last section or, if that is the only "
            "one since the last signal, of entering it. It is then moved only by hand. No other signal is overrun: "
            "not a `via` signal, nor the first one after a boundary."
        )
    if on_sight := [name for name, legs in model.logic.plan.legs.items() if legs[0].on_sight]:
        texts.append(
            f"As an exception to one train in a section, the train of a shunt or call-on route ({listed(on_sight)}) "
            "may enter the last section before the next signal while it is occupied. Its driver stops short of "
            "what is there, which is at a stand by then. Trains that share a section leave it one at a time, "
            "each on an aspect cleared for it alone."
        )
    if layout.level_crossings:
        texts.append(
            "A level crossing shows closed only when it is, and opens only while the interlocking lets it."
        )
    return tuple(texts)
