"""Guards against an empty proof: runs the proved model to show that every route can be used.

Each route gets two runs, all side by side in one bit-parallel simulation. In one a train takes the route;
in the other it is cancelled.
"""

from __future__ import annotations

from collections import defaultdict

from leverframe.common.findings import Finding, Severity
from leverframe.common.results import Witness
from leverframe.station.design.courses import called_lies
from leverframe.station.design.layout import Lie
from leverframe.station.design.paths import Transit
from leverframe.station.design.table import Route, RouteClass
from leverframe.station.logic.equations import Action
from leverframe.station.proof.model import Model
from leverframe.station.proof.state import Choice
from leverframe_proofs.expr import FALSE, Expr, all_of, none_of
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.simulate import ALL_LANES, Simulator
from leverframe_proofs.solvers import seconds_left

STAGES = ("set", "cleared", "run through", "released")

_SET_IN_STEP, _CANCEL_IN_STEP = 4, 8
_SPARE_STEPS = 14


def witnesses(model: Model, compiler: Compiler, deadline: float | None) -> list[Witness]:
    routes, commands = list(model.logic.station.routes.values()), model.logic.equations.commands
    script: dict[int, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    with_train = sum(1 << 2 * number for number in range(len(routes)))
    always = _always(model, with_train)
    timers = {each.choice.name: ALL_LANES for each in model.timers if each.ends_on}
    for (
        unit
    ) in model.logic.units.values():  # until the release delays have run, so that idle locks drop at once
        script[1][model.railway.choices[Choice.TIMER_LINGERS, unit.start_up_timer].name] = ALL_LANES
    awaited: dict[int, list[int]] = {}
    for number, route in enumerate(routes):
        run, cancel = 2 * number, 2 * number + 1
        for lane in (run, cancel):
            for var in _first_step(model, route, lane == run):
                script[1][var.name] |= 1 << lane
        command = not model.logic.plan.is_automatic(route)
        if command:
            script[_SET_IN_STEP][commands[Action.SET, route.name].name] = 1 << run | 1 << cancel
            script[_CANCEL_IN_STEP][commands[Action.CANCEL, route.name].name] = 1 << cancel
        signs = _signs(model, route)
        awaited[run] = [compiler.literal(sign) for sign in signs]
        free = none_of(map(model.logic.held, model.logic.plan.own_holds(route)))
        awaited[cancel] = [compiler.literal(sign) for sign in (signs[0], free)] if command else []
        if (
            entrance := (Choice.IS_ADMITTED, model.layout.signals[route.entry].joint)
        ) in model.railway.choices:
            name = model.railway.choices[entrance].name
            always[name] = always.get(name, 0) | 1 << run

    simulator = Simulator(compiler.netlist)
    longest = max((len(route.sections) for route in routes), default=0)
    for step in range(1, longest + _SPARE_STEPS):
        seconds_left(deadline)
        simulator.apply({**(always if step > 1 else timers), **script[step]})
        simulator.advance()
        lanes = simulator.reader()
        for lane, signs_left in awaited.items():
            while signs_left and lanes(signs_left[0]) >> lane & 1:
                del signs_left[0]
        if not any(awaited.values()):
            break
    found = []
    for number, route in enumerate(routes):
        reached = len(STAGES) - max(len(awaited[2 * number]), bool(awaited[2 * number + 1]))
        found.append(Witness(route.name, STAGES[:reached], STAGES[reached:]))
    return found


def unusable(route: Route, witness: Witness) -> Finding:
    return Finding(
        "route-unusable",
        Severity.WARNING,
        f"Route {route.name} could not be {witness.missed[0]} in an otherwise empty station, so the proof "
        "may say nothing of its trains.",
        "Look for an entry that its own train, an automatic route or the locks of a start-up keep from being met.",
        route.place,
        (route.name,),
    )


def _always(model: Model, with_train: int) -> dict[str, int]:
    """Points and barriers answer at once, timers end when they may, and trains go as far as they are let."""
    lanes = dict.fromkeys((Choice.POINT_STARTS, Choice.POINT_ARRIVES, Choice.BARRIERS_MOVE), ALL_LANES)
    lanes |= {Choice.HEAD_MOVES: with_train, Choice.TAIL_MOVES: with_train}
    lanes |= {Choice.TIMER_ENDS: ALL_LANES, Choice.STOPS: ~with_train}
    cutoffs = set(model.logic.cutoff_timers.values())
    return {
        var.name: lanes[choice]
        for (choice, subject), var in model.railway.choices.items()
        if choice in lanes and subject not in cutoffs
    }


def _first_step(model: Model, route: Route, with_train: bool) -> list[Expr]:
    """A train at the entry signal, with the points under it as the route wants them; for a call-on, one to join."""
    track, choices, legs = model.track, model.railway.choices, model.logic.plan.legs[route.name]
    lies = {point: lie for leg in legs for point, lie, _ in leg.points}
    wanted = [track.arriving.get(model.layout.signals[route.entry].joint, [])] if with_train else []
    if route.route_class is RouteClass.CALL_ON and route.sections:
        wanted.append([t for t in track.within[route.sections[-1]] if (Choice.STANDS, t) in choices])
    trains: list[Transit] = []
    for berths in wanted:
        trains += [transit for transit in berths if track.network.agree(lies, transit.lies)][:1]
    for transit in trains:
        lies |= called_lies(track.network, transit.lies)
    under = {transit.section for transit in trains}
    fixed = {point: lie for point, lie in lies.items() if model.layout.elements[point].section in under}
    reverse = [end for end, lie in called_lies(track.network, fixed).items() if lie is Lie.REVERSE]
    return [
        *(choices[Choice.STANDS, t] for t in trains),
        *(choices[Choice.POINT_STARTS, end] for end in reverse),
    ]


def _signs(model: Model, route: Route) -> list[Expr]:
    """For each of `STAGES`, how to tell that it has been reached."""
    logic, legs = model.logic, model.logic.plan.legs[route.name]
    path = model.track.paths.get(legs[-1])
    arrived = model.railway.is_astride(path.transits[-1].entry) if path else FALSE
    return [
        logic.legs[legs[0]].set.old,
        all_of([logic.signals[route.entry].proceed.old, logic.legs[legs[0]].proceed.old]),
        arrived,
        none_of(logic.legs[leg].old[leg.flank_stage] for leg in legs),
    ]
