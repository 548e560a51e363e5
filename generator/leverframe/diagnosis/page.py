"""A survey as one HTML page."""

from __future__ import annotations

from leverframe.common.templating import render
from leverframe.diagnosis import drawing, summary
from leverframe.diagnosis.cells import with_unit
from leverframe.diagnosis.episodes import Urgency
from leverframe.diagnosis.history import History
from leverframe.diagnosis.rules import Outcome
from leverframe.diagnosis.survey import LogVerdict, Survey

_EPISODES_SHOWN = 200
_CIRCUITS_DRAWN = 100

#: The stylesheet's tone for each thing that the page marks.
_URGENCY_TONES = {
    Urgency.FALSE_FREE: "alarm",
    Urgency.WRONG_SIDE: "alarm",
    Urgency.FALSE_OCCUPIED: "bad",
    Urgency.FAULT: "bad",
    Urgency.WARNING: "warn",
}
_VERDICT_TONES = {LogVerdict.OK: "good", LogVerdict.FAULTY: "bad", LogVerdict.UNKNOWN: "unknown"}


def page(survey: Survey) -> str:
    """Of a survey that was made with its trends."""
    drawn = list(survey.circuits.values())[:_CIRCUITS_DRAWN]
    return render(
        "diagnosis/report.html.j2",
        survey=survey,
        summary=summary,
        drawing=drawing,
        episodes=survey.episodes.digest(summary.REPEATS_SHOWN, _EPISODES_SHOWN),
        drawn=drawn,
        anchors={history.name: f"circuit-{number}" for number, history in enumerate(drawn, 1)},
        picture=drawing.chain_picture(survey.chain),
        mark=_mark,
        with_unit=with_unit,
        urgency_tones=_URGENCY_TONES,
        verdict_tone=_VERDICT_TONES[survey.verdict],
    )


def _mark(history: History, code: str) -> tuple[str, str]:
    """A part's tone, and the words under its name."""
    outcome = history.parts[code]
    if outcome is Outcome.FAULT:
        return "alarm", "FAILED"
    if history.codes[code]:
        return "bad", "failed earlier"
    if outcome is Outcome.WARNING:
        return "warn", "warning"
    return ("good", "within limits") if outcome is Outcome.HEALTHY else ("unknown", "not judged")
