"""Prints a station's logic as Verilog-2001, to be read beside the table."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from leverframe.common.templating import render
from leverframe.station.logic.equations import Block, Equation, Equations, Timer
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.lines import wrapped
from leverframe.station.printers.ports import Ports
from leverframe_proofs.expr import Expr
from leverframe_proofs.listing import Syntax

# NUL stands for a space at which a line must not be wrapped, so that a line starts with its operator.
_VERILOG = Syntax(
    "1'b1",
    "1'b0",
    lambda x: f"~{x}",
    lambda xs: "(" + " &\0".join(xs) + ")",
    lambda xs: "(" + " |\0".join(xs) + ")",
)
_WIDTH = 110


def verilog_source(logic: Logic) -> str:
    equations, ports = logic.equations, Ports(logic)
    read = _read(equations)
    commands = [(key[0], ports.targets[key], var) for key, var in equations.commands.items() if var in read]
    given = [
        *equations.indications.values(),
        *(bit.old for bit in equations.registers if not bit.output),
        *(timer.expired for timer in ports.counters),
    ]
    blocks = [
        (block.title, list(_lines(block, read)), list(_registers(block, ports))) for block in equations.blocks
    ]
    return render(
        "interlocking.v.j2",
        logic=logic,
        ports=ports,
        commands=commands,
        blocks=[block for block in blocks if block[1]],
        unread=[var.name for var in given if var not in read] + ([] if commands else ["command", "target"]),
    )


def _read(equations: Equations) -> set[Expr]:
    """All that the registers and timers depend on. Other wires are left out."""
    steps = [step for block in equations.blocks for step in block.steps]
    values = {step.target: step.value for step in steps if isinstance(step, Equation)}
    stack = [bit.new for bit in equations.registers]
    stack += [step.running for step in steps if isinstance(step, Timer)]
    read = set()
    while stack:
        if (expr := stack.pop()) not in read:
            read.add(expr)
            stack += [values[expr]] if expr in values else expr.args
    return read


def _lines(block: Block, read: set[Expr]) -> Iterator[tuple[str, str, str, Timer | None]]:
    """For each wire: its name, its meaning, what follows its `=`, and the timer that it belongs to."""
    for step in block.steps:
        if isinstance(step, Timer):
            yield step.expired.name, step.expired.doc, _text(step.running, step.expired), step
        elif step.target in read:
            doc = (step.register.old if step.register else step.target).doc
            yield step.target.name, doc, _text(step.value, step.target), None


def _text(value: Expr, target: Expr) -> str:
    text = _VERILOG.text(value, attrgetter("name"))
    text = text[1:-1] if len(value.args) > 1 else text
    if len(target.name) + len(text) > _WIDTH - 12:
        return "".join(f"\n    {line}" for line in wrapped(text, _WIDTH - 5))
    return " " + text.replace("\0", " ")


def _registers(block: Block, ports: Ports) -> Iterator[tuple[str, str, str]]:
    """For each: its name, its reset value, and the wire that it takes."""
    for step in block.steps:
        if isinstance(step, Timer):
            yield step.counter, f"{ports.counters[step]}'d0", f"{step.counter}_next"
        elif bit := step.register:
            yield bit.old.name, f"1'b{bit.initial:d}", bit.new.name
