"""Reads the equations out of a station's Python reference and its Amaranth. Neither file is ever run."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from leverframe.recheck.gates import FALSE, TRUE
from leverframe.recheck.result import RejectedError
from leverframe.recheck.station import StoredStation

_PYTHON_CLASSES = ("Action", "Command", "Inputs", "State", "Interlocking")
_AMARANTH_CLASSES = ("Action", "Interlocking")
_BLOCK_ARGUMENTS = "self, new, commanded, wire, register, timer"


@dataclass
class Equations:
    """Functions of a `StoredStation`'s variables."""

    #: By name, each register's next value, among other things.
    next: dict[str, int] = field(default_factory=dict)
    #: By its counter, the condition on which each timer runs.
    running: dict[str, int] = field(default_factory=dict)
    #: What is not 0 after a reset.
    high: set[str] = field(default_factory=set)


def read_python(text: str, station: StoredStation) -> Equations:
    return _Python(text, station).equations


def read_amaranth(text: str, station: StoredStation) -> Equations:
    return _Amaranth(text, station).equations


class _Source:
    def __init__(self, text: str, station: StoredStation, classes: tuple[str, ...]) -> None:
        self.equations, self._station, self._gates = Equations(), station, station.gates
        self._top: dict[str, Any] = {}
        for node in ast.parse(text).body:
            match node:
                case ast.Expr(ast.Constant()) | ast.ImportFrom():
                    continue
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                    self._define(name, value, node)
                case ast.FunctionDef(name, decorator_list=[]):
                    self._define(name, node, node)
                case ast.ClassDef(name, decorator_list=[]) if name in classes:
                    self._define(name, node, node)
                case _:
                    raise _unknown(node)

    def _define(self, name: str, value: Any, node: ast.stmt) -> None:
        if name in self._top:
            raise _unknown(node)
        self._top[name] = value

    def _require_literals(self, expected: Mapping[str, object]) -> None:
        for name, value in expected.items():
            if ast.literal_eval(self._top[name]) != value:
                raise RejectedError(f"Its {name} is not as the index has it.")

    def _timer(self, counter: str, expired: str, ticks: object, running: int) -> int:
        station = self._station
        if ticks != station.ticks(counter) or expired != station.timers[counter]["expired"]:
            raise RejectedError(
                f"{counter} counts to {ticks}, and the stored timing needs {station.ticks(counter)}."
            )
        self.equations.running[counter] = running
        return station.variables[expired]


class _Python(_Source):
    def __init__(self, text: str, station: StoredStation) -> None:
        super().__init__(text, station, _PYTHON_CLASSES)
        self._commands = {
            (action, station.targets[action][number]): name
            for (action, number), name in station.commands.items()
        }
        self._require_literals(self._outputs())
        for node in self._top["State"].body:
            match node:
                case ast.Expr(ast.Constant()) | ast.AnnAssign(value=ast.Constant(0 | False)):
                    pass
                case ast.AnnAssign(ast.Name(name), _, ast.Constant(True)):
                    self.equations.high.add(name)
                case _:
                    raise _unknown(node)
        blocks = [self._top[name.id] for name in self._top["_BLOCKS"].elts]
        for block in blocks:
            if [argument.arg for argument in block.args.args] != ["old", "new", "inputs"]:
                raise _unknown(block)
            self._run(iter(block.body))

    def _outputs(self) -> dict[str, object]:
        index = self._station.index
        optional = {
            table: {name: ids[key] for name, ids in index.get(group, {}).items() if ids.get(key)}
            for table, group, key in (
                ("_BLOCKED", "routes", "blocked"),
                ("_RELEASING", "routes", "releasing"),
                ("_FAILED", "points", "failed"),
                ("_CONSENTS", "links", "consents"),
            )
        }
        return {
            **{table: names for table, names in optional.items() if names},
            "_ASPECTS": {name: ids["aspects"] for name, ids in index["signals"].items()},
            "_DRIVES": {name: ids["drive"] for name, ids in index["points"].items()},
            "_POINT_LOCKED": {name: ids["locked"] for name, ids in index["points"].items()},
            "_SECTION_LOCKED": {name: ids["locked"] for name, ids in index["sections"].items()},
            "_MAY_OPEN": {name: ids["may_open"] for name, ids in index["level_crossings"].items()},
            "_SET": {name: ids["legs"][0]["set"] for name, ids in index["routes"].items()},
        }

    def _run(self, statements: Iterator[ast.stmt]) -> None:
        for node in statements:
            match node:
                case ast.Assign([ast.Attribute(ast.Name("new"), name)], value) if (
                    name not in self._station.timers
                ):
                    self.equations.next[name] = self._value(value)
                case ast.Assign([ast.Name("running")], value):
                    lines = "; ".join(ast.unparse(next(statements, node)) for _ in range(2))
                    found = re.fullmatch(
                        r"new\.(\w+) = min\(old\.\1 \+ inputs\.ticks, (\d+)\) if running else 0; "
                        r"new\.(\w+) = new\.\1 == \2",
                        lines,
                    )
                    if not found:
                        raise _unknown(node)
                    expired = self._timer(found[1], found[3], int(found[2]), self._value(value))
                    self.equations.next[found[3]] = expired
                case _:
                    raise _unknown(node)

    def _value(self, node: ast.expr) -> int:
        station = self._station
        match node:
            case ast.Attribute(ast.Name("old"), name) if name in station.next:
                return station.variables[name]
            case ast.Attribute(ast.Name("new"), name) if name in self.equations.next:
                return self.equations.next[name]
            case ast.UnaryOp(ast.Not(), operand):
                return -self._value(operand)
            case ast.BoolOp(operator, operands):
                return (self._gates.all if isinstance(operator, ast.And) else self._gates.any)(
                    [self._value(operand) for operand in operands]
                )
            case ast.Constant(bool(truth)):
                return TRUE if truth else FALSE
            case ast.Compare(ast.Constant(str(name)), [ast.In()], [ast.Attribute(ast.Name("inputs"), word)]):
                return station.variables[station.indications[word, name]]
            case ast.Compare(
                ast.Attribute(ast.Name("inputs"), "command"),
                [ast.Eq()],
                [ast.Tuple([ast.Attribute(ast.Name("Action"), action), ast.Constant(str(name))])],
            ):
                return station.variables[self._commands[action, name]]
        raise _unknown(node)


class _Amaranth(_Source):
    def __init__(self, text: str, station: StoredStation) -> None:
        super().__init__(text, station, _AMARANTH_CLASSES)
        self._require_literals(
            {"ROUTES": tuple(station.targets["SET"]), "POINTS": tuple(station.targets["NORMAL"])}
        )
        self._wires: dict[str, int] = {}
        *declarations, elaborate = self._top["Interlocking"].body
        for node in (inner for outer in declarations for inner in getattr(outer, "body", [outer])):
            match node:
                case ast.AnnAssign(
                    ast.Name(name), ast.Call(keywords=[ast.keyword("init", start), *_])
                ) | ast.Assign(
                    [ast.Attribute(_, name)], ast.Call(keywords=[ast.keyword("init", start), *_])
                ) if ast.literal_eval(start):
                    self.equations.high.add(name)
        body = elaborate.body
        helpers = max(
            n for n, node in enumerate(body) if isinstance(node, ast.FunctionDef) and not node.decorator_list
        )
        rest = body[helpers + 1 : -1]
        if "_BLOCKS" not in self._top:
            self._run(rest)
            return
        if list(map(ast.unparse, rest)) != [f"for block in _BLOCKS:\n    block({_BLOCK_ARGUMENTS})"]:
            raise _unknown(elaborate)
        for block in (self._top[name.id] for name in self._top["_BLOCKS"].elts):
            if ast.unparse(block.args) != _BLOCK_ARGUMENTS:
                raise _unknown(block)
            self._run(block.body)

    def _run(self, statements: list[ast.stmt]) -> None:
        """Older builds have their wires within `elaborate`: in blocks, or in one run as plain names."""
        for node in statements:
            match node:
                case ast.FunctionDef(decorator_list=[ast.Name("block")]):
                    self._run(node.body)
                case ast.Assign([ast.Name(name) | ast.Attribute(ast.Name("new"), name)], call):
                    self._wires[name] = self._assigned(name, call)
                case _:
                    raise _unknown(node)

    def _assigned(self, name: str, call: ast.expr) -> int:
        match call:
            case ast.Call(ast.Name("register"), [ast.Attribute(_, bit), value]):
                self.equations.next[bit] = self._value(value)
                return self.equations.next[bit]
            case ast.Call(ast.Name("wire"), [ast.Constant(), value]):
                return self._wire(name, value)
        raise _unknown(call)

    def _wire(self, name: str, node: ast.expr) -> int:
        match node:
            case ast.Call(ast.Name("timer"), [ast.Attribute(_, counter), ast.Constant(ticks), running]):
                return self._timer(counter, name, ticks, self._value(running))
        return self._value(node)

    def _value(self, node: ast.expr) -> int:
        station, gates = self._station, self._gates
        match node:
            case ast.Attribute(ast.Name("self"), name):
                return station.variables[name]
            case ast.Name(name) | ast.Attribute(ast.Name("new"), name):
                return self._wires[name]
            case ast.UnaryOp(ast.Invert(), operand):
                return -self._value(operand)
            case ast.BinOp(_, ast.BitAnd() | ast.BitOr() as operator, _):
                operands = []
                while isinstance(node, ast.BinOp) and type(node.op) is type(operator):
                    operands.append(self._value(node.right))
                    node = node.left
                return (gates.all if isinstance(operator, ast.BitAnd) else gates.any)(
                    [self._value(node), *operands]
                )
            case ast.Call(ast.Attribute(ast.Call(ast.Name("Cat"), parts), "all" | "any" as method), []):
                return (gates.all if method == "all" else gates.any)([self._value(part) for part in parts])
            case ast.Call(ast.Name("Const"), [ast.Constant(0 | 1 as truth)]):
                return TRUE if truth else FALSE
            case ast.Call(
                ast.Name("commanded"), [ast.Attribute(ast.Name("Action"), action), ast.Constant(int(n))]
            ):
                return station.variables[station.commands[action, n]]
        raise _unknown(node)


def _unknown(node: ast.stmt | ast.expr) -> RejectedError:
    return RejectedError(f"Line {node.lineno} is not as Leverframe writes it.")
