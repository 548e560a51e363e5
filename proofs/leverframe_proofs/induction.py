"""Finds the claims that are together inductive, by dropping those that are not."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from leverframe_proofs.cache import Cache
from leverframe_proofs.netlist import Netlist
from leverframe_proofs.problem import Claim, Fingerprint, Options, Outcome
from leverframe_proofs.pulse import Pulse
from leverframe_proofs.windows import Window, check_windows

#: How many groups away hypotheses are taken from: at first, and for a claim that has failed.
_REACHES = (1, 3)
#: Where there are fewer groups than jobs, one with more claims than this is cut into several windows.
_LARGE_WINDOW = 500
#: A group with more clauses than this is dense: solving it takes much longer than encoding it.
_DENSE_CLAUSES = 5_000


class _Part(NamedTuple):
    """Claims of one group to check in one window. The other fields are those of `Window`."""

    claims: list[Claim]
    case: tuple[int, ...] = ()
    given: Sequence[Claim] = ()


class Induction:
    def __init__(
        self,
        netlist: Netlist,
        literals: Mapping[Claim, int],
        neighbours: Mapping[int, Collection[int]],
        options: Options,
        tally: Outcome,
        mode: int | None = None,
    ) -> None:
        #: The claims not yet dropped. They are inductive once `rounds` has run to its end.
        self.standing = dict(literals)
        self._netlist = netlist
        self._neighbours = neighbours
        self._options = options
        self._tally = tally
        self._mode = mode
        self._cache = Cache(options.cache, netlist, options.solver) if options.cache else None
        self._pulse = Pulse(options.progress)
        self._unchecked: set[Claim] = set()
        #: Whether no claim has failed so far, even under the nearest groups alone.
        self.flawless = True

    def fingerprints(self) -> dict[int, Fingerprint]:
        """Of the standing claims. There are none without a cache."""
        cache, groups = self._cache, _by_group(self.standing).items()
        if cache is None:
            return {}
        return {n: cache.fingerprint([self.standing[claim] for claim in claims]) for n, claims in groups}

    def survive(self, groups: Collection[int]) -> bool:
        """Whether the claims of these groups survive a step, under those of the nearest ones."""
        return not self._check([claim for claim in self.standing if claim.group in groups], _REACHES[0])

    def rounds(self) -> Iterator[list[Claim]]:
        """Yields the claims that each round drops, until none fails."""
        pending = list(self.standing)
        while pending:
            failed = self._failing(pending)
            for claim in failed:
                del self.standing[claim]
            if failed:
                yield failed
            # Whatever may have leaned on a dropped claim is checked again.
            dropped = {claim.group for claim in failed}
            groups = {claim.group for claim in self.standing}
            shaken = {group for group in groups if self._near(group, _REACHES[-1]) & dropped}
            pending = [claim for claim in self.standing if claim.group in shaken or claim in self._unchecked]

    def _failing(self, claims: list[Claim]) -> list[Claim]:
        close, far = _REACHES
        self._unchecked = set(claims)
        failed = self._check(claims, close)
        self.flawless &= not failed
        retry = [claim for claim in failed if self._near(claim.group, far) != self._near(claim.group, close)]
        saved = set(retry).difference(self._check(retry, far))
        return [claim for claim in failed if claim not in saved]

    def _check(self, claims: Sequence[Claim], reach: int) -> list[Claim]:
        """Stops after the first group with a goal that no wider reach can save, so that a search starts early."""
        standing = _by_group(self.standing)
        batches, windows = [], []
        for group, members in _by_group(claims).items():
            near = sorted(self._near(group, reach))
            hypotheses = [claim for other in near for claim in standing.get(other, ())]
            for part in self._parts(members, self._options.jobs // len(standing)):
                batches.append(part.claims)
                windows.append(self._window(part, hypotheses))
        failed: set[Claim] = set()
        with closing(self._answers(windows)) as answers:
            for done, positions in enumerate(answers, 1):
                batch = batches[done - 1]
                self._unchecked.difference_update(batch)
                self._pulse(f"checked {done} of {len(windows)} windows of lemmas and goals")
                failed.update(batch[position] for position in positions)
                group = batch[0].group
                if (
                    reach == _REACHES[0]
                    and done < len(batches)
                    and batches[done][0].group != group
                    and any(claim.property and claim.group == group for claim in failed)
                    and self._near(group, reach) == self._near(group, _REACHES[-1])
                ):
                    break
        return [claim for claim in claims if claim in failed]

    def _parts(self, claims: list[Claim], jobs: int) -> list[_Part]:
        """Between them, they check each claim in every state. The longest to solve come first.

        What one part is given, another checks. If it fails there it is dropped, and the group is checked again.
        """
        parts = [_Part(claims)]
        clauses = (clause for claim in claims for clause in self._netlist.clauses(self.standing[claim]))
        if self._mode is not None and next(islice(clauses, _DENSE_CLAUSES, None), None):
            basic = [claim for claim in claims if claim.basic]
            rest = [claim for claim in claims if not claim.basic]
            normal = (self._mode,)
            parts = [_Part(rest, normal, basic), _Part(claims, (-self._mode,)), _Part(basic, normal)]
        pieces = max(jobs // len(parts), 1) if len(claims) > _LARGE_WINDOW else 1
        cut = (part._replace(claims=part.claims[n::pieces]) for part in parts for n in range(pieces))
        return [part for part in cut if part.claims]

    def _window(self, part: _Part, hypotheses: Sequence[Claim]) -> Window:
        def literals(claims: Iterable[Claim]) -> tuple[int, ...]:
            return tuple(self.standing[claim] for claim in claims)

        only_basic = all(claim.basic for claim in part.claims)
        spare = dict.fromkeys(c for c in hypotheses if c.property or (only_basic and not c.basic))
        needed = (claim for claim in hypotheses if claim not in spare)
        return Window(
            literals(part.claims), literals(needed), part.case, literals(spare), literals(part.given)
        )

    def _answers(self, windows: list[Window]) -> Generator[list[int], None, None]:
        cache = self._cache
        recalled = [cache.recall(window) if cache else None for window in windows]
        unsolved = [window for window, answer in zip(windows, recalled, strict=True) if answer is None]
        with closing(check_windows(self._netlist, unsolved, self._options)) as solved:
            for window, answer in zip(windows, recalled, strict=True):
                self._tally.windows_cached += answer is not None
                if answer is None:
                    answer = next(solved)
                    self._tally.windows_solved += 1
                    if cache:
                        cache.store(window, answer)
                yield answer
            next(solved, None)  # lets the workers end in good order

    def _near(self, group: int, reach: int) -> set[int]:
        near = {group}
        for _ in range(reach):
            near = near.union(*(self._neighbours.get(member, ()) for member in near))
        return near


def _by_group(claims: Iterable[Claim]) -> dict[int, list[Claim]]:
    groups: dict[int, list[Claim]] = {}
    for claim in claims:
        groups.setdefault(claim.group, []).append(claim)
    return groups
