"""The notation inside a control table's cells: lists of names, and points with their lies."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

from leverframe.common.files.problems import listed, shown
from leverframe.common.files.rows import Typed
from leverframe.common.findings import Place
from leverframe.station.design.layout import Lie
from leverframe.station.readers.table_draft import LIES, Vocabulary

T = TypeVar("T")

#: A cell that says it has no entries, unless that is a name. `NO_ENTRIES` is never a name.
PLACEHOLDERS = ("none", "nil", "n/a", "-", "--", "–", "—")
NO_ENTRIES = "[]"
_MOST_WORDS_IN_A_NAME = 12

_QUOTED = r'"(?:\\.|[^"\\])*"'
_PIECE = re.compile(rf"\s*((?:\(?{_QUOTED})?[^,;\r\n]*)")
_BRACKETS = re.compile(r"(?<![^\s,;)])\(([^()]+)\)(?![^\s,;(])")
_LIE = r"(normal|reverse|n|r)"
_MARKED = re.compile(rf"(.+)[:=]\s*{_LIE}", re.IGNORECASE | re.DOTALL)
_SUFFIXED = [
    re.compile(pattern, re.IGNORECASE | re.DOTALL)
    for pattern in (rf"(.+){_LIE}", rf"(.+)[-/]{_LIE}", rf"(.+)\({_LIE}\)")
]


def quoted(name: str, *, in_list: bool) -> str:
    """A name as a cell holds it: in JSON's quotes only if it would not read back without them."""
    plain = name.isprintable() and name == name.strip() and not name.startswith(('"', '("'))
    if in_list:
        plain = plain and not re.search("[,;]", name) and name != NO_ENTRIES
    if plain:
        return name
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1] for c in json.dumps(name, ensure_ascii=False)
    )


def unquoted(text: str) -> str | None:
    """The name in JSON's quotes; None if the text is not in them."""
    try:
        return json.loads(text).encode().decode() if re.fullmatch(_QUOTED, text) else None
    except ValueError:
        return None


def pieces(text: str) -> list[str]:
    """What stands between commas, semicolons and line breaks."""
    return [piece.strip() for piece in _PIECE.findall(text) if piece.strip()]


class _Setting(NamedTuple):
    point: str
    lie: Lie
    #: False for a bare name, which is normal only by the convention that brackets mean reverse.
    stated: bool = True

    def __str__(self) -> str:
        return f"{self.point} {self.lie}"


@dataclass(frozen=True)
class Cell:
    """A cell in one of the table's columns. Whatever cannot be read is reported and left out."""

    text: str
    typed: Typed | None
    place: Place
    column: str
    vocabulary: Vocabulary

    def name(self) -> str:
        found = self._unique(self.text, self._spelled(self.text) if self.typed is None else [])
        return found or self._converted() or self._unknown(self.text)

    def names(self) -> list[str]:
        return self._list(self._spelled, lambda name: name)

    def lies(self) -> list[tuple[str, Lie]]:
        cell = self
        if not all(_splits(piece, self._settings) for piece in pieces(self.text)):
            cell = replace(self, text=_BRACKETS.sub(self._each_in_brackets, self.text))
        settings = cell._list(self._settings, lambda name: _Setting(name, Lie.NORMAL, stated=False))
        bare = [shown(setting.point) for setting in settings if not setting.stated]
        if bare and "(" not in self.text and len(bare) < len(settings):
            message = f"The cell gives a lie for some points, but none for {listed(bare)}."
            self.vocabulary.problems.error(self.place, "bad-value", message, "Add `:N` or `:R`.")
        return [(setting.point, setting.lie) for setting in settings]

    def _each_in_brackets(self, group: re.Match[str]) -> str:
        """`(P1, P2)` is `(P1), (P2)`."""
        splits = [_splits(piece, self._spelled) for piece in pieces(group[1])]
        if not splits or any(len(ways) != 1 for ways in splits):
            return group[0]
        return "".join(f",({quoted(name, in_list=True)})," for (names,) in splits for name in names)

    def _list(self, read: Callable[[str], list[T]], whole: Callable[[str], T]) -> list[T]:
        if self.text == NO_ENTRIES or (self.text.casefold() in PLACEHOLDERS and not read(self.text)):
            return []
        splits = {piece: _splits(piece, read) for piece in pieces(self.text)}
        if (self.typed is not None or not all(splits.values())) and (name := self._converted()):
            return [whole(name)]
        entries: list[T] = []
        for piece in pieces(self.text):
            if not splits[piece]:
                strangers = [word for word in piece.split() if not read(word)]
                self._unknown(strangers[0] if 0 < len(strangers) < len(piece.split()) else piece)
            elif len(splits[piece]) > 1:
                self._ambiguous(piece, [", ".join(map(str, split)) for split in splits[piece]])
            else:
                entries += splits[piece][0]
        return entries

    def _spelled(self, text: str) -> list[str]:
        known, name = self.vocabulary.of(self.column), unquoted(text)
        return [name] if name is not None and name in known.names else known.spelled(text)

    def _settings(self, text: str) -> list[_Setting]:
        def by(pattern: re.Pattern[str]) -> list[_Setting]:
            match = pattern.fullmatch(text)
            return (
                [_Setting(p, LIES[match[2].casefold()]) for p in self._spelled(match[1].strip())]
                if match
                else []
            )

        if marked := by(_MARKED):
            return marked
        found = [_Setting(point, Lie.NORMAL, stated=False) for point in self._spelled(text)]
        if text.startswith("(") and text.endswith(")"):
            found += [_Setting(point, Lie.REVERSE) for point in self._spelled(text[1:-1].strip())]
        return list(dict.fromkeys([*found, *(setting for pattern in _SUFFIXED for setting in by(pattern))]))

    def _converted(self) -> str:
        """The one name that the whole cell stands for, though a spreadsheet may have changed it."""
        name = self._unique(self.text, self.vocabulary.of(self.column).meant(self.text, self.typed))
        if name and name != self.text:
            self.vocabulary.problems.note(
                self.place,
                "name-recovered",
                f"{shown(self.text)} was read as {shown(name)}, which a spreadsheet turns into that.",
                "Format the column as text, and type the name again.",
            )
        return name

    def _unique(self, text: str, names: list[str]) -> str:
        if len(names) > 1:
            self._ambiguous(text, names)
        return names[0] if names else ""

    def _ambiguous(self, text: str, readings: list[str]) -> None:
        self.vocabulary.problems.error(
            self.place,
            "ambiguous-name",
            f"{shown(text)} in `{self.column}` may mean {listed(map(shown, readings), 'or')}.",
            "Format the cell as text, with commas between names and a colon before a lie: `P1:N, P2:R`.",
        )

    def _unknown(self, text: str) -> str:
        fix = ""
        if self.typed is not None:
            fix = "The cell holds a number or a date. Format it as text, and type the name again."
        elif "points" in self.column and (marked := re.fullmatch(r"(.+)[:=]\s*(.*)|\((.+)\)", text)):
            point = (marked[1] or marked[3]).strip()
            if self._spelled(point):
                message = f"{shown(text)} does not give the lie of point {shown(point)}."
                self.vocabulary.problems.error(
                    self.place, "bad-value", message, "Write `:N` or `:R` after it."
                )
                return ""
            text = point
        self.vocabulary.unknown(self.column, text, self.place, fix)
        return ""


def _splits(piece: str, read: Callable[[str], list[T]]) -> list[list[T]]:
    """The piece as one entry; failing that, up to two of the ways to split it on spaces into entries."""
    if whole := read(piece):
        return [[entry] for entry in whole]
    words = piece.split()
    ways: list[list[list[T]]] = [[[]]]
    for end in range(1, len(words) + 1):
        starts = range(max(0, end - _MOST_WORDS_IN_A_NAME), end)
        ways.append(
            [
                [*way, last]
                for at in starts
                if ways[at]
                for last in read(" ".join(words[at:end]))
                for way in ways[at]
            ][:2]
        )
    return ways[-1]
