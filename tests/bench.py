"""A generated reference, with a trackside that a test works by hand."""

import inspect

from leverframe.station.logic import rules
from stations import example, reference


class Bench:
    """An empty station whose points and barriers stay as they are until they are told to follow."""

    def __init__(self, name, reverse=(), start=True):
        self.station = example(name) if isinstance(name, str) else name
        self.module = reference(self.station)
        self.box = self.module.Interlocking()
        self.occupied, self.closed = set(), set()
        #: The indications that only some stations have, such as `lit`.
        self.further = {}
        self.lies = {point: "reverse" if point in reverse else "normal" for point in self.module.POINTS}
        if start:
            self.wait(121)

    def scan(self, command=None, ticks=0):
        lying = {
            lie: {point for point in self.lies if self.lies[point] == lie} for lie in ("normal", "reverse")
        }
        clear = set(self.module.SECTIONS) - self.occupied
        return self.feed(
            self.module.Inputs(
                clear, closed=self.closed, command=command, ticks=ticks, **lying, **self.further
            )
        )

    def feed(self, inputs):
        return self.box.scan(inputs)

    def reset(self):
        self.box.state = self.module.State()

    def wait(self, seconds=0):
        for ticks in (0, seconds):
            self.scan(ticks=ticks)
            assert not all(self.scan() for _ in range(20)), "the logic never settles"

    def do(self, action, target):
        self.scan(self.module.Command(self.module.Action[action], target))
        self.wait()

    def set(self, route):
        self.do("SET", route)
        self.follow()
        return self.box.is_set(route)

    def follow(self):
        self.lies = {point: self.box.drive(point) or lie for point, lie in self.lies.items()}
        self.wait()

    def train(self, *sections):
        self.occupied = set(sections)
        self.wait()

    def locked(self):
        return {section for section in self.module.SECTIONS if self.box.section_locked(section)}

    def aspects(self, *signals):
        return [self.box.aspect(signal) for signal in signals]


def hold(monkeypatch, name, operand, value):
    """Holds one operand of a rule at a value."""
    rule = getattr(rules, name)

    def without(*arguments):
        return rule(**{**inspect.signature(rule).bind(*arguments).arguments, operand: value})

    monkeypatch.setattr(rules, name, without)
