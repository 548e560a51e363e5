"""A traffic result in words, for the terminal and the page."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.results import PropertyResult, Verdict
from leverframe.common.wording import counted, listed
from leverframe.operations.traffic.result import TrafficResult

_MOST_DEAD_MOVES = 20


def trains_and_rules(result: TrafficResult) -> str:
    trains = listed(f"{name} ({count})" for name, count in result.trains.items())
    return f"Trains: {trains}. Rules: {listed(result.rules)}."


def conclusion(result: TrafficResult) -> str:
    if result.verdict is Verdict.VIOLATED:
        broken = [each.id for each in result.properties if each.verdict is Verdict.VIOLATED]
        return f"{listed(broken)} {'does' if len(broken) == 1 else 'do'} not hold."
    return result.reason or "The trains can always finish or keep circulating."


def size(result: TrafficResult) -> str:
    text = f"{counted(result.states, 'state')} and {counted(result.arcs, 'arc')}"
    return f"{text}, from {counted(result.moves, 'move')}" + (
        "." if result.complete else ", up to the limit."
    )


def facts(result: TrafficResult) -> str:
    if result.dead_moves is None or result.home_states is None:
        return f"Dead states so far: {result.dead_states:,}. Dead moves and home states are unknown."
    dead = f"Dead states: {result.dead_states:,}. Dead moves: {len(result.dead_moves):,}."
    return f"{dead} Home states: {result.home_states:,}."


def trace_title(broken: PropertyResult) -> str:
    moves = counted(sum(len(step.choices) for step in broken.trace), "move")
    return f"A shortest run that breaks {broken.id} ({moves})"


def lines(result: TrafficResult) -> Iterator[str]:
    yield from map(str, result.findings)
    yield f"{result.name}. {trains_and_rules(result)}"
    yield size(result)
    yield facts(result)
    dead_moves = result.dead_moves or ()
    yield from (f"  never happens: {name}" for name in dead_moves[:_MOST_DEAD_MOVES])
    if len(dead_moves) > _MOST_DEAD_MOVES:
        yield f"  and {len(dead_moves) - _MOST_DEAD_MOVES:,} more; --json lists them all"
    yield "Classes that can be in each section" + (":" if result.complete else ", as found so far:")
    for classes, sections in result.blocks_by_classes.items():
        yield f"  {listed(classes)}: {', '.join(sections)}"
    yield ""
    width = max(len(each.id) for each in result.properties)
    yield from (f"  {each.verdict:8}  {each.id:{width}}  {each.statement}" for each in result.properties)
    for broken in (each for each in result.properties if each.trace):
        yield ""
        yield f"{trace_title(broken)}:"
        for step in broken.trace:
            yield from (f"  {'' if n else step.step:>3}  {event}" for n, event in enumerate(step.events))
    yield ""
    yield f"{result.verdict.upper()}: {conclusion(result)}"
