"""The station file's key `sheet`, and the guess at it that a message offers."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from leverframe.common.files.headers import Header, heading_key, is_remark
from leverframe.common.files.rows import Row
from leverframe.common.files.yaml_values import Value
from leverframe.station.readers.sheet.clues import Clues
from leverframe.station.readers.sheet.headings import ALL_COLUMNS, column_of, is_descriptive
from leverframe.station.readers.sheet.notation import CLASS_WORDS, PLACEHOLDERS, SEPARATOR

#: The columns that a guess gives to those that hold each kind of name, from the left.
_GUESSES = {
    "signal": ("entry", "exit", "flank signals"),
    "point": ("points", "flank points"),
    "section": ("sections", "overlap sections"),
    "route": ("conflicts",),
    "level crossing": ("level crossings",),
    "class": ("class",),
}


@dataclass(frozen=True)
class Options:
    sheets: tuple[str, ...] = ()
    #: Each column with the headings that the user gives for it.
    columns: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    ignore: tuple[str, ...] = ()


def read_options(sheet: Value) -> Options:
    sheet.fields(("sheets", "columns", "ignore"))
    keys = {column: column for column in ALL_COLUMNS} | {
        column.replace(" ", "_"): column for column in ALL_COLUMNS
    }
    columns: dict[str, list[Value]] = {}
    taken: dict[str, str] = {}
    for key, value in sheet["columns"].fields(keys).entries().items():
        for heading in value.items() if key in keys else ():
            columns.setdefault(keys[key], []).append(heading)
            if taken.setdefault(key_of(heading.text()), keys[key]) != keys[key]:
                heading.reject(
                    f"is also the heading of `{taken[key_of(heading.text())]}`", "Give each column its own."
                )
    sheets, ignore = (tuple(item.text() for item in sheet[key].items()) for key in ("sheets", "ignore"))
    return Options(sheets, columns, ignore)


def key_of(heading: str) -> str:
    """As `heading_key`, but `V+` is not `V-`."""
    return (
        heading_key(heading) + heading.rstrip(" )")[-1:] * heading.rstrip(" )").endswith(("+", "-"))
        or heading
    )


def guess(rows: Sequence[Row], header: Header | None, clues: Clues, options: Options) -> str:
    """A sentence with a `sheet` key to paste, from which names stand in each column; empty if there is no telling."""
    if sum(column_of(row.text(row.filled[0])) in ALL_COLUMNS for row in rows) > 3:
        return "The headings run down the side. Transpose the table, so that each route has a row."
    body = [row for row in rows if clues.is_row([row.text(column) for column in row.filled])]
    above = [row for row in rows if body and row.number < body[0].number and len(row.filled) > 2]
    if not body or not (above or header):
        return ""
    heads = header.row if header and (not above or header.row.number >= above[-1].number) else above[-1]
    names = header.names if header and heads is header.row else []
    found = {name: position for position, name in enumerate(names) if name}
    free = [n for n in heads.filled if n not in found.values() and not is_remark(heads.text(n))]
    cells = {
        n: [row.text(n) for row in body if row.text(n).casefold() not in ("", *PLACEHOLDERS)]
        for n in heads.filled
    }
    guessed = {}
    if "route" not in found and (unique := [n for n in free if len(set(cells[n])) == len(body)]):
        mentioned = {word for n in free for text in cells[n] for word in _words(text) if n != unique[0]}
        plausible = [n for n in unique if not clues.of_layout.issuperset(cells[n])]
        guessed["route"] = next(
            (n for n in plausible if mentioned & set(cells[n]) and n <= unique[0] + 1), unique[0]
        )
        free.remove(guessed["route"])
    routes = set(cells.get((found | guessed).get("route", -1), ()))
    for position in free:
        wanted = _GUESSES.get(_noun(cells[position], routes, clues), ())
        column = next((each for each in wanted if each not in found | guessed), None)
        if column and (column in ("entry", "exit") or not is_descriptive(heads.text(position))):
            guessed[column] = position
    blank = [position for position in free if not cells[position]]
    lacking = [
        each for each in ("points", "conflicts") if not any(c.startswith(each) for c in found | guessed)
    ]
    guessed |= (
        zip(lacking, blank, strict=False)
        if len(blank) >= len(lacking)
        else zip(lacking[1:], blank, strict=False)
    )
    if not guessed:
        return ""
    given = {column: headings[0].text() for column, headings in options.columns.items() if column in found}
    given |= {
        column: heads.text(position) for column, position in sorted(guessed.items(), key=lambda each: each[1])
    }
    parts = [f"columns: {{{', '.join(f'{column}: {scalar(text)}' for column, text in given.items())}}}"]
    parts += [
        f"{key}: [{', '.join(map(scalar, texts))}]"
        for key in ("sheets", "ignore")
        if (texts := getattr(options, key))
    ]
    return f"Check this guess, and put it in the station file: sheet: {{{', '.join(parts)}}}"


def scalar(text: str) -> str:
    """As YAML within braces."""
    text = " ".join(text.split())
    is_plain = re.fullmatch(r"[^\W\d][\w .]*", text) and text.casefold() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def _words(text: str) -> list[str]:
    return [word for piece in SEPARATOR.split(text) for word in {piece.strip(), *piece.split()}]


def _noun(texts: list[str], routes: set[str], clues: Clues) -> str:
    if not texts:
        return ""
    tally = clues.tally(*texts)
    if not tally.is_all_names:
        if all(text.casefold() in CLASS_WORDS for text in texts):
            return "class"
        return "route" if any(routes.intersection(_words(text)) for text in texts) else ""
    nouns = tally.nouns
    nouns["signal"] += nouns.pop("end", 0)
    if nouns["signal"] == len(tally.names) == len(texts):
        return "signal"
    return max(("point", "section", "signal", "route", "level crossing"), key=nouns.__getitem__)
