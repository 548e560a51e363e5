"""Reads the control table back out of the model's logic, and compares it with the stored one.

An entry shows in what a register's next value reads: a route's signal reads the sections and points of its
row and no others, and its grant reads the locks of the routes that it lists as conflicts and no others.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from leverframe.common.wording import counted
from leverframe.recheck.gates import FALSE, TRUE
from leverframe.recheck.result import RejectedError, require_same
from leverframe.recheck.station import LIES, StoredStation


def table_is_the_logic(station: StoredStation) -> str:
    reader = _Reader(station)
    for name, row in station.routes.items():
        reader.compare(name, row)
    return f"The logic reads exactly the entries of the {counted(len(station.routes), 'stored row')}."


class _Reader:
    def __init__(self, station: StoredStation) -> None:
        self._station, self._index = station, station.index
        variables, index = station.variables, station.index
        #: For each variable that stands for an entry: the kind of entry, and its name.
        self._meaning: dict[int, tuple[str, str]] = {}
        for (word, name), identifier in station.indications.items():
            self._meaning[variables[identifier]] = (
                ("point", f"{name} {word}") if word in LIES else (word, name)
            )
        for name, ids in index["signals"].items():
            if ids["approach_locked"]:
                self._meaning[variables[ids["approach_locked"]]] = ("flank", name)
        for name, ids in index["routes"].items():
            for leg in ids["legs"]:
                for lock in filter(
                    None,
                    [leg["set"], leg["approach_locked"], *leg["locks"], leg["overlap"], leg.get("flanks")],
                ):
                    self._meaning[variables[lock]] = ("route", name)
        for counter, timer in station.timers.items():
            self._meaning[variables[timer["expired"]]] = ("timer", counter)
        self._automatic = {
            name
            for name, row in station.routes.items()
            if station.signals[row["entry"]].get("automatic") == "true"
        }

    def compare(self, name: str, row: Mapping[str, Any]) -> None:
        self._legs(name, row)
        self._signal(name, row)
        self._locks(name, row)
        self._conflicts(name, row)
        self._functions(name, row)

    def _legs(self, name: str, row: Mapping[str, Any]) -> None:
        station, ids = self._station, self._index["routes"][name]
        entries = [row["entry"], *row.get("via", ())]
        if len(entries) != len(ids["legs"]) or (ids["set"] is None) != (name in self._automatic):
            raise RejectedError(f"Route {name} has other `via` signals in the logic, or is worked otherwise.")
        for entry, leg in zip(entries, ids["legs"], strict=True):
            signal = self._index["signals"][entry]
            if station.variables[leg["set"]] not in station.gates.support([station.next[signal["proceed"]]]):
                raise RejectedError(f"In the logic, route {name} does not clear signal {entry}.")
            if "class" in row and "on sight" not in signal["aspects"]:
                raise RejectedError(f"In the logic, route {name} is not driven on sight.")

    def _signal(self, name: str, row: Mapping[str, Any]) -> None:
        station, legs = self._station, self._index["routes"][name]["legs"]
        flank, overlap = row.get("flank", {}), row.get("overlap", {})
        waiting = {leg["set"]: TRUE for leg in legs} | {leg["approach_locked"]: FALSE for leg in legs}
        if cancel := self._index["routes"][name]["cancel"]:
            waiting[cancel] = FALSE
        read, conditional = self._read(legs[0]["proceed"], waiting), row.get("conditional", ())
        sections = {*row["sections"], *overlap.get("sections", ()), *flank.get("sections", ())}
        sections.update(section for entry in conditional for section in entry.get("sections", ()))
        clear = set(read["clear"])
        if "class" in row:  # a movement on sight may watch its approach, and a shunt ignores its last section
            unsure = {*row["approach"], *row["sections"][-2:][:-1]}
            unsure |= set(row["sections"][-1:] if row["class"] == "shunt" else ())
            clear, sections = clear - unsure, sections - unsure
        groups = (row["points"], flank.get("points", {}), overlap.get("points", {}))
        points = {f"{point} {lie}" for group in groups for point, lie in station.called(group)}
        for entry in conditional:
            points |= {f"{point} {lie}" for point, lie in station.called(entry.get("points", {}))}
        # A point that waives an entry is read the other way, unless the row itself calls it as the condition has it.
        waivers = [
            {point: LIES[lie == LIES[0]] for point, lie in entry["when"].items()} for entry in conditional
        ]
        unsure = {f"{point} {lie}" for lies in waivers for point, lie in station.called(lies)}
        exits = [signal for signal in (*row.get("via", ()), row["exit"]) if signal in station.signals]
        lamps = [signal for signal in exits if station.signals[signal].get("lamp_proving") == "true"]
        self._same(name, "red lamps that it proves", read["lit"], lamps)
        self._same(name, "sections that it proves clear", clear, sections)
        self._same(name, "points that it proves", set(read["point"]) - unsure, points - unsure)
        self._same(name, "flank signals", read["flank"], flank.get("signals", ()))
        self._same(name, "level crossings", read["closed"], row.get("level_crossings", ()))

    def _locks(self, name: str, row: Mapping[str, Any]) -> None:
        legs, ungranted = self._index["routes"][name]["legs"], {self._index["ready"]: FALSE}
        order = [self._released_by(name, lock, ungranted)["clear"] for leg in legs for lock in leg["locks"]]
        if order != [[section] for section in row["sections"]]:
            raise RejectedError(
                f"In the logic, route {name} does not release the sections of its row in order."
            )
        overlap = (
            self._released_by(name, legs[-1]["overlap"], ungranted)["clear"] if legs[-1]["overlap"] else []
        )
        listed = [*row["sections"][-1:], *row["overlap"].get("sections", ())] if "overlap" in row else []
        self._same(name, "sections that release its overlap", overlap, listed)
        signal, sections = (
            self._station.signals[row["entry"]],
            [s for s in row["approach"] if s in self._index["sections"]],
        )
        # With `boundary` it may never be clear, and then it reads no section.
        unseen = sections != row["approach"] and signal.get("approach_indication") != "true"
        approach = self._released_by(name, legs[0]["approach_locked"], ungranted)["clear"]
        self._same(
            name,
            "approach sections",
            approach,
            () if (unseen and not approach) or signal["from"] in ("boundary", "buffer") else sections,
        )
        timed = [("approach_release", leg["approach_locked"]) for leg in legs] + [
            ("overlap_release", legs[-1]["overlap"])
        ]
        for key, lock in timed:
            seconds = self._station.seconds(["routes", name] if key in row else ["timing"], key)
            for counter in self._released_by(name, lock, ungranted)["timer"] if lock else ():
                if (
                    self._station.timers[counter]["time"] == key
                    and self._station.ticks(counter) != math.ceil(seconds) + 1
                ):
                    raise RejectedError(f"In the logic, route {name} has another `{key}` than its row.")

    def _released_by(self, route: str, lock: str, given: Mapping[str, int]) -> dict[str, list[str]]:
        """What a lock reads when it is the last that its route holds."""
        legs = self._index["routes"][route]["legs"]
        own = [
            bit for leg in legs for bit in (leg["set"], leg["approach_locked"], *leg["locks"], leg["overlap"])
        ]
        return self._read(lock, {**given, **{bit: FALSE for bit in own if bit and bit != lock}})

    def _functions(self, name: str, row: Mapping[str, Any]) -> None:
        given, ids = self._station.given, self._index["routes"][name]
        keys = {
            "release": "emergency_release" in given.get("timing", {}),
            "block": given.get("blocking") == "true",
        }
        self._same(
            name,
            "further commands",
            [key for key in keys if ids.get(key)],
            [key for key in keys if keys[key]],
        )

    def _conflicts(self, name: str, row: Mapping[str, Any]) -> None:
        station, listed = self._station, _conflicts_of(row)
        given = {self._index["routes"][name]["legs"][0]["set"]: FALSE}
        register, unsure = next(iter(given)), {name}
        if name in self._automatic:  # it gives way to what the same scan grants, so it reads what that reads
            given |= dict.fromkeys(station.commands.values(), FALSE)
            for other in self._automatic - {name}:
                unsure |= {other, *_conflicts_of(station.routes[other])} - listed
        self._same(name, "conflicts", set(self._read(register, given)["route"]) - unsure, listed - unsure)

    def _read(self, register: str, given: Mapping[str, int]) -> dict[str, list[str]]:
        """The entries, by kind, that a register's next value still reads when some values are given."""
        station = self._station
        values = {station.variables[name]: value for name, value in given.items()}
        read: dict[str, list[str]] = defaultdict(list)
        for variable in station.gates.support(station.gates.substituted([station.next[register]], values)):
            if meaning := self._meaning.get(variable):
                read[meaning[0]].append(meaning[1])
        return read

    @staticmethod
    def _same(route: str, what: str, in_logic: Any, in_table: Any) -> None:
        require_same(
            in_logic, in_table, f"The logic is not that of the stored table. For route {route}, the {what}"
        )


def _conflicts_of(row: Mapping[str, Any]) -> set[str]:
    return {
        *row["conflicts"],
        *(name for entry in row.get("conditional", ()) for name in entry.get("conflicts", ())),
    }
