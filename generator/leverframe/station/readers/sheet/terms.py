"""The smallest parts of a cell: a name, a point with its lie, the ends of a pair, or a range."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName
from leverframe.station.readers.sheet.notation import LIE_WORDS, MARK, range_of, unquoted, with_lie
from leverframe.station.readers.table_draft import LIE_COLUMNS, LIES, Vocabulary

_MOST_WORDS_IN_A_TERM = 12
_LABELLED = re.compile(r"(.+)[:=]\s*(\S+)", re.DOTALL)
#: As formal tools write plus and minus, after a colon.
_AFTER_COLON = LIE_WORDS | {"p": Lie.NORMAL, "m": Lie.REVERSE}

Lies = tuple[tuple[ElementName, Lie], ...]


class Entry(NamedTuple):
    column: str
    name: str
    lie: Lie | None = None
    #: False for a bare point, which is normal only by the convention that brackets mean reverse.
    stated: bool = True
    #: The lies with which alone it is needed.
    when: Lies = ()
    #: Its footnote's mark, and the range that it came from.
    mark: str = ""
    span: str = ""

    def __str__(self) -> str:
        return f"{self.name} {self.lie}" if self.lie else self.name


#: One way to read a text.
Reading = tuple[Entry, ...]


@dataclass(frozen=True)
class Terms:
    """Each method gives every way to read a text as one term: none if it is unknown, several if it is ambiguous."""

    vocabulary: Vocabulary
    #: Those that the cell feeds.
    columns: tuple[str, ...]

    def plain(self, text: str) -> list[Reading]:
        """Only names, each with at most a letter, a word or brackets for its lie."""
        return self._any_column(text, is_plain=True)

    def rich(self, text: str) -> list[Reading]:
        if found := self.plain(text) or self._any_column(text, is_plain=False):
            return found
        for mark in reversed(list(MARK.finditer(text))):
            rest = (text[: mark.start()] + text[mark.end() :]).strip()
            if (
                not self.plain(mark[0][1:-1])
                and not MARK.fullmatch(rest)
                and (found := self._marked(rest, mark[0]))
            ):
                return found
        return []

    def spelled(self, column: str, text: str) -> list[str]:
        known, name = self.vocabulary.of(column), unquoted(text) if text[:1] == '"' else None
        return [name] if name is not None and name in known.names else known.spelled(text)

    def _marked(self, text: str, mark: str) -> list[Reading]:
        readings = self.plain(text) or self._any_column(text, is_plain=False)
        return [tuple(entry._replace(mark=mark) for entry in reading) for reading in readings]

    def _any_column(self, text: str, *, is_plain: bool) -> list[Reading]:
        found = [
            reading
            for column in self.columns
            for reading in (self._settings if column in LIE_COLUMNS else self._names)(column, text, is_plain)
        ]
        # A point often lies in a section of its own name. With no lie, an overlap's entry is the section.
        sections = [reading for reading in found if reading[0].column == "overlap sections"]
        return list(dict.fromkeys(sections or found))

    def _names(self, column: str, text: str, is_plain: bool) -> list[Reading]:
        if (names := self.spelled(column, text)) or is_plain:
            return [(Entry(column, name),) for name in names]
        names = range_of(text, self.vocabulary.of(column).names, by_dash=True)
        return [tuple(Entry(column, name, span=text) for name in names)] if names else []

    def _settings(self, column: str, text: str, is_plain: bool) -> list[Reading]:
        def lying(points: str, lie: Lie, stated: bool = True) -> list[Reading]:
            if (names := self.spelled(column, points)) or is_plain:
                return [(Entry(column, name, lie, stated),) for name in names]
            if ends := self._pair(points, lie):
                return [tuple(Entry(column, end, its, stated) for end, its in ends)]
            names = range_of(points, self.vocabulary.of(column).names, by_dash=False)  # a dash is a lie here
            return [tuple(Entry(column, name, lie, stated, span=points) for name in names)] if names else []

        labelled = _LABELLED.fullmatch(text)
        lie = labelled and (LIES if is_plain else _AFTER_COLON).get(labelled[2].casefold())
        if labelled and lie and (found := lying(labelled[1].strip(), lie)):
            return found
        ways = with_lie(text, LIES if is_plain else LIE_WORDS)
        return [*lying(text, Lie.NORMAL, stated=False), *(each for way in ways for each in lying(*way))]

    def _pair(self, text: str, lie: Lie) -> Lies:
        """`1/3`, `P1/3` or `21A/B`. The lie is that of the first end; an opposed end has the other."""
        first, *others = text.split("/")
        if not others or first not in self.vocabulary.layout.points:
            return ()
        lies = self.vocabulary.layout.ends_lying(ElementName(first), lie)
        ends = [ElementName(first)]
        for other in others:
            named = [end for end in lies if end == other] or [
                end
                for end in lies
                if other and end.endswith(other) and first.startswith(end.removesuffix(other))
            ]
            if len(named) != 1 or named[0] in ends:
                return ()
            ends += named
        return tuple((end, lies[end]) for end in ends)


def readings(text: str, term: Callable[[str], list[Reading]]) -> list[Reading]:
    """The text as one term; failing that, up to two of the ways to split it on spaces into terms."""
    if whole := term(text):
        return whole
    words = text.split()
    ways: list[list[Reading]] = [[()]]
    for end in range(1, len(words) + 1):
        starts = range(max(0, end - _MOST_WORDS_IN_A_TERM), end)
        found = (
            way + last
            for at in starts
            if ways[at]
            for last in term(" ".join(words[at:end]))
            for way in ways[at]
        )
        ways.append(list(dict.fromkeys(found))[:2])
    return ways[-1]
