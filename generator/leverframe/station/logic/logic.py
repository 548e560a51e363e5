"""The inputs, registers and timers of one station's interlocking. `scan` gives them their equations.

After a reset every lock is held, as though each route had just been cancelled in front of a train.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from leverframe.station.design.adoption import Adoption
from leverframe.station.design.layout import Lie, Signal
from leverframe.station.design.names import (
    CrossingName,
    ElementName,
    LinkName,
    RouteName,
    SectionName,
    SignalName,
)
from leverframe.station.design.plan import Hold, Leg, Plan
from leverframe.station.design.table import Route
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
    #: Only with `point_cutoff`.
    failed: Bit | None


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
    #: The lock of the flank stage, if it comes of a grant and not of a reset. Only where `Adoption` tells them apart.
    flanks: Bit | None


@dataclass(frozen=True)
class Reliance:
    """One way in which a route may meet a conditional entry: by a point that waives it, or by the entry itself."""

    bit: Bit
    #: What is called and locked while it holds, with every paired end.
    lies: Mapping[ElementName, Lie]


@dataclass
class Unit:
    """One interlocking, which is reset as a whole."""

    plan: Plan
    ready: Bit
    registers: list[Bit] = field(default_factory=list)
    start_up_timer: Timer = field(init=False)


class Logic:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.station = plan, plan.station
        self.equations, self.adoption = Equations(), Adoption(plan)
        self.units: dict[Plan, Unit] = {}
        self.shows_clear: dict[SectionName, Expr] = {}
        self.section_locked: dict[SectionName, Bit] = {}
        self.points: dict[ElementName, PointBits] = {}
        self.signals: dict[SignalName, SignalBits] = {}
        self.shows_closed: dict[CrossingName, Expr] = {}
        self.may_open: dict[CrossingName, Bit] = {}
        self.legs: dict[Leg, LegBits] = {}
        # Each of these is empty without its key in the file.
        self.blocked: dict[RouteName, Bit] = {}
        self.lit: dict[SignalName, Expr] = {}
        self.unapproached: dict[SignalName, Expr] = {}
        self.consented: dict[LinkName, Expr] = {}
        self.consents: dict[LinkName, Bit] = {}
        # The scan fills in the rest.
        self.releasing: dict[RouteName, Bit] = {}
        self.dropped: dict[Leg, Bit] = {}
        self.delay_timers: dict[SectionName, Timer] = {}
        #: The legs from one signal share a timer if their times are alike.
        self.approach_timers: dict[Leg, Timer] = {}
        #: The wire that calls a signal's approach clear, for each list of sections that looks back.
        self.looks_back: dict[tuple[SignalName, tuple[SectionName, ...]], list[Expr]] = {}
        self.overlap_timers: dict[Leg, Timer] = {}
        self.arrival_timers: dict[Leg, Timer] = {}
        self.release_timers: dict[RouteName, Timer] = {}
        self.cutoff_timers: dict[ElementName, Timer] = {}
        self.link_timers: dict[tuple[LinkName, Leg], Timer] = {}
        #: For each conditional entry that locks anything, the ways to meet it.
        self.reliances: dict[RouteName, list[list[Reliance]]] = {}
        #: For each route, the variables that refuse it while they are true.
        self.obstacles: dict[RouteName, list[Expr]] = {}

    @property
    def ready(self) -> Bit:
        return self.units[self.plan].ready

    @property
    def start_up_timer(self) -> Timer:
        return self.units[self.plan].start_up_timer

    def declare(self, plan: Plan) -> Unit:
        equations, station, layout = self.equations, plan.station, plan.station.layout
        register, indication = equations.register, equations.indication
        ready = register("the start-up time has run", "interlocking", "ready", output=True)
        for name in layout.sections:
            self.shows_clear[name] = indication(
                Indication.CLEAR, "section", name, f"section {name} shows clear"
            )
            doc = f"a route locks section {name}"
            self.section_locked[name] = register(doc, "section", name, "locked", output=True, initial=True)
        self.points |= {
            name: self._point(name, bool(station.timing.point_cutoff_s)) for name in layout.points
        }
        flank_signals = {signal for route in station.routes.values() for signal in route.flank.signals}
        self.signals |= {name: self._signal(s, name in flank_signals) for name, s in layout.signals.items()}
        for road in layout.level_crossings:
            self.shows_closed[road] = indication(
                Indication.CLOSED, "crossing", road, f"crossing {road} shows closed"
            )
            self.may_open[road] = register(
                f"crossing {road} may open", "crossing", road, "may_open", output=True
            )
        for route in station.routes.values():
            self._commands(plan, route)
        self.legs |= {leg: self._leg(leg) for leg in plan.all_legs}
        for link in layout.links:
            doc = f"the neighbour consents on link {link}"
            self.consented[link] = indication(Indication.CONSENTED, "link", link, doc)
            doc = f"the neighbour may send a train over link {link}"
            self.consents[link] = register(doc, "link", link, "consents", output=True)
        self.units[plan] = Unit(plan, ready)
        return self.units[plan]

    def held(self, hold: Hold) -> Expr:
        return self.legs[hold.leg].old[hold.stage]

    def holding_off(self, route: Route, hold: Hold) -> Expr:
        """A lock of a route that `route` lists as a conflict."""
        bits = self.legs[hold.leg]
        if bits.flanks is None or (stage := self.adoption.hold(route, hold)) == hold.stage:
            return bits.old[hold.stage]
        return bits.old[stage] | bits.flanks.old

    def _commands(self, plan: Plan, route: Route) -> None:
        command, name = self.equations.command, route.name
        if not plan.is_automatic(route):
            command(Action.SET, name, f"the operator asks for route {name}")
            command(Action.CANCEL, name, f"the operator cancels route {name}")
        if plan.station.timing.emergency_release_s:
            command(Action.RELEASE, name, f"the operator starts the emergency release of route {name}")
        if plan.station.working.blocking:
            command(Action.BLOCK, name, f"the operator blocks route {name}")
            command(Action.UNBLOCK, name, f"the operator unblocks route {name}")
            self.blocked[name] = self.equations.register(
                f"route {name} is blocked", "route", name, "blocked", output=True
            )

    def _point(self, name: ElementName, cut_off: bool) -> PointBits:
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
            equations.register(f"a route locks {doc}", "point", name, "locked", output=True, initial=True),
            equations.register(f"{doc} has been cut off", "point", name, "failed", output=True)
            if cut_off
            else None,
        )

    def _signal(self, signal: Signal, is_flank: bool) -> SignalBits:
        def bit(doc: str, part: str, output: bool = False) -> Bit:
            """All but the aspects are locks."""
            return equations.register(
                f"signal {name} {doc}", "signal", name, part, output=output, initial=not output
            )

        equations, name = self.equations, signal.name
        if signal.lamp_proving:
            self.lit[name] = equations.indication(
                Indication.LIT, "signal", name, f"the red lamp of {name} is sound"
            )
        if signal.approach_indication:
            doc = f"no train approaches {name} from beyond the boundary"
            self.unapproached[name] = equations.indication(Indication.UNAPPROACHED, "signal", name, doc)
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
        def bit(doc: str, *parts: str, output: bool = False, lock: bool = True) -> Bit:
            name = (leg.route.name,) if leg.first else (leg.route.name, "from", leg.entry)
            return self.equations.register(
                f"{leg.title} {doc}", "route", *name, *parts, output=output, initial=lock
            )

        is_set = bit("is set", "set", output=leg.first, lock=False)
        proceed, approach = (
            bit("clears its signal", "proceed", lock=False),
            bit("is approach locked", "approach_locked"),
        )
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
            bit("locks its flanks", "locks_flanks", lock=False) if Adoption.has_flanks(leg) else None,
        )
