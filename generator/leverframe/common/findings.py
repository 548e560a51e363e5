"""What Leverframe says about users' files: findings, and the errors that end a command."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Place:
    """A place in a user's file. In a sheet, `line` is the row and `cell` is like `C7`."""

    file: str = ""
    line: int | None = None
    cell: str | None = None

    @property
    def within_file(self) -> str:
        if self.cell:
            return f"cell {self.cell}"
        return f"line {self.line}" if self.line else ""

    def __str__(self) -> str:
        text = f"{self.file}:{self.line}" if self.line else self.file
        return f"{text} (cell {self.cell})" if self.cell else text


NOWHERE = Place()


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong or worth knowing. `message` gives the cause, and `fix` what to do."""

    code: str
    severity: Severity
    message: str
    fix: str = ""
    place: Place = NOWHERE
    routes: tuple[str, ...] = ()

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place.file else ""
        return f"{where}{self.severity}: {self.message} {self.fix}".rstrip() + f" [{self.code}]"

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity.value,
            "message": self.message,
            "fix": self.fix,
            "file": self.place.file,
            "line": self.place.line,
            "cell": self.place.cell,
            "routes": list(self.routes),
        }


def has_errors(findings: Iterable[Finding]) -> bool:
    return any(finding.severity is Severity.ERROR for finding in findings)


class LeverframeError(Exception):
    """Base of the errors that Leverframe raises on purpose."""


class InputError(LeverframeError):
    """The input or the call is unusable (exit status 2). `findings` holds every problem found."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))

    @classmethod
    def at(cls, place: Place, code: str, message: str, fix: str) -> InputError:
        return cls([Finding(code, Severity.ERROR, message, fix, place)])


class ToolError(LeverframeError):
    """A tool that Leverframe needs is missing or has failed (exit status 4)."""
