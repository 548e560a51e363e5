"""Boolean functions as one graph of AND gates, into which every stored file is read.

A bit is a node's number, negative when inverted. A word is a list of bits, lowest first.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

TRUE, FALSE = 1, -1
Word = list[int]


def constant(value: int, width: int) -> Word:
    return [TRUE if value >> position & 1 else FALSE for position in range(width)]


def resized(word: Sequence[int], width: int) -> Word:
    return [*word[:width], *[FALSE] * (width - len(word))]


class Gates:
    def __init__(self) -> None:
        #: Each node's operands, which come before it. A variable has none.
        self.operands: list[tuple[int, ...]] = [(), ()]
        self._known: dict[tuple[int, ...], int] = {}

    def variable(self) -> int:
        self.operands.append(())
        return len(self.operands) - 1

    def word(self, width: int) -> Word:
        return [self.variable() for _ in range(width)]

    def all(self, bits: Iterable[int]) -> int:
        unique = set(bits)
        if FALSE in unique:
            return FALSE
        unique.discard(TRUE)
        if len(unique) < 2:
            return unique.pop() if unique else TRUE
        key = tuple(sorted(unique))
        if (node := self._known.get(key)) is None:
            node = self._known[key] = len(self.operands)
            self.operands.append(key)
        return node

    def any(self, bits: Iterable[int]) -> int:
        return -self.all([-bit for bit in bits])

    def implies(self, cause: int, effect: int) -> int:
        return -self.all((cause, -effect))

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        return self.any((self.all((condition, then)), self.all((-condition, otherwise))))

    def same(self, one: int, other: int) -> int:
        return TRUE if one == other else self.choose(one, other, -other)

    def equal(self, one: Word, other: Word) -> int:
        width = max(len(one), len(other))
        return self.all(map(self.same, resized(one, width), resized(other, width)))

    def less(self, one: Word, other: Word) -> int:
        width, less = max(len(one), len(other)), FALSE
        for x, y in zip(resized(one, width), resized(other, width), strict=True):
            less = self.choose(self.same(x, y), less, y)
        return less

    def sum(self, one: Word, other: Word, carry: int = FALSE) -> Word:
        total = []
        for x, y in zip(one, other, strict=True):
            alike = self.same(x, y)
            total.append(self.same(alike, carry))
            carry = self.choose(alike, x, carry)
        return total

    def select(self, condition: int, then: Word, otherwise: Word) -> Word:
        return [self.choose(condition, x, y) for x, y in zip(then, otherwise, strict=True)]

    def at_most_one(self, bits: Iterable[int]) -> int:
        earlier, clashes = FALSE, []
        for bit in bits:
            clashes.append(self.all((earlier, bit)))
            earlier = self.any((earlier, bit))
        return -self.any(clashes)

    def cone(self, bits: Iterable[int], known: Collection[int] = ()) -> list[int]:
        """The nodes that these bits read, each after its operands, as far as the `known` ones."""
        seen, stack = set(), [abs(bit) for bit in bits]
        while stack:
            if (node := stack.pop()) not in seen and node not in known:
                seen.add(node)
                stack.extend(map(abs, self.operands[node]))
        return sorted(seen)

    def support(self, bits: Iterable[int]) -> set[int]:
        """The variables that these bits read."""
        return {node for node in self.cone(bits) if node != TRUE and not self.operands[node]}

    def substituted(self, bits: Sequence[int], values: Mapping[int, int]) -> Word:
        """The bits, with each variable in `values` replaced."""
        new: dict[int, int] = {}
        for node in self.cone(bits):
            operands = self.operands[node]
            new[node] = self.all([new[bit] for bit in operands]) if operands else values.get(node, node)
            new[-node] = -new[node]
        return [new[bit] for bit in bits]

    def simulated(self, bits: Sequence[int], values: Mapping[int, int], lanes: int) -> list[int]:
        """Evaluates many cases at once, one in each binary digit. Variables not in `values` are false."""
        ones = (1 << lanes) - 1
        found: dict[int, int] = {}
        for node in self.cone(bits):
            value = ones if node == TRUE or self.operands[node] else values.get(node, 0)
            for bit in self.operands[node]:
                value &= found[bit]
            found[node], found[-node] = value, value ^ ones
        return [found[bit] for bit in bits]
