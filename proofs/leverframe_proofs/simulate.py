"""Runs a netlist on given inputs. Each bit of an integer is a lane, so many runs share one pass."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import compress
from operator import ne, neg

from leverframe_proofs.netlist import Netlist

ALL_LANES = -1


class Simulator:
    """Compile every literal that is to be read before making the simulator."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        # Negative literals index from the end, so that both signs are a plain look-up.
        self._values = list(map(neg, netlist.at_start()))
        self._readers: list[list[int]] = [[] for _ in netlist.gates]
        for node, operands in enumerate(netlist.gates):
            for operand in operands:
                self._readers[abs(operand)].append(node)
        self._stale = bytearray(len(netlist.gates))
        self._driven: set[int] = set()

    def lanes(self, literal: int) -> int:
        """The lanes in which a literal is true."""
        if self._stale.find(1) >= 0:
            self._settle()
        return self._values[literal]

    def reader(self) -> Callable[[int], int]:
        """A faster `lanes`, valid until the next call of `apply` or `advance`."""
        self._settle()
        return self._values.__getitem__

    def apply(self, inputs: Mapping[str, int]) -> None:
        """Sets the named inputs in the given lanes, and clears the rest."""
        nodes = {self._netlist.inputs[name]: lanes for name, lanes in inputs.items()}
        taken = 0
        for node in self._netlist.exclusive.intersection(nodes):
            if taken & nodes[node]:
                raise ValueError("Two exclusive inputs are true in one step.")
            taken |= nodes[node]
        self._assign((node, 0) for node in self._driven.difference(nodes))
        self._assign(nodes.items())
        self._driven = set(nodes)

    def advance(self) -> None:
        self._settle()
        value_of, updates = self._values.__getitem__, self._netlist.next
        following = list(map(value_of, updates.values()))
        changed = list(map(ne, map(value_of, updates), following))
        self._assign(zip(compress(updates, changed), compress(following, changed), strict=True))

    def step(self, true_inputs: Iterable[str]) -> None:
        """One step, the same in every lane."""
        self.apply(dict.fromkeys(true_inputs, ALL_LANES))
        self.advance()

    def _assign(self, changes: Iterable[tuple[int, int]]) -> None:
        values, stale, readers = self._values, self._stale, self._readers
        for node, lanes in changes:
            if values[node] != lanes:
                values[node], values[-node] = lanes, ~lanes
                for reader in readers[node]:
                    stale[reader] = 1

    def _settle(self) -> None:
        values, stale, readers, gates = self._values, self._stale, self._readers, self._netlist.gates
        node = stale.find(1)
        while node >= 0:
            stale[node] = 0
            lanes = ALL_LANES
            for operand in gates[node]:
                lanes &= values[operand]
                if not lanes:
                    break
            if values[node] != lanes:
                values[node], values[-node] = lanes, ~lanes
                for reader in readers[node]:
                    stale[reader] = 1
            node = stale.find(1, node)
