"""Proves that the logic that ships is the logic in the model, register by register.

Each proof is an induction: the registers start alike, and from like states every input leaves them alike.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from leverframe.common.wording import counted
from leverframe.recheck.gates import FALSE, TRUE, Gates, Word, constant
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError, require_same, some
from leverframe.recheck.sources import Equations
from leverframe.recheck.station import ACTIONS, StoredStation
from leverframe.recheck.verilog import CLOCK, Circuit, Net
from leverframe.recheck.verilog_syntax import parse_verilog

_DIFFERS = "It differs from the model in {}."


def source_is_the_model(
    station: StoredStation, source: Equations, running: Mapping[str, int], prover: Prover
) -> str:
    gates = station.gates
    require_same(source.running, station.timers, "Its timers")
    require_same(station.next.keys() & source.next.keys(), station.next, "Its registers")
    high = [name for name in station.next if station.model.initial[name]]
    require_same(source.high, high, "Its registers that are 1 after a reset")
    theorems = {name: gates.same(source.next[name], bit) for name, bit in station.next.items()}
    theorems |= {name: gates.same(source.running[name], running[name]) for name in station.timers}
    prover.require(theorems, _DIFFERS)
    return f"Its equations are the model's, for {_parts(station)}."


def station_verilog(station: StoredStation, text: str, running: Mapping[str, int], prover: Prover) -> str:
    """`running` is the condition on which each timer must count."""
    gates, variables = station.gates, station.variables
    circuit = Circuit(parse_verilog(text), "interlocking", gates)
    require_same(
        [".".join(net) for net in circuit.registers], [*station.next, *station.timers], "Its registers"
    )
    require_same(circuit.top.outputs, station.index["outputs"], "Its outputs")
    if loose := [name for name in circuit.top.outputs if name not in station.next]:
        raise RejectedError(f"These outputs are no registers of the model: {some(loose)}.")
    inputs = {name: [variables[name]] for name in station.indications.values()}
    inputs |= {name: gates.word(1) for name in ("rst", "tick")}
    inputs |= {name: gates.word(circuit.top.widths[name]) for name in ("command", "target")}
    counts = {name: gates.word(circuit.registers[name,]) for name in station.timers}
    state: dict[Net, Word] = {(name,): [variables[name]] for name in station.next}
    state |= {(name,): count for name, count in counts.items()}
    _, following = circuit.step(inputs, state)

    # What the model leaves free, in the circuit's own terms: the commands, and the end of each timer.
    meaning = {
        variables[name]: gates.all(
            (_is(gates, inputs["command"], ACTIONS.index(action) + 1), _is(gates, inputs["target"], number))
        )
        for (action, number), name in station.commands.items()
    }
    expected: dict[str, Word] = {}
    for name, count in counts.items():
        ticks, zero = station.ticks(name), constant(0, len(count))
        one_more = gates.sum(count, zero, gates.all((inputs["tick"][0], -_is(gates, count, ticks))))
        expected[name] = gates.select(running[name], one_more, zero)
        meaning[variables[station.timers[name]["expired"]]] = _is(gates, expected[name], ticks)
    registers = gates.substituted([*station.next.values()], meaning)
    expected |= {name: [bit] for name, bit in zip(station.next, registers, strict=True)}

    initial = {name: constant(0, len(count)) for name, count in counts.items()}
    initial |= {name: constant(station.model.initial[name], 1) for name in station.next}
    theorems = {
        name: _follows(circuit, gates, (name,), following, inputs["rst"][0], initial[name], word)
        for name, word in expected.items()
    }
    prover.require(theorems, _DIFFERS)
    return (
        f"From power-up, through any reset, it is the model's logic: {_parts(station)}, "
        f"and the decoding of {counted(len(station.commands), 'command')}."
    )


def model_allows_the_real(station: StoredStation, running: Mapping[str, int], prover: Prover) -> str:
    """The model has no counters and no command port. Whatever the real ones do, it must be able to do."""
    model, gates = station.model, station.gates
    for name, bit in running.items():
        if not gates.support([bit]) <= set(model.state.values()):
            raise RejectedError(f"What runs {name} is not a matter of the registers alone.")
    if len({timer["choice"] for timer in station.timers.values()}) < len(station.timers):
        raise RejectedError("In the model, two timers share the choice of when to end.")
    theorems = {}
    for name, timer in station.timers.items():
        if (expired := model.values.get(f"{timer['expired']}@0")) is not None:  # else nothing reads it
            choice = model.inputs[timer["choice"]]
            due = gates.all((running[name], choice if timer["ends_on"] else -choice))
            held = gates.any([model.values[symbol] for symbol in timer["outlasts"]])
            must = gates.implies(gates.all((due, -held)), expired)
            theorems[name] = gates.all((gates.implies(expired, due), must))
    prover.require(theorems, "In the model, these timers are not free to end whenever they run: {}.")
    _commands_are_free(station)
    if station.reset:
        resets = {
            name: gates.implies(station.reset, model.next[name] if model.initial[name] else -model.next[name])
            for name in station.next
        }
        prover.require(resets, "A reset in the model does not do to these what a real one does: {}.")
    return (
        "The model lets any running timer end, short of what it is assumed to outlast, and any command come."
    )


def _commands_are_free(station: StoredStation) -> None:
    """Tries every value of the model's command bits."""
    model, names = station.model, list(station.commands.values())
    bits = [bit for name, bit in model.inputs.items() if name.startswith("command.")]
    if len(bits) > len(names).bit_length():
        raise RejectedError("The model has more command bits than its commands need.")
    lanes = 1 << len(bits)
    values = {bit: sum(1 << lane for lane in range(lanes) if lane >> n & 1) for n, bit in enumerate(bits)}
    commands = [model.values[f"{name}@0"] for name in names]
    given = station.gates.simulated(commands, values, lanes)
    once = twice = 0
    for cases in given:
        once, twice = once | cases, twice | once & cases
    free = station.gates.support(commands) <= set(bits) and all(cases & ~twice for cases in given)
    if not free or once == (1 << lanes) - 1:
        raise RejectedError(
            "The model does not let each command come alone, or does not let a scan have none."
        )


def crossing_verilog(model: Model, text: str, prover: Prover) -> str:
    """The model holds the module `logic` whole, with what is on its ports."""
    gates, modules = model.gates, parse_verilog(text)
    circuit = Circuit(modules, modules["crossing"].instances["logic"][0], gates)

    def port(name: str) -> Word:
        return [model.values[f"port.{name}.{n}@0"] for n in range(circuit.top.widths[name])]

    latches = {net: _latch_names(("logic", *net), width) for net, width in circuit.registers.items()}
    in_model = [name for name in model.state if name.startswith("logic_")]
    require_same([name for names in latches.values() for name in names], in_model, "Its registers")
    ports = {symbol.split(".")[1] for symbol in model.values if symbol.startswith("port.")}
    require_same([*circuit.top.inputs, *circuit.top.outputs], [*ports, CLOCK, "rst"], "Its ports")
    inputs = {name: port(name) for name in circuit.top.inputs if name in ports} | {"rst": gates.word(1)}
    nets, following = circuit.step(
        inputs, {net: [model.state[n] for n in names] for net, names in latches.items()}
    )
    theorems = {name: gates.equal(nets[name,], port(name)) for name in circuit.top.outputs}
    for net, names in latches.items():
        initial = [TRUE if model.initial[name] else FALSE for name in names]
        expected = [model.next[name] for name in names]
        theorems[".".join(net)] = _follows(
            circuit, gates, net, following, inputs["rst"][0], initial, expected
        )
    prover.require(theorems, _DIFFERS)
    return (
        f"From power-up, through any reset, its module `logic` is the model's: {counted(len(latches), 'register')} "
        f"and {counted(len(circuit.top.outputs), 'output')}."
    )


def _follows(
    circuit: Circuit,
    gates: Gates,
    net: Net,
    following: Mapping[Net, Word],
    reset: int,
    initial: Word,
    step: Word,
) -> int:
    """The register powers up as `initial`, and takes that on a reset and `step` otherwise."""
    starts = gates.equal(circuit.initial(net), initial)
    return gates.all((starts, gates.equal(following[net], gates.select(reset, initial, step))))


def _is(gates: Gates, word: Word, number: int) -> int:
    if number >> len(word):
        raise RejectedError(f"A port or counter of {counted(len(word), 'bit')} cannot hold {number}.")
    return gates.equal(word, constant(number, len(word)))


def _latch_names(net: Net, width: int) -> list[str]:
    name = re.sub(r"\W", "_", ".".join(net))
    return [name] if width == 1 else [f"{name}_{bit}" for bit in range(width)]


def _parts(station: StoredStation) -> str:
    return f"{counted(len(station.next), 'register')} and {counted(len(station.timers), 'timer')}"
