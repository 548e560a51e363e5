"""The signs and small words of a control table's cells, apart from what any name means."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterator

from leverframe.common.files.sheet_names import narrow
from leverframe.station.design.layout import End, Lie
from leverframe.station.design.table import RouteClass
from leverframe.station.readers.table_draft import CLASSES, LIES

#: A cell that says it has no entries, unless that is a name. `NO_ENTRIES` is never a name.
PLACEHOLDERS = (
    *("none", "nil", "n/a", "-", "--", "---", "–", "—", "−", "―", "/", "keine", "aucun", "aucune", "néant"),
    *("нет", "немає", "无", "無", "なし"),
)
NO_ENTRIES = "[]"
DITTO = re.compile(
    r"""[-–— ]*(?:["“”„″〃»]|''|,,|//|do\.?)[-–— ]*|ditto|dito|dto\.|desgl\.|idem|id\.|(?:same )?as above"""
    "|то же|те саме|同上",
    re.IGNORECASE,
)
#: A footnote's mark. `^a` is a raised letter in a workbook.
MARK = re.compile(
    r"[*†‡§※#]+[0-9]?|[⁰¹²³⁴-⁹⁽⁾]+|[①-⑳]|\^\S+|\((?:[0-9]{1,2}|[a-e])\)|\[(?:[0-9]{1,2}|[a-e])\]"
    r"|[(\[](?i:(?:see )?note|anm\.|прим\.|注) ?[0-9]{0,2}[)\]]"
)
SEPARATOR = re.compile(r"[,;\r\n、・•→]|->")
_WHEN = "when|if|w|wenn|falls|bei|si|если|при|якщо"
_OR = "or|oder|ou|или|або"
#: Between an entry and its condition. After a word in the group `unless`, the condition frees from the entry.
CONDITION = re.compile(
    rf"(?<!\S)(?:(?P<unless>{_OR}|unless|except (?:when|if)|außer bei|sauf si)|(?:only )?(?:{_WHEN}))(?!\S)",
    re.IGNORECASE,
)
EITHER = re.compile(rf"\s(?:{_OR})\s", re.IGNORECASE)
BOTH = re.compile(r"\s(?:and|und|et|и|і|та)\s|&|[,、]", re.IGNORECASE)
#: Between the names of a list, if the cell can be read in no other way.
JOINER = re.compile(r"\s(?:and|und|et|и|і|та|[-–—])\s|(?<=\w) ?[/&+|>] ?(?=\w)|\.$|\.\s", re.IGNORECASE)
GROUP = re.compile(r"[(\[]_*[)\]]")

_SIGNS = {"+": Lie.NORMAL} | dict.fromkeys("-−–", Lie.REVERSE)
LIE_WORDS = {
    **LIES,
    **_SIGNS,
    **dict.fromkeys(("plus", "norm", "плюс", "定位", "定"), Lie.NORMAL),
    **dict.fromkeys(
        ("minus", "reversed", "rev", "renversé", "renversée", "минус", "мінус", "反位", "反"), Lie.REVERSE
    ),
}
CLASS_WORDS = {
    **CLASSES,
    **dict.fromkeys(
        ("m", "train", "zug", "zugfahrstrasse", "поездной", "поїзний", "列车", "列車"), RouteClass.MAIN
    ),
    **dict.fromkeys(
        (
            "s",
            "shunting",
            "rangier",
            "rangierfahrstrasse",
            "manoeuvre",
            "manœuvre",
            "маневровый",
            "маневровий",
            "调车",
            "入換",
        ),
        RouteClass.SHUNT,
    ),
    **dict.fromkeys(("c", "calling-on", "calling on", "permissive", "誘導"), RouteClass.CALL_ON),
}
END_WORDS = dict.fromkeys(
    ("buffer stop", "buffers", "prellbock", "heurtoir", "тупик", "упор", "车挡", "車止め"), End.BUFFER
)

_QUOTED = r'"(?:\\.|[^"\\])*"'
_PIECE = re.compile(rf"\s*((?:\(?{_QUOTED})?[^,;\r\n]*)")
_RANGE = re.compile(r"(?=(\.{2,3}|[…~〜÷]| (?:\.{2,3}|[…~〜÷]|to|through|bis|à) |[-–—]| [-–—] ))")
_COUNTER = re.compile(r"[0-9]{1,9}|[^0-9]")
_LONGEST_RANGE = 1_000
_TIME = re.compile(
    r"([0-9]+(?:\.[0-9]+|,[0-9]{1,2})?(?:e-[0-9]+)?) ?"
    r"(?:(min|mins|minutes?|мин|хв|分)|s|secs?|seconds?|sek|с|сек|秒)?\.?"
)


def quoted(name: str, *, in_list: bool, beside_condition: bool = False) -> str:
    """A name as a cell holds it: in JSON's quotes only if it would not read back without them."""
    plain = name.isprintable() and name == name.strip() and not name.startswith(('"', '("'))
    plain = plain and not DITTO.fullmatch(name)
    if in_list:
        plain = plain and not re.search("[,;]", name) and name != NO_ENTRIES
    if beside_condition:
        plain = plain and bool(re.fullmatch(r"\w+(?:[-./]\w+)*", name)) and name == narrow(name)
        plain = plain and not CONDITION.search(name) and not BOTH.search(f" {name} ")
    if plain:
        return name
    return "".join(
        c if c.isprintable() else json.dumps(c)[1:-1] for c in json.dumps(name, ensure_ascii=False)
    )


def unquoted(text: str) -> str | None:
    """The name in JSON's quotes; None if the text is not in them."""
    try:
        return json.loads(text).encode().decode() if re.fullmatch(_QUOTED, text) else None
    except ValueError:
        return None


def pieces(text: str) -> list[str]:
    """What stands between commas, semicolons and line breaks."""
    return [piece.strip() for piece in _PIECE.findall(text) if piece.strip()]


def ordinary(text: str) -> str:
    """With full-width forms as the ordinary ones, except in quotes."""
    return re.sub(rf'({_QUOTED})|[^"]+', lambda part: part[1] or narrow(part[0]), text)


def unwrapped(text: str) -> str:
    """Without a list's bullets, or the brackets that a program puts round it: `['T1', 'T2']` or `{P1: N}`."""
    if "\n" in text and all(line.startswith("- ") for line in text.splitlines()):
        return re.sub("(?m)^- ", "", text)
    inner = re.fullmatch(r"\[([^][]*)\]|\{([^{}]*)\}", text)
    return re.sub(r"'([^',]+)'|\"(\w+)\"", r"\1\2", inner[1] or inner[2] or "") if inner else text


def outline(text: str) -> str:
    """The text with an underscore for each character inside quotes or brackets."""
    depth, shown = 0, []
    for char in re.sub(_QUOTED, lambda name: "_" * len(name[0]), text):
        depth -= depth > 0 and char in ")]>"
        shown.append("_" if depth else char)
        depth += char in "([<"
    return "".join(shown)


def split(text: str, between: re.Pattern[str]) -> list[str]:
    """At those matches that are outside quotes and brackets."""
    cuts = [0, *(at for match in between.finditer(outline(text)) for at in match.span()), len(text)]
    return [
        part for start, end in zip(cuts[::2], cuts[1::2], strict=True) if (part := text[start:end].strip())
    ]


def with_lie(text: str, words: dict[str, Lie]) -> Iterator[tuple[str, Lie]]:
    """Each way to take the text as something with its lie: `(P1)`, `P1R`, `P1 reverse`, `P1(R)` or `-P1`."""
    if text[:1] + text[-1:] == "()":
        yield text[1:-1].strip(), Lie.REVERSE
    if text[:1] in words.keys() & _SIGNS.keys():
        yield text[1:].strip(), words[text[0]]
    folded = text.lower()
    for word, lie in words.items():
        if not folded.rstrip(")]").endswith(word):
            continue
        joined = (f"{between}{word}" for between in ("", "-", "/", ".", "_", " is ", " lies ", " to "))
        for ending in (*joined, f"({word})", f"[{word}]"):
            if folded.endswith(ending):
                yield text[: -len(ending)].strip(), lie


def range_of(text: str, names: Container[str], *, by_dash: bool) -> list[str]:
    """For `T1..T4`, `1T-4T`, `T1-4` or `AA-AD`: both ends, and those between them that exist."""
    for cut in _RANGE.finditer(text):
        first, last = text[: cut.start()], text[cut.start() + len(cut[1]) :]
        if first not in names or (cut[1].strip() in "-–—" and not by_dash):
            continue
        if last not in names and last.isdecimal():
            last = first.rstrip("0123456789") + last
        one, other = _COUNTER.findall(first), _COUNTER.findall(last)
        differing = [n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b]
        if last in names and len(one) == len(other) and len(differing) == 1:
            [at] = differing
            between = (
                "".join([*one[:at], each, *one[at + 1 :]]) for each in _counted(one[at], other[at], at > 0)
            )
            return [name for name in between if name in names]
    return []


def _counted(first: str, last: str, may_be_letters: bool) -> list[str]:
    are_numbers = (first + last).isascii() and (first + last).isdigit()
    if not are_numbers and not (may_be_letters and re.fullmatch("[A-Z]{2}|[a-z]{2}", first + last)):
        return []
    start, end = (int(each) if are_numbers else ord(each) for each in (first, last))
    steps = range(start, end, 1 if end > start else -1)
    if not 0 < len(steps) <= _LONGEST_RANGE:
        return []
    width = min(len(first), len(last))
    return [first, *(f"{n:0{width}}" if are_numbers else chr(n) for n in steps[1:]), last]


def seconds_in(text: str) -> float | None:
    """`90`, `90 s` or `1.5 min`."""
    if match := _TIME.fullmatch(narrow(text).casefold()):
        return float(match[1].replace(",", ".")) * (60 if match[2] else 1)
    return None
