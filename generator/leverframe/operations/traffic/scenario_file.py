"""Reads the `traffic` mapping of a station file or a scenario file. docs/traffic.md describes it."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

from leverframe.common.files.problems import Problems, listed, shown
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.findings import InputError, Place
from leverframe.operations.traffic.journeys import hops_of
from leverframe.operations.traffic.scenario import (
    Clause,
    Expectations,
    KeepOut,
    Quota,
    Scenario,
    TrainClass,
    Wait,
)
from leverframe.operations.traffic.ways import Outside, Ways
from leverframe.station.design.layout import End
from leverframe.station.design.names import SectionName, SignalName
from leverframe.station.design.station import Station
from leverframe.station.readers.layout_draft import end_named

N = TypeVar("N", bound=str)

FORMAT = 1
MAX_TRAINS = 1_000
_KEYS = ("classes", "yards", "rules", "expect")
_OFF = ("off", "false", "no")
_KEEP_OUT, _WAIT, _QUOTA = ("keep_out",), ("at", "routes", "no_opposing_in", "no_train_in"), ("at_most", "in")


def read_scenario(station: Station, ways: Ways, path: Path | None, without: Collection[str] = ()) -> Scenario:
    """Each key and each rule that the scenario file gives replaces the station's."""
    problems = Problems()
    own = _in_station(station, problems).fields(_KEYS)
    given = _in_scenario(read_yaml(path, problems)[0]).fields(_KEYS) if path else own
    parts = {key: (own if given[key].node is None else given)[key] for key in _KEYS}
    rules = _in_force(own["rules"], given["rules"], without)
    problems.stop_on_errors()
    scenario = _Reader(station, ways, problems).scenario(parts, rules)
    problems.stop_on_errors()
    return replace(scenario, findings=problems.findings)


def _in_station(station: Station, problems: Problems) -> Value:
    place = Place(str(station.sources[0].path) if station.sources else "")
    try:
        top = read_yaml(station.sources[0].path, Problems())[0] if station.sources else None
    except InputError:  # the station is in another tool's format
        top = None
    return Value(top.node if top else None, place, problems)["traffic"]


def _in_scenario(top: Value) -> Value:
    top.refuse_later_format(FORMAT)
    if top["traffic"].node is None:
        raise top.problems.fatal(
            top.place,
            "unknown-format",
            "This is not a traffic scenario: it has no `traffic`." if top.given else "The file is empty.",
            f"Write `traffic:`, and under it any of {listed(map(shown, _KEYS))}.",
        )
    return top.fields(("format", "traffic"), required=("traffic",))["traffic"]


def _in_force(own: Value, given: Value, without: Collection[str]) -> dict[str, Value]:
    rules = own.entries() | given.entries()
    off = {
        name: rule.place
        for name, rule in rules.items()
        if not rule.is_mapping and not rule.is_list and rule.text().strip().casefold() in _OFF
    }
    known = [name for name in rules if name in own.entries() or name not in off]
    for name, place in (dict.fromkeys(without, Place("--without")) | off).items():
        if name not in known:
            fix = f"The rules are {listed(map(shown, known))}." if known else "There are no rules."
            own.problems.error(place, "unknown-name", f"There is no rule {shown(name)} to leave out.", fix)
    return {name: rule for name, rule in rules.items() if name not in off and name not in without}


class _Reader:
    def __init__(self, station: Station, ways: Ways, problems: Problems) -> None:
        self._routes, self._layout = station.routes, station.layout
        self._ways, self._problems = ways, problems

    def scenario(self, parts: dict[str, Value], rules: dict[str, Value]) -> Scenario:
        yards = frozenset(self._sections(parts["yards"]))
        classes = tuple(self._class(name, value) for name, value in parts["classes"].entries().items())
        if not classes:
            self._problems.stop_on_errors()
            classes = self._through_trains(parts["classes"].place)
        names = [each.name for each in classes]
        clauses = tuple(clause for name, rule in rules.items() for clause in self._clauses(name, rule, names))
        scenario = Scenario(classes, yards, clauses, self._expectations(parts["expect"], names))
        self._check_start(scenario)
        return scenario

    def _names(self, value: Value, noun: str, names: Collection[N]) -> tuple[N, ...]:
        typed = [item.text() for item in _items(value) if item.is_among(noun, names)]
        return cast(tuple[N, ...], tuple(dict.fromkeys(typed)))

    def _sections(self, value: Value) -> tuple[SectionName, ...]:
        return self._names(value, "section", self._layout.sections)

    def _class(self, name: str, value: Value) -> TrainClass:
        value.fields(("from", "trains", "to", "reverses_in"), required=("from",))
        starts = [signal for item in _items(value["from"]) if (signal := self._start(item))]
        for key in ("from", "to"):
            if value[key].node is not None and not _items(value[key]):
                value[key].reject(
                    "is empty", "Name a place." + " Or remove it, to circulate." * (key == "to")
                )
        if len(set(starts)) < len(starts):
            value["from"].reject("names one signal twice", "Name it once, and give the number in `trains`.")
        to = [(item.text(), item.place) for item in _items(value["to"])]
        inside = [(text, place) for text, place in to if end_named(text) is not End.BOUNDARY]
        sections = self._layout.sections
        return TrainClass(
            name,
            tuple(dict.fromkeys(starts)),
            value["trains"].integer(1, at_least=1, at_most=MAX_TRAINS),
            frozenset(
                SectionName(text)
                for text, at in inside
                if self._problems.is_known(text, "section", sections, at)
            ),
            len(inside) < len(to),
            frozenset(self._sections(value["reverses_in"])),
            value.place,
        )

    def _start(self, item: Value) -> SignalName | None:
        """A signal, or a section that has only one."""
        layout, name = self._layout, item.text()
        if not item.is_among("signal or section", [*layout.signals, *layout.sections]):
            return None
        if name in layout.signals:
            return SignalName(name)
        signals = [signal for signal in layout.signals if layout.berth(signal) == name]
        if len(signals) == 1:
            return signals[0]
        self._problems.error(
            item.place,
            "bad-value",
            f"Section {shown(name)} has {'more than one' if signals else 'no'} signal for a train to start from.",
            f"Name the signal that the train faces{': ' if signals else ''}{listed(map(shown, signals), 'or')}.",
        )
        return None

    def _through_trains(self, place: Place) -> tuple[TrainClass, ...]:
        entrances = filter(self._ways.is_entrance, self._layout.signals)
        wanted = [TrainClass(f"train {name}", (name,), to_any_boundary=True) for name in entrances]
        if not (classes := tuple(each for each in wanted if hops_of(each, Scenario(()), self._ways))):
            raise self._problems.fatal(
                place,
                "no-trains",
                "No trains are given, and no routes lead from one boundary to another for through trains to take.",
                "Give the station or a scenario file `traffic: {classes: {NAME: {from: SIGNAL, to: SECTION}}}`.",
            )
        signals = listed(each.starts[0] for each in classes)
        self._problems.note(
            place,
            "default-trains",
            f"No trains are given, so one runs from each way in ({signals}) to any boundary.",
            "Give `classes` under `traffic` for others.",
        )
        return classes

    def _clauses(self, rule: str, value: Value, classes: list[str]) -> Iterator[Clause]:
        if not value.items():
            value.reject("says nothing", "Give it a clause, or remove it.")
        for item in value.items():
            item.fields(("class", *_KEEP_OUT, *_WAIT, *_QUOTA))
            common = (rule, frozenset(self._names(item["class"], "class", classes)), item.place)
            keys = {key for key in item.entries() if _items(item[key])}
            for key in item.entries().keys() - keys:
                item[key].reject("is empty", "Fill it in or remove it.")
            keys &= {*_KEEP_OUT, *_WAIT, *_QUOTA}
            if keys == set(_KEEP_OUT):
                yield KeepOut(*common, frozenset(self._sections(item["keep_out"])))
            elif keys == set(_QUOTA):
                at_most = item["at_most"].integer(1, at_least=1, at_most=MAX_TRAINS)
                yield Quota(*common, frozenset(self._sections(item["in"])), at_most)
            elif keys <= set(_WAIT) and len(keys & set(_WAIT[:2])) == 1 and keys & set(_WAIT[2:]):
                wait = Wait(
                    *common,
                    self._names(item["at"], "signal", self._layout.signals),
                    self._names(item["routes"], "route", self._routes),
                    self._sections(item["no_opposing_in"]),
                    self._sections(item["no_train_in"]),
                )
                self._check_ahead(wait)
                yield wait
            elif item.is_mapping or not item.items():  # anything else has been reported by `fields`
                item.reject(
                    "is no clause of a rule",
                    "Give `keep_out`; or `at_most` and `in`; or either `at` or `routes`, with `no_opposing_in` or "
                    "`no_train_in`. For several clauses, write a list.",
                )

    def _check_ahead(self, wait: Wait) -> None:
        signals = dict.fromkeys([*wait.signals, *(self._routes[name].entry for name in wait.routes)])
        for signal in signals if wait.no_opposing_in else ():
            ahead = {t.section for t in self._ways.facing_against(self._layout.signals[signal].joint)}
            if behind := [shown(section) for section in wait.no_opposing_in if section not in ahead]:
                self._problems.warning(
                    wait.place,
                    "not-ahead",
                    f"No track leads from signal {signal} to {listed(behind)}, so no train there opposes it.",
                    "Correct the sections, or use `no_train_in`.",
                )

    def _expectations(self, value: Value, classes: list[str]) -> Expectations:
        value.fields(("no_dead_moves", "home_state", "never_in"))
        never_in = {
            name: self._sections(sections)
            for name, sections in value["never_in"].entries().items()
            if self._problems.is_known(name, "class", classes, sections.place)
        }
        return Expectations(
            value["no_dead_moves"].flag(),
            value["home_state"].flag(),
            {name: sections for name, sections in never_in.items() if sections},
        )

    def _check_start(self, scenario: Scenario) -> None:
        standing: dict[SectionName, TrainClass] = {}
        for each in scenario.classes:
            for signal in each.starts:
                if isinstance(spot := self._ways.start_at(signal, scenario.yards), Outside):
                    continue
                if each.trains > 1 or spot.section in standing:
                    message = f"More than one train would start in section {shown(spot.section)}."
                    fix = "List the section under `yards`, or start each train from a signal of its own."
                    self._problems.error(each.place, "crowded-start", message, fix)
                standing[spot.section] = each
        for quota in (clause for clause in scenario.clauses if isinstance(clause, Quota)):
            inside = [name for name, each in standing.items() if name in quota.sections and quota.binds(each)]
            if len(inside) > quota.at_most:
                message = f"The trains that start in {listed(inside)} already break rule {shown(quota.rule)}."
                self._problems.error(
                    quota.place, "crowded-start", message, "Raise `at_most`, or move a train."
                )


def _items(value: Value) -> list[Value]:
    """As `Value.items`, but a lone `null` is a name like any other."""
    return value.items() or ([value] if value.written and not value.is_list else [])
