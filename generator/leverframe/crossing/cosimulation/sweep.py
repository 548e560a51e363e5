"""The runs of a campaign. The seed steps through every traffic with every fault; moments and places are random."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import inf
from random import Random

from leverframe.crossing.cosimulation.imitator import Override, Scenario
from leverframe.crossing.cosimulation.scenarios import (
    BRAKING_M_S2,
    EVEN,
    ODD,
    behind,
    close_behind,
    settling_s,
    with_trains,
)
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import SCAN_S, relay_delay_s
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, SHORTEST_TRAIN_M, SLOW_TRAIN_KMH, Train
from leverframe.crossing.logic.wires import Direction
from leverframe_hdl.apseg.settings import LAMPS, RELAYS, TRACKS, WHEELS

NO_FAULT = "no fault"
#: The traffic in which the rails hide only a train that has been seen on its own.
_ONE_BLOCK = "two in one block"
_LONGEST_M = 1_000.0


class Sweep:
    """Trains within the limits, relays with unequal delays, perhaps an obstacle, and at most one fault."""

    def __init__(self, crossing: Crossing, seed: int) -> None:
        self._crossing, self._random = crossing, Random(seed)
        self._top_kmh, self._rate = float(crossing.line_speed_kmh), float(crossing.acceleration_m_s2)
        self._prefix = TRACKS[0]
        traffic, faults = self._traffic(), self._faults()
        self.traffic = list(traffic)[seed % len(traffic)]
        self.fault = list(faults)[seed // len(traffic) % len(faults)]
        trains = traffic[self.traffic]()
        if crossing.tracks > 1:
            track = self._random.randrange(2)
            self._prefix = TRACKS[track]
            beside = self._entering().run_out().later(self._random.uniform(0, trains[-1].time_s))
            trains = [replace(beside, track=1 - track), *(replace(train, track=track) for train in trains)]
        self.scenario = self._disturbed(faults[self.fault](with_trains(crossing, self.traffic, trains)))

    def _traffic(self) -> dict[str, Callable[[], list[Train]]]:
        traffic: dict[str, Callable[[], list[Train]]] = {
            "steady": lambda: [self._entering().run_out()],
            "braking": self._braking,
            "following": self._following,
            _ONE_BLOCK: self._in_one_block,
        }
        if self._rate:  # otherwise no train could start again
            traffic |= {
                "accelerating": self._accelerating,
                "stopping": lambda: [self._stopping(self._entering())],
                "setting back": lambda: [self._setting_back(self._entering(), through_road=True)],
                "returning": self._returning,
                "opposing": self._opposing,
                "following a stopping train": self._following_on_yellow,
            }
        return traffic

    def _faults(self) -> dict[str, Callable[[Scenario], Scenario]]:
        def spells(
            wires: list[str], value: int | None, number: int, mean_s: float
        ) -> Callable[[Scenario], Scenario]:
            def add(scenario: Scenario) -> Scenario:
                random, wire = self._random, self._random.choice(wires)
                own = wire.startswith(("rc", "bas"))
                moments = [self._moment(scenario, wire) for _ in range(random.randint(1, number))]
                return replace(
                    scenario,
                    overrides=tuple(
                        Override(
                            self._prefix * own + wire,
                            random.randrange(2) if value is None else value,
                            at_s,
                            at_s + (random.expovariate(1 / mean_s) + 0.04 if mean_s < inf else inf),
                        )
                        for at_s in moments
                    ),
                )

            return add

        relays, sensors = ([wire for side in kind for wire in side] for kind in (RELAYS, WHEELS))
        faults = {
            NO_FAULT: lambda scenario: scenario,
            "a relay sticks at clear": spells(relays, 1, 1, inf),
            "a relay sticks at occupied": spells(relays, 0, 1, inf),
            "a relay is wrong for a time": spells(relays, None, 1, 40),
            "a relay flickers": spells(relays, None, 20, 2),
            "a wheel sensor sticks": spells(sensors, None, 1, inf),
            "a wheel sensor misses wheels": spells(sensors, 0, 3, 1),
            "a wheel sensor gives stray pulses": spells(sensors, 1, 4, 0.02),
            "the rails hide a train": lambda scenario: self._hidden(scenario, 1, 40),
            "the rails hide a train on and off": lambda scenario: self._hidden(scenario, 6, 5),
            "the maintainer resets": spells(["maintainer_reset"], 1, 1, 3),
            "the power comes back": self._powered_up,
        }
        if self._crossing.barrier_detection:
            faults["the barrier contact sticks"] = spells(["barriers_down"], None, 1, inf)
        if self._crossing.lamp_proving:
            faults["a lamp's current sticks"] = spells(list(LAMPS), None, 1, inf)
        return faults

    def _moment(self, scenario: Scenario, wire: str = "") -> float:
        """Any moment of the run, or one near to when a train reaches a boundary."""
        random, c = self._random, self._crossing
        marks = (
            (c.far_sensor_m, c.near_sensor_m)
            if "bas" in wire
            else (c.near_sensor_m, c.approach_m, c.inner_m, 0)
        )
        mark_m, train = float(random.choice(marks)), scenario.trains[-1]
        passes = [at_s for way in (-1, 1) for span in train.over(way * mark_m, way * mark_m) for at_s in span]
        if random.random() < 0.4 or not passes:
            return random.uniform(0, scenario.duration_s)
        return random.choice(passes) + random.gauss(0, random.choice((0.1, 1, 5)))

    def _hidden(self, scenario: Scenario, number: int, mean_s: float) -> Scenario:
        """The last train, once the one before it has left the inner section on their side."""
        *others, train = scenario.trains
        from_s = 0.0
        if self.traffic == _ONE_BLOCK:
            from_s = others[-1].over(0, ROAD_WIDTH_M)[0][1] + float(self._crossing.reaction_s)
        for at_s in sorted(self._moment(scenario) for _ in range(self._random.randint(1, number))):
            start_s = max(at_s, from_s)
            seconds = (
                self._random.expovariate(1 / mean_s) if number > 1 or self._random.random() < 0.8 else inf
            )
            if self.traffic == _ONE_BLOCK and start_s > train.over(0, ROAD_WIDTH_M)[0][0]:
                break  # beyond the road it shares the outer section with its leader, and the two count as one
            train, from_s = train.hidden_for(start_s, seconds), start_s + seconds
        return replace(scenario, trains=(*others, train))

    def _powered_up(self, scenario: Scenario) -> Scenario:
        at_s = min(max(self._moment(scenario), 0), scenario.duration_s - settling_s(self._crossing))
        trains = tuple(train.later(-at_s) for train in scenario.trains)
        return replace(scenario, duration_s=scenario.duration_s - at_s, trains=trains)

    def _disturbed(self, scenario: Scenario) -> Scenario:
        random, overrides = self._random, list(scenario.overrides)
        if random.random() < 0.25:
            from_s = random.uniform(0, scenario.duration_s)
            overrides.append(Override("bksp", random.randint(1, 7), from_s, from_s + random.uniform(0.1, 60)))
        most_s = float(relay_delay_s(self._crossing) - SCAN_S)

        def lag_s() -> float:
            return random.choice((0, most_s, random.uniform(0, most_s)))

        relays = [
            prefix + relay for prefix in TRACKS[: self._crossing.tracks] for side in RELAYS for relay in side
        ]
        return replace(scenario, overrides=tuple(overrides), lags_s={r: (lag_s(), lag_s()) for r in relays})

    def _speed_kmh(self) -> float:
        return min(self._top_kmh, self._random.uniform(SLOW_TRAIN_KMH, 1.1 * self._top_kmh))

    def _entering(self, direction: Direction | None = None) -> Train:
        length_m = SHORTEST_TRAIN_M * (_LONGEST_M / SHORTEST_TRAIN_M) ** self._random.random() ** 3
        at_s = settling_s(self._crossing) + self._random.random()
        direction = direction or self._random.choice((EVEN, ODD))
        return Train.entering(self._crossing, direction, length_m, self._speed_kmh(), at_s)

    def _place_m(self, furthest_m: float) -> float:
        """Anywhere up to there, and often at the speed unit."""
        c = self._crossing
        if self._random.random() < 0.3:
            return -float(c.near_sensor_m) + self._random.uniform(-1.5, 1.5) * float(c.sensor_spacing_m)
        return self._random.uniform(-float(c.far_sensor_m + c.block_m) / 2, furthest_m)

    def _braking(self) -> list[Train]:
        train = self._entering().run_to(self._place_m(0))
        return [train.change_speed(min(self._speed_kmh(), train.speed_m_s * 3.6), BRAKING_M_S2).run_out()]

    def _accelerating(self) -> list[Train]:
        train = self._entering().run_to(self._place_m(-float(self._crossing.approach_m) * 0.9))
        return [train.change_speed(self._top_kmh, self._rate).run_out()]

    def _stopping(self, train: Train, place_m: float | None = None) -> Train:
        stopped = train.stop_at(place_m or self._place_m(train.block_m), BRAKING_M_S2)
        return stopped.wait(self._random.uniform(0, 60)).change_speed(self._speed_kmh(), self._rate).run_out()

    def _setting_back(self, train: Train, *, through_road: bool) -> Train:
        furthest_m = train.length_m if through_road else -1
        stopped = train.stop_at(min(self._place_m(furthest_m), furthest_m), BRAKING_M_S2)
        return (
            stopped.wait(self._random.uniform(0, 30)).change_speed(-self._speed_kmh(), self._rate).run_out()
        )

    def _returning(self) -> list[Train]:
        train, random = self._entering(), self._random
        tail_m = min(max(-self._place_m(-1), 1), train.block_m - 1)
        stopped = train.stop_at(ROAD_WIDTH_M + train.length_m + tail_m, BRAKING_M_S2)
        back = stopped.change_speed(-self._speed_kmh(), self._rate).run_out()
        (_, cleared_s), (returns_s, _) = back.over(0, ROAD_WIDTH_M)
        wait_s = max(cleared_s + float(self._crossing.turnaround_s or 0) - returns_s, 0) + random.expovariate(
            0.05
        )
        return [stopped.wait(wait_s).change_speed(back.speed_m_s * 3.6, self._rate).run_out()]

    def _gap_s(self) -> float:
        return float(self._crossing.reaction_s) + self._random.expovariate(0.1)

    def _following(self) -> list[Train]:
        first = self._entering().run_out()
        second = self._entering(first.direction if self._random.random() < 0.7 else None).run_out()
        return [first, behind(first, second, self._gap_s())]

    def _following_on_yellow(self) -> list[Train]:
        """The first calls at a platform just past the road. The second waits for it in the block before."""
        first = self._entering()
        first = self._stopping(first, ROAD_WIDTH_M + first.length_m + self._random.uniform(1, 200))
        second = self._entering(first.direction).stop_at(self._place_m(-5), BRAKING_M_S2)
        second = second.later(first.over(0, ROAD_WIDTH_M)[0][1] + self._gap_s() - second.legs[0].start_s)
        second = second.wait(max(first.time_s + self._gap_s() - second.time_s, 0))
        return [first, second.change_speed(self._speed_kmh(), self._rate).run_out()]

    def _in_one_block(self) -> list[Train]:
        first = self._entering().run_out()
        second = self._entering(first.direction).run_out()
        return [
            first,
            close_behind(
                self._crossing,
                first,
                second,
                float(self._crossing.reaction_s) + self._random.expovariate(0.3),
            ),
        ]

    def _opposing(self) -> list[Train]:
        shunter = self._setting_back(self._entering(), through_road=False)
        through = self._entering(ODD if shunter.direction is EVEN else EVEN).run_out()
        return [shunter, behind(shunter, through, float(self._crossing.reaction_s))]
