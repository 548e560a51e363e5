"""A control table's cell: a list of terms, some of them in brackets or with a condition."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from leverframe.common.files.problems import listed, shown
from leverframe.common.files.rows import Typed
from leverframe.common.files.sheet_names import narrow
from leverframe.common.findings import Place
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName
from leverframe.station.readers.sheet import notation
from leverframe.station.readers.sheet.notation import CONDITION, outline, pieces
from leverframe.station.readers.sheet.terms import Entry, Lies, Reading, Terms, readings
from leverframe.station.readers.table_draft import LIE_COLUMNS, LIES, Vocabulary

#: As Chinese tables write it: `<(3)>T9` is T9 when 3 is reverse.
_CONDITION_FIRST = re.compile(r"<([^<>]+)>([^<>]+)")
_LIE_FIRST = re.compile(r"(?:^|[,;\s]+)(normal|reverse|n|r) ?[:=]\s*", re.IGNORECASE)
_ARROW_TO_LIE = re.compile(r" ?(?:→|->) ?(normal|reverse|n|r)\b", re.IGNORECASE)
_MOST_BRACKETS = 200


@dataclass(frozen=True)
class Cell:
    """A cell that feeds one of the table's columns, or several. Whatever cannot be read is reported and left out."""

    text: str
    typed: Typed | None
    place: Place
    columns: tuple[str, ...]
    vocabulary: Vocabulary
    #: That of every point, in a column such as `points reverse`.
    lie: Lie | None = None

    @cached_property
    def _terms(self) -> Terms:
        return Terms(self.vocabulary, self.columns)

    @property
    def _has_points(self) -> bool:
        return any(column in LIE_COLUMNS for column in self.columns)

    def single(self) -> Entry:
        """The one name that the cell holds; a blank one if it holds none."""
        column = self.columns[0]
        name = (
            self._unique(self._terms.spelled(column, self.text) if self.typed is None else [])
            or self._converted()
        )
        if name:
            return Entry(column, name)
        ways = self._terms.rich(notation.ordinary(self.text))
        if len(ways) == 1 and len(ways[0]) == 1:
            return ways[0][0]
        self._unknown(self.text)
        return Entry(column, "")

    def entries(self) -> list[Entry]:
        """A cell of plain terms is read as such, so that no other notation can change what a name means."""
        is_placeholder = narrow(self.text).casefold() in notation.PLACEHOLDERS and not self._terms.plain(
            self.text
        )
        if is_placeholder or self.text == notation.NO_ENTRIES:
            return []
        plain = [(piece, readings(piece, self._terms.plain)) for piece in pieces(self.text)]
        is_plain = all(ways for _, ways in plain)
        may_be_converted = not is_plain or (self.typed is not None and "(" not in self.text)
        if may_be_converted and not self.columns[1:] and (name := self._converted()):
            found = [Entry(self.columns[0], name, Lie.NORMAL if self._has_points else None, stated=False)]
        elif is_plain:
            found = [entry for piece, ways in plain for entry in self._only(piece, ways)]
        elif self.text.count("(") + self.text.count("[") > _MOST_BRACKETS:
            found = self._reject("The cell has too many brackets to be read.", "Write `P1:N, P2:R`.")
        else:
            text = notation.ordinary(self.text)
            if not self._has_points:
                found = self._list(notation.unwrapped(text))
            else:  # here, square brackets hold flank points
                text = notation.unwrapped(text) if re.match(r"\{|\[['\"]", text) else text
                found = self._under_lies(text) or self._list(_ARROW_TO_LIE.sub(r":\1", text))
        return self._with_lies(found)

    def _under_lies(self, text: str) -> list[Entry]:
        """`N: P1, P2; R: P3`, where each lie stands before its points."""
        before, *parts = _LIE_FIRST.split(text)
        if before or self.lie or any(self._terms.rich(word) for word in parts[::2]):
            return []
        return [
            entry
            for word, points in zip(parts[::2], parts[1::2], strict=True)
            for entry in replace(self, text=points, typed=None, lie=LIES[word.casefold()]).entries()
        ]

    def _with_lies(self, found: list[Entry]) -> list[Entry]:
        points = [entry for entry in found if entry.lie]
        if self.lie:
            if wrong := [shown(str(entry)) for entry in points if entry.stated and entry.lie is not self.lie]:
                return self._reject(
                    f"The column holds points that are {self.lie}, but the cell has {listed(wrong)}.",
                    "Move them.",
                )
            return [
                self._turned(entry) if self.lie is Lie.REVERSE and not entry.stated else entry
                for entry in found
            ]
        bare = [entry for entry in points if not entry.stated]
        by_brackets = "(" in narrow(self.text) and not any(entry.when for entry in found)
        if bare and ((not by_brackets and len(bare) < len(points)) or any(entry.when for entry in bare)):
            names = listed(shown(entry.name) for entry in bare)
            return self._reject(
                f"The cell gives a lie for some points, but none for {names}.", "Add `:N` or `:R`."
            )
        return found

    @staticmethod
    def _turned(entry: Entry) -> Entry:
        return entry._replace(lie=entry.lie and entry.lie.opposite, stated=True)

    def _list(self, text: str) -> list[Entry]:
        return [
            entry for clause in notation.split(text, notation.SEPARATOR) for entry in self._clause(clause)
        ]

    def _clause(self, text: str) -> list[Entry]:
        """What stands between two commas."""
        if not (text := text.strip()):
            return []
        if ways := readings(text, self._terms.rich):
            return self._only(text, ways)
        if angled := _CONDITION_FIRST.fullmatch(text):
            lies = replace(self, text=angled[1], columns=("points",), typed=None, lie=None).entries()
            return [
                entry._replace(when=_lies(lies)) for entry in self._subject(angled[2], is_bracketed=False)
            ]
        if word := CONDITION.search(outline(text)):
            return self._conditional(text, word, is_bracketed=False)
        groups = [
            (text[: g.start()], text[g.start() : g.end()], text[g.end() :])
            for g in notation.GROUP.finditer(outline(text))
        ]
        if groups:
            before, group, after = max(groups, key=lambda g: (bool(CONDITION.search(g[1][1:])), " " in g[1]))
            if CONDITION.match(group[1:]):
                return self._clause(f"{before} {group[1:-1]}") + self._clause(after)
            return self._clause(before) + self._group(group) + self._clause(after)
        parts = notation.split(text, notation.JOINER)
        is_pair = self._has_points and "/" in text
        if parts and parts != [text] and not is_pair and all(map(self._is_stated, parts)):
            return [entry for part in parts for entry in self._clause(part)]
        strangers = [word for word in text.split() if not self._terms.rich(word)]
        self._unknown(strangers[0] if 0 < len(strangers) < len(text.split()) else text)
        return []

    def _is_stated(self, text: str) -> bool:
        """Whether it is names, and no point among them lacks a lie that a sign beside it might have given."""
        ways = readings(text, self._terms.rich)
        return bool(ways) and all(entry.stated or self.lie for way in ways for entry in way)

    def _group(self, group: str) -> list[Entry]:
        """Round brackets hold a condition with its entries, or reverse points. Square ones hold flank points."""
        inner = group[1:-1].strip()
        if word := CONDITION.search(outline(inner)):
            return self._conditional(inner, word, is_bracketed=True)
        if not self._has_points or not inner:
            self._unknown(group)
            return []
        found = self._list(inner)
        if group[0] == "[" and self.columns[0] in ("points", "flank points"):
            return [
                entry._replace(column="flank points", stated=entry.stated or not self.lie) for entry in found
            ]
        if group[0] == "[" or any(entry.stated for entry in found):
            return self._reject(
                f"It is not clear what the brackets of {shown(group)} mean.", "Write `P1:N, P2:R`."
            )
        return [self._turned(entry) for entry in found]

    def _conditional(self, text: str, word: re.Match[str], *, is_bracketed: bool) -> list[Entry]:
        """`T9 when P3:R` and `T9 or P3:N` say the same."""
        subject = self._subject(text[: word.start()], is_bracketed=is_bracketed)
        condition = text[word.end() :]
        either, both = notation.split(condition, notation.EITHER), notation.split(condition, notation.BOTH)
        points = replace(self, columns=("points",), typed=None, lie=None)
        terms = (
            [points._clause(part) for part in (either if either[1:] else both)]
            if not (either[1:] and both[1:])
            else [[]]
        )
        is_loose = ((self._has_points and not is_bracketed) or either[1:]) and any(
            len(self._pairs(term)) > 1 for term in terms
        )
        if (
            not terms
            or is_loose
            or not all(term and all(e.stated and not e.when for e in term) for term in terms)
        ):
            message = f"The condition in {shown(text)} cannot be read."
            return self._reject(
                message, "Give each point its lie, as in `T9 when P3:R and P4:N`, with `and` or `or`."
            )
        mark = next((entry.mark for term in terms for entry in term if entry.mark), "")
        if word["unless"]:
            terms = [[self._turned(entry) for entry in pair] for term in terms for pair in self._pairs(term)]
        is_any = bool(either[1:]) != bool(word["unless"])
        cases = terms if is_any else [[entry for term in terms for entry in term]]
        return [each._replace(when=_lies(case), mark=each.mark or mark) for case in cases for each in subject]

    def _pairs(self, settings: list[Entry]) -> list[list[Entry]]:
        """Grouped by the control that works them."""
        groups: dict[frozenset[ElementName], list[Entry]] = {}
        for entry in settings:
            groups.setdefault(frozenset(self.vocabulary.layout.ends_of(ElementName(entry.name))), []).append(
                entry
            )
        return list(groups.values())

    def _subject(self, text: str, *, is_bracketed: bool) -> list[Entry]:
        found = self._list(text)
        if not text.strip() or any(entry.when for entry in found):
            return self._reject(
                f"A condition in {shown(self.text)} has no entry of its own.", "Write `T9 when P3:R`."
            )
        if found and not is_bracketed and not self._terms.rich(text.strip()):
            message = f"The condition after {shown(text.strip())} may apply to the last of these, or to all."
            return self._reject(
                message, "Put commas between the entries, or brackets round them and their condition."
            )
        return found

    def _only(self, text: str, ways: list[Reading]) -> list[Entry]:
        if len(ways) > 1:
            tell = (lambda entry: f"{entry} ({entry.column})") if self.columns[1:] else str
            self._ambiguous(text, [", ".join(map(tell, way)) for way in ways])
        return list(ways[0]) if len(ways) == 1 else []

    def _converted(self) -> str:
        """The one name that the whole cell stands for, though a spreadsheet may have changed it."""
        name = self._unique(self.vocabulary.of(self.columns[0]).meant(self.text, self.typed))
        if name and name != self.text:
            self.vocabulary.problems.note(
                self.place,
                "name-recovered",
                f"{shown(self.text)} was read as {shown(name)}, which a spreadsheet turns into that.",
                "Format the column as text, and type the name again.",
            )
        return name

    def _unique(self, names: list[str]) -> str:
        if len(names) > 1:
            self._ambiguous(self.text, names)
        return names[0] if names else ""

    def _ambiguous(self, text: str, ways: list[str]) -> None:
        self.vocabulary.problems.error(
            self.place,
            "ambiguous-name",
            f"{shown(text)} in `{self.columns[0]}` may mean {listed(map(shown, ways), 'or')}.",
            "Format the cell as text, with commas between names and a colon before a lie: `P1:N, P2:R`.",
        )

    def _reject(self, message: str, fix: str) -> list[Entry]:
        self.vocabulary.problems.error(self.place, "bad-value", message, fix)
        return []

    def _unknown(self, text: str) -> None:
        fix, column = "", self.columns[0]
        if self.typed is not None:
            fix = "The cell holds a number or a date. Format it as text, and type the name again."
        elif column in LIE_COLUMNS:
            if "/" in text and all(self._terms.rich(part.strip()) for part in text.split("/")):
                message = f"{shown(text)} may mean paired ends, or a normal point and a reverse one."
                self._reject(message, "Make them `paired` in the layout, or give each its own lie.")
                return
            if marked := re.fullmatch(r"(.+)[:=]\s*(.*)|\((.+)\)", text):
                point = (marked[1] or marked[3]).strip()
                if self._terms.spelled(column, point):
                    message = f"{shown(text)} does not give the lie of point {shown(point)}."
                    self._reject(message, "Write `:N` or `:R` after it.")
                    return
                text = point
        self.vocabulary.unknown(column, text, self.place, fix)


def _lies(settings: list[Entry]) -> Lies:
    return tuple(dict.fromkeys((ElementName(each.name), each.lie) for each in settings if each.lie))
