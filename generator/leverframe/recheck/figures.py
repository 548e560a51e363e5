"""Works out again each condition that the report calls checked, from the stored lengths, speeds and gradients.

It restates the sums for a train at the permitted speed. The further allowance for one that starts from rest is not
restated, so this can confirm a condition on a narrower margin than the report's.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf, sqrt
from typing import Any

from leverframe.common.wording import counted
from leverframe.recheck.result import RejectedError
from leverframe.recheck.station import StoredStation
from leverframe.recheck.track import Piece, Run, Track

_REACTION_S = 2
_MOST_WAYS = 2_000
#: For rounding, in seconds or metres.
_SLACK = 0.5
#: The id of a condition, the place, the figure found and the figure needed. Both are None where the file lacks one.
_Sum = tuple[str, str, float | None, float | None]
_AT_A_SIGNAL = ("approach-time", "approach-length", "braking-distance")


def conditions_hold(station: StoredStation, conditions: Sequence[Mapping[str, Any]]) -> str:
    if refuted := [each["number"] for each in conditions if each["status"] == "refuted"]:
        raise RejectedError(f"The report itself calls condition {refuted[0]} refuted.")
    checked = {each["id"]: each["number"] for each in conditions if each["status"] == "checked"}
    if not checked.keys() <= {*_AT_A_SIGNAL, "overlap-time"}:
        raise RejectedError("The report calls a condition checked that no figure of the file bears on.")
    sums = [each for each in _Sums(station).all() if each[0] in checked] if checked else []
    for id_, place, found, needed in sums:
        if found is None or needed is None:
            raise RejectedError(
                f"Condition {checked[id_]} is called checked, but the input lacks a figure at {place}."
            )
        if found + _SLACK < needed:
            raise RejectedError(
                f"Condition {checked[id_]} fails at {place}, with {found:g} against {needed:.0f}."
            )
    return (
        f"{counted(len(checked), 'checked condition')}, by {counted(len(sums), 'sum')} "
        "made afresh from the stored input."
    )


def _metres(pieces: Sequence[Piece]) -> float:
    return sum(piece.metres or 0 for piece in pieces)


def _running_s(pieces: Sequence[Piece], nearest_m: float, furthest_m: float) -> float:
    """At the permitted speed, between two distances from the end."""
    seconds = near_m = 0.0
    for piece in reversed(pieces):
        far_m = near_m + (piece.metres or 0)
        seconds += max(min(far_m, furthest_m) - max(near_m, nearest_m), 0) / (piece.speed_ms or inf)
        near_m = far_m
    return seconds


class _Sums:
    def __init__(self, station: StoredStation) -> None:
        self._station, trains, track = station, station.given.get("trains", {}), Track(station)
        self._braking, self._sighting = float(trains.get("braking", 0.7)), float(trains.get("sighting", 300))
        self._runs = {name: list(track.runs_of(row)) for name, row in station.routes.items()}
        self._into: dict[str | None, dict[Run, None]] = defaultdict(dict)
        for run in (*track.runs_from_boundaries(), *(run for runs in self._runs.values() for run in runs)):
            self._into[run.end][run] = None

    def all(self) -> Iterator[_Sum]:
        station = self._station
        leaving: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)
        for name, row in station.routes.items():
            behind = list(row["approach"])
            for entry, sections in zip(
                [row["entry"], *row.get("via", ())], station.sections_of_legs(name), strict=True
            ):
                leaving[entry].append((name, behind))
                behind = [*behind, *sections]
            if "overlap" in row and "class" not in row and self._runs[name]:
                yield self._overlap(name, self._runs[name][-1].pieces)
        for name in station.signals:
            for way in islice(self._ways(name), _MOST_WAYS):
                yield from self._at_signal(name, way, leaving[name])

    def _seconds(self, route: str, key: str) -> float:
        return self._station.seconds(
            ["routes", route] if key in self._station.routes[route] else ["timing"], key
        )

    def _aspects(self, run: Run) -> int:
        signal = self._station.signals[run.start] if run.start and not run.on_sight else {"aspects": 0}
        return int(signal.get("aspects", self._station.given.get("aspects", 3)))

    def _stop(self, pieces: Sequence[Piece]) -> tuple[float, float, float] | None:
        """The speed, distance and time of the longest stop at the end. The first piece goes on for ever."""
        speed = metres = seconds = 0.0
        for piece in [*reversed(pieces), *(each._replace(metres=inf) for each in pieces if each.speed_ms)]:
            if piece.metres is None or (piece.metres and piece.speed_ms is None):
                return None
            rate, limit = max(self._braking + 9.81 * piece.rise, 0.001), piece.speed_ms or inf
            gain = max(min(limit, sqrt(speed * speed + 2 * rate * piece.metres)) - speed, 0)
            metres, seconds, speed = (
                metres + gain * (speed + gain / 2) / rate,
                seconds + gain / rate,
                speed + gain,
            )
            if speed >= limit - 1e-9:
                return speed, metres, seconds
        return None

    def _ways(self, signal: str) -> Iterator[list[Run]]:
        """Each is the runs that a train needs to stop in, the nearest first."""
        stack = [[run] for run in self._into[signal]]
        while stack:
            way = stack.pop()
            pieces = [piece for run in reversed(way) for piece in run.pieces]
            short = (stop := self._stop(pieces)) and stop[1] + _REACTION_S * stop[0] > _metres(pieces)
            earlier = (
                [run for run in self._into[way[-1].start] if run not in way]
                if short and way[-1].start
                else []
            )
            stack += [[*way, run] for run in earlier]
            if not earlier:
                yield way

    def _at_signal(self, name: str, way: list[Run], leaving: list[tuple[str, list[str]]]) -> Iterator[_Sum]:
        signal, (near, *further) = self._station.signals[name], way
        pieces, place = [piece for run in reversed(way) for piece in run.pieces], f"signal {name}"
        warned = (
            not near.on_sight
            and (near.ends_route or "shunt" not in signal)
            and (near.start or "distant" in signal)
        )
        if (stop := self._stop(pieces)) is None:
            yield from (
                (id_, place, None, None)
                for id_ in _AT_A_SIGNAL[:2] * bool(leaving) + _AT_A_SIGNAL[2:] * bool(warned)
            )
            return
        speed, braking_m, braking_s = stop
        stop_m, sight_m = braking_m + _REACTION_S * speed, float(signal.get("sighting", self._sighting))
        spacing_m, passed = _metres(near.pieces), "shunt" in signal and not near.ends_route
        caution_m = promised_m = min(float(signal.get("distant", 0)), spacing_m if near.start else inf)
        if passed:
            promised_m = spacing_m
        if self._aspects(near) > 2:
            before = further[0] if further else None
            second_m = _metres(before.pieces) if before and self._aspects(before) > 3 else 0
            slowed = before is not None and (
                before.on_sight or (self._aspects(before) > 2 and before.diverges)
            )
            told_m = inf if slowed else second_m
            undone = "distant" in self._station.signals[str(near.start)]
            caution_m = max(caution_m, spacing_m + (0 if undone else told_m))
            relied_on_m = spacing_m + (second_m if braking_m > spacing_m and not slowed else 0)
            promised_m = max(promised_m, 0 if near.diverges or passed else relied_on_m)
        from_rest = way[-1].start is not None and _metres(pieces) <= min(braking_m, sight_m)
        if warned and stop_m > sight_m and not from_rest:
            yield "braking-distance", place, caution_m, braking_m
        for route, approach in leaving:
            relies = stop_m > sight_m and not near.on_sight and "class" not in self._station.routes[route]
            reach_m, place = promised_m if relies else 0, f"route {route}"
            outside = next(piece for piece in pieces if piece.speed_ms)._replace(metres=reach_m)
            needed_s = _running_s([outside, *pieces], sight_m, reach_m) + _REACTION_S + braking_s
            yield "approach-time", place, self._seconds(route, "approach_release"), needed_s
            if "boundary" not in approach or "approach_indication" in signal:
                unlisted = [number for number, piece in enumerate(pieces, 1) if piece.section not in approach]
                listed = pieces[max(unlisted, default=0) :]
                needed_m = max(reach_m, stop_m) if reach_m else min(stop_m, sight_m)
                yield "approach-length", place, _metres(listed), min(needed_m, _metres(pieces))

    def _overlap(self, route: str, pieces: Sequence[Piece]) -> _Sum:
        last = [piece for piece in pieces if piece.section == pieces[-1].section]
        if (stop := self._stop(last)) is None:
            return "overlap-time", f"route {route}", None, None
        needed_s = (
            _running_s(last, stop[1], inf) + stop[2] if stop[1] <= _metres(last) else _running_s(last, 0, inf)
        )
        return "overlap-time", f"route {route}", self._seconds(route, "overlap_release"), needed_s
