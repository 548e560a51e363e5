"""The inputs, registers and timers of one station's interlocking. `rules` gives them their equations."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from leverframe.station.design.layout import Lie, Signal
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.plan import Hold, Leg, Plan
from leverframe.station.logic.equations import Action, Bit, Equations, Indication, Timer
from leverframe_proofs.expr import FALSE, Expr

MOVE = {Lie.NORMAL: Action.NORMAL, Lie.REVERSE: Action.REVERSE}
DETECTION = {Lie.NORMAL: Indication.NORMAL, Lie.REVERSE: Indication.REVERSE}


class Aspect(StrEnum):
    """What a signal shows when it is not at red."""

    ON_SIGHT = "on sight"
    YELLOW = "yellow"
    DOUBLE_YELLOW = "double yellow"
    GREEN = "green"


_MAIN_ASPECTS = {
    2: (Aspect.GREEN,),
    3: (Aspect.YELLOW, Aspect.GREEN),
    4: (Aspect.YELLOW, Aspect.DOUBLE_YELLOW, Aspect.GREEN),
}


@dataclass(frozen=True)
class PointBits:
    detected: dict[Lie, Expr]
    called: dict[Lie, Bit]
    drive: dict[Lie, Bit]
    locked: Bit


@dataclass(frozen=True)
class SignalBits:
    #: Any aspect but red.
    proceed: Bit
    #: The main aspects in rising order, and before them the subsidiary one if a route needs it.
    aspects: dict[Aspect, Bit]
    #: Only for a signal that some route lists as flank.
    held: Bit | None
    approach_locked: Bit | None

    def shows(self, aspect: Aspect) -> Expr:
        return self.aspects[aspect].old if aspect in self.aspects else FALSE


@dataclass(frozen=True)
class LegBits:
    set: Bit
    proceed: Bit
    approach_locked: Bit
    #: By stage. The first is `set` or `approach_locked`, and the others are registers.
    old: tuple[Expr, ...]
    new: tuple[Expr, ...]
    locks: dict[int, Bit]


class Logic:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.station = station = plan.station
        self.equations = equations = Equations()
        layout = station.layout
        self.ready = equations.register("the start-up time has run", "interlocking", "ready", output=True)
        self.shows_clear = {
            name: equations.indication(Indication.CLEAR, "section", name, f"section {name} shows clear")
            for name in layout.sections
        }
        self.section_locked = {
            name: equations.register(f"a route locks section {name}", "section", name, "locked", output=True)
            for name in layout.sections
        }
        self.points = {name: self._point(name) for name in layout.points}
        flank_signals = {signal for route in station.routes.values() for signal in route.flank.signals}
        self.signals = {name: self._signal(s, name in flank_signals) for name, s in layout.signals.items()}
        self.shows_closed = {
            name: equations.indication(Indication.CLOSED, "crossing", name, f"crossing {name} shows closed")
            for name in layout.level_crossings
        }
        self.may_open = {
            name: equations.register(f"crossing {name} may open", "crossing", name, "may_open", output=True)
            for name in layout.level_crossings
        }
        for name, route in station.routes.items():
            if not plan.is_automatic(route):
                equations.command(Action.SET, name, f"the operator asks for route {name}")
                equations.command(Action.CANCEL, name, f"the operator cancels route {name}")
        self.legs = {leg: self._leg(leg) for leg in plan.all_legs}

        self.start_up_timer: Timer
        self.delay_timers: dict[SectionName, Timer] = {}
        self.approach_timers: dict[SignalName, Timer] = {}
        self.overlap_timers: dict[Leg, Timer] = {}
        #: For each route, the variables that refuse it while they are true.
        self.obstacles: dict[RouteName, list[Expr]] = {}

    def held(self, hold: Hold) -> Expr:
        return self.legs[hold.leg].old[hold.stage]

    def _point(self, name: ElementName) -> PointBits:
        equations, doc = self.equations, f"point {name}"
        for lie in Lie:
            equations.command(MOVE[lie], name, f"the operator moves {doc} {lie}")
        return PointBits(
            {
                lie: equations.indication(DETECTION[lie], "point", name, f"{doc} is detected {lie}")
                for lie in Lie
            },
            {lie: equations.register(f"{doc} is called {lie}", "point", name, "called", lie) for lie in Lie},
            {
                lie: equations.register(f"{doc} is driven {lie}", "point", name, "drive", lie, output=True)
                for lie in Lie
            },
            equations.register(f"a route locks {doc}", "point", name, "locked", output=True),
        )

    def _signal(self, signal: Signal, is_flank: bool) -> SignalBits:
        def bit(doc: str, part: str, output: bool = False) -> Bit:
            return self.equations.register(
                f"signal {signal.name} {doc}", "signal", signal.name, part, output=output
            )

        subsidiary = (
            [Aspect.ON_SIGHT] if any(leg.on_sight for leg in self.plan.from_signal[signal.name]) else []
        )
        return SignalBits(
            bit("shows proceed", "proceed", True),
            {
                aspect: bit(f"shows {aspect}", aspect, True)
                for aspect in (*subsidiary, *_MAIN_ASPECTS[signal.aspects])
            },
            bit("is held at stop for flank protection", "held") if is_flank else None,
            bit("has cleared, and is still approach locked", "approach_locked") if is_flank else None,
        )

    def _leg(self, leg: Leg) -> LegBits:
        def bit(doc: str, *parts: str, output: bool = False) -> Bit:
            name = (leg.route.name,) if leg.first else (leg.route.name, "from", leg.entry)
            return self.equations.register(f"{leg.title} {doc}", "route", *name, *parts, output=output)

        is_set = bit("is set", "set", output=leg.first)
        proceed, approach = bit("clears its signal", "proceed"), bit("is approach locked", "approach_locked")
        locks = {
            stage: bit(f"locks section {name}", "locks", name) for stage, name in enumerate(leg.sections, 1)
        }
        if leg.overlap_stage:
            locks[leg.overlap_stage] = bit("locks its overlap", "locks_overlap")
        return LegBits(
            is_set,
            proceed,
            approach,
            (is_set.old | approach.old, *(lock.old for lock in locks.values())),
            (is_set.new | approach.new, *(lock.new for lock in locks.values())),
            locks,
        )
