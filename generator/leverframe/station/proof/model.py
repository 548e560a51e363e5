"""Joins the logic and the railway into one transition system. In a step the world moves, then the logic scans."""

from __future__ import annotations

from functools import cached_property

from leverframe.station.design.layout import Joint
from leverframe.station.design.paths import Network, Transit
from leverframe.station.logic.equations import Equation
from leverframe.station.logic.logic import Logic
from leverframe.station.proof import links, overruns, timers, trackside, trains
from leverframe.station.proof.looking_back import overlooked
from leverframe.station.proof.moves import Moves
from leverframe.station.proof.on_sight import OnSight
from leverframe.station.proof.state import Choice, Railway, way
from leverframe.station.proof.track import Track
from leverframe_proofs.expr import FALSE, TRUE, Expr, Op, none_of


class Model:
    def __init__(self, logic: Logic, network: Network) -> None:
        self.logic, self.layout = logic, network.layout
        self.track = Track(network, logic.plan)
        self.railway = railway = Railway(logic, self.track)
        self.system = railway.system
        self.moves = moves = Moves(railway)
        self.system.update(railway.started, TRUE)
        self._add_logic()
        for point in self.layout.points:
            trackside.point(railway, point)
        for crossing in self.layout.level_crossings:
            trackside.level_crossing(railway, crossing)
        self.overruns = overruns.declare(railway, moves)
        self.on_sight = OnSight(railway)
        trains.run(railway, moves)
        for overrun in self.overruns:
            overruns.run(railway, moves, overrun)
        self.on_sight.run(moves)
        moves.finish()
        trains.commit_drivers(railway, moves)
        self.on_sight.commit_drivers(moves)
        for overrun in self.overruns:
            overruns.commit_driver(railway, overrun)
        for signal in logic.lit:
            trackside.red_lamp(railway, signal)
        for signal in logic.unapproached:
            trackside.approach_indication(railway, signal)
        self.overlooked = list(overlooked(railway))
        self.links = links.run(railway)
        lost = {name: trackside.train_detection(railway, name) for name in self.layout.sections}
        self.timers = list(timers.run(railway, self.overruns, self.on_sight.running_in, lost))
        #: The joints that some train may run up to without passing a signal at stop, and the transits.
        self.reached, passed = self.track.spread(self._authority_from(at_speed=False), railway.in_place)
        self.authority = {
            transit: self._named(transit, passed.get(transit, FALSE)) for transit in self.track.transits
        }

    @cached_property
    def authority_at_speed(self) -> dict[Transit, Expr]:
        """The part of `authority` that is not for a movement on sight."""
        return self.track.spread(self._authority_from(at_speed=True), self.railway.in_place)[1]

    def blocked(self, joint: Joint) -> Expr:
        """The points beyond a joint make no way through their section."""
        return none_of(self.railway.in_place[transit] for transit in self.track.onward.get(joint, ()))

    def _authority_from(self, at_speed: bool) -> dict[Joint, Expr]:
        railway, sources = self.railway, {}
        for joint, head in self.moves.head_at.items():
            if self.layout.section_of(joint.beyond) is None:
                continue
            if signal := self.layout.signal_at.get(joint):
                head = railway.may_pass(signal.name)
            elif joint not in self.track.arriving:
                continue
            sources[joint] = head & ~self.on_sight.at(joint) if at_speed else head
        return sources

    def _named(self, transit: Transit, value: Expr) -> Expr:
        if value.op is Op.VAR or value is FALSE:
            return value
        doc = f"a train may run into {transit.section}"
        return self.system.define(self.railway.namer.variable(doc, "authority_in", *way(transit)), value)

    def _add_logic(self) -> None:
        equations, system = self.logic.equations, self.system
        for command in equations.commands.values():
            system.input(command, exclusive=True)
        for unit in self.logic.units.values():
            whose = f" of {unit.plan.station.name}" * (len(self.logic.units) > 1)
            reset = self.railway.choice(
                Choice.RESETS, unit.plan, None, f"the interlocking{whose} is reset", "interlocking"
            )
            for bit in unit.registers:
                system.update(
                    system.latch(bit.old, initial=bit.initial),
                    reset | bit.new if bit.initial else ~reset & bit.new,
                )
        for block in equations.blocks:
            for step in block.steps:
                if isinstance(step, Equation):
                    system.define(step.target, step.value)
