"""The scenario file. docs/simulation.md describes it."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.text import SHEET_SUFFIXES
from leverframe.common.files.yaml_tree import Scalar
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.wording import legible
from leverframe.operations.simulation.scenario import (
    KMH,
    Act,
    Block,
    Call,
    Cancel,
    Delay,
    Failure,
    Fault,
    Incident,
    Move,
    Origin,
    Release,
    Request,
    Restart,
    Rules,
    Scenario,
    TrainClass,
    Working,
)
from leverframe.operations.simulation.times import DAY_S, LATEST_S, parse_clock
from leverframe.operations.simulation.timetable import read_timetable
from leverframe.operations.simulation.workings import MAX_TRAINS, Context
from leverframe.operations.wiring import links_of
from leverframe.station.design.names import ElementName, RouteName, SectionName
from leverframe.station.design.station import Station
from leverframe.station.readers.table_draft import LIES

FORMAT = 1
KIND = "scenario"
DWELL_S = 30

#: `0730`, `07.30` and `17.30`: nobody writes seconds so.
_CLOCK_OR_SECONDS = re.compile(r"0\d[0-5]\d|0\d\.[0-5]\d|[1-9]\d?\.[0-5]0")
_KEYS = (
    "format",
    "kind",
    "name",
    "seed",
    "end",
    "classes",
    "rules",
    "disturbances",
    "trains",
    "timetable",
    "events",
)
_RULE_KEYS = (
    *("clear_blocks", "turnout_speed", "caution_speed", "on_sight_speed", "set_ahead", "crossing_closes"),
    *("dwell", "min_dwell", "margin", "recovery", "withdraw_after"),
)
_TRAIN_KEYS = ("class", "from", "depart", "calls", "laps", "to", "every", "count", "until", "routes")
_FAULTS = {
    "obstruct": (Fault.OBSTRUCTION, "section"),
    "false_occupied": (Fault.FALSE_OCCUPIED, "section"),
    "false_clear": (Fault.FALSE_CLEAR, "section"),
    "lose_detection": (Fault.LOST_DETECTION, "point"),
    "jam": (Fault.JAMMED, "point"),
    "lamp_out": (Fault.LAMP_OUT, "signal"),
    "link_dead": (Fault.LINK_DEAD, "link"),
    "break_down": (Fault.BREAKDOWN, "train"),
}
#: Each kind of event, and its other keys.
_EVENTS = {
    "request": ("train",),
    "cancel": ("for",),
    "release": (),
    "block": ("for",),
    "unblock": (),
    "restart": (),
    "move": ("to",),
    "delay": ("run", "dwell"),
    **dict.fromkeys(_FAULTS, ("for",)),
}


def read_scenario(path: Path, station: Station) -> Scenario:
    """A CSV file or a workbook is a timetable, to be run under the default rules."""
    problems = Problems()
    if path.suffix.casefold() in (*SHEET_SUFFIXES, ".txt"):
        workings, source = read_timetable(path, Context(station, {}, DWELL_S, problems))
        problems.stop_on_errors()
        return Scenario(legible(path.stem), tuple(workings), findings=problems.findings, sources=(source,))
    top, source = read_yaml(path, problems)
    _check_identity(top)
    top.fields(_KEYS)
    rules, sources = top["rules"].fields(_RULE_KEYS), [source]
    classes = {name: _train_class(value) for name, value in top["classes"].entries().items()}
    context = Context(station, classes, _seconds(rules["dwell"], DWELL_S), problems)
    workings, calls = [], 0
    for name, value in top["trains"].entries().items():
        for working in _workings(name, value, context):
            workings.append(working)
            context.limit(len(workings), calls := calls + len(working.calls), value.place)
    if top["timetable"].given:
        more, source = read_timetable(top["timetable"].file_beside(path), context)
        workings, sources = workings + more, [*sources, source]
    trains: dict[str, Working] = {}
    for working in workings:
        if (first := trains.setdefault(working.name, working)) is not working:
            message = f"There is already a train {shown(working.name)}, at {first.place}."
            problems.error(working.place, "duplicate-name", message, "Give each train its own name.")
    scenario = Scenario(
        top["name"].text(legible(path.stem)),
        tuple(workings),
        tuple(filter(None, (_incident(value, context, trains) for value in top["events"].items()))),
        _rules(rules, top["disturbances"].fields(("run", "dwell"))),
        top["seed"].integer(0, at_least=0, at_most=2**53),
        _time(top["end"]),
    )
    times = [*(working.depart_s for working in workings), *(each.time_s for each in scenario.incidents)]
    if scenario.end_s is not None and scenario.end_s < min(times, default=0):
        top["end"].reject("is before anything happens", "Give a time of day; hours may go on past 24.")
    problems.stop_on_errors()
    return replace(scenario, findings=problems.findings, sources=tuple(sources))


def _check_identity(top: Value) -> None:
    problems, kind = top.problems, top["kind"].text(KIND)
    if kind.strip().casefold() != KIND:
        message = f"The file's kind is {shown(kind)}, but a scenario is needed here."
        fix = "Give the station first, and second a file with `kind: scenario`."
        raise problems.fatal(top["kind"].place, "wrong-kind", message, fix)
    if not any(top[key].node for key in ("trains", "timetable", "events")):
        raise problems.fatal(
            top.place,
            "wrong-kind",
            "This is not a scenario." if top.given else "The file is empty.",
            "A scenario has `trains`, a `timetable` or `events`. Give the station first, and the scenario second.",
        )
    top.refuse_later_format(FORMAT)


def _time(value: Value) -> float | None:
    if isinstance(value.node, Scalar) and ":" in value.node.text:
        if (time_s := parse_clock(value.node.text)) is None:
            value.reject("is no time", "Write it like 06:05 or 06:05:30, or as a number of seconds.")
        return time_s
    if isinstance(value.node, Scalar) and _CLOCK_OR_SECONDS.fullmatch(value.node.text):
        value.reject(
            f"is {shown(value.node.text)}, which could be a time of day or a number of seconds",
            "Write a time of day with a colon, like 07:30, and seconds with no needless zero.",
        )
        return None
    return value.number(at_least=0, at_most=LATEST_S)


def _seconds(value: Value, default: float) -> float:
    return value.number(default, at_least=0, at_most=LATEST_S)


def _speed(value: Value, default_ms: float) -> float:
    speed_kmh = value.number(at_least=1, at_most=600)
    return default_ms if speed_kmh is None else speed_kmh * KMH


def _train_class(value: Value) -> TrainClass:
    value.fields(("length", "speed", "acceleration", "braking"))
    return TrainClass(
        value["length"].number(TrainClass.length_m, at_least=1, at_most=10_000),
        _speed(value["speed"], TrainClass.speed_ms),
        value["acceleration"].number(TrainClass.acceleration_ms2, at_least=0.01, at_most=10),
        value["braking"].number(TrainClass.braking_ms2, at_least=0.05, at_most=10),
    )


def _rules(rules: Value, disturbances: Value) -> Rules:
    return Rules(
        rules["clear_blocks"].integer(Rules.clear_blocks, at_least=0, at_most=10),
        _speed(rules["turnout_speed"], Rules.turnout_speed_ms),
        _speed(rules["caution_speed"], Rules.caution_speed_ms),
        _speed(rules["on_sight_speed"], Rules.on_sight_speed_ms),
        _seconds(rules["crossing_closes"], Rules.crossing_closes_s),
        rules["set_ahead"].number(at_least=0, at_most=100_000),
        rules["margin"].number(0, at_least=0, at_most=1000) / 100,
        rules["recovery"].flag(Rules.recovery),
        _seconds(rules["min_dwell"], Rules.min_dwell_s),
        disturbances["run"].integer(0, at_least=0, at_most=DAY_S),
        disturbances["dwell"].integer(0, at_least=0, at_most=DAY_S),
        _seconds(rules["withdraw_after"], Rules.withdraw_after_s),
    )


def _name(value: Value, noun: str, names: Collection[str]) -> str:
    value.is_among(noun, names)
    return value.text()


def _workings(name: str, value: Value, context: Context) -> Iterator[Working]:
    value.fields(_TRAIN_KEYS, required=("from",))
    depart_s = _time(value["depart"]) or 0
    calls = [_call(item, context) for item in value["calls"].items()]
    laps = value["laps"].integer(1, at_least=1, at_most=1000)
    if laps > 1 and any(call.arrive_s is not None or call.depart_s is not None for call in calls):
        value["laps"].reject("repeats calls that have times", "Give those calls a `dwell` in place of times.")
        laps = 1
    calls = calls * laps + [_call(value["to"], context) for _ in range(value["to"].written)]
    if calls and (not calls[-1].stops or calls[-1].reverses):
        message = (
            f"Train {shown(name)} ends at {shown(calls[-1].section)}, so it cannot pass or reverse there."
        )
        context.problems.error(calls[-1].place, "bad-value", message, "Say with `to` where it goes on to.")
    working = Working(
        name,
        _origin(value["from"], context),
        depart_s,
        context.from_departure(name, depart_s, calls),
        may_leave=value["to"].written,
        train=context.classes.get(_name(value["class"], "class", context.classes), context.default_class),
        dispatched=value["routes"].keyword({"automatic": True, "manual": False}, True),
        place=value.place,
    )
    every_s = value["every"].number(at_least=1, at_most=LATEST_S)
    count, until_s = value["count"].integer(None, at_least=1, at_most=MAX_TRAINS), _time(value["until"])
    if value["every"].given != (value["count"].given + value["until"].given):
        value.reject("is not a whole series", "Give `every` with either `count` or `until`.")
    elif until_s is not None and until_s < depart_s:
        value["until"].reject("is before the first departure", "After midnight, let the hours go on past 24.")
    elif every_s is None:
        yield working
    else:
        count = count or math.floor(((until_s or depart_s) - depart_s) / every_s + 1e-9) + 1
        for number in range(count):
            yield replace(working, name=f"{name}-{number + 1}", depart_s=depart_s + number * every_s)


def _origin(value: Value, context: Context) -> Origin:
    layout = context.station.layout
    if value.is_mapping:
        value.fields(("signal",), required=("signal",))
        return Origin(_name(value["signal"], "signal", layout.signals), is_signal=True)
    name = _name(value, "section or signal", {*layout.sections, *layout.signals})
    return Origin(name, is_signal=name not in layout.sections)


def _call(value: Value, context: Context) -> Call:
    if value.is_mapping:
        value.fields(("at", "arrive", "depart", "dwell", "stop", "reverse"), required=("at",))
    stops = value["stop"].flag(True)
    for key in () if stops else ("arrive", "depart", "dwell", "reverse"):
        if value[key].given:
            value[key].reject("needs a stop", "Remove it, or `stop: false`.")
    at = value["at"] if value.is_mapping else value
    return Call(
        SectionName(_name(at, "section", context.station.layout.sections)),
        stops,
        value["reverse"].flag(),
        _seconds(value["dwell"], context.dwell_s),
        _time(value["arrive"]),
        _time(value["depart"]),
        value.place,
    )


def _incident(value: Value, context: Context, trains: Collection[str]) -> Incident | None:
    kinds = [key for key in value.entries() if key in _EVENTS]
    if len(kinds) != 1:
        if not kinds:
            value.fields(("at", *_EVENTS, *(key for keys in _EVENTS.values() for key in keys)))
        value.reject("must say one thing that happens", f"Give one of {listed(map(shown, _EVENTS), 'or')}.")
        return None
    kind = kinds[0]
    value.fields(("at", kind, *_EVENTS[kind]), required=("at", kind, *["to"] * (kind == "move")))
    duration_s = value["for"].number(math.inf, above=0, at_most=LATEST_S)
    return Incident(_time(value["at"]) or 0, _act(kind, value, context, trains), duration_s)


def _act(kind: str, event: Value, context: Context, trains: Collection[str]) -> Act:
    station, value = context.station, event[kind]
    if kind == "request":
        train = _name(event["train"], "train", trains) or None
        if not value.is_mapping:
            return Request(value.text(), train=train)
        value.fields(("from", "to"), required=("from", "to"))
        entry = _name(value["from"], "signal", station.layout.signals)
        return Request(None, entry, value["to"].text(), train)
    if kind == "cancel":
        return Cancel(RouteName(_name(value, "route", station.routes)))
    if kind == "release":
        if not station.timing.emergency_release_s:
            value.reject("needs an emergency release", "Give the station `timing: {emergency_release: 180}`.")
        return Release(RouteName(_name(value, "route", station.routes)))
    if kind in ("block", "unblock"):
        if not station.working.blocking:
            value.reject("needs a station whose routes can be blocked", "Give the station `blocking: true`.")
        return Block(RouteName(_name(value, "route", station.routes)), kind == "block")
    if kind == "restart":
        if not value.flag(True):
            value.reject("is false", "Write `restart: true`, or remove the event.")
        return Restart()
    if kind == "move":
        point = ElementName(_name(value, "point", station.layout.points))
        return Move(point, event["to"].keyword(LIES, LIES["normal"]))
    if kind == "delay":
        if not event["run"].given and not event["dwell"].given:
            event.reject("has no `run` or `dwell`", "Say how many seconds each is to take longer.")
        return Delay(_name(value, "train", trains), _seconds(event["run"], 0), _seconds(event["dwell"], 0))
    fault, noun = _FAULTS[kind]
    names: dict[str, Collection[str]] = {
        "section": station.layout.sections,
        "point": station.layout.points,
        "signal": station.layout.signals,
        "link": links_of(station),
        "train": trains,
    }
    return Failure(fault, _name(value, noun, names[noun]))
