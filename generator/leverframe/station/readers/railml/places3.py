"""The net elements of railML 3 at the microscopic level, and positions along them."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from leverframe.common.files.problems import Problems
from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import dangling, measure
from leverframe.station.readers.railml.tags import position_on, subject
from leverframe.station.readers.track.plan import Track

#: Stands in for a length that the file does not give.
_NOMINAL_M = 1000.0


class Location(NamedTuple):
    element: str
    at_m: float
    direction: str


class NetElements:
    def __init__(self, root: Tag, problems: Problems) -> None:
        self._problems = problems
        every = {tag.get("id"): tag for tag in root.walk("netElement")}
        levels = [
            level for level in root.walk("level") if level.get("descriptionLevel").casefold() == "micro"
        ]
        micro = {each.get("ref") for level in levels for each in level.all("networkResource")} & every.keys()
        self._tags = {
            key: tag
            for key, tag in every.items()
            if (key in micro if micro else not next(tag.walk("elementPart"), None))
        }
        self._track_lengths = {
            elements[0].get("netElementRef"): length
            for track in root.walk("track")
            if len(elements := track.all("linearLocation", "associatedNetElement")) == 1
            and not elements[0].get("posEnd")
            and (length := track.first("length"))
        }
        self._furthest_m: dict[str, float] = {}
        for spot in root.walk("spotLocation"):
            key = spot.attributes.get("netElementRef", "")
            at_m = measure(spot.attributes.get("pos", ""), spot.place, problems, signed=True)
            self._furthest_m[key] = max(self._furthest_m.get(key, 0), at_m or 0)
        #: The elements of coarser levels.
        self.others = every.keys() - self._tags.keys()
        for key in self.others:
            every[key].dismiss()
        self.tracks = {key: self._track(key, tag) for key, tag in self._tags.items()}

    def locations(self, tag: Tag) -> list[Location]:
        found = []
        for spot in tag.all("spotLocation"):
            if not (track := self.tracks.get(spot.get("netElementRef"))):
                spot.dismiss()
            elif (at_m := self._position(spot, track)) is not None:
                at_m = position_on(track, at_m, tag, self._problems)
                found.append(Location(track.id, at_m, spot.get("applicationDirection")))
        return found

    def locate(self, tag: Tag) -> Location | None:
        """Reports what has no usable position."""
        if locations := self.locations(tag):
            return locations[0]
        spot = tag.first("spotLocation")
        tag.dismiss()
        if spot and spot.get("netElementRef") not in self.tracks:
            dangling(self._problems, spot.place, subject(tag), spot.get("netElementRef"), "it was left out")
        else:
            message = f"{subject(tag)} has no position on the track, so it was left out."
            self._problems.warning(tag.place, "unsupported", message, "Give it a `spotLocation` with `pos`.")
        return None

    def stretches(self, tag: Tag) -> Iterator[tuple[str, float, float]]:
        """The elements that a tag's linear location runs along, with where it comes onto each and leaves it."""
        for part in tag.all("linearLocation", "associatedNetElement"):
            if track := self.tracks.get(part.get("netElementRef")):
                ends = [self._position(part, track, which) for which in ("Begin", "End")]
                low_m, high_m = sorted(
                    whole if m is None else m for m, whole in zip(ends, (0, track.length_m), strict=True)
                )
                yield (
                    (track.id, high_m, low_m)
                    if part.flag("keepsOrientation") is False
                    else (track.id, low_m, high_m)
                )

    def _number(self, tag: Tag, attribute: str) -> float | None:
        return measure(
            tag.get(attribute), tag.place, self._problems, signed=attribute not in ("length", "value")
        )

    def _measures(self, key: str) -> dict[str, list[tuple[float, float]]]:
        """For each positioning system, the element's measures with their intrinsic coordinates."""
        systems: dict[str, list[tuple[float, float]]] = {}
        for point in self._tags[key].walk("intrinsicCoordinate"):
            for linear in point.all("linearCoordinate"):
                fraction, at = self._number(point, "intrinsicCoord"), self._number(linear, "measure")
                if fraction is not None and at is not None:
                    systems.setdefault(linear.get("positioningSystemRef"), []).append((fraction, at))
        return {system: sorted(points) for system, points in systems.items()}

    def _track(self, key: str, tag: Tag) -> Track:
        length_m = self._number(tag, "length")
        if not length_m and key in self._track_lengths:
            length_m = self._number(self._track_lengths[key], "value")
        for points in self._measures(key).values():
            if not length_m and (points[0][0], points[-1][0]) == (0, 1):
                length_m = abs(points[-1][1] - points[0][1])
        if length_m:
            return Track(key, tag.place, length_m=length_m)
        return Track(key, tag.place, length_m=self._furthest_m.get(key, 0) + _NOMINAL_M, measured=False)

    def _position(self, spot: Tag, track: Track, which: str = "") -> float | None:
        at_m, fraction = self._number(spot, f"pos{which}"), self._number(spot, f"intrinsicCoord{which}")
        if at_m is not None and (track.measured or fraction is None):
            return at_m
        if fraction is not None:
            return fraction * track.length_m
        for linear in spot.all(f"linearCoordinate{which}"):
            points = self._measures(track.id).get(linear.get("positioningSystemRef"), [])
            at = self._number(linear, "measure")
            for (low, start), (high, end) in pairwise(points):
                if at is not None and start != end and min(start, end) <= at <= max(start, end):
                    return round((low + (high - low) * (at - start) / (end - start)) * track.length_m, 3)
        return None
