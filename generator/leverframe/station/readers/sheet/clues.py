"""What a text that was not read is likely to be, from the names and words in it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from leverframe.common.files.leftovers import Kind, Leftover
from leverframe.common.files.sheet_names import narrow
from leverframe.station.design.layout import End, Layout
from leverframe.station.readers.sheet.notation import CONDITION, LIE_WORDS, PLACEHOLDERS, SEPARATOR

#: Words that take something away.
_UNDOING = re.compile(
    r"\b(?:delete[d]?|remove[d]?|withdrawn|superseded|obsolete|abolished|omit(?:ted)?|waived|ignored?|"
    r"disregard|bypass(?:ed)?|overrid(?:e|den)|disabled|except|compatibl?e|compatibility|verträglich\w*|совместим\w+"
    r"|simultaneous\w*|(?:set|run) (?:together|in parallel)|gleichzeitig|одновременн\w+|одночасн\w+"
    r"|unless|only (?:if|when|with|while)|no longer|"
    r"out of (?:use|service)|(?:not|\w+n't|never) (?:yet |be |to be )?(?:required|needed|proved|locked|"
    r"checked|detected|used|in use|provided|implemented|wired|installed|commissioned|appl\w+|enforced|"
    r"conflict\w*)|entf[aä]ll\w*|gestrichen|gelöscht|ungültig|außer|nur (?:wenn|bei)|nicht (?:erforderlich|"
    r"geprüft)|supprimée?s?|sauf|seulement si|non requis\w*|исключ\w+|удал[её]н\w*|кроме|только при|"
    r"не (?:требу|провер|контрол)\w+|виключ\w+|вилучен\w*|крім|лише|не (?:потріб|перевір)\w+)\b|"
    r"^\W*(?:cancell?ed|void|annulée?|отмен[её]н\w*|скасован\w*)\W*$|删除|刪除|作废|不检查|除外|削除|廃止|"
    r"不要|除く",
    re.IGNORECASE,
)
#: Words that qualify an entry. They are too common to count unless the text has a name, or is an entry's footnote.
_QUALIFYING = re.compile(
    r"\b(?:not|\w+n't|never|without|only|may|can|allowed|permitted|optional|instead|should|wrong|drop\w*|lifted|"
    r"taken out|future|temporar\w+|by hand|hand.(?:worked|operated)|nicht|kein\w*|ohne|nur|darf|statt|pas|sans|"
    r"seulement|peut|не|без|только|тільки|может|може|вместо|замість)\b|不|仅|無し|のみ",
    re.IGNORECASE,
)
#: A section's name is often that of a line, as in `Loop, goods only`. With these words, its detection is meant.
_OF_DETECTION = re.compile(
    r"occup|clear|prove|check|detect|without|besetzt|frei\b|ohne|libre|занят|свобод|без|占用", re.IGNORECASE
)
#: A key that gives a sign the opposite of the meaning with which it is read.
_OTHER_KEY = re.compile(
    r"(?:bracket|parenthes|\( ?\))(?:(?!revers|\bno|without).){0,30}?\bnormal|(?<![\w+])\+\W{1,5}(?:means |is )?revers"
    r"|(?:^|[,;:] )[-−] ?(?:=|:|means|is) ?normal",
    re.IGNORECASE,
)
_BETWEEN_WORDS = re.compile(r"[\s()\[\]<>{}:=/+*|\"]+")
_NO_NAME = {"", *LIE_WORDS, *PLACEHOLDERS}


class Tally(NamedTuple):
    #: How many words are the name of a `signal`, `section`, `point`, `route`, `level crossing` or `end`.
    nouns: Counter[str]
    names: list[str]
    others: int

    @property
    def is_all_names(self) -> bool:
        return len(self.names) > 2 * self.others


class Clues:
    def __init__(self, layout: Layout) -> None:
        self.names: dict[str, list[str]] = {}
        self.learn("signal", layout.signals)
        self.learn("section", layout.sections)
        self.learn("point", layout.points)
        self.learn("level crossing", layout.level_crossings)
        self.learn("end", map(str, End))
        self.of_layout = set(self.names)

    def learn(self, noun: str, names: Iterable[str]) -> None:
        for name in set(names) - {""}:
            self.names.setdefault(narrow(name), []).append(noun)

    def tally(self, *texts: str) -> Tally:
        names, others = [], 0
        for piece in (piece.strip() for text in texts for piece in SEPARATOR.split(narrow(text))):
            for word in [piece] if piece in self.names else _BETWEEN_WORDS.split(piece):
                forms = (word, word.strip("-−.!?'"), re.sub("[NR]$", "", word))
                if name := next((form for form in forms if form in self.names), None):
                    names.append(name)
                else:
                    others += word.casefold() not in _NO_NAME
        return Tally(Counter(noun for name in names for noun in self.names[name]), names, others)

    def is_row(self, texts: Sequence[str]) -> bool:
        """Whether these cells are full of the layout's names. Bare numbers are as likely to be anything else."""
        full = [tally for tally in map(self.tally, texts) if tally.is_all_names]
        names = [name for tally in full for name in tally.names]
        if all(name.isdigit() for name in names):
            return len(full) > 2 and {"signal", "section"} <= {noun for tally in full for noun in tally.nouns}
        return len(full) > 1 or any(map(self.is_row_in_one_cell, texts))

    def is_row_in_one_cell(self, text: str) -> bool:
        """As under another delimiter, or after a stray quotation mark."""
        tally = self.tally(text)
        return len(tally.names) > max(2, tally.others) and {"signal", "section"} <= tally.nouns.keys()

    def is_grave(self, item: Leftover) -> bool:
        """Whether something that was not read could add a route, or weaken or undo one."""
        if item.kind is Kind.FOOTNOTE:
            notes = item.texts[1:]
            return any(
                self._has_names(note) or undoes(note) or CONDITION.search(note) or _QUALIFYING.search(note)
                for note in notes
            )
        if _turns_the_key(item.text.replace(" | ", " = ")):
            return True
        if item.kind in (Kind.SHEET, Kind.HIDDEN_SHEET):
            # A list of revisions tells of much that was undone, but has a date or a letter beside each.
            is_order = len(item.texts) == 1 and self._has_names(item.text) and undoes(item.text)
            return is_order or (self.is_row(item.texts) and not self._is_inventory(item.texts))
        return self.is_row(item.texts) or any(map(self.weakens, item.texts))

    def weakens(self, text: str) -> bool:
        """Whether a remark may take something from the table."""
        if undoes(text) or _turns_the_key(text):
            return True
        if not _QUALIFYING.search(text):
            return False
        nouns = {noun for name in self.tally(text).names if not name.isdigit() for noun in self.names[name]}
        return bool(nouns & {"route", "point"} or ("section" in nouns and _OF_DETECTION.search(text)))

    def _has_names(self, text: str) -> bool:
        return any(not name.isdigit() for name in self.tally(text).names)

    def _is_inventory(self, texts: Sequence[str]) -> bool:
        """A row of a list of signals, points or sections: it starts with one, and has no entry and exit."""
        first, whole = self.tally(texts[0]), self.tally(*texts).nouns
        is_thing = len(first.names) == 1 and not first.others and "route" not in first.nouns
        return is_thing and whole["signal"] + whole["end"] < 2 and not self.weakens(" ".join(texts))


def _turns_the_key(text: str) -> bool:
    return bool(_OTHER_KEY.search(narrow(text)))


def undoes(text: str) -> bool:
    return bool(_UNDOING.search(text))
