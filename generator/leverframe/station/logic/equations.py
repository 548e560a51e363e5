"""The form of the logic: named Boolean equations and timers, in blocks, in the order of one scan."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import NamedTuple

from leverframe.common.identifiers import Namer
from leverframe_proofs.expr import Expr


class Action(IntEnum):
    """An operator's command. The numbers are those of the HDL's `command` port, where 0 is none."""

    SET = 1
    CANCEL = 2
    NORMAL = 3
    REVERSE = 4
    RELEASE = 5
    BLOCK = 6
    UNBLOCK = 7


class Indication(Enum):
    """An input from the trackside. Each is false when it fails."""

    CLEAR = "clear"
    NORMAL = "normal"
    REVERSE = "reverse"
    CLOSED = "closed"
    #: A signal's red lamp is sound.
    LIT = "lit"
    #: No train is approaching a signal from beyond the boundary.
    UNAPPROACHED = "unapproached"
    #: The neighbour's consent is seen on a link.
    CONSENTED = "consented"


@dataclass(frozen=True, eq=False)
class Bit:
    """A register, `initial` after reset. `old` is its value before a scan, and `new` the value after."""

    old: Expr
    new: Expr
    #: Outputs are the registers that the world outside may read.
    output: bool
    initial: bool = False


@dataclass(frozen=True)
class Equation:
    """Gives `target` its value for this scan. It is a register's `new`, or a wire that is not kept."""

    target: Expr
    value: Expr
    register: Bit | None = None


class Time(NamedTuple):
    seconds: float
    source: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Timer:
    """`expired` once `running` has held without a break for `seconds`. `running` reads only old values."""

    expired: Expr
    running: Expr
    seconds: float
    counter: str
    #: The keys that lead to its time in the station file.
    source: tuple[str, ...]

    @property
    def ticks(self) -> int:
        """Ticks come once a second, and the first may come at once: never early, and under 2 s late."""
        return math.ceil(self.seconds) + 1


@dataclass
class Block:
    """The equations of one section, point, route or signal."""

    name: str
    title: str
    steps: list[Equation | Timer] = field(default_factory=list)


class Equations:
    def __init__(self) -> None:
        self.namer = Namer()
        self.commands: dict[tuple[Action, str], Expr] = {}
        self.indications: dict[tuple[Indication, str], Expr] = {}
        self.registers: list[Bit] = []
        self.blocks: list[Block] = []

    def command(self, action: Action, target: str, doc: str) -> Expr:
        self.commands[action, target] = var = self.namer.variable(doc, action.name.lower(), target)
        return var

    def indication(self, indication: Indication, kind: str, name: str, doc: str) -> Expr:
        self.indications[indication, name] = var = self.namer.variable(doc, kind, name, indication.value)
        return var

    def register(self, doc: str, kind: str, *parts: str, output: bool = False, initial: bool = False) -> Bit:
        old = self.namer.variable(doc, kind, *parts)
        self.registers.append(bit := Bit(old, self.namer.variable("", f"{old.name}_next"), output, initial))
        return bit

    def block(self, title: str, kind: str, *parts: str) -> None:
        """Starts a block, in place of the last one if that has stayed empty."""
        if self.blocks and not self.blocks[-1].steps:
            self.blocks.pop()
        self.blocks.append(Block(self.namer.identifier(kind, *parts), title))

    def assign(self, bit: Bit, value: Expr) -> None:
        self.blocks[-1].steps.append(Equation(bit.new, value, bit))

    def wire(self, value: Expr, doc: str, kind: str, *parts: str) -> Expr:
        var = self.namer.variable(doc, kind, *parts)
        self.blocks[-1].steps.append(Equation(var, value))
        return var

    def timer(self, running: Expr, time: Time, doc: str, kind: str, *parts: str) -> Timer:
        expired = self.namer.variable(f"{doc} has run out", kind, *parts, "expired")
        timer = Timer(
            expired, running, time.seconds, self.namer.identifier(kind, *parts, "ticks"), time.source
        )
        self.blocks[-1].steps.append(timer)
        return timer
