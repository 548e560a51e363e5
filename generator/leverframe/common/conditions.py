"""What a proof rests on. Each assumption is a debt: enforced, checked, refuted, or handed to a named party."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    #: The generated logic makes it true.
    ENFORCED = "enforced"
    #: It follows from the file's figures.
    CHECKED = "checked"
    #: The file's figures contradict it.
    REFUTED = "refuted"
    #: Someone else must show it.
    OPEN = "open"


class Party(StrEnum):
    INSTALLER = "installer"
    MAINTAINER = "maintainer"
    OPERATOR = "operator"
    NEIGHBOUR = "neighbour"


@dataclass(frozen=True)
class Condition:
    text: str
    status: Status = Status.OPEN
    #: Who must show it, while it is open.
    party: Party | None = None
    #: The tightest place and its margin, the figure that would do, or why it is open.
    detail: str = ""
    #: Names one that the figures decide, for `recheck`.
    id: str = ""

    def __str__(self) -> str:
        return self.text + (f" The {self.party} must show this." if self.status is Status.OPEN else "")

    def to_json(self) -> dict[str, Any]:
        party = self.party.value if self.party and self.status is Status.OPEN else None
        return {
            "text": str(self),
            "status": self.status.value,
            "party": party,
            "detail": self.detail,
            "id": self.id or None,
        }
