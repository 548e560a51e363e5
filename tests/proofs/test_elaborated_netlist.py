"""The system that is read from a netlist must behave as Amaranth's own simulator runs the design."""

from random import Random

import pytest
from amaranth import Array, Cat, ClockDomain, Module, Mux, Signal
from amaranth.sim import Simulator

from leverframe_proofs import simulate
from leverframe_proofs.elaborated import Elaborated
from leverframe_proofs.netlist import Compiler


def test_every_known_cell_agrees_with_the_simulator():
    m, x, y, total = Module(), Signal(4), Signal(3), Signal(5, init=19)
    values = [~x, x.any(), x.all(), x.xor(), x.bool(), x & y, x | y, x ^ y, x + total, x - y, x == y, x != y]
    values += [x < y, x > y, x <= y, x >= y, x >> y, Mux(y[0], x, total), Array([5, 0, 9, 3, 12])[y]]
    outputs = [Signal(len(Cat(value)), name=f"output{n}") for n, value in enumerate(values)]
    m.d.comb += [output.eq(value) for output, value in zip(outputs, values, strict=True)]
    with m.Switch(x):
        with m.Case("1--0", 3), m.If(y[1]):
            m.d.sync += total.eq(total + y)
        with m.Case("1---"):
            m.d.sync += total[1:3].eq(y)
        with m.Default():
            m.d.sync += total.eq(total - 1)

    design = Elaborated(m, [x, y])
    compiler = Compiler(design.system)
    literals = [[compiler.literal(bit) for bit in design.bits(output)] for output in outputs]
    ours, random = simulate.Simulator(compiler.netlist), Random(1)

    async def testbench(context):
        for _ in range(600):
            levels = {}
            for signal in (x, y):
                context.set(signal, value := random.getrandbits(len(signal)))
                levels |= {bit.name: value >> n & 1 for n, bit in enumerate(design.bits(signal))}
            ours.apply(levels)
            found = [sum((ours.lanes(bit) & 1) << n for n, bit in enumerate(bits)) for bits in literals]
            assert found == [context.get(output) for output in outputs]
            ours.advance()
            await context.tick()

    simulator = Simulator(m)
    simulator.add_clock(1e-6)
    simulator.add_testbench(testbench)
    simulator.run()


def test_an_unknown_cell_is_refused():
    m, x, product = Module(), Signal(4), Signal(8)
    m.d.sync += product.eq(x * x)
    with pytest.raises(ValueError, match="cannot be read"):
        Elaborated(m, [x])


@pytest.mark.parametrize("options", [{"clk_edge": "neg"}, {"async_reset": True}])
def test_a_register_on_another_kind_of_clock_is_refused(options):
    m, x, stored = Module(), Signal(), Signal()
    m.domains.sync = domain = ClockDomain(**options)
    m.d.sync += stored.eq(x)
    with pytest.raises(ValueError, match="rising edge"):
        Elaborated(m, [x, domain.clk, domain.rst])
