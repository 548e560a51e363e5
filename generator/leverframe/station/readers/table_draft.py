"""What all readers of control tables share: the columns, the names they hold, and a row in the making."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from leverframe.common.files.problems import Problems, did_you_mean, shown
from leverframe.common.files.sheet_names import KnownNames
from leverframe.common.findings import Place
from leverframe.station.design.layout import End, Layout, Lie
from leverframe.station.design.names import ElementName, RouteName, SignalName
from leverframe.station.design.table import Conditional, Flank, Overlap, Route, RouteClass

#: The columns that hold names, in the order in which they are written, and what the names are of.
COLUMNS = {
    "entry": "signal",
    "exit": "signal",
    "sections": "section",
    "points": "point",
    "approach": "section",
    "conflicts": "route",
    "via": "signal",
    "flank points": "point",
    "flank signals": "signal",
    "flank sections": "section",
    "overlap sections": "section",
    "overlap points": "point",
    "level crossings": "level crossing",
}
LIE_COLUMNS = tuple(column for column, noun in COLUMNS.items() if noun == "point")
LIST_COLUMNS = tuple(column for column in COLUMNS if column not in ("entry", "exit", *LIE_COLUMNS))

LIES = {"normal": Lie.NORMAL, "reverse": Lie.REVERSE, "n": Lie.NORMAL, "r": Lie.REVERSE}
CLASSES = {each.value: each for each in RouteClass} | dict.fromkeys(
    ("call on", "call_on"), RouteClass.CALL_ON
)


class Vocabulary:
    """The names that a table may use."""

    def __init__(self, layout: Layout, routes: Iterable[str], problems: Problems) -> None:
        self.layout, self.problems = layout, problems
        self._known = {
            "signal": KnownNames(layout.signals),
            "section": KnownNames(layout.sections),
            "approach": KnownNames([*layout.sections, End.BOUNDARY.value]),
            "point": KnownNames(layout.points),
            "route": KnownNames(routes),
            "level crossing": KnownNames(layout.level_crossings),
        }

    def of(self, column: str) -> KnownNames:
        return self._known[column if column == "approach" else COLUMNS[column]]

    def has(self, column: str, name: str, place: Place) -> bool:
        """Reports a name that the column cannot hold."""
        known = name in self.of(column).names
        if name and not known:
            self.unknown(column, name, place)
        return known

    def unknown(self, column: str, name: str, place: Place, fix: str = "") -> None:
        noun = COLUMNS[column]
        element = self.layout.elements.get(ElementName(name))
        if element and noun == "section":
            fix = f"That {element.kind} lies in section {shown(element.section)}: name the section."
        elif element and noun == "point":
            fix = f"That is a {element.kind}, which has no lie: remove it."
        choices = [*self.of(column).names, *(map(str, End) if column == "exit" else ())]
        fix = fix or did_you_mean(name, choices) or f"Correct the name, or define the {noun}."
        self.problems.error(
            place, "unknown-name", f"There is no {noun} {shown(name)}, named in `{column}`.", fix
        )


@dataclass
class RouteDraft:
    """A row as far as it has been read. Each name put in it has been found in the `Vocabulary`."""

    name: str
    place: Place
    entry: str = ""
    exit: str | End = ""
    route_class: RouteClass = RouteClass.MAIN
    #: By column. `approach` takes its default only if it is not a key.
    lists: dict[str, list[Any]] = field(default_factory=dict)
    lies: dict[str, dict[ElementName, Lie]] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    conditional: list[Conditional] = field(default_factory=list)
    #: Seconds, by column: `approach release` and `overlap release`.
    times: dict[str, float] = field(default_factory=dict)

    def add(self, column: str, names: Iterable[str], place: Place) -> None:
        self.lists.setdefault(column, []).extend(names)
        self.places.setdefault(column, place)

    def add_lie(self, column: str, point: str, lie: Lie, place: Place, problems: Problems) -> None:
        self.places.setdefault(column, place)
        if self.lies.setdefault(column, {}).setdefault(ElementName(point), lie) is not lie:
            message = (
                f"Route {shown(self.name)} has point {shown(point)} both normal and reverse in `{column}`."
            )
            problems.error(place, "bad-value", message, "Keep one lie.")

    def route(self, layout: Layout) -> Route:
        def names(column: str) -> tuple[Any, ...]:
            return tuple(self.lists.get(column, ()))

        def lies(column: str) -> Mapping[ElementName, Lie]:
            return self.lies.get(column, {})

        entry = SignalName(self.entry)
        given = "approach" in self.lists or entry not in layout.signals
        approach = tuple(name for name in names("approach") if name in layout.sections)
        return Route(
            RouteName(self.name),
            entry,
            self.exit if isinstance(self.exit, End) else SignalName(self.exit),
            names("sections"),
            lies("points"),
            approach=approach if given else layout.default_approach(entry),
            conflicts=names("conflicts"),
            flank=Flank(lies("flank points"), names("flank signals"), names("flank sections")),
            overlap=Overlap(names("overlap sections"), lies("overlap points")),
            via=names("via"),
            level_crossings=names("level crossings"),
            route_class=self.route_class,
            place=self.place,
            places=self.places,
            conditional=tuple(self.conditional),
            approach_release_s=self.times.get("approach release"),
            overlap_release_s=self.times.get("overlap release"),
            approach_open=approach != names("approach"),
        )


def routes_of(drafts: Iterable[RouteDraft], layout: Layout, problems: Problems) -> dict[RouteName, Route]:
    routes: dict[RouteName, Route] = {}
    for draft in drafts:
        route = draft.route(layout)
        if not route.name:
            problems.error(route.place, "bad-name", "This route has no name.", "Give it one.")
        elif (first := routes.setdefault(route.name, route)) is not route:
            message = (
                f"The route {shown(route.name)} is defined twice, here and on {first.place.within_file}."
            )
            problems.error(route.place, "duplicate-name", message, "Rename one of them.")
    return routes
