"""PlanPro's signals, real and fictitious, and its level crossings."""

from __future__ import annotations

from leverframe.common.files.xml_tree import Tag
from leverframe.station.readers.foreign import sighting
from leverframe.station.readers.planpro.objects import SLACK_M, Location, key_of, name_of, text, word
from leverframe.station.readers.planpro.paths import Course
from leverframe.station.readers.planpro.topology import Topology
from leverframe.station.readers.track.plan import Mark, Role, Spot

_MAIN = (
    "Hauptsignal",
    "Hauptsperrsignal",
    "Mehrabschnittssignal",
    "Mehrabschnittssperrsignal",
    "Zugdeckungssignal",
)
_SHUNT = "Sperrsignal"
#: What can be had on the spot, or else what is aimed at, or else the least that is allowed.
_SIGHTS = ("Erreichbar", "Soll", "Mindest")
_NO_STOP = ("Vorsignal", "Vorsignalwiederholer", "andere")
#: A train runs on past these, onto the line.
_LINE_TARGETS = {"Zug_Ziel_Strecke", "Zug_Ziel_Awanst"}
_ASSUMED = (
    "Routes start or end at these places, which have no signal that can show stop. Each was read as a signal, "
    "so a move is taken to stop there until its route is set"
)


class Signals:
    def __init__(self, topology: Topology, courses: list[Course]) -> None:
        self._topology, self._objects = topology, topology.objects
        #: Targets that stop no train. A route goes on from there to the next main signal or end of the line.
        self.passed: set[Tag] = set()
        #: The ids of the signals that the file does not have, at places where routes start or end.
        self.added: set[str] = set()
        self._courses: dict[Tag, list[Course]] = {}
        for course in courses:
            for end in filter(None, (course.way.start, course.way.target) if course.way else ()):
                self._courses.setdefault(end, []).append(course)
        self._real: dict[Tag, Location] = {}
        for tag in self._objects.all("Signal"):
            self._real_signal(tag)
        for tag in self._objects.all("Signal"):
            tag.all("Signal_Fiktiv")
            if tag in self._courses and tag not in self._real and (location := self._location(tag)):
                self._end_of_routes(tag, location)

    def _real_signal(self, tag: Tag) -> None:
        kind = word(tag, "Signal_Real/Signal_Real_Aktiv_Schirm/Signal_Art", *_MAIN, _SHUNT, *_NO_STOP)
        location = self._location(tag)
        if kind in (*_MAIN, _SHUNT) and location:
            self._real[tag] = location
            self._place(tag, location, Role.SIGNAL, kind)
        elif kind == "Vorsignal" and location:
            self._place(tag, location, Role.DISTANT)
        elif kind in (*_MAIN, _SHUNT):
            cause = "These signals have no place and direction on a track, and were left out"
            self._topology.plan.repeats.add("unread-signal", cause, name_of(tag) or key_of(tag), tag.place)

    def _end_of_routes(self, tag: Tag, location: Location) -> None:
        """A fictitious signal, or a board."""
        ways = [(course, course.way) for course in self._courses[tag] if course.way]
        functions = {each.content() for each in tag.all("Signal_Fiktiv", "Fiktives_Signal_Funktion", "Wert")}
        starts = any(course.is_shunt and way.start is tag for course, way in ways)
        ends = any(way.target is tag for _, way in ways)
        if real := next(
            (other for other, at in self._real.items() if _is_at(at, location, same_way=True)), None
        ):
            for _, way in ways:
                way.start, way.target = (real if end is tag else end for end in (way.start, way.target))
        elif not starts and (not ends or functions & _LINE_TARGETS or self._is_at_buffer(location)):
            self.passed.add(tag)
            self._place(tag, location, Role.PLACE)
        else:
            self.added.add(key_of(tag))
            self._place(tag, location, Role.SIGNAL)
            self._topology.plan.repeats.add("signal-added", _ASSUMED, name_of(tag) or key_of(tag), tag.place)

    def _place(self, tag: Tag, location: Location, role: Role, kind: str = _SHUNT) -> None:
        groups = (("Signal_Real", "Signal_Real_Aktiv"), ("Signal_Real",))
        sights = (
            self._objects.number(tag, *group, f"Signalsicht_{which}") for which in _SIGHTS for group in groups
        )
        mark = Mark(
            key_of(tag),
            tag.place,
            name_of(tag) or key_of(tag)[:8],
            role,
            aspects=3 if kind.startswith("Mehrabschnitt") else 2,
            shunt=role is Role.SIGNAL and kind == _SHUNT,
            sighting_m=sighting(next(filter(None, sights), None)),
        )
        self._topology.spots[location.edge].append(
            Spot(location.at_m, mark, *("12" if location.direction == "in" else "21"))
        )

    def _location(self, tag: Tag) -> Location | None:
        """A signal between two tracks is given on both. It is for the one on which its routes start or end."""
        extents = [extent for course in self._courses.get(tag, ()) for extent in course.extents]

        def unlikeliness(spot: Location) -> tuple[bool, float]:
            ends_m = (at_m for edge, *both in extents if edge is spot.edge for at_m in both)
            return all(abs(at_m - spot.at_m) > SLACK_M for at_m in ends_m), abs(spot.aside_m)

        spots = [spot for spot in self._objects.locations(tag) if spot.direction in ("in", "gegen")]
        return min(spots, key=unlikeliness, default=None)

    def _is_at_buffer(self, spot: Location) -> bool:
        buffers = (
            each for tag in self._objects.all("Gleis_Abschluss") for each in self._objects.locations(tag)
        )
        return any(_is_at(each, spot, same_way=False) for each in buffers)


def _is_at(one: Location, other: Location, *, same_way: bool) -> bool:
    is_near = one.edge is other.edge and abs(one.at_m - other.at_m) < SLACK_M
    return is_near and (one.direction == other.direction or not same_way)


def level_crossings(topology: Topology) -> dict[str, set[str]]:
    """Places those that the interlocking's signals protect. Gives the ids of those signals, by the crossing's."""
    objects, found = topology.objects, {}
    for tag in objects.all("BUE_Anlage"):
        areas = objects.referring("BUE_Gleisbezogener_Gefahrraum", "ID_BUE_Anlage", tag)
        extents = [extent for area in areas for extent in objects.extents(area)]
        ties = [
            t
            for a in areas
            for t in objects.referring("BUE_Einschaltung_Zuordnung", "ID_BUE_Gleisbez_Gefahrraum", a)
        ]
        controls = [
            each for tie in ties for each in objects.targets(tie, "ID_BUE_Einschaltung", "BUE_Einschaltung")
        ]
        covers = [
            t
            for c in controls
            for t in objects.referring("BUE_Deckendes_Signal_Zuordnung", "ID_BUE_Einschaltung", c)
        ]
        signals = {
            key_of(signal) for cover in covers for signal in objects.targets(cover, "ID_Signal", "Signal")
        }
        name = name_of(tag) or key_of(tag)[:8]
        if not extents:
            cause = "These level crossings have no danger area on any track, so nothing is proved of them"
            topology.plan.repeats.add("unread-crossing", cause, name, tag.place)
        elif {text(control, "BUE_Funktionsueberwachung") for control in controls} == {"Hp"}:
            found[key_of(tag)] = signals
            for edge, from_m, to_m in extents:
                topology.spots[edge].append(
                    Spot((from_m + to_m) / 2, Mark(key_of(tag), tag.place, name, Role.LEVEL_CROSSING))
                )
        else:
            cause = "Main signals do not protect these level crossings from every side, so nothing is proved of them"
            topology.plan.repeats.add("unread-crossing", cause, name, tag.place)
    return found
