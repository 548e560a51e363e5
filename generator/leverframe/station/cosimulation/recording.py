"""Runs the emitted reference under traffic, and keeps every value in every cycle."""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from struct import Struct
from types import ModuleType

from leverframe.station.cosimulation.traffic import Traffic
from leverframe.station.logic.equations import Indication, Timer
from leverframe.station.logic.logic import Logic
from leverframe.station.printers.ports import Ports

#: A word through time: for each of its bits, lowest first, a number whose n-th digit is the bit in cycle n.
Lanes = list[int]
_DIGITS = bytes.maketrans(b"\0\1", b"01")


class Recording:
    def __init__(self, logic: Logic, ports: Ports, reference: ModuleType, seed: int = 0) -> None:
        equations, box = logic.equations, reference.Interlocking()
        traffic = Traffic(logic, box, seed)
        fields = [
            (
                step.expired
                if isinstance(step, Timer)
                else step.register.old
                if step.register
                else step.target
            ).name
            for block in equations.blocks
            for step in block.steps
        ]
        counters = [timer.counter for timer in ports.counters]
        # The last name makes the getter give a tuple, even for one timer.
        truths, counts = itemgetter(*fields), itemgetter(*counters, counters[0])
        pack = Struct(f"{len(fields)}?").pack
        shown_names: dict[Indication, list[str]] = {}
        for kind, name in equations.indications:
            shown_names.setdefault(kind, []).append(name)
        states, shown, numbers = bytearray(), bytearray(), []
        for showing, command, tick, reset in traffic.run():
            given = command and reference.Command(reference.Action(command[0]), command[1])
            indications = {kind.value: names for kind, names in showing.items()}
            box.scan(reference.Inputs(**indications, command=given, ticks=tick))
            if reset:
                box.state = reference.State()
            values = vars(reference.State if reset else box.state)
            states += pack(*truths(values))
            for kind, names in shown_names.items():
                shown.extend(map(showing[kind].__contains__, names))
            order = (command[0], ports.targets[command]) if command else (0, 0)
            numbers.append((reset, tick, *order, *counts(values)))

        self.cycles, self.travelled = len(numbers), traffic.travelled
        columns = list(zip(*numbers, strict=True))
        #: The HDL's input ports.
        self.inputs = _of_truths(
            shown,
            [equations.indications[kind, name].name for kind, names in shown_names.items() for name in names],
        )
        for name, column in zip(("rst", "tick", "command", "target"), columns, strict=False):
            self.inputs[name] = _of_numbers(column, ports.inputs.get(name, 1))
        #: The reference's registers, wires and counters, after each scan.
        self.state = _of_truths(states, fields)
        for (timer, width), column in zip(ports.counters.items(), columns[4:], strict=False):
            self.state[timer.counter] = _of_numbers(column, width)


def _of_truths(rows: bytearray, names: Sequence[str]) -> dict[str, Lanes]:
    return {name: [int(rows[n :: len(names)][::-1].translate(_DIGITS), 2)] for n, name in enumerate(names)}


def _of_numbers(column: Sequence[int], width: int) -> Lanes:
    digits = {number: f"{number % (1 << width):0{width}b}" for number in set(column)}
    rows = "".join(map(digits.__getitem__, reversed(column)))
    return [int(rows[n::width], 2) for n in reversed(range(width))]
