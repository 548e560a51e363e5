"""The safety properties, as goals on the railway's state."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from functools import partial

from leverframe.common.wording import listed
from leverframe.station.design.flanks import open_ports, outward
from leverframe.station.design.layout import End, Kind, Lie, Port
from leverframe.station.design.names import ElementName, RouteName, SectionName, SignalName
from leverframe.station.design.paths import Passage, Transit
from leverframe.station.logic.logic import Aspect
from leverframe.station.proof.claims import Breach, Claims
from leverframe.station.proof.model import Model
from leverframe.station.proof.overruns import lies_right, offered
from leverframe_proofs.expr import FALSE, TRUE, Expr, all_of, any_of, constant, none_of, two_of


class Property(StrEnum):
    ROUTES = "no-conflicting-routes"
    POINTS = "points-locked"
    ONE_TRAIN = "one-train-per-section"
    DERAILMENT = "no-derailment"
    SIGNALS = "signal-protects"
    ASPECTS = "aspect-sequence"
    FOULING = "no-fouling"
    FLANK = "flank-protected"
    CROSSINGS = "crossing-closed"
    HEAD_ON = "no-head-on"


STATEMENTS: Mapping[str, str] = {
    Property.ROUTES: "Two routes whose paths share a section are never both set and waiting for their trains.",
    Property.POINTS: "No point is driven while its section is occupied, or while a train has authority over it.",
    Property.ONE_TRAIN: "No section ever holds two trains.",
    Property.DERAILMENT: "No train runs through a point that lies against it or is moving.",
    Property.SIGNALS: (
        "A signal shows proceed only if the path that really lies beyond it was detected clear, with its "
        "points locked and detected."
    ),
    Property.ASPECTS: (
        "A signal shows one aspect at a time. One with three or four shows better than yellow only over "
        "points that lie normal, and only if the signal that really comes next is at most one step worse."
    ),
    Property.FOULING: "No train is on an element while another is in a section that is foul of it.",
    Property.FLANK: "Each flank of track that a train has authority over is shut by a locked point or a held signal.",
    Property.CROSSINGS: "A level crossing is closed, and kept so, while a train is on it or has authority over it.",
    Property.HEAD_ON: "No two trains meet head-on on the line between two joined stations.",
}

#: After one of these the model no longer says where the trains are.
ACCIDENTS = (Property.ONE_TRAIN, Property.DERAILMENT)


def add_goals(model: Model, claims: Claims) -> list[Property]:
    """Returns the properties that apply to the station."""
    layout = model.layout
    _routes(model, claims)
    _points(model, claims)
    _trains(model, claims)
    _timers(model, claims)
    _overlaps(model, claims)
    _approaches(model, claims)
    for signal in model.railway.committed:
        _signal(model, claims, signal)
    properties = [Property.ROUTES, Property.POINTS, *ACCIDENTS, Property.SIGNALS, Property.ASPECTS]
    for applies, id_, add in (
        (any(element.foul for element in layout.elements.values()), Property.FOULING, _fouling),
        (any(part.station.flank_required for part in model.logic.plan.parts), Property.FLANK, _flanks),
        (bool(layout.level_crossings), Property.CROSSINGS, _crossings),
        (bool(model.logic.station.joins), Property.HEAD_ON, _head_on),
    ):
        if applies:
            add(model, claims)
            properties.append(id_)
    return properties


def _routes(model: Model, claims: Claims) -> None:
    over: dict[SectionName, dict[RouteName, Expr]] = {}
    for leg, path in model.track.paths.items():
        for section in (section for section in path.sections if model.railway.is_with(leg.entry, section)):
            routes = over.setdefault(section, {})
            routes[leg.route.name] = routes.get(leg.route.name, FALSE) | model.logic.legs[leg].set.old
    for section, routes in over.items():
        breach = Breach(two_of(list(routes.values())), partial(_both_set, section), routes)
        claims.goal(
            Property.ROUTES, ("one_route_in", section), f"one route is set over {section}", section, [breach]
        )


def _both_set(section: SectionName, routes: Sequence[RouteName]) -> str:
    return f"routes {listed(routes)} are both set over section {section}"


def _points(model: Model, claims: Claims) -> None:
    railway = model.railway
    for name, element in model.layout.points.items():
        drive, section = model.logic.points[name].drive, element.section
        driven = any_of(drive[lie].old & ~railway.lies[name][lie] for lie in Lie)
        transits = [transit for transit in model.track.within[section] if name in transit.lies]
        authority = any_of(
            [
                *(model.authority[transit] for transit in transits),
                *(
                    model.reached.get(joint, FALSE) & model.blocked(joint)
                    for joint in {t.entry: 0 for t in transits}
                ),
            ]
        )
        breaches = [
            Breach(
                driven & railway.occupied[section], f"point {name} is driven while a train is in {section}"
            ),
            Breach(driven & authority, f"point {name} is driven while a train has authority over it"),
            Breach(drive[Lie.NORMAL].old & drive[Lie.REVERSE].old, f"point {name} is driven both ways"),
        ]
        claims.goal(Property.POINTS, ("still", name), f"point {name} is not driven in use", section, breaches)


def _trains(model: Model, claims: Claims) -> None:
    railway = model.railway
    for name, collision in railway.collision.items():
        crosses = any(transit.crosses_itself for transit in railway.track.network.within[name])
        accident = "a long train runs into its own side, or two collide," if crosses else "two trains collide"
        breach = Breach(collision, f"{accident} in {name}")
        claims.goal(
            Property.ONE_TRAIN, ("one_train_in", name), f"no two trains meet in {name}", name, [breach]
        )
    occupants = occupants_of(model)
    for name, derailment in railway.derailment.items():
        points = listed(element.name for element in model.layout.sections[name] if element.movable)
        breaches = [Breach(derailment, f"the train derails at {points}, which is moving or lies against it")]
        breaches += [
            Breach(on & ~lies_right(railway, transit), f"{listed(transit.lies)} moves under a train")
            for transit, on in occupants[name]
        ]
        claims.goal(Property.DERAILMENT, ("on_rails_in", name), f"no train derails in {name}", name, breaches)


def occupants_of(model: Model) -> dict[SectionName, list[tuple[Transit, Expr]]]:
    """The bits that say that a train is on a transit, whether it ran or overran there."""
    occupants = {
        name: [(t, model.railway.on[t]) for t in transits] for name, transits in model.track.within.items()
    }
    for overrun in model.overruns:
        for start, on in overrun.on.items():
            occupants[start[-1].section].append((start[-1], on))
    return occupants


def _timers(model: Model, claims: Claims) -> None:
    """The model takes each timer to outlast something. These goals show that it starts late enough for that."""
    logic, railway = model.logic, model.railway
    for timer, signal in {timer: leg.entry for leg, timer in logic.approach_timers.items()}.items():
        early = timer.running & logic.signals[signal].proceed.old
        breach = Breach(early, f"the approach timer of {signal} runs while it shows proceed")
        doc = f"the approach timer of {signal} runs only at stop"
        claims.goal(Property.POINTS, ("timer_at_stop", signal), doc, railway.section_at(signal), [breach])
    for name, timer in logic.delay_timers.items():
        breach = Breach(
            timer.running & ~railway.showed_clear[name], f"the release delay of {name} runs while occupied"
        )
        claims.goal(
            Property.ONE_TRAIN,
            ("delay_when_clear", name),
            f"the delay of {name} runs only when clear",
            name,
            [breach],
        )


def _overlaps(model: Model, claims: Claims) -> None:
    """Likewise: an overrun is modelled only at the end of the route's own path."""
    logic, railway = model.logic, model.railway
    for overrun in model.overruns:
        leg, name = overrun.leg, overrun.leg.route.name
        invited = offered(railway, overrun)
        astray = invited & ~all_of(railway.in_place[t] for t in overrun.path.transits)
        breaches = [Breach(astray, f"the train of route {name} may leave the route's path", {name: TRUE})]
        if overlap_timer := logic.overlap_timers.get(leg):
            early = overlap_timer.running & any_of([invited, *overrun.coming[:-1]])
            breaches.append(
                Breach(early, f"the overlap timer of {name} runs before its train arrives", {name: TRUE})
            )
        doc = f"the train of {name} keeps to its path, and arrives before its overlap timer starts"
        claims.goal(Property.ONE_TRAIN, ("overlap_timed", name), doc, railway.section_at(leg.entry), breaches)


def _approaches(model: Model, claims: Claims) -> None:
    for signal, latch in model.overlooked:
        breach = Breach(latch, f"the approach of {signal} counts as clear, with a train on its way there")
        doc = f"the approach of {signal} overlooks no train"
        claims.goal(
            Property.POINTS, ("looks_back_from", signal), doc, model.railway.section_at(signal), [breach]
        )


def _signal(model: Model, claims: Claims, name: SignalName) -> None:
    railway, logic, track = model.railway, model.logic, model.track
    signal, bits = model.layout.signals[name], logic.signals[name]
    cleared = {leg.route.name: logic.legs[leg].proceed.old for leg in logic.plan.from_signal[name]}
    lit = any_of([bits.proceed.old, *(bit.old for bit in bits.aspects.values())])
    main = railway.shows_main(name)
    reached, passed = track.spread({signal.joint: TRUE}, railway.in_place)

    def unprotected() -> Iterator[tuple[Expr, str]]:
        for joint, reaches in reached.items():
            section = model.layout.section_of(joint.beyond)
            why = f"the points in {section} make no way through" if section else "no track lies beyond it"
            yield lit & reaches & model.blocked(joint), why
        for transit, passes in passed.items():
            if not railway.is_with(name, transit.section):  # the link answers for a joined station's track
                continue
            ahead = model.layout.signal_at.get(transit.exit)
            if ahead and ahead.name in railway.red_sound and railway.is_with(ahead.name, transit.section):
                yield lit & passes & ~railway.red_sound[ahead.name], f"the red lamp of {ahead.name} is out"
            checks = main if transit in track.stopping else lit
            yield (
                checks & passes & ~railway.showed_clear[transit.section],
                f"{transit.section} is not detected clear",
            )
            for section in track.network.foul_of(transit):
                if section != model.layout.berth(name):
                    yield (
                        lit & passes & ~railway.showed_clear[section],
                        f"foul section {section} is not detected clear",
                    )
            for point in transit.lies:
                yield lit & passes & ~logic.points[point].locked.old, f"point {point} is not locked"
                yield lit & passes & ~railway.detected[point], f"point {point} is not detected"
        # Other goals take each route's train to follow `Track.paths`.
        for leg in logic.plan.from_signal[name]:
            if path := track.paths.get(leg):
                astray = logic.legs[leg].proceed.old & ~all_of(railway.in_place[t] for t in path.transits)
                yield astray, f"the points do not lie for route {leg.route.name}"

    def out_of_sequence() -> Iterator[tuple[Expr, str]]:
        shown = [bit.old for bit in bits.aspects.values()]
        yield two_of(shown), "two aspects"
        yield any_of(shown) & ~bits.proceed.old, "an aspect while it is at stop"
        if signal.aspects == 2:
            return
        better = bits.shows(Aspect.GREEN) | bits.shows(Aspect.DOUBLE_YELLOW)
        for transit, passes in passed.items():
            diverging = constant(any(_diverges(model, point, lie) for point, lie in transit.lies.items()))
            yield (
                better & passes & diverging,
                f"better than yellow over a reversed point in {transit.section}",
            )
            stop = track.network.stop_at(transit.exit)
            if isinstance(stop, End):
                yield better & passes, f"better than yellow towards the {stop}"
            elif stop is not None:
                yield better & passes & ~railway.shows_main(stop), f"better than yellow before {stop} at red"
                if signal.aspects == 4:
                    yellow = logic.signals[stop].shows(Aspect.YELLOW)
                    yield bits.shows(Aspect.GREEN) & passes & yellow, f"green before {stop} at yellow"

    section = railway.section_at(name)
    breaches = (
        Breach(when, f"signal {name} shows proceed, but {why}", cleared) for when, why in unprotected()
    )
    claims.goal(Property.SIGNALS, ("protects", name), f"signal {name} protects its path", section, breaches)
    breaches = (Breach(when, f"signal {name} shows {what}", cleared) for when, what in out_of_sequence())
    claims.goal(Property.ASPECTS, ("in_sequence", name), f"signal {name} is in sequence", section, breaches)


def _diverges(model: Model, point: ElementName, lie: Lie) -> bool:
    return lie is Lie.REVERSE and model.layout.elements[point].kind is not Kind.DERAILER


def foul_train(model: Model, transit: Transit, section: SectionName) -> Expr:
    """A section that is foul of a transit holds a train, other than one that runs from the one into the other."""
    sides = ((transit.entry, transit.entry.behind), (transit.exit, transit.exit.beyond))
    joints = [joint for joint, side in sides if model.layout.section_of(side) == section]
    same = [model.railway.is_astride(joint) for joint in joints]
    for overrun in model.overruns if joints else ():
        same += [
            on & overrun.on.get(w[:-1], overrun.astride)
            for w, on in overrun.on.items()
            if w[-1].entry in joints
        ]
    return model.railway.occupied[section] & none_of(same)


def _fouling(model: Model, claims: Claims) -> None:
    for name, occupants in occupants_of(model).items():
        breaches = [
            Breach(
                on & foul_train(model, transit, other),
                f"a train in {name} strikes one that is foul in {other}",
            )
            for transit, on in occupants
            for other in model.track.network.foul_of(transit)
        ]
        claims.goal(Property.FOULING, ("not_fouled", name), f"no train in {name} is fouled", name, breaches)


def _flanks(model: Model, claims: Claims) -> None:
    for name, transits in model.track.within.items():
        if not (station := model.logic.plan.part_of[name].station).flank_required:
            continue
        authority = model.authority_at_speed if station.flank_main_only else model.authority
        breaches = [
            Breach(
                authority.get(transit, FALSE) & _open_flank(model, port),
                f"a train has authority over {port.element} while its {port.name} side is open to other movements",
            )
            for transit in transits
            for port in open_ports(model.track.network, transit)
        ]
        claims.goal(Property.FLANK, ("flanked", name), f"the flanks of {name} are closed", name, breaches)


def _open_flank(model: Model, start: Port) -> Expr:
    """No locked point shuts off a way to this port from a boundary, or from a signal that is not held at stop."""
    railway, network = model.railway, model.track.network
    ports, found = [start], {start: outward(network, start)}
    for port in ports:
        for passage in found[port].further:
            if (further := Port(passage.element, passage.leaves)) not in found:
                found[further] = outward(network, further)
                ports.append(further)
    is_open = dict.fromkeys(ports, FALSE)
    position = {port: number for number, port in enumerate(ports)}
    loops = sum(
        position[Port(p.element, p.leaves)] <= position[port] for port in ports for p in found[port].further
    )
    for port in ports[::-1] * (1 + loops):
        there = found[port]
        ways = [is_open[Port(p.element, p.leaves)] & ~_shuts(model, p) for p in there.further]
        source = constant(there.entrance)
        if there.signal:
            held = model.logic.signals[there.signal].held
            source = railway.may_pass(there.signal) | (~held.old if held else TRUE)
        is_open[port] = any_of([source, *ways])
    return is_open[start]


def _shuts(model: Model, passage: Passage) -> Expr:
    if passage.lie is None:
        return FALSE
    return (
        model.railway.lies[passage.element][passage.lie.opposite]
        & model.logic.points[passage.element].locked.old
    )


def _crossings(model: Model, claims: Claims) -> None:
    crossings = model.layout.level_crossings
    for name, section in [(x.name, section) for x in crossings.values() for section in x.sections]:
        is_open = ~model.railway.road_closed[name] | model.logic.may_open[name].old
        authority = any_of(model.authority[transit] for transit in model.track.within[section])
        breaches = [
            Breach(
                is_open & model.railway.occupied[section],
                f"crossing {name} is not kept closed with a train on it",
            ),
            Breach(
                is_open & authority, f"crossing {name} is not kept closed while a train has authority over it"
            ),
        ]
        claims.goal(
            Property.CROSSINGS, ("closed", name), f"crossing {name} is closed for trains", section, breaches
        )


def _head_on(model: Model, claims: Claims) -> None:
    """It follows from `one-train-per-section`, and is stated apart for the sake of its counterexample."""
    railway, track = model.railway, model.track
    for port in (port for join in model.logic.station.joins for port in join.ports):
        for transit in track.network.reach([model.layout.leaving(port).reversed]):
            name, opposite = transit.section, track.network.opposite(transit)
            met = railway.on.get(transit, FALSE) & railway.on.get(opposite, FALSE)
            breach = Breach(met, f"two trains collide head-on in {name}")
            claims.goal(
                Property.HEAD_ON,
                ("not_head_on_in", name),
                f"no trains meet head-on in {name}",
                name,
                [breach],
            )
