"""Track relays and wheel sensors as the proof has them: late when they are sound, and anything when they are not."""

from __future__ import annotations

from amaranth import Module, Mux, Signal, Value


def counted_up(counter: Value, limit: int) -> Value:
    return Mux(counter >= limit, limit, counter + 1)


def counted_down(counter: Value) -> Value:
    return Mux(counter == 0, 0, (counter - 1)[: len(counter)])


class Relay:
    """A sound relay shows each train, and the end of it, at any time within `delay` scans."""

    def __init__(self, name: str, delay: int, faulty: Value) -> None:
        self._delay, self.faulty = delay, faulty
        self.slow, self.lies = Signal(name=f"{name}_slow"), Signal(name=f"{name}_lies")
        self.choices = [self.slow, self.lies]
        #: 1 for occupied: in this scan, and in the last.
        self.shows, self.shown = Signal(name=f"{name}_shows"), Signal(name=f"{name}_shown")
        #: How long a train has waited to be shown, and how long the rails have been clear.
        self.owed_for = Signal(range(delay + 1), name=f"{name}_owed_for")
        self.clear_for = Signal(range(delay + 1), name=f"{name}_clear_for")
        self.owes = Signal(name=f"{name}_owes")
        self.registers = [self.shown, self.owed_for, self.clear_for]
        self.owed = self.owed_for != 0
        self.at_rest = faulty | ~self.shown & ~self.owed

    def drive(self, m: Module, train: Value, started: Value) -> None:
        slow = self.slow & started
        with m.If(self.faulty):
            m.d.comb += self.shows.eq(train ^ self.lies)
        with m.Elif(self.shown):
            m.d.comb += self.shows.eq(train | slow & (self.clear_for < self._delay))
        with m.Elif(train | self.owed):
            late = slow & (self.owed_for < self._delay)
            m.d.comb += [self.shows.eq(~late), self.owes.eq(late)]
        m.d.sync += [
            self.shown.eq(self.shows),
            self.owed_for.eq(Mux(self.owes, self.owed_for + 1, 0)),
            self.clear_for.eq(Mux(train, 0, counted_up(self.clear_for, self._delay))),
        ]


class Sensor:
    """A sound wheel sensor hears the end of a train go by, and perhaps other wheels while a train is past it."""

    def __init__(self, name: str) -> None:
        self.wheel, self.sticks = Signal(name=f"{name}_wheel"), Signal(name=f"{name}_sticks")
        self.choices = [self.wheel, self.sticks]
        self.stuck = Signal(name=f"{name}_stuck")
        self.was = Signal(name=f"{name}_was", init=1)
        self.reads = Signal(name=f"{name}_reads")
        self.registers = [self.stuck, self.was]
        self.pulse = self.reads & ~self.was

    def drive(self, m: Module, end: Value, covered: Value, faulty: Value, may_stick: Value) -> None:
        with m.If(faulty):
            m.d.comb += self.reads.eq(self.wheel)
        with m.Elif(self.stuck):
            m.d.comb += self.reads.eq(self.was)
        with m.Elif(may_stick & self.sticks):
            m.d.comb += self.reads.eq(self.wheel)
            m.d.sync += self.stuck.eq(1)
        with m.Else():
            m.d.comb += self.reads.eq(end | covered & self.wheel)
        m.d.sync += self.was.eq(self.reads)
