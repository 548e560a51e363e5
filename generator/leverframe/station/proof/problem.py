"""States a station's proof problem: its claims, which of them are neighbours, and where to seek a fault."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from leverframe.station.design.excerpts import named_sections
from leverframe.station.design.layout import Layout
from leverframe.station.design.names import RouteName, SectionName
from leverframe.station.logic.equations import Action
from leverframe.station.proof.claims import Claims
from leverframe.station.proof.lemmas import add_lemmas
from leverframe.station.proof.model import Model
from leverframe.station.proof.properties import ACCIDENTS, add_goals
from leverframe.station.proof.state import Choice
from leverframe_proofs.expr import Expr
from leverframe_proofs.problem import Claim, Focus, Problem

_SECTIONS_PER_GROUP = 40
#: A bounded search of the whole station is tried only up to this many routes.
_WHOLE_SEARCH_ROUTES = 200


class StationProblem:
    def __init__(
        self,
        model: Model,
        suspects: Sequence[Sequence[str]] = (),
        groups: Mapping[SectionName, int] | None = None,
    ) -> None:
        """`suspects` are sets of routes to look at first for a counterexample. They bear on no proof.

        An excerpt of a station takes its `groups` from the whole.
        """
        self.model = model
        self._suspects = suspects
        self._groups = groups or groups_of(model.layout)
        self.claims = Claims(self._groups)
        add_lemmas(model, self.claims)
        properties = add_goals(model, self.claims)
        self._ground = {name: self._ground_of(name) for name in model.logic.station.routes}
        self.problem = Problem(
            model.system,
            [id_.value for id_ in properties],
            list(self.claims.section),
            self._neighbours(),
            self._foci,
            ACCIDENTS,
            mode=next(iter(model.logic.units.values())).ready.old,
            suspected=self._suspected,
        )

    def _ground_of(self, name: RouteName) -> set[SectionName]:
        """The sections that a route's row names, and those that its train can reach."""
        layout, route = self.model.layout, self.model.logic.station.routes[name]
        ground = named_sections(layout, route)
        for leg in self.model.logic.plan.legs[name]:
            ground.update(transit.section for transit in self.model.track.beyond[leg.entry])
        return ground

    def _neighbours(self) -> dict[int, set[int]]:
        neighbours: dict[int, set[int]] = {group: set() for group in self._groups.values()}
        adjoining = ({name, *_adjoining(self.model.layout, name)} for name in self._groups)
        for sections in (*self._ground.values(), *(gate.zone for gate in self.model.track.gates), *adjoining):
            groups = {self._groups[section] for section in sections}
            for group in groups:
                neighbours[group] |= groups
        # A row may list a route that is far away, and then each one's lemmas rest on the other's.
        homes: dict[RouteName, set[int]] = {name: set() for name in self._ground}
        for claim, name in self.claims.route.items():
            homes[name].add(claim.group)
        for name, route in self.model.logic.station.routes.items():
            listed = [*route.conflicts, *(other for entry in route.conditional for other in entry.conflicts)]
            for theirs in set[int]().union(*(homes[other] for other in listed)):
                for own in homes[name]:
                    neighbours[own].add(theirs)
                    neighbours[theirs].add(own)
        return neighbours

    def _suspected(self) -> Iterator[Focus]:
        """The rows that `check` faults, and the points that a neighbour's train can reach with no route."""
        for suspects in self._suspects[:3]:
            yield self._focus([name for name in self.model.logic.station.routes if name in suspects], ())
        gates = [gate for gate in self.model.track.gates if any(transit.lies for transit in gate.transits)]
        if gates:
            yield self._focus([], (section for gate in gates for section in gate.zone))

    def _foci(self, failures: Sequence[Claim]) -> Iterator[Focus]:
        """The routes near the failed claims, then their neighbours."""
        routes = self.model.logic.station.routes
        if named := [self.claims.route[claim] for claim in failures if claim in self.claims.route]:
            yield self._focus(named, ())
        sections = {self.claims.section[claim] for claim in failures}
        tried = None
        for _ in range(2):
            near = [name for name, ground in self._ground.items() if not ground.isdisjoint(sections)]
            sections = sections.union(*(self._ground[name] for name in near))
            sections = sections.union(*(_adjoining(self.model.layout, name) for name in sections))
            if tried != (near, sections):
                yield self._focus(near, sections)
            tried = (near, sections)
        everything = (list(routes), set(self._groups))
        if len(routes) <= _WHOLE_SEARCH_ROUTES and tried != everything:
            yield self._focus(*everything)

    def _focus(self, routes: Sequence[RouteName], extra: Iterable[SectionName]) -> Focus:
        model, commands = self.model, self.model.logic.equations.commands
        sections = set(extra).union(*(self._ground[name] for name in routes))
        sections.update(
            s.section for run in model.overruns if run.leg.route.name in routes for w in run.on for s in w
        )
        for transit in [t for name in sections for t in model.track.within[name]]:
            sections.update(model.track.network.foul_of(transit))
        points = [name for name, element in model.layout.points.items() if element.section in sections]
        ranked: list[tuple[float, Expr]] = [
            (choice, var)
            for (choice, _), var in model.railway.choices.items()
            if model.railway.acts_in[var] in sections
        ]
        for rank, actions, targets in (
            (Choice.TIMER_LINGERS + 0.3, (Action.NORMAL, Action.REVERSE), points),
            (Choice.TIMER_LINGERS + 0.6, (Action.CANCEL,), routes),
            (Choice.TAIL_MOVES - 0.5, (Action.SET,), routes),
        ):
            ranked += [
                (rank, commands[a, t]) for a in actions for t in dict.fromkeys(targets) if (a, t) in commands
            ]
        longest = max((len(model.logic.station.routes[name].sections) for name in routes), default=0)
        return Focus(
            [var for _, var in sorted(ranked, key=lambda entry: entry[0])],
            [goal for goal in self.claims.breaches if self.claims.section[goal] in sections],
            12 + longest,
        )


def _adjoining(layout: Layout, name: SectionName) -> list[SectionName]:
    sections = (
        layout.section_of(link) for element in layout.sections[name] for link in element.links.values()
    )
    return [section for section in sections if section is not None]


def groups_of(layout: Layout) -> dict[SectionName, int]:
    """Runs of nearby sections. They depend on the layout alone, so that an edit of the table moves none."""
    order: dict[SectionName, None] = {}
    for start in layout.sections:
        frontier = [start]
        for name in frontier:
            if name not in order:
                order[name] = None
                frontier += _adjoining(layout, name)
    # The two halves of a small station would each prove much of the other's part again.
    count = 1 if len(order) <= 1.6 * _SECTIONS_PER_GROUP else -(-len(order) // _SECTIONS_PER_GROUP)
    return {name: position * count // len(order) for position, name in enumerate(order)}
