"""The speeds, gradients and surveyed course along PlanPro's edges."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.planpro.objects import Objects, text
from leverframe.station.readers.planpro.paths import Course
from leverframe.station.readers.planpro.topology import Topology
from leverframe.station.readers.track.profile import Point, Profile, Stretch, spread


def profiles(topology: Topology, courses: list[Course]) -> dict[Tag, Profile]:
    speeds, gradients, points = _speeds(topology, courses), _gradients(topology), _points(topology.objects)
    return {
        edge: Profile(
            spread([points[k] for k in _knots(topology.objects, edge) if k in points], length_m),
            speeds[edge],
            gradients[edge],
        )
        for edge, length_m in topology.lengths_m.items()
    }


def _speeds(topology: Topology, courses: list[Course]) -> dict[Tag, list[Stretch]]:
    """That of the train routes over each stretch, or else that of the line's profile.

    An element has one speed. Where routes differ, the highest would fault the slower ones and the lowest would
    pass the faster, so there is none.
    """
    objects = topology.objects
    routed: dict[Tag, list[Stretch]] = {edge: [] for edge in topology.lengths_m}
    general: dict[Tag, list[Stretch]] = {edge: [] for edge in topology.lengths_m}
    for course in courses:
        for edge, from_m, to_m in course.extents:
            routed[edge] += [Stretch(from_m, to_m, course.speed_kmh)] if course.speed_kmh else []
    for tag in objects.all("Geschwindigkeitsprofil"):
        speed_kmh = objects.number(tag, "Geschwindigkeitsprofil_Allg", "Geschwindigkeit")
        for edge, from_m, to_m in objects.extents(tag):
            general[edge] += [Stretch(from_m, to_m, speed_kmh)] if speed_kmh else []
    return {edge: list(_agreed(routed[edge], general[edge])) for edge in routed}


def _agreed(routed: list[Stretch], general: list[Stretch]) -> Iterator[Stretch]:
    for ends in pairwise(sorted({round(at_m) for each in (*routed, *general) for at_m in each[:2]})):
        own, line = ({each.value for each in some if each.share_m(*ends) > 0.5} for some in (routed, general))
        if len(own) == 1 or (line and not own):
            yield Stretch(*ends, max(own or line))


def _gradients(topology: Topology) -> dict[Tag, list[Stretch]]:
    """Between the heights that are given on one edge."""
    heights: dict[Tag, dict[float, float]] = {edge: {} for edge in topology.lengths_m}
    for tag in topology.objects.all("Hoehenpunkt"):
        height_m = topology.objects.number(tag, "Hoehenpunkt_Allg", "Hoehenpunkt_Hoehe", signed=True)
        for edge, at_m, *_ in topology.objects.locations(tag):
            heights[edge] |= {} if height_m is None else {at_m: height_m}
    return {
        edge: [
            Stretch(a_m, b_m, 1000 * (high - low) / (b_m - a_m))
            for (a_m, low), (b_m, high) in pairwise(sorted(each.items()))
        ]
        for edge, each in heights.items()
    }


def _points(objects: Objects) -> dict[str, Point]:
    """By their `GEO_Knoten`, in the system of coordinates that most of them have."""
    found = []
    for tag in objects.all("GEO_Punkt"):
        system = "".join(
            text(tag, "GEO_Punkt_Allg", n) for n in ("GEO_Koordinatensystem", "GEO_KoordinatenSystem_LSys")
        )
        x, y = (objects.number(tag, "GEO_Punkt_Allg", f"GK_{axis}", signed=True) for axis in "XY")
        if x is not None and y is not None:
            found.append((system, text(tag, "ID_GEO_Knoten").upper(), (x, y)))
    commonest = [system for system, _ in Counter(system for system, *_ in found).most_common(1)]
    return {knot: point for system, knot, point in found if system in commonest}


def _knots(objects: Objects, edge: Tag) -> list[str]:
    """The `GEO_Knoten` along an edge, from its end A to its end B."""
    start, end = (
        text(knot, "ID_GEO_Knoten").upper()
        if (knot := objects.target(edge, f"ID_TOP_Knoten_{letter}", "TOP_Knoten"))
        else ""
        for letter in "AB"
    )
    neighbours: dict[str, list[str]] = {}
    for piece in objects.referring("GEO_Kante", "ID_GEO_Art", edge):
        one, other = (text(piece, f"ID_GEO_Knoten_{letter}").upper() for letter in "AB")
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
        piece.dismiss()
    knots = [start]
    while following := next((k for k in neighbours.pop(knots[-1], ()) if k in neighbours), ""):
        knots.append(following)
    return knots if knots[-1] == end else [start, end]
