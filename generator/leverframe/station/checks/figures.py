"""Holds the table against the file's lengths, speeds and gradients: findings, and the status of four conditions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import ceil, inf

from leverframe.common.conditions import Status
from leverframe.common.files.problems import listed
from leverframe.common.findings import Finding, Severity
from leverframe.common.wording import counted
from leverframe.station.derivation.stopping import Demand, Measure, Stopping, has_speeds
from leverframe.station.design.layout import End
from leverframe.station.design.names import SignalName
from leverframe.station.design.plan import Leg, Plan
from leverframe.station.design.running import KMH_PER_MS
from leverframe.station.design.table import Route

_TIMES = {Demand.APPROACH_TIME: "approach_release", Demand.OVERLAP_TIME: "overlap_release"}


def check_figures(plan: Plan, stopping: Stopping) -> Iterator[Finding]:
    """One for each signal or row that falls short, and one for all the rows that share a time of the station's."""
    failing: dict[tuple[object, ...], list[Measure]] = {}
    for measure in stopping.measures:
        if _fails(measure):
            key, leg = _TIMES.get(measure.demand), measure.leg
            shared = plan.part_with(leg) if leg and key and not getattr(leg.route, f"{key}_s") else None
            failing.setdefault(
                (measure.demand, shared or (leg.route.name if leg else measure.signal.name)), []
            ).append(measure)
    for measures in failing.values():
        yield _finding(plan, measures)
    yield from _unchecked_waits(plan, stopping)
    yield from _overlaps_past_signals(plan)


def _overlaps_past_signals(plan: Plan) -> Iterator[Finding]:
    """A train that is about to overrun a signal as it clears runs just as far, and may then pass the next at red."""
    listed_beyond: dict[SignalName | End, list[Route]] = {}
    for leg in (leg for leg in plan.all_legs if leg.overlap.sections and not leg.on_sight):
        listed_beyond.setdefault(leg.exit, []).append(leg.route)
    for name, legs in plan.from_signal.items():
        for leg in legs:
            if found := _past_signal(plan, leg, listed_beyond.get(name, ())):
                reach, fix = found
                yield Finding(
                    "overlap-past-signal",
                    Severity.WARNING,
                    f"The overlap of {name} reaches {reach} past {leg.exit}. If {name} clears for a train that is "
                    f"about to overrun it, that train may pass {leg.exit} at red.",
                    f"{fix}, or move the signals apart.",
                    leg.layout.signals[name].place,
                    (leg.route.name,),
                )
                break


def _past_signal(plan: Plan, leg: Leg, arriving: Iterable[Route]) -> tuple[str, str] | None:
    """How far an overrun of the leg's entry may go past its exit, and what would cover that; None if it is covered.

    As for the overlap itself, track of unknown length counts as none.
    """
    entry, count = leg.layout.signals[leg.entry], len(leg.sections)
    if isinstance(leg.exit, End):
        return None
    if entry.overlap_m:
        network = plan.part_with(leg).network
        path = leg.path_in(network)
        if path is None or path.exit != leg.exit:  # the row is faulted for that
            return None
        beyond_m = entry.overlap_m - sum(map(network.length_m, path.transits))
        if beyond_m > (leg.layout.signals[leg.exit].overlap_m or 0):
            return f"{beyond_m:g} m", f"Give {leg.exit} an `overlap` of at least {beyond_m:g} m"
    if not leg.on_sight and leg.exit == leg.route.exit:
        overlaps = (route.overlap.sections for route in arriving)
        beyond = max((each[count:] for each in overlaps if each[:count] == leg.sections), key=len, default=())
        if len(beyond) > len(leg.overlap.sections):
            sections = counted(len(beyond), "section")
            return sections, f"Give route {leg.route.name} an overlap of at least {sections}"
    return None


def _unchecked_waits(plan: Plan, stopping: Stopping) -> Iterator[Finding]:
    """The logic cannot see a train stop. It waits, and only the figures can say whether for long enough."""
    timed = {
        measure.leg
        for measure in stopping.measures
        if measure.demand is Demand.OVERLAP_TIME and measure.exact
    }
    told = set[str]()
    for leg in plan.all_legs:
        for other in (other for other in plan.met_by(leg) if not other.on_sight and other not in timed):
            if (section := leg.sections[-1]) not in told:
                told.add(section)
                seconds = plan.part_with(other).station.seconds(other.route, "overlap_release")
                yield Finding(
                    "on-sight-wait-unchecked",
                    Severity.WARNING,
                    f"Route {leg.route.name} clears {seconds:g} s after the train of "
                    f"{other.route.name} has run into {section} against it, and nothing "
                    "shows that it has stopped by then.",
                    f"Give {section} its length and speed, so that this `overlap_release` can be checked.",
                    leg.route.place,
                    (leg.route.name, other.route.name),
                )


def status_of(plan: Plan, stopping: Stopping, demand: Demand) -> tuple[Status, str]:
    """With the tightest place and its margin, or the reason why it is open."""
    measures = [measure for measure in stopping.measures if measure.demand is demand]
    if failing := [measure for measure in measures if _fails(measure)]:
        worst = _worst(failing)
        return Status.REFUTED if _refutes(worst) else Status.OPEN, _comparison(worst)
    if not has_speeds(plan):
        return Status.OPEN, "The file gives no speeds."
    unsure = [measure.signal.name for measure in measures if not measure.exact]
    if lacking := list(dict.fromkeys([*stopping.unknown[demand], *unsure])):
        return Status.OPEN, f"The file lacks a length or a speed at {listed(lacking, most=6)}."
    usual = [measure for measure in measures if not measure.train.lenient and measure.found < inf]
    if not usual:
        return Status.CHECKED, "No place in this station depends on a figure for it."
    tightest = _worst(usual)
    return (
        Status.CHECKED,
        f"Tightest: {_comparison(tightest)} The margin is "
        f"{_figure(tightest, tightest.found - tightest.needed, up=False)}.",
    )


def _fails(measure: Measure) -> bool:
    return measure.exact and not measure.met


def _refutes(measure: Measure) -> bool:
    """The wait of a call-on also rests on the signaller, who can see or ask."""
    waits_only = measure.demand is Demand.OVERLAP_TIME and not (measure.leg and measure.leg.overlap_stage)
    return measure.train.lenient and not waits_only


def _worst(measures: list[Measure]) -> Measure:
    return min(measures, key=lambda measure: (not _refutes(measure), measure.found - measure.needed))


def _figure(measure: Measure, value: float, up: bool = True) -> str:
    return f"{ceil(value - 1e-6) if up else int(value + 1e-6):,} {'s' if measure.demand in _TIMES else 'm'}"


def _comparison(measure: Measure) -> str:
    route, signal = measure.leg.route.name if measure.leg else "", measure.signal.name
    found = f"{measure.found:g} s" if measure.demand in _TIMES else _figure(measure, measure.found, up=False)
    given = {
        Demand.APPROACH_TIME: f"Route {route} is approach locked at {signal} for {found}",
        Demand.APPROACH_LENGTH: f"The approach of route {route} reaches {found} back from {signal}",
        Demand.BRAKING_DISTANCE: f"A driver is first warned of the red at {signal} {found} before it",
        Demand.OVERLAP_TIME: f"The train of route {route} is given {found} to stop",
    }[measure.demand]
    train = f"{measure.speed_ms * KMH_PER_MS:.0f} km/h that brakes at {measure.train.braking_ms2:g} m/s2"
    return f"{given}, and a train at {train} needs {_figure(measure, measure.needed)}."


def _finding(plan: Plan, measures: list[Measure]) -> Finding:
    """The fix is the figure that would do for the usual train, at every one of these places."""
    worst, most = _worst(measures), max(measures, key=lambda measure: measure.needed)
    severity, code = Severity.ERROR if _refutes(worst) else Severity.WARNING, f"{worst.demand}-short"
    message, figure, leg = _comparison(worst), _figure(most, most.needed), worst.leg
    brakes = (
        "" if plan.station.trains.braking_ms2 else " Or give `trains: {braking: ...}`, if yours do better."
    )
    brakes *= severity is Severity.WARNING
    if leg is None:
        fix = f"Let the first caution stand {figure} before it, lower the speed, or give its `distant` or `sighting`."
        if (worst.signal.distant_m or 0) >= most.needed:
            fix = f"Its `distant` counts only from the signal before. Move that {figure} back, or lower the speed."
        return Finding(code, severity, message, fix + brakes, worst.signal.place)
    route, routes = (
        leg.route,
        tuple(dict.fromkeys(measure.leg.route.name for measure in measures if measure.leg)),
    )
    if (key := _TIMES.get(worst.demand)) is None:
        own = [
            section for measure in measures for section in measure.sections if section in leg.layout.sections
        ]
        lacking: list[str] = [
            section for section in dict.fromkeys(own) if section not in (*route.approach, *leg.approach)
        ]
        lacking += ["`boundary`"] * any(measure.open_ for measure in measures)
        fix = f"Add {listed(lacking)} to its approach."
        return Finding(code, severity, message, fix + brakes, route.place_of("approach"), routes)
    if getattr(route, f"{key}_s"):
        fix, place = f"Make its `{key}` at least {figure}.", route.place_of(key.replace("_", " "))
    else:
        station = plan.part_with(leg).station
        message += f" It is too short for {counted(len(routes) - 1, 'other route')} too." * (len(routes) > 1)
        fix = f"Make `{key}` at least {figure}, under `timing` or in each such row."
        place = station.timing.places.get(key, route.place)
    return Finding(code, severity, message, fix + brakes, place, routes)
