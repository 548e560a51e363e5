"""What the scenario file and the timetable sheet share: names, and the making of a train from its calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from leverframe.common.files.problems import Problems, shown
from leverframe.common.findings import Place
from leverframe.operations.simulation.scenario import Call, TrainClass
from leverframe.operations.simulation.times import DAY_S, clock
from leverframe.station.design.station import Station

MAX_TRAINS = 20_000
MAX_CALLS = 500_000


@dataclass(frozen=True)
class Context:
    station: Station
    #: The first is the default.
    classes: Mapping[str, TrainClass]
    dwell_s: float
    problems: Problems

    @property
    def default_class(self) -> TrainClass:
        return next(iter(self.classes.values()), TrainClass())

    def from_departure(self, train: str, depart_s: float, calls: Sequence[Call]) -> tuple[Call, ...]:
        """Counts the calls' times of day from the first departure. A long step back is midnight."""
        latest_s = depart_s

        def since(time_s: float | None, place: Place) -> float | None:
            nonlocal latest_s
            if time_s is None:
                return None
            while time_s < latest_s - DAY_S / 2:
                time_s += DAY_S
            if time_s < latest_s:
                message = (
                    f"The times of train {shown(train)} go back from {clock(latest_s)} to {clock(time_s)}."
                )
                self.problems.error(place, "bad-value", message, "Put its calls in running order.")
            latest_s = time_s
            return time_s - depart_s

        return tuple(
            replace(
                call, arrive_s=since(call.arrive_s, call.place), depart_s=since(call.depart_s, call.place)
            )
            for call in calls
        )

    def limit(self, trains: int, calls: int, place: Place) -> None:
        if trains > MAX_TRAINS or calls > MAX_CALLS:
            message = f"The scenario has more than {MAX_TRAINS:,} trains or {MAX_CALLS:,} calls."
            raise self.problems.fatal(place, "too-large", message, "Simulate a shorter time.")
