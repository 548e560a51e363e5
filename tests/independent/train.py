"""A train: where its two ends are, to the metre, and what its driver has seen."""

from dataclasses import dataclass

from independent.track import Passage


@dataclass
class Sighting:
    """A driver has seen a signal at proceed, and may be unable to stop at it until `until_s`."""

    signal: str
    on_sight: bool
    until_s: float


@dataclass
class Overrun:
    """How far past `signal` a train may still slide, by distance or by sections, and until when."""

    signal: str
    #: The section behind the signal.
    berth: str
    metres: float
    sections: int
    until_s: float
    begun: bool = False

    def reach(self, passages, lengths_m):
        """Those of the passages beyond the signal that it may slide onto."""
        run_m, sections = 0, set()
        for passage in passages:
            sections.add(passage.section)
            if run_m >= self.metres and len(sections) > self.sections:
                return
            yield passage
            run_m += lengths_m[passage.element]


@dataclass(eq=False)
class Train:
    name: str
    #: From the tail to the head.
    body: list[Passage]
    #: How far each end is from leaving its element.
    head_m: float
    tail_m: float
    #: The chance that it moves between two scans.
    pace: float
    sighting: Sighting | None = None
    overrun: Overrun | None = None
    on_sight: bool = False
    moved_s: float = 0

    @property
    def head(self):
        return self.body[-1]

    @property
    def sections(self):
        return {passage.section for passage in self.body}

    @property
    def overran(self):
        return self.overrun is not None and self.overrun.begun

    def reverse(self, lengths_m):
        head_in_m = lengths_m[self.head.element] - self.head_m
        self.head_m, self.tail_m = lengths_m[self.body[0].element] - self.tail_m, head_in_m
        self.body = [passage.turned() for passage in reversed(self.body)]
        self.sighting = self.overrun = None

    def span_m(self, passage, length_m):
        """The stretch of a passage's element that the train covers, from the passage's way in; or None."""
        for index, own in enumerate(self.body):
            if own.element == passage.element:
                start = length_m - self.tail_m if index == 0 else 0
                end = length_m - self.head_m if own is self.head else length_m
                if own == passage:
                    return start, end
                return (length_m - end, length_m - start) if own == passage.turned() else (0, length_m)
        return None
