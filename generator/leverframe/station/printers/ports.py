"""The HDL's interface and the widths of its counters, as every printer and checker of it takes them."""

from __future__ import annotations

from leverframe.station.logic.equations import Action, Timer
from leverframe.station.logic.logic import Logic

_OF_POINTS = (Action.NORMAL, Action.REVERSE)
_ALWAYS = (Action.SET, Action.CANCEL, *_OF_POINTS)


class Ports:
    def __init__(self, logic: Logic) -> None:
        equations = logic.equations
        self.actions = sorted({*_ALWAYS, *(action for action, _ in equations.commands)})
        places = {
            "route": {str(name): number for number, name in enumerate(logic.station.routes)},
            "point": {str(name): number for number, name in enumerate(logic.points)},
        }
        #: The value of `target` for each command: the route's row, or the point's place in order.
        self.targets = {
            (action, name): places[self.subject(action)][name] for action, name in equations.commands
        }
        self.command_width = max(self.actions).bit_length()
        self.target_width = max(max(map(len, places.values())) - 1, 1).bit_length()
        #: The width of each input but the clock and the reset.
        self.inputs = {"tick": 1, "command": self.command_width, "target": self.target_width}
        self.inputs |= {var.name: 1 for var in equations.indications.values()}
        self.outputs = [bit for bit in equations.registers if bit.output]
        #: The width of each timer's counter.
        self.counters = {
            step: step.ticks.bit_length()
            for block in equations.blocks
            for step in block.steps
            if isinstance(step, Timer)
        }

    @staticmethod
    def subject(action: Action) -> str:
        return "point" if action in _OF_POINTS else "route"
