"""Writes a problem as an AIGER circuit, with one output to a property that is 1 when it is violated."""

from __future__ import annotations

from leverframe_proofs.expr import all_of
from leverframe_proofs.netlist import ONE, Compiler
from leverframe_proofs.problem import Problem


class _Graph:
    """Two-input AND gates, in AIGER's numbering."""

    def __init__(self, leaves: int) -> None:
        self.leaves = leaves
        self.gates: dict[tuple[int, int], int] = {}

    def conjunction(self, literals: list[int]) -> int:
        while len(literals) > 1:
            pairs = [
                self._gate(one, other) for one, other in zip(literals[::2], literals[1::2], strict=False)
            ]
            literals = pairs + literals[2 * len(pairs) :]
        return literals[0]

    def _gate(self, one: int, other: int) -> int:
        return self.gates.setdefault(
            (max(one, other), min(one, other)), 2 * (self.leaves + len(self.gates) + 1)
        )


def to_aiger(problem: Problem, *, binary: bool = True) -> bytes:
    """The exclusive inputs become a binary number: 0 for none, and then each in its order."""
    compiler = Compiler(problem.system)
    netlist, goals = compiler.netlist, problem.goals
    violations = {
        name: -compiler.state_literal(all_of(goal.holds for goal in goals if goal.property == name))
        for name in problem.properties
    }
    width = len(netlist.exclusive).bit_length()
    plain = {name: node for name, node in netlist.inputs.items() if node not in netlist.exclusive}
    inputs = [*(f"command[{bit}]" for bit in range(width)), *plain]
    graph = _Graph(len(inputs) + len(netlist.latches))
    codes = {ONE: 1}
    for position, node in enumerate([*plain.values(), *netlist.latches.values()], width + 1):
        codes[node] = 2 * position
    for number, node in enumerate(sorted(netlist.exclusive), 1):
        codes[node] = graph.conjunction([2 * (bit + 1) + 1 - (number >> bit & 1) for bit in range(width)])

    def code(literal: int) -> int:
        return codes[abs(literal)] ^ (literal < 0)

    for node, operands in enumerate(netlist.gates):
        if operands:
            codes[node] = graph.conjunction([code(operand) for operand in operands])

    sizes = (
        graph.leaves + len(graph.gates),
        len(inputs),
        len(netlist.latches),
        len(violations),
        len(graph.gates),
    )
    lines = [" ".join(["aig" if binary else "aag", *map(str, sizes)])]
    if not binary:
        lines += [str(2 * position) for position in range(1, len(inputs) + 1)]
    for node in netlist.latches.values():
        reset = " 1" if node in netlist.initially_true else ""
        lines.append(f"{'' if binary else f'{codes[node]} '}{code(netlist.next[node])}{reset}")
    lines += [str(code(literal)) for literal in violations.values()]
    body = b"".join(
        _varint(gate - one) + _varint(one - other) if binary else f"{gate} {one} {other}\n".encode()
        for (one, other), gate in graph.gates.items()
    )
    symbols = [
        f"{kind}{position} {name}"
        for kind, names in (("i", inputs), ("l", netlist.latches), ("o", violations))
        for position, name in enumerate(names)
    ]
    return "\n".join([*lines, ""]).encode() + body + "\n".join([*symbols, ""]).encode()


def _varint(number: int) -> bytes:
    encoded = bytearray()
    while number >= 0x80:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*encoded, number])
