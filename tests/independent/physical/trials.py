"""Makes tables with random figures that only just satisfy `check`, changes them, and runs trains under each."""

import copy
import random
import re
from dataclasses import dataclass
from functools import partial

import leverframe
from independent.mutations import mutated
from independent.physical.box import Box
from independent.physical.figures import FigureMutator, measured_layout
from independent.physical.joined import JoinedBoxes, merged
from independent.physical.railway import simulate
from independent.product import loaded, reference_of, with_derived_table
from independent.track import BOUNDARY, Track
from independent.trials import Table, overlap_is_endless
from independent.world import Crash

_TIMES = {"approach-time-short": "approach_release", "overlap-time-short": "overlap_release"}
_PAIR_EVERY, _MOST_ROUTES = 10, 16
FIGURE_CODES = {*_TIMES, "approach-length-short", "braking-distance-short", "overlap-past-signal"}


@dataclass(frozen=True)
class Trial:
    #: Whether `prove --strict` ends with status 0. If not, the codes of its errors and warnings, or its verdict.
    proved: bool
    errors: frozenset[str]
    warnings: frozenset[str]
    crash: Crash | None
    counts: dict


def _faults(data, folder):
    return [f for f in leverframe.check(loaded(data, folder)).findings if f.severity != "note"]


def mended(data, folder):
    """Does what the findings on times and approaches say, and no more."""
    data = copy.deepcopy(data)
    parts = (
        {f"{name}.": part for name, part in data["stations"].items()} if "stations" in data else {"": data}
    )
    rows = {
        prefix + name: (prefix, row) for prefix, part in parts.items() for name, row in part["routes"].items()
    }
    for _, row in rows.values():
        row |= dict.fromkeys(_TIMES.values(), 1)
    for finding in (finding for finding in _faults(data, folder) if finding.routes):
        prefix, row = rows[finding.routes[0]]
        if finding.code in _TIMES:
            row[_TIMES[finding.code]] = int(
                re.search(r"at least ([\d,]+) s", finding.fix)[1].replace(",", "")
            )
        elif finding.code == "approach-length-short":
            track = Track(parts[prefix])
            berth = track.section_of(track.signals[row["entry"]].behind)
            named = (
                re.match(r"Add (.+?) to its approach", finding.fix)[1].replace("`", "").replace(prefix, "")
            )
            listed = [*row.get("approach", [berth] if berth else []), *re.split(", | and ", named)]
            row["approach"] = list(dict.fromkeys(listed))
    return data


def _sound_table(seed, folder, trains=None):
    """Lowers the speeds until the signals are far enough apart, and drops keys that `check` calls idle."""
    layout = measured_layout(seed)
    layout["trains"] = dict(trains or layout["trains"])
    for _ in range(8):
        try:
            data = with_derived_table(layout, folder)
        except leverframe.InputError as error:
            if not overlap_is_endless(error):
                raise
            return None
        if len(data["routes"]) > _MOST_ROUTES:
            return None
        for row in (row for row in data["routes"].values() if row["conflicts"] and seed % 4):
            layout["signals"][row["entry"]].pop("automatic", None)  # it would hold its rivals off for good
        faults = _faults(data, folder)
        codes = {finding.code for finding in faults}
        if "braking-distance-short" in codes:
            for owner, key in [
                (layout["trains"], "line_speed"),
                *((f, "speed") for f in Track(layout).fields.values()),
            ]:
                if key in owner:
                    owner[key] = max(round(owner[key] * 0.75), 10)
        elif codes & {"overlap-unproved", "indication-unused", "road-never-opens"}:
            text = " ".join(
                finding.message + finding.fix for finding in faults if finding.code not in FIGURE_CODES
            )
            for name in set(re.findall(r"S\d+", text)):
                for key in ("overlap", "approach_indication", "automatic"):
                    layout["signals"][name].pop(key, None)
        else:
            return mended(data, folder) if codes <= FIGURE_CODES and data["routes"] else None
    return None


def _sound_pair(seed, folder):
    """Two stations with a link each, at a boundary where neither has a signal facing out."""
    pair, chance = {"stations": {}, "at": {}}, random.Random(seed)
    for each in range(seed * 1_000, seed * 1_000 + 20):
        if not (data := _sound_table(each, folder, pair["stations"].get("A", {}).get("trains"))):
            continue
        track = Track(data)
        ends = [entrance.beyond[0] for entrance in track.entrances]
        free = [
            entrance.beyond[0] for entrance in track.entrances if entrance.turned() not in track.signal_at
        ]
        if free := [end for end in free if ends.count(end) == 1]:
            name = "AB"[len(pair["at"])]
            pair["stations"][name], pair["at"][name] = data, chance.choice(free)
            for signal in (signal for signal in data["signals"].values() if signal["from"] == BOUNDARY):
                signal.pop("overlap", None)
            data["links"] = {"L": {"at": pair["at"][name], "delay": chance.choice([1, 5, 30])}}
        if len(pair["at"]) == 2:
            return mended(pair, folder)
    return None


def tables(seed, folder, mutants):
    """The table of one layout, and then its mutants. None of either if the layout itself draws a warning."""
    if not (data := (_sound_table if seed % _PAIR_EVERY else _sound_pair)(seed, folder)):
        return
    yield Table(data)
    chance = random.Random(seed)
    for _ in range(mutants):
        name = chance.choice(list(data.get("stations", [None])))
        part = data["stations"][name] if name else data
        mutant, changes, changed = mutated(
            part, chance.getrandbits(32), chance.choice([1, 1, 2, 3]), FigureMutator
        )
        if name:
            mutant, changed = (
                {**data, "stations": {**data["stations"], name: mutant}},
                [f"{name}.{n}" for n in changed],
            )
        if chance.random() < 0.4 and not any("release" in each or "approach" in each for each in changes):
            mutant, changes = mended(mutant, folder), [*changes, "times and approaches mended"]
        yield Table(mutant, tuple(changes), tuple(changed))


def run_trains(data, folder, seed, events, favourites=()):
    """The accident, if there is one, and the counts of what happened if not."""
    if "stations" in data:
        references = {name: reference_of(loaded(part, folder)) for name, part in data["stations"].items()}
        data, new_box = merged(data), partial(JoinedBoxes, data, references)
    else:
        new_box = partial(Box, reference_of(loaded(data, folder)))
    try:
        return None, simulate(data, new_box, seed, events, favourites)
    except Crash as crash:
        return crash, {}


def trial(table, folder, seed, *, events, timeout_s):
    """A table that `check --strict` refuses is not put to the solver, since `prove --strict` refuses it too."""
    station = loaded(table.data, folder)
    result = leverframe.check(station, strict=True)
    if not result.exit_status:
        result = leverframe.prove(station, timeout=timeout_s, strict=True)
    errors, warnings = (
        {f.code for f in result.findings if f.severity == each} for each in ("error", "warning")
    )
    if result.exit_status and not errors | warnings:
        errors = {result.verdict.value}
    crash, counts = run_trains(table.data, folder, seed, events, table.changed)
    return Trial(not result.exit_status, frozenset(errors), frozenset(warnings), crash, counts)
