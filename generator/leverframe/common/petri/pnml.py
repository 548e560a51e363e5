"""A net in the place/transition grammar of PNML (ISO/IEC 15909-2)."""

from __future__ import annotations

from leverframe.common.petri.net import Net
from leverframe.common.templating import render
from leverframe.common.wording import one_line


def to_pnml(net: Net) -> str:
    """Place n has the id `pn` and transition n has `tn`, counting from 0. Names are only labels."""
    ids = {place: f"p{number}" for number, place in enumerate(net.places)}
    arcs = []
    for number, transition in enumerate(net.transitions):
        arcs += [(ids[place], f"t{number}", weight) for place, weight in transition.takes.items()]
        arcs += [(f"t{number}", ids[place], weight) for place, weight in transition.gives.items()]
    return render(
        "net.pnml.j2",
        name=one_line(net.name),
        places=[(ids[place], one_line(place), net.initial.get(place, 0)) for place in net.places],
        transitions=[one_line(transition.name) for transition in net.transitions],
        arcs=arcs,
    )
