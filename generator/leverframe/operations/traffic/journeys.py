"""The ways that a class of train may be sent: those that keep it on course, were it alone on the railway."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from leverframe.operations.traffic.scenario import KeepOut, Scenario, TrainClass
from leverframe.operations.traffic.ways import Spot, Stand, Way, Ways
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Transit


@dataclass(frozen=True, eq=False)
class Hop:
    """One train going one way."""

    train_class: TrainClass
    origin: Spot
    way: Way
    finishes: bool
    #: Where the train stands afterwards; None if it has left, or is put away in a yard.
    end: Stand | None

    @property
    def berth(self) -> Stand | None:
        return self.origin if isinstance(self.origin, Transit) else None

    @property
    def reverses(self) -> bool:
        return self.berth is not None and self.berth.exit != self.way.start


def hops_of(train_class: TrainClass, scenario: Scenario, ways: Ways) -> list[Hop]:
    """No train is sent where it could never finish from, or never keep circulating from."""
    hops = _reachable(train_class, scenario, ways)
    arriving: dict[Spot | None, list[Hop]] = {}
    for hop in hops:
        arriving.setdefault(None if hop.finishes else hop.end, []).append(hop)
    if train_class.circulates:
        exits = Counter(hop.origin for hop in hops)
        astray = [hop for end, group in arriving.items() if end is None or not exits[end] for hop in group]
        for hop in astray:
            exits[hop.origin] -= 1
            if not exits[hop.origin]:
                astray += arriving.get(hop.origin, [])
        useful = set(hops).difference(astray)
    else:
        on_course = [hop for hop in hops if hop.finishes]
        for hop in on_course:
            on_course += arriving.pop(hop.origin, [])
        useful = set(on_course)
    return [hop for hop in hops if hop in useful]


def _reachable(train_class: TrainClass, scenario: Scenario, ways: Ways) -> list[Hop]:
    barred = {
        section
        for clause in scenario.clauses
        if isinstance(clause, KeepOut) and clause.binds(train_class)
        for section in clause.sections
    }
    spots = [ways.start_at(signal, scenario.yards) for signal in train_class.starts]
    seen, hops = set(spots), []
    for spot in spots:
        for way in ways.from_spot(spot, train_class.reverses_in):
            if barred.isdisjoint(way.sections):
                finishes = _finishes(train_class, way, ways)
                put_away = finishes and way.end is not None and way.end.section in scenario.yards
                hops.append(Hop(train_class, spot, way, finishes, None if put_away else way.end))
                if way.end and not finishes and way.end not in seen:
                    seen.add(way.end)
                    spots.append(way.end)
    return hops


def _finishes(train_class: TrainClass, way: Way, ways: Ways) -> bool:
    if way.end is None:
        return train_class.to_any_boundary or not train_class.destinations.isdisjoint(
            _last_sections(way, ways)
        )
    # A train that only a neighbour's signal keeps from the boundary has still to leave.
    handed_on = any(onward.route is None for onward in ways.from_spot(way.end, ()))
    return way.route is not None and way.end.section in train_class.destinations and not handed_on


def _last_sections(way: Way, ways: Ways) -> list[SectionName | None]:
    """The sections that name the boundary which a way leaves by."""
    return [way.sections[-1]] if way.route else [ways.layout.section_of(way.start.behind), *way.sections]
