"""Turns users' names into identifiers that Python, Verilog, SMV and SMT-LIB all accept."""

import re
import unicodedata
from functools import cache

from leverframe_proofs.expr import Expr, variable

_LONGEST_PART = 40


@cache
def _spelled(name: str) -> str:
    letters = [c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c)]
    text = "".join(c if c.isascii() or not c.isalnum() else f"u{ord(c):04x}" for c in letters)
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:_LONGEST_PART].rstrip("_") or "x"


class Namer:
    """Hands out identifiers that all differ, even in a tool that ignores letter case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def identifier(self, kind: str, *parts: str) -> str:
        """The leading `kind` keeps a name from being a keyword. A clash gets `_v2`, `_v3` and so on."""
        name = plain = "_".join([kind, *map(_spelled, parts)])
        version = 1
        while name.lower() in self._taken:
            version += 1
            name = f"{plain}_v{version}"
        self._taken.add(name.lower())
        return name

    def variable(self, doc: str, kind: str, *parts: str) -> Expr:
        return variable(self.identifier(kind, *parts), doc)
