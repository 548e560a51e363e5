"""Collects lemmas and goals, each with the section that it is about and the words for its breach."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from leverframe.common.identifiers import Namer
from leverframe.station.design.names import RouteName, SectionName
from leverframe_proofs.expr import TRUE, Expr, all_of
from leverframe_proofs.problem import Claim


@dataclass(frozen=True)
class Breach:
    """One way to break a goal. `routes` has, for each route that may be involved, the sign that it is."""

    when: Expr
    words: str | Callable[[Sequence[RouteName]], str]
    routes: Mapping[RouteName, Expr] = field(default_factory=dict)


class Claims:
    def __init__(self, groups: Mapping[SectionName, int]) -> None:
        self._namer = Namer()
        self._groups = groups
        self.section: dict[Claim, SectionName] = {}
        self.route: dict[Claim, RouteName] = {}
        self.breaches: dict[Claim, list[Breach]] = {}

    def lemma(
        self,
        name: Sequence[str],
        doc: str,
        section: SectionName,
        terms: Iterable[Expr],
        route: RouteName | None = None,
        basic: bool = False,
    ) -> None:
        """A `basic` one says nothing of trains."""
        claim = self._add(name, doc, section, all_of(terms), None, basic)
        if claim and route is not None:
            self.route[claim] = route

    def goal(
        self, id_: str, name: Sequence[str], doc: str, section: SectionName, breaches: Iterable[Breach]
    ) -> None:
        breaches = list(breaches)
        if claim := self._add(name, doc, section, all_of(~breach.when for breach in breaches), id_):
            self.breaches[claim] = breaches

    def _add(
        self,
        name: Sequence[str],
        doc: str,
        section: SectionName,
        holds: Expr,
        id_: str | None,
        basic: bool = False,
    ) -> Claim | None:
        if holds is TRUE:
            return None
        claim = Claim(self._namer.identifier(*name), holds, doc, id_, self._groups[section], basic)
        self.section[claim] = section
        return claim
