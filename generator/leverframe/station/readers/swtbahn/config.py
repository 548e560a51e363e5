"""Parses what a BahnDSL module says about the track."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from leverframe.common.files.problems import Problems, shown
from leverframe.common.findings import InputError, Place
from leverframe.common.wording import counted
from leverframe.station.readers.foreign import unsupported

_COMMENT = re.compile(r"#.*")
_WORD = re.compile(r"--|(?:(?!--)\S)+")
_LENGTH = re.compile(r"([0-9]{1,9}(?:\.[0-9]+)?)(mm|cm|m)")
_PER_METRE = {"mm": 1000, "cm": 100, "m": 1}
_ADDRESS = re.compile(r"0[xX][0-9a-fA-F]+")
#: Each opens a part that `end` closes. These say nothing about the track.
_SKIPPED = ("boards", "features", "peripherals", "reversers", "trains", "calibration", "aspects")
_STOP_SIGNALS = ("entry", "exit", "block", "shunting", "halt")
_OTHER_SIGNALS = ("distant", "platformlight", "composite")


class Word(NamedTuple):
    text: str
    place: Place


@dataclass
class Config:
    """Each name is kept with the place that defines it."""

    name: str = ""
    segments: dict[str, tuple[Place, float | None]] = field(default_factory=dict)
    #: With its type.
    signals: dict[str, tuple[Place, str]] = field(default_factory=dict)
    composites: dict[str, list[str]] = field(default_factory=dict)
    #: Points, crossings and blocks, with their segments.
    points: dict[str, tuple[Place, list[Word]]] = field(default_factory=dict)
    crossings: dict[str, tuple[Place, list[Word]]] = field(default_factory=dict)
    blocks: dict[str, tuple[Place, list[Word]]] = field(default_factory=dict)
    connections: list[tuple[Word, Word]] = field(default_factory=list)

    def stops(self, signal: str) -> bool:
        members = [name for name in self.composites.get(signal, [signal]) if name in self.signals]
        return any(self.signals[name][1] in _STOP_SIGNALS for name in members)


def is_bahn(text: str) -> bool:
    first = next((line for line in text.splitlines() if _COMMENT.sub("", line).strip()), "")
    return bool(re.match(r"\s*module(\s+[^\s:]|\s*$)", first))


def parse_config(text: str, file: str, problems: Problems) -> Config:
    return _Parser(text, file, problems).module()


class _Parser:
    def __init__(self, text: str, file: str, problems: Problems) -> None:
        lines = enumerate(text.split("\n"), 1)
        words = [
            Word(word, Place(file, n)) for n, line in lines for word in _WORD.findall(_COMMENT.sub("", line))
        ]
        self._last, self._words = words[-1].place if words else Place(file), words[::-1]
        self._problems, self._config = problems, Config()
        self._defined: dict[str, Place] = {}
        self._limits: list[Place] = []

    def module(self) -> Config:
        self._expect("module")
        self._config.name = self._take().text
        on_boards = {"segments": self._segment, "signals": self._signal, "points": self._point}
        others = {
            "blocks": self._block,
            "platforms": self._block,
            "crossings": self._crossing,
            "layout": self._link,
        }
        for part in self._until_end():
            if part.text in on_boards:
                self._take()
            if read := on_boards.get(part.text) or others.get(part.text):
                for first in self._until_end():
                    read(first)
                continue
            if part.text not in _SKIPPED:
                unsupported(self._problems, part.place, f"The part {shown(part.text)}", "it was left out")
            self._skip()
        if self._words and self._peek() != "def":
            raise self._unexpected(self._take(), "nothing more after the module's `end`")
        if self._words:
            message = (
                "Not read: the functions from here on. What is proved is the table, under Leverframe's logic."
            )
            self._problems.warning(self._take().place, "unread-feature", message)
        if self._limits:
            message = (
                f"Not read: {counted(len(self._limits), 'speed limit')}. The lengths are a model's, so they "
                "give no braking distances."
            )
            self._problems.warning(self._limits[0], "unread-feature", message)
        return self._config

    def _segment(self, name: Word) -> None:
        self._address()
        length_m = None
        if self._accept("length"):
            word = self._take()
            unit = self._take().text if self._peek() in _PER_METRE else ""
            if not (length := _LENGTH.fullmatch(word.text + unit)):
                raise self._unexpected(word, "a length, such as `10cm`")
            length_m = round(float(length[1]) / _PER_METRE[length[2]], 6)
        self._config.segments[self._define(name)] = (name.place, length_m)

    def _signal(self, kind: Word) -> None:
        name = self._take()
        self._config.signals[self._define(name)] = (name.place, kind.text)
        if kind.text not in (*_STOP_SIGNALS, *_OTHER_SIGNALS):
            unsupported(
                self._problems, kind.place, f"A signal of type {shown(kind.text)}", "it stops no train"
            )
        if kind.text == "composite":
            self._expect("signals")
            self._config.composites[name.text] = [member.text for member in self._until_end()]
        else:
            self._address()

    def _point(self, name: Word) -> None:
        self._address()
        self._expect("segment")
        self._config.points[self._define(name)] = (name.place, [self._take()])
        while self._accept("normal", "reverse", "initial"):
            self._take()

    def _crossing(self, name: Word) -> None:
        self._expect("segment")
        self._config.crossings[self._define(name)] = (name.place, [self._take()])

    def _block(self, name: Word) -> None:
        segments = [self._take()] if self._accept("overlap") else []
        self._expect("main")
        segments.append(self._take())
        # The list ends at a keyword, or at the next block's name.
        while (
            self._peek() not in ("overlap", "limit", "trains", "reversed", "end") and not self._block_starts()
        ):
            segments.append(self._take())
        if self._accept("overlap"):
            segments.append(self._take())
        while option := self._accept("limit", "trains", "reversed"):
            if option == "trains":
                self._skip()
            elif option == "limit":
                self._limits.append(self._take().place)
                self._accept("km/h")
        self._config.blocks[self._define(name)] = (name.place, segments)

    def _block_starts(self) -> bool:
        return self._peek(1) == "main" or (self._peek(1), self._peek(3)) == ("overlap", "main")

    def _link(self, one: Word) -> None:
        self._expect("--")
        self._config.connections.append((one, self._take()))

    def _define(self, name: Word) -> str:
        if (first := self._defined.setdefault(name.text, name.place)) is not name.place:
            message = f"{shown(name.text)} is defined twice, here and on {first.within_file}."
            self._problems.error(name.place, "duplicate-name", message, "Rename one of them.")
        return name.text

    def _until_end(self) -> Iterator[Word]:
        while (word := self._take()).text != "end":
            yield word

    def _skip(self) -> None:
        depth = 1
        while depth:
            word = self._take().text
            depth += (word in _SKIPPED) - (word == "end")

    def _peek(self, ahead: int = 0) -> str:
        return self._words[-1 - ahead].text if ahead < len(self._words) else ""

    def _take(self) -> Word:
        if not self._words:
            raise self._problems.fatal(
                self._last, "bahn-syntax", "The file stops too soon.", "Add the missing `end`."
            )
        return self._words.pop()

    def _accept(self, *keywords: str) -> str:
        return self._take().text if self._peek() in keywords else ""

    def _expect(self, keyword: str) -> None:
        if (word := self._take()).text != keyword:
            raise self._unexpected(word, shown(keyword))

    def _address(self) -> None:
        if not _ADDRESS.fullmatch((word := self._take()).text):
            raise self._unexpected(word, "an address, such as `0x01`")

    def _unexpected(self, word: Word, expected: str) -> InputError:
        message = f"BahnDSL has {expected} here, not {shown(word.text)}."
        return self._problems.fatal(
            word.place, "bahn-syntax", message, "Correct it, or check for a missing `end`."
        )
