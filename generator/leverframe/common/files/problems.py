"""Collects what is wrong with a file, so that one run reports all of it."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable
from functools import partial
from unicodedata import normalize

from leverframe.common import wording
from leverframe.common.findings import Finding, InputError, Place, Severity

MAX_ERRORS = 200


class Problems:
    """The findings so far. Reading goes on after an error, until `stop_on_errors` or `MAX_ERRORS`."""

    def __init__(self) -> None:
        self._findings: dict[Finding, None] = {}
        self._errors = 0

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(self._findings)

    def add(self, finding: Finding) -> None:
        if finding in self._findings:
            return
        self._findings[finding] = None
        self._errors += finding.severity is Severity.ERROR
        if self._errors >= MAX_ERRORS:
            raise self.fatal(
                finding.place,
                "too-many-errors",
                f"Reading stopped after {MAX_ERRORS} errors.",
                "Mend those above, then run again.",
            )

    def error(self, place: Place, code: str, message: str, fix: str) -> None:
        self.add(Finding(code, Severity.ERROR, message, fix, place))

    def warning(self, place: Place, code: str, message: str, fix: str = "") -> None:
        self.add(Finding(code, Severity.WARNING, message, fix, place))

    def note(self, place: Place, code: str, message: str, fix: str = "") -> None:
        self.add(Finding(code, Severity.NOTE, message, fix, place))

    def is_known(self, name: str, noun: str, names: Collection[str], place: Place) -> bool:
        """Reports a name that is not among these. A blank is left to whoever read it."""
        if name and name not in names:
            choices = f"Choose from {listed(map(shown, names), 'or')}." if names else "Correct the name."
            self.error(
                place,
                "unknown-name",
                f"There is no {noun} {shown(name)}.",
                did_you_mean(name, names) or choices,
            )
        return name in names

    def fatal(self, place: Place, code: str, message: str, fix: str) -> InputError:
        """The error to raise where reading cannot go on. It carries the earlier findings too."""
        return _errors_first([*self._findings, Finding(code, Severity.ERROR, message, fix, place)])

    def stop_on_errors(self) -> None:
        if self._errors:
            raise _errors_first(self._findings)


def _errors_first(findings: Iterable[Finding]) -> InputError:
    return InputError(sorted(findings, key=lambda finding: finding.severity is not Severity.ERROR))


def shown(text: str) -> str:
    """A user's text for a message: in backticks, on one line, and not too long."""
    return f"`{wording.one_line(text[:80])}{'...' if len(text) > 80 else ''}`"


#: For the names in a message, of which a file may have thousands.
listed = partial(wording.listed, most=16)


_LOOK_ALIKES = str.maketrans("АВСЕНІКМОРТХасеіорх", "ABCEHIKMOPTXaceiopx")


def _latin(text: str) -> str:
    return text.translate(_LOOK_ALIKES)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A question that names the likeliest of the choices, or nothing if none is close."""
    folded = {choice[:80].casefold(): choice for choice in choices}
    if twin := next((c for c in folded.values() if c != word and _latin(c) == _latin(word)), None):
        return f"Did you mean {shown(twin)}? One has a Cyrillic letter where the other has a Latin one."
    close = difflib.get_close_matches(word[:80].casefold(), folded, n=1, cutoff=0.7)
    if not close:
        return ""
    alike = normalize("NFC", folded[close[0]]) == normalize("NFC", word) and word != folded[close[0]]
    return (
        f"Did you mean {shown(folded[close[0]])}?"
        + " It differs only in how its accents are encoded." * alike
    )
