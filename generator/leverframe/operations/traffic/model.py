"""The Petri net of a scenario: a token for each train, and a transition for each move.

The analysis explores this net, and `export --to pnml` writes it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from types import ModuleType
from typing import NamedTuple

from leverframe.common.findings import Finding, Severity
from leverframe.common.petri.net import Marking, Net, Transition
from leverframe.operations.traffic.clearance import Clearances
from leverframe.operations.traffic.journeys import Hop, hops_of
from leverframe.operations.traffic.scenario import Quota, Scenario, TrainClass, Wait
from leverframe.operations.traffic.ways import Spot, Stand, Ways
from leverframe.station.design.paths import Transit
from leverframe.station.design.plan import Plan
from leverframe.station.design.table import RouteClass


class Train(NamedTuple):
    """The place of a class's trains at one spot. The spot is None once they have left the railway."""

    train_class: TrainClass
    spot: Spot | None
    finished: bool = False

    @property
    def stand(self) -> Stand | None:
        return self.spot if isinstance(self.spot, Transit) else None


class Vacant(NamedTuple):
    """The place that is marked while no train is at a stand."""

    stand: Stand


class Room(NamedTuple):
    """The place that holds what is left of a quota."""

    quota: Quota


#: Marked until a collision, which ends the run. A net with no collision to make has no such place.
_UNHARMED = "no collision"
_Key = Train | Vacant | Room | str


@dataclass(frozen=True, eq=False)
class Move:
    name: str
    hop: Hop
    #: The stands that must be vacant, each with the supervisory rule that says so; None for the interlocking.
    waits_for: Mapping[Stand, str | None]
    #: The train that this one runs into, because nothing checks its section.
    hits: Train | None = None

    @property
    def before(self) -> Train:
        return Train(self.hop.train_class, self.hop.origin)

    @property
    def after(self) -> Train:
        return Train(self.hop.train_class, self.hop.end, self.hop.finishes)


class Model:
    def __init__(self, plan: Plan, ways: Ways, module: ModuleType, scenario: Scenario) -> None:
        self.station, self.ways, self.module, self.scenario = plan.station, ways, module, scenario
        self.plan = plan
        self._quotas = list(dict.fromkeys(each for each in scenario.clauses if isinstance(each, Quota)))
        self._against = cache(ways.facing_against)
        hops = [hop for train_class in scenario.classes for hop in hops_of(train_class, scenario, ways)]
        self.starting = {
            Train(each, ways.start_at(signal, scenario.yards)): each.trains
            for each in scenario.classes
            for signal in each.starts
        }
        self.findings = tuple(self._without_a_way(hops))
        trains = dict.fromkeys([*self.starting, *(Train(h.train_class, h.end, h.finishes) for h in hops)])
        self._at: dict[Stand, list[Train]] = {}
        for train in trains:
            if train.stand:
                self._at.setdefault(train.stand, []).append(train)
        self._clearances = Clearances(module, plan, self._at)
        #: Transition n of the net is move n.
        self.moves: list[Move] = []
        #: The moves whose signal never clears. They are not in the net.
        self.refused: list[Move] = []
        #: Why the net may not be the whole truth about the interlocking.
        self.doubts: list[str] = []
        for hop in hops:
            self._add(hop)
        self._names: dict[_Key, str] = {}
        self._taken: set[str] = set()
        self.trains = {self._name(train): train for train in trains}
        self.net = self._net()

    @property
    def capacities(self) -> dict[str, int]:
        """The places that can hold more than one token."""
        off_stage = {name: train.train_class for name, train in self.trains.items() if not train.stand}
        rooms = {self._name(Room(quota)): quota.at_most for quota in self._quotas}
        return rooms | {name: each.trains * len(each.starts) for name, each in off_stage.items()}

    def trains_in(self, marking: Marking) -> Counter[Train]:
        return Counter({self.trains[name]: count for name, count in marking.items() if name in self.trains})

    def has_collision(self, marking: Marking) -> bool:
        return _UNHARMED in self._names and self._name(_UNHARMED) not in marking

    def quotas_used_up(self, move: Move, marking: Marking) -> list[Quota]:
        return [q for q in self._quotas if _enters(q, move) > 0 and self._name(Room(q)) not in marking]

    def _without_a_way(self, hops: list[Hop]) -> Iterator[Finding]:
        origins = {Train(hop.train_class, hop.origin) for hop in hops}
        for each in self.scenario.classes:
            for signal in each.starts:
                if Train(each, self.ways.start_at(signal, self.scenario.yards)) not in origins:
                    goal = "round any circuit" if each.circulates else "to its destination"
                    keys = "a `to`, without which it is to circulate," if each.circulates else "another `to`,"
                    yield Finding(
                        "no-way",
                        Severity.ERROR,
                        f"No routes that class {each.name} may take lead from signal {signal} {goal}.",
                        f"Give it {keys} or `reverses_in`; or look for a missing route or a `keep_out` too many.",
                        each.place,
                    )

    def _add(self, hop: Hop) -> None:
        way, clearances = hop.way, self._clearances
        clearance = clearances.of(hop.berth, way)
        if clearance.doubt and clearance.doubt not in self.doubts:
            self.doubts.append(clearance.doubt)
        in_the_way = clearances.stands_in(way.sections)
        on_sight = way.route is not None and way.route.route_class is not RouteClass.MAIN
        guards: dict[Stand, str | None] = dict(self._supervision(hop))
        guards |= dict.fromkeys([*clearance.blockers, *(in_the_way if on_sight else ())])
        own = hop.berth.section if hop.berth else None
        guards = {stand: rule for stand, rule in guards.items() if stand.section != own}
        name = f"{hop.train_class.name} {self._deed(hop)}"
        if not clearance.possible:
            self.refused.append(Move(name, hop, guards))
            return
        unguarded = [stand for stand in in_the_way if stand not in guards and stand.section != own]
        self.moves.append(Move(name, hop, {**guards, **dict.fromkeys(unguarded)}))
        for stand in unguarded:
            for victim in self._at[stand]:
                words = f"{name} and hits {victim.train_class.name} {self.ways.describe(stand)}"
                self.moves.append(Move(words, hop, guards, victim))

    def _deed(self, hop: Hop) -> str:
        way, describe = hop.way, self.ways.describe
        if way.end and not way.route:
            return f"draws up {describe(way.end)}"
        deed = f"takes route {way.route.name}" if way.route else "leaves"
        return f"{describe(hop.origin)} {'reverses and ' * hop.reverses}{deed}"

    def _supervision(self, hop: Hop) -> Iterator[tuple[Stand, str]]:
        way, stands_in = hop.way, self._clearances.stands_in
        signal = self.ways.layout.signal_at.get(way.start) if way.route or way.leaves else None
        for clause in self.scenario.clauses:
            if not isinstance(clause, Wait) or not clause.binds(hop.train_class):
                continue
            if (signal and signal.name in clause.signals) or (way.route and way.route.name in clause.routes):
                opposing = [s for s in stands_in(clause.no_opposing_in) if s in self._against(way.start)]
                yield from ((stand, clause.rule) for stand in (*opposing, *stands_in(clause.no_train_in)))

    def _net(self) -> Net:
        held = {train.stand for train in self.starting}
        initial: dict[_Key, int] = {Vacant(stand): 1 for stand in self._at if stand not in held}
        initial.update(self.starting.items())
        for quota in self._quotas:
            initial[Room(quota)] = quota.at_most - sum(_counts(quota, train) for train in self.starting)
        tested: list[_Key] = [_UNHARMED] if any(move.hits for move in self.moves) else []
        initial |= dict.fromkeys(tested, 1)
        marking = {self._name(key): tokens for key, tokens in initial.items() if tokens}
        net = Net.of(self.station.name, (self._transition(move, tested) for move in self.moves), marking)
        return replace(net, places=tuple(dict.fromkeys([*self.trains, *net.places])))

    def _transition(self, move: Move, tested: list[_Key]) -> Transition:
        """The train comes first in what a transition takes, since the search looks transitions up by that."""
        vacant = [Vacant(stand) for stand in move.waits_for]
        rooms = [Room(quota) for quota in self._quotas if _enters(quota, move) > 0]
        takes: list[_Key] = [move.before, *vacant, *rooms, *tested]
        if move.hits:
            takes.append(move.hits)
            gives = [key for key in takes if key not in tested]
        else:
            gives = [move.after, *(place for place in vacant if place.stand is not move.hop.end), *tested]
            gives += [Room(quota) for quota in self._quotas if _enters(quota, move) < 0]
            gives += [Vacant(move.hop.berth)] if move.hop.berth else []
        return Transition(move.name, *(dict.fromkeys(map(self._name, side), 1) for side in (takes, gives)))

    def _name(self, key: _Key) -> str:
        """Whatever users have called things, no two places get one name."""
        if key not in self._names:
            name = self._words(key)
            while name in self._taken:
                name += "'"
            self._names[key] = name
            self._taken.add(name)
        return self._names[key]

    def _words(self, key: _Key) -> str:
        if isinstance(key, Train):
            where = [self.ways.describe(key.spot)] if key.spot else []
            return " ".join([key.train_class.name, *["finished"] * key.finished, *where])
        if isinstance(key, Vacant):
            return f"no train {self.ways.describe(key.stand)}"
        return f"room under rule {key.quota.rule}" if isinstance(key, Room) else key


def _counts(quota: Quota, train: Train) -> bool:
    return (
        quota.binds(train.train_class) and train.stand is not None and train.stand.section in quota.sections
    )


def _enters(quota: Quota, move: Move) -> int:
    """1 if the move takes up some of the quota, and -1 if it gives some back."""
    return _counts(quota, move.after) - _counts(quota, move.before)
