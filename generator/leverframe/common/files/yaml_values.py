"""Typed access to a YAML tree. A wrong value is reported and gives the default, so that reading goes on.

problems = Problems()
document, source = read_yaml(path, problems)
top = document.fields(["name", "length"], required=["name"])
name, length_m = top["name"].text(), top["length"].number(100.0, above=0)
problems.stop_on_errors()
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar, overload

from leverframe.common.files.problems import Problems, did_you_mean, listed, shown
from leverframe.common.files.text import MAX_BYTES, near_miss, read_text
from leverframe.common.files.yaml_tree import ListNode, MapNode, Node, Scalar, parse_yaml
from leverframe.common.findings import Place
from leverframe.common.results import Source

T = TypeVar("T")
D = TypeVar("D")

_NUMBER = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_NOTHING = ("", "~", "null", "Null", "NULL")
_FLAGS = {"true": True, "false": False, "yes": True, "no": False, "on": True, "off": False}


def read_yaml(path: Path, problems: Problems, *, max_bytes: int = MAX_BYTES) -> tuple[Value, Source]:
    text, source = read_text(path, problems, max_bytes=max_bytes)
    return parse_value(text, str(path), problems), source


def parse_value(text: str, file: str, problems: Problems) -> Value:
    root = parse_yaml(text, file, problems)
    return Value(root, root.place, problems)


@dataclass(slots=True)
class Value:
    """What stands under a key or in a list. `node` is None for a key that the file leaves out."""

    node: Node | None
    #: Of the key, where there is one.
    place: Place
    problems: Problems
    key: str | None = None
    parent: Value | None = None

    @property
    def given(self) -> bool:
        """False for a missing key, a blank and a bare `null`. Only `text` takes `null` for a word."""
        node = self.node
        return node is not None and not (isinstance(node, Scalar) and node.plain and node.text in _NOTHING)

    @property
    def written(self) -> bool:
        """False for a missing key and a blank."""
        return self.node is not None and not (isinstance(self.node, Scalar) and not self.node.text)

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, MapNode)

    @property
    def is_list(self) -> bool:
        return isinstance(self.node, ListNode)

    @property
    def what(self) -> str:
        """This value's name in a message."""
        if self.parent is None:
            return "the file"
        if self.key is None:
            return f"an item of {self.parent.what}"
        return shown(self.key) + (f" in {self.parent.what}" if self.parent.parent else "")

    def reject(self, cause: str, fix: str, code: str = "bad-value") -> None:
        """Reports this value. `cause` goes on from its name: "must be even"."""
        self.problems.error(self.place, code, f"{self.what[0].upper()}{self.what[1:]} {cause}.", fix)

    def __getitem__(self, key: str) -> Value:
        if isinstance(self.node, MapNode) and key in self.node.values:
            return Value(self.node.values[key], self.node.key_places[key], self.problems, key, self)
        return Value(None, self.place, self.problems, key, self)

    def entries(self) -> dict[str, Value]:
        """A mapping whose keys are the author's own."""
        if isinstance(self.node, MapNode):
            return {key: self[key] for key in self.node.values}
        if self.given and not (isinstance(self.node, ListNode) and not self.node.items):
            self._expected("a mapping", "Write it as `key: value`, with a space after the colon.")
        return {}

    def fields(self, allowed: Collection[str], required: Collection[str] = ()) -> Value:
        """Checks a mapping's keys, and returns it to be indexed."""
        entries = self.entries()
        for key, value in entries.items():
            if key not in allowed:
                fix = did_you_mean(key, allowed) or f"The keys here are {listed(allowed, most=40)}."
                self.problems.error(
                    value.place, "unknown-key", f"{shown(key)} is no key of {self.what}.", fix
                )
        if self.is_mapping or not self.items():
            for key in required:
                if not self[key].written:
                    self.reject(f"has no {shown(key)}", "Add it.", "missing-key")
        return self

    def refuse_later_format(self, known: int) -> None:
        """Ends the reading of a file whose `format` is later, since its keys may mean something else."""
        if (version := self["format"].integer(known, at_least=1)) > known:
            message = (
                f"The file has format {version}, but this version of Leverframe reads only format {known}."
            )
            raise self.problems.fatal(self["format"].place, "later-format", message, "Upgrade Leverframe.")

    def items(self) -> list[Value]:
        """A list. Anything else is a list of one."""
        if isinstance(self.node, ListNode):
            return [Value(item, item.place, self.problems, None, self) for item in self.node.items]
        return [self] if self.given else []

    def text(self, default: str = "") -> str:
        """A name or a word, exactly as typed."""
        if isinstance(self.node, Scalar):
            if not self.node.text and self.key is None:
                self.reject("is blank", "Fill it in or remove it.")
            return self.node.text or default
        if self.node is not None:
            self._expected("one name or word", "Put quotes round a name with punctuation in it.")
        return default

    def is_among(self, noun: str, names: Collection[str]) -> bool:
        return self.problems.is_known(self.text(), noun, names, self.place)

    def path_beside(self, file: Path) -> Path:
        """A path that is relative to the file that it stands in, which may have been written on Windows."""
        return file.parent / self.text().replace("\\", "/")

    def file_beside(self, file: Path) -> Path:
        """As `path_beside`, but reading ends, with this value's place, unless there is such a file."""
        path = self.path_beside(file)
        if not os.path.isfile(path):
            message = f"{self.what} names {shown(self.text())}, but there is no such file."
            fix = near_miss(path) or "Give its path from this file's folder."
            raise self.problems.fatal(self.place, "file-missing", message, fix)
        return path

    @overload
    def number(
        self, *, above: float | None = ..., at_least: float | None = ..., at_most: float | None = ...
    ) -> float | None: ...

    @overload
    def number(
        self,
        default: D,
        *,
        above: float | None = ...,
        at_least: float | None = ...,
        at_most: float | None = ...,
    ) -> float | D: ...

    def number(
        self,
        default: object = None,
        *,
        above: float | None = None,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> object:
        """A finite decimal number."""
        if not self.given:
            return default
        text = self.node.text.strip() if isinstance(self.node, Scalar) else ""
        if len(text) > 100 or not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text)):
            self._expected("a number", "Write it with a decimal point and no unit, like 12.5.")
        elif above is not None and number <= above:
            self._expected(f"above {above:g}", "Correct it.")
        elif at_least is not None and number < at_least:
            self._expected(f"at least {at_least:g}", "Correct it.")
        elif at_most is not None and number > at_most:
            self._expected(f"at most {at_most:g}", "Correct it.")
        else:
            return number
        return default

    def integer(self, default: D, *, at_least: int | None = None, at_most: int | None = None) -> int | D:
        number = self.number(at_least=at_least, at_most=at_most)
        if number is None:
            return default
        if not number.is_integer():
            self._expected("a whole number", "Correct it.")
            return default
        return int(number)

    def keyword(self, choices: Mapping[str, T], default: D) -> T | D:
        """One of the choices, whose keys are in lower case, typed in any case."""
        if not self.given:
            return default
        word = self.node.text.strip().casefold() if isinstance(self.node, Scalar) else ""
        if word not in choices:
            self._expected(listed(map(shown, choices), "or"), did_you_mean(word, choices) or "Choose one.")
        return choices.get(word, default)

    def flag(self, default: bool = False) -> bool:
        return self.keyword(_FLAGS, default)

    def _expected(self, kind: str, fix: str) -> None:
        found = "a mapping" if self.is_mapping else "a list"
        self.reject(
            f"must be {kind}, not {shown(self.node.text) if isinstance(self.node, Scalar) else found}", fix
        )
