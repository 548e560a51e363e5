"""Scenarios for the imitator: a fixed set that shows each behaviour, and random ones within the assumptions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from random import Random

from leverframe.crossing.cosimulation.imitator import Override, Scenario
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.logic.reference import Direction
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, SHORTEST_TRAIN_M, SLOW_TRAIN_KMH, Train
from leverframe_hdl.apseg.settings import RELAYS, WHEELS

_LONGEST_M = 1_000.0
_BRAKING_M_S2 = 1.0
_EVEN, _ODD = Direction.EVEN, Direction.ODD


def settling_s(crossing: Crossing) -> float:
    """Long enough for the road to open, after power-up or after a train."""
    return float(crossing.confirm_clear_s + crossing.barrier_rise_s + crossing.reaction_s) + 1


def with_trains(
    crossing: Crossing, name: str, trains: Sequence[Train], overrides: Iterable[Override] = ()
) -> Scenario:
    """It lasts until the road has had time to open again."""
    end_s = max(train.time_s for train in trains) + settling_s(crossing)
    return Scenario(name, end_s, tuple(trains), tuple(overrides))


def steady(crossing: Crossing, direction: Direction, length_m: float, speed_kmh: float) -> Train:
    return Train.entering(crossing, direction, length_m, speed_kmh, settling_s(crossing)).run_out()


def behind(first: Train, second: Train, gap_s: float) -> Train:
    """The second train, put off until it finds each block section `gap_s` after the first has left it."""
    blocks = [(-first.block_m, ROAD_WIDTH_M), (0, ROAD_WIDTH_M + first.block_m)]
    seen_by_second = blocks if first.direction is second.direction else blocks[::-1]
    waits = [
        left[-1][1] + gap_s - entered[0][0]
        for one, other in zip(blocks, seen_by_second, strict=True)
        if (left := first.over(*one)) and (entered := second.over(*other))
    ]
    return second.later(max([0.0, *waits]))


def showcase(crossing: Crossing) -> list[Scenario]:
    """Short runs that between them take the controller through all that it can do."""
    c, start_s = crossing, settling_s(crossing)
    top, inner = float(c.line_speed_kmh), float(c.inner_m)
    even, odd = steady(c, _EVEN, 3 * inner, top), steady(c, _ODD, SHORTEST_TRAIN_M, top)
    obstacle_s = even.over(0, ROAD_WIDTH_M)[0][0] - min(6, float(c.barrier_fall_s))
    entering = Train.entering(c, _ODD, 60, top / 2, start_s)
    sets_back = entering.stop_at(-float(c.approach_m) + 30, 2).change_speed(-top / 2, 2).run_out()
    speeds_up = entering.run_to(-float(c.near_sensor_m)).change_speed(top, _BRAKING_M_S2).run_out()
    following = behind(odd, odd, 1)
    stuck = [Override(relay, 0, start_s + 20 * n) for n, relay in enumerate(("rct4", "rct2"))]
    released = [replace(fault, until_s=start_s + 45) for fault in stuck]
    reset = Override("maintainer_reset", 1, start_s + 50, start_s + 51)
    return [
        with_trains(
            c,
            "a long even train, and an obstacle",
            [even],
            [Override("bksp", 2, obstacle_s, obstacle_s + 2)],
        ),
        with_trains(c, "a short odd train, and one that follows it", [odd, following]),
        with_trains(c, "a train that speeds up", [speeds_up]),
        with_trains(c, "a train that stops and sets back", [sets_back]),
        with_trains(
            c, "RCT1 and RCT3 miss a train", [even], [Override("rct1", 1, 0), Override("rct3", 1, 0)]
        ),
        with_trains(
            c, "BAS2 and RCA1 miss a train", [odd], [Override("bas2_near", 0, 0), Override("rca1", 1, 0)]
        ),
        Scenario("two relays stick, and are mended", 2 * start_s + 51, overrides=(*released, reset)),
        Scenario(
            "the inputs go stale", start_s + 20, overrides=(Override("fresh", 0, start_s, start_s + 1),)
        ),
    ]


class RandomScenario:
    """One run of a campaign: trains within the limits, perhaps an obstacle, and at most one failed input."""

    def __init__(self, crossing: Crossing, seed: int) -> None:
        self._crossing, self._random = crossing, Random(seed)
        self._top_kmh, self._rate = float(crossing.line_speed_kmh), float(crossing.acceleration_m_s2)

    def make(self) -> Scenario:
        random = self._random
        kinds: dict[str, Callable[[], list[Train]]] = {
            "steady": lambda: [self._entering().run_out()],
            "braking": self._braking,
            "following": self._following,
        }
        if self._rate:  # otherwise no train could start again
            kinds |= {
                "accelerating": self._accelerating,
                "stopping": self._stopping,
                "setting back": lambda: [self._setting_back(self._entering(), ROAD_WIDTH_M / 2)],
                "returning": self._returning,
                "opposing": self._opposing,
            }
        name = random.choice(list(kinds))
        scenario = with_trains(self._crossing, name, kinds[name]())
        overrides = self._fault(scenario.duration_s) if random.random() < 0.5 else []
        if random.random() < 0.25:
            from_s = random.uniform(0, scenario.trains[0].time_s)
            overrides.append(Override("bksp", random.randint(1, 7), from_s, from_s + random.uniform(0.1, 60)))
        quarter_s = float(self._crossing.reaction_s) / 4
        lags = {
            relay: (random.uniform(0, quarter_s), random.uniform(quarter_s, 2 * quarter_s))
            for side in RELAYS
            for relay in side
        }
        return replace(scenario, overrides=tuple(overrides), lags_s=lags)

    def _speed_kmh(self) -> float:
        return min(self._top_kmh, self._random.uniform(SLOW_TRAIN_KMH, 1.1 * self._top_kmh))

    def _entering(self, direction: Direction | None = None) -> Train:
        length_m = SHORTEST_TRAIN_M * (_LONGEST_M / SHORTEST_TRAIN_M) ** self._random.random()
        at_s = settling_s(self._crossing) + self._random.random()
        direction = direction or self._random.choice((_EVEN, _ODD))
        return Train.entering(self._crossing, direction, length_m, self._speed_kmh(), at_s)

    def _place_m(self, furthest_m: float) -> float:
        return self._random.uniform(
            -float(self._crossing.far_sensor_m + self._crossing.block_m) / 2, furthest_m
        )

    def _braking(self) -> list[Train]:
        train = self._entering().run_to(self._place_m(0))
        return [train.change_speed(min(self._speed_kmh(), train.speed_m_s * 3.6), _BRAKING_M_S2).run_out()]

    def _accelerating(self) -> list[Train]:
        train = self._entering().run_to(self._place_m(-float(self._crossing.approach_m) * 0.9))
        return [train.change_speed(self._top_kmh, self._rate).run_out()]

    def _stopping(self) -> list[Train]:
        train = self._entering().stop_at(self._place_m(float(self._crossing.approach_m)), _BRAKING_M_S2)
        return [train.wait(self._random.uniform(0, 60)).change_speed(self._speed_kmh(), self._rate).run_out()]

    def _setting_back(self, train: Train, furthest_m: float) -> Train:
        stopped = train.stop_at(min(self._place_m(100), furthest_m), _BRAKING_M_S2)
        return (
            stopped.wait(self._random.uniform(0, 30)).change_speed(-self._speed_kmh(), self._rate).run_out()
        )

    def _returning(self) -> list[Train]:
        train = self._entering()
        beyond_m = ROAD_WIDTH_M + train.length_m + self._random.uniform(1, train.block_m - 1)
        stopped = train.stop_at(beyond_m, _BRAKING_M_S2)
        cleared_s = stopped.over(0, ROAD_WIDTH_M)[0][1]
        waited = stopped.wait(max(cleared_s + float(self._crossing.turnaround_s) - stopped.time_s, 0))
        return [waited.change_speed(-self._speed_kmh(), self._rate).run_out()]

    def _following(self) -> list[Train]:
        first = self._entering().run_out()
        second = self._entering(first.direction if self._random.random() < 0.7 else None).run_out()
        return [
            first,
            behind(first, second, float(self._crossing.reaction_s) + self._random.expovariate(0.1)),
        ]

    def _opposing(self) -> list[Train]:
        shunter = self._setting_back(self._entering(), -1)
        through = self._entering(_ODD if shunter.direction is _EVEN else _EVEN).run_out()
        return [shunter, behind(shunter, through, float(self._crossing.reaction_s))]

    def _fault(self, duration_s: float) -> list[Override]:
        random, side = self._random, self._random.randrange(2)
        from_s = random.choice((0, random.uniform(0, duration_s)))
        if random.random() < 0.3:
            sensors = random.sample(WHEELS[side], random.randint(1, 2))
            return [
                Override(sensor, random.randrange(2), from_s + random.uniform(0, 9)) for sensor in sensors
            ]
        relay = random.choice(RELAYS[side])
        if random.random() < 0.7:
            return [Override(relay, random.randrange(2), from_s)]
        starts = sorted(random.uniform(0, duration_s) for _ in range(random.randint(1, 8)))
        return [Override(relay, random.randrange(2), at, at + random.expovariate(0.2)) for at in starts]
