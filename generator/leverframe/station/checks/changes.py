"""What changed between two revisions of a station, for an engineer who must approve the change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import listed
from leverframe.station.checks.check import check_table
from leverframe.station.design.layout import End, Lie, Link, Port
from leverframe.station.design.names import ElementName, LinkName, RouteName
from leverframe.station.design.plan import Plan
from leverframe.station.design.station import Station
from leverframe.station.design.table import Route


class Effect(StrEnum):
    """What a change does to the locking. Only a proof says whether the result is safe."""

    LOOSENS = "loosens"
    ALTERS = "alters"
    TIGHTENS = "tightens"


@dataclass(frozen=True)
class Change:
    #: `station`, `element`, `signal`, `level crossing`, `link`, `route` or `pair`.
    kind: str
    names: tuple[str, ...]
    effect: Effect
    message: str

    def to_json(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "names": list(self.names),
            "effect": self.effect.value,
            "message": self.message,
        }


@dataclass(frozen=True)
class Difference:
    changes: tuple[Change, ...]
    #: The errors that `check` finds in only one of the revisions.
    new_errors: tuple[Finding, ...]
    fixed_errors: tuple[Finding, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "changed": bool(self.changes),
            "changes": [change.to_json() for change in self.changes],
            "new_errors": [finding.to_json() for finding in self.new_errors],
            "fixed_errors": [finding.to_json() for finding in self.fixed_errors],
        }


def difference(old: Station, new: Station) -> Difference:
    """The order of rows, and of lists whose order means nothing, is no change."""
    names = _route_names(old, new)
    plans = Plan(old), Plan(new)
    changes = [*_layout(old, new), *_routes(old, new, names), *_pairs(*plans, names)]
    before, after = ([f for f in check_table(plan) if f.severity is Severity.ERROR] for plan in plans)

    def key(finding: Finding, renamed: Mapping[Any, Any]) -> tuple[object, ...]:
        routes = frozenset(renamed.get(name, name) for name in finding.routes)
        return finding.code, routes, "" if len(routes) > 1 else finding.fix

    had, has = {key(finding, names) for finding in before}, {key(finding, {}) for finding in after}
    return Difference(
        tuple(sorted(changes, key=lambda change: list(Effect).index(change.effect))),
        tuple(finding for finding in after if key(finding, {}) not in had),
        tuple(finding for finding in before if key(finding, names) not in has),
    )


def _route_names(old: Station, new: Station) -> dict[RouteName, RouteName]:
    """The new name of each old route that is still there. A renamed one is known by its way."""

    def way(route: Route) -> tuple[object, ...]:
        return route.entry, route.exit, route.sections, route.overlap.sections, route.route_class

    unmatched: dict[tuple[object, ...], list[RouteName]] = {}
    for name, route in new.routes.items():
        if name not in old.routes:
            unmatched.setdefault(way(route), []).append(name)
    names = {}
    for name, route in old.routes.items():
        if name in new.routes:
            names[name] = name
        elif candidates := unmatched.get(way(route)):
            names[name] = candidates.pop(0)
    return names


#: Fields whose names are not the file's words.
_LABELS = {
    "opposed": "its opposite end",
    "further": "its further section",
    "braking_ms2": "braking",
    "acceleration_ms2": "acceleration",
}
#: The keys that loosen the locking when they are turned on, and those that tighten it.
_ON_LOOSENS = {"emergency_release_s", "reclear", "set_again", "approach_indication", "flank_waived"}
_ON_TIGHTENS = {"lamp_proving", "further"}


def _effect(field: str, before: Any, after: Any) -> Effect:
    if field in ("emergency_release_s", "delay_s") and before and after:
        return Effect.LOOSENS if after < before else Effect.TIGHTENS
    if bool(before) == bool(after) or field not in _ON_LOOSENS | _ON_TIGHTENS:
        return Effect.ALTERS
    return Effect.LOOSENS if bool(after) == (field in _ON_LOOSENS) else Effect.TIGHTENS


def _shown(value: object) -> str:
    if isinstance(value, Port):
        return f"{value.element} ({value.name})"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_shown(item)}" for key, item in value.items()) or "none"
    if isinstance(value, tuple):
        return ", ".join(_shown(item) for item in value if item is not None) or "none"
    return "none" if value is None else f"{value:g}" if isinstance(value, float) else str(value)


def _fields(kind: str, name: str, old: Any, new: Any) -> Iterator[Change]:
    for field in fields(old):
        before, after = getattr(old, field.name), getattr(new, field.name)
        if field.compare and before != after:
            label = _LABELS.get(field.name, field.name.replace("_", " "))
            message = f"{kind.capitalize()} {name}: {label} was {_shown(before)}, and is {_shown(after)}."
            yield Change(kind, (name,), _effect(field.name, before, after), message)


def _layout(old: Station, new: Station) -> Iterator[Change]:
    yield from _fields("station", "timing", old.timing, new.timing)
    yield from _fields("station", "trains", old.trains, new.trains)
    yield from _fields("station", "working", old.working, new.working)
    if old.flank_main_only != new.flank_main_only:
        effect, word = (Effect.LOOSENS, "now") if new.flank_main_only else (Effect.TIGHTENS, "no longer")
        yield Change(
            "station", ("flank",), effect, f"Shunt and call-on routes are {word} excused flank protection."
        )
    if old.flank_required != new.flank_required:
        effect, word = (Effect.TIGHTENS, "now") if new.flank_required else (Effect.LOOSENS, "no longer")
        yield Change("station", ("flank",), effect, f"Flank protection is {word} required.")
    groups: list[tuple[str, Mapping[Any, Any], Mapping[Any, Any]]] = [
        ("element", old.layout.elements, new.layout.elements),
        ("signal", old.layout.signals, new.layout.signals),
        ("level crossing", old.layout.level_crossings, new.layout.level_crossings),
        ("link", _links(old), _links(new)),
    ]
    for kind, before, after in groups:
        for name in {**before, **after}:
            if name in before and name in after:
                yield from _fields(kind, name, before[name], after[name])
            else:
                word = "added" if name in after else "removed"
                of_link = Effect.TIGHTENS if name in after else Effect.LOOSENS
                effect = of_link if kind == "link" else Effect.ALTERS
                yield Change(kind, (name,), effect, f"{kind.capitalize()} {name} is {word}.")


def _links(station: Station) -> dict[LinkName, Link]:
    return {name: link for each in (station, *station.parts) for name, link in each.layout.links.items()}


def _described(route: Route) -> str:
    exit_ = f"the {route.exit}" if isinstance(route.exit, End) else route.exit
    lies = f" ({_shown(route.points)})" if route.points else ""
    return f"{route.entry} to {exit_} over {_shown(route.sections)}{lies}"


def _routes(old: Station, new: Station, names: Mapping[RouteName, RouteName]) -> Iterator[Change]:
    for name, route in old.routes.items():
        if name not in names:
            yield Change("route", (name,), Effect.ALTERS, f"Route {name} is removed: {_described(route)}.")
            continue
        if names[name] != name:
            yield Change(
                "route", (name, names[name]), Effect.ALTERS, f"Route {name} is renamed {names[name]}."
            )
        yield from _row(route, row := new.routes[names[name]], names)
        for key in ("approach_release", "overlap_release"):
            before, after = old.seconds(route, key), new.seconds(row, key)
            if getattr(route, f"{key}_s") != getattr(row, f"{key}_s"):
                effect = (
                    Effect.LOOSENS if after < before else Effect.TIGHTENS if after > before else Effect.ALTERS
                )
                message = (
                    f"Route {row.name}: its {key.replace('_', ' ')} was {before:g} s, and is {after:g} s."
                )
                yield Change("route", (row.name,), effect, message)
    kept = set(names.values())
    for name, route in new.routes.items():
        if name not in kept:
            message = f"Route {name} is added: {_described(route)}. It lists {listed(route.conflicts)} as conflicts."
            yield Change("route", (name,), Effect.ALTERS, message)


def _entries(route: Route, names: Mapping[RouteName, RouteName]) -> dict[str, list[str]]:
    def lies(points: Mapping[ElementName, Lie]) -> list[str]:
        return [f"{point} {lie}" for point, lie in points.items()]

    return {
        "sections": list(route.sections),
        "points": lies(route.points),
        "approach": [*route.approach, *["the boundary"] * route.approach_open],
        "conflicts": [names.get(name, name) for name in route.conflicts],
        "flank points": lies(route.flank.points),
        "flank signals": list(route.flank.signals),
        "flank sections": list(route.flank.sections),
        "overlap sections": list(route.overlap.sections),
        "overlap points": lies(route.overlap.points),
        "level crossings": list(route.level_crossings),
        "conditional entries": [
            f"{entry} when {listed(lies(dict(sorted(each.when.items()))))}"
            for each in route.conditional
            for entry in (
                *each.sections,
                *lies(each.points),
                *(names.get(name, name) for name in each.conflicts),
            )
        ],
    }


def _row(old: Route, new: Route, names: Mapping[RouteName, RouteName]) -> Iterator[Change]:
    def change(effect: Effect, text: str) -> Change:
        return Change("route", (new.name,), effect, f"Route {new.name}: {text}.")

    for label, field in (("entry", "entry"), ("exit", "exit"), ("via", "via"), ("class", "route_class")):
        if (before := getattr(old, field)) != (after := getattr(new, field)):
            yield change(Effect.ALTERS, f"its {label} was {_shown(before)}, and is {_shown(after)}")
    now = _entries(new, {})
    for column, was in _entries(old, names).items():
        lost, gained = [x for x in was if x not in now[column]], [x for x in now[column] if x not in was]
        if lost:
            yield change(Effect.LOOSENS, f"{listed(lost)} removed from its {column}")
        if gained:
            # A section put into the chain of release changes when the others are released.
            effect = Effect.ALTERS if column in ("sections", "overlap sections") else Effect.TIGHTENS
            yield change(effect, f"{listed(gained)} added to its {column}")
        if (
            column.endswith("sections")
            and column != "flank sections"
            and not (lost or gained)
            and was != now[column]
        ):
            yield change(Effect.ALTERS, f"its {column} are now in the order {', '.join(now[column])}")


def _held_off(plan: Plan) -> dict[RouteName, set[RouteName]]:
    """For each route, those that keep it from being set while they are: by a conflict, or by a point."""
    calls: dict[tuple[ElementName, Lie], set[RouteName]] = {}
    for leg in plan.all_legs:
        for point, lie, _ in leg.points:
            calls.setdefault((point, lie), set()).add(leg.route.name)
    return {
        name: set(route.conflicts).union(
            *(calls.get((point, lie.opposite), ()) for leg in plan.legs[name] for point, lie, _ in leg.points)
        )
        for name, route in plan.station.routes.items()
    }


def _pairs(old: Plan, new: Plan, names: Mapping[RouteName, RouteName]) -> Iterator[Change]:
    def apart(plan: Plan, renamed: Mapping[RouteName, RouteName]) -> set[tuple[RouteName, RouteName]]:
        held = _held_off(plan)
        pairs = (
            (one, other) for one in renamed for other in held[one] if other in renamed and one in held[other]
        )
        return {(renamed[one], renamed[other]) for one, other in pairs if renamed[one] < renamed[other]}

    before, after = apart(old, names), apart(new, {name: name for name in names.values()})
    for effect, pairs, words in (
        (Effect.LOOSENS, before - after, "now"),
        (Effect.TIGHTENS, after - before, "no longer"),
    ):
        for pair in sorted(pairs):
            yield Change("pair", pair, effect, f"Routes {listed(pair)} can {words} be set together.")
