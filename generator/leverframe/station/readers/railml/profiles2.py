"""The speeds, gradients and drawing along the tracks of railML 2."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from leverframe.common.files.problems import Problems
from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import measure
from leverframe.station.readers.railml.tags import on_screen
from leverframe.station.readers.track.profile import Point, Profile, Stake, Stretch, from_degrees, stepped

#: What stands on the line of the track, and not beside it.
_ON_THE_LINE = ("trackBegin", "trackEnd", "switch", "crossing", "geoMapping")
#: A `vMax` that ends a restriction.
_NO_LIMIT = ("end", "999")


class Profiles:
    def __init__(self, root: Tag, tracks: Sequence[Tag], problems: Problems) -> None:
        self._problems = problems
        screen = {
            tag.get("ref"): on_screen(position, problems)
            for tag in root.walk("trackElementVis")
            if (position := tag.first("position"))
        }
        on_a_screen = {t: self._stakes(t, lambda tag: screen.get(tag.get("id")), "signal") for t in tracks}
        # Some exporters write a drawing in which tracks double back, and which is of no use.
        is_usable = all(len(stakes) > 1 and _runs_one_way(stakes) for stakes in on_a_screen.values())
        self._drawn = (
            on_a_screen if is_usable else {track: self._stakes(track, _on_the_map) for track in tracks}
        )

    def of(self, track: Tag, from_m: float, to_m: float) -> Profile:
        speeds: dict[tuple[bool, str, str], list[tuple[float, float | None]]] = {}
        for at_m, tag in self._changes(track, "speedChange"):
            vmax = (
                None if tag.get("vMax") in _NO_LIMIT else measure(tag.get("vMax"), tag.place, self._problems)
            )
            key = (tag.get("dir") == "down", tag.get("profileRef"), tag.get("etcsTrainCategory"))
            speeds.setdefault(key, []).append((at_m, vmax or None))
        limits: list[Stretch] = []
        for (is_down, *_), changes in speeds.items():
            limits += stepped(changes[::-1], from_m) if is_down else stepped(changes, to_m)
        slopes = [
            (at_m, measure(tag.get("slope"), tag.place, self._problems, signed=True))
            for at_m, tag in self._changes(track, "gradientChange")
        ]
        return Profile(self._drawn[track], limits, stepped(slopes, to_m)).between(from_m, to_m)

    def _changes(self, track: Tag, *names: str) -> list[tuple[float, Tag]]:
        found = [(measure(t.get("pos"), t.place, self._problems, signed=True), t) for t in track.walk(*names)]
        return sorted(((at_m, tag) for at_m, tag in found if at_m is not None), key=lambda each: each[0])

    def _stakes(self, track: Tag, locate: Callable[[Tag], Point | None], *also: str) -> list[Stake]:
        found = ((at_m, locate(tag)) for at_m, tag in self._changes(track, *_ON_THE_LINE, *also))
        return [Stake(at_m, point) for at_m, point in found if point]


def _runs_one_way(stakes: Sequence[Stake]) -> bool:
    xs = [stake.point[0] for stake in stakes]
    return xs in (sorted(xs), sorted(xs, reverse=True))


def _on_the_map(tag: Tag) -> Point | None:
    """Under EPSG 4326 the latitude comes first."""
    if coordinate := tag.first("geoCoord"):
        with suppress(ValueError):
            one, other = map(float, coordinate.get("coord").replace(",", " ").split()[:2])
            if math.isfinite(one + other):
                return (
                    from_degrees(other, one) if coordinate.get("epsgCode").endswith("4326") else (one, other)
                )
    return None
