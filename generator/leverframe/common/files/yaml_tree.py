"""YAML or JSON as a tree of nodes with their places. Every scalar stays text, exactly as typed."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import yaml

from leverframe.common.files.problems import Problems, shown
from leverframe.common.findings import Finding, InputError, Place

MAX_DEPTH = 64
#: Counts a value once for each alias that repeats it.
MAX_VALUES = 5_000_000

_LOADER: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "seq", "map"))}
_SURROGATE = re.compile("[\ud800-\udfff]")
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(?=(\s*:)?)')
#: What a string may hold in JSON but not in YAML: raw control characters, and a character as two escapes.
_JSON_ONLY = re.compile(r"\\\\|\\ud[89ab]..\\ud[c-f]..|[\x7f-\x9f\u2028\u2029\ufffe\uffff]", re.IGNORECASE)


@dataclass(slots=True)
class Scalar:
    place: Place
    text: str
    #: Written without quotes.
    plain: bool = True


@dataclass(slots=True)
class ListNode:
    place: Place
    items: list[Node] = field(default_factory=list)


@dataclass(slots=True)
class MapNode:
    place: Place
    values: dict[str, Node] = field(default_factory=dict)
    key_places: dict[str, Place] = field(default_factory=dict)


Node = Scalar | ListNode | MapNode


def parse_yaml(text: str, file: str, problems: Problems) -> Node:
    """The one document in the text. Nodes are shared, between aliases and between calls: never change one."""
    try:
        root, findings = _parse(text, file)
    except InputError as error:
        raise InputError([*problems.findings, *error.findings]) from None
    for finding in findings:
        problems.add(finding)
    return root


@lru_cache(maxsize=1)  # a command first asks what kind of file it has, then reads it
def _parse(text: str, file: str) -> tuple[Node, tuple[Finding, ...]]:
    builder = _Builder(file)
    text = _json_as_yaml(text)
    try:
        return builder.build(_LOADER(text)), builder.problems.findings
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, file, builder.problems) from None


def _json_as_yaml(text: str) -> str:
    """Respells the little of JSON that YAML parsers refuse, keeping each value on its line."""

    def character(match: re.Match[str]) -> str:
        code = ord(json.loads(f'"{match[0]}"'))
        return f"\\U{code:08x}"

    def string(match: re.Match[str]) -> str:
        # After a `?`, a key may be of any length, and its colon on another line.
        return ("? " if match[1] else "") + _JSON_ONLY.sub(character, match[0])

    if not text.lstrip().startswith("{"):
        return text
    try:
        json.loads(text, parse_int=str)
    except (ValueError, RecursionError):
        return re.sub(r"(?m)^[ \t]+", " ", text)
    return _JSON_STRING.sub(string, text.replace("\t", " "))


def _syntax_error(error: yaml.YAMLError, text: str, file: str, problems: Problems) -> InputError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        control = yaml.reader.Reader.NON_PRINTABLE.search(text)
        return problems.fatal(
            Place(file, text.count("\n", 0, control.start()) + 1 if control else None),
            "yaml-syntax",
            f"YAML does not allow the control character {shown(control[0]) if control else 'here'}.",
            "Delete it.",
        )
    lines = text.split("\n")
    number = min(error.problem_mark.line, len(lines) - 1)
    message = f"This is not valid YAML: {error.problem}"
    if error.context and error.context_mark and error.context_mark.line != number:
        message += f", {error.context} from line {error.context_mark.line + 1}"
    if re.match(r" *[\t\xa0]", lines[number]):
        fix = "Indent with ordinary spaces, not tabs or non-breaking spaces."
    elif any("\xa0" in line for line in lines[max(0, number - 1) : number + 1]):
        fix = "Replace the non-breaking space on this line, or the one before, with an ordinary space."
    elif re.match(r"<{7}|={7}|>{7}", lines[number]):
        fix = "Resolve the merge conflict that is marked here."
    else:
        fix = "Check the indentation and the brackets, and put quotes round a name with punctuation in it."
    return problems.fatal(Place(file, number + 1), "yaml-syntax", f"{message}.", fix)


@dataclass(slots=True)
class _Open:
    """A list or mapping whose end has not come yet."""

    node: ListNode | MapNode
    anchor: str | None
    values_before: int
    flow: bool
    height: int = 1
    key: Scalar | None = None
    merged: list[Node] = field(default_factory=list)

    @property
    def in_json(self) -> bool:
        """Whether the next value follows a quoted key within braces."""
        return self.flow and self.key is not None and not self.key.plain


class _Builder:
    def __init__(self, file: str) -> None:
        self.problems = Problems()
        self._place = Place(file, 1)
        self._open: list[_Open] = []
        #: Each anchor's node, with the number of values in it and the depth of its nesting.
        self._anchors: dict[str, tuple[Node, int, int]] = {}
        self._values = 0
        self._root: Node | None = None

    def build(self, parser: Any) -> Node:
        while (event := parser.get_event()) is not None:
            if event.start_mark.line + 1 != self._place.line:
                self._place = Place(self._place.file, event.start_mark.line + 1)
            if isinstance(event, yaml.ScalarEvent):
                self._scalar(event)
            elif isinstance(event, yaml.CollectionStartEvent):
                self._begin(event)
            elif isinstance(event, yaml.CollectionEndEvent):
                self._end()
            elif isinstance(event, yaml.AliasEvent):
                self._alias(event.anchor or "")
        return self._root or Scalar(Place(self._place.file, 1), "")

    def _scalar(self, event: yaml.ScalarEvent) -> None:
        node = Scalar(self._place, event.value, not event.style and event.tag is None)
        if not node.plain:
            self._check_tag(event.tag)
            if _SURROGATE.search(node.text):
                raise self._fatal("yaml-syntax", "This escape is half a character.", "Type the character.")
        elif node.text == "null" and self._open and self._open[-1].in_json:
            node.text = ""  # JSON's null is no name
        if event.anchor:
            self._anchors[event.anchor] = (node, 1, 0)
        self._count(1, 0)
        self._attach(node, 0)

    def _begin(self, event: yaml.CollectionStartEvent) -> None:
        self._check_tag(event.tag)
        node = MapNode(self._place) if isinstance(event, yaml.MappingStartEvent) else ListNode(self._place)
        self._open.append(_Open(node, event.anchor, self._values, bool(event.flow_style)))
        self._count(1, 0)

    def _end(self) -> None:
        done = self._open.pop()
        for other in done.merged:
            if not isinstance(other, MapNode) or not isinstance(done.node, MapNode):
                raise self._fatal("yaml-syntax", "`<<` can merge only mappings.", "Give it one's alias.")
            for key, value in other.values.items():
                done.node.values.setdefault(key, value)
                done.node.key_places.setdefault(key, other.key_places[key])
        if done.anchor:
            self._anchors[done.anchor] = (done.node, self._values - done.values_before, done.height)
        self._attach(done.node, done.height)

    def _alias(self, anchor: str) -> None:
        if anchor not in self._anchors:
            raise self._fatal(
                "yaml-syntax",
                f"The alias {shown('*' + anchor)} has no finished anchor before it.",
                "Define the anchor first. If this is a name, put quotes round it.",
            )
        node, values, height = self._anchors[anchor]
        self._count(values, height)
        self._attach(node, height)

    def _attach(self, node: Node, height: int) -> None:
        if not self._open:
            if isinstance(node, Scalar) and not node.text:
                return
            if self._root is not None:
                self._place = node.place
                raise self._fatal("yaml-syntax", "A second document starts here.", "Keep one to a file.")
            self._root = node
            return
        parent = self._open[-1]
        if height >= parent.height:
            parent.height = height + 1
        if isinstance(parent.node, ListNode):
            parent.node.items.append(node)
        elif parent.key is not None:
            self._put(parent, parent.node, parent.key, node)
            parent.key = None
        elif isinstance(node, Scalar):
            parent.key = node
        else:
            raise self._fatal("yaml-syntax", "A key here is a list or a mapping.", "Put quotes round it.")

    def _put(self, parent: _Open, mapping: MapNode, key: Scalar, value: Node) -> None:
        if key.plain and key.text == "<<":
            parent.merged += value.items if isinstance(value, ListNode) else [value]
        elif key.text in mapping.values:
            self.problems.error(
                key.place,
                "duplicate-key",
                f"{shown(key.text)} is given twice, here and on {mapping.key_places[key.text].within_file}.",
                "Remove or rename one of them.",
            )
        else:
            mapping.values[key.text] = value
            mapping.key_places[key.text] = key.place

    def _count(self, values: int, height: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise self._fatal(
                "too-many-values",
                f"With its aliases expanded, the file holds more than {MAX_VALUES:,} values.",
                "Use fewer aliases of aliases, or split the file.",
            )
        if len(self._open) + height > MAX_DEPTH:
            raise self._fatal(
                "nested-too-deeply", f"This is nested more than {MAX_DEPTH} deep.", "Check the brackets."
            )

    def _check_tag(self, tag: str | None) -> None:
        if tag not in _TAGS:
            self.problems.error(
                self._place,
                "yaml-tag",
                f"The YAML tag {shown(str(tag))} is not supported.",
                "Remove it. If this is a name that starts with `!`, put quotes round it.",
            )

    def _fatal(self, code: str, message: str, fix: str) -> InputError:
        return self.problems.fatal(self._place, code, message, fix)
