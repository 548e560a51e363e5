"""A whole station as a tidy station file."""

from __future__ import annotations

from typing import Any

from leverframe.common.files.problems import Problems
from leverframe.common.files.yaml_tree import Node
from leverframe.common.files.yaml_values import read_yaml
from leverframe.common.files.yaml_writing import block, comment, flow
from leverframe.common.findings import InputError, Severity
from leverframe.station.design.layout import Element, End, Kind, Layout, Lie, Port, Signal
from leverframe.station.design.station import Station, Timing, Working
from leverframe.station.design.table import Route
from leverframe.station.readers.station_file import FORMAT, KEY_PATHS, ROUTE_TIMES, TIMES, TRAINS, WORKING
from leverframe.station.readers.station_layout import GROUPS
from leverframe.station.writers.entries import MAIN_COLUMNS, entries_of

#: The findings that say what an import lost.
_LOSSES = ("unsupported", "dangling-reference", "unusable-section", "route-left-out")
_GROUP_OF = {kind: group for group, (kind, _) in GROUPS.items()} | {Kind.SINGLE_SLIP: "slips"}


def station_text(station: Station) -> str:
    layout = station.layout
    defaults = _signal_defaults(layout)
    times = {key: getattr(station.timing, f"{key}_s") for key in TIMES}
    head = {
        "format": FORMAT,
        "name": station.name,
        "timing": {key: s for key, s in times.items() if s != getattr(Timing, f"{key}_s")} or None,
        **{key: value for key, value in defaults.items() if value != Signal.aspects or key != "aspects"},
        "flank": ("main" if station.flank_main_only else "required") if station.flank_required else None,
        "trains": _given({key: getattr(station.trains, name) for key, (name, _) in TRAINS.items()}) or None,
        **{key: flag for key in WORKING if (flag := getattr(station.working, key)) != getattr(Working, key)},
    }
    groups: dict[str, Any] = {group: {} for group in GROUPS}
    for name, element in layout.elements.items():
        groups[_GROUP_OF[element.kind]][name] = _element(element, layout)
    groups["level_crossings"] = {
        name: {"section": x.sections if x.further else x.section}
        for name, x in layout.level_crossings.items()
    }
    groups["links"] = {
        name: {"at": _side(link.port, End.BOUNDARY, layout), "delay": link.delay_s}
        for name, link in layout.links.items()
    }
    groups["signals"] = {name: _signal(signal, layout, defaults) for name, signal in layout.signals.items()}
    groups["traffic"] = _traffic(station)
    lost = [
        f
        for f in station.findings
        if f.code in _LOSSES or f.names_unread_input or f.severity is Severity.ERROR
    ]
    left_out = [f.message for f in lost if f.severity is Severity.ERROR]
    remarks = [
        *station.derived,
        *(f"In the source, {f.place.within_file}: {f.message}" for f in lost if f.message not in left_out),
    ]
    paragraphs = [
        [*(line for remark in remarks for line in comment(remark)), *block(_given(head), 1)],
        *([["left_out:", *(f"  - {flow(text)}" for text in left_out)]] if left_out else []),
        *(list(block({group: members}, 2)) for group, members in groups.items() if members),
        list(block({"routes": {name: _route(route) for name, route in station.routes.items()}}, 3)),
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs) + "\n"


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _signal_defaults(layout: Layout) -> dict[str, float | None]:
    """What all the signals have in common."""
    aspects = {signal.aspects for signal in layout.signals.values()}
    overlaps = {signal.overlap_m for signal in layout.signals.values()}
    return {
        "aspects": aspects.pop() if len(aspects) == 1 else Signal.aspects,
        "overlap": overlaps.pop() if len(overlaps) == 1 else None,
    }


def _side(side: Port | End, seen_from: Port | End, layout: Layout) -> object:
    """With its port if the two meet more than once."""
    if isinstance(side, End):
        return side.value

    def owner(link: Port | End) -> object:
        return link if isinstance(link, End) else link.element

    meetings = [owner(link) for link in layout.elements[side.element].links.values()].count(owner(seen_from))
    return {"element": side.element, "port": side.name} if meetings > 1 else side.element


def _element(element: Element, layout: Layout) -> dict[str, Any]:
    neighbours = {}
    for key, ports in GROUPS[_GROUP_OF[element.kind]][1].items():
        sides = [_side(element.links[port], Port(element.name, port), layout) for port in ports]
        neighbours[key] = sides if len(sides) > 1 else sides[0]
    ways = {end: "opposite" if end in element.opposed else "same" for end in element.paired}
    by_lie = {lie.value: [foul.section for foul in element.foul if foul.lie in (None, lie)] for lie in Lie}
    foul = (
        {lie: s for lie, s in by_lie.items() if s} if any(f.lie for f in element.foul) else by_lie["normal"]
    )
    return _given(
        {
            "section": element.section if element.section != str(element.name) else None,
            **neighbours,
            "type": "single" if element.kind is Kind.SINGLE_SLIP else None,
            "paired": (ways if element.opposed else element.paired) or None,
            "foul": foul or None,
            "flank_waived": element.flank_waived or None,
            "length": element.length_m,
            "speed": element.speed_kmh,
            "gradient": element.gradient_permille,
            "curve": element.curve_radius_m,
            "at": element.position,
            "drawn": element.drawn or None,
            "bends": element.bends or None,
            "platform": element.platform == "" or element.platform,
        }
    )


def _signal(signal: Signal, layout: Layout, defaults: dict[str, float | None]) -> dict[str, Any]:
    behind, beyond = signal.joint
    own = {"aspects": signal.aspects, "overlap": signal.overlap_m}
    return {
        "from": _side(behind, beyond, layout),
        "to": _side(beyond, behind, layout),
        **{key: value for key, value in own.items() if value != defaults[key]},
        **_given({"distant": signal.distant_m, "sighting": signal.sighting_m}),
        **{
            key: True
            for key in ("automatic", "fixed", "shunt", "lamp_proving", "approach_indication")
            if getattr(signal, key)
        },
    }


def _route(route: Route) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for column, entry in entries_of(route).items():
        if entry or column in MAIN_COLUMNS:
            *group, key = KEY_PATHS[column]
            (row.setdefault(group[0], {}) if group else row)[key] = entry
    conditional = [{key: entry for key, entry in vars(each).items() if entry} for each in route.conditional]
    return row | _given(
        {"conditional": conditional or None, **{key: getattr(route, f"{key}_s") for key in ROUTE_TIMES}}
    )


def _traffic(station: Station) -> Node | None:
    """The source's `traffic`, which a `Station` does not hold."""
    try:
        traffic = read_yaml(station.sources[0].path, Problems())[0]["traffic"] if station.sources else None
    except InputError:  # the source is in another format
        return None
    return traffic.node if traffic and traffic.given else None
