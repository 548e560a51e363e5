"""Shows that an approach which looks back never overlooks a train that can come to the signal.

How far back it must reach is a matter of the figures, which `check` decides.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator

from leverframe.station.design.layout import Joint
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.proof.state import Railway
from leverframe_proofs.expr import TRUE, Expr, all_of, any_of


def overlooked(railway: Railway) -> Iterator[tuple[SignalName, Expr]]:
    """For each such approach, a latch that holds after a scan which has called it clear in front of a train."""
    for (signal, sections), wires in railway.logic.looks_back.items():
        latch = railway.latch(f"the approach of {signal} has overlooked a train", "overlooked_at", signal)
        railway.system.update(latch, any_of(wires) & _can_come(railway, signal, sections))
        yield signal, latch


def _can_come(railway: Railway, signal: SignalName, sections: Collection[SectionName]) -> Expr:
    """After the step, a train in one of the sections has a way to the signal, by the real points and signals."""
    after, start, trains = railway.system.next, railway.layout.signals[signal].joint, []
    # Each round goes one section further back. Ways that part and meet again share what lies before them.
    leading = {start: TRUE}
    for _ in sections:
        earlier: dict[Joint, list[Expr]] = defaultdict(list)
        for joint, leads_on in leading.items():
            between = railway.layout.signal_at.get(joint) if joint != start else None
            for transit in (t for t in railway.track.arriving.get(joint, ()) if t.section in sections):
                lies = (after[railway.lies[point][lie]] for point, lie in transit.lies.items())
                leads = all_of([leads_on, *lies, railway.may_pass(between.name) if between else TRUE])
                trains.append(after[railway.on[transit]] & leads)
                earlier[transit.entry].append(leads)
        leading = {joint: any_of(ways) for joint, ways in earlier.items() if joint != start}
    return any_of(trains)
