"""Reads the netlist that an Amaranth design elaborates to as a transition system, one clock to a step.

This is the netlist from which Amaranth writes RTLIL and Verilog. A cell that is not known here is refused.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

from amaranth.hdl import Fragment, Value, _ir, _nir

from leverframe_proofs.expr import FALSE, TRUE, Expr, all_of, any_of, choose, constant, same, variable
from leverframe_proofs.system import System

Bits = list[Expr]


def _differ(one: Expr, other: Expr) -> Expr:
    return ~same(one, other)


def _mux(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if then is otherwise:
        return then
    if then is TRUE or otherwise is TRUE:
        return condition | otherwise if then is TRUE else ~condition | then
    return choose(condition, then, otherwise)


def _sum(one: Bits, other: Bits, carry: Expr) -> Bits:
    total = []
    for x, y in zip(one, other, strict=True):
        half = _differ(x, y)
        total.append(_differ(half, carry))
        carry = (x & y) | (half & carry)
    return total


def _less(one: Bits, other: Bits) -> Expr:
    less = FALSE
    for x, y in zip(one, other, strict=True):
        less = (~x & y) | ((~x | y) & less)
    return less


def _inverted(bits: Bits) -> Bits:
    return [~bit for bit in bits]


def _shifted_right(bits: Bits, amount: Bits) -> Bits:
    for power, selected in enumerate(amount):
        moved = (bits[1 << power :] + [FALSE] * len(bits))[: len(bits)]
        bits = [_mux(selected, new, old) for new, old in zip(moved, bits, strict=True)]
    return bits


_OPERATORS: Mapping[tuple[str, int], Callable[..., Bits]] = {
    ("~", 1): _inverted,
    ("b", 1): lambda x: [any_of(x)],
    ("r|", 1): lambda x: [any_of(x)],
    ("r&", 1): lambda x: [all_of(x)],
    ("r^", 1): lambda x: [reduce(_differ, x, FALSE)],
    ("&", 2): lambda x, y: list(map(Expr.__and__, x, y)),
    ("|", 2): lambda x, y: list(map(Expr.__or__, x, y)),
    ("^", 2): lambda x, y: list(map(_differ, x, y)),
    ("+", 2): lambda x, y: _sum(x, y, FALSE),
    ("-", 2): lambda x, y: _sum(x, _inverted(y), TRUE),
    ("==", 2): lambda x, y: [all_of(map(same, x, y))],
    ("!=", 2): lambda x, y: [~all_of(map(same, x, y))],
    ("u<", 2): lambda x, y: [_less(x, y)],
    ("u>", 2): lambda x, y: [_less(y, x)],
    ("u<=", 2): lambda x, y: [~_less(y, x)],
    ("u>=", 2): lambda x, y: [~_less(x, y)],
    ("u>>", 2): _shifted_right,
    ("m", 3): lambda s, x, y: [_mux(s[0], one, other) for one, other in zip(x, y, strict=True)],
}


class Elaborated:
    """`inputs` become the system's inputs. The design has one clock domain, whose reset is held off."""

    def __init__(self, design: Any, inputs: Sequence[Any]) -> None:
        self.system = System()
        ports = [Value.cast(signal) for signal in inputs]
        self._netlist = netlist = _ir.build_netlist(Fragment.get(design, None), ports)
        self._cells: dict[int, Bits] = {}
        top = [FALSE, TRUE] + [FALSE] * sum(width for _, width in netlist.top.ports_i.values())
        for name, (start, width) in netlist.top.ports_i.items():
            if name not in ("clk", "rst"):
                top[start : start + width] = map(self.system.input, _variables(name, width))
        self._cells[0] = top

        registers = {n: cell for n, cell in enumerate(netlist.cells) if isinstance(cell, _nir.FlipFlop)}
        clocks = {(cell.clk, cell.clk_edge, cell.arst) for cell in registers.values()}
        if clocks - {(netlist.top.ports_i.get("clk", (None,))[0], "pos", 0)}:
            raise ValueError("Every register must take the rising edge of `clk`, with no asynchronous reset.")
        for number, cell in registers.items():
            self._cells[number] = [
                self.system.latch(var, initial=bool(cell.init >> bit & 1))
                for bit, var in enumerate(_variables(self._register_name(number), len(cell.data)))
            ]
        for number, cell in registers.items():
            for latch, value in zip(self._cells[number], self._value(cell.data), strict=True):
                self.system.update(latch, value)

    def bits(self, signal: Any) -> Bits:
        """A signal of the design, lowest bit first."""
        return self._value(self._netlist.signals[Value.cast(signal)])

    def _register_name(self, number: int) -> str:
        cell = self._netlist.cells[number]
        module, nets = self._netlist.modules[cell.module_idx], cell.output_nets(number)
        names = [
            name for signal, name in module.signal_names.items() if set(self._netlist.signals[signal]) == nets
        ]
        return ".".join([*module.name[1:], names[0]])

    def _value(self, nets: Sequence[int]) -> Bits:
        return [self._net(net) for net in nets]

    def _net(self, net: int) -> Expr:
        number, bit = divmod(net, 1 << 16)
        if number not in self._cells:
            self._cells[number] = self._cell(self._netlist.cells[number])
        return self._cells[number][bit]

    def _cell(self, cell: Any) -> Bits:
        if isinstance(cell, _nir.Operator) and (cell.operator, len(cell.inputs)) in _OPERATORS:
            return _OPERATORS[cell.operator, len(cell.inputs)](*map(self._value, cell.inputs))
        if isinstance(cell, _nir.Matches):
            bits = self._value(cell.value)[::-1]
            return [
                any_of(
                    all_of(
                        same(bit, constant(c == "1"))
                        for bit, c in zip(bits, pattern, strict=True)
                        if c != "-"
                    )
                    for pattern in cell.patterns
                )
            ]
        if isinstance(cell, _nir.PriorityMatch):
            open_, chosen = self._net(cell.en), []
            for matched in self._value(cell.inputs):
                chosen.append(open_ & matched)
                open_ &= ~matched
            return chosen
        if isinstance(cell, _nir.AssignmentList):
            bits = self._value(cell.default)
            for assignment in cell.assignments:
                condition = self._net(assignment.cond)
                for position, value in enumerate(self._value(assignment.value), assignment.start):
                    if position < len(bits):
                        bits[position] = _mux(condition, value, bits[position])
            return bits
        raise ValueError(f"The cell {cell!r} cannot be read into a transition system.")


def _variables(path: str, width: int) -> Bits:
    name = re.sub(r"\W", "_", path)
    if width == 1:
        return [variable(name, path)]
    return [variable(f"{name}_{bit}", f"{path}[{bit}]") for bit in range(width)]
