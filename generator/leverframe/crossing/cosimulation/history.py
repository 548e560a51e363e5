"""What a controller's outputs did in a run, and the times for which something lasted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Any

from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import settings_of
from leverframe.crossing.logic import reference
from leverframe_hdl.apseg.settings import SCANS_PER_SECOND

#: The outputs after scan 0, and after each scan that changes them.
History = list[tuple[int, Any]]
#: From one time until another, in seconds.
Span = tuple[float, float]


def run_reference(crossing: Crossing, changes: Iterable[tuple[int, Any]], scans: int) -> History:
    return list(reference.Crossing(settings_of(crossing)).run(changes, scans))


def level(outputs: Any, name: str) -> int:
    """What the equipment makes of an output's wire. With fail-safe outputs, it takes 0 for the safe level."""
    return int(getattr(outputs, name) if name in outputs._fields else not getattr(outputs, f"{name}_n"))


def outputs_at(history: Sequence[tuple[int, Any]], scan: int) -> Any:
    return [outputs for since, outputs in history if since <= scan][-1]


def spans(history: History, output: str, holds: Callable[[int], bool] = bool) -> list[Span]:
    """The times during which an output is on, or is as `holds` asks."""
    edges: list[float] = []
    for scan, outputs in history:
        if holds(level(outputs, output)) != len(edges) % 2:
            edges.append(scan / SCANS_PER_SECOND)
    return list(zip(edges[::2], [*edges[1::2], inf], strict=False))


def without(times: Iterable[Span], gaps: Iterable[Span]) -> list[Span]:
    left = list(times)
    for gap_from, gap_until in gaps:
        pieces = (p for a, b in left for p in ((a, min(b, gap_from)), (max(a, gap_until), b)))
        left = [(start, end) for start, end in pieces if start < end]
    return left


def first_difference(hdl: Sequence[tuple[int, Any]], expected: Sequence[tuple[int, Any]]) -> str:
    """In words; empty if there is none."""
    if list(hdl) == list(expected):
        return ""
    for scan in sorted({scan for scan, _ in (*hdl, *expected)}):
        one, other = (outputs_at(history, scan) for history in (hdl, expected))
        for name, x, y in zip(other._fields, one, other, strict=True):
            if x != y:
                return f"after {scan / SCANS_PER_SECOND:g} s, {name} is {x:d} in the HDL and {y:d} in the reference"
    return ""
