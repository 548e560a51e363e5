"""Finds the claims that are together inductive, by dropping those that are not."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from leverframe_proofs.cache import Cache
from leverframe_proofs.netlist import Netlist
from leverframe_proofs.problem import Claim, Options, Outcome
from leverframe_proofs.windows import Window, check_windows

#: How many groups away hypotheses are taken from: at first, and for a claim that has failed.
_REACHES = (1, 3)
#: Where there are fewer groups than jobs, one with more claims than this is cut into several windows.
_LARGE_WINDOW = 500


class Induction:
    def __init__(
        self,
        netlist: Netlist,
        literals: Mapping[Claim, int],
        neighbours: Mapping[int, Collection[int]],
        options: Options,
        tally: Outcome,
    ) -> None:
        #: The claims not yet dropped. They are inductive once `rounds` has run to its end.
        self.standing = dict(literals)
        self._netlist = netlist
        self._neighbours = neighbours
        self._options = options
        self._tally = tally
        self._cache = Cache(options.cache, netlist, options.solver) if options.cache else None

    def rounds(self) -> Iterator[list[Claim]]:
        """Yields the claims that each round drops, until none fails."""
        pending = list(self.standing)
        while failed := self._failing(pending):
            for claim in failed:
                del self.standing[claim]
            yield failed
            # Whatever may have leaned on a dropped claim is checked again.
            dropped = {claim.group for claim in failed}
            groups = {claim.group for claim in self.standing}
            shaken = {group for group in groups if self._near(group, _REACHES[-1]) & dropped}
            pending = [claim for claim in self.standing if claim.group in shaken]

    def _failing(self, claims: list[Claim]) -> list[Claim]:
        close, far = _REACHES
        failed = self._check(claims, close)
        retry = [claim for claim in failed if self._near(claim.group, far) != self._near(claim.group, close)]
        saved = set(retry).difference(self._check(retry, far))
        return [claim for claim in failed if claim not in saved]

    def _check(self, claims: Sequence[Claim], reach: int) -> list[Claim]:
        standing = _by_group(self.standing)
        batches, windows = [], []
        for group, members in _by_group(claims).items():
            near = sorted(self._near(group, reach))
            hypotheses = tuple(self.standing[claim] for other in near for claim in standing.get(other, ()))
            pieces = max(self._options.jobs // len(standing), 1) if len(members) > _LARGE_WINDOW else 1
            for batch in (members[n::pieces] for n in range(pieces)):
                batches.append(batch)
                windows.append(Window(tuple(self.standing[claim] for claim in batch), hypotheses))
        answers = self._answers(windows)
        return [
            batch[position] for batch, failed in zip(batches, answers, strict=True) for position in failed
        ]

    def _answers(self, windows: list[Window]) -> list[list[int]]:
        cache = self._cache
        recalled = [cache.recall(window) if cache else None for window in windows]
        unsolved = [window for window, answer in zip(windows, recalled, strict=True) if answer is None]
        solved = check_windows(self._netlist, unsolved, self._options) if unsolved else []
        if cache:
            for window, answer in zip(unsolved, solved, strict=True):
                cache.store(window, answer)
        self._tally.windows_solved += len(unsolved)
        self._tally.windows_cached += len(windows) - len(unsolved)
        fresh = iter(solved)
        return [next(fresh) if answer is None else answer for answer in recalled]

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
