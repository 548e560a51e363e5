"""Messages about how far a long job has come."""

from __future__ import annotations

from collections.abc import Callable
from typing import Self, TypeAlias

Progress: TypeAlias = Callable[[str], None]


class Advance(str):
    """A message that also says how much of the job is done, so that a terminal can draw a bar."""

    done: int
    total: int

    def __new__(cls, text: str, done: int, total: int) -> Self:
        message = super().__new__(cls, text)
        message.done, message.total = done, total
        return message

    def __getnewargs__(self) -> tuple[str, int, int]:  # type: ignore[override]
        return str(self), self.done, self.total
