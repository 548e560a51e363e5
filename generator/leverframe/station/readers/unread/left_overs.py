"""Finds what is left in a tree of XML, JSON or YAML after a reader has taken what it understands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from leverframe.common.files.xml_tree import TEXT, Tag
from leverframe.common.files.yaml_tree import ListNode, MapNode, Node, Scalar
from leverframe.common.files.yaml_values import Value
from leverframe.common.findings import Place

#: Names from the root down. An attribute is `@name`. The keys that are an author's own ids are left out.
Trail = tuple[str, ...]
Test = Callable[[Trail], bool]

_EVERY_KEY = None


class LeftOver(NamedTuple):
    trail: Trail
    place: Place
    #: What it says, if that is one word or number.
    value: str = ""
    #: The names of all that is in it.
    holds: frozenset[str] = frozenset()


def left_in_xml(root: Tag, is_harmless: Test, is_list: Test) -> Iterator[LeftOver]:
    """A list is a tag that only holds others, and so needs no reading itself."""

    def visit(tag: Tag, trail: Trail) -> Iterator[LeftOver]:
        if tag.dismissed or (tag.taken is None and is_harmless(trail)):
            return
        if tag.taken is None and tag is not root and not is_list(trail):
            if all(each.taken is None for each in tag.walk()):
                yield LeftOver(trail, tag.place, "", frozenset(each.name for each in tag.walk()))
                return
            yield LeftOver(trail, tag.place)
        for name, value in (*tag.attributes.items(), (TEXT, tag.text)):
            own = (*trail, name if name == TEXT else f"@{name}")
            if value.strip() and name not in (tag.taken or ()) and not is_harmless(own):
                yield LeftOver(own, tag.place, value)
        for child in tag.children:
            yield from visit(child, (*trail, child.name))

    return visit(root, (root.name,))


@dataclass(slots=True)
class Recorded(Value):
    """A value that records which keys are taken, from it and from all below it."""

    taken: set[tuple[int, str | None]] = field(default_factory=set)

    @classmethod
    def of(cls, value: Value) -> Recorded:
        return cls(value.node, value.place, value.problems)

    def __getitem__(self, key: str) -> Recorded:
        self.taken.add((id(self.node), key))
        return self._recording(Value.__getitem__(self, key))

    def entries(self) -> dict[str, Value]:
        self.taken.add((id(self.node), _EVERY_KEY))
        return Value.entries(self)

    def items(self) -> list[Value]:
        return [self._recording(item) for item in Value.items(self)]

    def _recording(self, value: Value) -> Recorded:
        return Recorded(value.node, value.place, value.problems, value.key, value.parent, self.taken)

    def left(self, is_harmless: Test) -> Iterator[LeftOver]:
        def visit(node: Node | None, trail: Trail) -> Iterator[LeftOver]:
            if isinstance(node, ListNode):
                for item in node.items:
                    yield from visit(item, trail)
            elif isinstance(node, MapNode):
                for key, value in node.values.items():
                    own = trail if (id(node), _EVERY_KEY) in self.taken else (*trail, key)
                    if (id(node), key) in self.taken:
                        yield from visit(value, own)
                    elif not is_harmless(own) and _says_something(value):
                        text = value.text if isinstance(value, Scalar) else ""
                        yield LeftOver(own, node.key_places[key], text, frozenset(_keys_in(value)))

        return visit(self.node, ())


def _says_something(node: Node) -> bool:
    if isinstance(node, Scalar):
        return bool(node.text)
    return any(map(_says_something, node.items if isinstance(node, ListNode) else node.values.values()))


def _keys_in(node: Node) -> Iterator[str]:
    if isinstance(node, MapNode):
        yield from node.values
    if not isinstance(node, Scalar):
        for inner in node.items if isinstance(node, ListNode) else node.values.values():
            yield from _keys_in(inner)
