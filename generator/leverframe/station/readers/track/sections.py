"""Divides the track into sections: those that the source names, those between its detectors, or our own."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from leverframe.station.readers.grouping import groups
from leverframe.station.readers.track.chains import Chain
from leverframe.station.readers.track.cuts import Cuts, cut
from leverframe.station.readers.track.plan import GivenSection, Node, Pin, Role


class Piece(NamedTuple):
    """Plain track between two cuts. It becomes an element."""

    chain: Chain
    from_m: float
    to_m: float


Member = Piece | Node


class Seam(NamedTuple):
    """Where two things meet along a chain."""

    chain: Chain
    at_m: float
    behind: Piece | Pin
    beyond: Piece | Pin


def member_at(side: Piece | Pin) -> Member | None:
    if isinstance(side, Piece):
        return side
    return side.part if isinstance(side.part, Node) else None


class Division:
    """The track as divided by some cuts. A node in `apart` has a section to itself, cut or no cut."""

    def __init__(self, cuts: Mapping[Chain, Cuts], apart: Collection[Node] = ()) -> None:
        self.cuts, self.apart = cuts, apart
        self.seams = [seam for chain, each in cuts.items() for seam in _seams(chain, each.positions_m)]
        sides = [(seam, member_at(seam.behind), member_at(seam.beyond)) for seam in self.seams]
        self.sections: list[list[Member]] = groups(
            ((one, other) for seam, one, other in sides if one and other and self._is_unbroken(seam)),
            (member for _, *members in sides for member in members if member),
        )
        self.section_of = {member: n for n, members in enumerate(self.sections) for member in members}
        self._pieces: dict[Chain, list[Piece]] = {chain: [] for chain in cuts}
        for seam in self.seams:
            if isinstance(seam.beyond, Piece):
                self._pieces[seam.chain].append(seam.beyond)

    def section_at(self, chain: Chain, at_m: float) -> int | None:
        piece = next((piece for piece in self._pieces[chain] if at_m <= piece.to_m), None)
        member = piece or member_at(chain.start) or member_at(chain.finish)
        return self.section_of[member] if member else None

    def sections_beside(self, seam: Seam) -> list[int]:
        return [self.section_of[member] for side in (seam.behind, seam.beyond) if (member := member_at(side))]

    def _is_unbroken(self, seam: Seam) -> bool:
        if seam.at_m in self.cuts[seam.chain].positions_m:
            return False
        if not any(member_at(side) in self.apart for side in (seam.behind, seam.beyond)):
            return True
        # Track goes with the node that it leads to, unless a train may stand on it or another node has it.
        signals, chain = self.cuts[seam.chain].signals, seam.chain
        if isinstance(piece := seam.beyond, Piece):
            return (piece.to_m, True) not in signals and (
                piece.to_m < chain.length_m or _is_node(chain.finish)
            )
        if isinstance(piece := seam.behind, Piece):
            return (piece.from_m, False) not in signals and piece.from_m > 0
        return False


def _is_node(pin: Pin) -> bool:
    return isinstance(pin.part, Node)


def _seams(chain: Chain, cuts_m: Collection[float]) -> Iterator[Seam]:
    positions_m = sorted({0, *cuts_m, chain.length_m})
    sides: list[Piece | Pin] = [
        chain.start,
        *(Piece(chain, *ends) for ends in pairwise(positions_m)),
        chain.finish,
    ]
    return (Seam(chain, at_m, *both) for at_m, both in zip(positions_m, pairwise(sides), strict=True))


@dataclass(frozen=True)
class Sections:
    division: Division
    #: For each section of the division, the source's section that it is, or is part of.
    given: Mapping[int, GivenSection]
    #: The source's sections whose limits enclose no one stretch of track.
    unusable: list[GivenSection]
    has_detectors: bool


def divide(chains: list[Chain], given: list[GivenSection]) -> Sections:
    limits = {limit for section in given for limit in section.limits}
    detectors = {chain: chain.placed(Role.DETECTOR) for chain in chains}
    coarse = Division(
        {c: Cuts({d.at_m for d in each if d.mark.id in limits}) for c, each in detectors.items()}
    )
    named = _match(coarse, [section for section in given if not section.inside])
    owners = {place: section for section in given for place in section.inside}
    for chain in chains:
        for at_m, mark, _ in chain.placed(Role.PLACE):
            if mark.id in owners and (number := coarse.section_at(chain, at_m)) is not None:
                named[number] = owners[mark.id]
    # A detector that limits no section, but lies in one, serves some other purpose.
    cuts = {
        chain: cut(
            chain,
            (d.at_m for d in each if d.mark.id in limits or coarse.section_at(chain, d.at_m) not in named),
        )
        for chain, each in detectors.items()
    }
    division, has_detectors = Division(cuts), any(detectors.values())
    # Where the track leads from one side of a signal round to the other uncut, the detectors are too few.
    lacking = {
        sides[0]
        for seam in division.seams
        if any((seam.at_m, way) in cuts[seam.chain].signals for way in (True, False))
        and len(sides := division.sections_beside(seam)) > len(set(sides))
    }
    apart = [
        m
        for m, n in division.section_of.items()
        if isinstance(m, Node) and (n in lacking or not has_detectors)
    ]
    division = Division(cuts, dict.fromkeys(apart))
    within = {}
    for number, (first, *_) in enumerate(division.sections):
        middle = (
            coarse.section_at(first.chain, first.to_m)
            if isinstance(first, Piece)
            else coarse.section_of[first]
        )
        if middle is not None and middle in named:
            within[number] = named[middle]
    matched = set(named.values())
    return Sections(division, within, [section for section in given if section not in matched], has_detectors)


def _match(coarse: Division, given: list[GivenSection]) -> dict[int, GivenSection]:
    """A given section is the stretch that has all its limits, and no other detector that is a limit."""
    cuts_of: list[set[Seam]] = [set() for _ in coarse.sections]
    seams_named: dict[str, list[Seam]] = {}
    for seam in coarse.seams:
        ends = [
            side.part.id
            for side in (seam.behind, seam.beyond)
            if isinstance(side, Pin) and not _is_node(side)
        ]
        for name in (*ends, *(d.mark.id for d in seam.chain.placed(Role.DETECTOR) if d.at_m == seam.at_m)):
            seams_named.setdefault(name, []).append(seam)
        if not ends and seam.at_m in coarse.cuts[seam.chain].positions_m:
            for number in coarse.sections_beside(seam):
                cuts_of[number].add(seam)
    named: dict[int, GivenSection] = {}
    for section in given:
        seams = [seams_named.get(limit, []) for limit in section.limits]
        beside = [{number for seam in each for number in coarse.sections_beside(seam)} for each in seams]
        own = {seam for each in seams for seam in each}
        fitting = [n for n in set.intersection(*beside or [set()]) if cuts_of[n] <= own and n not in named]
        if len(fitting) == 1:
            named[fitting[0]] = section
    return named
