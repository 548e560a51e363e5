"""From the cells of a route's rows to its entries."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cached_property

from leverframe.common.files.leftovers import Kind, Leftovers
from leverframe.common.files.problems import listed, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheet_names import narrow
from leverframe.common.findings import Place
from leverframe.station.design.table import Conditional
from leverframe.station.readers.layout_draft import end_named
from leverframe.station.readers.sheet.cells import Cell
from leverframe.station.readers.sheet.headings import BY_LIE, MIXED, OPPOSING_SIGNALS, TIME_COLUMNS
from leverframe.station.readers.sheet.matrix import Matrix
from leverframe.station.readers.sheet.notation import CLASS_WORDS, END_WORDS, MARK, PLACEHOLDERS, seconds_in
from leverframe.station.readers.sheet.rows import Group
from leverframe.station.readers.sheet.terms import Entry, Lies
from leverframe.station.readers.table_draft import COLUMNS, RouteDraft, Vocabulary

_DAY_S = 86_400
_SINGLE = ("entry", "exit", "class", *TIME_COLUMNS)
#: The columns whose entries may have a condition, and what a `Conditional` calls them.
_CONDITIONAL = {
    "sections": "sections",
    "flank sections": "sections",
    "points": "points",
    "flank points": "points",
    "conflicts": "conflicts",
}
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹①②③④⑤⑥⑦⑧⑨", "0123456789123456789")
_FOOTNOTE = re.compile(
    rf"(?:^|\n)\s*(?:(?i:notes?):?\s*)?({MARK.pattern}|[0-9]{{1,2}}(?![0-9])|[a-e](?=[.):]))"
)


@dataclass
class _Drafts:
    """A route's own entries, and those under each condition."""

    route: RouteDraft
    #: Those that its blocks have.
    columns: set[str]
    conditional: dict[Lies, RouteDraft] = field(default_factory=dict)
    #: The conditions of each kind of entry, so that their order does not depend on that of the columns.
    met: dict[str, list[Lies]] = field(default_factory=lambda: {kind: [] for kind in _CONDITIONAL.values()})


class Drafter:
    def __init__(self, vocabulary: Vocabulary, leftovers: Leftovers) -> None:
        self._vocabulary, self._problems, self._leftovers = vocabulary, vocabulary.problems, leftovers
        #: The entries of columns of conflicting signals, which wait until every route's entry is known.
        self._opposed: list[tuple[_Drafts, Entry, Place]] = []
        self._drafts: list[_Drafts] = []
        self._named: dict[str, _Drafts] = {}

    def add(self, group: Group, matrix: Matrix, columns: set[str]) -> None:
        """`columns` are those that its block feeds."""
        self._drafts.append(_Drafts(RouteDraft(group.name, group.rows[0].place()), set(columns)))
        self._named[group.name] = self._drafts[-1]
        self._read(self._drafts[-1], group, matrix)

    def extend(self, group: Group, matrix: Matrix, columns: set[str]) -> None:
        """Adds the columns of a later block to a route."""
        row, position = group.rows[0], group.block.columns["route"]
        cell = Cell(
            row.text(position), row.typed.get(position), row.place(position), ("conflicts",), self._vocabulary
        )
        if drafts := self._named.get(group.name) or self._named.get(cell.single().name):
            if twice := [shown(column) for column in sorted(drafts.columns & columns)]:
                message = f"Route {shown(group.name)} has {listed(twice)} here, and also before."
                self._problems.error(row.place(), "duplicate-column", message, "Remove one of them.")
            drafts.columns |= columns
            self._read(drafts, group, matrix)

    def _read(self, drafts: _Drafts, group: Group, matrix: Matrix) -> None:
        first = group.rows[0]
        self._name_footnote(group.name, group.mark, first.place(group.block.columns["route"]))
        for heading, position in group.block.columns.items():
            rows = [r for r in group.rows if r.text(position) and (r is first or position not in r.continued)]
            if heading in _SINGLE:
                self._read_single(drafts.route, heading, position, rows or [first])
            elif heading != "route":
                self._read_list(drafts, heading, position, rows)
            for column in MIXED.get(heading) or BY_LIE.get(heading, (heading,))[:1]:
                if column != "route":
                    drafts.route.places.setdefault(column, (rows or [first])[0].place(position))
            if heading == "approach" and position in first.struck:  # deleted, and so not the default
                drafts.route.add(heading, (), first.place(position))
        if "approach" in matrix.feeds:
            drafts.route.add("approach", (), first.place())
        for row in group.rows:
            for position, entry in matrix.entries(row, group.name):
                if row is first or position not in row.continued:
                    self._put(drafts, entry, row.place(position))

    def finish(self) -> list[RouteDraft]:
        starting: dict[str, list[str]] = {}
        for drafts in self._drafts:
            starting.setdefault(drafts.route.entry, []).append(drafts.route.name)
        for drafts, entry, place in self._opposed:
            if entry.name not in starting:
                self._leftovers.add(
                    Kind.ROW, place, entry.name, "no route starts from this signal", grave=False
                )
            for name in starting.get(entry.name, ()):
                if name != drafts.route.name and name not in drafts.route.lists.get("conflicts", ()):
                    self._put(drafts, Entry("conflicts", name, when=entry.when), place)
        for drafts in self._drafts:
            for when in dict.fromkeys(when for some in drafts.met.values() for when in some):
                part = drafts.conditional[when]
                sections, conflicts = (
                    tuple(part.lists.get(column, ())) for column in ("sections", "conflicts")
                )
                drafts.route.conditional.append(
                    Conditional(dict(when), sections, part.lies.get("points", {}), conflicts)
                )
        return [drafts.route for drafts in self._drafts]

    def _read_list(self, drafts: _Drafts, heading: str, position: int, rows: list[Row]) -> None:
        column, lie = BY_LIE.get(heading, (heading, None))
        columns = ("flank signals",) if heading == OPPOSING_SIGNALS else MIXED.get(heading, (column,))
        for row in rows:
            place = row.place(position)
            entries = Cell(
                row.text(position), row.typed.get(position), place, columns, self._vocabulary, lie
            ).entries()
            if heading == "approach":
                drafts.route.add(heading, (), place)
            for span in dict.fromkeys(entry.span for entry in entries if entry.span):
                names = listed(dict.fromkeys(entry.name for entry in entries if entry.span == span))
                self._problems.note(place, "range-read", f"{shown(span)} was read as {names}.")
            for entry in entries:
                if heading == OPPOSING_SIGNALS:
                    self._name_footnote(entry.name, entry.mark, place)
                    self._opposed.append((drafts, entry, place))
                else:
                    self._put(drafts, entry, place)

    def _put(self, drafts: _Drafts, entry: Entry, place: Place) -> None:
        draft, column = drafts.route, entry.column
        self._name_footnote(entry.name, entry.mark, place)
        if entry.when:
            if column not in _CONDITIONAL or len(dict(entry.when)) < len(entry.when):
                why = (
                    "has a point both normal and reverse"
                    if column in _CONDITIONAL
                    else f"is not possible in `{column}`"
                )
                message = f"The condition on {shown(entry.name)} {why}."
                self._problems.error(
                    place, "bad-value", message, "Correct it, or give each case a route of its own."
                )
                return
            draft.places.setdefault("conditional", place)
            draft = drafts.conditional.setdefault(entry.when, RouteDraft(draft.name, place))
            column = _CONDITIONAL[column]
            drafts.met[column].append(entry.when)
        if entry.lie:
            draft.add_lie(column, entry.name, entry.lie, place, self._problems)
        else:
            draft.add(column, [entry.name], place)

    def _read_single(self, draft: RouteDraft, column: str, position: int, rows: list[Row]) -> None:
        text, place = rows[0].text(position), rows[0].place(position)
        for row in rows[1:]:
            if row.text(position) != text:
                message = f"Route {shown(draft.name)} has a second `{column}`."
                self._problems.error(
                    row.place(position), "bad-value", message, "Give each route its own name."
                )
        if column in COLUMNS:
            self._read_signal(
                draft, Cell(text, rows[0].typed.get(position), place, (column,), self._vocabulary)
            )
            return
        word = narrow(text).casefold()
        if mark := MARK.search(word, 1):
            word = word.replace(mark[0], "").strip()
            self._name_footnote(word, mark[0], place)
        if word in ("", *PLACEHOLDERS):
            return
        if column == "class" and word in CLASS_WORDS:
            draft.route_class = CLASS_WORDS[word]
        elif column == "class":
            self._problems.error(
                place,
                "bad-value",
                f"{shown(text)} is no class of route.",
                "Write `main`, `shunt` or `call-on`.",
            )
        elif (seconds := seconds_in(word)) and seconds <= _DAY_S:
            draft.times[column] = seconds
        else:
            message = f"{shown(text)} in `{column}` is no time above zero and within a day."
            self._problems.error(place, "bad-value", message, "Write it like `90`, `90 s` or `2 min`.")

    def _read_signal(self, draft: RouteDraft, cell: Cell) -> None:
        [column], word = cell.columns, narrow(cell.text).casefold()
        is_signal = cell.text in self._vocabulary.layout.signals
        if not cell.text:
            self._problems.error(
                cell.place, "bad-value", f"The row has no `{column}`.", "Fill it in, even if it is as above."
            )
        elif column == "exit" and not is_signal and (end := end_named(word) or END_WORDS.get(word)):
            draft.exit = end
        else:
            entry = cell.single()
            setattr(draft, column, entry.name)
            self._name_footnote(entry.name, entry.mark, cell.place)

    @cached_property
    def _footnotes(self) -> dict[str, list[str]]:
        """The texts outside the table that start with a mark, by that mark."""
        found: dict[str, list[str]] = {}
        for item in self._leftovers:
            if item.kind in (Kind.ROW, Kind.TITLE, Kind.SHEET, Kind.COMMENT, Kind.REMARK):
                text = " ".join(item.texts)
                for mark in _FOOTNOTE.finditer(narrow(text)):
                    found.setdefault(_label(mark[1]), []).append(text)
        return found

    def _name_footnote(self, name: str, mark: str, place: Place) -> None:
        if mark:
            self._leftovers.add(Kind.FOOTNOTE, place, name + mark, *self._footnotes.get(_label(mark), ()))


def _label(mark: str) -> str:
    """`¹`, `(1)`, `*1` and `Note 1` are one mark."""
    label = re.search(r"[0-9]+|\b[a-e]\b", mark.translate(_LOWERED))
    return label[0] if label else mark
