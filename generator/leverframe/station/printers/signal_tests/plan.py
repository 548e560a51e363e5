"""All the tests of a station, in the order in which they are worked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, RouteName
from leverframe.station.design.table import Route
from leverframe.station.logic.logic import MOVE, Logic
from leverframe.station.printers.signal_tests.bench import Bench
from leverframe.station.printers.signal_tests.rows import RowTests
from leverframe.station.printers.signal_tests.script import LATE_S, Script


class SignalTests:
    """Each row is first tested alone, so that the first failure names the row that is wrong."""

    def __init__(self, logic: Logic) -> None:
        self.bench = bench = Bench(logic)
        reasons = {route.name: bench.untestable(route) for route in bench.routes}
        rows = {route.name: RowTests(bench, route) for route in bench.routes if not reasons[route.name]}
        listing: dict[RouteName, list[Route]] = defaultdict(list)
        for route in bench.routes:
            for other in dict.fromkeys(route.conflicts):
                listing[other] += [route] if other != route.name else []
        self.tests = [
            _start_up(bench),
            *(
                test
                for name in bench.layout.points
                if name not in bench.pinned
                for test in _point(bench, name)
            ),
            *(test for row in rows.values() for test in row.own()),
            *(test for row in rows.values() for test in row.shared()),
            *(test for name, row in rows.items() for test in row.holding_off(listing[name])),
        ]
        #: What is left to be tested in some other way, and why.
        self.omitted = [f"Row {name}: {reason}." for name, reason in reasons.items() if reason]
        self.omitted += [f"Row {name}, {what}." for name, row in rows.items() for what in row.omitted]


def _start_up(bench: Bench) -> Script:
    logic, timing = bench.logic, bench.station.timing
    test = Script(bench, "start-up", "After a reset it holds everything until the start-up time has run")
    test.step("reset;", "Reset the interlocking, with every section clear and every point detected.")
    test.wait(ceil(timing.approach_release_s) - 1)
    test.refused([route for route in bench.routes if route not in bench.automatic][:1])
    test.stays([logic.ready], 0, "it is not ready")
    test.stays((bits.proceed for bits in logic.signals.values()), 0, "every signal is at red")
    test.stays(logic.section_locked.values(), 1, "every section shows locked")
    test.wait(1 + LATE_S)
    test.becomes([logic.ready], 1, "it is ready")
    longest_s = max((bench.station.seconds(route, "approach_release") for route in bench.routes), default=0)
    test.wait(longest_s - timing.approach_release_s)
    return test.end()


def _point(bench: Bench, name: ElementName) -> Iterator[Script]:
    bits, section = bench.logic.points[name], bench.layout.elements[name].section
    test = Script(bench, f"point {name}", "It moves both ways on command, but not under a train")
    for lie in Lie:
        test.lay({name: lie})
        test.lying(bench.layout.ends_lying(name, lie) if len(bench.layout.ends_of(name)) > 1 else {})
        test.occupy([section])
        test.stays_put(name, lie)
        test.vacate([section])
        test.stays([bits.detected[lie]], 1, f"{name} stays {lie}")
    yield test.end()
    if bits.failed and (seconds := bench.station.timing.point_cutoff_s):
        test, drive = Script(bench, f"point {name}", "Its drive is cut off"), [bits.drive[Lie.NORMAL]]
        test.take(lack := test.detection(name, Lie.NORMAL))
        test.give(MOVE[Lie.NORMAL], name)
        test.wait(ceil(seconds) - 1)
        test.stays(drive, 1, f"{name} is still driven")
        test.wait(1 + LATE_S)
        test.becomes(drive, 0, "the drive has ended")
        test.becomes([bits.failed], 1, f"{name} shows failed")
        test.give(MOVE[Lie.NORMAL], name)
        test.becomes(drive, 1, f"{name} is driven again")
        test.restore(lack)
        test.becomes([*drive, bits.failed], 0, f"{name} is at rest, and no longer shows failed")
        yield test.end()
