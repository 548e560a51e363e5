"""The layout in a station file: its elements, signals and level crossings."""

from __future__ import annotations

from dataclasses import replace

from leverframe.common.files.yaml_values import Value
from leverframe.station.design.layout import (
    PORTS,
    Element,
    End,
    Foul,
    Kind,
    Layout,
    LevelCrossing,
    Lie,
    Link,
    Port,
    Signal,
)
from leverframe.station.design.names import CrossingName, ElementName, LinkName, SectionName, SignalName
from leverframe.station.readers.grouping import groups
from leverframe.station.readers.layout_draft import UNPLACED, LayoutDraft, Neighbour, Side, end_named
from leverframe.station.readers.table_draft import LIES

MAX_LENGTH_M = 10_000_000
_TWO_ENDS = {"ends": ("1", "2")}
_TWO_PATHS = {"a": ("a1", "a2"), "b": ("b1", "b2")}
#: Each group of elements: its usual kind, and the ports that each of its keys gives the neighbours of.
GROUPS: dict[str, tuple[Kind, dict[str, tuple[str, ...]]]] = {
    "tracks": (Kind.TRACK, {**_TWO_ENDS}),
    "points": (Kind.POINT, {port: (port,) for port in ("toe", "normal", "reverse")}),
    "diamonds": (Kind.DIAMOND, {**_TWO_PATHS}),
    "slips": (Kind.DOUBLE_SLIP, {**_TWO_PATHS}),
    "derailers": (Kind.DERAILER, {**_TWO_ENDS}),
}
_SLIP_TYPES = {"double": Kind.DOUBLE_SLIP, "single": Kind.SINGLE_SLIP}
_ELEMENT_KEYS = ("section", "length", "speed", "gradient", "curve", "at", "foul", "drawn", "bends")
_SIGNAL_KEYS = (
    *("from", "to", "aspects", "automatic", "overlap", "fixed", "shunt"),
    *("distant", "sighting", "lamp_proving", "approach_indication"),
)


def read_layout(top: Value) -> Layout:
    draft = LayoutDraft(top.problems)
    values: dict[ElementName, Value] = {}
    for group in (key for key in top.entries() if key in GROUPS):
        for name, value in top[group].entries().items():
            values.setdefault(ElementName(name), value)
            _add_element(draft, group, ElementName(name), value)
    if not values:
        top.reject(
            "has no tracks or points", "Describe the layout under `tracks` and `points`.", "missing-key"
        )
    aspects, overlap_m = (
        _aspects(top, Signal.aspects),
        top["overlap"].number(at_least=0, at_most=MAX_LENGTH_M),
    )
    lamp_proving = top["lamp_proving"].flag()
    for name, value in top["signals"].entries().items():
        value.fields(_SIGNAL_KEYS, required=("from", "to"))
        signal = Signal(
            SignalName(name),
            UNPLACED,
            _aspects(value, aspects),
            value["automatic"].flag(),
            value["overlap"].number(overlap_m, at_least=0, at_most=MAX_LENGTH_M),
            value.place,
            value["fixed"].flag(),
            value["lamp_proving"].flag(lamp_proving),
            value["approach_indication"].flag(),
            value["distant"].number(above=0, at_most=MAX_LENGTH_M),
            value["sighting"].number(above=0, at_most=MAX_LENGTH_M),
            value["shunt"].flag(),
        )
        draft.add_signal(signal, _side(value["from"]), _side(value["to"]))
    layout = draft.layout()
    pairing = _pairing({name: values[name]["paired"] for name in layout.points}, layout)
    elements = {
        name: replace(
            element,
            paired=tuple(pairing.get(name, ())),
            opposed=tuple(end for end, opposite in pairing.get(name, {}).items() if opposite),
            foul=_foul(values[name]["foul"], element, layout),
        )
        for name, element in layout.elements.items()
    }
    return Layout(
        elements,
        layout.signals,
        _level_crossings(top["level_crossings"], layout),
        _links(top["links"], layout),
    )


def _add_element(draft: LayoutDraft, group: str, name: ElementName, value: Value) -> None:
    kind, port_keys = GROUPS[group]
    if group == "slips":
        kind = value["type"].keyword(_SLIP_TYPES, kind)
    drawn = value["drawn"].fields(PORTS[kind]).entries()
    element = Element(
        name,
        kind,
        SectionName(value["section"].text(name)),
        {},
        length_m=value["length"].number(at_least=0, at_most=MAX_LENGTH_M),
        speed_kmh=value["speed"].number(above=0),
        gradient_permille=value["gradient"].number(),
        curve_radius_m=value["curve"].number(above=0),
        position=_spot(value["at"]),
        place=value.place,
        flank_waived=tuple(
            filter(None, (item.keyword(LIES, None) for item in value["flank_waived"].items()))
        ),
        drawn={port: spot for port, item in drawn.items() if (spot := _spot(item))},
        bends=tuple(filter(None, map(_spot, value["bends"].items()))),
        platform=_platform(value["platform"]),
    )
    extra = ["paired", "flank_waived"] * element.movable + ["type"] * (group == "slips")
    extra += ["platform"] * (group == "tracks")
    value.fields([*port_keys, *_ELEMENT_KEYS, *extra], required=port_keys)
    sides: dict[str, Side] = {}
    for key, ports in port_keys.items():
        items = [value[key]] if len(ports) == 1 else _exactly_two(value[key], "neighbours, one for each end")
        sides |= {port: _side(item) for port, item in zip(ports, items, strict=False)}
    draft.add_element(element, sides)


def _platform(value: Value) -> str | None:
    """`true` is one with no name."""
    name = value.text() if value.given else "false"
    return {"true": "", "false": None}.get(name.casefold(), name)


def _spot(value: Value) -> tuple[float, float] | None:
    numbers = [each.number(0.0) for each in _exactly_two(value, "numbers, [x, y]")]
    return (numbers[0], numbers[1]) if numbers else None


def _exactly_two(value: Value, what: str) -> list[Value]:
    items = value.items()
    if value.written and len(items) != 2 and (value.given or value.key != "at"):
        value.reject(f"must be a list of two {what}", "Write them in brackets, with a comma between.")
    return items if len(items) == 2 else []


def _side(value: Value) -> Side:
    port = None
    if value.is_mapping:
        value.fields(("element", "port"), required=("element",))
        value, port = value["element"], value["port"].text().casefold() or None
    name = value.text()
    return end_named(name) or (Neighbour(ElementName(name), value.place, port) if name else None)


def _aspects(owner: Value, default: int) -> int:
    return owner["aspects"].integer(default, at_least=2, at_most=4)


def _pairing(values: dict[ElementName, Value], layout: Layout) -> dict[ElementName, dict[ElementName, bool]]:
    """For each end, all that are paired with it, directly or through a third, and whether they lie opposite."""
    alike = []
    for name, value in values.items():
        ends = [] if value.is_mapping else [(item.text(), False, item.place) for item in value.items()]
        for end, word in value.entries().items() if value.is_mapping else ():
            if not word.given:
                word.reject("says nothing", "Write `: same` or `: opposite` after it, with the space.")
            ends.append((end, word.keyword({"same": False, "opposite": True}, False), word.place))
        for end, opposite, place in ends:
            if end == name:
                value.reject("names the point itself", "Name the other end.")
            elif value.problems.is_known(end, "point", layout.points, place):
                alike += [((name, lie), (ElementName(end), lie.opposite if opposite else lie)) for lie in Lie]
    pairing = {}
    for group in groups(alike):
        if len(dict(group)) < len(group):
            value = next(values[name] for name, _ in group if values[name].given)
            value.reject(
                "has ends that are to lie both alike and opposite", "Say it once, or the same at each end."
            )
        for name, lie in group:
            pairing[name] = {end: its is not lie for end, its in sorted(group) if end != name}
    return pairing


def _foul(value: Value, element: Element, layout: Layout) -> tuple[Foul, ...]:
    lists: list[tuple[Lie | None, Value]] = [(None, value)]
    if value.is_mapping and element.movable:
        value.fields([lie.value for lie in Lie])
        lists = [(lie, value[lie.value]) for lie in Lie]
    elif value.is_mapping:
        value.reject(f"must be a list, since a {element.kind} has no lie", "Write `foul: [SECTIONS]`.")
        return ()
    return tuple(
        Foul(SectionName(item.text()), lie)
        for lie, sections in lists
        for item in sections.items()
        if item.is_among("section", layout.sections)
    )


def _level_crossings(group: Value, layout: Layout) -> dict[CrossingName, LevelCrossing]:
    crossings = {}
    for key, value in group.entries().items():
        name, section = CrossingName(key), value.fields(("section",), required=("section",))["section"]
        if not name:
            value.reject("has no name", "Give it one.", "bad-name")
        items = section.items() or ([] if section.is_list else [section])
        if not items:
            section.reject("is empty", "Name each section that the road crosses.")
        names = dict.fromkeys(
            SectionName(item.text()) for item in items if item.is_among("section", layout.sections)
        )
        if names:
            first, *further = names
            crossings[name] = LevelCrossing(name, first, value.place, tuple(further))
    return crossings


def _links(group: Value, layout: Layout) -> dict[LinkName, Link]:
    links: dict[LinkName, Link] = {}
    for key, value in group.entries().items():
        value.fields(("at", "delay"), required=("at",))
        delay_s = value["delay"].number(Link.delay_s, above=0, at_most=3600)
        if (port := boundary_port(value["at"], layout)) in [link.port for link in links.values()]:
            value["at"].reject("is a boundary that has a link already", "Give each boundary one link.")
        elif port:
            links[LinkName(key)] = Link(LinkName(key), port, delay_s, value.place)
    return links


def boundary_port(value: Value, layout: Layout) -> Port | None:
    """A boundary, named by the element that ends there, and by its port if it has two such ends."""
    side = _side(value)
    if isinstance(side, End):
        value.reject(f"is `{side}`", "Name the element that ends at the boundary.")
    if not isinstance(side, Neighbour) or not value.problems.is_known(
        side.element, "element", layout.elements, value.place
    ):
        return None
    ends = [port for port, link in layout.elements[side.element].links.items() if link is End.BOUNDARY]
    if len(ports := [port for port in ends if side.port in (None, port)]) == 1:
        return Port(side.element, ports[0])
    if ends:
        value.reject("does not say which boundary", f"Write `{{element: {side.element}, port: {ends[0]}}}`.")
    else:
        value.reject("does not end at a boundary", "Name the element that does.")
    return None
