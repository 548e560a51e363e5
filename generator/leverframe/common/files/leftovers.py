"""What a sheet says and its reader did not take, reported as one finding of each kind."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from leverframe.common.files.problems import Problems, shown
from leverframe.common.files.rows import Row
from leverframe.common.findings import Finding, Place, Severity
from leverframe.common.wording import listed

_MOST_SAMPLES = 4
#: A left-over is weighed as late as it can be, when most names are known. This bounds the memory.
_MOST_WAITING = 10_000
_NOTE, _WARNING = Severity.NOTE, Severity.WARNING


class Kind(Enum):
    """The code, the severity where the table cannot depend on it, what happened, and the fix where it may."""

    TITLE = (
        "unread-title",
        _NOTE,
        "Read as a title, and not as part of the table",
        "Change the table's cells.",
    )
    ROW = (
        "row-skipped",
        _WARNING,
        "Not read as a row of the table",
        "Put the row under the table's headings.",
    )
    SHEET = (
        "unread-sheet",
        _WARNING,
        "Not read, on a sheet without the table's headings",
        "Put the headings above the rows.",
    )
    HIDDEN_SHEET = (
        "unread-hidden-sheet",
        _WARNING,
        "Not read, on a hidden sheet",
        "Show the sheet, or remove it.",
    )
    REMARK = ("unread-remark", _NOTE, "Read as a remark", "Change the table's cells.")
    COMMENT = (
        "unread-comment",
        _WARNING,
        "Not read, in a comment or a text box",
        "Change the table's cells.",
    )
    FOOTNOTE = (
        "unread-footnote",
        _WARNING,
        "The entry was read, but not its footnote",
        "Write any condition in the entry's cell.",
    )
    PICTURE = ("unread-picture", _WARNING, "Not read, since it is a picture or a drawing", "")
    STRUCK = ("unread-struck", _WARNING, "Struck through, and so deleted", "")
    COVERED = ("unread-covered", _WARNING, "Not read, since a merged cell covers it", "")
    SPANNING = ("unread-merge", _WARNING, "Merged across columns, and read in the first one only", "")
    DOUBTFUL = (
        "unread-format",
        _WARNING,
        "Read, but perhaps shown as deleted",
        "Remove the format, and delete what is not meant.",
    )
    HIDDEN_ROW = ("hidden-row", _WARNING, "Read, although the row is hidden or filtered out", "")
    HIDDEN_COLUMN = ("hidden-column", _WARNING, "Read, although the column is hidden", "")
    IGNORED = ("unread-ignored", _NOTE, "Left out, as the station file asks", "")

    def __init__(self, code: str, severity: Severity, what: str, fix: str) -> None:
        self.code, self.severity, self.what, self.fix = code, severity, what, fix


class Leftover(NamedTuple):
    kind: Kind
    place: Place
    texts: tuple[str, ...]
    #: Whether it could add a row to the table, or weaken or undo one. None leaves that to `weigh`.
    grave: bool | None = None

    @property
    def text(self) -> str:
        return " | ".join(self.texts)


@dataclass
class _Group:
    count: int = 0
    samples: list[Leftover] = field(default_factory=list)


class Leftovers:
    def __init__(
        self, weigh: Callable[[Leftover], bool], ignored: Collection[str] = (), way_out: str = ""
    ) -> None:
        """`ignored` holds texts that the user has declared not to matter, and `way_out` says how to do so."""
        self._weigh, self._way_out = weigh, way_out
        self._ignored = {" ".join(text.split()) for text in ignored}
        self._waiting: list[Leftover] = []
        self._groups: dict[tuple[Kind, bool], _Group] = {}

    def __iter__(self) -> Iterator[Leftover]:
        return iter(tuple(self._waiting))

    def is_ignored(self, text: str) -> bool:
        return " ".join(text.split()) in self._ignored

    def add(self, kind: Kind, place: Place, *texts: str, grave: bool | None = None) -> None:
        self._waiting.append(Leftover(kind, place, texts, grave if kind.fix else False))
        if len(self._waiting) > _MOST_WAITING:
            self._settle()

    def add_row(self, kind: Kind, row: Row, grave: bool | None = None) -> None:
        filled = row.filled
        self.add(kind, row.place(filled[0] if filled else None), *map(row.text, filled), grave=grave)

    def report(self, problems: Problems) -> None:
        self._settle()
        for (kind, grave), group in self._groups.items():
            first, *others = group.samples
            samples = [shown(first.text), *(f"{shown(o.text)} ({o.place.within_file})" for o in others)]
            more = [f"{group.count - len(samples):,} more"] * (group.count > len(samples))
            message = f"{kind.what}: {listed([*samples, *more])}."
            if grave:
                fix = f"It could add to the table, or undo part of it. {kind.fix} {self._way_out}".rstrip()
                problems.error(first.place, kind.code, message, fix)
            else:
                problems.add(Finding(kind.code, kind.severity, message, "", first.place))
        self._groups.clear()

    def _settle(self) -> None:
        for item in self._waiting:
            if self._ignored and any(map(self.is_ignored, (item.text, *item.texts))):
                key = Kind.IGNORED, False
            else:
                key = item.kind, self._weigh(item) if item.grave is None else item.grave
            group = self._groups.setdefault(key, _Group())
            group.count += 1
            if group.count <= _MOST_SAMPLES:
                group.samples.append(item)
        self._waiting.clear()
