"""Columns that each stand for one point, section, signal or route, with a mark in the rows that need it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from leverframe.common.files.headers import Header
from leverframe.common.files.problems import listed, shown
from leverframe.common.files.rows import Row
from leverframe.common.files.sheet_names import narrow
from leverframe.station.design.courses import course_of, overlap_of
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import SectionName
from leverframe.station.design.paths import Network
from leverframe.station.design.table import Route
from leverframe.station.readers.sheet.headings import BY_LIE, MIXED, OPPOSING_SIGNALS, only_asks
from leverframe.station.readers.sheet.notation import LIE_WORDS, MARK, PLACEHOLDERS, ordinary
from leverframe.station.readers.sheet.terms import Entry, Reading, Terms
from leverframe.station.readers.table_draft import LIE_COLUMNS, LIST_COLUMNS, Vocabulary

#: What a column stands for if no heading above it says.
_UNGROUPED = ("points", "sections", "conflicts", "level crossings")
_CROSSES = {*"xх×✕✗✘"}
#: Among routes, these as often mean that two can be set together.
_TICKS = {*"✓✔√●•○〇◯■+*1", "y", "yes", "true", "ja", "oui", "да", "так"}
_BLANKS = {"", "0", "no", "false", ".", "·", "\\", *PLACEHOLDERS}


@dataclass(frozen=True)
class _Column:
    #: What the heading names. Points are as if normal.
    subject: Reading
    #: Whether a heading above says what the marks mean, and the lie that it gives them.
    is_grouped: bool
    lie: Lie | None


class Matrix:
    """Those columns of a block whose heading is a name."""

    def __init__(
        self,
        header: Header,
        rows: Sequence[Row],
        recognise: Callable[[str], str | None],
        vocabulary: Vocabulary,
        ignored: Collection[str],
    ) -> None:
        self._vocabulary, self._header = vocabulary, header
        self.columns: dict[int, _Column] = {}
        for position, stack in enumerate(header.stacks):
            if stack and not header.names[position] and stack[-1] not in ignored:
                marks = {_mark(row, position)[0] for row in rows}
                if column := self._column(position, stack, marks, recognise):
                    self.columns[position] = column
        self._marks: dict[str, set[str]] = {}
        for position, column in self.columns.items():
            marks = self._marks.setdefault(column.subject[0].column, set())
            marks.update(_mark(row, position)[0] for row in rows)
        self._check_repeats()

    @property
    def feeds(self) -> set[str]:
        return set(self._marks)

    def is_ordered(self, column: str) -> bool:
        """Whether its marks are numbers, which give the running order."""
        return "sections" in column and any(m.isdecimal() and int(m) > 1 for m in self._marks.get(column, ()))

    def entries(self, row: Row, route: str) -> list[tuple[int, Entry]]:
        """Each with the position of its cell."""
        found = []
        for position, column in self.columns.items():
            mark, footnote = _mark(row, position)
            name = column.subject[0]
            if not mark or (name.column, name.name) == ("conflicts", route):
                continue
            if name.lie and not column.lie:
                lie = self._lie(row, position, mark)
            else:
                lie = (column.lie or Lie.NORMAL) if self._is_marked(row, position, mark) else None
            for entry in column.subject if lie else ():
                its = entry.lie.opposite if entry.lie and lie is Lie.REVERSE else entry.lie
                order = int(mark) if mark.isdecimal() else 0
                found.append((order, position, entry._replace(lie=its, mark=footnote or entry.mark)))
        return [(position, entry) for _, position, entry in sorted(found, key=lambda each: each[:2])]

    def _column(
        self, position: int, stack: tuple[str, ...], marks: set[str], recognise: Callable[[str], str | None]
    ) -> _Column | None:
        """The heading above a name may also stand before it, as in `Point 21`."""
        *above, name = stack
        if above and not (recognise(above[-1]) or recognise(" ".join(above)) or only_asks(above[-1])):
            return None  # it may say `Occupied`, or `Compatible routes`
        first, _, rest = name.partition(" ")
        for groups, text in ((above, name), ([*above, first], rest)):
            group = next(filter(None, (recognise(" ".join(groups[top:])) for top in range(len(groups)))), "")
            group, lie = BY_LIE.get(group, (group, None))
            group = {"route": "conflicts", "~track": "sections", OPPOSING_SIGNALS: "flank signals"}.get(
                group, group
            )
            grouped = MIXED.get(group) or ((group,) if group in (*LIE_COLUMNS, *LIST_COLUMNS) else ())
            ways = self._subjects(text, grouped)
            if is_inherited := not ways and groups is above:  # in CSV, nothing says how far a heading reaches
                ways = self._subjects(text, _UNGROUPED)
            if len(ways) > 1:
                has_lies = not marks.isdisjoint(LIE_WORDS.keys() - PLACEHOLDERS) or marks <= _BLANKS
                ways = [way for way in ways if bool(way[0].lie) == has_lies] or ways
            if len(ways) > 1:
                meanings = listed((f"`{way[0].column}`" for way in ways), "or")
                message = f"The column {shown(text)} may belong to {meanings}."
                self._reject(self._header.row, position, message, "Put a heading above it that says which.")
            if ways:
                is_grouped = not is_inherited and not any(recognise(each) == "route" for each in groups)
                return _Column(ways[0], is_grouped, None if is_inherited else lie)
        return None

    def _subjects(self, text: str, columns: Sequence[str]) -> list[Reading]:
        ways = (way for column in columns for way in Terms(self._vocabulary, (column,)).rich(ordinary(text)))
        return [way for way in ways if not way[0].span and not (way[0].lie and way[0].stated)]

    def _check_repeats(self) -> None:
        seen: dict[tuple[str, str, Lie | None], int] = {}
        for position, column in self.columns.items():
            name = column.subject[0]
            if seen.setdefault((name.column, name.name, column.lie), position) != position:
                message = f"Two columns stand for {shown(name.name)} in `{name.column}`."
                place = self._header.row.place(position)
                self._vocabulary.problems.error(place, "duplicate-column", message, "Remove one of them.")

    def _lie(self, row: Row, position: int, mark: str) -> Lie | None:
        """A dash is reverse where plus is normal, and a blank where letters give the lies."""
        marks = self._marks[self.columns[position].subject[0].column]
        if mark in ("-", "–") and ("+" in marks) == bool(marks & {"n", "r", "normal", "reverse"}):
            message = f"{shown(mark)} may mean that the point is reverse, or that it is not needed."
            self._reject(
                row, position, message, "Write `N` and `R`, or `+` and `-`, and leave the rest blank."
            )
        elif mark in ("-", "–") and "+" not in marks:
            return None
        elif mark not in LIE_WORDS and (mark not in _BLANKS or mark == "0"):
            self._reject(row, position, f"{shown(row.text(position))} is no lie.", "Write `N` or `R`.")
        return LIE_WORDS.get(mark)

    def _is_marked(self, row: Row, position: int, mark: str) -> bool:
        column = self.columns[position]
        meaning = column.subject[0].column
        if mark in _BLANKS:
            return False
        marks = self._marks[meaning]
        is_tick = (
            mark in _TICKS and marks.isdisjoint(_CROSSES) and (column.is_grouped or meaning != "conflicts")
        )
        is_cross = mark in _CROSSES and marks.isdisjoint(_TICKS)
        if not (is_tick or is_cross or (mark.isdecimal() and self.is_ordered(meaning))):
            text, name = shown(row.text(position)), shown(column.subject[0].name)
            message = f"{text} may mean that {name} belongs in `{meaning}`, or that it does not."
            self._reject(row, position, message, "Write `x` where it does, and leave the rest blank.")
        return True

    def _reject(self, row: Row, position: int, message: str, fix: str) -> None:
        self._vocabulary.problems.error(row.place(position), "bad-value", message, fix)


def _mark(row: Row, position: int) -> tuple[str, str]:
    """A cell's mark, and that of its footnote. A cell that is merged across marks each of its columns."""
    position = next((first for first, last in row.spans.items() if first <= position <= last), position)
    if not (text := narrow(row.text(position))):
        return "", ""
    footnote = MARK.search(text, 1)
    return (
        (text.replace(footnote[0], "").strip().casefold(), footnote[0]) if footnote else (text.casefold(), "")
    )


def in_running_order(route: Route, network: Network, columns: set[str]) -> Route:
    """A matrix says which sections a route has, but not in which order. None is added, and none is removed."""

    def ordered(listed: tuple[SectionName, ...], along: Sequence[SectionName]) -> tuple[SectionName, ...]:
        return tuple(sorted(listed, key=lambda name: along.index(name) if name in along else len(along)))

    if not (course := course_of(network, route)):
        return route
    if "sections" in columns:
        route = replace(route, sections=ordered(route.sections, course.whole.sections))
    if "overlap sections" in columns and (way := overlap_of(network, route, course.whole.exit)):
        route = replace(
            route, overlap=replace(route.overlap, sections=ordered(route.overlap.sections, way.sections))
        )
    return route
