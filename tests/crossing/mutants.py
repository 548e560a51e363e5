"""Each safeguard of the controller, undone: the text of its source, what takes its place, and what then fails."""

from functools import reduce
from operator import and_
from random import Random

from crossing.samples import APS_EG
from leverframe.crossing.design.timing import Limits, settings_within
from leverframe.crossing.printers import amaranth_source
from leverframe.crossing.proof.problem import CrossingProblem
from leverframe.crossing.proof.railway import FAULTS
from leverframe.pipeline.verilog import load_source
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.simulate import Simulator

#: Timers of a few scans, so that traces are short.
LIMITS = Limits(
    lead=3, clearance=2, barrier_delay=1, barrier_fall=1, barrier_rise=2, relay_delay=1,
    from_outer=5, from_block=(6, 9, 14, 20), block_shift=1, from_unit=(5, 5, 10, 18), turnaround=28,
    run_in=3, exchange=5, crawl=2, confirm=5, persistence=6, too_long=9, least_open=1, barriers_due=2, lamps_due=2,
)  # fmt: skip
SETTINGS = settings_within(LIMITS, fail_safe=True)
SOURCE = amaranth_source(APS_EG)
LANES = 1 << 15
#: One lane in 2 to this power makes the choice at all.
RARITY = {"reset": 5, "stale": 5, "follow": 2, "sticks": 2, "fall_back": 2}
RARITY |= dict.fromkeys(("side1_advance", "side2_retreat", "hides", "lies", "long"), 0)

#: Chance finds a run that breaks the property, under the fault that is named, or any.
VIOLATED = {
    "trusts the speed unit alone": (
        "m.If(now.outer | now.near | now.far",
        "m.If(now.near | now.far",
        "road-closed",
    ),
    "does not measure from the block's end": (
        "doubt | now.outer_picks | (self.timer == 0)",
        "doubt | now.outer_picks",
        "road-closed",
    ),
    "keeps no books": ("self.missing.eq((place != Place.NONE) &", "self.missing.eq(0 &", "road-closed"),
    "books a train out on its wheels alone": ("outlasted & self.outward", "self.outward", "road-closed"),
    "books a train out on its relays alone": (
        "outlasted & self.outward",
        "outlasted",
        "road-closed",
        "the rails",
    ),
    "does not hand a train over": ("gone_over & self.whole", "0", "road-closed", "the rails"),
    "reads only the block relay for its signals": (
        "self.occupied.eq(now.any)",
        "self.occupied.eq(now.block)",
        "signals-protect",
    ),
    "reopens before a train that is being timed": (
        "m.Case(Stage.CLOSED):\n                with m.If(self.demand | self.hold)",
        "m.Case(Stage.CLOSED):\n                with m.If(self.demand)",
        "no-early-reopening",
        "RCT1",
    ),
    "puts the lights out while the barriers rise": (
        "self.lights.eq(stage != Stage.OPEN)",
        "self.lights.eq(stage.matches(Stage.CLOSED, Stage.WARNING))",
        "lights-before-barriers",
    ),
    "needs all three obstacle sensors": ("self.bksp.any()", "self.bksp.all()", "obstacle-stops-trains"),
    "takes road traffic for an obstacle": (
        "self.bksp.any() & self.cleared",
        "self.bksp.any() & self.lights",
        "obstacle-stops-trains",
    ),
    "forgets a failed input": (
        "self.failed.as_value() | suspect & blamed",
        "suspect & blamed",
        "failed-stays-masked",
    ),
    "recovers by itself": ("m.Elif(self.maintainer_reset)", "m.Elif(self.fresh)", "failure-latched-safe"),
    "never opens": ("after(settings.barrier_rise, Stage.OPEN)", "pass", "road-reopens"),
    "does not report a long closure": ("reset_stuck, self.road.overdue,", "reset_stuck,", "closure-reported"),
    "does not report a stuck reset": (
        "(reset_stuck, self.road.overdue,",
        "(self.road.overdue,",
        "closure-reported",
    ),
    "ignores barriers that stay up": ("self.fallen & ~self.barriers_down | ", "", "equipment-proved"),
    "ignores a dark lamp": ("self._latch(m, 1)", "pass", "equipment-proved"),
    "opens with a train in the block": ("if self._settings.least_open:", "if False:", "least-open-time"),
    "does not invert the barriers' wire": (
        "~voted(name) if settings.inverts(name)",
        '~voted(name) if settings.inverts(name) and name != "kuzp"',
        "road-closed",
    ),
}
#: The run is too long or too rare for that, so it is only shown that the proof fails.
UNPROVED = {
    "does not measure between the wheel sensors": (" | now.outer & (self.grace == 0)", "", "road-closed"),
    "waits for an outer relay that has picked up": ("doubt | now.outer_picks |", "doubt |", "road-closed"),
    "takes a late train for the one that was measured": (
        "~now.outer & (self.outer_due == 0)",
        "0",
        "road-closed",
    ),
    "takes any train beyond the road for one that has crossed": (
        "(place == Place.INNER) & other.inner_drops",
        "(place == Place.INNER) & other.inner",
        "road-closed",
    ),
    "believes a side empty as soon as a train is found": (" | self.found)", ")", "road-closed"),
    "shows proceed behind a lost train": ("red = first | self.lost |", "red = first |", "signals-protect"),
    "waits for the inner relay of a train that comes off the road": (
        "m.Elif(now.any & other_closed)",
        "m.Elif(now.inner & other_closed)",
        "road-closed",
    ),
    "times a train while another comes over the road": (
        "now.inner | other_closed\n",
        "now.inner\n",
        "road-closed",
    ),
    "has no timer on a departing train": (
        "self.degraded | (self.timer == 0)",
        "self.degraded",
        "road-closed",
    ),
    "does not listen for a train behind a departing one": (
        "exchanged = now.wheel |",
        "exchanged =",
        "road-closed",
    ),
    "does not listen for a train that has gone back": (" | self.other.wheel |", " |", "road-closed"),
    "does not report a lost train": ("Cat(overdue, ", "Cat(", "closure-reported"),
}


def subject_of(old="", new="", settings=SETTINGS, limits=LIMITS):
    assert not old or SOURCE.count(old) == 1
    return CrossingProblem(load_source(SOURCE.replace(old, new)).Logic(settings), limits)


def broken_by_chance(subject, properties, fault=None, steps=75):
    """Runs the model in many lanes at once, each with choices of its own, until one of the properties fails."""
    compiler, random, every = Compiler(subject.problem.system), Random(0), (1 << LANES) - 1
    goals = [compiler.state_literal(g.holds) for g in subject.problem.goals if g.property in properties]
    simulator = Simulator(compiler.netlist)

    def chance(halvings):
        return reduce(and_, (random.getrandbits(LANES) for _ in range(halvings)), every)

    picks = [bit.name for bit in subject.design.bits(subject.model.railways[0].pick)]
    code = fault and FAULTS.index(fault) + 1
    simulator.apply({name: every * (code >> n & 1) if code else chance(1) for n, name in enumerate(picks)})
    for _ in range(9):  # until the road is open
        simulator.advance()

    # A lane makes a choice often or never, and keeps to it for some steps.
    names = [var.name for var in subject.problem.system.inputs if var.name != "pause"]
    habits = {name: chance(next((n for end, n in RARITY.items() if name.endswith(end)), 1)) for name in names}
    held = dict.fromkeys(names, 0)
    for _ in range(steps):
        for name in names:
            changes = chance(3 if name.endswith(("hides", "lies", "retreat")) else 2)
            held[name] = held[name] & ~changes | chance(1) & habits[name] & changes
        simulator.apply(held)
        simulator.advance()
        if any(~simulator.lanes(goal) & every for goal in goals):
            return True
    return False
