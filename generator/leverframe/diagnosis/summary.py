"""A survey in words, for the terminal and the page."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.files.problems import listed as listed_briefly
from leverframe.common.wording import counted, listed
from leverframe.diagnosis.episodes import Urgency
from leverframe.diagnosis.history import History
from leverframe.diagnosis.rules import Outcome, State
from leverframe.diagnosis.survey import LogVerdict, Survey

#: People are shown this many episodes of a fault that comes and goes.
REPEATS_SHOWN = 5
_EPISODES_SHOWN = 50
_CIRCUITS_SHOWN = 200

_WHY_UNJUDGED = {
    Outcome.HIDDEN: "hidden by a fault",
    Outcome.SHUNTED: "seen only under a train",
    Outcome.UNFED: "live with no input",
    Outcome.MISSING: "reading missing",
}


def alarm(survey: Survey) -> str:
    """Empty unless some circuit has shown clear under a train."""
    names = [name for name, history in survey.circuits.items() if history.states[State.FALSE_FREE]]
    if not names:
        return ""
    return (
        f"{listed_briefly(names)} showed clear with a train on the track. "
        "Signals can clear and points can move against that train: protect the line first."
    )


def conclusion(survey: Survey) -> str:
    worst = [history.worst for history in survey.circuits.values()]
    faulty = sum(each is not None and each < Urgency.WARNING for each in worst)
    total = counted(len(worst), "circuit")
    sentences = [f"Faults in {faulty:,} of {total}." if faulty else f"No fault found in {total}."]
    if warnings := survey.episodes.counts[Urgency.WARNING]:
        sentences.append(f"{counted(warnings, 'warning')}.")
    if unknown := survey.states[State.UNKNOWN]:
        sentences.append(f"The state could not be told in {counted(unknown, 'reading')}.")
    if partly := sum(bool(history.unjudged or history.missing) for history in survey.circuits.values()):
        sentences.append(f"Parts of {counted(partly, 'circuit')} could not be judged.")
    return " ".join(sentences)


def remarks(history: History) -> Iterator[str]:
    """What could not be judged in one circuit."""
    unjudged = history.unjudged
    for outcome, why in _WHY_UNJUDGED.items():
        if codes := [code for code, its in unjudged.items() if its is outcome]:
            yield f"Could not be judged ({why}): {', '.join(codes)}."
    if gaps := [f"{code} ({times:,})" for code, times in history.missing.items() if code not in unjudged]:
        yield f"Could not be judged in some readings (reading missing): {', '.join(gaps)}."
    if history.unfed:
        names = listed(code for code in history.parts if code in history.unfed)
        yield f"{names} gave an output with no input: test that the relay drops for a train."


def tally(history: History) -> str:
    times = (code if number == 1 else f"{code} ({number:,} times)" for code, number in history.codes.items())
    return ", ".join(times)


def lines(survey: Survey) -> Iterator[str]:
    if danger := alarm(survey):
        yield f"!!! DANGER, FALSE-FREE: {danger}"
        yield ""
    circuits = counted(len(survey.circuits), f"{survey.chain.name} circuit")
    yield f"{survey.path}: {counted(survey.readings, 'reading')} of {circuits}"
    yield from map(str, survey.findings)
    episodes = survey.episodes.digest(REPEATS_SHOWN, _EPISODES_SHOWN)
    for episode in episodes:
        label = episode.urgency.label
        yield ""
        yield f"{label.upper() if episode.rank <= Urgency.WRONG_SIDE else label}: {episode.circuit}, {episode.title}"
        yield from (f"    {line}" for line in (episode.period, episode.evidence, episode.advice))
    if left_out := len(survey.episodes) - len(episodes):
        yield ""
        yield f"{counted(left_out, 'more episode')}: --csv and --json list them all."
    yield ""
    for history in list(survey.circuits.values())[:_CIRCUITS_SHOWN]:
        yield f"{history.name}: last {history.state}; {tally(history) or 'no fault found'}"
        yield from (f"    {remark}" for remark in remarks(history))
        if history.codes and history.name in survey.impacts:
            yield f"    {survey.impacts[history.name]}"
    if len(survey.circuits) > _CIRCUITS_SHOWN:
        yield f"{counted(len(survey.circuits) - _CIRCUITS_SHOWN, 'more circuit')}: --json lists them all."
    yield ""
    headline = "OK" if survey.verdict is LogVerdict.OK else "FALSE-FREE" if danger else survey.verdict.upper()
    yield f"{headline}. {conclusion(survey)}"
