"""Prints a station's logic as the Python reference and as Amaranth."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from leverframe.common.templating import render
from leverframe.station.logic.equations import Equation, Indication, Timer
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.lines import wrapped
from leverframe.station.printers.ports import Ports
from leverframe_proofs.expr import Expr
from leverframe_proofs.listing import Syntax

#: Python's parser and Amaranth both recurse on a chain of operators, so a longer one becomes a reduction.
_LONGEST_CHAIN = 6
_LONGEST_CAT = 64
_WIDTH = 100
_ALWAYS_SHOWN = (Indication.CLEAR, Indication.NORMAL, Indication.REVERSE, Indication.CLOSED)


def _reduction(operator: str, method: str, operands: Sequence[str]) -> str:
    if len(operands) <= _LONGEST_CHAIN:
        return f"({f' {operator} '.join(operands)})"
    if len(operands) > _LONGEST_CAT:
        parts = [operands[n : n + _LONGEST_CAT] for n in range(0, len(operands), _LONGEST_CAT)]
        return _reduction(operator, method, [_reduction(operator, method, part) for part in parts])
    return f"Cat({', '.join(operands)}).{method}()"


_PYTHON = Syntax(
    "True",
    "False",
    lambda x: f"not {x}",
    lambda xs: f"({' and '.join(xs)})",
    lambda xs: f"({' or '.join(xs)})",
)
_AMARANTH = Syntax(
    "Const(1)",
    "Const(0)",
    lambda x: f"~{x}",
    lambda xs: _reduction("&", "all", xs),
    lambda xs: _reduction("|", "any", xs),
)


def python_source(logic: Logic) -> str:
    equations = logic.equations
    names = {bit.old: f"old.{bit.old.name}" for bit in equations.registers}
    fields = {bit.new: bit.old for bit in equations.registers}
    for step in (step for block in equations.blocks for step in block.steps):
        target = step.target if isinstance(step, Equation) else step.expired
        names[target] = f"new.{fields.setdefault(target, target).name}"
    # NUL stands for a space at which a line must not be wrapped. No `repr` holds one.
    for (action, name), var in equations.commands.items():
        names[var] = f"(inputs.command\0==\0(Action.{action.name},\0{_literal(name)}))"
    for (indication, name), var in equations.indications.items():
        names[var] = f"({_literal(name)}\0in\0inputs.{indication.value})"
    return render(
        "interlocking.py.j2",
        logic=logic,
        fields=list(fields.values()),
        obstacles=dict.fromkeys(var for obstacles in logic.obstacles.values() for var in obstacles),
        blocks=_blocks(logic, _PYTHON, names, indent=8),
        ports=Ports(logic),
        high={bit.old for bit in equations.registers if bit.initial},
        further_indications={
            kind: var for (kind, _), var in equations.indications.items() if kind not in _ALWAYS_SHOWN
        },
    )


def amaranth_source(logic: Logic) -> str:
    equations, ports = logic.equations, Ports(logic)
    names = {
        var: f"self.{var.name}"
        for var in (*equations.indications.values(), *(b.old for b in equations.registers))
    }
    for step in (step for block in equations.blocks for step in block.steps):
        target = step.target if isinstance(step, Equation) else step.expired
        names[target] = f"new.{target.name}"
    for key, var in equations.commands.items():
        names[var] = f"commanded(Action.{key[0].name},\0{ports.targets[key]})"
    return render(
        "interlocking_hdl.py.j2",
        logic=logic,
        blocks=_blocks(logic, _AMARANTH, names, indent=8),
        ports=ports,
    )


def _literal(name: str) -> str:
    return repr(str(name)).replace(" ", "\0")


def _blocks(logic: Logic, syntax: Syntax, names: Mapping[Expr, str], indent: int) -> list[dict[str, Any]]:
    def text(expr: Expr) -> str:
        printed = syntax.text(expr, names.get).replace("not ", "not\0")
        if len(printed) > _WIDTH - 40:
            bare = printed[1:-1] if printed[0] == "(" and len(expr.args) > 1 else printed
            pad = " " * indent
            lines = wrapped(bare, _WIDTH - indent)
            printed = "(\n" + "".join(f"{pad}{line}\n" for line in lines) + f"{pad[4:]})"
        elif printed[0] == "(" and len(expr.args) > 1:
            printed = printed[1:-1]
        return printed.replace("\0", " ")

    def line(step: Equation | Timer) -> dict[str, Any]:
        if isinstance(step, Timer):
            target, value, timer, register = step.expired, step.running, step, None
        else:
            target, value, timer, register = step.target, step.value, None, step.register
        return {
            "name": target.name,
            "target": names[target],
            "text": text(value),
            "timer": timer,
            "register": register,
        }

    return [
        {"name": block.name, "title": block.title, "steps": [line(step) for step in block.steps]}
        for block in logic.equations.blocks
    ]
