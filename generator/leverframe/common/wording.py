"""Small helpers for text that people read."""

from collections.abc import Iterable


def listed(names: Iterable[object], conjunction: str = "and", most: int | None = None) -> str:
    """`A`, `A and B`, `A, B and C`; cut short after `most`."""
    words = [str(name) for name in names] or ["none"]
    *first, last = [*words[:most], f"{len(words) - most} more"] if most and len(words) > most else words
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def one_line(text: object) -> str:
    """Spells out line breaks and other control characters, so that a name cannot start a new line."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def legible(text: str) -> str:
    """Spells out the bytes of a file's name that are in no known encoding, so that the text can be saved."""
    return text.encode(errors="backslashreplace").decode()
