"""The reachable markings of a bounded net, breadth first, and the parts of that graph with no way out."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping, Sequence

from leverframe.common.petri.net import Marking, Net


class StateSpace:
    """State 0 is the initial marking, and no state is nearer to it than one with a lower number.

    A marking is packed into one integer. Each place has a field for its capacity, by default one token, under
    a spare bit that shows a borrow or an overflow.
    """

    def __init__(self, net: Net, capacities: Mapping[str, int], max_states: int) -> None:
        self._fields: dict[str, tuple[int, int]] = {}
        self._place_at: list[str] = []
        self._spare = 0
        for place in net.places:
            offset, width = len(self._place_at), capacities.get(place, 1).bit_length()
            self._fields[place] = offset, (1 << width) - 1
            self._spare |= 1 << (offset + width)
            self._place_at += [place] * (width + 1)
        self._size = len(self._place_at) // 8 + 1
        # As bytes, since sparse integers hash badly.
        self._markings = [self._pack(net.initial).to_bytes(self._size)]
        self._parents, self._arrivals = array("l", [0]), array("l", [0])
        self._starts, self._targets, self._labels = array("l", [0]), array("I"), array("I")
        #: For each transition that fires, the first state that enables it.
        self.first_enabled: dict[int, int] = {}
        self._explore(net, max_states)

    def __len__(self) -> int:
        return len(self._markings)

    @property
    def expanded(self) -> int:
        """The states below this number have all their arcs. The others have none yet."""
        return len(self._starts) - 1

    @property
    def complete(self) -> bool:
        return self.expanded == len(self)

    @property
    def arcs(self) -> int:
        return self._starts[-1]

    def marking(self, state: int) -> Marking:
        packed, marking = int.from_bytes(self._markings[state]), {}
        while packed:
            place = self._place_at[packed.bit_length() - 1]
            offset = self._fields[place][0]
            marking[place] = packed >> offset
            packed &= (1 << offset) - 1
        return marking

    def successors(self, state: int) -> Sequence[int]:
        return self._targets[self._span(state)]

    def enabled(self, state: int) -> Sequence[int]:
        """The transitions that lead to the `successors`."""
        return self._labels[self._span(state)]

    def path_to(self, state: int) -> list[tuple[int, int]]:
        """A shortest one: each transition, and the state that it leads to."""
        path = []
        while state:
            path.append((self._arrivals[state], state))
            state = self._parents[state]
        return path[::-1]

    def components(self) -> Iterator[list[int]]:
        """The strongly connected components, each after all that it leads to (Tarjan)."""
        done = len(self) + 1
        low, stack = [0] * len(self), [0]
        low[0] = 1
        calls = [(0, 1, iter(self.successors(0)))]
        while calls:
            state, depth, targets = calls[-1]
            for target in targets:
                if not low[target]:
                    stack.append(target)
                    low[target] = len(stack)
                    calls.append((target, len(stack), iter(self.successors(target))))
                    break
                if low[target] < low[state]:
                    low[state] = low[target]
            else:
                calls.pop()
                if low[state] < depth:
                    low[calls[-1][0]] = min(low[calls[-1][0]], low[state])
                    continue
                members = stack[depth - 1 :]
                del stack[depth - 1 :]
                for member in members:
                    low[member] = done
                yield members

    def _span(self, state: int) -> slice:
        return slice(self._starts[state], self._starts[state + 1]) if state < self.expanded else slice(0)

    def _pack(self, marking: Marking) -> int:
        if any(tokens > self._fields[place][1] for place, tokens in marking.items()):
            raise ValueError("a place is given more tokens than its capacity")
        return sum(tokens << self._fields[place][0] for place, tokens in marking.items())

    def _explore(self, net: Net, max_states: int) -> None:
        """Tries only the transitions whose first input place is marked."""
        by_first: dict[str, list[tuple[int, int, int]]] = {}
        for number, transition in enumerate(net.transitions):
            takes, gives = self._pack(transition.takes), self._pack(transition.gives)
            by_first.setdefault(next(iter(transition.takes)), []).append((number, takes, gives - takes))
        firsts = self._pack({place: self._fields[place][1] for place in by_first})
        markings, spare, size = self._markings, self._spare, self._size
        numbers = {markings[0]: 0}
        for state, stored in enumerate(markings):
            packed = int.from_bytes(stored)
            guarded, marked = packed | spare, packed & firsts
            while marked:
                place = self._place_at[marked.bit_length() - 1]
                marked &= (1 << self._fields[place][0]) - 1
                for number, takes, change in by_first[place]:
                    if (guarded - takes) & spare != spare:
                        continue
                    self.first_enabled.setdefault(number, state)
                    key = (packed + change).to_bytes(size)
                    if (target := numbers.get(key)) is None:
                        if (packed + change) & spare:
                            raise ValueError(f"{net.transitions[number].name!r} overfills a place")
                        if len(markings) >= max_states:
                            return
                        target = numbers[key] = len(markings)
                        markings.append(key)
                        self._parents.append(state)
                        self._arrivals.append(number)
                    self._targets.append(target)
                    self._labels.append(number)
            self._starts.append(len(self._targets))
