"""An order of a system's variables in which those that depend on each other are close, as BDDs need."""

from __future__ import annotations

from leverframe_proofs.expr import Expr
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.system import System

#: No order brings a larger system within reach of BDDs, so it keeps the one that it was declared in.
_MOST_LATCHES = 400
_SWEEPS = 40


def close_order(system: System) -> list[Expr]:
    """The latches and the inputs that are not exclusive. Each is drawn to the middle of its partners."""
    exclusive = set(system.exclusive)
    variables = [*system.initial, *(var for var in system.inputs if var not in exclusive)]
    if len(system.initial) > _MOST_LATCHES:
        return variables
    compiler = Compiler(system)
    node_of = {var: compiler.literal(var) for var in variables}
    support: dict[int, frozenset[int]] = {node: frozenset([node]) for node in node_of.values()}
    for node, operands in enumerate(compiler.netlist.gates):
        support.setdefault(node, frozenset[int]().union(*(support[abs(operand)] for operand in operands)))
    groups = [sorted({latch, *support[abs(update)]}) for latch, update in compiler.netlist.next.items()]
    for _ in range(_SWEEPS):
        place = {node_of[var]: number for number, var in enumerate(variables)}
        pull = {node: [number * 1e-6, 1e-6] for node, number in place.items()}
        for group in groups:
            middle, weight = sum(place[node] for node in group) / len(group), len(group) ** -1.0
            for node in group:
                pull[node][0] += weight * middle
                pull[node][1] += weight
        variables.sort(key=lambda var: pull[node_of[var]][0] / pull[node_of[var]][1])
    return variables
