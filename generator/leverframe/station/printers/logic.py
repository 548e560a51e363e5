"""Prints a station's logic as the Python reference and as Amaranth."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from leverframe.common.templating import render
from leverframe.station.logic.equations import Action, Equation, Timer
from leverframe.station.logic.logic import Logic
from leverframe_proofs.expr import Expr
from leverframe_proofs.listing import Syntax

#: Python's parser and Amaranth both recurse on a chain of operators, so a longer one becomes a reduction.
_LONGEST_CHAIN = 6
_LONGEST_CAT = 64
_WIDTH = 100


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


def target_numbers(logic: Logic) -> dict[tuple[Action, str], int]:
    """The value of the HDL's `target` port for each command: the route's row, or the point's place in order."""
    routes = {str(name): number for number, name in enumerate(logic.station.routes)}
    points = {str(name): number for number, name in enumerate(logic.points)}
    return {
        (action, name): (routes if action in (Action.SET, Action.CANCEL) else points)[name]
        for action, name in logic.equations.commands
    }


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
        timers=_timers(logic),
    )


def amaranth_source(logic: Logic) -> str:
    equations, numbers = logic.equations, target_numbers(logic)
    names = {
        var: f"self.{var.name}"
        for var in (*equations.indications.values(), *(b.old for b in equations.registers))
    }
    for step in (step for block in equations.blocks for step in block.steps):
        target = step.target if isinstance(step, Equation) else step.expired
        names[target] = f"new.{target.name}"
    for key, var in equations.commands.items():
        names[var] = f"commanded(Action.{key[0].name},\0{numbers[key]})"
    return render(
        "interlocking_hdl.py.j2",
        logic=logic,
        blocks=_blocks(logic, _AMARANTH, names, indent=16),
        timers=_timers(logic),
        target_width=max(max(len(logic.station.routes), len(logic.points)) - 1, 1).bit_length(),
    )


def verilog_header(logic: Logic) -> str:
    return render("interlocking_header.v.j2", logic=logic)


def _literal(name: str) -> str:
    return repr(str(name)).replace(" ", "\0")


def _timers(logic: Logic) -> list[Timer]:
    return [step for block in logic.equations.blocks for step in block.steps if isinstance(step, Timer)]


def _blocks(logic: Logic, syntax: Syntax, names: Mapping[Expr, str], indent: int) -> list[dict[str, Any]]:
    def text(expr: Expr) -> str:
        printed = syntax.text(expr, names.get).replace("not ", "not\0")
        if len(printed) > _WIDTH - 40:
            bare = printed[1:-1] if printed[0] == "(" and len(expr.args) > 1 else printed
            pad = " " * indent
            lines = textwrap.wrap(bare, _WIDTH - indent, break_long_words=False, break_on_hyphens=False)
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
