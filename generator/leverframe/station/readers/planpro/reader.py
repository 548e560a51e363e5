"""Reads PlanPro 1.9 and 1.10."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems
from leverframe.common.files.xml_tree import Tag
from leverframe.common.wording import legible
from leverframe.station.derivation.derive import with_derived_table
from leverframe.station.design.names import RouteName
from leverframe.station.design.station import Station
from leverframe.station.readers.planpro.detection import Detection
from leverframe.station.readers.planpro.objects import Objects, text
from leverframe.station.readers.planpro.paths import Course, courses_of
from leverframe.station.readers.planpro.profiles import profiles
from leverframe.station.readers.planpro.routes import Rows
from leverframe.station.readers.planpro.signals import Signals, level_crossings
from leverframe.station.readers.planpro.site import Site
from leverframe.station.readers.planpro.topology import Topology
from leverframe.station.readers.track.assembly import Assembly
from leverframe.station.readers.track.outlines import Outlines
from leverframe.station.readers.track.plan import Track, TrackPlan

_FROM_PATHS = (
    "PlanPro gives a route's path, so its points, and its sections that have train detection, follow from that. "
    "A shunting route is taken to prove all but its last section clear."
)
_UNDETECTED = (
    "The proof takes every section to show its trains. The line block or a driver's sight must do so on these, "
    "which have no train detection"
)


def read_planpro(root: Tag, path: Path, problems: Problems, ignore_table: bool) -> Station:
    plan = TrackPlan()
    objects = Objects(root, problems, plan.repeats)
    courses, topology = courses_of(objects), Topology(objects, plan)
    topology.read([extent for course in courses for extent in course.extents])
    problems.stop_on_errors()
    for course in courses:
        course.survey(topology)
    detection, signals, crossings = Detection(topology), Signals(topology, courses), level_crossings(topology)
    tracks = {
        edge: Track(topology.names[edge], edge.place, length_m=topology.lengths_m[edge], profile=profile)
        for edge, profile in profiles(topology, courses).items()
    }
    topology.join({edge: plan.lay(track, topology.spots[edge]) for edge, track in tracks.items()})
    for tag in objects.all("Bahnsteig_Kante"):
        for edge, from_m, to_m in objects.extents(tag):
            name = text(tag, "Bezeichnung", "Bezeichnung_Bahnsteig_Kante")
            plan.platforms.setdefault(topology.names[edge], []).append(((from_m + to_m) / 2, name))
        tag.dismiss()
    assembly = Assembly(plan, root.place, problems)
    station = replace(assembly.station(legible(path.stem)), flank_required=True, flank_main_only=True)
    if ignore_table or not courses:
        return with_derived_table(station)
    site = Site(objects, topology, detection, signals, assembly, Outlines(assembly))
    rows = Rows(site, crossings)
    read = [course for course in courses if rows.add(course)]
    exclusions = _exclusions(objects, read)
    for name, (element, *_) in assembly.layout.sections.items():
        if name not in site.detected:
            plan.repeats.add("no-detection", _UNDETECTED, name, element.place)
    station = site.outlines.station(replace(station, derived=(*station.derived, _FROM_PATHS)))
    routes = {
        name: replace(route, conflicts=tuple(dict.fromkeys([*route.conflicts, *exclusions[name]])))
        for name, route in station.routes.items()
    }
    return replace(station, routes=routes)


def _exclusions(objects: Objects, courses: list[Course]) -> dict[RouteName, list[RouteName]]:
    """The special exclusions, between routes that share no track. Each holds both ways."""
    names = {course.tag: RouteName(course.name) for course in courses}
    found: dict[RouteName, list[RouteName]] = {name: [] for name in names.values()}
    for tag, name in names.items():
        for other in objects.targets(tag, "ID_Fstr_Ausschluss_Besonders", "Fstr_Zug_Rangier"):
            if other in names and other is not tag:
                found[name].append(names[other])
                found[names[other]].append(name)
    return found
