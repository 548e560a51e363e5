"""The diagnosis as a Petri net.

A token in one `reads` place of each part, and one each for the train and the relay, stand for a reading.
The net then runs to a single dead marking, with a token in one `is` place of each part and in one `state`.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from leverframe.common.findings import InputError, Place
from leverframe.common.petri.net import Net, Transition
from leverframe.common.petri.pnml import to_pnml
from leverframe.diagnosis.chain import Chain, Part
from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.looks import Look, Occupancy, Relay, possible_looks
from leverframe.diagnosis.rules import Feed, state_of, step


def export_net(path: Path, kind: str) -> bytes:
    if kind != "pnml":
        raise InputError.at(
            Place(str(path)), "wrong-kind", f"A track circuit file has no {kind} export.", "Use --to pnml."
        )
    return to_pnml(diagnostic_net(read_chain(path))).encode()


def reads(code: str, look: Look) -> str:
    return f"{code} reads: {look}"


def diagnostic_net(chain: Chain) -> Net:
    """Marked with a healthy circuit on a clear track."""
    initial = [_fed(chain.parts[0], Feed()), Occupancy.CLEAR, Relay.UP]
    initial += [reads(part.code, Look.GOOD) for part in chain.parts]
    states = [
        Transition(f"{occupancy}, {relay}", {occupancy: 1, relay: 1}, {f"state: {state}": 1})
        for occupancy, relay in product(Occupancy, Relay)
        for state in [state_of(occupancy, relay)]
    ]
    return Net.of(f"{chain.name} diagnosis", [*_walk(chain), *states], dict.fromkeys(initial, 1))


def _walk(chain: Chain) -> Iterator[Transition]:
    passed: dict[str | None, set[Feed]] = {None: {Feed()}}
    for part in chain.parts:
        passed[part.code] = set()
        next_parts = [other for other in chain.parts if other.fed_by == part.code]
        for feed, look in product(sorted(passed[part.fed_by]), possible_looks(chain, part)):
            outcome, onward = step(feed, look, part.carries_signal)
            passed[part.code].add(onward)
            gives = [f"{part.code} is: {outcome}", *(_fed(other, onward) for other in next_parts)]
            yield Transition(
                f"{_fed(part, feed)}; {look}",
                {_fed(part, feed): 1, reads(part.code, look): 1},
                dict.fromkeys(gives, 1),
            )


def _fed(part: Part, feed: Feed) -> str:
    return f"{part.code} fed: loss {feed.loss.name.lower()}, excess {feed.excess.name.lower()}"
