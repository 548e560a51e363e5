"""Reads a `kind: track-circuit` file."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from pathlib import Path

from leverframe.common.files.headers import heading_key
from leverframe.common.files.problems import Problems, did_you_mean, shown
from leverframe.common.files.yaml_values import Value, read_yaml
from leverframe.common.resources import EXAMPLES
from leverframe.common.wording import legible
from leverframe.diagnosis.chain import OHM, Chain, Gauge, Limits, Part

KIND = "track-circuit"
DEFAULT_CHAIN = EXAMPLES / "ti21-m.yaml"
#: The columns of every log, with their other headings.
LABEL_COLUMNS = {
    "circuit": ("track circuit", "circuit id", "circuit name"),
    "time": ("timestamp", "date time", "date and time"),
}

_LIMIT_KEYS = ("from", "to", "below")
_PART_KEYS = ("name", "fed_by", "inspect", "inspect_with_train", "signals", "resistances")


def read_chain(path: Path = DEFAULT_CHAIN) -> Chain:
    problems = Problems()
    top, _ = read_yaml(path, problems)
    if not top.is_mapping or top["kind"].text().strip().casefold() != KIND:
        raise problems.fatal(
            top["kind"].place,
            "wrong-kind",
            f"This file does not say `kind: {KIND}`.",
            "Give a file that describes a type of track circuit; `leverframe new ti21-m` writes one.",
        )
    top.fields(("format", "kind", "name", "train", "relay", "parts"), ("train", "relay", "parts"))
    if top["format"].integer(1) != 1:
        top["format"].reject("must be 1", "Use a later Leverframe for a later format.")
    parts = _parts(top["parts"])
    train = top["train"].fields(("impedance", "voltage", "current"), ("impedance",))
    problems.stop_on_errors()

    gauges = [gauge for part in parts for gauge in part.gauges]
    floored = [gauge for gauge in gauges if gauge.limits.low > 0]
    resistances = [gauge.column for gauge in floored if gauge.is_resistance]
    signals = [gauge.column for gauge in floored if not gauge.is_resistance]
    shunted = [g.column for g in floored if g.with_train and g.with_train.high < math.inf]
    what = "a signal with `from` and a limit `with_train`"
    impedance = _one_of(train["impedance"], resistances, "a resistance with `from`")
    relay = _one_of(top["relay"], shunted, what)
    witness = None
    if train["voltage"].written or train["current"].written:
        current = _one_of(train["current"], signals, "a signal with `from`")
        witness = _one_of(train["voltage"], shunted, what), current
    problems.stop_on_errors()

    chain = Chain(top["name"].text(legible(path.stem)), parts, impedance, relay, witness)
    coil = chain.gauge(relay)
    if coil.with_train and coil.with_train.first_too_high > coil.limits.low:
        top["relay"].reject(
            "names a reading that could be both energised and right under a train",
            f"Give it `with_train: {{below: {coil.limits.low:g}}}`, or a lower limit.",
        )
    problems.stop_on_errors()
    return chain


def _one_of(value: Value, choices: Collection[str], what: str) -> str:
    name = value.text()
    if name not in choices:
        value.reject(f"must name {what}, not {shown(name)}", did_you_mean(name, choices) or "Correct it.")
    return name


def _parts(listing: Value) -> tuple[Part, ...]:
    entries = listing.entries()
    if listing.written and not entries:
        listing.reject("lists no part", "List the parts from the supply to the relay.")
    taken = {heading_key(word): name for name, others in LABEL_COLUMNS.items() for word in (name, *others)}
    parts: dict[str, Part] = {}
    for code, entry in entries.items():
        entry.fields(_PART_KEYS)
        if code.startswith("N") and code[1:] in entries:
            entry.reject(f"is also the code of the warning for {shown(code[1:])}", "Choose another code.")
        fed_by = next(reversed(parts), None)
        if entry["fed_by"].written:
            fed_by = _one_of(entry["fed_by"], parts, "a part above it")
        gauges = []
        for kind in ("resistances", "signals"):
            for column, value in entry[kind].entries().items():
                if not (key := heading_key(column)):
                    value.reject("has no letter or digit", "Name the column as the log does.")
                elif key in taken:
                    value.reject(f"is the same heading as {shown(taken[key])}", "Give each column one part.")
                taken[key] = column
                gauges.append(_signal(column, value, entries) if kind == "signals" else _ohms(column, value))
        if not gauges:
            entry.reject("has no reading", "Give it `signals` or `resistances`.")
        name = entry["name"].text(code)
        inspect = entry["inspect"].text(f"Inspect: {name}.")
        parts[code] = Part(
            code, name, tuple(gauges), fed_by, inspect, entry["inspect_with_train"].text(inspect)
        )
    return tuple(parts.values())


def _ohms(column: str, value: Value) -> Gauge:
    limits = _limits(value.fields((*_LIMIT_KEYS, "warning_to")))
    if value["warning_to"].given and limits.high == math.inf:
        value["warning_to"].reject("needs a healthy limit below it", "Add `to`.")
        return Gauge(column, OHM, limits, is_resistance=True)
    warning_to = value["warning_to"].number(above=limits.high)
    return Gauge(column, OHM, limits, is_resistance=True, warning_to=warning_to)


def _signal(column: str, value: Value, parts: Mapping[str, Value]) -> Gauge:
    limits = _limits(value.fields((*_LIMIT_KEYS, "unit", "with_train", "returns_through"), ("unit",)))
    with_train = None
    if value["with_train"].is_mapping:
        with_train = _limits(value["with_train"].fields(("to", "below")))
    elif value["with_train"].given:
        with_train = value["with_train"].keyword({"any": Limits(), "same": None}, None)
    returns_through = None
    if value["returns_through"].written:
        cables = [code for code, part in parts.items() if part["resistances"].given]
        returns_through = _one_of(value["returns_through"], cables, "a part with a resistance")
    return Gauge(column, value["unit"].text(), limits, with_train, returns_through=returns_through)


def _limits(value: Value) -> Limits:
    excluded = value["below"].given
    if excluded and value["to"].given:
        value.reject("has both `to` and `below`", "Keep one.")
    if not any(value[key].given for key in _LIMIT_KEYS):
        value.reject("has no limit", "Give it `from`, `to` or `below`.")
    low = value["from"].number(-math.inf, at_least=0)
    high = value["below" if excluded else "to"].number(math.inf, above=max(low, 0))
    return Limits(low, high, excluded)
