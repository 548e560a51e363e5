"""The variables of the railway: where the trains are, how the points lie, and the choices that move them."""

from __future__ import annotations

from collections.abc import Hashable
from enum import IntEnum, auto

from leverframe.station.design.layout import End, Joint, Lie, Port
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.paths import Transit
from leverframe.station.logic.logic import Aspect, Logic
from leverframe.station.proof.track import Track
from leverframe_proofs.expr import FALSE, Expr, all_of, any_of
from leverframe_proofs.system import System


class Choice(IntEnum):
    """What the world is free to do in a step. A trace does without the earlier ones where it can."""

    RESETS = auto()
    SHOWS_OCCUPIED = auto()
    SHOWS_CLEAR = auto()
    LOSES_DETECTION = auto()
    INPUT_FAILS = auto()
    TIMER_LINGERS = auto()
    REVERSES = auto()
    OVERRUNS = auto()
    STOPS = auto()
    TIMER_ENDS = auto()
    PARTS = auto()
    PARTS_LAST = auto()
    TAIL_MOVES = auto()
    IS_ADMITTED = auto()
    STANDS = auto()
    POINT_STARTS = auto()
    POINT_ARRIVES = auto()
    BARRIERS_MOVE = auto()
    HEAD_MOVES = auto()


def side(end: Port | End) -> str:
    return end.value if isinstance(end, End) else end.element


def way(transit: Transit) -> tuple[str, ...]:
    """The parts of an identifier for a transit."""
    return (transit.section, "from", side(transit.entry.behind), "to", side(transit.exit.beyond))


class Railway:
    """Trains have no identities: there is a bit for each transit, and one for each joint that a train is astride.

    So there may be any number of them, of any length.
    """

    def __init__(self, logic: Logic, track: Track) -> None:
        self.logic, self.track, self.layout = logic, track, track.layout
        self.system = System()
        self.namer = logic.equations.namer
        self.choices: dict[tuple[Choice, Hashable], Expr] = {}
        #: The section in which each choice acts, if in any one.
        self.acts_in: dict[Expr, SectionName | None] = {}
        layout, latch = self.layout, self.latch
        self.started = latch("the first step, which places trains and points, is over", "railway", "started")
        self.lies = {
            name: {
                lie: latch(f"point {name} lies {lie}", "blades", name, lie, initial=lie is Lie.NORMAL)
                for lie in Lie
            }
            for name in layout.points
        }
        self.detected = {
            name: latch(f"point {name} was detected", "was_detected", name) for name in layout.points
        }
        self.showed_clear = {
            name: latch(f"section {name} showed clear", "was_clear", name) for name in layout.sections
        }
        self.red_sound = {
            name: latch(f"the red lamp of {name} was sound", "red_was_sound", name) for name in logic.lit
        }
        self.road_closed = {
            name: latch(f"crossing {name} is closed to the road", "road_closed", name, initial=True)
            for name in layout.level_crossings
        }
        self.on = {t: latch(f"a train is in {' '.join(way(t))}", "train_in", *way(t)) for t in track.transits}
        self.astride = {
            joint: latch(
                f"a train is astride the joint from {side(joint.behind)} to {side(joint.beyond)}",
                *("train_from", side(joint.behind), "to", side(joint.beyond)),
            )
            for joint in dict.fromkeys(
                [*track.onward, *track.arriving, *(gate.joint for gate in track.gates)]
            )
            if joint.beyond is not End.BUFFER and (joint in track.arriving or joint.behind is End.BOUNDARY)
        }
        self.committed = {
            name: latch(f"a driver has seen {name} at proceed, and has not stopped", "committed_at", name)
            for name, legs in logic.plan.from_signal.items()
            if legs
        }
        self.collision = {
            name: latch(f"two trains met in {name}", "collision_in", name) for name in layout.sections
        }
        self.derailment = {
            name: latch(f"a train found no way set through {name}", "derailment_in", name)
            for name, elements in layout.sections.items()
            if any(element.movable for element in elements)
        }
        # These are defined once everything that can occupy a section is known.
        variable = self.namer.variable
        self.occupied = {
            name: variable(f"section {name} holds a train", "occupied", name) for name in layout.sections
        }
        self.occupied_next = {name: variable("", "occupied", name, "next") for name in layout.sections}
        self.in_place = {
            t: all_of(self.lies[point][lie] for point, lie in t.lies.items()) for t in track.transits
        }

    def latch(self, doc: str, kind: str, *parts: str, initial: bool = False) -> Expr:
        return self.system.latch(self.namer.variable(doc, kind, *parts), initial=initial)

    def choice(
        self, choice: Choice, subject: Hashable, section: SectionName | None, doc: str, *parts: str
    ) -> Expr:
        var = self.system.input(self.namer.variable(doc, choice.name.lower(), *parts))
        self.choices[choice, subject], self.acts_in[var] = var, section
        return var

    def is_astride(self, joint: Joint) -> Expr:
        return self.astride.get(joint, FALSE)

    def may_pass(self, signal: SignalName) -> Expr:
        """The signal shows proceed, or went back to stop too late for the driver."""
        return self.logic.signals[signal].proceed.old | self.committed.get(signal, FALSE)

    def shows_main(self, signal: SignalName) -> Expr:
        """Any aspect that lets a train run at speed."""
        bits = self.logic.signals[signal]
        main = any_of(bit.old for aspect, bit in bits.aspects.items() if aspect is not Aspect.ON_SIGHT)
        return main | (bits.proceed.old & ~bits.shows(Aspect.ON_SIGHT))

    def is_with(self, signal: SignalName, section: SectionName) -> bool:
        """Whether one interlocking has both. That matters only where stations are joined."""
        return signal in self.logic.plan.part_of[section].station.layout.signals

    def section_at(self, signal: SignalName) -> SectionName:
        """A section beside a signal: the one beyond it, if there is one."""
        joint = self.layout.signals[signal].joint
        section = self.layout.section_of(joint.beyond) or self.layout.section_of(joint.behind)
        if section is None:
            raise ValueError(f"Signal {signal} stands beside no section.")
        return section
