"""Makes findings of what a reader has left: one for each kind, with a count and the first place."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from leverframe.common.files.problems import listed, shown
from leverframe.common.files.xml_tree import TEXT, Tag
from leverframe.common.findings import UNREAD, Finding, Severity
from leverframe.common.wording import counted
from leverframe.station.readers.unread.left_overs import LeftOver, Recorded, Trail, left_in_xml

#: Names that may take something out of use: the first unless it is false, the second if it is.
_SAYS_OFF = re.compile(
    r"(?i)disabl|negat|inactive|invalid|out.?of.?(service|use|order)|not.?wired|removed|deleted|obsolete"
    r"|^@?(state|states|status)$|objektzustand"
)
_SAYS_ON = re.compile(
    r"(?i)enabled|active$|valid$|in.?(service|use)$|operational$|remote(operated|indicated)$"
)
_FALSE = ("false", "0", "no")
_MOST_KINDS = 40


@dataclass(frozen=True)
class Known:
    """What is known of a format beyond what its reader takes.

    Each text is a list of patterns, such as `name`, `parent/name` or `name/@attribute`, where `*` is any run of
    letters. A pattern fits a left-over whose trail ends that way.
    """

    #: Has no bearing on locking or on where trains can go.
    harmless: str
    #: Is not read, and can neither add a route nor undo what was read. By what the user should know of it.
    lesser: Mapping[str, str] = field(default_factory=dict)
    #: The control table. Anything unknown in it may weaken a row.
    table: str = ""
    #: What adds to the track or to the table, wherever it is found.
    adding: str = ""
    #: Tags that only hold others.
    lists: str = ""

    def findings(self, tree: Tag | Recorded, *, ignore_table: bool = False) -> list[Finding]:
        def is_harmless(trail: Trail) -> bool:
            return _fits(self.harmless, trail) or (ignore_table and self._in_table(trail))

        def is_list(trail: Trail) -> bool:
            return _fits(self.lists, trail) and not self._why_lesser(trail)

        if isinstance(tree, Tag):
            return self._judge(left_in_xml(tree, is_harmless, is_list))
        return self._judge(tree.left(is_harmless))

    def _judge(self, left: Iterable[LeftOver]) -> list[Finding]:
        lesser: dict[str, list[LeftOver]] = {}
        unknown: dict[tuple[bool, Trail], list[LeftOver]] = {}
        for each in left:
            if why := self._why_lesser(each.trail):
                lesser.setdefault(why, []).append(each)
            else:
                unknown.setdefault((self._is_grave(each), each.trail[-2:]), []).append(each)
        kinds = sorted(unknown, key=lambda kind: not kind[0])
        found = [_lesser(why, alike) for why, alike in lesser.items()]
        found += [_unknown(unknown[kind], grave=kind[0]) for kind in kinds[:_MOST_KINDS]]
        if rest := kinds[_MOST_KINDS:]:
            found.append(_unknown([each for kind in rest for each in unknown[kind]], grave=rest[0][0]))
        return found

    def _why_lesser(self, trail: Trail) -> str:
        return next((why for why, patterns in self.lesser.items() if _fits(patterns, trail)), "")

    def _in_table(self, trail: Trail) -> bool:
        return any(_fits(self.table, trail[:end]) for end in range(1, len(trail) + 1))

    def _is_grave(self, left: LeftOver) -> bool:
        name, is_false = left.trail[-1], left.value.strip().casefold() in _FALSE
        return (
            self._in_table(left.trail)
            or bool((_SAYS_ON if is_false else _SAYS_OFF).search(name))
            or (not left.value and any(_fits(self.adding, (each,)) for each in (name, *left.holds)))
        )


@lru_cache(maxsize=8192)
def _fits(patterns: str, trail: Trail) -> bool:
    return bool(
        _compiled(patterns).search("".join(f"/{name[:200].replace('/', '|')}" for name in trail[-4:]))
    )


@lru_cache
def _compiled(patterns: str) -> re.Pattern[str]:
    choices = "|".join(re.escape(pattern).replace(r"\*", "[^/]*") for pattern in patterns.split())
    return re.compile(f"/(?:{choices})\\Z" if choices else "(?!)")


def _kinds(alike: list[LeftOver], *, with_values: bool) -> str:
    kinds: dict[Trail, list[LeftOver]] = {}
    for each in alike:
        # In PlanPro, each value stands in a tag of its own.
        trail = tuple(name for name in each.trail if name != "Wert" and (with_values or name != TEXT))
        kinds.setdefault(trail[-2:] if with_values else trail[-1:], []).append(each)
    words = []
    for (*parent, name), members in kinds.items():
        text = "text" if name == TEXT else shown(name.removeprefix("@"))
        if with_values and members[0].value:
            text += f" = {shown(members[0].value)}"
        text += f" in {shown(parent[0])}" if parent else ""
        words.append(text + (f" ({counted(len(members), 'time')})" if len(members) > 1 else ""))
    return listed(words)


def _lesser(why: str, alike: list[LeftOver]) -> Finding:
    message = f"Not read: {_kinds(alike, with_values=False)}. {why}"
    return Finding(f"{UNREAD}feature", Severity.WARNING, message, place=alike[0].place)


def _unknown(alike: list[LeftOver], *, grave: bool) -> Finding:
    message = f"Not understood, and not read: {_kinds(alike, with_values=True)}."
    if grave:
        message += (
            " It may add a route, or weaken or undo what was read, so the proof may be of another table."
        )
        fix = "Remove it from the source, or `import` the file and say the same in the station file."
        return Finding(f"{UNREAD}content", Severity.ERROR, message, fix, alike[0].place)
    return Finding(
        f"{UNREAD}content",
        Severity.WARNING,
        message,
        "Check that safety does not rest on it.",
        alike[0].place,
    )
