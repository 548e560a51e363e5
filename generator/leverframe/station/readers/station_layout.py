"""The layout in a station file: its elements, signals and level crossings."""

from __future__ import annotations

from dataclasses import replace

from leverframe.common.files.yaml_values import Value
from leverframe.station.design.layout import Element, Foul, Kind, Layout, LevelCrossing, Lie, Signal
from leverframe.station.design.names import CrossingName, ElementName, SectionName, SignalName
from leverframe.station.readers.grouping import paired_ends
from leverframe.station.readers.layout_draft import UNPLACED, LayoutDraft, Neighbour, Side, end_named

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
_ELEMENT_KEYS = ("section", "length", "speed", "gradient", "curve", "at", "foul")
_SIGNAL_KEYS = ("from", "to", "aspects", "automatic", "overlap", "fixed")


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
        )
        draft.add_signal(signal, _side(value["from"]), _side(value["to"]))
    layout = draft.layout()
    paired = paired_ends(pair for name in layout.points for pair in _pairs(name, values[name], layout))
    elements = {
        name: replace(element, paired=paired.get(name, ()), foul=_foul(values[name]["foul"], element, layout))
        for name, element in layout.elements.items()
    }
    return Layout(elements, layout.signals, _level_crossings(top["level_crossings"], layout))


def _add_element(draft: LayoutDraft, group: str, name: ElementName, value: Value) -> None:
    kind, port_keys = GROUPS[group]
    if group == "slips":
        kind = value["type"].keyword(_SLIP_TYPES, kind)
    at = [each.number(0.0) for each in _exactly_two(value["at"], "numbers, [x, y]")]
    element = Element(
        name,
        kind,
        SectionName(value["section"].text(name)),
        {},
        length_m=value["length"].number(at_least=0, at_most=MAX_LENGTH_M),
        speed_kmh=value["speed"].number(above=0),
        gradient_permille=value["gradient"].number(),
        curve_radius_m=value["curve"].number(above=0),
        position=(at[0], at[1]) if at else None,
        place=value.place,
    )
    extra = ["paired"] * element.movable + ["type"] * (group == "slips")
    value.fields([*port_keys, *_ELEMENT_KEYS, *extra], required=port_keys)
    sides: dict[str, Side] = {}
    for key, ports in port_keys.items():
        items = [value[key]] if len(ports) == 1 else _exactly_two(value[key], "neighbours, one for each end")
        sides |= {port: _side(item) for port, item in zip(ports, items, strict=False)}
    draft.add_element(element, sides)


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


def _pairs(name: ElementName, value: Value, layout: Layout) -> list[tuple[ElementName, ElementName]]:
    others = [item.text() for item in value["paired"].items() if item.is_among("point", layout.points)]
    if name in others:
        value["paired"].reject("names the point itself", "Name the other end.")
    return [(name, ElementName(other)) for other in others]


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
        section.is_among("section", layout.sections)
        crossings[name] = LevelCrossing(name, SectionName(section.text()), value.place)
    return crossings
