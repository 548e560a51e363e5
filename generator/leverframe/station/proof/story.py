"""Tells a counterexample in railway words, and names the routes in it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from leverframe.common.results import Step
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.names import ElementName, RouteName, SignalName
from leverframe.station.design.paths import Transit
from leverframe.station.logic.equations import Action
from leverframe.station.proof.problem import StationProblem
from leverframe.station.proof.state import Choice, side
from leverframe_proofs.expr import Expr
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Counterexample
from leverframe_proofs.simulate import Simulator

#: The latches and inputs that are true.
State = frozenset[Expr]
_TOLD = (Choice.RESETS, Choice.LOSES_DETECTION, Choice.INPUT_FAILS, Choice.TIMER_ENDS)


def tell(
    problem: StationProblem, compiler: Compiler, found: Counterexample
) -> tuple[list[Step], list[RouteName]]:
    system = problem.model.system
    breaches = [breach for goal in found.broken for breach in problem.claims.breaches[goal]]
    signs = [*(breach.when for breach in breaches), *(sign for b in breaches for sign in b.routes.values())]
    literals = {expr: compiler.literal(expr) for expr in (*system.initial, *signs)}
    simulator = Simulator(compiler.netlist)
    states = [frozenset(latch for latch, initial in system.initial.items() if initial)]
    for choices in found.trace:
        simulator.step(choices)
        lanes = simulator.reader()
        latches = [latch for latch in system.initial if lanes(literals[latch])]
        states.append(frozenset([*latches, *(var for var in system.inputs if var.name in choices)]))
    lanes = simulator.reader()
    breach = next(breach for breach in breaches if lanes(literals[breach.when]))
    blamed = [name for name, sign in breach.routes.items() if lanes(literals[sign])]
    teller = _Teller(problem, states, blamed)
    ending = breach.words if isinstance(breach.words, str) else breach.words(blamed)
    steps = []
    for number, choices in enumerate(found.trace, 1):
        events = [
            *teller.events(states[number - 1], states[number]),
            *[ending] * (number == len(found.trace)),
        ]
        steps.append(
            Step(
                number,
                tuple(events or ["time passes"]),
                tuple(sorted(choices)),
                teller.picture(states[number]),
            )
        )
    return steps, teller.routes


class _Teller:
    def __init__(self, problem: StationProblem, states: list[State], blamed: list[RouteName]) -> None:
        self._model = model = problem.model
        self._railway, self._logic, self._layout = model.railway, model.logic, model.layout
        ever = frozenset[Expr]().union(*states)
        # Automatic routes set themselves all over the station; only those that a train used are part of the story.
        used = [
            leg.route.name
            for leg, bits in model.logic.legs.items()
            if bits.set.old in ever
            if not model.logic.plan.is_automatic(leg.route)
            or model.railway.is_astride(model.layout.signals[leg.entry].joint) in ever
        ]
        self.routes = list(dict.fromkeys([*blamed, *used]))
        self._legs = [leg for name in self.routes for leg in model.logic.plan.legs[name]]

    def picture(self, state: State) -> dict[str, Any]:
        """Points that are not listed lie normal, and signals that are not listed are at red."""
        railway, logic = self._railway, self._logic
        trains = [
            (t, t.exit in railway.astride and railway.astride[t.exit] in state) for t in self._on(state)
        ]
        lies = {name: self._lie(name, state) for name in self._layout.points}
        aspects = {name: self._aspect(name, state) for name in self._layout.signals}
        return {
            "trains": [
                {
                    "section": transit.section,
                    "head": not runs_on,
                    "passages": [
                        {"element": p.element, "from": p.enters, "to": p.leaves} for p in transit.passages
                    ],
                }
                for transit, runs_on in trains
            ],
            "shared": [name for name, bit in self._model.on_sight.second.items() if bit in state],
            "occupied": [name for name, clear in railway.showed_clear.items() if clear not in state],
            "locked": [name for name, bit in logic.section_locked.items() if bit.old in state],
            "routes": [
                name for name, legs in logic.plan.legs.items() if logic.legs[legs[0]].set.old in state
            ],
            "points": {name: lie for name, lie in lies.items() if lie != Lie.NORMAL},
            "signals": {name: aspect for name, aspect in aspects.items() if aspect != "red"},
            "open_crossings": [name for name, closed in railway.road_closed.items() if closed not in state],
            "accidents": [
                n
                for bits in (railway.collision, railway.derailment)
                for n, bit in bits.items()
                if bit in state
            ],
        }

    def events(self, before: State, after: State) -> Iterator[str]:
        def rose(bit: Expr) -> bool:
            return bit in after and bit not in before

        def fell(bit: Expr) -> bool:
            return bit in before and bit not in after

        if rose(self._railway.started):
            yield from self._start(after)
        else:
            yield from self._points(before, after)
            yield from self._trains(before, after, rose, fell)
        yield from self._faults(rose, fell)
        yield from self._interlocking(before, after, rose, fell)

    def _on(self, state: State) -> list[Transit]:
        transits = [transit for transit, on in self._railway.on.items() if on in state]
        return transits + [
            way[-1] for run in self._model.overruns for way, on in run.on.items() if on in state
        ]

    def _lie(self, point: ElementName, state: State) -> str:
        return next((lie.value for lie, bit in self._railway.lies[point].items() if bit in state), "moving")

    def _aspect(self, signal: SignalName, state: State) -> str:
        aspects = self._logic.signals[signal].aspects
        return next((aspect.value for aspect, bit in aspects.items() if bit.old in state), "red")

    def _start(self, state: State) -> Iterator[str]:
        yield "the interlocking starts up"
        for transit in self._on(state):
            yield f"a train stands in {transit.section} at signal {self._layout.signal_at[transit.exit].name}"
        for point in self._layout.points:
            if (lie := self._lie(point, state)) != Lie.NORMAL:
                yield f"point {point} lies " + ("midway" if lie == "moving" else lie)

    def _points(self, before: State, after: State) -> Iterator[str]:
        for point in self._layout.points:
            if (lie := self._lie(point, after)) != self._lie(point, before):
                yield f"point {point} " + ("starts to move" if lie == "moving" else f"moves to {lie}")
        for name, closed in self._railway.road_closed.items():
            if (closed in before) != (closed in after):
                yield f"crossing {name} " + ("closes" if closed in after else "opens")

    def _trains(
        self, before: State, after: State, rose: Callable[[Expr], bool], fell: Callable[[Expr], bool]
    ) -> Iterator[str]:
        railway, layout = self._railway, self._layout
        for joint, astride in railway.astride.items():
            section, signal = layout.section_of(joint.beyond), layout.signal_at.get(joint)
            behind = layout.section_of(joint.behind)
            wish = railway.choices.get((Choice.HEAD_MOVES, behind) if behind else (Choice.IS_ADMITTED, joint))
            present = not behind or any(railway.on[t] in before for t in railway.track.arriving[joint])
            derails = section in railway.derailment and rose(railway.derailment[section])
            if rose(astride) or (derails and present and wish in after):
                passing = ""
                if signal and signal.name in railway.committed and self._aspect(signal.name, before) == "red":
                    passing = f"cannot stop at {signal.name}, which went back to red in front of it, and "
                elif signal:
                    passing = f"passes {signal.name} and "
                origin = " from the boundary" if joint.behind is End.BOUNDARY else ""
                yield f"a train {passing}" + (
                    f"enters {section}{origin}" if section else "leaves over the boundary"
                )
            elif fell(astride):
                yield (
                    f"a train's tail clears {behind}"
                    if behind
                    else f"a train's tail comes into {side(joint.beyond)}"
                )
        for transit in railway.track.transits:
            if rose(railway.on[transit]) and not rose(railway.is_astride(transit.entry)):
                turned = railway.choices.get((Choice.REVERSES, transit.section)) in after
                yield f"a train {'reverses' if turned else 'draws forward'} in {transit.section}"
        for run in self._model.overruns:
            for way, on in run.on.items():
                if rose(on):
                    yield f"the train overruns {run.signal} into {way[-1].section}"
            if railway.choices[Choice.OVERRUNS, run] in after and not any(map(rose, run.on.values())):
                yield f"the train runs on beyond {run.signal}"
        for (choice, subject), var in railway.choices.items():
            if choice is Choice.STOPS and var in after:
                yield "the train stops" + (f" at {subject}" if isinstance(subject, str) else "")

    def _faults(self, rose: Callable[[Expr], bool], fell: Callable[[Expr], bool]) -> Iterator[str]:
        for (choice, subject), var in self._railway.choices.items():
            if choice is Choice.SHOWS_OCCUPIED and rose(var):
                yield f"section {subject} shows occupied, through a fault or a stray vehicle"
            elif choice is Choice.SHOWS_CLEAR and rose(var):
                yield f"section {subject} loses its train for a moment, and shows clear"
            elif choice in (Choice.SHOWS_OCCUPIED, Choice.SHOWS_CLEAR) and fell(var):
                yield f"section {subject} shows truly again"
            elif choice is Choice.TIMER_ENDS and rose(self._railway.started):
                continue
            elif choice in _TOLD and rose(var):
                yield var.doc

    def _interlocking(
        self, before: State, after: State, rose: Callable[[Expr], bool], fell: Callable[[Expr], bool]
    ) -> Iterator[str]:
        logic = self._logic
        for (action, target), var in logic.equations.commands.items():
            if var in after and action is not Action.SET:
                yield f"route {target} is cancelled" if action is Action.CANCEL else var.doc
        for leg in self._legs:
            bits = logic.legs[leg]
            if leg.first and rose(bits.set.old):
                yield f"route {leg.route.name} is set"
            for stage, lock in bits.locks.items():
                if fell(lock.old) and not rose(self._railway.started):
                    what = "its overlap" if stage == leg.overlap_stage else leg.sections[stage - 1]
                    yield f"route {leg.route.name} releases {what}"
        for signal in dict.fromkeys(leg.entry for leg in self._legs):
            if (aspect := self._aspect(signal, after)) != self._aspect(signal, before):
                yield f"signal {signal} " + ("returns to red" if aspect == "red" else f"shows {aspect}")
