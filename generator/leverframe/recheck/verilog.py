"""Gives parsed Verilog its meaning: each net and each register's next value, as gates.

A bit that nothing drives, or that a combinational block may leave unset, becomes a free variable. So nothing
that depends on one can be proved.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from graphlib import CycleError, TopologicalSorter

from leverframe.recheck.gates import FALSE, TRUE, Gates, Word, constant, resized
from leverframe.recheck.result import RejectedError, require_same
from leverframe.recheck.verilog_syntax import Expression, Module, Statement

#: The names of the instances that lead to a net, and then its own.
Net = tuple[str, ...]
CLOCK = "clk"


@dataclass(frozen=True)
class _Process:
    statement: Statement
    #: The instances in which its targets and its other names are. They differ for a port's connection.
    writes_in: Net
    reads_in: Net


class Circuit:
    """A module and all below it. Every register must take the rising edge of the module's `clk`."""

    def __init__(self, modules: Mapping[str, Module], top: str, gates: Gates) -> None:
        self._gates, self._modules, self.top = gates, modules, modules[top]
        self._widths: dict[Net, int] = {}
        self._initial: dict[Net, int] = {}
        self._combinational: list[_Process] = []
        self._clocked: list[tuple[Net, _Process]] = []
        self._flatten(self.top, ())
        targets = (net for _, process in self._clocked for net, _ in self._targets(process))
        #: The width of each.
        self.registers = {net: self._widths[net] for net in targets}

    def initial(self, register: Net) -> Word:
        if register not in self._initial:
            raise RejectedError(f"The Verilog gives {'.'.join(register)} no value at power-up.")
        return constant(self._initial[register], self._widths[register])

    def step(
        self, inputs: Mapping[str, Word], state: Mapping[Net, Word]
    ) -> tuple[dict[Net, Word], dict[Net, Word]]:
        """The value of every net in one cycle, and of every register in the next."""
        require_same(self.top.inputs, [*inputs, CLOCK], "The Verilog's inputs")
        clock = self._gates.word(1)
        nets: dict[Net, Word] = {(name,): word for name, word in {**inputs, CLOCK: clock}.items()}
        nets.update(state)
        if wrong := [net for net, word in nets.items() if len(word) != self._widths[net]]:
            raise RejectedError(f"In the Verilog, {'.'.join(wrong[0])} has the wrong width.")
        processes = self._in_order(given=set(nets))
        for net, width in self._widths.items():
            if net not in nets:
                nets[net] = self._gates.word(width)
        for process in processes:
            nets.update(_Run(self._gates, process, nets, "=").written())
        following = {}
        for edge, process in self._clocked:
            if nets[edge] != clock:
                raise RejectedError(f"A register of the Verilog has the clock {'.'.join(edge)}.")
            following.update(_Run(self._gates, process, nets, "<=").written())
        return nets, following

    def _flatten(self, module: Module, path: Net) -> None:
        self._widths.update(((*path, name), width) for name, width in module.widths.items())
        self._initial.update(((*path, name), value) for name, value in module.initial.items())
        self._combinational += [_Process(statement, path, path) for statement in module.combinational]
        self._clocked += [((*path, clock), _Process(body, path, path)) for clock, body in module.clocked]
        for name, (kind, connections) in module.instances.items():
            inner, below = self._modules[kind], (*path, name)
            self._flatten(inner, below)
            for port, outside in connections.items():
                if port in inner.inputs:
                    self._combinational.append(_Process(("=", ("net", port), outside), below, path))
                elif port in inner.outputs:
                    self._combinational.append(_Process(("=", outside, ("net", port)), path, below))
                else:
                    raise RejectedError(f"In the Verilog, {kind} has no port {port}.")

    def _targets(self, process: _Process) -> set[tuple[Net, int]]:
        return {
            ((*process.writes_in, name), position)
            for statement in _statements(process.statement)
            if statement[0] in ("=", "<=")
            for name, position in _places(statement[1], lambda n: self._widths[*process.writes_in, n])
        }

    def _in_order(self, given: set[Net]) -> list[_Process]:
        """The combinational processes, each after those that it reads. No bit may have two drivers."""
        clocked = [process for _, process in self._clocked]
        drivers: dict[Net, set[int]] = defaultdict(set)
        driven: set[tuple[Net, int]] = set()
        for number, process in enumerate([*self._combinational, *clocked]):
            for net, position in self._targets(process):
                is_clocked = number >= len(self._combinational)
                is_input = len(net) == 1 and net[0] in self.top.inputs
                shared = drivers[net] - {number} if is_clocked else net in given
                if (net, position) in driven or is_input or shared:
                    raise RejectedError(f"In the Verilog, {'.'.join(net)} has two drivers.")
                driven.add((net, position))
                drivers[net].add(number)
        before = {
            number: {
                driver
                for name in _names_read(process.statement)
                if (net := (*process.reads_in, name)) not in given
                for driver in drivers[net] - {number}
            }
            for number, process in enumerate(self._combinational)
        }
        try:
            return [self._combinational[number] for number in TopologicalSorter(before).static_order()]
        except CycleError:
            raise RejectedError("The Verilog has a combinational loop.") from None


def _statements(statement: Statement) -> Iterator[Statement]:
    yield statement
    match statement:
        case ("block", inner) | ("if", _, *inner):
            pass
        case ("case", _, cases, default):
            inner = [*(body for _, body in cases), default]
        case _:
            return
    for part in inner:
        yield from _statements(part)


def _names_read(statement: Statement) -> Iterator[str]:
    pending = [s[2] if s[0] in ("=", "<=") else s[1] for s in _statements(statement) if s[0] != "block"]
    for expression in pending:
        if expression[0] in ("net", "bits"):
            yield expression[1]
        elif expression[0] != "number":
            pending.extend(expression[1:])


def _places(target: Expression, width_of: Callable[[str], int]) -> list[tuple[str, int]]:
    """The bits that an expression of nets names, lowest first."""
    match target:
        case ("net", name):
            return [(name, position) for position in range(width_of(name))]
        case ("bits", name, low, high) if low < high <= width_of(name):
            return [(name, position) for position in range(low, high)]
        case ("join", *parts):
            return [place for part in reversed(parts) for place in _places(part, width_of)]
    raise RejectedError("The Verilog assigns to what is no net, or names a bit that a net does not have.")


class _Run:
    """One process, run on symbolic values. All its assignments must use `operator`."""

    def __init__(self, gates: Gates, process: _Process, nets: Mapping[Net, Word], operator: str) -> None:
        self._gates, self._process, self._nets, self._operator = gates, process, nets, operator
        self._written: dict[Net, Word] = {}

    def written(self) -> dict[Net, Word]:
        self._run(self._process.statement)
        return self._written

    def _run(self, statement: Statement) -> None:
        gates = self._gates
        match statement:
            case (self._operator, target, value):
                scope = self._process.writes_in
                places = _places(target, lambda name: len(self._nets[*scope, name]))
                word = self._value(value, max(len(places), self._size(value)))
                for (name, position), bit in zip(places, word, strict=False):
                    bits = self._written.get(net := (*scope, name)) or self._nets[net]
                    self._written[net] = [*bits[:position], bit, *bits[position + 1 :]]
            case ("block", statements):
                for inner in statements:
                    self._run(inner)
            case ("if", condition, then, otherwise):
                self._branch(gates.any(self._value(condition)), then, otherwise)
            case ("case", subject, _, _) if subject[0] not in ("net", "bits", "join", "number"):
                raise RejectedError("The Verilog has a `case` on an operator.")
            case ("case", subject, [(labels, body), *others], default):
                matches = gates.any([gates.equal(self._value(subject), self._value(n)) for n in labels])
                self._branch(matches, body, ("case", subject, others, default))
            case ("case", _, [], default):
                self._run(default)
            case _:
                raise RejectedError("The Verilog uses `=` in a clocked block, or `<=` outside one.")

    def _branch(self, condition: int, then: Statement, otherwise: Statement) -> None:
        before = dict(self._written)
        self._run(then)
        taken, self._written = self._written, before
        self._run(otherwise)
        for net in {**taken, **self._written}:
            words = (side.get(net) or self._nets[net] for side in (taken, self._written))
            self._written[net] = self._gates.select(condition, *words)

    def _net(self, name: str) -> Word:
        net = (*self._process.reads_in, name)
        return self._written[net] if self._operator == "=" and net in self._written else self._nets[net]

    def _size(self, expression: Expression) -> int:
        """Its width when it stands alone."""
        match expression:
            case ("net", name):
                return len(self._net(name))
            case ("bits", _, low, high):
                return int(high - low)
            case ("number", _, width):
                return int(width)
            case ("join", *parts):
                return sum(map(self._size, parts))
            case ("~", operand):
                return self._size(operand)
            case ("&" | "|" | "^" | "+" | "-", _, _, *_):
                return max(map(self._size, expression[1:]))
            case ("?", _, one, other):
                return max(self._size(one), self._size(other))
        return 1

    def _value(self, expression: Expression, width: int = 0) -> Word:
        """As Verilog has it, an operator's operands are first widened to the `width` of its context."""
        gates, width = self._gates, width or self._size(expression)
        match expression:
            case ("net", name):
                word = self._net(name)
            case ("bits", *_):
                word = [self._net(name)[n] for name, n in _places(expression, lambda n: len(self._net(n)))]
            case ("number", number, size):
                word = constant(number, size)
            case ("join", *parts):
                word = [bit for part in reversed(parts) for bit in self._value(part)]
            case ("~", operand):
                word = [-bit for bit in self._value(operand, width)]
            case ("?", condition, then, otherwise):
                chosen = gates.any(self._value(condition))
                word = gates.select(chosen, self._value(then, width), self._value(otherwise, width))
            case ("&" | "|" | "^" | "+" | "-" as operator, _, _, *_):
                word = _wordwise(gates, operator, [self._value(part, width) for part in expression[1:]])
            case ("==" | "!=" | "<" | "<=" | ">" | ">=" as operator, one, other):
                both = max(self._size(one), self._size(other))
                word = [_truth(gates, operator, self._value(one, both), self._value(other, both))]
            case _:
                word = [_truth(gates, expression[0], *map(self._value, expression[1:]))]
        return word if len(word) == width else resized(word, width)


def _wordwise(gates: Gates, operator: str, words: list[Word]) -> Word:
    if operator == "+":
        return gates.sum(words[0], words[1])
    if operator == "-":
        return gates.sum(words[0], [-bit for bit in words[1]], TRUE)
    return [_truth(gates, operator, list(column)) for column in zip(*words, strict=True)]


def _truth(gates: Gates, operator: str, *words: Word) -> int:
    """The operators that give one bit."""
    match operator, words:
        case ("&", [word]):
            return gates.all(word)
        case ("|", [word]):
            return gates.any(word)
        case ("!", [word]):
            return -gates.any(word)
        case ("^", [word]):
            return reduce(lambda x, y: -gates.same(x, y), word, FALSE)
        case ("&&", [one, other]):
            return gates.all((gates.any(one), gates.any(other)))
        case ("||", [one, other]):
            return gates.any([*one, *other])
        case ("==", [one, other]):
            return gates.equal(one, other)
        case ("!=", [one, other]):
            return -gates.equal(one, other)
        case ("<", [one, other]) | (">", [other, one]):
            return gates.less(one, other)
        case (">=", [one, other]) | ("<=", [other, one]):
            return -gates.less(one, other)
    raise RejectedError(f"The Verilog uses the operator {operator}, which is not known here.")
