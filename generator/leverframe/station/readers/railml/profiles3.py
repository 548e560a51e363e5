"""The speeds, gradients and drawing along the net elements of railML 3."""

from __future__ import annotations

from leverframe.common.files.problems import Problems
from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import measure
from leverframe.station.readers.railml.places3 import NetElements
from leverframe.station.readers.railml.tags import on_screen
from leverframe.station.readers.track.profile import Point, Profile, Stake, Stretch, from_degrees, spread


def profiles(root: Tag, elements: NetElements, problems: Problems) -> dict[str, Profile]:
    speeds: dict[str, list[Stretch]] = {key: [] for key in elements.tracks}
    gradients: dict[str, list[Stretch]] = {key: [] for key in elements.tracks}
    for tag in root.walk("speedSection"):
        speed_kmh = measure(tag.get("maxSpeed"), tag.place, problems)
        for key, one_m, other_m in elements.stretches(tag):
            speeds[key] += [Stretch(min(one_m, other_m), max(one_m, other_m), speed_kmh)] if speed_kmh else []
    for tag in root.walk("gradientCurve"):
        rise = measure(tag.get("gradient"), tag.place, problems, signed=True) or 0
        for key, one_m, other_m in elements.stretches(tag):
            gradients[key].append(
                Stretch(one_m, other_m, rise) if one_m < other_m else Stretch(other_m, one_m, -rise)
            )
    drawn = _on_a_screen(root, elements, problems) or _on_the_map(root, elements, problems)
    return {key: Profile(drawn.get(key, ()), speeds[key], gradients[key]) for key in elements.tracks}


def _on_a_screen(root: Tag, elements: NetElements, problems: Problems) -> dict[str, list[Stake]]:
    """The visualization that draws the most elements."""
    drawings = []
    for view in root.walk("visualization", "infrastructureVisualization"):
        drawing = {}
        for line in view.all("linearElementProjection"):
            if track := elements.tracks.get(line.get("refersToElement")):
                points = [point for tag in line.all("coordinate") if (point := on_screen(tag, problems))]
                drawing[track.id] = spread(points, track.length_m)
        drawings.append(drawing)
    return max(drawings, key=len, default={})


def _on_the_map(root: Tag, elements: NetElements, problems: Problems) -> dict[str, list[Stake]]:
    """In the first system that an element uses."""
    systems = {tag.attributes.get("id"): tag.attributes for tag in root.walk("geometricPositioningSystem")}
    first = next(
        (
            tag.get("positioningSystemRef")
            for e in root.walk("netElement")
            for tag in e.walk("geometricCoordinate")
        ),
        "",
    )
    in_degrees = systems.get(first, {}).get("crsDefinition", "").endswith("4326")

    def point(tag: Tag) -> Point | None:
        x, y = (measure(tag.get(axis), tag.place, problems, signed=True) for axis in "xy")
        if x is None or y is None or tag.get("positioningSystemRef") != first:
            return None
        return from_degrees(x, y) if in_degrees else (x, y)

    return {
        track.id: sorted(
            Stake(share * track.length_m, found)
            for spot in element.walk("intrinsicCoordinate")
            for tag in spot.all("geometricCoordinate")
            if (share := measure(spot.get("intrinsicCoord"), spot.place, problems)) is not None
            and (found := point(tag))
        )
        for element in root.walk("netElement")
        if (track := elements.tracks.get(element.get("id")))
    }
