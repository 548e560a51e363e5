"""Tidy YAML, in which any YAML reader takes text for text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from leverframe.common.files.yaml_tree import ListNode, MapNode, Scalar

_PLAIN = re.compile(r"[^\W\d][\w./+-]*( [\w./+-]+)*|[0-9]+(?![eExXoObB])[^\W\d_]\w*")
_RESERVED = ("y", "n", "yes", "no", "true", "false", "on", "off", "null")
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"}
#: YAML needs a `?` before a key of over 1,024 bytes.
_LONG_KEY = 250


def block(mapping: Mapping[str, object], levels: int, indent: str = "") -> Iterator[str]:
    """The lines of a mapping. Below so many `levels`, a value is written on one line."""
    for key, value in mapping.items():
        head = _key(key, f"\n{indent}")
        inner = value.values if isinstance(value, MapNode) else value
        if levels > 1 and isinstance(inner, Mapping) and inner:
            yield f"{indent}{head}"
            yield from block(inner, levels - 1, f"{indent}  ")
        else:
            yield f"{indent}{head} {flow(value)}".rstrip(" ")


def flow(value: object) -> str:
    """Text, a number, a truth value, a list, a mapping or a node that was read, on one line."""
    match value:
        case Scalar(text=text, plain=True) if re.fullmatch(r"(-?[\w.+~]+(:[0-9]+)*)?", text):
            return text or "null"
        case Scalar(text=text) | (str() as text):
            return _text(text)
        case bool():
            return str(value).lower()
        case int() | float():
            return repr(float(value)).removesuffix(".0")
        case MapNode(values=entries) | (Mapping() as entries):
            return "{" + ", ".join(f"{_key(key, ' ')} {flow(item)}" for key, item in entries.items()) + "}"
        case ListNode(items=items) | (Sequence() as items):
            return "[" + ", ".join(map(flow, items)) + "]"
    raise TypeError(f"{value!r} has no YAML form")


def comment(text: str) -> Iterator[str]:
    import textwrap

    printable = "".join(character if character.isprintable() else " " for character in text)
    return (f"# {line}" for line in textwrap.wrap(printable, 108))


def _key(key: str, gap: str) -> str:
    text = _text(key)
    return f"? {text}{gap}:" if len(text) > _LONG_KEY else f"{text}:"


def _text(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.casefold() not in _RESERVED:
        return text
    return '"' + "".join(_ESCAPES.get(c) or (c if c.isprintable() else _escaped(c)) for c in text) + '"'


def _escaped(character: str) -> str:
    return f"\\u{ord(character):04x}" if ord(character) <= 0xFFFF else f"\\U{ord(character):08x}"
