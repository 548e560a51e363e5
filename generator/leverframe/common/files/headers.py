"""What a reader looks for in a sheet, and how rows of headings are told from the rest."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from leverframe.common.files.leftovers import Leftover
from leverframe.common.files.rows import Row

#: Such as `Requires` above `Points` above `Normal`.
MOST_HEADER_ROWS = 3

#: From a heading as typed to the caller's name for that column; None for a heading that it does not know.
Recogniser = Callable[[str], str | None]

_REMARK = re.compile(
    "(note|remark|comment|description|observation|remarque|commentaire)s?|(be|an)merkung(en)?|hinweise?|kommentare?"
    "|beschreibung|примечани[ея]|комментари[йи]|описание|примітк[аи]|коментарі?|опис|备注|備註|说明|附注|備考|記事|摘要"
)


def heading_key(heading: str) -> str:
    """A heading without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", heading.casefold())


def headings(columns: Mapping[str, Iterable[str]]) -> Recogniser:
    """Knows each column by its name and its other headings, in any case and with any punctuation."""
    keys = {heading_key(word): name for name, others in columns.items() for word in (name, *others)}
    return lambda heading: keys.get(heading_key(heading))


def is_remark(heading: str) -> bool:
    """Whether a column is for people to read."""
    return bool(_REMARK.fullmatch(heading_key(heading)))


@dataclass(frozen=True)
class Form:
    """A kind of table."""

    recognise: Recogniser
    #: The columns that make a row a header. The first says what each row is about.
    required: Sequence[str]
    #: Whether something that was not read could add a row, or weaken or undo one.
    weigh: Callable[[Leftover], bool]
    #: From a vague heading's name to the column that it stands for if no other does. The first has the first right.
    fallbacks: Mapping[str, str] = field(default_factory=dict)
    #: The fewest columns that a header has.
    least: int = 0
    #: Whether the lowest row of headings may hold names, one to a column.
    has_matrices: bool = False
    #: Whether headings that lack some required ones, but not the first, add columns to rows that came before.
    is_sequel: Callable[[Header], bool] = lambda header: False
    #: Whether a row on a hidden sheet is an old copy, if the first required column's value is also on a visible one.
    is_keyed: bool = False
    #: Whether a row cannot be part of a header. This also spares a long file the search for one.
    is_data: Callable[[Row], bool] = lambda row: False
    #: The fix for a file with no header, from its first rows and the likeliest header among them.
    advise: Callable[[list[Row], Header | None], str] = lambda rows, header: ""
    #: Whether a sheet's name says that its rows may not mean what they seem to.
    doubts_title: Callable[[str], bool] = lambda title: False
    #: The only sheets to be read, and the texts that the user has declared not to matter.
    sheets: Collection[str] = ()
    ignored: Collection[str] = ()
    #: How the user declares those.
    way_out: str = ""


@dataclass(frozen=True)
class Header:
    #: The rows of headings joined into one, with the number of the lowest.
    row: Row
    rows: Sequence[Row]
    #: The headings above each column, from the top.
    stacks: list[tuple[str, ...]]
    #: The caller's name for each column.
    names: list[str | None]
    #: The headings that stand above others, and added nothing to them.
    idle: list[str]

    @property
    def found(self) -> set[str]:
        return {name for name in self.names if name}

    def is_whole(self, form: Form) -> bool:
        if self.found >= set(form.required):
            return len(self.found) >= form.least
        return form.required[0] in self.found and form.is_sequel(self)


def with_headers(rows: Iterable[Row], form: Form) -> Iterator[Row | Header]:
    """The rows, with a header in place of those that make one."""
    wanted, is_data, earlier = {*form.required, *form.fallbacks}, form.is_data, set[str]()
    ahead: list[Row] = []

    def release(keep: int) -> Iterator[Row | Header]:
        while len(ahead) > keep:
            is_near = any(form.recognise(cell) in wanted for row in ahead for cell in row.cells if cell)
            header = header_at(ahead[:], form, earlier) if is_near else None
            yield header or ahead[0]
            del ahead[: len(header.rows) if header else 1]
            earlier.update(*(row.cells for row in header.rows) if header else ())

    for row in _with_corners(rows, form) if form.has_matrices else rows:
        if not is_data(row):
            ahead.append(row)
            yield from release(MOST_HEADER_ROWS - 1)
            continue
        if ahead:
            yield from release(0)
        yield row
    yield from release(0)


def _with_corners(rows: Iterable[Row], form: Form) -> Iterator[Row]:
    """A square matrix has the same names along its top and down its side, and often no heading in its corner."""
    above = None
    for row in rows:
        if above:
            top, side = above.filled, row.filled[0]
            is_square = top[0] == side + 1 and above.text(top[0]) == row.text(side)
            if is_square and 1 < len(top) == len(set(map(above.text, top))) and not form.is_data(above):
                above.cells[side] = form.required[0]
            yield above
        above = row
    yield from filter(None, [above])


def header_at(rows: Sequence[Row], form: Form, earlier: Collection[str] = ()) -> Header | None:
    """The header that starts with the first of these rows, with as many of the others as belong to it.

    `earlier` holds the headings further up the page.
    """
    best = None
    for height in range(1, len(rows) + 1):
        header = stacked(rows[:height], form)
        if not header.is_whole(form):
            if best:
                break
        elif not best:
            if height > 1 and not _top_belongs(header, form, earlier):
                return None
            best = header
        elif _bottom_belongs(header, best, form):
            best = header
        else:
            break
    return best


def _top_belongs(header: Header, form: Form, earlier: Collection[str]) -> bool:
    """A title adds nothing to the rows below it. Nor may a header take the last row of the table above it."""
    top, lower = header.rows[0], stacked(header.rows[1:], form)
    known = {text for text, name in zip(header.row.cells, header.names, strict=True) if name}
    strangers = [
        text
        for text in map(top.text, top.filled)
        if not form.recognise(text) and not any(each.startswith(f"{text} ") for each in known)
    ]
    if earlier and any(text not in earlier for text in strangers):
        return False
    if header.found != lower.found or header.names[: len(lower.names)] != lower.names:
        return True
    is_over_names = any(lower.row.text(column) and not lower.names[column] for column in top.filled)
    return (
        form.has_matrices
        and is_over_names
        and top.text(header.names.index(form.required[0])) not in strangers
    )


def _bottom_belongs(header: Header, upper: Header, form: Form) -> bool:
    """A row of the table has values under the required headings, which would then not be recognised."""
    bottom = header.rows[-1]
    own = [column for column in bottom.filled if column not in bottom.continued]
    kept = upper.found.intersection(form.required)
    if all(_is_gloss(bottom.text(column)) for column in own) and not header.found > upper.found:
        return False
    for column in map(upper.names.index, kept):
        if upper.row.text(column) in header.idle or (
            column in own and not form.recognise(bottom.text(column))
        ):
            return False
    if not header.found >= kept:
        return False
    is_known = all(header.names[column] for column in own) or len(header.found) > len(upper.found)
    return is_known or (form.has_matrices and len(own) > 1)


def _is_gloss(text: str) -> bool:
    return text.startswith("(") and text.endswith(")")


def is_filler(row: Row) -> bool:
    """What may stand right below the headings: the columns' numbers, as on many forms, their units, or a rule."""
    texts = [text for text in row.cells if text]
    numbers = [text.strip("().") for text in texts]
    return (
        (len(numbers) > 4 and numbers == [str(number + 1) for number in range(len(numbers))])
        or all(re.fullmatch(r":?[-=_]{3,}:?", text) for text in texts)
        or all(_is_gloss(text) for text in texts)
    )


def stacked(rows: Sequence[Row], form: Form) -> Header:
    stacks = _stacks(rows)
    cells, names, used = [], [], set[str]()
    for stack in stacks:
        readings = [stack[top:] for top in range(len(stack))] + [stack[::2]] * (len(stack) == 3)
        readings.sort(key=len, reverse=True)
        known = next((each for each in readings if form.recognise(" ".join(each))), None)
        cells.append(" ".join(known or stack[-1:]))
        names.append(form.recognise(cells[-1]) if known else None)
        used.update(known or [*stack[-1:], *filter(form.recognise, stack)])
    for vague, meant in form.fallbacks.items():
        if vague in names and meant not in names:
            names[names.index(vague)] = meant
    names = [None if name in form.fallbacks else name for name in names]
    idle = list(dict.fromkeys(text for stack in stacks for text in stack if text not in used))
    last = rows[-1]
    return Header(Row(last.file, last.number, cells, sheet=last.sheet), rows, stacks, names, idle)


def _stacks(rows: Sequence[Row]) -> list[tuple[str, ...]]:
    """A heading above others reaches as far as it is merged; in rows with no merges, to the next heading."""
    stacks = []
    groups = [("", 0)] * len(rows)
    width = max(len(row.cells) for row in rows)
    for column in range(width):
        texts = [row.text(column) for row in rows]
        lowest = max((level for level, text in enumerate(texts) if text), default=0)
        for level, row in enumerate(rows):
            if texts[level]:
                reach = row.spans.get(column, column if row.spans else width)
                groups[level:] = [(texts[level], reach), *[("", 0)] * (len(rows) - level - 1)]
        above = [text for text, reach in groups[:lowest] if column <= reach]
        stacks.append(tuple(dict.fromkeys(filter(None, [*above, texts[lowest]]))))
    return stacks
