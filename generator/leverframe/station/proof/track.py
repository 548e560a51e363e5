"""The transits that a train can ever be on, and how something spreads along them by the points' lies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from leverframe.station.design.courses import likeliest_path
from leverframe.station.design.layout import Joint
from leverframe.station.design.names import SectionName
from leverframe.station.design.neighbours import entrances, gates
from leverframe.station.design.paths import Network, Path, Transit
from leverframe.station.design.plan import Leg, Plan
from leverframe_proofs.expr import FALSE, Expr, any_of


class Track:
    def __init__(self, network: Network, plan: Plan) -> None:
        self.network, self.layout = network, network.layout
        signals = self.layout.signals.values()
        #: Beyond each signal, up to the next ones.
        self.beyond = {signal.name: network.reach([signal.joint]) for signal in signals}
        #: The transits that end at a signal.
        self.berths = [transit for signal in signals for transit in network.arriving.get(signal.joint, ())]
        used = {*self.berths, *network.reach(entrances(network))}.union(*self.beyond.values())
        self.within: dict[SectionName, list[Transit]] = {
            name: [transit for transit in transits if transit in used]
            for name, transits in network.within.items()
        }
        self.transits = [transit for transits in self.within.values() for transit in transits]
        self.onward: dict[Joint, list[Transit]] = {}
        self.arriving: dict[Joint, list[Transit]] = {}
        for transit in self.transits:
            self.onward.setdefault(transit.entry, []).append(transit)
            self.arriving.setdefault(transit.exit, []).append(transit)
        self.stopping = {transit for transit in self.transits if network.stop_at(transit.exit) is not None}
        self.gates = gates(network, [name for name, legs in plan.from_signal.items() if not legs])
        #: Where trains run that no route of the interlocking there has let in: a neighbour's, joined or not.
        self.admitted = {transit for gate in self.gates for transit in gate.transits}
        for one, other in (join.ports for join in plan.station.joins):
            self.admitted.update(
                network.reach(
                    j for j in (Joint(one, other), Joint(other, one)) if j not in self.layout.signal_at
                )
            )
        #: The path that each leg's points make. If they make none, the likeliest; `signal-protects` then fails.
        self.paths: dict[Leg, Path] = {}
        for leg in plan.all_legs:
            made = leg.path_in(network)
            if path := made or likeliest_path(network, leg.entry, leg.route, {leg.exit}):
                self.paths[leg] = path

    def spread(
        self, sources: Mapping[Joint, Expr], passable: Mapping[Transit, Expr]
    ) -> tuple[dict[Joint, Expr], dict[Transit, Expr]]:
        """Follows the points from the sources to the next signals: the joints reached, and the transits passed."""
        order, loops = self._in_running_order(list(sources))
        reached: dict[Joint, Expr] = {}
        passed: dict[Transit, Expr] = {}
        # Track that loops without a signal needs another sweep for each place where it closes.
        for _ in range(1 + loops):
            for joint in order:
                behind = [t for t in self.arriving.get(joint, ()) if t not in self.stopping]
                reached[joint] = any_of([sources.get(joint, FALSE), *(passed.get(t, FALSE) for t in behind)])
                for transit in self.onward.get(joint, ()):
                    passed[transit] = reached[joint] & passable[transit]
        return reached, passed

    def _in_running_order(self, starts: Sequence[Joint]) -> tuple[list[Joint], int]:
        finished: dict[Joint, None] = {}
        opened: set[Joint] = set()
        closing: set[Joint] = set()
        stack = [(joint, False) for joint in starts]
        while stack:
            joint, done = stack.pop()
            if done:
                finished[joint] = None
            elif joint not in opened:
                opened.add(joint)
                stack.append((joint, True))
                for transit in self.onward.get(joint, ()):
                    if transit in self.stopping:
                        continue
                    if transit.exit in opened and transit.exit not in finished:
                        closing.add(transit.exit)
                    stack.append((transit.exit, False))
        return list(finished)[::-1], len(closing)
