"""Scans the generated reference, but runs only those of its blocks whose operands have changed.

A block is a pure function of `old`, `new` and `inputs`, so one whose operands are as they were would write
what it wrote before. Nor is a block run while it is at rest, if its equations show that only a command can rouse
it, as with a route that holds nothing. The state after each scan is therefore that of `Interlocking.scan`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import compress
from operator import attrgetter, ne
from typing import Any

from leverframe.pipeline.verilog import load_source
from leverframe.station.logic.equations import Action, Block, Indication, Timer
from leverframe.station.printers.logic import python_source
from leverframe.station.workflow import StationWorkflow
from leverframe_proofs.expr import Expr, Op

Command = tuple[Action, str]


class Scanner:
    def __init__(self, workflow: StationWorkflow) -> None:
        equations = workflow.logic.equations
        module = load_source(python_source(workflow.logic))
        #: The reference's own object. Read its outputs, but scan only through this class.
        self.interlocking = module.Interlocking()
        self._old, self._new = _state(module.State), _state(module.State)
        self.interlocking.state, self._after_reset = self._new, module.State
        self.showing: dict[Indication, set[str]] = {indication: set() for indication in Indication}
        self._inputs = inputs = module.Inputs(
            **{
                kind.value: names
                for kind, names in self.showing.items()
                if kind.value in module.Inputs._fields
            }
        )

        @cache
        def inputs_with(command: Command | None, ticks: int) -> Any:
            return inputs._replace(command=command and (module.Action(command[0]), command[1]), ticks=ticks)

        self._inputs_with = inputs_with

        readers: dict[Expr, list[int]] = defaultdict(list)
        for number, block in enumerate(equations.blocks):
            for operand in _operands(block):
                readers[operand].append(number)
        self._indicated = {key: readers[var] for key, var in equations.indications.items()}
        self._commanded = {key: readers[var] for key, var in equations.commands.items()}
        self._functions: tuple[Callable[[Any, Any, Any], None], ...] = module._BLOCKS
        #: For each field that a block writes: its name, and the blocks that read it in this scan and the next.
        self._fields = [list(_fields(b, number, readers)) for number, b in enumerate(equations.blocks)]
        # The last name makes each getter give a tuple, even for a block with one field.
        self._getters = [attrgetter(*(name for name, _, _ in each), "__class__") for each in self._fields]
        self._written = [getter(self._new) for getter in self._getters]
        commands = set(equations.commands.values())
        #: What each block that only a command can rouse writes at rest, and those that are at rest now.
        self._rest = [
            (*[False] * (len(values) - 1), values[-1]) if _stays_at_rest(block, commands) else None
            for block, values in zip(equations.blocks, self._written, strict=True)
        ]
        self._resting = {
            number for number, values in enumerate(self._rest) if values == self._written[number]
        }
        self._timed = frozenset(
            number
            for number, block in enumerate(equations.blocks)
            if any(isinstance(step, Timer) for step in block.steps)
        )
        #: The blocks that the next scan must run. While there are none, a scan would change nothing.
        self.stale: set[int] = set(range(len(equations.blocks)))
        #: The blocks whose timers may be running. While there are none, a tick would change nothing.
        self.timing: set[int] = set()

    def show(self, indication: Indication, name: str, value: bool) -> None:
        names = self.showing[indication]
        if (name in names) != value:
            (names.add if value else names.discard)(name)
            self.stale.update(self._indicated[indication, name])

    def reset(self) -> list[str]:
        """Returns the fields of the state that it changed."""
        fields = self._after_reset.__annotations__
        changed = [name for name in fields if getattr(self._new, name) != getattr(self._after_reset, name)]
        for name in changed:
            for state in (self._old, self._new):
                setattr(state, name, getattr(self._after_reset, name))
        self._written = [getter(self._new) for getter in self._getters]
        self._resting.clear()
        self.stale = set(range(len(self._functions)))
        return changed

    def value(self, field: str) -> bool:
        return bool(getattr(self._new, field))

    def scan(self, command: Command | None = None, ticks: int = 0) -> list[str]:
        """One cycle. Returns the fields of the state that it changed."""
        resting, inputs, old, new = self._resting, self._inputs, self._old, self._new
        due = self.stale - resting
        self.stale = stale = set[int]()
        if command or ticks:
            inputs = self._inputs_with(command, ticks)
        if command:
            due.update(self._commanded.get(command, ()))
            stale.update(self._commanded.get(command, ()))
        if ticks:
            due |= self.timing
            self.timing = set()
        changed, queue = [], sorted(due)
        functions, getters, written = self._functions, self._getters, self._written
        while queue:
            number = heappop(queue)
            functions[number](old, new, inputs)
            before, after = written[number], getters[number](new)
            if before == after:
                continue
            written[number] = after
            (resting.add if after == self._rest[number] else resting.discard)(number)
            for name, now, later in compress(self._fields[number], map(ne, before, after)):
                changed.append(name)
                stale.update(later)
                for reader in now:
                    if reader not in due and reader not in resting:
                        due.add(reader)
                        heappush(queue, reader)
        for name in changed:
            setattr(old, name, getattr(new, name))
        stale -= resting
        if not ticks:
            self.timing |= due & self._timed
        return changed


def _state(plain: type) -> Any:
    """The reference's state after a reset, in slots, which are much quicker than a large dictionary."""
    fields = list(plain.__annotations__)
    state = type("State", (), {"__slots__": fields})()
    for field in fields:
        setattr(state, field, getattr(plain, field))
    return state


def _stays_at_rest(block: Block, commands: Collection[Expr]) -> bool:
    """Whether, with its registers false and no command, all that a block writes is false, whatever else it reads."""
    false = {step.register.old for step in block.steps if not isinstance(step, Timer) and step.register}

    def is_false(expr: Expr) -> bool:
        if expr.op in (Op.AND, Op.OR):
            return (any if expr.op is Op.AND else all)(map(is_false, expr.args))
        return expr in false or expr in commands

    for step in block.steps:
        value, target = (step.running, step.expired) if isinstance(step, Timer) else (step.value, step.target)
        if not is_false(value):
            return False
        false.add(target)
    return True


def _operands(block: Block) -> list[Expr]:
    stack = [step.running if isinstance(step, Timer) else step.value for step in block.steps]
    seen = dict.fromkeys(stack)
    while stack:
        for operand in stack.pop().args:
            if operand not in seen:
                seen[operand] = None
                stack.append(operand)
    return [expr for expr in seen if expr.op is Op.VAR]


def _fields(
    block: Block, number: int, readers: dict[Expr, list[int]]
) -> Iterator[tuple[str, list[int], list[int]]]:
    for step in block.steps:
        if isinstance(step, Timer):
            yield step.counter, [], [number]
            yield step.expired.name, readers[step.expired], []
        elif step.register:
            yield step.register.old.name, readers[step.target], readers[step.register.old]
        else:
            yield step.target.name, readers[step.target], []
