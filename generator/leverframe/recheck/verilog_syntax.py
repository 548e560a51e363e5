"""Parses the part of Verilog that Leverframe and Yosys write. Whatever else it meets, it refuses.

An expression is a tuple that starts with its operator, or with `net`, `bits`, `number` or `join`.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from leverframe.recheck.result import RejectedError

Expression = tuple[Any, ...]
#: Likewise a tuple, which starts with `=`, `<=`, `if`, `case` or `block`.
Statement = tuple[Any, ...]

_TOKEN = re.compile(
    r"//[^\r\n]*|/\*.*?\*/|\(\* [^;]*? \*\)"  # comments and attributes, which are not captured
    r"|(\\\S+|[A-Za-z_][\w$]*|\d+'[bdh][0-9a-fxz?]+|\d+|[=!<>]=|&&|\|\||\S)",
    re.DOTALL | re.ASCII,
)
_NAME = re.compile(r"\\\S+|[A-Za-z_][\w$]*", re.ASCII)
_UNARY = ("~", "!", "&", "|", "^")
_BINARY = ("&", "|", "^", "+", "-", "==", "!=", "<", "<=", ">", ">=", "&&", "||")
_CHAINED = ("&", "|")
_DECLARATIONS = ("wire", "reg", "input", "output", "localparam")
_WIDEST = 1 << 16
_NOTHING: Statement = ("block", [])


@dataclass
class Module:
    widths: dict[str, int] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    initial: dict[str, int] = field(default_factory=dict)
    combinational: list[Statement] = field(default_factory=list)
    #: Each with the net on whose rising edge it runs.
    clocked: list[tuple[str, Statement]] = field(default_factory=list)
    #: By name: its module, and what is on each of its ports.
    instances: dict[str, tuple[str, dict[str, Expression]]] = field(default_factory=dict)


def parse_verilog(text: str) -> dict[str, Module]:
    return _Parser(text).modules()


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = ["", *reversed([token for token in _TOKEN.findall(text) if token])]

    def modules(self) -> dict[str, Module]:
        modules: dict[str, Module] = {}
        while self._tokens[-1]:
            self._expect("module")
            if (name := self._name()) in modules:
                raise RejectedError(f"The Verilog defines module {name} twice.")
            module = modules[name] = Module()
            self._expect("(")
            ports = self._list(partial(self._port, module), ")")
            self._expect(";")
            while not self._take("endmodule"):
                self._item(module)
            if sorted(ports) != sorted([*module.inputs, *module.outputs]):
                raise RejectedError(f"The ports of module {name} are not those that it declares.")
        return modules

    def _port(self, module: Module) -> str:
        return self._declaration(module) if self._tokens[-1] in ("input", "output") else self._name()

    def _item(self, module: Module) -> None:
        if self._tokens[-1] in _DECLARATIONS:
            self._declaration(module)
            self._expect(";")
        elif self._take("assign"):
            module.combinational.append(self._assignment())
        elif self._take("always"):
            self._expect("@")
            if self._take("*"):
                module.combinational.append(self._statement())
            else:
                self._expect("(", "posedge")
                clock = self._name()
                self._expect(")")
                module.clocked.append((clock, self._statement()))
        else:
            kind, name = self._name(), self._name()
            self._expect("(")
            connections = self._list(self._connection, ")")
            self._expect(";")
            if name in module.instances or len(dict(connections)) < len(connections):
                raise RejectedError(f"The Verilog has the instance {name}, or one of its ports, twice.")
            module.instances[name] = (kind, dict(connections))

    def _declaration(self, module: Module) -> str:
        kind, ports, width = self._tokens.pop(), None, 1
        if kind in ("input", "output"):
            ports = module.inputs if kind == "input" else module.outputs
            kind = self._tokens.pop() if self._tokens[-1] in ("wire", "reg") else kind
        if kind == "localparam" and self._tokens[-1] != "[":  # or it would be as wide as its value
            raise self._unexpected("a width")
        if self._take("["):
            width = int(self._tokens.pop()) + 1
            self._expect(":", "0", "]")
        name = self._name()
        if module.widths.setdefault(name, width) != width or width > _WIDEST:
            raise RejectedError(f"The Verilog gives {name} two widths, or too great a one.")
        if ports is not None:
            ports.append(name)
        if kind == "reg" and self._take("="):
            token = self._tokens.pop()
            module.initial[name] = int(token) if token.isdigit() else _number(token)[1]
        elif ports is None and self._take("="):
            module.combinational.append(("=", ("net", name), self._expression()))
        return name

    def _connection(self) -> tuple[str, Expression]:
        self._expect(".")
        port = self._name()
        self._expect("(")
        value = self._operand()
        self._expect(")")
        return port, value

    def _statement(self) -> Statement:
        if self._take(";"):
            return _NOTHING
        if self._take("begin"):
            statements = []
            while not self._take("end"):
                statements.append(self._statement())
            return ("block", statements)
        if self._take("if"):
            condition, then = self._bracketed(), self._statement()
            return ("if", condition, then, self._statement() if self._take("else") else _NOTHING)
        if self._take("casez") or self._take("case"):
            return self._cases(self._bracketed())
        return self._assignment()

    def _cases(self, subject: Expression) -> Statement:
        cases: list[tuple[list[Expression], Statement]] = []
        default = _NOTHING
        while not self._take("endcase"):
            if self._take("default"):
                self._expect(":")
                default = self._statement()
            else:
                cases.append((self._list(lambda: _number(self._tokens.pop()), ":"), self._statement()))
        return ("case", subject, cases, default)

    def _assignment(self) -> Statement:
        target = self._operand()
        operator = "<=" if self._tokens[-1] == "<=" else "="
        self._expect(operator)
        value = self._expression()
        self._expect(";")
        return (operator, target, value)

    def _bracketed(self) -> Expression:
        self._expect("(")
        value = self._expression()
        self._expect(")")
        return value

    def _expression(self) -> Expression:
        """Operators that differ must have brackets between them, so there is no precedence to get wrong."""
        tokens, first = self._tokens, self._term()
        if (operator := tokens[-1]) in _BINARY:
            parts = [tokens.pop(), first, self._term()]
            while operator in _CHAINED and self._take(operator):
                parts.append(self._term())
            return tuple(parts)
        if self._take("?"):
            then = self._term()
            self._expect(":")
            return ("?", first, then, self._term())
        return first

    def _term(self) -> Expression:
        return (self._tokens.pop(), self._operand()) if self._tokens[-1] in _UNARY else self._operand()

    def _operand(self) -> Expression:
        if self._tokens[-1] == "(":
            return self._bracketed()
        if self._take("{"):
            return ("join", *self._list(self._expression, "}"))
        if self._tokens[-1][:1].isdigit():
            return _number(self._tokens.pop())
        name = self._name()
        if not self._take("["):
            return ("net", name)
        high = int(self._tokens.pop())
        low = int(self._tokens.pop()) if self._take(":") else high
        self._expect("]")
        return ("bits", name, low, high + 1)

    def _list(self, item: Any, end: str) -> list[Any]:
        items = [item()]
        while self._take(","):
            items.append(item())
        self._expect(end)
        return items

    def _name(self) -> str:
        if not _NAME.fullmatch(self._tokens[-1]):
            raise self._unexpected("a name")
        return self._tokens.pop().removeprefix("\\")

    def _take(self, token: str) -> bool:
        return self._tokens[-1] == token and bool(self._tokens.pop())

    def _expect(self, *tokens: str) -> None:
        for token in tokens:
            if not self._take(token):
                raise self._unexpected(f"`{token}`")

    def _unexpected(self, wanted: str) -> RejectedError:
        found = " ".join(self._tokens[:-7:-1])[:120].strip() or "the end"
        return RejectedError(
            f"The Verilog is not as Leverframe writes it: {wanted} was expected at `{found}`."
        )


def _number(token: str) -> Expression:
    found = re.fullmatch(r"(\d{1,4})'([bdh])([0-9a-f]+)", token)
    if not found:
        raise RejectedError(
            f"The Verilog holds `{token[:40]}`, which is not a sized number of zeros and ones."
        )
    width = int(found[1])
    return ("number", int(found[3], {"b": 2, "d": 10, "h": 16}[found[2]]) % (1 << width), width)
