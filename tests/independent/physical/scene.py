"""The state of one run with real distances and times."""

from dataclasses import dataclass

from independent.physical.motion import Profile
from independent.world import World


@dataclass(frozen=True)
class Mood:
    """Drawn for each run, since a rare sequence needs some things often and others never."""

    #: Chances at each of the signaller's turns.
    faults: float
    resets: float
    hostile_commands: float
    arrivals: float
    #: Chances at each event, and each time that a train passes a joint.
    ambushes: float
    halts: float
    #: Chances for each train, and each route that it takes.
    dawdlers: float
    slow_trains: float
    overruns: float

    @classmethod
    def drawn(cls, chance):
        return cls(
            faults=chance.choice([0, 0, 0.02, 0.1]),
            resets=chance.choice([0, 0, 0.02, 0.05]),
            hostile_commands=chance.choice([0.1, 0.3, 0.6]),
            arrivals=chance.choice([0.3, 0.9]),
            ambushes=chance.choice([0, 0.05, 0.2, 0.5]),
            halts=chance.choice([0, 0, 0.2]),
            dawdlers=chance.choice([0, 0, 0.3]),
            slow_trains=chance.choice([0, 0.3, 0.8]),
            overruns=chance.choice([0, 0.5, 1]),
        )


class Scene(World):
    def __init__(self, data, track, interlocking, chance, counts):
        super().__init__(data, track, interlocking, chance, counts, Mood)
        self.profile = Profile(data, track)
        self.drivers = {}
        self.routes_from = {signal: [] for signal in track.signals}
        for name, row in self.routes.items():
            for signal in (row["entry"], *row.get("via", ())):
                self.routes_from[signal].append(name)

    def sighting_m(self, signal):
        return self.data["signals"][signal].get("sighting", self.profile.figures["sighting"])

    def remove(self, train):
        self.trains.remove(train)
        del self.drivers[train]
