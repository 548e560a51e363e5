"""The wrappers between a board's pins and the logic."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from amaranth.sim import Simulator

from leverframe_hdl.board import ShiftChain
from leverframe_hdl.station import StationController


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
