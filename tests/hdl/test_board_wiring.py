"""The wrappers between a board's pins and the logic."""

import pytest
from amaranth import Module, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

from leverframe_hdl.board import SenseChain, ShiftChain
from leverframe_hdl.station import StationController, TwoChannels


def simulate(design, testbench):
    simulator = Simulator(design)
    simulator.add_clock(1e-3)
    simulator.add_testbench(testbench)
    simulator.run()


class Recorder(wiring.Component):
    """Has the ports of an interlocking."""

    tick: In(1)
    command: In(3)
    target: In(2)
    section_clear: In(1)
    echo: Out(1)

    def elaborate(self, platform):
        m = Module()
        m.d.sync += self.echo.eq(self.section_clear)
        return m


def test_a_station_gets_one_whole_command_for_each_press_and_a_tick_each_second():
    logic = Recorder()
    controller, commands, ticks = StationController(logic, 1_000), [], []
    # The target settles after the command, and is changed while the command is still held.
    script = {10: (1, 0), 13: (1, 2), 100: (1, 3), 200: (0, 3), 300: (2, 1), 305: (0, 1), 400: (2, 1)}

    async def testbench(context):
        for cycle in range(2_100):
            for port, value in zip(
                (controller.command, controller.target), script.get(cycle, ()), strict=False
            ):
                context.set(port, value)
            _, _, command, target, tick = await context.tick().sample(logic.command, logic.target, logic.tick)
            commands.extend([(command, target)] * bool(command))
            ticks.extend([cycle] * tick)

    simulate(controller, testbench)
    assert commands == [(1, 2), (2, 1)]
    assert ticks == [1_000, 2_000]


def test_a_station_input_starts_restrictive_and_must_stand_for_10_ms():
    controller, echoes = StationController(Recorder(), 1_000), []

    async def testbench(context):
        for level, cycles in ((1, 9), (0, 20), (1, 20)):
            context.set(controller.section_clear, level)
            for _ in range(cycles):
                await context.tick()
                echoes.append(context.get(controller.echo))

    simulate(controller, testbench)
    assert echoes.index(1) > 29 + 10


def test_a_chain_of_74hc595s_shows_only_whole_words():
    chain, shown = ShiftChain(11, 2_000_000), []

    async def testbench(context):
        stages, stored, before = 0x7FF, 0x7FF, (0, 0, 0)
        for cycle in range(200):
            context.set(chain.word, 0b101_1000_0110 if cycle < 70 else 0b010_0111_0001)
            _, _, *now, disable = await context.tick().sample(
                chain.data, chain.clock, chain.latch, chain.disable
            )
            if now[1] > before[1]:
                assert now[0] == before[0]
                stages = (stages << 1 | now[0]) & 0x7FF
            stored, before = stages if now[2] > before[2] else stored, now
            if not disable and stored not in shown:
                shown.append(stored)

    simulate(chain, testbench)
    assert shown == [0b101_1000_0110, 0b010_0111_0001]


RESTRICTIVE = 0b100 << 8 | 0b1


def sensed(levels, fault="", where=0, chips=3):
    """What a chain of 20 inputs reads from 74HC165s, as their data sheet has them, before and after a fault."""
    chain, seen = SenseChain(20, RESTRICTIVE, 1_000_000), [[], []]

    async def testbench(context):
        registers, clock_before = [0xFF] * chips, 0
        for cycle in range(2_000):
            _, _, test, clock, shift, word, sound = await context.tick().sample(
                chain.test, chain.clock, chain.shift, chain.word, chain.sound
            )
            broken = [fault if cycle >= 700 and number == where else "" for number in range(chips)]
            outputs = [
                {"low": 0, "high": 1}.get(how, bits & 1) for how, bits in zip(broken, registers, strict=True)
            ]
            for number, (how, serial) in enumerate(zip(broken, [*outputs[1:], test], strict=True)):
                if how == "always loads" or (not shift and how != "never loads"):
                    registers[number] = levels >> 8 * number & 0xFF
                elif clock > clock_before and how != "no clock":
                    registers[number] = registers[number] >> 1 | serial << 7
            context.set(chain.data, {"low": 0, "high": 1}.get(broken[0], registers[0] & 1))
            clock_before = clock
            if cycle == 699 or cycle > 1_200:
                seen[cycle > 700].append((word, sound))

    simulate(chain, testbench)
    return [set(each) for each in seen]


@pytest.mark.parametrize("where", [0, 2])
@pytest.mark.parametrize("fault", ["low", "high", "no clock", "always loads"])
def test_a_broken_chain_of_74hc165s_reads_as_restrictive(fault, where):
    assert sensed(0xE_6BFE, fault, where) == [{(0xE_6BFE, 1)}, {(RESTRICTIVE, 0)}]


def test_a_74hc165_that_never_loads_gives_the_restrictive_levels():
    assert sensed(0xE_6BFE, "never loads", 1)[1] == {(0xE_04FE, 1)}


@pytest.mark.parametrize(("chips", "levels"), [(2, 0xFFFF), (4, 0xE4_0FFFFF), (4, 0x1B_0FFFFF)])
def test_a_chain_of_the_wrong_length_is_never_believed_even_if_its_inputs_spell_the_pattern(chips, levels):
    assert sensed(levels, chips=chips) == [{(RESTRICTIVE, 0)}] * 2


class Channel(wiring.Component):
    clear: In(1)
    proceed: Out(1)
    locked: Out(1, init=1)

    def __init__(self):
        super().__init__()
        self.inner = Signal()

    def elaborate(self, platform):
        m = Module()
        m.d.sync += [self.proceed.eq(self.clear), self.locked.eq(~self.clear), self.inner.eq(0)]
        return m


@pytest.mark.parametrize("upset", [0, 1])
@pytest.mark.parametrize(("register", "clear"), [("inner", 1), ("proceed", 0)])
def test_one_upset_register_in_either_channel_makes_the_outputs_restrictive_for_good(upset, register, clear):
    channels = [Channel(), Channel()]
    pair, shown = TwoChannels(*channels), []

    async def testbench(context):
        for cycle in range(12):
            context.set(pair.clear, clear or cycle > 8)
            if cycle == 5:
                context.set(getattr(channels[upset], register), 1)
            await context.tick()
            shown.append(tuple(map(context.get, (pair.proceed, pair.locked, pair.channels_agree))))

    simulate(pair, testbench)
    assert shown[4:6] == [(clear, 1 - clear, 1), (clear, 1 - clear, 0)]
    assert set(shown[6:]) == {(0, 1, 0)}
