"""A station's stored input and index, and its logic as the model has it, cut loose from the railway."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from leverframe.recheck.gates import FALSE
from leverframe.recheck.model import Model
from leverframe.recheck.result import RejectedError, require_same

LIES = ("normal", "reverse")
#: In the order of their numbers on the `command` port, from 1.
ACTIONS = ("SET", "CANCEL", "NORMAL", "REVERSE", "RELEASE", "BLOCK", "UNBLOCK")
_MOVABLE = ("points", "slips", "derailers")
_DEFAULT_SECONDS = {"approach_release": 120, "overlap_release": 60, "release_delay": 0}
#: The indications that only some stations have.
_FURTHER = ("lit", "unapproached", "consented")


class StoredStation:
    """`given` is the stored station file, in which every value is text. `index` names its parts in the model."""

    def __init__(self, text: str, index: Mapping[str, Any], model: Model) -> None:
        self.given: dict[str, Any] = yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        self.index, self.model, self.gates = index, model, model.gates
        self.routes: dict[str, Any] = self.given.get("routes") or {}
        self.signals: dict[str, Any] = self.given.get("signals", {})
        self.points = {name: part for group in _MOVABLE for name, part in self.given.get(group, {}).items()}
        elements = {**self.given.get("tracks", {}), **self.given.get("diamonds", {}), **self.points}
        self.section_of: dict[str, str] = {name: part.get("section", name) for name, part in elements.items()}
        for kind, names in (
            ("sections", set(self.section_of.values())),
            ("points", self.points),
            ("signals", self.signals),
            ("level_crossings", self.given.get("level_crossings", {})),
            ("routes", self.routes),
        ):
            require_same(
                index[kind], names, f"Against the stored input, the model's {kind.replace('_', ' ')}"
            )

        #: Identifiers, by the word and the name that the Python reference uses for each.
        self.indications: dict[tuple[str, str], str] = {
            **{("clear", name): ids["clear"] for name, ids in index["sections"].items()},
            **{(lie, name): ids["detected"][lie] for name, ids in index["points"].items() for lie in LIES},
            **{("closed", name): ids["shows_closed"] for name, ids in index["level_crossings"].items()},
            **{
                (word, name): identifier
                for word in _FURTHER
                for name, identifier in index.get(word, {}).items()
            },
        }
        #: Identifiers, by the action and the number on the `target` port.
        self.commands: dict[tuple[str, int], str] = {}
        #: The names of routes and of points in the order of those numbers, for each action.
        self.targets = {
            action: list(index["points" if action.lower() in LIES else "routes"]) for action in ACTIONS
        }
        for action, names in self.targets.items():
            for number, name in enumerate(names):
                ids = index["points"][name]["move"] if action.lower() in LIES else index["routes"][name]
                if ids.get(action.lower()) is not None:
                    self.commands[action, number] = ids[action.lower()]
        self.timers: dict[str, Any] = {timer["counter"]: timer for timer in index["timers"]}

        loose = [
            *self.indications.values(),
            *self.commands.values(),
            *(t["expired"] for t in index["timers"]),
        ]
        #: A variable for each register, and for all else that the logic may read.
        self.variables = {name: model.state[name] for name in index["registers"]}
        self.variables.update((name, self.gates.variable()) for name in loose)
        if len(self.variables) != len(index["registers"]) + len(loose):
            raise RejectedError("The index gives two things one identifier.")
        given = {f"{name}@0": self.variables[name] for name in loose}
        #: The model's input for a reset. Older evidence has none.
        self.reset: int | None = model.inputs[index["reset"]] if "reset" in index else None
        values = model.values_with(given | ({f"{index['reset']}@0": FALSE} if self.reset else {}))
        #: Each register's next value.
        self.next = {name: values[f"{name}@1"] for name in index["registers"]}

    def ticks(self, counter: str) -> int:
        """Ticks come once a second and the first may come at once, so a time needs one more than its seconds."""
        return (
            math.ceil(
                self.seconds(self.timers[counter].get("under", ["timing"]), self.timers[counter]["time"])
            )
            + 1
        )

    def seconds(self, under: Sequence[str], key: str) -> float:
        group = self.given
        for name in under:
            group = group.get(name, {})
        return float(group[key] if key in group or under != ["timing"] else _DEFAULT_SECONDS[key])

    def called(self, points: Mapping[str, str]) -> set[tuple[str, str]]:
        """These points with their lies, and the ends that are paired with them."""
        called = set(points.items())
        for name, lie in points.items():
            ends = self.points[name].get("paired", [])
            for end in ends:
                opposite = isinstance(ends, dict) and ends[end] == "opposite"
                called.add((end, LIES[LIES.index(lie) ^ opposite]))
        return called

    def sections_of_legs(self, route: str) -> list[list[str]]:
        """The row's sections, cut at its `via` signals."""
        remaining = iter(self.routes[route]["sections"])
        legs = self.index["routes"][route]["legs"]
        return [[section for _, section in zip(leg["locks"], remaining, strict=False)] for leg in legs]
