"""What Leverframe says about users' files: findings, and the errors that end a command."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from leverframe.common.wording import one_line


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
    #: Only in a workbook with several sheets.
    sheet: str | None = None

    @property
    def within_file(self) -> str:
        spot = f"cell {self.cell}" if self.cell else f"line {self.line}" if self.line else ""
        return " of ".join(filter(None, (spot, self._sheet)))

    @property
    def _sheet(self) -> str:
        return f"sheet {one_line(self.sheet)}" if self.sheet else ""

    def __str__(self) -> str:
        text = f"{self.file}:{self.line}" if self.line else self.file
        detail = self.within_file if self.cell else self._sheet
        return f"{text} ({detail})" if detail else text


NOWHERE = Place()
#: Starts the code of every finding that names something which a file says, and which was not used.
UNREAD = "unread-"
#: The same kind of finding, under codes that were released without that prefix.
_ALSO_UNREAD = (
    "unknown-column",
    "row-skipped",
    "summary-row",
    "unsupported",
    "dangling-reference",
    "unusable-section",
    "route-left-out",
)


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong or worth knowing. `message` gives the cause, and `fix` what to do."""

    code: str
    severity: Severity
    message: str
    fix: str = ""
    place: Place = NOWHERE
    routes: tuple[str, ...] = ()

    @property
    def names_unread_input(self) -> bool:
        return self.code.startswith(UNREAD) or self.code in _ALSO_UNREAD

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
            **({"sheet": self.place.sheet} if self.place.sheet else {}),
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
