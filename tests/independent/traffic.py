"""Where trains come from: those that stand at signals to begin with, and those that the neighbours send."""

from independent.track import BOUNDARY, Passage
from independent.train import Train


class Traffic:
    def __init__(self, world):
        self._world, track = world, world.track
        routed = {s for route in world.routes.values() for s in (route["entry"], *route.get("via", ()))}
        #: The plain track from each signal that a neighbour works to the boundary.
        self.neighbours_lines = {
            signal: path
            for signal, joint in track.signals.items()
            if signal not in routed and not world.of_signal(signal, "fixed", False)
            if (path := track.path(joint, dict.fromkeys(track.points))).end == BOUNDARY
            if all(track.group[passage.element] == "tracks" for passage in path.passages)
        }
        self._line_out_to = {p.passages[-1].way_out: p for p in self.neighbours_lines.values() if p.passages}
        self.entrances = [e for e in track.entrances if not track.is_one_way(e)]

    def _train(self, passage, length_m):
        """With its head at the end of the passage."""
        world = self._world
        world.counts["trains"] += 1
        pace = world.chance.choice([0.1, 0.5, 0.9, 0.9])
        train = Train(f"train {world.counts['trains']}", [passage], 0, length_m, pace, moved_s=world.now_s)
        world.trains.append(train)
        return train

    def stand_trains(self, favourite_signals):
        world, track = self._world, self._world.track
        probability = world.chance.choice([0.1, 0.3, 0.6])
        fouled = set()
        for signal in world.chance.sample(list(track.signals), len(track.signals)):
            way = track.way_back(track.signals[signal], world.lies) or []
            fouls = {section for passage in way for section in track.foul_of(passage)}
            wanted = world.sometimes(0.8 if signal in favourite_signals else probability)
            if (
                wanted
                and way
                and way[0].section not in world.occupied() | fouled
                and not fouls & world.occupied()
            ):
                length_m = track.length_m[way[0].element] * world.chance.choice([0.25, 0.75])
                train = self._train(way[0].turned(), length_m)
                fouled |= fouls
                world.tell("standing", f"{train.name} stands at {signal}")

    def arrival(self):
        """Now and then a train at a boundary: up to a signal there at will, and otherwise onto free track."""
        world = self._world
        if not self.entrances or not world.sometimes(world.temper.arrivals):
            return None
        entrance = world.chance.choice(self.entrances)
        if any(train.body[0].way_out == entrance for train in world.trains):
            return None
        if not self.admits(entrance):
            return None
        length_m = world.chance.choice([10, 25, 80, 300])
        train = self._train(Passage(None, None, None, entrance), length_m)
        world.tell(
            "arrivals", f"{train.name}, {length_m} m long, comes to the boundary at {entrance.beyond[0]}"
        )
        return train

    def admits(self, entrance):
        world, line = self._world, self._line_out_to.get(entrance.turned())
        if entrance not in world.track.signal_at and not self.is_free(world.track.path(entrance, world.lies)):
            return False
        return not line or self.is_free(line)

    def is_free(self, path):
        """To a neighbour, track is empty only once a scan has found it so."""
        world = self._world
        occupied = world.occupied() | world.occupied_at_scan
        return not any(s in occupied or world.interlocking.section_locked(s) for s in path.sections)
