"""What a station's proof takes for granted, and who answers for each. The first numbers are alike for all."""

from __future__ import annotations

from collections.abc import Iterator

from leverframe.common.conditions import Condition, Party, Status
from leverframe.common.files.problems import listed
from leverframe.station.checks.figures import status_of
from leverframe.station.derivation.stopping import Demand, Stopping
from leverframe.station.design.running import ON_SIGHT_KMH, REACTION_S, TRAIN_LENGTH_M, Train
from leverframe.station.design.station import Station
from leverframe.station.proof.model import Model
from leverframe.station.proof.state import side

INSTALLER, MAINTAINER = Party.INSTALLER, Party.MAINTAINER
OPERATOR, NEIGHBOUR = Party.OPERATOR, Party.NEIGHBOUR


def conditions(model: Model, stopping: Stopping) -> tuple[Condition, ...]:
    found = _Conditions(model, stopping)
    return (*found.of_every_station(), *found.of_this_one())


def _open(party: Party, text: str) -> Condition:
    return Condition(text, party=party)


class _Conditions:
    def __init__(self, model: Model, stopping: Stopping) -> None:
        self._model, self._stopping, self._logic = model, stopping, model.logic
        self._stations: list[Station] = [part.station for part in model.logic.plan.parts]

    def _by_figures(self, demand: Demand, text: str) -> Condition:
        status, detail = status_of(self._logic.plan, self._stopping, demand)
        return Condition(text, status, INSTALLER, detail, demand.value)

    def _time(self, key: str) -> str:
        times = {
            station.seconds(route, key) for station in self._stations for route in station.routes.values()
        }
        return f"the route's `{key}`" if len(times) != 1 else f"{times.pop():g} s"

    def of_every_station(self) -> Iterator[Condition]:
        yield _open(
            INSTALLER,
            "The layout in the file is the layout on the ground, with its lengths, speeds and gradients.",
        )
        never_clear = "An occupied section never shows clear."
        if loss_s := max(station.timing.detection_loss_s for station in self._stations):
            never_clear = (
                f"An occupied section shows clear for at most {loss_s:g} s at a time, and only "
                "after a scan has seen the train there, since it came in or was last lost."
            )
        yield _open(MAINTAINER, f"{never_clear} Any section may show occupied at any time.")
        yield _open(
            MAINTAINER,
            "A point is never detected in a lie that it does not have, and leaves a lie only when driven. It may "
            "take any time to move, and may lose its detection at any time.",
        )
        yield _open(
            INSTALLER,
            "Unless it is held in reset, the interlocking scans at least once between any two moments at which a "
            "train's head passes a joint or its tail follows. Its clock ticks no more than once a second.",
        )
        yield _open(
            OPERATOR,
            "A train passes a signal only if that signal has shown proceed for it. The signal may since have gone back "
            "to stop; if the train has by then stopped, it waits.",
        )
        yield self._by_figures(
            Demand.APPROACH_TIME,
            f"Within {self._time('approach_release')} of the signal ahead going back to stop, a train has either "
            "stopped or passed it.",
        )
        yield Condition(
            "The interlocking may be reset at any moment. Every section then shows "
            "locked until it is ready, and a train "
            "between signals keeps the track, points and level crossings ahead of it, however long it takes.",
            Status.ENFORCED,
        )
        yield _open(
            OPERATOR,
            "A train reverses only when it is wholly in one section, and then faces a signal at that section's end.",
        )
        yield _open(
            NEIGHBOUR,
            "At a boundary with no signal of its own, and no joined station, the "
            "neighbour admits a train only while the "
            "track up to the first signal is empty and does not show locked. Beyond a boundary, trains are the "
            "neighbour's concern.",
        )
        yield _open(
            NEIGHBOUR,
            "A signal with no route stays at stop, unless only plain track and a boundary lie beyond it. The "
            "neighbour then lets a train past it only while that track is empty and does not show locked, and admits "
            "no train against it.",
        )
        yield self._by_figures(
            Demand.APPROACH_LENGTH,
            "A route's approach shows every train that can no longer stop at its signal.",
        )
        yield self._by_figures(
            Demand.BRAKING_DISTANCE, "A driver who is warned of a red, or sees it, has room to stop at it."
        )
        train = Train.both(self._logic.station.trains)[1]
        yield _open(
            OPERATOR,
            f"Trains keep to the speeds in the file, and brake at {train.braking_ms2:g} "
            "m/s2 or more on the level, within "
            f"{REACTION_S} s of the need.",
        )
        yield _open(
            OPERATOR,
            "A driver who has stopped, or chosen to slow down, since the last signal is ready to stop at the next. "
            f"So is one whose train is longer than {TRAIN_LENGTH_M} m or gains speed at less than "
            f"{train.acceleration_ms2:g} m/s2, if that has cost it time.",
        )
        distants = any(signal.distant_m for signal in self._model.layout.signals.values())
        yield _open(
            INSTALLER,
            f"A driver can read each signal from {train.sighting_m:g} m, or from its own `sighting`, unless another "
            "stands between."
            + " That goes for distants too. One that lies behind the signal before is repeated there."
            * distants,
        )
        yield _open(
            NEIGHBOUR,
            "A train from a boundary is ready to stop at the first signal, until its driver sees that, or its "
            "distant, at proceed.",
        )
        yield _open(OPERATOR, "Trains stop short of buffers, do not divide, and do not roll away.")
        yield _open(
            INSTALLER,
            "Each input and output is wired to the object that it names. A dead output counts as stop, and as locked.",
        )
        yield _open(MAINTAINER, "Signals show what the interlocking tells them to.")
        yield Condition("The interlocking takes at most one command in a scan.", Status.ENFORCED)
        yield _open(
            OPERATOR,
            "A train that is on the track when the interlocking is first put into service stands wholly in the section "
            "behind a signal, on points that make a way to that signal, foul of no other train, and with any level "
            "crossing closed.",
        )

    def of_this_one(self) -> Iterator[Condition]:
        model, logic, layout = self._model, self._logic, self._model.layout
        if exits := [side(joint.beyond) for joint in model.track.network.exits_only]:
            yield _open(
                NEIGHBOUR,
                f"No train comes in at the boundary of {listed(exits, 'or')}, since no signal anywhere faces it.",
            )
        if model.overruns:
            yield _open(
                OPERATOR,
                "As an exception, a train on a main route may overrun the exit signal: by as many sections as the "
                "route's overlap lists, or by the signal's own overlap distance if that is "
                "further. It is then moved only "
                "by hand. No other signal is overrun: not a `via` signal, nor the first one after a boundary, nor one "
                "that the train has come to at less than the permitted speed.",
            )
        if model.overruns or logic.arrival_timers:
            yield self._by_figures(
                Demand.OVERLAP_TIME,
                "A train that runs in at speed has stopped within "
                f"{self._time('overlap_release')} of being wholly in the "
                "route's last section or, if that is the only one since the last signal, of entering it.",
            )
        yield from self._on_sight()
        if layout.level_crossings:
            yield _open(
                MAINTAINER,
                "A level crossing shows closed only when it is, and opens only while the interlocking lets it.",
            )
        if waived := [
            f"{name} {lie}" for name, element in layout.elements.items() for lie in element.flank_waived
        ]:
            yield _open(
                OPERATOR,
                f"No flank protection is needed for a route over {listed(waived, 'or')}, where the file waives it.",
            )
        yield from self._functions()

    def _on_sight(self) -> Iterator[Condition]:
        if not (names := [name for name, legs in self._logic.plan.legs.items() if legs[0].on_sight]):
            return
        yield _open(
            OPERATOR,
            f"As an exception to one train in a section, the train of a shunt or call-on route ({listed(names)}) "
            "may enter the last section before the next signal while it is occupied. It "
            f"runs at {ON_SIGHT_KMH} km/h at "
            "most, and stops short of what stands there. Trains that share a section leave it one at a time, "
            "each on an aspect cleared for it alone.",
        )
        yield Condition(
            "A shunt or call-on waits for a train that a route has brought in from another side, for that route's "
            "`overlap_release`.",
            Status.ENFORCED,
        )
        yield _open(
            OPERATOR,
            "The signaller sets a shunt or call-on towards a slow or delayed train, a "
            "train on sight or the neighbour's "
            "train only once it is at a stand. That train then does not move towards it.",
        )

    def _functions(self) -> Iterator[Condition]:
        logic = self._logic
        if logic.release_timers:
            yield Condition(
                "An emergency release frees no route that is approach locked, and no point in an occupied section.",
                Status.ENFORCED,
            )
            yield _open(
                OPERATOR,
                "Before an emergency release, the signaller confirms that no train is on "
                "the route, but for one that is at "
                "a stand and wholly in its last section, and that none will be when the time has run.",
            )
        if logic.blocked:
            yield _open(
                OPERATOR,
                "A reset lifts every block. The signaller gives them again before the interlocking is ready.",
            )
        if logic.lit:
            yield _open(MAINTAINER, "A red lamp that would not light is not shown as sound.")
        if logic.unapproached:
            yield _open(
                NEIGHBOUR,
                f"The approach indication of {listed(logic.unapproached)} shows clear only while no train beyond the "
                "boundary is too near to stop, or has been told by any aspect that the signal is clear.",
            )
        for link in (link for station in self._stations for link in station.layout.links.values()):
            yield _open(
                INSTALLER,
                f"Link {link.name} shows a consent only if the far side gave it within the "
                f"last {link.delay_s:g} s. It may be "
                "dead at any time.",
            )
