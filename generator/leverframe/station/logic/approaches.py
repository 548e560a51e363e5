"""Approach locking: whether a train may be running towards a signal, and for how long."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from leverframe.station.design.layout import End, Joint
from leverframe.station.design.names import (
    SectionName,
    SignalName,
)
from leverframe.station.design.paths import Transit
from leverframe.station.design.plan import Leg
from leverframe.station.logic import rules
from leverframe.station.logic.wires import Wires
from leverframe_proofs.expr import FALSE, TRUE, Expr, all_of, any_of


def approaches(wires: Wires, name: SignalName) -> dict[Leg, Expr]:
    """Writes the signal's timers. Returns, for each leg from it, the sign that its approach is clear."""
    logic, equations, legs = wires.logic, wires.equations, wires.plan.from_signal[name]
    if not legs:
        return {}
    equations.block(f"Signal {name}: approach timer", "signal", name, "timer")
    alike: dict[float, list[Leg]] = defaultdict(list)
    for leg in legs:
        alike[wires.time("approach_release", leg.route).seconds].append(leg)
    for group in alike.values():
        waiting = any_of(logic.legs[leg].approach_locked.old & ~logic.legs[leg].set.old for leg in group)
        timer = equations.timer(
            rules.approach_timer_runs(logic.signals[name].proceed.old, waiting),
            wires.time("approach_release", group[0].route),
            f"the approach timer of signal {name}",
            *("signal", name, "timer"),
        )
        logic.approach_timers |= dict.fromkeys(group, timer)

    @cache
    def clear(sections: tuple[SectionName, ...], open_: bool) -> Expr:
        # Beyond a boundary no section shows a train. There only the neighbour or the timer releases.
        beyond = logic.unapproached.get(name, FALSE if open_ else TRUE)
        if wires.layout.berth(name) is None:
            return beyond
        if len(sections) < 2 and not open_:
            return wires.all_clear(sections) & beyond
        back = _LookBack(wires, name, sections)
        beyond |= ~any_of(back.from_boundaries or [TRUE])
        if beyond is FALSE:
            return FALSE
        value = all_of(
            wires.clear[section] | ~any_of(back.coming.get(section, [TRUE])) for section in sections
        )
        wire = equations.wire(
            value & beyond, f"no train is approaching {name}", "signal", name, "approach_clear"
        )
        logic.looks_back.setdefault((name, sections), []).append(wire)
        return wire

    at_boundary = wires.layout.berth(name) is None
    return {leg: clear(leg.approach, at_boundary or leg.route.approach_open) for leg in legs}


class _LookBack:
    """Follows the track back from a signal, for as far as a row lists its sections.

    The section behind the signal always counts, and so does one that the others do not lead back to.
    """

    def __init__(self, wires: Wires, signal: SignalName, sections: tuple[SectionName, ...]) -> None:
        self._wires, self._signal, network = wires, signal, wires.plan.network
        self._start = wires.layout.signals[signal].joint
        self._onward: dict[Joint, list[Transit]] = {self._start: []}
        self._leads: dict[Joint, Expr] = {self._start: TRUE}
        joints = [self._start]
        for joint in joints:
            for transit in (t for t in network.arriving.get(joint, ()) if t.section in sections):
                if transit.entry not in self._onward:
                    joints.append(transit.entry)
                self._onward.setdefault(transit.entry, []).append(transit)
        #: For each section, the ways in which a train there can come to the signal.
        self.coming: dict[SectionName, list[Expr]] = defaultdict(list)
        for transit in (transit for transits in self._onward.values() for transit in transits):
            if transit.section != wires.layout.berth(signal):
                self.coming[transit.section].append(self._comes(transit))
        #: The same for a train beyond each boundary that the sections lead back to.
        self.from_boundaries = [
            self._passable(joint) & any_of(map(self._comes, transits))
            for joint, transits in self._onward.items()
            if joint.behind is End.BOUNDARY
        ]

    def _comes(self, transit: Transit) -> Expr:
        wires, joint = self._wires, transit.exit
        away = any_of(wires.lying([(point, lie.opposite)]) for point, lie in transit.lies.items())
        if joint not in self._leads:
            self._leads[joint] = TRUE  # for a ring, which comes back here
            value = any_of(self._comes(onward) for onward in self._onward[joint])
            if value.args:
                doc = f"the way from {transit.section} may lead to {self._signal}"
                value = wires.equations.wire(
                    value, doc, "signal", self._signal, "reached_from", transit.section
                )
            self._leads[joint] = value
        return rules.train_can_come(~away, self._passable(joint), self._leads[joint])

    def _passable(self, joint: Joint) -> Expr:
        """A signal is approach locked from when it clears until no train can still pass it."""
        wires, signal = self._wires, self._wires.layout.signal_at.get(joint)
        legs = wires.plan.from_signal[signal.name] if signal and joint != self._start else []
        return any_of(wires.logic.legs[leg].approach_locked.old for leg in legs) if legs else TRUE
