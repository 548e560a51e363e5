"""Shunt and call-on movements: the one exception to one train in a section.

A driver who has been shown only a subsidiary aspect may enter the last section before the next signal
while it is occupied, but not against a train that is still running in at speed. The trains there may
later leave one by one.
"""

from __future__ import annotations

from leverframe.station.design.layout import Joint
from leverframe.station.design.names import SectionName
from leverframe.station.proof import trains
from leverframe.station.proof.moves import Moves
from leverframe.station.proof.state import Choice, Railway, way
from leverframe_proofs.expr import FALSE, Expr, any_of, choose, none_of


class OnSight:
    def __init__(self, railway: Railway) -> None:
        self._railway, track, latch = railway, railway.track, railway.latch
        signals = [
            s for s, legs in railway.logic.plan.from_signal.items() if any(leg.on_sight for leg in legs)
        ]
        transits = list(dict.fromkeys(transit for signal in signals for transit in track.beyond[signal]))
        self.saw_main = {
            s: latch(f"a committed driver saw a main aspect at {s}", "saw_main", s) for s in signals
        }
        self.cautious = {
            t: latch(f"the train in {t.section} is driven on sight", "on_sight_in", *way(t))
            for t in transits
            if t not in track.stopping
        }
        self.joinable = [transit for transit in transits if transit in track.stopping]
        self.second = {
            name: latch(f"section {name} holds a further train", "further_train_in", name)
            for name in dict.fromkeys(transit.section for transit in self.joinable)
        }
        #: For each way in, the transits that come into its section from another side.
        self.against = {
            transit: [
                other
                for other in track.within[transit.section]
                if other in track.stopping and other not in track.admitted
                if railway.layout.section_of(other.entry.behind)
                != railway.layout.section_of(transit.entry.behind)
            ]
            for transit in self.joinable
        }
        self.running_in = {
            t: latch(f"a train that came into {t.section} at speed has not stopped", "running_into", *way(t))
            for t in dict.fromkeys(other for others in self.against.values() for other in others)
        }

    def at(self, joint: Joint) -> Expr:
        """A train that passes this joint now does so on sight."""
        railway = self._railway
        if signal := railway.layout.signal_at.get(joint):
            name = signal.name
            return ~railway.shows_main(name) & ~self.saw_main[name] if name in self.saw_main else FALSE
        behind = railway.track.arriving.get(joint, ())
        return any_of(railway.on[t] & self.cautious.get(t, FALSE) for t in behind)

    def run(self, moves: Moves) -> None:
        railway = self._railway
        for transit, cautious in self.cautious.items():
            railway.system.update(cautious, choose(moves.enters[transit], self.at(transit.entry), cautious))
        for transit in self.joinable:
            stands = railway.occupied[transit.section] & none_of(
                self.running_in[t] for t in self.against[transit]
            )
            moves.joins[transit] = moves.enters[transit] & self.at(transit.entry) & stands
        for name, second in self.second.items():
            joined = any_of(moves.joins.get(transit, FALSE) for transit in railway.track.within[name])
            railway.system.update(second, joined | (second & ~self._last_parts(moves, name)))
            moves.others[name].append(second)
            moves.others_next[name].append(railway.system.next[second])

    def commit_drivers(self, moves: Moves) -> None:
        railway = self._railway
        for transit, running in self.running_in.items():
            doc = f"the train in {transit.section} stops"
            stops = railway.choice(Choice.STOPS, transit, transit.section, doc, "in", *way(transit))
            goes_on = running & ~stops & railway.system.next[railway.on[transit]]
            railway.system.update(running, (moves.enters[transit] & ~self.at(transit.entry)) | goes_on)
        for signal, saw_main in self.saw_main.items():
            approaching = trains.still_approaching(railway, moves, signal)
            railway.system.update(saw_main, approaching & (railway.shows_main(signal) | saw_main))

    def _last_parts(self, moves: Moves, name: SectionName) -> Expr:
        """Once the first train has left, a further one takes its place. True if that was the last of them."""
        railway = self._railway
        transits = railway.track.within[name]
        coming_in = {transit.entry: railway.is_astride(transit.entry) for transit in transits}
        room = self.second[name] & none_of(
            [*(railway.on[transit] for transit in transits), *moves.others[name]]
        )
        parted: list[Expr] = []
        alone: list[Expr] = []
        for transit in (t for t in transits if t in railway.track.stopping):
            wish = railway.choice(
                Choice.PARTS, transit, name, f"a further train in {name} moves off", *way(transit)
            )
            no_other = none_of(astride for joint, astride in coming_in.items() if joint != transit.entry)
            fits = railway.in_place[transit] & (coming_in[transit.entry] | no_other)
            parted.append(room & wish & fits & none_of(parted))
            alone.append(parted[-1] & no_other)
            moves.appears[transit].append(parted[-1])
        return any_of(alone) & railway.choice(
            Choice.PARTS_LAST, name, name, f"it is the last in {name}", name
        )
