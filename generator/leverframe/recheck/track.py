"""The track of a stored station file, and the runs that trains make over it from one signal to the next."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from leverframe.recheck.station import StoredStation

_ENDS = ("boundary", "buffer")
_PLAIN = (("1", "2", None),)
_CROSSING = (("a1", "a2", "normal"), ("b1", "b2", "normal"), ("a1", "b2", "reverse"))
#: The ways through each kind of element, uphill if its gradient is positive, and the lie that each needs.
_WAYS: Mapping[str, tuple[tuple[str, str, str | None], ...]] = {
    "tracks": _PLAIN,
    "derailers": (("1", "2", "reverse"),),
    "points": (("toe", "normal", "normal"), ("toe", "reverse", "reverse")),
    "diamonds": (("a1", "a2", None), ("b1", "b2", None)),
    "slips": (*_CROSSING, ("b1", "a2", "reverse")),
}
_ON_SIGHT_KMH = 25


class Piece(NamedTuple):
    section: str
    metres: float | None
    speed_ms: float | None
    rise: float


class Run(NamedTuple):
    """`start` is the last signal that the driver goes by. Either it or `end` is None at an end of the line."""

    start: str | None
    end: str | None
    pieces: tuple[Piece, ...]
    on_sight: bool
    diverges: bool
    ends_route: bool


class Track:
    def __init__(self, station: StoredStation) -> None:
        self._station, given = station, station.given
        self._parts = {name: (kind, part) for kind in _WAYS for name, part in given.get(kind, {}).items()}
        self._sides = {name: _sides(part) for name, (_, part) in self._parts.items()}
        self._signal_at = {
            self._port(signal["from"], _name(signal["to"])): name
            for name, signal in station.signals.items()
            if signal["from"] not in _ENDS
        }

    def runs_of(self, row: Mapping[str, Any]) -> Iterator[Run]:
        """One to each signal on the way. A shunt signal that the route passes starts none of its own."""
        station, groups = self._station, (row, row.get("flank", {}), row.get("overlap", {}))
        lies = dict(each for group in groups for each in station.called(group.get("points", {})))
        entries, earlier = [row["entry"], *row.get("via", ())], None
        for entry in entries:
            signal = station.signals[entry]
            if signal["to"] in _ENDS:
                return
            run = self._follow(self._port(signal["to"], _name(signal["from"])), lies, "class" in row)
            run = run._replace(start=entry, ends_route=entry == entries[-1])
            if earlier and signal.get("shunt") == "true":
                run = run._replace(
                    start=earlier.start,
                    pieces=earlier.pieces + run.pieces,
                    diverges=earlier.diverges or run.diverges,
                )
            yield (earlier := run)

    def runs_from_boundaries(self) -> Iterator[Run]:
        guarded = {
            self._port(s["to"], "boundary") for s in self._station.signals.values() if s["from"] == "boundary"
        }
        for name, sides in self._sides.items():
            for port, side in sides.items():
                if side == "boundary" and (name, port) not in guarded:
                    yield self._follow((name, port), {}, on_sight=False)

    def _port(self, side: Any, seen_from: str) -> tuple[str, str]:
        if isinstance(side, dict):
            return side["element"], side["port"]
        return side, next(port for port, other in self._sides[side].items() if _name(other) == seen_from)

    def _follow(self, at: tuple[str, str], lies: Mapping[str, str], on_sight: bool) -> Run:
        pieces, diverges, end = list[Piece](), False, None
        for _ in range(2 * len(self._parts)):
            (name, port), (kind, part) = at, self._parts[at[0]]
            ways = _CROSSING if part.get("type") == "single" else _WAYS[kind]
            if not (open_ := [way for way in ways if port in way[:2] and way[2] in (None, lies.get(name))]):
                break
            foot, head, lie = open_[0]
            pieces.append(self._piece(name, 1 if port == foot else -1, on_sight))
            diverges |= lie == "reverse" and kind != "derailers"
            leaves = head if port == foot else foot
            if (end := self._signal_at.get((name, leaves))) or self._sides[name][leaves] in _ENDS:
                break
            at = self._port(self._sides[name][leaves], name)
        return Run(None, end, tuple(pieces), on_sight, diverges, ends_route=True)

    def _piece(self, name: str, uphill: int, on_sight: bool) -> Piece:
        kind, part = self._parts[name]
        metres = part.get("length", None if kind == "tracks" else 0)
        kmh = float(part.get("speed") or self._station.given.get("trains", {}).get("line_speed") or 0)
        speed_ms = (min(kmh, _ON_SIGHT_KMH) if on_sight else kmh) / 3.6
        rise = uphill * float(part.get("gradient", 0)) / 1000
        return Piece(
            self._station.section_of[name], None if metres is None else float(metres), speed_ms or None, rise
        )


def _name(side: Any) -> str:
    return str(side["element"] if isinstance(side, dict) else side)


def _sides(part: Mapping[str, Any]) -> dict[str, Any]:
    pairs = {"ends": ("1", "2"), "a": ("a1", "a2"), "b": ("b1", "b2")}
    sides = {
        port: side
        for key, ports in pairs.items()
        for port, side in zip(ports, part.get(key, ()), strict=False)
    }
    return sides | {port: part[port] for port in ("toe", "normal", "reverse") if port in part}
