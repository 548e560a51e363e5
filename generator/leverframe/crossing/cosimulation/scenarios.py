"""Ways to put scenarios together, and a fixed set of them that shows each behaviour."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from leverframe.crossing.cosimulation.imitator import Override, Scenario
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import SCAN_S, limits_of
from leverframe.crossing.logic.trains import ROAD_WIDTH_M, SHORTEST_TRAIN_M, Train
from leverframe.crossing.logic.wires import Direction
from leverframe_hdl.apseg.settings import TRACKS

BRAKING_M_S2 = 1.0
EVEN, ODD = Direction.EVEN, Direction.ODD


def settling_s(crossing: Crossing) -> float:
    """Long enough for the road to open, after power-up or after a train."""
    return float(limits_of(crossing).confirm * SCAN_S + crossing.barrier_rise_s + crossing.reaction_s) + 1


def with_trains(
    crossing: Crossing, name: str, trains: Sequence[Train], overrides: Iterable[Override] = ()
) -> Scenario:
    """It lasts until the road has had time to open again."""
    end_s = max(train.time_s for train in trains) + settling_s(crossing)
    return Scenario(name, end_s, tuple(trains), tuple(overrides))


def entering(crossing: Crossing, direction: Direction, length_m: float, speed_kmh: float) -> Train:
    return Train.entering(crossing, direction, length_m, speed_kmh, settling_s(crossing))


def steady(crossing: Crossing, direction: Direction, length_m: float, speed_kmh: float) -> Train:
    return entering(crossing, direction, length_m, speed_kmh).run_out()


def behind(first: Train, second: Train, gap_s: float) -> Train:
    """The second train, put off until it finds each block section `gap_s` after the first has left it."""
    blocks = [(-first.block_m, ROAD_WIDTH_M), (0, ROAD_WIDTH_M + first.block_m)]
    return _put_off(
        first, second, blocks, blocks if first.direction is second.direction else blocks[::-1], gap_s
    )


def close_behind(crossing: Crossing, first: Train, second: Train, gap_s: float) -> Train:
    """The same, for each inner section and speed unit, so that the two may be in one block section."""
    inner_m, width_m = float(crossing.inner_m), ROAD_WIDTH_M
    marks = [(-inner_m, width_m), (0, width_m + inner_m)]
    marks += [(at_m, at_m + 1) for at_m in range(-int(first.block_m), int(first.block_m), 10)]
    return _put_off(first, second, marks, marks, gap_s)


def _put_off(
    first: Train,
    second: Train,
    left_by_first: Sequence[tuple[float, float]],
    entered_by_second: Sequence[tuple[float, float]],
    gap_s: float,
) -> Train:
    waits = [
        left[-1][1] + gap_s - entered[0][0]
        for one, other in zip(left_by_first, entered_by_second, strict=True)
        if (left := first.over(*one)) and (entered := second.over(*other))
    ]
    return second.later(max([0.0, *waits]))


def showcase(crossing: Crossing) -> list[Scenario]:
    """Short runs that between them take the controller through all that it can do."""
    c, start_s = crossing, settling_s(crossing)
    stuck = [Override(relay, 0, start_s + 12 * n, start_s + 30) for n, relay in enumerate(("rct4", "rct2"))]
    reset = Override("maintainer_reset", 1, start_s + 32, start_s + 33)
    scenarios = [
        *_on_a_track(c, 0),
        Scenario("two relays stick, and are mended", 2 * start_s + 33, overrides=(*stuck, reset)),
        Scenario(
            "the inputs go stale", start_s + 15, overrides=(Override("fresh", 0, start_s, start_s + 1),)
        ),
    ]
    even = steady(c, EVEN, SHORTEST_TRAIN_M, float(c.line_speed_kmh))
    if c.tracks > 1:
        opposing = replace(even.later(float(c.lead_s)), direction=ODD, track=1)
        scenarios += [
            _on_a_track(c, 1)[0],
            with_trains(c, "a second train on the other track", [even, opposing]),
            Scenario(
                "a relay of that track sticks", 2 * start_s + 12, (), (Override("t2_rct4", 0, start_s),)
            ),
        ]
    for wire, fitted in (("barriers_down", c.barrier_detection), ("ps2_lit", c.lamp_proving)):
        if fitted:
            scenarios.append(with_trains(c, f"{wire} stays at 0", [even], [Override(wire, 0, start_s)]))
    return scenarios


def _on_a_track(c: Crossing, track: int) -> list[Scenario]:
    top, prefix = float(c.line_speed_kmh), TRACKS[track]
    even, odd = steady(c, EVEN, 3 * float(c.inner_m), top), steady(c, ODD, SHORTEST_TRAIN_M, top)
    obstacle_s = even.over(0, ROAD_WIDTH_M)[0][0] - min(6, float(c.barrier_fall_s))
    slow = entering(c, ODD, 60, top / 2)
    sets_back = slow.stop_at(-float(c.approach_m) + 30, 2).change_speed(-top / 2, 2).run_out()
    speeds_up = slow.run_to(-float(c.near_sensor_m)).change_speed(top, BRAKING_M_S2).run_out()
    hidden = even.hidden_for(obstacle_s - float(c.lead_s) / 2, float(c.lead_s) / 3)
    runs: list[tuple[str, list[Train], list[Override]]] = [
        ("a long even train, and an obstacle", [even], [Override("bksp", 2, obstacle_s, obstacle_s + 2)]),
        ("a short odd train, and one that follows it", [odd, behind(odd, odd, 1)], []),
        ("a train that speeds up", [speeds_up], []),
        ("a train that stops and sets back", [sets_back], []),
        ("a train that the rails hide", [hidden], []),
        (
            "RCT1 and RCT3 miss a train",
            [even],
            [Override(prefix + relay, 1, 0) for relay in ("rct1", "rct3")],
        ),
        (
            "BAS2 and RCA1 miss a train",
            [odd],
            [Override(prefix + "bas2_near", 0, 0), Override(prefix + "rca1", 1, 0)],
        ),
    ]
    return [
        with_trains(c, name, [replace(train, track=track) for train in trains], overrides)
        for name, trains, overrides in runs
    ]
