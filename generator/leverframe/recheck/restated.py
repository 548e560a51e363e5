"""Guards against a property that has been dropped or weakened.

For a station, the core of each property is stated again from the stored input, and the stored property must
imply it. For a crossing, each property must at least be false in some state.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from leverframe.common.wording import counted
from leverframe.recheck.gates import FALSE, TRUE
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError, require_same, some
from leverframe.recheck.station import LIES, StoredStation

_ALWAYS = (
    *("no-conflicting-routes", "points-locked", "one-train-per-section"),
    *("no-derailment", "signal-protects", "aspect-sequence"),
)
_OF_A_CROSSING = (
    *("road-closed", "no-early-reopening", "lights-before-barriers", "obstacle-stops-trains"),
    *("signals-protect", "failed-stays-masked", "failure-latched-safe", "road-reopens"),
)


def crossing_properties(model: Model, prover: Prover) -> str:
    _require(model, list(_OF_A_CROSSING))
    trivial = [goal for goals in model.goals.values() for goal in goals if model.claims[goal] == TRUE]
    trivial += sorted(model.properties.keys() - prover.unproved(model.properties))
    if trivial:
        raise RejectedError(f"These are true in every state, so they say nothing: {some(trivial)}.")
    return f"All {len(model.goals)} properties are there, and each is false in some state."


def station_properties(station: StoredStation, prover: Prover) -> str:
    model, given = station.model, station.given
    groups = (given.get(group, {}) for group in ("tracks", "diamonds"))
    elements = [*station.points.values(), *(part for group in groups for part in group.values())]
    applies = {
        "no-fouling": any("foul" in part for part in elements),
        "flank-protected": given.get("flank") == "required",
        "crossing-closed": "level_crossings" in given,
    }
    _require(model, [*_ALWAYS, *(name for name, wanted in applies.items() if wanted)])
    cores: dict[str, dict[str, int]] = defaultdict(dict)
    for name, subject, holds in _Cores(station).all():
        cores[name][subject] = holds
    for name, core in cores.items():
        if failed := prover.unproved(core, [model.properties[name]]):
            raise RejectedError(f"The stored property {name} does not say what it should of {some(failed)}.")
    total = counted(sum(map(len, cores.values())), "statement")
    return (
        f"All {len(model.goals)} properties are there, and imply {total} made afresh from the stored input."
    )


def _require(model: Model, names: list[str]) -> None:
    """A later release may prove more."""
    require_same([name for name in model.properties if name in names], names, "The stored properties")


class _Cores:
    def __init__(self, station: StoredStation) -> None:
        self._station, self._index, self._gates = station, station.index, station.gates

    def all(self) -> Iterator[tuple[str, str, int]]:
        """Each with the property that must imply it, and what it is about."""
        gates, index, now = self._gates, self._index, self._now
        for section, routes in self._set_over().items():
            yield "no-conflicting-routes", f"section {section}", gates.at_most_one(routes.values())
        for name, ids in index["sections"].items():
            yield "one-train-per-section", f"section {name}", -now(ids["collision"])
        for name, ids in index["points"].items():
            section = index["sections"][self._station.section_of[name]]
            driven = gates.any([gates.all((now(ids["drive"][lie]), -now(ids["lies"][lie]))) for lie in LIES])
            yield "points-locked", f"point {name}", -gates.all((driven, now(section["occupied"])))
            yield "no-derailment", f"point {name}", -now(section["derailment"])
        for name, ids in index["signals"].items():
            if any(name == row["entry"] for row in self._station.routes.values()):
                yield (
                    "aspect-sequence",
                    f"signal {name}",
                    gates.at_most_one(map(now, ids["aspects"].values())),
                )
        for name, ids in index["level_crossings"].items():
            crossed = self._station.given["level_crossings"][name]["section"]
            occupied = [
                now(index["sections"][each]["occupied"])
                for each in ([crossed] if isinstance(crossed, str) else crossed)
            ]
            yield (
                "crossing-closed",
                f"crossing {name}",
                gates.implies(gates.any(occupied), now(ids["closed"])),
            )
        yield from self._protection()

    def _set_over(self) -> dict[str, dict[str, int]]:
        over: dict[str, dict[str, int]] = defaultdict(dict)
        for name, ids in self._index["routes"].items():
            for leg, sections in zip(ids["legs"], self._station.sections_of_legs(name), strict=True):
                for section in sections:
                    over[section][name] = self._gates.any(
                        (over[section].get(name, FALSE), self._now(leg["set"]))
                    )
        return over

    def _protection(self) -> Iterator[tuple[str, str, int]]:
        """With the points lying for a route, a main aspect means its sections clear and its points held."""
        station, gates, index, now = self._station, self._gates, self._index, self._now
        elements_in = Counter(station.section_of.values())
        for name, row in station.routes.items():
            called = sorted(station.called(row["points"]))
            lying = [now(index["points"][point]["lies"][lie]) for point, lie in called]
            for entry, sections in zip(
                [row["entry"], *row.get("via", ())], station.sections_of_legs(name), strict=True
            ):
                signal = index["signals"][entry]
                on_sight = now(signal["aspects"]["on sight"]) if "on sight" in signal["aspects"] else FALSE
                proved = [now(index["sections"][section]["was_clear"]) for section in sections]
                for point, _ in called:
                    # Only a point that is alone in a section of the path is sure to be on the path.
                    if station.section_of[point] in sections and elements_in[station.section_of[point]] == 1:
                        proved += [now(index["points"][point][key]) for key in ("locked", "was_detected")]
                cleared = gates.all([now(signal["proceed"]), -on_sight, *lying])
                yield "signal-protects", f"route {name} at {entry}", gates.implies(cleared, gates.all(proved))

    def _now(self, identifier: str) -> int:
        return self._station.model.values[f"{identifier}@0"]
