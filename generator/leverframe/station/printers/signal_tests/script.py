"""One test, step by step. Each step is said twice: as a call in the testbench, and in words for a tester."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import ceil
from typing import NamedTuple, Self

from leverframe.common.wording import listed
from leverframe.station.design.layout import Lie
from leverframe.station.design.names import ElementName, SectionName, SignalName
from leverframe.station.design.paths import Lies
from leverframe.station.design.table import Route
from leverframe.station.logic.equations import Action, Bit
from leverframe.station.logic.logic import MOVE
from leverframe.station.printers.ports import Ports
from leverframe.station.printers.signal_tests.bench import Bench
from leverframe_proofs.expr import Expr

#: A timer is never early, and less than this late.
LATE_S = 2
_COMMANDS = {
    Action.SET: "Request route {}.",
    Action.CANCEL: "Cancel route {}.",
    Action.NORMAL: "Call point {} normal.",
    Action.REVERSE: "Call point {} reverse.",
    Action.RELEASE: "Start the emergency release of route {}.",
    Action.BLOCK: "Block route {}.",
    Action.UNBLOCK: "Unblock route {}.",
}


class Lack(NamedTuple):
    """An indication, with the words for taking it away and for giving it back."""

    port: Expr
    take: str
    give: str


class Script:
    def __init__(self, bench: Bench, subject: str, title: str) -> None:
        """`subject` is the row or the point that is under test."""
        self.subject, self.title = subject, title
        self.calls: list[str] = []
        self.words: list[str] = []
        self._bench, self._logic = bench, bench.logic
        self._used: dict[str, Route] = {}
        self._blocked: list[Route] = []

    def step(self, call: str, words: str) -> None:
        self.calls.append(call)
        if words:
            self.words.append(words)

    def give(self, action: Action, target: str) -> None:
        number = self._bench.targets[Ports.subject(action), target]
        self.step(f"give({action.name}, {number});", _COMMANDS[action].format(target))

    def wait(self, seconds: float) -> None:
        if seconds > 0:
            self.step(f"wait_s({ceil(seconds)});", f"Wait {ceil(seconds)} s.")

    def take(self, lack: Lack) -> None:
        self.step(f"take({lack.port.name});", lack.take)

    def restore(self, lack: Lack) -> None:
        self.step(f"restore({lack.port.name});", lack.give)

    def occupancy(self, section: SectionName) -> Lack:
        return Lack(self._logic.shows_clear[section], f"Occupy {section}.", f"Clear {section}.")

    def detection(self, point: ElementName, lie: Lie) -> Lack:
        what = f"the {lie} detection of {point}."
        return Lack(self._logic.points[point].detected[lie], f"Break {what}", f"Restore {what}")

    def occupy(self, sections: Iterable[SectionName]) -> None:
        for section in sections:
            self.take(self.occupancy(section))

    def vacate(self, sections: Sequence[SectionName]) -> None:
        for section in sections:
            self.restore(self.occupancy(section))
        if sections:
            self.outwait_delay()

    def outwait_delay(self) -> None:
        if delay_s := self._bench.station.timing.release_delay_s:
            self.wait(delay_s + LATE_S)

    def becomes(self, ports: Iterable[Bit | Expr], level: int, words: str) -> None:
        if calls := [f"becomes({_name(port)}, {level});" for port in ports]:
            self.step(" ".join(calls), f"CHECK: {words}.")

    def watch(self, port: Bit, level: int) -> None:
        """From now until the end of the next check that anything stays."""
        self.calls.append(f"watch({_name(port)}, {level});")

    def stays(self, ports: Iterable[Bit | Expr], level: int, words: str) -> None:
        if calls := [f"watch({_name(port)}, {level});" for port in ports]:
            self.step(" ".join([*calls, "hold;"]), f"CHECK: {words}.")

    def stays_put(self, point: ElementName, lie: Lie) -> None:
        """Though it is called the other way."""
        self.watch(self._logic.points[point].drive[lie.opposite], 0)
        self.give(MOVE[lie.opposite], point)
        self.step("hold;", f"CHECK: {point} is not driven.")

    def shows(self, signals: Sequence[SignalName], proceed: bool) -> None:
        words = f"{listed(signals)}: {'proceed' if proceed else 'red'}"
        self.becomes((self._logic.signals[name].proceed for name in signals), int(proceed), words)

    def stays_red(self, signal: SignalName) -> None:
        self.stays([self._logic.signals[signal].proceed], 0, f"{signal} stays at red")

    def still_locked(self, sections: Sequence[SectionName], points: Sequence[ElementName] = ()) -> None:
        logic = self._logic
        bits = [*map(logic.section_locked.__getitem__, sections), *(logic.points[p].locked for p in points)]
        self.stays(bits, 1, f"still locked: {listed([*sections, *(f'point {point}' for point in points)])}")

    def released(self, sections: Sequence[SectionName]) -> None:
        self.becomes(
            map(self._logic.section_locked.__getitem__, sections), 0, f"released: {listed(sections)}"
        )

    def lying(self, lies: Lies) -> None:
        ports = (self._logic.points[point].detected[lie] for point, lie in lies.items())
        self.becomes(ports, 1, f"detected: {listed(f'{point} {lie}' for point, lie in lies.items())}")

    def lay(self, lies: Lies) -> None:
        """Moves those of the points that no automatic route holds."""
        lies = {point: lie for point, lie in lies.items() if point not in self._bench.pinned}
        for point, lie in lies.items():
            self.give(MOVE[lie], point)
        self.lying(lies)

    def make_way(self, route: Route) -> None:
        """Blocks the automatic routes that would keep it from being set."""
        rivals = [rival for rival in self._bench.rivals(route) if rival not in self._blocked]
        for rival in rivals:
            self.cancel(rival)
        self.wait(
            max((self._bench.station.seconds(r, "approach_release") + LATE_S for r in rivals), default=0)
        )

    def request(self, route: Route) -> None:
        """Once, whether or not it is granted."""
        if not self._bench.plan.is_automatic(route):
            self._used[route.name] = route
            self.give(Action.SET, route.name)
        self.outwait_links(route)

    def set(self, route: Route) -> None:
        bench, name = self._bench, route.name
        self.make_way(route)
        is_set = _name(self._logic.legs[bench.plan.legs[name][0]].set)
        if bench.plan.is_automatic(route):
            self.step(f"in_time({is_set}, 1);", f"CHECK: route {name} sets itself.")
        else:
            self._used[name] = route
            self.step(f"set({bench.targets['route', name]}, {is_set});", f"Set route {name}.")

    def clear(self, route: Route) -> None:
        """Sets it, gives it all that it needs, and sees its signals clear."""
        self.set(route)
        if occupied := self._bench.occupied_for(route):
            self.lying(self._bench.lies(route))
            self.occupy(occupied)
        self.outwait_links(route)
        signals = [route.entry, *route.via]
        if self._bench.plan.is_automatic(route):
            calls = (f"in_time({_name(self._logic.signals[name].proceed)}, 1);" for name in signals)
            self.step(" ".join(calls), f"CHECK: {listed(signals)}: proceed.")
        else:
            self.shows(signals, proceed=True)

    def cancel(self, route: Route) -> None:
        """An automatic route can only be blocked."""
        if self._bench.plan.is_automatic(route):
            self.block(route)
        else:
            self.give(Action.CANCEL, route.name)

    def block(self, route: Route) -> None:
        self._blocked.append(route)
        self.give(Action.BLOCK, route.name)

    def refused(self, routes: Sequence[Route]) -> None:
        """An automatic one must have been blocked, and is unblocked."""
        bench, calls = self._bench, []
        for route in routes:
            action = "UNBLOCK" if bench.plan.is_automatic(route) else "SET"
            is_set = _name(self._logic.legs[bench.plan.legs[route.name][0]].set)
            calls.append(f"refused({action}, {bench.targets['route', route.name]}, {is_set});")
        if routes:
            words = f"Request {listed(route.name for route in routes)}. CHECK: not granted."
            self.step("\n    ".join(calls), words)

    def end(self) -> Self:
        """Puts the station back at rest."""
        bench = self._bench
        calls = [f"give(CANCEL, {bench.targets['route', name]});" for name in self._used]
        calls += [f"give(UNBLOCK, {bench.targets['route', route.name]});" for route in self._blocked]
        # Where no section can show that a route has gone, its time must be left to run.
        unseen = [route for route in self._used.values() if not bench.unshared(None, route.sections[-1:])]
        wait_s = max((bench.station.seconds(route, "approach_release") for route in unseen), default=0)
        wait_s = max(wait_s, bench.station.timing.release_delay_s)
        self.step(" ".join([*calls, f"rest({wait_s and ceil(wait_s) + LATE_S});"]), "")
        return self

    def outwait_links(self, route: Route) -> None:
        self.wait(max((link.delay_s + LATE_S for link in self._bench.links(route)), default=0))


def _name(port: Bit | Expr) -> str:
    return port.old.name if isinstance(port, Bit) else port.name
